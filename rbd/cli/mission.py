"""`rbd mission`."""

from collections.abc import Iterator
from dataclasses import replace

from rbd import limits
from rbd.analyses.mission import mission as find_mission
from rbd.cli.options import Csv, Down, Json, MaxNodes, Plot, Semantics, Up, check_plot_ending
from rbd.cli.output import align_columns, present
from rbd.cli.reading import reads_model
from rbd.diagram.diagram import Diagram
from rbd.errors import escape_controls
from rbd.results import table_of
from rbd.views.mission_wording import CAPTION, describe_mission, mission_figures, phase_headings, phase_rows


@reads_model
def mission(
    diagram: Diagram,
    output: Plot = None,
    semantics: Semantics = None,
    up: Up = None,
    down: Down = None,
    as_json: Json = False,
    as_csv: Csv = False,
    max_nodes: MaxNodes = limits.DECISION_NODES,
) -> None:
    """Give the reliability of a mission through the model's phases.

    \b
    Example:
      rbd mission models/flight.yaml -o mission.svg
    """
    check_plot_ending(output)
    result = find_mission(diagram, semantics=semantics, up=up or (), down=down or (), max_nodes=max_nodes)
    if output is not None:
        from rbd.views.plots.mission import write_mission_plot

        result = replace(result, notes=(*result.notes, *write_mission_plot(result, output, diagram.name)))

    def text() -> Iterator[str]:
        yield escape_controls(f"{diagram.name or 'The system'}: {describe_mission(result)}")
        yield from ("", *align_columns(mission_figures(result)))
        yield from ("", f"{CAPTION}:", *align_columns([phase_headings(result), *phase_rows(result)]))

    present(result, text, as_json, as_csv, lambda: table_of(result))
