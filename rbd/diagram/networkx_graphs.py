"""Diagrams to and from networkx graphs."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from rbd import limits
from rbd.diagram.attributes import Attributes
from rbd.diagram.block import block_record
from rbd.diagram.diagram import Diagram, check_is_diagram
from rbd.diagram.directions import find_direction
from rbd.diagram.foreign import Bearing
from rbd.diagram.ignoring import IgnoredNames, drop_ignored
from rbd.diagram.network_notes import note_unmatched_names
from rbd.diagram.networks import GRAPH_KEYS, Options, read_network
from rbd.diagram.terminals import check_choice_of_sinks
from rbd.diagram.topology import Link, Network
from rbd.errors import ModelError
from rbd.quantities import one_or_many


def from_networkx(
    graph: Any,
    source: Hashable = None,
    sink: Hashable | Iterable[Hashable] = None,
    *,
    all_terminal: bool = False,
    nodes: Any = None,
    links: Any = None,
    two_way: bool = False,
    ignore: Iterable[str] | str = (),
    **keywords: Any,
) -> Diagram:
    """The diagram of a network whose nodes, links or both can fail.

    The graph's own attributes win over `nodes` and `links`, and what has a value from neither is perfect. Nodes that
    cannot carry flow from `source` to `sink` are dropped, with a note.

    Args:
        graph: A networkx graph of any of the four kinds. An undirected edge is a two-way link.
        source: The node at which flow starts. By default it is the one that the graph's attribute `source` names,
            or else the one called "source".
        sink: The node that flow must reach, with the same kind of default. Given a list, flow must reach them all.
        all_terminal: Whether flow must reach every node. Where all links are two-way, it needs no source.
        nodes: One block for all nodes, a mapping from nodes to blocks, or a function from a node's attributes to
            its block.
        links: The same for the links. A mapping's keys are pairs of nodes, or texts such as "a-b".
        two_way: Whether to make every link two-way.
        ignore: One attribute, or several, to leave out.
        **keywords: Keywords of `Diagram`, such as `time_unit`.

    Raises:
        ModelError: If `graph` is not a networkx graph, an end is unknown, no path joins the ends, a value is wrong,
            or an attribute that is not read may bear on the answer.
        LimitError: If the graph is too large.

    >>> import networkx as nx
    >>> ring = rbd.from_networkx(nx.cycle_graph("abcd"), "a", "c", links=0.9)
    >>> list(ring.blocks)
    ['a', 'b', 'c', 'd', 'a-b', 'a-d', 'b-c', 'c-d']
    >>> whole = rbd.from_networkx(nx.cycle_graph("abcd"), all_terminal=True, links=0.9)
    >>> round(rbd.Probability(whole).reliability(), 12)
    0.9477
    """
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise ModelError(f"from_networkx takes a networkx graph, not {type(graph).__name__}")
    limits.check_size(len(graph), graph.number_of_edges())
    check_choice_of_sinks(sink, all_terminal)
    ignored = IgnoredNames([str(name) for name in one_or_many(ignore)])
    network = _list_graph(graph, ignored)
    if not graph.is_directed() and not two_way:
        _refuse_one_way_links(network.links)
    diagram = read_network(network, Options(source, sink, nodes, links, two_way, all_terminal, keywords))
    return diagram._with_notes(note_unmatched_names(ignored))


def to_networkx(diagram: Diagram) -> Any:
    """The diagram as a `networkx.DiGraph`, each node with its record as attributes. `from_networkx` undoes it.

    Args:
        diagram: The diagram. Its source, its sink and its other settings become attributes of the graph, and a
            node's position becomes its attribute `pos`. A graph has no place for parameters, a design or phases:
            the nodes get the nominal values, and the rest is left out.

    Raises:
        ModelError: If `diagram` is not a Diagram.

    >>> rbd.to_networkx(bridge).nodes["A"]
    {'model': 0.9}
    """
    import networkx as nx

    check_is_diagram(diagram)
    graph = nx.DiGraph(source=diagram.source, sink=diagram.sink)
    graph.graph.update({key: value for key, value in diagram._keywords().items() if key in GRAPH_KEYS and value})
    graph.add_nodes_from((name, block_record(block)) for name, block in diagram.blocks.items())
    graph.add_edges_from(diagram.edges)
    nx.set_node_attributes(graph, dict(diagram.positions), "pos")
    return graph


def _list_graph(graph: Any, ignored: IgnoredNames) -> Network:
    def complete(own: Attributes, kind: str) -> Attributes:
        """networkx keeps the defaults of a GraphML file on the graph, and not on its elements."""
        defaults = graph.graph.get(f"{kind}_default")
        if isinstance(defaults, Mapping):
            own = {**defaults, **own}
        return drop_ignored(own, ignored)

    nodes = {node: complete(own, "node") for node, own in graph.nodes(data=True)}
    edges = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    two_way = not graph.is_directed()
    links = [Link(start, end, complete(own, "edge"), two_way, *key) for start, end, *key, own in edges]
    return Network(nodes, links, drop_ignored(graph.graph, ignored))


def _refuse_one_way_links(links: Iterable[Link]) -> None:
    """An undirected graph does not keep the order of a link's ends, so no attribute can make it one-way."""
    for link in links:
        for name, value in link.attributes.items():
            if find_direction(name, value) is False:
                bearing = Bearing("makes a link one-way, and an undirected graph cannot say which way", "Use a DiGraph")
                raise ModelError(f"the link attribute {bearing.explain(str(name))}")
