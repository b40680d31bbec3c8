"""From what a user gives for a node, be it a number, a lifetime or a record, to a checked `Block`."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from rbd.components.catalogue import find_model_keys, read_lifetime, read_lifetime_keys, record_of
from rbd.components.field_words import translate_record
from rbd.components.standby import RepairedUnit
from rbd.diagram.block import (
    BLOCK_KEYS,
    COMPONENT_KEYS,
    CONTENT_KEYS,
    COPIES_KEYS,
    JUNCTION,
    RECORD_KEYS,
    Block,
    SameAs,
    Vote,
    make_plain_block,
)
from rbd.diagram.proof_tests import TEST_KEYS, check_tests
from rbd.diagram.redundancy import check_redundancy, count_needed, read_temperature
from rbd.diagram.voting import read_voting
from rbd.errors import ModelError, Problems, join_words
from rbd.keys import (
    Context,
    Key,
    given_values,
    normalise_keys,
    read_values,
    write_values,
)
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.unknown import Unknown


def read_block(given: object, context: Context) -> Block:
    """The block that a number, a lifetime or a record stands for."""
    if isinstance(given, RepairedUnit):
        return _read_record(record_of(given), context)
    if isinstance(given, Lifetime):
        return make_plain_block(given)
    if given is None:
        raise ModelError("its value is missing. Give a number or a model, or write {} for a junction")
    if isinstance(given, Mapping):
        return _read_record(given, context)
    if isinstance(given, Vote):
        return _read_record({"k": given.k}, context)
    if isinstance(given, SameAs):
        return _read_record({"same_as": given.name}, context)
    if isinstance(given, Block):
        # Anyone can build a Block, so its fields are checked like typed ones.
        values = {name: getattr(given, name) for name in BLOCK_KEYS} | {"model": given.lifetime}
        record = {name: value for name, value in values.items() if value is not None}
        return _read_record(record, context)
    return make_plain_block(read_lifetime(given, context.time_unit))


def is_plain_model(given_type: type) -> bool:
    """Whether a value of this type is a lifetime that brings no other key with it."""
    return issubclass(given_type, Lifetime) and not issubclass(given_type, RepairedUnit)


def _read_record(given: Mapping[Any, Any], context: Context) -> Block:
    problems = Problems()
    record = _translate_words(given, context, problems)
    lifetime = read_lifetime_keys(record, context, problems, BLOCK_KEYS)
    if BLOCK_KEYS.keys().isdisjoint(record):
        problems.raise_any()
        return JUNCTION if lifetime is None else make_plain_block(lifetime)
    is_lifetime_sound = not problems
    # Where a block and its lifetime's model have a key of one name, it is the model's.
    model_keys = find_model_keys(record.get("model"))
    keys = [key for name, key in BLOCK_KEYS.items() if name in record and name not in model_keys]
    block = Block(lifetime, **read_values(record, keys, context, problems))
    contents = [name for name in CONTENT_KEYS if name in record]
    if lifetime is not None:
        contents.insert(0, "a lifetime")
    if len(contents) > 1:
        problems.add(f"it has {join_words(contents)}, and can have only one of them", contents[1])
    elif is_lifetime_sound:
        _check_component_keys(block, problems)
        if not problems:
            block = _check_units(block, problems) if contents else _read_as_vote(block, problems)
    problems.raise_any()
    return block


def _translate_words(given: Mapping[Any, Any], context: Context, problems: Problems) -> dict[str, Any]:
    """The record with keys in place of the field's words, and numbers in place of 2oo3 or "hot standby"."""
    record = translate_record(given, RECORD_KEYS, context)
    if "needed" in record or "redundancy" in record:
        record = read_temperature(read_voting(record, problems), problems)
        problems.raise_any()
    return record


def _check_units(block: Block, problems: Problems) -> Block:
    if block.same_as is not None:
        for key in given_values(block, COPIES_KEYS.values()):
            is_harmless = key.name == "needed" and block.needed == 1
            if not is_harmless:
                problems.add(f"{key.name} belongs on the block that same_as names. Move it there", key.name)
        return block
    check_redundancy(block, problems)
    check_tests(block, problems)
    if count_needed(block) > block.quantity > 0:
        message = f"needed is {block.needed}, but the quantity is {block.quantity}. Lower needed, or raise the quantity"
        problems.add(message, "needed")
    return block


