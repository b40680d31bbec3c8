"""A system's failure rate, also called its hazard rate: `h = -d ln R/dt`.

By the chain rule `-dR/dt` is the sum of the blocks' densities, each times its Birnbaum measure, so one forward and one
backward pass give it exactly. Two cases need more: a term that is 0 times infinity, and a reliability too small for
a float.
"""

import math
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext

import numpy as np

from rbd.analyses.system import System
from rbd.arrays import Floats
from rbd.lifetimes.curves import Curves
from rbd.structure.compiled import Compiled

_LEAST = 1e-280  # of a reliability whose derivatives still have all their digits in floats
_MOST_WIDE_STEPS = 250_000  # nodes of the BDDs times the far times: about two seconds
_WIDE = Context(prec=80, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])


def failure_rate(system: System, times: Floats) -> Floats:
    """The rate just after each time. It is nan where the system has surely failed."""

    def rates(times: Floats, up: Floats, down: Floats) -> list[Floats]:
        return [_find_rates(system.compiled, system.blocks.curves, times, up, down)]

    return system.over_time(times, rates, count=1).ravel()


def _find_rates(system: Compiled, blocks: Curves, times: Floats, up: Floats, down: Floats) -> Floats:
    (works, _), birnbaum = system.birnbaum(up, down)
    terms = birnbaum * blocks.densities(times)

    # A term that is 0 times infinity is replaced by its limit.
    columns = np.flatnonzero(np.isnan(terms).any(axis=0))
    if len(columns):
        unsettled = terms[:, columns]
        terms[:, columns] = np.where(np.isnan(unsettled), _find_limits(system, blocks, times[columns]), unsettled)
    rates = np.where(works >= np.finfo(float).tiny, terms.sum(axis=0) / works, np.nan)

    # A reliability close to underflow is differentiated in decimals, if that is affordable.
    columns = np.flatnonzero(works < _LEAST)
    if 0 < len(columns) * (system.size + len(up)) <= _MOST_WIDE_STEPS:
        wide = _find_far_rates(system, blocks, times[columns])
        rates[columns] = np.where(np.isnan(wide), rates[columns], wide)
    return rates


def _find_limits(system: Compiled, blocks: Curves, times: Floats) -> Floats:
    """The terms' limits from the right, for a block whose density starts infinite while it is not yet critical.

    Such a term is a power of the time that has passed, and two samples of it give the sign of the exponent.
    """
    close, closer = np.maximum(times * 2.0**-30, 1e-100), np.maximum(times * 2.0**-50, 1e-200)
    first, second = (
        system.birnbaum(*blocks.survival_and_failure(later))[1] * blocks.densities(later)
        for later in (times + close, times + closer)
    )
    exponent = np.log(first / second) / np.log(close / closer)
    return np.where(np.abs(exponent) < 1e-3, second, np.where(exponent < 0, np.inf, 0))


def _find_far_rates(system: Compiled, blocks: Curves, times: Floats) -> list[float]:
    """The rates where the reliability is too small for a float, from its polynomial in decimals of wide range."""
    ended = times >= blocks.quantiles(np.zeros(1))[1]
    ignored = ended | ~np.isin(np.arange(len(ended)), list(system.relevant))[:, None]
    logarithms = np.where(ignored, -np.inf, blocks.log_survivals(times))
    own_rates = np.where(ignored, 0, blocks.failure_rates(times))
    with localcontext(_WIDE):
        return [
            _differentiate(system, *column) for column in zip(logarithms.T.tolist(), own_rates.T.tolist(), strict=True)
        ]


def _differentiate(system: Compiled, logarithms: list[float], rates: list[float]) -> float:
    """With 80 digits, a difference over a step of 30 digits is the derivative to all that a float holds."""
    total = sum(rates)
    if not math.isfinite(total):
        return math.nan
    step = Decimal("1e-30") / Decimal(total or 1)
    now = [_Chance.of_logarithm(logarithm) for logarithm in logarithms]
    lost = [step * Decimal(rate) for rate in rates]
    later = [chance * _Chance(1 - share, share) for chance, share in zip(now, lost, strict=True)]
    before, after = system.polynomial(now).value, system.polynomial(later).value
    if not before:
        return math.nan
    return max(0.0, float((1 - after / before) / step))


@dataclass(slots=True)
class _Chance:
    """A probability with its complement, so that `1 - (1 - a)(1 - b)` keeps its digits however small it is."""

    value: Decimal
    complement: Decimal

    @staticmethod
    def of(value: "_Chance | Decimal | int") -> "_Chance":
        return value if isinstance(value, _Chance) else _Chance(Decimal(value), Decimal(1 - value))

    @staticmethod
    def of_logarithm(logarithm: float) -> "_Chance":
        if logarithm > -1:
            return 1 - _Chance.of(Decimal(-math.expm1(logarithm)))
        if logarithm < MIN_EMIN:
            return _Chance.of(0)
        decades, fraction = divmod(logarithm / math.log(10), 1)
        return _Chance.of(Decimal(10**fraction).scaleb(int(decades)))

    def __add__(self, other: "_Chance | int") -> "_Chance":
        return _Chance.of(self.value + _Chance.of(other).value)

    def __sub__(self, other: "_Chance | int") -> "_Chance":
        return _Chance.of(self.value - _Chance.of(other).value)

    def __rsub__(self, other: int) -> "_Chance":
        return _Chance(other - 1 + self.complement, 1 - other + self.value)

    def __mul__(self, other: "_Chance | int") -> "_Chance":
        other = _Chance.of(other)
        return _Chance(self.value * other.value, self.complement + self.value * other.complement)

    __radd__, __rmul__ = __add__, __mul__
