"""What each kind of plot over time shows of one model, and where it is defined."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rbd.analyses.availability import availability_and_unavailability, find_steady_state, has_steady_state
from rbd.analyses.bounds import lower_and_upper, necessity, unreliability_bounds
from rbd.analyses.cases import Cases
from rbd.analyses.failure_rate import failure_rate
from rbd.analyses.first_failure.series import first_failure_of
from rbd.analyses.grades import GradedSystem
from rbd.analyses.long_run import find_long_run
from rbd.analyses.membership import find_nearest_lifetimes, membership
from rbd.analyses.period import refuse_judged_lifetimes
from rbd.analyses.system import System
from rbd.arrays import Floats
from rbd.errors import join_words
from rbd.formatting import format_number, format_value
from rbd.semantics.choice import names_defining
from rbd.views.plots.time_axis import Risk, unreliability

_MOST_LIFETIMES = 6  # that can be told apart


@dataclass(frozen=True)
class Curve:
    """A model's own curve is its "main" one, and a "bound" shares its colour. A "level" is one to compare it with.

    A band is filled up to `band_to`.
    """

    label: str
    values: Floats
    role: Literal["main", "bound", "level", "block", "grade"] = "main"
    band_to: Floats | None = None


@dataclass(frozen=True)
class Measure:
    """One kind of plot. `curves` takes times in the model's unit."""

    title: str
    curves: Callable[[System, Floats], list[Curve]]
    scale: Literal["share", "logarithmic", "rate", "near one"] = "share"
    figure: str = ""
    """What the semantics must define, if not every one has this plot."""
    risk: Risk = unreliability
    needs: Callable[[System], str] = lambda _: ""
    """What the model lacks for this plot, if anything."""
    counts_repair: bool = False
    follows_tests: bool = False
    """Whether its curve drops at each proof test, like the teeth of a saw."""
    has_sil_bands: bool = False
    notes: Callable[[System], Iterable[str]] = lambda _: ()

    def title_for(self, systems: Iterable[System]) -> str:
        """A plot that ignores a model's repair says so."""
        ignores_repair = not self.counts_repair and any(system.blocks.have_repair for system in systems)
        return f"{self.title} without repair" if ignores_repair else self.title

    def why_undefined(self, system: System) -> str:
        if self.figure and not system.semantics.defines(self.figure):
            others = join_words(names_defining(self.figure), "or")
            return f"is not defined under {system.semantics.name}. It needs the semantics {others}"
        lacking = self.needs(system)
        return f"needs {lacking}, and the model has none" if lacking else ""


def count_hidden_lifetimes(system: System) -> int:
    """How many of the blocks' lifetimes a plot of membership leaves out."""
    return find_nearest_lifetimes(system, _MOST_LIFETIMES).left_out


def _reliability(system: System, times: Floats) -> list[Curve]:
    works, _ = system.reliability_and_unreliability(times)
    if system.semantics.defines("necessity"):
        return [Curve("possibility", works), Curve("necessity", necessity(system, times), "bound", works)]
    if system.semantics.defines("bounds"):
        lower, upper = lower_and_upper(system, times)
        return [Curve("reliability", works), Curve("lower to upper", lower, "bound", upper)]
    return [Curve("reliability", works)]


def _unreliability(system: System, times: Floats) -> list[Curve]:
    curves = [Curve("unreliability", system.reliability_and_unreliability(times)[1])]
    if system.semantics.defines("bounds"):
        least, most = unreliability_bounds(system, times)
        curves.append(Curve("lower to upper", most, "bound", least))
    return curves


def _failure_rate(system: System, times: Floats) -> list[Curve]:
    return [Curve("failure rate", failure_rate(system, times))]


def _availability(system: System, times: Floats) -> list[Curve]:
    curves = [Curve("availability", availability_and_unavailability(system, times)[0])]
    if has_steady_state(system):
        steady = find_steady_state(find_long_run(system))
        label = f"steady state, 1 \N{MINUS SIGN} {format_value(steady.unavailability)}"
        curves.append(Curve(label, np.full(len(times), steady.availability), "bound"))
    return curves


