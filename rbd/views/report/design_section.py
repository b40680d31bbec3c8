"""The section on the design, in the report of a model that has one."""

from dataclasses import dataclass

from rbd.analyses.allocation.allocation import allocate
from rbd.analyses.system import System
from rbd.diagram.design import list_resources
from rbd.errors import ModelError
from rbd.semantics.choice import choose_semantics
from rbd.views.allocation_wording import Row, front_rows
from rbd.views.plots.front import plot_front
from rbd.views.plots.sheet import new_axes
from rbd.views.report.figures import PLOT_INCHES, make_data_url

_MOST_ROWS = 40
_STEPS = 100_000_000  # fewer than allocate's own, so that a report is quick


@dataclass(frozen=True)
class DesignSection:
    """The front of one `resource`. The last of the `headings` is that of a text, and the others of numbers."""

    resource: str
    label: str
    plot: str
    headings: Row
    rows: list[Row]
    more_rows: int
    is_proved: bool


def make_design_section(system: System, of: str, time: float | None) -> DesignSection:
    """The front of the first resource, without mixing. For availability, a `time` of None is the long run."""
    diagram = system.diagram
    resources = list_resources(diagram.design)
    if not resources:
        raise ModelError("no option uses a resource")
    default = choose_semantics(diagram, None)
    # Unless the user chose the semantics, the options' lifetimes help to decide it.
    is_chosen = system.semantics.name != default.name
    semantics = system.semantics.name if is_chosen else None
    result = allocate(
        diagram, front=resources[0], of=of, time=time, semantics=semantics, max_steps=_STEPS, max_nodes=system.max_nodes
    )
    ax = new_axes(*PLOT_INCHES)
    plot_front(ax, result, for_svg=True)
    headings, *rows = front_rows(result)
    more = max(0, len(rows) - _MOST_ROWS)
    return DesignSection(
        resources[0], result.label, make_data_url(ax), headings, rows[:_MOST_ROWS], more, result.optimal
    )
