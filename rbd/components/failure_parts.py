"""The independent parts of a block's constant failure rate: failures that show at once, and failures that hide.

Idea. A hidden part is up, failed unseen, or in repair. A test sends every unseen failure to repair, so just after a
test the part is up or in repair. From one test to the next that is a Markov chain of two states, whose `k`-th power
has a closed form. So a time costs the same however many tests lie before it.

Invariant. Being up and being down are each a sum of terms that do not cancel, so each keeps its digits when it is
small. At the instant of a test, the value is the one just before it.

Every number of a part may be a column, which stands for many parts. The curves then have a row for each.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rbd.arrays import Complements, Floats

Schedule = tuple[float, float]
"""The time of a first test, and the interval after it."""

NEVER: Schedule = math.inf, 1.0
AT_ONCE = 1e200
"""The rate of a repair that takes no time."""

_SAME_INSTANT = 1e-14  # relative; a time that is this close after a test is the test's own, rounded
_FORGOTTEN = 1e-16  # the share of a value that may still depend on earlier tests
_TIME_CONSTANTS = 40  # after which an exponential has died away
_FADED = 60  # time constants, after which it has died away even beside a far smaller value


@dataclass(frozen=True, slots=True)
class RevealedPart:
    """Failures whose repair starts at once. The part starts in repair with the probability `failed_at_start`."""

    rate: float
    repair_rate: float
    failed_at_start: float = 0.0

    @property
    def settling_time(self) -> float:
        return _TIME_CONSTANTS / (self.rate + self.repair_rate or math.inf)

    def availability(self, times: Floats, *, is_settled: bool) -> Complements:
        total = np.maximum(self.rate + self.repair_rate, 1e-300)
        steady_down = self.rate / total
        steady_up = np.where(self.rate, self.repair_rate / total, 1)
        if is_settled or (np.min(total) * times > _FADED).all():
            return steady_up + np.zeros(len(times)), steady_down + np.zeros(len(times))
        memory, forgotten = np.exp(-total * times), -np.expm1(-total * times)
        up = (1 - self.failed_at_start) * memory + steady_up * forgotten
        return up, self.failed_at_start * memory + steady_down * forgotten


class _Passage(NamedTuple):
    """What becomes of a hidden part over a time without tests, if it starts up and if it starts in repair."""

    stays_up: Floats
    goes_down: Floats
    comes_up: Floats
    is_down_after_repair: Floats

    @property
    def memory(self) -> Floats:
        """How much likelier it is to be up if it started up: the chain's second eigenvalue, from -1 to 1."""
        return np.where(self.goes_down < 0.5, self.is_down_after_repair - self.goes_down, self.stays_up - self.comes_up)

    @property
    def log_memory(self) -> Floats:
        """The logarithm of its absolute value. A memory close to 1 is known more precisely by its distance from 1."""
        forgetting = self.goes_down + self.comes_up
        return np.maximum(np.where(forgetting < 0.5, np.log1p(-forgetting), np.log(np.abs(self.memory))), -1e3)

    def carry(self, up: Floats, in_repair: Floats) -> Complements:
        """The probabilities of ending up and down, from those of starting up and in repair."""
        return (
            up * self.stays_up + in_repair * self.comes_up,
            up * self.goes_down + in_repair * self.is_down_after_repair,
        )


