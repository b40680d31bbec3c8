"""The reliability with repair of a whole system: the product of those of its independent stages.

Each stage is solved in the first of three ways that applies.

- Where no repair can come before the stage fails, it has its ordinary reliability.
- Exponential blocks and groups make a Markov chain, if that stays within the budget. Identical stages share one.
- Any other gets Vesely's estimate.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np

from rbd.analyses.availability import find_lasting
from rbd.analyses.first_failure.stage_chain import StageChain
from rbd.analyses.first_failure.state_space import StateLimitError, StateSpace
from rbd.analyses.first_failure.symmetry import find_symmetry
from rbd.analyses.first_failure.vesely import VeselyEstimate
from rbd.analyses.stages import Stage, find_stages, name_parts
from rbd.analyses.system import System
from rbd.arrays import Complements, Floats, log_probability
from rbd.components.base import Component
from rbd.components.states import StateModel
from rbd.errors import LimitError, list_names
from rbd.numerics.integration import integrate
from rbd.progress import tracked

_MOST_TRANSITIONS = 600_000  # of one stage's chain
_MOST_TRANSITIONS_IN_ALL = 2_000_000
_TRANSITIONS_OF_A_SOLUTION = 600  # what solving even the smallest chain costs, counted as transitions
_QUICK_REPAIR = 0.02  # the longest repair over the shortest life, up to which Vesely's estimate is close
_MOST_NAMED_STAGES = 5


class FirstFailure:
    """The time until a system is first down, while its blocks are repaired."""

    def __init__(self, system: System) -> None:
        self._models: dict[Component, StateModel | None] = {}
        self._system = system
        stages = _find_stages_with_repair(system)
        if any(map(self._hides_a_chain, stages)):
            with suppress(LimitError):  # copies that are too many to open get the estimate
                self._system = system.in_detail
                stages = _find_stages_with_repair(self._system)
        self._budget = _MOST_TRANSITIONS_IN_ALL
        self._solved: dict[Hashable, StageChain | None] = {}
        self._chains: Counter[StageChain] = Counter()
        self._estimated: list[Stage] = []
        self._not_ordinary: list[int] = []
        for stage in tracked("solving Markov chains", stages, len(stages)):
            self._not_ordinary += stage.members
            chain = self._solve_chain(stage)
            if chain is None:
                self._estimated.append(stage)
            else:
                self._chains[chain] += 1

    @property
    def method(self) -> str:
        return "approximate" if self._estimated else "exact"

    def reliability_and_unreliability(self, times: Floats) -> Complements:
        return self._multiply(times, self._estimate)

    def mttf(self) -> float | None:
        """The area under the reliability, or None if no block depends on time."""
        if not self._system.depends_on_time:
            return None
        estimate = None if self._estimate is None else self._estimate.over_all_time
        return integrate(lambda times: self._multiply(times, estimate)[0], self._system.blocks.curves.landmarks)

    def notes(self) -> Iterator[str]:
        if not self._estimated:
            return
        without_chain = [stage for stage in self._estimated if not self._has_chain(stage)]
        too_large = [stage for stage in self._estimated if self._has_chain(stage)]
        reasons = {
            "has proof tests or lifetimes that are not exponential": without_chain,
            "has a Markov chain that is too large": too_large,
        }
        for reason, stages in reasons.items():
            if stages:
                yield (
                    f"the time to the first failure with repair is Vesely's estimate wherever a stage {reason}: "
                    f"{self._name(stages)}. To check it, use --method simulate"
                )
        doubtful = [stage for stage in self._estimated if not self._is_repaired_quickly(stage)]
        if doubtful:
            yield (
                f"that estimate may be far off for {self._name(doubtful)}. It is close only where every block is "
                "repaired, and the longest repair or wait for a test is much shorter than the shortest life"
            )

    def _multiply(self, times: Floats, estimate: Callable[[Floats], Complements] | None) -> Complements:
        """The product over all stages. It is a sum of logarithms, so that a tiny unreliability keeps its digits."""
        with np.errstate(all="ignore"):
            total = log_probability(*self._ordinary_reliability(times))
            for chain, count in self._chains.items():
                total += count * log_probability(*chain(times))
            if estimate:
                total += log_probability(*estimate(times))
            return np.exp(total), 0 - np.expm1(total)  # a plain minus would give -0.0

    def _ordinary_reliability(self, times: Floats) -> Complements:
        """The reliability of the stages that repair cannot help: that of the system if all others never fail."""

        def combine(_: Floats, up: Floats, down: Floats) -> Complements:
            up[self._not_ordinary], down[self._not_ordinary] = 1, 0
            return self._system.semantics.combine(up, down)

        if len(self._not_ordinary) == len(self._system.blocks.names):
            return np.ones(len(times)), np.zeros(len(times))
        works, fails = self._system.over_time(times, combine, count=2)
        return works, fails

    @cached_property
    def _estimate(self) -> VeselyEstimate | None:
        members = [member for stage in self._estimated for member in stage.members]
        return VeselyEstimate(self._system, members) if members else None

    def _hides_a_chain(self, stage: Stage) -> bool:
        """Whether it has a Markov chain only once its copies are taken one by one."""
        units = (self._system.blocks.components[member].as_copies()[0] for member in stage.members)
        return not self._has_chain(stage) and all(map(self._model_of, units))

    def _model_of(self, component: Component) -> StateModel | None:
        if component not in self._models:
            self._models[component] = component.states()
        return self._models[component]

    def _has_chain(self, stage: Stage) -> bool:
        return all(self._model_of(self._system.blocks.components[member]) for member in stage.members)

    def _solve_chain(self, stage: Stage) -> StageChain | None:
        """The stage's solved chain, or None if it has none or the budget does not cover it."""
        components = self._system.blocks.components
        models = {}
        for member in stage.members:
            model = self._model_of(components[member])
            if model is None:
                return None
            models[member] = model
        symmetry = find_symmetry(stage, components, {member: model.chain.size for member, model in models.items()})
        if symmetry.shape not in self._solved and self._budget > 0:
            allowed = min(_MOST_TRANSITIONS, self._budget)
            try:
                chain = StageChain(StateSpace(stage, symmetry.families, models), allowed)
                self._budget -= chain.transitions + _TRANSITIONS_OF_A_SOLUTION
                self._solved[symmetry.shape] = chain
            except StateLimitError:
                self._budget -= allowed
                self._solved[symmetry.shape] = None
        return self._solved.get(symmetry.shape)

    def _is_repaired_quickly(self, stage: Stage) -> bool:
        """Whether the stage meets the condition under which Vesely's estimate is close."""
        blocks = self._system.blocks
        members = [member for member in stage.members if member not in blocks.held]
        components = [blocks.components[member] for member in members]
        if not all(component.is_repaired for component in components):
            return False
        if not self._system.keep(find_lasting)[members].all():
            return False
        waits = [interval for component in components for _, interval in component.test_schedules]
        longest = max([*waits, *(time for component in components for time in component.repair_times)], default=0)
        return longest <= _QUICK_REPAIR * min(component.lifetime.mttf() for component in set(components))

    def _name(self, stages: list[Stage]) -> str:
        names_of = self._system.blocks.names_of
        named = [list_names(name_parts(names_of(stage.members)), 8) for stage in stages[:_MOST_NAMED_STAGES]]
        others = f"; and {len(stages) - len(named):,} more stages" if len(stages) > len(named) else ""
        return "; ".join(f"the stage of {names}" for names in named) + others


def first_failure_of(system: System) -> FirstFailure:
    """Its chains are solved once, for as long as the system is kept."""
    return system.keep(FirstFailure)


def _find_stages_with_repair(system: System) -> list[Stage]:
    """The stages whose first failure repair can put off.

    Repair comes too late where a stage fails with its first failed block, or has only one block that depends on time.
    """
    timed = set(system.blocks.timed)
    stages = []
    for stage in find_stages(system.structure):
        components = [system.blocks.components[member] for member in stage.members if member in timed]
        if not any(component.is_repaired for component in components):
            continue
        has_spare_blocks = len(components) > 1 and not stage.is_series
        if has_spare_blocks or any(component.repair_delays_failure for component in components):
            stages.append(stage)
    return stages
