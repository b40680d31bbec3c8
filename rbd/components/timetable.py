"""When the proof tests and overhauls of some components take place."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from rbd.arrays import Floats
from rbd.components.base import Component

_FIRST_REPAIRS, _LAST_REPAIRS = 7, 24  # mean repair times after a test, between which its repairs die away
_RATIO = 3.5  # of one landmark's delay after a test to the last one's
_SAME_INSTANT = 1e-12  # relative


@dataclass(frozen=True)
class Timetable:
    """The distinct `schedules`, each a first time and an interval, and the `repair_times` that follow tests."""

    schedules: tuple[tuple[float, float], ...]
    repair_times: tuple[float, ...]

    @classmethod
    def of(cls, components: Iterable[Component]) -> "Timetable":
        tested = [component for component in components if component.test_schedules]
        schedules = {schedule for component in tested for schedule in component.test_schedules}
        repair_times = {time for component in tested for time in component.repair_times}
        return cls(tuple(sorted(schedules)), tuple(sorted(repair_times)))

    def __bool__(self) -> bool:
        return bool(self.schedules)

    @property
    def intervals(self) -> list[float]:
        return sorted({interval for _, interval in self.schedules})

    @cached_property
    def common_period(self) -> float:
        """The least common multiple of the intervals, or infinity where that is too large to use.

        The ratio of two intervals is read as the simplest fraction that differs from it by rounding alone.
        """
        shortest, *others = self.intervals
        multiple = 1
        for interval in others:
            ratio = Fraction(interval / shortest).limit_denominator(10**6)
            multiple = math.lcm(multiple, ratio.numerator)
            if multiple > 10**12 or not math.isclose(ratio, interval / shortest, rel_tol=1e-14):
                return math.inf
        return multiple * shortest

    def count_tests(self, horizon: float) -> float:
        """At least this many tests come before `horizon`. It lists none."""
        return max((max(horizon - first, 0) / interval for first, interval in self.schedules), default=0)

    def list_tests(self, horizon: float) -> Floats:
        """The instants of the tests up to `horizon`, in order. Those that differ by rounding alone are one."""
        series = [first + interval * np.arange((horizon - first) // interval + 1) for first, interval in self.schedules]
        instants = np.unique(np.concatenate([np.empty(0), *series]))
        return instants[np.diff(instants, prepend=-np.inf) > _SAME_INSTANT * instants]

    def list_landmarks(self, horizon: float) -> Floats:
        """The tests, and some times after each, between which the curves of the repairs that it starts are smooth."""
        instants = self.list_tests(horizon)
        if not self.repair_times:
            return instants
        first, last = _FIRST_REPAIRS * self.repair_times[0], _LAST_REPAIRS * self.repair_times[-1]
        delays = np.geomspace(first, last, math.ceil(math.log(last / first, _RATIO)) + 1)
        gaps = np.diff(instants, append=horizon)
        return np.append(instants, (instants[:, None] + delays)[delays < 0.7 * gaps[:, None]])
