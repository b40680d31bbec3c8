"""Integrals over the level that a judged block's value must pass for it to count as up.

Between two neighbouring values the same blocks are up, so the integrand is a step function, and `m` judged blocks cost
at most `m + 1` evaluations in each column. A probability is also monotone in the level, and with few random blocks most
of its steps are equal. Bisection then finds each of its rises in `log m` evaluations.
"""

from collections.abc import Callable

import numpy as np

from rbd.arrays import Floats, Integers, chunks

Integrand = Callable[[Floats, Floats], Floats]
"""Takes tables `up` and `down` in which each judged block is 0 or 1, and gives some rows for the same columns."""


class Levels:
    """The steps of all the columns of a table, column by column. `judged` lists the rows that a level cuts."""

    def __init__(self, up: Floats, down: Floats, judged: list[int]) -> None:
        self._up, self._down, self._judged = up, down, judged
        self._ranks, widths = _find_steps(up[judged], down[judged])
        self._columns, self._steps = np.nonzero(widths.T > 0)
        self._widths = widths[self._steps, self._columns]

    def integrate(self, integrand: Integrand, rows: int) -> Floats:
        """The integral in each column of a function whose result has so many `rows`."""
        total = np.zeros((self._up.shape[1], rows))
        for run in chunks(len(self._steps), len(self._up)):
            np.add.at(total, self._columns[run], (self._evaluate(integrand, run) * self._widths[run]).T)
        return total.T

    def integrate_monotone(self, integrand: Integrand, rows: int) -> Floats:
        """The same where each row is monotone in the level: what lies between two equal steps is equal to them."""
        count = len(self._steps)
        values = np.empty((rows, count))
        is_known = np.zeros(count, bool)
        # Each column starts as one run of steps. A run whose two ends differ is halved, until it has no step inside.
        firsts = np.flatnonzero(np.diff(self._columns, prepend=-1))
        lasts = np.flatnonzero(np.diff(self._columns, append=-1))
        wanted = np.union1d(firsts, lasts)
        while len(wanted):
            for run in chunks(len(wanted), len(self._up)):
                values[:, wanted[run]] = self._evaluate(integrand, wanted[run])
            is_known[wanted] = True
            is_open = (lasts - firsts > 1) & (values[:, firsts] != values[:, lasts]).any(axis=0)
            firsts, lasts = firsts[is_open], lasts[is_open]
            wanted = (firsts + lasts) // 2
            firsts, lasts = np.r_[firsts, wanted], np.r_[wanted, lasts]
        # A step that was never evaluated has the value of the last one before it that was.
        last_known = np.maximum.accumulate(np.arange(count) * is_known)
        areas = values.take(last_known, axis=1) * self._widths
        return np.array([np.bincount(self._columns, row, minlength=self._up.shape[1]) for row in areas], float)

    def _evaluate(self, integrand: Integrand, chosen: slice | Integers) -> Floats:
        columns = self._columns[chosen]
        works, fails = self._up.take(columns, axis=1), self._down.take(columns, axis=1)
        are_up = self._ranks.take(columns, axis=1) < self._steps[chosen]
        works[self._judged], fails[self._judged] = are_up, ~are_up
        return integrand(works, fails)


def _find_steps(up: Floats, down: Floats) -> tuple[Integers, Floats]:
    """Each judged block's rank, the best first, and the width of each step. On step `j`, the `j` best are up."""
    order = np.lexsort((down, -up), axis=0)
    ones = np.ones((1, up.shape[1]))
    levels = np.concatenate([ones, np.take_along_axis(up, order, axis=0), 0 * ones])
    complements = np.concatenate([0 * ones, np.take_along_axis(down, order, axis=0), ones])
    # Near 1, the complements hold the digits of a width.
    widths = np.where(levels[1:] > 0.5, np.diff(complements, axis=0), -np.diff(levels, axis=0))
    return order.argsort(axis=0), widths
