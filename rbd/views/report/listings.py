"""The ranking, the minimal sets and the expression, cut to what a reader can take in."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, repeat
from typing import Any, Generic, TypeVar

from rbd.analyses.importance import rank_blocks
from rbd.analyses.purpose import RELIABILITY
from rbd.analyses.sets import cut_sets, path_sets
from rbd.analyses.system import System
from rbd.errors import LimitError
from rbd.structure.expression import Form, expression

_MOST_RANKED = 40
_MOST_SETS = 20
_MOST_MEMBERS = 40
_NAMES_IN_ALL = 160  # so that long sets do not run on for pages
_LONGEST_EXPRESSION = 5_000

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Ranked:
    """A block's measures, and its `share` of the largest value of the one that it ranks by."""

    name: str
    number: int
    measures: dict[str, Any]
    share: float


@dataclass(frozen=True)
class MinimalSet:
    """A set's first `names`, the numbers of all its components, and its weight if it has one."""

    names: tuple[str, ...]
    numbers: list[int]
    weight: float | None


@dataclass(frozen=True)
class Listing(Generic[_Item]):
    """The `first` of `count` things."""

    first: list[_Item]
    count: int


def list_ranking(system: System, time: float | None, is_compiled: bool, of: str) -> Listing[Ranked]:
    """Without the BDDs, the limiting blocks are not looked for."""
    ranking = rank_blocks(system, time, None if is_compiled else (), of)
    first = dict(islice(ranking.items(), _MOST_RANKED))
    largest = max((measures[ranking.ranked_by] for measures in first.values()), default=0) or 1
    numbers = _number_blocks(system)
    rows = [Ranked(name, numbers[name], each, each[ranking.ranked_by] / largest) for name, each in first.items()]
    return Listing(rows, len(ranking))


def list_cut_sets(system: System, time: float | None, of: str) -> Listing[MinimalSet]:
    """The most likely first, or the smallest first where data or a time are lacking."""
    lacks_time = time is None and system.depends_on_time and of == RELIABILITY
    if system.blocks.unknown or lacks_time:
        sets = cut_sets(system.diagram, max_nodes=system.max_nodes)
        return Listing(_take_first(system, zip(sets, repeat(None))), sets.count)
    moment = time if system.depends_on_time else 0
    sets = cut_sets(system.diagram, time=moment, semantics=system.semantics.name, of=of, max_nodes=system.max_nodes)
    return Listing(_take_first(system, sets.weighted()), sets.count)


def list_path_sets(system: System) -> Listing[MinimalSet]:
    """The smallest first."""
    sets = path_sets(system.diagram, max_nodes=system.max_nodes)
    return Listing(_take_first(system, zip(sets, repeat(None))), sets.count)


def _take_first(system: System, weighted: Iterable[tuple[tuple[str, ...], float | None]]) -> list[MinimalSet]:
    numbers = _number_blocks(system)
    first, room = [], _NAMES_IN_ALL
    for names, weight in islice(weighted, _MOST_SETS):
        first.append(MinimalSet(names[:_MOST_MEMBERS], [numbers[name] for name in names], weight))
        room -= len(first[-1].names)
        if room <= 0:
            break
    return first


def write_expressions(system: System, paths: Listing[MinimalSet] | None) -> dict[str, str]:
    """The expression over the path sets, where they are few, and the nested one where it differs."""
    forms: dict[Form, str] = {"max-min": "over the path sets", "nested": "factored"}
    if not paths or paths.count > _MOST_SETS:
        del forms["max-min"]
    texts: dict[str, str] = {}
    for form, words in forms.items():
        with suppress(LimitError):
            text = expression(system.diagram, form, max_nodes=system.max_nodes).text
            if len(text) <= _LONGEST_EXPRESSION and text not in texts.values():
                texts[words] = text
    if not texts:
        raise LimitError(
            f"it is longer than a report's limit of {_LONGEST_EXPRESSION:,} characters. Try rbd expression"
        )
    return texts


def _number_blocks(system: System) -> dict[str, int]:
    return {name: number for number, name in enumerate(system.blocks.names)}
