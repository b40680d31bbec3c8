"""The model's `design`: the blocks whose copies are still to be chosen, their options, and what each copy uses.

An option says how a copy differs from the block. It keeps the block's repair, tests and beta factor unless it gives
its own. The diagram's own figures are those of its blocks as they stand; only allocation reads the design.
"""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from rbd.components.catalogue import LIFETIME_KEYS, read_lifetime_keys, record_of
from rbd.components.field_words import translate_record
from rbd.diagram.block import (
    BLOCK_KEYS,
    COMPONENT_KEYS,
    COPIES_KEYS,
    NODE_KEYS,
    RECORD_KEYS,
    Block,
    convert_block,
)
from rbd.diagram.block_reading import read_block, suits_lifetime
from rbd.diagram.names import Names, normalise_name
from rbd.diagram.parameters.entries import mark_block, marked_record, with_marks
from rbd.diagram.parameters.parameter import Dimension
from rbd.diagram.parameters.scope import Scope
from rbd.diagram.parameters.uses import Record, Use, fill, list_uses
from rbd.diagram.references import all_blocks, find_time_unit
from rbd.diagram.settings import read_mapping
from rbd.errors import ModelError, Problems, join_words, quote
from rbd.keys import Context, WholeNumber, normalise_keys, report_unknown_keys, write_values
from rbd.lifetimes.base import Lifetime
from rbd.quantities import Quantity, describe_value

DESIGN_KEYS = ("at_least", "at_most", "uses", "options")
COUNT = WholeNumber(least=0)
AMOUNT = Quantity("none", "zero or more")

_BETA_KEYS = ("beta_factor", "beta_detected")
_CONTENT_KEYS = {*LIFETIME_KEYS.keys() - BLOCK_KEYS.keys(), "diagram"}
_BLOCK_ONLY_KEYS = [key for key in (*NODE_KEYS, *COPIES_KEYS, "same_as") if key not in _BETA_KEYS]


@dataclass(frozen=True)
class Option:
    """What may be bought for a block.

    Attributes:
        unit: One copy.
        uses: How much of each resource a copy uses.
        changes: The entries that the option gives itself, with its parameters marked.
        kept: The keys that an option with a lifetime of its own takes from the block.
    """

    unit: Block
    uses: dict[str, float]
    changes: Record = field(repr=False)
    kept: tuple[str, ...] = field(repr=False)


@dataclass(frozen=True)
class DesignedBlock:
    """The `options` for a block, and the limits on its number of copies. Each limit is None unless it is given."""

    options: dict[str, Option]
    at_least: int | None = None
    at_most: int | None = None


Design = Mapping[str, DesignedBlock]


def write_designed(name: str, designed: DesignedBlock, write_changes: Callable[[Record], Record]) -> Record:
    """The record of a designed block. `write_changes` puts an option's own entries into the form that is wanted."""
    limits = {"at_least": designed.at_least, "at_most": designed.at_most}
    record: Record = {key: count for key, count in limits.items() if count is not None}
    options = {key: write_changes(each.changes) | {"uses": dict(each.uses)} for key, each in designed.options.items()}
    if list(options) == [name] and not designed.options[name].changes:
        return record | options[name]
    return record | {"options": options}


def list_parameters(design: Design) -> dict[str, Dimension]:
    """The parameters that the options use, by name, each with what it stands for: a time, a rate or a plain number."""
    options = (option for designed in design.values() for option in designed.options.values())
    return {use.parameter.name: use.quantity.dimension for option in options for use in list_uses(option.changes)}


def list_resources(design: Design) -> list[str]:
    """The resources that the options use, in the order in which they first come."""
    options = (option for designed in design.values() for option in designed.options.values())
    return list(dict.fromkeys(resource for option in options for resource in option.uses))


def read_design(
    given: object, blocks: Mapping[str, Block], broken: set[str], scope: Scope, context: Context, problems: Problems
) -> dict[str, DesignedBlock]:
    """Each designed block by its full name."""
    records = read_mapping("design", given, problems)
    if not records:
        return {}
    if any("/" in str(typed) for typed in records):
        blocks = all_blocks(blocks)
    names, reader = Names(blocks), _DesignReader(scope, context)
    design = {}
    for typed, record in records.items():
        with problems.within(f"design of {quote(typed)}", "design", typed):
            name = names.find(str(typed))
            if name in design:
                raise ModelError("it is given twice. Remove one")
            if name not in broken:
                block = blocks[name]
                own_unit = find_time_unit(name, blocks, context.time_unit)
                design[name] = reader.read_designed(name, convert_block(block, own_unit, context.time_unit), record)
    return design


