"""Fuzzy reliability: a probability weighed by how well it fits a grade, such as "very reliable"."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from rbd.analyses.failure_rate import failure_rate
from rbd.analyses.life import ROUNDING, find_lives, mttf
from rbd.analyses.system import System
from rbd.arrays import Floats
from rbd.diagram.settings import read_grade
from rbd.errors import ModelError, join_words
from rbd.formatting import format_number
from rbd.lifetimes.fuzzy import FuzzyLifetime, membership_slope
from rbd.numerics.integration import integrate
from rbd.quantities import DURATION, NUMBER, SHARE


class GradedSystem:
    """A system under probability, with a `grade`: a fuzzy set `mu` on reliabilities."""

    def __init__(self, system: System, grade: FuzzyLifetime) -> None:
        self._system = system
        self.grade = grade

    def membership(self, times: Floats) -> Floats:
        return np.asarray(self.grade.membership(self._crisp(times)))

    def reliability(self, times: Floats) -> Floats:
        return self.weigh(self._crisp(times))

    def failure_rate(self, times: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return failure_rate(self._system, times) * _rate_factor(self.grade, self._crisp(times))

    def weigh(self, reliability: Floats) -> Floats:
        """The fuzzy reliability `mu(R) R` of a crisp one."""
        return np.asarray(self.grade.membership(reliability) * reliability)

    @cached_property
    def mttf(self) -> float | None:
        if not self._system.depends_on_time:
            return None
        # A narrow grade could fall between the integrator's samples, so it is told when the curve passes through it.
        levels = np.ravel(self.grade.alpha_cut([1e-12, 1]))
        landmarks = list(find_lives(self._system, levels[(levels > 0) & (levels < 1)]))
        changes = self._system.blocks.curves.landmarks
        changes = changes[np.isfinite(changes) & (changes > 0)]
        if len(changes):
            landmarks += [changes.min(), changes.max()]
        return integrate(self._without_rounding, landmarks, self.weigh)

    def mean_membership(self) -> float | None:
        fuzzy, crisp = self.mttf, mttf(self._system)
        if fuzzy is None or crisp is None:
            return None
        return fuzzy / crisp if crisp else math.nan

    def _crisp(self, times: Floats) -> Floats:
        return self._system.self_dual_values(times)[0]

    def _without_rounding(self, times: Floats) -> Floats:
        """The reliability. A limit that rounding alone lifts into the grade would make its integral infinite."""
        works, lowest = self._crisp(times), self.grade.alpha_cut(0)[0]
        return np.where(np.isclose(works, lowest, rtol=ROUNDING, atol=0), lowest, works)


def crisp_reliability(grade: Any, fuzzy_reliability: float) -> float:
    """The reliability R of a block whose fuzzy reliability `mu(R) R` is known.

    Args:
        grade: A fuzzy shape on reliabilities: `mu`.
        fuzzy_reliability: The value of `mu(R) R`.

    Raises:
        ModelError: No reliability has that value, or more than one has.

    >>> rbd.crisp_reliability(rbd.FuzzyRamp(zero=0.5, one=1), 0.375)
    0.75
    """
    shape, target = read_grade(grade), SHARE.read("fuzzy_reliability", fuzzy_reliability)
    found = _solve(lambda r: shape.membership(r) * r, target, shape)
    return _take_only(found, "reliability", f"fuzzy reliability {target:g}")


def crisp_rate(
    grade: Any, time: float, *, fuzzy_reliability: float | None = None, fuzzy_rate: float | None = None
) -> float:
    """The rate of an exponential unit or switch, from its fuzzy reliability or its fuzzy failure rate.

    Args:
        grade: A fuzzy shape on reliabilities.
        time: The time at which the fuzzy value is known.
        fuzzy_reliability: The fuzzy reliability at that time. Give this or `fuzzy_rate`.
        fuzzy_rate: The fuzzy failure rate at that time.

    Raises:
        ModelError: Both values or neither are given, or no rate has the value, or more than one has.

    >>> round(rbd.crisp_rate(rbd.FuzzyRamp(zero=0, one=1), time=100, fuzzy_rate=0.004), 12)
    0.002
    """
    shape, time = read_grade(grade), DURATION.read("time", time)
    if fuzzy_reliability is not None and fuzzy_rate is None:
        reliability = crisp_reliability(shape, fuzzy_reliability)
        return abs(math.log(reliability)) / time if reliability else math.inf
    if fuzzy_rate is None or fuzzy_reliability is not None:
        raise ModelError("give exactly one of fuzzy_reliability and fuzzy_rate")
    target = NUMBER.read("fuzzy_rate", fuzzy_rate)
    found = _solve(lambda r: -np.log(r) / time * _rate_factor(shape, r), target, shape)
    return _take_only([abs(math.log(r)) / time for r in found], "rate", f"fuzzy rate {target:g}")


def _rate_factor(grade: FuzzyLifetime, reliability: Floats) -> Floats:
    """`d ln(mu(R) R)/d ln R`: the factor from a failure rate to the fuzzy one."""
    membership = grade.membership(reliability)
    factor = 1 + reliability * membership_slope(grade, reliability) / membership
    return np.where(membership * reliability > 0, factor, np.nan)


def _solve(function: Callable[[Floats], Floats], target: float, grade: FuzzyLifetime) -> list[float]:
    """The reliabilities at which a function, smooth between the grade's corners, takes a value.

    A fine grid that holds those corners brackets each change of sign, and bisection then finds it.
    """
    fine = np.geomspace(1e-300, 1e-3, 600)
    cuts = np.ravel(grade.alpha_cut(np.r_[np.linspace(0, 1, 2001), fine[-40:]]))
    grid = np.unique(np.r_[np.linspace(0, 1, 2001), fine, cuts.clip(0, 1)])
    with np.errstate(all="ignore"):
        signs = np.sign(function(grid) - target)
        crossing = np.flatnonzero(signs[:-1] * signs[1:] < 0)
        low, high = grid[crossing], grid[crossing + 1]
        for _ in range(64):
            middle = (low + high) / 2
            same = np.sign(function(middle) - target) == signs[crossing]
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        touching = grid[np.isclose(function(grid), target, rtol=1e-15, atol=0)]
        # A change of sign across a jump is no solution.
        found = np.sort(np.r_[touching, high[np.isclose(function(high), function(low), rtol=1e-6, atol=1e-14)]])
    return found[np.diff(found, prepend=-1) > 1e-9 * found].tolist()  # type: ignore[no-any-return]


def _take_only(solutions: list[float], unknown: str, given: str) -> float:
    if not solutions:
        raise ModelError(f"no {unknown} has the {given} under this grade. Check the value, or choose another grade")
    if len(solutions) == 1:
        return solutions[0]
    found = join_words(map(format_number, solutions))
    if len(solutions) > 5:
        found = f"{format_number(min(solutions))} to {format_number(max(solutions))}"
    raise ModelError(f"more than one {unknown} has the {given} under this grade: {found}. Enter the one that you mean")
