"""From a diagram to gates.

Each node is described relative to its dominator, a node without which it is never reached. That keeps what is in
series with a group outside it, so that series and parallel come out as they were drawn. Loops are solved by
eliminating their nodes one by one. A named gate is described relative to its start, and keeps its name.
"""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterable

from rbd import limits
from rbd.diagram.circuit import PERFECT, Circuit
from rbd.errors import LimitError
from rbd.structure.fault_tree.gates import Gate, Logic, name_gate, vote

_OUTSIDE = -1  # stands for all that feeds a loop


def find_logic(circuit: Circuit) -> Logic:
    """The logic of the sink's being reached, over the names of the circuit's components."""
    return _Translation(circuit).logic


def _list_loops(circuit: Circuit) -> list[list[int]]:
    """The strongly connected components between the source and the sink, in the order of the flow."""
    import networkx as nx

    graph = nx.DiGraph(
        (feeder, node) for node, inputs in enumerate(circuit.inputs) for feeder in inputs if feeder != circuit.sink
    )
    fed = nx.descendants(graph, circuit.source) | {circuit.source}
    feeding = nx.ancestors(graph, circuit.sink) | {circuit.sink}
    loops = nx.condensation(graph.subgraph(fed & feeding).copy())
    return [sorted(loops.nodes[loop]["members"]) for loop in nx.topological_sort(loops)]


class _Translation:
    """Describes the nodes in flow order. `_given_dominator` says when each is reached, given that its dominator is."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._size = 0
        self._dominator: dict[int, int] = {}
        self._depth = {circuit.source: 0}
        self._given_dominator: dict[int, Logic] = {}
        self._named: dict[str, Gate] = {}
        for nodes in _list_loops(circuit):
            if circuit.source not in nodes:
                self._describe_nodes(nodes)
                if len(nodes) == 1 and nodes[0] in circuit.gates:
                    self._name_gate(nodes[0])
        _, reached = self._find_common_dominator([circuit.source, circuit.sink])
        self.logic = self._in_series(self._component_of(circuit.source), reached[circuit.sink])

    def _describe_nodes(self, nodes: list[int]) -> None:
        """Give one node, or the nodes of one loop, their dominator and their logic."""
        inputs = self._circuit.inputs
        dominator, reached = self._find_common_dominator(
            feeder for node in nodes for feeder in inputs[node] if feeder in self._depth
        )
        # A vote is no sum of paths, so it is held fixed while the rest is solved. Each round settles at least one.
        votes = [node for node in nodes if self._circuit.needs[node] > 1]
        plain = dict.fromkeys(node for node in nodes if self._circuit.needs[node] == 1)
        reached |= self._solve_plain_nodes(plain, reached)
        for _ in votes:
            for node in votes:
                counted = self._vote(self._circuit.needs[node], [reached.get(feeder, False) for feeder in inputs[node]])
                reached[node] = self._in_series(counted, self._component_of(node))
            reached |= self._solve_plain_nodes(plain, reached)
        for node in nodes:
            self._record_node(node, dominator, reached[node])

    def _name_gate(self, node: int) -> None:
        """Describe a named gate anew, from its start. The name is dropped if flow can pass that by."""
        name, label, start = self._circuit.gates[node]
        if start not in self._depth:
            return
        dominator, reached = self._find_common_dominator([start, node])
        logic = reached[node]
        if dominator == start and not isinstance(logic, bool):
            # Every drawing of a sub-diagram has the same gates.
            self._record_node(node, start, self._named.setdefault(name, name_gate(logic, name, label)))

    def _record_node(self, node: int, dominator: int, logic: Logic) -> None:
        self._dominator[node] = dominator
        self._depth[node] = self._depth[dominator] + 1
        self._given_dominator[node] = logic

    def _find_common_dominator(self, nodes: Iterable[int]) -> tuple[int, dict[int, Logic]]:
        """The nearest node that dominates all of these, and the logic of their being reached once it is."""
        seen = set(nodes)
        deepest = sorted((-self._depth[node], node) for node in seen)
        climbed = []
        while len(deepest) > 1:
            _, node = heapq.heappop(deepest)
            climbed.append(node)
            above = self._dominator[node]
            if above not in seen:
                seen.add(above)
                heapq.heappush(deepest, (-self._depth[above], above))
        reached: dict[int, Logic] = {deepest[0][1]: True}
        for node in reversed(climbed):
            reached[node] = self._in_series(reached[self._dominator[node]], self._given_dominator[node])
        return deepest[0][1], reached

    def _solve_plain_nodes(self, nodes: Collection[int], known: dict[int, Logic]) -> dict[int, Logic]:
        """The least solution for nodes that each need one input, by Gaussian elimination on paths.

        `paths[node][feeder]` says when flow gets from the feeder to the node over eliminated nodes alone. The node
        with the fewest inputs times outputs is eliminated first, since that is how many new paths it makes.
        """
        paths: dict[int, dict[int, Logic]] = {}
        feeds: dict[int, dict[int, None]] = defaultdict(dict)
        for node in nodes:
            inputs = self._circuit.inputs[node]
            outside = self._vote(1, [known.get(feeder, False) for feeder in inputs if feeder not in nodes])
            paths[node] = {_OUTSIDE: outside} | {feeder: True for feeder in inputs if feeder in nodes}
            for feeder in paths[node]:
                feeds[feeder][node] = None
        eliminated: dict[int, dict[int, Logic]] = {}
        cheapest = sorted((len(paths[node]) * len(feeds[node]), node) for node in nodes)
        while cheapest:
            cost, node = heapq.heappop(cheapest)
            cost_now = len(paths[node]) * len(feeds[node])
            if cost < cost_now:
                heapq.heappush(cheapest, (cost_now, node))
                continue
            eliminated[node] = into = paths[node]
            for feeder in into:
                del feeds[feeder][node]
            for fed in feeds[node]:
                onward = self._in_series(self._component_of(node), paths[fed].pop(node))
                for feeder in into.keys() - {fed}:
                    through_node = self._in_series(into[feeder], onward)
                    paths[fed][feeder] = self._vote(1, [paths[fed].get(feeder, False), through_node])
                    feeds[feeder][fed] = None
        # Back substitution: the feeders that a node had when it went were eliminated later, so they are solved first.
        solved: dict[int, Logic] = {}
        for node, into in reversed(eliminated.items()):
            ways_in = [self._in_series(solved.get(feeder, True), path) for feeder, path in into.items()]
            solved[node] = self._in_series(self._vote(1, ways_in), self._component_of(node))
        return solved

    def _component_of(self, node: int) -> Logic:
        component = self._circuit.component[node]
        return True if component == PERFECT else self._circuit.names[component]

    def _in_series(self, *parts: Logic) -> Logic:
        return self._vote(len(parts), parts)

    def _vote(self, needs: int, parts: Collection[Logic]) -> Logic:
        logic = vote(needs, parts)
        if logic not in parts:
            self._size += 1
        if self._size > limits.NODES:
            raise LimitError(
                f"the fault tree of this diagram needs more than the limit of {limits.NODES:,} gates. "
                "Save it as a model file or a network, which can hold loops"
            )
        return logic
