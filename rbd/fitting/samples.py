"""Fuzzy lifetimes from little data: a few test results, or experts' intervals."""

import math
import warnings
from collections.abc import Callable, Iterable
from itertools import groupby
from statistics import mean
from typing import Any

import numpy as np

from rbd.errors import ModelError, Problems
from rbd.lifetimes.fuzzy import FuzzyGaussian, FuzzyLifetime, FuzzyPoints, FuzzyTriangular
from rbd.lifetimes.points import Points
from rbd.quantities import MOMENT, describe_value, is_list

_ROUNDING = 4  # how many floats away from the mean a value may lie and still be the mean
_HALF_WIDTH = math.sqrt(math.log(2))  # where a Gaussian of spread 1 has fallen to 1/2


def _make_triangular(left: float, mode: float, right: float) -> FuzzyLifetime:
    return FuzzyTriangular(low=mode - 2 * (mode - left), mode=mode, high=mode + 2 * (right - mode))


def _make_gaussian(left: float, mode: float, right: float) -> FuzzyLifetime:
    return FuzzyGaussian(mode=mode, left=(mode - left) / _HALF_WIDTH, right=(right - mode) / _HALF_WIDTH)


Shape = Callable[[float, float, float], FuzzyLifetime]
"""Makes the lifetime whose possibility is 1/2, 1 and 1/2 at three times."""

SHAPES: dict[str, Shape] = {"fuzzy-triangular": _make_triangular, "fuzzy-gaussian": _make_gaussian}


def fit_shape(lifetimes: list[float], model: str) -> FuzzyLifetime:
    """One of `SHAPES`. The mean gets possibility 1, and the means of the values below it and above it get 1/2."""
    if len(lifetimes) < 2:
        raise ModelError(f"a fit needs two lifetimes or more, not {len(lifetimes)}. Add some, or give an interval")
    mode = mean(lifetimes)
    # In floats 0.2 is not the mean of 0.1, 0.2 and 0.3, and counting it on one side would halve that side.
    slack = _ROUNDING * math.ulp(mode)
    below = [value for value in lifetimes if value < mode - slack]
    above = [value for value in lifetimes if value > mode + slack]
    if not (below and above):
        raise ModelError(
            f"the lifetimes are all {mode:.12g}, and a fit needs different values. Add others, or give an interval"
        )
    return SHAPES[model](mean(below), mode, mean(above))


def fit_intervals(intervals: Iterable[Iterable[float | str]]) -> FuzzyPoints:
    """The fuzzy lifetime of experts' intervals, each a pair of the lowest and the highest lifetime expected.

    Membership is the share of the intervals that cover a time, scaled to reach 1. Where the experts disagree so
    that it dips and rises again, the dip is filled, with a warning.

    Args:
        intervals: A pair for each expert. Each end is a number, or a text such as "5 y", which is converted to hours.

    Returns:
        The piecewise constant membership function, as a `FuzzyPoints`.

    Raises:
        ModelError: If there is no interval, one is not a pair of times of zero or more, or its ends are out of order.

    >>> rbd.fit_intervals([(100, 300), (200, 400)]).membership([150, 250, 300, 450]).tolist()
    [0.5, 1.0, 1.0, 0.0]
    """
    notes: list[str] = []
    lifetime = fit_coverage(intervals, notes)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return lifetime


def fit_coverage(intervals: Iterable[Iterable[float | str]], notes: list[str]) -> FuzzyPoints:
    """The least convex fuzzy set above the scaled share of intervals. A note is added where it fills a dip."""
    lows, highs = np.sort(_read_intervals(intervals), axis=0).T
    ends = np.union1d(lows, highs)
    # The intervals that cover the time just before each end, the end itself, and the time just after it.
    sides: Any = ("left", "left"), ("right", "left"), ("right", "right")
    counts = np.stack([lows.searchsorted(ends, low) - highs.searchsorted(ends, high) for low, high in sides], 1).ravel()
    times = ends.repeat(3)
    hull = np.minimum(np.maximum.accumulate(counts), np.maximum.accumulate(counts[::-1])[::-1])
    dip = times[counts < hull]
    if len(dip):
        notes.append(
            f"the intervals disagree: the share of them that covers a time dips between {dip[0]:.12g} and "
            f"{dip[-1]:.12g}, and rises again. The dip is filled, since a membership must be convex"
        )
    return FuzzyPoints(_keep_corners(times.tolist(), (hull / hull.max()).tolist()))


def _keep_corners(times: list[float], levels: list[float]) -> Points:
    """The first and the last point of each run at one level."""
    points: list[tuple[float, float]] = []
    for level, run in groupby(zip(times, levels, strict=True), lambda point: point[1]):
        along = [time for time, _ in run]
        points += dict.fromkeys([(along[0], level), (along[-1], level)])
    return tuple(points)


def _read_intervals(intervals: object) -> list[tuple[float, float]]:
    problems = Problems()
    pairs = []
    for index, interval in enumerate(read_list("the intervals", intervals, "[(100, 300), (200, 400)]")):
        with problems.within(f"interval {index + 1}", index):
            ends = read_list("it", interval, "(100, 300)")
            if len(ends) != 2:
                raise ModelError(f"it must have two ends, such as (100, 300), not {len(ends)}")
            pairs.append(read_interval(*ends))
    problems.raise_any()
    if not pairs:
        raise ModelError("there is no interval to fit. Give one or more, such as [(100, 300), (200, 400)]")
    return pairs


def read_interval(low: object, high: object, time_unit: str = "h") -> tuple[float, float]:
    """The two ends of an interval, in order and in `time_unit`."""
    ends = MOMENT.read("low", low, time_unit), MOMENT.read("high", high, time_unit)
    if ends[0] > ends[1]:
        raise ModelError(f"low is {ends[0]:.12g}, which is above high, {ends[1]:.12g}. Swap them")
    return ends


def read_list(subject: str, given: Any, example: str) -> list[Any]:
    """The items of what a caller gave as a list."""
    if not is_list(given):
        raise ModelError(f"{subject} must be a list such as {example}, not {describe_value(given)}")
    return list(given)
