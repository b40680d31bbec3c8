"""The areas under many falling curves at once, on one grid of times.

With `t = start exp(u - exp(-u))`, the integrand dies away doubly exponentially at both ends for most lifetimes. The
trapezoid rule in `u` then doubles its digits each time the step is halved (Takahasi and Mori, 1974). A curve with a
kink gains them slowly, and is given up.
"""

from collections.abc import Callable

import numpy as np

from rbd.arrays import Floats, Integers

Curves = Callable[[Integers, Floats], Floats]
"""The heights of some of the curves, with a row for each, at some times."""

_FIRST_NODE = -3.5
_FIRST_STEP = 0.5
_MOST_HALVINGS = 7
_NODES_AT_A_TIME = 4
_LAST_NODE = 80


def find_areas(curves: Curves, count: int, start: float, tolerance: float) -> Floats:
    """Each curve's integral from 0 to infinity, or nan where it does not settle. Few should fall before `start`."""

    def weigh(rows: Integers, nodes: Floats) -> Floats:
        times = start * np.exp(nodes - np.exp(-nodes))
        return np.asarray(curves(rows, times) * times * (1 + np.exp(-nodes)))

    all_rows = np.arange(count)
    is_endless = curves(all_rows, np.array([np.inf]))[:, 0] > 0
    rows = all_rows[~is_endless]

    # Go out in time until what is left of each curve is negligible.
    sums, end, falling = np.zeros(count), _FIRST_NODE, rows
    while len(falling) and end < _LAST_NODE:
        terms = weigh(falling, end + _FIRST_STEP * np.arange(_NODES_AT_A_TIME))
        sums[falling] += terms.sum(axis=1)
        falling = falling[terms[:, -1] > tolerance / 100 * sums[falling]]
        end += _FIRST_STEP * _NODES_AT_A_TIME
    rows = np.setdiff1d(rows, falling)

    # Halve the step until two estimates agree. Each round adds only the nodes between the earlier ones.
    areas = np.where(is_endless, np.inf, np.nan)
    estimates, step = sums * _FIRST_STEP, _FIRST_STEP
    for _ in range(_MOST_HALVINGS):
        if not len(rows):
            break
        between = weigh(rows, np.arange(_FIRST_NODE + step / 2, end - _FIRST_STEP, step))
        step /= 2
        finer = estimates[rows] / 2 + step * between.sum(axis=1)
        is_settled = abs(finer - estimates[rows]) <= tolerance * finer
        estimates[rows] = finer
        areas[rows[is_settled]] = finer[is_settled]
        rows = rows[~is_settled]
    return areas
