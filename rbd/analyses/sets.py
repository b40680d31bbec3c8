"""A diagram's minimal path sets and minimal cut sets by name, in the order of their size or of their weight."""

import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from rbd import limits
from rbd.analyses.cases import Cases
from rbd.analyses.purpose import AVAILABILITY, RELIABILITY, check_purpose, choose_cases, note_purpose, read_purpose
from rbd.analyses.set_weights import weigh_over_cases
from rbd.analyses.system import System
from rbd.diagram.diagram import Diagram
from rbd.errors import ModelError, format_count
from rbd.formatting import format_value
from rbd.results import OPTIONAL, Table, Tabular, table_of
from rbd.structure.sets import NumberedSets, Weights
from rbd.structure.structure import structure_of


class MinimalSets(Tabular):
    """What `path_sets` and `cut_sets` give. Iterating yields each set as a tuple of names, when it is asked for.

    Attributes:
        notes: What the weights assume.

    >>> rbd.cut_sets(bridge)[:2]
    [('A', 'B'), ('C', 'D')]
    """

    def __init__(self, sets: NumberedSets, names: Sequence[str], notes: tuple[str, ...]) -> None:
        self._period: Cases | None = None  # over which the weights are means
        self._sets = sets
        self._names = names
        self.notes = notes

    @property
    def count(self) -> int:
        """How many sets there are, exactly.

        >>> rbd.path_sets(bridge).count
        4
        """
        return self._sets.count

    def weighted(self) -> Iterator[tuple[tuple[str, ...], float]]:
        """Each set with its weight at the `time` that was asked for, or in the long run.

        Raises:
            ModelError: The sets were asked for without a time.

        >>> next(rbd.path_sets(bridge, time=0).weighted())
        (('A', 'C'), 0.81)
        """
        weights = self._sets.weights
        if weights is None:
            raise ModelError("sets have weights only at a time. Ask for them with time=")
        if self._period is None:
            return ((self._name(members), weights.of(members)) for members in self._sets)
        weighted = weigh_over_cases(self._sets, self._period, self._sets.are_cuts)
        return ((self._name(members), weight) for members, weight in weighted)

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        if self._period is None:
            return map(self._name, self._sets)
        return (names for names, _ in self.weighted())

    def __getitem__(self, index: int | slice) -> Any:
        """One of the first sets, or a list of them. There is no `len`, which could overflow: use `count`."""
        if not isinstance(index, slice):
            return next(islice(self, range(self.count)[index], None))
        places = range(self.count)[index]
        if places.step < 0:
            rising = places[::-1]
            return self[rising.start : rising.stop : rising.step][::-1] if places else []
        return list(islice(self, *(min(end, sys.maxsize) for end in (places.start, places.stop, places.step))))

    def __repr__(self) -> str:
        first = ", ".join(f"{{{format_value(names)}}}" for names in islice(self, 4))
        if len(first) > 200:
            first = f"{first[:200]}..."
        elif self.count > 4:
            first += ", ..."
        caption = table_of(self).caption
        return f"<{caption}: {first}>" if first else f"<{caption}>"

    def _name(self, members: Sequence[int]) -> tuple[str, ...]:
        return tuple(self._names[member] for member in members)


@table_of.register
def _tabulate(result: MinimalSets) -> Table:
    sets = result._sets
    noun = "cut set" if sets.are_cuts else "path set"
    caption = f"{format_value(sets.count)} minimal {noun}{'' if sets.count == 1 else 's'}"
    if sets.max_order is not None:
        caption += f" of at most {format_count(sets.max_order, 'block')}"

    def rows() -> Iterator[tuple[object, ...]]:
        if sets.weights:
            yield from ((len(names), weight, names) for names, weight in result.weighted())
        else:
            yield from ((len(names), names) for names in result)

    headings = ["order", "weight", "blocks"] if sets.weights else ["order", "blocks"]
    return Table(headings, rows(), caption, result.notes)


