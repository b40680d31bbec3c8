"""One measure at one time, which is asked of a model and then of its variants."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from rbd import limits
from rbd.analyses.availability import explain_no_steady_state, has_steady_state, note_repair, note_steady_state
from rbd.analyses.first_failure.series import first_failure_of
from rbd.analyses.long_run import find_long_run
from rbd.analyses.purpose import AVAILABILITY, leading_purpose
from rbd.analyses.safety import is_safety_function
from rbd.analyses.system import System
from rbd.analyses.variation.measures import find_measure
from rbd.diagram.diagram import Diagram, check_is_diagram, share_circuit
from rbd.errors import ModelError, join_words
from rbd.formatting import format_with_unit
from rbd.quantities import DURATION, MOMENT, one_or_many
from rbd.semantics.choice import names_defining

_OVER_A_PERIOD = "failure_frequency", "mean_unavailability", "expected_failures"
_PERFECT_VALUES = {
    **dict.fromkeys(("reliability", "reliability_with_repair", "availability"), 1),
    **dict.fromkeys(("unreliability", "unreliability_with_repair", "unavailability", "mean_unavailability"), 0),
    **dict.fromkeys(("downtime_per_year", "pfd_average", "pfd_peak"), 0),
}
"""The values that these measures have only if the system cannot fail."""


class Question:
    """The `measure` of this `key`, at a `time` that is None in the long run and where there is none."""

    def __init__(
        self,
        diagram: Diagram,
        measure: str,
        time: float | str | None = None,
        semantics: str | None = None,
        up: Iterable[str] = (),
        down: Iterable[str] = (),
        max_nodes: int = limits.DECISION_NODES,
    ) -> None:
        check_is_diagram(diagram)
        self.diagram = diagram
        self.key, self.measure = find_measure(measure, diagram)
        self._semantics, self._max_nodes = semantics, max_nodes
        self._up, self._down = one_or_many(up), one_or_many(down)
        self.system = self._make_system(diagram)
        needs = self.measure.needs
        if needs and not self.system.semantics.defines(needs):
            raise ModelError(
                f"{self.key} is not defined for this model under {self.system.semantics.name}. "
                f"It needs the semantics {join_words(names_defining(needs), 'or')}, and blocks that suit it"
            )
        self._given_time = time
        self.time = self._read_time(time)

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker compiles the structure for itself."""
        options = self._semantics, self._up, self._down, self._max_nodes
        return Question, (self.diagram, self.key, self._given_time, *options)

    def _make_system(self, diagram: Diagram) -> System:
        return System(diagram, self._semantics, up=self._up, down=self._down, max_nodes=self._max_nodes)

    def _make_variant_system(self, variant: Diagram) -> System:
        system = self._make_system(variant)
        share_circuit(system.layout, self.system.layout)
        return system

    def _read_time(self, given: float | str | None) -> float | None:
        if self.measure.time == "none":
            return None
        if self.measure.time == "long run":
            if given is None:
                return None
            # A mean is over a time above 0. An availability may be asked for at time 0 too.
            quantity = MOMENT if self.key in ("availability", "unavailability") else DURATION
            return quantity.read("the time", given, self.time_unit)
        time = self.system.time_or_own(given)
        if time is None:
            other_measure = self.suggest_measure_with_repair()
            self.system.check_needs_no_time(other_measure and f"--measure {other_measure}")
        return time

    def suggest_measure_with_repair(self) -> str:
        """The key of the measure that answers the model, if this one ignores its repair or tests. Else it is empty."""
        if self.measure.counts_repair or leading_purpose(self.system) != AVAILABILITY:
            return ""
        return "pfd_average" if is_safety_function(self.system) else "unavailability"

    @property
    def time_unit(self) -> str:
        return self.diagram.time_unit

    @property
    def is_in_the_long_run(self) -> bool:
        return self.time is None and self.measure.time != "moment" and self.measure.needs in ("repair", "safety")

    @property
    def is_monotone(self) -> bool:
        """Whether longer lives and shorter repairs always make the answer better."""
        return self.measure.is_monotone and (self.is_in_the_long_run or not self.measure.counts_repair)

    @property
    def label(self) -> str:
        """The measure in words, with when it is taken: "unreliability at 1000 h"."""
        label, blocks = self.measure.label, self.system.blocks
        if blocks.have_repair and not self.measure.counts_repair:
            label += " without repair"
        if self.time is not None and blocks.depend_on_time:
            is_mean = self.measure.needs == "safety" or self.key in _OVER_A_PERIOD
            return f"{label} {'up to' if is_mean else 'at'} {format_with_unit(self.time, self.time_unit)}"
        if self.measure.time == "long run" and blocks.depend_on_time:
            return f"{label} in the long run"
        return label

    @property
    def unit(self) -> str:
        return self.measure.unit.format(self.time_unit)

    def answer(self, variant: Diagram | None = None) -> float:
        """The measure of the model, or of a variant, which uses the model's compiled structure if it is wired alike."""
        system = self.system if variant is None else self._make_variant_system(variant)
        time = self.time
        if time is None and self.measure.time == "moment":
            time = float(system.read_times(None))
        with np.errstate(all="ignore"):
            value = self.measure.find(system, time)
        if value is None or math.isnan(value):
            reason = "" if system.depends_on_time else ", since no block depends on time"
            raise ModelError(f"the {self.measure.label} is undefined{reason}. Choose another --measure")
        return float(value)

    def needs_perfection(self, target: float) -> bool:
        """Whether only a system that cannot fail meets the target. A possibility of 1 asks for less."""
        return self.system.semantics.needs_bdd and _PERFECT_VALUES.get(self.key) == target

    def can_fail(self, variant: Diagram) -> bool:
        """Whether a variant can fail before the question's time, however unlikely that is."""
        system = self._make_variant_system(variant)
        (earliest,) = system.structure.maxmin(system.blocks.earliest_failures[:, None])
        return bool(earliest < (math.inf if self.time is None else self.time))

    def check_steady_state(self) -> None:
        """Refuse the long run of a system that is surely down in the end, where every variant would answer alike."""
        if self.is_in_the_long_run and not has_steady_state(self.system):
            advice = "Give --time" if self.measure.time == "long run" else "Choose another --measure"
            raise ModelError(f"{explain_no_steady_state(self.system)}. {advice}")

    def note_long_run(self, variant: Diagram) -> Iterator[str]:
        """How precise a variant's long run is. A solved test interval seldom has a short period with the others."""
        if self.is_in_the_long_run:
            yield from find_long_run(self._make_variant_system(variant)).notes

    def list_notes(self) -> Iterator[str]:
        system = self.system
        yield from (*self.diagram.notes, *system.notes)
        if self._given_time is not None and self.measure.time == "none":
            yield f"the {self.measure.label} has no time, so --time is not used"
        if not self.measure.counts_repair:
            if system.blocks.have_repair:
                other = self.suggest_measure_with_repair() or "unavailability"
                yield f"the {self.measure.label} ignores repair. To count it, choose a --measure such as {other}"
            return
        yield from note_repair(system)
        if self.is_in_the_long_run:
            yield from (*find_long_run(system).notes, *note_steady_state(system))
        if self.measure.needs == "first_failure":
            yield from first_failure_of(system).notes()
