"""The scale, the ticks and the grid of an axis that shows a measure or an amount."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from rbd.views.plots.sheet import GRID

_WIDE = 30  # the ratio of an axis's ends from which it is logarithmic


def set_value_axis(
    ax: Axes, direction: Literal["x", "y"], values: Sequence[float], may_be_logarithmic: bool = True
) -> None:
    """Ticks that need no offset or factor beside the axis, on a scale that suits the values."""
    axis = ax.xaxis if direction == "x" else ax.yaxis
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    if may_be_logarithmic and min(finite) > 0 and max(finite) > _WIDE * min(finite):
        ax.set(**{f"{direction}scale": "log"})
        is_short = max(finite) < 300 * min(finite)
        axis.set_major_locator(LogLocator(subs=(1, 3) if is_short else (1,), numticks=8))
        axis.set_minor_formatter(NullFormatter())
    else:
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))
    is_small = max(map(abs, finite)) < 0.005
    axis.set_major_formatter(FuncFormatter(lambda value, _: _format_tick(value, is_small)))
    ax.grid(axis=direction, color=GRID, linewidth=0.8)


def _format_tick(value: float, has_exponent: bool) -> str:
    if has_exponent and value:
        return np.format_float_scientific(float(f"{value:.10e}"), trim="-", exp_digits=1)
    return f"{value:.13g}"
