"""The DOT language, parsed to nodes and edges.

Graphviz's own parser prints its errors instead of returning them, knows no lines, drops a second graph in silence,
and joins groups before any limit could be checked.
"""

import re
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from rbd import limits
from rbd.errors import ModelError, quote
from rbd.formats.networks.listing import check_defaults, refuse_second_graph
from rbd.formats.syntax import at_line

_COMMENT = r"//.*|\#.*|/\*[\s\S]*?\*/"
_TEXT = r'"(?:[^"\\]++|\\[\s\S])*+"'
_TOKEN = re.compile(
    rf"""(?:\s|{_COMMENT})*+
    (?: (?P<text>{_TEXT})
      | (?P<word>(?:[A-Za-z_]|[^\x00-\x7f])(?:\w|[^\x00-\x7f\s])*+|-?[\d.](?:[\w.%]|(?<=[\d.][eE])[-+](?=\d))*+)
      | (?P<mark>->|--|/\*|\S)
      | (?P<end>\Z))""",
    re.VERBOSE,
)
# Anything but a name, even an unclosed bracket, quote or comment, is skipped whole so that the scan stays linear.
_NAME = re.compile(rf'\[(?:{_TEXT}|[^]"]++)*+|{_COMMENT}|({_TEXT}|[\w.]++)|(?:"|/\*)[\s\S]*')
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")


class Html(str):
    """A text that stood between angle brackets."""


class Statement(NamedTuple):
    """A node's or an edge's attributes, with their escapes as typed, and the line of its first mention."""

    attributes: dict[str, str]
    line: int


@dataclass
class _Scope:
    """A graph or a subgraph: its attributes, its defaults for nodes and edges, and the nodes in it."""

    settings: dict[str, dict[str, str]]
    members: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[str, "_Scope"] = field(default_factory=dict)


