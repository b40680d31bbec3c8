"""Which columns of a table are read. The others are named in a note, or refused if they may bear on the answer."""

import re
from collections import defaultdict

from rbd.components.catalogue import PARAMETER_KEYS
from rbd.diagram.block import RECORD_KEYS
from rbd.diagram.directions import LINK_TYPES
from rbd.diagram.foreign import Bearing, find_bearing
from rbd.diagram.names import normalise_name
from rbd.errors import Problem, Problems, quote
from rbd.formats.tables.broken_rows import find_spill
from rbd.formats.tables.headings import VALUE_KEYS, VALUE_NAMES, read_heading, split_unit
from rbd.formats.tables.kinds import LINKS, Table
from rbd.formats.tables.line_rates import LineRates
from rbd.formats.tables.namesakes import is_namesake
from rbd.formats.tables.near_misses import find_key_meant
from rbd.formats.tables.numerals import is_quantity, is_unit
from rbd.formats.tables.sheets import Row, Unreadable, describe_ignored_columns
from rbd.formats.tables.structure_hints import find_structure_bearing
from rbd.formats.tables.synonyms import is_complete
from rbd.keys import keep_letters
from rbd.quantities import looks_like_share, normalise_word

_PRODUCT = re.compile(r"[*\u00d7\u00b7]| x ")

_UNITS = Bearing("is a column of units, which is not read", "Put each unit in its cell, as in 5 y, or in its heading")
_SHARES = Bearing(
    "may say how reliable a row is, as no other column does", "Rename it probability or failure_probability"
)


def choose_columns(table: Table, is_completed: bool, problems: Problems, notes: list[str]) -> None:
    """Leave a name only on the headings that are read. `is_completed` says that options give what rows leave out."""
    filled = _group_rows_by_column(table)
    _read_gephi_type(table)
    for column, heading in table.headings.items():
        if heading.name not in table.kind.names:
            table.rename(column, "")
    # All are judged before any is dropped, since each is judged by the columns beside it.
    namesakes = [column for column in filled if _is_read(table, column) and is_namesake(table, column, filled[column])]
    for column in namesakes:
        table.rename(column, "")
    ignored = {}
    for column in sorted(filled):
        if _is_read(table, column):
            _check_merged_votes(table, column, problems)
        elif column not in table.waived:
            problem = _judge_column(table, column, filled[column], is_completed)
            if problem:
                problems.append(problem)
            else:
                ignored[column] = table.heading_at(column).text
    if ignored:
        where = f" of sheet {quote(table.sheet.name)}" if table.sheet.name else ""
        notes.append(describe_ignored_columns(ignored) + where)


def _is_read(table: Table, column: int) -> bool:
    return column in table.headings and bool(table.headings[column].name)


def _group_rows_by_column(table: Table) -> dict[int, list[Row]]:
    """The rows that fill each column. A cell beyond a text file's header is reported with its row."""
    filled: dict[int, list[Row]] = defaultdict(list)
    for row in table.rows:
        for column in row.cells:
            if not table.sheet.separator or column < table.header.width or column in table.headings:
                filled[column].append(row)
    return filled


def _read_gephi_type(table: Table) -> None:
    """A link table's Type says which way each link runs, if it holds Directed or Undirected and no two_way does."""
    if table.kind is not LINKS or "two_way" in table.names:
        return
    for column, heading in table.headings.items():
        is_candidate = keep_letters(heading.text) in ("type", "direction") and column not in table.waived
        if is_candidate and any(cell.casefold() in LINK_TYPES for cell in table.list_cells(column)):
            table.rename(column, "two_way")


def _check_merged_votes(table: Table, column: int, problems: Problems) -> None:
    """A 1oo2 or a quantity of 2 that is merged over two rows may be about those rows, and not the copies of each."""
    key = table.headings[column].key
    if key not in ("needed", "redundancy", "quantity"):
        return
    for row, below in zip(table.rows, table.rows[1:], strict=False):
        merge = table.sheet.merges.get((row.number, column))
        if not merge or merge.bottom < below.number or column not in row.cells:
            continue
        if key != "quantity" or row.cells[column] == str(merge.bottom - row.number + 1):
            message = (
                "the cell is merged over several rows, and may apply to each or to all together. "
                "Give identical units one row with a quantity, or unmerge the cell"
            )
            problems.append(Problem(message, place=table.sheet.place(row, column, table.headings[column].text)))


def _judge_column(table: Table, column: int, rows: list[Row], is_completed: bool) -> Problem | None:
    """The problem with leaving out a column that is headed by no key, if there is one."""
    heading = table.heading_at(column)
    place = table.sheet.place(table.header, column)
    cells = [row.cells[column] for row in rows if not isinstance(row.cells[column], Unreadable)]
    if not heading.text and _continues_inputs(table, column, cells):
        message = "inputs run on into this column. Put all of a row's inputs in one cell, between commas"
        return Problem(message, place=place)
    bearing = _find_layout_bearing(table, column, rows, cells)
    if bearing is None and table.kind.has_records:
        bearing = _find_record_bearing(table, column, rows, cells)
    if bearing is None and not is_completed and _holds_only_shares(table, cells):
        bearing = _SHARES
    if bearing is None:
        return find_spill(table, column, rows)
    if _can_stand_in(table, bearing.key, cells):
        table.rename(column, bearing.key)  # so that the rows are checked, and give no further errors
    if not heading.text:
        return Problem(f"this column {bearing.reason}. Give it a heading", place=place)
    return Problem(bearing.explain(heading.text), place=place)


