"""Finding bridges, and ladders of several rails and rungs, in a netlist."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from rbd.views.drawing.netlist import Netlist
from rbd.views.drawing.parts import WIRE, Ladder, Link, OneWay, Part, Rung, Tie, is_reversible, shows_direction

_Bay = list[tuple[int, Link]]
"""A link on each rail, with the net at its near end."""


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
        and is_reversible(rung.part)
    ):
        netlist.remove(*feeds, rung, *drains)
        netlist.add(replace(rung, tail=feeds[0].tail, head=feeds[1].tail, two_way=True))


def fold_ladder(netlist: Netlist, start: int) -> None:
    """Make one link of each ladder that starts at a net."""
    outputs = sorted(netlist.outputs(start), key=lambda link: link.rank)
    rails = {link.other(start): link for link in outputs if len(netlist.links[link.other(start)]) in (3, 4)}
    for joints in list(_rows_of_joints(netlist, rails)):
        if all(rails[joint] in netlist.links[start] for joint in joints):
            _climb(netlist, start, [(start, rails[joint]) for joint in joints])


def _rows_of_joints(netlist: Netlist, rails: dict[int, Link]) -> Iterator[list[int]]:
    """The rows of nets that could be a first tie: each has four links, and those at the ends three."""

    def beside(net: int) -> list[int]:
        return [link.other(net) for link in netlist.links[net] if link.other(net) in rails]

    for first in (net for net in rails if len(netlist.links[net]) == 3):
        for second in beside(first):
            row = [first, second]
            while len(netlist.links[row[-1]]) == 4 and (onward := [net for net in beside(row[-1]) if net not in row]):
                row.append(onward[0])
            yield row


def _climb(netlist: Netlist, start: int, first: _Bay) -> None:
    """Follow rails from tie to tie, and fold them if they meet."""
    bays, ties, links = [first], [], [link for _, link in first]
    while len(set(joints := [link.other(net) for net, link in bays[-1]])) == len(first) and start not in joints:
        between = [[link for link in netlist.links[a] if link in netlist.links[b]] for a, b in pairwise(joints)]
        rungs = [link for found in between for link in found]
        known = {*rungs, *(link for _, link in bays[-1])}
        onward = [(joint, link) for joint in joints for link in netlist.links[joint] if link not in known]
        if any(len(found) != 1 for found in between) or [net for net, _ in onward] != joints:
            return
        if not all(link.leaves(net) for net, link in onward):
            return
        drawn = (Rung(k.seen_from(top), k.leaves(top), k.enters(top)) for top, k in zip(joints, rungs, strict=False))
        ties.append(Tie(tuple(map(netlist.hubs.get, joints)), tuple(drawn)))
        bays.append(onward)
        links += *rungs, *(link for _, link in onward)
    end, *others = set(joints)
    if ties and not others and end != start and not netlist.is_vote(end):
        parts = tuple(_stretches(bay, is_inner=0 < place < len(ties)) for place, bay in enumerate(bays))
        two_way = all(link.two_way for bay in bays for _, link in bay)
        netlist.remove(*links)
        netlist.add(Link(start, end, Ladder(parts, tuple(ties)), two_way, min(link.rank for link in links)))


def _stretches(bay: _Bay, is_inner: bool) -> tuple[Part, ...]:
    """Between two ties, a one-way wire has an arrow, or else the joints at its ends would look like one."""
    return tuple(
        OneWay(link.part) if is_inner and not (link.two_way or shows_direction(link.part)) else link.seen_from(net)
        for net, link in bay
    )
