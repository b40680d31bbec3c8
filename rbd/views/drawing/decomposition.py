"""Rewriting a netlist into series, parallel and vote groups and ladders. No rule changes when the system works."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from rbd.views.drawing.ladders import fold_ladder, straighten_rung
from rbd.views.drawing.netlist import Netlist, netlist_of
from rbd.views.drawing.nodes import Level
from rbd.views.drawing.parts import (
    ENTRY,
    EXIT,
    WIRE,
    Link,
    Mesh,
    OneWay,
    Parallel,
    Part,
    branches_of,
    in_series,
    mirrored,
)


def decomposed(level: Level) -> Part:
    """The whole of a level as one part, without its terminals' dots."""
    netlist = netlist_of(level, {name: decomposed(inner) for name, inner in level.inner.items()})
    ranks = {node: rank for rank, node in enumerate(level.nodes.values())}
    hub_ranks = {net: ranks.get(node, math.inf) for net, node in netlist.hubs.items()}
    while netlist.changed:
        while netlist.changed:
            net, _ = netlist.changed.popitem()
            _join_parallel(netlist, net)
            _join_vote(netlist, net)
            _join_series(netlist, net, hub_ranks.get(net, math.inf))
            _merge_into_neighbour(netlist, net)
        # The costlier rules have their turn only when the simpler ones have nothing left to do.
        for rule in _share_outputs, _share_inputs, straighten_rung, fold_ladder:
            for net in [net for net, links in netlist.links.items() if links]:
                rule(netlist, net)
            if netlist.changed:
                break
    (first,), (last,) = netlist.links[ENTRY], netlist.links[EXIT]
    if first is last:
        return first.part
    links = (replace(link, part=WIRE) if link in (first, last) else link for link in netlist.all_links())
    return in_series(first.part, Mesh(tuple(links), netlist.hubs), last.part)


def _join_series(netlist: Netlist, net: int, rank: float) -> None:
    if len(netlist.links[net]) != 2 or net in (ENTRY, EXIT) or netlist.is_vote(net):
        return
    first, second = netlist.links[net]
    if not (first.enters(net) and second.leaves(net)):
        first, second = second, first
    tail, head = first.other(net), second.other(net)
    if first.enters(net) and second.leaves(net) and tail != head:
        part = in_series(first.seen_from(tail), netlist.hubs.pop(net, WIRE), second.seen_from(net))
        netlist.remove(first, second)
        netlist.add(Link(tail, head, part, first.two_way and second.two_way, min(first.rank, rank, second.rank)))


def _join_parallel(netlist: Netlist, net: int) -> None:
    """Join the links that lead to one neighbour. Those into a vote stay apart, since it counts them."""
    bundles = defaultdict(list)
    for link in netlist.links[net]:
        bundles[link.other(net)].append(link)
    for other, links in bundles.items():
        if len(links) > 1 and not netlist.is_vote(net) and not netlist.is_vote(other):
            links.sort(key=lambda link: link.rank)
            tail, head = links[0].tail, links[0].head
            two_way = any(link.leaves(head) for link in links)
            branches = {
                branch: netlist.ranks.setdefault(branch, link.rank)
                for link in links
                for branch in branches_of(_marked(link, tail) if two_way else link.part)
            }
            # As keys, several bare wires are one.
            first, *others = sorted(branches, key=branches.__getitem__)
            part = Parallel((first, *others)) if others else first
            netlist.remove(*links)
            netlist.add(Link(tail, head, part, two_way, links[0].rank))


def _marked(link: Link, left: int) -> Part:
    if link.two_way:
        return link.seen_from(left)
    return OneWay(link.part) if link.tail == left else mirrored(OneWay(link.part))


def _join_vote(netlist: Netlist, net: int) -> None:
    if netlist.is_vote(net) and len({link.tail for link in netlist.inputs(net)}) == 1:
        links = sorted(netlist.inputs(net), key=lambda link: link.rank)
        group = Parallel(tuple(link.part for link in links), netlist.hubs.pop(net))
        netlist.remove(*links)
        netlist.add(Link(links[0].tail, net, group, False, links[0].rank))


def _merge_into_neighbour(netlist: Netlist, net: int) -> None:
    """Make one net of two, where a bare wire between them is two-way, or this one's only way in or out."""
    if not netlist.is_plain(net):
        return
    only = [links[0] for links in (netlist.inputs(net), netlist.outputs(net)) if len(links) == 1]
    for wire in [*only, *(link for link in netlist.links[net] if link.two_way)]:
        other = wire.other(net)
        if wire.part is WIRE and netlist.is_plain(other):
            rest = [link for link in netlist.links[net] if link is not wire]
            if all(link.other(net) != other for link in rest):
                netlist.remove(wire, *rest)
                for link in rest:
                    netlist.add(replace(link, tail=other) if link.tail == net else replace(link, head=other))
                return


def _share_outputs(netlist: Netlist, net: int) -> None:
    """Where another net has wires to all that this one feeds, let it feed this one instead: both use one bus bar."""
    outputs = netlist.outputs(net)
    if netlist.is_plain(net) and len(outputs) > 1 and all(_is_shareable(netlist, link) for link in outputs):
        wires = ({w.tail: w for w in netlist.inputs(link.head) if _is_shareable(netlist, w)} for link in outputs)
        for other, replaced in _common(wires, net).items():
            netlist.remove(*replaced)
            netlist.add_wire(other, net)


def _share_inputs(netlist: Netlist, net: int) -> None:
    """Where another net has wires from all that feed this one, let this one feed it instead."""
    inputs = netlist.inputs(net)
    if netlist.is_plain(net) and len(inputs) > 1 and all(_is_shareable(netlist, link) for link in inputs):
        wires = ({w.head: w for w in netlist.outputs(link.tail) if _is_shareable(netlist, w)} for link in inputs)
        for other, replaced in _common(wires, net).items():
            netlist.remove(*replaced)
            netlist.add_wire(net, other)


def _is_shareable(netlist: Netlist, link: Link) -> bool:
    return link.part is WIRE and not link.two_way and not netlist.is_vote(link.head)


def _common(fans: Iterator[dict[int, Link]], but: int) -> dict[int, set[Link]]:
    """The nets other than `but` that have a wire in every fan, each with those wires."""
    common = {net: {wire} for net, wire in next(fans).items() if net != but}
    while common and (fan := next(fans, None)) is not None:
        common = {net: wires for net, wires in common.items() if net in fan}
        for net, wires in common.items():
            wires.add(fan[net])
    return common
