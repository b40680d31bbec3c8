"""`rbd check`."""

from collections.abc import Iterator

from rbd import limits
from rbd.analyses.overview import summarise
from rbd.analyses.system import System
from rbd.cli.options import Csv, Json, MaxNodes
from rbd.cli.output import align_columns, present
from rbd.cli.reading import reads_model
from rbd.diagram.diagram import Diagram
from rbd.errors import escape_controls
from rbd.formatting import format_value
from rbd.results import Table
from rbd.views.wording import list_single_points, list_some


@reads_model
def check(
    diagram: Diagram, as_json: Json = False, as_csv: Csv = False, max_nodes: MaxNodes = limits.DECISION_NODES
) -> None:
    """List every problem of a model, or sum it up.

    \b
    Example:
      rbd check models/pump-station.yaml
    """
    system = System(diagram, max_nodes=max_nodes)
    result = summarise(system)
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in result.kinds.items())
    rows = [
        ("blocks", f"{result.blocks:,} ({kinds})" if kinds else "0"),
        ("repaired", format_value(result.repaired)),
        ("common causes", list_some(result.common_causes)),
        ("semantics", result.semantics),
        ("single points of failure", list_single_points(system, result.single_points)),
        ("blocks that never matter", list_some(result.irrelevant)),
    ]

    def text() -> Iterator[str]:
        yield f"{escape_controls(diagram.name) or 'The model'} has no problems."
        yield from align_columns(rows, "  ")

    present(result, text, as_json, as_csv, lambda: Table(["item", "value"], rows))
