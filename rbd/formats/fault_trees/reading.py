"""Reading a fault tree as its dual diagram."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

from rbd.diagram.block import BLOCK_KEYS, Block
from rbd.diagram.diagram import Diagram, read_model
from rbd.errors import ModelError, format_count, join_words, list_names, quote
from rbd.formats.fault_trees.ccf_groups import Group
from rbd.formats.fault_trees.copies import read_copies
from rbd.formats.fault_trees.definitions import Definitions
from rbd.formats.fault_trees.deviates import Parameters
from rbd.formats.fault_trees.elements import read_own_keys
from rbd.formats.fault_trees.events import Events
from rbd.formats.fault_trees.formulas import GATE_KEYS, Formulas
from rbd.formats.fault_trees.probabilities import count_hours
from rbd.formats.fault_trees.wiring import Wiring
from rbd.formats.request import Request
from rbd.keys import write_values
from rbd.lifetimes.base import rescale_lifetime
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.unknown import Unknown
from rbd.structure.fault_tree.gates import Gate, Part, count_uses, substitute_parts

MODEL_KEYS = ("name", "time_unit", "times", "grades")
"""The keys that the root element holds in rbd's own attribute."""


def read_open_psa(request: Request) -> Diagram:
    tree = _Tree(request)
    request.notes.extend(tree.list_notes())
    settings = {"name": tree.top.scope.partition(".")[0]} | tree.settings
    copies = tree.find_copies(request.notes)
    logic = substitute_parts(tree.logic, {gate: gate.name for gate in copies})
    if isinstance(logic, bool):
        return read_model({"edges": [("source", "sink")]} | settings)
    wiring = Wiring(logic)
    blocks = tree.list_blocks(copies) | wiring.nodes
    request.notes.extend(tree.note_lost_deviates())
    return read_model(
        {"blocks": blocks, "edges": wiring.edges, "source": wiring.source, "sink": wiring.sink} | settings
    )


