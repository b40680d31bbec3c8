"""Common-cause groups: their keys, their reading, and what their members must share."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from rbd.components.field_words import WORDS
from rbd.components.standby import is_plain_lifetime
from rbd.diagram.block import COMPONENT_KEYS, Block, convert_block
from rbd.diagram.names import Names
from rbd.diagram.proof_tests import NO_DIAGNOSTICS, SCHEDULE_KEYS, check_shared_tests, hides_failures
from rbd.diagram.redundancy import is_group
from rbd.diagram.references import find_time_unit, original
from rbd.errors import ModelError, Problems, join_words, quote
from rbd.keys import (
    Context,
    NameList,
    Number,
    declare_key,
    declared_keys,
    normalise_keys,
    read_values,
    report_unknown_keys,
    rescale_values,
    write_values,
)
from rbd.lifetimes.base import Lifetime, parameters
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.random import Exponential
from rbd.lifetimes.scipy_distribution import Distribution
from rbd.quantities import SHARE, conversion_factor, describe_value


@dataclass(frozen=True)
class CommonCause:
    """Blocks with one lifetime, of whose failures the share `beta` strikes them all: the beta-factor model."""

    blocks: tuple[str, ...] = declare_key(
        NameList(), "The blocks that the cause fails together.", phrase="common cause of {}"
    )
    beta: float = declare_key(Number(SHARE), "The share of a block's failures that strike them all, such as 0.05.")
    beta_detected: float | None = declare_key(
        Number(SHARE), "The same share of the failures that diagnostics detect. It is beta unless given.", default=None
    )
    _marked: dict[str, Any] | None = field(default=None, init=False, compare=False, repr=False)
    """The entries of its record that use parameters. See `parameters/entries.py`."""


GROUP_KEYS = declared_keys(CommonCause)

_IMPLIED = {"diagnostic_coverage": 0.0, "test_coverage": 1.0, "failed_at_start": 0.0}
_GROUP_WORDS = {"β": "beta", "beta_factor": "beta"} | {
    name: word.key for name, word in WORDS.items() if word.key == "beta_detected"
}


def group_record(group: CommonCause) -> dict[str, Any]:
    """The record that `read_groups` turns back into the group."""
    return write_values(group, GROUP_KEYS.values())


def qualify_group(group: CommonCause, prefix: str) -> CommonCause:
    """A sub-diagram's group as the diagram around it sees it, with `prefix` before each member's name."""
    return replace(group, blocks=tuple(prefix + member for member in group.blocks))


def convert_group(group: CommonCause, unit: str, target: str) -> CommonCause:
    """The group with its times converted from one unit to another. One that has no times fits any unit."""
    timed = [key for key in GROUP_KEYS.values() if key.type.is_timed and getattr(group, key.name) != key.default]
    if not timed:
        return group
    return replace(group, **rescale_values(group, timed, float(conversion_factor(unit, target))))


def read_groups(
    given: Mapping[Any, Any], known: Mapping[str, Block], broken: set[str], time_unit: str, problems: Problems
) -> dict[str, CommonCause]:
    """The common-cause groups, with their members under the names of their originals."""
    if not given:
        return {}
    names = Names(known)
    group_of = _find_inner_memberships(known)
    taken = {*known, *group_of.values()}
    groups = {}
    for key, record in given.items():
        name = str(key)
        with problems.within(f"common cause {quote(name)}", "common_cause", name):
            if name in taken or name in groups or not name.strip():
                raise ModelError("it needs a name of its own, which no block has, so that cut sets can name it")
            group = _read_group(record, names, known, Context(time_unit))
            for member in group.blocks:
                if group_of.setdefault(member, name) != name:
                    raise ModelError(
                        f"{quote(member)} is already in {quote(group_of[member])}. A block can be in only one group"
                    )
            if broken.isdisjoint(group.blocks):
                members = {member: _convert_member(member, known, time_unit) for member in group.blocks}
                check_members(members)
                if group.beta_detected is not None and not any(map(hides_failures, members.values())):
                    raise ModelError(NO_DIAGNOSTICS)
            groups[name] = group
    return groups


def _find_inner_memberships(known: Mapping[str, Block]) -> dict[str, str]:
    """The group of each block that a sub-diagram has already put into one, both by their full names."""
    group_of = {}
    for name, block in known.items():
        if block.diagram is not None:
            for group_name, group in block.diagram.common_cause.items():
                for member in group.blocks:
                    group_of[original(f"{name}/{member}", known)] = f"{name}/{group_name}"
    return group_of


def _read_group(given: object, names: Names, known: Mapping[str, Block], context: Context) -> CommonCause:
    if isinstance(given, CommonCause):
        given = group_record(given)
    if not isinstance(given, Mapping):
        raise ModelError(f"a group is written {{blocks: [A, B], beta: 0.05}}, not as {describe_value(given)}")
    problems = Problems()
    # The message for members that are not a list also serves where they are missing.
    record = {"blocks": None} | normalise_keys(given, problems, (*GROUP_KEYS, *_GROUP_WORDS))
    for word in _GROUP_WORDS.keys() & record.keys():
        if _GROUP_WORDS[word] in record:
            problems.add(f"{_GROUP_WORDS[word]} is given twice. Remove one", word)
        record[_GROUP_WORDS[word]] = record.pop(word)
    report_unknown_keys(record, GROUP_KEYS, problems)
    if not problems:  # an unknown key may be the missing one, misspelt
        for name, key in GROUP_KEYS.items():
            if key.is_required and name not in record:
                problems.add(f"{name} is missing: {key.description[0].lower()}{key.description[1:].rstrip('.')}")
    values = read_values(record, GROUP_KEYS.values(), context, problems)
    values["blocks"] = _find_members(values.get("blocks", ()), names, known, problems)
    problems.raise_any()
    return CommonCause(**values)


def _find_members(
    typed: tuple[str, ...], names: Names, known: Mapping[str, Block], problems: Problems
) -> tuple[str, ...]:
    members: dict[str, None] = {}
    for index, name in enumerate(typed):
        with problems.within("", "blocks", index):
            member = original(names.find(name), known)
            if member in members:
                raise ModelError(f"{quote(member)} is in it twice. Remove one")
            members[member] = None
    return tuple(members)


def _convert_member(name: str, known: Mapping[str, Block], time_unit: str) -> Block:
    """The block with its times in `time_unit`. A unit that does not convert is reported with its sub-diagram."""
    block = known[name]
    with suppress(ModelError):
        return convert_block(block, find_time_unit(name, known, time_unit), time_unit)
    return block


def check_members(members: dict[str, Block]) -> None:
    """The beta-factor model is defined for identical random components."""
    first_name, first = next(iter(members.items()))
    for name, block in members.items():
        if block.lifetime is None:
            advice = "Name the blocks in it" if block.diagram else "Leave it out"
            raise ModelError(f"{quote(name)} has no lifetime of its own. {advice}")
        if block.lifetime.kind not in ("random", None):
            raise ModelError(f"a common cause is defined for random blocks, and {quote(name)} is {block.lifetime.kind}")
        if is_group(block) or not is_plain_lifetime(block.lifetime):
            raise ModelError(
                f"a common cause is not defined for {quote(name)}, whose units depend on each other. "
                "Draw the cause as a block in series"
            )
        for key in ("lifetime", *COMPONENT_KEYS):
            if key not in SCHEDULE_KEYS and _read_field(block, key) != _read_field(first, key):
                pair = join_words([quote(first_name), quote(name)])
                raise ModelError(f"its blocks must have one {key}, and {pair} differ")
        if block.mttr is not None and not isinstance(block.lifetime, Exponential):
            raise ModelError(f"its repaired blocks must be exponential, and {quote(name)} is not")
    check_shared_tests(members)


def _read_field(block: Block, key: str) -> object:
    value = getattr(block, key)
    return _normalise_value(_IMPLIED.get(key) if value is None else value)


def _normalise_value(value: object) -> object:
    """What two spellings of one lifetime or parameter share, such as a rate and its mean, or hours and years."""
    if isinstance(value, Exponential):
        return f"mean {value.mttf():.12g}"
    if isinstance(value, Fixed):
        return f"fixed {value.survival(0):.9g} {value.failure(0):.6g}"
    if isinstance(value, Lifetime) and not isinstance(value, Distribution):
        return type(value), {name: _normalise_value(each) for name, each in parameters(value).items()}
    if isinstance(value, tuple):
        return [_normalise_value(each) for each in value]
    return f"{value:.12g}" if isinstance(value, float) else value
