"""Fuzzy numbers: lifetimes known from a few tests or from judgement, and grades of reliability."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from rbd.arrays import Complements, Floats, Numbers, elementwise
from rbd.errors import ModelError
from rbd.lifetimes.base import Interval, Kind, Lifetime
from rbd.lifetimes.points import Points, read_points
from rbd.numerics.polylines import evaluate_polyline, interpolate_between, invert_polyline, ramp_down, ramp_up
from rbd.quantities import Duration, Time


@dataclass(frozen=True, repr=False)
class FuzzyLifetime(Lifetime):
    """A normal and convex fuzzy number, whose survival curve is its credibility."""

    @property
    def kind(self) -> Kind:
        return "fuzzy"

    def membership(self, x: ArrayLike) -> Numbers:
        """How possible the value `x` is.

        Args:
            x: A lifetime or, for a grade, a reliability: a number or an array of numbers.

        Returns:
            The degree of membership, from 0 to 1: a float for a number, and an array of the same shape for an array.

        Raises:
            ModelError: If a value is not a number.

        >>> rbd.FuzzyTriangular(low=50, mode=80, high=140).membership(110)
        0.5
        """
        return elementwise(self._membership, x)

    @abstractmethod
    def _sides(self, t: Floats) -> tuple[Floats, Floats]:
        """The highest membership up to `t`, and the highest above it."""

    @abstractmethod
    def _slope(self, x: Floats) -> Floats:
        """The derivative of membership just below `x`, which is where a falling reliability goes."""

    def _membership(self, x: Floats) -> Floats:
        up_to, above = self._sides(x)
        from_here = self._sides(np.nextafter(x, -np.inf))[1]
        return np.minimum(up_to, at_jumps(from_here, above))

    def _survival_and_failure(self, t: Floats) -> Complements:
        up_to, above = self._sides(t)
        return (above + (1 - up_to)) / 2, (up_to + (1 - above)) / 2


def membership_slope(shape: FuzzyLifetime, x: Floats) -> Floats:
    """The derivative of a shape's membership just below each `x`."""
    return shape._slope(x)


def at_jumps(just_before: Floats, here: Floats) -> Floats:
    """A falling curve's limit from the left: its value one float earlier, but only where that is a real jump."""
    return np.where(just_before - here > 1e-12, just_before, here)


@dataclass(frozen=True, repr=False)
class FuzzyGaussian(FuzzyLifetime):
    """About `mode`: membership `exp(-((x - mode)/spread)^2)`. Give one `spread`, or `left` and `right`.

    Args:
        mode: The most possible value, whose membership is 1.
        spread: The distance from `mode`, on either side, at which membership has fallen to `1/e`. It is not a standard
            deviation: the formula has no factor 2.
        left: The spread below `mode`.
        right: The spread above `mode`.

    Raises:
        ModelError: If a parameter is not a finite number or a spread is not positive, and unless either `spread` alone
            or both `left` and `right` are given.

    >>> round(rbd.FuzzyGaussian(mode=120, spread=40).membership(140), 4)
    0.7788
    """

    mode: Time
    spread: Duration | None = None
    left: Duration | None = None
    right: Duration | None = None

    @property
    def _spreads(self) -> tuple[float, float]:
        if self.spread is not None:
            return self.spread, self.spread
        assert self.left is not None
        assert self.right is not None
        return self.left, self.right

    def _check(self) -> None:
        given = [name for name in ("spread", "left", "right") if getattr(self, name) is not None]
        if given not in (["spread"], ["left", "right"]):
            raise ModelError("a fuzzy-gaussian takes either a spread, or both left and right")

    def _sides(self, t: Floats) -> tuple[Floats, Floats]:
        left, right = self._spreads
        offset = t - self.mode
        return np.exp(-((np.minimum(offset, 0) / left) ** 2)), np.exp(-((np.maximum(offset, 0) / right) ** 2))

    def _quantiles(self, alpha: Floats) -> Interval:
        left, right = self._spreads
        reach = np.sqrt(-np.log(alpha))
        return self.mode - left * reach, self.mode + right * reach

    def _slope(self, x: Floats) -> Floats:
        spread: Floats = np.where(x < self.mode, *self._spreads)
        return -2 * (x - self.mode) / spread**2 * self._membership(x)


