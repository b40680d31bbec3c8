"""From a circuit to its tree of gates, down to the meshes that split no further."""

import heapq
from collections.abc import Iterator

import networkx as nx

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
    """The pieces that every path crosses in turn, each with its two ends. What hangs off them carries no flow."""
    skeleton = _as(nx.Graph(), graph)
    place = {node: index for index, node in enumerate(nx.shortest_path(skeleton, graph.source, graph.sink))}
    stages = []
    for nodes in nx.biconnected_components(skeleton):
        on_path = sorted((node for node in nodes if node in place), key=place.__getitem__)
        if len(on_path) > 1:
            stages.append((nodes, on_path[0], on_path[-1]))
    return sorted(stages, key=lambda stage: place[stage[1]])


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
    postorder = nx.dfs_postorder_nodes(_as(nx.DiGraph(), graph), graph.source)
    depth = {node: index for index, node in enumerate(postorder)}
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


def _as(empty: nx.Graph, graph: Reduction) -> nx.Graph:
    empty.add_edges_from((node, output) for node, outputs in graph.outputs.items() for output in outputs)
    return empty
