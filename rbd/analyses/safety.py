"""A safety function's probability of failure on demand (PFD), its failures per hour (PFH), and their SIL bands."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rbd import limits
from rbd.analyses.availability import explain_no_steady_state, has_steady_state, note_repair, note_steady_state
from rbd.analyses.cases import Cases, Columns
from rbd.analyses.long_run import find_period
from rbd.analyses.peak import find_peak
from rbd.analyses.stages import Stage, find_stages, sort_by_flow
from rbd.analyses.system import System
from rbd.arrays import Floats
from rbd.diagram.diagram import Diagram, circuit_of
from rbd.quantities import DURATION, length_of_year
from rbd.results import Answer, Table, table_of
from rbd.structure.compiled import Compiled

LOW_DEMAND_LIMITS = 1e-1, 1e-2, 1e-3, 1e-4
"""The average PFD is below each of these from SIL 1 to SIL 4 (IEC 61508-1, table 2)."""

_HIGH_DEMAND_LIMITS = 1e-5, 1e-6, 1e-7, 1e-8  # the same for the PFH (table 3)
_HOURS_IN_A_YEAR = 8760


@dataclass(frozen=True)
class StageFigures:
    """The figures of one stage alone."""

    blocks: tuple[str, ...]
    pfd_average: float
    pfh: float


@dataclass(frozen=True, eq=False)
class Safety(Answer):
    """What `safety` gives. Each figure is an attribute, and an item under the same name. Its table is of the stages.

    Attributes:
        time: The figures are from 0 to this time, or for the long run if it is None.
        time_unit: The model's.
        pfd_average: The mean probability of failure on demand: the mean unavailability.
        pfd_peak: Its highest value, which is usually just before a proof test.
        rrf: The risk reduction factor, one over `pfd_average`.
        failure_frequency: The function's failures per unit of time.
        pfh: Its failures per hour, without those whose last event diagnostics detect.
        sil_low_demand: The band of `pfd_average`, from 0 to 4.
        sil_high_demand: The band of `pfh`, from 0 to 4. It is 0 for a function that is always down.
        stages: The parts in series from source to sink, each with its `blocks`, `pfd_average` and `pfh`.
        notes: What the figures assume.

    >>> rbd.safety(rbd.Diagram({"Valve": {"failure_probability": 0.004}}, "source -> Valve -> sink")).rrf
    250.0
    """

    time: float | None
    time_unit: str
    pfd_average: float
    pfd_peak: float
    rrf: float
    failure_frequency: float
    pfh: float
    sil_low_demand: int
    sil_high_demand: int
    stages: tuple[StageFigures, ...]
    notes: tuple[str, ...]


@table_of.register
def _tabulate(result: Safety) -> Table:
    """A stage's share is of the sum over all stages, which is a little more than the function's own figure."""
    all_pfd, all_pfh = sum(stage.pfd_average for stage in result.stages), sum(stage.pfh for stage in result.stages)
    rows = [
        (each.blocks, each.pfd_average, _divide(each.pfd_average, all_pfd), each.pfh, _divide(each.pfh, all_pfh))
        for each in result.stages
    ]
    return Table(["blocks", "pfd_average", "pfd_share", "pfh", "pfh_share"], rows, "each stage alone", result.notes)


def safety(
    diagram: Diagram,
    time: float | str | None = None,
    *,
    up: Iterable[str] = (),
    down: Iterable[str] = (),
    max_nodes: int = limits.DECISION_NODES,
) -> Safety:
    """The PFD, the PFH and the SIL bands of a safety function, as `rbd safety` gives them.

    A SIL here is only the band that a figure falls in. IEC 61508 also asks for fault tolerance and for systematic
    capability.

    Args:
        diagram: The safety function. Its blocks' rates are those of dangerous failures.
        time: Take the means from 0 to this time: a number in the model's unit, or a text such as "20 y". Unless it is
            given, they are for the long run.
        up: The names of blocks that are assumed never to fail.
        down: The names of blocks that are assumed to have failed, such as a channel that is bypassed.
        max_nodes: The budget of the binary decision diagrams, in nodes.

    Raises:
        ModelError: An argument is wrong, or a block is fuzzy or uncertain.
        LimitError: The calculation passes its budget, or there are too many tests before `time`.

    >>> valve = rbd.Diagram({"Valve": {"rate": 1e-6, "mttr": 1000}}, "source -> Valve -> sink")
    >>> result = rbd.safety(valve)
    >>> round(result.pfd_average, 6), result.sil_low_demand
    (0.000999, 3)
    """
    system = System(diagram, "probability", up=up, down=down, max_nodes=max_nodes, lumped=False)
    return assess_safety(system, None if time is None else DURATION.read("the time", time, diagram.time_unit))


def is_safety_function(system: System) -> bool:
    return system.semantics.defines("safety") and any(each.test_schedules for each in system.blocks.components)


def assess_safety(system: System, time: float | None) -> Safety:
    if time is not None and math.isinf(time):
        time = None
    cases = find_period(system, time)
    notes = [*system.diagram.notes, *system.notes, *note_repair(system), *cases.notes]
    if time is None and has_steady_state(system):
        notes += note_steady_state(system)
    elif time is None:
        notes.append(f"{explain_no_steady_state(system)}. Give --time for the figures over the plant's life")
    hour = _measure_hour(system)
    if hour is None:
        notes.append(f"the PFH is per {system.diagram.time_unit}, which is no unit of time that converts to hours")
        hour = 1

    stages = sort_by_flow(find_stages(system.structure), circuit_of(system.layout))
    means = _Means(cases, stages)
    pfd, pfh = means.unavailability, means.undetected_frequency * hour
    if find_sil(pfd, "low") == 0:
        notes.append("the PFH is misleadingly low: the function is down for much of the time, and cannot fail then")
    figures = zip(stages, means.stage_unavailabilities.tolist(), (means.stage_frequencies * hour).tolist(), strict=True)
    return Safety(
        time=time,
        time_unit=system.diagram.time_unit,
        pfd_average=pfd,
        pfd_peak=max(pfd, find_peak(cases, means.curve, time)),
        rrf=1 / pfd if pfd else math.inf,
        failure_frequency=means.frequency,
        pfh=pfh,
        sil_low_demand=find_sil(pfd, "low"),
        sil_high_demand=find_high_demand_sil(pfh, pfd),
        stages=tuple(StageFigures(tuple(system.blocks.names_of(stage.members)), *own) for stage, *own in figures),
        notes=tuple(dict.fromkeys(notes)),
    )


class _Means:
    """The means of the function and of each stage, from one pass over the cases. `curve` is `U` in each case."""

    def __init__(self, cases: Cases, stages: list[Stage]) -> None:
        budget = cases.system.max_nodes
        self._stages = [(stage.members, Compiled(stage.alone(), len(stage.members), budget)) for stage in stages]
        self._runs: list[Floats] = []
        means = cases.mean(self._find_figures)
        self.unavailability, self.frequency, self.undetected_frequency = means[:3].tolist()
        self.unavailability = min(self.unavailability, 1.0)
        # After the function's three rows, each stage has two.
        self.stage_unavailabilities, self.stage_frequencies = means[3::2], means[4::2]
        self.curve = np.concatenate(self._runs)

    def _find_figures(self, columns: Columns) -> Floats:
        rows = [columns.failure_frequency, columns.undetected_failure_frequency]
        for members, compiled in self._stages:
            (_, fails), birnbaum = compiled.birnbaum(columns.up[members], columns.down[members])
            rows += [fails, (birnbaum * columns.undetected_by_block[members]).sum(axis=0)]
        self._runs.append(columns.fails)
        return np.array([columns.fails, *rows])


def find_pfh(system: System, time: float | None) -> float:
    """The PFH alone."""
    cases = find_period(system, time)
    frequency = float(cases.mean(lambda columns: columns.undetected_failure_frequency))
    return frequency * (_measure_hour(system) or 1)


def _measure_hour(system: System) -> float | None:
    """An hour in the model's unit, or None if that is no unit of time."""
    year = length_of_year(system.diagram.time_unit)
    return None if math.isnan(year) else year / _HOURS_IN_A_YEAR


