"""A random lifetime whose curve is costly to compute, held as a table that is cheap to read."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rbd.arrays import Flags, Floats, Tails
from rbd.lifetimes.chebyshev import Piecewise, Rule
from rbd.lifetimes.random import DerivedLifetime

_RULE = Rule(16)
_TOLERANCE = 1e-9  # in the log odds, and so relative in either tail
_DEEP, _TOO_DEEP = 645.0, 690.0  # log odds: the table may end past the first, and floats fail past the second
_FIRST_EDGES = np.array([-690.0, -64, -16, -4, -1, 1, 4, 16, 64, 690])
_HALVED_AT_ONCE, _MOST_HALVED = 16, 300  # cells; only a noisy curve uses them all


@dataclass(frozen=True, repr=False)
class Tabulated(DerivedLifetime):
    """The log odds `ln(F/S)` against `ln(age/scale)`, where age counts from the start of the `support`.

    One smooth curve thus holds both tails to relative precision. It goes on straight beyond the table, as a power law.
    """

    scale: float
    log_odds: Piecewise
    atom: float
    """The log odds at age 0."""

    def _tails(self, t: Floats) -> Tails:
        age = t - self.support[0]
        inside, beyond, slope = self._place(age)
        log_odds = np.where(age > 0, self.log_odds(inside) + slope * beyond, np.where(age < 0, -np.inf, self.atom))
        odds = np.exp(np.where(t < self.support[1], log_odds, np.inf))
        return 1 / (1 + odds), 1 / (1 + 1 / odds)

    def _density(self, t: Floats) -> Floats:
        age = np.maximum(t - self.support[0], 0)
        inside, beyond, slope = self._place(age)
        survival, failure = self._tails(t)
        slope = np.where(beyond == 0, np.maximum(self.log_odds.derivative(inside), 0), slope)
        return np.where(age > 0, survival * failure * slope / age, 0)

    def _place(self, age: Floats) -> tuple[Floats, Floats, Floats]:
        """The nearest place in the table, the distance from it, and the slope over that distance."""
        place = np.log(age / self.scale)
        inside = np.clip(place, self.log_odds.edges[0], self.log_odds.edges[-1])
        return inside, np.clip(place - inside, -1e4, 1e4), np.where(place < inside, *self._end_slopes)

    @cached_property
    def _end_slopes(self) -> tuple[float, float]:
        ends = self.log_odds.edges[[[0, 1], [-2, -1]]]
        first, last = np.maximum(np.diff(self.log_odds(ends)) / np.diff(ends), 0).ravel()
        return first, last


def tabulate(tails: Callable[[Floats], Floats], support: tuple[float, float], scale: float) -> Tabulated:
    """The lifetime that has these `tails` at each age, where `scale` is a typical age."""

    def log_odds(ages: Floats) -> Floats:
        survival, failure = np.log(tails(ages.ravel()))
        return np.reshape(np.clip(failure - survival, -1e3, 1e3), ages.shape)

    origin, end = support
    span = np.log(np.array([max(1e-14 * origin, 1e-300), min(end - origin, 1e300)]) / scale)
    edges = np.unique(np.clip(_FIRST_EDGES, *span))
    starts, ends = edges[:-1], edges[1:]
    cells, budget = [], _MOST_HALVED
    while len(starts):
        places = _RULE.points(starts, ends)
        ages = scale * np.exp(places)
        samples = log_odds(ages)
        wanted = (samples[:, -1] > -_DEEP) & (samples[:, 0] < _DEEP)
        places, ages, samples = places[wanted], ages[wanted], samples[wanted]
        rough = _roughest(samples, origin + ages, min(_HALVED_AT_ONCE, budget))
        budget -= int(rough.sum())
        cells.append((places[~rough, 0], places[~rough, -1], _RULE.coefficients(samples[~rough])))
        starts, ends = _halves(places[rough], samples[rough])
    survival, failure = np.log(tails(np.zeros(1)))
    return Tabulated(support, scale, Piecewise.of(cells), (failure - survival).item())


def _roughest(samples: Floats, times: Floats, count: int) -> Flags:
    """Marks up to `count` cells that miss the tolerance: those whose errors hold the most probability."""
    depth = np.abs(samples)
    errors = _RULE.curable_roughness(samples, times) / (1 + depth.min(axis=1) / 20)
    errors[(depth.max(axis=1) > _TOO_DEEP) & (times[:, -1] > times[:, 0] * (1 + 1e-14))] = 1
    weights = np.where(errors > _TOLERANCE, errors * np.exp(-np.minimum(depth.min(axis=1), _DEEP)), 0)
    return (weights > 0) & (np.argsort(np.argsort(-weights)) < count)


def _halves(places: Floats, samples: Floats) -> tuple[Floats, Floats]:
    """The halves of each cell, once it is trimmed of what lies too far out in a tail."""
    starts = np.where(samples < -_DEEP, places, places[:, :1]).max(axis=1)
    ends = np.where(samples > _DEEP, places, places[:, -1:]).min(axis=1)
    middles = (starts + ends) / 2
    return np.r_[starts, middles], np.r_[middles, ends]
