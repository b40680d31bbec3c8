"""A measure in many cases at once: each case is a column of the blocks' table, through a structure compiled once."""

from collections import defaultdict
from collections.abc import Callable, Collection

import numpy as np

from rbd.analyses.long_run import find_long_run
from rbd.analyses.system import System
from rbd.analyses.variation.question import Question
from rbd.arrays import Complements, Floats, Integers, chunks, recompute_larger
from rbd.components.varied import VariedUnit
from rbd.diagram.parameters.variation import Values, Variation, find_variations
from rbd.numerics.areas import find_areas
from rbd.numerics.binomial import at_least
from rbd.quantities import length_of_year

_WITHOUT_REPAIR = "reliability", "unreliability", "mttf"
_AT_A_TIME = "availability", "unavailability"
_IN_THE_LONG_RUN = *_AT_A_TIME, "downtime_per_year", "pfd_average", "rrf"
_CELLS = 1 << 20  # of one table
_MOST_TIMES = 4096  # over which the long run is a mean

Curve = Callable[[VariedUnit, float], Complements]
"""A unit's values, given how many units of its own time make one of the model's."""


class ColumnTable:
    """The rows of the components that vary are calculated for each case. The others are the nominal model's."""

    def __init__(self, question: Question, variations: dict[str, Variation]) -> None:
        self._question, self._system = question, question.system
        blocks = question.system.blocks
        self._rows: dict[tuple[Variation, int, int], list[int]] = defaultdict(list)
        for row, (name, component) in enumerate(zip(blocks.names, blocks.components, strict=True)):
            if name in variations and row not in blocks.held:
                _, needed, quantity = component.as_copies()
                self._rows[variations[name], needed, quantity].append(row)

    @classmethod
    def make(cls, question: Question, parameters: Collection[str]) -> "ColumnTable | None":
        """The table, if there is one for the measure and for all the blocks that use the parameters."""
        system, key = question.system, question.key
        keys = _IN_THE_LONG_RUN if question.is_in_the_long_run else (*_WITHOUT_REPAIR, *_AT_A_TIME)
        if key not in keys or system.semantics.conversion:
            return None
        variations = find_variations(question.diagram, system.layout, parameters)
        if variations is None:
            return None
        if question.is_in_the_long_run:
            if len(find_long_run(system).times) > _MOST_TIMES:
                return None
        elif key in _AT_A_TIME and any(each.needs_renewal_equation for each in variations.values()):
            return None
        return cls(question, variations)

    def evaluate(self, values: Values, count: int, tolerance: float) -> Floats:
        """The measure in each of `count` cases. An MTTF that does not reach the relative tolerance is nan."""
        question, blocks = self._question, self._system.blocks
        times = np.array([question.time or 0.0])
        with np.errstate(all="ignore"):
            if question.key == "mttf":
                return self._find_mttfs(values, count, tolerance)
            if question.is_in_the_long_run:
                works, fails = self._find_long_run(values, count)
            elif question.key in _AT_A_TIME:
                nominal = blocks.availability_curves.availabilities(times)
                table = self._combine(values, count, nominal, lambda unit, pace: unit.availability(times * pace))
                works, fails = table[:, :, 0]
            else:
                works, fails = self._find_reliabilities(values, count, times)[:, :, 0]
            if question.key == "rrf":
                return np.asarray(1 / fails)
        if question.key == "downtime_per_year":
            return np.asarray(fails * length_of_year(question.time_unit))
        return np.asarray(works if question.measure.sense > 0 else fails)

    def _find_reliabilities(self, values: Values, count: int, times: Floats) -> Floats:
        nominal = self._system.blocks.curves.survival_and_failure(times)
        return self._combine(values, count, nominal, lambda unit, pace: unit.reliability(times * pace))

    def _find_long_run(self, values: Values, count: int) -> Complements:
        """Blocks that do not vary may be tested, and then the long run is a mean over their period."""
        cases = find_long_run(self._system)
        nominal = cases.columns.up, cases.columns.down
        works, fails = self._combine(values, count, nominal, lambda unit, _: unit.long_run()) @ cases.weights
        works, _ = recompute_larger(works, fails)
        return works, fails

    def _find_mttfs(self, values: Values, count: int, tolerance: float) -> Floats:
        def reliabilities(cases: Integers, times: Floats) -> Floats:
            chosen = {name: column[cases] for name, column in values.items()}
            return np.asarray(self._find_reliabilities(chosen, len(cases), times)[0])

        return find_areas(reliabilities, count, self._system.keep(_find_early_time), tolerance)

    def _combine(self, values: Values, count: int, nominal: Complements, curve: Curve) -> Floats:
        """That the system works and that it fails, each with a row for each case and a column for each time."""
        components, times = nominal[0].shape
        result = np.empty((2, count, times))
        for run in chunks(count, components * times, _CELLS):
            chosen = {name: column[run] for name, column in values.items()}
            cases = run.stop - run.start
            up, down = (np.repeat(table[:, None, :], cases, axis=1) for table in nominal)
            for (variation, needed, quantity), rows in self._rows.items():
                pair = curve(variation.make_unit(chosen), variation.pace)
                up[rows], down[rows] = at_least(needed, quantity, *pair) if quantity > 1 else pair
            flat = self._system.semantics.combine(up.reshape(components, -1), down.reshape(components, -1))
            result[:, run] = np.reshape(flat, (2, cases, times))
        return result


def _find_early_time(system: System) -> float:
    """A time by which the nominal reliability has fallen by a third of all that it will."""
    landmarks = system.blocks.curves.landmarks
    landmarks = landmarks[np.isfinite(landmarks) & (landmarks > 0)]
    if not len(landmarks):
        return 1.0
    times = np.geomspace(landmarks.min() / 1000, landmarks.max(), 100)
    works, _ = system.self_dual_values(np.r_[0, times, np.inf])
    fallen = works[0] - works[1:-1] >= (works[0] - works[-1]) / 3
    return float(times[fallen.argmax()])
