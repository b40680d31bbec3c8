"""What a finished drawing consists of. Lengths are in points, and y grows downwards."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from rbd.views.drawing.lettering import measure_text

Point = tuple[float, float]

BLACK = "#222222"
QUIET = "#5c6670"
FAINT = "#98a0a8"
WHITE = "#ffffff"
PALE = "#f1f2f4"
# Okabe and Ito's orange and vermilion, which readers of every colour vision tell from the blues of the shading.
ORANGE = "#e69f00"
VERMILION = "#d55e00"

_LEADING = 3.0
_WIDEST_FONT = 1.2  # DejaVu Sans and Verdana, against Helvetica


@dataclass(frozen=True)
class Pen:
    colour: str = BLACK
    width: float = 1.2
    dashed: bool = False


PLAIN_PEN = Pen()


@dataclass(frozen=True)
class Shape:
    form: Literal["box", "ellipse"]
    x: float
    y: float
    width: float
    height: float
    pen: Pen | None = PLAIN_PEN
    fill: str | None = WHITE


@dataclass(frozen=True)
class Text:
    """One line. Its start, middle or end lies at `x`, however wide its font makes it, and its middle at `y`."""

    text: str
    x: float
    y: float
    size: float
    colour: str = BLACK
    bold: bool = False
    anchor: Literal["start", "middle", "end"] = "middle"

    @property
    def width(self) -> float:
        return measure_text(self.text, self.size) * (1.08 if self.bold else 1)

    @property
    def span(self) -> tuple[float, float]:
        """How far it may reach to the left and to the right, in the widest of the usual fonts."""
        reach = _WIDEST_FONT * self.width
        left = self.x - reach * {"start": 0, "middle": 0.5, "end": 1}[self.anchor]
        return left, left + reach


@dataclass(frozen=True)
class Curve:
    """Cubic Bézier pieces: a first point, and then three for each piece."""

    points: tuple[Point, ...]
    pen: Pen = PLAIN_PEN


@dataclass(frozen=True)
class Arrowhead:
    tip: Point
    direction: Point
    colour: str = BLACK


Ink = Shape | Text | Curve | Arrowhead


@dataclass(frozen=True)
class Group:
    """The ink of one thing. In SVG, `role` is its class and `data` its data attributes."""

    role: str
    ink: list[Ink]
    tooltip: str = ""
    data: Mapping[str, str] = field(default_factory=dict)


def line(first: Point, *others: Point, pen: Pen = PLAIN_PEN) -> Curve:
    points = [first]
    for point in others:
        points += points[-1], point, point
    return Curve(tuple(points), pen)


def dot(x: float, y: float, radius: float = 2.4, colour: str = BLACK) -> Shape:
    return Shape("ellipse", x, y, 2 * radius, 2 * radius, None, colour)


def text_from(left: float, y: float, text: str, size: float, colour: str = BLACK, bold: bool = False) -> Text:
    """A line that starts at `left`."""
    return Text(text, left, y, size, colour, bold, "start")


def draw_cross(shape: Shape, pen: Pen) -> list[Ink]:
    dx, dy = shape.width / 2, shape.height / 2
    return [line((shape.x - dx, shape.y - d), (shape.x + dx, shape.y + d), pen=pen) for d in (dy, -dy)]


def measure_depth(lines: Iterable[Text]) -> float:
    return sum(text.size + _LEADING for text in lines)


def stack_lines(lines: Sequence[Text], x: float, y: float) -> list[Text]:
    """The lines, one below the other, around a centre."""
    placed, top = [], y - measure_depth(lines) / 2
    for text in lines:
        placed.append(replace(text, x=x, y=top + (text.size + _LEADING) / 2))
        top += text.size + _LEADING
    return placed


def find_bounds(groups: Iterable[Group]) -> tuple[float, float, float, float]:
    """The left, top, right and bottom of all the ink."""
    xs, ys = zip(*(point for group in groups for ink in group.ink for point in _list_extremes(ink)), strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _list_extremes(ink: Ink) -> Iterable[Point]:
    if isinstance(ink, Curve):
        return ink.points
    if isinstance(ink, Arrowhead):
        return [ink.tip]
    if isinstance(ink, Text):
        left, right = ink.span
        return [(left, ink.y - ink.size / 2), (right, ink.y + ink.size / 2)]
    return [(ink.x - ink.width / 2, ink.y - ink.height / 2), (ink.x + ink.width / 2, ink.y + ink.height / 2)]
