"""Probabilities from a binary decision diagram (BDD), by a forward and a backward pass.

A node tests one variable x, and stands for the function `f = x.high + (not x).low` (the Shannon decomposition). The
two terms exclude each other and neither child depends on x, so `P(f) = p P(high) + q P(low)`.

The forward pass applies that rule from the terminals to the root. The backward pass runs from the root to the
terminals, and finds the probability that the path through the diagram visits each node. The derivative of `P(f)` by a
variable's probability, its Birnbaum importance, is the sum of `visits (P(high) - P(low))` over the variable's nodes.
Each pass costs the number of nodes times the number of columns, and takes a whole level at a time.

A. Rauzy, "New algorithms for fault trees analysis", Reliability Engineering and System Safety 40, 1993.
Y. Dutuit and A. Rauzy, "Efficient algorithms to assess component and gate importance in fault tree analysis",
Reliability Engineering and System Safety 72, 2001.
"""

import decimal
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rbd.arrays import Complements, Flags, Floats, Integers, chunks
from rbd.progress import tracked
from rbd.structure.node_table import NodeTable

Table = NDArray[Any]
"""Floats or decimals, with a column for each case."""

LARGEST_GUESS = 0.75
"""Up to this probability, its complement keeps all its digits."""

_CELLS = 1 << 24  # the most cells in the table of a pass, which bounds its memory
_QUICK_CELLS = 1 << 20  # cells that fit in the processor's last-level cache
_CACHED_CELLS = 1 << 15  # cells that fit in its inner caches
_CANCELLATION = 1e-5  # a difference this far below its terms has lost too many digits
_DECIMAL_NODES = 100_000  # nodes times columns, up to which a pass in decimals is affordable
_DIGITS = 130


