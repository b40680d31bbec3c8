"""The parts of a report, made one by one. A part that exceeds a limit is replaced by a sentence that says so."""

from collections.abc import Callable
from functools import partial
from typing import Any

from rbd.analyses.availability import has_steady_state
from rbd.analyses.evaluation import PHASES_IGNORED, evaluate
from rbd.analyses.part_values import name_unknown_blocks
from rbd.analyses.purpose import AVAILABILITY, RELIABILITY, leading_purpose
from rbd.analyses.safety import is_safety_function
from rbd.analyses.system import System
from rbd.errors import LimitError, ModelError, list_names
from rbd.formatting import format_value
from rbd.views.report.answer import write_answer, write_answer_without_data
from rbd.views.report.block_data import list_block_data
from rbd.views.report.design_section import make_design_section
from rbd.views.report.doubt_section import make_doubt_section
from rbd.views.report.figures import choose_early_time, make_drawing, plot_curves
from rbd.views.report.listings import list_cut_sets, list_path_sets, list_ranking, write_expressions
from rbd.views.report.mission_section import draw_phases, make_mission_section
from rbd.views.report.safety_section import make_safety_section
from rbd.views.report.trial import describe_circuit
from rbd.views.wording import capitalise


class Parts:
    """What the template shows: each part that is `made`, or else None there and the reason why it is `missing`."""

    def __init__(self, system: System, times: tuple[float, ...]) -> None:
        diagram, max_nodes = system.diagram, system.max_nodes
        self.made: dict[str, Any] = dict.fromkeys(["safety", "mission", "phases", "doubt", "design"])
        self.missing: dict[str, str] = {}
        self.moment = times[0] if times and system.depends_on_time else None
        self.of = RELIABILITY if system.blocks.unknown else leading_purpose(system)
        self._in_the_long_run = self.of == AVAILABILITY and has_steady_state(system)
        # The BDDs are tried once, since each part that needs them would take as long to give up.
        uncompiled = _try_to_compile(system)
        self.notes = dict.fromkeys(diagram.notes)
        unknown = name_unknown_blocks(diagram)
        if unknown:
            self._do_without_data(system, unknown)
        elif uncompiled and system.semantics.needs_bdd:
            raise uncompiled
        else:
            evaluation = evaluate(diagram, times, semantics=system.semantics.name, max_nodes=max_nodes)
            self.notes = dict.fromkeys(evaluation["notes"])
            self.made["answer"] = write_answer(evaluation, system)
        if not unknown and is_safety_function(system):
            self._add_safety(system, times)
        if diagram.phases:
            self._add_mission(system)
        self._add("drawing", "the drawing", lambda: make_drawing(diagram))
        self._add("trial", "failing blocks in the drawing", lambda: self.made["drawing"] and describe_circuit(diagram))
        if not unknown:
            self._add_curves_and_ranking(system, is_compiled=not uncompiled)
        if diagram.parameters:
            self._add_doubt(system)
        if diagram.design:
            self._add_design(system)
        self._add("cuts", "the list of cut sets", lambda: list_cut_sets(system, self.weighed_at, self.of), uncompiled)
        self._add("paths", "the list of path sets", lambda: list_path_sets(system), uncompiled)
        self._add("expressions", "the expression", lambda: write_expressions(system, self.made["paths"]))
        self._add("blocks", "the blocks' data", lambda: list_block_data(system, self.moment))

    @property
    def weighed_at(self) -> float | None:
        """The time of the ranking and of the cut sets' weights. For availability, None is the long run."""
        return None if self._in_the_long_run else self.moment

    def _add_mission(self, system: System) -> None:
        self.notes.pop(PHASES_IGNORED, None)
        if not system.blocks.unknown:
            self._add("mission", "the mission", lambda: make_mission_section(system))
        if self.made["mission"]:
            self.notes |= dict.fromkeys(self.made["mission"].notes)
        self._add("phases", "the drawing of the phases", lambda: draw_phases(system.diagram))

    def _add_safety(self, system: System, times: tuple[float, ...]) -> None:
        """Without a steady state, the average is up to the first time after 0, since there is none from 0 to 0."""
        end = None if self._in_the_long_run else next((time for time in times if time > 0), None)
        self._add("safety", "the safety function's PFD", lambda: make_safety_section(system, end))
        if self.made["safety"]:
            self.notes |= dict.fromkeys(self.made["safety"].notes)

    def _add_doubt(self, system: System) -> None:
        time = self.weighed_at if self.made["safety"] is None else self.made["safety"].time
        self._add_if_defined("doubt", "the doubt in the parameters", lambda: make_doubt_section(system, self.of, time))
        if self.made["doubt"]:
            self.notes |= dict.fromkeys(self.made["doubt"].notes)

    def _add_design(self, system: System) -> None:
        self._add_if_defined(
            "design", "the front of the design", lambda: make_design_section(system, self.of, self.weighed_at)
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
        self.made |= {"answer": write_answer_without_data(system), "curves": None, "ranking": None}
        self.missing |= {
            "results": f"The results are left out: {lack}.",
            "ranking": f"The ranking is left out: {lack}.",
        }
        self.notes[f"the results and the ranking are left out: {lack}"] = None

    def _add_curves_and_ranking(self, system: System, is_compiled: bool) -> None:
        self._add("curves", "the plotting of curves", partial(plot_curves, system, self.moment))
        if system.depends_on_time and self.moment is None:
            self.moment = choose_early_time(system)
            early = f"{format_value(self.moment)} {system.diagram.time_unit}"
            note = f"no time was given (--time), so blocks are compared at {early}, early in the system's life"
            if not self._in_the_long_run:
                self.notes[note] = None
        self._add("ranking", "the ranking", lambda: list_ranking(system, self.weighed_at, is_compiled, self.of))

    def _add(self, key: str, subject: str, make: Callable[[], object], known: LimitError | None = None) -> None:
        """Make a part, unless it exceeds a limit, or is `known` to."""
        self.made[key] = None
        if known:
            self._leave_out(key, subject, known)
            return
        try:
            self.made[key] = make()
        except LimitError as error:
            self._leave_out(key, subject, error)

    def _leave_out(self, key: str, subject: str, reason: Exception) -> None:
        self.missing[key] = f"{capitalise(subject)} is left out: {reason}."
        self.notes[f"{subject} is left out: {reason}"] = None


def _try_to_compile(system: System) -> LimitError | None:
    """The limit that the system's BDDs exceed, if any."""
    try:
        system.structure.compiled(system.max_nodes)
    except LimitError as error:
        return LimitError(str(error))  # without the traceback, which holds on to all that the work had built
    return None
