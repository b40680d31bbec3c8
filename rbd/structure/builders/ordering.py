"""Orders in which few nodes are half decided at any time, found from the graph alone."""

import heapq
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

Adjacency = Sequence[Sequence[int]]

WIDEST = 62
"""No order is sought past this many half-decided nodes."""

_HUB = 8  # neighbours, from which a node may do best to wait on the boundary while they are decided
_MOST_NODES = 25_000  # sets of nodes are the bits of integers here, so a search costs the square of their number
_STATES_PER_OPTION = 20  # a builder handles this many states while the search weighs one option
_MOST_STATES = 3e7  # more are not built within the usual budget, so no more effort is spent on avoiding them


class _Plan(NamedTuple):
    """The start of an order."""

    cost: float
    decided: int
    boundary: int
    wanted: int
    """The nodes that some node on the boundary waits for."""
    ready: int
    trail: tuple[Any, ...]
    """The last node and the trail before it, or nothing."""


def breadth_first(neighbours: Adjacency, start: int) -> list[int]:
    order, seen = [start], {start}
    for node in order:
        fresh = sorted((other for other in neighbours[node] if other not in seen), key=lambda n: len(neighbours[n]))
        seen.update(fresh)
        order += fresh
    return order


def worth_searching(beam: int, nodes: int, states: float) -> bool:
    """Whether a search with this beam is cheap beside building `states` states. A wider frontier has more options."""
    options = beam * nodes * math.log2(min(states + 2, 1e30))
    return options * _STATES_PER_OPTION < (states if beam == 1 else min(states, _MOST_STATES))


def narrow_order(
    touches: Adjacency, start: int, beam: int, growth: float, waits_for: Adjacency = ()
) -> list[int] | None:
    """The best order that a beam search finds, or None where the graph is too large or too wide for one.

    Deciding a node puts those that it `touches` on the boundary, and a boundary of `w` nodes costs `growth ** w`.
    Where `waits_for` is given, a node is decided only after those that it lists.
    """
    if len(touches) > _MOST_NODES:
        return None
    touched, awaited = [_mask(nodes) for nodes in touches], [_mask(nodes) for nodes in waits_for]
    hubs = 0 if waits_for else _mask(node for node, others in enumerate(touches) if len(others) >= _HUB)
    plans = [_Plan(0, 0, 1 << start, 0, _mask(node for node, mask in enumerate(awaited) if not mask), ())]
    for _ in touches:
        options: dict[int, tuple[int, float, int, int, int]] = {}
        for index, (cost, decided, boundary, wanted, ready, _) in enumerate(plans):
            choices = ((boundary | wanted) & ready or ready & -ready) if waits_for else boundary
            for hub in _members(boundary & hubs):
                spokes = touched[hub] & ~(decided | boundary)
                choices |= spokes & -spokes
            for node in _members(choices):
                now = decided | 1 << node
                if now not in options or cost < options[now][1]:
                    widened = (boundary | touched[node]) & ~now
                    options[now] = widened.bit_count(), cost, index, node, widened
        best = heapq.nsmallest(beam, options.values())
        if best[0][0] > WIDEST:
            return None
        earlier, plans = plans, []
        for width, cost, index, node, boundary in best:
            plan = earlier[index]
            decided, wanted, ready = plan.decided | 1 << node, plan.wanted, plan.ready & ~(1 << node)
            for other in touches[node] if waits_for else ():
                wanted |= awaited[other]
                ready |= (not awaited[other] & ~decided) << other
            plans.append(
                _Plan(cost + growth ** min(width, WIDEST), decided, boundary, wanted, ready, (node, plan.trail))
            )
    order, trail = [], plans[0].trail
    while trail:
        node, trail = trail
        order.append(node)
    return order[::-1]


def _mask(nodes: Iterable[int]) -> int:
    return sum(1 << node for node in nodes)


def _members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
