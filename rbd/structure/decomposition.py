"""From a circuit to its tree of gates, down to the meshes that split no further.

Its two searches are its own, since importing networkx takes longer than most models take to solve.
"""

import heapq
from collections.abc import Iterator
from itertools import chain

from rbd.collector import collector_paused
from rbd.diagram.circuit import PERFECT, Circuit
from rbd.recursion import Recursive, unwind
from rbd.structure.reduction import Reduction
from rbd.structure.terms import Mesh, Term, Wiring, all_of, at_least


@collector_paused()
def decompose(circuit: Circuit) -> Term | None:
    """The tree of a circuit, or None for a bare wire. A component drawn twice stands at two of its leaves."""
    terms: list[Term | None] = [None if component == PERFECT else component for component in circuit.component]
    source, sink = len(terms), len(terms) + 1
    needs, inputs = [*circuit.needs, 1, 1], [*circuit.inputs, [], [circuit.sink]]
    needs[circuit.source], inputs[circuit.source] = 1, [source]
    return unwind(_split(Reduction(needs, inputs, [*terms, None, None], source, sink), {}))


Primes = dict[Wiring, Wiring]
"""The wirings that are known to split no further, each with its reduced self."""


def _split_mesh(mesh: Mesh, primes: Primes) -> Recursive[Term | None]:
    wiring = mesh.wiring
    if wiring in primes:
        return Mesh(primes[wiring], mesh.parts)
    parts = dict(zip(wiring.failing, mesh.parts, strict=True))
    terms = [parts.get(node) for node in range(len(wiring.needs))]
    term: Term | None = yield _split(Reduction(wiring.needs, wiring.inputs, terms, 0, wiring.sink), primes)
    if isinstance(term, Mesh) and term.parts == mesh.parts:
        primes[wiring] = term.wiring
    return term


def _split(graph: Reduction, primes: Primes) -> Recursive[Term | None]:
    source, sink = graph.source, graph.sink
    while True:
        graph.reduce()
        graph.add_buses()
        graph.reduce()
        inner = graph.inner_nodes()
        wired = source in graph.inputs[sink]
        if wired and graph.needs[sink] == 1:
            return None
        if len(inner) == 1:
            return graph.terms[inner[0]]
        terms = []

        stages = _stages(graph)
        if len(stages) > 1 or len(stages[0][0]) < len(graph.inputs):
            for nodes, entry, end in stages:
                terms.append((yield _between(graph, nodes, entry, end, primes)))
                terms.append(graph.terms[end])
            return all_of(terms)

        branches = _branches(graph, inner)
        k = graph.needs[sink] - wired
        if len(branches) > 1 and (k == 1 or len(branches) == len(graph.inputs[sink]) - wired):
            for branch in branches:
                terms.append((yield _split_mesh(graph.cut_out(branch, source, sink, 1), primes)))
            return at_least(k, terms)

        size = len(graph.inputs)
        for nodes, entry, end in _regions(graph):
            graph.collapse(nodes, entry, end, (yield _between(graph, nodes, entry, end, primes)))
        if len(graph.inputs) == size:
            return graph.cut_out(inner, source, sink, k)


def _between(graph: Reduction, nodes: set[int], entry: int, end: int, primes: Primes) -> Recursive[Term | None]:
    """The term for getting from `entry` to `end` over some nodes. A direct edge is one of the inputs that it needs."""
    k = graph.needs[end] - (entry in graph.inputs[end])
    term: Term | None = (yield _split_mesh(graph.cut_out(nodes, entry, end, k), primes)) if k else None
    return term


def _stages(graph: Reduction) -> list[tuple[set[int], int, int]]:
    """The pieces that every path crosses in turn, each with its two ends. What hangs off them carries no flow.

    They are the biconnected components on the way to the sink, by Hopcroft and Tarjan's search.
    """
    stages = []
    number, lowest, unplaced, end = {graph.source: 0}, [0], [graph.source], graph.sink
    trail = [(graph.source, iter(graph.outputs[graph.source]))]
    while trail:
        node, neighbours = trail[-1]
        for neighbour in neighbours:
            if neighbour not in number:
                number[neighbour] = len(lowest)
                lowest.append(number[node])
                unplaced.append(neighbour)
                trail.append((neighbour, chain(graph.outputs[neighbour], graph.inputs[neighbour])))
                break
            lowest[number[node]] = min(lowest[number[node]], number[neighbour])
        else:
            trail.pop()
            parent = trail[-1][0] if trail else node
            if lowest[number[node]] < number[parent]:
                lowest[number[parent]] = min(lowest[number[parent]], lowest[number[node]])
            elif trail:
                nodes = {parent}
                while node not in nodes:
                    nodes.add(unplaced.pop())
                if end in nodes and end != parent:
                    stages.append((nodes, parent, end))
                    end = parent
    return stages[::-1]


def _branches(graph: Reduction, inner: list[int]) -> list[list[int]]:
    """The groups of nodes that touch each other only through the source and the sink."""
    seen = {graph.source, graph.sink}
    branches = []
    for start in inner:
        if start not in seen:
            seen.add(start)
            branches.append(branch := [start])
            for node in branch:
                fresh = (graph.inputs[node].keys() | graph.outputs[node].keys()) - seen
                seen |= fresh
                branch += fresh
    return branches


def _regions(graph: Reduction) -> Iterator[tuple[set[int], int, int]]:
    """Groups of nodes with one way in and one way out, inner ones first. The caller may collapse each at once."""
    depth = {node: index for index, node in enumerate(_postorder(graph))}
    for end in reversed(depth):
        if end == graph.sink or len(graph.inputs.get(end, ())) < 2:
            continue
        # Walk back from the end, nearest nodes first, until the walk narrows to one node or leaks.
        region, seen = {end}, set(graph.inputs[end])
        front = sorted((depth[node], node) for node in seen)
        while len(front) > 1 and end not in seen and region.issuperset(graph.outputs[node := front[0][1]]):
            heapq.heappop(front)
            region.add(node)
            for feeder in graph.inputs[node].keys() - seen:
                seen.add(feeder)
                heapq.heappush(front, (depth[feeder], feeder))
        if len(front) == 1 and end not in seen and graph.source not in region:
            yield region - {end}, front[0][1], end


def _postorder(graph: Reduction) -> Iterator[int]:
    """Each node after those that it leads to, as far as loops allow."""
    seen, trail = {graph.source}, [(graph.source, iter(graph.outputs[graph.source]))]
    while trail:
        if (node := next((output for output in trail[-1][1] if output not in seen), None)) is None:
            yield trail.pop()[0]
        else:
            seen.add(node)
            trail.append((node, iter(graph.outputs[node])))
