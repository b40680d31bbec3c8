"""The edges between a diagram's nodes: those of a parts list, of a column of inputs, or of a link table."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from rbd import limits
from rbd.diagram.arrows import Edge
from rbd.diagram.attributes import complete_record, read_default
from rbd.diagram.names import Names, normalise_name, unused_name
from rbd.diagram.terminals import SOURCE_WANTED, find_carrying, list_ends
from rbd.diagram.wiring import find_terminal
from rbd.errors import ModelError, format_count, list_names
from rbd.formats.tables.entries import Entry
from rbd.formats.tables.links import Link, check_link_names, read_links
from rbd.formats.tables.name_lists import NameLists
from rbd.formats.tables.nodes import Nodes


class Wiring:
    """Gathers a diagram's links, and lays them as edges, each with the entry that it comes from."""

    def __init__(self, nodes: Nodes, source: str, sinks: list[str], is_all_terminal: bool) -> None:
        self.source, self.sinks = source, sinks
        self._is_all_terminal = is_all_terminal
        self.links: list[Link] = []
        self._nodes = nodes
        self._problems = nodes.problems

    @property
    def named_terminals(self) -> list[str]:
        """The source, and the sinks unless every node is one."""
        if self._is_all_terminal:
            return [self.source]
        return [self.source, *self.sinks]

    def read_series(self) -> None:
        """Put the rows of a parts list one after the other. A part may bear a terminal's name."""
        origins = self._nodes.origins
        if not origins:
            return
        self.source, *self.sinks = (unused_name(name, origins) for name in self.named_terminals)
        last = next(reversed(origins.values()))
        for start, end in pairwise([self.source, *origins, *self.sinks]):
            self.links.append(Link(start, end, origins.get(end, last)))

    def read_network(self, link_entries: Sequence[Entry], are_all_two_way: bool) -> None:
        """Read the link table and the rows' inputs, and find the terminals among their nodes."""
        is_network = bool(link_entries)
        self.links = read_links(link_entries, self._nodes, are_all_two_way)
        self._read_inputs()
        mentioned = {name for link in self.links for name in (link.start, link.end)}
        if self._is_all_terminal:
            self._make_all_terminals(mentioned)
        else:
            self._drop_captions(mentioned.union(self.named_terminals))
            self.source = self._find_terminal("source", self.source, mentioned, is_network)
            self.sinks = [self._find_terminal("sink", sink, mentioned, is_network) for sink in self.sinks]
        if is_network and self._nodes.gap is None:
            self._drop_stranded()

    def complete_nodes(self, given: Any, time_unit: str, *, with_terminals: bool) -> None:
        """Give the nodes what their rows leave out, as in any network."""
        records = self._nodes.records
        if with_terminals:
            records = {self.source: {}, **records, **{sink: records.get(sink, {}) for sink in self.sinks}}
        with self._problems.within("nodes"):
            default = read_default(given, records, time_unit)
            self._nodes.records = {name: complete_record(own, default, [name]) for name, own in records.items()}

    def complete_links(self, given: Any, time_unit: str) -> None:
        with self._problems.within("links"):
            default = read_default(given, (alias for link in self.links for alias in link.aliases()), time_unit)
            for link in self.links:
                link.record = complete_record(link.record, default, link.aliases())

    def lay_edges(self) -> dict[Edge, Entry]:
        """The edges, with a block between the ends of each link that has more than a label."""
        records = self._nodes.records
        # The terminals' names are taken while the links are named, though a perfect terminal needs no record.
        perfect_terminals = [
            name for name in set(list_ends(self.source, self.sinks)) if records.setdefault(name, {}) == {}
        ]
        taken = {*records, *(link.name for link in self.links)}
        parallels: Counter[str] = Counter()
        edges: dict[Edge, Entry] = {}
        for link in self.links:
            stops = [link.start, link.end]
            is_wire = isinstance(link.record, dict) and link.record.keys() <= {"label"}
            if link.start != link.end and not is_wire:
                plain_name = "-".join(stops)
                parallels[plain_name] += 1
                name = link.name or unused_name(plain_name, taken, max(2, parallels[plain_name]))
                taken.add(name)
                if self._nodes.declare(name, link.record, link.entry):
                    stops.insert(1, name)
            for start, end in pairwise(stops):
                edges.setdefault((start, end), link.entry)
                if link.two_way:
                    edges.setdefault((end, start), link.entry)
        for name in perfect_terminals:
            del records[name]
        return edges

    def _read_inputs(self) -> None:
        known = {*self.named_terminals, *self._nodes.records}
        lists, names = NameLists(known), Names(self._nodes.records)
        for name, entry in self._nodes.origins.items():
            if "inputs" not in entry.values or not self._nodes.is_readable(entry, "inputs"):
                continue
            try:
                inputs = lists.read(entry.values["inputs"])
            except ModelError as error:
                self._problems.append(entry.make_problem(str(error), "inputs"))
                continue
            limits.check_size(edges=len(self.links) + len(inputs))
            for typed in dict.fromkeys(inputs):
                start = typed
                if typed not in known and len(names.alike(typed)) == 1:
                    start = names.find(typed)
                self.links.append(Link(start, name, entry))

    def _drop_captions(self, mentioned: set[str]) -> None:
        """A row that holds just one text, which nothing refers to, is a subtitle or a remark."""
        nodes = self._nodes
        used = set(map(normalise_name, mentioned))
        lone = [name for name, entry in nodes.origins.items() if len(entry.row.cells) == 1]
        captions = [name for name in lone if normalise_name(name) not in used]
        for name in captions:
            del nodes.records[name], nodes.origins[name]
        nodes.note_captions(captions)

    def _make_all_terminals(self, mentioned: set[str]) -> None:
        """A row that no link mentions is an island, not a caption. Where all links are two-way, any source will do."""
        records = self._nodes.records
        if self.source != "source" or Names(records).alike(self.source):
            self.source = self._find_terminal("source", self.source, mentioned, is_network=True)
        elif self.links and all(link.two_way for link in self.links):
            self.source = self.links[0].start
        else:
            self._problems.add(f"source: {SOURCE_WANTED}")
        self.sinks = list(records)

    def _find_terminal(self, role: str, typed: str, mentioned: set[str], is_network: bool) -> str:
        """The node that is the source or the sink. Where the links spell it otherwise, they are made to agree."""
        records = self._nodes.records
        name = find_terminal(typed, records, mentioned)
        is_default = normalise_name(typed) == role
        needs_no_row = is_default and role == "source" and not is_network
        if name not in records and not needs_no_row:
            names = Names({*records, *mentioned}, "node")
            with self._problems.within(role):
                if is_default and not names.alike(typed):
                    wanted = "a network needs one" if is_network else "it needs a row, named sink, with its inputs"
                    raise ModelError(f"{wanted}. Or name it with --{role} ({role}= in Python)")
                names.find(typed)
        if name != typed and is_default and records[name] == {}:
            self._respell(name, typed)
            return typed
        return name

    def _respell(self, name: str, spelling: str) -> None:
        nodes = self._nodes
        nodes.records[spelling], nodes.origins[spelling] = nodes.records.pop(name), nodes.origins[name]
        for link in self.links:
            if link.start == name:
                link.start = spelling
            if link.end == name:
                link.end = spelling

    def _drop_stranded(self) -> None:
        """Drop the nodes that cannot carry flow, as in any network. A row that lists inputs stays, to be checked."""
        nodes = self._nodes
        forwards = ((link.start, link.end) for link in self.links)
        backwards = ((link.end, link.start) for link in self.links if link.two_way)
        if any(name not in nodes.records for name in self.named_terminals):
            return
        try:
            turning = "Mark some as two_way, or all with --two-way"
            carrying = find_carrying([*forwards, *backwards], self.source, self.sinks, turning)
        except ModelError as error:
            self._problems.add(str(error))
            return
        stranded = [
            name for name, entry in nodes.origins.items() if name not in carrying and "inputs" not in entry.values
        ]
        dropped = {name: nodes.records.pop(name) for name in stranded if name in nodes.records}
        check_link_names(self.links, dropped, nodes)
        self.links = [link for link in self.links if link.start not in dropped and link.end not in dropped]
        if dropped:
            count = format_count(len(dropped), "node")
            nodes.notes.append(f"dropped {count} off every path from source to sink: {list_names(dropped)}")
