"""The reliability of a phased mission, in which nothing is repaired and the phases share their blocks."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate

from rbd import limits
from rbd.analyses.mission_course import Course
from rbd.analyses.system import System
from rbd.analyses.what_if import find_held
from rbd.diagram.diagram import Diagram, check_is_diagram
from rbd.errors import ModelError, list_names, quote
from rbd.lifetimes.unknown import explain_unsolved
from rbd.quantities import one_or_many
from rbd.results import OPTIONAL, UNLISTED, Answer, Table, table_of, to_plain_data


@dataclass(frozen=True)
class PhaseFigures:
    """The figures of a mission from its start to the `end` of one phase."""

    name: str
    end: float
    reliability: float
    unreliability: float
    necessity: float | None = field(default=None, metadata=OPTIONAL)
    lower: float | None = field(default=None, metadata=OPTIONAL)
    upper: float | None = field(default=None, metadata=OPTIONAL)


@dataclass(frozen=True, eq=False)
class Mission(Answer):
    """What `mission` gives. Each figure is an attribute, and an item under the same name. Its table is of the phases.

    Attributes:
        semantics: The one under which it was calculated.
        time_unit: The model's.
        reliability: That the system works at the end of every phase, as that phase needs it to.
        unreliability: That it does not.
        necessity: Under possibility, how sure success is. Otherwise it is None.
        lower: Under mixed, the reliability with each fuzzy block at its necessity. Otherwise it is None.
        upper: The same with each at its possibility.
        phases: Each with its `name`, the time of its `end`, and the same figures for the mission up to that time.
        notes: What the figures assume.

    >>> [phase.name for phase in rbd.mission(rbd.load("models/flight.yaml")).phases]
    ['Take-off', 'Cruise', 'Landing']
    """

    semantics: str
    time_unit: str
    reliability: float
    unreliability: float
    necessity: float | None = field(metadata=OPTIONAL)
    lower: float | None = field(metadata=OPTIONAL)
    upper: float | None = field(metadata=OPTIONAL)
    phases: tuple[PhaseFigures, ...]
    notes: tuple[str, ...]
    _course: Course = field(repr=False, metadata=UNLISTED)


@table_of.register
def _tabulate(result: Mission) -> Table:
    rows = to_plain_data(result.phases)
    caption = f"up to the end of each phase, under {result.semantics}, with times in {result.time_unit}"
    return Table(list(rows[0]), [list(row.values()) for row in rows], caption, result.notes)


def mission(
    diagram: Diagram,
    *,
    semantics: str | None = None,
    up: Iterable[str] = (),
    down: Iterable[str] = (),
    max_nodes: int = limits.DECISION_NODES,
) -> Mission:
    """The exact reliability of the mission through a model's `phases`, as `rbd mission` gives it.

    A block that fails stays failed in all later phases, so this is not the product of the phases' reliabilities.

    Args:
        diagram: The system, with its phases.
        semantics: "probability", "possibility", "uncertainty" or "mixed". The blocks decide unless it is given.
        up: The names of blocks that are assumed never to fail.
        down: The names of blocks that are assumed to have failed before the mission starts.
        max_nodes: The budget of the binary decision diagrams, in nodes.

    Raises:
        ModelError: The model has no phases, an argument is wrong, or a block has no exact lifetime.
        LimitError: The calculation passes its budget.

    >>> phases = [{"name": "Start", "duration": 1, "needed": {"Pump": 2}}, {"name": "Run", "duration": 100}]
    >>> pumps = {"Pump": {"rate": 1e-3, "quantity": 2, "needed": 1}}
    >>> round(rbd.mission(rbd.Diagram(pumps, "source -> Pump -> sink", phases=phases)).reliability, 6)
    0.988964
    """
    check_is_diagram(diagram)
    if not diagram.phases:
        raise ModelError(
            "the model has no phases. List them under phases, as in - {name: Cruise, duration: 9 h, up: [Gear]}"
        )
    up, down = one_or_many(up), one_or_many(down)
    find_held(diagram, up, down)  # refuses a gate, whose part need not be the same in every phase
    return assess_mission(System(diagram, semantics, up=up, down=down, max_nodes=max_nodes, lumped=False))


def course_of(result: Mission) -> Course:
    """What a result was calculated from, which also gives the figures within the phases."""
    return result._course


def assess_mission(system: System) -> Mission:
    """The mission of a system in which every copy is a block of its own."""
    diagram = system.diagram
    if system.blocks.unsolved:
        names = list_names(system.blocks.names_of(system.blocks.unsolved))
        raise ModelError(explain_unsolved(names, "A mission is not simulated, so describe it in one of those ways"))
    course = Course(system)
    notes = [*diagram.notes, *system.notes, *_note_repair(system)]
    impossible = course.impossible_phase
    if impossible is not None:
        notes.append(f"the phase {quote(impossible.name)} cannot succeed without {list_names(impossible.down)}")
    curves = course.find_figures_at_ends()
    ends = accumulate(phase.duration for phase in diagram.phases)
    phases = tuple(
        PhaseFigures(phase.name, end, **{key: float(curve[index]) for key, curve in curves.items()})
        for index, (phase, end) in enumerate(zip(diagram.phases, ends, strict=True))
    )
    last = phases[-1]
    return Mission(
        semantics=system.semantics.name,
        time_unit=diagram.time_unit,
        reliability=last.reliability,
        unreliability=last.unreliability,
        necessity=last.necessity,
        lower=last.lower,
        upper=last.upper,
        phases=phases,
        notes=tuple(dict.fromkeys(notes)),
        _course=course,
    )


def _note_repair(system: System) -> Iterator[str]:
    if system.blocks.repaired:
        names = list_names(system.blocks.names_of(system.blocks.repaired))
        yield f"nothing is repaired or tested during a mission, so that is ignored for {names}"
