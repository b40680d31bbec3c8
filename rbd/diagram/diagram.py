"""The reliability block diagram."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any, Self

from rbd import notebook_hook
from rbd.components.base import Component
from rbd.diagram.arrangements import Arrangement
from rbd.diagram.arrows import Edge
from rbd.diagram.block import Block, select_keyed
from rbd.diagram.circuit import Circuit, lay_circuit, lay_components
from rbd.diagram.copies import Assembler, lump_blocks, open_block, open_blocks
from rbd.diagram.design import DesignedBlock
from rbd.diagram.groups import CommonCause
from rbd.diagram.library import Includer, Library
from rbd.diagram.names import Names
from rbd.diagram.numbering import NumberedEdges, number_edges
from rbd.diagram.parameters.entries import marked_record, replace_marked_component, with_marks
from rbd.diagram.parameters.inventory import Usage
from rbd.diagram.parameters.parameter import Parameter
from rbd.diagram.parameters.scope import Scope
from rbd.diagram.phases import Phase
from rbd.diagram.reading import Size, measure_expansion, note_blocks, read_parts
from rbd.diagram.redundancy import has_common_cause
from rbd.diagram.references import all_blocks, find_time_unit, select_within
from rbd.errors import ModelError, Problems, format_count, quote
from rbd.lifetimes.fuzzy import FuzzyLifetime
from rbd.quantities import describe_value

_DERIVED = "notes", "_own_notes", "_usage", "_size", "_is_laid_out", "_node_ids"


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Diagram:
    """Blocks wired between a source and a sink. It is checked when it is built, and never changes.

    The keywords are the model file's keys.

    Args:
        blocks: Each node by its name. A block is a number, a lifetime, a frozen SciPy distribution, a `Vote`, a
            `SameAs`, another diagram, or a dict with the model file's keys. An empty dict is a junction.
        edges: Chains of arrows such as "source -> A, B -> sink", in a list or on the lines of one text; pairs of
            names; or an arrangement made by `series`, `parallel` and `k_of_n`.
        source: The node at which flow starts. It can fail only if it is also among the blocks.
        sink: The node that flow must reach. It can fail only if it is also among the blocks. Given a list, flow must
            reach them all: they feed a vote called "all sinks", which becomes the diagram's sink.
        name: The title of drawings and reports.
        time_unit: The unit of every time and rate that is given without one. A label such as "km" will do.
        times: Where to evaluate by default: numbers, or texts such as "1 y".
        diagrams: The sub-diagrams that blocks name under `diagram`, each a `Diagram` or a dict with these keywords.
        common_cause: Common-cause groups by their names, each such as `{"blocks": ["A", "B"], "beta": 0.05}`.
        grades: Fuzzy sets on reliabilities by their names, such as "very reliable".
        positions: Where a map draws each node, as a pair of x and y.
        parameters: Numbers by their names, which blocks may give in place of a number. Each is a number, a text such
            as "8 h", or the record of an interval, a fuzzy number or a distribution.
        design: What `allocate` may choose, by block: a dict such as `{"at_most": 4, "uses": {"cost": 900}}`.
        phases: A mission's phases in order, each such as `{"name": "Cruise", "duration": 9, "up": ["Gear"]}`.

    Attributes:
        blocks: Each node as a `Block`, in the order in which they were given.
        edges: The pairs of names, each in the direction of flow. A two-way link is two pairs.
        parameters: Each `Parameter` by its name, with those that are written in place and those of sub-diagrams. The
            blocks hold their nominal values.
        notes: What was assumed or left out in reading the diagram.

    Raises:
        ModelError: If anything in the model is wrong. The message lists every problem found.
        LimitError: If the diagram is too large or too deeply nested, once its sub-diagrams are expanded.

    >>> rbd.Diagram({"Pump": rbd.Weibull(scale=1200, shape=1.8), "Valve": 0.99}, "source -> Pump -> Valve -> sink")
    <Diagram: 2 blocks, 3 edges>
    """

    blocks: Mapping[str, Block]
    edges: tuple[Edge, ...]
    source: str
    sink: str
    name: str
    time_unit: str
    times: tuple[float, ...]
    common_cause: Mapping[str, CommonCause]
    grades: Mapping[str, FuzzyLifetime]
    positions: Mapping[str, tuple[float, float]]
    parameters: Mapping[str, Parameter]
    design: Mapping[str, DesignedBlock]
    phases: tuple[Phase, ...]
    notes: tuple[str, ...]
    _own_notes: tuple[str, ...]
    """The notes that follow from these fields, and so are found anew for a revised copy. Those on its file are not."""
    _usage: Usage
    _size: Size
    _is_laid_out: bool
    """Whether its copies have been opened or lumped, or it has none. See `copies.py`."""
    _node_ids: tuple[tuple[str, str], ...] = ()
    """Each node's id in a network file, with its name. See `node_ids_of`."""

    def __init__(
        self,
        blocks: Mapping[Any, Any],
        edges: str | Iterable[str | Sequence[Any]] | Arrangement,
        *,
        source: str = "source",
        sink: str | Iterable[str] = "sink",
        name: str = "",
        time_unit: str = "h",
        times: Iterable[float | str] | float | str = (),
        diagrams: Mapping[str, Any] | None = None,
        common_cause: Mapping[str, Any] | None = None,
        grades: Mapping[str, Any] | None = None,
        positions: Mapping[str, Sequence[float]] | None = None,
        parameters: Mapping[str, Any] | None = None,
        design: Mapping[str, Any] | None = None,
        phases: Iterable[Any] | None = None,
    ) -> None:
        model = {
            "blocks": blocks,
            "edges": edges,
            "source": source,
            "sink": sink,
            "name": name,
            "time_unit": time_unit,
            "times": times,
            "diagrams": diagrams,
            "common_cause": common_cause,
            "grades": grades,
            "positions": positions,
            "parameters": parameters,
            "design": design,
            "phases": phases,
        }
        vars(self).update(read_parts(model, Diagram, None, {}))

    def with_lifetimes(self, lifetimes: Mapping[str, Any]) -> "Diagram":
        """A copy in which some blocks have other lifetimes. It shares the compiled structure, so sweeps are cheap.

        A block keeps its `mttr` unless a dict gives another, or the new value cannot be repaired.

        Args:
            lifetimes: The new value of each block: a number, a lifetime, or a dict with the model file's keys. A
                dict with only an `mttr` keeps the lifetime. A block in a sub-diagram has a name such as
                "Train 2/Valve", and its times are in that sub-diagram's unit.

        Raises:
            ModelError: If a name is unknown or is that of a node without a lifetime, or if a value is wrong or
                would change the structure.

        >>> round(rbd.Probability(bridge.with_lifetimes({"E": 0})).reliability(), 12)
        0.9639
        """
        if not isinstance(lifetimes, Mapping):
            raise ModelError(f"with_lifetimes takes a dict of names and lifetimes, not {describe_value(lifetimes)}")
        known = all_blocks(self.blocks)
        names = Names(known, ids=node_ids_of(self))
        problems = Problems()
        scope = Scope(self.parameters, self.time_unit, problems)
        changed: dict[str, Block] = {}
        for typed, value in lifetimes.items():
            with problems.within(""):
                name = names.find(str(typed))
                name = known[name].same_as or name
                if name not in known:
                    raise ModelError(f"{quote(name)} is one of several copies. Name the block that has the quantity")
                with problems.within(f"block {quote(name)}"):
                    time_unit = find_time_unit(name, known, self.time_unit)
                    block = replace_marked_component(known[name], value, Scope({}, time_unit, problems, scope))
                    if changed.setdefault(name, block) is not block and changed[name] != block:
                        raise ModelError("it is given two different values, under two of its names. Remove one")
        problems.raise_any()
        copy = self._with_blocks(changed)
        vars(copy._opened)["_circuit"] = self._opened._circuit
        vars(copy._lumped)["_circuit"] = self._lumped._circuit
        return copy

    def __repr__(self) -> str:
        title = f" {quote(self.name)}" if self.name else ""
        blocks = sum(block.can_fail for block in self.blocks.values())
        return f"<Diagram{title}: {format_count(blocks, 'block')}, {format_count(len(self.edges), 'edge')}>"

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Diagram) and self._identity() == other._identity())

    def __hash__(self) -> int:
        return hash((self.name, self.source, self.sink, self._size))

    def __reduce__(self) -> tuple[Any, ...]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return _from_fields, ({key: dict(v) if isinstance(v, Mapping) else v for key, v in values.items()},)

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return notebook_hook.mime_bundle(self)

    @classmethod
    def _from_model(
        cls, model: object, outer: Library | Includer | None = None, defaults: Mapping[str, str] | None = None
    ) -> Self:
        """The diagram of a mapping with a model file's keys. `outer` finds the sub-diagrams that it does not define."""
        diagram = object.__new__(cls)
        vars(diagram).update(read_parts(model, cls, outer, defaults or {}))
        return diagram

    def _with_notes(self, notes: Iterable[str]) -> Self:
        # A file's reader passes on all notes of the files that it includes, but `note_blocks` has listed some.
        inners = [block.diagram for block in self.blocks.values() if block.diagram is not None]
        inner_notes = tuple(note for inner in inners for note in inner._own_notes)
        added = [note for note in notes if not note.endswith(inner_notes)]
        diagram = object.__new__(type(self))
        vars(diagram).update(vars(self), notes=tuple(dict.fromkeys([*added, *self.notes])))
        return diagram

    @classmethod
    def _assemble(
        cls, blocks: dict[str, Block], edges: list[Edge], common_cause: dict[str, CommonCause], time_unit: str
    ) -> "Diagram":
        """The sub-diagram of a block's copies, which is sound as it is made."""
        ends = {"source": "source", "sink": "sink", "name": "", "time_unit": time_unit}
        empty: dict[str, Any] = {"times": (), "grades": {}, "positions": {}, "phases": (), "notes": ()}
        empty |= {"parameters": {}, "design": {}, "_own_notes": (), "_usage": Usage()}
        parts = {"blocks": blocks, "edges": tuple(edges), "common_cause": common_cause}
        size = measure_expansion(blocks.values(), len(edges))
        return _from_fields({**parts, **ends, **empty, "_size": size, "_is_laid_out": True})

    def _lay_out(self, rewrite: Callable[[Mapping[str, Block], Assembler], dict[str, Block]]) -> "Diagram":
        """The same system with its copies opened or lumped by `rewrite`."""
        blocks = rewrite(self.blocks, partial(self._assemble, time_unit=self.time_unit))
        return self._with_fields(blocks=blocks, parameters={}, design={}, _is_laid_out=True)

    def _with_fields(self, **changed: Any) -> "Diagram":
        """A copy with other values in some fields. Nothing is checked."""
        return _from_fields({field.name: getattr(self, field.name) for field in fields(self)} | changed)

    @property
    def _opened(self) -> "Diagram":
        return self if self._is_laid_out else self._opened_twin

    @property
    def _lumped(self) -> "Diagram":
        return self if self._is_laid_out else self._lumped_twin

    @cached_property
    def _opened_twin(self) -> "Diagram":
        return self._lay_out(open_blocks)

    @cached_property
    def _lumped_twin(self) -> "Diagram":
        """A `same_as` or a common cause that names something inside a block may mean one copy. Then all are opened."""
        names = [block.same_as or "" for block in self.blocks.values()]
        names += (member for group in self.common_cause.values() for member in group.blocks)
        if any("/" in name for name in names):
            return self._opened
        return self._lay_out(lump_blocks)

    @cached_property
    def _components(self) -> Mapping[str, Component]:
        return lay_components(self, self.time_unit)

    @cached_property
    def _numbered_edges(self) -> NumberedEdges:
        return number_edges(self.edges, self.blocks, self.source, self.sink)

    @cached_property
    def _circuit(self) -> Circuit:
        return lay_circuit(self)

    def _components_in(self, time_unit: str) -> Mapping[str, Component]:
        return self._components if time_unit == self.time_unit else lay_components(self, time_unit)

    def _keywords(self) -> dict[str, Any]:
        """The arguments from which `Diagram` builds an equal diagram."""
        keywords = {}
        for field in fields(self):
            if field.name not in _DERIVED:
                value = getattr(self, field.name)
                keywords[field.name] = dict(value) if isinstance(value, Mapping) else value
        return keywords

    def _identity(self) -> dict[str, Any]:
        """What equal diagrams share. The order of the blocks counts, and that of the edges does not."""
        identity = self._keywords() | {"blocks": list(self.blocks.items()), "edges": set(self.edges)}
        identity["phases"] = [vars(phase) | {"edges": set(phase.edges)} for phase in self.phases]
        if self.parameters:
            holders: list[Block | CommonCause] = [*self.blocks.values(), *self.common_cause.values()]
            identity["records"] = [holder._marked and marked_record(holder) for holder in holders]
        return identity

    def _revise(self, **changed: Any) -> "Diagram":
        """A copy with other values for some of the model's keys. It is checked anew, and keeps its file's notes."""
        revised = Diagram._from_model(self._keywords() | changed)._with_fields(_node_ids=self._node_ids)
        return revised._with_notes(note for note in self.notes if note not in self._own_notes)

    def _with_blocks(self, changed: Mapping[str, Block]) -> "Diagram":
        """A copy with other lifetimes under some full names, checked only as far as they could break it."""
        blocks = dict(self.blocks)
        for name, block in self.blocks.items():
            if name in changed:
                blocks[name] = changed[name]
            elif block.diagram:
                inner = select_within(name, changed)
                if inner:
                    blocks[name] = with_marks(replace(block, diagram=block.diagram._with_blocks(inner)), block._marked)
        has_parameters = self.parameters or any(block._marked for block in changed.values())
        has_other_notes = note_blocks(select_keyed(blocks)) != note_blocks(select_keyed(self.blocks))
        # A common cause must still suit its members, and a design's options follow their blocks.
        if has_parameters or has_other_notes or self.common_cause or self.design or not self._is_laid_out:
            return self._revise(blocks=blocks)
        return self._with_fields(blocks=blocks)


