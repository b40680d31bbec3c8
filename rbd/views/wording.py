"""An evaluation's figures in words, as the command, the report and a notebook all show them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rbd.analyses.evaluation import Evaluation, has_repair
from rbd.analyses.purpose import AVAILABILITY
from rbd.analyses.system import System
from rbd.analyses.weak_points import set_groups_apart
from rbd.formatting import format_number, format_reliability, format_value, format_with_unit
from rbd.quantities import length_of_year

Figure = tuple[str, str]
"""A label, and a value with its unit."""

WITH_REPAIR = (
    ("availability", "unavailability", "mean_unavailability", "expected_failures"),
    ("reliability_with_repair", "unreliability_with_repair"),
)
"""The keys of a point that count repair, in the tables and the order in which they are shown."""

_COMPLEMENTS = {
    "reliability": "unreliability",
    "necessity": "unreliability",
    "availability": "unavailability",
    "reliability_with_repair": "unreliability_with_repair",
}
_WITHOUT_COMPLEMENT = "credibility", "lower"  # each is below 1 wherever the unreliability is above 0


def group_point_keys(point: Mapping[str, Any]) -> list[list[str]]:
    """The keys of a point's own figures, in groups that are shown together. Those that count repair come first."""
    groups = [[key for key in keys if key in point] for keys in WITH_REPAIR]
    taken = {"time", "grades", "intervals", "confidence_interval"}.union(*WITH_REPAIR)
    groups.append([key for key in point if key not in taken])
    return [group for group in groups if group]


def label_point_key(evaluation: Evaluation, key: str) -> str:
    """A figure that ignores the model's repair says so."""
    label = key.replace("_", " ")
    if not any(key in keys for keys in WITH_REPAIR):
        label = _label_without_repair(evaluation, label)
    if key in WITH_REPAIR[1] and evaluation["repair_method"] == "approximate":
        label += ", estimated"
    return f"{label} (/{evaluation['time_unit']})" if key == "failure_rate" else label


def format_point_value(point: Mapping[str, Any], key: str) -> str:
    """One value of a point, which shows as 1 only where there is no risk."""
    value = point[key]
    if value is None:
        return "not known"
    # Beside a necessity the reliability is a possibility, and a possibility of 1 is exact.
    is_possibility = key == "reliability" and "necessity" in point
    if _COMPLEMENTS.get(key) in point and not is_possibility:
        return format_reliability(value, point[_COMPLEMENTS[key]]) + _write_interval(point, key)
    if key in _WITHOUT_COMPLEMENT and value == 1 and point["unreliability"]:
        return "nearly 1"
    return format_value(value) + _write_interval(point, key)


def lifetime_figures(evaluation: Evaluation) -> Iterator[Figure]:
    """The figures that need no time, and ignore repair."""
    unit = evaluation["time_unit"]
    figures = []
    if evaluation["mttf"] is not None:
        figures.append(("MTTF", format_with_unit(evaluation["mttf"], unit) + _write_interval(evaluation, "mttf")))
    if "mttf_bounds" in evaluation:
        bounds = (format_with_unit(bound, unit) for bound in evaluation["mttf_bounds"])
        figures.append(("MTTF bounds", " to ".join(bounds)))
    if "maxmin_of_means" in evaluation:
        figures.append(("max-min of means", format_with_unit(evaluation["maxmin_of_means"], unit)))
    for life in evaluation.get("life", ()):
        level = life["reliability"]
        label = f"life to {format_value(level)} (B{100 * (1 - level):.6g})"
        figures.append((label, format_with_unit(life["time"], unit)))
    return ((_label_without_repair(evaluation, label), value) for label, value in figures)


