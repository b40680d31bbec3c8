"""Importance measures: how much each block matters to the system.

With `Q` the system's unreliability, `q` the block's, and `Q0` and `Q1` the system's with the block down and up,
Birnbaum's measure is `B = Q0 - Q1`. Since `Q` is linear in `q`, most of the others follow from it without another
evaluation: `Q0 = Q + (1 - q) B` and `Q1 = Q - q B`.

For availability, read unavailability for unreliability. Where the long run is periodic, `Q`, `Q0` and `Q1` are means.
"""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rbd.analyses.cases import Cases, Columns
from rbd.analyses.weak_points import find_cut_members
from rbd.arrays import Floats, Integers, chunks
from rbd.errors import LimitError
from rbd.quantities import length_of_year
from rbd.semantics.maxmin import measure_increase

_DOMINANT = 0.9  # past this share of the unreliability, Q1 is not found by subtracting


class Measures:
    """Each measure is a property with its name, and has a value for each block."""

    def __init__(self, cases: Cases) -> None:
        self._cases, self._system = cases, cases.system
        self._semantics = cases.system.semantics
        self.notes: list[str] = []

    @cached_property
    def _unreliability(self) -> Floats:
        return self._cases.mean(lambda columns: columns.fails)

    @cached_property
    def birnbaum(self) -> Floats:
        """The probability that the block is critical: that its state decides the system's."""
        return self._cases.mean(lambda columns: columns.birnbaum)

    @cached_property
    def improvement(self) -> Floats:
        """The improvement potential, `Q - Q1`."""
        if "birnbaum" in self._semantics.importance_measures:
            return self._cases.mean(lambda columns: columns.down * columns.birnbaum)
        return self._cases.mean(lambda columns: self._semantics.improvement(columns.up, columns.down))

    @property
    def downtime(self) -> Floats:
        """The system's downtime in a year that would be saved if the block never failed."""
        return self.improvement * length_of_year(self._system.diagram.time_unit)

    @property
    def failure_share(self) -> Floats:
        """The share of the system's failures in which this block's is the last event."""
        failures = self._cases.mean(lambda columns: columns.failures_by_block)
        return np.asarray(failures / failures.sum())

    @property
    def criticality(self) -> Floats:
        """The probability that the block has failed and is critical, given that the system has failed."""
        return self.improvement / self._unreliability

    @property
    def fussell_vesely(self) -> Floats:
        """The probability that a minimal cut set with the block has failed, given that the system has."""
        compiled, budget = self._system.compiled, self._system.max_nodes
        unions = self._cases.mean(lambda columns: compiled.cut_unions(columns.up, columns.down, budget))
        return unions / self._unreliability

    @property
    def raw(self) -> Floats:
        """The risk achievement worth, `Q0/Q`."""
        worsening = self._cases.mean(lambda columns: columns.up * columns.birnbaum)
        return (self._unreliability + worsening) / self._unreliability

    @property
    def rrw(self) -> Floats:
        """The risk reduction worth, `Q/Q1`. Where a block causes nearly all of `Q`, its `Q1` is evaluated anew."""
        remaining = self._unreliability - self.improvement
        dominant = np.flatnonzero(self.improvement > _DOMINANT * self._unreliability)
        if len(dominant):
            remaining[dominant] = self._cases.mean(lambda columns: self._fail_without_each(columns, dominant))
        return np.where(remaining > 0, self._unreliability / remaining, np.inf)

    def _fail_without_each(self, columns: Columns, blocks: Integers) -> Floats:
        """`Q1`, with a row for each of the blocks."""
        cases = len(columns.times)
        fails = np.empty((len(blocks), cases))
        for run in chunks(len(blocks), columns.up.size):
            rows = blocks[run].repeat(cases)
            up, down = (np.tile(table, len(blocks[run])) for table in (columns.up, columns.down))
            up[rows, np.arange(len(rows))], down[rows, np.arange(len(rows))] = 1, 0
            fails[run] = self._semantics.combine(up, down)[1].reshape(-1, cases)
        return fails

    @property
    def structural(self) -> Floats:
        """Birnbaum's measure with every block at 1/2."""
        halves = np.full((len(self._system.blocks.names), 1), 0.5)
        return self._semantics.birnbaum(halves, halves)[1][:, 0]

    @property
    def limiting(self) -> NDArray[Any]:
        """Under max-min, whether the block is in a minimal cut set that has no block better than the system."""
        columns = self._cases.columns
        if columns.fails[0] > 0 and not self.improvement.any():
            self.notes.append(
                "making any one block perfect does not raise the reliability. Several limiting blocks must improve"
            )
        is_better = measure_increase((columns.works, columns.fails), (columns.up, columns.down))[:, 0] > 0
        try:
            limiting = find_cut_members(self._system, spared=is_better)
        except LimitError as error:
            self.notes.append(f"the limiting blocks are not known: {error}")
            return np.full(len(is_better), None)
        return np.isin(np.arange(len(is_better)), list(limiting))
