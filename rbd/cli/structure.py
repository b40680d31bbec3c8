"""`rbd paths`, `cuts`, `expression` and `signature`."""

from collections.abc import Callable, Iterator
from typing import Annotated, Any

from rbd import limits
from rbd.analyses.sets import MinimalSets, cut_sets, path_sets, take_first_sets
from rbd.cli.options import Csv, For, Json, MaxNodes, Semantics, option, time_option, whole_option
from rbd.cli.output import align_columns, present
from rbd.cli.parameters import Option
from rbd.cli.reading import reads_model
from rbd.diagram.diagram import Diagram
from rbd.results import Table, table_of
from rbd.structure.expression import expression as expression_of
from rbd.structure.signature import signature as signature_of


def _make_sets_command(name: str, sets_of: Callable[..., MinimalSets], help: str) -> Callable[..., None]:
    """The command `paths` or `cuts`, which differ only in the sets that they find."""

    def command(
        diagram: Diagram,
        count: Annotated[bool, Option("--count", help="Only count the sets.")] = False,
        limit: Annotated[int, whole_option("--limit", 0, "List at most N sets.")] = 1000,
        max_order: Annotated[int | None, option("--max-order", "K", "Keep to sets of at most K blocks.")] = None,
        time: Annotated[
            str | None, time_option("Weigh the sets by their chance at this time, most likely first.")
        ] = None,
        of: For = "reliability",
        semantics: Semantics = None,
        as_json: Json = False,
        as_csv: Csv = False,
        max_nodes: MaxNodes = limits.DECISION_NODES,
    ) -> None:
        sets = sets_of(diagram, max_order=max_order, time=time, semantics=semantics, of=of, max_nodes=max_nodes)
        first = take_first_sets(diagram, sets, 0 if count else limit, of)
        whole = table_of(sets)
        figures: list[list[float]] = [[len(names)] for names in first.sets]
        if first.weights is not None:
            figures = [[len(names), weight] for names, weight in zip(first.sets, first.weights, strict=True)]
        rows = list(zip(figures, first.sets, strict=True))

        def text() -> Iterator[str]:
            yield str(first.count) if count else whole.caption
            if rows:
                yield ""
                yield from align_columns([whole.headings, *([*row, names or "(a bare wire)"] for row, names in rows)])

        def table() -> Table:
            """Each block of a set has a column of its own."""
            if count:
                return Table(["count"], [[first.count]])
            members = [f"block {place + 1}" for place in range(max(map(len, first.sets), default=1))]
            return Table([*whole.headings[:-1], *members], ([*row, *names] for row, names in rows))

        present(first, text, as_json, as_csv, table)

    command.__name__, command.__doc__ = name, help
    return reads_model(command)


paths = _make_sets_command(
    "paths",
    path_sets,
    """List the minimal path sets: the least that must work.

    \b
    Example:
      rbd paths models/bridge.yaml
    """,
)
cuts = _make_sets_command(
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
        Any, Option("--form", metavar="FORM", parser=str, help="max-min, min-max, nested or polynomial.")
    ] = "max-min",
    latex: Annotated[bool, Option("--latex", help="Write it as LaTeX.")] = False,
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
    present(
        result, lambda: [title, "", *align_columns([headings, *rows])], as_json, as_csv, lambda: Table(headings, rows)
    )
