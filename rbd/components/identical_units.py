"""A group of identical units."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from rbd.arrays import Floats, Generator
from rbd.components.base import LongRun
from rbd.components.group import Group
from rbd.components.group_chains import BirthAndDeath
from rbd.components.group_lives import draw_identical_units
from rbd.components.redundancy import Redundancy
from rbd.components.standby import NO_SWITCH
from rbd.components.states import StateModel
from rbd.components.switching import add_switched_units
from rbd.errors import ModelError
from rbd.lifetimes.absorption import time_to_absorption
from rbd.lifetimes.base import Lifetime, Semantics
from rbd.lifetimes.order_statistic import k_out_of_n
from rbd.lifetimes.pairs import add_warm_spare, share_load
from rbd.lifetimes.random import Gamma, constant_rate
from rbd.lifetimes.stretched import Stretched
from rbd.lifetimes.unknown import Unknown, Unsolved

_MOST_STAGES = 20  # up to which a chain is quicker than loading SciPy's gamma functions


@dataclass(frozen=True, slots=True)
class IdenticalUnits(Group):
    """Each unit has the `lifetime`, and is repaired in a mean time of `mttr` if there is one."""

    mttr: float | None = None

    @property
    def units(self) -> tuple[Lifetime, ...]:
        return (self.lifetime,) * self.redundancy.quantity

    @property
    def unit_mttrs(self) -> tuple[float, ...]:
        return self.repair_times * self.redundancy.quantity

    @property
    def repair_times(self) -> tuple[float, ...]:
        return () if self.mttr is None else (self.mttr,)

    def states(self) -> StateModel | None:
        rate = constant_rate(self.lifetime)
        return None if rate is None else _model_states(self.redundancy, rate, self.mttr)

    def long_run(self) -> LongRun:
        rate = constant_rate(self.lifetime)
        if rate is None or self.mttr is None:
            return Group.long_run(self)
        return BirthAndDeath.from_rules(self.redundancy, rate, self.mttr).long_run()

    def draw_lives(self, random: Generator, count: int) -> Floats:
        return draw_identical_units(self.lifetime, self.redundancy, random, count)

    def lifetime_under(self, semantics: Semantics) -> Lifetime:
        unit, rules = self.lifetime, self.redundancy
        if isinstance(unit, Unknown):
            return unit
        if unit.kind == "random" and semantics in ("probability", "mixed"):
            return _find_random_lifetime(unit, replace(rules, crews=None))
        if rules.switch != 1:
            raise ModelError(NO_SWITCH)
        lives = _count_equal_lives(rules)
        return unit if lives == 1 else Stretched(unit, lives)


@lru_cache(maxsize=256)
def _model_states(rules: Redundancy, failure_rate: float, mttr: float | None) -> StateModel:
    """The model keeps its solution, for the next times that are asked of an equal group."""
    return BirthAndDeath.from_rules(rules, failure_rate, mttr).model()


@lru_cache(maxsize=256)
def _find_random_lifetime(unit: Lifetime, rules: Redundancy) -> Lifetime:
    if rules.have_independent_lives:
        return k_out_of_n(unit, rules.needed, rules.quantity)
    if rules.switch == 0:  # it ends with the first running unit, whether a spare is waiting or not
        return k_out_of_n(unit, rules.needed, rules.needed)
    rate = constant_rate(unit)
    if rate is not None:
        return _add_exponential_stages(rules, rate)
    if rules.sort == "standby" and rules.needed == 1 and not rules.dormancy:
        return add_switched_units((unit,) * rules.quantity, rules.switch, fatal=False)
    if rules.quantity > 2:
        return Unsolved()
    if rules.sort == "standby":
        return add_warm_spare(unit, unit, rules.dormancy, rules.switch)
    return share_load(unit, float(rules.running_pace(1)))


def _add_exponential_stages(rules: Redundancy, failure_rate: float) -> Lifetime:
    """Where each failure comes at the same total rate, a large group's lifetime is Erlang and needs no chain."""
    if rules.spares > _MOST_STAGES:
        if rules.sort == "standby" and rules.switch == 1 and not rules.dormancy:
            return Gamma(rules.spares + 1, 1 / (rules.needed * failure_rate))
        if rules.sort == "load-sharing" and rules.load_exponent == 1:
            return Gamma(rules.spares + 1, 1 / (rules.quantity * failure_rate))
    return time_to_absorption(_model_states(rules, failure_rate, None).chain)


def _count_equal_lives(rules: Redundancy) -> float:
    """The group's lifetime if every unit's is 1.

    Running units then fail together. In standby the next `needed` take over, with the share `1 - dormancy` of the
    life that the last ones had left when they took over.
    """
    if rules.sort != "standby" or rules.dormancy == 1:
        return 1.0
    shifts = rules.quantity // rules.needed
    if not rules.dormancy or shifts == 1:
        return float(shifts)
    return -math.expm1(shifts * math.log1p(-rules.dormancy)) / rules.dormancy
