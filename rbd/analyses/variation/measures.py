"""Every number that `evaluate` or `safety` gives, as a measure that is calculated alone."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from rbd.analyses import bounds, life, period
from rbd.analyses.availability import availability_and_unavailability, find_steady_state
from rbd.analyses.failure_rate import failure_rate
from rbd.analyses.first_failure.series import first_failure_of
from rbd.analyses.grades import GradedSystem
from rbd.analyses.long_run import find_long_run, find_period
from rbd.analyses.membership import membership
from rbd.analyses.safety import assess_safety, find_high_demand_sil, find_pfh, find_sil
from rbd.analyses.system import System
from rbd.arrays import Floats, recompute_larger
from rbd.diagram.diagram import Diagram
from rbd.diagram.names import Names
from rbd.errors import ModelError, join_words, quote, suggest_word
from rbd.quantities import length_of_year, normalise_word

Find = Callable[[Any, Any], float | None]
"""Gives a system's measure at a time. The time is None for the long run and where there is none."""


@dataclass(frozen=True)
class Measure:
    """One number about a system.

    Attributes:
        label: What people call it.
        find: Calculates it.
        sense: 1 if more of it is better, and -1 if less is.
        time: Whether it is for a moment, for the long run unless a time is given, or has no time.
        needs: The figure that a semantics must define for it.
        is_monotone: Whether longer lives and shorter repairs always make it better. For a measure of the long run,
            this says nothing of its value at a time.
        unit: Its unit, with `{}` for the model's unit of time.
        is_whole: Whether it goes in steps of 1.
    """

    label: str
    find: Find
    sense: int
    time: Literal["moment", "long run", "none"]
    needs: str = ""
    is_monotone: bool = False
    unit: str = ""
    is_whole: bool = False

    @property
    def counts_repair(self) -> bool:
        return self.needs in ("repair", "first_failure", "safety")


def _at_time(curve: Callable[[Any, Floats], Any], index: int | None = None) -> Find:
    def find(system: System, time: float) -> float:
        values = curve(system, np.array([time]))
        return float((values if index is None else values[index])[0])

    return find


def _find_availability(index: int, system: System, time: float | None) -> float:
    """The availability for an `index` of 0, and the unavailability for 1."""
    if time is not None:
        return float(availability_and_unavailability(system, np.array([time]))[index][0])
    works, fails = find_long_run(system).mean(lambda columns: np.array([columns.works, columns.fails]))
    works, _ = recompute_larger(works, fails)
    return float((works, fails)[index])


def _find_downtime(system: System, _: None) -> float:
    return _find_availability(1, system, None) * length_of_year(system.diagram.time_unit)


def _find_frequency(system: System, time: float | None) -> float:
    cases = find_period(system, time)
    return float(cases.mean(lambda columns: columns.failure_frequency[None])[0])


def _find_pfd(system: System, time: float | None) -> float:
    cases = find_period(system, time)
    return min(float(cases.mean(lambda columns: columns.fails[None])[0]), 1.0)


def _find_rrf(system: System, time: float | None) -> float:
    pfd = _find_pfd(system, time)
    return 1 / pfd if pfd else math.inf


def _in_steady_state(key: str) -> Find:
    return lambda system, _: getattr(find_steady_state(find_long_run(system)), key)


def _with_repair(system: System, times: Floats) -> Any:
    return first_failure_of(system).reliability_and_unreliability(times)


def _without_repair(label: str, find: Find, sense: int, needs: str = "") -> Measure:
    return Measure(label, find, sense, "moment", needs, is_monotone=True)


