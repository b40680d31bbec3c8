"""The edits that a form makes. A wrong value is kept, so that its problem can be shown beside it."""

import re
from contextlib import suppress

from rbd.components.catalogue import LIFETIME_KEYS
from rbd.diagram.block import COMPONENT_KEYS
from rbd.diagram.groups import GROUP_KEYS
from rbd.diagram.names import Names, normalise_name
from rbd.editor.level import Level
from rbd.editor.records import BARE, JUNCTION, Record, list_kind_keys, read_line, read_typed, read_words
from rbd.editor.references import rename_node
from rbd.editor.regions import is_perfect
from rbd.editor.requests import Edit, Outcome
from rbd.editor.sub_diagrams import make_sub_diagram
from rbd.editor.yaml_text import find_key, look_up_mapping, rename_key
from rbd.errors import ModelError, format_count, quote
from rbd.quantities import DURATION, NUMBER, RATE

SETTINGS = {
    "name": "A title for results and drawings.",
    "time_unit": "The unit of results, and of times that are written without a unit.",
    "times": "The mission times, such as 1000, 1 y.",
}

_LONGEST_NAME = 200
_SHARED_FIELDS = {BARE, *LIFETIME_KEYS, *COMPONENT_KEYS}


def open_record(level: Level, name: str) -> Record:
    """A node's record. A terminal that has none is a junction, and any other has no data yet."""
    return Record(level.blocks.get(name, {} if is_perfect(level, name) else None))


def set_field(level: Level, edit: Edit) -> Outcome:
    """Fill a field of each selected block. A lifetime's field also takes words, as in "MTBF 5 y, MTTR 8 h"."""
    if not edit.nodes or not edit.key:
        raise ModelError("select a block first")
    shared, words = None, _read_typed_lifetime(level, edit.key, edit.text.strip())
    for name in edit.nodes:
        record = open_record(level, name)
        if words:
            merge_record(record, Record(words))
        else:
            # A new value for a field that one block already has also goes to the blocks that share it by an anchor.
            if len(edit.nodes) == 1 and edit.key in _SHARED_FIELDS.intersection(record.fields) and edit.text:
                shared = (*level.address, "blocks", name)
            record.set(edit.key, edit.text)
        level.blocks[name] = record.write()
    subject = edit.nodes[0] if len(edit.nodes) == 1 else format_count(len(edit.nodes), "block")
    changed = "data" if words else edit.key.replace("_", " ")
    return Outcome(f"Changed the {changed} of {subject}", shared=shared)


def _read_typed_lifetime(level: Level, field: str, text: str) -> dict[str, str]:
    """The record that a text stands for, if it is more than its field's value.

    A reliability has no unit. So "5 y" in its field is an MTBF, and "250 FIT" a failure rate.
    """
    if field not in (BARE, *LIFETIME_KEYS) or Names(level.parameters).alike(text):
        return {}
    words = read_words(text)
    if words or field != BARE:
        return words
    with suppress(ModelError):
        NUMBER.read("", text)
        return {}
    for key, quantity in ("mtbf", DURATION), ("rate", RATE):
        with suppress(ModelError):
            quantity.read(key, text, level.time_unit)
            return {key: text}
    return {}


def merge_record(record: Record, incoming: Record) -> None:
    """Take over another record's values, in its words. Its lifetime, if it has one, replaces the old."""
    kind = incoming.kind
    if kind != JUNCTION and any(incoming.show().get(field) for field in ("model", *list_kind_keys(kind))):
        record.change_kind(kind)
        record.remove("model", *list_kind_keys(kind))
        lifetime = {
            key: incoming.typed[key] for field, key in incoming.fields.items() if field in (BARE, *LIFETIME_KEYS)
        }
        record.typed = lifetime | record.typed
    if {"needed", "redundancy"} & incoming.fields.keys():
        record.remove("needed")
    for field, key in incoming.fields.items():
        if field not in (BARE, *LIFETIME_KEYS):
            record.put(field, incoming.typed[key])


