"""Rows with no value. In a parts list such a part is unknown, and in a wired table it is a junction."""

from collections import Counter
from contextlib import suppress
from typing import Any

from rbd.components.catalogue import PARAMETER_KEYS, find_model
from rbd.components.field_words import WORDS, is_unknown
from rbd.diagram.attributes import AMBIGUOUS_NAMES, key_of
from rbd.diagram.block import BLOCK_KEYS
from rbd.diagram.voting import is_voting
from rbd.errors import ModelError, Problem, list_names, quote
from rbd.formats.tables.headings import VALUE_NAMES
from rbd.formats.tables.kinds import BLOCKS, LINKS
from rbd.formats.tables.nodes import Nodes, can_fail
from rbd.formats.tables.wiring import Wiring
from rbd.quantities import NUMBER

_MODEL_NAMES = ("model", "distribution")
_LIFETIME_NAMES = VALUE_NAMES | (PARAMETER_KEYS.keys() - BLOCK_KEYS.keys())
_RATE_NAMES = {"rate", *(name for name, word in WORDS.items() if word.key == "rate" and not word.part)}


def complete_blank_parts(nodes: Nodes) -> None:
    """Mark the parts that have no value as unknown, and let those with a failure rate of 0 never fail."""
    unknown, perfect, uncounted = [], [], []
    for name, record in nodes.records.items():
        if not isinstance(record, dict) or name in nodes.junctions:
            continue
        given = {key: value for key, value in record.items() if key in _LIFETIME_NAMES and not is_unknown(value)}
        numbers = {key: value for key, value in given.items() if not (key in _MODEL_NAMES and find_model(value))}
        if not numbers:
            rest = {key: value for key, value in record.items() if key not in _LIFETIME_NAMES}
            nodes.records[name] = {"model": "unknown", **rest}
            unknown.append(name)
        elif numbers.keys() <= _RATE_NAMES and all(map(_is_zero, numbers.values())):
            nodes.records[name] = {key: value for key, value in record.items() if key == "label"}
            perfect.append(name)
        elif _lacks_quantity(record) and nodes.origins[name].find_heading("quantity"):
            uncounted.append(name)
    if unknown:
        nodes.notes.append(f"parts with no value are unknown: {list_names(unknown)}. Remove any that is a subtitle")
    if perfect:
        nodes.notes.append(f"parts with a failure rate of 0 never fail: {list_names(perfect)}")
    if uncounted:
        nodes.notes.append(f"parts with no quantity count once: {list_names(uncounted)}")


def _is_zero(value: object) -> bool:
    with suppress(ModelError):
        return NUMBER.read("", str(value).split(" ")[0]) == 0
    return False


def _lacks_quantity(record: dict[str, Any]) -> bool:
    return not any(key_of(name) == "quantity" or is_voting(value) for name, value in record.items())


def note_perfect_rows(nodes: Nodes, wiring: Wiring) -> None:
    """Name the rows of a wired table that never fail, where a value may just have been forgotten."""
    inputs = Counter(link.end for link in wiring.links)
    rows = {
        name: entry for name, entry in nodes.origins.items() if entry.table.kind is BLOCKS and name in nodes.records
    }
    # A k of 1 says nothing in a table that gives every row one.
    is_k_rare = not any(can_fail(nodes.records[name]) and "k" in entry.values for name, entry in rows.items())
    blank = []
    for name in rows:
        record = nodes.records[name]
        if can_fail(record) or name in nodes.junctions or name in wiring.named_terminals:
            continue
        if not (inputs[name] > 1 and _is_vote(record, is_k_rare)):
            blank.append(name)
    if blank:
        nodes.notes.append(
            f"rows with no value are assumed never to fail: {list_names(blank)}. "
            "Under model, write junction if that is meant, or else unknown"
        )
    links = [link for link in wiring.links if link.entry.table.kind is LINKS]
    perfect = [link.name or f"{link.start}-{link.end}" for link in links if not can_fail(link.record)]
    if 0 < len(perfect) < len(links):
        nodes.notes.append(
            f"links with no value are assumed never to fail: {list_names(perfect)}. "
            "Give them one with --links (links= in Python)"
        )


def _is_vote(record: dict[str, Any], is_k_rare: bool) -> bool:
    """Whether a row with no value is plainly meant as a k-out-of-n gate."""
    keyed = {key_of(name): str(value) for name, value in record.items()}
    if "needed" in keyed or "redundancy" in keyed:
        return keyed.get("quantity") != "1"
    return "k" in keyed and (keyed["k"] != "1" or is_k_rare)


def list_lone_parameters(nodes: Nodes) -> list[Problem]:
    """The problems of a network's rates and means that have no model, since they may not be failure data."""
    problems = []
    for name, record in nodes.records.items():
        if not isinstance(record, dict) or name not in nodes.origins or any(key in record for key in _MODEL_NAMES):
            continue
        entry = nodes.origins[name]
        for key in record.keys() & entry.values.keys() & AMBIGUOUS_NAMES.keys():
            found = entry.find_heading(key)
            heading = found[1].text if found else key
            message = (
                f"in a network, {key} may be {AMBIGUOUS_NAMES[key]}, so a model must go with it. Add a column model, "
                f"rename this one {'mtbf' if key == 'mean' else 'failure_rate'}, or use --ignore {quote(heading)}"
            )
            problems.append(entry.make_problem(message, key))
    return problems