def _unavailability(system: System, times: Floats) -> Floats:
    return availability_and_unavailability(system, times)[1]


def _unavailability_with_mean(system: System, times: Floats) -> list[Curve]:
    curves = [Curve("unavailability", _unavailability(system, times))]
    if has_steady_state(system):
        mean = find_steady_state(find_long_run(system)).unavailability
        label = "average in the long run" if system.blocks.availability_curves.timetable else "steady state"
        curves.append(Curve(f"{label}, {format_number(mean, digits=3)}", np.full(len(times), mean), "level"))
    return curves


def _failure_frequency(system: System, times: Floats) -> list[Curve]:
    refuse_judged_lifetimes(system)
    cases = Cases(system, system.blocks.availability_curves, times, np.zeros(len(times)))
    with np.errstate(all="ignore"):
        return [Curve("failure frequency", np.concatenate([each.failure_frequency for each, _ in cases.in_runs()]))]


def _first_failure(system: System, times: Floats) -> list[Curve]:
    first_failure = first_failure_of(system)
    label = "with repair" if first_failure.method == "exact" else "with repair, estimated"
    return [
        Curve(label, first_failure.reliability_and_unreliability(times)[1]),
        Curve("without repair", unreliability(system, times), "level"),
    ]


def _needs_repair(system: System) -> str:
    return "" if system.blocks.repaired else "a repaired block (mttr)"


def _membership(system: System, times: Floats) -> list[Curve]:
    blocks = find_nearest_lifetimes(system, _MOST_LIFETIMES)
    curves = [Curve("system", membership(system, times), band_to=0 * times)]
    for names, values in zip(blocks.names, blocks.memberships(times), strict=True):
        label = ", ".join(names)
        if len(names) >= 5:
            label = f"{names[0]} and {len(names) - 1:,} identical"
        curves.append(Curve(label, values, "block"))
    return curves


def _unreliability_with_blocks(system: System, times: Floats) -> Floats:
    _, blocks = find_nearest_lifetimes(system, _MOST_LIFETIMES).curves.survival_and_failure(times)
    return np.vstack([unreliability(system, times), blocks])


def _grades(system: System, times: Floats) -> list[Curve]:
    works, _ = system.reliability_and_unreliability(times)
    curves = [Curve("reliability", works)]
    for name, grade in system.diagram.grades.items():
        curves.append(Curve(f"as {name}", GradedSystem(system, grade).weigh(works), "grade"))
    return curves


MEASURES = {
    "reliability": Measure("Reliability", _reliability),
    "unreliability": Measure("Unreliability", _unreliability, "logarithmic"),
    "failure-rate": Measure("Failure rate", _failure_rate, "rate", "failure_rate"),
    "availability": Measure(
        "Availability",
        _availability,
        "near one",
        "repair",
        _unavailability,
        _needs_repair,
        counts_repair=True,
        follows_tests=True,
    ),
    "unavailability": Measure(
        "Unavailability",
        _unavailability_with_mean,
        "logarithmic",
        "repair",
        _unavailability,
        _needs_repair,
        counts_repair=True,
        follows_tests=True,
        has_sil_bands=True,
    ),
    "failure-frequency": Measure(
        "Failure frequency",
        _failure_frequency,
        "rate",
        "repair",
        _unavailability,
        _needs_repair,
        counts_repair=True,
        follows_tests=True,
    ),
    "first-failure": Measure(
        "Probability of having been down",
        _first_failure,
        "logarithmic",
        "first_failure",
        needs=_needs_repair,
        counts_repair=True,
        notes=lambda system: first_failure_of(system).notes(),
    ),
    "membership": Measure("Membership of the lifetime", _membership, "share", "membership", _unreliability_with_blocks),
    "grades": Measure(
        "Fuzzy reliability",
        _grades,
        figure="grades",
        needs=lambda system: "" if system.diagram.grades else "a grade (grades)",
    ),
}
