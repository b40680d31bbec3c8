"""The availability of a block that is repaired in exponential time, as good as new."""

import math
from functools import lru_cache

import numpy as np

from rbd.arrays import Floats, Tails
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.random import Exponential
from rbd.lifetimes.renewal import Renewal


def steady_availability(lifetime: Lifetime, mttr: float) -> tuple[float, float]:
    """The shares of the long run for which the block is up and down."""
    mean = lifetime.mttf()
    return (1.0, 0.0) if math.isinf(mean) else (mean / (mean + mttr), mttr / (mean + mttr))


def availability(lifetime: Lifetime, mttr: float, t: Floats) -> Tails:
    """The probabilities that a block that was new at time 0 is up and down at `t`."""
    up, down = steady_availability(lifetime, mttr)
    with np.errstate(all="ignore"):
        if isinstance(lifetime, Exponential):
            exponent = -(lifetime._rate + 1 / mttr) * np.maximum(t, 0)
            unavailable = -down * np.expm1(exponent)
            return np.where(unavailable < 0.5, 1 - unavailable, up + down * np.exp(exponent)), unavailable
        unavailable = np.where(t < 0, 0, down)
        passing = (t >= 0) & np.isfinite(t)
        if up and passing.any():
            unavailable[passing] = _renewal(lifetime, mttr).unavailability(t[passing])
    return np.where(np.isposinf(t), up, 1 - unavailable), unavailable


@lru_cache(maxsize=1024)
def _renewal(lifetime: Lifetime, mttr: float) -> Renewal:
    return Renewal(lifetime, mttr, steady_availability(lifetime, mttr)[1])
