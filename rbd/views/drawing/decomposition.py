"""Rewriting a netlist into series, parallel and vote groups and ladders.

This is series-parallel reduction (Duffin, 1965), with further rules for votes, bus bars and bridges. Each rule replaces
a few links by fewer, and the invariant is that the netlist conducts in exactly the same states of the blocks. If one
link is left, it is the whole drawing. Anything more is a mesh.

The simple rules look only at the nets that have changed, and cost the number of links at each. The others pass over all
nets, once for each level at which their patterns are nested.

`structure.reduction` cannot serve here, since it keeps only the Boolean function. It drops the blocks that cannot
matter, dissolves junctions and sees through sub-diagrams. A drawing must show all of those, with the direction of each
link and the branches in their declared order, and needs bridges and ladders as shapes of their own.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from rbd.views.drawing.ladders import fold_ladder, straighten_rung
from rbd.views.drawing.netlist import Netlist, build_netlist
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
    mirror_part,
)


def decompose_level(level: Level) -> Part:
    """The whole of a level as one part, without its terminals' dots."""
    netlist = build_netlist(level, {name: decompose_level(inner) for name, inner in level.inner.items()})
    ranks = {node: rank for rank, node in enumerate(level.nodes.values())}
    hub_ranks = {net: ranks.get(node, math.inf) for net, node in netlist.hubs.items()}
    while netlist.changed:
        _apply_simple_rules(netlist, hub_ranks)
        _apply_one_costly_rule(netlist)
    return _collect_remainder(netlist)


def _apply_simple_rules(netlist: Netlist, hub_ranks: Mapping[int, float]) -> None:
    """Apply the rules that look at a single net, until none applies."""
    while netlist.changed:
        net, _ = netlist.changed.popitem()
        _join_parallel(netlist, net)
        _join_vote(netlist, net)
        _join_series(netlist, net, hub_ranks.get(net, math.inf))
        _merge_into_neighbour(netlist, net)


def _apply_one_costly_rule(netlist: Netlist) -> None:
    """Try each rule on all nets, and stop after the first that applies, since the simple rules may then do more."""
    for rule in _share_outputs, _share_inputs, straighten_rung, fold_ladder:
        for net in [net for net, links in netlist.links.items() if links]:
            rule(netlist, net)
        if netlist.changed:
            return


def _collect_remainder(netlist: Netlist) -> Part:
    """The one link that is left, or else a mesh between what leads into it and what leads out."""
    (first,), (last,) = netlist.links[ENTRY], netlist.links[EXIT]
    if first is last:
        return first.part
    links = (replace(link, part=WIRE) if link in (first, last) else link for link in netlist.all_links())
    return in_series(first.part, Mesh(tuple(links), netlist.hubs), last.part)


def _join_series(netlist: Netlist, net: int, rank: float) -> None:
    """Join the two links of a net that has no others. A block that is the net itself goes between them."""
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
            _join_bundle(netlist, sorted(links, key=lambda link: link.rank))


def _join_bundle(netlist: Netlist, links: list[Link]) -> None:
    """Replace links between the same two nets by one parallel group, which runs the way that the first does."""
    tail, head = links[0].tail, links[0].head
    two_way = any(link.leaves(head) for link in links)
    ranks: dict[Part, float] = {}  # as keys, several bare wires are one
    for link in links:
        part = _mark_direction(link, tail) if two_way else link.part
        for branch in branches_of(part):
            ranks[branch] = netlist.ranks.setdefault(branch, link.rank)
    branches = tuple(sorted(ranks, key=ranks.__getitem__))
    group = Parallel(branches) if len(branches) > 1 else branches[0]
    netlist.remove(*links)
    netlist.add(Link(tail, head, group, two_way, links[0].rank))


def _mark_direction(link: Link, left: int) -> Part:
    """A link as a branch of a two-way group, where it needs arrows if it carries only one way."""
    if link.two_way:
        return link.seen_from(left)
    if link.tail == left:
        return OneWay(link.part)
    return mirror_part(OneWay(link.part))


def _join_vote(netlist: Netlist, net: int) -> None:
    """Make a k-out-of-n group of a vote whose inputs all start at one net."""
    if netlist.is_vote(net) and len({link.tail for link in netlist.inputs(net)}) == 1:
        links = sorted(netlist.inputs(net), key=lambda link: link.rank)
        group = Parallel(tuple(link.part for link in links), netlist.hubs.pop(net))
        netlist.remove(*links)
        netlist.add(Link(links[0].tail, net, group, False, links[0].rank))


def _merge_into_neighbour(netlist: Netlist, net: int) -> None:
    """Make one net of two, where a bare wire between them is two-way, or this one's only way in or out."""
    if not netlist.is_plain(net):
        return
    sole_links = [links[0] for links in (netlist.inputs(net), netlist.outputs(net)) if len(links) == 1]
    two_way_links = [link for link in netlist.links[net] if link.two_way]
    for wire in sole_links + two_way_links:
        neighbour = wire.other(net)
        if wire.part is not WIRE or not netlist.is_plain(neighbour):
            continue
        rest = [link for link in netlist.links[net] if link is not wire]
        if any(link.other(net) == neighbour for link in rest):
            continue  # that link would become a loop
        netlist.remove(wire, *rest)
        for link in rest:
            netlist.add(replace(link, tail=neighbour) if link.tail == net else replace(link, head=neighbour))
        return


def _share_outputs(netlist: Netlist, net: int) -> None:
    """Where another net has wires to all that this one feeds, let it feed this one instead: both use one bus bar."""
    outputs = netlist.outputs(net)
    if netlist.is_plain(net) and len(outputs) > 1 and all(_is_shareable(netlist, link) for link in outputs):
        wires = ({w.tail: w for w in netlist.inputs(link.head) if _is_shareable(netlist, w)} for link in outputs)
        for other, replaced in _find_common_nets(wires, net).items():
            netlist.remove(*replaced)
            netlist.add_wire(other, net)


def _share_inputs(netlist: Netlist, net: int) -> None:
    """Where another net has wires from all that feed this one, let this one feed it instead."""
    inputs = netlist.inputs(net)
    if netlist.is_plain(net) and len(inputs) > 1 and all(_is_shareable(netlist, link) for link in inputs):
        wires = ({w.head: w for w in netlist.outputs(link.tail) if _is_shareable(netlist, w)} for link in inputs)
        for other, replaced in _find_common_nets(wires, net).items():
            netlist.remove(*replaced)
            netlist.add_wire(net, other)


def _is_shareable(netlist: Netlist, link: Link) -> bool:
    return link.part is WIRE and not link.two_way and not netlist.is_vote(link.head)


def _find_common_nets(fans: Iterator[dict[int, Link]], but: int) -> dict[int, set[Link]]:
    """The nets other than `but` that have a wire in every fan, each with those wires."""
    common = {net: {wire} for net, wire in next(fans).items() if net != but}
    if not common:
        return {}
    for fan in fans:
        common = {net: wires for net, wires in common.items() if net in fan}
        if not common:
            break
        for net, wires in common.items():
            wires.add(fan[net])
    return common
