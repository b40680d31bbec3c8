"""Histories of a group whose units are repaired as they fail, followed from event to event.

A unit has some work left: of its life while it works, and of its repair while it does not. The group's state sets the
pace of each, and the next event is that of the unit that finishes first. One step takes every history through its own
next event, at a cost in proportion to the number of units.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rbd.arrays import Flags, Floats, Generator, Integers
from rbd.components.group_lives import draw_units
from rbd.components.histories import Histories, Window, Workload, estimate_cycle
from rbd.components.redundancy import Redundancy
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.sampling import draw_lives, estimate_characteristic_life
from rbd.numerics.intervals import Intervals

_FEW_UNITS = 32  # for which a loop over the units is quicker than numpy's running sum
_EVENT_WORK = 3  # as many failures of plain blocks are simulated in the time of one event, apart from its units


class _States(NamedTuple):
    """Histories, each just after its last event. Tables have a row for each unit and a column for each history."""

    owners: Integers
    time: Floats
    is_down: Flags
    down_since: Floats
    works: Flags
    left: Floats

    def select(self, columns: Integers) -> "_States":
        tables: list[Any] = [values.take(columns, axis=-1) for values in self]
        return _States(*tables)


class GroupHistories(Histories):
    """The histories of identical or dissimilar units, with any lifetimes."""

    def __init__(
        self, owners: Integers, units: Sequence[Lifetime], mttrs: Sequence[float], rules: Redundancy, random: Generator
    ) -> None:
        self._units, self._mttrs, self._rules, self._random = units, np.array(mttrs), rules, random
        self._are_alike = all(unit is units[0] for unit in units)
        self._running_paces = rules.running_pace(np.arange(rules.quantity + 1))
        self._numbers = np.arange(rules.quantity, dtype=np.int32)[:, None]
        count, lives = len(owners), draw_units(units, random, len(owners))
        works = np.ones(lives.shape, bool)
        self._states = _States(owners, np.zeros(count), np.zeros(count, bool), np.zeros(count), works, lives)

    def advance(self, window: Window) -> Intervals:
        states, finished, outages = self._states, [], []
        while len(states.owners):
            working_so_far = _count_so_far(states.works)
            paces = self._find_paces(states, working_so_far)
            waits = states.left / paces
            wait = np.fmin.reduce(waits)  # a cold spare with no life gives 0/0, and fails only once it is called on
            unit = ((waits == wait) * self._numbers).max(axis=0)
            is_late = states.time + wait > window.end
            if is_late.any():  # these histories rest until the next window
                finished.append(states.select(np.flatnonzero(is_late)))
                due = np.flatnonzero(~is_late)
                states, wait, unit = states.select(due), wait[due], unit[due]
                paces, working_so_far = paces.take(due, axis=1), working_so_far.take(due, axis=1)
            was_down = states.is_down
            states = states._replace(time=states.time + wait, left=np.maximum(states.left - paces * wait, 0))
            states = self._finish_work(states, unit, working_so_far)
            restored = np.flatnonzero(was_down & ~states.is_down)
            outages.append((states.owners[restored], states.down_since[restored], states.time[restored]))
        # An outage that has not ended by the window's end is reported as endless.
        states = _States(*(np.concatenate(parts, axis=-1) for parts in zip(states, *finished, strict=True)))
        self._states, down = states, np.flatnonzero(states.is_down)
        outages.append((states.owners[down], states.down_since[down], np.full(len(down), np.inf)))
        return window.place_outages(*map(np.concatenate, zip(*outages, strict=True)))

    def keep(self, wanted: Flags) -> None:
        self._states = self._states.select(np.flatnonzero(wanted[self._states.owners]))

    def _find_paces(self, states: _States, working_so_far: Integers) -> Floats:
        """The pace of each unit's life or repair."""
        rules, works = self._rules, states.works
        ages = works & ~states.is_down if rules.stops_when_down else works
        if rules.sort == "standby":
            paces = ages * np.maximum(working_so_far <= rules.needed, rules.dormancy, dtype=float)
        else:
            paces = ages * self._running_paces[working_so_far[-1]]
        failed_before = self._numbers - working_so_far
        return np.asarray(paces + (~works & (failed_before < rules.most_repairs)))

    def _finish_work(self, states: _States, unit: Integers, working_so_far: Integers) -> _States:
        """One unit of each history fails, or comes back from repair. The arrays of `states` are used up."""
        rules, count = self._rules, len(unit)
        cells = unit.astype(int) * count + np.arange(count)
        is_failure = states.works.take(cells)
        states.works.put(cells, ~is_failure)
        states.left.put(cells, self._draw_work(unit, is_failure))
        # Any repair ends a failed demand, so the number of working units decides unless this event is a new one.
        is_down = working_so_far[-1] + 1 - 2 * is_failure < rules.needed
        if rules.switch < 1:
            was_running = is_failure & (working_so_far.take(cells) <= rules.needed)
            is_down |= was_running & (self._random.random(count) >= rules.switch)
        np.copyto(states.down_since, states.time, where=is_down & ~states.is_down)
        return states._replace(is_down=is_down)

    def _draw_work(self, units: Integers, is_failure: Flags) -> Floats:
        """A repair for each unit that has just failed, and a new life for each of the others."""
        work = np.empty(len(units))
        failed, repaired = np.flatnonzero(is_failure), np.flatnonzero(~is_failure)
        work[failed] = self._mttrs[units[failed]] * self._random.standard_exponential(len(failed))
        if self._are_alike:
            work[repaired] = draw_lives(self._units[0], self._random, len(repaired))
            return work
        for unit in np.unique(units[repaired]).tolist():
            renewed = repaired[units[repaired] == unit]
            work[renewed] = draw_lives(self._units[unit], self._random, len(renewed))
        return work


def _count_so_far(works: Flags) -> Integers:
    """For each unit, how many work among it and those before it."""
    counts = works.astype(np.int32)
    if len(counts) > _FEW_UNITS:
        return counts.cumsum(axis=0, out=counts)
    for unit in range(1, len(counts)):
        counts[unit] += counts[unit - 1]
    return counts


def estimate_workload(units: Sequence[Lifetime], mttrs: Sequence[float], rules: Redundancy) -> Workload:
    """A unit fails no more often than if it always ran, nor a group more often than its crews can repair it."""
    if rules.sort == "standby":
        failures = _estimate_standby_failures(units, mttrs, rules)
    else:
        life, mttr = estimate_characteristic_life(units[0]), mttrs[0]
        failures = rules.quantity / (life / float(rules.running_pace(max(rules.quantity - 1, rules.needed))) + mttr)
    events = 2 * min(failures, rules.most_repairs / min(mttrs))
    return Workload(rules.quantity, events * (_EVENT_WORK + rules.quantity / 4), events)


def _estimate_standby_failures(units: Sequence[Lifetime], mttrs: Sequence[float], rules: Redundancy) -> float:
    """A spare is called on for about the share of the time that those before it are under repair."""
    failures, called = 0.0, float(rules.needed)
    for unit, mttr in zip(units, mttrs, strict=True):
        frequency = 1 / estimate_cycle(unit, mttr)
        running = min(called, 1)
        failures += frequency * max(running, rules.dormancy)
        called -= running * (1 - mttr * frequency)
    return failures
