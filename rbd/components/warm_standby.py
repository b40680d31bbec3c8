"""Standby groups of random units that are listed one by one, and that age while they wait or are repaired."""

from collections.abc import Sequence

from rbd.components.group_chains import MOST_DISSIMILAR_UNITS, BirthAndDeath, model_dissimilar_units
from rbd.components.redundancy import Redundancy
from rbd.components.states import StateModel
from rbd.lifetimes.absorption import time_to_absorption
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.pairs import add_warm_spare
from rbd.lifetimes.random import constant_rate
from rbd.lifetimes.unknown import Unsolved


def model_standby(units: Sequence[Lifetime], rules: Redundancy, mttrs: Sequence[float] = ()) -> StateModel | None:
    """The group's Markov chain, if its units have one."""
    if not _have_chain(units, mttrs):
        return None
    rates = [constant_rate(unit) or 0.0 for unit in units]
    if len(set(rates)) == 1 and len(set(mttrs)) <= 1:
        return BirthAndDeath.from_rules(rules, rates[0], max(mttrs, default=None)).model()
    return model_dissimilar_units(rules, rates, mttrs)


def has_warm_lifetime(units: Sequence[Lifetime]) -> bool:
    """Whether `add_warm_units` has an exact answer."""
    return len(units) <= 2 or _have_chain(units)


def add_warm_units(units: Sequence[Lifetime], dormancy: float, switch: float) -> Lifetime:
    """The time until the last unit fails, or until a demand does."""
    if len(units) == 1 or switch == 0:
        return units[0]
    model = model_standby(units, Redundancy("standby", len(units), dormancy=dormancy, switch=switch))
    if model is not None:
        return time_to_absorption(model.chain)
    if len(units) == 2:
        return add_warm_spare(units[0], units[1], dormancy, switch)
    return Unsolved()


def _have_chain(units: Sequence[Lifetime], mttrs: Sequence[float] = ()) -> bool:
    rates = set(map(constant_rate, units))
    are_identical = len(rates) == 1 and len(set(mttrs)) <= 1
    return None not in rates and (are_identical or len(units) <= MOST_DISSIMILAR_UNITS)
