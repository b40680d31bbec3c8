"""The area under a curve over all time, across kinks, jumps, many decades and heavy tails."""

import math
from collections.abc import Callable, Iterable
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from rbd.arrays import Floats

Curve = Callable[[Floats], Floats]

_TOLERANCE = 1e-11  # of the whole area, for each cell
_STEP = 16.0  # between the first probes
_EARLIEST, _LATEST = 1e-300, 1e300
_DEGREE = 16
_MOST_CORNERS = 64  # halving finds the corners that are not given


def area(curve: Curve, landmarks: Iterable[float], weigh: Curve | None = None) -> float:
    """The integral from 0 to infinity of a curve that never rises, or of `weigh` of it, where `weigh(r) <= r`.

    `landmarks` are times that span the curve's changes, with its corners if they are known.
    """
    integrand = curve if weigh is None else lambda times: weigh(curve(times))
    with np.errstate(all="ignore"):
        if integrand(np.array([np.inf]))[0] > 0:
            return math.inf
        times, values = _probe(curve, landmarks)
        heights = values if weigh is None else weigh(values)
        widths = np.diff(times)
        # A curve that never rises is boxed in by its ends, so a flat or a low cell needs no closer look.
        slack = (values[:-1] - values[1:]) * widths
        settled = slack <= (_TOLERANCE * (values[1:] @ widths) / 10 if weigh is None else 0)
        known = heights[0] * times[0] + ((heights[:-1] + heights[1:]) / 2 * widths)[settled].sum()
        return _refine(integrand, times[:-1][~settled], times[1:][~settled], known) + _tail(times, heights)


def _probe(curve: Curve, landmarks: Iterable[float]) -> tuple[Floats, Floats]:
    """Sample the curve coarsely, from where it has not yet moved to where nothing is left of it."""
    marks = np.array(sorted({mark for mark in landmarks if _EARLIEST < mark < _LATEST} or {1.0}))
    steps = np.arange(math.floor(math.log(marks[0], _STEP)), math.ceil(math.log(marks[-1], _STEP)) + 1)
    times = np.union1d(_STEP ** np.r_[steps[0] - 1, steps], marks if len(marks) <= _MOST_CORNERS else [])
    values, start = curve(times), curve(np.zeros(1))[0]
    count = 2
    while True:
        negligible = _TOLERANCE / 1000 * (times * values).max()
        earlier = times[0] / _STEP ** np.arange(count, 0, -1)
        later = times[-1] * _STEP ** np.arange(1, count + 1)
        earlier = earlier[(earlier > _EARLIEST) & ((start - values[0]) * times[0] > negligible)]
        later = later[(later < _LATEST) & (values[-1] * times[-1] > negligible)]
        if not len(earlier) + len(later):
            return times, values
        found = curve(np.r_[earlier, later])
        times, values = np.r_[earlier, times, later], np.r_[found[: len(earlier)], values, found[len(earlier) :]]
        count *= 2


def _tail(times: Floats, heights: Floats) -> float:
    """The area beyond the range of floats, where only a power law has any."""
    if times[-1] * _STEP < _LATEST or not heights[-1]:
        return 0.0
    power = math.log(heights[-2] / heights[-1], times[-1] / times[-2])
    return float(times[-1] * heights[-1] / (power - 1)) if power > 1 + 1e-9 else math.inf


def _refine(integrand: Curve, starts: Floats, ends: Floats, total: float) -> float:
    """Add the cells to `total` by Clenshaw-Curtis rules in log time, halving those that are not yet smooth."""
    nodes, weights, last_coefficients = _rule()
    while len(starts):
        spans = np.log1p((ends - starts) / starts)
        times = starts[:, None] * np.exp(spans[:, None] * nodes)
        # The rule samples both ends, so no kink can hide beside one; a jump at an end belongs to the next cell.
        times[:, -1] = np.nextafter(ends, 0)
        samples = integrand(times.ravel()).reshape(times.shape) * times * spans[:, None]
        areas = samples @ weights
        errors = np.abs(samples @ last_coefficients).max(axis=1)
        rough = (errors > _TOLERANCE * (total + areas.sum())) & (spans > 1e-14)
        total += areas[~rough].sum()
        middles = times[rough, _DEGREE // 2]
        starts, ends = np.r_[starts[rough], middles], np.r_[middles, ends[rough]]
    return float(total)


@cache
def _rule() -> tuple[Floats, Floats, Floats]:
    """Nodes on [0, 1], their weights, and the map from samples to the last Chebyshev coefficients."""
    points = chebyshev.chebpts2(_DEGREE + 1)
    to_coefficients = np.linalg.inv(chebyshev.chebvander(points, _DEGREE))
    integrals = np.array([0 if n % 2 else 1 / (1 - n * n) for n in range(_DEGREE + 1)])
    return (points + 1) / 2, integrals @ to_coefficients, to_coefficients[-3:].T.astype(float)
