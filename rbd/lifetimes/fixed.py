"""Blocks that are given one value for all time."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from rbd.arrays import Complements, Floats
from rbd.lifetimes.base import Interval, Kind, Lifetime, Semantics
from rbd.quantities import SHARE

KINDS: dict[str, Kind] = {
    "probability": "random",
    "failure_probability": "random",
    "possibility": "fuzzy",
    "necessity": "fuzzy",
    "belief": "uncertain",
}


@dataclass(frozen=True, repr=False)
class Fixed(Lifetime):
    """A block that works for ever or not at all. `measure` is a key of `KINDS`, or None for a bare number."""

    value: Annotated[float, SHARE]
    measure: str | None = None

    def __repr__(self) -> str:
        """As it is typed, since the class is not public."""
        return repr({self.measure: self.value} if self.measure else self.value)

    @property
    def kind(self) -> Kind | None:
        return KINDS[self.measure] if self.measure else None

    def mttf(self) -> float:
        return math.inf if self.survival(0) else 0.0

    def _survival_and_failure(self, t: Floats) -> Complements:
        value = self.value + np.zeros_like(t)
        match self.measure:
            case "failure_probability":
                return 1 - value, value
            case "possibility":
                return value / 2, 1 - value / 2
            case "necessity":
                return (1 + value) / 2, (1 - value) / 2
            case _:
                return value, 1 - value

    def _quantiles(self, alpha: Floats) -> Interval:
        survival, failure = self._survival_and_failure(alpha)
        half = np.maximum(alpha / 2, 5e-324)
        return np.where(failure >= half, 0, np.inf), np.where(survival >= half, np.inf, 0)

    def _density(self, t: Floats) -> Floats:
        # In a stack the value is a column, and the result needs a row for each.
        return 0 * self.value + np.zeros_like(t)

    def _under(self, semantics: Semantics) -> Lifetime:
        if self.measure is None and semantics == "possibility" and self.value < 1:
            return Fixed(self.value, "possibility")
        return self


def make_fixed(survival: float, failure: float) -> Fixed:
    """The random block with these complementary probabilities. It keeps the smaller, which has the digits."""
    if failure < survival:
        return Fixed(failure, "failure_probability")
    return Fixed(survival, "probability")
