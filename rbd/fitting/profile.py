"""The maximum of a likelihood of two parameters, and their profile-likelihood intervals (Meeker and Escobar, 1998).

Idea. A parameter's profile is the greatest log-likelihood that the other parameter allows. It rises once and falls
once, and its slope is the likelihood's own slope there. So the maximum and each end of an interval are the root of a
falling function, which doubling steps enclose and Brent's method finds. It needs no starting guess.

Cost. Each root takes some 15 values of a profile, and each of those some 15 sums over the distinct times.
"""

import math
from collections.abc import Callable

from scipy.optimize import brentq

from rbd.fitting.likelihoods import Likelihood, Point

DROP = 1.352771727047706
"""How far the log-likelihood falls at the ends of a 90% interval: half of chi-squared's 90th percentile."""

_FARTHEST = 512  # from the start of a search; the exponential of twice that is no float


def find_maximum(likelihood: Likelihood) -> Point:
    """The maximum-likelihood estimate: where the profile of the second parameter has a slope of 0."""
    second = _find_root(lambda value: likelihood.slope(_maximise_other(likelihood, 1, value, (0, 0)), 1), 0)
    best = _maximise_other(likelihood, 1, second, (0, 0))
    if max(map(abs, best)) >= _FARTHEST:
        raise ArithmeticError("the maximum is out of reach")
    return best


def find_interval(likelihood: Likelihood, best: Point, axis: int) -> tuple[float, float]:
    """The values of one parameter at which its profile has fallen by `DROP`."""
    floor = likelihood.logarithm(best) - DROP
    ends = find_ends(
        lambda value: likelihood.logarithm(_maximise_other(likelihood, axis, value, best)) - floor, best[axis]
    )
    low, high = sorted(likelihood.parameter(axis, end) for end in ends)
    return low, high


def find_ends(height: Callable[[float], float], peak: float) -> tuple[float, float]:
    """Where a curve falls to 0 on either side of its `peak`. An end that is out of reach is infinite."""
    below = _find_root(lambda distance: height(peak - distance), 0)
    above = _find_root(lambda distance: height(peak + distance), 0)
    low = peak - below if below < _FARTHEST else -math.inf
    high = peak + above if above < _FARTHEST else math.inf
    return low, high


def _maximise_other(likelihood: Likelihood, axis: int, value: float, start: Point) -> Point:
    """The likeliest point that has this `value` on the `axis`."""

    def place(other: float) -> Point:
        return (value, other) if axis == 0 else (other, value)

    return place(_find_root(lambda other: likelihood.slope(place(other), 1 - axis), start[1 - axis]))


def _find_root(falling: Callable[[float], float], start: float) -> float:
    """Where a function turns from positive to negative, or else the farthest point that was tried."""
    direction = 1 if falling(start) > 0 else -1
    near, distance = start, 0.25
    while distance <= _FARTHEST:
        far = start + direction * distance
        if direction * falling(far) <= 0:
            return float(brentq(falling, near, far, xtol=1e-14, maxiter=300, disp=False))
        near, distance = far, 2 * distance
    return near
