"""The part of an evaluation that counts repair and tests."""

from rbd.analyses.availability import (
    availability_and_unavailability,
    explain_no_steady_state,
    explain_what_counts_repair,
    find_steady_state,
    has_steady_state,
    note_repair,
    note_steady_state,
)
from rbd.analyses.findings import Findings
from rbd.analyses.first_failure.series import first_failure_of
from rbd.analyses.long_run import find_long_run
from rbd.analyses.period import (
    failures_and_unavailability,
    find_judged_lifetimes,
    mean_unavailability,
    note_uncounted_failures,
)
from rbd.analyses.system import System
from rbd.errors import LimitError


def add_repair_figures(system: System, found: Findings) -> None:
    if not system.semantics.defines("repair"):
        found.notes.append(f"repair (mttr) is left out, since it is not defined under {system.semantics.name}")
        return
    found.notes.append(explain_what_counts_repair(system))
    found.notes += note_repair(system)
    found.curves["availability"], found.curves["unavailability"] = availability_and_unavailability(system, found.times)
    _add_steady_state(system, found)
    _add_period(system, found)
    if system.semantics.defines("first_failure"):
        _add_first_failure(system, found)


def _add_steady_state(system: System, found: Findings) -> None:
    if not has_steady_state(system):
        found.notes.append(explain_no_steady_state(system))
        return
    long_run = find_long_run(system)
    found.totals["steady_state"] = find_steady_state(long_run)
    found.notes += [*long_run.notes, *note_steady_state(system)]


def _add_period(system: System, found: Findings) -> None:
    if not len(found.times):
        return
    curves = found.curves
    try:
        if find_judged_lifetimes(system):
            found.notes.append(note_uncounted_failures(system))
            curves["mean_unavailability"] = mean_unavailability(system, found.times)
        else:
            failures, unavailability = failures_and_unavailability(system, found.times)
            curves["mean_unavailability"], curves["expected_failures"] = unavailability, failures
    except LimitError as error:
        curves["mean_unavailability"] = curves["expected_failures"] = [None] * len(found.times)
        found.notes.append(f"the mean unavailability and the expected failures are not known: {error}")


def _add_first_failure(system: System, found: Findings) -> None:
    """Vesely's estimate is an integral, which may pass its budget."""
    first_failure, curves = first_failure_of(system), found.curves
    found.notes += first_failure.notes()
    found.totals |= {"mttf_with_repair": None, "repair_method": first_failure.method}
    curves["reliability_with_repair"] = curves["unreliability_with_repair"] = [None] * len(found.times)
    try:
        values = first_failure.reliability_and_unreliability(found.times)
        curves["reliability_with_repair"], curves["unreliability_with_repair"] = values
    except LimitError as error:
        found.notes.append(f"the reliability with repair is not known: {error}")
    try:
        found.totals["mttf_with_repair"] = first_failure.mttf()
    except LimitError:
        found.notes.append(
            "the MTTF with repair is not known, since the system would have to be followed for too long. "
            "Use --method simulate"
        )
