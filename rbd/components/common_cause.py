"""The beta-factor model of common-cause failure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from rbd.arrays import Complements, Floats, Generator, Integers
from rbd.components.base import Component, LongRun
from rbd.components.choice import make_component
from rbd.components.histories import Histories, Workload
from rbd.components.proof_tested import ProofTested
from rbd.components.states import StateModel
from rbd.lifetimes.base import Lifetime, Semantics
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.random import Exponential
from rbd.lifetimes.share import share_of


@dataclass(frozen=True, slots=True)
class CommonCauseEvent(Component):
    """The event that fails all the members of a group at once. It behaves as the component `event` does."""

    is_common_cause: ClassVar[bool] = True

    event: Component

    @property
    def repair_times(self) -> tuple[float, ...]:
        return self.event.repair_times

    def availability(self, times: Floats) -> Complements:
        return self.event.availability(times)

    def failure_frequency(self, times: Floats) -> Floats:
        return self.event.failure_frequency(times)

    def long_run(self) -> LongRun:
        return self.event.long_run()

    @property
    def constant_rates(self) -> tuple[float, float] | None:
        return self.event.constant_rates

    @property
    def has_diagnostics(self) -> bool:
        return self.event.has_diagnostics

    def undetected_failure_frequency(self, times: Floats) -> Floats:
        return self.event.undetected_failure_frequency(times)

    @property
    def is_repaired(self) -> bool:
        return self.event.is_repaired

    @property
    def test_schedules(self) -> tuple[tuple[float, float], ...]:
        return self.event.test_schedules

    def in_the_long_run(self) -> Component:
        return self.event.in_the_long_run()

    @property
    def settling_time(self) -> float:
        return self.event.settling_time

    def states(self) -> StateModel | None:
        return self.event.states()

    def landmarks(self, horizon: float) -> Floats:
        return self.event.landmarks(horizon)

    def lifetime_under(self, semantics: Semantics) -> Lifetime:
        return self.event.lifetime_under(semantics)

    def draw_lives(self, random: Generator, count: int) -> Floats:
        return self.event.draw_lives(random, count)

    def start_histories(self, owners: Integers, random: Generator) -> Histories:
        return self.event.start_histories(owners, random)

    @property
    def workload(self) -> Workload:
        return self.event.workload


def split_by_cause(
    members: Sequence[Component], beta: float, beta_detected: float | None = None
) -> tuple[list[Component], CommonCauseEvent]:
    """Each member's own failures, and the event that they share: the shares `1 - beta` and `beta` of the failure rate.

    Of the failures that diagnostics detect, the event takes `beta_detected`. It is tested whenever any member is.
    """
    if beta_detected is None:
        beta_detected = beta
    own = {member: _take_share(member, 1 - beta, 1 - beta_detected) for member in dict.fromkeys(members)}
    whole = members[0]
    if isinstance(whole, ProofTested):
        schedules = {each for member in own if isinstance(member, ProofTested) for each in member.tested.schedules}
        whole = replace(whole, tested=replace(whole.tested, schedules=tuple(sorted(schedules))))
    event = _take_share(whole, beta, beta_detected)
    return [own[member] for member in members], CommonCauseEvent(event.lifetime, event)


def _take_share(whole: Component, share: float, detected_share: float) -> Component:
    if isinstance(whole, ProofTested):
        return _share_parts(whole, share, detected_share if whole.is_diagnosed else share)
    repair_times = whole.repair_times if share else ()
    return make_component(share_of(whole.lifetime, share), *repair_times)


def _share_parts(whole: ProofTested, hidden_share: float, revealed_share: float) -> Component:
    """The chance of working at the start is shared as any reliability is, by raising it to the power of the share."""
    at_start = share_of(Fixed(whole.revealed.failed_at_start, "failure_probability"), revealed_share)
    revealed = replace(whole.revealed, rate=whole.revealed.rate * revealed_share, failed_at_start=at_start.failure(0))
    tested, untested = (
        replace(part, rate=part.rate * hidden_share, schedules=part.schedules if hidden_share else ())
        for part in (whole.tested, whole.untested)
    )
    rate = revealed.rate + tested.rate + untested.rate
    if not rate:
        return make_component(share_of(whole.lifetime, 0))
    return ProofTested(Exponential(rate=rate), whole.mttr, revealed, tested, untested, whole.is_diagnosed)
