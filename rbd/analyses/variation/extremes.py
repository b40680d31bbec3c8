"""The least and the greatest value of a function over a box.

A side along which the function is known to rise or fall is held at its end. The others are searched: first on points
that fill the box, and then downhill from the best two, by a quasi-Newton method within bounds (L-BFGS-B). That finds
the extremes of a smooth function with a few hills. It proves nothing: its range may be too narrow, but never too wide.
"""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from rbd.arrays import Floats, Integers

Function = Callable[[Floats], Floats]
"""Takes points, with a row for each side of the box, and gives a value for each."""

_MOST_SIDES_WITH_ALL_CORNERS = 6
_POINTS_FOR_EACH_SIDE, _MOST_POINTS = 16, 256
_APART = 0.25  # of a side: a second start must be so far from the first
_STEP = 1e-4  # of a side, for slopes
_MOST_STEPS = 30


class Extreme(NamedTuple):
    value: float
    point: Floats


def memoise(function: Function) -> Function:
    """The function with a cache, so that no point is evaluated twice."""
    known: dict[bytes, Floats] = {}

    def look_up(points: Floats) -> Floats:
        keys = [point.tobytes() for point in points.T]
        new = {key: index for index, key in enumerate(keys) if key not in known}
        if new:
            known.update(zip(new, function(points[:, list(new.values())]), strict=True))
        return np.array([known[key] for key in keys])

    return look_up


def find_corner(low: Floats, high: Floats, directions: Integers, sign: int) -> Floats:
    """The corner at which a function with these `directions` is greatest, or for a `sign` of -1, least."""
    return np.where(directions * sign > 0, high, low)


def find_extreme(function: Function, low: Floats, high: Floats, directions: Integers, sign: int) -> Extreme:
    """The greatest value, or for a `sign` of -1 the least. A direction of 0 marks a side that must be searched."""
    corner = find_corner(low, high, directions, sign)
    free = np.flatnonzero((directions == 0) & (low < high))
    if not len(free):
        return Extreme(float(function(corner[:, None])[0]), corner)

    def place(shares: Floats) -> Floats:
        points = np.repeat(corner[:, None], shares.shape[1], axis=1)
        points[free] = _spread(shares, low[free, None], high[free, None])
        return points

    best = _minimise(lambda shares: -sign * function(place(shares)), len(free))
    point = place(best[:, None])
    return Extreme(float(function(point)[0]), point[:, 0])


def _spread(shares: Floats, low: Floats, high: Floats) -> Floats:
    """From the unit cube to the box. A side that spans some decades is taken in equal ratios."""
    with np.errstate(all="ignore"):
        is_wide = (high > 10 * low) & (high < 1e12 * low)
        inside = np.where(is_wide, low * (high / low) ** shares, low + (high - low) * shares)
    return np.where(shares >= 1, high, inside)


def _minimise(cost: Function, sides: int) -> Floats:
    """The point of the unit cube at which the cost is least."""
    points = _fill_cube(sides)
    costs = cost(points)
    ranked = points[:, np.argsort(costs, kind="stable")]
    if not np.isfinite(costs).all() or costs.min() == costs.max():
        return np.asarray(ranked[:, 0])
    is_apart = abs(ranked - ranked[:, :1]).max(axis=0) > _APART
    starts = [ranked[:, 0], ranked[:, is_apart.argmax()]]
    # The cost is scaled by its spread, or by its least size if that is smaller, so that a rare event keeps its digits.
    scale = min(np.ptp(costs), abs(costs.min()) or np.inf)
    ends = [_descend(lambda shares: (cost(shares) - costs.min()) / scale, _try_ends(cost, start)) for start in starts]
    found = np.column_stack([ranked[:, 0], *ends])
    return _try_ends(cost, found[:, cost(found).argmin()])


def _fill_cube(sides: int) -> Floats:
    if sides == 1:
        return np.linspace(0, 1, _POINTS_FOR_EACH_SIDE + 1)[None]
    # Multiples of the powers of the generalised golden section spread evenly in any dimension.
    section = 2.0
    for _ in range(40):
        section = (1 + section) ** (1 / (sides + 1))
    count = min(_POINTS_FOR_EACH_SIDE * sides, _MOST_POINTS)
    inside = (0.5 + np.outer(section ** -np.arange(1.0, sides + 1), np.arange(count))) % 1
    corners = [(0.0,) * sides, (1.0,) * sides]
    if sides <= _MOST_SIDES_WITH_ALL_CORNERS:
        corners = list(product((0.0, 1.0), repeat=sides))
    return np.hstack([np.array(corners).T, inside])


def _try_ends(cost: Function, point: Floats) -> Floats:
    """The point with each side moved to an end where that is better. Slopes miss a side that has little effect."""
    sides = len(point)
    is_moved = np.eye(sides, dtype=bool)
    trials = np.hstack([point[:, None], *(np.where(is_moved, end, point[:, None]) for end in (0.0, 1.0))])
    costs = cost(trials)
    at_ends = costs[1:].reshape(2, sides)
    together = np.where(at_ends.min(axis=0) < costs[0], at_ends.argmin(axis=0), point)
    if cost(together[:, None])[0] <= costs.min():
        return together
    return np.asarray(trials[:, costs.argmin()])


def _descend(cost: Function, start: Floats) -> Floats:
    from scipy.optimize import minimize

    sides = len(start)

    def find_cost_and_slopes(point: Floats) -> tuple[float, Floats]:
        above, below = (np.clip(point[:, None] + step * np.eye(sides), 0, 1) for step in (_STEP, -_STEP))
        costs = cost(np.hstack([point[:, None], above, below]))
        return costs[0], (costs[1 : sides + 1] - costs[sides + 1 :]) / (above - below).diagonal()

    options = {"maxfun": _MOST_STEPS, "maxls": 8, "ftol": 1e-11, "gtol": 1e-7}
    found = minimize(find_cost_and_slopes, start, jac=True, method="L-BFGS-B", bounds=[(0, 1)] * sides, options=options)
    return np.asarray(found.x)
