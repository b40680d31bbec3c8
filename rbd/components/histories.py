"""Simulated histories of failure and repair: many of one component at once, followed through windows of time.

All that a system needs to know of a component's history is its *outages*: the intervals in which it is down.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rbd.arrays import Flags, Floats, Generator, Integers
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.sampling import draw_lives, estimate_characteristic_life
from rbd.numerics.intervals import NO_INTERVALS, Intervals, find_covered, pool

Outages = tuple[Integers, Floats, Floats]
"""For each outage: the number of its history, its start and its end."""

MOST_HISTORIES = 1 << 13
"""How many can be followed together."""

_TICKS = 1 << 48  # in a window
_STRETCH = 2 * _TICKS  # of the line, for each history
_ENOUGH_FOR_A_STEP = 400  # histories, for which one cycle of each outweighs numpy's overhead


@dataclass(frozen=True)
class Window:
    """The time after `start`, up to and including `end`. The first window holds time 0 too.

    It lays the histories side by side on one line of whole numbers, so that one sort puts all their outages in order.
    Each has a stretch of its own, in which the window is cut into 2^48 *ticks*. Only what was down at the window's
    start is at tick 0.
    """

    start: float
    end: float

    def place(self, owners: Integers, times: Floats) -> Integers:
        """The places of some times in some histories. A time past the window's end is one tick past it."""
        ticks = np.atleast_1d(times - self.start)
        ticks /= self._length
        ticks *= _TICKS
        np.ceil(ticks.clip(0, _TICKS + 1, out=ticks), out=ticks)
        return np.asarray(owners * _STRETCH + ticks.astype(np.int64))

    def place_outages(self, owners: Integers, failures: Floats, restorations: Floats) -> Intervals:
        """An outage lasts a tick at least, so that none is lost."""
        starts = self.place(owners, failures)
        return Intervals(starts, np.maximum(self.place(owners, restorations), starts + 1))

    def locate(self, places: Integers) -> tuple[Integers, Floats]:
        """The history of each place, and the time from the window's start."""
        return places // _STRETCH, self.measure(places % _STRETCH)

    def measure(self, ticks: Integers) -> Floats:
        """The time that so many ticks take."""
        return ticks / _TICKS * self._length

    @property
    def _length(self) -> float:
        """A window that holds only time 0 is given the least length, so that any later time is past it."""
        return self.end - self.start or math.ulp(0)


@dataclass(frozen=True)
class Workload:
    """A rough measure of the work of following one history.

    Attributes:
        units: How many units it keeps track of.
        frequency: Their failures per unit of time. Those that are slower to simulate count as several.
        steps: The events per unit of time that must be taken one by one, however few the histories are.
    """

    units: int = 1
    frequency: float = 0.0
    steps: float = 0.0

    def __add__(self, other: "Workload") -> "Workload":
        return Workload(self.units + other.units, self.frequency + other.frequency, self.steps + other.steps)


class Histories(ABC):
    """Independent histories of a component that is new at time 0. Each is part of one of the system's, its *owner*."""

    @abstractmethod
    def advance(self, window: Window) -> Intervals:
        """The outages within a window that starts where the last one ended. Those of one history do not overlap."""

    @abstractmethod
    def keep(self, wanted: Flags) -> None:
        """Go on with only those whose owners are wanted. There is a flag for each history of the system."""


class SingleLives(Histories):
    """A component that stays down once its life has ended."""

    def __init__(self, owners: Integers, lives: Floats) -> None:
        self._owners, self._lives = owners, lives

    def advance(self, window: Window) -> Intervals:
        failed = np.flatnonzero(self._lives <= window.end)
        return window.place_outages(self._owners[failed], self._lives[failed], np.array(np.inf))

    def keep(self, wanted: Flags) -> None:
        kept = wanted[self._owners]
        self._owners, self._lives = self._owners[kept], self._lives[kept]


