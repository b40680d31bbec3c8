"""Ranking the blocks by their importance, for reliability or for availability."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rbd.analyses.measures import Measures
from rbd.analyses.purpose import AVAILABILITY, RELIABILITY, choose_cases, choose_time, note_purpose, read_purpose
from rbd.analyses.ranking import Ranking
from rbd.analyses.system import System
from rbd.analyses.weak_points import find_single_points
from rbd.errors import ModelError, join_words, quote
from rbd.quantities import one_or_many
from rbd.semantics.choice import SEMANTICS

_COSTLY = "fussell_vesely"
_FOR_AVAILABILITY = "improvement", "downtime", "failure_share"


@dataclass(frozen=True)
class Importance:
    """A ranking with all that is shown around it."""

    semantics: str
    of: str = field(metadata={"key": "for"})
    time: float | None
    ranked_by: str
    blocks: Ranking
    single_points: tuple[str, ...]
    notes: tuple[str, ...]


def assess_importance(
    system: System, time: float | str | None, fussell_vesely: bool = False, of: str = RELIABILITY
) -> Importance:
    """The ranking at the time that is asked for, or else at the model's first, or for availability in the long run."""
    moment = choose_time(system, of, time)
    measures = [*_list_defined(system, of), _COSTLY] if fussell_vesely else None
    ranking = rank_blocks(system, moment, measures, of)
    notes = [*system.diagram.notes, *ranking.notes]
    if system.blocks.repaired and of == RELIABILITY:
        notes.append("importance is that for reliability, which ignores repair. With repair, use --for availability")
    return Importance(
        system.semantics.name, of, moment, ranking.ranked_by, ranking, ranking.single_points, tuple(notes)
    )


def rank_blocks(
    system: System, time: ArrayLike | None, measures: Iterable[str] | None = None, of: str = RELIABILITY
) -> Ranking:
    """The `measures` of every block at each time. Without those, all that are defined except the costly one."""
    system = system.in_detail
    of = read_purpose(system, of)
    asked = _read_measures(system, measures, of)
    times = np.array(math.inf) if time is None and of == AVAILABILITY else system.read_times(time)
    values: dict[str, list[NDArray[Any]]] = {measure: [] for measure in asked}
    notes = list(system.notes)
    with np.errstate(all="ignore"):
        for moment in times.ravel().tolist():
            cases = choose_cases(system, of, moment)
            found = Measures(cases)
            for measure in asked:
                values[measure].append(getattr(found, measure))
            notes += [*note_purpose(system, of, moment), *cases.notes, *found.notes]
    shape = len(system.blocks.names), *times.shape
    tables = {measure: np.array(columns).T.reshape(shape) for measure, columns in values.items()}
    return Ranking(system.blocks.names, tables, partial(find_single_points, system), tuple(dict.fromkeys(notes)))


def _list_defined(system: System, of: str) -> list[str]:
    """The measures in their order. Blocks are ranked by the first."""
    first = _FOR_AVAILABILITY if of == AVAILABILITY else ()
    return list(dict.fromkeys([*first, *system.semantics.importance_measures]))


def _read_measures(system: System, measures: Iterable[str] | None, of: str) -> list[str]:
    """The one by which blocks are ranked is always among them."""
    defined = _list_defined(system, of)
    if measures is None:
        return [measure for measure in defined if measure != _COSTLY]
    asked = set(map(str, one_or_many(measures)))
    for measure in sorted(asked - set(defined)):
        if measure in _FOR_AVAILABILITY:
            fault = 'is a measure for availability (of="availability")'
        elif any(measure in each.importance_measures for each in SEMANTICS.values()):
            fault = f"is not defined under {system.semantics.name}"
        else:
            fault = "is not a measure of importance"
        raise ModelError(f"{quote(measure)} {fault}. Choose from {join_words(defined, 'or')}")
    return [measure for measure in defined if measure in asked or measure == defined[0]]
