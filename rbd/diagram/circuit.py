"""A diagram laid flat: sub-diagrams expanded, second drawings tied to their components, common causes wired in.

The diagram has been laid out before: see `copies.py`.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import repeat
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rbd.arrays import Integers
from rbd.components.base import Component
from rbd.components.choice import make_component, make_unrepaired
from rbd.components.common_cause import split_by_cause
from rbd.components.copies import ActiveCopies
from rbd.diagram.block import COMPONENT_KEYS, JUNCTION, convert_block, select_keyed
from rbd.diagram.groups import CommonCause, qualify_group
from rbd.diagram.numbering import list_nodes
from rbd.diagram.redundancy import count_needed, find_group, is_group

if TYPE_CHECKING:
    from rbd.diagram.diagram import Diagram

PERFECT = -1
"""The component of a node that cannot fail."""


class NamedGate(NamedTuple):
    """A gate's full name and label, and the node that feeds the part which it stands for."""

    name: str
    label: str | None
    start: int


@dataclass(frozen=True, eq=False)
class Circuit:
    """The shape of a system, without its lifetimes. Nodes and components are numbers.

    A node is reached when its component works and `needs[node]` of its inputs are reached. Edge `i` leads from
    `starts[i]` to `ends[i]`.
    """

    names: tuple[str, ...]
    component: list[int]
    needs: list[int]
    starts: Integers
    ends: Integers
    source: int
    sink: int
    gates: dict[int, NamedGate] = field(default_factory=dict)

    @cached_property
    def inputs(self) -> list[list[int]]:
        """The nodes that feed each node, in the order of the edges."""
        inputs: list[list[int]] = [[] for _ in self.needs]
        for start, end in zip(self.starts.tolist(), self.ends.tolist(), strict=True):
            inputs[end].append(start)
        return inputs

    def is_wired_like(self, other: "Circuit") -> bool:
        """Whether both have the same nodes, components and edges, in the same order."""
        get_nodes = attrgetter("names", "component", "needs", "source", "sink", "gates")
        has_same_edges = np.array_equal(self.starts, other.starts) and np.array_equal(self.ends, other.ends)
        return has_same_edges and get_nodes(self) == get_nodes(other)

    def with_perfect(self, components: Iterable[int]) -> "Circuit":
        """The circuit in which the given components never fail."""
        perfect = set(components)
        return replace(self, component=[PERFECT if each in perfect else each for each in self.component])


def lay_components(diagram: "Diagram", time_unit: str) -> dict[str, Component]:
    """The components by their full names, with times in `time_unit`. Common causes follow their diagram's blocks."""
    components: dict[str, Component] = {}
    needs_conversion = time_unit != diagram.time_unit
    for name, block in diagram.blocks.items():
        if block.lifetime is not None and block._is_plain and not needs_conversion:
            components[name] = make_unrepaired(block.lifetime)
        elif block.lifetime is not None:
            converted = convert_block(block, diagram.time_unit, time_unit) if needs_conversion else block
            values = {key: getattr(converted, key) for key in COMPONENT_KEYS}
            components[name] = make_component(converted.lifetime or block.lifetime, group=find_group(block), **values)
        elif block.diagram is not None:
            inner = block.diagram._components_in(time_unit)
            components.update((f"{name}/{inner_name}", component) for inner_name, component in inner.items())
    for name, group in _list_own_causes(diagram).items():
        members = [components[member] for member in group.blocks]
        own, components[name] = split_by_cause(members, group.beta, group.beta_detected)
        components.update(zip(group.blocks, own, strict=True))
    for name, block in diagram.blocks.items():
        if block.quantity > 1 and not is_group(block):  # copies that were left lumped
            components[name] = ActiveCopies(
                components[name].lifetime, components[name], block.quantity, count_needed(block)
            )
    return components


def lay_circuit(diagram: "Diagram") -> Circuit:
    """The circuit of a diagram. Its components are numbered in the order of `lay_components`."""
    builder = _CircuitBuilder(diagram)
    source, sink = builder.add_level(diagram, "")
    starts, ends = builder.list_edges()
    return Circuit(builder.names, builder.component, builder.needs, starts, ends, source, sink, builder.gates)


