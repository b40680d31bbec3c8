"""From ink to DOT, and from DOT through Graphviz to SVG, PNG and PDF."""

import math
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from xml.etree.ElementTree import Element, SubElement, tostring

import graphviz
import pygraphviz
from defusedxml.ElementTree import fromstring

from rbd.views.drawing.ink import Arrowhead, Curve, Group, Pen, Point, Shape, Text, bounds

_MARGIN = 14.0
_DPI = 144.0
_LONGEST_SIDE = 16_000
_MOST_PIXELS = 40e6
_LONGEST_PAGE = 14_400  # in points: readers of PDF open no larger page
_SVG = "http://www.w3.org/2000/svg"
_FONT = "Helvetica,Arial,sans-serif"
_GRAPHVIZ = threading.Lock()  # it keeps its state in globals


class Sheet:
    """A finished drawing, in any format. Every place is given, so Graphviz only paints."""

    def __init__(self, groups: Sequence[Group]) -> None:
        self._groups = groups
        left, top, right, bottom = bounds(groups)
        self._left, self._bottom = left - _MARGIN, bottom + _MARGIN
        self._width, self._height = right - left + 2 * _MARGIN, bottom - top + 2 * _MARGIN

    @property
    def dpi(self) -> float:
        """The PNG's resolution, which falls where the picture would otherwise be too large to open."""
        longest, area = max(self._width, self._height), self._width * self._height
        return min(_DPI, 72 * _LONGEST_SIDE / longest, 72 * math.sqrt(_MOST_PIXELS / area))

    def dot(self, **attributes: str) -> str:
        graph = graphviz.Graph(
            graph_attr={"layout": "nop2", "pad": "0", "bgcolor": "white", **attributes},
            node_attr={"label": "", "fixedsize": "shape", "margin": "0", "fontname": _FONT},
        )
        # Graphviz paints a node and then its edges. So each curve is a loop at the node before it, and the first
        # node is the sheet itself.
        last = "sheet"
        centre = self._left + self._width / 2, self._bottom - self._height / 2
        graph.node(last, **self._shape(Shape("box", *centre, self._width, self._height, None, None)))
        for number, group in enumerate(self._groups):
            for count, ink in enumerate(group.ink):
                name = f"ink_{number}_{count}"
                if isinstance(ink, Shape | Text):
                    graph.node(
                        last := name, id=name, **(self._shape(ink) if isinstance(ink, Shape) else self._text(ink))
                    )
                else:
                    graph.edge(
                        last, last, id=name, **(self._curve(ink) if isinstance(ink, Curve) else self._arrow(ink))
                    )
        return str(graph.source)

    def png(self) -> bytes:
        return _painted(self.dot(dpi=f"{self.dpi:.3f}"), "png")

    def pdf(self) -> bytes:
        return _painted(self.dot(size=f"{_LONGEST_PAGE / 72 - 2}"), "pdf")

    def svg(self) -> str:
        """An `svg` element with a `g` for each group. It has no ids, so that a page may hold several."""
        painted = fromstring(_painted(self.dot(), "svg"))
        root = Element("svg", {"xmlns": _SVG, **painted.attrib, "font-family": _FONT})
        sheet = SubElement(root, "g", transform=painted[0].attrib["transform"])
        SubElement(sheet, "polygon", painted[0].findall(f"{{{_SVG}}}polygon")[0].attrib, **{"class": "paper"})
        pieces = {piece.get("id"): piece for piece in painted[0]}
        for number, group in enumerate(self._groups):
            data = {f"data-{key}": value for key, value in group.data.items()}
            element = SubElement(sheet, "g", {"class": group.role, **data})
            element.tail = "\n"
            if group.tooltip:
                SubElement(element, "title").text = group.tooltip
            for count in range(len(group.ink)):
                for stroke in pieces[f"ink_{number}_{count}"].iterfind("*"):
                    if (kind := stroke.tag.removeprefix(f"{{{_SVG}}}")) != "title":
                        if stroke.attrib.pop("font-family", _FONT) != _FONT:
                            stroke.set("font-weight", "bold")
                        SubElement(element, kind, stroke.attrib).text = stroke.text
        return tostring(root, encoding="unicode")

    def _at(self, point: Point) -> str:
        return f"{point[0] - self._left:.2f},{self._bottom - point[1]:.2f}"

    def _shape(self, shape: Shape) -> dict[str, str]:
        styles = ["filled"] * bool(shape.fill) + ["dashed"] * bool(shape.pen and shape.pen.dashed)
        return {
            "shape": shape.form,
            "pos": self._at((shape.x, shape.y)),
            "width": f"{shape.width / 72:.5f}",
            "height": f"{shape.height / 72:.5f}",
            **_stroke(shape.pen or Pen("transparent", 0)),
            "style": ",".join(styles),
            "fillcolor": shape.fill or "transparent",
        }

    def _text(self, text: Text) -> dict[str, str]:
        # Graphviz reads entities and backslash escapes even in a plain label.
        return {
            "label": graphviz.escape(text.text.replace("&", "&amp;")),
            "shape": "plain",
            "pos": self._at((text.x, text.y)),
            "fontsize": f"{text.size:g}",
            "fontcolor": text.colour,
        } | ({"fontname": f"{_FONT} Bold"} if text.bold else {})

    def _curve(self, curve: Curve) -> dict[str, str]:
        points = [*map(self._at, curve.points)]
        # DOT's reader takes no string much longer than 16,000 characters unless its lines are continued.
        lines = (" ".join(points[start : start + 200]) for start in range(0, len(points), 200))
        return {"pos": " \\\n".join(lines), **_stroke(curve.pen)}

    def _arrow(self, arrow: Arrowhead) -> dict[str, str]:
        (x, y), (dx, dy) = arrow.tip, arrow.direction
        base = self._at((x - 8 * dx, y - 8 * dy))
        points = f"e,{self._at(arrow.tip)} {base} {base} {base} {base}"
        return {"pos": points, "dir": "forward", "arrowsize": "0.75", **_stroke(Pen(arrow.colour, 0.5))}


def _stroke(pen: Pen) -> dict[str, str]:
    return {"color": pen.colour, "penwidth": f"{pen.width:g}"} | ({"style": "dashed"} if pen.dashed else {})


def _painted(dot: str, form: str) -> bytes:
    with _graphviz(dot) as graph:
        graph.has_layout = True
        return bytes(graph.draw(None, format=form))


def force_layout(count: int, pairs: Sequence[tuple[int, int]]) -> list[Point]:
    """Places for the nodes of a connected graph, at which its edges are of about equal length."""
    graph = graphviz.Graph(node_attr={"shape": "point"}, graph_attr={"splines": "none", "overlap": "true"})
    graph.edges((str(start), str(end)) for start, end in pairs)
    with _graphviz(graph.source) as laid:
        laid.layout(prog="neato" if count <= 400 else "sfdp")
        places = (laid.get_node(str(node)).attr["pos"].split(",") for node in range(count))
        return [(float(x), float(y)) for x, y in places]


@contextmanager
def _graphviz(dot: str) -> Iterator[pygraphviz.AGraph]:
    """A graph to work on, with standard error shut: the bundled fontconfig complains there of the system's settings."""
    with _GRAPHVIZ, open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        kept = os.dup(2)
        os.dup2(nowhere.fileno(), 2)
        graph = None
        try:
            yield (graph := pygraphviz.AGraph(string=dot))
        finally:
            os.dup2(kept, 2)
            os.close(kept)
            if graph is not None:
                graph.close()
