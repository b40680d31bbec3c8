"""One diagram of a model, open for editing: the model's own, or one that is defined under `diagrams`."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count, product
from string import ascii_uppercase
from typing import Any

from rbd.diagram.arrows import Edge, write_chains
from rbd.diagram.flow import Flow
from rbd.diagram.names import Names, normalise_name
from rbd.diagram.wiring import find_terminal, list_hop_names, read_hops
from rbd.editor.yaml_text import Address, Model, find_key, insert_after, look_up, look_up_mapping
from rbd.errors import ModelError, Problems, quote


class Level:
    """The `blocks` are the model's own records, and the `edges` go back into it with `store`.

    It takes a model with any number of problems. A name that only the edges have is among the `nodes` too.
    """

    def __init__(self, model: Model, address: Address = ()) -> None:
        self.model = model
        self.address = address
        self.keys = look_up_mapping(model, *address)
        self.blocks = look_up_mapping(self.keys, "blocks")
        self._read_edges()

    def _read_edges(self) -> None:
        self.entries = _list_entries(look_up(self.keys, "edges"))
        hops = read_hops(self.entries, Problems())
        self.source, self.sink = (
            find_terminal(self._read_terminal(role), self.blocks, list_hop_names(hops)) for role in ("source", "sink")
        )
        self._names = Names(dict.fromkeys([self.source, *self.blocks, self.sink]))
        self._edges_of: list[list[Edge]] = [[] for _ in self.entries]  # for each chain in the file
        for index, (starts, ends) in hops:
            self._edges_of[index] += product(map(self.resolve, starts), map(self.resolve, ends))
        self.edges = dict.fromkeys(edge for edges in self._edges_of for edge in edges)

    @property
    def nodes(self) -> list[str]:
        wired = (name for edge in self.edges for name in edge)
        return list(dict.fromkeys([self.source, *self.blocks, *wired, self.sink]))

    @property
    def scopes(self) -> list[Address]:
        """The address of this level and of each one around it, the nearest first. A definition adds two keys."""
        return [self.address[:depth] for depth in range(len(self.address), -1, -2)]

    @property
    def time_unit(self) -> str:
        """A sub-diagram that states none has that of the diagram that defines it."""
        units = (look_up(self.model, *scope, "time_unit") for scope in self.scopes)
        return next((unit for unit in units if isinstance(unit, str)), "h")

    @property
    def parameters(self) -> list[str]:
        """The names that may stand for a number here."""
        return [name for scope in reversed(self.scopes) for name in look_up_mapping(self.model, *scope, "parameters")]

    def resolve(self, typed: str) -> str:
        """The node that a name means in any letter case, or else the name itself."""
        alike = self._names.alike(typed)
        return alike[0] if len(alike) == 1 else typed

    def check_nodes(self, names: Iterable[str]) -> None:
        unknown = set(names).difference(self.nodes)
        if unknown:
            raise ModelError(f"no block is named {quote(min(unknown))}. Select one again")

    def add_node(self, name: str, record: Any, after: str | None = None) -> None:
        insert_after(self.blocks, after, name, record)

    def add_edges(self, starts: Iterable[str], ends: Collection[str], two_way: bool = False) -> None:
        for start, end in product(starts, ends):
            self.edges[start, end] = None
            if two_way:
                self.edges[end, start] = None

    def remove_edges(self, edges: Iterable[Edge]) -> None:
        """Remove some wires, in both directions where they have two."""
        for start, end in list(edges):
            self.edges.pop((start, end), None)
            self.edges.pop((end, start), None)

    def choose_name(self, like: str = "") -> str:
        """A free name: "Pump 3" after "Pump 2", "Pump B" after "Pump A", or else the first letter that is free."""
        taken = {normalise_name(name) for name in (*self.nodes, *look_up_mapping(self.keys, "common_cause"))}
        return next(name for name in _list_names_like(like) if normalise_name(name) not in taken)

    def make_name_free(self, name: str) -> str:
        """The name itself, or the next like it if it is taken."""
        if normalise_name(name) in map(normalise_name, self.nodes):
            return self.choose_name(name)
        return name

    def store(self) -> None:
        """Write the edges back. A chain whose edges are all still there stays as it is, and so does its place."""
        entries: list[Any] = []
        kept = {edge for edges in self._edges_of if self._has_all(edges) for edge in edges}
        rest = [edge for edge in self._sort_by_flow() if edge not in kept]
        owner = self._assign_to_chains(rest)
        for index, (entry, edges) in enumerate(zip(self.entries, self._edges_of, strict=True)):
            if self._has_all(edges):
                entries.append(entry)
            else:
                entries += write_chains(edge for edge in rest if owner[edge] == index)
        entries += write_chains(edge for edge in rest if owner[edge] is None)
        if self.blocks:
            self.keys[find_key(self.keys, "blocks")] = self.blocks
        self.store_entries(entries)

    def store_entries(self, entries: list[Any]) -> None:
        """Write the chains in the form that the file has: a list, or a text with one on each line."""
        key = find_key(self.keys, "edges")
        given = self.keys.get(key)
        if entries != _list_entries(given):
            self.keys[key] = [entry for entry in entries if entry != ""]
            is_paragraph = isinstance(given, str) and "\n" in given
            if is_paragraph and self.keys[key] and all(isinstance(entry, str) for entry in entries):
                self.keys[key] = "\n".join(entries).strip("\n") + "\n"
        self._read_edges()

    def find_definition(self, name: str) -> Address | None:
        """Where the sub-diagram of a block is defined, if that is in this file. The nearest definition counts."""
        wanted = look_up(self.blocks.get(name), "diagram")
        if not isinstance(wanted, str):
            return None
        for scope in self.scopes:
            keys = look_up_mapping(self.model, *scope)
            definitions = look_up_mapping(keys, "diagrams")
            for key in Names(definitions).alike(wanted):
                if isinstance(definitions[key], dict):
                    return *scope, find_key(keys, "diagrams"), key
        return None

    def count_steps(self, avoiding: Collection[str] = ()) -> dict[str, int]:
        """How far each node is from the source, on ways that avoid some nodes."""
        outputs, steps = Flow(self.edges).outputs, {self.source: 0}
        reached = [self.source]
        for node in reached:
            for output in outputs.get(node, ()):
                if output not in steps and output not in avoiding:
                    steps[output] = steps[node] + 1
                    reached.append(output)
        return steps

    def _read_terminal(self, role: str) -> str:
        given = look_up(self.keys, role)
        return given if isinstance(given, str) and given.strip() else role

    def _has_all(self, edges: Sequence[Edge]) -> bool:
        return all(edge in self.edges for edge in edges)

    def _assign_to_chains(self, edges: Sequence[Edge]) -> dict[Edge, int | None]:
        """The broken chain in whose place each edge goes: its own, or else the first, since an edit is in one place."""
        broken = [index for index, own in enumerate(self._edges_of) if not self._has_all(own)]
        own_chain = {edge: index for index in reversed(broken) for edge in self._edges_of[index]}
        first = broken[0] if broken else None
        return {edge: own_chain.get(edge, first) for edge in edges}

    def _sort_by_flow(self) -> list[Edge]:
        """The edges in an order in which they join into long chains: by the step at which the flow reaches them."""
        steps = self.count_steps()
        places = {name: place for place, name in enumerate(self.nodes)}
        return sorted(self.edges, key=lambda edge: (steps.get(edge[0], len(steps)), places[edge[0]], places[edge[1]]))


def open_level(model: Model, entered: Sequence[str]) -> Level:
    """The level that is reached by entering some blocks, one inside the other."""
    level = Level(model)
    for name in entered:
        address = level.find_definition(name)
        if address is None:
            wanted = look_up(level.blocks.get(name), "diagram")
            if wanted is None:
                raise ModelError(f"{quote(name)} is not a sub-diagram")
            raise ModelError(f"{quote(wanted)} is not defined in this file. If it is a file, open it with rbd edit")
        level = Level(model, address)
    return level


def list_levels(model: Model) -> Iterator[Level]:
    """The model's own level, and that of every definition."""
    addresses: list[Address] = [()]
    for address in addresses:
        level = Level(model, address)
        yield level
        for key, definition in look_up_mapping(level.keys, "diagrams").items():
            if isinstance(definition, dict):
                addresses.append((*address, find_key(level.keys, "diagrams"), key))


def _list_entries(edges: Any) -> list[Any]:
    if isinstance(edges, str):
        return list(edges.removesuffix("\n").split("\n"))
    return list(edges) if isinstance(edges, list) else []


def _list_names_like(name: str) -> Iterator[str]:
    """The names that follow one in its own pattern, without end."""
    stem = name.rstrip("0123456789")
    if stem != name:
        digits = name[len(stem) :][-9:]
        yield from (f"{stem}{number:0{len(digits)}}" for number in count(int(digits) + 1))
    if len(name) <= 1:
        yield from ascii_uppercase
        name = "Block"
    elif name[-2] in " -_" and name[-1] in ascii_uppercase:
        yield from (name[:-1] + letter for letter in ascii_uppercase if letter > name[-1])
    yield from (f"{name} {number}" for number in count(2))
