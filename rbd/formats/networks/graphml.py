"""GraphML, with the labels, places and arrowheads that yEd keeps in its own elements."""

import re
from collections.abc import Iterator

from rbd.diagram.diagram import Diagram
from rbd.errors import ModelError, quote
from rbd.formats.markup import DECLARATION, Element, escape_xml, read_xml
from rbd.formats.networks.listing import Attributes, Listing, check_defaults, read_listing, refuse_second_graph
from rbd.formats.networks.writing import flatten_values, list_network
from rbd.formats.request import Request

_TYPES = {str: "string", int: "long", float: "double"}
_REFUSED = {
    "hyperedge": "a hyperedge has no block diagram. Draw it as a node with an edge to each of its ends",
    "locator": "a locator stands for another file, which is not opened. Put its graph here",
}
# The XML attributes that are not data. Any other counts as an attribute of its node or edge, as Gephi's `type` does.
_STRUCTURE = re.compile(r"id|source|target|sourceport|targetport|edgedefault|parse\..*|yfiles\..*")
# XML has no way to hold most control characters, so they are spelt _x0007_, as in Office Open XML.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0a-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-F]{4})")
_SPELT = re.compile(r"_x([0-9A-F]{4})_")


def read_graphml(request: Request) -> Diagram:
    node_tags = ("node", "edge") if request.is_every_link_a_block else ("node",)
    return read_listing(_list_graph(read_xml(request.path, request.notes, node_tags), request.notes), request)


def write_graphml(diagram: Diagram, notes: list[str]) -> str:
    listing = list_network(diagram, notes)
    keys: dict[tuple[str, str, str], str] = {}

    def write_data(tag: str, attributes: Attributes) -> Iterator[str]:
        for name, value in flatten_values(attributes):
            key = keys.setdefault((tag, name, _TYPES[type(value)]), f"d{len(keys)}")
            yield f'<data key="{key}">{_write_text(value)}</data>'

    body = list(write_data("graph", listing.attributes))
    for name, own in listing.nodes.items():
        data = "".join(write_data("node", {"label": name} | own))
        body.append(f'<node id="{_write_text(name)}">{data}</node>')
    for link in listing.links:
        body.append(f'<edge source="{_write_text(link.start)}" target="{_write_text(link.end)}"/>')
    lines = [DECLARATION, '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">']
    for (tag, name, value_type), key in keys.items():
        lines.append(f'  <key id="{key}" for="{tag}" attr.name="{name}" attr.type="{value_type}"/>')
    lines += ['  <graph edgedefault="directed">', *(f"    {line}" for line in body), "  </graph>", "</graphml>"]
    return "\n".join(lines) + "\n"


class _Keys:
    """The declared attributes: their names and defaults. Gephi may give a node's key and an edge's the same id."""

    def __init__(self, root: Element) -> None:
        self.defaults: dict[str, Attributes] = {"graphml": {}, "graph": {}, "node": {}, "edge": {}}
        self._names: dict[tuple[str, str], str] = {}
        for key in root.all("key"):
            key_id = key.attributes.get("id", "")
            name = key.attributes.get("attr.name", key_id)
            domain = key.attributes.get("for", "all").lower()
            self._names[domain, key_id] = self._names["any", key_id] = name
            for tag in "graph", "node", "edge":
                if domain in (tag, "all"):
                    self.defaults[tag].update((name, _read_text(default)) for default in key.all("default"))

    def read_attributes(self, element: Element, listing: Listing) -> Attributes:
        """An element's attributes. In order of precedence: its data, its drawing, its XML attributes, the defaults."""
        own: Attributes = {}
        for data in element.all("data"):
            key_id = data.attributes.get("key", "")
            name = self._names.get((element.tag, key_id)) or self._names.get(("any", key_id), key_id)
            if name in own and own[name] != _read_text(data):
                listing.report(data.line, f"{quote(name)} is given twice. Remove one")
            own[name] = _read_text(data)
        inline = {name: value for name, value in element.attributes.items() if not _STRUCTURE.fullmatch(name)}
        return self.defaults[element.tag] | inline | _read_drawing(element) | own


def _list_graph(root: Element, notes: list[str]) -> Listing:
    graphs = root.all("graph")
    if root.tag != "graphml" or not graphs:
        raise ModelError("this is not GraphML: it has no <graph> within <graphml>")
    if len(graphs) > 1:
        raise refuse_second_graph(graphs[1].line)
    listing = Listing(format_names=("key", "edgeid", "edgelabel"))
    keys = _Keys(root)
    check_defaults(sum(len(keys.defaults.get(element.tag, ())) for element in root.descendants()))
    has_unread_styles = False
    for element in root.descendants():
        if element.tag in _REFUSED:
            listing.report(element.line, _REFUSED[element.tag])
        has_unread_styles |= element.tag.endswith("edgestyle")
    if has_unread_styles:
        notes.append("the labels and arrowheads of yEd Live are not read, so each edge runs as edgedefault says")
    if "edgedefault" not in graphs[0].attributes:
        notes.append("the graph has no edgedefault, so its edges are read as two-way links")
    listing.attributes = keys.read_attributes(root, listing) | keys.read_attributes(graphs[0], listing)
    _add_graph(listing, graphs[0], keys, directed=False)
    return listing


def _add_graph(listing: Listing, graph: Element, keys: _Keys, *, directed: bool) -> None:
    """Add a graph's nodes and edges, and those of the graphs within them. `directed` holds unless it says otherwise."""
    stated = graph.attributes.get("edgedefault", "").strip().lower()
    if stated not in ("", "directed", "undirected"):
        listing.report(graph.line, f"edgedefault must be directed or undirected, not {quote(stated)}")
    if stated:
        directed = stated == "directed"
    for element in graph.children:
        if element.tag == "node":
            listing.add_node(element.attributes.get("id"), keys.read_attributes(element, listing), element.line)
        elif element.tag == "edge":
            _add_edge(listing, element, keys.read_attributes(element, listing), directed=directed)
        for inner in element.all("graph"):
            _add_graph(listing, inner, keys, directed=directed)


def _add_edge(listing: Listing, edge: Element, attributes: Attributes, *, directed: bool) -> None:
    """yEd calls every graph directed, so where it draws an edge, the arrowheads decide."""
    start, end = edge.attributes.get("source"), edge.attributes.get("target")
    for part in _list_drawn_parts(edge):
        if part.tag == "arrows":
            heads = part.attributes.get("source", "none") != "none", part.attributes.get("target", "none") != "none"
            listing.add_drawn_link(start, end, attributes, edge.line, heads)
            return
    listing.add_link(start, end, attributes, edge.line, two_way=not directed)


def _list_drawn_parts(element: Element) -> Iterator[Element]:
    for data in element.all("data"):
        yield from data.descendants()


def _read_drawing(element: Element) -> Attributes:
    """The label and the place in yEd's drawing."""
    drawn: Attributes = {}
    for part in _list_drawn_parts(element):
        if part.tag in ("nodelabel", "edgelabel") and part.text.strip():
            drawn.setdefault("label", _read_text(part))
        elif part.tag == "geometry":
            drawn = {axis: part.attributes.get(axis) for axis in "xy"} | drawn
    return drawn


def _read_text(element: Element) -> str:
    """An element's text, without the line breaks and indentation of the file's layout."""
    text = element.text
    if "\n" in text:
        text = " ".join(text.split())
    return _SPELT.sub(lambda code: chr(int(code[1], 16)), text)


def _write_text(value: object) -> str:
    return escape_xml(_UNWRITABLE.sub(lambda character: f"_x{ord(character[0]):04X}_", str(value)))
