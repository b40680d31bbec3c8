"""A diagram as tables: a block table, and others for what its rows cannot hold."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

from rbd.components.field_words import WORDS
from rbd.diagram.diagram import Diagram
from rbd.diagram.wiring import read_hops
from rbd.errors import Problems, quote
from rbd.formats.model_file import inline_yaml, write_model
from rbd.formats.tables.cells import JUNCTION, add_quotes, is_plain
from rbd.formats.tables.delimited import write_rows
from rbd.formats.tables.design_rows import list_design_rows
from rbd.formats.tables.headings import POSITION_KEYS, read_heading
from rbd.formats.tables.kinds import (
    BLOCKS,
    CAUSES,
    DESIGN,
    GRADES,
    LINKS,
    PARAMETERS,
    PHASES,
    SETTING_KEYS,
    SETTINGS,
    Kind,
)
from rbd.formats.tables.layout import HEADER_WORD
from rbd.formats.tables.name_lists import NameLists
from rbd.formats.tables.naming import is_part_heading
from rbd.formats.tables.nodes import can_fail
from rbd.formats.tables.sheets import ERROR_VALUES, Cell, Grid

Record = dict[str, Cell]


def write_csv(diagram: Diagram, notes: list[str]) -> str:
    return _write_delimited(diagram, ",", notes)


def write_tsv(diagram: Diagram, notes: list[str]) -> str:
    return _write_delimited(diagram, "\t", notes)


def write_xlsx(diagram: Diagram, notes: list[str]) -> bytes:
    """Each table on a sheet of its own."""
    from rbd.formats.tables.workbook_writing import LONGEST_CELL, write_workbook

    return write_workbook(
        {kind.title: _make_grid(kind, records) for kind, records in _make_tables(diagram, LONGEST_CELL).items()}
    )


def _write_delimited(diagram: Diagram, separator: str, notes: list[str]) -> str:
    """The tables one below the other. Other programs expect one, so none is added just for the model's name."""
    tables = _make_tables(diagram)
    if tables.get(SETTINGS) == [{"setting": "name", "value": _write_text(diagram.name)}]:
        del tables[SETTINGS]
        notes.append(f"a block table has no place for the model's name, {quote(diagram.name)}. A workbook keeps it")
    rows = [row for kind, records in tables.items() for row in ([], *_make_grid(kind, records))]
    return write_rows(rows[1:], separator)


def _make_tables(diagram: Diagram, longest_inputs: int | None = None) -> dict[Kind, list[Record]]:
    """The records of each table that the diagram needs. A sub-diagram's rows name it under `in_diagram`."""
    model = write_model(diagram)
    tables: dict[Kind, list[Record]] = {
        kind: [] for kind in (BLOCKS, LINKS, CAUSES, PARAMETERS, PHASES, DESIGN, GRADES, SETTINGS)
    }
    for key, level in [(None, model), *model.get("diagrams", {}).items()]:
        for kind, record in _list_records(level, longest_inputs):
            tables[kind].append(record if key is None else record | {"in_diagram": _write_text(key)})
    return {kind: records for kind, records in tables.items() if records}


def _list_records(model: dict[str, Any], longest_inputs: int | None) -> Iterator[tuple[Kind, Record]]:
    """The rows of one diagram, each with the kind of table that it belongs in."""
    source, sink = model.get("source", "source"), model.get("sink", "sink")
    lists = NameLists(dict.fromkeys([source, *model["blocks"], sink]))
    yield from _list_nodes(model, (source, sink), lists, longest_inputs)
    for name, group in model.get("common_cause", {}).items():
        yield CAUSES, _write_cells({"name": name} | group) | {"blocks": _write_names(lists, group["blocks"])}
    for name, value in model.get("parameters", {}).items():
        record = value if isinstance(value, dict) else {"value": value}
        yield PARAMETERS, _write_cells({"parameter": name} | record)
    for row in list_design_rows(model.get("design", {})):
        yield DESIGN, _write_cells(row)
    for phase in model.get("phases", ()):
        cells = _write_cells({"phase" if key == "name" else key: value for key, value in phase.items()})
        yield PHASES, cells | {key: _write_names(lists, phase[key]) for key in ("up", "down") if key in phase}
    for name, grade in model.get("grades", {}).items():
        yield GRADES, _write_cells({"grade": name} | grade)
    for key, value in _list_settings(model):
        yield SETTINGS, {"setting": key, "value": value}