def repair_figures(evaluation: Evaluation, prefix: str = "") -> list[Figure]:
    """The figures that need no time and count repair, the most asked for first.

    The `prefix` tells the steady state's availability and unavailability from those at a time.
    """
    if "steady_state" not in evaluation:
        return list(_first_failure_figures(evaluation))
    steady, unit = evaluation["steady_state"], evaluation["time_unit"]
    figures = [(f"{prefix}availability", format_reliability(steady["availability"], steady["unavailability"]))]
    if not math.isnan(length_of_year(unit)):
        figures.append(("downtime per year", format_with_unit(steady["downtime_per_year"], unit)))
        figures.append(("failures per year", format_value(steady["failure_frequency"] * length_of_year(unit))))
    figures += _first_failure_figures(evaluation)
    if steady.get("lower") != steady.get("upper"):
        figures.append(
            (f"{prefix}availability bounds", f"{format_value(steady['lower'])} to {format_value(steady['upper'])}")
        )
    return [
        *figures,
        (f"{prefix}unavailability", format_value(steady["unavailability"])),
        ("failure frequency", format_with_unit(steady["failure_frequency"], f"/{unit}")),
        ("mean up time", format_with_unit(steady["mean_up_time"], unit)),
        ("mean down time", format_with_unit(steady["mean_down_time"], unit)),
    ]


def _first_failure_figures(evaluation: Evaluation) -> Iterator[Figure]:
    mttf = evaluation.get("mttf_with_repair")
    if mttf is not None:
        value = format_with_unit(mttf, evaluation["time_unit"]) + _write_interval(evaluation, "mttf_with_repair")
        if evaluation["repair_method"] == "approximate":
            value += ", estimated"
        yield "mean time to first failure", value
    elif "mttf_with_repair" in evaluation.get("intervals", {}):
        low, _ = evaluation["intervals"]["mttf_with_repair"]
        yield "mean time to first failure", f"more than {format_with_unit(low, evaluation['time_unit'])}"


def _label_without_repair(evaluation: Evaluation, label: str) -> str:
    return f"{label} without repair" if has_repair(evaluation) else label


def _write_interval(figures: Mapping[str, Any], key: str) -> str:
    """The confidence interval of a simulated figure, to follow its value."""
    interval = figures.get("intervals", {}).get(key)
    if not interval:
        return ""
    low, high = (format_number(math.nan if end is None else end, digits=4) for end in interval)
    return f" ({low} to {high})"


def grade_figures(evaluation: Mapping[str, Any], grade: str) -> Iterator[Figure]:
    graded = evaluation["grades"][grade]
    if graded["mttf"] is not None:
        yield "fuzzy MTTF", format_with_unit(graded["mttf"], evaluation["time_unit"])
        yield "mean membership", format_value(graded["mean_membership"])


def all_figures(evaluation: Evaluation) -> Iterator[Figure]:
    """Every figure that needs no time, each under a label of its own."""
    yield from repair_figures(evaluation, "steady ")
    yield from lifetime_figures(evaluation)
    for grade in evaluation.get("grades", ()):
        yield from ((f"{label} as {grade}", value) for label, value in grade_figures(evaluation, grade))


def capitalise(words: str) -> str:
    """Unlike `str.capitalize`, this leaves the capitals of MTTF and PFD alone."""
    return words[:1].upper() + words[1:]


def list_some(names: Sequence[str] | None, at_most: int = 40) -> str:
    """The first of some names, which may not be known."""
    if names is None:
        return "not known"
    if len(names) > at_most:
        return f"{format_value(names[:at_most])} and {len(names) - at_most:,} more"
    return format_value(names) or "none"


def name_occasion(system: System, of: str, time: float | None) -> str:
    """For what and when the blocks are compared, as the end of a title. Where repair is ignored, it says so."""
    when = "" if time is None else f" at {format_value(time)} {system.diagram.time_unit}"
    if of == AVAILABILITY:
        return f", for availability{when or ' in the long run'}"
    return f"{when}, without repair" if system.blocks.have_repair else when


def label_measure(measure: str, time_unit: str) -> str:
    """The heading of a measure of importance."""
    return f"downtime ({time_unit} a year)" if measure == "downtime" else measure


def list_single_points(system: System, single_points: Sequence[str]) -> str:
    """A group with spares is a cut set on its own, but nobody would call it a single point of failure."""
    units, groups = set_groups_apart(system, single_points)
    if not groups:
        return list_some(units)
    return f"{list_some(units)} (and, with all its spares used: {list_some(groups)})"
