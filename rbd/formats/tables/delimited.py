"""Sheets in text files: CSV with any of the usual separators, and TSV.

The `csv` module is used only for a quick count of the size. It caps a cell's length for the whole process, and
swallows stray quotes.
"""

import csv
import io
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from rbd import limits
from rbd.errors import ModelError, Problem
from rbd.files import read_text
from rbd.formats.tables.cells import escape_formula, trim_cell, unescape_formula
from rbd.formats.tables.sheets import (
    ERROR_VALUES,
    Cell,
    Grid,
    Row,
    Sheet,
    check_extent,
    column_letters,
    describe_error_value,
)

_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_FILLED_LINE = re.compile(r"^[,;| \t]*+.", re.MULTILINE)
_SAMPLE_ROWS = 100


def read_sheet(
    path: Path,
    notes: list[str],
    makes_sense: Callable[[list[Row]], bool],
    count_first: Callable[[Sheet, Iterator[list[str]]], None] | None = None,
) -> Sheet:
    """The file's one sheet, cut at the separator that it declares, or else at one that makes sense of it.

    `count_first` may refuse the file before it is read. It gets the first rows, and the raw fields of every line.
    """
    return cut_sheet(read_text(path, notes).rstrip("\x1a"), makes_sense, count_first)


def cut_sheet(
    text: str,
    makes_sense: Callable[[list[Row]], bool],
    count_first: Callable[[Sheet, Iterator[list[str]]], None] | None = None,
) -> Sheet:
    """The sheet of a text whose lines end in line feeds."""
    if text.count("\n") >= limits.NODES:
        check_extent(rows=sum(1 for _ in _FILLED_LINE.finditer(text)))
    declared = _DECLARED.match(text)
    if declared:
        separator, text = declared[1], text[declared.end() :]
    else:
        fitting = (each for each in _SEPARATORS if each in text and makes_sense(_read_sample(text, each)))
        separator = next(fitting, "\t")
    if count_first:
        with suppress(csv.Error):
            start = Sheet(_read_sample(text, separator), separator=separator)
            count_first(start, csv.reader(io.StringIO(text), delimiter=separator))
    return Sheet(list(_read_rows(text, separator)), separator=separator, ends_mid_line=not text.endswith("\n"))


def _read_sample(text: str, separator: str) -> list[Row]:
    rows: list[Row] = []
    with suppress(ModelError):  # under the wrong separator, quotes need not pair up
        for row in islice(_read_rows(text, separator), _SAMPLE_ROWS):
            rows.append(row)
    return rows


def _read_rows(text: str, separator: str) -> Iterator[Row]:
    mark = re.escape(separator)
    field = re.compile(rf' *+"((?:[^"]++|"")*+)" *(?=[{mark}\n]|\Z)|[^{mark}\n]*')
    start = number = cell_count = 0
    while start < len(text):
        number += 1
        end = text.find("\n", start)
        if end < 0:
            end = len(text)
        line = text[start:end]
        if line.strip(separator):
            cell_count += line.count(separator) + 1
            check_extent(cells=cell_count)
            if '"' in line:
                fields, end = _split_quoted_row(text, start, field, number)
            else:
                fields = line.split(separator)
            cells = _read_cells(fields)
            if cells:
                yield Row(number, cells, len(fields))
        start = end + 1


def _split_quoted_row(text: str, start: int, field: re.Pattern[str], number: int) -> tuple[list[str], int]:
    """The fields of the row at `start`, and where it ends. Inside quotes it may run over several lines."""
    fields: list[str] = []
    while True:
        match = field.match(text, start)
        assert match is not None  # an empty field matches anywhere
        whole, quoted = match[0], match[1]
        if quoted is not None:
            fields.append(quoted.replace('""', '"'))
        elif whole.lstrip().startswith('"') and whole.count('"') % 2:
            message = (
                "the quote that opens here is not closed at the cell's end. Close it, unless the file is cut short"
            )
            raise ModelError([Problem(message, place=f"row {number}, column {column_letters(len(fields))}")])
        else:
            fields.append(whole)
        check_extent(cells=len(fields))
        start = match.end() + 1
        if text[match.end() : start] in ("", "\n"):
            return fields, match.end()


def _read_cells(fields: list[str]) -> dict[int, str]:
    """The fields that hold something, by their column."""
    cells: dict[int, str] = {}
    for column, field in enumerate(fields):
        text = trim_cell(field)
        if text in ERROR_VALUES:
            cells[column] = describe_error_value(text)
        elif text:
            cells[column] = sys.intern(unescape_formula(text))
    return cells


def write_rows(rows: Grid, separator: str) -> str:
    """The rows as a file. A byte-order mark tells a spreadsheet that what is not ASCII is UTF-8."""
    text = "".join(separator.join(map(_write_field, row)) + "\n" for row in rows)
    return text if text.isascii() else f"\ufeff{text}"


def _write_field(value: Cell) -> str:
    if value is None:
        return ""
    if not isinstance(value, str):
        return repr(value).removesuffix(".0")
    text = escape_formula(value).replace('"', '""')
    return f'"{text}"' if re.search(f'["{_SEPARATORS}]', text) else text