def _list_nodes(
    model: dict[str, Any], terminals: tuple[str, str], lists: NameLists, longest_inputs: int | None
) -> Iterator[tuple[Kind, Record]]:
    """A row for each node. Inputs that are too long for one cell become links."""
    source, sink = terminals
    blocks, positions = model["blocks"], model.get("positions", {})
    order = {name: index for index, name in enumerate(dict.fromkeys([source, *blocks, sink]))}
    inputs = defaultdict(list)
    for _, hop in read_hops(model["edges"], Problems()):
        for start, end in product(*hop):
            inputs[end].append(start)
    names = [*blocks, sink] if source in blocks else [source, *blocks, sink]
    for name in dict.fromkeys(names):
        record = {}
        if name in blocks:
            record = _write_cells(_mark_junction(blocks[name], name in terminals))
        record |= zip(POSITION_KEYS, positions.get(name, ()), strict=False)
        feeders = sorted(inputs[name], key=order.__getitem__)
        listing = _write_names(lists, feeders)
        if longest_inputs and len(listing) > longest_inputs:
            yield from ((LINKS, _write_cells({"from": feeder, "to": name, "two_way": "no"})) for feeder in feeders)
        elif feeders:
            record["inputs"] = listing
        if record or name != source:
            yield BLOCKS, {"name": _write_text(name)} | record


def _mark_junction(block: Any, is_terminal: bool) -> dict[str, Any]:
    """A block's record, in which a junction does not look as if its value had been forgotten."""
    if not isinstance(block, dict):
        return {"model": block}
    if is_terminal:
        return block or {"k": 1}  # an empty row would leave the terminal undeclared
    if can_fail(block) or "k" in block:
        return block
    return {"model": JUNCTION} | block


def _list_settings(model: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """A sub-diagram states its time unit even where that is the default, since it would inherit another."""
    is_outermost = "format" in model
    for key in SETTING_KEYS:
        is_default = is_outermost and (key, model.get(key)) == ("time_unit", "h")
        if key != "times" and model.get(key) is not None and not is_default:
            yield key, _write_text(model[key])
    if "times" in model:
        yield "times", inline_yaml(model["times"]).strip("[]")


def _write_cells(record: dict[str, Any]) -> Record:
    return {key: _write_cell(value) for key, value in record.items()}


def _write_cell(value: Cell | dict[str, Any] | list[Any]) -> Cell:
    if isinstance(value, dict | list):
        return inline_yaml(value)
    return _write_text(value) if isinstance(value, str) else value


def _write_names(lists: NameLists, names: list[str]) -> str:
    listing = lists.write(names)
    return ", ".join(map(add_quotes, names)) if _is_misleading(listing) else listing


def _write_text(text: str) -> str:
    return text if is_plain(text) and not _is_misleading(text) else add_quotes(text)


def _is_misleading(cell: str) -> bool:
    """Whether a reader could take the cell for an error value, or its row for a header."""
    if HEADER_WORD.match(cell):
        return bool(read_heading(cell).name) or is_part_heading(cell) or cell.casefold() == "target"
    return cell in ERROR_VALUES


def _make_grid(kind: Kind, records: list[Record]) -> Grid:
    """The header and the rows, with the columns that some row fills."""
    used = {key for record in records for key in record} | ({"inputs"} if kind is BLOCKS else set())
    keys = [key for key in kind.keys if key in used]
    # A parameter is written under the word that it was given for, such as mtbf. Those columns follow the model.
    words = [word for word in WORDS if word in used and word not in keys]
    place = 1 + max((index for index, key in enumerate(keys) if key in ("model", "option")), default=0)
    keys[place:place] = words
    return [[*keys], *([record.get(key) for key in keys] for record in records)]
