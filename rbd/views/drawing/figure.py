"""A part's geometry, before it has a place of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from rbd.views.drawing.ink import Point
from rbd.views.drawing.nodes import Node
from rbd.views.drawing.parts import Parallel, Series

LEAD = 18.0
"""The length of the wire between a bus bar and what hangs on it."""
ROW_GAP = 16.0
STAGE_GAP = 24.0
LEFT, RIGHT, UP, DOWN = (-1.0, 0.0), (1.0, 0.0), (0.0, -1.0), (0.0, 1.0)


@dataclass(eq=False)
class Figure:
    """Flow enters at (0, 0) and leaves at (`width`, 0). The figure reaches `up` above that line and `down` below."""

    width: float = 0
    up: float = 0
    down: float = 0
    symbols: list[tuple[Node, Point]] = field(default_factory=list)
    frames: list[tuple[Node, Point, Point]] = field(default_factory=list)
    groups: list[tuple[Series | Parallel, Point, Point]] = field(default_factory=list)
    wires: list[tuple[Point, Point]] = field(default_factory=list)
    arrows: list[tuple[Point, Point]] = field(default_factory=list)
    joints: list[Point] = field(default_factory=list)
    parts: list[tuple["Figure", Point, bool]] = field(default_factory=list)

    def wire(self, first: Point, *others: Point) -> None:
        self.wires += [pair for pair in zip((first, *others), others, strict=False) if pair[0] != pair[1]]

    def place(self, part: "Figure", x: float, y: float, mirror: bool = False) -> None:
        """Put a part with its left end at (x, y)."""
        self.parts.append((part, (x, y), mirror))
        self.cover(y - part.up, y + part.down)

    def place_on_wire(self, part: "Figure", left: float, right: float, y: float) -> None:
        """Put a part in the middle of a wire from `left` to `right`."""
        x = (left + right - part.width) / 2
        self.place(part, x, y)
        self.wire((left, y), (x, y))
        self.wire((x + part.width, y), (right, y))

    def cover(self, top: float, bottom: float) -> None:
        self.up, self.down = max(self.up, -top), max(self.down, bottom)

    def record_group(self, group: Series | Parallel) -> "Figure":
        """Note that this is the figure of a group, which the editor can then select. Gives the figure."""
        self.groups.append((group, (0, -self.up), (self.width, self.down)))
        return self

    def flatten(self) -> "Figure":
        """The same figure with its parts' contents as its own."""
        flat = Figure(self.width, self.up, self.down)
        for figure, place in self._list_placements():
            flat.symbols += [(node, place.at(centre)) for node, centre in figure.symbols]
            flat.frames += [(node, place.at(corner), place.at(opposite)) for node, corner, opposite in figure.frames]
            flat.groups += [(part, place.at(corner), place.at(opposite)) for part, corner, opposite in figure.groups]
            flat.wires += [(place.at(start), place.at(end)) for start, end in figure.wires]
            flat.arrows += [(place.at(tip), (place.sense * dx, dy)) for tip, (dx, dy) in figure.arrows]
            flat.joints += map(place.at, figure.joints)
        return flat

    def _list_placements(self) -> Iterator[tuple["Figure", "_Placement"]]:
        stack = [(self, _Placement(0, 0, 1))]
        while stack:
            figure, outer = stack.pop()
            yield figure, outer
            for part, (x, y), mirror in reversed(figure.parts):
                if mirror:
                    placement = _Placement(*outer.at((x + part.width, y)), -outer.sense)
                else:
                    placement = _Placement(*outer.at((x, y)), outer.sense)
                stack.append((part, placement))


def place_in_row(stages: Sequence[Figure]) -> Figure:
    figure = Figure()
    for index, stage in enumerate(stages):
        x = figure.width + STAGE_GAP if index else 0
        figure.wire((figure.width, 0), (x, 0))
        figure.place(stage, x, 0)
        figure.width = x + stage.width
    return figure


@dataclass(frozen=True)
class _Placement:
    """Where a part's own origin lies in the whole figure. Its `sense` is -1 if it is mirrored, and otherwise 1."""

    x: float
    y: float
    sense: int

    def at(self, point: Point) -> Point:
        return self.x + self.sense * point[0], self.y + point[1]
