"""The section that leads the report of a model with phases."""

from dataclasses import dataclass

from rbd.analyses.mission import assess_mission
from rbd.analyses.system import System
from rbd.diagram.diagram import Diagram, expanded_size
from rbd.errors import format_count
from rbd.formatting import format_with_unit
from rbd.views.mission_wording import CAPTION, mission_figures, phase_headings, phase_rows
from rbd.views.plots.mission import choose_kind, plot_mission
from rbd.views.plots.sheet import new_axes
from rbd.views.report.figures import Drawing, make_data_url, make_drawing

_INCHES = 4.8, 3.4
_MOST_ROWS = 200
_MOST_DRAWINGS = 24
_MOST_NODES = 10_000  # in all the phases' drawings together


@dataclass(frozen=True)
class MissionSection:
    """The `rows` are under the `headings`. Of very many phases, the first ones and the last are kept."""

    sentence: str
    plot: str
    headings: list[str]
    rows: list[list[str]]
    more_rows: int
    notes: tuple[str, ...]
    caption: str = CAPTION


@dataclass(frozen=True)
class PhaseDrawings:
    """The first phases, each with its name, and how many `more` there are."""

    first: list[tuple[str, Drawing]]
    more: int


def make_mission_section(system: System) -> MissionSection:
    result = assess_mission(system)
    ax = new_axes(*_INCHES)
    plot_mission(ax, result, choose_kind(result), for_svg=True)
    figures, rows = mission_figures(result), phase_rows(result)
    length = format_with_unit(result.phases[-1].end, result.time_unit)
    sentence = f"The mission of {length}, in {format_count(len(rows), 'phase')}, succeeds "
    sentence += f"with {system.semantics.value_name} {figures[0][1]}"
    if result.necessity is not None:
        sentence += f" and necessity {figures[2][1]}"
    if system.blocks.have_repair:
        sentence += ", without repair"
    kept = [*rows[:-1][: _MOST_ROWS - 1], rows[-1]]
    return MissionSection(
        f"{sentence}.", make_data_url(ax), phase_headings(result), kept, len(rows) - len(kept), result.notes
    )


def draw_phases(diagram: Diagram) -> PhaseDrawings:
    nodes = expanded_size(diagram).nodes
    drawn = diagram.phases[: min(_MOST_DRAWINGS, _MOST_NODES // max(nodes, 1))]
    first = [(phase.name, make_drawing(diagram, number)) for number, phase in enumerate(drawn, 1)]
    return PhaseDrawings(first, len(diagram.phases) - len(first))
