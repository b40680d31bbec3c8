"""From a diagram to the page: its parts, put into the template."""

from functools import partial
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from rbd import limits
from rbd.analyses.purpose import RELIABILITY
from rbd.analyses.system import System, Times
from rbd.diagram.diagram import Diagram
from rbd.files import FileName, known_ending, write_whole
from rbd.formatting import format_value
from rbd.version import VERSION
from rbd.views.report.parts import Parts
from rbd.views.wording import label_measure, name_occasion


def report(
    diagram: Diagram,
    path: FileName,
    *,
    time: Times | None = None,
    semantics: str | None = None,
    max_nodes: int = limits.DECISION_NODES,
) -> tuple[str, ...]:
    """Write a report as one HTML file that works offline, and return the notes on what was assumed or left out.

    Args:
        diagram: The system.
        path: The file to write, ending in .html.
        time: A time or several; the model's, unless given. The opening sentence, the ranking and the weights of the
            cut sets are those of the first. For a repaired system they are for availability in the long run.
        semantics: "probability", "possibility", "uncertainty" or "mixed". The blocks decide unless it is given.
        max_nodes: The budget of the binary decision diagrams, in nodes.

    Raises:
        ModelError: An argument is wrong, or the file cannot be written.
        LimitError: The reliability cannot be calculated within the budget. Any other part is left out, with a note.

    >>> rbd.report(bridge, "bridge.html")
    ()
    """
    file = Path(path)
    known_ending(file, (".html", ".htm"), "A report's")
    page, notes = compose_report(diagram, time, semantics, max_nodes)
    write_whole(file, page)
    return notes


def compose_report(
    diagram: Diagram, time: Times | None, semantics: str | None, max_nodes: int = limits.DECISION_NODES
) -> tuple[str, tuple[str, ...]]:
    """The report's HTML, and its notes."""
    system = System(diagram, semantics, max_nodes=max_nodes).in_detail
    times = system.times_or_own(time)
    parts = Parts(system, times)
    environment = Environment(
        loader=PackageLoader("rbd.views.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: value if isinstance(value, Markup) else format_value(value),
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    page = environment.get_template("report.html").render(
        parts.made,
        missing=parts.missing,
        notes=parts.notes,
        title=diagram.name or "The system",
        semantics=system.semantics,
        of=parts.of,
        label_measure=partial(label_measure, time_unit=diagram.time_unit),
        occasion=name_occasion(system, parts.of, parts.weighed_at),
        when=name_occasion(system, RELIABILITY, parts.moment),
        version=VERSION,
    )
    return page, tuple(parts.notes)
