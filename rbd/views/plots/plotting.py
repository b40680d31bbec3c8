"""From diagrams to a plot of one kind."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from matplotlib.axes import Axes

from rbd import limits
from rbd.analyses.allocation.result import Allocation
from rbd.analyses.mission import Mission
from rbd.analyses.purpose import RELIABILITY, check_purpose
from rbd.analyses.system import System
from rbd.analyses.variation.sensitivity import Sensitivity
from rbd.analyses.variation.sweep import Sweep
from rbd.errors import ModelError, Problems, quote, suggest_word
from rbd.files import FileName, write_whole
from rbd.quantities import DURATION, MOMENT, normalise_word, one_or_many
from rbd.views.plots.bars import plot_importance
from rbd.views.plots.curves import MEASURES, count_hidden_lifetimes
from rbd.views.plots.endings import read_plot_ending
from rbd.views.plots.front import plot_front
from rbd.views.plots.lettering import escape_label
from rbd.views.plots.lines import plot_grades, plot_over_time
from rbd.views.plots.mission import plot_mission
from rbd.views.plots.sheet import finish_axes, new_axes, note_spelt_texts, render_figure
from rbd.views.plots.subjects import Diagrams, Subject, make_subjects
from rbd.views.plots.variation import plot_result

KINDS = (*MEASURES, "importance")

_WITH_REPAIR = {"reliability": "availability", "unreliability": "unavailability", "failure-rate": "failure-frequency"}

_Time = float | str | None


def plot(
    diagrams: Diagrams | Allocation | Mission | Sensitivity | Sweep,
    kind: str = "reliability",
    *,
    ax: Axes | None = None,
    until: _Time = None,
    time: _Time = None,
    of: str = RELIABILITY,
    semantics: str | None = None,
    up: Iterable[str] = (),
    down: Iterable[str] = (),
    max_nodes: int = limits.DECISION_NODES,
) -> Axes:
    """Plot one diagram or several, and return the matplotlib axes.

    Args:
        diagrams: A diagram, several, or a mapping of names to them; or what `allocate` (with a front), `mission`,
            `sensitivity` or `sweep` gives.
        kind: "reliability", "unreliability", "failure-rate", "membership", "grades" or "importance"; or with repair,
            "availability", "unavailability", "failure-frequency" or "first-failure". A result of `sensitivity` has
            "distribution", "membership" and "tornado", and shows the first that applies unless one is given.
        ax: The axes to plot on. Unless given, the plot gets a figure of its own.
        until: Where the time axis ends. It is in the first model's unit, and otherwise ends where the curves settle.
        time: The time of the importance (the model's first, unless given). The other kinds mark it with a line.
        of: "availability" counts repair. The importance is then that for availability, in the long run unless a time
            is given, and the first three kinds become their counterparts with repair.
        semantics: "probability", "possibility", "uncertainty" or "mixed". The blocks decide unless it is given.
        up: The names of blocks that are assumed never to fail.
        down: The names of blocks that are assumed to have failed.
        max_nodes: The budget of the binary decision diagrams, in nodes.

    Raises:
        ModelError: An argument is wrong, or this kind of plot is not defined for a model.
        LimitError: The exact calculation passes its budget.

    >>> ax = rbd.plot(rbd.load("models/pump-station.yaml"), until="2 y")
    >>> ax.get_xlabel()
    'Time (h)'
    >>> ax.figure.savefig("reliability.png")
    """
    ax = new_axes() if ax is None else ax
    if not isinstance(diagrams, Allocation | Mission | Sensitivity | Sweep):
        paint(ax, _read_subjects(diagrams, semantics, up, down, max_nodes), kind, until, time, of=of)
    elif (until, time, semantics) != (None, None, None) or of != RELIABILITY or one_or_many(up) or one_or_many(down):
        raise ModelError("a result is plotted as it was calculated, and takes only a kind and axes. Leave out the rest")
    elif isinstance(diagrams, Allocation):
        if kind != "reliability":
            raise ModelError(f"an allocation has one plot, that of its front. Leave out the kind {quote(kind)}")
        plot_front(ax, diagrams)
    elif isinstance(diagrams, Mission):
        plot_mission(ax, diagrams, kind)
    else:
        plot_result(ax, diagrams, None if kind == "reliability" else kind)
    return ax


def write_plot(
    diagrams: Diagrams,
    path: FileName,
    kind: str = "reliability",
    *,
    until: _Time = None,
    time: _Time = None,
    of: str = RELIABILITY,
    semantics: str | None = None,
    up: Iterable[str] = (),
    down: Iterable[str] = (),
    max_nodes: int = limits.DECISION_NODES,
) -> list[str]:
    """Write what `plot` shows as SVG, PNG or PDF, by the file's ending. The notes say what was assumed or left out."""
    ending, ax = read_plot_ending(Path(path)), new_axes()
    subjects = _read_subjects(diagrams, semantics, up, down, max_nodes)
    notes = paint(ax, subjects, kind, until, time, of=of, for_svg=ending == ".svg")
    write_whole(Path(path), render_figure(ax, ending))
    return notes


def paint(
    ax: Axes,
    subjects: Sequence[Subject],
    kind: str,
    until: _Time = None,
    time: _Time = None,
    *,
    of: str = RELIABILITY,
    for_svg: bool = False,
) -> list[str]:
    """Put one kind of plot on the axes, and return its notes."""
    kind = _read_kind(kind, of)
    end = None if until is None else DURATION.read("until", until, subjects[0].unit)
    moment = None if time is None else MOMENT.read("a time", time, subjects[0].unit)
    timed = any(subject.system.depends_on_time for subject in subjects)
    notes = [
        _name_as_prefix(subject, subjects) + note
        for subject in subjects
        for note in _gather_notes(subject, kind, of, len(subjects) == 1)
    ]
    if kind == "importance":
        if end is not None:
            raise ModelError("a plot of importance has no time axis to end (--until). Give its time (--time)")
        notes += plot_importance(ax, subjects, moment, of)
    else:
        _refuse_undefined(subjects, kind)
        if timed:
            plot_over_time(ax, subjects, MEASURES[kind], end, moment)
        elif kind == "grades":
            plot_grades(ax, subjects)
        else:
            raise ModelError(
                f"a plot of {kind} runs over time, and no block depends on time. Plot the importance (--kind), "
                "or give the blocks lifetimes"
            )
    spelt = finish_axes(ax, _write_title(subjects), keep_letters=for_svg)
    return notes + note_spelt_texts(spelt)


def _read_subjects(
    diagrams: Diagrams, semantics: str | None, up: Iterable[str], down: Iterable[str], max_nodes: int
) -> list[Subject]:
    up, down = one_or_many(up), one_or_many(down)
    return make_subjects(diagrams, lambda diagram: System(diagram, semantics, up=up, down=down, max_nodes=max_nodes))


def _read_kind(kind: str, of: str) -> str:
    known = normalise_word(kind).replace("_", "-")
    if known not in KINDS:
        raise ModelError(f"there is no kind of plot {quote(kind)}{suggest_word(str(kind), KINDS)}")
    check_purpose(of)
    if of == RELIABILITY or known == "importance" or MEASURES[known].counts_repair:
        return known
    if known not in _WITH_REPAIR:
        raise ModelError(f"a plot of {known} has no counterpart for availability. Leave out --for")
    return _WITH_REPAIR[known]


def _name_as_prefix(subject: Subject, subjects: Sequence[Subject]) -> str:
    return f"{quote(subject.name)}: " if len(subjects) > 1 else ""


def _refuse_undefined(subjects: Sequence[Subject], kind: str) -> None:
    problems = Problems()
    for subject in subjects:
        reason = MEASURES[kind].why_undefined(subject.system)
        if reason:
            problems.add(f"{_name_as_prefix(subject, subjects)}a plot of {kind} {reason}")
    problems.raise_any()


def _gather_notes(subject: Subject, kind: str, of: str, is_alone: bool) -> list[str]:
    system = subject.system
    notes = [*system.diagram.notes, *system.notes]
    counts_repair = of != RELIABILITY if kind == "importance" else MEASURES[kind].counts_repair
    if system.blocks.repaired and not counts_repair:
        notes.append("this plot ignores repair. With repair, use --for availability")
    if kind in MEASURES and not MEASURES[kind].why_undefined(system):
        notes += MEASURES[kind].notes(system)
    if kind == "membership" and is_alone and system.blocks.timed:
        hidden = count_hidden_lifetimes(system)
        if hidden:
            notes.append(f"of the blocks' lifetimes, the {hidden:,} farthest from the system's cannot be shown")
    return notes


def _write_title(subjects: Sequence[Subject]) -> str:
    """What is plotted, under which semantics, and which blocks are assumed up or down."""
    first = subjects[0]
    title = escape_label(first.name or "The system", 22) if len(subjects) == 1 else f"{len(subjects)} models"
    semantics = {subject.system.semantics.name for subject in subjects}
    if len(semantics) == 1:
        title += f", under {semantics.pop()}"
    blocks = first.system.blocks
    held = ", ".join(f"{blocks.names[number]} {'up' if works else 'down'}" for number, works in blocks.held.items())
    return f"{title}\nwith {escape_label(held, 30)}" if held else title
