"""The cases over which the long run, or the time up to some end, is a mean.

Without tests there is one case: every block in its steady state. With tests the curves repeat with the tests' common
period, and the cases are the nodes of a quadrature over one period. The system's curve is averaged, never the blocks':
two blocks that are tested together are both at their worst just before the test.
"""

import math

import numpy as np

from rbd.analyses.cases import Cases, Columns
from rbd.analyses.system import System
from rbd.analyses.time_integrals import integrate_from_start
from rbd.arrays import Floats
from rbd.components.curves import AvailabilityCurves
from rbd.errors import LimitError
from rbd.formatting import format_with_unit

_LONG_PERIOD = 50  # times the longest interval: no plant lives to see all of it
_MOST_TESTS = 12_000
_MOST_BLOCK_TESTS = 1_000_000  # tests times blocks
_MOST_SAMPLES, _MOST_BLOCK_SAMPLES = 1 << 19, 1 << 24
_MOST_INTERVALS = 1e8  # of the shortest one, up to which a float still holds the time since the last test
_GOLDEN_SECTION = (math.sqrt(5) - 1) / 2


def find_long_run(system: System) -> Cases:
    """The cases of the long run. They are found once for each system."""
    return system.keep(_find_whole_long_run)


def _find_whole_long_run(system: System) -> Cases:
    return find_long_run_of(system, system.blocks.availability_curves)


def find_long_run_of(system: System, curves: AvailabilityCurves) -> Cases:
    """The long run of the system with other `curves` for its blocks."""
    timetable, limits = curves.timetable, curves.in_the_long_run
    if not timetable:
        return Cases.at(system, limits, 0)
    period = timetable.common_period
    blocks = len(system.blocks.names)
    if timetable.count_tests(period) <= min(_MOST_TESTS, 100 + _MOST_BLOCK_TESTS / blocks):
        try:
            return _follow_period(system, limits, period)
        except LimitError:
            pass
    return _sample_period(system, limits, min(period, _MOST_INTERVALS * timetable.intervals[0]))


def find_period(system: System, time: float | None) -> Cases:
    """The cases over which the mean from 0 to a finite `time` is taken. With no time, those of the long run."""
    if time is None:
        return find_long_run(system)
    curves = system.blocks.availability_curves
    times, weights = integrate_from_start(system, curves, np.array([time]), _unavailability).quadrature()
    return Cases(system, curves, times, weights / time)


def _follow_period(system: System, limits: AvailabilityCurves, period: float) -> Cases:
    times, weights = integrate_from_start(system, limits, np.array([period]), _unavailability).quadrature()
    notes = []
    if period > _LONG_PERIOD * limits.timetable.intervals[-1]:
        notes.append(
            f"the tests have no short common period. The long run is the mean from test to test over all of it, "
            f"{format_with_unit(period, system.diagram.time_unit)}. Give --time for the plant's own life"
        )
    return Cases(system, limits, times, weights / period, tuple(notes))


def _unavailability(columns: Columns) -> list[Floats]:
    return [columns.fails]


def _sample_period(system: System, limits: AvailabilityCurves, span: float) -> Cases:
    count = max(1 << 12, min(_MOST_SAMPLES, _MOST_BLOCK_SAMPLES // len(system.blocks.names)))
    times = span * spread_evenly(count)
    digits = "three" if count > 1 << 16 else "two"
    note = (
        f"the tests have no short common period. The long run is the mean over {count:,} instants that are spread "
        f"evenly through time, and is good to about {digits} digits. "
        "Give --time for exact figures up to that time"
    )
    return Cases(system, limits, times, np.full(count, 1 / count), (note,))


def spread_evenly(count: int) -> Floats:
    """Numbers from 0 to 1. Multiples of the golden section spread evenly, and fall in step with no interval."""
    return (np.arange(count) + 0.5) * _GOLDEN_SECTION % 1
