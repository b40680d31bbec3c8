"""The Markov chains of groups of exponential units.

A state tells which units have failed, or for identical units only how many. A standby state has a *twin* with the same
failed units, in which a demand has failed and the group is down. The next repair leads from the twin to an ordinary
state. Without repair the down states need not be told apart, and are one state: the last.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rbd.arrays import Floats
from rbd.components.base import LongRun
from rbd.components.redundancy import Redundancy
from rbd.components.states import StateModel
from rbd.numerics.chain import Chain

MOST_DISSIMILAR_UNITS = 12  # their chain has up to 2^13 states
_LOG_OF_SMALLEST = -745.0  # the logarithm of the smallest float


@dataclass(frozen=True)
class BirthAndDeath:
    """The chain of identical units, on the number `j` that have failed. Each array holds the rates at one `j`.

    Attributes:
        onward: From `j` to `j + 1`.
        failed_demand: From `j` to the twin of `j + 1`.
        repair: From `j + 1`, and from its twin, to `j`. It is 0 without repair.
    """

    spares: int
    onward: Floats
    failed_demand: Floats
    repair: Floats

    @classmethod
    def from_rules(cls, rules: Redundancy, failure_rate: float, mttr: float | None) -> "BirthAndDeath":
        most_failed = rules.quantity
        if rules.stops_when_down or mttr is None:  # the chain ends with its first down state
            most_failed = rules.spares + 1
        failed = np.arange(most_failed)
        working = rules.quantity - failed
        running = rules.count_running(working)
        waiting = working - running
        running_rate = running * rules.running_pace(working) * failure_rate
        success = np.where(waiting > 0, rules.switch, 1.0)
        onward = success * running_rate + waiting * rules.dormancy * failure_rate
        repair = np.minimum(failed + 1, rules.most_repairs) / (mttr or np.inf)
        kept = slice(None) if mttr is None else slice(_count_reached(onward, repair, rules.spares))
        return cls(rules.spares, onward[kept], ((1 - success) * running_rate)[kept], repair[kept])

    def model(self) -> StateModel:
        """State `j` has `j` failed units. The twins follow."""
        failed = np.arange(len(self.onward))
        demands = np.flatnonzero(self.failed_demand)
        size = len(failed) + 1
        if self.repair.any():
            twins = size + np.arange(len(demands))
            size += len(demands)
        else:
            twins = np.full(len(demands), size - 1)
        origins = np.r_[failed, demands, failed + 1, twins]
        targets = np.r_[failed + 1, twins, failed, demands]
        rates = np.r_[self.onward, self.failed_demand[demands], self.repair, self.repair[demands]]
        kept = rates > 0
        chain = Chain(_start_new(size), origins[kept], targets[kept], rates[kept])
        return StateModel(chain, np.arange(size) <= self.spares)

    def long_run(self) -> LongRun:
        """Each transition is in balance with its reverse, so a state's weight is a product of ratios of rates."""
        with np.errstate(divide="ignore"):
            log_ratios = np.log(self.onward) - np.log(self.repair)
            log_weights = np.r_[0, np.cumsum(log_ratios)]
            log_twins = log_weights[:-1] + np.log(self.failed_demand) - np.log(self.repair)
        largest = max(log_weights.max(), log_twins.max())
        weights, twins = np.exp(log_weights - largest), np.exp(log_twins - largest)
        first_down = self.spares + 1
        up, down = weights[:first_down].sum(), weights[first_down:].sum() + twins.sum()
        failures = weights[self.spares] * self.onward[self.spares] + weights[:-1] @ self.failed_demand
        total = up + down
        return LongRun(float(up / total), float(down / total), float(failures / total))


def _count_reached(onward: Floats, repair: Floats, spares: int) -> int:
    """How many steps of a long chain count. Those up to its first down state always do.

    A reversible chain is never more likely to be in a state than that state's long-run weight over that of its start.
    So the states from which on that ratio underflows can be left out.
    """
    with np.errstate(divide="ignore"):
        log_ratios = np.cumsum(np.log(onward) - np.log(repair))
    return int(np.flatnonzero(log_ratios > _LOG_OF_SMALLEST).max(initial=spares)) + 1


def model_dissimilar_units(rules: Redundancy, failure_rates: Sequence[float], mttrs: Sequence[float]) -> StateModel:
    """A standby group in which the first working unit runs.

    Bit `i` of a state is set while unit `i` is failed. A state's twin has the state's number plus `all_failed`.
    """
    all_failed = 2**rules.quantity - 1
    has_twins = bool(mttrs) and rules.switch < 1
    size = 2 * all_failed if has_twins else all_failed + 1

    def list_transitions(state: int) -> Iterator[tuple[int, int, float]]:
        working = [unit for unit in range(rules.quantity) if not state >> unit & 1]
        failed = [unit for unit in range(rules.quantity) if state >> unit & 1]
        if working:
            running, *waiting = working
            success = rules.switch if waiting else 1.0
            after = state | 1 << running
            after_failed_demand = all_failed + after if has_twins else all_failed
            yield state, after, success * failure_rates[running]
            yield state, after_failed_demand, (1 - success) * failure_rates[running]
            for unit in waiting:
                yield state, state | 1 << unit, rules.dormancy * failure_rates[unit]
        if not mttrs:
            return
        for unit in failed[: rules.most_repairs]:
            yield state, state ^ 1 << unit, 1 / mttrs[unit]
            if has_twins and working:
                yield all_failed + state, state ^ 1 << unit, 1 / mttrs[unit]

    transitions = (transition for state in range(all_failed + 1) for transition in list_transitions(state))
    return StateModel(Chain.from_transitions(_start_new(size), transitions), np.arange(size) < all_failed)


def _start_new(size: int) -> Floats:
    return np.eye(1, size).ravel()
