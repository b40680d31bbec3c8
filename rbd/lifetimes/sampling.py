"""Random draws of lifetimes. Weight below time 0 is drawn as a life of 0."""

from functools import lru_cache, singledispatch

import numpy as np

from rbd.arrays import Floats, Generator
from rbd.lifetimes.base import Lifetime, find_quantiles
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.random import Exponential, Gamma, Lognormal, Normal, Weibull

_TRIAL_LIVES = 200


@singledispatch
def draw_lives(lifetime: Lifetime, random: Generator, count: int) -> Floats:
    """Independent lives, by inversion. A model that has a quicker way registers it."""
    return find_lives_at(lifetime, random.random(count))


def find_lives_at(lifetime: Lifetime, levels: Floats) -> Floats:
    """The quantiles: the times at which the self-dual failure curve reaches each level."""
    return np.maximum(find_quantiles(lifetime, 1 - levels, levels), 0)


@lru_cache(maxsize=1 << 16)
def estimate_characteristic_life(lifetime: Lifetime) -> float:
    """Roughly the time by which 63% have failed. It sizes the work of a simulation, and enters no figure.

    Unlike the mean, it is not led astray by a long tail, and needs no exact curve.
    """
    with np.errstate(over="ignore"):
        lives = np.sort(draw_lives(lifetime, np.random.default_rng(0), _TRIAL_LIVES))
    return float(lives[round(0.63 * _TRIAL_LIVES)])


@draw_lives.register
def _draw_fixed(lifetime: Fixed, random: Generator, count: int) -> Floats:
    return np.where(random.random(count) < lifetime.failure(0), 0, np.inf)


@draw_lives.register
def _draw_exponential(lifetime: Exponential, random: Generator, count: int) -> Floats:
    return random.exponential(lifetime.mttf(), count)


@draw_lives.register
def _draw_weibull(lifetime: Weibull, random: Generator, count: int) -> Floats:
    ages = random.standard_exponential(count) ** (1 / lifetime.shape)
    return np.asarray(np.maximum(lifetime.location + lifetime.scale * ages, 0))


@draw_lives.register
def _draw_lognormal(lifetime: Lognormal, random: Generator, count: int) -> Floats:
    return random.lognormal(lifetime.mu, lifetime.sigma, count)


@draw_lives.register
def _draw_normal(lifetime: Normal, random: Generator, count: int) -> Floats:
    return np.maximum(random.normal(lifetime.mean, lifetime.sd, count), 0)


@draw_lives.register
def _draw_gamma(lifetime: Gamma, random: Generator, count: int) -> Floats:
    return random.gamma(lifetime.shape, lifetime.scale, count)
