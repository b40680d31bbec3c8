"""The report's pictures: the drawing, and every plot that the model defines."""

import base64
from dataclasses import dataclass

from defusedxml.ElementTree import fromstring
from markupsafe import Markup
from matplotlib.axes import Axes

from rbd.analyses.system import System
from rbd.diagram.diagram import Diagram
from rbd.views.drawing import svg
from rbd.views.plots.curves import MEASURES
from rbd.views.plots.plotting import paint
from rbd.views.plots.sheet import new_axes, render_figure
from rbd.views.plots.subjects import Subject
from rbd.views.plots.time_axis import find_change

PLOT_INCHES = 4.8, 3.2  # small enough for its words to be read at a phone's width


@dataclass(frozen=True)
class Drawing:
    """An `svg` element, and its natural size in points."""

    svg: Markup
    width: int
    height: int


def make_drawing(diagram: Diagram, phase: int | None = None) -> Drawing:
    element = svg(diagram, phase=phase)
    _, _, width, height = map(float, fromstring(element).attrib["viewBox"].split())
    return Drawing(Markup(element), round(width), round(height))


def plot_curves(system: System, time: float | None) -> dict[str, str]:
    """The data URL of each plot, by its title. Those with repair come first."""
    measures = sorted(MEASURES.items(), key=lambda entry: not entry[1].counts_repair)
    left_out = {"failure-frequency"}
    if system.blocks.availability_curves.timetable:
        left_out |= {"availability", "unavailability"}  # the saw-tooth, which leads the report, says the same
    elif system.blocks.have_repair:
        left_out.add("unavailability")
    return {
        measure.title_for([system]): plot_as_image(system, kind, None if measure.follows_tests else time)
        for kind, measure in measures
        if (system.depends_on_time or kind == "grades") and kind not in left_out and not measure.why_undefined(system)
    }


def plot_as_image(system: System, kind: str, time: float | None = None) -> str:
    """The data URL of a plot. Each is an image of its own, so that no two share ids or styles."""
    ax = new_axes(*PLOT_INCHES)
    paint(ax, [Subject("", system, system.diagram.time_unit)], kind, time=time, for_svg=True)
    ax.set_title("", loc="left")
    return make_data_url(ax)


def make_data_url(ax: Axes) -> str:
    """The plot as an SVG in a data URL, so that the page needs no other file."""
    return f"data:image/svg+xml;base64,{base64.b64encode(render_figure(ax, '.svg')).decode()}"


def choose_early_time(system: System) -> float:
    """A round time by which the system's reliability has begun to fall."""
    return float(f"{find_change(Subject('', system, system.diagram.time_unit))[0]:.2g}")
