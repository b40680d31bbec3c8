"""The plots of `sensitivity` (a membership, a distribution and a tornado) and that of `sweep`."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from rbd.analyses.variation.sensitivity import Sensitivity
from rbd.analyses.variation.sweep import Sweep
from rbd.errors import ModelError, format_count, join_words, quote
from rbd.formatting import format_number, format_value
from rbd.views.plots.endings import read_plot_ending
from rbd.views.plots.lettering import escape_label
from rbd.views.plots.sheet import GUIDE, choose_brush, choose_pen, finish_axes, new_axes, write_figure
from rbd.views.plots.value_axis import set_value_axis
from rbd.views.variation_wording import label_with_unit
from rbd.views.wording import capitalise

_MOST_BARS = 15
_MARKED_ROWS = 40

Painter = Callable[[Axes, Any], None]


def list_painters(result: Sensitivity | Sweep) -> dict[str, Painter]:
    """The plots that a result has, by their kinds."""
    if isinstance(result, Sweep):
        return {"sweep": _paint_sweep}
    painters: dict[str, Painter] = {}
    if result.curve:
        painters["distribution"] = _paint_distribution
    if result.alpha_cuts:
        painters["membership"] = _paint_membership
    return painters | {"tornado": _paint_tornado}


def plot_result(ax: Axes, result: Sensitivity | Sweep, kind: str | None, *, for_svg: bool = False) -> list[str]:
    """Put one of a result's plots on the axes, or else its first. Gives the texts with letters that no font has."""
    painters = list_painters(result)
    kind = next(iter(painters)) if kind is None else kind
    if kind not in painters:
        raise ModelError(f"this result has no plot {quote(kind)}. Choose from {join_words(painters, 'or')}")
    painters[kind](ax, result)
    return finish_axes(ax, ax.get_title("left"), keep_letters=for_svg)


def write_result_plot(result: Sensitivity | Sweep, path: Path, title: str) -> list[str]:
    """Write all the plots of a result, one below the other, as SVG, PNG or PDF. Gives the notes."""
    ending, kinds = read_plot_ending(path), list(list_painters(result))
    if isinstance(result, Sweep):
        axes = [new_axes()]
        axes[0].set_title(escape_label(title, 30), loc="left")
    else:
        heights = [find_height(result, kind) for kind in kinds]
        figure = Figure((6.4, sum(heights)), layout="constrained")
        axes = list(figure.subplots(len(kinds), height_ratios=[height - 0.8 for height in heights]))
    spelt = []
    for ax, kind in zip(axes, kinds, strict=True):
        spelt += plot_result(ax, result, kind, for_svg=ending == ".svg")
    return write_figure(axes[0], path, spelt)


def find_height(result: Sensitivity, kind: str) -> float:
    """The height of one of the result's plots, in inches."""
    if kind == "tornado":
        return 1.3 + 0.28 * min(len(result.parameters), _MOST_BARS)
    return 3.0


def _paint_membership(ax: Axes, result: Sensitivity) -> None:
    cuts = result.alpha_cuts or ()
    values = [cut.low for cut in cuts] + [cut.high for cut in reversed(cuts)]
    alphas = [cut.alpha for cut in (*cuts, *reversed(cuts))]
    ax.fill(values, alphas, color=choose_pen(0)["color"], alpha=0.12, linewidth=0)
    ax.plot(values, alphas, marker="o", markersize=3.5, linewidth=1.6, **choose_pen(0))
    ax.set(ylim=(0, 1.05), ylabel="Membership (alpha)", yticks=[cut.alpha for cut in cuts])
    ax.set_title("Over the intervals and fuzzy parameters", loc="left")
    _set_measure_axis(ax, result, values)


def _paint_distribution(ax: Axes, result: Sensitivity) -> None:
    shares = np.arange(1, len(result.curve) + 1) / (len(result.curve) + 1)
    ax.plot(result.curve, shares, linewidth=1.6, **choose_pen(0))
    values = list(result.curve)
    levels = [int(key) / 100 for key in result.percentiles or ()]
    ax.plot(list((result.percentiles or {}).values()), levels, "o", markersize=4.5, color=choose_pen(0)["color"])
    if result.percentile_bounds:
        lows, highs = zip(*result.percentile_bounds.values(), strict=True)
        ax.hlines(levels, lows, highs, color=choose_pen(1)["color"], linewidth=2.5, zorder=1.5)
        values += [*lows, *highs]
    ax.set(ylim=(0, 1), ylabel="Probability of this or less", yticks=[0.05, 0.25, 0.5, 0.75, 0.95])
    bars = ", with bars for the range of the others" if result.percentile_bounds else ""
    ax.set_title(f"Over the random parameters{bars}", loc="left")
    _set_measure_axis(ax, result, values)


def _paint_tornado(ax: Axes, result: Sensitivity) -> None:
    shown = list(result.parameters.items())[:_MOST_BARS]
    values = [end for _, ends in shown for end in ends]
    finite = [value for value in (*values, result.nominal) if math.isfinite(value)] or [0.0]
    lows, highs = np.clip([ends for _, ends in shown], min(finite), max(finite)).T
    ax.barh(range(len(shown)), highs - lows, 0.64, left=lows, **choose_brush(0))
    ax.use_sticky_edges = False
    ax.set_yticks(range(len(shown)), [escape_label(name, 13) for name, _ in shown])
    ax.set_ylim(len(shown) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    title = "As each parameter alone varies"
    if len(shown) < len(result.parameters):
        title += f": the first {len(shown)} of {format_count(len(result.parameters), 'parameter')}"
    ax.set_title(title, loc="left")
    _set_measure_axis(ax, result, values)


def _set_measure_axis(ax: Axes, result: Sensitivity, values: Sequence[float]) -> None:
    """The horizontal axis is the measure's, with a line at its nominal value."""
    if math.isfinite(result.nominal):
        ax.axvline(result.nominal, **GUIDE)
    label = capitalise(label_with_unit(result.label, result.unit))
    ax.set_xlabel(
        f"{escape_label(label, 40)}\n(the dashed line is the nominal value, {format_number(result.nominal, 3)})"
    )
    set_value_axis(ax, "x", [*values, result.nominal])


def _paint_sweep(ax: Axes, result: Sweep) -> None:
    values, results = zip(*sorted((row.value, row.result) for row in result.rows), strict=True)
    is_count = all(isinstance(value, int) for value in values)
    marker = "o" if len(values) <= _MARKED_ROWS else ""
    ax.plot(values, results, marker=marker, markersize=4, linewidth=0.6 if is_count else 1.6, **choose_pen(0))
    heights = list(results)
    if result.target is not None and result.solution is not None:
        ax.axhline(result.target, label=f"target: {format_value(result.target)}", **GUIDE)
        solution = f"{format_number(float(result.solution), 4)} {result.value_unit}"
        ax.axvline(result.solution, label=escape_label(f"reached at {solution}"), linewidth=1.2, **choose_pen(3))
        heights.append(result.target)
    ax.set_xlabel(escape_label(label_with_unit(result.vary, result.value_unit), 40))
    ax.set_ylabel(escape_label(capitalise(label_with_unit(result.label, result.unit)), 26))
    gaps = np.diff(values)
    set_value_axis(ax, "x", values, may_be_logarithmic=len(gaps) > 1 and gaps.max() > 5 * gaps.min())
    set_value_axis(ax, "y", heights)
    if is_count and ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
