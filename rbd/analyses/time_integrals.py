"""The integrals over time of a repaired system's figures, such as its unavailability and its failure frequency."""

from collections.abc import Callable, Sequence

import numpy as np

from rbd.analyses.cases import Columns
from rbd.analyses.system import System
from rbd.arrays import Floats, chunks
from rbd.components.curves import AvailabilityCurves
from rbd.errors import LimitError
from rbd.formatting import format_with_unit
from rbd.numerics.antiderivative import Antiderivative, CellLimitError
from rbd.progress import tracked

_TOLERANCE = 3e-7  # of a cell's series, whose integral is several digits better
_MOST_CELLS = 100_000
_MOST_BLOCK_CELLS = 20_000_000  # cells times blocks: about a minute's work
_VALUES_AT_ONCE = 1 << 19  # times by blocks

Figures = Callable[[Columns], Sequence[Floats]]
"""Gives some curves of the system, from the blocks' values at some times."""


def integrate_from_start(
    system: System, curves: AvailabilityCurves, wanted: Floats, figures: Figures
) -> Antiderivative:
    """The integrals of some figures, from time 0 up to any time until the last `wanted` one."""
    blocks, horizon = len(system.blocks.names), float(wanted.max())

    def sample(times: Floats) -> Floats:
        runs = list(chunks(len(times), min(blocks, _VALUES_AT_ONCE // 512), _VALUES_AT_ONCE))
        parts = (figures(Columns(system, curves, times[run])) for run in tracked("averaging", runs, len(runs)))
        return np.hstack([np.array(part) for part in parts])

    most_cells = min(_MOST_CELLS, 200 + _MOST_BLOCK_CELLS // max(blocks, 1))
    try:
        if curves.timetable.count_tests(horizon) > most_cells:
            raise CellLimitError
        with np.errstate(all="ignore"):
            return Antiderivative(sample, wanted, curves.landmarks(horizon), _TOLERANCE, most_cells)
    except CellLimitError:
        until = format_with_unit(horizon, system.diagram.time_unit)
        if curves.timetable:
            fault = f"there are too many tests before {until} to follow the unavailability from each to the next"
        else:
            fault = f"the unavailability rises and falls too often before {until} to be averaged"
        raise LimitError(f"{fault}. Ask for an earlier time, or for the long run") from None
