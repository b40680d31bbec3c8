"""Repaired and tested blocks as the standard's `GLM` and `periodic-test`, whose values are unavailabilities.

Each of these is one part of a block. A block with several parts, such as diagnostics and proof tests, is written as
`1 - (1 - a)(1 - b)`, which other tools evaluate. Its keys go into rbd's own attribute. In reading they are used only
if writing them again would give the same parts, so an edit that was made in another tool is never lost.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rbd.components.base import Component
from rbd.components.choice import make_component
from rbd.components.common_cause import CommonCauseEvent
from rbd.components.failure_parts import AT_ONCE, HiddenPart, Schedule
from rbd.components.proof_tested import ProofTested
from rbd.components.timetable import Timetable
from rbd.diagram.block import COMPONENT_KEYS
from rbd.diagram.block_reading import read_block
from rbd.errors import ModelError
from rbd.formats.fault_trees.probabilities import Probability
from rbd.keys import Context
from rbd.lifetimes.base import rescale_lifetime
from rbd.lifetimes.random import Exponential, constant_rate

_MOST_MERGED = 10_000  # tests that are listed to see whether several schedules make one


@dataclass(frozen=True)
class Maintained:
    """The unavailability of independent `parts` in series, with times in hours.

    A "GLM" has the probability of failure at the start, the failure rate and the repair rate (the standard's gamma,
    lambda and mu). A "periodic-test" has the failure rate, perhaps the repair rate, the time between tests (tau) and
    the time of the first (theta).
    """

    parts: tuple[Probability, ...]

    @property
    def lifetime(self) -> Exponential:
        rates = [numbers[1] if tag == "GLM" else numbers[0] for tag, numbers in self.parts]
        return Exponential(rate=math.fsum(rates))

    def find_unavailability(self, time: float) -> float:
        component = make_component(self.lifetime, **_read_part(self.parts[0], 1.0))
        return component.availability(np.array([time]))[1].item()

    def read_keys(self, own: Mapping[str, Any], hours: float) -> dict[str, Any]:
        """The block's `COMPONENT_KEYS`, in a unit of so many hours. `own` has those of rbd's own attribute."""
        if own and self._agrees_with(own, hours):
            return dict(own)
        if len(self.parts) > 1:
            raise ModelError(
                "it combines several probabilities that change with time. Use a gate over an event for each"
            )
        return _read_part(self.parts[0], hours)

    def _agrees_with(self, own: Mapping[str, Any], hours: float) -> bool:
        lifetime = rescale_lifetime(self.lifetime, 1 / hours)
        try:
            block = read_block({"model": lifetime, **own}, Context("h"))
        except ModelError:
            return False
        parts = list_parts(make_component(lifetime, **{key: getattr(block, key) for key in COMPONENT_KEYS}), hours)
        if len(parts) != len(self.parts):
            return False
        # The tolerance is wide, since a coverage close to 1 leaves the hidden rate with few exact digits.
        return all(ours.is_close_to(theirs, 1e-9) for ours, theirs in zip(parts, self.parts, strict=True))


def _read_part(part: Probability, hours: float) -> dict[str, Any]:
    """A `failed_at_start` of 0 is kept, so that the event is a GLM again when it is written."""
    if part.tag == "GLM":
        at_start, _, *repair_rates = part.numbers
        keys = {"failed_at_start": at_start}
    else:
        _, *repair_rates, interval, first = part.numbers
        keys = {"test_interval": interval / hours}
        if first != interval:
            keys["first_test"] = first / hours
    if any(repair_rates):
        keys["mttr"] = 1 / repair_rates[0] / hours
    return keys


def find_tested(component: Component) -> ProofTested | None:
    """The component itself or its common-cause event, if it has any of the keys for tests."""
    event = component.event if isinstance(component, CommonCauseEvent) else component
    return event if isinstance(event, ProofTested) else None


def list_parts(component: Component, hours: float) -> list[Probability]:
    """The expressions of a component's unavailability. Only a repaired or tested exponential one has any."""
    tested = find_tested(component)
    if tested is None:
        rate = constant_rate(component.lifetime)
        return [Probability("GLM", (0.0, rate / hours, 1 / mttr / hours)) for mttr in component.repair_times if rate]
    revealed, parts = tested.revealed, []
    if revealed.failed_at_start and not revealed.rate:
        raise ModelError(
            "its failed_at_start needs a GLM, which has failures that show at once, and all of its own are hidden. "
            "Remove it, or save in another format"
        )
    if revealed.rate:
        parts.append(
            Probability("GLM", (revealed.failed_at_start, revealed.rate / hours, revealed.repair_rate / hours))
        )
    return parts + [_write_hidden(part, hours) for part in (tested.tested, tested.untested) if part.rate]


def _write_hidden(part: HiddenPart, hours: float) -> Probability:
    if not part.schedules:
        return Probability("GLM", (0.0, part.rate / hours, 0.0))
    first, interval = _merge_schedules(part.schedules)
    repair = () if part.repair_rate == AT_ONCE else (part.repair_rate / hours,)
    return Probability("periodic-test", (part.rate / hours, *repair, interval * hours, first * hours))


def _merge_schedules(schedules: tuple[Schedule, ...]) -> Schedule:
    """The one schedule that has the tests of all, as evenly staggered ones do."""
    if len(schedules) == 1:
        return schedules[0]
    timetable = Timetable(schedules, ())
    horizon = max(first for first, _ in schedules) + 2 * timetable.common_period
    if timetable.count_tests(horizon) <= _MOST_MERGED:
        tests = timetable.list_tests(horizon).tolist()
        if np.allclose(np.diff(tests), tests[1] - tests[0], rtol=1e-9, atol=0):
            return tests[0], tests[1] - tests[0]
    raise ModelError(
        "its members are tested at uneven intervals, and Open-PSA's periodic-test has only one. "
        "Stagger them evenly, or save in another format"
    )


def describe_share(component: Component) -> dict[str, Any]:
    """The keys in which a common cause, or the own part of one of its members, differs from the member's record."""
    tested = find_tested(component)
    if tested is None:
        return {}
    keys: dict[str, Any] = {}
    if tested.is_diagnosed:
        keys["diagnostic_coverage"] = tested.revealed.rate / (tested.revealed.rate + tested.hidden_rate)
    if tested.revealed.failed_at_start or tested.is_diagnosed:
        keys["failed_at_start"] = tested.revealed.failed_at_start or None
    if component.is_common_cause and tested.tested.schedules:
        keys["first_test"], keys["test_interval"] = _merge_schedules(tested.tested.schedules)
    return keys
