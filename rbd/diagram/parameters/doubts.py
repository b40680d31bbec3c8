"""What is known of a parameter: its value, an interval, a fuzzy number or a probability distribution.

A field that is annotated as a time has the parameter's own unit, whether that is a time, a rate or none.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar, Self

import numpy as np

from rbd.arrays import Floats
from rbd.components.catalogue import record_of
from rbd.errors import ModelError, Problem
from rbd.lifetimes.base import quantities, rescale_lifetime
from rbd.lifetimes.fuzzy import FuzzyLifetime
from rbd.quantities import DURATION, TIME, LogTime, Positive

Value = Annotated[float, TIME]
PositiveValue = Annotated[float, DURATION]

LEAST_ALPHA = 0.01
"""A fuzzy Gaussian has no ends, so it is cut at this level in place of 0."""

SCORE_95 = 1.6448536269514722
"""The 95th percentile of the standard normal distribution."""


def _import_special() -> Any:
    import scipy.special

    return scipy.special


@dataclass(frozen=True)
class Doubt(ABC):
    """A parameter's epistemic uncertainty, called doubt because "uncertainty" here names Liu's theory.

    A random one has quantiles. Any other has alpha-cuts.
    """

    model: ClassVar[str]
    is_random: ClassVar[bool] = False
    is_known: ClassVar[bool] = False

    @property
    @abstractmethod
    def nominal(self) -> float:
        """The point value that every analysis but `sensitivity` uses."""

    def cut(self, alpha: float) -> tuple[float, float]:
        """The ends of the values that have a possibility of `alpha` or more."""
        return self.nominal, self.nominal

    def quantiles(self, levels: Floats) -> Floats:
        """The inverse of its distribution function."""
        return np.full_like(levels, self.nominal)

    def find_range(self) -> tuple[float, float]:
        """Its cut at alpha 0, or its 5th and 95th percentiles."""
        if not self.is_random:
            return self.cut(0)
        low, high = self.quantiles(np.array([0.05, 0.95])).tolist()
        return low, high

    @property
    def is_endless(self) -> bool:
        """Whether its support is unbounded, so that it is cut at `LEAST_ALPHA` in place of 0."""
        return False

    def write(self) -> Any:
        """The number or the record that `read_parameter` turns back into it."""
        return {"model": self.model} | self._list_numbers()

    def rescale(self, factor: float) -> Self:
        """What is known of the parameter times `factor`."""
        given = self._list_numbers()
        return replace(self, **{name: quantities(type(self))[name].rescaled(given[name], factor) for name in given})

    def _list_numbers(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in quantities(type(self)) if getattr(self, name) is not None}


def _check_order(low: float, high: float) -> None:
    if low > high:
        raise ModelError([Problem(f"low is {low:.15g}, which is above high, {high:.15g}. Swap them", ("low",))])


@dataclass(frozen=True)
class Known(Doubt):
    """A number."""

    model = "known"
    is_known = True

    value: Value

    @property
    def nominal(self) -> float:
        return self.value

    def write(self) -> float:
        return self.value


@dataclass(frozen=True)
class Interval(Doubt):
    """Any value from low to high. The nominal one is `value`, or else the midpoint."""

    model = "interval"

    low: Value
    high: Value
    value: Value | None = None

    def __post_init__(self) -> None:
        _check_order(self.low, self.high)
        if not self.low <= self.nominal <= self.high:
            message = f"value must lie between low and high, {self.low:.15g} and {self.high:.15g}"
            raise ModelError([Problem(f"{message}, and is {self.nominal:.15g}", ("value",))])

    @property
    def nominal(self) -> float:
        if self.value is None:
            return (self.low + self.high) / 2
        return self.value

    def cut(self, alpha: float) -> tuple[float, float]:
        return self.low, self.high

    def write(self) -> dict[str, float]:
        return self._list_numbers()


@dataclass(frozen=True)
class Fuzzy(Doubt):
    """A fuzzy number, in any shape that has a bounded core."""

    model = "fuzzy"

    shape: FuzzyLifetime

    def __post_init__(self) -> None:
        if math.isinf(self.shape.alpha_cut(1)[1]):
            raise ModelError(
                "this shape rises to 1 and stays there, so it has no nominal value. Use one with two sides, such as "
                "fuzzy-trapezoid"
            )

    @property
    def nominal(self) -> float:
        return float(sum(self.shape.alpha_cut(1)) / 2)

    @property
    def is_endless(self) -> bool:
        return math.isinf(self.shape.alpha_cut(0)[1])

    def cut(self, alpha: float) -> tuple[float, float]:
        if self.is_endless:
            alpha = max(alpha, LEAST_ALPHA)
        return self.shape.alpha_cut(alpha)

    def write(self) -> dict[str, Any]:
        return record_of(self.shape)

    def rescale(self, factor: float) -> Self:
        shape: Any = rescale_lifetime(self.shape, factor)
        return replace(self, shape=shape)


@dataclass(frozen=True)
class Uniform(Doubt):
    """Every value from low to high is as likely as any other."""

    model = "uniform"
    is_random = True

    low: Value
    high: Value

    def __post_init__(self) -> None:
        _check_order(self.low, self.high)

    @property
    def nominal(self) -> float:
        return (self.low + self.high) / 2

    def quantiles(self, levels: Floats) -> Floats:
        return self.low + (self.high - self.low) * levels


@dataclass(frozen=True)
class Normal(Doubt):
    """A normal distribution."""

    model = "normal"
    is_random = True

    mean: Value
    sd: PositiveValue

    @property
    def nominal(self) -> float:
        return self.mean

    def quantiles(self, levels: Floats) -> Floats:
        return np.asarray(self.mean + self.sd * _import_special().ndtri(levels))


@dataclass(frozen=True)
class Gamma(Doubt):
    """A gamma distribution, as Bayes's rule gives for a failure rate."""

    model = "gamma"
    is_random = True

    shape: Positive
    scale: PositiveValue

    @property
    def nominal(self) -> float:
        return self.shape * self.scale

    def quantiles(self, levels: Floats) -> Floats:
        return np.asarray(self.scale * _import_special().gammaincinv(self.shape, levels))


