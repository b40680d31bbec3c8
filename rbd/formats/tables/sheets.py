"""A sheet as any spreadsheet file holds it: the cells that are filled, each as the text that it shows."""

from dataclasses import dataclass, field
from typing import NamedTuple

from rbd import limits
from rbd.errors import LimitError, join_words, quote

ERROR_VALUES = frozenset(("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!"))
_MOST_CELLS = 20_000_000
_MOST_NAMED = 30
_WIDEST_MERGE = 200

Cell = str | float | None
Grid = list[list[Cell]]
"""The rows of a sheet that is to be written."""


class Number(str):
    """A workbook's numeric cell. Its decimal mark is a point, whatever the texts around it use."""

    __slots__ = ()


class Duration(Number):
    """A workbook's cell that is formatted as hours and minutes, as its number of hours with that unit."""

    __slots__ = ()


class Shortened(Number):
    """A workbook's cell whose format shows it in thousands or in millions. It has its whole value."""

    __slots__ = ()


class Unreadable(str):
    """A cell with no usable value, as the message that says why. It matters only in a column that is read."""

    __slots__ = ()


def describe_error_value(shown: str) -> Unreadable:
    return Unreadable(f"the cell holds the error {shown}. Fix its formula, or type the value")


@dataclass(frozen=True, slots=True)
class Row:
    """The filled cells of a row, by their column from 0. In a text file, `width` counts the empty ones too."""

    number: int
    cells: dict[int, str]
    width: int = 0


class Merge(NamedTuple):
    """The last row's number and the last column of a merged cell."""

    bottom: int
    right: int


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows that hold something. A workbook's sheet has a `name`, and a text file has a `separator`.

    Attributes:
        merges: A workbook's merged cells, by the number of their first row and their first column.
        bold_rows: The numbers of a workbook's rows whose first filled cell is in bold.
    """

    rows: list[Row]
    name: str = ""
    separator: str = ""
    ends_mid_line: bool = False
    merges: dict[tuple[int, int], Merge] = field(default_factory=dict)
    bold_rows: set[int] = field(default_factory=set)

    def spread_merged_cells(self, row: Row) -> dict[int, int]:
        """For each column that a row's cells cover, the column in which that cell starts."""
        spread = {column: column for column in row.cells}
        for first in row.cells:
            merge = self.merges.get((row.number, first))
            if merge:
                spread |= dict.fromkeys(range(first, min(merge.right, first + _WIDEST_MERGE) + 1), first)
        return spread

    def place(self, row: Row, column: int | None = None, heading: str = "") -> str:
        """Where a row or a cell is, as a message says it."""
        place = f"row {row.number}"
        if self.name:
            place = f"sheet {quote(self.name)}, {place}"
        if column is not None:
            place += f", column {column_letters(column)}"
            if heading:
                place += f" {quote(heading)}"
        return place


def column_letters(column: int) -> str:
    """A column as a spreadsheet names it.

    >>> column_letters(0), column_letters(26)
    ('A', 'AA')
    """
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def describe_ignored_columns(headings: dict[int, str]) -> str:
    """The note on columns that are not read, given each one's heading."""
    names = [quote(text) if text else f"{column_letters(column)} (no heading)" for column, text in headings.items()]
    if len(names) == 1:
        return f"ignored the column {names[0]}"
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED:,} more"]
    return f"ignored the columns {join_words(names)}"


def check_extent(rows: int = 0, cells: int = 0) -> None:
    """Refuse a file with more rows or cells than rbd reads."""
    for count, limit, noun in (rows, limits.NODES, "rows"), (cells, _MOST_CELLS, "cells"):
        if count > limit:
            raise LimitError(
                f"the file holds more than the limit of {limit:,} {noun}. Remove the rows and columns that are not "
                "needed, or evaluate a part on its own and enter it as one block"
            )