class Alternations(Histories):
    """Lives and exponential repairs in turn: an alternating renewal process."""

    def __init__(self, owners: Integers, lives: Floats, lifetime: Lifetime, mttr: float, random: Generator) -> None:
        """`lives` are the first ones, and later ones follow the `lifetime`."""
        self._owners, self._lifetime, self._mttr, self._random = owners, lifetime, mttr, random
        self._next_failure = lives
        self._last_restoration = np.zeros(len(owners))
        self._cycle = estimate_cycle(lifetime, mttr)

    def advance(self, window: Window) -> Intervals:
        down = np.flatnonzero(self._last_restoration > window.start)
        outages: list[Outages] = [(down, np.full(len(down), window.start), self._last_restoration[down])]
        due = np.flatnonzero(self._next_failure <= window.end)
        while len(due):
            outages.append(self._draw_outages(due, window.end))
            due = due.compress(self._next_failure[due] <= window.end)
        histories, failures, restorations = map(np.concatenate, zip(*outages, strict=True))
        return window.place_outages(self._owners[histories], failures, restorations)

    def keep(self, wanted: Flags) -> None:
        kept = wanted[self._owners]
        self._owners = self._owners[kept]
        self._next_failure, self._last_restoration = self._next_failure[kept], self._last_restoration[kept]

    def _draw_outages(self, due: Integers, end: float) -> Outages:
        """Take some histories through their next failure at least."""
        if len(due) >= _ENOUGH_FOR_A_STEP:
            return self._draw_one_cycle(due)
        return self._draw_many_cycles(due, end)

    def _find_repair_starts(self, failures: Floats) -> Floats:
        return failures

    def _draw_one_cycle(self, due: Integers) -> Outages:
        failures = self._next_failure[due]
        restorations = self._find_repair_starts(failures) + self._random.exponential(self._mttr, len(due))
        self._last_restoration[due] = restorations
        self._next_failure[due] = restorations + draw_lives(self._lifetime, self._random, len(due))
        return due, failures, restorations

    def _draw_many_cycles(self, due: Integers, end: float) -> Outages:
        """Draw about as many cycles as there is room for before `end`.

        Those after the first failure beyond it are thrown away. That biases nothing, since they are independent of
        all that is kept.
        """
        first = self._next_failure[due]
        cycles = 3 + int((end - first).mean() / self._cycle)
        times = np.empty((len(due), 2 * cycles + 1))
        times[:, 0] = first
        times[:, 1::2] = self._random.exponential(self._mttr, (len(due), cycles))
        times[:, 2::2] = draw_lives(self._lifetime, self._random, len(due) * cycles).reshape(-1, cycles)
        times.cumsum(axis=1, out=times)
        failures, restorations = times[:, :-1:2], times[:, 1::2]
        happens = failures <= end
        counts, rows = happens.sum(axis=1), np.arange(len(due))
        self._last_restoration[due], self._next_failure[due] = times[rows, 2 * counts - 1], times[rows, 2 * counts]
        return due.repeat(counts), failures[happens], restorations[happens]


class Overlaps(Histories):
    """Copies, of which each owner has several in `units`. They are down while at least `failures` of those are."""

    def __init__(self, units: Histories, failures: int) -> None:
        self._units, self._failures = units, failures

    def advance(self, window: Window) -> Intervals:
        return find_covered([self._units.advance(window)], self._failures)

    def keep(self, wanted: Flags) -> None:
        self._units.keep(wanted)


class PartsInSeries(Histories):
    """A unit that is down while any of its independent parts is.

    An owner may have several such units, whose parts must not mix. So the parts are owned by the units, as many at a
    time as the line holds, and each unit's outages then move to the stretch of its own owner.
    """

    def __init__(self, owners: Integers, start_parts: Callable[[Integers], list[Histories]]) -> None:
        runs = (owners[first : first + MOST_HISTORIES] for first in range(0, len(owners), MOST_HISTORIES))
        self._runs = [(run, start_parts(np.arange(len(run)))) for run in runs]

    def advance(self, window: Window) -> Intervals:
        outages = []
        for owners, parts in self._runs:
            starts, ends = find_covered([part.advance(window) for part in parts], 1)
            units = starts // _STRETCH
            shifts = (owners[units] - units) * _STRETCH
            outages.append(Intervals(starts + shifts, ends + shifts))
        return pool([NO_INTERVALS, *outages])

    def keep(self, wanted: Flags) -> None:
        self._runs = [(owners, parts) for owners, parts in self._runs if wanted[owners].any()]
        for owners, parts in self._runs:
            for part in parts:
                part.keep(wanted[owners])


def estimate_cycle(lifetime: Lifetime, mttr: float) -> float:
    """The typical time from one failure of a repaired unit to its next."""
    return estimate_characteristic_life(lifetime) + mttr