def find_sil(figure: float, demand: Literal["low", "high"]) -> int:
    """The band of an average PFD or of a PFH. A figure that is a limit but for rounding is not below it."""
    upper_limits = LOW_DEMAND_LIMITS if demand == "low" else _HIGH_DEMAND_LIMITS
    return sum(figure < limit * (1 - 1e-12) for limit in upper_limits)


def find_high_demand_sil(pfh: float, pfd: float) -> int:
    """The band of a PFH. A function that is always down has a PFH of 0, as it fails no more, but it earns no band."""
    if math.isclose(pfd, 1):
        return 0
    return find_sil(pfh, "high")


def read_band_limit(text: object, key: str) -> float | None:
    """The value of a measure at which a band such as "SIL 2" begins. None for any other text or measure.

    >>> read_band_limit("SIL 2", "pfd_average"), read_band_limit("sil3", "rrf")
    (0.01, 1000.0)
    """
    band = re.fullmatch(r"sil[ -]?([1-4])", str(text).strip().lower())
    if band is None:
        return None
    sil = int(band[1])
    limits_by_key = {
        "pfd_average": LOW_DEMAND_LIMITS[sil - 1],
        "rrf": 10.0**sil,
        "pfh": _HIGH_DEMAND_LIMITS[sil - 1],
        "sil_low_demand": sil,
        "sil_high_demand": sil,
    }
    return limits_by_key.get(key)


def _divide(part: float, whole: float) -> float:
    return part / whole if whole else math.nan