class _Tree:
    """The logic under a model's top gate, and the blocks of its basic events. Any problem is raised at once."""

    def __init__(self, request: Request) -> None:
        self.definitions = Definitions(request)
        self.settings = read_own_keys(self.definitions.roots[0], MODEL_KEYS)
        self._time_unit = str(self.settings.get("time_unit", "h"))
        self._events = Events(self.definitions, count_hours(self._time_unit))
        self._parameters = Parameters()
        self._formulas = Formulas(self.definitions, self._events)
        self.top = self._formulas.find_top(request.top)
        self.logic = self._formulas.read_logic(self.top)
        self.definitions.raise_any()
        if self.logic is False:
            raise ModelError(
                f"{self.top.subject} is true whatever fails, so the system never works. Check its house events"
            )
        self._uses: Counter[Part] = count_uses(self.logic)
        self._records = {
            name: record
            for definition in self.definitions.all
            for name, record in self._events.records.get(definition, {}).items()
            if name in self._uses
        }

    def find_copies(self, notes: list[str]) -> dict[Gate, Block]:
        """The gates that rbd wrote for blocks with a quantity, each with its block."""
        copies, changed = {}, []
        for definition, gate in self._formulas.gates.items():
            carried = read_own_keys(definition.element, GATE_KEYS).get("copies")
            if carried is None or gate not in self._uses:
                continue
            block = read_copies(gate, carried, self._uses, self._records, self._time_unit)
            if block is None:
                changed.append(gate.name)
            elif self._have_same_deviates(gate, block):
                copies[gate] = block
        if changed:
            notes.append(
                f"the tree no longer matches the quantity that rbd saved for {list_names(changed)}, "
                "so the copies are read as separate blocks"
            )
        return copies

    def _have_same_deviates(self, gate: Gate, block: Block) -> bool:
        """Whether one record can hold the deviates of all the copies. If not, they stay separate blocks."""
        first, *others = (self._events.deviates.get(part, {}) for part in count_uses(gate) if isinstance(part, str))
        if not first and not any(others):
            return True
        is_shared = all(deviate.name for deviate in first.values()) and all(other == first for other in others)
        return block.lifetime is not None and is_shared

    def list_blocks(self, copies: dict[Gate, Block]) -> dict[str, Any]:
        """The blocks in the model's unit and in the order of their events. Copies take the place of their first."""
        hours = count_hours(self._time_unit)
        holders = {part: gate for gate in copies for part in count_uses(gate)}
        blocks: dict[str, Any] = {}
        for name, record in self._records.items():
            deviates = self._events.deviates.get(name, {})
            if name in holders:
                gate = holders[name]
                block = blocks[gate.name] = copies[gate]
                if deviates:
                    whole = write_values(block, BLOCK_KEYS.values()) | {"model": block.lifetime}
                    blocks[gate.name] = self._parameters.put_into(whole, deviates)
                continue
            if hours != 1 and not isinstance(record["model"], Unknown):
                record = record | {"model": rescale_lifetime(record["model"], 1 / hours)}
            blocks[name] = self._parameters.put_into(record, deviates)
        return blocks

    def note_lost_deviates(self) -> Iterator[str]:
        lost = self._events.expressions.lost | self._parameters.lost
        if lost:
            yield (
                "a deviate becomes a parameter only as an event's own probability, rate or time, at the mission time. "
                f"Elsewhere its mean is used, and sensitivity leaves out its uncertainty: {list_names(lost)}"
            )

    def list_notes(self) -> Iterator[str]:
        definitions = self.definitions
        yield from definitions.foreign.list_notes()
        if definitions.event_trees:
            names = list_names(definitions.event_trees)
            yield f"ignored the event trees and whatever they set along their sequences: {names}"
        if self._records and not definitions.defines_basic_events:
            yield "no basic event is defined, so all are unknown. If another file holds their values, name it too"
        yield from self._note_left_out()
        if not self._records:
            yield f"{self.top.subject} is false whatever fails, so the system always works"
        maintained = [name for name in self._events.maintained if name in self._records]
        if maintained:
            yield (
                "the top event's probability is the unavailability, and not the unreliability, since these events are "
                f"repaired or tested: {list_names(maintained)}"
            )
        converted = sorted(self._events.expressions.converted)
        if converted:
            yield f"values in {join_words(converted)} are converted to hours. Some other tools do not convert them"
        for definition, group in self._events.groups.items():
            if group is not None and not self._records.keys().isdisjoint(self._events.records[definition]):
                yield f"{definition.subject} {_describe_split(group)}"

    def _note_left_out(self) -> Iterator[str]:
        """The events and gates that the diagram has no node for."""
        unused, negated = [], []
        for definition in self.definitions.all:
            if definition.kind == "basic-event":
                if self._records.keys().isdisjoint(self._events.records.get(definition, ())):
                    unused.append(definition.name)
            elif definition in self._formulas.negated:
                negated.append(definition.name)
            elif definition.kind == "gate":
                is_wired = self._formulas.gates.get(definition) in self._uses
                if not is_wired and definition is not self.top:
                    unused.append(definition.name)
        if unused:
            count = format_count(len(unused), "event")
            yield f"left out {count} with no bearing on {quote(self.top.name)}: {list_names(unused)}"
        if negated:
            yield f"a gate that negates its inputs has no node in the diagram: {list_names(negated)}"


def _describe_split(group: Group) -> str:
    if group.shares.keys() == {1}:
        text = "has no event that fails several members"
    elif group.model == "beta-factor":
        text = "is a block that fails with beta Q, and each member keeps (1 - beta) Q"
    else:
        example, _, _ = next(group.list_shared_events())
        text = f"has a block for each set of members that fail together, such as {quote(example)}"
    if not isinstance(group.lifetime, Fixed):
        text += '. Each is the whole lifetime in parallel with its "(share)"'
    if not math.isclose(group.total_share, 1, rel_tol=1e-4):
        text += f". Each set has its whole phi factor, so the events of one member add up to {group.total_share:.4g} Q"
    return text