@dataclass(frozen=True, slots=True)
class HiddenPart:
    """Failures that stay hidden until a test of any of the `schedules`, and for ever if there is none."""

    rate: float
    repair_rate: float
    schedules: tuple[Schedule, ...] = ()

    @property
    def settling_time(self) -> float:
        if not self.schedules:
            return _TIME_CONSTANTS / (self.rate or math.inf)
        firsts, intervals = zip(*self.schedules, strict=True)
        with np.errstate(all="ignore"):
            tests = math.ceil(_TIME_CONSTANTS / max(-float(self._find_passage(min(intervals)).log_memory), 1e-250))
        return float(max(firsts) + max(intervals) + tests * min(intervals))

    def availability(self, times: Floats, *, is_settled: bool) -> Complements:
        """With `is_settled` the part has been in service for ever, and its tests reach back before time 0."""
        if len(self.schedules) > 1:
            return self._follow_several_schedules(times, is_settled)
        if not self.schedules:
            return self._find_untested_availability(times, is_settled)
        ((first, interval),) = self.schedules

        # Find the state just after the last test, and carry it over the time since then.
        number = _find_last_test_number(times, first, interval)
        since_test = self._find_passage(np.clip(times - first - number * interval, 0, interval))
        if is_settled or (number * self._find_passage(interval).log_memory < -_FADED).all():
            up, down = since_test.carry(*self._find_steady_state(interval))
        else:
            up, down = since_test.carry(*self._find_state_after(number, first, interval))

        # Before its first test, the part has only aged.
        was_tested = np.isfinite(first) if is_settled else number >= 0
        if was_tested.all():
            return up, down
        untested_up, untested_down = self._find_untested_availability(times, is_settled)
        return np.where(was_tested, up, untested_up), np.where(was_tested, down, untested_down)

    def _find_untested_availability(self, times: Floats, is_settled: bool) -> Complements:
        ages = np.full_like(times, np.inf) if is_settled else times
        exponent = np.where(self.rate, -self.rate * ages, 0)
        return np.exp(exponent), -np.expm1(exponent)

    def _find_passage(self, duration: ArrayLike) -> _Passage:
        """To be up after a repair, the repair must end at some moment, and the new life must outlast the rest."""
        duration = np.asarray(duration)
        stays_up, goes_down = np.exp(-self.rate * duration), -np.expm1(-self.rate * duration)
        in_repair = np.exp(-self.repair_rate * duration)
        difference = np.maximum(np.abs(self.repair_rate - self.rate), 1e-20 * self.repair_rate)
        overlap = np.maximum(stays_up, in_repair) * -np.expm1(-difference * duration) / difference
        return _Passage(stays_up, goes_down, self.repair_rate * overlap, in_repair + goes_down - self.rate * overlap)

    def _find_steady_state(self, interval: float) -> Complements:
        """The probabilities of being up and in repair just after a test, in the long run."""
        passage = self._find_passage(interval)
        total = passage.goes_down + passage.comes_up
        return passage.comes_up / total, passage.goes_down / total

    def _find_state_after(self, number: Floats, first: float, interval: float) -> Complements:
        """The same after the test of each `number`. The first test's state fades with each later one."""
        passage = self._find_passage(interval)
        exponent = number * passage.log_memory
        memory, forgotten = np.exp(exponent), -np.expm1(exponent)
        # A negative eigenvalue changes sign with each test.
        is_negative = (passage.memory < 0) & (np.floor(number / 2) * 2 != number)
        memory, forgotten = np.where(is_negative, -memory, memory), np.where(is_negative, 1 + memory, forgotten)
        steady_up, steady_in_repair = self._find_steady_state(interval)
        up = np.exp(-self.rate * first) * memory + steady_up * forgotten
        in_repair = -np.expm1(-self.rate * first) * memory + steady_in_repair * forgotten
        return np.maximum(up, 0), np.maximum(in_repair, 0)

    def _follow_several_schedules(self, times: Floats, is_settled: bool) -> Complements:
        """Uneven gaps have no closed form. So go back from test to test, until the earlier ones no longer matter.

        That takes a few steps, or about 50 for each test that falls within a mean time to repair.
        """
        last_tests = self._find_last_tests(times, is_settled)
        tests, places = np.unique(last_tests, return_inverse=True)
        # The chances of being up and of being down at each test, if the part is up or in repair just after `earlier`.
        from_up, from_repair = np.eye(2)[:, :, None] * np.ones(len(tests))
        earlier, memory = tests, np.ones(len(tests))
        while (memory > _FORGOTTEN * from_up.min(axis=0)).any():
            later, earlier = earlier, self._find_last_tests(earlier, is_settled)
            step = self._find_passage(later - earlier)
            from_up, from_repair = (
                step.stays_up * from_up + step.goes_down * from_repair,
                step.comes_up * from_up + step.is_down_after_repair * from_repair,
            )
            memory = memory * np.abs(step.memory) * (is_settled | (earlier > 0))
            memory[memory < 1e-300] = 0
        return self._find_passage(times - last_tests).carry(*from_up[:, places])

    def _find_last_tests(self, times: Floats, is_settled: bool) -> Floats:
        """The last test before each time. Where there has been none, that is the start, at which the part is new."""
        last = np.full(len(times), -np.inf if is_settled else 0.0)
        for first, interval in self.schedules:
            number = _find_last_test_number(times, first, interval)
            last = np.where(is_settled | (number >= 0), np.maximum(last, first + number * interval), last)
        return last


def _find_last_test_number(times: Floats, first: float, interval: float) -> Floats:
    """The number of the last test before each time. The first test is number 0."""
    rounding = _SAME_INSTANT * np.maximum(np.abs(times), first)
    return np.asarray(np.ceil((times - first - rounding) / interval) - 1)
