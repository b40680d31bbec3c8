"""The plot of a mission: its reliability or unreliability through the phases."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from rbd.analyses.mission import Mission, course_of
from rbd.arrays import Floats
from rbd.errors import ModelError, quote
from rbd.formatting import format_number
from rbd.views.mission_wording import label_figure
from rbd.views.plots.endings import read_plot_ending
from rbd.views.plots.lettering import add_fallback_fonts, escape_label, lacks_font, spell_out
from rbd.views.plots.sheet import GRID, QUIET, choose_pen, finish_axes, new_axes, write_figure

_SMALL_RISK = 1e-3  # below which the reliability's ticks would be rows of nines
_NARROWEST = 0.5  # of the mean width: a phase that is narrower would have no room for its name
_MOST_HORIZONTAL_NAMES = 5
_MOST_NAMES = 24
_MOST_TICKS = 8


def choose_kind(result: Mission) -> str:
    return "unreliability" if result.unreliability < _SMALL_RISK else "reliability"


def write_mission_plot(result: Mission, path: Path, title: str) -> list[str]:
    """Write the plot as SVG, PNG or PDF. Gives the notes."""
    ending, ax = read_plot_ending(path), new_axes()
    heading = f"{escape_label(title or 'The mission', 22)}, under {result.semantics}"
    spelt = plot_mission(ax, result, choose_kind(result), heading, for_svg=ending == ".svg")
    return write_figure(ax, path, spelt)


def plot_mission(ax: Axes, result: Mission, kind: str, title: str = "", *, for_svg: bool = False) -> list[str]:
    """Put the plot on the axes. Gives the texts with letters that no font has.

    The curve jumps where a phase starts to need a block that may already have failed.
    """
    if kind not in ("reliability", "unreliability"):
        raise ModelError(f"a mission has no plot {quote(kind)}. Choose from reliability or unreliability")
    shares, figures = course_of(result).trace_phases()
    borders = _set_time_axis(ax, result)
    places = borders[:-1, None] + np.outer(np.diff(borders), shares)
    keys = [kind]
    if kind == "reliability":  # with its necessity or its bounds, where the semantics has them
        keys = [key for key in figures if key != "unreliability"]
    for number, key in enumerate(keys):
        label = "possibility" if key == "reliability" and "necessity" in keys else key
        if number == 0 or not np.array_equal(figures[key], figures[kind]):
            ax.plot(places.ravel(), figures[key].ravel(), linewidth=1.6, label=label, **choose_pen(number))
    if len(result.phases) <= _MOST_NAMES:
        ax.plot(borders[1:], figures[kind][:, -1], "o", markersize=4.5, color=choose_pen(0)["color"], clip_on=False)
    ax.set_ylabel(f"Mission {label_figure(result, kind)}")
    ax.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value + 0.0:.13g}"))
    ax.grid(axis="y", color=GRID, linewidth=0.8)
    return _name_phases(ax, result, borders, for_svg) + finish_axes(ax, title, keep_letters=for_svg)


def _set_time_axis(ax: Axes, result: Mission) -> Floats:
    """Shade every other phase, and give the places of their borders. Very unequal phases get equal widths."""
    times = np.array([0, *(phase.end for phase in result.phases)])
    is_to_scale = np.isfinite(times[-1]) and np.diff(times).min() > _NARROWEST * times[-1] / len(result.phases)
    borders = times if is_to_scale else np.arange(len(times), dtype=float)
    for start, end in zip(borders[1::2], borders[2::2], strict=False):
        ax.axvspan(start, end, color=QUIET, alpha=0.08, linewidth=0)
    every = math.ceil(len(result.phases) / _MOST_TICKS)
    ax.set_xticks(borders[::every], [format_number(time, 4, compact=True) for time in times[::every].tolist()])
    ax.set_xlim(0, borders[-1])
    ax.set_xlabel(
        f"Time ({escape_label(result.time_unit)}){'' if is_to_scale else ', with all phases drawn equally wide'}"
    )
    return borders


def _name_phases(ax: Axes, result: Mission, borders: Floats, keep_letters: bool) -> list[str]:
    count = len(result.phases)
    if count > _MOST_NAMES:
        return []
    is_horizontal = count <= _MOST_HORIZONTAL_NAMES
    names = [escape_label(phase.name, 30 // count if is_horizontal else 9) for phase in result.phases]
    spelt = [] if keep_letters else list(filter(lacks_font, names))
    top = ax.secondary_xaxis("top")
    top.set_xticks((borders[:-1] + borders[1:]) / 2, [spell_out(name) if name in spelt else name for name in names])
    top.tick_params(length=0, labelsize="small", labelrotation=0 if is_horizontal else 90)
    top.spines["top"].set_visible(False)
    add_fallback_fonts(top.get_xticklabels())
    return spelt
