"""The places in a model that name a block, which must follow when it is renamed, moved or deleted."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

from rbd.diagram.arrows import write_chains
from rbd.diagram.block import NODE_KEYS
from rbd.diagram.names import normalise_name
from rbd.editor.level import Level, list_levels
from rbd.editor.phases import is_wired, list_phases, open_phase_wirings
from rbd.editor.records import Record
from rbd.editor.yaml_text import find_key, look_up, look_up_mapping, rename_key

_NAME_IN_CHAIN = re.compile(r"(\s*(?:<->|↔|->|→|,|\n)\s*)")

_Translate = Callable[[str], str]


def rename_node(level: Level, old: str, new: str) -> None:
    """Give a node another name, in its own place and in the same chains."""
    for _, wiring in open_phase_wirings(level):
        _rename_in_edges(wiring, old, new)
    for role, terminal in ("source", level.source), ("sink", level.sink):
        if old == terminal:
            level.keys[find_key(level.keys, role)] = new
    move_references(level, {old: new})
    for record in level.blocks.values():
        _translate_value(record, "gate_from", lambda typed: new if level.resolve(typed) == old else typed)
    if old in level.blocks:
        rename_key(level.blocks, old, new)
    _rename_in_edges(level, old, new)


def _rename_in_edges(level: Level, old: str, new: str) -> None:
    def translate(typed: Any) -> Any:
        return new if isinstance(typed, str) and level.resolve(typed.strip()) == old else typed

    fits_chain = isinstance(write_chains([(new, new)])[0], str)
    entries: list[Any] = []
    for entry in level.entries:
        if isinstance(entry, list):
            entries.append(list(map(translate, entry)))
            continue
        pieces = _NAME_IN_CHAIN.split(entry) if isinstance(entry, str) else []
        if pieces == list(map(translate, pieces)):
            entries.append(entry)
        elif fits_chain:
            entries.append("".join(map(translate, pieces)))
        else:
            edges = Level({"edges": [entry]}).edges
            entries += write_chains((translate(start), translate(end)) for start, end in edges)
    level.store_entries(entries)


def hand_over_in_phases(level: Level, name: str, leaving: Collection[str]) -> None:
    """Where a phase wires a block that is about to go, a second drawing of it that stays takes its place."""
    drawings = [other for other in _list_second_drawings(level, name) if other not in leaving]
    for _, wiring in open_phase_wirings(level):
        free = [drawing for drawing in drawings if not is_wired(wiring, drawing)]
        if free:
            _rename_in_edges(wiring, name, free[0])


def _list_second_drawings(level: Level, name: str) -> list[str]:
    return [
        other for other, given in level.blocks.items() if level.resolve(str(look_up(given, "same_as") or "")) == name
    ]


def move_references(level: Level, moved: Mapping[str, str]) -> None:
    """Point whatever names some blocks, from their own level or from one around it, at their new names."""
    for outer, prefix in _list_viewpoints(level):
        translate = _make_translation(outer, {prefix + old: prefix + new for old, new in moved.items()})
        for record in outer.blocks.values():
            _translate_value(record, "same_as", translate)
        for group in look_up_mapping(outer.keys, "common_cause").values():
            _translate_value(group, "blocks", translate)
        for key in "positions", "design":
            _translate_keys(look_up_mapping(outer.keys, key), translate)
        for phase in list_phases(outer):
            for key in "up", "down":
                _translate_value(phase, key, translate)
            for key in "needed", "pace":
                _translate_keys(look_up_mapping(phase, key), translate)


def share_causes(level: Level, name: str, twin: str) -> bool:
    """Let each common cause that strikes a block, or one inside it, strike its twin too. Say whether there is any."""
    is_struck = False
    for outer, prefix in _list_viewpoints(level):
        translate = _make_translation(outer, {prefix + name: prefix + twin})
        for group in look_up_mapping(outer.keys, "common_cause").values():
            members = look_up(group, "blocks")
            if isinstance(members, list):
                twins = [translate(typed) for typed in map(str, members) if translate(typed) != typed]
                members += twins
                is_struck = is_struck or bool(twins)
    return is_struck


def forget_block(level: Level, name: str) -> None:
    """Remove a block. If it has a second drawing, that takes over its record and all references to it."""
    record = Record(level.blocks.pop(name, None))
    look_up_mapping(level.keys, "positions").pop(name, None)
    for given in level.blocks.values():
        if level.resolve(str(look_up(given, "gate_from") or "")) == name:
            del given[find_key(given, "gate_from")]
    drawings = _list_second_drawings(level, name)
    if drawings:
        successor = Record(level.blocks[drawings[0]])
        successor.remove("same_as")
        record.remove(*NODE_KEYS)
        record.typed |= successor.typed
        level.blocks[drawings[0]] = record.write()
        move_references(level, {name: drawings[0]})
    else:
        _remove_references(level, name)


def _remove_references(level: Level, name: str) -> None:
    """Take a block, and all that is in it, out of the design, the phases and the common causes."""
    for outer, prefix in _list_viewpoints(level):
        # A name refers to the block exactly if this translation changes it.
        translate = _make_translation(outer, {prefix + name: ""})
        design = look_up_mapping(outer.keys, "design")
        for typed in [typed for typed in design if translate(str(typed)) != str(typed)]:
            del design[typed]
        for phase in list_phases(outer):
            _forget_in_phase(phase, translate)
        groups = look_up_mapping(outer.keys, "common_cause")
        for cause, group in list(groups.items()):
            members = look_up(group, "blocks")
            if isinstance(members, list):
                staying = [member for member in members if translate(str(member)) == str(member)]
                if len(staying) < min(len(members), 2):  # a cause that is left with one block is no longer common
                    del groups[cause]
                members[:] = staying
        if not groups:
            outer.keys.pop(find_key(outer.keys, "common_cause"), None)


def _forget_in_phase(phase: dict[str, Any], translate: _Translate) -> None:
    """Take out each name that the translation would change, and a key that is then left with none."""
    for key in "up", "down", "needed", "pace":
        value = look_up(phase, key)
        if isinstance(value, str) and key in ("up", "down"):
            value = [value]
        if not isinstance(value, list | dict):
            continue
        gone = [name for name in value if translate(str(name)) != str(name)]
        for name in gone:
            if isinstance(value, list):
                value.remove(name)
            else:
                del value[name]
        if gone and not value:
            del phase[find_key(phase, key)]


def _list_viewpoints(level: Level) -> Iterator[tuple[Level, str]]:
    """Each level from which this one's blocks can be named, with what stands before their names there.

    The search goes outwards, to each block that uses the definition, and to each of that block's copies. It notes the
    levels that it has passed, since a half-built model may contain itself.
    """
    yield level, ""
    if not level.address:
        return
    levels = list(list_levels(level.model))
    found = [(level.address, "", {level.address})]
    for address, prefix, passed in found:
        for outer in levels:
            for name in outer.blocks:
                if outer.address not in passed and outer.find_definition(name) == address:
                    quantity = str(Record(outer.blocks[name]).get("quantity"))
                    copies = range(1, min(int(quantity), 1000) + 1) if quantity.isdecimal() else ()
                    for holder in name, *(f"{name}/{number}" for number in copies):
                        yield outer, f"{holder}/{prefix}"
                        found.append((outer.address, f"{holder}/{prefix}", passed | {outer.address}))


def _make_translation(level: Level, moved: Mapping[str, str]) -> _Translate:
    """A name, or one that reaches into the block of that name, as it is after the move."""
    others = set(level.blocks).difference(moved)

    def translate(typed: str) -> str:
        if typed in others:
            return typed
        for old, new in moved.items():
            if normalise_name(typed) == normalise_name(old):
                return new
            if normalise_name(typed[: len(old) + 1]) == normalise_name(f"{old}/"):
                return new + typed[len(old) :]
        return typed

    return translate


def _translate_value(holder: Any, key: str, translate: _Translate) -> None:
    value = look_up(holder, key)
    if isinstance(value, str):
        holder[find_key(holder, key)] = translate(value)
    elif isinstance(value, list):
        value[:] = [translate(name) if isinstance(name, str) else name for name in value]


def _translate_keys(mapping: dict[str, Any], translate: _Translate) -> None:
    for name in list(mapping):
        if translate(name) not in mapping:
            rename_key(mapping, name, translate(name))
