"""The marked entries that a block or a common cause keeps, and its record with them.

`dataclasses.replace` drops them, so whatever is derived from a block has plain, nominal numbers.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from rbd.components.catalogue import LIFETIME_KEYS
from rbd.components.field_words import translate_record
from rbd.diagram.block import BLOCK_KEYS, COMPONENT_KEYS, NODE_KEYS, RECORD_KEYS, Block, block_record
from rbd.diagram.block_reading import replace_component
from rbd.diagram.groups import GROUP_KEYS, CommonCause, group_record
from rbd.diagram.parameters.scope import Scope
from rbd.diagram.parameters.uses import (
    DANGEROUS_RATE_KEYS,
    Record,
    Use,
    canonical_key,
    fill,
    find_entry_key,
    find_rate_part,
    has_uses,
    key_for,
    list_uses,
    mark_record,
)
from rbd.diagram.voting import is_voting
from rbd.errors import ModelError
from rbd.keys import Context
from rbd.lifetimes.base import holds_placeholder
from rbd.quantities import NUMBER

Holder = TypeVar("Holder", Block, CommonCause)


def uses_of(holder: Block | CommonCause) -> list[Use]:
    return list(list_uses(holder._marked))


def marked_record(holder: Block | CommonCause) -> Record:
    """Its record as writers spell it, but for the entries that hold parameters, which keep their words."""
    record = block_record(holder) if isinstance(holder, Block) else group_record(holder)
    return record if holder._marked is None else _merge_uses(record, holder._marked)


def written_record(holder: Block | CommonCause) -> Record:
    """Its record for a file, with each parameter's name, or its record if it is written in place."""
    if holder._marked is None:
        return marked_record(holder)
    return write_uses(marked_record(holder))


def write_uses(marked: Record) -> Record:
    """A marked record as a file has it."""
    record: Record = fill(marked, lambda use: use.parameter.name or use.parameter._doubt.write())
    return record


def mark_block(given: object, scope: Scope) -> Record | None:
    """What is given for a block as a marked record, or None if it uses no parameter."""
    if isinstance(given, Block):
        if given._marked is not None:
            given = marked_record(given)
        elif holds_placeholder(given.lifetime):
            block_keys = {name: value for name, value in block_record(given).items() if name in BLOCK_KEYS}
            given = block_keys | {"model": given.lifetime}
    return mark_record(given, RECORD_KEYS, scope)


def mark_group(given: object, scope: Scope) -> Record | None:
    """The same for a common cause."""
    if isinstance(given, CommonCause):
        given = marked_record(given)
    return mark_record(given, GROUP_KEYS, scope) if isinstance(given, Mapping) else None


def replace_marked_component(block: Block, given: object, scope: Scope) -> Block:
    """`replace_component`, where the old keys and the new may use parameters."""
    marked = mark_block(given, scope)
    plain = given if marked is None else fill(marked)
    changed = replace_component(block, plain, scope.time_unit)
    if block._marked is None:
        return changed if marked is None else with_marks(changed, marked)
    typed = {"model"}
    if isinstance(plain, Mapping):
        typed = set(translate_record(plain, RECORD_KEYS, Context(scope.time_unit)))
    keeps_lifetime = typed <= COMPONENT_KEYS.keys()
    # An old entry keeps its parameter unless the new values replace what it gives.
    kept = {}
    for word, value in block._marked.items():
        key = find_entry_key(word, value, {}, RECORD_KEYS)
        if key in COMPONENT_KEYS:
            is_kept = key not in typed and getattr(changed, key) == getattr(block, key)
        elif find_rate_part(word):
            is_kept = keeps_lifetime and "diagnostic_coverage" not in typed
        else:
            # A key such as switch is the block's where it has a redundancy, and else its standby model's.
            is_of_block = key in BLOCK_KEYS and (key not in LIFETIME_KEYS or block.redundancy is not None)
            is_kept = keeps_lifetime or is_of_block
        if is_kept:
            kept[word] = value
    return with_marks(changed, kept | (marked or {}))


def with_marks(holder: Holder, marked: Record | None) -> Holder:
    """The holder that was read from a marked record, with the entries that it must keep."""
    twin = replace(holder)
    if marked is not None and has_uses(marked):
        object.__setattr__(twin, "_marked", _select_entries(marked))
    return twin


def _select_entries(marked: Record) -> Record:
    """The entries with uses, and those that must be read again with them.

    λDU and λDD give the rate and the coverage only together. A notation such as N+1 gives `needed` from the quantity.
    """
    kept = {word: value for word, value in marked.items() if has_uses(value)}
    keys = {word: key_for(word, marked, RECORD_KEYS) for word in marked}
    if any(map(find_rate_part, marked)):
        rates = [word for word in marked if canonical_key(keys[word]) in DANGEROUS_RATE_KEYS]
        if not kept.keys().isdisjoint(rates):
            kept |= {word: _read_plain_number(marked[word]) for word in rates}
    if "quantity" in (keys[word] for word in kept):
        for word, value in marked.items():
            if keys[word] not in ("needed", "redundancy"):
                continue
            if str(value).lower() in ("all", "none"):
                kept[word] = "N"
            elif is_voting(value):
                kept[word] = str(value)
    return kept


def _read_plain_number(value: Any) -> Any:
    """A text without a unit as its number."""
    if isinstance(value, str):
        with suppress(ModelError):
            return NUMBER.read("", value)
        return str(value)
    return value


def _merge_uses(plain: Any, marked: Any) -> Any:
    """A value as writers spell it, with the uses of the same value as it was typed."""
    if isinstance(marked, Use):
        return marked
    if not has_uses(marked):
        return plain
    if isinstance(marked, list):
        return [_merge_uses(*pair) for pair in zip(plain, marked, strict=True)]
    if not isinstance(plain, dict):  # a switch's fixed value, which is kept as a number
        return marked
    entries = _select_entries(marked)
    words_by_key: dict[str, list[str]] = {}
    for word, value in entries.items():
        for key in _list_replaced_keys(word, value, plain):
            words_by_key.setdefault(key, []).append(word)
    merged = {}
    for key, value in plain.items():
        is_name = key == "model" and isinstance(value, str)
        if is_name or canonical_key(key) not in words_by_key:
            merged[key] = value
            continue
        for word in words_by_key[canonical_key(key)]:
            merged[word] = (
                _merge_uses(value, entries[word]) if isinstance(entries[word], list | dict) else entries[word]
            )
    return merged | {word: value for word, value in entries.items() if word not in merged}


def _list_replaced_keys(word: str, value: object, plain: Mapping[str, Any]) -> list[str]:
    """The canonical keys of the plain record that a marked entry takes the place of."""
    if find_rate_part(word):
        return list(DANGEROUS_RATE_KEYS)
    key = find_entry_key(word, value, plain, RECORD_KEYS)
    if key == "redundancy":  # a notation such as N+1
        return ["needed"]
    if key == "needed" and plain.keys() <= NODE_KEYS.keys():  # on a vote
        return ["k"]
    return [canonical_key(key)]