class _DesignReader:
    """Reads the records of one design. A resource keeps the spelling in which it first comes."""

    def __init__(self, scope: Scope, context: Context) -> None:
        self._scope, self._context = scope, context
        self._resources: dict[str, str] = {}

    def read_designed(self, name: str, block: Block, given: object) -> DesignedBlock:
        if block.same_as is not None:
            raise ModelError(f"it is a second drawing. Name the block itself, {quote(block.same_as)}")
        if not block.can_fail:
            raise ModelError("this node always works. Name a block that can fail, or give it the value unknown")
        if isinstance(given, DesignedBlock):
            given = write_designed(name, given, lambda changes: fill(changes, self._follow_parameter))
        if not isinstance(given, Mapping):
            raise ModelError(f"it is written {{at_most: 4, uses: {{cost: 900}}}}, not as {describe_value(given)}")
        problems = Problems()
        record = normalise_keys(given, problems, DESIGN_KEYS)
        report_unknown_keys(record, DESIGN_KEYS, problems)
        problems.raise_any()
        at_least, at_most = self._read_limits(record, problems)
        options = self._read_options(name, block, record, problems)
        problems.raise_any()
        return DesignedBlock(options, at_least, at_most)

    def _follow_parameter(self, use: Use) -> object:
        """When a design is read again, a parameter may have another value, or be gone."""
        if self._scope.names.alike(use.parameter.name):
            return use.parameter.name
        return use.nominal if use.parameter.name else use

    def _read_limits(self, record: Record, problems: Problems) -> tuple[int | None, int | None]:
        counts = {}
        for key in "at_least", "at_most":
            if key in record:
                with problems.within("", key):
                    counts[key] = COUNT.read(key, record[key], self._context)
        at_least, at_most = counts.get("at_least"), counts.get("at_most")
        if at_least is not None and at_most is not None and at_least > at_most:
            problems.add(f"at_least is {at_least}, which is above at_most, {at_most}. Correct one", "at_least")
        return at_least, at_most

    def _read_options(self, name: str, block: Block, record: Record, problems: Problems) -> dict[str, Option]:
        options: dict[str, Option] = {}
        if "options" not in record:
            with problems.within(""):
                options[name] = self._read_option(block, {"uses": record.get("uses")})
            return options
        if "uses" in record:
            problems.add("it has both uses and options. Give each option its own uses", "uses")
        if not record["options"]:
            problems.add("options is empty. Give one at least, or only uses for copies of the block", "options")
            return options
        for key, option in read_mapping("options", record["options"], problems).items():
            with problems.within(f"option {quote(key)}", "options", key):
                if not str(key).strip() or str(key) in options:
                    raise ModelError("it needs a name of its own")
                options[str(key)] = self._read_option(block, option)
        return options

    def _read_option(self, block: Block, given: object) -> Option:
        if not isinstance(given, Mapping):
            raise ModelError(f"it is written {{mtbf: 2 y, uses: {{cost: 900}}}}, not as {describe_value(given)}")
        problems = Problems()
        record = normalise_keys(given, problems, ["uses"])
        uses = self._read_uses(record.pop("uses", None), problems)
        with problems.within(""):
            unit, changes, kept = self._read_unit(block, record)
        problems.raise_any()
        return Option(unit, uses, changes, kept)

    def _read_uses(self, given: object, problems: Problems) -> dict[str, float]:
        if not isinstance(given, Mapping):
            fault = "is missing" if given is None else f"cannot be {describe_value(given)}"
            problems.add(f"uses {fault}. Say what one copy uses, as in uses: {{cost: 900, weight: 30}}", "uses")
            return {}
        uses = {}
        for typed, amount in given.items():
            resource = self._resources.setdefault(normalise_name(str(typed)), str(typed).strip())
            with problems.within("", "uses", typed):
                if not resource or resource in uses:
                    raise ModelError("each resource needs a name of its own")
                uses[resource] = AMOUNT.read(resource, amount)
        return uses

    def _read_unit(self, block: Block, typed: Record) -> tuple[Block, Record, tuple[str, ...]]:
        """One copy, the entries that the option gives itself, and the keys that it keeps beside its own lifetime."""
        marked = mark_block(typed, self._scope)
        own = translate_record(typed if marked is None else fill(marked), RECORD_KEYS, self._context)
        misplaced = [key for key in own if key in _BLOCK_ONLY_KEYS]
        if misplaced:
            raise ModelError(f"an option is one independent copy, and cannot have {join_words(misplaced)}. Remove it")
        has_content = not _CONTENT_KEYS.isdisjoint(own)
        if has_content:
            content: Record = {}
            lifetime = read_lifetime_keys(own, self._context, Problems(), BLOCK_KEYS)
        else:
            content = {"diagram": block.diagram} if block.lifetime is None else {"model": block.lifetime}
            lifetime = block.lifetime
        kept = {key: value for key, value in _list_suitable(block, lifetime).items() if key not in own}
        unit = with_marks(read_block(content | kept | own, self._context), marked)
        # What came from the block is not saved with the option, so that it follows the block if that changes.
        inherited = set(kept)
        if not has_content:
            inherited.update(content, record_of(lifetime) if lifetime else ())
        changes = {key: value for key, value in marked_record(unit).items() if key not in inherited}
        if not changes:
            unit = _keep_parameters(unit, block)
        return unit, changes, tuple(kept) if has_content else ()


def _list_suitable(block: Block, lifetime: Lifetime | None) -> Record:
    """The block's repair, tests and beta factors, as far as they have a meaning beside a lifetime."""
    keys = [key for key in COMPONENT_KEYS.values() if suits_lifetime(key, lifetime)]
    if lifetime is None or lifetime.kind in ("random", None):
        keys.append(COPIES_KEYS["beta_factor"])
    if suits_lifetime(COMPONENT_KEYS["diagnostic_coverage"], lifetime):
        keys.append(COPIES_KEYS["beta_detected"])
    return write_values(block, keys)


def _keep_parameters(unit: Block, block: Block) -> Block:
    """A copy of the block as it is uses the block's parameters, except those for its counts."""
    return with_marks(unit, _select_marks(block, without=_BLOCK_ONLY_KEYS))


def place_unit(unit: Block, **keys: Any) -> Block:
    """An option's unit with its counts, or with the keys of its node. It keeps its parameters."""
    return with_marks(replace(unit, **keys), _select_marks(unit, without=keys))


def _select_marks(block: Block, without: Container[str]) -> Record:
    """The block's entries that use parameters, except those that stand for some keys."""
    entries = block._marked or {}
    return {word: value for word, value in entries.items() if getattr(value, "key", word) not in without}
