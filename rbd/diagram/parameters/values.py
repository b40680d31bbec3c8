"""Other values for a model's numbers, by name: a parameter's, or BLOCK.KEY. This is `--set`."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from rbd.components.catalogue import LIFETIME_KEYS, VALUE_KEYS, find_model
from rbd.components.field_words import WORDS, suggest_key
from rbd.diagram.block import BLOCK_KEYS, NODE_KEYS, RECORD_KEYS, Block
from rbd.diagram.design import list_parameters
from rbd.diagram.diagram import Diagram, check_is_diagram, node_ids_of, open_copies
from rbd.diagram.groups import GROUP_KEYS, CommonCause
from rbd.diagram.names import Names
from rbd.diagram.parameters.doubts import Doubt
from rbd.diagram.parameters.entries import marked_record, with_marks
from rbd.diagram.parameters.parameter import DIMENSION_WORDS, format_unit, read_parameter
from rbd.diagram.parameters.substitution import list_all_uses, substitute
from rbd.diagram.parameters.uses import (
    ALLOWED,
    DANGEROUS_RATE_KEYS,
    Record,
    canonical_key,
    describe_number,
    find_entry_key,
    find_rate_part,
    key_for,
)
from rbd.diagram.parameters.value_notes import drop_outdated_notes, note_copies_in_series, note_implied_unit
from rbd.diagram.references import all_blocks, find_time_unit, select_within
from rbd.diagram.voting import is_voting
from rbd.errors import ModelError, Problems, list_names, quote
from rbd.keys import Key, normalise_keys
from rbd.lifetimes.random import constant_rate
from rbd.quantities import Quantity, describe_value, is_plain_number

_WORDS_OF_SPARES = "needed", "required", "redundancy"


@dataclass(frozen=True)
class Setting:
    """What a name stands for: a parameter, or else the `word` in the record of a `holder`, by its full name."""

    parameter: str = ""
    holder: str = ""
    word: str = ""

    @property
    def name(self) -> str:
        return self.parameter or f"{self.holder}.{self.word}"


@dataclass(frozen=True)
class Variable:
    """A number of the model that can be set: what it measures, in which time unit, and whether it is a count."""

    setting: Setting
    quantity: Quantity
    time_unit: str
    is_whole: bool

    @property
    def allowed(self) -> tuple[float, float]:
        return ALLOWED[self.quantity.bounds]

    @property
    def unit(self) -> str:
        return format_unit(self.quantity.dimension, self.time_unit)


def with_values(diagram: Diagram, values: Mapping[str, Any]) -> Diagram:
    """A copy of a diagram with other values for some of its numbers, as `--set` gives.

    Args:
        diagram: The diagram, which is left as it is.
        values: By a parameter's name, or by a block's name, a dot and a key: a number, a text such as "2 y", or a
            record. A common cause's name will do for a block's.

    Raises:
        ModelError: If a name is unknown, or the model is wrong with a value.

    >>> rbd.with_values(bridge, {"A.failure_probability": "1%"}).blocks["A"]
    Block(lifetime={'failure_probability': 0.01})
    """
    check_is_diagram(diagram)
    if not isinstance(values, Mapping):
        raise ModelError(f"with_values takes a dict of names and values, not {describe_value(values)}")
    problems, notes = Problems(), list[str]()
    doubts: dict[str, Doubt] = {}
    edits: dict[str, Record] = defaultdict(dict)
    seen = set()
    for typed, value in values.items():
        with problems.within(f"cannot set {quote(typed)}"):
            setting = find_setting(diagram, str(typed))
            if setting in seen:
                raise ModelError("it is set twice. Remove one")
            seen.add(setting)
            if setting.parameter:
                doubts[setting.parameter] = _read_doubt(diagram, setting.parameter, value)
            else:
                edits[setting.holder][setting.word] = value
    problems.raise_any()
    changed = diagram
    with problems.within(f"cannot set {list_names(list(map(str, values)))}" if values else ""):
        if doubts:
            changed = substitute(changed, doubts)
        if edits:
            changed = _edit_level(changed, edits, notes)
    problems.raise_any()
    blocks_given_spares = [setting.holder for setting in seen if setting.word in _WORDS_OF_SPARES]
    changed = drop_outdated_notes(changed, (setting.name for setting in seen), blocks_given_spares)
    notes += [*_note_implied_units(changed, values), *note_copies_in_series(diagram, changed)]
    return changed._with_notes(notes)


def _note_implied_units(diagram: Diagram, values: Mapping[str, Any]) -> Iterator[str]:
    for typed, value in values.items():
        if isinstance(value, str) and is_plain_number(value):
            with suppress(ModelError):  # an unused parameter has no unit
                variable = find_variable(diagram, str(typed))
                if variable.unit:
                    yield note_implied_unit(variable.setting.name, value, variable.unit)


def find_setting(diagram: Diagram, typed: str) -> Setting:
    """The parameter, or the block and key, that a name given to `--set` stands for."""
    parameters = Names(diagram.parameters, "parameter")
    holders = _list_holders(diagram)
    names = Names(holders, ids=node_ids_of(diagram))
    holder, dot, word = typed.rpartition(".")
    if parameters.alike(typed):
        return Setting(parameter=parameters.find(typed))
    if names.alike(typed):
        raise ModelError(f"that is a block. Name one of its keys after a dot, as in {quote(f'{typed}.mtbf')}")
    if not dot and not diagram.parameters:
        raise ModelError("the model has no parameters. Name a block and a key, as in Pump.mttr")
    if not dot:
        parameters.find(typed)  # which raises, and suggests the nearest name
    if not names.alike(holder) and Names(all_blocks(open_copies(diagram).blocks)).alike(holder):
        raise ModelError(
            f"{quote(holder)} is in one of several copies, which are identical. Leave out the copy's number"
        )
    holder = names.find(holder)
    keys = _list_keys(holders[holder])
    (word,) = normalise_keys({word: None}, Problems(), (*keys, *WORDS))
    if key_for(word, {}, keys) not in keys:
        nearest = suggest_key(word, keys)
        raise ModelError(f"there is no key {quote(word)}" + (f". Did you mean {quote(nearest)}?" if nearest else ""))
    original = getattr(holders[holder], "same_as", None)
    if original is not None and word not in NODE_KEYS:
        return find_setting(diagram, f"{original}.{word}")
    return Setting(holder=holder, word=word)


def find_variable(diagram: Diagram, typed: str) -> Variable:
    """What a name stands for, which must be a number."""
    setting = find_setting(diagram, typed)
    if setting.parameter:
        uses = [placed.use for placed in list_all_uses(diagram) if placed.name == setting.parameter]
        if not uses:
            raise ModelError(f"nothing uses the parameter {quote(setting.parameter)}. Put its name in a block")
        return Variable(setting, uses[0].quantity, diagram.time_unit, any(use.is_whole for use in uses))
    holder = _list_holders(diagram)[setting.holder]
    number = describe_number(setting.word, marked_record(holder), _list_keys(holder))
    if number is None:
        raise ModelError(f"{setting.word} is not a number. Name one that is, such as mtbf or quantity")
    quantity, is_whole = number
    if setting.word in WORDS and WORDS[setting.word].unit:  # a number of FIT
        quantity = replace(quantity, dimension="none")
    time_unit = find_time_unit(setting.holder, all_blocks(diagram.blocks), diagram.time_unit)
    return Variable(setting, quantity, time_unit, is_whole)


def _list_holders(diagram: Diagram) -> dict[str, Block | CommonCause]:
    """The blocks and the common causes, with those of sub-diagrams, by their full names."""
    blocks = all_blocks(diagram.blocks)
    holders: dict[str, Block | CommonCause] = {**blocks, **diagram.common_cause}
    for name, block in blocks.items():
        if block.diagram is not None:
            holders |= {f"{name}/{inner}": group for inner, group in block.diagram.common_cause.items()}
    return holders


def _list_keys(holder: Block | CommonCause) -> dict[str, Key]:
    return RECORD_KEYS if isinstance(holder, Block) else GROUP_KEYS


def _read_doubt(diagram: Diagram, name: str, value: object) -> Doubt:
    parameter = read_parameter(name, value, diagram.time_unit)
    dimension = diagram._usage.dimensions.get(name) or list_parameters(diagram.design).get(name)
    if dimension is not None and parameter._stated not in (None, dimension):
        found = DIMENSION_WORDS[str(parameter._stated)]
        raise ModelError(f"it stands for {DIMENSION_WORDS[dimension]}, and this value is {found}. Correct its unit")
    return parameter._doubt


def _edit_level(level: Diagram, edits: Mapping[str, Record], notes: list[str]) -> Diagram:
    """One diagram with some entries of its records changed. The holders are named from this level down."""
    blocks: dict[str, Any] = dict(level.blocks)
    deeper_edits = {name: entries for name, entries in edits.items() if name not in blocks}
    for name, block in level.blocks.items():
        if block.diagram is not None:
            inner = select_within(name, deeper_edits)
            if inner:
                block = with_marks(replace(block, diagram=_edit_level(block.diagram, inner, notes)), block._marked)
        blocks[name] = _edit_block(name, block, edits[name], notes) if name in edits else block
    groups: dict[str, Any] = dict(level.common_cause)
    for name in groups.keys() & edits.keys():
        groups[name] = _edit_record(marked_record(groups[name]), edits[name], GROUP_KEYS)
    return level._revise(blocks=blocks, common_cause=groups)


def _edit_block(name: str, block: Block, entries: Record, notes: list[str]) -> Record:
    """The block's record with the new entries, and without the old ones that those make void."""
    record = marked_record(block)
    keys = {key_for(word, record, RECORD_KEYS) for word in entries}
    sets_rate_part, has_rate_parts = any(map(find_rate_part, entries)), any(map(find_rate_part, record))
    if _replaces_lifetime(record, entries, keys):
        record = {
            word: value
            for word, value in record.items()
            if find_entry_key(word, value, record, RECORD_KEYS) in BLOCK_KEYS
        }
    elif sets_rate_part and not has_rate_parts:
        record = _split_rate(name, block, record, entries, notes)
    elif has_rate_parts and not sets_rate_part and "mean" in map(canonical_key, keys):
        # A whole rate replaces λDU and λDD, and the coverage that they gave stays.
        record = {word: value for word, value in record.items() if not find_rate_part(word)}
        record.setdefault("diagnostic_coverage", block.diagnostic_coverage)
    for notation in filter(is_voting, map(entries.get, ("needed", "required", "redundancy"))):
        record.pop("needed", None)
        if "n" not in str(notation).lower():  # 2oo3 gives both counts, and N+1 needs the quantity
            record.pop("quantity", None)
    if not block.can_fail and "needed" in keys:
        record.pop("k", None)
    return _edit_record(record, entries, RECORD_KEYS)


