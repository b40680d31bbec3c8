"""Orders for the modules that several phases share.

One order has to suit every phase. A gate is open from the end of its first part to the end of its last, and meanwhile
the binary decision diagram (BDD) has to remember how it stands. So an order is judged by the sum, over its positions,
of two to the power of the number of open gates. Several heuristics propose orders, and the best few are tried.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from rbd.structure.bdd import BDD
from rbd.structure.builders.depth_first import propose_orders
from rbd.structure.builders.ordering import find_narrow_order
from rbd.structure.phased.logic import Logic
from rbd.structure.phased.pieces import Pieces
from rbd.structure.terms import Term, Wiring, list_bottom_up

_MOST_ORDERS = 3
_BEAM = 4
_NARROW = 12  # the base-2 logarithm of a cost that is not worth a search for a better order


def rank_components(tree: Term | None) -> dict[int, int]:
    """Each component's place in a walk through the model's own tree that takes the largest parts first."""
    sizes: dict[Term, int] = {}
    for term in list_bottom_up(tree):
        sizes[term] = sum(sizes.get(part, 1) for part in term.parts)
    ranks: dict[int, int] = {}
    stack = [] if tree is None else [tree]
    while stack:
        top = stack.pop()
        if isinstance(top, int):
            ranks.setdefault(top, len(ranks))
        else:
            largest_first = sorted(top.parts, key=lambda part: -sizes.get(part, 1))
            stack += reversed(largest_first)
    return ranks


def order_pieces(
    logic: Logic, tops: Sequence[int], cut: Pieces, swept: Mapping[Wiring, BDD], ranks: Mapping[int, int]
) -> list[list[int]]:
    """Orders of the variables for the requirements `tops`, the most promising first."""
    steps = [node for node in logic.list_under(tops, logic.modules) if node not in logic.modules]
    variables: dict[int, list[int]] = {}
    for variable, piece in enumerate(cut.pieces):
        variables.setdefault(piece.module, []).append(variable)

    def find_rank(module: int) -> int:
        return min(ranks.get(node, len(ranks)) for node in logic.list_under([module]))

    orders = [tuple(sorted(variables, key=find_rank))]
    for order in propose_orders(cut.formula, swept):
        orders.append(tuple(dict.fromkeys(cut.pieces[variable].module for variable in order)))
    costs = {order: _estimate_cost(logic, steps, order) for order in orders}
    if min(costs.values()) > _NARROW:
        costs |= {order: _estimate_cost(logic, steps, order) for order in _search_orders(logic, steps, orders[0])}
    best = sorted(costs, key=costs.__getitem__)[:_MOST_ORDERS]
    return [[variable for module in order for variable in variables[module]] for order in best]


def _estimate_cost(logic: Logic, steps: Sequence[int], order: Sequence[int]) -> float:
    """The base-2 logarithm of an order's cost. The running sum of `changes` is the number of open gates."""
    ends = {module: position for position, module in enumerate(order)}
    changes = np.zeros(len(order))
    for node in steps:
        ends_of_parts = [ends[part] for part in logic.list_parts(node)]
        ends[node] = max(ends_of_parts)
        changes[min(ends_of_parts)] += 1
        changes[ends[node]] -= 1
    return float(np.logaddexp2.reduce(np.cumsum(changes)))


def _search_orders(logic: Logic, steps: Sequence[int], modules: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Narrow orders of the graph that joins each step to its parts, from one end of it and from the other."""
    numbers = {node: number for number, node in enumerate([*modules, *steps])}
    touches: list[list[int]] = [[] for _ in numbers]
    for node in steps:
        for part in set(logic.list_parts(node)):
            touches[numbers[node]].append(numbers[part])
            touches[numbers[part]].append(numbers[node])
    start = 0
    for _ in range(2):
        order = find_narrow_order(touches, start, _BEAM, growth=2)
        if order is None:
            return
        yield tuple(modules[number] for number in order if number < len(modules))
        start = order[-1]
