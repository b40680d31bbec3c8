"""Diagrams to and from networkx graphs."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Any

import networkx as nx

from rbd import limits
from rbd.diagram.arrows import Edge
from rbd.diagram.block import JUNCTION, RECORD_KEYS, Block, SameAs, Vote, block_record, read_block
from rbd.diagram.diagram import Diagram
from rbd.diagram.names import Names, unused
from rbd.errors import ModelError, Problems, counted, listed, quoted
from rbd.lifetimes.catalogue import LIFETIME_KEYS, PARAMETER_KEYS
from rbd.lifetimes.fixed import KINDS
from rbd.lifetimes.quantities import spelling

_HEADS = {"model", "same_as", "diagram", *KINDS}
_COORDINATES = ("longitude", "latitude"), ("lon", "lat"), ("x", "y")
_GRAPH_KEYS = ("name", "time_unit", "times", "common_cause", "grades")


def from_networkx(
    graph: Any, source: Hashable = None, sink: Hashable = None, *, nodes: Any = None, links: Any = None, **keywords: Any
) -> Diagram:
    """The diagram of a network whose nodes, links or both can fail.

    `nodes` and `links` are each one block for all, a mapping, or a function of the element's attributes. The graph's
    own attributes win, and what is given neither is perfect. An undirected edge is a two-way link. Nodes that
    cannot carry flow from `source` to `sink` are dropped, with a note. Other keywords are those of `Diagram`.

    >>> import networkx as nx
    >>> ring = rbd.from_networkx(nx.cycle_graph("abcd"), "a", "c", links=0.9)
    >>> list(rbd.path_sets(ring))
    [('a-b', 'b-c'), ('a-d', 'c-d')]
    """
    if not isinstance(graph, nx.Graph):
        raise ModelError(f"from_networkx takes a networkx graph, not {type(graph).__name__}")
    limits.check_size(len(graph), graph.number_of_edges())
    names: dict[Hashable, str] = {}
    taken: set[str] = set()
    for node in sorted(graph, key=lambda node: not isinstance(node, str)):
        taken.add(name := unused(str(node), taken))
        names[node] = name
    source, sink = _terminals(graph, names, source=source, sink=sink)
    kept = (nx.descendants(graph, source) | {source}) & (nx.ancestors(graph, sink) | {sink})
    if sink not in kept:
        raise ModelError(f"no path leads from {quoted(source)} to {quoted(sink)}. Add a link, or choose other ends")

    node_default = _default("nodes", nodes, graph.has_node)
    blocks = {
        names[node]: _record(own, node_default([node], own)) for node, own in graph.nodes(data=True) if node in kept
    }
    edges = _add_links(graph, names, kept, _default("links", links, _is_link_of(graph)), blocks)
    for terminal in {names[source], names[sink]} & {"source", "sink"}:
        if blocks[terminal] == {}:
            del blocks[terminal]
    places = {names[node]: place for node in graph if node in kept and (place := _position(graph.nodes[node]))}
    keywords = {key: graph.graph[key] for key in _GRAPH_KEYS if key in graph.graph} | {"positions": places} | keywords
    dropped = [names[node] for node in graph if node not in kept]
    note = f"dropped {counted(len(dropped), 'node')} off every path from source to sink: {dropped and listed(dropped)}"
    return Diagram(blocks, edges, source=names[source], sink=names[sink], **keywords)._with_notes(
        [note] * bool(dropped)
    )


def to_networkx(diagram: Diagram) -> Any:
    """The diagram as a `networkx.DiGraph`, each node with its record as attributes. `from_networkx` undoes it.

    >>> rbd.to_networkx(bridge).nodes["A"]
    {'model': 0.9}
    """
    graph = nx.DiGraph(source=diagram.source, sink=diagram.sink)
    graph.graph.update({key: value for key, value in diagram._keywords().items() if key in _GRAPH_KEYS and value})
    graph.add_nodes_from((name, block_record(block)) for name, block in diagram.blocks.items())
    graph.add_edges_from(diagram.edges)
    nx.set_node_attributes(graph, dict(diagram.positions), "pos")
    return graph


def _terminals(graph: Any, names: Mapping[Hashable, str], **ends: Hashable) -> list[Hashable]:
    nodes = {name: node for node, name in names.items()}
    known = Names(nodes, "node")
    problems = Problems()
    found = []
    for role, given in ends.items():
        end = graph.graph.get(role, role) if given is None else given
        with problems.within(role):
            if given is None and role not in graph.graph and not known.alike(role):
                raise ModelError(f"a network needs one. Name it with --{role} ({role}= in Python)")
            found.append(end if end in graph else nodes[known.find(str(end))])
    problems.raise_any()
    return found


def _is_link_of(graph: Any) -> Callable[[Any], bool]:
    sizes = (2, 3) if graph.is_multigraph() else (2,)
    return lambda key: isinstance(key, tuple) and len(key) in sizes and graph.has_edge(*key)


Default = Callable[[list[Hashable], Mapping[str, Any]], Any]
"""The block given for an element that goes by any of some keys and has these attributes, or None."""


def _default(what: str, given: Any, is_element: Callable[[Any], bool]) -> Default:
    if isinstance(given, Mapping) and not any(spelling(key) in RECORD_KEYS and not is_element(key) for key in given):
        if strangers := [str(key) for key in given if not is_element(key)]:
            raise ModelError(f"{what} names {listed(strangers)}, which the graph does not have")
        return lambda keys, _: next((given[key] for key in keys if key in given), None)
    if callable(given):
        return lambda _, attributes: given(attributes)
    return lambda _keys, _attributes: given


def _add_links(
    graph: Any, names: Mapping[Hashable, str], kept: set[Hashable], default: Default, blocks: dict[str, Any]
) -> list[Edge]:
    """The edges. Each link that can fail joins `blocks`, between its ends."""
    edges: list[Edge] = []
    copies: Counter[str] = Counter()
    two_way = not graph.is_directed()
    for u, v, *key, own in graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True):
        if u == v or u not in kept or v not in kept:
            continue
        ends = [(u, v), (v, u)] if two_way else [(u, v)]
        record = _record(own, default([*((*pair, *key) for pair in ends), *ends], own))
        stops = [names[u], names[v]]
        if not isinstance(record, dict) or record.keys() - {"label"}:
            copies[plain := "-".join(stops)] += 1
            stops.insert(1, unused(plain, blocks, max(2, copies[plain])))
            blocks[stops[1]] = record
        for start, end in pairwise(stops):
            edges += [(start, end), (end, start)] if two_way else [(start, end)]
    return edges


def _record(attributes: Mapping[Any, Any], default: Any) -> Any:
    """An element's own record keys, completed by what was given for all."""
    own = {word: value for key, value in attributes.items() if (word := spelling(key)) in RECORD_KEYS}
    own = {key: value for key, value in own.items() if not _is_blank(value)}
    if not own.keys() & _HEADS:
        # Without a model, "location: Berlin" and "shape: box" are not parameters.
        own = {key: value for key, value in own.items() if key not in PARAMETER_KEYS or not _is_word(value)}
    if not own:
        return {} if default is None else default
    base = _as_record(default)
    if own.keys() & _HEADS:
        keep = {"k", "label"} | ({"mttr"} if _is_word(own.get("model")) else set())
        base = {key: value for key, value in base.items() if key in keep}
    elif own.keys() & {"rate", "mean"} and base.get("model") == "exponential":
        base = {key: value for key, value in base.items() if key not in LIFETIME_KEYS or key == "model"}
    return base | own


def _as_record(default: Any) -> dict[str, Any]:
    if isinstance(default, Mapping):
        return {spelling(key): value for key, value in default.items()}
    if isinstance(default, Diagram):
        return {"diagram": default}
    if default is None or isinstance(default, Block | Vote | SameAs) or hasattr(default, "survival"):
        return block_record(JUNCTION if default is None else read_block(default, "h", lambda diagram: diagram))  # type: ignore[arg-type, return-value]
    return {"model": default}


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def _is_word(value: object) -> bool:
    return isinstance(value, str) and value.strip()[:1].isalpha()


def _position(attributes: Mapping[Any, Any]) -> tuple[float, float] | None:
    keyed = {spelling(key): value for key, value in attributes.items()}
    place = keyed.get("pos")
    pairs = [place.rstrip("!").split(",") if isinstance(place, str) else place]
    for pair in *pairs, *((keyed.get(x), keyed.get(y)) for x, y in _COORDINATES):
        with suppress(TypeError, ValueError):
            x, y = map(float, pair)  # type: ignore[arg-type]
            if math.isfinite(x) and math.isfinite(y):
                return x, y
    return None
