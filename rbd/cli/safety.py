"""`rbd safety`."""

from collections.abc import Iterator
from typing import Annotated

from rbd import limits
from rbd.analyses.safety import safety as find_safety
from rbd.cli.options import Csv, Down, Json, MaxNodes, Up, time_option
from rbd.cli.output import align_columns, present
from rbd.cli.reading import reads_model
from rbd.diagram.diagram import Diagram
from rbd.errors import escape_controls
from rbd.formatting import format_value
from rbd.results import Table, table_of
from rbd.views.safety_wording import CAVEAT, STAGE_HEADINGS, name_period, safety_figures, stage_rows


@reads_model
def safety(
    diagram: Diagram,
    time: Annotated[
        str | None, time_option("Take the means from 0 to this time, such as '20 y'. Unless given, in the long run.")
    ] = None,
    up: Up = None,
    down: Down = None,
    as_json: Json = False,
    as_csv: Csv = False,
    max_nodes: MaxNodes = limits.DECISION_NODES,
) -> None:
    """Give a safety function's PFD, PFH and SIL band.

    \b
    Example:
      rbd safety models/pressure-loop.yaml --time '20 y'
    """
    result = find_safety(diagram, time, up=up or (), down=down or (), max_nodes=max_nodes)

    def text() -> Iterator[str]:
        yield escape_controls(f"{diagram.name or 'The safety function'}, {name_period(result)}")
        yield from ("", *align_columns(safety_figures(result)))
        if len(result.stages) > 1:
            yield from ("", *align_columns([STAGE_HEADINGS, *stage_rows(result)]))
        yield from ("", CAVEAT)

    def table() -> Table:
        stages = table_of(result)
        rows = [(format_value(blocks), *figures) for blocks, *figures in stages.rows]
        return Table(stages.headings, [("(the whole function)", result.pfd_average, None, result.pfh, None), *rows])

    present(result, text, as_json, as_csv, table)
