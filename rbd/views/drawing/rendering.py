"""From ink to a file: to SVG directly, and through DOT and Graphviz to PNG and PDF."""

import math
from collections.abc import Sequence

import graphviz

from rbd.views.drawing.graphviz_process import run_graphviz
from rbd.views.drawing.ink import Arrowhead, Curve, Group, Pen, Point, Shape, Text, find_bounds
from rbd.views.drawing.svg_writing import FONT, write_svg

_MARGIN = 14.0
_DPI = 144.0
_LONGEST_SIDE = 16_000
_MOST_PIXELS = 40e6
_LONGEST_PAGE = 14_400  # in points: readers of PDF open no larger page


class Sheet:
    """A finished drawing, in any format. Every place is given, so Graphviz only paints."""

    def __init__(self, groups: Sequence[Group]) -> None:
        self._groups = groups
        left, top, right, bottom = find_bounds(groups)
        self._left, self._bottom = left - _MARGIN, bottom + _MARGIN
        self._width, self._height = right - left + 2 * _MARGIN, bottom - top + 2 * _MARGIN
        self._paper = Shape("box", (left + right) / 2, (top + bottom) / 2, self._width, self._height, None, None)

    @property
    def texts(self) -> list[str]:
        return [ink.text for group in self._groups for ink in group.ink if isinstance(ink, Text)]

    @property
    def dpi(self) -> float:
        """The PNG's resolution, which falls where the picture would otherwise be too large to open."""
        longest, area = max(self._width, self._height), self._width * self._height
        return min(_DPI, 72 * _LONGEST_SIDE / longest, 72 * math.sqrt(_MOST_PIXELS / area))

    def dot(self, **attributes: str) -> str:
        graph = graphviz.Graph(
            graph_attr={"layout": "nop2", "pad": "0", "bgcolor": "white", **attributes},
            node_attr={"label": "", "fixedsize": "shape", "margin": "0", "fontname": FONT},
        )
        # Graphviz paints a node and then its edges. So each curve is a loop at the node before it, and the first
        # node is the sheet itself.
        last = "sheet"
        graph.node(last, **self._describe_shape(self._paper))
        for number, group in enumerate(self._groups):
            for count, ink in enumerate(group.ink):
                name = f"ink_{number}_{count}"
                match ink:
                    case Shape():
                        graph.node(name, id=name, **self._describe_shape(ink))
                        last = name
                    case Text():
                        graph.node(name, id=name, **self._describe_text(ink))
                        last = name
                    case Curve():
                        graph.edge(last, last, id=name, **self._describe_curve(ink))
                    case Arrowhead():
                        graph.edge(last, last, id=name, **self._describe_arrow(ink))
        return str(graph.source)

    def png(self) -> bytes:
        return run_graphviz(self.dot(dpi=f"{self.dpi:.3f}"), "png")

    def pdf(self) -> bytes:
        return run_graphviz(self.dot(size=f"{_LONGEST_PAGE / 72 - 2}"), "pdf")

    def svg(self) -> str:
        return write_svg(self._groups, self._paper)

    def _format_point(self, point: Point) -> str:
        return f"{point[0] - self._left:.2f},{self._bottom - point[1]:.2f}"

    def _describe_shape(self, shape: Shape) -> dict[str, str]:
        styles = []
        if shape.fill:
            styles.append("filled")
        if shape.pen and shape.pen.dashed:
            styles.append("dashed")
        return {
            "shape": shape.form,
            "pos": self._format_point((shape.x, shape.y)),
            "width": f"{shape.width / 72:.5f}",
            "height": f"{shape.height / 72:.5f}",
            **_describe_pen(shape.pen or Pen("transparent", 0)),
            "style": ",".join(styles),
            "fillcolor": shape.fill or "transparent",
        }

    def _describe_text(self, text: Text) -> dict[str, str]:
        # Graphviz reads entities and backslash escapes even in a plain label.
        attributes = {
            "label": graphviz.escape(text.text.replace("&", "&amp;")),
            "shape": "plain",
            "pos": self._format_point((text.x, text.y)),
            "fontsize": f"{text.size:g}",
            "fontcolor": text.colour,
        }
        if text.anchor != "middle":
            # Graphviz centres a node, but can set a line against the left or the right edge of one.
            left, right = text.span
            attributes |= {
                "shape": "none",
                "fixedsize": "true",
                "pos": self._format_point(((left + right) / 2, text.y)),
            }
            attributes |= {"width": f"{(right - left) / 72:.5f}", "height": f"{1.5 * text.size / 72:.5f}"}
            attributes["label"] = graphviz.nohtml(attributes["label"] + (r"\l" if text.anchor == "start" else r"\r"))
        if text.bold:
            attributes["fontname"] = f"{FONT} Bold"
        return attributes

    def _describe_curve(self, curve: Curve) -> dict[str, str]:
        points = [*map(self._format_point, curve.points)]
        # DOT's reader takes no string much longer than 16,000 characters unless its lines are continued.
        lines = (" ".join(points[start : start + 200]) for start in range(0, len(points), 200))
        return {"pos": " \\\n".join(lines), **_describe_pen(curve.pen)}

    def _describe_arrow(self, arrow: Arrowhead) -> dict[str, str]:
        (x, y), (dx, dy) = arrow.tip, arrow.direction
        base = self._format_point((x - 8 * dx, y - 8 * dy))
        points = f"e,{self._format_point(arrow.tip)} {base} {base} {base} {base}"
        return {"pos": points, "dir": "forward", "arrowsize": "0.75", **_describe_pen(Pen(arrow.colour, 0.5))}


def _describe_pen(pen: Pen) -> dict[str, str]:
    attributes = {"color": pen.colour, "penwidth": f"{pen.width:g}"}
    if pen.dashed:
        attributes["style"] = "dashed"
    return attributes
