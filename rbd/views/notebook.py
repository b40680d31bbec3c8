"""How a diagram or a result shows itself in a notebook."""

import html
from collections.abc import Iterable
from dataclasses import replace
from functools import singledispatch
from itertools import islice

from rbd.analyses.allocation.result import Allocation
from rbd.analyses.evaluation import Evaluation, has_repair
from rbd.analyses.mission import Mission
from rbd.analyses.safety import Safety
from rbd.analyses.variation.sensitivity import Sensitivity
from rbd.analyses.variation.sweep import Sweep
from rbd.diagram.diagram import Diagram, expanded_size
from rbd.errors import LimitError, escape_controls
from rbd.formatting import format_value
from rbd.results import Table, table_of
from rbd.views.allocation_wording import allocation_figures, describe_goal
from rbd.views.mission_wording import CAPTION, describe_mission, mission_figures, phase_headings, phase_rows
from rbd.views.safety_wording import CAVEAT, name_period, safety_figures
from rbd.views.variation_wording import (
    cut_figures,
    describe_sampling,
    describe_solution,
    label_with_unit,
    sensitivity_figures,
)
from rbd.views.wording import all_figures, format_point_value, group_point_keys, label_point_key

_MOST_NODES = 500  # a cell's output should come at once, and is saved with the notebook
_MOST_EDGES = 5_000
_MOST_FOLDED = 200_000
_MOST_ROWS = 50


@singledispatch
def mime_bundle(result: object) -> dict[str, str]:
    """The renderings of a diagram or a result, by MIME type. A result is shown as its table.

    >>> list(mime_bundle(bridge))
    ['text/plain', 'image/svg+xml']
    """
    return {"text/html": _write_table(table_of(result))}


@mime_bundle.register
def _show_evaluation(evaluation: Evaluation) -> dict[str, str]:
    """The figures that need no time stand below the table, or lead if they count repair."""
    table, figures = table_of(evaluation), list(all_figures(evaluation))
    if not has_repair(evaluation):
        return {"text/html": _write_table(table, [f"{label}: {value}" for label, value in figures])}
    points = evaluation["points"]
    keys = [key for group in group_point_keys(points[0]) for key in group] if points else []
    rows = ([point["time"], *(format_point_value(point, key) for key in keys)] for point in points)
    by_time = replace(table, headings=["time", *(label_point_key(evaluation, key) for key in keys)], rows=rows)
    return {"text/html": _write_table(Table(["figure", "value"], figures)) + _write_table(by_time)}


@mime_bundle.register
def _show_safety(result: Safety) -> dict[str, str]:
    whole = Table(["figure", "value"], safety_figures(result), name_period(result))
    return {"text/html": _write_table(whole) + _write_table(table_of(result), [CAVEAT])}


@mime_bundle.register
def _show_mission(result: Mission) -> dict[str, str]:
    whole = Table(["figure", "value"], mission_figures(result), describe_mission(result))
    phases = Table(phase_headings(result), phase_rows(result), CAPTION, result.notes)
    return {"text/html": _write_table(whole) + _write_table(phases)}


@mime_bundle.register
def _show_sensitivity(result: Sensitivity) -> dict[str, str]:
    figures = [*sensitivity_figures(result), *cut_figures(result)]
    whole = Table(["figure", "value"], figures, label_with_unit(result.label, result.unit))
    return {"text/html": _write_table(whole) + _write_table(table_of(result), describe_sampling(result))}


@mime_bundle.register
def _show_sweep(result: Sweep) -> dict[str, str]:
    headings = label_with_unit(result.vary, result.value_unit), label_with_unit(result.label, result.unit)
    table = replace(table_of(result), headings=headings, caption="")
    return {"text/html": _write_table(table, filter(None, [describe_solution(result)]))}


@mime_bundle.register
def _show_allocation(result: Allocation) -> dict[str, str]:
    whole = Table(["figure", "value"], allocation_figures(result), describe_goal(result))
    return {"text/html": _write_table(whole) + _write_table(table_of(result))}


@mime_bundle.register
def _show_diagram(diagram: Diagram) -> dict[str, str]:
    """A large diagram is drawn with its sub-diagrams folded, and a larger one is only described."""
    from rbd.views.drawing import svg
    from rbd.views.drawing.nodes import Detail, Inventory

    text = {"text/plain": repr(diagram)}
    if not _is_small(len(diagram.blocks), len(diagram.edges)) or expanded_size(diagram).nodes > _MOST_FOLDED:
        return text
    try:
        nodes, edges = Inventory(diagram).measure(Detail())
        return text | {"image/svg+xml": svg(diagram, fold=not _is_small(nodes, edges))}
    except LimitError as error:
        return {"text/plain": f"{diagram!r}\nnote: the drawing is left out: {error}"}


def _is_small(nodes: int, edges: int) -> bool:
    return nodes <= _MOST_NODES and edges <= _MOST_EDGES


def _write_table(table: Table, figures: Iterable[str] = ()) -> str:
    rows = list(islice(table.rows, _MOST_ROWS + 1))
    if len(rows) > _MOST_ROWS:
        rows[-1] = ["..."] * len(table.headings)
    remarks = [*figures, *(f"note: {note}" for note in table.notes)]
    wide_cell = f'<td colspan="{len(table.headings)}" style="text-align: left">'
    head = _write_row("th", table.headings)
    body = "".join(_write_row("td", row) for row in rows)
    foot = "".join(f"<tr>{wide_cell}{_escape(remark)}</td></tr>" for remark in remarks)
    # The classes keep a notebook from reading dollar signs in names as mathematics.
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><caption>{_escape(table.caption)}</caption>'
        f"<thead>{head}</thead><tbody>{body}</tbody><tfoot>{foot}</tfoot></table>"
    )


def _write_row(tag: str, cells: Iterable[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{_escape(format_value(cell))}</{tag}>" for cell in cells) + "</tr>"


def _escape(text: str) -> str:
    return html.escape(escape_controls(text))
