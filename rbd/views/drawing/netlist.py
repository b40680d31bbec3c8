"""A diagram as a netlist: parts lie between nets, and all that touches one net is joined, as in a circuit."""

import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import count

import networkx as nx

from rbd.diagram.arrows import Edge
from rbd.views.drawing.nodes import Level, Node
from rbd.views.drawing.parts import ENTRY, EXIT, WIRE, Frame, Link, Part


class Netlist:
    """The links at each net. A hub is a net that is itself a symbol: a vote, or a block with two-way links."""

    def __init__(self) -> None:
        self.links: dict[int, dict[Link, None]] = defaultdict(dict)
        self.hubs: dict[int, Node] = {}
        self.changed: dict[int, None] = {}
        self.ranks: dict[Part, float] = {}  # a branch keeps its rank when its group joins another

    def add(self, link: Link) -> None:
        for net in link.tail, link.head:
            self.links[net][link] = self.changed[net] = None

    def add_wire(self, tail: int, head: int, two_way: bool = False) -> None:
        self.add(Link(tail, head, WIRE, two_way, math.inf))

    def remove(self, *links: Link) -> None:
        for link in links:
            for net in link.tail, link.head:
                del self.links[net][link]
                self.changed[net] = None

    def inputs(self, net: int) -> list[Link]:
        return [link for link in self.links[net] if link.enters(net)]

    def outputs(self, net: int) -> list[Link]:
        return [link for link in self.links[net] if link.leaves(net)]

    def is_plain(self, net: int) -> bool:
        return net not in self.hubs and net not in (ENTRY, EXIT)

    def is_vote(self, net: int) -> bool:
        return net in self.hubs and self.hubs[net].role == "vote"

    def all_links(self) -> tuple[Link, ...]:
        return tuple(link for net, links in self.links.items() for link in links if link.tail == net)


def build_netlist(level: Level, inner: Mapping[str, Part]) -> Netlist:
    """The netlist of one level, given the decomposition of each of its unfolded sub-diagrams."""
    netlist, nets = Netlist(), count(EXIT + 1)
    edges = _find_directions(level)
    on_two_way = {name for edge, two_way in edges.items() if two_way for name in edge}
    entries, exits = {}, {}
    for rank, (name, node) in enumerate(level.nodes.items()):
        entries[name] = exits[name] = next(nets)
        is_captioned = node.title and name not in (level.diagram.source, level.diagram.sink)
        if name in on_two_way:
            if node.role == "block":
                netlist.hubs[entries[name]] = node
        elif node.role == "block" or is_captioned:
            exits[name] = next(nets)
            part = Frame(node, inner[name]) if name in inner else node
            netlist.add(Link(entries[name], exits[name], part, False, rank))
        if name in level.votes:
            vote = next(nets)
            netlist.hubs[vote] = level.votes[name]
            netlist.add_wire(vote, entries[name])
            entries[name] = vote
    netlist.add_wire(ENTRY, entries[level.diagram.source])
    for (start, end), two_way in edges.items():
        netlist.add_wire(exits[start], entries[end], two_way)
    netlist.add_wire(exits[level.diagram.sink], EXIT)
    return netlist


def _find_directions(level: Level) -> dict[Edge, bool]:
    """The wires, and whether each is two-way. A two-way link that can serve only one way is drawn as that way."""
    paired = {
        (start, end)
        for start, end in level.edges
        if (end, start) in level.edges and start not in level.votes and end not in level.votes
    }
    if not paired:
        return dict.fromkeys(level.edges, False)
    graph = nx.DiGraph(list(level.edges))
    # Every way from the source to a node passes the node `before` it, and every way on to the sink the one `after` it.
    before = nx.immediate_dominators(graph, level.diagram.source)
    after = nx.immediate_dominators(graph.reverse(copy=False), level.diagram.sink)

    def is_idle(start: str, end: str) -> bool:
        """Whether the edge leads to a node that flow has already passed, or leaves one that it must pass again."""
        return bool(before.get(start) == end or after.get(end) == start)

    wires: dict[Edge, bool] = {}
    for start, end in level.edges:
        if (start, end) not in paired:
            wires[start, end] = False
        elif is_idle(start, end) == is_idle(end, start):
            wires[min(start, end), max(start, end)] = True
        elif is_idle(end, start):
            wires[start, end] = False
    return wires
