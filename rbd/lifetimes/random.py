"""Lifetimes that follow a probability distribution."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from rbd.arrays import Complements, Floats, Numbers, elementwise
from rbd.errors import ModelError
from rbd.lifetimes.base import Interval, Kind, Lifetime
from rbd.quantities import Duration, LogTime, Positive, Rate, Time


def _special() -> Any:
    """`scipy.special`, which takes longer to import than most models take to solve."""
    import scipy.special

    return scipy.special


@dataclass(frozen=True, repr=False)
class RandomLifetime(Lifetime):
    """A lifetime known from failure data."""

    @property
    def kind(self) -> Kind:
        return "random"

    def density(self, time: ArrayLike) -> Numbers:
        """The probability density at `time`.

        Args:
            time: A number or an array of numbers, in the unit of the lifetime's parameters.

        Returns:
            A float for a number, and an array of the same shape for an array.

        Raises:
            ModelError: If a time is not a number.

        >>> rbd.Exponential(rate=0.5).density(0)
        0.5
        """
        return elementwise(self._density, time)


@dataclass(frozen=True, repr=False)
class Exponential(RandomLifetime):
    """A constant failure rate: `S = exp(-rate t)`. Give the `rate`, or its inverse, the `mean`.

    Args:
        rate: The failure rate, also called the hazard rate, in failures per unit of time.
        mean: The mean time to failure.

    Raises:
        ModelError: If both or neither are given, or the one given is not a positive finite number.

    >>> round(rbd.Exponential(mean=1000).survival(100), 6)
    0.904837
    """

    rate: Rate | None = None
    mean: Duration | None = None

    def mttf(self) -> float:
        return self.mean or 1 / self._rate

    @property
    def _rate(self) -> float:
        return 1 / self.mean if self.rate is None else self.rate  # type: ignore[operator]

    def _check(self) -> None:
        if (self.rate is None) == (self.mean is None):
            raise ModelError("an exponential lifetime takes a rate or a mean: give exactly one of them")

    def _survival_and_failure(self, t: Floats) -> Complements:
        exponent = self._log_survival(t)
        return np.exp(exponent), -np.expm1(exponent)

    def _log_survival(self, t: Floats) -> Floats:
        return -self._rate * np.maximum(t, 0)

    def _quantiles(self, alpha: Floats) -> Interval:
        return -np.log1p(-alpha / 2) / self._rate, -np.log(alpha / 2) / self._rate

    def _density(self, t: Floats) -> Floats:
        return np.where(t < 0, 0, self._rate * np.exp(-self._rate * t))


@dataclass(frozen=True, repr=False)
class Weibull(RandomLifetime):
    """Wear-out or early failure: `S = exp(-((t - location)/scale)^shape)`, and 1 up to `location`.

    Args:
        scale: The characteristic life: the time after `location` by which 63.2% have failed.
        shape: The hazard rate falls with age for a shape below 1, is constant at 1, and rises above 1.
        location: The time before which no failure occurs.

    Raises:
        ModelError: If a parameter is not a finite number, or `scale` or `shape` is not positive.

    >>> round(rbd.Weibull(scale=1200, shape=1.8).survival(1200), 6)
    0.367879
    """

    scale: Duration
    shape: Positive
    location: Time = 0.0

    def mttf(self) -> float:
        if self.location < 0 or self.shape < 0.01:  # weight lies below time 0, or the gamma function may overflow
            return super().mttf()
        return self.location + self.scale * math.gamma(1 + 1 / self.shape)

    def _survival_and_failure(self, t: Floats) -> Complements:
        exponent = self._log_survival(t)
        return np.exp(exponent), -np.expm1(exponent)

    def _log_survival(self, t: Floats) -> Floats:
        return -((np.maximum(t - self.location, 0) / self.scale) ** self.shape)

    def _quantiles(self, alpha: Floats) -> Interval:
        early, late = -np.log1p(-alpha / 2), -np.log(alpha / 2)
        power = 1 / self.shape
        return self.location + self.scale * early**power, self.location + self.scale * late**power

    def _density(self, t: Floats) -> Floats:
        age = (t - self.location) / self.scale
        survival = self._survival_and_failure(t)[0]
        return np.where((age < 0) | (survival == 0), 0, self.shape / self.scale * age ** (self.shape - 1) * survival)


@dataclass(frozen=True, repr=False)
class Lognormal(RandomLifetime):
    """A lifetime whose logarithm is normal, with mean `mu` and standard deviation `sigma`.

    Args:
        mu: The mean of the natural logarithm of the lifetime. The median lifetime is `exp(mu)`.
        sigma: The standard deviation of that logarithm.

    Raises:
        ModelError: If a parameter is not a finite number, or `sigma` is not positive.

    >>> rbd.Lognormal(mu=0, sigma=2).survival(1)
    0.5
    """

    mu: LogTime
    sigma: Positive

    def mttf(self) -> float:
        exponent = self.mu + self.sigma * self.sigma / 2
        return math.exp(exponent) if exponent < 709 else math.inf

    def _score(self, t: Floats) -> Floats:
        return (np.log(np.maximum(t, 0)) - self.mu) / self.sigma

    def _survival_and_failure(self, t: Floats) -> Complements:
        return _normal_survival_and_failure(self._score(t))

    def _log_survival(self, t: Floats) -> Floats:
        return np.asarray(_special().log_ndtr(-self._score(t)))

    def _quantiles(self, alpha: Floats) -> Interval:
        reach = self.sigma * _special().ndtri(alpha / 2)
        return np.exp(self.mu + reach), np.exp(self.mu - reach)

    def _density(self, t: Floats) -> Floats:
        return np.where(t > 0, _normal_density(self._score(t)) / self.sigma / t, 0)


@dataclass(frozen=True, repr=False)
class Normal(RandomLifetime):
    """A normal lifetime. It is not truncated: its weight below 0 is failure at time 0.

    Args:
        mean: The mean of the normal distribution. The MTTF is larger where there is weight below 0.
        sd: Its standard deviation.

    Raises:
        ModelError: If a parameter is not a finite number, or `sd` is not positive.

    >>> rbd.Normal(mean=100, sd=10).survival(100)
    0.5
    """

    mean: Time
    sd: Duration

    def mttf(self) -> float:
        score = self.mean / self.sd
        return float(self.mean * _special().ndtr(score) + self.sd * _normal_density(np.array(score)))

    def _survival_and_failure(self, t: Floats) -> Complements:
        return _normal_survival_and_failure((t - self.mean) / self.sd)

    def _log_survival(self, t: Floats) -> Floats:
        return np.asarray(_special().log_ndtr((self.mean - t) / self.sd))

    def _quantiles(self, alpha: Floats) -> Interval:
        reach = self.sd * _special().ndtri(alpha / 2)
        return self.mean + reach, self.mean - reach

    def _density(self, t: Floats) -> Floats:
        return _normal_density((t - self.mean) / self.sd) / self.sd


@dataclass(frozen=True, repr=False)
class Gamma(RandomLifetime):
    """The time until `shape` shocks have come, `scale` apart on average.

    Args:
        shape: The number of shocks, which need not be whole. A whole number gives the Erlang distribution.
        scale: The mean time between shocks.

    Raises:
        ModelError: If a parameter is not a positive finite number.

    >>> rbd.Gamma(shape=3, scale=100).mttf()
    300.0
    """

    shape: Positive
    scale: Duration

    def mttf(self) -> float:
        return self.shape * self.scale

    def _survival_and_failure(self, t: Floats) -> Complements:
        age = np.maximum(t, 0) / self.scale
        return _special().gammaincc(self.shape, age), _special().gammainc(self.shape, age)

    def _log_survival(self, t: Floats) -> Floats:
        near, age = super()._log_survival(t), t / self.scale
        # Far out, the incomplete gamma function's continued fraction settles within a few terms.
        fraction = age
        for n in range(12, 0, -1):
            fraction = age + 2 * n - 1 - self.shape - n * (n - self.shape) / fraction
        far = self.shape * np.log(age) - age - _special().gammaln(self.shape) - np.log(fraction)
        return np.where((near < -600) & np.isfinite(t), far, near)

    def _quantiles(self, alpha: Floats) -> Interval:
        early, late = _special().gammaincinv(self.shape, alpha / 2), _special().gammainccinv(self.shape, alpha / 2)
        return self.scale * early, self.scale * late

    def _density(self, t: Floats) -> Floats:
        age = t / self.scale
        logarithm = _special().xlogy(self.shape - 1, age) - age - _special().gammaln(self.shape)
        return np.where((t < 0) | np.isinf(t), 0, np.exp(logarithm) / self.scale)


@dataclass(frozen=True, repr=False)
class DerivedLifetime(RandomLifetime):
    """A lifetime built from others. Its extreme quantiles are its `support`, and the others are found by bisection."""

    _stacks: ClassVar[bool] = False

    support: tuple[float, float]

    def _quantiles(self, alpha: Floats) -> Interval:
        low, high = np.full((2, len(alpha)), np.array(self.support)[:, None])
        low[alpha > 0], high[alpha > 0] = super()._quantiles(alpha[alpha > 0])
        return low, high


def constant_rate(lifetime: Lifetime) -> float | None:
    """The failure rate (hazard rate) of an exponential lifetime, and None for any other."""
    return lifetime._rate if isinstance(lifetime, Exponential) else None


def support_of(lifetime: Lifetime) -> tuple[float, float]:
    """The earliest and the latest time of failure, where weight below 0 is failure at 0."""
    with np.errstate(all="ignore"):
        (low,), (high,) = lifetime._quantiles(np.zeros(1))
    return max(float(low), 0.0), max(float(high), 0.0)


def complement_smaller(survival: Floats, failure: Floats) -> Complements:
    """Replace the larger of the two by one minus the smaller, so that rounding carries neither past 1."""
    early = failure < survival
    return np.where(early, 1 - failure, survival), np.where(early, failure, 1 - survival)


def _normal_survival_and_failure(score: Floats) -> Complements:
    return _special().ndtr(-score), _special().ndtr(score)


def _normal_density(score: Floats) -> Floats:
    return np.exp(-score * score / 2) / math.sqrt(2 * math.pi)
