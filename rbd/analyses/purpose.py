"""The measure by which blocks and sets are ranked: reliability (without repair) or availability (with it)."""

import math
from collections.abc import Iterator

from rbd.analyses.availability import explain_no_steady_state, has_steady_state, note_repair, note_steady_state
from rbd.analyses.cases import Cases
from rbd.analyses.long_run import find_long_run
from rbd.analyses.system import System
from rbd.errors import ModelError, join_words, quote
from rbd.semantics.choice import names_defining

RELIABILITY, AVAILABILITY = "reliability", "availability"


def check_purpose(of: object) -> None:
    if of not in (RELIABILITY, AVAILABILITY):
        raise ModelError(f"--for (of=) takes reliability or availability, not {quote(of)}")


def read_purpose(system: System, of: str) -> str:
    check_purpose(of)
    if of == AVAILABILITY and not system.semantics.defines("repair"):
        raise ModelError(
            f"availability is not defined under {system.semantics.name}. "
            f"Use the semantics {join_words(names_defining('repair'), 'or')}"
        )
    return of


def leading_purpose(system: System) -> str:
    """The measure to show first: availability if repair counts in the model, and otherwise reliability."""
    return AVAILABILITY if system.blocks.have_repair and system.semantics.defines("repair") else RELIABILITY


def choose_time(system: System, of: str, time: float | str | None) -> float | None:
    """The time that is asked for. Without one: the model's first, or for availability None, which is the long run."""
    if read_purpose(system, of) == AVAILABILITY and time is None:
        return None
    chosen = system.time_or_own(time)
    if chosen is None and leading_purpose(system) == AVAILABILITY:
        system.check_needs_no_time("--for availability")
    return chosen


def choose_cases(system: System, of: str, time: float) -> Cases:
    """The blocks' values at a time. For availability, an infinite time is the long run."""
    if of == RELIABILITY:
        return Cases.at(system, system.blocks.reliability_curves, time)
    if math.isfinite(time):
        return Cases.at(system, system.blocks.availability_curves, time)
    require_steady_state(system)
    return find_long_run(system)


def require_steady_state(system: System) -> None:
    """Refuse the long run of a system that is surely down in the end."""
    if not has_steady_state(system):
        raise ModelError(f"{explain_no_steady_state(system)}. For the availability at a time, give one (--time)")


def note_purpose(system: System, of: str, time: float) -> Iterator[str]:
    if of == RELIABILITY:
        return
    if not system.blocks.have_repair:
        yield "no block has an mttr or a test, so availability is the same as reliability"
        return
    yield from note_repair(system)
    if math.isinf(time):
        yield from note_steady_state(system)
