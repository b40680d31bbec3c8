"""The headings of a header that takes two or three rows: a group's title above them, or their units below."""

import re
from dataclasses import replace

from rbd.components.field_words import WORDS
from rbd.errors import ModelError, Problem, quote
from rbd.formats.tables.headings import VALUE_KEYS, Heading, read_heading, split_unit
from rbd.formats.tables.numerals import is_unit, is_unit_of
from rbd.formats.tables.sheets import Row, Sheet
from rbd.quantities import RATE, TIME, normalise_unit

_NOT_ONE_UNIT = re.compile(r"\b(?:total|target|goal|costs?)\b", re.IGNORECASE)
_REPAIR = re.compile(r"\b(?:repair|restor\w+|down ?time|outage)\b", re.IGNORECASE)
_FAILURE = re.compile(r"\bfail", re.IGNORECASE)


def holds_units(cells: list[str]) -> bool:
    """Whether some cells are all units, or dashes in their place."""
    return all(cell.strip("()[]") == "-" or _read_unit(cell) for cell in cells)


def join_lower_row(sheet: Sheet, upper_row: Row, headings: dict[int, Heading], row: Row) -> dict[int, Heading]:
    """The headings, completed by the next row of the header."""
    joined = dict(headings)
    uppers = dict(headings)
    for column, first in _spread_upper_cells(sheet, upper_row, row).items():
        uppers.setdefault(column, headings.get(first, Heading("")))
    for column, first in sheet.spread_merged_cells(row).items():
        upper, cell = uppers.get(column, Heading("")), row.cells[first]
        if cell != upper_row.cells.get(column):
            joined[column] = _join_headings(upper, cell)
    # Under rbd's own keys, a gap in the row of units means the model's unit.
    names = {heading.name for heading in joined.values()}
    if not names.isdisjoint(WORDS) and names.isdisjoint(("mean", "rate", "scale")):
        _refuse_doubtful_units(sheet, row, joined)
    return joined


def join_upper_row(sheet: Sheet, row: Row, headings: dict[int, Heading], header: Row) -> dict[int, Heading]:
    """The headings, completed by the titles of groups of columns in the row above the header."""
    joined = dict(headings)
    spread = sheet.spread_merged_cells(row)
    for column, first in spread.items():
        is_title_of_table = first <= min(header.cells) and not (first < column and _read_unit(row.cells[first]))
        if column in headings and not is_title_of_table and row.cells[first] != header.cells.get(column):
            joined[column] = _apply_title(row.cells[first], headings[column])
    _refuse_doubtful_units(sheet, row, joined)
    return joined


def _refuse_doubtful_units(sheet: Sheet, row: Row, headings: dict[int, Heading]) -> None:
    """Refuse a unit that may have been merged across the next column too, before a text file forgot the merge."""
    if not sheet.separator:
        return
    for column, cell in row.cells.items():
        heading, after = headings.get(column, Heading("")), headings.get(column + 1, Heading(""))
        is_alike = heading.dimension == after.dimension != "none"
        is_bare = column + 1 not in row.cells and not after.unit and not after.default_unit
        if is_alike and is_bare and normalise_unit(_find_unit(cell)) not in ("", "h"):
            message = (
                f"the unit {quote(_find_unit(cell))} of the column before may apply to this one too. Give it its own"
            )
            raise ModelError([Problem(message, place=sheet.place(row, column + 1, after.text))])


def _spread_upper_cells(sheet: Sheet, row: Row, below: Row) -> dict[int, int]:
    """The cell of a header's upper row that stands over each column. A text file shows a merge only as a gap."""
    spread = sheet.spread_merged_cells(row)
    if sheet.separator:
        for column in sorted(below.cells):
            if column not in spread and column - 1 in spread and column - 1 in below.cells:
                spread[column] = spread[column - 1]
    return spread


def _join_headings(upper: Heading, cell: str) -> Heading:
    """One heading from the two that stand above each other."""
    lower = read_heading(cell)
    unit = cell.strip("()[]")
    if upper.name and (_read_unit(cell) or unit == "-"):
        if unit == "-":
            return upper
        return replace(read_heading(f"{upper.name} ({_read_unit(cell)})"), text=f"{upper.text} ({unit})")
    if lower.name:
        return _apply_title(upper.text, lower)
    words, upper_unit = split_unit(upper.text)
    if upper_unit:
        return read_heading(f"{words} {cell} ({upper_unit})")
    return read_heading(f"{upper.text} {cell}".strip())


def _apply_title(title: str, heading: Heading) -> Heading:
    """A heading as its group's title completes it: Probability under Failure, or MTTR under "Times (days)"."""
    subject, words = split_unit(title)[0], split_unit(heading.text)[0]
    text = f"{title} {heading.text}".strip()
    for spelling in f"{subject} {words}", f"{words} {subject}":
        joined = read_heading(spelling)
        if joined.name not in ("", heading.name) and not joined.unit:
            return give_unit(Heading(text, joined.name, heading.unit), _find_unit(title))
    if _changes_meaning(title, heading):
        return Heading(text)
    return give_unit(heading, _find_unit(title))


def _changes_meaning(title: str, heading: Heading) -> bool:
    """Whether a heading, under this title, may not say how reliable one unit is, or may say the opposite."""
    if heading.key not in (*VALUE_KEYS, "scale", "shape"):
        return False
    if _NOT_ONE_UNIT.search(title):
        return True
    if _FAILURE.search(title):
        return heading.name in ("probability", "prob")
    return bool(_REPAIR.search(title)) and heading.name not in ("mtbf", "mttf", "failure_rate", "availability")


def give_unit(heading: Heading, unit: str) -> Heading:
    """The heading with a unit that is stated for several columns, if it has none of its own and the unit suits it."""
    if not unit or heading.unit or heading.quantity is None or heading.default_unit:
        return heading
    if heading.dimension == "rate" and is_unit_of(TIME, unit) and not is_unit_of(RATE, unit):
        return replace(heading, unit=f"per {unit}")
    if is_unit_of(heading.quantity, unit):
        return replace(heading, unit=unit)
    return heading


def _read_unit(cell: str) -> str:
    """The unit that is all that a cell holds, as in "[h]" or "in years"."""
    text = cell.strip("()[]").strip()
    if text.casefold().startswith("in "):
        text = text[3:]
    return text if is_unit(text) else ""


def _find_unit(title: str) -> str:
    return _read_unit(title) or _read_unit(split_unit(title)[1])
