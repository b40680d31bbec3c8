"""`rbd allocate`."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from rbd import limits
from rbd.analyses.allocation.allocation import allocate as find_allocation
from rbd.analyses.allocation.result import Allocation
from rbd.analyses.purpose import RELIABILITY
from rbd.cli.options import Csv, For, Json, MaxNodes, Semantics, option, time_option, whole_option
from rbd.cli.output import align_columns, present
from rbd.cli.parameters import Option
from rbd.cli.reading import reads_model
from rbd.diagram.diagram import Diagram
from rbd.errors import ModelError, escape_controls, quote
from rbd.formats.registry import save
from rbd.results import table_of
from rbd.views.allocation_wording import allocation_figures, choice_rows, describe_goal, front_rows
from rbd.views.plots.endings import PLOT_ENDINGS


@reads_model
def allocate(
    diagram: Diagram,
    budget: Annotated[
        list[str] | None, option("--budget", "RESOURCE=X", "The most that may be used of a resource. Repeatable.")
    ] = None,
    target: Annotated[str | None, option("--target", "X", "Find the cheapest design that reaches this value.")] = None,
    minimise: Annotated[str | None, option("--minimise", "RESOURCE", "The resource in which it is cheapest.")] = None,
    front: Annotated[
        str | None, option("--front", "RESOURCE", "List the best design for each amount of a resource.")
    ] = None,
    mix: Annotated[bool, Option("--mix", help="Let the copies of one block be of different options.")] = False,
    of: For = RELIABILITY,
    time: Annotated[
        str | None, time_option("Unless given, the model's first time, or the long run for availability.")
    ] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Save the design as a model, or the front as SVG, PNG or PDF."),
    ] = None,
    semantics: Semantics = None,
    as_json: Json = False,
    as_csv: Csv = False,
    max_steps: Annotated[
        int, whole_option("--max-steps", 1, "How long the search may go on before it gives the best so far.")
    ] = limits.SEARCH_STEPS,
    max_nodes: MaxNodes = limits.DECISION_NODES,
) -> None:
    """Choose the copies to buy, within budgets or for a target.

    \b
    Example:
      rbd allocate models/booster-design.yaml --for availability --budget cost=12000 -o chosen.yaml
    """
    is_plot = output is not None and output.suffix.lower() in PLOT_ENDINGS
    if is_plot and front is None:
        raise ModelError(
            "only a front can be plotted. Give --front RESOURCE, or save the design as a model, such as .yaml"
        )
    result = find_allocation(
        diagram,
        _read_budgets(budget or []),
        target=target,
        minimise=minimise,
        front=front,
        mix=mix,
        of=of,
        time=time,
        semantics=semantics,
        max_steps=max_steps,
        max_nodes=max_nodes,
    )
    if output is not None and is_plot:
        from rbd.views.plots.front import write_front_plot

        result = replace(result, notes=(*result.notes, *write_front_plot(result, output, diagram.name)))
    elif output is not None:
        result = replace(result, notes=(*result.notes, *save(result.diagram, output)))
    present(result, lambda: _write_allocation(diagram, result), as_json, as_csv, lambda: table_of(result))


def _read_budgets(typed: list[str]) -> dict[str, str]:
    budgets = {}
    for budget in typed:
        resource, _, amount = (part.strip() for part in budget.rpartition("="))
        if not resource or not amount:
            raise ModelError(f"--budget takes RESOURCE=X, as in cost=5000, not {quote(budget)}")
        if "=" in resource:
            raise ModelError(f"--budget takes one resource, not {quote(budget)}. Repeat it for each")
        if resource in budgets:
            raise ModelError(f"the budget for {escape_controls(resource)} is given twice. Remove one")
        budgets[resource] = amount
    return budgets


def _write_allocation(diagram: Diagram, result: Allocation) -> Iterator[str]:
    yield escape_controls(f"{diagram.name or 'The system'}: {describe_goal(result)}")
    yield from ("", *align_columns(allocation_figures(result)))
    yield from ("", *align_columns(choice_rows(diagram, result)))
    if result.front is not None:
        yield from ("", escape_controls(f"The best design for each amount of {result.resource}:"))
        yield from ("", *align_columns(front_rows(result)))
