"""From basic events to blocks, and the keys of a block that its event carries."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from rbd.diagram.block import COMPONENT_KEYS, NODE_KEYS, convert_block
from rbd.diagram.block_reading import suits_lifetime
from rbd.diagram.circuit import common_causes
from rbd.diagram.diagram import Diagram, components_of, open_copies
from rbd.diagram.names import unused_name
from rbd.diagram.references import all_blocks, find_time_unit
from rbd.errors import ModelError
from rbd.formats.fault_trees.ccf_groups import Group, read_group
from rbd.formats.fault_trees.definitions import Definition, Definitions
from rbd.formats.fault_trees.deviates import Deviates
from rbd.formats.fault_trees.elements import read_body, read_label, read_name, read_own_keys
from rbd.formats.fault_trees.expressions import Expressions
from rbd.formats.fault_trees.maintained import Maintained, describe_share
from rbd.keys import write_values
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.unknown import Unknown
from rbd.structure.fault_tree.gates import Logic, vote

EVENT_KEYS = {name: key for name, key in (NODE_KEYS | COMPONENT_KEYS).items() if name not in ("k", "gate_from")}
"""The keys that a basic event holds in rbd's own attribute. The tree's gates stand for the two that are left out."""

STAND_IN = ""
"""Takes the place of an event that has a problem. It is not constant, so it hides no other problem."""

_OWN_KEYS = ("name", *EVENT_KEYS)
_NAMED_KINDS = ("basic-event", "gate")


class Events:
    """Makes the blocks of the basic events that are asked for."""

    def __init__(self, definitions: Definitions, hours: float) -> None:
        """The keys of the records are in a unit of so many `hours`. Their lifetimes are in hours."""
        self.expressions = Expressions(definitions)
        self.records: dict[Definition, dict[str, dict[str, Any]]] = defaultdict(dict)
        """The blocks that each event and each common-cause group became."""
        self.groups: dict[Definition, Group | None] = {}
        """The common-cause groups that have been read. One that has a problem is None."""
        self.maintained: list[str] = []
        """The blocks whose events give an unavailability."""
        self.deviates: dict[str, Deviates] = {}
        """Those of each block that has any. Its record has their means."""
        self._hours = hours
        self._definitions = definitions
        self._taken = {each.name for each in definitions.all if each.kind in _NAMED_KINDS}
        self._causes: dict[tuple[Definition, str], list[Logic]] = defaultdict(list)

    def read_logic(self, event: Definition) -> Logic:
        """The logic of the event's not occurring."""
        if event.group is not None:
            return self._read_member(event, event.group)
        if not read_body(event.element):
            return self._add_block(event, event.name, Unknown())
        lifetime, deviates = self.expressions.read_event(event)
        if lifetime is None:
            return STAND_IN
        name = self._add_block(event, event.name, lifetime)
        if deviates:
            self.deviates[name] = deviates
        return name

    def choose_name(self, owner: Definition, wanted: str) -> str:
        """A name for one of a definition's nodes. The tree's own events and gates keep theirs."""
        if wanted == owner.name and owner.kind in _NAMED_KINDS:
            return wanted
        name = unused_name(wanted, self._taken)
        self._taken.add(name)
        return name

    def _read_member(self, member: Definition, definition: Definition) -> Logic:
        """A member of a common-cause group is its own event in series with those that it shares."""
        if definition not in self.groups:
            self._add_group(definition)
        group = self.groups[definition]
        if group is None:
            return STAND_IN
        own = self._add_share(member, member.name, group.lifetime, group.shares[1])
        # The own event comes last, so that it can be wired in line behind a shared one.
        parts = [*self._causes[definition, read_name(member.element)], own]
        return vote(len(parts), parts)

    def _add_group(self, definition: Definition) -> None:
        group = self.groups[definition] = read_group(definition, self._definitions, self.expressions)
        if group is None:
            return
        for name, failed, share in group.list_shared_events():
            cause = self._add_share(definition, name, group.lifetime, share)
            for member in failed:
                self._causes[definition, member].append(cause)

    def _add_share(self, owner: Definition, name: str, lifetime: Lifetime | Maintained, share: float) -> Logic:
        """Logic that fails with `share` times the lifetime's unreliability, which is how the standard splits one.

        No distribution has that unreliability, but the lifetime in parallel with a constant block has.
        """
        if isinstance(lifetime, Fixed):
            return self._add_block(owner, name, Fixed(share * lifetime.value, "failure_probability"))
        whole = self._add_block(owner, name, lifetime)
        if share == 1:
            return whole
        factor = self._add_block(owner, f"{name} (share)", Fixed(share, "failure_probability"))
        return vote(1, [whole, factor])

    def _add_block(self, owner: Definition, name: str, lifetime: Lifetime | Maintained) -> str:
        record = {"model": lifetime, "label": read_label(owner.element)} | read_own_keys(owner.element, _OWN_KEYS)
        name = self.choose_name(owner, str(record.pop("name", name)))
        if isinstance(lifetime, Maintained):
            own = {key: record.pop(key) for key in COMPONENT_KEYS if key in record}
            record["model"] = lifetime.lifetime
            self.maintained.append(name)
            try:
                record |= lifetime.read_keys(own, self._hours)
            except ModelError as error:
                self._definitions.report(owner, owner.element, str(error))
        self.records[owner][name] = {key: value for key, value in record.items() if value is not None}
        return name


def collect_event_records(diagram: Diagram) -> dict[str, dict[str, Any]]:
    """The `EVENT_KEYS` of each component, in the diagram's time unit. A common cause has its members' data."""
    diagram = open_copies(diagram)
    blocks = all_blocks(diagram.blocks)
    groups = common_causes(diagram)
    shares = {*groups, *(member for group in groups.values() for member in group.blocks)}
    records = {}
    for name, component in components_of(diagram).items():
        keys = [key for key in COMPONENT_KEYS.values() if suits_lifetime(key, component.lifetime)]
        if name in groups:
            owner = groups[name].blocks[0]
        else:
            owner = name
            keys += [key for key in EVENT_KEYS.values() if key.role == "node"]
        block = convert_block(blocks[owner], find_time_unit(owner, blocks, diagram.time_unit), diagram.time_unit)
        if name in shares:
            block = replace(block, **describe_share(component))
        records[name] = write_values(block, keys)
    return records
