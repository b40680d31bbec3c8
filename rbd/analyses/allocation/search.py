"""The designs of a system within some budgets, and the search that suits its structure."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from rbd.analyses.allocation.branching import BoxSearch
from rbd.analyses.allocation.choices import Choices, Effort, Found, fits, to_hazard
from rbd.analyses.allocation.copies import Offer, list_choices
from rbd.analyses.allocation.merging import Merger, Subsystem
from rbd.analyses.allocation.series import SeriesSearch
from rbd.analyses.allocation.valuation import Valuation
from rbd.arrays import Floats
from rbd.structure.terms import Gate, Term


class Search(Protocol):
    def find_best(self, spare: Floats, cutoff: float) -> Found | None:
        """The design with the least hazard below the `cutoff`, among those that use no more than is `spare`."""


class ListSearch:
    """A system that has merged into one part, so that every design worth having is listed."""

    def __init__(self, designs: Choices, weights: Floats) -> None:
        self._designs = designs
        self._up, self._down = designs.up @ weights, designs.down @ weights
        self._hazards = to_hazard(self._up, self._down)

    def find_best(self, spare: Floats, cutoff: float) -> Found | None:
        uses = self._designs.uses
        rows = np.flatnonzero(fits(uses, spare) & (self._hazards < cutoff))
        if not len(rows):
            return None
        row = int(rows[self._hazards[rows].argmin()])
        return Found([(self._designs, row)], uses[row], float(self._up[row]), float(self._down[row]))


def plan_search(
    valuation: Valuation, offers: Sequence[Offer], spare: Floats, mix: bool, effort: Effort, *, for_front: bool = False
) -> Search | None:
    """The search for designs that use no more than is `spare`, or None if some part has no choice within that.

    For a front the whole system is merged, if it can be. For a single design, bounds are faster.
    """
    designed = {offer.name: list_choices(offer, spare, mix, valuation.is_max_min, effort) for offer in offers}
    if not all(map(len, designed.values())):
        return None
    merger = Merger(valuation, designed, spare, effort)
    stages = merger.merge_below_root()
    # Hazards add up along a series only under probability, and only if the measure is no mean over several cases.
    hazards_add = len(valuation.weights) == 1 and not valuation.is_max_min
    if for_front or len(stages) > 1:
        stages = [merger.merge(stage) for stage in stages]
    if for_front or not (hazards_add and all(isinstance(stage, int) for stage in stages)):
        stages = merger.merge_in_pairs(stages, is_parallel=False)
    root: Term = stages[0] if len(stages) == 1 else Gate(len(stages), stages)
    subsystem = Subsystem(root, valuation)
    parts = [merger.choices_of(number) for number in subsystem.numbers]
    if not all(map(len, parts)):
        return None
    if isinstance(root, int):
        return ListSearch(parts[0], valuation.weights)
    if hazards_add and all(isinstance(stage, int) for stage in stages):
        return SeriesSearch(parts, effort)
    return BoxSearch(subsystem, parts, valuation.weights, effort)
