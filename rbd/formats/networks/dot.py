"""Networks in Graphviz's DOT."""

import re
from collections.abc import Iterator

from rbd.diagram.diagram import Diagram
from rbd.diagram.network_notes import note_graph_values
from rbd.errors import format_count
from rbd.files import read_text
from rbd.formats.networks.dot_syntax import Graph, Html, Statement
from rbd.formats.networks.listing import Attributes, Listing, read_listing
from rbd.formats.networks.texts import decode_entities, encode_entities, strip_html
from rbd.formats.networks.writing import flatten_values, list_network
from rbd.formats.request import Request

_ESCAPE = re.compile(r"\\([\s\S])")
_ESCAPED = {"\\": "\\", '"': '"', "\n": "", "n": " ", "l": " ", "r": " "}
_LAST_LINE_BREAK = re.compile(r"(?<!\\)\\[nlr]$")
_NO_COLOUR = re.compile("invis|transparent|none|#[0-9a-f]{6}00")
_UNWRITABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]|&(?=#?\w+;)|^%")

# Graphviz's attributes that only change how a node or an edge looks.
_STYLE_ATTRIBUTES = """
    arrowhead arrowsize arrowtail class color colorscheme comment constraint decorate dir distortion fillcolor fixedsize
    fontcolor fontname fontsize gradientangle group headclip headlabel headlp headport height href image imagepos
    imagescale key labelangle labeldistance labelfloat labelfontcolor labelfontname labelfontsize labelloc len lp margin
    minlen nojustify ordering orientation penwidth peripheries pin rects regular samehead sametail sides skew style
    tailclip taillabel taillp tailport target tooltip url width xlabel xlp
"""


def read_dot(request: Request) -> Diagram:
    return read_listing(_list_graph(Graph(read_text(request.path, request.notes)), request.notes), request)


def write_dot(diagram: Diagram, notes: list[str]) -> str:
    listing = list_network(diagram, notes)
    lines = [
        f"graph{_write_attributes(listing.attributes | {'rankdir': 'LR'})}",
        "node [shape=box]",
        *(f"{_write_text(name)}{_write_attributes(_adapt_to_graphviz(own))}" for name, own in listing.nodes.items()),
        *(f"{_write_text(link.start)} -> {_write_text(link.end)}" for link in listing.links),
    ]
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _list_graph(graph: Graph, notes: list[str]) -> Listing:
    settings = {key: value for key, value in _read_texts(graph.attributes).items() if value}
    listing = Listing({"label": _read_text(graph.name)} | settings, format_names=_STYLE_ATTRIBUTES.split())
    for node, (attributes, line) in graph.nodes.items():
        listing.add_node(_read_text(node), _read_texts(attributes, node), line)
    visible, invisible_lines = [], []
    for start, end, edge in graph.edges:
        if _is_invisible(edge):
            invisible_lines.append(edge.line)
            continue
        visible.append(edge)
        two_way = edge.attributes.get("dir", "").lower() == "both" or not graph.directed
        listing.add_link(_read_text(start), _read_text(end), _read_texts(edge.attributes), edge.line, two_way=two_way)
    if invisible_lines:
        count = format_count(len(invisible_lines), "invisible edge")
        notes.append(f"left out {count} as layout, from line {invisible_lines[0]} on")
    notes.extend(_note_arrowheads(visible, graph.directed))
    notes.extend(note_graph_values(graph.subgraph_attributes, "a subgraph"))
    return listing


def _is_invisible(edge: Statement) -> bool:
    styles = re.findall(r"\w+", edge.attributes.get("style", "").lower())
    colour = edge.attributes.get("color", "").strip().lower()
    return "invis" in styles or "invisible" in styles or bool(_NO_COLOUR.fullmatch(colour))


def _note_arrowheads(edges: list[Statement], directed: bool) -> Iterator[str]:
    """Name the first edge whose arrowheads do not show the way in which it is read."""
    usual, reading = "none", "-- runs both ways"
    if directed:
        usual, reading = "forward", "-> runs one way, as written, unless dir=both"
    for attributes, line in edges:
        drawn = attributes.get("dir", "").lower()
        if drawn not in ("", "both", usual):
            yield f"dir={drawn} on line {line} only changes the drawing: each {reading}"
            return
        if directed and drawn != "both" and attributes.get("arrowhead", "").lower() == "none":
            yield f"arrowhead=none on line {line} only changes the drawing: each {reading}"
            return


def _read_texts(attributes: dict[str, str], node: str = "") -> Attributes:
    return {key: _read_text(value, node) for key, value in attributes.items()}


def _read_text(typed: str, node: str = "") -> str:
    """A text as Graphviz would draw it, on one line. In a node's label, the escape N stands for its id."""
    if isinstance(typed, Html):
        return strip_html(typed)
    escapes = _ESCAPED
    if node and "\\N" in typed:
        escapes = _ESCAPED | {"N": _read_text(node)}
    text = _ESCAPE.sub(lambda escape: escapes.get(escape[1], escape[0]), typed)
    if _LAST_LINE_BREAK.search(typed):
        text = text.rstrip()
    return decode_entities(text)


def _adapt_to_graphviz(record: Attributes) -> Attributes:
    """A node's attributes. A Weibull's shape is written `Shape`: Graphviz would take `shape` for the outline."""
    attributes = {"Shape" if key == "shape" else key: value for key, value in record.items() if key not in ("x", "y")}
    if "x" in record:
        attributes["pos"] = f"{record['x']},{record['y']}"
    return attributes


def _write_attributes(attributes: Attributes) -> str:
    if not attributes:
        return ""
    pairs = [f"{key}={_write_text(value)}" for key, value in flatten_values(attributes)]
    return f" [{', '.join(pairs)}]"


def _write_text(value: object) -> str:
    text = encode_entities(str(value), _UNWRITABLE)
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
