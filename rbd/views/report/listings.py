"""The ranking, the minimal sets and the expression, cut to what a reader can take in."""

from dataclasses import dataclass
from itertools import islice, repeat
from typing import Any

from rbd.errors import LimitError
from rbd.evaluators.base import Evaluator
from rbd.evaluators.sets import cut_sets, path_sets
from rbd.structure.expression import expression
from rbd.tabular import shown

_MOST_RANKED = 40
_MOST_SETS = 20
_MOST_MEMBERS = 40
_LONGEST_EXPRESSION = 5_000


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
class Listing:
    """The `first` of `count` things."""

    first: list[Any]
    count: int


def ranking_of(system: Evaluator, time: float | None, is_compiled: bool) -> Listing:
    """Without the decision diagrams, the limiting blocks are not looked for."""
    ranking = system.importance(time, None if is_compiled else ())
    first = dict(islice(ranking.items(), _MOST_RANKED))
    largest = max((measures[ranking.ranked_by] for measures in first.values()), default=0) or 1
    numbers = _numbers(system)
    rows = [Ranked(name, numbers[name], each, each[ranking.ranked_by] / largest) for name, each in first.items()]
    return Listing(rows, len(ranking))


def sets_of(system: Evaluator, cuts: bool, time: float | None) -> Listing:
    """Cut sets come weightiest first, where they can be weighed, and path sets smallest first."""
    diagram, budget = system.diagram, system._max_nodes
    if cuts and (time is not None or not system._blocks.timed):
        sets = cut_sets(diagram, time=time or 0, semantics=system.semantics, max_nodes=budget)
        weighted: Any = sets.weighted()
    else:
        sets = (cut_sets if cuts else path_sets)(diagram, max_nodes=budget)
        weighted = zip(sets, repeat(None))
    numbers = _numbers(system)
    first = [
        MinimalSet(names[:_MOST_MEMBERS], [numbers[name] for name in names], weight)
        for names, weight in islice(weighted, _MOST_SETS)
    ]
    return Listing(first, sets.count)


def expressions_of(system: Evaluator, paths: Listing | None) -> dict[str, str]:
    """The expression over the path sets, where all of them are listed, and the nested one where it differs."""
    texts = {}
    if paths and paths.count <= _MOST_SETS:
        texts[expression(system.diagram, "max-min", max_nodes=system._max_nodes).text] = "over the path sets"
    texts.setdefault(expression(system.diagram, "nested", max_nodes=system._max_nodes).text, "factored")
    if not (short := {form: text for text, form in texts.items() if len(text) <= _LONGEST_EXPRESSION}):
        raise LimitError(
            f"it has {shown(min(map(len, texts)))} characters, more than a report's limit of "
            f"{shown(_LONGEST_EXPRESSION)}. rbd expression --form nested prints it"
        )
    return short


def _numbers(system: Evaluator) -> dict[str, int]:
    return {name: number for number, name in enumerate(system._blocks.names)}
