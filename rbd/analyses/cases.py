"""The blocks' availabilities at some times, as columns over which an analysis may take a mean."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rbd.analyses.system import System
from rbd.arrays import Complements, Floats, chunks
from rbd.components.curves import AvailabilityCurves
from rbd.progress import tracked

_MOST_KEPT = 1 << 20  # values; the columns of more cases are made anew for each mean


class Columns:
    """The blocks' values at some `times`, and what follows from them for the system. Each is found on first use."""

    def __init__(self, system: System, curves: AvailabilityCurves, times: Floats) -> None:
        self._semantics, self._curves, self.times = system.semantics, curves, times
        with np.errstate(all="ignore"):
            self.up, self.down = curves.availabilities(times)

    @cached_property
    def _slopes(self) -> tuple[Complements, Floats]:
        values, birnbaum = self._semantics.birnbaum(self.up, self.down)
        self._values = values  # fills that cached property
        return values, birnbaum

    @cached_property
    def _values(self) -> Complements:
        return self._semantics.combine(self.up, self.down)

    @property
    def works(self) -> Floats:
        return self._values[0]

    @property
    def fails(self) -> Floats:
        return self._values[1]

    @property
    def birnbaum(self) -> Floats:
        """Each block's Birnbaum measure. The same pass gives `works` and `fails`, so ask for this before them."""
        return self._slopes[1]

    @cached_property
    def failures_by_block(self) -> Floats:
        """How often each block fails the system: it does so when it fails while it is critical."""
        frequencies = self._curves.failure_frequencies(self.times, self.up)
        return np.where(self.birnbaum > 0, self.birnbaum * frequencies, 0)  # one may be infinite at time 0

    @property
    def failure_frequency(self) -> Floats:
        return np.asarray(self.failures_by_block.sum(axis=0))

    @cached_property
    def undetected_by_block(self) -> Floats:
        """How often each block fails, critical or not, in a way that no diagnostics detect."""
        return self._curves.failure_frequencies(self.times, self.up, only_undetected=True)

    @property
    def undetected_failure_frequency(self) -> Floats:
        """The system's, without the failures whose last event diagnostics detect."""
        return np.asarray((self.birnbaum * self.undetected_by_block).sum(axis=0))


@dataclass(frozen=True, eq=False)
class Cases:
    """Some `times` of the `curves`, with `weights` that add up to 1. The `notes` say how they were chosen."""

    system: System
    curves: AvailabilityCurves
    times: Floats
    weights: Floats
    notes: tuple[str, ...] = ()

    @classmethod
    def at(cls, system: System, curves: AvailabilityCurves, time: float) -> "Cases":
        return cls(system, curves, np.array([time]), np.ones(1))

    def mean(self, compute: Callable[[Columns], Floats]) -> Floats:
        """The mean of each row of what `compute` gives."""
        with np.errstate(all="ignore"):
            return np.asarray(sum(compute(columns) @ weights for columns, weights in self.in_runs()))

    def in_runs(self) -> Iterator[tuple[Columns, Floats]]:
        """The columns with their weights, a few at a time, to bound memory."""
        runs = list(chunks(len(self.times), len(self.system.blocks.names), _MOST_KEPT))
        if len(runs) == 1:
            yield self.columns, self.weights
            return
        for run in tracked("averaging", runs, len(runs)):
            yield Columns(self.system, self.curves, self.times[run]), self.weights[run]

    @cached_property
    def columns(self) -> Columns:
        """All of them at once."""
        return Columns(self.system, self.curves, self.times)
