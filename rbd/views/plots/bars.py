"""The plot of the blocks' importance."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from rbd.analyses.importance import rank_blocks
from rbd.analyses.purpose import RELIABILITY, choose_time
from rbd.analyses.ranking import Ranking
from rbd.errors import format_count
from rbd.formatting import format_number, format_value
from rbd.quantities import length_of_year
from rbd.views.plots.lettering import escape_label
from rbd.views.plots.sheet import QUIET, choose_brush
from rbd.views.plots.subjects import Subject, list_own_times

_MOST_BARS = 20


def plot_importance(ax: Axes, subjects: Sequence[Subject], time: float | None, of: str) -> list[str]:
    """A bar for each of the most important blocks of each model, by the first measure that all of them have."""
    if time is None and of == RELIABILITY:
        time = next(iter(list_own_times(subjects)), None)
    measure = _choose_measure(subjects, of)
    rankings = [_rank_blocks(subject, measure, time, of) for subject in subjects]
    shown, count = _draw_bars(ax, subjects, rankings, measure)

    assumed = {note for subject in subjects for note in subject.system.notes}
    notes = [note for ranking in rankings for note in ranking.notes if note not in assumed]
    label = _label_axis(subjects, measure, time, of)
    if shown < count:
        part = f"the first {shown} of {format_count(count, 'block')}"
        label += f"\n({part})"
        notes.append(f"only {part} are shown")
    ax.set_xlabel(label)
    return notes


def _choose_measure(subjects: Sequence[Subject], of: str) -> str:
    if of != RELIABILITY:
        has_years = math.isfinite(length_of_year(subjects[0].unit))
        return "downtime" if has_years else "improvement"
    first, *others = (subject.system.semantics.importance_measures for subject in subjects)
    return next(measure for measure in first if all(measure in defined for defined in others))


def _rank_blocks(subject: Subject, measure: str, time: float | None, of: str) -> Ranking:
    wanted = {measure}
    if of == RELIABILITY and "limiting" in subject.system.semantics.importance_measures:
        wanted.add("limiting")
    moment = choose_time(subject.system, of, None if time is None else time * subject.scale)
    return rank_blocks(subject.system, moment, wanted, of)


def _draw_bars(ax: Axes, subjects: Sequence[Subject], rankings: Sequence[Ranking], measure: str) -> tuple[int, int]:
    """A row for each block, in which the models' bars lie side by side. Gives how many are shown, and of how many."""
    scales = [subject.scale if measure == "downtime" else 1 for subject in subjects]  # only downtime has a unit
    largest: dict[str, float] = {}
    for ranking, scale in zip(rankings, scales, strict=True):
        for name, measures in ranking.items():
            # Without the last digits, equally important blocks keep their order.
            largest[name] = max(largest.get(name, 0), float(f"{measures[measure] / scale:.11g}"))
    names = sorted(largest, key=lambda name: -largest[name])[: max(4, _MOST_BARS // len(subjects))]
    thickness = 0.74 / len(subjects)
    for number, (subject, ranking) in enumerate(zip(subjects, rankings, strict=True)):
        rows = {row: ranking[name] for row, name in enumerate(names) if name in ranking}
        places = np.array(list(rows)) + thickness * (number - (len(subjects) - 1) / 2)
        values = [measures[measure] / scales[number] for measures in rows.values()]
        bars = ax.barh(places, values, thickness, label=escape_label(subject.name), **choose_brush(number))
        texts = [_label_bar(each, value) for each, value in zip(rows.values(), values, strict=True)]
        ax.bar_label(bars, texts, padding=3, fontsize="small", color=QUIET)
    ax.set_yticks(range(len(names)), [escape_label(name, 13) for name in names])
    spare = max(0, 4 / len(subjects) - len(names))  # so that a few bars do not grow to fill the plot
    ax.set(xlim=(0, 1.22 * max(largest.values(), default=0) or 1), ylim=(len(names) - 0.4 + spare, -0.6))
    ax.tick_params(axis="y", length=0)
    ax.locator_params(axis="x", nbins=6)
    return len(names), len(largest)


def _label_axis(subjects: Sequence[Subject], measure: str, time: float | None, of: str) -> str:
    unit, when = escape_label(subjects[0].unit), ""
    if time is not None and any(subject.system.depends_on_time for subject in subjects):
        when = f" at {format_value(time)} {unit}"
    if measure == "downtime":
        return f"Downtime saved if the block never failed ({unit} a year){when}"
    label = f"{measure.capitalize()} importance{when}"
    if of == RELIABILITY and any(subject.system.blocks.have_repair for subject in subjects):
        label += ", without repair"
    return label


def _label_bar(measures: Mapping[str, Any], value: float) -> str:
    text = format_number(value, digits=3)
    return f"{text}, limiting" if measures.get("limiting") else text
