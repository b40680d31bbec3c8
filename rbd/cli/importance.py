"""`rbd importance`."""

from collections.abc import Iterator
from typing import Annotated

from rbd import limits
from rbd.analyses.importance import assess_importance
from rbd.analyses.system import System
from rbd.cli.options import Csv, Down, For, Json, MaxNodes, Semantics, Time, Up
from rbd.cli.output import align_columns, present
from rbd.cli.parameters import Option
from rbd.cli.reading import reads_model
from rbd.diagram.diagram import Diagram
from rbd.errors import escape_controls
from rbd.results import table_of
from rbd.views.wording import label_measure, list_single_points, name_occasion


@reads_model
def importance(
    diagram: Diagram,
    time: Time = None,
    of: For = "reliability",
    semantics: Semantics = None,
    up: Up = None,
    down: Down = None,
    fussell_vesely: Annotated[bool, Option("--fussell-vesely", help="Add the exact Fussell-Vesely measure.")] = False,
    as_json: Json = False,
    as_csv: Csv = False,
    max_nodes: MaxNodes = limits.DECISION_NODES,
) -> None:
    """Rank the blocks, and name the single points of failure.

    \b
    Example:
      rbd importance models/pump-station.yaml --time 1000
      rbd importance models/pump-station.yaml --for availability
    """
    system = System(diagram, semantics, up=up or (), down=down or (), max_nodes=max_nodes)
    result = assess_importance(system, time, fussell_vesely, of)
    table = table_of(result.blocks)

    def text() -> Iterator[str]:
        when = escape_controls(name_occasion(system, of, result.time))
        yield f"{escape_controls(diagram.name) or 'The system'}, under {result.semantics}{when}: {table.caption}"
        headings = [label_measure(heading, diagram.time_unit) for heading in table.headings]
        yield from ("", *align_columns([headings, *table.rows]), "")
        yield f"Single points of failure: {list_single_points(system, result.single_points)}"

    present(result, text, as_json, as_csv, lambda: table)
