"""`rbd draw`, `plot` and `report`."""

from pathlib import Path
from typing import Annotated, Any

from rbd import limits
from rbd.cli.options import Down, For, Json, MaxNodes, Output, Semantics, Times, Up, option, time_option
from rbd.cli.output import present_file
from rbd.cli.parameters import Option
from rbd.cli.reading import reads_model
from rbd.diagram.diagram import Diagram


@reads_model
def draw(
    diagram: Diagram,
    output: Output,
    style: Annotated[
        Any, Option("--style", metavar="STYLE", parser=str, help="blocks, or tree for the fault tree.")
    ] = "blocks",
    shade: Annotated[
        Any, Option("--shade", metavar="BY", parser=str, help="Shade the blocks by reliability or importance.")
    ] = None,
    time: Annotated[str | None, time_option("The time of the shading: 1000, or '5 y'.")] = None,
    of: For = "reliability",
    semantics: Semantics = None,
    highlight: Annotated[
        list[str] | None, option("--highlight", "BLOCK", "Outline a block, to show a path or a cut. Repeatable.")
    ] = None,
    up: Up = None,
    down: Down = None,
    fold: Annotated[bool, Option("--fold", help="Draw each sub-diagram as one box.")] = False,
    open_copies: Annotated[
        bool, Option("--open-copies", help="Draw every copy of a block, in place of one stacked box.")
    ] = False,
    phase: Annotated[str | None, option("--phase", "NAME", "Draw a mission's phase, by its name or number.")] = None,
    as_json: Json = False,
    max_nodes: MaxNodes = limits.DECISION_NODES,
) -> None:
    """Draw the diagram, as SVG, PNG, PDF or DOT.

    \b
    Example:
      rbd draw models/bridge.yaml -o bridge.svg --highlight A --highlight C
      rbd draw models/sprinkler.xml -o tree.svg --style tree
    """
    from rbd.views import drawing

    notes = drawing.draw(
        diagram,
        output,
        style=style,
        shade=shade,
        of=of,
        time=time,
        semantics=semantics,
        highlight=highlight or (),
        up=up or (),
        down=down or (),
        fold=fold,
        open_copies=open_copies,
        phase=phase,
        max_nodes=max_nodes,
    )
    present_file(output, [*diagram.notes, *notes], as_json)


@reads_model
def plot(
    diagrams: dict[Path, Diagram],
    output: Output,
    kind: Annotated[
        str,
        option(
            "--kind",
            "KIND",
            "reliability (the default), unreliability, failure-rate, availability, unavailability, "
            "failure-frequency, first-failure, membership, grades or importance.",
        ),
    ] = "reliability",
    until: Annotated[
        str | None, option("--until", "T", "Where the time axis ends. Unless given, where the curves level out.")
    ] = None,
    time: Annotated[str | None, time_option("The time of the importance, or one to mark on a curve.")] = None,
    of: For = "reliability",
    semantics: Semantics = None,
    up: Up = None,
    down: Down = None,
    as_json: Json = False,
    max_nodes: MaxNodes = limits.DECISION_NODES,
) -> None:
    """Plot one model or several, as SVG, PNG or PDF.

    \b
    Example:
      rbd plot models/pump-station.yaml models/data-centre.yaml -o risk.svg --kind unreliability
    """
    from rbd.views.plots.plotting import write_plot

    named = {diagram.name or path.stem: diagram for path, diagram in diagrams.items()}
    if len(named) < len(diagrams):  # two models have one name, so the legend tells them apart by their files
        named = {str(path): diagram for path, diagram in diagrams.items()}
    notes = write_plot(
        named,
        output,
        kind,
        until=until,
        of=of,
        time=time,
        semantics=semantics,
        up=up or (),
        down=down or (),
        max_nodes=max_nodes,
    )
    present_file(output, notes, as_json)


@reads_model
def report(
    diagram: Diagram,
    output: Output,
    time: Times = None,
    semantics: Semantics = None,
    as_json: Json = False,
    max_nodes: MaxNodes = limits.DECISION_NODES,
) -> None:
    """Write a report: one HTML file that works offline.

    \b
    Example:
      rbd report models/pump-station.yaml -o report.html
    """
    from rbd.views.report import report as write_report

    notes = write_report(diagram, output, time=time or None, semantics=semantics, max_nodes=max_nodes)
    present_file(output, notes, as_json)