def set_kind(level: Level, edit: Edit) -> Outcome:
    if edit.text == "diagram" and not look_up_mapping(level.model, "diagrams"):
        return make_sub_diagram(level, edit)
    for name in edit.nodes:
        record = open_record(level, name)
        record.change_kind(edit.text)
        level.blocks[name] = record.write()
    return Outcome(f"Changed the kind to {edit.text.replace('_', ' ')}")


def set_record(level: Level, edit: Edit) -> Outcome:
    level.blocks[edit.node] = read_line(edit.text)
    return Outcome(f"Changed {edit.node}")


def rename(level: Level, edit: Edit) -> Outcome:
    old, new = edit.node, edit.text.strip()
    if new != old:
        check_name(new, [*level.nodes, *look_up_mapping(level.keys, "common_cause")], old)
        rename_node(level, old, new)
    return Outcome(f"Renamed {old} to {new}", (new,), {old: new})


def check_name(name: str, taken: list[str], former: str = "") -> None:
    if not name:
        raise ModelError("a name cannot be empty")
    if len(name) > _LONGEST_NAME:
        raise ModelError(f"a name can have {_LONGEST_NAME} characters at most. Put the rest in the label")
    for other in taken:
        if other != former and normalise_name(other) == normalise_name(name):
            raise ModelError(f"the name {quote(other)} is taken. Choose another")


def set_setting(level: Level, edit: Edit) -> Outcome:
    if edit.key not in SETTINGS:
        raise ModelError(f"there is no setting {quote(edit.key)}")
    key, text = find_key(level.keys, edit.key), edit.text.strip()
    value = _split_list(text) if edit.key == "times" else text
    if text:
        put_above_blocks(level, edit.key, value)
    else:
        level.keys.pop(key, None)
    return Outcome(f"Changed the {edit.key.replace('_', ' ')}")


def put_above_blocks(level: Level, name: str, value: object) -> None:
    """Give one of a level's own keys a value. One that the file has keeps its place."""
    key = find_key(level.keys, name)
    if key in level.keys:
        level.keys[key] = value
        return
    entries = list(level.keys.items())
    places = (place for place, (_, other) in enumerate(entries) if isinstance(other, dict | list))
    entries.insert(next(places, 0), (key, value))
    level.keys.clear()
    level.keys.update(entries)


def add_common_cause(level: Level, edit: Edit) -> Outcome:
    members = [name for name in edit.nodes if not is_perfect(level, name)]
    if len(members) < 2:
        raise ModelError("a common cause needs two blocks or more. Select them with Shift")
    groups = look_up_mapping(level.keys, "common_cause")
    name = "Common cause"
    if name in groups or name in level.blocks:
        name = level.choose_name(name)
    level.keys[find_key(level.keys, "common_cause")] = groups | {name: {"blocks": members}}
    return Outcome(f"Added {name}. Give its beta")


def set_common_cause(level: Level, edit: Edit) -> Outcome:
    """Fill a field of the common cause that `others` names. With no field, remove the cause."""
    groups = look_up_mapping(level.keys, "common_cause")
    name, text = next(iter(edit.others), ""), edit.text.strip()
    if name not in groups:
        raise ModelError(f"no common cause is named {quote(name)}")
    if not edit.key:
        del groups[name]
        if not groups:
            del level.keys[find_key(level.keys, "common_cause")]
        return Outcome(f"Removed {name}")
    if edit.key == "name":
        if text != name:
            check_name(text, [*level.nodes, *groups], name)
            rename_key(groups, name, text)
        return Outcome(f"Renamed {name} to {text}", renamed={name: text})
    group = groups[name] = look_up_mapping(groups, name)
    key = find_key(group, edit.key)
    if not text:
        group.pop(key, None)
    elif edit.key == "blocks":
        group[key] = _split_list(text)
    else:
        group[key] = read_typed(GROUP_KEYS.get(edit.key), text)
    return Outcome(f"Changed the {edit.key.replace('_', ' ')} of {name}")


def _split_list(text: str) -> object:
    """The items of a list with or without its brackets. A comma with no space after it may be a decimal one."""
    if text.startswith("["):
        return read_typed(None, text)
    return [item.strip() for item in re.split(r",\s|;", text) if item.strip()]
