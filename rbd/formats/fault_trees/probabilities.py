"""A block's lifetime as the standard gives a basic event's probability."""

import math
from typing import NamedTuple

from rbd.errors import ModelError
from rbd.lifetimes.base import Lifetime, rescale_lifetime
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.random import Exponential, Weibull, constant_rate
from rbd.lifetimes.unknown import Unknown
from rbd.quantities import conversion_factor


class Probability(NamedTuple):
    """The `tag` of an expression, or "" for none, and its numbers. A Weibull's are its scale, shape and location."""

    tag: str
    numbers: tuple[float, ...]

    def is_close_to(self, other: "Probability", tolerance: float = 1e-13) -> bool:
        """Whether the two differ only by rounding. The default `tolerance` allows for a change of unit and back."""
        if self.tag != other.tag or len(self.numbers) != len(other.numbers):
            return False
        return all(math.isclose(a, b, rel_tol=tolerance) for a, b in zip(self.numbers, other.numbers, strict=True))


def count_hours(time_unit: str) -> float:
    """The standard counts in hours. A unit that is only a label, such as km, is read as hours."""
    try:
        return float(conversion_factor(time_unit, "h"))
    except ModelError:
        return 1.0


def is_standard(lifetime: Lifetime) -> bool:
    """Whether the standard has an expression for a lifetime."""
    return isinstance(lifetime, Fixed | Exponential | Weibull | Unknown) and lifetime.kind in ("random", None)


def find_probability(lifetime: Lifetime, hours: float = 1.0) -> Probability:
    """The expression of a lifetime that `is_standard`, and whose unit of time is so many hours."""
    if isinstance(lifetime, Unknown):
        return Probability("", ())
    if isinstance(lifetime, Fixed):
        failure = float(lifetime.failure(0))
        if lifetime.measure != "failure_probability":
            failure = float(f"{failure:.15g}")  # 1 - 0.9 is 0.1, and not 0.09999999999999998
        return Probability("float", (failure,))
    lifetime = rescale_lifetime(lifetime, hours)
    rate = constant_rate(lifetime)
    if rate is not None:
        return Probability("exponential", (rate,))
    assert isinstance(lifetime, Weibull)
    return Probability("Weibull", (lifetime.scale, lifetime.shape, lifetime.location))
