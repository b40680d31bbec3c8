"""Availability: the probability that a repaired system works, at a time and in the steady state.

Components are repaired independently, so the system's availability is its reliability function of theirs.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from rbd.analyses.cases import Cases, Columns
from rbd.analyses.long_run import find_long_run
from rbd.analyses.system import System
from rbd.analyses.weak_points import find_cut_members
from rbd.arrays import Complements, Flags, Floats, chunks, recompute_larger
from rbd.errors import list_names
from rbd.progress import tracked
from rbd.quantities import length_of_year
from rbd.results import OPTIONAL


@dataclass(frozen=True)
class SteadyState:
    """What `steady_state` gives. Times are in the model's unit, and an undefined value is nan.

    Attributes:
        availability: The share of the long run in which the system works.
        unavailability: One minus that, to all its digits.
        failure_frequency: The system's failures per unit of time.
        mean_up_time: The mean time from the end of one system failure to the start of the next.
        mean_down_time: The mean length of a system failure.
        downtime_per_year: The expected time in a year for which the system is down.
        lower: Under mixed, the availability with each fuzzy block at its necessity. Otherwise None.
        upper: The same with each at its possibility.

    >>> pump = rbd.Diagram({"Pump": {"model": "exponential", "mean": 990, "mttr": 10}}, "source -> Pump -> sink")
    >>> round(rbd.Probability(pump).steady_state().downtime_per_year, 9)
    87.6
    """

    availability: float
    unavailability: float
    failure_frequency: float
    mean_up_time: float
    mean_down_time: float
    downtime_per_year: float
    lower: float | None = field(default=None, metadata=OPTIONAL)
    upper: float | None = field(default=None, metadata=OPTIONAL)


def availability_and_unavailability(system: System, times: Floats) -> Complements:
    """With tests the curves have no limit, so an infinite time gets their means in the long run."""
    curves = system.blocks.availability_curves
    works, fails = np.empty((2, len(times)))
    is_mean = np.isinf(times) & bool(curves.timetable)
    if is_mean.any():
        means = find_long_run(system).mean(lambda columns: np.array([columns.works, columns.fails]))
        works[is_mean], fails[is_mean] = means
    instants = np.flatnonzero(~is_mean)
    runs = list(chunks(len(instants), len(system.blocks.names)))
    with np.errstate(all="ignore"):
        for run in tracked("evaluating", runs, len(runs)):
            columns = Columns(system, curves, times[instants[run]])
            works[instants[run]], fails[instants[run]] = columns.works, columns.fails
    return works, fails


def has_steady_state(system: System) -> bool:
    """False if the system is surely down in the end."""
    return bool(system.structure.maxmin(find_lasting(system)[:, None].astype(float))[0] > 0)


def find_steady_state(long_run: Cases) -> SteadyState:
    """The steady state of a system that has one.

    The system fails when a block fails while it is critical. So its failure frequency is the sum of the blocks',
    each times its Birnbaum measure.
    """
    system = long_run.system
    frequency, works, fails = long_run.mean(lambda each: np.array([each.failure_frequency, each.works, each.fails]))
    works, _ = recompute_larger(works, fails)
    lower = upper = None
    if system.semantics.defines("bounds"):
        lower, upper = long_run.mean(lambda each: np.array(system.semantics.bounds(each.up, each.down))[:, 0]).tolist()
    with np.errstate(all="ignore"):
        return SteadyState(
            availability=float(works),
            unavailability=float(fails),
            failure_frequency=float(frequency),
            mean_up_time=float(works / frequency),
            mean_down_time=float(fails / frequency),
            downtime_per_year=float(fails * length_of_year(system.diagram.time_unit)),
            lower=lower,
            upper=upper,
        )


def explain_no_steady_state(system: System) -> str:
    """Name the blocks that bring the system down for good: those that wear out, or else those that never work."""
    blocks = system.blocks
    lost = find_cut_members(system, spared=find_lasting(system))
    worked_once = blocks.curves.survival_and_failure(np.zeros(1))[0][:, 0] > 0
    worn_out = sorted(number for number in lost.intersection(blocks.timed) if worked_once[number])
    if worn_out:
        reason = "are not repaired (they have no mttr)"
        if not set(worn_out).isdisjoint(blocks.repaired):
            reason = "are not repaired, or have hidden failures that no test finds"
        return (
            f"there is no steady state, since the system fails for good in the end with blocks that {reason}: "
            f"{blocks.list_all(worn_out)}"
        )
    return f"there is no steady state, since the system never works without {list_names(blocks.names_of(sorted(lost)))}"


def note_steady_state(system: System) -> Iterator[str]:
    """What the blocks that are not repaired do to the steady state."""
    blocks = system.blocks
    is_lasting = find_lasting(system)
    lost = [number for number in blocks.timed if not is_lasting[number]]
    if lost:
        names = blocks.list_all(lost)
        yield f"in the long run these blocks have failed for good, so the steady state is without them: {names}"
    judged = set(blocks.of_kind("fuzzy", "uncertain")).difference(lost)
    if judged:
        yield (
            "these blocks are fuzzy or uncertain, so the steady availability is a chance and not a share of the time, "
            f"and the failure frequency does not count their failures: {blocks.list_all(sorted(judged))}"
        )
    fixed = set(range(len(blocks.names))).difference(blocks.timed, blocks.held, judged)
    in_doubt = [number for number in sorted(fixed) if blocks.lifetimes[number].failure(0) > 0]
    if in_doubt:
        yield (
            "the state of these fixed blocks is drawn once and never changes. They add to the unavailability and the "
            f"mean down time, but their failures are not in the failure frequency: {blocks.list_all(in_doubt)}"
        )


def explain_what_counts_repair(system: System) -> str:
    """The note for an evaluation that has figures with repair beside figures without it."""
    if system.semantics.defines("first_failure"):
        return 'reliability and MTTF count repair only where they are marked "with repair"; availability always does'
    return "reliability and MTTF ignore repair; availability counts it"


def note_repair(system: System) -> Iterator[str]:
    """What to know about the blocks wherever repair counts."""
    blocks = system.blocks
    unrepaired = set(blocks.timed).difference(blocks.repaired, blocks.of_kind("fuzzy", "uncertain"))
    if unrepaired and blocks.have_repair:
        names = blocks.list_all(sorted(unrepaired))
        yield f"these blocks have no mttr, so they are never repaired: {names}. If that is a mistake, give each one"
    remarked: dict[str, list[int]] = {}
    for number, component in enumerate(blocks.components):
        for remark in component.remarks:
            remarked.setdefault(remark, []).append(number)
    for remark, numbers in remarked.items():
        yield f"{remark}: {blocks.list_all(numbers)}"


def find_lasting(system: System) -> Flags:
    """Whether each block may still work in the long run."""
    up, _ = system.blocks.availability_curves.in_the_long_run.availabilities(np.zeros(1))
    return up[:, 0] > 0
