"""Proportional hazards: the lifetime whose hazard rate is a share of another's, as common causes need."""

from dataclasses import dataclass, replace

import numpy as np

from rbd.arrays import Complements, Floats, Generator
from rbd.lifetimes.base import Lifetime, find_quantiles
from rbd.lifetimes.fixed import Fixed, make_fixed
from rbd.lifetimes.random import DerivedLifetime, Exponential, Weibull, support_of
from rbd.lifetimes.sampling import draw_lives, find_lives_at
from rbd.lifetimes.unknown import Unknown


def share_of(lifetime: Lifetime, share: float) -> Lifetime:
    """The lifetime with `share` of this one's failure rate (hazard rate): `S^share`."""
    if share == 0:
        return Fixed(1.0, "probability")
    if isinstance(lifetime, Unknown):
        return lifetime
    if isinstance(lifetime, Exponential):
        return Exponential(rate=lifetime._rate * share)
    if isinstance(lifetime, Weibull):
        divisor = share ** (1 / lifetime.shape)
        if divisor > 1e-100:
            return replace(lifetime, scale=lifetime.scale / divisor)
    part = _Share(support_of(lifetime), lifetime, share)
    if isinstance(lifetime, Fixed):
        return make_fixed(part.survival(0), part.failure(0))
    return part


@dataclass(frozen=True, repr=False)
class _Share(DerivedLifetime):
    whole: Lifetime
    share: float

    def _survival_and_failure(self, t: Floats) -> Complements:
        exponent = self._log_survival(t)
        return np.exp(exponent), -np.expm1(exponent)

    def _log_survival(self, t: Floats) -> Floats:
        return self.share * self.whole._log_survival(t)

    def _density(self, t: Floats) -> Floats:
        survival = self._survival_and_failure(t)[0]
        return np.where(survival > 0, self.share * self.whole._failure_rate(t) * survival, 0)


@draw_lives.register
def _draw_share(part: _Share, random: Generator, count: int) -> Floats:
    """The whole's quantile at the same cumulative hazard. Where its survival would underflow, bisection takes over."""
    levels = random.random(count)
    hazards = -np.log1p(-levels) / part.share
    survival, failure = np.exp(-hazards), -np.expm1(-hazards)
    lives = np.maximum(find_quantiles(part.whole, survival, failure), 0)
    far = survival < 1e-300
    lives[far] = find_lives_at(part, levels[far])
    return lives
