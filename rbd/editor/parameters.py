"""The model's named parameters, as a form sees and edits them."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from rbd.components.catalogue import find_model
from rbd.diagram.block import RECORD_KEYS
from rbd.diagram.names import Names
from rbd.diagram.parameters import parameter
from rbd.diagram.parameters.uses import describe_number
from rbd.editor.level import Level, list_levels
from rbd.editor.records import Record, read_typed
from rbd.editor.requests import Edit, Outcome
from rbd.editor.value_edits import check_name, put_above_blocks
from rbd.editor.yaml_text import find_key, look_up, look_up_mapping, rename_key
from rbd.errors import ModelError, list_names, quote
from rbd.keys import keep_letters

KNOWN = "known"
INTERVAL = "interval"

KEYS_BY_SORT = {KNOWN: ["value"]} | {
    name: [key.name for key in fields(sort)]
    for name, sort in parameter.SORTS.items()
    if name not in ("fuzzy-ramp", "fuzzy-s", "fuzzy-sine")  # these have one side, and so no nominal value
}
"""What may be known of a parameter, with the keys that say it."""

_CENTRAL_KEYS = "value", "mode", "median", "mean"

Place = tuple[Any, str | int]
"""A record or a list, and a key or an index in it."""


def open_parameter(given: Any) -> tuple[str, dict[str, Any]]:
    """A parameter's sort, and its numbers under the file's keys."""
    if not isinstance(given, dict):
        return KNOWN, {"value": given} if given else {}
    numbers = dict(given)
    typed = str(numbers.pop(find_key(numbers, "model"), INTERVAL))
    return next((sort for sort in KEYS_BY_SORT if keep_letters(sort) == keep_letters(typed)), typed), numbers


def add_parameter(level: Level, edit: Edit) -> Outcome:
    name = edit.text.strip()
    _check_new_name(level, name)
    put_above_blocks(level, "parameters", look_up_mapping(level.keys, "parameters") | {name: None})
    return Outcome(f"Added {name}. Give its value, and type its name in a block's field")


def set_parameter(level: Level, edit: Edit) -> Outcome:
    """Fill a field of the parameter that `others` names. With no field, remove the parameter."""
    name, text = next(iter(edit.others), ""), edit.text.strip()
    owner = find_owner(level, name)
    if owner is None or name not in look_up_mapping(owner.keys, "parameters"):
        raise ModelError(f"no parameter is named {quote(name)}")
    declared = look_up_mapping(owner.keys, "parameters")
    if not edit.key:
        return _remove(owner, name)
    if edit.key == "name":
        return _rename(owner, name, text)
    if edit.key == "model":
        declared[name] = _change_sort(declared[name], text)
        return Outcome(f"Changed what is known of {name}")
    record, value = declared[name], read_typed(None, text)
    if not isinstance(record, dict):
        declared[name] = value or None
    elif text:
        record[find_key(record, edit.key)] = value
    else:
        record.pop(find_key(record, edit.key), None)
    return Outcome(f"Changed the {edit.key.replace('_', ' ')} of {name}")


def _change_sort(given: Any, sort: str) -> Any:
    """The numbers that still have a meaning stay, and the most likely value stays that."""
    if sort not in KEYS_BY_SORT:
        raise ModelError(f"a parameter has no model {quote(sort)}")
    keys, (_, numbers) = KEYS_BY_SORT[sort], open_parameter(given)
    kept = {key: look_up(numbers, key) for key in keys if look_up(numbers, key)}
    centre = next(filter(None, (look_up(numbers, key) for key in _CENTRAL_KEYS)), None)
    if sort == KNOWN:
        return centre
    # A lognormal's nominal value is its mean, so the answer stays as it was.
    central_keys = [key for key in reversed(_CENTRAL_KEYS) if key in keys]
    if centre and central_keys and kept.keys().isdisjoint(central_keys):
        kept[central_keys[0]] = centre
    return kept if sort == INTERVAL else {"model": sort} | kept


def _remove(owner: Level, name: str) -> Outcome:
    users = list(dict.fromkeys(user for user, _ in _list_places(owner, name)))
    if users:
        raise ModelError(f"{quote(name)} is still used by {list_names(users, 4)}. Type a number there first")
    declared = look_up_mapping(owner.keys, "parameters")
    del declared[name]
    if not declared:
        del owner.keys[find_key(owner.keys, "parameters")]
    return Outcome(f"Removed {name}")


def _rename(owner: Level, old: str, new: str) -> Outcome:
    if new != old:
        _check_new_name(owner, new, old)
        for _, (holder, key) in list(_list_places(owner, old)):
            holder[key] = new
        rename_key(look_up_mapping(owner.keys, "parameters"), old, new)
    return Outcome(f"Renamed {old} to {new}", renamed={old: new})


def _check_new_name(level: Level, name: str, former: str = "") -> None:
    """A name has one value in the whole model, so it must be free at every level."""
    taken = [other for each in list_levels(level.model) for other in look_up_mapping(each.keys, "parameters")]
    check_name(name, taken, former)
    parameter.check_name(name)
    if find_model(name):
        raise ModelError(f"{quote(name)} is the name of a lifetime's model. Choose another")


def find_owner(level: Level, name: str) -> Level | None:
    """The nearest level that declares a parameter: this one, or one around it."""
    for scope in level.scopes:
        if Names(look_up_mapping(level.model, *scope, "parameters")).alike(name):
            return level if scope == level.address else Level(level.model, scope)
    return None


def list_users(level: Level) -> dict[str, list[str]]:
    """For each parameter that may be used at a level, the blocks and common causes there that use it."""
    names = Names(dict.fromkeys(level.parameters))
    users: dict[str, list[str]] = {name: [] for name in level.parameters}
    if not users:
        return users
    for user, (holder, key) in _list_numbers(level):
        for name in names.alike(holder[key])[:1]:
            users[name].append(user)
    return users


def _list_places(owner: Level, name: str) -> Iterator[tuple[str, Place]]:
    """Wherever a level's parameter is used, with the name of its user."""
    names = Names(look_up_mapping(owner.keys, "parameters"))
    for level in list_levels(owner.model):
        nearest = find_owner(level, name)
        if nearest is not None and nearest.address == owner.address:
            for user, (holder, key) in _list_numbers(level):
                if names.alike(holder[key]) == [name]:
                    yield user, (holder, key)


def _list_numbers(level: Level) -> Iterator[tuple[str, Place]]:
    """The texts that stand for a number in a level's blocks, common causes and design."""
    holders = [(name, level.blocks, name) for name in level.blocks]
    groups = look_up_mapping(level.keys, "common_cause")
    holders += [(name, groups, name) for name in groups]
    for name, entry in look_up_mapping(level.keys, "design").items():
        options = look_up_mapping(entry, "options")
        holders += [(name, options, option) for option in options]
    for user, holder, key in holders:
        yield from ((user, place) for place in _list_in_value(holder, key))


def _list_in_value(holder: Any, key: str | int) -> Iterator[Place]:
    value = holder[key]
    if isinstance(value, str):
        yield holder, key
    elif isinstance(value, list):
        for index in range(len(value)):
            yield from _list_in_value(value, index)
    elif isinstance(value, dict):
        record = Record(value)
        for word in value:
            field = record.find_field(word)
            if field in ("units", "points") or describe_number(field, {"model": record.kind}, RECORD_KEYS):
                yield from _list_in_value(value, word)
