"""From a circuit to its tree of gates, down to the meshes that split no further.

Series-parallel reduction (`reduction.py`) does most of the work. Where it stops, the graph is split in the first of
three ways that applies, and each piece is decomposed in turn:

1. into stages that every path crosses one after another, which are in series;
2. into branches that meet only at the source and the sink, which are in parallel or k-out-of-n;
3. by taking out regions with one way in and one way out, each of which becomes one node.

The tree always has the circuit's structure function. The first two searches are linear in the size of the graph, and
are repeated once for each level of nesting that the reduction cannot undo. A mesh that has been found to split no
further is recognised at once wherever it occurs again.

A large circuit without loops is first cut into stages on arrays (`series_stages.py`), and each kind of stage is
decomposed once.

The searches are written here, since importing networkx takes longer than most models take to solve.
"""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

from rbd.diagram.circuit import PERFECT, Circuit
from rbd.recursion import Recursive, unwind
from rbd.structure.reduction import Reduction
from rbd.structure.series_stages import IdenticalStages, copy_for_each, find_identical_stages
from rbd.structure.terminals import split_at_terminals
from rbd.structure.terms import Mesh, Term, Wiring, join_in_series, join_k_out_of_n

_LARGE = 100  # nodes, from which passes over arrays are worth their start

Primes = dict[Wiring, Wiring]
"""The wirings that are known to split no further, each with its reduced self."""


class _Piece(NamedTuple):
    """Some nodes that flow enters only from `entry`, and leaves only for `end`."""

    nodes: set[int]
    entry: int
    end: int


def decompose(circuit: Circuit) -> Term | None:
    """The tree of a circuit, or None for a bare wire. A component drawn twice stands at two of its leaves."""
    kinds = find_identical_stages(circuit) if _is_large_and_unshared(circuit) else None
    if kinds is not None:
        return _decompose_stages(kinds)
    terms: list[Term | None] = [None if component == PERFECT else component for component in circuit.component]
    # The circuit's own terminals may fail, so a perfect one is added outside each.
    source, sink = len(terms), len(terms) + 1
    needs, inputs = [*circuit.needs, 1, 1], [*circuit.inputs, [], [circuit.sink]]
    needs[circuit.source], inputs[circuit.source] = 1, [source]
    return unwind(_decompose_graph(Reduction(needs, inputs, [*terms, None, None], source, sink), {}))


def _is_large_and_unshared(circuit: Circuit) -> bool:
    """Where a component is drawn twice, the order of the tree's parts decides the size of its BDD, and must be kept."""
    if len(circuit.component) < _LARGE:
        return False
    drawn = len(circuit.component) - circuit.component.count(PERFECT)
    return drawn == len(set(circuit.component) - {PERFECT})


def _decompose_stages(kinds: list[IdenticalStages]) -> Term | None:
    """Decompose each kind of stage once, with row numbers for its components, and copy that tree for each stage."""
    primes: Primes = {}
    terms: list[Term] = []
    for wiring, components in kinds:
        template = Mesh(wiring, list(range(len(components))))
        terms += copy_for_each(unwind(_decompose_mesh(template, primes)), components)
    return join_in_series(terms)


def _decompose_graph(graph: Reduction, primes: Primes) -> Recursive[Term | None]:
    """Reduce the graph, and split what is left in the first of the three ways that applies."""
    source, sink = graph.source, graph.sink
    while True:
        graph.reduce()
        graph.add_buses()
        graph.reduce()
        inner = graph.list_inner_nodes()
        has_direct_edge = source in graph.inputs[sink]
        k = graph.needs[sink] - has_direct_edge
        if k == 0:
            return None
        if len(inner) == 1:
            return graph.terms[inner[0]]
        terms = []

        stages = _find_stages(graph)
        has_dead_ends = len(stages[0].nodes) < len(graph.inputs)
        if len(stages) > 1 or has_dead_ends:
            for stage in stages:
                terms.append((yield _decompose_piece(graph, stage, primes)))
                terms.append(graph.terms[stage.end])
            return join_in_series(terms)

        branches = _find_branches(graph, inner)
        each_feeds_sink_once = len(branches) == len(graph.inputs[sink]) - has_direct_edge
        if len(branches) > 1 and (k == 1 or each_feeds_sink_once):
            for branch in branches:
                terms.append((yield _decompose_mesh(graph.extract_mesh(branch, source, sink, 1), primes)))
            return join_k_out_of_n(k, terms)

        size_before = len(graph.inputs)
        for region in _find_regions(graph):
            term = yield _decompose_piece(graph, region, primes)
            graph.collapse(region.nodes, region.entry, region.end, term)
        if len(graph.inputs) == size_before:
            return (yield from _decompose_at_terminals(graph.extract_mesh(inner, source, sink, k), primes))


def _decompose_at_terminals(mesh: Mesh, primes: Primes) -> Recursive[Term | None]:
    """The last way to split a mesh, which only one with many terminals has."""
    if not mesh.parts:  # nothing can fail, as in a vote behind a loop of junctions
        return None
    split = split_at_terminals(mesh)
    if split is None:
        return mesh
    own_terms, sections = split
    terms: list[Term | None] = [*own_terms]
    for section in sections:
        terms.append((yield _decompose_mesh(section, primes)))
    return join_in_series(terms)


