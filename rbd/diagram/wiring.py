"""Reading a diagram's edges, and checking that they make a system."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import product
from typing import Any

import networkx as nx
import numpy as np

from rbd import limits
from rbd.diagram.arrows import Edge, Hop, hops_of
from rbd.diagram.block import JUNCTION, Block
from rbd.diagram.names import Names
from rbd.errors import ModelError, Problems, counted, listed, quoted
from rbd.lifetimes.quantities import described, is_list


def read_hops(edges: object, problems: Problems) -> list[tuple[int, Hop]]:
    """The hops of every chain and pair, each with the index of the entry that draws it."""
    if not (isinstance(edges, str) or is_list(edges)):
        problems.add(f"edges must be a list of chains such as source -> A -> sink, not {described(edges)}", "edges")
        return []
    hops: list[tuple[int, Hop]] = []
    count = 0
    for index, entry in enumerate(edges.split("\n") if isinstance(edges, str) else edges):
        try:
            for hop in _hops_in(entry):
                count += len(hop[0]) * len(hop[1])
                hops.append((index, hop))
        except ModelError as error:
            problems.adopt(error, "", "edges", index)
        if count > limits.EDGES:
            limits.check_size(edges=count)
    return hops


def _hops_in(entry: Any) -> list[Hop]:
    if isinstance(entry, str):
        return [hop for line in entry.split("\n") if line.strip() for hop in hops_of(line)]
    if isinstance(entry, tuple | list | np.ndarray) and len(entry) == 2:
        start, end = entry
        if not (start is None or end is None or isinstance(start, list | dict) or isinstance(end, list | dict)):
            return [([str(start)], [str(end)])]
    hint = ". Put the chain in quotes if a name holds a colon" if isinstance(entry, dict) else ""
    raise ModelError(f"an edge is a chain such as A -> B, or a pair [A, B], not {described(entry)}{hint}")


def terminal(typed: str, declared: Collection[str], mentioned: Collection[str]) -> str:
    """The declared block that a terminal's name means, or else the name itself.

    Edges that use both spellings, as in `source -> Source`, speak of two nodes.
    """
    alike = Names(declared).alike(typed)
    return alike[0] if len(alike) == 1 and not (typed in mentioned and alike[0] in mentioned) else typed


def resolve(hops: Sequence[tuple[int, Hop]], nodes: Collection[str], problems: Problems) -> tuple[Edge, ...]:
    """The edges between the nodes that the hops name. A slip is mended, so that it causes no further complaint."""
    names = Names(nodes)
    reported = set()

    def node(typed: str, index: int) -> str:
        try:
            return names.find(typed)
        except ModelError as error:
            if (typed, index) not in reported:
                reported.add((typed, index))
                problems.adopt(error, "", "edges", index)
            return names.guess(typed) or typed

    edges: dict[Edge, None] = {}
    for index, (before, after) in hops:
        starts = [name if name in nodes else node(name, index) for name in before]
        ends = [name if name in nodes else node(name, index) for name in after]
        for edge in product(starts, ends):
            edges[edge] = None
    return tuple(edges)


def check_flow(blocks: Mapping[str, Block], edges: Sequence[Edge], source: str, sink: str, problems: Problems) -> None:
    """Report each node that flow cannot pass, since a forgotten edge gives a plausible wrong number."""
    graph = nx.DiGraph()
    graph.add_nodes_from([source, *blocks, sink])
    graph.add_edges_from(edges)
    # An unknown name is reported already. Where the flow starts or stops at one, it may mean a terminal.
    for unknown in [name for name in graph if name not in blocks and name not in (source, sink)]:
        if not graph.pred[unknown]:
            graph.add_edge(source, unknown)
        if not graph.succ[unknown]:
            graph.add_edge(unknown, sink)
    before = len(problems)
    fed, feeding = nx.descendants(graph, source) | {source}, nx.ancestors(graph, sink) | {sink}
    for name, block in blocks.items():
        if name not in (source, sink) and (name not in fed or name not in feeding):
            if reason := _why_stranded(graph, name, fed, feeding, sink):
                problems.add(f"block {quoted(name)} {reason}", "blocks", name)
        elif block.k > 1 and block.k > (inputs := len(graph.pred[name].keys() - {name})):
            message = f"block {quoted(name)}: k is {block.k}, but it has {counted(inputs, 'input')}"
            problems.add(f"{message}. Lower k, or add edges into it", "blocks", name, "k")
    if sink not in fed:
        ends = [name for name in graph if name in fed and not graph.succ[name]]
        where = f": the flow stops at {listed(ends)}" if ends else ""
        problems.add(f"no path leads from {quoted(source)} to {quoted(sink)}{where}. Add the missing edge", "edges")
    elif len(problems) == before and (starved := _starved_votes(graph, blocks, source, sink)):
        message = f"the sink is not reached even with every block working: {listed(starved)} can never count k inputs"
        problems.add(f"{message}, since a loop does not feed itself", "blocks", starved[0], "k")


def _why_stranded(graph: Any, name: str, fed: set[str], feeding: set[str], sink: str) -> str:
    if not graph.degree(name):
        return "is in no edge. Wire it in, or remove it"
    if sink not in fed and (name in fed or name in feeding) and (graph.pred[name] or name in fed):
        return ""  # the one break between source and sink is reported instead
    if name not in fed:
        return "cannot be reached from the source. Add an edge that leads to it"
    return "cannot reach the sink. Add an edge that leads on from it"


def _starved_votes(graph: Any, blocks: Mapping[str, Block], source: str, sink: str) -> list[str]:
    """The votes that keep the sink from being reached when everything works."""
    if all(block.k == 1 for block in blocks.values()):
        return []
    inputs: Counter[str] = Counter()
    reached = [source]
    for name in reached:
        for output in graph.succ[name]:
            inputs[output] += 1
            if inputs[output] == blocks.get(output, JUNCTION).k and output != source:
                reached.append(output)
    return [] if sink in reached else [name for name, block in blocks.items() if 0 < inputs[name] < block.k]
