"""`rbd draw`, `plot` and `report`."""

from typing import Annotated

import typer

from rbd import limits
from rbd.cli.options import Down, Json, MaxNodes, Output, Semantics, Time, Up, option, reads_model
from rbd.cli.output import present_file
from rbd.diagram.diagram import Diagram


@reads_model
def draw(
    diagram: Diagram,
    output: Output,
    shade: Annotated[str | None, option("--shade", "BY", "Shade the blocks by reliability or importance.")] = None,
    time: Time = None,
    semantics: Semantics = None,
    highlight: Annotated[
        list[str] | None, option("--highlight", "BLOCK", "Highlight a block, as of a path or a cut. Repeatable.")
    ] = None,
    up: Up = None,
    down: Down = None,
    fold: Annotated[bool, typer.Option("--fold", help="Draw each sub-diagram as one box.")] = False,
    as_json: Json = False,
    max_nodes: MaxNodes = limits.DECISION_NODES,
) -> None:
    """Draw the diagram, as SVG, PNG, PDF or DOT.

    \b
    Example:
      rbd draw models/bridge.yaml -o bridge.svg --highlight A --highlight C
    """
    from rbd.views import drawing

    notes = drawing.draw(
        diagram,
        output,
        shade=shade,
        time=time,
        semantics=semantics,
        highlight=highlight or (),
        up=up or (),
        down=down or (),
        fold=fold,
        max_nodes=max_nodes,
    )
    present_file(output, [*diagram.notes, *notes], as_json)


def plot() -> None:
    """Plot."""


def report() -> None:
    """Report."""
