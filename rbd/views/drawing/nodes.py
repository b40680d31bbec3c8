"""What there is to draw: each node with its words, level by level of sub-diagrams."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from rbd.analyses.part_values import list_copies
from rbd.diagram.arrows import Edge
from rbd.diagram.block import JUNCTION
from rbd.diagram.circuit import common_causes
from rbd.diagram.diagram import Diagram, open_copies
from rbd.diagram.phase_layout import keep_wired_blocks
from rbd.diagram.redundancy import count_needed
from rbd.diagram.references import all_blocks, original
from rbd.views.drawing.captions import caption_block, caption_copies, caption_units
from rbd.views.drawing.lettering import make_legible

SAME_AS = "same as"


@dataclass(frozen=True)
class Stack:
    """Copies that are drawn as one box. The `detail` says how they work together."""

    needed: int
    quantity: int
    detail: str

    @property
    def mark(self) -> str:
        return f"{self.needed}/{self.quantity}"


@dataclass(frozen=True, eq=False)
class Node:
    """One symbol. `name` is the node's full name, and `component` that of the block which it is a drawing of."""

    role: Literal["block", "vote", "junction", "terminal"]
    name: str
    component: str
    title: str = ""
    detail: str = ""
    units: tuple[str, ...] = ()
    is_sub_diagram: bool = False
    stack: Stack | None = None


@dataclass(frozen=True, eq=False)
class Level:
    """One diagram's nodes under their own names. Its `votes` stand before their nodes, and `inner` is unfolded."""

    diagram: Diagram
    nodes: Mapping[str, Node]
    votes: Mapping[str, Node]
    inner: Mapping[str, "Level"]

    @cached_property
    def edges(self) -> dict[Edge, None]:
        return {(start, end): None for start, end in self.diagram.edges if start != end}

    def all_nodes(self) -> Iterator[Node]:
        yield from self.nodes.values()
        for level in self.inner.values():
            yield from level.all_nodes()

    def all_boxes(self) -> Iterator[Node]:
        """The blocks that are drawn as boxes, and not as frames around others."""
        yield from (node for name, node in self.nodes.items() if node.role == "block" and name not in self.inner)
        for level in self.inner.values():
            yield from level.all_boxes()


@dataclass(frozen=True)
class Detail:
    """How much a drawing shows: whether it folds sub-diagrams, opens copies, and says what a bare number is.

    With `full_names`, each box bears the full name of its component, for a drawing that has no frames to tell it.
    """

    fold: bool = False
    open_copies: bool = False
    label_numbers: bool = False
    full_names: bool = False


def list_gates(diagram: Diagram) -> set[str]:
    """The full names of the named gates."""
    return {name for name, block in all_blocks(open_copies(diagram).blocks).items() if block.gate_from is not None}


