"""The values from which the measure of every design follows: those of the options, and of the rest of the system.

The measure is a weighted sum over cases. There is one case, unless tests make the long run a mean over time, or
*judged* (fuzzy or uncertain) blocks under mixed make it an integral over levels (see `semantics/mixed.py`). The levels
of all options are taken at once, so that every design is a sum over the same cases, in each of which plain probability
holds.
"""

import copy
import math
from dataclasses import dataclass

import numpy as np

from rbd.analyses.long_run import find_long_run
from rbd.analyses.purpose import RELIABILITY, choose_time, note_purpose
from rbd.analyses.system import System
from rbd.arrays import Complements, Floats
from rbd.diagram.block import Block
from rbd.diagram.chosen import wire_in_series, with_all_options, with_placeholders
from rbd.diagram.design import place_unit
from rbd.diagram.diagram import Diagram
from rbd.diagram.redundancy import has_common_cause
from rbd.errors import LimitError

_MOST_CELLS = 30_000_000  # components times cases
_UNIT = "unit"


@dataclass(frozen=True)
class UnitValues:
    """An option's values in each case.

    Attributes:
        single: Those of a copy that is alone.
        own: Those of one of several copies, without their common cause.
        cause: Those of that common cause.
    """

    single: Complements
    own: Complements
    cause: Complements


class Valuation:
    """One measure of one model.

    Attributes:
        system: The model with a placeholder for each designed block.
        time: When the measure is taken, or None for the long run and where nothing depends on time.
        weights: The weight of each case.
        up: The value of each of the system's components in each case.
        down: Its complement.
        units: The values of each option, by designed block.
        notes: What the measure assumes.
    """

    def __init__(
        self, diagram: Diagram, of: str, time: float | str | None, semantics: str | None, max_nodes: int
    ) -> None:
        # The model with all options at once decides the semantics and the cases, and gets the errors and the notes.
        whole = System(with_all_options(diagram), semantics, max_nodes=max_nodes)
        self.system = System(with_placeholders(diagram), whole.semantics.name, max_nodes=max_nodes)
        self._of, self._design = of, diagram.design
        self._is_worst_case = False
        self.time = choose_time(whole, of, time)
        if self.time is not None and math.isinf(self.time) and of != RELIABILITY:
            self.time = None
        self.notes = [*whole.notes, *note_purpose(whole, of, math.inf if self.time is None else self.time)]
        self.have_repair, self.depends_on_time = whole.blocks.have_repair, whole.depends_on_time
        if self.is_in_the_long_run:
            cases = find_long_run(whole)
            self._times, weights = cases.times, cases.weights
            self.notes += cases.notes
        else:
            self._times, weights = whole.read_times(self.time).reshape(1), np.ones(1)
        self._levels, widths = self._find_levels(whole)
        self.weights = np.outer(widths, weights).ravel()
        if len(self.weights) * len(whole.blocks.names) > _MOST_CELLS:
            raise LimitError(
                f"each design would be a mean over {len(self.weights):,} instants, which is too many. "
                "Give the tests intervals with a short common period, or give --time"
            )
        self._fill_tables()

    def in_the_worst_case(self) -> "Valuation":
        """The values if every block that can fail has failed. Only a design that cannot fail still works then."""
        worst = copy.copy(self)
        worst._is_worst_case = True
        worst._fill_tables()
        return worst

    @property
    def is_in_the_long_run(self) -> bool:
        return self._of != RELIABILITY and self.time is None

    @property
    def is_max_min(self) -> bool:
        return not self.system.semantics.needs_bdd

    def _fill_tables(self) -> None:
        self.up, self.down = self._tabulate(self.system)
        self.units = {
            name: [self._evaluate_unit(option.unit) for option in designed.options.values()]
            for name, designed in self._design.items()
        }

    def _read_blocks(self, system: System, times: Floats) -> Complements:
        blocks = system.blocks
        curves = blocks.reliability_curves if self._of == RELIABILITY else blocks.availability_curves
        if self.is_in_the_long_run:
            curves = curves.in_the_long_run
        with np.errstate(all="ignore"):
            return curves.availabilities(times)

    def _list_judged(self, system: System) -> list[int]:
        return [] if self.is_max_min else system.blocks.of_kind("fuzzy", "uncertain")

    def _find_levels(self, whole: System) -> tuple[Floats, Floats]:
        """The levels, as values of failure up to which a judged block counts as up, and the width of each."""
        _, down = self._read_blocks(whole, self._times[:1])  # what is judged is never tested, so one time will do
        ends = np.unique([0.0, 1.0, *down[self._list_judged(whole), 0]])
        return (ends[:-1] + ends[1:]) / 2, np.diff(ends)

    def _tabulate(self, system: System) -> Complements:
        up, down = (np.tile(values, len(self._levels)) for values in self._read_blocks(system, self._times))
        judged = self._list_judged(system)
        judged_works = down[judged] < self._levels.repeat(len(self._times))
        if self._is_worst_case:
            can_fail = system.blocks.earliest_failures < (math.inf if self.time is None else self.time)
            has_failed = (down > 0) | can_fail[:, None]
            up[:], down[:] = ~has_failed, has_failed
        up[judged], down[judged] = judged_works, ~judged_works
        return up, down

    def _evaluate_unit(self, unit: Block) -> UnitValues:
        single = self._evaluate(self._isolate(unit), [], [])
        if not has_common_cause(unit):
            return UnitValues(single, single, (np.ones_like(self.weights), np.zeros_like(self.weights)))
        # In a parallel pair, one copy's own failures show with the cause held up and the second copy held down. The
        # cause shows with both copies held up.
        pair = self._isolate(place_unit(unit, quantity=2, needed=1)).in_detail
        causes = [number for number, each in enumerate(pair.blocks.components) if each.is_common_cause]
        copies = [number for number in range(len(pair.blocks.names)) if number not in causes]
        second = copies[len(copies) // 2 :]
        return UnitValues(single, self._evaluate(pair, causes, second), self._evaluate(pair, copies, []))

    def _isolate(self, block: Block) -> System:
        alone = wire_in_series({_UNIT: block}, self.system.diagram.time_unit)
        return System(alone, self.system.semantics.name, max_nodes=self.system.max_nodes)

    def _evaluate(self, system: System, held_up: list[int], held_down: list[int]) -> Complements:
        up, down = self._tabulate(system)
        up[held_up], down[held_up] = 1, 0
        up[held_down], down[held_down] = 0, 1
        return system.semantics.combine(up, down)
