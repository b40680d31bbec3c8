"""The section on the parameters, in the report of a model that has some."""

from dataclasses import dataclass, field

from rbd.analyses.availability import has_steady_state
from rbd.analyses.purpose import AVAILABILITY
from rbd.analyses.safety import is_safety_function
from rbd.analyses.system import System
from rbd.analyses.variation.response import list_doubts
from rbd.analyses.variation.sensitivity import Sensitivity, find_quick_sensitivity
from rbd.diagram.diagram import Diagram
from rbd.diagram.parameters.substitution import name_unit
from rbd.formatting import format_number
from rbd.views.plots.sheet import new_axes
from rbd.views.plots.variation import find_height, list_painters, plot_result
from rbd.views.report.figures import make_data_url
from rbd.views.variation_wording import (
    cut_figures,
    describe_parameter,
    describe_sampling,
    format_range,
    label_with_unit,
    sensitivity_figures,
)
from rbd.views.wording import Figure

_MOST_ROWS = 200
_WIDTH = 4.8  # inches


@dataclass(frozen=True)
class DoubtSection:
    """Each of the `rows` has a parameter's name, what is known of it, its nominal value and the measure's range."""

    rows: list[tuple[str, str, str, str]]
    more_rows: int
    label: str = ""
    figures: list[Figure] = field(default_factory=list)
    plots: dict[str, str] = field(default_factory=dict)
    remarks: str = ""
    notes: tuple[str, ...] = ()


def make_doubt_section(system: System, of: str, time: float | None) -> DoubtSection:
    """The doubt in the figure that leads the report. For availability, a `time` of None is the long run."""
    diagram = system.diagram
    more = max(0, len(diagram.parameters) - _MOST_ROWS)
    if system.blocks.unknown or not list_doubts(diagram):
        return DoubtSection(_list_rows(diagram, {}), more)
    result = find_quick_sensitivity(system, _choose_measure(system, of, time), time)
    return DoubtSection(
        rows=_list_rows(diagram, result.parameters),
        more_rows=more,
        label=label_with_unit(result.label, result.unit),
        figures=[*sensitivity_figures(result), *cut_figures(result)],
        plots={kind: _plot(result, kind) for kind in list_painters(result)},
        remarks=" ".join(describe_sampling(result)),
        notes=result.notes,
    )


def _choose_measure(system: System, of: str, time: float | None) -> str:
    if time is None and of == AVAILABILITY and not has_steady_state(system):
        return "mttf"
    if is_safety_function(system):
        return "pfd_average"
    return "unavailability" if of == AVAILABILITY else "unreliability"


def _list_rows(diagram: Diagram, ranges: dict[str, tuple[float, float]]) -> list[tuple[str, str, str, str]]:
    """The widest first, and then those that are known."""
    rows = []
    for name in list(dict.fromkeys([*ranges, *diagram.parameters]))[:_MOST_ROWS]:
        parameter = diagram.parameters[name]
        nominal = f"{format_number(parameter.nominal)} {name_unit(diagram, name)}".strip()
        rows.append(
            (name, describe_parameter(parameter), nominal, format_range(*ranges[name]) if name in ranges else "")
        )
    return rows


def _plot(result: Sensitivity, kind: str) -> str:
    ax = new_axes(_WIDTH, max(find_height(result, kind), 3.2))
    plot_result(ax, result, kind, for_svg=True)
    return make_data_url(ax)
