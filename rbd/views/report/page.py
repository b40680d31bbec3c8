"""From a diagram to the page, part by part. A part that outgrows a limit gives way to a sentence."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from rbd import limits
from rbd.analyses.availability import has_steady_state
from rbd.analyses.evaluation import PHASES_IGNORED, evaluate
from rbd.analyses.part_values import name_unknown_blocks
from rbd.analyses.purpose import AVAILABILITY, RELIABILITY, leading_purpose
from rbd.analyses.safety import is_safety_function
from rbd.analyses.system import System, Times
from rbd.diagram.diagram import Diagram
from rbd.errors import LimitError, ModelError, list_names
from rbd.files import FileName, known_ending, write_whole
from rbd.formatting import format_value
from rbd.version import VERSION
from rbd.views.report.answer import answer_of, answer_without_data
from rbd.views.report.block_data import block_data
from rbd.views.report.design_section import design_section_of
from rbd.views.report.doubt_section import doubt_section_of
from rbd.views.report.figures import curves_of, drawing_of, early_time
from rbd.views.report.listings import expressions_of, ranking_of, sets_of
from rbd.views.report.mission_section import draw_phases, mission_section_of
from rbd.views.report.safety_section import safety_section_of
from rbd.views.report.trial import trial_of
from rbd.views.variation_wording import capitalise
from rbd.views.wording import label_measure, name_occasion


def report(
    diagram: Diagram,
    path: FileName,
    *,
    time: Times | None = None,
    semantics: str | None = None,
    max_nodes: int = limits.DECISION_NODES,
) -> tuple[str, ...]:
    """Write a report as one HTML file that works offline, and return the notes on what was assumed or left out.

    Args:
        diagram: The system.
        path: The file to write, ending in .html.
        time: A time or several; the model's, unless given. The opening sentence, the ranking and the weights of the
            cut sets are those of the first. For a repaired system they are for availability in the long run.
        semantics: "probability", "possibility", "uncertainty" or "mixed". The blocks decide unless it is given.
        max_nodes: The budget of the binary decision diagrams, in nodes.

    Raises:
        ModelError: An argument is wrong, or the file cannot be written.
        LimitError: The reliability cannot be calculated within the budget. Any other part is left out, with a note.

    >>> rbd.report(bridge, "bridge.html")
    ()
    """
    file = Path(path)
    known_ending(file, (".html", ".htm"), "A report's")
    page, notes = compose_report(diagram, time, semantics, max_nodes)
    write_whole(file, page)
    return notes


def compose_report(
    diagram: Diagram, time: Times | None, semantics: str | None, max_nodes: int = limits.DECISION_NODES
) -> tuple[str, tuple[str, ...]]:
    """The report's HTML, and its notes."""
    system = System(diagram, semantics, max_nodes=max_nodes).in_detail
    times = system.times_or_own(time)
    parts = _Parts(system, times, max_nodes)
    environment = Environment(
        loader=PackageLoader("rbd.views.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: value if isinstance(value, Markup) else format_value(value),
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    page = environment.get_template("report.html").render(
        parts.made,
        missing=parts.missing,
        notes=parts.notes,
        title=diagram.name or "The system",
        semantics=system.semantics,
        of=parts.of,
        label_measure=partial(label_measure, time_unit=diagram.time_unit),
        occasion=name_occasion(system, parts.of, parts.weighed_at),
        when=name_occasion(system, RELIABILITY, parts.moment),
        version=VERSION,
    )
    return page, tuple(parts.notes)


class _Parts:
    """What the template shows: each part that is `made`, or else None there and the reason why it is `missing`."""

    def __init__(self, system: System, times: tuple[float, ...], max_nodes: int) -> None:
        diagram = system.diagram
        self.made: dict[str, Any] = {}
        self.missing: dict[str, str] = {}
        self.moment = times[0] if times and system.depends_on_time else None
        self.of = RELIABILITY if system.blocks.unknown else leading_purpose(system)
        self._in_the_long_run = self.of == AVAILABILITY and has_steady_state(system)
        # The BDDs are tried once, since each part that needs them would take as long to give up.
        uncompiled = _limit_of(partial(system.structure.compiled, max_nodes))
        self.notes = dict.fromkeys(diagram.notes)
        unknown = name_unknown_blocks(diagram)
        if unknown:
            self._do_without_data(system, unknown)
        elif uncompiled and system.semantics.needs_bdd:
            raise uncompiled
        else:
            evaluation = evaluate(diagram, times, semantics=system.semantics.name, max_nodes=max_nodes)
            self.notes = dict.fromkeys(evaluation["notes"])
            self.made["answer"] = answer_of(evaluation, system)
        self.made["safety"] = None
        if not unknown and is_safety_function(system):
            self._add_safety(system, times)
        self.made["mission"] = self.made["phases"] = None
        if diagram.phases:
            self._add_mission(system)
        self._add("drawing", "the drawing", lambda: drawing_of(diagram))
        self._add("trial", "failing blocks in the drawing", lambda: self.made["drawing"] and trial_of(diagram))
        if not unknown:
            self._add_curves_and_ranking(system, is_compiled=not uncompiled)
        self.made["doubt"] = None
        if diagram.parameters:
            self._add_doubt(system)
        self.made["design"] = None
        if diagram.design:
            self._add_design(system)
        self._add("cuts", "the list of cut sets", lambda: sets_of(system, True, self.weighed_at, self.of), uncompiled)
        self._add("paths", "the list of path sets", lambda: sets_of(system, False, None), uncompiled)
        self._add("expressions", "the expression", lambda: expressions_of(system, self.made["paths"]))
        self._add("blocks", "the blocks' data", lambda: block_data(system, self.moment))

    @property
    def weighed_at(self) -> float | None:
        """The time of the ranking and of the cut sets' weights. For availability, None is the long run."""
        return None if self._in_the_long_run else self.moment

    def _add_mission(self, system: System) -> None:
        self.notes.pop(PHASES_IGNORED, None)
        if not system.blocks.unknown:
            self._add("mission", "the mission", lambda: mission_section_of(system))
        if self.made["mission"]:
            self.notes |= dict.fromkeys(self.made["mission"].notes)
        self._add("phases", "the drawing of the phases", lambda: draw_phases(system.diagram))

    def _add_safety(self, system: System, times: tuple[float, ...]) -> None:
        """Without a steady state, the average is up to the first time after 0, since there is none from 0 to 0."""
        end = None if self._in_the_long_run else next((time for time in times if time > 0), None)
        self._add("safety", "the safety function's PFD", lambda: safety_section_of(system, end))
        if self.made["safety"]:
            self.notes |= dict.fromkeys(self.made["safety"].notes)

    def _add_doubt(self, system: System) -> None:
        time = self.weighed_at if self.made["safety"] is None else self.made["safety"].time
        self._add_if_defined("doubt", "the doubt in the parameters", lambda: doubt_section_of(system, self.of, time))
        if self.made["doubt"]:
            self.notes |= dict.fromkeys(self.made["doubt"].notes)

    def _add_design(self, system: System) -> None:
        self._add_if_defined(
            "design", "the front of the design", lambda: design_section_of(system, self.of, self.weighed_at)
        )

    def _add_if_defined(self, key: str, subject: str, make: Callable[[], object]) -> None:
        """A model may be wrong at some values of its parameters, or for some design. The rest of its report holds."""
        try:
            self._add(key, subject, make)
        except ModelError as error:
            self._leave_out(key, subject, error)

    def _do_without_data(self, system: System, unknown: list[str]) -> None:
        """Say what lacks data, in the place of each part that needs it."""
        lack = f"there are no data yet for {list_names(unknown)}"
        self.made |= {"answer": answer_without_data(system), "curves": None, "ranking": None}
        self.missing |= {
            "results": f"The results are left out: {lack}.",
            "ranking": f"The ranking is left out: {lack}.",
        }
        self.notes[f"the results and the ranking are left out: {lack}"] = None

    def _add_curves_and_ranking(self, system: System, is_compiled: bool) -> None:
        self._add("curves", "the plotting of curves", partial(curves_of, system, self.moment))
        if system.depends_on_time and self.moment is None:
            self.moment = early_time(system)
            early = f"{format_value(self.moment)} {system.diagram.time_unit}"
            note = f"no time was given (--time), so blocks are compared at {early}, early in the system's life"
            if not self._in_the_long_run:
                self.notes[note] = None
        self._add("ranking", "the ranking", lambda: ranking_of(system, self.weighed_at, is_compiled, self.of))

    def _add(self, key: str, subject: str, make: Callable[[], object], known: LimitError | None = None) -> None:
        self.made[key] = None
        limit = known or _limit_of(lambda: self.made.update({key: make()}))
        if limit:
            self._leave_out(key, subject, limit)

    def _leave_out(self, key: str, subject: str, reason: Exception) -> None:
        self.missing[key] = f"{capitalise(subject)} is left out: {reason}."
        self.notes[f"{subject} is left out: {reason}"] = None


def _limit_of(work: Callable[[], object]) -> LimitError | None:
    try:
        work()
    except LimitError as error:
        return LimitError(str(error))  # without the traceback, which holds on to all that the work had built
    return None
