"""A binary decision diagram (BDD) as a frontier-based search leaves it, and its reduction.

Different states of the search can have the same future, and a pass from the bottom up merges those. That costs about
as much as the search, and many times as much as one evaluation. So a single probability is taken without it.

D. Sieling and I. Wegener, "Reduction of OBDDs in linear time", Information Processing Letters 48, 1993.
"""

from dataclasses import dataclass

import numpy as np

from rbd.arrays import Complements, Floats, Integers
from rbd.structure.bdd import BDD, LARGEST_GUESS
from rbd.structure.distinct import number_distinct
from rbd.structure.node_table import Level


@dataclass(frozen=True, eq=False)
class UnreducedBDD:
    """Levels of states, from the root down. In each, state 0 is failure and state 1 success."""

    variables: list[int]
    children: list[Integers]
    """For each level, a row with the low child of each state and a row with the high one, among the next level's."""
    undecided: int
    """The states that are left open below the last level. They are lost."""
    root: int

    def reliability_and_unreliability(self, up: Floats, down: Floats) -> Complements:
        """For one column, what the reduced diagram gives, to the last bit."""
        fails = self._run_forward_pass(down[:, 0], of_failure=True)
        if fails <= LARGEST_GUESS:
            return np.array([1 - fails]), np.array([fails])
        works = self._run_forward_pass(up[:, 0], of_failure=False)
        return np.array([works]), np.array([1 - works])

    def _run_forward_pass(self, weights: Floats, of_failure: bool) -> float:
        values = np.full(self.undecided + 2, float(of_failure))
        values[1] = not of_failure
        for weight, children in zip(weights[self.variables[::-1]], reversed(self.children), strict=True):
            of_children = values.take(children)
            lesser, values = of_children[int(of_failure)], of_children[int(not of_failure)]
            values -= lesser
            values *= weight
            values += lesser
        return float(values[self.root])

    def reduce(self) -> BDD:
        """Merge the nodes that have the same children, from the last level up, and drop the levels that decide nothing.

        `rows` maps the states of the level below to their merged nodes. In each level, the nodes that have one child
        twice are put last, where a forward pass only has to copy them.
        """
        levels: list[tuple[int, Integers]] = []
        rows = np.zeros(self.undecided + 2, np.int32)
        rows[1] = 1
        rows_below = 2
        for variable, states in zip(reversed(self.variables), reversed(self.children), strict=True):
            children = rows.take(states)
            low, high = children[0], children[1]
            has_equal_children = low == high
            has_equal_children[:2] = False
            deciding = len(low) - np.count_nonzero(has_equal_children)
            if deciding == 2:  # only the terminals are left
                rows = low
                continue
            keys = low * np.int64(rows_below)
            keys += high
            order = has_equal_children.argsort(kind="stable")
            kept, numbers = number_distinct(keys.take(order).view(np.uint64))
            rows = np.empty_like(numbers)
            rows[order] = numbers
            levels.append((variable, children.take(order.take(kept[2:]), axis=1)))
            rows_below = len(kept)
        return _lay_in_two_bands(levels, int(rows[self.root]))


def _lay_in_two_bands(levels: list[tuple[int, Integers]], root: int) -> BDD:
    """Give every other level a second band of rows. A level reads only the one below it, so two bands serve all."""
    if not levels:
        return BDD([], root)
    band = max(children.shape[1] for _, children in levels)
    moved = np.arange(band + 2, dtype=np.int32)
    moved[2:] += band
    laid = []
    for index, (variable, children) in enumerate(levels):
        if index % 2 == 0:
            children[:] = moved.take(children)
        laid.append(Level(variable, children[0], children[1], 2 + index % 2 * band))
    return BDD(laid, laid[-1].start)
