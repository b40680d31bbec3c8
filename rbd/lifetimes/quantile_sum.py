"""The sum of independent fuzzy or uncertain lifetimes.

By Zadeh's extension principle, and by Liu's operational law for uncertain variables, the quantiles of such a sum are
the sums of the terms' quantiles: the ends of the alpha-cuts add. The survival curve is their inverse, found by
bisection, so a time costs 63 evaluations of each term's quantiles.
"""

from dataclasses import dataclass
from functools import reduce
from typing import ClassVar

import numpy as np

from rbd.arrays import Complements, Flags, Floats, first_where
from rbd.lifetimes.base import Interval, Kind, Lifetime


@dataclass(frozen=True, repr=False)
class QuantileSum(Lifetime):
    """A sum under possibility and uncertainty. Its terms are not clipped at time 0 before they are added.

    With a `dormancy`, a term has lost that share of the sum before it, and adds what it has left, if anything. The
    result still rises with every term, so its quantiles still follow from theirs.
    """

    _stacks: ClassVar[bool] = False

    terms: tuple[Lifetime, ...]
    dormancy: float = 0.0

    @property
    def kind(self) -> Kind | None:
        return self.terms[0].kind

    def _quantiles(self, alpha: Floats) -> Interval:
        ends = np.array([term._quantiles(alpha) for term in self.terms])
        if self.dormancy == 0:  # cold standby
            low, high = ends.sum(axis=0)
        elif self.dormancy == 1:  # hot standby
            low, high = ends.max(axis=0)
        else:
            low, high = reduce(lambda total, term: np.maximum(total, term + (1 - self.dormancy) * total), ends)
        return low, high

    def _survival_and_failure(self, t: Floats) -> Complements:
        (lowest, core_low), (_, core_high) = self._quantiles(np.array([0.0, 1.0]))
        early = t < core_low

        def excludes(alpha: Floats) -> Flags:
            low, high = self._quantiles(alpha)
            return np.where(early, low > t, (high <= t) & np.isfinite(high))

        # The membership of a time is the lowest level whose cut excludes it, and the nearer tail is half of that.
        tail = first_where(excludes, len(t), 1.0) / 2
        tail[np.isposinf(t) & np.isfinite(core_high) | (tail < 1e-320)] = 0
        # A level too small to move the cut off its lowest end is rounding, not a jump.
        tail[(t == lowest) & (tail < 1e-9)] = 0
        return np.where(early, 1 - tail, tail), np.where(early, tail, 1 - tail)