def _continues_inputs(table: Table, column: int, cells: list[str]) -> bool:
    if column - 1 not in table.find_columns("inputs"):
        return False
    names = {"source", *map(normalise_name, table.list_cells(*table.find_columns("name")))}
    return not names.isdisjoint(map(normalise_name, cells))


def _find_layout_bearing(table: Table, column: int, rows: list[Row], cells: list[str]) -> Bearing | None:
    """Why a column may say how the rows are named or wired, or in which unit their numbers are."""
    text = table.heading_at(column).text
    words = {word.removesuffix("s") for word in normalise_word(text).split("_")}
    if words & {"unit", "uom", "timeunit"} and any(map(is_unit, set(cells))):
        return _UNITS
    key = find_key_meant(text, table.kind)
    if key and _is_missed(table, key, column, rows):
        return Bearing(f"is not a key. Did you mean {quote(key)}?", "Correct it", key)
    if table.is_parts_list:
        return find_structure_bearing(table, column, rows)
    return None


def _is_missed(table: Table, key: str, column: int, rows: list[Row]) -> bool:
    """Whether some row lacks a key that its cell in this column would suit."""
    if key in table.kind.required:
        return key not in table.names
    if key in ("name", "label") or (table.kind.has_records and key in RECORD_KEYS and key not in ("k", "model")):
        return False
    given = table.find_columns(*VALUE_KEYS) if key == "model" else table.find_columns(key)
    lacking = [row.cells[column] for row in rows if row.cells.keys().isdisjoint(given)]
    if key == "k":
        return any(map(is_quantity, lacking))
    return bool(lacking)


def _find_record_bearing(table: Table, column: int, rows: list[Row], cells: list[str]) -> Bearing | None:
    """Why a column may say something about the blocks that the columns that are read do not."""
    text = table.heading_at(column).text
    beside = [heading.name or heading.text for heading in table.headings.values()]
    bearing = find_bearing(text, dict.fromkeys(cells), beside, is_wired=not table.is_parts_list)
    if bearing is None:
        return None
    if bearing.key and bearing.key == read_heading(text).key:
        return None  # the heading is that very key, so `is_namesake` has already found its cells to be something else
    if bearing.key in VALUE_KEYS and all(is_complete(_list_read_cells(table, row)) for row in rows):
        return None
    if bearing.key == "redundancy" and _repeats_redundancy(table, column, rows):
        return None
    may_be_derived = bearing.key in ("rate", "mean") or _PRODUCT.search(text)
    if may_be_derived and LineRates(table).is_derived(column):
        return None
    if bearing.key == "beta_factor":
        advice = "Give it as beta_factor, or in a table of common causes with the columns name, blocks and beta"
        return bearing._replace(advice=advice)
    return bearing


def _repeats_redundancy(table: Table, column: int, rows: list[Row]) -> bool:
    """Whether a remark such as "2oo3 voting" stands only in rows that say themselves how many are needed."""
    text = table.heading_at(column).text
    stating = table.find_columns("k", "needed", "redundancy")
    silent = [row.cells[column] for row in rows if row.cells.keys().isdisjoint(stating)]
    is_wired = not table.is_parts_list
    stated = [row.cells[column] for row in rows if not row.cells.keys().isdisjoint(stating)]
    is_heading_suspect = find_bearing(text, ["1"], is_wired=is_wired)
    if is_heading_suspect or find_bearing(text, silent, is_wired=is_wired):
        return False
    # A count of needed units does not say that the others stand by or share the load.
    is_more_than_a_count = any(re.search("stand|shar", cell.casefold()) for cell in stated)
    return bool(table.find_columns("redundancy")) or not is_more_than_a_count


def _list_read_cells(table: Table, row: Row) -> dict[str, str]:
    return {table.headings[column].name: cell for column, cell in row.cells.items() if _is_read(table, column)}


def _holds_only_shares(table: Table, cells: list[str]) -> bool:
    """Whether a table has no values but these. R beside X is a line's resistance."""
    if not table.kind.has_records or table.names & VALUE_NAMES:
        return False
    is_electrical = {"r", "x"} <= {keep_letters(split_unit(each.text)[0]) for each in table.headings.values()}
    return bool(cells) and all(map(looks_like_share, cells)) and not is_electrical


def _can_stand_in(table: Table, key: str, cells: list[str]) -> bool:
    """Whether a refused column should be read as the key that it may be, which the rows would otherwise lack."""
    if not key or table.find_columns(key):
        return False
    if key not in RECORD_KEYS or key in ("k", "model"):
        return True
    if key in VALUE_KEYS and table.names & (VALUE_NAMES - {"model"}):
        return False
    return (key in VALUE_KEYS or key in PARAMETER_KEYS) and all(map(is_quantity, cells))