def _replaces_lifetime(record: Record, entries: Record, keys: set[str]) -> bool:
    """Whether the entries, which stand for `keys`, give another lifetime and do not just change a parameter of it."""
    model = find_model(record.get("model"))
    if not keys.isdisjoint(("model", *VALUE_KEYS)):
        return model is None or find_model(entries.get("model", "")) != model
    return model is None and not keys.isdisjoint(LIFETIME_KEYS.keys() - BLOCK_KEYS.keys())


def _split_rate(name: str, block: Block, record: Record, entries: Record, notes: list[str]) -> Record:
    """A block's rate as its two parts, so that one of λDU and λDD can be set while the other stays."""
    rate = None if block.lifetime is None else constant_rate(block.lifetime)
    if rate is None:
        return record
    detected = rate * (block.diagnostic_coverage or 0)
    if detected and len({find_rate_part(word) for word in entries} - {""}) == 1:
        notes.append(
            f"one part of the dangerous rate of {quote(name)} is set. The other stays, so its coverage changes"
        )
    kept = {}
    for word, value in record.items():
        if canonical_key(find_entry_key(word, value, record, RECORD_KEYS)) not in DANGEROUS_RATE_KEYS:
            kept[word] = value
    return kept | {"lambda_du": rate - detected, "lambda_dd": detected}


def _edit_record(record: Record, entries: Record, keys: Mapping[str, Key]) -> Record:
    """The record with some entries in place of those that say the same things."""
    replaced = {find_rate_part(word) or canonical_key(key_for(word, record, keys)) for word in entries}
    kept = {}
    for word, value in record.items():
        names_model = word == "model" and isinstance(value, str)
        meaning = find_rate_part(word) or canonical_key(find_entry_key(word, value, record, keys))
        if names_model or meaning not in replaced:
            kept[word] = value
    return kept | entries
