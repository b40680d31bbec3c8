"""Which of a model's edges run along each stretch of wire in its drawing.

A drawing joins many edges into one net, with bus bars. The net is a tree of straight stretches, and an edge runs along
the one way through it from its start's symbol to its end's. A click on a stretch selects all the edges that share it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from rbd.diagram.arrows import Edge
from rbd.diagram.flow import Flow
from rbd.views.drawing.ink import Point
from rbd.views.drawing.layout import Layout, PlacedNode, PlacedWire, Rectangle

_TOUCH = 0.2

Stretch = tuple[Point, Point]


@dataclass
class Wire:
    """Edges, and the stretches along which they and no others run."""

    edges: list[Edge]
    stretches: list[Stretch] = field(default_factory=list)


def trace_wires(layout: Layout, edges: Collection[Edge]) -> tuple[list[Wire], dict[str, Point]]:
    """The wires that can be selected, and a place for each junction that the drawing shows as a mere joint."""
    symbols: dict[str, list[PlacedNode]] = defaultdict(list)
    for symbol in layout.symbols:
        symbols[symbol.node.name].append(symbol)
    flow = Flow(edges)
    hidden = [name for name in dict.fromkeys([*flow.inputs, *flow.outputs]) if name not in symbols]
    wires: list[Wire] = []
    joints: dict[str, Point] = {}
    for placed in layout.wires:
        net = _Net(placed, [symbol for name in placed.names for symbol in symbols[name]])
        for name in hidden:
            neighbours = {*flow.inputs.get(name, ()), *flow.outputs.get(name, ())}.difference(hidden)
            if name not in joints and neighbours and neighbours.issubset(placed.names):
                joints[name] = net.add_joint(name, joints.values())
        own = [(start, end) for start in net.ports for end in flow.outputs.get(start, ()) if end in net.ports]
        wires += net.trace(own)
    return wires, joints


class _Net:
    """The points at which a net's stretches meet, and the `ports` among them at which each node touches it."""

    def __init__(self, wire: PlacedWire, symbols: Sequence[PlacedNode]) -> None:
        centres = [_find_centre(symbol.outline) for symbol in symbols if symbol.node.role in ("vote", "junction")]
        pieces = [(_snap(start), _snap(end)) for start, end in wire.pieces]
        points = {*centres, *(point for piece in pieces for point in piece)}
        self._neighbours: dict[Point, set[Point]] = defaultdict(set)
        for start, end in _split_pieces(pieces, points):
            self._neighbours[start].add(end)
            self._neighbours[end].add(start)
        self.ports: dict[str, list[Point]] = {}
        ends = [point for point, others in self._neighbours.items() if len(others) == 1]
        for symbol in symbols:
            centre = _find_centre(symbol.outline)
            found = [centre] if centre in self._neighbours else [end for end in ends if _touches(symbol.outline, end)]
            if found:
                self.ports.setdefault(symbol.node.name, []).extend(found)
        self._parents = self._span_tree()

    def add_joint(self, name: str, taken: Collection[Point]) -> Point:
        """Put a hidden junction where most stretches meet."""
        point = max(sorted(self._neighbours), key=lambda point: (point not in taken, len(self._neighbours[point])))
        self.ports[name] = [point]
        return point

    def trace(self, edges: Sequence[Edge]) -> Iterator[Wire]:
        """A two-way link counts as running to the right. A vertical bus bar with several edges is not a wire."""
        edges_along: dict[Stretch, list[Edge]] = defaultdict(list)
        present = set(edges)
        for start, end in edges:
            first, last = max(self.ports[start]), min(self.ports[end])
            if (end, start) in present and (min(self.ports[start]), start) > (min(self.ports[end]), end):
                continue
            for stretch in self._find_way(first, last):
                edges_along[stretch].append((start, end))
        wires: dict[tuple[Edge, ...], Wire] = {}
        for stretch, along in edges_along.items():
            wires.setdefault(tuple(along), Wire(along)).stretches.append(stretch)
        for wire in wires.values():
            if len(wire.edges) == 1 or any(start[1] == end[1] for start, end in wire.stretches):
                yield wire

    def _span_tree(self) -> dict[Point, tuple[Point, int]]:
        """Each point's parent and depth."""
        parents: dict[Point, tuple[Point, int]] = {}
        for root in self._neighbours:
            if root in parents:
                continue
            parents[root] = root, 0
            reached = [root]
            for point in reached:
                for other in self._neighbours[point].difference(parents):
                    parents[other] = point, parents[point][1] + 1
                    reached.append(other)
        return parents

    def _find_way(self, one: Point, other: Point) -> list[Stretch]:
        """The stretches between two points, found by climbing from the deeper one until they meet."""
        way = []
        while one != other:
            if self._parents[one][1] < self._parents[other][1]:
                one, other = other, one
            parent, depth = self._parents[one]
            if not depth:
                return []
            way.append((parent, one))
            one = parent
        return way


def _split_pieces(pieces: Sequence[Stretch], points: Collection[Point]) -> Iterator[Stretch]:
    """The pieces, cut at every point that lies on them."""
    rows, columns = defaultdict(list), defaultdict(list)
    for point in sorted(points):
        columns[point[0]].append(point)
        rows[point[1]].append(point)
    for piece in pieces:
        first, last = sorted(piece)
        line = rows[first[1]] if first[1] == last[1] else columns[first[0]]
        yield from pairwise(point for point in line if first <= point <= last)


def _snap(point: Point) -> Point:
    """Ends that meet may differ in their last digits. The shift keeps a half or a quarter from rounding both ways."""
    return round(point[0] + 1e-4, 1), round(point[1] + 1e-4, 1)


def _find_centre(outline: Rectangle) -> Point:
    return _snap(((outline.left + outline.right) / 2, (outline.top + outline.bottom) / 2))


def _touches(outline: Rectangle, point: Point) -> bool:
    x, y = point
    return outline.left - _TOUCH <= x <= outline.right + _TOUCH and outline.top - _TOUCH <= y <= outline.bottom + _TOUCH
