"""The diagram of a network whose nodes and links can fail."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from rbd.diagram.arrows import Edge
from rbd.diagram.attributes import Attributes, is_blank, read_default
from rbd.diagram.diagram import Diagram
from rbd.diagram.directions import direct_link, list_contrary_directions, make_two_way
from rbd.diagram.elements import ElementReader
from rbd.diagram.foreign import Bearing, is_typing_error
from rbd.diagram.library import Includer
from rbd.diagram.names import Names, unused_name
from rbd.diagram.network_notes import (
    note_doubled_links,
    note_dropped_nodes,
    note_graph_values,
    note_links_as_terminals,
    note_perfect_links,
    note_perfect_nodes,
    note_unread_votes,
)
from rbd.diagram.terminals import SOURCE_WANTED, find_carrying, list_ends, list_sinks
from rbd.diagram.topology import Link, Network, is_junction, read_position
from rbd.errors import ModelError, Path, Problems, locate_problems, quote
from rbd.keys import keep_letters
from rbd.quantities import is_list, normalise_unit

GRAPH_KEYS = ("name", "time_unit", "times", "common_cause", "grades")
"""The model's keys that a network holds as attributes of its graph."""

# Under a graph's "unit", these suggest that its times are not in hours.
_OTHER_TIME_UNITS = "y", "month", "week", "d", "min"


@dataclass(frozen=True)
class Options:
    """What completes a network, as `from_networkx` describes it. `keywords` are those of `Diagram`."""

    source: Hashable = None
    sink: Any = None
    nodes: Any = None
    links: Any = None
    two_way: bool = False
    all_terminal: bool = False
    keywords: Mapping[str, Any] = field(default_factory=dict)


@dataclass
class _Wiring:
    """The diagram's records and edges, the place of each record in the file, and the links that got none."""

    blocks: dict[str, Any] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    places: dict[str, str] = field(default_factory=dict)
    failing_links: list[Link] = field(default_factory=list)
    perfect_links: list[str] = field(default_factory=list)

    def find_place(self, path: Path) -> str:
        if len(path) > 1 and path[0] == "blocks":
            return self.places.get(str(path[1]), "")
        return ""


def read_network(network: Network, options: Options, include: Includer | None = None) -> Diagram:
    """The diagram of a network. Nodes that cannot carry flow from the source to the sink are dropped, with a note."""
    problems = Problems()
    names = _name_nodes(network.nodes)
    settings = _select_settings(network.attributes, problems) | dict(options.keywords)
    time_unit = str(settings.get("time_unit", "h"))
    one_way_as_listed = {(link.start, link.end) for link in network.links if not link.two_way}
    links = [direct_link(link, problems) for link in network.links]
    network = replace(network, links=make_two_way(links) if options.two_way else links)
    if not options.two_way:
        problems.extend(list_contrary_directions(network))
    with problems.within("source"):
        source = _find_source(options, network, names)
    with problems.within("sink"):
        sinks = _find_sinks(options, network, names)
    with problems.within("nodes"):
        default = read_default(options.nodes, [*network.nodes, *network.ids.values()], time_unit)
        node_reader = ElementReader("node", network, default, time_unit)
    with problems.within("links"):
        aliases = (alias for link in network.links for alias in network.list_link_aliases(link))
        link_reader = ElementReader("link", network, read_default(options.links, aliases, time_unit), time_unit)
    problems.raise_any()

    arcs = [(link.start, link.end) for link in network.links]
    arcs += [(link.end, link.start) for link in network.links if link.two_way]
    carrying = find_carrying(arcs, source, sinks)
    kept = {node: names[node] for node in network.nodes if node in carrying}
    wiring = _Wiring()
    _add_nodes(wiring, network, kept, node_reader)
    _add_links(wiring, network, kept, link_reader)
    problems.extend([*node_reader.list_problems(), *link_reader.list_problems()])
    sink_names = [names[sink] for sink in dict.fromkeys(sinks) if sink != source] or [names[source]]
    ends = {"source": names[source], "sink": sink_names}
    # A perfect terminal with the default name needs no record.
    for terminal in {"source", "sink"} & set(list_ends(names[source], sink_names)):
        if wiring.blocks[terminal] == {}:
            del wiring.blocks[terminal]
    model = {"blocks": wiring.blocks, "edges": wiring.edges, "positions": _read_positions(network, kept)} | ends
    with problems.within(""):
        diagram = Diagram._from_model(model | settings, include)
    if problems:
        raise locate_problems(problems, "", wiring.find_place)

    sites = [name for node, name in kept.items() if not is_junction(network.nodes[node])]
    notes = [
        *note_links_as_terminals(kept.values() if options.all_terminal else (), diagram),
        *note_dropped_nodes([names[node] for node in network.nodes if node not in kept]),
        *note_perfect_nodes(diagram, sites if options.nodes is None else []),
        *note_perfect_links(wiring.perfect_links if wiring.failing_links and options.links is None else []),
        *note_unread_votes(diagram, kept.values()),
        *note_doubled_links(one_way_as_listed, wiring.failing_links),
        *node_reader.list_notes(),
        *link_reader.list_notes(),
        *note_graph_values(network.attributes),
    ]
    node_ids = tuple((network.ids[node], name) for node, name in kept.items() if node in network.ids)
    return diagram._with_fields(_node_ids=node_ids)._with_notes(notes)


def find_graph_key(typed: object) -> str | None:
    """The one of `GRAPH_KEYS` that has the letters of `typed`."""
    return next((key for key in GRAPH_KEYS if keep_letters(key) == keep_letters(typed)), None)


