"""The choice of a method for each time.

Invariant. Where one method hands over to the next depends on the process alone. So an answer does not depend on which
times were asked for before, although each method is set up only when a time first needs it.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from rbd.arrays import Complements, Flags, Floats
from rbd.numerics.renewal.collocation import Collocation
from rbd.numerics.renewal.first_cycle import NEGLIGIBLE, FirstCycle, share_of_later_cycles
from rbd.numerics.renewal.laplace import tabulate_by_laplace
from rbd.numerics.renewal.process import Process, Solution
from rbd.numerics.renewal.waves import Cycle, Waves, follow_waves

MOSTLY_DOWN = 0.95
"""From here on, `1 - U` has too few digits."""

_HANDOVERS = (4, 8, 16, 32, 64, 128, 256)  # numbers of cycles, after which the waves may take over
_AGREEMENT = 1e-7  # of the waves with collocation, relative to their height


class RenewalSolver:
    """The curves of a process, at flat arrays of finite times from 0 on. It keeps what it has worked out.

    A `StepLimitError` says that the latest of the times is out of reach.
    """

    def __init__(self, process: Process) -> None:
        self._process = process
        self.table = tabulate_by_laplace(process)

    def availability(self, t: Floats) -> Complements:
        """`1 - U` and `U`, each with its own digits."""
        if not t.any():
            return self._process.up_time(t)
        down = np.empty_like(t)
        for solution, served in self._assign_methods(t):
            down[served] = solution.down_probability(t[served])
        up = 1 - down
        mostly_down = down > MOSTLY_DOWN
        if mostly_down.any():
            up[mostly_down] = self._collocation.up_probability(t[mostly_down])
            down[mostly_down] = 1 - up[mostly_down]
        return up, down

    def failure_frequency(self, t: Floats) -> Floats:
        """`w`."""
        frequency = np.empty_like(t)
        for solution, served in self._assign_methods(t):
            frequency[served] = solution.failure_frequency(t[served])
        return frequency

    def _assign_methods(self, t: Floats) -> Iterator[tuple[Solution, Flags]]:
        """Each method that is needed, quickest first, with the times that it serves."""
        left = np.ones(len(t), bool)
        if self.table is not None:
            left = (t < self.table.start) | (t >= self.table.end)
            if not left.all():
                yield self.table, ~left
        if not left.any():
            return
        early = left & (share_of_later_cycles(self._process, t) <= NEGLIGIBLE)
        yield FirstCycle(self._process), early
        left &= ~early
        if not left.any():
            return
        if (left & (t >= _HANDOVERS[0] * self._process.mean_cycle)).any():
            handover, waves = self._late_waves
            if waves is not None:
                yield waves, left & (t >= handover)
                left &= t < handover
        if left.any():
            yield self._collocation, left

    @cached_property
    def _collocation(self) -> Collocation:
        return Collocation(self._process)

    @cached_property
    def _late_waves(self) -> tuple[float, Waves | None]:
        """The earliest time from which the waves can be summed, and those waves, if there is such a time.

        Their series could miss a narrow peak within a wide distribution, so it must first agree with collocation.
        """
        cycle = Cycle.measure(self._process, self._collocation.kernel.edges)
        for cycles in _HANDOVERS:
            start = cycles * self._process.mean_cycle
            if cycle.is_too_wide(start):
                continue
            times = self._collocation.list_edges(start, start + 1.5 * cycle.mean)
            if self._collocation.is_steady_at(start):
                break
            waves = follow_waves(cycle, start)
            if waves is not None and self._agrees_with_collocation(waves, times):
                return start, waves
        return math.inf, None

    def _agrees_with_collocation(self, waves: Waves, times: Floats) -> bool:
        expected = self._collocation.down_probability(times)
        return bool(np.abs(waves.down_probability(times) - expected).max() < _AGREEMENT * expected.max())
