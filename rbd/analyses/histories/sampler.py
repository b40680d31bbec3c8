"""A system as a simulation sees it: components that draw their lives and histories, and the rule that joins them."""

from collections.abc import Sequence

import numpy as np

from rbd import limits
from rbd.analyses.system import System
from rbd.arrays import Flags, Floats, Generator
from rbd.components.histories import MOST_HISTORIES, Histories, SingleLives, Window, Workload
from rbd.errors import LimitError, ModelError
from rbd.lifetimes.sampling import find_lives_at
from rbd.numerics.intervals import Intervals
from rbd.structure.outages import OutageRule

_CELLS = 1 << 22  # of one batch: units times samples
_WINDOW_FAILURES = 1 << 21  # in one window of one batch
_COMPONENT_FAILURES = 1 << 17  # the same for each component, since short arrays are quicker
_STEP_FAILURES = 500  # as many failures are simulated in the time of a step, or of one component's window


class LifeSampler:
    """Draws the lives of a system without repair, each the max-min of its components'.

    Under mixed, the fuzzy and uncertain blocks of one sample share a level, and each has its quantile there.
    """

    def __init__(self, system: System) -> None:
        if not system.semantics.defines("simulation"):
            raise ModelError(
                f"there is nothing to simulate under {system.semantics.name}, "
                "where the exact method is quick at any size"
            )
        blocks = system.blocks
        lifetimes = blocks.lifetimes_or_unsolved
        self.components = blocks.components
        self.judged = {number: lifetimes[number] for number in blocks.of_kind("fuzzy", "uncertain")}
        self.batch_size = min(max(2 * _CELLS // max(len(self.components), 1), 64), 1 << 15)
        self._maxmin = system.structure.maxmin
        self._is_timeless = not blocks.timed
        # The system may last for ever if its fixed, fuzzy and uncertain blocks alone may keep it up.
        lasts = np.zeros((len(lifetimes), 1))
        for number in {*range(len(lifetimes))}.difference(blocks.timed).union(self.judged):
            lasts[number] = lifetimes[number].survival(np.inf)
        self.may_last_for_ever = bool(self._maxmin(lasts)[0] > 0)

    def draw(self, random: Generator, count: int) -> Floats:
        levels = random.random(count)
        lives = np.empty((len(self.components), count))
        for number, component in enumerate(self.components):
            if number in self.judged:
                lives[number] = find_lives_at(self.judged[number], levels)
            else:
                lives[number] = component.draw_lives(random, count)
        if self._is_timeless:  # bytes are several times quicker in a large network
            return np.where(self._maxmin((lives > 0).view(np.uint8)), np.inf, 0)
        return self._maxmin(lives)


class HistorySampler:
    """Starts batches of a system's histories, and sizes the work. Work is counted in failures of components."""

    def __init__(self, system: System, lives: LifeSampler) -> None:
        self._components, self._judged = lives.components, lives.judged
        self._outages = OutageRule(system.structure.tree, len(self._components))
        self.workload = sum((component.workload for component in self._components), Workload(units=0))
        if self.workload.units > limits.SIMULATED_UNITS:
            raise LimitError(
                f"a simulated history would hold more than the limit of {limits.SIMULATED_UNITS:,} units. "
                "Leave out --method simulate, which copies of any quantity do not need"
            )
        self.batch_size = min(max(_CELLS // max(self.workload.units, 1), 1), MOST_HISTORIES)

    def start(self, random: Generator, count: int) -> "SystemHistories":
        owners, levels = np.arange(count), random.random(count)
        parts: list[Histories] = []
        for number, component in enumerate(self._components):
            if number in self._judged:
                parts.append(SingleLives(owners, find_lives_at(self._judged[number], levels)))
            else:
                parts.append(component.start_histories(owners, random))
        return SystemHistories(parts, self._outages)

    def longest_window(self, count: int) -> float:
        """The time for which so many histories can be followed at once, within the memory of a batch."""
        if not self.workload.frequency:
            return np.inf
        failures = min(_WINDOW_FAILURES, _COMPONENT_FAILURES * len(self._components))
        return max(failures / count, self.workload.units) / self.workload.frequency

    def estimate_work(self, count: int, time: float) -> float:
        """The work of following `count` histories through one window of this length."""
        load = self.workload
        steps = len(self._components) + load.steps * time
        return count * (load.units + load.frequency * time) + _STEP_FAILURES * steps


class SystemHistories(Histories):
    """Its outages are in order: by history, and within each by time."""

    def __init__(self, parts: Sequence[Histories], outages: OutageRule) -> None:
        self._parts, self._outages = parts, outages

    def advance(self, window: Window) -> Intervals:
        return self._outages([part.advance(window) for part in self._parts])

    def keep(self, wanted: Flags) -> None:
        for part in self._parts:
            part.keep(wanted)
