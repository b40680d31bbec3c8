"""`rbd paths`, `cuts`, `expression` and `signature`."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Annotated, Any

import typer

from rbd import limits
from rbd.cli.options import Csv, Json, MaxNodes, Semantics, option, reads_model, time_option, whole_option
from rbd.cli.output import Table, aligned, present
from rbd.diagram.diagram import Diagram
from rbd.evaluators.sets import cut_sets, path_sets
from rbd.structure.expression import expression as expression_of
from rbd.structure.sets import MinimalSets
from rbd.structure.signature import signature as signature_of


def _listing(name: str, sets_of: Callable[..., MinimalSets], help: str) -> Callable[..., None]:
    def command(
        diagram: Diagram,
        count: Annotated[bool, typer.Option("--count", help="Only count the sets.")] = False,
        limit: Annotated[int, whole_option("--limit", 0, "List at most N sets.")] = 1000,
        max_order: Annotated[int | None, option("--max-order", "K", "Keep to sets of at most K blocks.")] = None,
        time: Annotated[
            str | None, time_option("Weigh the sets by their chance at this time, weightiest first.")
        ] = None,
        semantics: Semantics = None,
        as_json: Json = False,
        as_csv: Csv = False,
        max_nodes: MaxNodes = limits.DECISION_NODES,
    ) -> None:
        sets = sets_of(diagram, max_order=max_order, time=time, semantics=semantics, max_nodes=max_nodes)
        headings, rows = sets._table() if limit and not count else ([], iter(()))
        listed: list[Any] = list(islice(rows, min(limit, sets.count)))
        result = {"count": sets.count, "sets": [row[-1] for row in listed], "complete": len(listed) == sets.count}
        if time is not None:
            result["weights"] = [row[1] for row in listed]
        notes = [*diagram.notes, *sets.notes]
        if listed and not result["complete"]:
            notes.append(f"only the first {len(listed):,} sets are listed. Raise --limit for more")

        def text() -> Iterator[str]:
            yield str(sets.count) if count else sets._caption()
            if listed:
                yield from ("", *aligned([headings, *((*row[:-1], row[-1] or "(a bare wire)") for row in listed)]))

        def table() -> Table:
            if count:
                return ["count"], [[sets.count]]
            members = (f"block {place + 1}" for place in range(max((row[0] for row in listed), default=1)))
            return [*(headings[:-1] or ["order"]), *members], ((*row[:-1], *row[-1]) for row in listed)

        present(result | {"notes": notes}, text, as_json, as_csv, table)

    command.__name__, command.__doc__ = name, help
    return reads_model(command)


paths = _listing(
    "paths",
    path_sets,
    """List the minimal path sets: the least that must work.

    \b
    Example:
      rbd paths models/bridge.yaml
    """,
)
cuts = _listing(
    "cuts",
    cut_sets,
    """List the minimal cut sets: the least that must fail.

    \b
    Example:
      rbd cuts models/pump-station.yaml --max-order 2 --time 1000
    """,
)


@reads_model
def expression(
    diagram: Diagram,
    form: Annotated[
        Any, typer.Option("--form", metavar="FORM", parser=str, help="max-min, min-max, nested or polynomial.")
    ] = "max-min",
    latex: Annotated[bool, typer.Option("--latex", help="Write it as LaTeX.")] = False,
    as_json: Json = False,
    max_nodes: MaxNodes = limits.DECISION_NODES,
) -> None:
    """Write the system as a formula of its blocks.

    \b
    Example:
      rbd expression models/bridge.yaml --form nested
    """
    found = expression_of(diagram, form, max_nodes=max_nodes)
    written = found.latex if latex else found.text
    present({"form": found.form, "expression": written, "notes": diagram.notes}, lambda: [written], as_json)


@reads_model
def signature(
    diagram: Diagram, as_json: Json = False, as_csv: Csv = False, max_nodes: MaxNodes = limits.DECISION_NODES
) -> None:
    """Give the chance that the i-th failure fails the system.

    \b
    Example:
      rbd signature models/bridge.yaml
    """
    shares = signature_of(diagram, max_nodes=max_nodes)
    headings, rows = ["failure", "share"], list(enumerate(shares, 1))
    result = {"signature": shares, "notes": diagram.notes}
    title = "The share of the blocks' failure orders in which each failure is the one that fails the system"
    present(result, lambda: [title, "", *aligned([headings, *rows])], as_json, as_csv, lambda: (headings, rows))
