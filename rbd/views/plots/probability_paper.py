"""The probability plot of fits to field data: failures at their median ranks, on axes that make the model straight.

Weibull paper serves the exponential too, and the gamma, which has none of its own and is a gentle curve on it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter
from scipy import special

from rbd.arrays import Floats
from rbd.fitting.field_data import RandomFit
from rbd.views.plots.endings import read_plot_ending
from rbd.views.plots.lettering import escape_label
from rbd.views.plots.sheet import GRID, QUIET, choose_pen, finish_axes, new_axes, write_figure

_PERCENTAGES = np.array([1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 1, 2, 5, 10, 20, 30, 50, 70, 90, 99, 99.9, 99.99, 99.9999])
_MARKERS = "osD^vP<>"
_MOST_MARKS = 1000  # of one kind in one fit


@dataclass(frozen=True)
class _Paper:
    height: Callable[[Floats], Floats]
    """Where a probability of failure lies on the vertical axis."""
    time_scale: str


_WEIBULL_PAPER = _Paper(lambda share: np.log(-np.log1p(-share)), "log")
_PAPERS = {"lognormal": _Paper(special.ndtri, "log"), "normal": _Paper(special.ndtri, "linear")}


def write_probability_plot(fits: Mapping[str, RandomFit], model: str, path: Path) -> list[str]:
    """Write the fits of one model as SVG, PNG or PDF, by the file's ending, and return the notes."""
    ending, ax = read_plot_ending(path), new_axes(height=4.6)
    notes = paint_fits(ax, fits, model)
    spelt = finish_axes(ax, f"{model.capitalize()} fit, by maximum likelihood", keep_letters=ending == ".svg")
    return [*notes, *write_figure(ax, path, spelt)]


def paint_fits(ax: Axes, fits: Mapping[str, RandomFit], model: str) -> list[str]:
    """A line for each fit, a mark for each failure, and a tick on the time axis for each suspension."""
    paper = _PAPERS.get(model, _WEIBULL_PAPER)
    datasets = [fit.data for fit in fits.values()]
    line_times = _choose_line_times(
        np.concatenate([np.r_[data.failures, data.suspensions] for data in datasets]), paper
    )
    all_shares = []
    for number, (name, fit) in enumerate(fits.items()):
        colour, marker = choose_pen(number)["color"], _MARKERS[number % len(_MARKERS)]
        times, shares = fit.data.find_median_ranks()
        all_shares.append(shares)
        with np.errstate(all="ignore"):
            heights = paper.height(fit.lifetime.failure(line_times))
        ax.plot(line_times, heights, linewidth=1.6, **choose_pen(number))
        ax.plot(_thin_out(times), paper.height(_thin_out(shares)), marker, color=colour, markersize=4.5)
        ax.plot([], [], marker=marker, markersize=4.5, linewidth=1.6, label=escape_label(name), **choose_pen(number))
        suspensions = _thin_out(np.unique(fit.data.suspensions))
        ax.plot(suspensions, np.full(len(suspensions), 0.02), "|", color=colour, transform=ax.get_xaxis_transform())
    if any(len(data.suspensions) for data in datasets):
        ax.plot([], [], "|", color=QUIET, label="suspensions")
    _set_time_axis(ax, paper, line_times, datasets[0].time_unit)
    _set_unreliability_axis(ax, paper, np.concatenate(all_shares))
    if paper.time_scale == "log" and not all(data.failures.all() for data in datasets):
        return ["the plot leaves out the failures at time 0, since its time axis is logarithmic"]
    return []


def _choose_line_times(times: Floats, paper: _Paper) -> Floats:
    if paper.time_scale == "log":
        return np.geomspace(times[times > 0].min() / 1.3, times.max() * 1.3, 200)
    margin = 0.06 * np.ptp(times)
    return np.linspace(max(times.min() - margin, 0), times.max() + margin, 200)


def _thin_out(values: Floats) -> Floats:
    """Enough of many ordered values to look the same: they lie closest at both ends, where the paper stretches."""
    if len(values) <= _MOST_MARKS:
        return values
    shares = (1 - np.cos(np.linspace(0, np.pi, _MOST_MARKS))) / 2
    return np.asarray(values[np.unique(np.round(shares * (len(values) - 1)).astype(int))])


def _set_time_axis(ax: Axes, paper: _Paper, times: Floats, unit: str) -> None:
    ax.set(xscale=paper.time_scale, xlim=(times[0], times[-1]), xlabel=f"Time ({escape_label(unit)})")
    if paper.time_scale == "log":
        ratio = times[-1] / times[0]
        if ratio < 1000:
            ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if ratio > 8 else range(1, 10)))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter(NullFormatter())
    ax.grid(color=GRID)


def _set_unreliability_axis(ax: Axes, paper: _Paper, shares: Floats) -> None:
    """Label the vertical axis in per cent, leaving out the labels that would crowd the one below."""
    bottom, top = paper.height(np.array([shares.min() / 2, max(1 - (1 - shares.max()) / 2, 0.9)]))
    if shares.max() < 0.1:
        top = paper.height(np.array(4 * shares.max()))
    ticks: dict[float, str] = {}
    for percentage, height in zip(_PERCENTAGES, paper.height(_PERCENTAGES / 100), strict=True):
        if bottom <= height <= top and height > max(ticks, default=-np.inf) + (top - bottom) / 22:
            ticks[height] = f"{percentage:g}%"
    ax.set_yticks(list(ticks), list(ticks.values()))
    ax.set(ylim=(bottom, top), ylabel="Unreliability")
