"""The answer in a sentence, and the figures behind it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from rbd.analyses.evaluation import Evaluation, has_repair
from rbd.analyses.part_values import name_unknown_blocks
from rbd.analyses.system import System
from rbd.analyses.weak_points import find_single_points, set_groups_apart
from rbd.errors import list_names
from rbd.formatting import format_reliability, format_value, format_with_unit
from rbd.views.wording import all_figures, format_point_value, group_point_keys, label_point_key, repair_figures


@dataclass(frozen=True)
class Answer:
    """`measures` has a value for each of the `times`, and `totals` need no time."""

    sentence: str
    remarks: list[str]
    times: list[str]
    measures: dict[str, list[str]]
    totals: dict[str, str]


def write_answer(evaluation: Evaluation, system: System) -> Answer:
    unit, timed = system.diagram.time_unit, system.depends_on_time
    points = evaluation["points"]
    if not timed:  # all the points are the same
        points = points[:1]
    columns = [dict(_list_measures(evaluation, point)) for point in points]
    times = [format_with_unit(point["time"], unit) if timed else "" for point in points]
    sentences = [*_describe_repair(evaluation, times)]
    opening = "Without repair, the" if has_repair(evaluation) else "The"
    if points:
        sentences.append(f"{opening} system {_describe_reliability(points[0], times[0], system.semantics.value_name)}.")
    if evaluation["mttf"] is not None:
        sentences.append(f"{opening} system's mean time to failure is {format_with_unit(evaluation['mttf'], unit)}.")
    sentences.append(_name_single_points(system))
    measures = {label: [column[label] for column in columns] for label in (columns[0] if columns else ())}
    return Answer(sentences[0], sentences[1:], times, measures, dict(all_figures(evaluation)))


def write_answer_without_data(system: System) -> Answer:
    """What can be said of a system in which some blocks have no data yet."""
    unknown = list_names(name_unknown_blocks(system.diagram), 20)
    sentence = f"The system's reliability is not known, since there are no data yet for {unknown}."
    return Answer(sentence, [_name_single_points(system)], [], {}, {})


def _describe_reliability(point: Mapping[str, Any], time: str, word: str) -> str:
    works, fails = (f"outlasts {time}", "fails by then") if time else ("works", "fails")
    reliability, unreliability = format_point_value(point, "reliability"), format_point_value(point, "unreliability")
    if "necessity" in point:
        return (
            f"{works} with possibility {reliability} and necessity {format_point_value(point, 'necessity')}, "
            f"and {fails} with possibility {unreliability}"
        )
    bounds = ""
    if point.get("lower") != point.get("upper"):
        bounds = f" (between {format_point_value(point, 'lower')} and {format_point_value(point, 'upper')})"
    return f"{works} with {word} {reliability}{bounds}, and {fails} with {word} {unreliability}"


def _describe_repair(evaluation: Evaluation, times: list[str]) -> Iterator[str]:
    """The sentences that lead for a repaired system."""
    figures = dict(repair_figures(evaluation))
    point = evaluation["points"][0] if times else {}
    if "downtime per year" in figures:
        yield (
            f"With repair, the system's availability is {figures['availability']} in the long run: it is down "
            f"{figures['downtime per year']} a year, and fails {figures['failures per year']} times a year."
        )
    elif "availability" in figures:
        yield f"With repair, the system's availability is {figures['availability']} in the long run."
    elif "availability" in point:
        yield f"With repair, the system's availability at {times[0]} is {format_point_value(point, 'availability')}."
    if "mean time to first failure" in figures:
        yield f"With repair, its mean time to the first failure is {figures['mean time to first failure']}."
    if point.get("unreliability_with_repair") is not None:
        chance = format_point_value(point, "unreliability_with_repair")
        about = "about " if evaluation["repair_method"] == "approximate" else ""
        yield f"It has been down at least once by {times[0]} with probability {about}{chance}."


def _name_single_points(system: System) -> str:
    single_points, _ = set_groups_apart(system, find_single_points(system))
    if len(single_points) > 1:
        return f"Its single points of failure are {list_names(single_points, 6)}."
    if single_points:
        return f"Its single point of failure is {list_names(single_points)}."
    return "It has no single point of failure."


def _list_measures(evaluation: Evaluation, point: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for keys in group_point_keys(point):
        yield from ((label_point_key(evaluation, key), format_point_value(point, key)) for key in keys)
    for grade, graded in point.get("grades", {}).items():
        yield f"membership of {grade}", format_value(graded["membership"])
        yield f"fuzzy reliability as {grade}", format_reliability(graded["reliability"], point["unreliability"])
        if "failure_rate" in graded:
            yield f"fuzzy failure rate as {grade} (/{evaluation['time_unit']})", format_value(graded["failure_rate"])