class BDD(NodeTable):
    """A monotone function. Row 0 is failure and row 1 success.

    `up` and `down` are the probabilities that a variable is true and false, with a row for each variable.
    """

    @classmethod
    def from_table(cls, table: NodeTable) -> "BDD":
        return cls(table.levels, table.root)

    def reliability_and_unreliability(self, up: Floats, down: Floats) -> Complements:
        """The probabilities of success and of failure, each with all its digits.

        Only the smaller needs a pass, since the larger is its complement. Which one that is has to be guessed: a run
        of columns is expected to go on as the run before it did. Columns that prove otherwise get a second pass.
        """
        works, fails = np.empty((2, up.shape[1]))
        failure_is_small = True
        runs = list(chunks(up.shape[1], 1, self._columns_in_a_pass))
        for run in tracked("evaluating", runs, len(runs)):
            if failure_is_small:
                guessed, other, guessed_weights, other_weights = fails[run], works[run], down[:, run], up[:, run]
            else:
                guessed, other, guessed_weights, other_weights = works[run], fails[run], up[:, run], down[:, run]
            guessed[:] = self._find_probability(guessed_weights, failure_is_small)
            other[:] = 1 - guessed
            is_large = guessed > LARGEST_GUESS
            if is_large.any():
                other[is_large] = self._find_probability(other_weights[:, is_large], not failure_is_small)
                guessed[is_large] = 1 - other[is_large]
            is_growing_large = guessed[-1] > max(guessed[0], 1 - LARGEST_GUESS)
            if is_large[-1] or is_growing_large:
                failure_is_small = not failure_is_small
        return works, fails

    def birnbaum(self, up: Floats, down: Floats, precise: bool) -> Floats:
        """The derivative of the probability of success by each variable's.

        Differences are taken between the small probabilities: those of failure, unless failure is nearly certain.
        Where that still cancels too many digits and `precise` asks for them, a diagram of moderate size is done again
        in long decimals.
        """
        result = np.zeros_like(up)
        small = np.empty(up.shape[1])
        for run in chunks(up.shape[1], self.size, _CELLS):
            of_failure = np.ones(run.stop - run.start, bool)
            small[run], result[:, run] = self._differentiate(up[:, run], down[:, run], of_failure)
            failed = np.flatnonzero(small[run] > 0.99) + run.start
            if failed.size:
                of_failure = np.zeros(failed.size, bool)
                small[failed], result[:, failed] = self._differentiate(up[:, failed], down[:, failed], of_failure)
        tested = [level.variable for level in self.levels]
        cancelled = (result[tested] < _CANCELLATION * small).any(axis=0)
        if precise and 0 < cancelled.sum() * self.size <= _DECIMAL_NODES:
            result[:, cancelled] = self._differentiate_in_decimals(up[:, cancelled], down[:, cancelled])
        return np.maximum(result, 0)

    def _differentiate(self, up: Table, down: Table, of_failure: Flags) -> tuple[Table, Table]:
        """The probability of failure, or else of success, and the derivatives of that of success."""
        probability, differences = self._run_forward_pass(up, down, of_failure)
        derivatives = self._run_backward_pass(up, down, differences)
        return probability, np.where(of_failure, -derivatives, derivatives)

    def _differentiate_in_decimals(self, up: Floats, down: Floats) -> Floats:
        with decimal.localcontext(prec=_DIGITS):
            # The smaller of a variable's two probabilities has all its digits, and the other is made its complement.
            lesser: Any = np.frompyfunc(decimal.Decimal, 1, 1)(np.minimum(up, down))
            works = np.where(up < down, lesser, 1 - lesser)
            fails = np.where(up < down, 1 - lesser, lesser)
            of_failure = self.reliability_and_unreliability(up, down)[1] < 0.5
            small, derivatives = (part.astype(float) for part in self._differentiate(works, fails, of_failure))
        rounding_error = small * 10.0 ** (10 - _DIGITS)
        return np.where(derivatives > rounding_error, derivatives, 0)

    def _find_probability(self, weights: Floats, of_failure: bool) -> Floats:
        """A forward pass for the probability of failure, or else of success. `weights` are the variables' own.

        The function is monotone, so one child's value is the lesser, and a node's is `lesser + weight (greater -
        lesser)`. That subtraction costs no digits: its error is small beside `weight greater`, which the result is at
        least. A node whose children agree gets their value exactly, and is only copied if it is at its level's end.
        """
        columns = weights.shape[1]
        values = np.empty((self.rows, columns))
        values[0], values[1] = of_failure, not of_failure
        step = max(_CACHED_CELLS // columns, 1)
        repeated = np.empty((min(step, self.rows), columns))
        for (variable, low, high, start), deciding in zip(self.levels, self._deciding_nodes, strict=True):
            lesser_rows, greater_rows = (high, low) if of_failure else (low, high)
            # Whole tables of weights multiply much faster than a short row that is repeated down a table.
            is_repeated = columns > 1 and deciding > 2 * step
            if is_repeated:
                repeated[:] = weights[variable]
            for first in range(0, deciding, step):
                last = min(first + step, deciding)
                lesser = values.take(lesser_rows[first:last], axis=0)
                rise = values.take(greater_rows[first:last], axis=0)
                rise -= lesser
                rise *= repeated[: last - first] if is_repeated else weights[variable]
                np.add(lesser, rise, out=values[start + first : start + last])
            for first in range(deciding, len(low), step):
                last = min(first + step, len(low))
                values[start + first : start + last] = values.take(low[first:last], axis=0)
        return np.asarray(values[self.root])

    @property
    def _columns_in_a_pass(self) -> int:
        """As many as the cache holds, but at least 16 if memory allows, since short rows are slow to fetch."""
        affordable = _CELLS // self.rows
        return max(_QUICK_CELLS // self.rows, min(affordable, 16), 1)

    @cached_property
    def _deciding_nodes(self) -> list[int]:
        """For each level, how many nodes need arithmetic. Those after them have equal children, and are copied."""
        return [len(low) - int((low != high)[::-1].argmax()) for _, low, high, _ in self.levels]

    def _run_forward_pass(self, up: Table, down: Table, of_failure: Flags) -> tuple[Table, list[Table]]:
        """The probability of failure in the columns that `of_failure` marks, and of success in the others.

        After a level, its rows hold that probability for its nodes' functions. With the result comes `P(high) - P(low)`
        for the nodes of each level.
        """
        values = np.empty((self.rows, up.shape[1]), up.dtype)
        values[0], values[1] = of_failure.astype(int), (~of_failure).astype(int)
        differences = []
        for variable, low, high, start in self.levels:
            if_down, if_up = values.take(low, axis=0), values.take(high, axis=0)
            differences.append(if_up - if_down)
            if_down *= down[variable]
            if_up *= up[variable]
            np.add(if_down, if_up, out=values[start : start + len(low)])
        return values[self.root], differences

    def _run_backward_pass(self, up: Table, down: Table, differences: list[Table]) -> Table:
        """The derivatives of a forward pass's result, from the `differences` that it left, which are used up.

        When a level's turn comes, all its parents have had theirs, so its rows hold its nodes' visits in full.
        """
        derivatives = np.zeros_like(up)
        visits = np.zeros((self.rows, up.shape[1]), up.dtype)
        visits[self.root] = 1
        for variable, low, high, start in reversed(self.levels):
            here = visits[start : start + len(low)]
            derivatives[variable] = np.einsum("ij,ij->j", here, differences.pop())
            _add_to_rows(visits, low, here * down[variable])
            _add_to_rows(visits, high, here * up[variable])
            here[:] = 0  # a lower level may use the same rows
        return derivatives


def _add_to_rows(table: Table, rows: Integers, amounts: Table) -> None:
    """`table[rows] += amounts`, where rows may repeat. numpy does this fast only on flat arrays."""
    columns = table.shape[1]
    cells = rows
    if columns > 1:
        cells = (rows[:, None] * np.int64(columns) + np.arange(columns)).ravel()
    np.add.at(table.ravel(), cells, amounts.ravel())
