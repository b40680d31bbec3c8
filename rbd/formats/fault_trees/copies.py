"""Blocks with a `quantity` in a fault tree.

Other tools need an event for each copy, so such a block is written as a gate over those events. The gate also carries
the block's record, in rbd's own attribute. In reading, the record takes the gate's place, but only if writing it out
again would give the same gates and events. So an edit that was made in another tool is never lost.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from rbd.diagram.block import COPIES_KEYS, Block, convert_block
from rbd.diagram.diagram import Diagram, circuit_of, components_of, keywords_of, read_model
from rbd.diagram.names import unused_name
from rbd.errors import ModelError
from rbd.formats.fault_trees.events import collect_event_records
from rbd.formats.fault_trees.probabilities import count_hours, find_probability, is_standard
from rbd.formats.model_file import write_model
from rbd.keys import given_values
from rbd.lifetimes.unknown import Unknown
from rbd.structure.fault_tree.gates import Gate, Part, count_uses, merge_parts, name_gate
from rbd.structure.fault_tree.logic import find_logic


class Outline:
    """A diagram in which each block with copies is one plain block, unless a name reaches into its copies.

    Attributes:
        diagram: That diagram.
        gates: The gate that stands for each of those blocks, by its full name.
        records: What each of those gates carries.
        written_out: The blocks with copies that are not among them.
    """

    def __init__(self, diagram: Diagram) -> None:
        self.gates: dict[str, Gate] = {}
        self.records: dict[str, dict[str, Any]] = {}
        self.written_out: list[str] = []
        self._time_unit = diagram.time_unit
        self._reached_into: set[str] = set()
        self.diagram = self._outline_level(diagram, "")

    def _outline_level(self, level: Diagram, prefix: str) -> Diagram:
        references = [block.same_as for block in level.blocks.values() if block.same_as]
        references += (member for group in level.common_cause.values() for member in group.blocks)
        for name in references:  # "Train/Pumps/1" reaches into "Train" and into "Train/Pumps"
            self._reached_into.update(prefix + name[:place] for place, letter in enumerate(name) if letter == "/")
        changed = {}
        for name, block in level.blocks.items():
            if given_values(block, COPIES_KEYS.values()) and block.same_as is None:
                if self._add_gate(prefix + name, convert_block(block, level.time_unit, self._time_unit)):
                    changed[name] = Block(Unknown(), k=block.k)
                else:
                    self.written_out.append(prefix + name)
            elif block.diagram is not None:
                inner = self._outline_level(block.diagram, f"{prefix}{name}/")
                if inner is not block.diagram:
                    changed[name] = replace(block, diagram=inner)
        if not changed:
            return level
        return read_model(keywords_of(level) | {"blocks": {**level.blocks, **changed}, "phases": None})

    def _add_gate(self, name: str, block: Block) -> bool:
        """Make a gate of a block's copies, and say whether that was possible."""
        if name in self._reached_into:
            return False
        alone = _wire_alone(name, replace(block, k=1), {"time_unit": self._time_unit})
        logic = find_logic(circuit_of(alone))
        if isinstance(logic, bool):
            return False
        model = write_model(alone)
        self.gates[name] = name_gate(logic, name, block.label)
        self.records[name] = {"block": model["blocks"][name]}
        if "diagrams" in model:
            self.records[name]["diagrams"] = model["diagrams"]
        return True


def _wire_alone(name: str, block: object, settings: Mapping[str, Any]) -> Diagram:
    """The diagram of one block."""
    source, sink = unused_name("source", [name]), unused_name("sink", [name])
    wiring = {"blocks": {name: block}, "edges": [(source, name), (name, sink)], "source": source, "sink": sink}
    return read_model({**settings, **wiring})


def read_copies(
    gate: Gate, carried: object, uses: Counter[Part], events: Mapping[str, Mapping[str, Any]], time_unit: str
) -> Block | None:
    """The block whose record a gate carries, or None if the tree has been changed so that the two differ.

    Args:
        gate: The gate as the tree has it.
        carried: One of an outline's `records`, as the file has it.
        uses: How often each part is used in the whole tree.
        events: The record of each basic event, with its lifetime in hours.
        time_unit: The unit of the times in the carried record.
    """
    is_shared_outside = any(uses[part] != count for part, count in count_uses(gate).items() if part is not gate)
    if is_shared_outside or not isinstance(carried, dict):
        return None
    try:
        settings = {"time_unit": time_unit, "diagrams": carried.get("diagrams")}
        alone = _wire_alone(gate.name, carried.get("block"), settings)
    except ModelError:
        return None
    logic = find_logic(circuit_of(alone))
    if isinstance(logic, bool) or not (_has_same_shape(logic, gate) and _has_same_events(alone, events)):
        return None
    return replace(alone.blocks[gate.name], label=gate.label)


def _has_same_events(diagram: Diagram, events: Mapping[str, Mapping[str, Any]]) -> bool:
    """Whether the components of a diagram that are among the `events` have the probabilities and keys of those."""
    hours = count_hours(diagram.time_unit)
    records = collect_event_records(diagram)
    for name, component in components_of(diagram).items():
        if name not in events:
            continue
        found = dict(events[name])
        probability = find_probability(found.pop("model"))
        if found != records[name] or not is_standard(component.lifetime):
            return False
        if not find_probability(component.lifetime, hours).is_close_to(probability):
            return False
    return True


def _has_same_shape(expected: Part, found: Part) -> bool:
    """Whether `found` is what writing the `expected` logic and reading it back gives."""
    uses = count_uses(expected)
    waiting = [(expected, found)]
    seen = set(waiting)
    while waiting:
        ours, theirs = map(_skip_single_parts, waiting.pop())
        if isinstance(ours, str) or isinstance(theirs, str):
            if ours != theirs:
                return False
            continue
        parts = merge_parts(ours, uses)
        needs = len(parts) if ours.is_series else ours.needs
        if (needs, len(parts)) != (theirs.needs, len(theirs.parts)):
            return False
        unseen = set(zip(parts, theirs.parts, strict=True)) - seen
        seen |= unseen
        waiting += unseen
    return True


def _skip_single_parts(part: Part) -> Part:
    while isinstance(part, Gate) and len(part.parts) == 1:
        part = part.parts[0]
    return part
