"""The band around a reliability that rests on judgement: from necessity to possibility, or from lower to upper."""

from rbd.analyses.system import System
from rbd.arrays import Floats
from rbd.errors import ModelError, list_names
from rbd.numerics.integration import integrate


def necessity(system: System, times: Floats) -> Floats:
    """One minus the possibility of failure."""
    return 1 - system.reliability_and_unreliability(times)[1]


def mttf_bounds(system: System) -> tuple[float, float] | None:
    """The integrals of necessity and of possibility, or None if no block depends on time."""
    if not system.depends_on_time:
        return None
    landmarks = system.blocks.curves.landmarks
    return (
        integrate(lambda times: necessity(system, times), landmarks),
        integrate(lambda times: system.reliability_and_unreliability(times)[0], landmarks),
    )


def lower_and_upper(system: System, times: Floats) -> tuple[Floats, Floats]:
    """The reliability with each fuzzy block at its necessity, and with each at its possibility."""
    lower, _, upper, _ = _find_bounds(system, times)
    return lower, upper


def unreliability_bounds(system: System, times: Floats) -> tuple[Floats, Floats]:
    """One minus the upper reliability and one minus the lower, with all their digits."""
    _, most, _, least = _find_bounds(system, times)
    return least, most


def _find_bounds(system: System, times: Floats) -> Floats:
    """Four curves: the lower reliability and its complement, and the upper reliability and its complement."""
    if not system.semantics.defines("bounds"):
        uncertain = system.blocks.names_of(system.blocks.of_kind("uncertain"))
        raise ModelError(f"lower and upper are not defined with uncertain blocks: {list_names(uncertain)}")

    def compute(_: Floats, up: Floats, down: Floats) -> list[Floats]:
        lower, upper = system.semantics.bounds(up, down)
        return [*lower, *upper]

    return system.over_time(times, compute, count=4)
