"""The textbook figure: boxes on right-angled wires, from the source's dot to the sink's."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from rbd.views.drawing.figure import Figure
from rbd.views.drawing.ink import Arrowhead, Curve, Group, Ink, Point, dot, line
from rbd.views.drawing.lettering import make_legible
from rbd.views.drawing.nodes import Level, Node
from rbd.views.drawing.parts import Part
from rbd.views.drawing.placement import lay_out_whole
from rbd.views.drawing.symbols import Symbols

_HOP = 3.5

_Stretch = tuple[float, float, float]
"""A straight wire: where it lies across its direction, and where it starts and ends along it."""


def place_level(level: Level, whole: Part, symbols: Symbols) -> Figure:
    source = _make_terminal(level, level.diagram.source, "source")
    sink = _make_terminal(level, level.diagram.sink, "sink")
    return lay_out_whole(whole, source, sink, symbols)


def draw_schematic(figure: Figure, symbols: Symbols) -> list[Group]:
    wires: list[Ink] = [*_draw_wires(figure.wires), *(dot(*joint) for joint in figure.joints)]
    return [
        *(symbols.draw_frame(*frame) for frame in figure.frames),
        Group("wires", wires),
        Group("arrows", [Arrowhead(*arrow) for arrow in figure.arrows]),
        *(symbols.draw_node(node, *centre) for node, centre in figure.symbols),
    ]


def _make_terminal(level: Level, name: str, word: str) -> Node:
    """A terminal's dot. One that can fail has a box as well, which bears its name."""
    node = level.nodes[name]
    if node.role == "block":
        return Node("terminal", name, name, word)
    return Node("terminal", name, name, node.title or make_legible(name))


def _draw_wires(pieces: Iterable[tuple[Point, Point]]) -> Iterator[Curve]:
    """The wires. A level one hops over each upright one that it crosses, since wires that join end at their joint."""
    level, upright = [], []
    for start, end in pieces:
        (left, top), (right, bottom) = sorted((round(x, 2), round(y, 2)) for x, y in (start, end))
        if top == bottom:
            level.append((top, left, right))
        else:
            upright.append((left, top, bottom))
    xs, tops, bottoms = np.array(sorted(upright)).reshape(-1, 3).T
    hops: dict[float, list[float]] = defaultdict(list)
    for y, left, right in level:
        # The upright wires between its ends that reach both above it and below it.
        near = slice(np.searchsorted(xs, left + 0.1), np.searchsorted(xs, right - 0.1))
        hops[y] += xs[near][(tops[near] < y - 0.1) & (y + 0.1 < bottoms[near])].tolist()
    for y, left, right in _join_stretches(level):
        points = [(left, y)]
        for x in sorted(x for x in hops[y] if left < x < right):
            before, after, crest = (x - _HOP, y), (x + _HOP, y), y - 1.4 * _HOP
            points += points[-1], before, before, (x - _HOP, crest), (x + _HOP, crest), after
        yield Curve((*points, points[-1], (right, y), (right, y)))
    for x, top, bottom in _join_stretches(upright):
        # Half a pen's width more at each end fills the corners.
        yield line((x, top - 0.6), (x, bottom + 0.6))


def _join_stretches(stretches: Iterable[_Stretch]) -> list[_Stretch]:
    joined: list[_Stretch] = []
    for across, start, end in sorted(stretches):
        if joined and joined[-1][0] == across and start <= joined[-1][2] + 0.05:
            joined[-1] = across, joined[-1][1], max(end, joined[-1][2])
        else:
            joined.append((across, start, end))
    return joined