def check_is_diagram(given: object) -> None:
    """Refuse anything else, such as a file's name, before its use fails obscurely."""
    if not isinstance(given, Diagram):
        raise ModelError(f"expected a Diagram, not {quote(given)}. Read a file with rbd.load")


def read_model(model: object, include: Includer | None = None) -> Diagram:
    """The diagram of a mapping with a model file's keys. `include` loads the sub-diagrams that it does not define."""
    return Diagram._from_model(model, include)


def with_notes(diagram: Diagram, notes: Iterable[str]) -> Diagram:
    """The same diagram, with further notes before its own."""
    return diagram._with_notes(notes)


def node_ids_of(diagram: Diagram) -> dict[str, str]:
    """By a node's id in a network file, its name. Only the ids that are no names are listed."""
    return dict(diagram._node_ids)


def keywords_of(diagram: Diagram) -> dict[str, Any]:
    """The keywords from which `Diagram` builds the same system, to rearrange it. The design is left out."""
    return diagram._keywords() | {"design": None}


def revise(diagram: Diagram, **changed: Any) -> Diagram:
    """A copy with other values for some of the model's keys. It is checked anew, and keeps its file's notes."""
    return diagram._revise(**changed)


def share_circuit(layout: Diagram, other: Diagram) -> None:
    """Let a diagram that is laid out use the compiled structure of another, if the two are wired alike."""
    if layout._circuit.is_wired_like(other._circuit):
        vars(layout)["_circuit"] = other._circuit


