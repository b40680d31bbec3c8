"""Finding bridges, and ladders of several rungs, in a netlist."""

from dataclasses import replace
from itertools import combinations

from rbd.views.drawing.netlist import Netlist
from rbd.views.drawing.parts import WIRE, Ladder, Link, OneWay, Part, Rung

_Step = tuple[int, Link]
"""A link of a rail, with the net at its near end."""


def straighten_rung(netlist: Netlist, net: int) -> None:
    """Turn a part that both rails feed and that feeds both, `A, B -> E -> C, D`, into a two-way rung between them."""
    feeds, outputs = netlist.inputs(net), netlist.outputs(net)
    if len(feeds) != 2 or len(outputs) != 1:
        return
    (rung,) = outputs
    drains = netlist.outputs(rung.head)
    if len(drains) != 2 or netlist.inputs(rung.head) != [rung]:
        return
    nets = {net, rung.head, *(feed.tail for feed in feeds), *(drain.head for drain in drains)}
    rails = [link for feed in feeds for link in netlist.outputs(feed.tail) if link is not feed]
    wires = [*feeds, *drains, *rails]
    if (
        len(nets) == 6
        and all(map(netlist.is_plain, nets))
        and all(wire.part is WIRE and not wire.two_way for wire in wires)
        and [rail.tail for rail in rails] == [feed.tail for feed in feeds]
        and {rail.head for rail in rails} == {drain.head for drain in drains}
        and all(len(netlist.inputs(drain.head)) == 2 for drain in drains)
    ):
        netlist.remove(*feeds, rung, *drains)
        netlist.add(replace(rung, tail=feeds[0].tail, head=feeds[1].tail, two_way=True))


def fold_ladder(netlist: Netlist, start: int) -> None:
    """Make one link of each ladder that starts at a net."""
    rails = [link for link in netlist.outputs(start) if len(netlist.links[link.other(start)]) == 3]
    for pair in combinations(sorted(rails, key=lambda link: link.rank), 2):
        if all(link in netlist.links[start] for link in pair):
            _climb(netlist, [(start, pair[0])], [(start, pair[1])])


def _climb(netlist: Netlist, upper: list[_Step], lower: list[_Step]) -> None:
    """Follow two rails from rung to rung, and fold them if they meet."""
    start = upper[0][0]
    rungs: list[Link] = []
    while True:
        above, below = (link.other(net) for net, link in (upper[-1], lower[-1]))
        if above == below or start in (above, below):
            break
        across = [link for link in netlist.links[above] if link in netlist.links[below]]
        if len(across) != 1:
            return
        rungs += across
        for rail, joint in (upper, above), (lower, below):
            onward = [link for link in netlist.links[joint] if link not in (rail[-1][1], across[0])]
            if len(onward) != 1 or not onward[0].leaves(joint):
                return
            rail.append((joint, onward[0]))
    if rungs and above == below != start and not netlist.is_vote(above):
        links = [*(link for _, link in (*upper, *lower)), *rungs]
        two_way = all(link.two_way for _, link in (*upper, *lower))
        ladder = Ladder(_rail(upper), _rail(lower), _rungs(netlist, rungs, upper))
        netlist.remove(*links)
        netlist.add(Link(start, above, ladder, two_way, min(link.rank for link in links)))


def _rail(steps: list[_Step]) -> tuple[Part, ...]:
    """A rail's parts. A one-way wire has an arrow, or else the joints at its ends would look like one."""
    return tuple(OneWay(WIRE) if link.part is WIRE and not link.two_way else link.seen_from(net) for net, link in steps)


def _rungs(netlist: Netlist, links: list[Link], upper: list[_Step]) -> tuple[Rung, ...]:
    hubs = netlist.hubs
    return tuple(
        Rung(hubs.get(top), link.seen_from(top), hubs.get(link.other(top)), link.leaves(top), link.enters(top))
        for (top, _), link in zip(upper[1:], links, strict=True)
    )