@dataclass(frozen=True, repr=False)
class _Flanked(FuzzyLifetime):
    """A fuzzy number that climbs one flank to its core and goes down another. The flanks are straight by default."""

    @abstractmethod
    def _corners(self) -> tuple[float, float, float, float]:
        """Where membership leaves 0, reaches 1, leaves 1 and reaches 0."""

    @staticmethod
    def _flank(u: Floats) -> Floats:
        return u

    @staticmethod
    def _flank_inverse(alpha: Floats) -> Floats:
        return alpha

    @staticmethod
    def _flank_slope(u: Floats) -> Floats:
        return np.ones_like(u)

    def _sides(self, t: Floats) -> tuple[Floats, Floats]:
        low, core_low, core_high, high = self._corners()
        above = np.where(np.isposinf(high), 1.0, ramp_down(t, core_high, high))
        return self._flank(ramp_up(t, low, core_low)), self._flank(above)

    def _quantiles(self, alpha: Floats) -> Interval:
        low, core_low, core_high, high = self._corners()
        u = self._flank_inverse(alpha)
        upper_end = np.where(np.isposinf(high), np.inf, interpolate_between(high, core_high, u))
        return interpolate_between(low, core_low, u), upper_end

    def _slope(self, x: Floats) -> Floats:
        low, core_low, core_high, high = self._corners()
        up = self._flank_slope(ramp_up(x, low, core_low)) / (core_low - low)
        down = -self._flank_slope(ramp_down(x, core_high, high)) / (high - core_high)
        return np.where((low < x) & (x <= core_low), up, np.where((core_high < x) & (x <= high), down, 0.0))


@dataclass(frozen=True, repr=False)
class _SShaped(_Flanked):
    """Flanks made of two parabolas."""

    @staticmethod
    def _flank(u: Floats) -> Floats:
        return np.where(u <= 0.5, 2 * u * u, 1 - 2 * (1 - u) ** 2)

    @staticmethod
    def _flank_inverse(alpha: Floats) -> Floats:
        return np.where(alpha <= 0.5, np.sqrt(alpha / 2), 1 - np.sqrt((1 - alpha) / 2))

    @staticmethod
    def _flank_slope(u: Floats) -> Floats:
        return 4 * np.minimum(u, 1 - u)


@dataclass(frozen=True, repr=False)
class FuzzyTriangular(_Flanked):
    """Most possibly `mode`, and surely between `low` and `high`.

    Args:
        low: The value below which membership is 0.
        mode: The most possible value, whose membership is 1.
        high: The value above which membership is 0.

    Raises:
        ModelError: If a parameter is not a finite number, or the parameters are out of order.

    >>> rbd.FuzzyTriangular(low=50, mode=80, high=140).membership(65)
    0.5
    """

    low: Time
    mode: Time
    high: Time

    def _check(self) -> None:
        self._check_order("low", "mode", "high")

    def _corners(self) -> tuple[float, float, float, float]:
        return self.low, self.mode, self.mode, self.high


@dataclass(frozen=True, repr=False)
class FuzzyTrapezoid(_Flanked):
    """Fully possible from `core_low` to `core_high`, and surely between `low` and `high`.

    Args:
        low: The value below which membership is 0.
        core_low: The lowest value whose membership is 1.
        core_high: The highest value whose membership is 1.
        high: The value above which membership is 0.

    Raises:
        ModelError: If a parameter is not a finite number, or the parameters are out of order.

    >>> rbd.FuzzyTrapezoid(low=1, core_low=2, core_high=4, high=8).alpha_cut(0.5)
    (1.5, 6.0)
    """

    low: Time
    core_low: Time
    core_high: Time
    high: Time

    def _check(self) -> None:
        self._check_order("low", "core_low", "core_high", "high")

    def _corners(self) -> tuple[float, float, float, float]:
        return self.low, self.core_low, self.core_high, self.high


@dataclass(frozen=True, repr=False)
class FuzzyPi(_SShaped):
    """A bell of two S-curves: up from `mode - spread`, and down to `mode + spread`.

    Args:
        mode: The most possible value, whose membership is 1.
        spread: The distance from `mode`, on either side, at which membership reaches 0.

    Raises:
        ModelError: If a parameter is not a finite number, or `spread` is not positive.

    >>> rbd.FuzzyPi(mode=100, spread=40).membership(70)
    0.125
    """

    mode: Time
    spread: Duration

    def _corners(self) -> tuple[float, float, float, float]:
        return self.mode - self.spread, self.mode, self.mode, self.mode + self.spread


@dataclass(frozen=True, repr=False)
class _OneSided(_Flanked):
    """One flank, from `zero` to `one` in either direction. A falling one's core starts at 0."""

    zero: Time
    one: Time

    def _check(self) -> None:
        if self.zero == self.one:
            raise ModelError("zero and one must differ. For a sharp step, use fuzzy-points with a repeated x")

    def _corners(self) -> tuple[float, float, float, float]:
        start, forever = np.minimum(self.one, 0), np.full_like(self.one, np.inf)
        up, down = [self.zero, self.one, forever, forever], [start, start, self.one, self.zero]
        low, core_low, core_high, high = np.where(self.zero < self.one, np.array(up), np.array(down))
        return low, core_low, core_high, high