MEASURES = {
    "reliability": _without_repair("reliability", _at_time(System.reliability_and_unreliability, 0), 1),
    "unreliability": _without_repair("unreliability", _at_time(System.reliability_and_unreliability, 1), -1),
    "necessity": _without_repair("necessity", _at_time(bounds.necessity), 1, "necessity"),
    "credibility": _without_repair("credibility", _at_time(System.self_dual_values, 0), 1, "credibility"),
    "lower": _without_repair("lower reliability", _at_time(bounds.lower_and_upper, 0), 1, "bounds"),
    "upper": _without_repair("upper reliability", _at_time(bounds.lower_and_upper, 1), 1, "bounds"),
    "membership": Measure("membership", _at_time(membership), 1, "moment", "membership"),
    "failure_rate": Measure("failure rate", _at_time(failure_rate), -1, "moment", "failure_rate", unit="/{}"),
    "mttf": Measure("MTTF", lambda system, _: life.mttf(system), 1, "none", is_monotone=True, unit="{}"),
    "maxmin_of_means": Measure(
        "max-min of the means",
        lambda system, _: life.maxmin_of_means(system),
        1,
        "none",
        "maxmin_of_means",
        is_monotone=True,
        unit="{}",
    ),
    "availability": Measure("availability", partial(_find_availability, 0), 1, "long run", "repair", is_monotone=True),
    "unavailability": Measure(
        "unavailability", partial(_find_availability, 1), -1, "long run", "repair", is_monotone=True
    ),
    "downtime_per_year": Measure(
        "downtime per year", _find_downtime, -1, "none", "repair", is_monotone=True, unit="{}"
    ),
    "failure_frequency": Measure("failure frequency", _find_frequency, -1, "long run", "repair", unit="/{}"),
    "mean_up_time": Measure("mean up time", _in_steady_state("mean_up_time"), 1, "none", "repair", unit="{}"),
    "mean_down_time": Measure("mean down time", _in_steady_state("mean_down_time"), -1, "none", "repair", unit="{}"),
    "mean_unavailability": Measure("mean unavailability", _at_time(period.mean_unavailability), -1, "moment", "repair"),
    "expected_failures": Measure("expected failures", _at_time(period.expected_failures), -1, "moment", "repair"),
    "reliability_with_repair": Measure(
        "reliability with repair", _at_time(_with_repair, 0), 1, "moment", "first_failure"
    ),
    "unreliability_with_repair": Measure(
        "unreliability with repair", _at_time(_with_repair, 1), -1, "moment", "first_failure"
    ),
    "mttf_with_repair": Measure(
        "MTTF with repair", lambda system, _: first_failure_of(system).mttf(), 1, "none", "first_failure", unit="{}"
    ),
    "pfd_average": Measure("average PFD", _find_pfd, -1, "long run", "safety", is_monotone=True),
    "pfd_peak": Measure(
        "peak PFD", lambda system, time: assess_safety(system.in_detail, time).pfd_peak, -1, "long run", "safety"
    ),
    "rrf": Measure("risk reduction factor", _find_rrf, 1, "long run", "safety", is_monotone=True),
    "pfh": Measure("PFH", find_pfh, -1, "long run", "safety", unit="/h"),
    "sil_low_demand": Measure(
        "SIL band for low demand",
        lambda system, time: find_sil(_find_pfd(system, time), "low"),
        1,
        "long run",
        "safety",
        is_monotone=True,
        is_whole=True,
    ),
    "sil_high_demand": Measure(
        "SIL band for high demand",
        lambda system, time: find_high_demand_sil(find_pfh(system, time), _find_pfd(system, time)),
        1,
        "long run",
        "safety",
        is_whole=True,
    ),
}

_GRADED = {
    "membership": Measure("membership", _at_time(GradedSystem.membership), 1, "moment", "grades"),
    "reliability": Measure("fuzzy reliability", _at_time(GradedSystem.reliability), 1, "moment", "grades"),
    "failure_rate": Measure(
        "fuzzy failure rate", _at_time(GradedSystem.failure_rate), -1, "moment", "grades", unit="/{}"
    ),
    "mttf": Measure("fuzzy MTTF", lambda graded, _: graded.mttf, 1, "none", "grades", unit="{}"),
    "mean_membership": Measure("mean membership", lambda graded, _: graded.mean_membership(), 1, "none", "grades"),
}
"""These are asked of a `GradedSystem`."""


def find_measure(typed: str, diagram: Diagram) -> tuple[str, Measure]:
    """A measure with its key. Beside those of the table there are lives, such as B10, and GRADE.KEY."""
    key = normalise_word(typed)
    if key in MEASURES:
        return key, MEASURES[key]
    if re.fullmatch(r"b\d+(\.\d+)?", key):
        levels = np.array([life.read_level(key)])

        def find(system: System, _: None) -> float:
            return float(life.find_lives(system, levels)[0])

        return key.upper(), Measure(f"{key.upper()} life", find, 1, "none", is_monotone=True, unit="{}")
    grade, _, key_of_grade = str(typed).rpartition(".")
    if grade and diagram.grades and normalise_word(key_of_grade) in _GRADED:
        name, key = Names(diagram.grades, "grade").find(grade), normalise_word(key_of_grade)
        measure = _GRADED[key]

        def find_graded(system: System, time: float | None) -> float | None:
            return measure.find(GradedSystem(system, diagram.grades[name]), time)

        return f"{name}.{key}", replace(measure, label=f"{measure.label} as {name}", find=find_graded)
    raise ModelError(f"there is no measure {quote(typed)}{_suggest_measure(key)}")


def _suggest_measure(key: str) -> str:
    """A key that starts as the typed one comes before one that looks like it: "pfd" is no slip for "pfh"."""
    if key == "life":
        return ". Name it as in B10"
    longer = [quote(name) for name in MEASURES if name.startswith(f"{key}_")]
    if longer:
        return f". Did you mean {join_words(longer, 'or')}?"
    return suggest_word(key, MEASURES) or ". Name a key of the JSON of evaluate or safety, such as mttf"
