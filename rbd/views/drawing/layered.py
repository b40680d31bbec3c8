"""The figure of a mesh: each net is an upright bus bar, and each link a level wire from one bar to another."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from rbd.errors import LimitError
from rbd.views.drawing.figure import LEAD, LEFT, RIGHT, ROW_GAP, Figure
from rbd.views.drawing.heights import heights
from rbd.views.drawing.lanes import lanes_of, sweep
from rbd.views.drawing.parts import ENTRY, EXIT, WIRE, Mesh, shows_direction
from rbd.views.drawing.symbols import Symbols

MOST_LINKS = 6_000
MOST_CROSSINGS = 150_000

_TRACK = 24.0
_BARE = Figure()


def mesh_figure(mesh: Mesh, stages: Sequence[Sequence[Figure]], symbols: Symbols) -> Figure:
    """The figure of a mesh, given the figures of each link's stages."""
    _check(len(mesh.links), MOST_LINKS, "wires outside series, parallel and bridge groups")
    return _Layers(mesh, stages, symbols).figure


def _check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise LimitError(
            f"the drawing would have {count:,} {what}, more than the limit of {limit:,}. "
            "Move parts into sub-diagrams, and draw it with --fold (fold=True)"
        )


class _Layers:
    """Lanes and nets are both rows, which get a height: first the lanes, and then the nets."""

    def __init__(self, mesh: Mesh, stages: Sequence[Sequence[Figure]], symbols: Symbols) -> None:
        self._mesh = mesh
        self._lanes, crossings = lanes_of(mesh)
        _check(crossings, MOST_CROSSINGS, "crossings")
        nets = self._lanes.nets
        self._row = {net: len(stages) + place for place, net in enumerate(nets)}
        self._size = {net: symbols.size(mesh.hubs[net]) if net in mesh.hubs else (0, 0) for net in nets}
        self._cells: dict[int, dict[int, Figure]] = defaultdict(dict)
        for lane, figures in enumerate(stages):
            right = self._lanes.channel[self._lanes.ends[lane][1]]
            for column, stage in enumerate(figures[:: -1 if self._is_reversed(lane) else 1], right - len(figures)):
                self._cells[column][lane] = stage
        self._y = self._heights()
        self._x: dict[int, float] = {}
        self._stages: dict[int, list[tuple[float, Figure]]] = defaultdict(list)
        self._spread()
        self.figure = Figure(self._x[EXIT])
        self._ends: dict[tuple[int, int], float] = {}
        for net in nets:
            self._draw_net(net)
        for lane in range(len(stages)):
            self._draw_lane(lane)

    def _is_reversed(self, lane: int) -> bool:
        return self._mesh.links[lane].tail != self._lanes.ends[lane][0]

    def _lanes_at(self, net: int) -> list[int]:
        return [*self._lanes.arriving[net], *self._lanes.departing[net]]

    def _heights(self) -> list[float]:
        lanes = self._lanes
        gaps: dict[tuple[int, int], float] = defaultdict(float)

        def keep_apart(rows: Sequence[int], figures: dict[int, Figure]) -> None:
            for above, below in pairwise(rows):
                gap = figures.get(above, _BARE).down + ROW_GAP + figures.get(below, _BARE).up
                gaps[above, below] = max(gaps[above, below], gap)

        following = dict(pairwise(lanes.nets))
        for stop in sweep(lanes.nets, lanes.arriving, lanes.departing, lanes.anchors):
            net, above, below = stop.net, stop.passing[: stop.place], stop.passing[stop.place :]
            half = self._size[net][1] / 2
            hub = {row: Figure(0, half, half) for row in (self._row[net], lanes.anchors.get(net, -1))}
            keep_apart([*above[-1:], self._row[net], *below[:1]], hub)
            keep_apart([*above[-1:], *lanes.departing[net], *below[:1]], hub)
            for column in range(lanes.channel[net], lanes.channel[following.get(net, net)]):
                keep_apart([*above, *lanes.departing[net], *below], self._cells[column])
        # Where something must take a step, that is a bare wire, and rather at its start than at its end.
        pulls = {
            (lane, self._row[net]): 1.0 if link.part is not WIRE else 0.15 if net == link.tail else 0.2
            for lane, link in enumerate(self._mesh.links)
            for net in (link.tail, link.head)
        }
        level = [(lane, self._row[net]) for net, lane in lanes.anchors.items()]
        level += [(lane, self._row[ENTRY]) for end in (ENTRY, EXIT) for lane in self._lanes_at(end)]
        return heights(len(lanes.ends) + len(lanes.nets), gaps, pulls, level, self._row[ENTRY])

    def _span(self, net: int) -> tuple[float, float]:
        ys = [self._y[lane] for lane in self._lanes_at(net)]
        if net in self._mesh.hubs:
            ys += (self._y[self._row[net]] + side * self._size[net][1] / 2 for side in (-1, 1))
        return min(ys), max(ys)

    def _spread(self) -> None:
        """Give each net and stage its x. In a channel, a net stands to the right of those that it would touch."""
        channels = defaultdict(list)
        for net in self._lanes.nets:
            channels[self._lanes.channel[net]].append(net)
        left = 0.0
        for channel in range(max(channels) + 1):
            taken: list[tuple[float, float, float]] = []
            for net in channels[channel]:
                top, bottom = self._span(net)
                edges = (edge + _TRACK for a, b, edge in taken if a < bottom + ROW_GAP and top < b + ROW_GAP)
                self._x[net] = max(edges, default=left) + self._size[net][0] / 2
                taken.append((top, bottom, self._x[net] + self._size[net][0] / 2))
            left = max((edge for *_, edge in taken), default=left - LEAD)
            width = max((stage.width for stage in self._cells[channel].values()), default=0) + 2 * _TRACK
            for lane, stage in self._cells[channel].items():
                self._stages[lane].append((left + (width - stage.width) / 2, stage))
            self._x[EXIT], left = left, left + width

    def _draw_net(self, net: int) -> None:
        x, hub = self._x[net], self._mesh.hubs.get(net)
        top, bottom = self._span(net)
        self.figure.cover(top, bottom)
        if hub:
            self.figure.symbols.append((hub, (x, self._y[self._row[net]])))
        if hub and hub.role == "block":
            self._draw_stubs(net, self._lanes.arriving[net], -1)
            self._draw_stubs(net, self._lanes.departing[net], 1)
            return
        ys = [self._y[lane] for lane in self._lanes_at(net)]
        self._ends |= {(lane, net): x for lane in self._lanes_at(net)}
        self.figure.wire((x, min(ys)), (x, max(ys)))
        if not hub:
            self.figure.joints += [(x, y) for y in sorted(set(ys)) if ys.count(y) + (y > top) + (y < bottom) > 2]

    def _draw_stubs(self, net: int, lanes: Sequence[int], side: int) -> None:
        """Take each wire to the box itself. A bar outside the box would join them even when the block has failed."""
        (width, height), x, y = self._size[net], self._x[net], self._y[self._row[net]]
        self._ends |= {(lane, net): x + side * width / 2 for lane in lanes}
        for sense in -1, 1:
            beyond = [lane for lane in lanes if sense * (self._y[lane] - y) > height / 2 - 4]
            for lane in [lane for lane in beyond if sense * (self._y[lane] - y) < height / 2 + 4]:
                # It would graze the corner, so it steps inwards first.
                beyond.remove(lane)
                self._ends[lane, net] = step = x + side * (width / 2 + 5)
                inner = y + sense * (height / 2 - 9)
                self.figure.wire((step, self._y[lane]), (step, inner), (x + side * width / 2, inner))
            beyond.sort(key=lambda lane: -sense * self._y[lane])
            for place, lane in enumerate(beyond, 1):
                self._ends[lane, net] = stub = x + side * width / 2 * place / (len(beyond) + 1)
                self.figure.wire((stub, self._y[lane]), (stub, y + sense * height / 2))

    def _draw_lane(self, lane: int) -> None:
        link, (first, last), y = self._mesh.links[lane], self._lanes.ends[lane], self._y[lane]
        x = self._ends[lane, first]
        for left, stage in self._stages[lane]:
            self.figure.wire((x, y), (left, y))
            self.figure.place(stage, left, y, mirror=self._is_reversed(lane))
            x = left + stage.width
        self.figure.wire((x, y), (self._ends[lane, last], y))
        start, end = self._x[first] + self._size[first][0] / 2, self._x[last] - self._size[last][0] / 2
        if link.enters(first):
            self.figure.arrows.append(((start + 6, y), LEFT))
        if not link.leaves(first) and self._stages[lane]:
            self.figure.arrows.append(((end - 14, y), LEFT))
        is_lead = first == ENTRY or last == EXIT or first in self._lanes.anchors
        is_plain = not link.two_way and last not in self._mesh.hubs and (is_lead or shows_direction(link.part))
        if link.leaves(first) and not is_plain:
            self.figure.arrows.append(((end - 6, y), RIGHT))
