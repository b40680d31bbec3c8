"""GML (Himsolt, 1996), as networkx, igraph, Gephi and yEd write it.

The parser is our own, since networkx refuses the repeated labels and parallel links of real files.
"""

import re
import sys
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rbd import limits
from rbd.diagram.diagram import Diagram
from rbd.errors import ModelError, quote
from rbd.files import read_text
from rbd.formats.networks.listing import Attributes, Listing, read_listing, refuse_second_graph
from rbd.formats.networks.texts import decode_entities, encode_entities
from rbd.formats.networks.writing import flatten_values, list_network
from rbd.formats.request import Request
from rbd.formats.syntax import at_line, count_matches, format_decimal, scan_tokens

_TOKEN = re.compile(r'(?P<comment>#.*)|(?P<text>"[^"]*")|(?P<mark>[]["])|(?P<word>[^]["\s]+)')
_UNWRITABLE = re.compile('[^ -~]|[&"]')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_FORMAT_NAMES = ("source", "target", "key", "graphics", "labelgraphics", "edgeanchor", "isgroup", "gid")
_LIST_START = "_networkx_list_start"  # networkx repeats a key for each item, and puts this before a single one
_HEADS_BY_ARROW = {"none": (False, False), "first": (True, False), "last": (False, True), "both": (True, True)}


class _Pair(NamedTuple):
    key: str
    value: "str | list[_Pair]"
    line: int


def read_gml(request: Request) -> Diagram:
    text = read_text(request.path, request.notes)
    counted = "node|edge" if request.is_every_link_a_block else "node"
    limits.check_size(nodes=count_matches(rf"(?:{counted})\s*\[", text))
    return read_listing(_list_graph(_parse_pairs(text)), request)


def write_gml(diagram: Diagram, notes: list[str]) -> str:
    listing = list_network(diagram, notes)
    ids = {name: number for number, name in enumerate(listing.nodes)}
    lines = ["directed 1", *_write_pairs(listing.attributes)]
    for name, own in listing.nodes.items():
        pairs = _write_pairs({"id": ids[name], "label": name} | own)
        lines.append(f"node [ {' '.join(pairs)} ]")
    for link in listing.links:
        lines.append(f"edge [ source {ids[str(link.start)]} target {ids[str(link.end)]} ]")
    return "graph [\n" + "".join(f"  {line}\n" for line in lines) + "]\n"


def _list_graph(top_level: list[_Pair]) -> Listing:
    graphs = [pair for pair in top_level if pair.key.lower() == "graph"]
    if len(graphs) > 1:
        raise refuse_second_graph(graphs[1].line)
    if not graphs or isinstance(graphs[0].value, str):
        raise ModelError("this is not GML: it has no graph [ ... ]")
    pairs = graphs[0].value
    is_from_yed = any(pair.key.lower() == "creator" and pair.value == "yFiles" for pair in top_level)
    settings = [pair for pair in pairs if pair.key.lower() not in ("node", "edge")]
    listing = Listing(format_names=_FORMAT_NAMES)
    # These keep their letter case: the Topology Zoo's `Source` is not the network's `source`.
    listing.attributes = _gather_values(settings, listing, keep_case=True)
    directed = listing.is_directed(_gather_values(settings, listing).get("directed"), graphs[0].line)
    for key, value, line in pairs:
        own = {} if isinstance(value, str) else _gather_values(value, listing)
        graphics = own["graphics"] if isinstance(own.get("graphics"), dict) else {}
        if key.lower() == "node":
            position = {axis: graphics[axis] for axis in "xy" if axis in graphics}
            listing.add_node(own.get("id"), position | own, line)
        elif key.lower() == "edge":
            heads = _find_arrowheads(graphics, is_from_yed)
            if heads is None:
                listing.add_link(own.get("source"), own.get("target"), own, line, two_way=not directed)
            else:
                listing.add_drawn_link(own.get("source"), own.get("target"), own, line, heads)
    return listing


def _find_arrowheads(graphics: Attributes, is_from_yed: bool) -> tuple[bool, bool] | None:
    """Whether an edge is drawn with a head at its source and at its target, or None if its graphics do not say.

    yEd writes `directed 1` whatever is drawn, and leaves out an arrow that is not there.
    """
    if "sourcearrow" not in graphics and "targetarrow" not in graphics:
        if "arrow" in graphics:
            return _HEADS_BY_ARROW.get(str(graphics["arrow"]).lower())
        if not (is_from_yed and graphics):
            return None
    return graphics.get("sourcearrow", "none") != "none", graphics.get("targetarrow", "none") != "none"


def _parse_pairs(text: str) -> list[_Pair]:
    """The keys and values at the top level. A value is a text, or the pairs between brackets."""
    levels: list[list[_Pair]] = [[]]
    key, line = None, 1
    for kind, token, line in scan_tokens(_TOKEN, text):
        if token == '"':
            raise at_line(line, "the file is cut short, or a quote up to here is never closed")
        if key is None and token == "]" and len(levels) > 1:
            levels.pop()
        elif key is None:
            if not _KEY.fullmatch(token):
                advice = "Check the brackets, and put quotes around a text"
                raise at_line(line, f"this is not valid GML: expected a key, not {quote(token)}. {advice}")
            key = sys.intern(token)
        elif token == "]":
            raise at_line(line, f"{quote(key)} has no value. Give it one, or put quotes around the whole text")
        elif token == "[":
            limits.check_nesting(len(levels))
            inner: list[_Pair] = []
            levels[-1].append(_Pair(key, inner, line))
            levels.append(inner)
            key = None
        else:
            value = decode_entities(token[1:-1]) if kind == "text" else token
            levels[-1].append(_Pair(key, value, line))
            key = None
    if len(levels) > 1:
        raise at_line(line, "the file is cut short, or a bracket is never closed")
    return levels[0]


def _gather_values(pairs: Iterable[_Pair], listing: Listing, *, keep_case: bool = False) -> Attributes:
    """The pairs as a mapping, in which a repeated key has a list."""
    repeats: dict[str, list[object]] = {}
    for typed, value, _ in pairs:
        key = typed
        if not keep_case:
            key = sys.intern(typed.lower())
            listing.spellings.setdefault(key, typed)
        repeats.setdefault(key, []).append(value if isinstance(value, str) else _gather_values(value, listing))
    gathered: Attributes = {}
    for key, values in repeats.items():
        if len(values) == 1:
            gathered[key] = values[0]
        else:
            gathered[key] = [value for value in values if value != _LIST_START]
    return gathered


def _write_pairs(attributes: Attributes) -> Iterator[str]:
    for key, value in flatten_values(attributes):
        if isinstance(value, str):
            yield f'{key} "{encode_entities(value, _UNWRITABLE)}"'
        else:
            yield f"{key} {format_decimal(value)}"