def open_copies(diagram: Diagram) -> Diagram:
    """The same system with each block's copies as a sub-diagram, so that every copy has a name."""
    return diagram._opened


def lump_copies(diagram: Diagram) -> Diagram:
    """The same system with the copies of each plain block as one component, wherever nothing names one of them."""
    return diagram._lumped


def open_sub_diagram_copies(diagram: Diagram) -> Diagram:
    """The same system with the copies of sub-diagrams opened, and those of plain blocks as they were given."""

    def rewrite(block: Block) -> Block:
        if block.diagram is None:
            return block
        inner = block.diagram._opened if has_common_cause(block) else open_sub_diagram_copies(block.diagram)
        return open_block(replace(block, diagram=inner), partial(diagram._assemble, time_unit=diagram.time_unit))

    if diagram._is_laid_out:
        return diagram
    return diagram._with_fields(blocks={name: rewrite(block) for name, block in diagram.blocks.items()})


def components_of(diagram: Diagram) -> Mapping[str, Component]:
    """The independent components by their full names. A component's place here is its number in the circuit."""
    return diagram._opened._components


def circuit_of(diagram: Diagram) -> Circuit:
    """The diagram laid flat, with its sub-diagrams expanded and its common causes wired in."""
    return diagram._opened._circuit


def expanded_size(diagram: Diagram) -> Size:
    """The numbers of nodes, of edges and of levels of nesting, once the sub-diagrams are expanded."""
    return diagram._size


def _from_fields(values: Mapping[str, Any]) -> Diagram:
    """A diagram of fields that have been checked before."""
    diagram = object.__new__(Diagram)
    vars(diagram).update({key: MappingProxyType(v) if isinstance(v, dict) else v for key, v in values.items()})
    return diagram