@dataclass(frozen=True)
class Beta(Doubt):
    """A beta distribution on 0 to 1, as Bayes's rule gives for a probability."""

    model = "beta"
    is_random = True

    alpha: Positive
    beta: Positive

    @property
    def nominal(self) -> float:
        return self.alpha / (self.alpha + self.beta)

    def quantiles(self, levels: Floats) -> Floats:
        return np.asarray(_import_special().betaincinv(self.alpha, self.beta, levels))

    def rescale(self, factor: float) -> Self:
        raise ModelError("a beta distribution lies between 0 and 1, and cannot change its unit. Use one time_unit")


@dataclass(frozen=True)
class Lognormal(Doubt):
    """A lognormal distribution. Its error factor is its 95th percentile over its median."""

    model = "lognormal"
    is_random = True

    median: PositiveValue | None = None
    mean: PositiveValue | None = None
    error_factor: Positive | None = None
    mu: LogTime | None = None
    sigma: Positive | None = None

    def __post_init__(self) -> None:
        if list(self._list_numbers()) not in (["median", "error_factor"], ["mean", "error_factor"], ["mu", "sigma"]):
            raise ModelError("a lognormal parameter takes an error_factor with a median or a mean, or mu and sigma")
        if self.error_factor is not None and self.error_factor < 1:
            message = f"error_factor is the 95th percentile over the median, so 1 or more, not {self.error_factor:g}"
            raise ModelError([Problem(message, ("error_factor",))])
        mu, sigma = self._find_mu_and_sigma()
        if mu + sigma * sigma / 2 > 700:
            raise ModelError("its mean is too large for a number. Note that mu and sigma are those of its logarithm")

    @property
    def nominal(self) -> float:
        mu, sigma = self._find_mu_and_sigma()
        return self.mean or math.exp(mu + sigma * sigma / 2)

    def quantiles(self, levels: Floats) -> Floats:
        mu, sigma = self._find_mu_and_sigma()
        return np.asarray(np.exp(mu + sigma * _import_special().ndtri(levels)))

    def _find_mu_and_sigma(self) -> tuple[float, float]:
        sigma = self.sigma or math.log(self.error_factor or 1) / SCORE_95
        if self.median is not None:
            return math.log(self.median), sigma
        if self.mean is not None:
            return math.log(self.mean) - sigma * sigma / 2, sigma
        return self.mu or 0.0, sigma


DISTRIBUTIONS: dict[str, type[Doubt]] = {each.model: each for each in (Uniform, Normal, Lognormal, Gamma, Beta)}
