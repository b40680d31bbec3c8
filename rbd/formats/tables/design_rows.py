"""The design as a table with a row for each option. A row without an option is for copies of the block as it is."""

from collections.abc import Iterator, Mapping
from typing import Any

from rbd.errors import ModelError, Path, Problems, quote
from rbd.formats.tables.cell_values import add_braces, parse_inline_yaml
from rbd.formats.tables.entries import Entry

_LIMITS = ("at_least", "at_most")


def list_design_rows(design: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The rows of a model file's `design`. A block's limits stand in its first row."""
    for name, record in design.items():
        if "options" not in record:
            yield {"design": name} | record
            continue
        limits = {key: record[key] for key in _LIMITS if key in record}
        for option, entries in record["options"].items():
            yield {"design": name, "option": option} | limits | entries
            limits = {}


def read_design_rows(entries: list[Entry], origins: dict[Path, Entry], problems: Problems) -> dict[str, Any]:
    """The model's `design`. `origins` gains the row of each block and of each option."""
    design: dict[str, Any] = {}
    for entry in entries:
        name = entry.values.get("design")
        if name is None:
            problems.append(entry.make_problem("the row names no block. Give it one, or remove the row", "design"))
            continue
        origins.setdefault(("design", name), entry)
        record = design.setdefault(name, {"options": {}})
        for key in _LIMITS:
            if key in entry.values and record.setdefault(key, entry.values[key]) != entry.values[key]:
                problems.append(entry.make_problem(f"the rows of {quote(name)} differ in {key}. Give it once", key))
        option = entry.values.get("option", name)
        first = origins.setdefault(("design", name, "options", option), entry)
        if first is entry:
            record["options"][option] = entry.record | {"uses": _read_uses(entry, problems)}
        else:
            message = f"the option {quote(option)} is given twice, first at {first.place()}. Rename one"
            problems.append(entry.make_problem(message, "option"))
    return design


def _read_uses(entry: Entry, problems: Problems) -> object:
    """The resources in a cell such as "cost: 900, weight: 30", with or without braces."""
    cell = entry.values.get("uses")
    if cell is None or ("{" not in cell and ":" not in cell):
        return cell
    failure = f"uses cannot be {quote(cell)}. Write it as cost: 900, weight: 30"
    try:
        return parse_inline_yaml(add_braces(cell), failure)
    except ModelError:
        problems.append(entry.make_problem(failure, "uses"))
        return {}
