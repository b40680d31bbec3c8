"""Groups: units that depend on each other through standby, a shared load or shared repair crews."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from rbd.arrays import Complements, Floats, Generator, Integers
from rbd.components.base import Component, LongRun
from rbd.components.group_chains import MOST_DISSIMILAR_UNITS
from rbd.components.group_histories import GroupHistories, estimate_workload
from rbd.components.histories import Histories, Workload
from rbd.components.landmarks import estimate_settling_time
from rbd.components.redundancy import Redundancy
from rbd.components.states import StateModel
from rbd.components.unrepaired import Unrepaired
from rbd.errors import ModelError
from rbd.lifetimes.absorption import explain_chain_limit
from rbd.lifetimes.base import Lifetime


@dataclass(frozen=True, slots=True)
class Group(Component):
    """One block, whose units work together as `redundancy` says. Any repair is of each unit, as it fails."""

    redundancy: Redundancy

    @property
    @abstractmethod
    def units(self) -> tuple[Lifetime, ...]:
        """The life of each unit at a pace of 1, in the units' order."""

    @property
    @abstractmethod
    def unit_mttrs(self) -> tuple[float, ...]:
        """The mean time to repair of each unit. There is none if the units are not repaired."""

    @property
    def has_spares(self) -> bool:
        return self.redundancy.spares > 0

    @property
    def repair_delays_failure(self) -> bool:
        return self.is_repaired and self.has_spares

    @property
    def has_exact_availability(self) -> bool:
        return not self.is_repaired or self.states() is not None

    def availability(self, times: Floats) -> Complements:
        if not self.is_repaired:
            return self._unrepaired().availability(times)
        model = self._require_states()
        with explain_chain_limit(model.chain):
            return model.availability(times)

    def failure_frequency(self, times: Floats) -> Floats:
        if not self.is_repaired:
            return self._unrepaired().failure_frequency(times)
        model = self._require_states()
        with explain_chain_limit(model.chain):
            return model.failure_frequency(times)

    def long_run(self) -> LongRun:
        if not self.is_repaired:
            return self._unrepaired().long_run()
        end = np.array([np.inf])
        up, down = self.availability(end)
        return LongRun(up.item(), down.item(), self.failure_frequency(end).item())

    def start_histories(self, owners: Integers, random: Generator) -> Histories:
        if not self.is_repaired:
            return Component.start_histories(self, owners, random)
        return GroupHistories(owners, self.units, self.unit_mttrs, self.redundancy, random)

    @property
    def workload(self) -> Workload:
        if not self.is_repaired:
            return Workload()
        return estimate_workload(self.units, self.unit_mttrs, self.redundancy)

    @property
    def settling_time(self) -> float:
        if not self.is_repaired:
            return self._unrepaired().settling_time
        model = self.states()
        if model is None:
            return estimate_settling_time(self.lifetime, max(self.repair_times))
        with explain_chain_limit(model.chain):
            return model.settling_time

    def landmarks(self, horizon: float) -> Floats:
        """The curves of a Markov chain are smooth."""
        if self.is_repaired and self.states() is not None:
            return np.empty(0)
        return self._unrepaired().landmarks(horizon)

    def _unrepaired(self) -> Unrepaired:
        return Unrepaired(self.lifetime_under("mixed"))

    def _require_states(self) -> StateModel:
        model = self.states()
        if model is None:
            raise ModelError(explain_unsolved_repair("this group"))
        return model


def explain_unsolved_repair(subject: str) -> str:
    return (
        f"there is no exact availability for {subject}. A repaired group has one if its units are exponential "
        f'({MOST_DISSIMILAR_UNITS} at most, if they differ). Use --method simulate (method="simulate" in rbd.evaluate)'
    )
