"""Minimal path sets and cut sets: counted without being listed, and listed one at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, takewhile
from numbers import Integral
from typing import Any

from rbd import limits
from rbd.errors import ModelError, quote
from rbd.structure.families import BySize, Entry, Family
from rbd.structure.structure import Structure

_LOG_UNITS = 1 << 48  # logarithms add exactly as whole numbers, so sets of equal weight stay in order
_MEMBERS_PER_NODE = 4  # set members that a listing may hold for each node of the budget, to bound its memory
_JOIN_COST = 40  # members that take as much memory as a set itself


@dataclass(frozen=True)
class Weights:
    """A weight for each component. A set weighs their product, or else the least of them."""

    values: Sequence[float]
    multiply: bool

    def of(self, members: Sequence[int]) -> float:
        """The weight of a set."""
        values = [self.values[member] for member in members]
        return math.prod(values, start=1.0) if self.multiply else min(values, default=1.0)

    def cost(self, member: int) -> float:
        """What sets are sorted by. A set's cost is the sum of its members', or else the greatest of them."""
        value = self.values[member]
        if not self.multiply:
            return -value
        if value == 0:
            return _LOG_UNITS**2
        return round(-math.log(value) * _LOG_UNITS)


class NumberedSets:
    """The minimal path sets or cut sets of a structure. Iterating yields each as a tuple of components' numbers.

    The sets are a sum of products over the BDDs. Taken with ones, that sum counts them; taken with lazy families, it
    lists them, the smallest first or else the most likely first.
    """

    def __init__(
        self, structure: Structure, are_cuts: bool, max_order: int | None, weights: Weights | None, max_nodes: int
    ) -> None:
        if max_order is not None and (not isinstance(max_order, Integral) or max_order < 0):
            raise ModelError(f"max_order must be a whole number from 0 up, not {quote(max_order)}")
        self._components = len(structure.names)
        self._compiled = structure.compiled(max_nodes)
        self._max_nodes = max_nodes
        self.are_cuts = are_cuts
        self.max_order = None if max_order is None or max_order >= self._components else max_order
        self.weights = weights

    @cached_property
    def count(self) -> int:
        total: int = self._sum_over_sets([1] * self._components, 0, 1, self.max_order)
        return total

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        weights, largest = self.weights, self.max_order
        add_costs: Callable[[Sequence[Any]], Any] = max if weights and not weights.multiply else sum
        room: float = _MEMBERS_PER_NODE * self._max_nodes

        def join(entries: Sequence[Entry]) -> Entry:
            nonlocal room
            costs, sizes, members = zip(*entries, strict=True)
            size = sum(sizes)
            room -= size + _JOIN_COST
            if room < 0:
                raise limits.out_of_nodes(self._max_nodes)
            return add_costs(costs), size, tuple(sorted(chain(*members)))

        leaves = [Family(join, (weights.cost(i) if weights else 0, 1, (i,))) for i in range(self._components)]
        no_sets, empty_set = Family(join), Family(join, (0, 0, ()))
        # Without weights the sets come by size, so the list is simply cut off. With them, each size is kept apart.
        family = self._sum_over_sets(leaves, no_sets, empty_set, largest if weights else None)
        room = math.inf  # from here on, the caller decides how many sets to take
        entries = family if largest is None else takewhile(lambda entry: entry[1] <= largest, family)
        return (members for _, _, members in entries)

    def _sum_over_sets(self, leaves: list[Any], none: Any, empty: Any, largest: int | None) -> Any:
        """The sum of the products of the `leaves`, over the sets that have at most `largest` members."""
        if largest is None:
            return self._compiled.minimal_sets(self.are_cuts, leaves, none, empty, self._max_nodes)
        singles = [BySize(largest, {1: leaf} if largest else {}) for leaf in leaves]
        total = self._compiled.minimal_sets(
            self.are_cuts, singles, BySize(largest, {}), BySize(largest, {0: empty}), self._max_nodes
        )
        return sum(total.sizes.values(), none)