def _read_as_vote(block: Block, problems: Problems) -> Block:
    """On a node that cannot fail, `needed` is its `k`. `check_copies` compares its `quantity` with its inputs."""
    allowed = () if block.needed is None else ("needed", "quantity")
    for key in given_values(block, COPIES_KEYS.values()):
        if key.name not in allowed:
            problems.add(f"{key.name} needs a lifetime, a value or a diagram, and this node has none", key.name)
    if block.needed is None:
        return block
    if block.k not in (1, block.needed):
        problems.add(f"k is {block.k}, but needed is {block.needed}. On a vote they are the same. Keep one", "needed")
    return replace(block, k=block.needed, needed=None)


def _check_component_keys(block: Block, problems: Problems) -> None:
    for key in given_values(block, COMPONENT_KEYS.values()):
        if suits_lifetime(key, block.lifetime):
            continue
        if key.name in TEST_KEYS:
            need = "an exponential lifetime"
        elif key.needs_random_lifetime:
            need = "a random lifetime, such as an exponential one"
        else:
            need = "a lifetime or a value"
        if block.lifetime is None:
            found = "this node has none of its own"
        elif isinstance(block.lifetime, Fixed):
            found = "this block has a fixed value"
        else:
            found = f"this one is {block.lifetime.kind}"
        problems.add(f"{key.name} needs {need}, and {found}", key.name)


def suits_lifetime(key: Key, lifetime: Lifetime | None) -> bool:
    """Whether one of `COMPONENT_KEYS` has a meaning beside a lifetime."""
    if lifetime is None:
        return False
    if not key.needs_random_lifetime or isinstance(lifetime, Unknown):
        return True
    return lifetime.kind == "random" and not isinstance(lifetime, Fixed)


def replace_component(block: Block, given: object, time_unit: str) -> Block:
    """The block with another lifetime, other `COMPONENT_KEYS`, or both. It keeps those that still have a meaning."""
    if block.lifetime is None:
        advice = "Name the blocks in it" if block.diagram else "Build a new diagram to give it one"
        raise ModelError(f"it has no lifetime to replace. {advice}")

    def refuse_diagram(_: object) -> None:
        raise ModelError("a sub-diagram would change the structure. Build a new diagram")

    typed: Mapping[str, Any] = {}
    if isinstance(given, Mapping):
        typed = translate_record(given, RECORD_KEYS, Context(time_unit))
        if typed and typed.keys() <= COMPONENT_KEYS.keys():
            given = {"model": block.lifetime, **given}
        if not typed.keys().isdisjoint(TEST_KEYS):  # these may need keys that the block already has
            kept = write_values(block, COMPONENT_KEYS.values())
            given = {name: value for name, value in kept.items() if name not in typed} | dict(given)
    new = read_block(given, Context(time_unit, find_diagram=refuse_diagram))
    if new.lifetime is None or new.k != 1 or given_values(new, COPIES_KEYS.values()):
        raise ModelError(
            "only a lifetime and its mttr and tests can be replaced. Build a new diagram to change the structure"
        )
    values = {}
    for name, key in COMPONENT_KEYS.items():
        is_replaced = name in typed or getattr(new, name) != key.default
        if is_replaced or not suits_lifetime(key, new.lifetime):
            values[name] = getattr(new, name)
    changed, problems = replace(block, lifetime=new.lifetime, **values), Problems()
    _check_units(changed, problems)
    problems.raise_any()
    return changed


def make_stand_in(given: object, context: Context) -> Block:
    """What takes a broken block's place while the rest is checked: a perfect node, with its `k` if that is sound."""
    with suppress(ModelError):
        if isinstance(given, Mapping):
            return Block(k=BLOCK_KEYS["k"].read(normalise_keys(given, Problems(), ["k"]).get("k", 1), context))
    return JUNCTION
