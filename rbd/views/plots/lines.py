"""Plots of curves: a measure over time, or the grades of a model without time."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import ScalarFormatter

from rbd.analyses.safety import LOW_DEMAND_LIMITS
from rbd.arrays import Floats
from rbd.formatting import format_reliability, format_value
from rbd.views.plots.curves import Curve, Measure
from rbd.views.plots.lettering import escape_label
from rbd.views.plots.sheet import GRID, QUIET, choose_pen
from rbd.views.plots.subjects import Subject, list_own_times
from rbd.views.plots.time_axis import TimeAxis, choose_axis_over_tests, choose_time_axis

_DECADES = 12
_WIDTHS = {"main": 2.4, "bound": 0.9, "level": 1.3, "block": 1.5, "grade": 1.8}


def plot_over_time(
    ax: Axes, subjects: Sequence[Subject], measure: Measure, until: float | None, time: float | None
) -> None:
    """The curves of every model, and a thin vertical line at `time`."""
    own = list_own_times(subjects)
    # The slope of a probability on two logarithmic axes is the order of its leading cut sets.
    logarithmic = measure.scale == "logarithmic" and all(each.system.semantics.multiplies for each in subjects)
    # Availability settles in a few repair times, and the model's own times are usually far longer.
    if measure.follows_tests:
        own, logarithmic = [], False
    is_tested = measure.follows_tests and any(each.system.blocks.availability_curves.timetable for each in subjects)
    included = own if time is None else [time]
    if is_tested:
        axis = choose_axis_over_tests(subjects, until, included)
    else:
        axis = choose_time_axis(subjects, measure.risk, until, included, logarithmic)
    unit = escape_label(subjects[0].unit)
    _draw_curves(ax, subjects, measure, axis, is_tested)
    ax.set(xscale="log" if axis.start else "linear", xlim=(axis.start, axis.end), xlabel=f"Time ({unit})")
    if axis.start:
        ax.xaxis.set_major_formatter("{x:g}")
    title = measure.title_for(each.system for each in subjects)
    ax.set_ylabel(f"{title} (/{unit})" if measure.scale == "rate" else title)
    _fit_value_axis(ax, measure, included)
    if is_tested and measure.has_sil_bands:
        ax.set_ylabel("Probability of failure on demand")
        _mark_sil_bands(ax)
    ax.grid(color=GRID)
    if time is not None and axis.start <= time <= axis.end:
        ax.axvline(time, color=QUIET, linewidth=0.8, linestyle=":", label=f"{format_value(time)} {unit}")


def _draw_curves(ax: Axes, subjects: Sequence[Subject], measure: Measure, axis: TimeAxis, with_tests: bool) -> None:
    # The caller's axes may hold curves already, whose pens are not used again.
    pens = count(sum(not str(line.get_label()).startswith("_") for line in ax.lines))
    for subject in subjects:
        times = axis.samples(subject, with_tests)
        for curve in measure.curves(subject.system, times * subject.scale):
            if curve.role == "block" and len(subjects) > 1:
                continue
            if curve.role == "main":
                main_pen = next(pens)
            values = curve.values * subject.scale if measure.scale == "rate" else curve.values
            curve = replace(
                curve, label=_label_curve(subject, curve, subjects), values=_blank_undrawable(values, measure)
            )
            _draw_curve(ax, times, curve, measure, main_pen if curve.role in ("main", "bound") else next(pens))


def plot_grades(ax: Axes, subjects: Sequence[Subject]) -> None:
    """Each grade's membership over the reliabilities, and where each system stands among them."""
    grades = dict.fromkeys(pair for subject in subjects for pair in subject.system.diagram.grades.items())
    corners = np.array([grade.alpha_cut([1e-3, 1]) for _, grade in grades]).ravel()
    values = [np.ravel(subject.system.reliability_and_unreliability(np.zeros(1))).tolist() for subject in subjects]
    works = [reliability for reliability, _ in values]
    lowest = min(*works, corners[corners > 0].min(initial=1))
    start = max(0, lowest - 0.2 * (1 - lowest)) if lowest < 1 else 0
    levels = np.unique(np.r_[np.linspace(start, 1, 401), corners.clip(start, 1)])
    for number, (name, grade) in enumerate(grades):
        ax.plot(levels, grade.membership(levels), label=escape_label(name), linewidth=2, **choose_pen(number))
    for number, (subject, (level, risk)) in enumerate(zip(subjects, values, strict=True), len(grades)):
        name = escape_label(subject.name) if len(subjects) > 1 else "system"
        label = f"{name}, {format_reliability(level, risk)}"
        ax.axvline(level, label=label, linewidth=1.4, **choose_pen(number))
    ax.set(xlim=(start, 1 + 0.01 * (1 - start)), ylim=(-0.02, 1.02), xlabel="Reliability", ylabel="Membership")
    ax.xaxis.set_major_formatter(ScalarFormatter(useOffset=False))
    ax.grid(color=GRID)


