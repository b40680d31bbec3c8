"""The links that the rows of a link table describe, and the nodes at their ends."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from rbd.diagram import topology
from rbd.diagram.directions import LINK_TYPES
from rbd.diagram.names import Names, normalise_name
from rbd.diagram.network_notes import note_doubled_links
from rbd.errors import ModelError, format_count, list_names, quote
from rbd.formats.tables.cells import NO, YES
from rbd.formats.tables.entries import Entry
from rbd.formats.tables.nodes import Nodes, can_fail

_IS_TWO_WAY = dict.fromkeys(YES, True) | dict.fromkeys(NO, False) | LINK_TYPES


@dataclass(slots=True)
class Link:
    """A row of a link table, or one of a row's inputs."""

    start: str
    end: str
    entry: Entry
    two_way: bool = False
    name: str = ""
    record: Any = field(default_factory=dict)

    def aliases(self) -> Iterator[Any]:
        """What the option `links` may call it, the most specific first."""
        yield self.name
        yield from topology.Link(self.start, self.end, {}, self.two_way).aliases()


def read_links(entries: Sequence[Entry], nodes: Nodes, are_all_two_way: bool) -> list[Link]:
    """The links of a link table. A link from a node to itself does not count."""
    entries = [entry for entry in entries if nodes.is_readable(entry, "from", "to")]
    ends = _LinkEnds(nodes)
    links = []
    for entry in _drop_captions(entries, nodes):
        start, end = ends.find(entry, "from"), ends.find(entry, "to")
        two_way = _is_two_way(entry, nodes) or are_all_two_way
        if start is None or end is None:
            continue
        spellings = dict.fromkeys((entry.values["from"], entry.values["to"]))
        if start != end:
            links.append(Link(start, end, entry, two_way, entry.values.get("name", ""), nodes.read_record(entry)))
        elif len(spellings) > 1:
            message = f"{list_names(spellings)} may be one node or two. Rename one, or remove the row"
            nodes.problems.append(entry.make_problem(message, "to"))
    ends.report(links)
    if links:
        nodes.notes.extend(_describe_directions(links, are_all_two_way))
    return links


def _drop_captions(entries: list[Entry], nodes: Nodes) -> list[Entry]:
    """A row that holds just one text, which no other row mentions, is a subtitle or a remark."""
    rows = Names(nodes.records)
    ends = (entry.values[key] for entry in entries for key in ("from", "to") if key in entry.values)
    mentions = Counter(map(normalise_name, ends))
    kept, captions = [], []
    for entry in entries:
        text = next(iter(entry.row.cells.values()))
        if len(entry.row.cells) == 1 and mentions[normalise_name(text)] <= 1 and not rows.alike(text):
            captions.append(text)
        else:
            kept.append(entry)
    nodes.note_captions(captions)
    return kept


def _is_two_way(entry: Entry, nodes: Nodes) -> bool:
    """What a row says of its direction. After a problem it is two-way, so that no path seems to be missing."""
    word = entry.values.get("two_way", "no")
    if word.casefold() not in _IS_TWO_WAY:
        message = f"the direction cannot be {quote(word)}. Write yes or undirected for two-way, or else no or directed"
        nodes.problems.append(entry.make_problem(message, "two_way"))
    return _IS_TWO_WAY.get(word.casefold(), True)


def _describe_directions(links: list[Link], are_all_two_way: bool) -> Iterator[str]:
    if are_all_two_way:
        listed = {(link.start, link.end) for link in links}
        yield from note_doubled_links(listed, (topology.Link(link.start, link.end, {}, True) for link in links))
    elif "two_way" not in links[0].entry.table.names:
        yield (
            "the table does not say which way its links run, so each is one-way. "
            "Make them two-way with --two-way (two_way= in Python), or add a column two_way"
        )


class _LinkEnds:
    """A link's end is a row of the block table, or else a node that its first mention declares."""

    def __init__(self, nodes: Nodes) -> None:
        self._nodes = nodes
        self._rows = Names(dict(nodes.records))
        self._has_rows = bool(nodes.records)
        self._first_spellings: dict[str, str] = {}
        self._respelt: dict[str, None] = {}

    def find(self, entry: Entry, key: str) -> str | None:
        """The node at one end of a row's link, or None after a problem."""
        try:
            if key not in entry.values:
                raise ModelError(f"the link lacks its {quote(key)}. Fill it in, or remove the row")
            typed = entry.values[key]
            if self._rows.alike(typed):
                return self._rows.find(typed)
        except ModelError as error:
            self._nodes.problems.append(entry.make_problem(str(error), key))
            return None
        name = self._first_spellings.setdefault(normalise_name(typed), typed)
        if name not in self._nodes.records:
            self._nodes.declare(name, {}, entry)
        elif name != typed:
            self._respelt[name] = None
        return name

    def report(self, links: list[Link]) -> None:
        """A node with no row is a junction, unless it looks like a typing error for a row that no link reaches."""
        nodes = self._nodes
        if self._respelt:
            nodes.notes.append(f"names that differ only in letter case are one node: {list_names(self._respelt)}")
        unlisted = [name for normal, name in self._first_spellings.items() if normal not in ("source", "sink")]
        if not self._has_rows or not unlisted:
            return
        linked = {name for link in links for name in (link.start, link.end)}
        unlinked = Names({name for name, entry in nodes.origins.items() if "inputs" not in entry.values} - linked)
        for name in unlisted:
            close = unlinked.guess(name)
            if close:
                entry = nodes.origins[name]
                message = f"no block is named {quote(name)}. Did you mean {quote(close)}? If not, give it a row"
                nodes.problems.append(entry.make_problem(message, "from" if entry.values.get("from") == name else "to"))
        count = format_count(len(unlisted), "node")
        nodes.notes.append(f"the block table has no row for {count}: {list_names(unlisted)}")


def check_link_names(links: list[Link], dropped: dict[str, Any], nodes: Nodes) -> None:
    """A block's row that bears a link's name was meant for that link, which would be perfect without it."""
    meant = {normalise_name(name) for name, record in dropped.items() if can_fail(record)}
    for link in links:
        if link.name and normalise_name(link.name) in meant:
            message = f"the link {quote(link.name)} also has a row as a block. Move that row's values to this one"
            nodes.problems.append(link.entry.make_problem(message, "name"))
