"""Node-link JSON, as networkx and D3 write it."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from rbd import limits
from rbd.diagram.diagram import Diagram
from rbd.errors import Problems
from rbd.files import read_text
from rbd.formats.document import Entries, Items, read_json
from rbd.formats.model_file import read_document
from rbd.formats.model_size import count_edges
from rbd.formats.networks.listing import Attributes, Listing, read_listing
from rbd.formats.networks.writing import list_network
from rbd.formats.request import Request

_STRUCTURE = ("nodes", "links", "edges", "graph", "directed", "multigraph", "source", "sink")
_FORMAT_NAMES = ("source", "target", "key", "index", "vx", "vy", "fx", "fy")
_POSITION = re.compile(r"0|[1-9][0-9]{0,8}")
_ENDS = "source", "target"


class _Entry(NamedTuple):
    """A node or a link."""

    attributes: Attributes
    line: int


def read_json_file(request: Request) -> Diagram:
    """A network or a model file, whichever its keys show it to be."""
    problems = Problems()
    text = read_text(request.path, request.notes)
    limits.check_size(edges=count_edges(text))
    document = read_json(text, problems)
    keys = {key.lower() for key in document} if isinstance(document, Entries) else set()
    if "nodes" not in keys or "blocks" in keys:
        return read_document(document, request, problems)
    listing = _list_graph(document, problems, request.notes, _has_numeric_ends_and_text_ids(text))
    del document, text  # as large as the diagram that is yet to be built
    return read_listing(listing, request)


def write_node_link(diagram: Diagram, notes: list[str]) -> str:
    listing = list_network(diagram, notes)
    document = {
        "directed": True,
        "multigraph": False,
        "graph": listing.attributes,
        "nodes": [{"id": name} | own for name, own in listing.nodes.items()],
        "edges": [{"source": link.start, "target": link.end} for link in listing.links],
    }
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def _list_graph(document: Entries, problems: Problems, notes: list[str], do_types_differ: bool) -> Listing:
    listing = Listing(problems=problems, format_names=_FORMAT_NAMES)
    top = listing.lower_keys(document)
    lines = listing.lower_keys(document.lines)
    listing.attributes = {key: value for key, value in top.items() if key not in _STRUCTURE}
    listing.attributes |= _read_graph_attributes(top.get("graph"))
    stated = top.get("directed", listing.attributes.get("directed"))
    directed = listing.is_directed(stated, lines.get("directed") or lines.get("graph", 1))
    if "adjacency" in top and "links" not in top and "edges" not in top:
        listing.report(lines["adjacency"], "this is adjacency JSON, which is not read. Save it with node_link_data")
    nodes = list(_list_entries(document, ("nodes",), listing))
    # A file may hold its one list under both names, to suit old and new readers.
    is_listed_twice = top.get("links") == top.get("edges")
    links = list(_list_entries(document, ("links",) if is_listed_twice else ("links", "edges"), listing))
    ids = [_read_id(node.attributes) for node in nodes]
    ends = [_read_id(link.attributes.get(end)) for link in links for end in _ENDS]

    # D3, and networkx before version 2, give a link's end as a position in the list of nodes.
    by_position = all(isinstance(end, str) and _POSITION.fullmatch(end) and int(end) < len(nodes) for end in ends)
    if by_position and all("id" in node.attributes for node in nodes):
        is_suspect = do_types_differ or isinstance(top.get("graph"), list)
        by_position = _prefer_positions(ids, ends, is_suspect, listing, lines.get("links"), notes)
    for position, (own, line) in enumerate(nodes):
        if "id" not in own and by_position:
            ids[position] = str(position)
        listing.add_node(ids[position], own, line)
    if by_position:
        ends = [ids[int(str(end))] for end in ends]
    for (own, line), start, end in zip(links, ends[::2], ends[1::2], strict=True):
        listing.add_link(start, end, own, line, two_way=not directed)
    return listing


def _prefer_positions(
    ids: list[object], ends: list[object], is_suspect: bool, listing: Listing, links_line: int | None, notes: list[str]
) -> bool:
    """Whether to read as positions some ends that could all be positions, though the nodes have ids.

    If they could all be ids too, they are read as ids, as networkx writes them today. That is an error if the file
    shows signs of an older writer (`is_suspect`). Older writers call the list `links`, and `links_line` is its line.
    """
    if all(ids[int(str(end))] == end for end in ends):
        return False
    if not set(ends) <= {node for node in ids if isinstance(node, str)}:
        notes.append("the links' ends are not all ids, so they are read as positions in the list of nodes, from 0")
        return True
    if is_suspect:
        listing.report(
            links_line or 1,
            "the links' ends may be ids, or positions in the list of nodes, and the two differ. If they are "
            'positions, rename each node\'s "id" to "name". If they are ids, write both in the same way, and the '
            '"graph" as {...}',
        )
    elif links_line is not None:
        notes.append("the links' ends are read as ids, and not as positions in the list of nodes")
    return False


def _has_numeric_ends_and_text_ids(text: str) -> bool:
    """Whether the ends are numbers and the ids are texts. The parsed document has both as texts."""
    return bool(re.search(r'"source"\s*:\s*\d', text)) and not re.search(r'"id"\s*:\s*\d', text)


def _read_graph_attributes(graph: Any) -> Attributes:
    """The attributes under `graph`, which networkx once wrote as a list of pairs."""
    if isinstance(graph, dict):
        return graph
    if not isinstance(graph, list):
        return {}
    return {str(pair[0]): pair[1] for pair in graph if isinstance(pair, list) and len(pair) == 2}


def _list_entries(document: Entries, names: tuple[str, ...], listing: Listing) -> Iterator[_Entry]:
    """The items of the lists that have these names. An item that is not a mapping is a node's id."""
    for key, items in document.items():
        if key.lower() not in names:
            continue
        if not isinstance(items, Items):
            listing.report(document.lines[key], f"{key} must be a list")
            continue
        for item, line in zip(items, items.lines, strict=True):
            yield _Entry(listing.lower_keys(item) if isinstance(item, dict) else {"id": item}, line)


def _read_id(given: object) -> object:
    """A node's id. networkx writes a tuple, such as a grid's (0, 1), as a list. D3 puts the node itself in a link."""
    if isinstance(given, dict):
        return _read_id(given.get("id", given.get("name")))
    if isinstance(given, list):
        return f"({', '.join(str(_read_id(part)) for part in given)})"
    return given
