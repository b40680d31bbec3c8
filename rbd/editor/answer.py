"""The answer that the page shows beside the drawing. It comes in parts, the one that matters most first."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

from rbd.analyses.availability import find_steady_state, has_steady_state, note_repair, note_steady_state
from rbd.analyses.evaluation import Evaluation, evaluate
from rbd.analyses.importance import rank_blocks
from rbd.analyses.long_run import find_long_run
from rbd.analyses.mission import mission
from rbd.analyses.part_values import name_unknown_blocks
from rbd.analyses.purpose import AVAILABILITY, leading_purpose
from rbd.analyses.safety import assess_safety, is_safety_function
from rbd.analyses.sets import cut_sets
from rbd.analyses.system import System
from rbd.analyses.variation.response import list_doubts
from rbd.analyses.variation.sensitivity import find_quick_sensitivity
from rbd.diagram.diagram import Diagram
from rbd.editor.curve import trace_curve
from rbd.editor.requests import Question
from rbd.errors import ModelError, RBDError
from rbd.formatting import format_number, format_value, format_with_unit
from rbd.quantities import conversion_factor
from rbd.results import to_plain_data
from rbd.views.headline import headline_figures
from rbd.views.mission_wording import mission_figures
from rbd.views.safety_wording import CAVEAT, name_period, safety_figures
from rbd.views.variation_wording import describe_range
from rbd.views.wording import Figure, format_point_value, label_point_key, name_occasion

Part = dict[str, Any]

_MOST_RANKED = 3_000
_MOST_SETS = 30
_MOST_MEMBERS = 40
_QUICK_FIGURES = 3


def find_answer(diagram: Diagram, question: Question) -> Iterator[Part]:
    """Each part is a mapping with one key. A part that cannot be found says why, under `missing`."""
    cuts = partial(_list_cut_sets, diagram)
    try:
        system = System(diagram, question.semantics or None, up=question.up, down=question.down)
        time = _choose_time(system, question.time)
        if system.blocks.unknown:
            yield {"figures": {"unknown": name_unknown_blocks(diagram)}}
            yield {"cuts": _attempt(cuts)}
            return
        is_long_run = not question.time and leading_purpose(system) == AVAILABILITY and has_steady_state(system)
    except RBDError as error:
        yield {"figures": {"missing": str(error)}}
        yield {"cuts": _attempt(cuts)}
        return
    moment = None if is_long_run else time  # the curve needs a time even where the figures do not
    when = "long run" if is_long_run else _write_time(system, time)
    yield {"setting": {"semantics": system.semantics.name, "time": when}}

    all_figures = partial(_list_figures, system, question, moment)
    is_mission = bool(diagram.phases) and not question.time
    is_safety = is_safety_function(system) and moment != 0  # there is no average from 0 to 0
    if is_mission:
        first = partial(_list_mission_figures, system, question)
    elif is_safety:
        first = partial(_list_safety_figures, system, moment)
    elif is_long_run:
        first = partial(_list_steady_figures, system)
    else:
        first = all_figures
    figures = _attempt(first)
    yield {"figures": figures}
    if "missing" in figures:
        return
    yield {"ranking": _attempt(partial(_list_ranking, system, moment))}
    yield {"cuts": _attempt(cuts)}
    yield {"curve": _attempt(partial(trace_curve, system, time, moment))}
    if is_long_run and not is_mission and not is_safety:  # the slower figures now replace the quick ones
        with suppress(RBDError):
            yield {"figures": all_figures()}
    if list_doubts(diagram) and not is_mission:
        yield {"doubt": _attempt(partial(_find_doubt, system, question, moment, is_safety))}


def _attempt(find: Callable[[], Part]) -> Part:
    """The part, or the reason why it is missing."""
    try:
        return find()
    except RBDError as error:
        return {"missing": str(error)}


def _choose_time(system: System, typed: str) -> float | None:
    """The time that was typed, or the model's first. Failing both, it is a year, or 1000 in a unit that has none."""
    time = system.time_or_own(typed or None)
    if not system.depends_on_time:
        return None
    if time is not None:
        return time
    with suppress(ModelError):
        return float(conversion_factor("y", system.diagram.time_unit))
    return 1000.0


