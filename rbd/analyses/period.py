"""What a repaired system does from time 0 to a given time: its mean unavailability, and its expected failures."""

from dataclasses import dataclass

import numpy as np

from rbd.analyses.cases import Columns
from rbd.analyses.long_run import find_long_run
from rbd.analyses.system import System
from rbd.analyses.time_integrals import Figures, integrate_from_start
from rbd.arrays import Floats
from rbd.errors import ModelError, list_names


def mean_unavailability(system: System, times: Floats) -> Floats:
    return np.asarray(integrate_figures(system, times, lambda columns: [columns.fails]).means[0])


def expected_failures(system: System, times: Floats) -> Floats:
    refuse_judged_lifetimes(system)
    return np.asarray(integrate_figures(system, times, lambda columns: [columns.failure_frequency]).integrals[0])


def failures_and_unavailability(system: System, times: Floats) -> tuple[Floats, Floats]:
    """Both figures, for the work of one."""
    found = integrate_figures(system, times, lambda columns: [columns.failure_frequency, columns.fails])
    return found.integrals[0], found.means[1]


def find_judged_lifetimes(system: System) -> list[int]:
    """A fuzzy or an uncertain lifetime has no density, so its failures cannot be counted."""
    return sorted(set(system.blocks.timed).intersection(system.blocks.of_kind("fuzzy", "uncertain")))


def note_uncounted_failures(system: System) -> str:
    names = system.blocks.list_all(find_judged_lifetimes(system))
    return f"the expected failures are left out, since these lifetimes are not random: {names}"


def refuse_judged_lifetimes(system: System) -> None:
    judged = find_judged_lifetimes(system)
    if judged:
        names = list_names(system.blocks.names_of(judged))
        raise ModelError(f"failures are counted only where all lifetimes are random, and these are not: {names}")


@dataclass(frozen=True)
class Integrals:
    """Some figures' `integrals` and `means` from time 0, with a row for each figure and a column for each time."""

    integrals: Floats
    means: Floats


def integrate_figures(system: System, times: Floats, figures: Figures) -> Integrals:
    """Up to time 0 a mean is the figure's first value, and up to infinity it is that of the long run."""
    curves = system.blocks.availability_curves
    is_endless = np.isinf(times)
    is_between = (times > 0) & ~is_endless
    with np.errstate(all="ignore"):
        means = np.repeat(np.array(figures(Columns(system, curves, np.zeros(1)))), len(times), axis=1)
        integrals = np.zeros_like(means)
        if is_between.any():
            integrals[:, is_between] = integrate_from_start(system, curves, times[is_between], figures)(
                times[is_between]
            )
            means[:, is_between] = integrals[:, is_between] / times[is_between]
        if is_endless.any():
            steady = find_long_run(system).mean(lambda columns: np.array(figures(columns)))
            totals = np.full(len(steady), np.inf)
            if not steady.all():  # a figure that dies away has a finite integral
                fading = integrate_from_start(system, curves, np.array([curves.settling_time]), figures).totals
                totals = np.where(steady > 0, np.inf, fading)
            means[:, is_endless], integrals[:, is_endless] = steady[:, None], totals[:, None]
    return Integrals(integrals, means)
