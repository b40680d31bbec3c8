"""Mixed: test data for some blocks, and judgement for others.

The reliability is the expected max-min value of the judged (fuzzy and uncertain) blocks, over the states of the
random ones. A max-min value is above a level `a` exactly when the system works with the blocks above `a` up, so

    R = integral over a from 0 to 1 of P(the system works | each judged block is up where its value is above a).

The integrand is a step function, which `levels.py` sums exactly.
"""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from rbd.arrays import Complements, Floats, recompute_larger
from rbd.semantics.base import Semantics
from rbd.semantics.levels import Levels
from rbd.semantics.possibility import to_possibility

if TYPE_CHECKING:
    from rbd.structure.phased.structure import PhasedStructure


class MixedSemantics(Semantics):
    """Each block keeps its kind."""

    name = "mixed"
    value_name = "chance"
    assumption = (
        "Under mixed, random blocks fail independently, except through the common causes that the model names. The "
        "chance is the mean, over their states, of the value of the weakest fuzzy or uncertain block on the best path."
    )
    figures = frozenset({"bounds", "repair", "common_cause", "simulation"})
    importance_measures = ("improvement",)
    own_kinds = "random", "fuzzy", "uncertain"

    def defines(self, figure: str) -> bool:
        # A degree of belief has no necessity or possibility around it.
        if figure == "bounds" and "uncertain" in self._kinds:
            return False
        return super().defines(figure)

    def combine(self, up: Floats, down: Floats) -> Complements:
        def probabilities(up: Floats, down: Floats) -> Floats:
            return np.array(self.compiled.reliability_and_unreliability(up, down))

        works, fails = Levels(up, down, self._judged).integrate_monotone(probabilities, rows=2)
        return recompute_larger(works, fails)

    def combine_phases(self, mission: "PhasedStructure", up: Floats, down: Floats) -> Complements:
        blocks, phases, cases = up.shape

        def probabilities(up: Floats, down: Floats) -> Floats:
            shape = blocks, phases, up.shape[1]
            both = mission.compiled.reliability_and_unreliability(up.reshape(shape), down.reshape(shape))
            return np.concatenate(both)

        # One level cuts through all phases, so each block takes a row for each of them.
        judged = [block * phases + phase for block in self._judged for phase in range(phases)]
        levels = Levels(up.reshape(-1, cases), down.reshape(-1, cases), judged)
        total = levels.integrate_monotone(probabilities, 2 * phases)
        return recompute_larger(total[:phases], total[phases:])

    def birnbaum(self, up: Floats, down: Floats) -> tuple[Complements, Floats]:
        levels = Levels(up, down, self._judged)
        slopes = levels.integrate(lambda up, down: self.compiled.birnbaum(up, down)[1], len(up))
        return self.combine(up, down), slopes

    def improvement(self, up: Floats, down: Floats) -> Floats:
        levels = Levels(up, down, self._judged)
        return levels.integrate(lambda up, down: down * self.compiled.birnbaum(up, down)[1], len(up))

    def bound_blocks(self, up: Floats, down: Floats) -> tuple[Complements, Complements]:
        may_work, may_fail = to_possibility(up[self._judged]), to_possibility(down[self._judged])
        lower = self._with_judged_at((1 - may_fail, may_fail), up, down)
        return lower, self._with_judged_at((may_work, 1 - may_work), up, down)

    @cached_property
    def _judged(self) -> list[int]:
        return [number for number, kind in enumerate(self._kinds) if kind in ("fuzzy", "uncertain")]

    def _with_judged_at(self, values: Complements, up: Floats, down: Floats) -> Complements:
        up, down = up.copy(), down.copy()
        up[self._judged], down[self._judged] = values
        return up, down