class _CircuitBuilder:
    """Numbers the nodes of a diagram and of its sub-diagrams.

    Flow enters a block at its own node. It leaves there too, unless a sub-diagram or a common cause follows in series.
    """

    def __init__(self, diagram: "Diagram") -> None:
        self.names = tuple(diagram._components)
        self.component: list[int] = []
        self.needs: list[int] = []
        self.gates: dict[int, NamedGate] = {}
        self._drawn_edges: list[tuple[Integers, Integers]] = []
        self._added_edges: list[tuple[int, int]] = []
        self._numbers = dict(zip(self.names, range(len(self.names)), strict=True))
        self._sub_diagrams = dict(sub_diagrams(diagram))
        groups = common_causes(diagram)
        self._cause_of = {member: self._numbers[name] for name, group in groups.items() for member in group.blocks}

    def list_edges(self) -> tuple[Integers, Integers]:
        """The starts and the ends of all edges."""
        starts, ends = zip(*self._drawn_edges, np.array(self._added_edges, np.int64).reshape(-1, 2).T, strict=True)
        return np.concatenate(starts), np.concatenate(ends)

    def add_level(self, level: "Diagram", prefix: str) -> tuple[int, int]:
        """Add the nodes of one diagram, and return those at which flow enters and leaves it."""
        names = list_nodes(level.blocks, level.source, level.sink)
        full_names = [prefix + name for name in names] if prefix else names
        first = len(self.needs)
        entries = np.arange(first, first + len(names))
        exits = entries.copy()
        # For speed, all nodes are first added as plain blocks. The loop below corrects the few that are not.
        self.needs += repeat(1, len(names))
        self.component += map(self._numbers.get, full_names, repeat(PERFECT))
        keyed = {prefix + name for name in (level.source, level.sink, *select_keyed(level.blocks))}
        others = [index for index, name in enumerate(full_names) if name in keyed or name in self._cause_of]
        gates = []
        for index in others:
            name, node = names[index], first + index
            block = level.blocks.get(name, JUNCTION)
            full_name = prefix + (block.same_as or name)
            self.needs[node] = block.k
            self.component[node] = self._numbers.get(full_name, PERFECT) if block.can_fail else PERFECT
            if block.can_fail and (full_name in self._sub_diagrams or full_name in self._cause_of):
                exits[index] = self._add_behind(node, full_name)
            if block.gate_from is not None:
                gates.append((node, name, block.label, block.gate_from))
        if gates:
            exit_of = dict(zip(names, exits.tolist(), strict=True))
            self.gates |= {node: NamedGate(prefix + name, label, exit_of[start]) for node, name, label, start in gates}
        starts, ends, _, sink = level._numbered_edges
        carries = (ends != 0) & (ends != starts)  # an edge into the source, or from a node to itself, carries nothing
        self._drawn_edges.append((exits[starts[carries]], entries[ends[carries]]))
        return first, int(exits[sink])

    def _add_behind(self, node: int, full_name: str) -> int:
        """Put a block's sub-diagram or common cause in series behind its node, and return where flow leaves that."""
        if full_name in self._sub_diagrams:
            first, last = self.add_level(self._sub_diagrams[full_name], f"{full_name}/")
        else:
            first = last = len(self.needs)
            self.needs.append(1)
            self.component.append(self._cause_of[full_name])
        self._added_edges.append((node, first))
        return last


def common_causes(diagram: "Diagram") -> dict[str, CommonCause]:
    """The groups of a diagram and of its sub-diagrams, with every name in full."""
    groups = _list_own_causes(diagram)
    for holder, level in sub_diagrams(diagram):
        for name, group in _list_own_causes(level).items():
            groups[f"{holder}/{name}"] = qualify_group(group, f"{holder}/")
    return groups


def _list_own_causes(diagram: "Diagram") -> dict[str, CommonCause]:
    """The diagram's own groups, without those whose betas are 0."""
    return {name: group for name, group in diagram.common_cause.items() if group.beta or group.beta_detected}


def sub_diagrams(diagram: "Diagram", prefix: str = "") -> Iterable[tuple[str, "Diagram"]]:
    """Every use of a sub-diagram, under its block's full name."""
    if diagram._size.depth == 0:
        return
    for name, block in diagram.blocks.items():
        if block.diagram is not None:
            yield prefix + name, block.diagram
            yield from sub_diagrams(block.diagram, f"{prefix}{name}/")
