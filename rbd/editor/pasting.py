"""What is pasted from a spreadsheet. It is read as a table in a file is, and its values keep their units."""

from typing import Any

from rbd.diagram.terminals import join_sinks
from rbd.editor.level import Level
from rbd.editor.new_nodes import make_blank
from rbd.editor.records import BARE, Record
from rbd.editor.requests import Edit, Outcome
from rbd.editor.structure_edits import add_at_end
from rbd.editor.value_edits import merge_record, open_record, rename
from rbd.editor.yaml_text import Model, copy_plain, find_key, look_up_mapping
from rbd.errors import ModelError, Problems, format_count, quote
from rbd.formats.tables.layout import holds_table
from rbd.formats.tables.reading import read_pasted_sheet, read_pasted_tables
from rbd.formats.tables.sheets import Row, Unreadable
from rbd.quantities import normalise_unit

_FIRST_BLOCKS = {"A": "0.9"}


def paste(level: Level, edit: Edit) -> Outcome:
    """A table with headings, or else cells for the rows `nodes` and the columns `others`."""
    rows = read_pasted_sheet(edit.text).rows
    if edit.others and not holds_table(rows):
        return _paste_cells(level, rows, edit.nodes, edit.others)
    notes: list[str] = []
    given, is_parts_list = read_pasted_tables(edit.text, notes)
    table: Model = copy_plain(given)
    _check_time_unit(level, table)
    summary = _add_parts(level, table) if is_parts_list else _replace_diagram(level, table)
    _take_other_keys(level, table)
    return Outcome(". ".join([summary, *(note[0].upper() + note[1:] for note in notes)]), ())


def _take_other_keys(level: Level, table: Model) -> None:
    """What was pasted beside the blocks. Named entries join the model's own, and the rest replaces what it has."""
    for key in "parameters", "common_cause", "grades", "positions", "diagrams", "design":
        if table.get(key):
            level.keys[find_key(level.keys, key)] = look_up_mapping(level.keys, key) | table[key]
    for key in "name", "times", "phases":
        if table.get(key):
            level.keys[find_key(level.keys, key)] = table[key]


def _check_time_unit(level: Level, table: Model) -> None:
    """A table that states another unit would have its bare numbers misread."""
    stated = table.get("time_unit", level.time_unit)
    if normalise_unit(stated) != normalise_unit(level.time_unit):
        raise ModelError(
            f"the table counts time in {quote(stated)}, and the model in {quote(level.time_unit)}. "
            "Change the model's time unit first, or put the unit in the headings, as in MTBF (y)"
        )


def _add_parts(level: Level, table: Model) -> str:
    """A part with a known name updates its block. The others join the end of the diagram, in series."""
    parts = {level.resolve(name): _simplify(record) for name, record in table["blocks"].items()}
    if level.blocks == _FIRST_BLOCKS and parts.keys().isdisjoint(level.blocks):
        level.blocks.clear()  # a new model's block only held the place
        level.edges = {(level.source, level.sink): None}
    nodes = set(level.nodes)  # with the terminals: one that can fail is in series with all the rest
    known = [name for name in parts if name in nodes]
    for name in known:
        record = open_record(level, name)
        merge_record(record, Record(parts.pop(name)))
        level.blocks[name] = record.write()
    add_at_end(level, parts)
    return f"Added {format_count(len(parts), 'block')} in series, and updated {len(known)}"


def _replace_diagram(level: Level, table: Model) -> str:
    """A table with inputs, or one of links, is a whole diagram."""
    if isinstance(table["sink"], list):
        join_sinks(table, Problems())
    level.blocks.clear()
    level.blocks.update((name, _simplify(record)) for name, record in table["blocks"].items())
    level.edges = {(edge[0], edge[1]): None for edge in table["edges"] if edge}
    for key in "source", "sink", "common_cause", "positions":
        level.keys.pop(find_key(level.keys, key), None)
    level.source, level.sink = table["source"], table["sink"]
    for key in "source", "sink":
        if table[key] != key:
            level.keys[find_key(level.keys, key)] = table[key]
    return f"Replaced the diagram by the table's {format_count(len(level.blocks), 'row')}"


def _simplify(record: Any) -> Any:
    """A bare number is written without its key."""
    if isinstance(record, dict) and list(Record(record).fields) == [BARE]:
        return Record(record).get(BARE)
    return record


def _paste_cells(level: Level, rows: list[Row], names: tuple[str, ...], columns: tuple[str, ...]) -> Outcome:
    """Each cell goes where it would in a spreadsheet. A row past the last block is a new one, in series."""
    renamed: dict[str, str] = {}
    for row in rows:
        if max(row.cells) >= len(columns):
            raise ModelError("the cells run past the table's last column. Paste them with their headings")
        for cell in row.cells.values():
            if isinstance(cell, Unreadable):
                raise ModelError(f"row {row.number}: {cell}")
        cells = {columns[column]: cell for column, cell in row.cells.items()}
        if row.number <= len(names):
            name = names[row.number - 1]
        else:
            name = level.choose_name()
            add_at_end(level, {name: make_blank(level)})
        record = open_record(level, name)
        for field, cell in cells.items():
            if field != "name":
                record.set(field, cell)
        level.blocks[name] = record.write()
        if "name" in cells:
            level.store()
            renamed.update(rename(level, Edit("rename", (name,), text=cells["name"])).renamed)
    return Outcome(f"Pasted {format_count(len(rows), 'row')}", renamed=renamed)
