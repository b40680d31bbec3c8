"""The order of a mesh: its nets from left to right, and its links, each on a level lane, from top to bottom."""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import networkx as nx

from rbd.views.drawing.parts import ENTRY, EXIT, Mesh, stages_of

_SWEEPS_PER_START = 4
_EFFORT = 12_000  # links times starts: a small mesh is tried from many starts, a large one from one

Fans = Mapping[int, Sequence[int]]
"""For each net, the lanes on one side of it, from top to bottom. A lane is the index of its link."""


@dataclass(frozen=True)
class Lanes:
    """Each net stands in a channel, and between two channels lies a column of stages."""

    nets: Sequence[int]
    channel: Mapping[int, int]
    ends: Sequence[tuple[int, int]]
    arriving: Fans
    departing: Fans
    anchors: Mapping[int, int]
    """For each vote, the lane of its output, which is level with it."""


@dataclass(frozen=True)
class Stop:
    """A sweep at one net: `passing[:place]` run above the net's own place, and the others below."""

    net: int
    arrived: list[int]
    passing: list[int]
    place: int
    crossings: int


def lanes_of(mesh: Mesh) -> tuple[Lanes, int]:
    """An order with few crossings, and their number."""
    index = {net: place for place, net in enumerate(_flow_order(mesh))}
    ends = [(k.tail, k.head) if index[k.tail] < index[k.head] else (k.head, k.tail) for k in mesh.links]
    arriving, departing = ({net: list[int]() for net in index} for _ in range(2))
    for lane in sorted(range(len(ends)), key=lambda lane: _rank(mesh, lane)):
        departing[ends[lane][0]].append(lane)
        arriving[ends[lane][1]].append(lane)
    depth: dict[int, tuple[int, int]] = {}
    for net in index:
        reached = ((depth[ends[lane][0]], len(stages_of(mesh.links[lane].part))) for lane in arriving[net])
        depth[net] = max(((c + n, 0) if n else (c, d + 1) for (c, d), n in reached), default=(0, 1))
    depth[ENTRY], depth[EXIT] = (0, 0), (max(depth.values())[0], len(index))
    nets = sorted(index, key=depth.__getitem__)
    votes = {net for net, node in mesh.hubs.items() if node.role == "vote"}
    anchors = {link.tail: lane for lane, link in enumerate(mesh.links) if link.tail in votes}
    trials = _trials(nets, arriving, departing, anchors, len(ends))
    crossings, best = min(trials, key=lambda trial: trial[0] + _disorder(mesh, trial[1]) / 2)
    return Lanes(nets, {net: depth[net][0] for net in nets}, ends, arriving, best, anchors), crossings


def _rank(mesh: Mesh, lane: int) -> tuple[float, int]:
    """Nets are numbered in the order of declaration, which is the best guess at the order that the author sees."""
    link = mesh.links[lane]
    return link.rank, link.head


def _disorder(mesh: Mesh, fans: Fans) -> int:
    """How many pairs of lanes, neighbours or the outermost of a fan, are not in the order of their declaration."""
    pairs = (pair for lanes in fans.values() if lanes for pair in [*pairwise(lanes), (lanes[0], lanes[-1])])
    return sum(mesh.links[a].rank > mesh.links[b].rank for a, b in pairs)


def _flow_order(mesh: Mesh) -> list[int]:
    """The nets in an order in which only the links that close a loop run backwards."""
    plain = nx.Graph((link.tail, link.head) for link in mesh.links)
    behind, ahead = (nx.single_source_shortest_path_length(plain, end) for end in (ENTRY, EXIT))
    graph = nx.DiGraph()
    graph.add_node(ENTRY)
    for link in mesh.links:
        ends = link.tail, link.head
        graph.add_edge(*(sorted(ends, key=lambda net: (behind[net] - ahead[net], net)) if link.two_way else ends))
    order = [net for net in nx.dfs_postorder_nodes(graph) if net not in (ENTRY, EXIT)]
    return [ENTRY, *reversed(order), EXIT]


def _trials(
    nets: Sequence[int], arriving: Fans, departing: Fans, anchors: Mapping[int, int], size: int
) -> Iterator[tuple[int, Fans]]:
    """Orders of the departing lanes, with their crossings. Each sweep starts from the last one's arrivals."""
    shuffler = random.Random(0)
    for _ in range(max(1, min(60, _EFFORT // size))):
        for _ in range(_SWEEPS_PER_START):
            crossings, arriving_now = 0, {}
            for stop in sweep(nets, arriving, departing, anchors):
                crossings += stop.crossings
                arriving_now[stop.net] = stop.arrived
            yield crossings, departing
            yield crossings, {net: lanes[::-1] for net, lanes in departing.items()}
            if not crossings:
                return
            departing = {stop.net: stop.arrived for stop in sweep(nets[::-1], departing, arriving_now, anchors)}
        departing = {net: shuffler.sample(lanes, len(lanes)) for net, lanes in departing.items()}


def sweep(nets: Sequence[int], arriving: Fans, departing: Fans, anchors: Mapping[int, int]) -> Iterator[Stop]:
    """Pass over the nets. The lanes that depart from one take the place of the middle lane that arrived at it."""
    lanes: list[int] = []
    for net in nets:
        places = sorted(map(lanes.index, arriving[net]))
        arrived = [lanes[place] for place in places]
        middle = arrived.index(anchors[net]) if anchors.get(net) in arrived else len(places) // 2
        place = places[middle] - middle if places else len(lanes)
        for each in reversed(places):
            del lanes[each]
        yield Stop(net, arrived, lanes, place, places[-1] - places[0] + 1 - len(places) if places else 0)
        lanes[place:place] = departing[net]
