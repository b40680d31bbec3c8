"""Random draws of the life of a group without repair, from those of its units."""

from collections.abc import Sequence

import numpy as np

from rbd.arrays import Floats, Generator, chunks
from rbd.components.redundancy import Redundancy
from rbd.components.standby import Standby, list_unit_lifetimes
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.sampling import draw_lives


def draw_identical_units(unit: Lifetime, rules: Redundancy, random: Generator, count: int) -> Floats:
    """The lives of a group of identical units."""
    group_lives = np.empty(count)
    for run in chunks(count, rules.quantity):
        lives = draw_lives(unit, random, rules.quantity * (run.stop - run.start)).reshape(rules.quantity, -1)
        if rules.sort == "standby":
            group_lives[run] = _run_in_turn(lives, rules, random)
        else:
            group_lives[run] = _run_together(lives, rules)
    return group_lives


def draw_units(units: Sequence[Lifetime], random: Generator, count: int) -> Floats:
    """A row of lives for each unit."""
    return np.array([draw_lives(unit, random, count) for unit in units])


@draw_lives.register
def _draw_standby(group: Standby, random: Generator, count: int) -> Floats:
    units = list_unit_lifetimes(group)
    group_lives = np.empty(count)
    for run in chunks(count, len(units)):
        lives = draw_units(units, random, run.stop - run.start)
        if isinstance(group.switch, Lifetime):
            switch_lives = draw_lives(group.switch, random, run.stop - run.start)
            group_lives[run] = _run_until_switch_fails(lives, switch_lives, fatal=group.switch_failure == "fatal")
        else:
            rules = Redundancy("standby", len(units), dormancy=group.dormancy, switch=group.switch)
            group_lives[run] = _run_in_turn(lives, rules, random)
    return group_lives


def _run_together(lives: Floats, rules: Redundancy) -> Floats:
    """Units that all run have one pace, so they fail in the order of their lives."""
    used = np.diff(np.sort(lives, axis=0)[: rules.spares + 1], axis=0, prepend=0)
    working = rules.quantity - np.arange(rules.spares + 1)
    times = (used / rules.running_pace(working)[:, None]).sum(axis=0)
    return np.where(np.isnan(times), np.inf, times)  # from the difference of two endless lives


def _run_in_turn(lives: Floats, rules: Redundancy, random: Generator) -> Floats:
    """Each spare in turn is called when the next running unit fails. One that failed as it waited is passed over."""
    columns = np.arange(lives.shape[1])
    failures = lives[: rules.needed].copy()  # of the units that now run
    failed_demand = np.full(len(columns), np.inf)
    for spare in lives[rules.needed :]:
        first = failures.argmin(axis=0)
        now = failures[first, columns]
        left = spare - rules.dormancy * now if rules.dormancy else spare
        if rules.switch < 1:
            is_refused = (left >= 0) & (random.random(len(columns)) >= rules.switch)
            failed_demand = np.where(is_refused, np.minimum(failed_demand, now), failed_demand)
        failures[first, columns] = now + np.fmax(left, 0)
    return np.asarray(np.minimum(failures.min(axis=0), failed_demand))


def _run_until_switch_fails(lives: Floats, switch_lives: Floats, *, fatal: bool) -> Floats:
    """Cold units. A fatal switch ends the group at once, and a latent one at the first handover that it misses."""
    handovers = lives.cumsum(axis=0)
    if fatal:
        return np.asarray(np.minimum(handovers[-1], switch_lives))
    return np.asarray(np.where(handovers >= switch_lives, handovers, handovers[-1]).min(axis=0))
