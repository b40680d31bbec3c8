"""A model as one of its phases sees it: as a diagram with the phase's wiring and votes, and laid flat."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from functools import partial

import numpy as np

from rbd.diagram.block import JUNCTION, Block, strip_to_node, strip_to_unit
from rbd.diagram.circuit import PERFECT, Circuit, common_causes
from rbd.diagram.copies import open_block
from rbd.diagram.diagram import Diagram, circuit_of, open_copies
from rbd.diagram.flow import Flow
from rbd.diagram.names import Names
from rbd.diagram.phase_names import PhaseNames, has_independent_copies
from rbd.diagram.phases import Phase
from rbd.diagram.references import select_within
from rbd.errors import ModelError, format_count, quote


def find_phase(diagram: Diagram, typed: str | int) -> Phase:
    """The phase of a name, or of a number from 1 up."""
    if not diagram.phases:
        raise ModelError("the model has no phases. Leave out --phase (phase=), or list some under phases")
    names = [phase.name for phase in diagram.phases]
    if isinstance(typed, int) or (str(typed).isdecimal() and typed not in names):
        if not 1 <= int(typed) <= len(names):
            raise ModelError(f"there is no phase {typed}: the model has {format_count(len(names), 'phase')}, from 1 up")
        return diagram.phases[int(typed) - 1]
    name = Names(dict.fromkeys(names), "phase").find(str(typed))
    if names.count(name) > 1:
        raise ModelError(f"several phases are named {quote(name)}. Give its number, such as {names.index(name) + 1}")
    return diagram.phases[names.index(name)]


def apply_phase(diagram: Diagram, phase: Phase) -> Diagram:
    """The diagram with a phase's `edges` and `needed`. Unwired blocks stay, so every component keeps its number."""
    if not phase.edges and not phase.needed:
        return diagram
    changed = _set_needed(diagram, phase.needed)._with_fields(phases=())
    if not phase.edges:
        return changed
    # A named gate stands for a part of the model's wiring, which is gone.
    gates = {name: replace(block, gate_from=None) for name, block in changed.blocks.items() if block.gate_from}
    return changed._with_fields(blocks={**changed.blocks, **gates}, edges=phase.edges)


def keep_wired_blocks(diagram: Diagram) -> Diagram:
    """The top level of what `apply_phase` gives, for a drawing. Its blocks may refer to some that it lacks."""
    wired = {name for edge in diagram.edges for name in edge}
    if wired.issuperset(diagram.blocks):
        return diagram
    return diagram._with_fields(blocks={name: block for name, block in diagram.blocks.items() if name in wired})


def _set_needed(level: Diagram, needed: Mapping[str, int]) -> Diagram:
    """One level with other counts under some full names. Copies are opened where a name reaches into one."""
    blocks = dict(level.blocks)
    if level.sink in needed:
        blocks.setdefault(level.sink, JUNCTION)
    for name, block in blocks.items():
        if name in needed and has_independent_copies(block):
            block = replace(block, needed=needed[name])
        elif name in needed:
            block = replace(block, k=needed[name])
        inner_needed = select_within(name, needed)
        if inner_needed and block.diagram is not None:
            inner = block.diagram
            if has_independent_copies(block):
                inner = _open_outer_copies(block, inner, level.time_unit)
                block = strip_to_node(block)
            block = replace(block, diagram=_set_needed(inner, inner_needed))
        blocks[name] = block
    return level._with_fields(blocks=blocks)


def _open_outer_copies(block: Block, unit_diagram: Diagram, time_unit: str) -> Diagram:
    """The diagram of a block's copies of a sub-diagram. Copies inside those stay closed, so `needed` can be set."""
    assemble = partial(Diagram._assemble, time_unit=time_unit)
    # A common cause among the copies names every inner block, so it is made from units that are fully opened.
    opened = open_block(replace(block, diagram=open_copies(unit_diagram)), assemble).diagram
    assert opened is not None
    unit = strip_to_unit(block)
    closed_units = {name: unit for name, copy in opened.blocks.items() if copy.diagram is not None}
    return opened._with_fields(blocks={**opened.blocks, **closed_units}, _is_laid_out=False)


class PhaseLayout:
    """What the phases of a model say about its components, which are numbered as in its own circuit."""

    def __init__(self, diagram: Diagram) -> None:
        opened = open_copies(diagram)
        self._diagram = diagram
        self._names = PhaseNames(diagram.blocks, opened.blocks, diagram.common_cause)
        self._numbers = {name: number for number, name in enumerate(circuit_of(diagram).names)}
        self._causes = {self._numbers[name] for name in common_causes(opened)}

    def list_paces(self, phase: Phase) -> list[float]:
        """How fast each component ages in a phase."""
        if not isinstance(phase.pace, Mapping):
            return [phase.pace] * len(self._numbers)
        paces = self._names.spread_paces(phase.pace)
        return [paces.get(name, 1.0) for name in self._numbers]

    def lay_circuit(self, phase: Phase) -> Circuit | None:
        """The circuit of a phase, or None if the blocks that are down leave it no path."""
        circuit = circuit_of(apply_phase(self._diagram, phase))
        if not (phase.up or phase.down or phase.edges):
            return circuit
        up, down = self._list_components(phase.up), self._list_components(phase.down)
        return _keep_serving_nodes(self._bypass_components(circuit, up), down)

    def _list_components(self, names: Iterable[str]) -> set[int]:
        return {self._numbers[name] for name in self._names.list_blocks_under(names)}

    def _bypass_components(self, circuit: Circuit, up: Set[int]) -> Circuit:
        """Make the components that are not needed perfect, and also the common-cause node in series behind each."""
        component = circuit.with_perfect(up).component
        for node, own in enumerate(circuit.component):
            if own in self._causes and circuit.component[circuit.inputs[node][0]] in up:
                component[node] = PERFECT
        return replace(circuit, component=component)


def _keep_serving_nodes(circuit: Circuit, down: Set[int]) -> Circuit | None:
    """The circuit of the nodes through which flow can still get to the sink, or None if it cannot get there."""
    if circuit.component[circuit.source] in down:
        return None
    edges = list(zip(circuit.starts.tolist(), circuit.ends.tolist(), strict=True))
    reached = Flow(edges).reached(
        [circuit.source], circuit.needs.__getitem__, lambda node: circuit.component[node] not in down
    )
    if circuit.sink not in reached:
        return None
    edges = [edge for edge in edges if reached.issuperset(edge)]
    kept = sorted(Flow(edges).upstream(circuit.sink))
    numbers = {node: number for number, node in enumerate(kept)}
    renumbered = [(numbers[start], numbers[end]) for start, end in edges if end in numbers]
    starts, ends = np.array(renumbered, np.int64).reshape(-1, 2).T
    component, needs = [circuit.component[node] for node in kept], [circuit.needs[node] for node in kept]
    return Circuit(circuit.names, component, needs, starts, ends, numbers[circuit.source], numbers[circuit.sink])
