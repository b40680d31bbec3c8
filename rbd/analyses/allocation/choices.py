"""What all steps of the search share: the choices for a part of the system, their order of merit, and the effort.

Designs are compared by their cumulative hazard, `-log R`. It keeps its digits whether R or 1 - R is small, and it adds
up along a series.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rbd.analyses.allocation.pareto import find_front
from rbd.arrays import Flags, Floats, Integers, log_probability
from rbd.progress import report_progress

TIE = 1e-12
"""Hazards that differ by less than this share are equal."""

TINY = 1e-300
"""What stands for 0 in a logarithm."""

Counts = dict[str, list[int]]
"""For each designed block, the number of copies of each of its options."""


def to_hazard(up: Floats, down: Floats) -> Floats:
    return -log_probability(np.maximum(up, TINY), np.minimum(down, 0.5))


@dataclass(frozen=True, eq=False)
class Choices:
    """The ways to build one part of the system, a row for each.

    Attributes:
        uses: What a way uses beyond the least that the part must, with a column for each resource.
        up: The value that the part works, with a column for each case.
        down: Its complement.
        sources: The smaller parts that it is made of, each with the row that each way takes of it.
        block: For a designed block, its name.
        counts: For a designed block, the copies of each option.
    """

    uses: Floats
    up: Floats
    down: Floats
    sources: tuple[tuple["Choices", Integers], ...] = ()
    block: str = ""
    counts: Integers | None = None

    def __len__(self) -> int:
        return len(self.uses)

    def take(self, rows: Integers) -> "Choices":
        sources = tuple((source, taken[rows]) for source, taken in self.sources)
        counts = None if self.counts is None else self.counts[rows]
        return replace(
            self, uses=self.uses[rows], up=self.up[rows], down=self.down[rows], sources=sources, counts=counts
        )

    def keep_front(self) -> "Choices":
        """Without the ways that another matches or beats in every resource and in every case."""
        return self.take(find_front(np.hstack([to_hazard(self.up, self.down), round_uses(self.uses)])))


def round_uses(uses: Floats) -> Floats:
    """Amounts that differ only by the order of their sums become equal."""
    largest = np.maximum(np.abs(uses).max(axis=0, initial=0), 1e-200)
    step = 10.0 ** (np.ceil(np.log10(largest)) - 12)
    return np.asarray(np.rint(uses / step) * step)


def fits(uses: Floats, spare: Floats) -> Flags:
    """Whether each row is within what the budgets leave."""
    is_within = np.ones(uses.shape[:-1], bool)
    for resource, amount in enumerate(spare):
        is_within &= uses[..., resource] <= amount
    return is_within


def to_scales(spare: Floats) -> Floats:
    """What to divide each resource by, so that they compare: what its budget leaves, or 1 if that is nothing."""
    return np.where(spare > 0, spare, 1)


@dataclass(frozen=True, eq=False)
class Found:
    """A design of the whole system: a row of each of some parts. Its `uses` are those beyond the least."""

    rows: Sequence[tuple[Choices, int]]
    uses: Floats
    up: float
    down: float

    @property
    def hazard(self) -> float:
        return float(to_hazard(np.array(self.up), np.array(self.down)))

    def trace_counts(self) -> Counts:
        counts = {}
        waiting = list(self.rows)
        while waiting:
            part, row = waiting.pop()
            waiting += ((source, taken[row]) for source, taken in part.sources)
            if part.counts is not None:
                counts[part.block] = part.counts[row].tolist()
        return counts


class Effort:
    """The steps that a search may still take, and whether it has left out anything that could be better.

    A step is one look at one choice in one case. Steps are counted, and not seconds, so that a run can be repeated.
    """

    def __init__(self, most_steps: int) -> None:
        self.most_steps = most_steps
        self.is_complete = True
        self._steps = 0

    @property
    def is_spent(self) -> bool:
        return self._steps >= self.most_steps

    def spend(self, steps: int) -> None:
        self._steps += steps
        report_progress("searching", min(self._steps / self.most_steps, 1))
