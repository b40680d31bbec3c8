"""Where everything in a block diagram lies, so that the editor can tell what a click selects.

Lengths are in points and y grows downwards. They are the coordinates of the SVG that is drawn from the same figure.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import networkx as nx
import numpy as np

from rbd.views.drawing.figure import Figure
from rbd.views.drawing.ink import Point
from rbd.views.drawing.nodes import Node
from rbd.views.drawing.parts import Parallel, Part, Series, list_nodes
from rbd.views.drawing.symbols import Symbols

_TOUCH = 0.05


@dataclass(frozen=True)
class Rectangle:
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def between(cls, corner: Point, opposite: Point) -> "Rectangle":
        (left, right), (top, bottom) = (sorted(pair) for pair in zip(corner, opposite, strict=True))
        return cls(left, top, right, bottom)


@dataclass(frozen=True)
class PlacedNode:
    """A box, a vote, a labelled junction, a terminal's dot, or the frame of an unfolded sub-diagram."""

    node: Node
    outline: Rectangle


@dataclass(frozen=True)
class PlacedGroup:
    """Parts in series, in parallel or under a vote. `members` has the names in each, in the order of the drawing."""

    kind: Literal["series", "parallel", "vote"]
    members: tuple[tuple[str, ...], ...]
    outline: Rectangle


@dataclass(frozen=True)
class PlacedWire:
    """Straight pieces that are joined to each other, and the names of the symbols that they touch."""

    pieces: tuple[tuple[Point, Point], ...]
    names: tuple[str, ...]


@dataclass(frozen=True)
class Layout:
    """Each group comes before those inside it. The outermost series, which may run over several rows, is no group."""

    symbols: tuple[PlacedNode, ...]
    frames: tuple[PlacedNode, ...]
    groups: tuple[PlacedGroup, ...]
    wires: tuple[PlacedWire, ...]


def describe_figure(figure: Figure, sizes: Symbols) -> Layout:
    """The places of a figure's symbols, groups and wires, with their full names."""
    symbols = []
    for node, (x, y) in figure.symbols:
        width, height = sizes.size(node)
        symbols.append(PlacedNode(node, Rectangle(x - width / 2, y - height / 2, x + width / 2, y + height / 2)))
    frames = (PlacedNode(node, Rectangle.between(*corners)) for node, *corners in figure.frames)
    groups = (_describe_group(part, Rectangle.between(*corners)) for part, *corners in figure.groups)
    return Layout(tuple(symbols), tuple(frames), tuple(groups), tuple(_join_wires(figure.wires, symbols)))


def _describe_group(group: Series | Parallel, outline: Rectangle) -> PlacedGroup:
    def name_members(parts: Sequence[Part]) -> tuple[tuple[str, ...], ...]:
        return tuple(tuple(dict.fromkeys(node.name for node in list_nodes(part))) for part in parts)

    if isinstance(group, Series):
        return PlacedGroup("series", name_members(group.stages), outline)
    return PlacedGroup("vote" if group.vote else "parallel", name_members(group.branches), outline)


def _join_wires(pieces: Sequence[tuple[Point, Point]], symbols: Sequence[PlacedNode]) -> Iterator[PlacedWire]:
    """Two pieces are joined where one ends on the other. Any others that meet only cross."""
    outlines = [*(Rectangle.between(*piece) for piece in pieces), *(symbol.outline for symbol in symbols)]
    lefts, tops, rights, bottoms = np.array([(each.left, each.top, each.right, each.bottom) for each in outlines]).T

    def find_touching(area: Rectangle) -> list[int]:
        across = (lefts <= area.right + _TOUCH) & (area.left - _TOUCH <= rights)
        return np.flatnonzero(across & (tops <= area.bottom + _TOUCH) & (area.top - _TOUCH <= bottoms)).tolist()

    joined = nx.empty_graph(len(pieces))
    for number, piece in enumerate(pieces):
        for end in piece:
            touching = find_touching(Rectangle.between(end, end))
            joined.add_edges_from((number, other) for other in touching if other < len(pieces))
    for numbers in map(sorted, nx.connected_components(joined)):
        touched = {other - len(pieces) for number in numbers for other in find_touching(outlines[number])}
        names = dict.fromkeys(symbols[index].node.name for index in sorted(touched) if index >= 0)
        yield PlacedWire(tuple(pieces[number] for number in numbers), tuple(names))