def path_sets(
    diagram: Diagram,
    *,
    max_order: int | None = None,
    time: float | str | None = None,
    semantics: str | None = None,
    of: str = RELIABILITY,
    max_nodes: int = limits.DECISION_NODES,
) -> MinimalSets:
    """The minimal path sets: the least sets of blocks whose working makes the system work, smallest first.

    Args:
        diagram: The system.
        max_order: Keep only the sets of at most this many blocks.
        time: Weigh the sets at this time, and put the most likely first. A set's weight is the product of its blocks'
            reliabilities under probability, and the least of their self-dual values under any other semantics.
        semantics: The semantics of the weights. The blocks decide unless it is given.
        of: "reliability", or "availability" to weigh by the blocks' availabilities: in the long run, or at `time`.
        max_nodes: The budget of the binary decision diagrams, in nodes.

    Raises:
        ModelError: An argument is wrong, or a semantics is given without a time.
        LimitError: The calculation passes its budget.

    >>> list(rbd.path_sets(bridge))
    [('A', 'C'), ('B', 'D'), ('A', 'D', 'E'), ('B', 'C', 'E')]
    """
    return _find_sets(diagram, False, max_order, time, semantics, of, max_nodes)


def cut_sets(
    diagram: Diagram,
    *,
    max_order: int | None = None,
    time: float | str | None = None,
    semantics: str | None = None,
    of: str = RELIABILITY,
    max_nodes: int = limits.DECISION_NODES,
) -> MinimalSets:
    """The minimal cut sets: the least sets of blocks whose failure fails the system, smallest first.

    Args:
        diagram: The system.
        max_order: Keep only the sets of at most this many blocks.
        time: Weigh the sets at this time by their blocks' unreliabilities, and put the most likely first.
        semantics: The semantics of the weights, as for `path_sets`.
        of: "reliability", or "availability" to weigh by the blocks' unavailabilities: in the long run, or at `time`.
        max_nodes: The budget of the binary decision diagrams, in nodes.

    Raises:
        ModelError: An argument is wrong, or a semantics is given without a time.
        LimitError: The calculation passes its budget.

    >>> list(rbd.cut_sets(bridge, max_order=2))
    [('A', 'B'), ('C', 'D')]
    """
    return _find_sets(diagram, True, max_order, time, semantics, of, max_nodes)


def _find_sets(
    diagram: Diagram,
    cuts: bool,
    max_order: int | None,
    time: float | str | None,
    semantics: str | None,
    of: str,
    max_nodes: int,
) -> MinimalSets:
    structure = structure_of(diagram)
    check_purpose(of)
    if time is None and of == RELIABILITY:
        if semantics is not None:
            raise ModelError("a semantics only weighs the sets, and that needs a time. Give one (--time)")
        return MinimalSets(NumberedSets(structure, cuts, max_order, None, max_nodes), structure.names, ())
    system = System(diagram, semantics, max_nodes=max_nodes, lumped=False)
    times = system.read_times(math.inf if time is None else time)
    if times.ndim:
        raise ModelError("sets are weighed at one time, not at several")
    cases = choose_cases(system, read_purpose(system, of), float(times))
    means = cases.mean(lambda columns: columns.down if cuts else columns.up)
    multiplies = system.semantics.multiplies or of == AVAILABILITY
    sets = NumberedSets(structure, cuts, max_order, Weights(means.tolist(), multiplies), max_nodes)
    result = MinimalSets(sets, structure.names, (*system.notes, *note_purpose(system, of, float(times)), *cases.notes))
    if len(cases.times) > 1:
        result._period = cases
    return result


@dataclass(frozen=True, kw_only=True)
class FirstSets:
    """The first of `count` sets, with their weights if they were weighed."""

    of: str = field(metadata={"key": "for"})
    count: int
    sets: list[tuple[str, ...]]
    complete: bool
    weights: list[float] | None = field(default=None, metadata=OPTIONAL)
    notes: list[str]


def take_first_sets(diagram: Diagram, result: MinimalSets, limit: int, of: str) -> FirstSets:
    taken = min(limit, result.count)
    sets: list[tuple[str, ...]] = []
    weights: list[float] | None = None
    if result._sets.weights:
        weighted = list(islice(result.weighted(), taken)) if taken else []
        sets, weights = [names for names, _ in weighted], [weight for _, weight in weighted]
    elif taken:
        sets = result[:taken]
    notes = [*diagram.notes, *result.notes]
    if 0 < taken < result.count:
        notes.append(f"only the first {taken:,} sets are listed. Raise --limit for more")
    return FirstSets(of=of, count=result.count, sets=sets, complete=taken == result.count, weights=weights, notes=notes)
