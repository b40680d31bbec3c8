"""Lifetimes that follow an expert's degrees of belief, in Liu's uncertainty theory."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import ClassVar

import numpy as np

from rbd.arrays import Complements, Floats
from rbd.errors import ModelError
from rbd.lifetimes.base import Interval, Kind, Lifetime
from rbd.lifetimes.points import Points, read_points
from rbd.numerics.polylines import evaluate_polyline, interpolate_between, invert_polyline, ramp_down, ramp_up
from rbd.quantities import Duration, LogTime, Positive, Time

_LOGISTIC = math.sqrt(3) / math.pi  # the scale of a logistic curve whose standard deviation is 1


@dataclass(frozen=True, repr=False)
class UncertainLifetime(Lifetime):
    """A lifetime whose `failure` is an uncertainty distribution."""

    @property
    def kind(self) -> Kind:
        return "uncertain"


@dataclass(frozen=True, repr=False)
class Zigzag(UncertainLifetime):
    """A lifetime believed to lie between `low` and `high`, as likely above `median` as below.

    This is Liu's zigzag uncertainty distribution, which is linear between the three times.

    Args:
        low: The time up to which the belief in failure is 0.
        median: The time at which it is 1/2.
        high: The time from which it is 1.

    Raises:
        ModelError: If a parameter is not a finite number, or the parameters are out of order.

    >>> rbd.Zigzag(low=1, median=2, high=3.5).survival(2.75)
    0.25
    """

    low: Time
    median: Time
    high: Time

    def mttf(self) -> float:
        return super().mttf() if self.low < 0 else (self.low + 2 * self.median + self.high) / 4

    def _check(self) -> None:
        self._check_order("low", "median", "high")

    def _survival_and_failure(self, t: Floats) -> Complements:
        early, late = (t, self.low, self.median), (t, self.median, self.high)
        return (ramp_down(*early) + ramp_down(*late)) / 2, (ramp_up(*early) + ramp_up(*late)) / 2

    def _quantiles(self, alpha: Floats) -> Interval:
        return interpolate_between(self.low, self.median, alpha), interpolate_between(self.high, self.median, alpha)


@dataclass(frozen=True, repr=False)
class UncertainLinear(UncertainLifetime):
    """A lifetime believed to lie anywhere between `low` and `high`.

    Args:
        low: The time up to which the belief in failure is 0.
        high: The time from which it is 1. The belief is linear between the two.

    Raises:
        ModelError: If a parameter is not a finite number, or `low` is above `high`.

    >>> rbd.UncertainLinear(low=10, high=30).survival(15)
    0.75
    """

    low: Time
    high: Time

    def mttf(self) -> float:
        return super().mttf() if self.low < 0 else (self.low + self.high) / 2

    def _check(self) -> None:
        self._check_order("low", "high")

    def _survival_and_failure(self, t: Floats) -> Complements:
        return ramp_down(t, self.low, self.high), ramp_up(t, self.low, self.high)

    def _quantiles(self, alpha: Floats) -> Interval:
        return interpolate_between(self.low, self.high, alpha / 2), interpolate_between(self.high, self.low, alpha / 2)


@dataclass(frozen=True, repr=False)
class UncertainNormal(UncertainLifetime):
    """Liu's normal, a logistic curve: `Phi = 1/(1 + exp(pi (mean - x)/(sqrt(3) sd)))`.

    Args:
        mean: The expected value, which is also the median.
        sd: The standard deviation.

    Raises:
        ModelError: If a parameter is not a finite number, or `sd` is not positive.

    >>> round(rbd.UncertainNormal(mean=10, sd=2).survival(12), 4)
    0.1402
    """

    mean: Time
    sd: Duration

    def mttf(self) -> float:
        scale = _LOGISTIC * self.sd
        return scale * float(np.logaddexp(0, self.mean / scale))

    def _survival_and_failure(self, t: Floats) -> Complements:
        return _logistic_survival_and_failure((t - self.mean) / self.sd)

    def _quantiles(self, alpha: Floats) -> Interval:
        reach = self.sd * _logistic_reach(alpha)
        return self.mean - reach, self.mean + reach


@dataclass(frozen=True, repr=False)
class UncertainLognormal(UncertainLifetime):
    """A lifetime whose logarithm is uncertain normal. Its MTTF is infinite from `sigma = pi/sqrt(3)` on.

    Args:
        mu: The expected value of the natural logarithm of the lifetime. The median lifetime is `exp(mu)`.
        sigma: The standard deviation of that logarithm.

    Raises:
        ModelError: If a parameter is not a finite number, or `sigma` is not positive.

    >>> rbd.UncertainLognormal(mu=0, sigma=1).survival(1)
    0.5
    """

    mu: LogTime
    sigma: Positive

    def mttf(self) -> float:
        angle = math.sqrt(3) * self.sigma
        if angle >= math.pi or self.mu >= 709:  # the tail is too heavy, or the mean overflows
            return math.inf
        return math.exp(self.mu) * angle / math.sin(angle)

    def _survival_and_failure(self, t: Floats) -> Complements:
        return _logistic_survival_and_failure((np.log(np.maximum(t, 0)) - self.mu) / self.sigma)

    def _quantiles(self, alpha: Floats) -> Interval:
        reach = self.sigma * _logistic_reach(alpha)
        return np.exp(self.mu - reach), np.exp(self.mu + reach)


@dataclass(frozen=True, repr=False)
class UncertainPoints(UncertainLifetime):
    """An expert's answers: pairs of a time and the belief that the block has failed by then, from 0 to 1.

    Args:
        points: Two or more pairs, in increasing order of time. The belief is linear between them, and a repeated time
            is a jump.

    Raises:
        ModelError: If the points are not such pairs, or the belief does not start at 0 and end at 1, or decreases.

    >>> rbd.UncertainPoints(points=[(10, 0), (20, 0.25), (40, 1)]).survival(30)
    0.375
    """

    _stacks: ClassVar[bool] = False

    points: Points

    def _check(self) -> None:
        object.__setattr__(self, "points", read_points(self.points))
        first, last = self.points[0][1], self.points[-1][1]
        if (first, last) != (0, 1):
            raise ModelError(f"the beliefs must run from 0 to 1, not from {first:g} to {last:g}. Add the end points")
        for (_, belief), (x, following) in pairwise(self.points):
            if following < belief:
                raise ModelError(f"the belief in failure must not decrease, but it does at {x:.15g}. Raise it there")

    @cached_property
    def _outline(self) -> tuple[Floats, Floats]:
        xs, ys = np.array(self.points).T
        return xs, ys

    def _survival_and_failure(self, t: Floats) -> Complements:
        xs, ys = self._outline
        return evaluate_polyline(t, xs, 1 - ys), evaluate_polyline(t, xs, ys)

    def _quantiles(self, alpha: Floats) -> Interval:
        xs, ys = self._outline
        return invert_polyline(alpha / 2, xs, ys), invert_polyline(alpha / 2, xs[::-1], 1 - ys[::-1])

    def _rescaled(self, factor: float) -> "UncertainPoints":
        return UncertainPoints(tuple((x * factor, y) for x, y in self.points))


def _logistic_survival_and_failure(score: Floats) -> Complements:
    return 1 / (1 + np.exp(score / _LOGISTIC)), 1 / (1 + np.exp(-score / _LOGISTIC))


def _logistic_reach(alpha: Floats) -> Floats:
    """The standard uncertain normal's quantile at `1 - alpha / 2`."""
    return np.asarray(_LOGISTIC * (np.log(2 - alpha) - np.log(alpha)))
