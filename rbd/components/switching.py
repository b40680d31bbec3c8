"""The lifetime of a cold standby group of random units, under each kind of switch.

- A switch that works on each demand with some probability ends the group at the first demand that fails.
- A switch with a latent failure ends the group at the first demand after its own lifetime has ended.
- A switch with a fatal failure ends the group when its own lifetime ends.

Where every lifetime is exponential the group is a Markov chain, which is solved exactly. Other units are convolved.
"""

from collections.abc import Sequence

import numpy as np

from rbd.arrays import Floats
from rbd.components.states import StateModel
from rbd.errors import ModelError
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.convolution import add_until_deadline, add_with_probability
from rbd.lifetimes.mixture import take_minimum
from rbd.lifetimes.phase_type import PhaseType
from rbd.lifetimes.random import constant_rate
from rbd.numerics.chain import Chain

_MOST_CHAIN_UNITS = 200  # a chain's cost grows with the fourth power of its length


def add_switched_units(units: Sequence[Lifetime], switch: float | Lifetime, *, fatal: bool) -> Lifetime:
    """The time until the last unit fails, or until the switch ends the group."""
    for number, unit in enumerate(units, 1):
        if unit.survival(0) < 1e-100:
            raise ModelError(f"standby unit {number} never runs: all its weight lies below time 0. Leave it out")
    with np.errstate(all="ignore"):
        if not isinstance(switch, Lifetime):
            return _switch_on_demand(units, switch)
        if fatal:
            return take_minimum(_switch_on_demand(units, 1.0), switch)
        return _switch_until_failed(units, switch)


def model_switched_units(units: Sequence[Lifetime], switch: float | Lifetime, *, fatal: bool) -> StateModel | None:
    """The group's Markov chain, if the units and the switch are exponential. Its last state is the one that is down."""
    rates = _find_chain_rates(units)
    if rates is None:
        return None
    if isinstance(switch, Lifetime):
        switch_rate = constant_rate(switch)
        if switch_rate is None:
            return None
        if fatal:
            matrix = _build_demand_chain(rates, 1.0)
            matrix[:-1, -1] += switch_rate
        else:
            matrix = _build_latent_chain(rates, switch_rate)
    else:
        matrix = _build_demand_chain(rates, switch)
    origins, targets = np.nonzero(matrix)
    states = np.arange(len(matrix))
    return StateModel(
        Chain((states == 0).astype(float), origins, targets, matrix[origins, targets]), states < states[-1]
    )


def _switch_on_demand(units: Sequence[Lifetime], success: float) -> Lifetime:
    if len(units) == 1:
        return add_with_probability(units)
    rates = _find_chain_rates(units)
    if rates is None:
        return add_with_probability(units, success)
    return PhaseType.from_rates(_build_demand_chain(rates, success))


def _switch_until_failed(units: Sequence[Lifetime], switch: Lifetime) -> Lifetime:
    if len(units) == 1:
        return add_with_probability(units)
    rates, switch_rate = _find_chain_rates(units), constant_rate(switch)
    if rates is None or switch_rate is None:
        return add_until_deadline(units, switch)
    return PhaseType.from_rates(_build_latent_chain(rates, switch_rate))


def _find_chain_rates(units: Sequence[Lifetime]) -> list[float] | None:
    """The units' failure rates, if all are constant and the units are few enough for a Markov chain."""
    rates = [rate for rate in map(constant_rate, units) if rate is not None]
    if len(rates) == len(units) <= _MOST_CHAIN_UNITS:
        return rates
    return None


def _build_demand_chain(rates: Sequence[float], success: float) -> Floats:
    """The transition rates between a state for each running unit, and a last state in which the group has failed."""
    transitions = np.diag(np.multiply(rates, success), 1)
    transitions[:-1, -1] = np.multiply(rates, 1 - success)
    transitions[-2, -1] = rates[-1]  # the last unit makes no demand
    return transitions


def _build_latent_chain(rates: Sequence[float], switch_rate: float) -> Floats:
    """The same with two states for each running unit: one with the switch working, and one with it failed."""
    count = 2 * len(rates) + 1
    switch_working = 2 * np.arange(len(rates))
    switch_failed = switch_working + 1
    transitions = np.zeros((count, count))
    transitions[switch_working, switch_failed] = switch_rate
    transitions[switch_working, switch_working + 2] = rates
    transitions[switch_failed, -1] = rates
    return transitions
