"""What possibility and uncertainty share: a system is as good as the weakest block of its best path."""

from typing import TYPE_CHECKING

import numpy as np

from rbd.arrays import Complements, Floats
from rbd.semantics.base import Semantics
from rbd.structure.maxmin import MaxMin

if TYPE_CHECKING:
    from rbd.structure.phased.structure import PhasedStructure

_TIE = 1e-11  # values that differ by rounding alone, as 0.3 and 1 - 0.7 do, are equal


class MaxMinSemantics(Semantics):
    """The max-min value is taken on the graph itself, in near-linear time at any size."""

    importance_measures = "improvement", "limiting"
    needs_bdd = False

    def combine(self, up: Floats, down: Floats) -> Complements:
        return combine_max_min(self.structure.maxmin, up, down)

    def combine_phases(self, mission: "PhasedStructure", up: Floats, down: Floats) -> Complements:
        each = [combine_max_min(phase.maxmin, up[:, end], down[:, end]) for end, phase in enumerate(mission.phases)]
        works, fails = np.stack(each, axis=1)
        return np.minimum.accumulate(works), np.maximum.accumulate(fails)

    def improvement(self, up: Floats, down: Floats) -> Floats:
        with_each = self.structure.maxmin.with_each
        works = np.column_stack([with_each(column, np.inf) for column in up.T])
        fails = np.column_stack([-with_each(-column, np.inf) for column in down.T])
        before = self.to_reliability_and_complement(self.combine(up, down))
        after = self.to_reliability_and_complement((np.minimum(works, 1), np.maximum(fails, 0)))
        return measure_increase(before, after)


def combine_max_min(maxmin: MaxMin, up: Floats, down: Floats) -> Complements:
    """A structure's self-dual values. Failure is a min-max, which is the negated max-min of the negated values."""
    works, negated = np.split(maxmin(np.concatenate([up, -down], axis=1)), 2)
    return np.minimum(works, 1), np.maximum(-negated, 0) + 0.0


def measure_increase(before: Complements, after: Complements) -> Floats:
    """How far a value rises, or 0 if it does not. Above 1/2 the complements are subtracted, to keep digits."""
    increase = np.where(before[0] > 0.5, before[1] - after[1], after[0] - before[0])
    return np.where(increase > _TIE * np.minimum(*before), increase, 0.0)