class Inventory:
    """A diagram's blocks and common causes under their full names. Each copy has its own, as in sets and options.

    A block whose name is among the `gates` only stands for a gate that is assumed up or down.
    """

    def __init__(self, diagram: Diagram, gates: Container[str] = ()) -> None:
        self._gates = gates
        self.diagram = open_copies(diagram)
        self.copies = {copies.name: copies for copies in list_copies(diagram)}
        self.blocks = all_blocks(self.diagram.blocks)
        self.repeated = {original(name, self.blocks) for name, block in self.blocks.items() if block.same_as}
        self.causes = common_causes(self.diagram)
        self.cause_of = {member: name for name, group in self.causes.items() for member in group.blocks}

    def name_copies(self, component: str) -> list[str]:
        """The names of a block's copies. The units of a dependent group have none, since it is one component."""
        if component not in self.copies or self.blocks[component].diagram is None:
            return []
        return [f"{component}/{number}" for number in range(1, self.copies[component].block.quantity + 1)]

    def list_causes(self, component: str) -> list[str]:
        """The common causes that strike a box. Those among a stack's own copies are left to its caption."""
        inner = self.blocks[component].diagram
        if component not in self.copies or inner is None:
            return [self.cause_of[component]] if component in self.cause_of else []
        causes = (self.cause_of.get(f"{component}/{part}") for part in all_blocks(inner.blocks))
        return [cause for cause in dict.fromkeys(causes) if cause and not cause.startswith(f"{component}/")]

    def measure(self, detail: Detail) -> tuple[int, int]:
        """How many nodes and edges there are to draw."""
        nodes = edges = 0
        levels = [(self.diagram, "")]
        for diagram, prefix in levels:
            nodes += len(diagram.blocks)
            edges += len(diagram.edges)
            for name in diagram.blocks:
                component = original(prefix + name, self.blocks)
                inner = self._find_inner(component, detail)
                if inner is not None:
                    levels.append((inner, f"{component}/"))
        return nodes, edges

    def level(self, detail: Detail) -> Level:
        return self._make_level(keep_wired_blocks(self.diagram), "", "", detail)

    def _find_inner(self, component: str, detail: Detail) -> Diagram | None:
        """The diagram that is drawn in a block's place, if any."""
        is_open = detail.open_copies if component in self.copies else not detail.fold
        return self.blocks[component].diagram if is_open else None

    def _make_level(self, diagram: Diagram, drawn_in: str, declared_in: str, detail: Detail) -> Level:
        """The nodes of one diagram, and those of the sub-diagrams that are unfolded in it.

        `drawn_in` starts the full names of its nodes, and `declared_in` those of its components. The two differ
        inside the second drawing (`same_as`) of a sub-diagram.
        """
        inputs = Counter(end for start, end in diagram.edges if start != end)
        nodes, votes, inner = {}, {}, {}
        for name in dict.fromkeys([diagram.source, *diagram.blocks, diagram.sink]):
            block, full = diagram.blocks.get(name, JUNCTION), drawn_in + name
            if block.k > 1 and name != diagram.source:
                votes[name] = Node("vote", full, full, f"{block.k}/{inputs[name]}")
            if not block.can_fail:
                nodes[name] = Node("junction", full, full, make_legible(block.label or ""))
                continue
            nodes[name] = self._make_box(name, drawn_in, declared_in, diagram.time_unit, detail)
            component = nodes[name].component
            part = self._find_inner(component, detail)
            if part is not None:
                inner[name] = self._make_level(part, f"{full}/", f"{component}/", detail)
        return Level(diagram, nodes, votes, inner)

    def _make_box(self, name: str, drawn_in: str, declared_in: str, time_unit: str, detail: Detail) -> Node:
        declared = declared_in + name
        component = original(declared, self.blocks)
        shown = name
        holder = self.copies.get(declared_in[:-1])
        if holder:  # one of a block's copies is shown as "Pump/2", and not as "2"
            shown = f"{holder.name.rpartition('/')[2]}/{name}"
        same_as = self.blocks[declared].same_as
        if detail.full_names:
            declared = shown = component
        elif same_as is not None and same_as == self.blocks[declared].label:
            declared, shown = component, same_as  # a second drawing that is labelled like the first looks like it
        block = self.copies[declared].block if declared in self.copies else self.blocks[declared]
        # Sets, rankings and options know a block by its name, so a label does not hide that.
        title = shown if block.label in (None, "", name) else f"{block.label} ({shown})"
        caption = make_legible(caption_block(block, time_unit, label_numbers=detail.label_numbers))
        if component in self._gates:
            caption = "gate"
        units = tuple(map(make_legible, caption_units(block, time_unit)))
        node = Node("block", drawn_in + name, component, make_legible(title), caption, units)
        if component not in self.copies:
            return replace(node, is_sub_diagram=self.blocks[component].diagram is not None)
        copies = self.copies[component].block
        stack = Stack(count_needed(copies), copies.quantity, make_legible(caption_copies(block, time_unit)))
        return replace(node, is_sub_diagram=copies.diagram is not None, stack=stack)
