"""Vesely's estimate of the reliability with repair, for stages whose Markov chain is too large, or that have none.

The rate of first failures is taken to be that of all failures while the system is up (Vesely, 1970):

    R(t) = A(0) exp(-H(t)), where H is the integral from 0 to t of w/A.

That is close where repair is quick, since a system that has been repaired is then soon like one that never failed.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from rbd.analyses.cases import Cases, Columns
from rbd.analyses.long_run import find_long_run_of, spread_evenly
from rbd.analyses.system import System
from rbd.analyses.time_integrals import integrate_from_start
from rbd.arrays import Complements, Floats
from rbd.numerics.antiderivative import Antiderivative

_SURELY_FAILED = 40.0  # a cumulative hazard past which the reliability adds nothing to the mean
_GROWTH = 16  # of the horizon, from one try to the next
_MOST_FOLLOWED = 500  # tests, or edges of waves
_SAMPLED_GROWTH, _SAMPLES = 1.03, 377  # the end of a sampled span over its start, and the samples in it


class VeselyEstimate:
    """The estimate for all stages with these `members`. In a series, estimates multiply as reliabilities do."""

    def __init__(self, system: System, members: Sequence[int]) -> None:
        self._system = system
        self._curves = system.blocks.availability_curves.with_only(members)

    def __call__(self, times: Floats) -> Complements:
        """The probabilities that none of the stages has been down yet, and that one has."""
        if np.isinf(times).any():
            return self.over_all_time(times)
        hazards = np.zeros_like(times)
        if times.any():
            hazards = self._follow(times[times > 0])(times)[0]
        return self._from_hazards(hazards)

    def over_all_time(self, times: Floats) -> Complements:
        """The same from one curve, which is found once. Past its horizon the rate is that of the long run."""
        curve, ends, hazards, last_rate = self._whole_curve
        followed = curve(np.minimum(times, ends[0]))[0]
        beyond = np.where((times > ends[-1]) & (last_rate > 0), last_rate * (times - ends[-1]), 0)
        return self._from_hazards(followed + np.interp(times, ends, hazards) + beyond)

    @cached_property
    def _whole_curve(self) -> tuple[Antiderivative, Floats, Floats, float]:
        """`H` as far as it is followed; later times, with what it gains until each; and the rate from then on.

        It is needed until the blocks have settled or the system has surely failed. Where that takes too many tests or
        waves of failures to follow, the rest is sampled.
        """
        long_run = find_long_run_of(self._system, self._curves)
        steady_rate, availability = long_run.mean(lambda each: np.array([*_find_rate(each), each.works])).tolist()
        settled = self._curves.settling_time

        # Guess when the system will surely have failed.
        horizon = settled
        if availability == 0:
            horizon, steady_rate = min(settled, _GROWTH * self._curves.shortest_life), math.inf
        elif steady_rate != 0:
            horizon = min(settled, 2 * _SURELY_FAILED / steady_rate)

        # Integrate up to then, and further if the guess was too early, as far as that is affordable.
        while self._is_too_far(horizon):
            horizon /= 2
        curve = self._follow(np.array([horizon]))
        while horizon < settled and curve.totals[0] < _SURELY_FAILED and not self._is_too_far(_GROWTH * horizon):
            horizon = min(settled, _GROWTH * horizon)
            curve = self._follow(np.array([horizon]))

        # Sample the rest in spans that grow with time.
        ends, hazards = [horizon], [0.0]
        while ends[-1] < settled and curve.totals[0] + hazards[-1] < _SURELY_FAILED:
            hazards.append(hazards[-1] + self._sample_hazard(ends[-1], _SAMPLED_GROWTH * ends[-1]))
            ends.append(_SAMPLED_GROWTH * ends[-1])
        if ends[-1] < settled:
            steady_rate = max(steady_rate, _SURELY_FAILED / ends[-1])
        return curve, np.array(ends), np.array(hazards), steady_rate

    def _is_too_far(self, horizon: float) -> bool:
        if self._curves.timetable:
            return self._curves.timetable.count_tests(horizon) > _MOST_FOLLOWED
        own_corners = len(self._curves.landmarks(0))
        return len(self._curves.landmarks(horizon)) - own_corners > _MOST_FOLLOWED

    def _sample_hazard(self, start: float, end: float) -> float:
        times = start + (end - start) * spread_evenly(_SAMPLES)
        cases = Cases(self._system, self._curves, times, np.full(_SAMPLES, 1 / _SAMPLES))
        return float((end - start) * cases.mean(lambda columns: _find_rate(columns)[0]))

    def _follow(self, wanted: Floats) -> Antiderivative:
        return integrate_from_start(self._system, self._curves, wanted, _find_rate)

    @cached_property
    def _at_first(self) -> Columns:
        return Columns(self._system, self._curves, np.zeros(1))

    def _from_hazards(self, hazards: Floats) -> Complements:
        first = self._at_first
        return first.works * np.exp(-hazards), first.fails - first.works * np.expm1(-hazards)


def _find_rate(columns: Columns) -> list[Floats]:
    """The rate `w/A`. Where the system is surely down it is taken as 0, since `H` is already too large to matter."""
    frequency = columns.failure_frequency
    return [np.where(columns.works > 1e-200, frequency / columns.works, 0)]
