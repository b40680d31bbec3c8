"""The points of the one curve that the page shows."""

from typing import Any

import numpy as np

from rbd.analyses.purpose import AVAILABILITY, leading_purpose
from rbd.analyses.system import System
from rbd.arrays import Floats
from rbd.views.plots.curves import MEASURES, Curve
from rbd.views.plots.subjects import Subject
from rbd.views.plots.time_axis import TimeAxis, choose_axis_over_tests, find_change

_POINTS = 121


def trace_curve(system: System, time: float | None, mark: float | None) -> dict[str, Any]:
    """The leading figure until it has settled, with a vertical line at `mark`. No `time` means that none matters."""
    if time is None:
        return _trace_over_blocks(system)
    unit = system.diagram.time_unit
    subject = Subject("", system, unit)
    measure = MEASURES["unavailability" if leading_purpose(system) == AVAILABILITY else "reliability"]
    if measure.counts_repair and system.blocks.availability_curves.timetable:
        axis = choose_axis_over_tests([subject], None, [] if mark is None else [mark])
        times = axis.samples(subject, with_tests=True)
    elif measure.counts_repair:
        end = 1.05 * mark if mark else 2 * find_change(subject, measure.risk)[1]
        times = end * np.linspace(0, 1, _POINTS) ** 2  # closest at first, where it rises
    else:
        times = TimeAxis(0, max(find_change(subject)[1], 1.05 * time)).samples(subject)
    curves = measure.curves(system, times)
    return _describe_curve(measure.title, f"time ({unit})", times, curves) | {"mark": mark}


def _trace_over_blocks(system: System) -> dict[str, Any]:
    """Where nothing depends on time: the system's reliability against that of identical blocks."""
    system = system.in_detail
    shares = np.linspace(0, 1, 41)
    up = np.tile(shares, (len(system.blocks.names), 1))
    for number, works in system.blocks.held.items():
        up[number] = works
    values, _ = system.semantics.combine(up, 1 - up)
    curve = Curve("system", np.broadcast_to(values, shares.shape))
    return _describe_curve(
        "If all blocks were identical", f"each block's {system.semantics.value_name}", shares, [curve]
    )


def _describe_curve(title: str, axis: str, xs: Floats, curves: list[Curve]) -> dict[str, Any]:
    return {"title": title, "axis": axis, "xs": xs, "lines": curves}