class Graph:
    """The one graph of a DOT text, parsed by recursive descent with one token of look-ahead.

    Attributes:
        attributes: The graph's own.
        subgraph_attributes: Those that any subgraph gives itself, all together.
    """

    def __init__(self, text: str) -> None:
        self.nodes: dict[str, Statement] = {}
        self.edges: list[tuple[str, str, Statement]] = []
        self.subgraph_attributes: dict[str, str] = {}
        self._text, self._position, self._line = text, 0, 1
        self._kind = self._token = ""
        self._merged: dict[tuple[str | None, ...], Statement] = {}
        self._edge_count = self._copied = 0
        self._advance()
        self._strict = self._take("strict")
        self.directed = self._take("digraph")
        if not self.directed:
            self._expect("graph", "graph or digraph")
        limits.check_size(edges=text.count("->" if self.directed else "--"))
        limits.check_size(nodes=_count_nodes(text))
        self.name = "" if self._kind == "{" else self._parse_name()
        scope = _Scope({"graph": {}, "node": {}, "edge": {}})
        self._parse_body([scope])
        self.attributes = scope.settings["graph"]
        self._take(";")
        if self._kind in ("strict", "graph", "digraph"):
            raise refuse_second_graph(self._line)
        self._expect("end", "the end of the file")

    def _parse_body(self, scopes: list[_Scope]) -> None:
        limits.check_nesting(len(scopes))
        self._expect("{")
        while not self._take("}"):
            kind = self._kind
            if kind in ("graph", "node", "edge"):
                self._advance()
                scopes[-1].settings[kind].update(self._parse_attributes())
            elif not self._take(";"):
                self._parse_statement(scopes)

    def _parse_statement(self, scopes: list[_Scope]) -> None:
        """A setting such as `a = b`, or groups of nodes with edges from each group to the next."""
        line, first = self._line, None
        if self._kind not in ("subgraph", "{"):
            first = self._parse_name()
            if self._take("="):
                scopes[-1].settings["graph"][first] = self._parse_name()
                return
        groups = [self._parse_group(scopes, line, first)]
        while self._kind in ("->", "--"):
            if (self._kind == "->") != self.directed:
                raise at_line(self._line, "a digraph joins nodes by ->, and a graph by --. Use one kind throughout")
            self._advance()
            groups.append(self._parse_group(scopes, self._line))
        attributes = self._parse_attributes()
        if len(groups) == 1 and first is not None:
            for node in groups[0]:
                self.nodes[node].attributes.update(self._copy_attributes(attributes))
        elif len(groups) == 1:  # as in Graphviz, `{a b} [key=value]` does not reach the nodes
            self.subgraph_attributes.update(attributes)
        self._edge_count += sum(len(starts) * len(ends) for starts, ends in pairwise(groups))
        limits.check_size(len(self.nodes), self._edge_count)
        for starts, ends in pairwise(groups):
            for start, end in product(starts, ends):
                self._add_edge(start, end, scopes[-1].settings["edge"], attributes, line)

    def _add_edge(self, start: str, end: str, defaults: dict[str, str], attributes: dict[str, str], line: int) -> None:
        """Add an edge, or else add to the one that it repeats in a strict graph or under the same key."""
        edge = new = Statement(self._copy_attributes(defaults | attributes), line)
        if self._strict or "key" in attributes:
            ends = (start, end) if self.directed else sorted((start, end))
            edge = self._merged.setdefault((*ends, None if self._strict else attributes["key"]), new)
        if edge is new:
            self.edges.append((start, end, edge))
        else:
            edge.attributes.update(attributes)

    def _copy_attributes(self, attributes: dict[str, str]) -> dict[str, str]:
        self._copied += len(attributes)
        check_defaults(self._copied)
        return dict(attributes)

    def _parse_group(self, scopes: list[_Scope], line: int, first: str | None = None) -> list[str]:
        """The nodes of a subgraph, or of a list of names between commas."""
        if first is None and self._kind in ("subgraph", "{"):
            name = None
            if self._take("subgraph") and self._kind != "{":
                name = self._parse_name()
            defaults = {kind: self._copy_attributes(scopes[-1].settings[kind]) for kind in ("node", "edge")}
            inner = _Scope({"graph": {}} | defaults)
            if name is not None:
                inner = scopes[-1].subgraphs.setdefault(name, inner)
            self._parse_body([*scopes, inner])
            self.subgraph_attributes.update(inner.settings["graph"])
            return list(inner.members)
        nodes = [self._parse_node(self._parse_name() if first is None else first, scopes, line)]
        while self._take(","):
            nodes.append(self._parse_node(self._parse_name(), scopes, line))
        return nodes

    def _parse_node(self, name: str, scopes: list[_Scope], line: int) -> str:
        while self._take(":"):  # a port is a place on the node's outline
            self._parse_name()
        if name not in self.nodes:
            self.nodes[name] = Statement(self._copy_attributes(scopes[-1].settings["node"]), line)
        for scope in scopes[1:]:
            scope.members[name] = None
        return name

    def _parse_attributes(self) -> dict[str, str]:
        attributes = {}
        while self._take("["):
            while not self._take("]"):
                key = self._parse_name()
                self._expect("=")
                attributes[key] = self._parse_name()
                if self._kind in (",", ";"):
                    self._advance()
        return attributes

    def _parse_name(self) -> str:
        if self._kind == "<":
            return self._parse_html()
        if self._kind == "word":
            return self._expect("word")
        parts = [self._expect("text", "a name")]
        while self._take("+"):
            parts.append(self._expect("text", "a text in quotes"))
        return "".join(part[1:-1] for part in parts)

    def _parse_html(self) -> Html:
        depth = 1
        for angle in _ANGLE.finditer(self._text, self._position):
            depth += 1 if angle[0] == "<" else -1
            if not depth:
                html = Html(self._text[self._position : angle.start()])
                self._token, self._position = html, angle.end()
                self._advance()
                return html
        raise self._refuse_token("")

    def _take(self, kind: str) -> bool:
        """Whether the next token is of this kind. If so, it is passed."""
        found = self._kind == kind
        if found:
            self._advance()
        return found

    def _expect(self, kind: str, description: str = "") -> str:
        token = self._token
        if not self._take(kind):
            raise self._refuse_token(description or quote(kind))
        return token

    def _refuse_token(self, expected: str) -> ModelError:
        is_last = not self._text[self._position :].strip() and not self._text.rstrip().endswith("}")
        if is_last or self._kind in ("end", '"', "/*") or not expected:
            return at_line(self._line, "the file is cut short, or a bracket, a quote or a comment is never closed")
        advice = "Put quotes around a name that is more than one word"
        return at_line(self._line, f"this is not valid DOT: expected {expected}, not {quote(self._token)}. {advice}")

    def _advance(self) -> None:
        """Move to the next token. The kind of a mark or a keyword is the token itself."""
        match = _TOKEN.match(self._text, self._position)
        assert match is not None, "any character is a token, and so is the end"
        kind = str(match.lastgroup)
        if kind != "end":
            self._line += self._token.count("\n") + self._text.count("\n", self._position, match.start(kind))
        self._token, self._position = match[kind], match.end()
        self._kind = kind
        if kind == "mark" or (kind == "word" and self._token.lower() in _KEYWORDS):
            self._kind = self._token.lower()


def _count_nodes(text: str) -> int:
    """The distinct names outside attribute lists, up to one past the limit, and without the cost of parsing."""
    names = set[str | None]((None, *_KEYWORDS))
    others = len(names)
    for match in _NAME.finditer(text):
        names.add(match[1])
        if len(names) - others > limits.NODES:
            break
    return len(names) - others
