"""The apply builder: combine Boolean functions gate by gate. It handles every term, shared components included."""

import heapq
import operator
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from rbd.progress import tracked
from rbd.structure.boolean import export, solve
from rbd.structure.builders.depth_first import variable_orders
from rbd.structure.builders.formula import Formula
from rbd.structure.decision import DecisionDiagram
from rbd.structure.terms import Wiring
from rbd.structure.threshold import balanced

_TASK = "building the decision diagram"


def build(formula: Formula, swept: Mapping[Wiring, DecisionDiagram], max_nodes: int) -> DecisionDiagram:
    """The decision diagram of a formula. A mesh that is `swept` already has one over its own parts."""

    def combine(order: tuple[int, ...], manager: Any) -> DecisionDiagram:
        values: list[Any] = [None] * formula.variables
        for level, variable in enumerate(order):
            values[variable] = manager.var(level)
        for shape, slots in tracked(_TASK, formula.steps, len(formula.steps)):
            parts = [values[slot] for slot in slots]
            if isinstance(shape, int):
                values.append(_at_least(shape, parts, manager))
            elif shape in swept:
                values.append(_composed(swept[shape], parts, manager))
            else:
                values.append(_reached(shape, parts, manager))
        return export(values[-1], list(order))

    orders = variable_orders(formula, swept)
    return solve([partial(combine, order) for order in orders], formula.variables, max_nodes)


def _at_least(k: int, inputs: Sequence[Any], manager: Any) -> Any:
    if k in (1, len(inputs)):
        return balanced(operator.or_ if k == 1 else operator.and_, inputs)
    counts = [manager.true()] + [manager.false()] * k
    for i, value in tracked(_TASK, enumerate(reversed(inputs)), len(inputs)):
        for j in range(min(i + 1, k), max(0, k - len(inputs) + i), -1):
            counts[j] = value.ite(counts[j - 1], counts[j])
    return counts[k]


def _composed(diagram: DecisionDiagram, parts: Sequence[Any], manager: Any) -> Any:
    return diagram.fold(manager.false(), manager.true(), lambda x, low, high: parts[x].ite(high, low), _TASK)


def _reached(wiring: Wiring, parts: Sequence[Any], manager: Any) -> Any:
    """When the sink of a mesh is reached."""
    always = manager.true()
    works = dict.fromkeys(range(len(wiring.needs)), always) | dict(zip(wiring.failing, parts, strict=True))
    reached = dict.fromkeys(works, manager.false()) | {0: always}

    def update(node: int) -> bool:
        before = reached[node]
        reached[node] = works[node] & _at_least(wiring.needs[node], [reached[n] for n in wiring.inputs[node]], manager)
        return bool(reached[node] != before)

    groups = _loops_in_order(wiring)
    for group in tracked(_TASK, groups, len(groups)):
        for node in group:
            update(node)
        if len(group) > 1 and all(wiring.needs[node] == 1 for node in group):
            _eliminate(group, wiring, works, reached)
        elif len(group) > 1:
            _iterate(group, update)
    return reached[wiring.sink]


def _loops_in_order(wiring: Wiring) -> list[list[int]]:
    """The nodes after the source, in groups that feed each other, each group after those that feed it."""
    if wiring.flow_order is not None:
        return [[node] for node in wiring.flow_order[1:]]
    import networkx as nx

    condensed = nx.condensation(nx.DiGraph(dict(enumerate(wiring.outputs))))
    return [sorted(condensed.nodes[group]["members"]) for group in nx.topological_sort(condensed)][1:]


def _iterate(loop: list[int], update: Callable[[int], bool]) -> None:
    """Reach the least fixed point from below. It is slow, but votes inside a loop allow nothing better."""
    changed = True
    while changed:
        loop = loop[::-1]
        changed = sum(map(update, tracked(_TASK, loop, len(loop)))) > 0


def _eliminate(loop: list[int], wiring: Wiring, works: dict[int, Any], reached: dict[int, Any]) -> None:
    """Solve a loop as Gauss would: bypass its nodes one by one, the least connected first, then fill them back in."""
    members = set(loop)
    into = {node: {feeder: works[node] for feeder in wiring.inputs[node] if feeder in members} for node in loop}
    onto = {node: members.intersection(wiring.outputs[node]) for node in loop}
    queue = sorted((len(into[node]) * len(onto[node]), node) for node in loop)
    gone = []
    for _ in tracked(_TASK, loop, len(loop)):
        cost, node = heapq.heappop(queue)
        while node not in members or cost != len(into[node]) * len(onto[node]):
            cost, node = heapq.heappop(queue)
        members.remove(node)
        gone.append(node)
        for output in onto[node]:
            onward = into[output].pop(node)
            reached[output] |= reached[node] & onward
            for feeder, inward in into[node].items():
                if feeder != output:
                    bypass = inward & onward
                    into[output][feeder] = into[output][feeder] | bypass if feeder in into[output] else bypass
                    onto[feeder].add(output)
        for feeder in into[node]:
            onto[feeder].remove(node)
        for neighbour in onto[node] | into[node].keys():
            heapq.heappush(queue, (len(into[neighbour]) * len(onto[neighbour]), neighbour))
    for node in tracked(_TASK, reversed(gone), len(gone)):
        for feeder, inward in into[node].items():
            reached[node] |= reached[feeder] & inward
