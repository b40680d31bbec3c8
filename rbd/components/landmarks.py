"""Where a block's curves change too quickly to be found by sampling, and when they stop changing."""

import math
from functools import lru_cache

import numpy as np

from rbd.arrays import Floats
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.random import constant_rate

MOST_LANDMARKS = 200_000
"""A component lists no more than this, which is more than any integration takes."""

_LATEST = 1e290
_TAILS = 2e-6  # the weight that lies outside a lifetime's range


def find_landmarks(lifetime: Lifetime, repair_time: float | None, horizon: float) -> Floats:
    """The corners of the lifetime, and if it is nearly deterministic, the edges of each burst of failures.

    The `k`-th failure comes after about `k` cycles, with a spread that grows as the root of `k`, until bursts merge.
    """
    if isinstance(lifetime, Fixed) or constant_rate(lifetime):
        return np.empty(0)
    corners, low, high = _measure_lifetime(lifetime)
    if high > 3 * low:  # the lifetime is too spread out for failures to come in bursts
        return corners
    if repair_time is None:
        return np.append(corners, [low, high])
    cycle, spread = lifetime.mttf() + repair_time, (high - low) / 2 + 5 * repair_time
    bursts = min(horizon / cycle + 1, (2 * cycle / spread) ** 2, MOST_LANDMARKS)
    counts = np.arange(1, math.floor(bursts) + 1)
    middles, widths = counts * cycle, np.sqrt(counts) * spread
    return np.concatenate([corners, [low, high], middles - widths, middles + widths])


@lru_cache(maxsize=4096)
def _measure_lifetime(lifetime: Lifetime) -> tuple[Floats, float, float]:
    """The corners of its curve, and the ends of its range."""
    lows, highs = lifetime.alpha_cut([0, _TAILS])
    ends = np.array([lows[0], highs[0]])
    return ends[np.isfinite(ends) & (ends > 0)], float(lows[1]), float(highs[1])


def estimate_settling_time(lifetime: Lifetime, repair_time: float | None) -> float:
    """When nearly all first lives have ended, and under repair also the bursts of failures have merged."""
    if isinstance(lifetime, Fixed):
        return 0.0
    _, low, high = _measure_lifetime(lifetime)
    last_life = float(lifetime.alpha_cut(1e-15 if repair_time is None else 1e-9)[1])
    if not math.isfinite(last_life):
        last_life = float(np.nan_to_num(low, posinf=0))
    if repair_time is None or not math.isfinite(high):
        return min(last_life, _LATEST)
    cycle, spread = lifetime.mttf() + repair_time, (high - low) / 2 + 5 * repair_time
    return min(max(last_life, cycle * max(20, (4 * cycle / spread) ** 2)), _LATEST)
