"""Grids of cells as an XLSX workbook, in which a text stays a text and a number keeps its digits."""

import io
import re
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill

from rbd.errors import ModelError, quote
from rbd.formats.tables.sheets import Cell, Grid, column_letters

LONGEST_CELL = 32_767
_MOST_ROWS = 1_048_576


def write_workbook(grids: dict[str, Grid]) -> bytes:
    """A sheet for each title. A grid's first row is its header."""
    for grid in grids.values():
        _check_fits(grid)
    book = Workbook(write_only=True)
    book.properties.creator = "rbd"
    for title, grid in grids.items():
        _fill_sheet(book.create_sheet(title), grid)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _check_fits(grid: Grid) -> None:
    if len(grid) > _MOST_ROWS:
        raise ModelError(f"a workbook's sheet ends at {_MOST_ROWS:,} rows, and the model needs more. Save it as CSV")
    for row in grid:
        if any(isinstance(cell, str) and len(_escape_text(cell)) > LONGEST_CELL for cell in row):
            raise ModelError(
                f"the row of {quote(row[0])} has a cell of more than the {LONGEST_CELL:,} characters that a "
                "workbook allows. Save the model as CSV or YAML"
            )


def _escape_text(text: str) -> str:
    """A workbook reads `_x0041_` as the letter A."""
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)


def _fill_sheet(sheet: Any, grid: Grid) -> None:
    def make_cell(value: Cell, is_heading: bool) -> Any:
        if value is None:
            return None
        # The type is set after the value, since openpyxl would make a formula of =1+1 and round a float to 16 digits.
        cell = WriteOnlyCell(sheet, _escape_text(value) if isinstance(value, str) else repr(value).removesuffix(".0"))
        cell.data_type = "s" if isinstance(value, str) else "n"
        if is_heading:
            cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="DDE5ED")
        elif isinstance(value, str) and not value[0].isalpha():
            cell.quotePrefix = True  # so that it stays text when someone edits it
        return cell

    sheet.freeze_panes = "B2"
    for index, column in enumerate(zip(*grid[:1000], strict=True)):
        longest = max(len(str(value or "")) for value in column)
        sheet.column_dimensions[column_letters(index)].width = min(60, longest + 3)
    for index, row in enumerate(grid):
        sheet.append([make_cell(value, index == 0) for value in row])