def _decompose_piece(graph: Reduction, piece: _Piece, primes: Primes) -> Recursive[Term | None]:
    """The term for getting from a piece's entry to its end. A direct edge is one of the inputs that the end needs."""
    nodes, entry, end = piece
    k = graph.needs[end] - (entry in graph.inputs[end])
    if k == 0:
        return None
    return (yield from _decompose_mesh(graph.extract_mesh(nodes, entry, end, k), primes))


def _decompose_mesh(mesh: Mesh, primes: Primes) -> Recursive[Term | None]:
    """The tree of a mesh. If that is the mesh itself, its wiring is remembered among the `primes`."""
    wiring = mesh.wiring
    prime = primes.get(wiring)
    if prime is not None:
        return Mesh(prime, mesh.parts)
    parts = dict(zip(wiring.failing, mesh.parts, strict=True))
    terms = [parts.get(node) for node in range(len(wiring.needs))]
    term: Term | None = yield _decompose_graph(Reduction(wiring.needs, wiring.inputs, terms, 0, wiring.sink), primes)
    if isinstance(term, Mesh) and term.parts == mesh.parts:
        primes[wiring] = term.wiring
    return term


def _find_stages(graph: Reduction) -> list[_Piece]:
    """The pieces that every path crosses in turn, each with its two ends. What hangs off them carries no flow.

    They are the biconnected components on the way to the sink, whatever the edges' directions. A depth-first search
    numbers the nodes, and finds for each the lowest number that an edge from its subtree leads to. If that is not
    below its parent's, the parent cuts the subtree off, and what is still unplaced of it completes a component.

    J. Hopcroft and R. Tarjan, "Efficient algorithms for graph manipulation", Communications of the ACM 16, 1973.
    """
    stages = []
    end = graph.sink
    number, lowest = {graph.source: 0}, {graph.source: 0}
    trail, unplaced = [graph.source], [graph.source]
    # The neighbours that the trail's nodes have yet to try. A None lies below those of each node.
    untried: list[int | None] = [*reversed(graph.outputs[graph.source])]
    node = graph.source
    while untried:
        neighbour = untried.pop()
        if neighbour is None:
            child = trail.pop()
            node = trail[-1]
            if lowest[child] >= number[node]:
                component = {node}
                while child not in component:
                    component.add(unplaced.pop())
                if end in component and end != node:
                    stages.append(_Piece(component, node, end))
                    end = node
            elif lowest[child] < lowest[node]:
                lowest[node] = lowest[child]
        elif neighbour not in number:
            lowest[neighbour] = number[node]
            number[neighbour] = len(number)
            node = neighbour
            trail.append(node)
            unplaced.append(node)
            untried += (None, *reversed(graph.inputs[node]), *reversed(graph.outputs[node]))
        elif number[neighbour] < lowest[node]:
            lowest[node] = number[neighbour]
    return stages[::-1]


def _find_branches(graph: Reduction, inner: list[int]) -> list[list[int]]:
    """The groups of nodes that touch each other only through the source and the sink."""
    seen = {graph.source, graph.sink}
    branches = []
    for start in inner:
        if start in seen:
            continue
        seen.add(start)
        branch = [start]
        for node in branch:
            fresh = (graph.inputs[node].keys() | graph.outputs[node].keys()) - seen
            seen |= fresh
            branch += fresh
        branches.append(branch)
    return branches


def _find_regions(graph: Reduction) -> Iterator[_Piece]:
    """Single-entry, single-exit regions, inner ones first. The caller may collapse each at once."""
    rank = {node: index for index, node in enumerate(_list_in_postorder(graph))}
    for end in reversed(rank):
        if end != graph.sink and len(graph.inputs.get(end, ())) > 1:
            region = _grow_region(graph, end, rank)
            if region is not None:
                yield region


def _grow_region(graph: Reduction, end: int, rank: dict[int, int]) -> _Piece | None:
    """Walk back from `end`, nearest nodes first, until the walk narrows to one node, which is the region's entry.

    There is no region if a node on the way also feeds something outside, or if the walk loops back to the end.
    """
    region, seen = {end}, set(graph.inputs[end])
    front = sorted((rank[node], node) for node in seen)
    while len(front) > 1 and end not in seen:
        _, node = heapq.heappop(front)
        if not region.issuperset(graph.outputs[node]):
            return None
        region.add(node)
        for feeder in graph.inputs[node].keys() - seen:
            seen.add(feeder)
            heapq.heappush(front, (rank[feeder], feeder))
    if len(front) != 1 or end in seen or graph.source in region:
        return None
    return _Piece(region - {end}, front[0][1], end)


def _list_in_postorder(graph: Reduction) -> Iterator[int]:
    """Each node after those that it leads to, as far as loops allow."""
    seen, trail = {graph.source}, [(graph.source, iter(graph.outputs[graph.source]))]
    while trail:
        node, outputs = trail[-1]
        for output in outputs:
            if output not in seen:
                seen.add(output)
                trail.append((output, iter(graph.outputs[output])))
                break
        else:
            trail.pop()
            yield node
