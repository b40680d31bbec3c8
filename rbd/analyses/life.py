"""How long a system lasts without repair: its mean time to failure (MTTF), and its life to a reliability (B10)."""

import re
from collections.abc import Callable
from decimal import Decimal

import numpy as np

from rbd.analyses.system import System
from rbd.arrays import Complements, Flags, Floats, first_where
from rbd.errors import ModelError, quote
from rbd.numerics.integration import integrate
from rbd.numerics.smooth_integration import integrate_smooth
from rbd.quantities import SHARE

ROUNDING = 1e-15  # of a level: in floats, a failure probability of 0.3 leaves more than 0.7
_COSTLY_NODES = 1_000_000  # of the decision diagrams, from which on the samples of a curve are worth saving


def mttf(system: System) -> float | None:
    """The integral of the self-dual survival curve, or None if no block depends on time."""
    if not system.depends_on_time:
        return None

    def survival(times: Floats) -> Floats:
        return system.self_dual_values(times)[0]

    curves = system.blocks.curves
    if system.semantics.multiplies and system.compiled.size >= _COSTLY_NODES:
        with np.errstate(all="ignore"):
            medians, _ = curves.quantiles(np.ones(1))
            typical_life = float(system.structure.maxmin(medians)[0])
            area = integrate_smooth(survival, lambda times: curves.survival_and_failure(times)[0], typical_life)
        if area is not None:
            return area
    return integrate(survival, curves.landmarks)


def maxmin_of_means(system: System) -> float | None:
    """The structure applied to the blocks' MTTFs, or None if no block depends on time."""
    if not system.depends_on_time:
        return None
    lifetimes = system.blocks.lifetimes
    means = {lifetime: lifetime.mttf() for lifetime in set(lifetimes)}
    return float(system.structure.maxmin(np.array([[means[lifetime]] for lifetime in lifetimes]))[0])


def read_level(given: object) -> float:
    """A reliability, as a number or as the name of a life such as B10."""
    if isinstance(given, str) and given.strip()[:1].isalpha():
        per_cent = re.fullmatch(r"[Bb](\d+(?:\.\d+)?)", given.strip())
        if not per_cent or Decimal(per_cent[1]) > 100:
            raise ModelError(f"a life takes a reliability such as 0.9, or a B life such as B10, not {quote(given)}")
        given = 1 - Decimal(per_cent[1]) / 100
    elif re.fullmatch(r"\d{1,3}(\.\d+)?", str(given).strip()) and 1 < float(str(given)) <= 100:
        number = str(given).strip()
        raise ModelError(
            f"a life takes a reliability between 0 and 1, not {number}. For the time by which {number}% have failed, "
            f"write B{number}"
        )
    return SHARE.read("the reliability of a life", given)


def find_lives(system: System, levels: Floats) -> Floats:
    """The first time at which the reliability has fallen to each level."""
    if ((levels < 0) | (levels > 1)).any():
        raise ModelError("a life is asked for at a reliability between 0 and 1, such as 0.9 for B10")

    def reliability(times: Floats) -> Complements:
        return system.semantics.to_reliability_and_complement(system.self_dual_values(times))

    _, longest_lives = system.blocks.curves.quantiles(np.zeros(1))
    last_corner = longest_lives[np.isfinite(longest_lives)].max(initial=0)
    with np.errstate(all="ignore"):
        lives = _find_crossings(reliability, levels, last_corner)
    return np.where(levels == 0, max(system.structure.maxmin(longest_lives)[0], 0), lives)


def _find_crossings(curve: Callable[[Floats], Complements], levels: Floats, last_corner: float) -> Floats:
    """When a falling curve first reaches each level. No block's life ends at a finite time after `last_corner`.

    Rounding misleads a plain bisection in two ways: a plateau at the level may seem to lie just above it, and a curve
    that only tends to the level seems to reach it. Searches for two slightly higher levels tell these apart.
    """
    rounding = np.minimum(ROUNDING * levels, 1e-9 * (1 - levels))
    margins = np.r_[0 * levels, rounding, 1e-8 * np.minimum(levels, 1 - levels)]
    targets = np.tile(levels, 3)

    def has_reached(times: Floats) -> Flags:
        works, fails = curve(times)
        return np.asarray(np.where(targets > 0.5, 1 - targets - fails, works - targets) <= margins)

    at, nearly_at, near = first_where(has_reached, len(targets), np.inf).reshape(3, -1)
    # On a plateau, a level that is higher only by rounding is reached much earlier.
    is_plateau = nearly_at < at * (1 - 1e-7)
    times = np.where(is_plateau, nearly_at, at)
    # A curve that only tends to the level passes a slightly higher one much earlier, and never reaches it.
    is_limit = np.isclose(levels, curve(np.array([np.inf]))[0], rtol=ROUNDING, atol=0)
    is_asymptote = near < nearly_at * (1 - 1e-6)
    return np.where(is_limit & is_asymptote & (times > last_corner), np.inf, times)