def _mark_sil_bands(ax: Axes) -> None:
    """Shade the SIL bands for low demand. The axis is set to show two to four whole bands around the curve."""
    top = 10.0 ** math.ceil(math.log10(min(ax.get_ylim()[1] / 1.5, 1)))
    bottom = min(max(10.0 ** math.floor(math.log10(ax.get_ylim()[0])), top / 1e4), top / 100)
    ax.set_ylim(bottom, top)
    for sil, limit in enumerate(LOW_DEMAND_LIMITS, 1):
        if bottom * 1.01 < limit < top * 1.01:
            ax.axhspan(limit / 10, limit, color=QUIET, alpha=0.04 + 0.07 * (sil % 2), linewidth=0)
            ax.text(1.01, limit / 10**0.5, f"SIL {sil}", transform=ax.get_yaxis_transform(), va="center", color=QUIET)


def _label_curve(subject: Subject, curve: Curve, subjects: Sequence[Subject]) -> str:
    """A curve's name in the legend. Among several models, it has that of its model."""
    if len(subjects) == 1:
        return escape_label(curve.label)
    if curve.role != "main":
        return f"{escape_label(subject.name, 13)}: {escape_label(curve.label)}"
    differ = len({each.system.semantics.name for each in subjects}) > 1
    return f"{escape_label(subject.name)} ({subject.system.semantics.name})" if differ else escape_label(subject.name)


def _blank_undrawable(values: Floats, measure: Measure) -> Floats:
    is_drawable = np.isfinite(values) & ((values > 0) | (measure.scale != "logarithmic"))
    return np.where(is_drawable, values, np.nan)


def _draw_curve(ax: Axes, times: Floats, curve: Curve, measure: Measure, number: int) -> None:
    stroke = choose_pen(number)
    if curve.band_to is not None:
        ax.fill_between(times, curve.values, curve.band_to, color=stroke["color"], alpha=0.15, linewidth=0)
    ax.plot(times, curve.values, label=curve.label, linewidth=_WIDTHS[curve.role], **stroke)
    if curve.band_to is not None and curve.role == "bound":
        ax.plot(times, _blank_undrawable(curve.band_to, measure), linewidth=_WIDTHS["bound"], **stroke)


def _fit_value_axis(ax: Axes, measure: Measure, included: Sequence[float]) -> None:
    """Set the vertical axis to suit all the curves that the axes hold."""
    points = np.concatenate(
        [np.asarray(line.get_xydata()) for line in ax.lines if line.get_transform() is ax.transData]
    )
    times, values = points[np.isfinite(points[:, 1])].T
    top = values.max(initial=0)
    match measure.scale:
        case "share":
            ax.set_ylim(-0.02, 1.02)
        case "rate":
            ax.set_ylim(0, 1.08 * top or 1)
            ax.ticklabel_format(axis="y", scilimits=(-3, 4), useMathText=True)
        case "logarithmic":
            # A curve that starts at 0 falls without end, so it is cut off, but never at a time that was asked for.
            top = top or 1
            asked = values[times >= min(included, default=np.inf)].min(initial=1)
            # On a linear time axis, the first hundredth is too narrow to be worth its decades.
            earliest = times.max(initial=0) / 100 if ax.get_xscale() == "linear" else 0
            least = values[times >= earliest].min(initial=top)
            bottom = min(max(least, top / 10**_DECADES), asked, top / 10)
            ax.set_ylim(max(bottom / 1.5, 1e-300), 1.5 * top)
            ax.set_yscale("log")
        case "near one":
            margin = max(0.06 * np.ptp(values), 1e-3 * (1 - top), 1e-12)
            ax.set_ylim(max(values.min() - margin, -0.02), min(top + margin, 1 + (1 - values.min() + margin) / 30))
            ax.yaxis.set_major_formatter(ScalarFormatter(useOffset=False))