def _select_settings(attributes: Attributes, problems: Problems) -> dict[str, Any]:
    """The graph's attributes that are a model's keys. One that narrowly misses a key of several words is refused."""
    settings = {}
    for typed, value in attributes.items():
        if is_blank(value):
            continue
        key = find_graph_key(typed)
        if key is not None:
            settings[key] = value
            continue
        if keep_letters(typed) in ("unit", "units") and normalise_unit(str(value)) in _OTHER_TIME_UNITS:
            bearing = Bearing("may give the unit of the times and rates", "Rename it time_unit")
            problems.add(f"the graph attribute {bearing.explain(str(typed))}")
        for meant in GRAPH_KEYS:
            if "_" in meant and is_typing_error(keep_letters(typed), keep_letters(meant)):
                bearing = Bearing(f"is not a key. Did you mean {quote(meant)}?", "Correct it")
                problems.add(f"the graph attribute {bearing.explain(str(typed))}")
    return settings


def _read_positions(network: Network, names: Mapping[Hashable, str]) -> dict[str, tuple[float, float]]:
    positions = {name: read_position(network.nodes[node]) for node, name in names.items()}
    return {name: position for name, position in positions.items() if position is not None}


def _name_nodes(nodes: Iterable[Hashable]) -> dict[Hashable, str]:
    """A name for each node. Where the node 1 meets the node "1", the text keeps its own."""
    names: dict[Hashable, str] = {}
    taken: set[str] = set()
    for node in sorted(nodes, key=lambda node: not isinstance(node, str)):
        names[node] = unused_name(str(node), taken)
        taken.add(names[node])
    return names


def _find_source(options: Options, network: Network, names: Mapping[Hashable, str]) -> Hashable:
    """Where all nodes are terminals and all links two-way, any node will do."""
    given = _find_stated("source", options.source, network, names)
    if given is not None:
        return _find_nodes([given], names)[0]
    if not options.all_terminal:
        raise ModelError("a network needs one. Name it with --source (source= in Python)")
    if not network.nodes or not all(link.two_way for link in network.links):
        raise ModelError(SOURCE_WANTED)
    return next(iter(network.nodes))


def _find_sinks(options: Options, network: Network, names: Mapping[Hashable, str]) -> list[Hashable]:
    if options.all_terminal:
        return list(network.nodes)
    given = _find_stated("sink", options.sink, network, names)
    if given is None:
        raise ModelError(
            "a network needs one. Name it with --sink (sink= in Python), or make every node one with --all-terminal"
        )
    if _is_one_node(given, names):
        return _find_nodes([given], names)
    return _find_nodes(list_sinks(given), names)


def _is_one_node(given: Any, nodes: Collection[Hashable]) -> bool:
    """Whether one node is meant, and not several. In a grid, a tuple such as (0, 1) is one node."""
    if not is_list(given) or _is_node(given, nodes):
        return True
    is_like_a_node = isinstance(given, tuple) and any(isinstance(node, tuple) for node in nodes)
    return is_like_a_node and not any(_is_node(each, nodes) for each in given)


def _is_node(given: Any, nodes: Collection[Hashable]) -> bool:
    try:
        return given in nodes
    except TypeError:  # it cannot be hashed
        return False


def _find_stated(role: str, given: Any, network: Network, names: Mapping[Hashable, str]) -> Any:
    """What was asked for, or what the graph's attribute says, or the node that is itself called source or sink."""
    if given is not None:
        return given
    if not is_blank(network.attributes.get(role)):
        return network.attributes[role]
    # An attribute in another letter case may be about something else, such as the source of the data.
    stated = [str(value) for key, value in network.attributes.items() if keep_letters(key) == role]
    return next(filter(Names(set(names.values())).alike, [*stated, role]), None)


def _find_nodes(given: Iterable[Any], names: Mapping[Hashable, str]) -> list[Hashable]:
    """The nodes that are given as themselves, or by their names."""
    nodes = {name: node for node, name in names.items()}
    known = Names(nodes, "node")
    return [each if _is_node(each, names) else nodes[known.find(str(each))] for each in given]


def _add_nodes(wiring: _Wiring, network: Network, names: Mapping[Hashable, str], reader: ElementReader) -> None:
    for node, name in names.items():
        place = wiring.places[name] = network.places.get(node, "")
        wiring.blocks[name] = reader.read(network.nodes[node], network.list_node_aliases(node), name, place)


def _add_links(wiring: _Wiring, network: Network, names: Mapping[Hashable, str], reader: ElementReader) -> None:
    """Add the edges. A link that can fail becomes a block between its ends."""
    parallel: Counter[str] = Counter()
    for link in network.links:
        if link.start == link.end or link.start not in names or link.end not in names:
            continue
        stops = [names[link.start], names[link.end]]
        plain_name = "-".join(stops)
        record = reader.read(link.attributes, network.list_link_aliases(link), plain_name, link.place)
        if isinstance(record, dict) and record.keys() <= {"label"}:
            wiring.perfect_links.append(plain_name)
        else:
            parallel[plain_name] += 1
            name = unused_name(plain_name, wiring.blocks, max(2, parallel[plain_name]))
            stops.insert(1, name)
            wiring.blocks[name], wiring.places[name] = record, link.place
            wiring.failing_links.append(link)
        for start, end in pairwise(stops):
            wiring.edges.append((start, end))
            if link.two_way:
                wiring.edges.append((end, start))