def _write_time(system: System, time: float | None) -> str:
    return "" if time is None else format_with_unit(time, system.diagram.time_unit)


def _list_figures(system: System, question: Question, time: float | None) -> Part:
    times = [] if time is None else [time]
    evaluation = evaluate(system.diagram, times, semantics=system.semantics.name, up=question.up, down=question.down)
    figures = headline_figures(evaluation)
    if "steady_state" in evaluation and times:
        steady = [(f"{label}, in the long run", value) for label, value in figures[:1]]
        keys = "availability", "mean_unavailability", "expected_failures", "reliability_with_repair", "reliability"
        figures = [*_list_point_figures(evaluation, keys, _write_time(system, time)), *steady]
    elif evaluation["points"]:
        figures += _list_point_figures(evaluation, ("lower", "upper"), _write_time(system, time))
    return {"list": figures, "notes": evaluation["notes"]}


def _list_point_figures(evaluation: Evaluation, keys: tuple[str, ...], when: str) -> list[Figure]:
    point, ending = evaluation["points"][0], f" at {when}" if when else ""
    return [(label_point_key(evaluation, key) + ending, format_point_value(point, key)) for key in keys if key in point]


def _list_steady_figures(system: System) -> Part:
    """The leading figures that need no Markov chain, and so take a tenth of the time."""
    long_run = find_long_run(system)
    steady = {"steady_state": to_plain_data(find_steady_state(long_run)), "time_unit": system.diagram.time_unit}
    notes = [*system.diagram.notes, *system.notes, *note_repair(system), *long_run.notes, *note_steady_state(system)]
    return {"list": headline_figures(Evaluation(steady))[:_QUICK_FIGURES], "notes": notes}


def _list_mission_figures(system: System, question: Question) -> Part:
    result = mission(system.diagram, semantics=system.semantics.name, up=question.up, down=question.down)
    notes = [*result.notes, "the curve, the ranking and the cut sets are those of the diagram without its phases"]
    return {"list": mission_figures(result), "notes": notes}


def _list_safety_figures(system: System, time: float | None) -> Part:
    result = assess_safety(system, time)
    (label, value), *others = safety_figures(result)
    notes = [*result.notes, CAVEAT.removesuffix(".")]
    return {"list": [(f"{label} {name_period(result)}", value), *others], "notes": notes}


def _find_doubt(system: System, question: Question, time: float | None, is_safety: bool) -> Part:
    """How far the doubtful parameters move the leading figure."""
    measure = "availability" if leading_purpose(system) == AVAILABILITY else "reliability"
    if is_safety:
        measure = "pfd_average"
    result = find_quick_sensitivity(system, measure, time, question.up, question.down)
    return {"text": describe_range(result)}


def _list_ranking(system: System, time: float | None) -> Part:
    """The blocks by their importance for the leading figure, each with its share of the largest."""
    purpose = leading_purpose(system)
    ranking = rank_blocks(system, time, (), purpose)
    values = {name: float(each[ranking.ranked_by]) for name, each in islice(ranking.items(), _MOST_RANKED)}
    largest = max(values.values(), default=0) or 1
    rows = [
        {"name": name, "value": format_number(value, digits=3, compact=True), "share": max(0, value / largest)}
        for name, value in values.items()
    ]
    measure = ranking.ranked_by.capitalize() + name_occasion(system, purpose, time)
    return {"measure": measure, "rows": rows}


def _list_cut_sets(diagram: Diagram) -> Part:
    sets = cut_sets(diagram)
    first = [{"names": names[:_MOST_MEMBERS], "order": len(names)} for names in sets[:_MOST_SETS]]
    return {"count": format_value(sets.count), "first": first}
