"""A frozen SciPy distribution as a lifetime."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from rbd.arrays import Complements, Floats
from rbd.errors import ModelError
from rbd.lifetimes.base import Interval, Lifetime
from rbd.lifetimes.random import RandomLifetime


@dataclass(frozen=True, repr=False, eq=False)
class Distribution(RandomLifetime):
    """A frozen continuous SciPy distribution, serving as a lifetime."""

    _stacks: ClassVar[bool] = False

    frozen: Any

    def __repr__(self) -> str:
        if self._call is None:
            return repr(self.frozen)
        _, arguments = self._call
        return f"{self.frozen.dist.name}({', '.join(f'{name}={value!r}' for name, value in arguments)})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Distribution) and (self._call or self.frozen) == (other._call or other.frozen)

    def __hash__(self) -> int:
        return hash(self._call or id(self.frozen))

    @cached_property
    def _call(self) -> tuple[type, tuple[tuple[str, float], ...]] | None:
        """The family and the parameters, if SciPy lists the family: any other, as a histogram, may hold more state."""
        from scipy import stats

        if not hasattr(self.frozen, "dist"):
            return None
        family = self.frozen.dist
        if type(getattr(stats, family.name, None)) is not type(family):
            return None
        names = [*(self.frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
        given = {"loc": 0, "scale": 1, **dict(zip(names, self.frozen.args, strict=False)), **self.frozen.kwds}
        return type(family), tuple((name, float(given[name])) for name in names)

    def _check(self) -> None:
        if not hasattr(self.frozen, "pdf"):
            raise ModelError("a SciPy distribution must be continuous to serve as a lifetime")
        try:
            median = self.frozen.median()
        except TypeError:
            median = math.nan
        if np.ndim(median) or math.isnan(median) or callable(self.frozen):
            raise ModelError("a SciPy distribution must be frozen with one valid set of parameters, as expon(scale=9)")

    def _survival_and_failure(self, t: Floats) -> Complements:
        survival, failure = self.frozen.sf(t), self.frozen.cdf(t)
        # Some of SciPy's formulas overflow far out in a tail.
        lost = np.isnan(survival + failure)
        if lost.any():
            late = t > self.frozen.median()
            survival, failure = np.where(lost, ~late, survival), np.where(lost, late, failure)
        return np.clip(survival, 0, 1), np.clip(failure, 0, 1)

    def _log_survival(self, t: Floats) -> Floats:
        near = super()._log_survival(t)
        return np.where(near < -600, np.fmax(self.frozen.logsf(t), -np.inf), near)

    def _quantiles(self, alpha: Floats) -> Interval:
        return self.frozen.ppf(alpha / 2), self.frozen.isf(alpha / 2)

    def _density(self, t: Floats) -> Floats:
        return np.asarray(self.frozen.pdf(t))

    def _rescaled(self, factor: float) -> "Distribution":
        raise ModelError("a SciPy distribution cannot change its unit. Give both diagrams one time_unit")


def as_lifetime(value: object) -> Lifetime | None:
    """The value as a lifetime if it is one or is a SciPy distribution, and otherwise None."""
    if isinstance(value, Lifetime):
        return value
    if hasattr(value, "sf") and hasattr(value, "ppf"):
        return Distribution(value)
    return None
