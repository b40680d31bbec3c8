"""Rows of a text file that were cut in the wrong place: at a comma within a cell, or by the file's end."""

import re

from rbd.errors import Problem, format_count, quote
from rbd.formats.tables.headings import COUNT_KEYS, TEXT_KEYS
from rbd.formats.tables.kinds import LINKS, Table
from rbd.formats.tables.numerals import is_bare, is_quantity
from rbd.formats.tables.sheets import Row, column_letters

_UNFINISHED = re.compile("0[.,]")
_AFTER_COMMA = re.compile(r"\d+(?:[eE][-+]?\d+)?(?: ?[%/a-zA-Z]\S*)?")
_REMARKS = re.compile(r"(?:notes?|comments?|remarks?|description)?", re.IGNORECASE)


def explain_excess_cells(row: Row, header: Row, narrowest: int, separator: str) -> str:
    """Why a row that is wider than its header seems to have been cut within a cell, if it does."""
    if row.width <= header.width or not header.width:
        return ""
    has_excess = max(row.cells) >= header.width
    halves = []
    if separator == ",":
        for column, cell in row.cells.items():
            is_suspect = cell == "0" or row.width > narrowest or has_excess
            if is_suspect and _may_be_one_number(row, column):
                halves.append(f"{cell},{row.cells[column + 1]}")
    if not halves and not has_excess:
        return ""
    example = f", such as {quote(halves[0])}" if halves else ""
    return (
        f"the row has {format_count(row.width, 'cell')}, and the header has {header.width}. "
        f"Put quotes around a cell that holds {quote(separator)}{example}"
    )


def find_spill(table: Table, column: int, rows: list[Row]) -> Problem | None:
    """The first number such as 0,9 whose decimals seem to have spilt into a column that is not read.

    Such a row is no wider than the header where people leave off the empty cells. It is suspect if the whole part is
    a 0, if the column is for remarks, or if it holds no number in the rows that cannot have spilt.
    """
    before = table.heading_at(column - 1)
    if table.sheet.separator != "," or not before.name or before.key in TEXT_KEYS or before.key in COUNT_KEYS:
        return None
    suspects = [row for row in rows if row.width <= table.header.width and _may_be_one_number(row, column - 1)]
    others = [row.cells[column] for row in rows if not _may_be_one_number(row, column - 1)]
    if any(map(is_bare, others)):
        return None
    heading = table.heading_at(column).text
    has_short_row = any(row.width < table.header.width and column - 1 in row.cells for row in table.rows)
    for row in suspects:
        whole, decimals = row.cells[column - 1], row.cells[column]
        is_out_of_place = _REMARKS.fullmatch(heading) or (has_short_row and others)
        if is_quantity(decimals) and (whole == "0" or is_out_of_place):
            way_out = f"leave out the second with --ignore {quote(heading)}"
            if not heading:
                way_out = f"give column {column_letters(column)} a heading"
            message = (
                f"{quote(f'{whole},{decimals}')} may be one number that runs on into the next column. "
                f"Put quotes around it. If these are two cells, {way_out}"
            )
            return Problem(message, place=table.sheet.place(row, column - 1, before.text))
    return None


def _may_be_one_number(row: Row, column: int) -> bool:
    return row.cells.get(column, "").isdigit() and bool(_AFTER_COMMA.fullmatch(row.cells.get(column + 1, "")))


def is_cut_short(table: Table, row: Row) -> bool:
    """Whether the file stops inside this, its last row. People do leave the empty cells off the sink's row."""
    names = [row.cells.get(column, "").casefold() for column in table.find_columns("name")]
    if not table.sheet.ends_mid_line or row is not table.sheet.rows[-1] or "sink" in names:
        return False
    read = [column for column, heading in table.headings.items() if heading.name]
    if row.width - 1 in read and _UNFINISHED.fullmatch(row.cells.get(row.width - 1, "")):
        return True
    is_in_use = table.kind is LINKS or len(row.cells) > 1
    return is_in_use and row.width <= max(read) and all(above.width > row.width for above in table.rows[:-1])