@dataclass(frozen=True, repr=False)
class FuzzyRamp(_OneSided):
    """Membership runs straight from 0 at `zero` to 1 at `one`, and stays there.

    Args:
        zero: The value at which membership is 0.
        one: The value at which membership is 1. If it is above `zero` the shape rises, and as a lifetime has an
            infinite MTTF. If it is below, the shape falls.

    Raises:
        ModelError: If a parameter is not a finite number, or the two are equal.

    >>> rbd.FuzzyRamp(zero=0.5, one=1).membership(0.75)
    0.5
    """


@dataclass(frozen=True, repr=False)
class FuzzyS(_OneSided, _SShaped):
    """Membership follows an S-curve from 0 at `zero` to 1 at `one`, and stays there.

    Args:
        zero: The value at which membership is 0.
        one: The value at which membership is 1. If it is above `zero` the shape rises, and as a lifetime has an
            infinite MTTF. If it is below, the shape falls.

    Raises:
        ModelError: If a parameter is not a finite number, or the two are equal.

    >>> rbd.FuzzyS(zero=0, one=1).membership(0.25)
    0.125
    """


@dataclass(frozen=True, repr=False)
class FuzzySine(_OneSided):
    """Membership follows half a sine wave from 0 at `zero` to 1 at `one`, and stays there.

    Args:
        zero: The value at which membership is 0.
        one: The value at which membership is 1. If it is above `zero` the shape rises, and as a lifetime has an
            infinite MTTF. If it is below, the shape falls.

    Raises:
        ModelError: If a parameter is not a finite number, or the two are equal.

    >>> round(rbd.FuzzySine(zero=0, one=3).membership(1), 12)
    0.25
    """

    @staticmethod
    def _flank(u: Floats) -> Floats:
        return np.sin(np.pi / 2 * u) ** 2

    @staticmethod
    def _flank_inverse(alpha: Floats) -> Floats:
        return np.arcsin(np.sqrt(alpha)) / (np.pi / 2)

    @staticmethod
    def _flank_slope(u: Floats) -> Floats:
        return np.pi / 2 * np.sin(np.pi * np.minimum(u, 1 - u))


@dataclass(frozen=True, repr=False)
class FuzzyPoints(FuzzyLifetime):
    """Membership runs straight between pairs of x and membership, and is 0 outside. A repeated x is a jump.

    Args:
        points: Two or more pairs of a value and its membership, in increasing order of the value. At a jump the
            membership is the larger of the two.

    Raises:
        ModelError: If the points are not such pairs, or the membership does not reach 1 (it is not normal), or falls
            and rises again (it is not convex).

    >>> rbd.FuzzyPoints(points=[(10, 0), (20, 1), (20, 0.5), (40, 0)]).membership([15, 20, 30]).tolist()
    [0.5, 1.0, 0.25]
    """

    _stacks: ClassVar[bool] = False

    points: Points

    def _check(self) -> None:
        object.__setattr__(self, "points", read_points(self.points))
        xs, ys = self._outline
        if ys.max() < 1:
            raise ModelError(
                f"the membership is not normal: it must reach 1, and its highest is {ys.max():.15g}. "
                "Divide each membership by the highest"
            )
        dips = ys < np.minimum(np.maximum.accumulate(ys), np.maximum.accumulate(ys[::-1])[::-1])
        if dips.any():
            raise ModelError(
                f"the membership is not convex: it dips at {xs[dips][0]:.15g} and rises again. "
                "Raise it there, so that it rises to 1 and then only falls"
            )

    @cached_property
    def _outline(self) -> tuple[Floats, Floats]:
        """The points, with a membership of 0 added at each end."""
        xs, ys = np.array([(self.points[0][0], 0), *self.points, (self.points[-1][0], 0)]).T
        return xs, ys

    def _sides(self, t: Floats) -> tuple[Floats, Floats]:
        xs, ys = self._outline
        peak = ys.argmax()
        return evaluate_polyline(t, xs[: peak + 1], ys[: peak + 1]), evaluate_polyline(t, xs[peak:], ys[peak:])

    def _quantiles(self, alpha: Floats) -> Interval:
        xs, ys = self._outline
        peak = ys.argmax()
        low = invert_polyline(alpha, xs[: peak + 1], ys[: peak + 1])
        high = invert_polyline(alpha, xs[peak:][::-1], ys[peak:][::-1])
        return low, high

    def _slope(self, x: Floats) -> Floats:
        xs, ys = self._outline
        return np.concatenate([[0], np.diff(ys) / np.diff(xs), [0]])[np.searchsorted(xs, x)]

    def _rescaled(self, factor: float) -> "FuzzyPoints":
        return FuzzyPoints(tuple((x * factor, y) for x, y in self.points))
