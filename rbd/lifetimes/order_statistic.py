"""The lifetime of identical, independent units of which some must work: an order statistic of their lifetimes."""

from dataclasses import dataclass

import numpy as np

from rbd.arrays import Complements, Floats
from rbd.lifetimes.base import Interval, Lifetime, find_quantiles
from rbd.lifetimes.fixed import Fixed, make_fixed
from rbd.lifetimes.random import DerivedLifetime, Exponential, support_of
from rbd.numerics.binomial import at_least, log_choose, slope_of_at_least


def k_out_of_n(unit: Lifetime, k: int, n: int) -> Lifetime:
    """The time for which at least `k` of `n` random units work. Its cost does not depend on `n`."""
    if isinstance(unit, Exponential) and k == n:
        return Exponential(rate=n * unit._rate)
    group = _OrderStatistic(support_of(unit), unit, k, n)
    if isinstance(unit, Fixed):
        return make_fixed(group.survival(0), group.failure(0))
    return group


@dataclass(frozen=True, repr=False)
class _OrderStatistic(DerivedLifetime):
    unit: Lifetime
    k: int
    n: int

    def _survival_and_failure(self, t: Floats) -> Complements:
        return at_least(self.k, self.n, *self.unit._survival_and_failure(t))

    def _density(self, t: Floats) -> Floats:
        return slope_of_at_least(self.k, self.n, *self.unit._survival_and_failure(t)) * self.unit._density(t)

    def _log_survival(self, t: Floats) -> Floats:
        """Far out, survival is that of exactly `k` units times a short series for the chance of more."""
        near, log_unit = super()._log_survival(t), self.unit._log_survival(t)
        spares = self.n - self.k
        if not spares:
            return self.n * log_unit
        is_far = near < -600
        if not is_far.any():
            return near
        log_failed = np.log(-np.expm1(log_unit))
        odds = np.exp(log_unit - log_failed)
        term, series = np.ones_like(odds), np.ones_like(odds)
        for more in range(min(spares, 2_000)):
            term = term * odds * (spares - more) / (self.k + more + 1)
            series += term
        far = log_choose(self.n, self.k) + self.k * log_unit + spares * log_failed + np.log(series)
        return np.where(is_far, far, near)

    def _quantiles(self, alpha: Floats) -> Interval:
        """The share of the units' weight that has failed when the group fails has a beta distribution."""
        failures = self.n - self.k + 1
        early_failed, early_left = _invert_beta(failures, self.k, alpha / 2)
        late_left, late_failed = _invert_beta(self.k, failures, alpha / 2)
        return find_quantiles(self.unit, early_left, early_failed), find_quantiles(self.unit, late_left, late_failed)


def _invert_beta(a: int, b: int, weight: Floats) -> Complements:
    """The point below which a beta distribution has some weight, and its distance from 1."""
    if b == 1:
        exponent = np.log(weight) / a
        return np.exp(exponent), -np.expm1(exponent)
    if a == 1:
        exponent = np.log1p(-weight) / b
        return -np.expm1(exponent), np.exp(exponent)
    from scipy.special import betainccinv, betaincinv

    return betaincinv(a, b, weight), betainccinv(b, a, weight)
