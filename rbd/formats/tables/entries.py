"""The rows of a table as records, with the keys and the values of a model file."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from rbd.components.field_words import WORDS
from rbd.diagram.block import RECORD_KEYS
from rbd.errors import ModelError, Problem, Problems, join_words
from rbd.formats.tables.broken_rows import explain_excess_cells, is_cut_short
from rbd.formats.tables.cell_values import read_value
from rbd.formats.tables.cells import DASHES, PLACEHOLDERS
from rbd.formats.tables.headings import NAME_KEYS, VALUE_KEYS, Heading
from rbd.formats.tables.kinds import PARAMETERS, PHASES, Table
from rbd.formats.tables.numerals import Numerals, measure_rounding
from rbd.formats.tables.sheets import Row
from rbd.formats.tables.synonyms import list_synonyms


@dataclass(frozen=True, slots=True)
class Entry:
    """A row's values by their keys or words, and the way back from one to its cell.

    Attributes:
        synonyms: The values that only say again what the others say, and are not used.
    """

    table: Table
    row: Row
    values: dict[str, Any] = field(default_factory=dict)
    synonyms: dict[str, Any] = field(default_factory=dict)

    @property
    def record(self) -> dict[str, Any]:
        return {name: value for name, value in self.values.items() if name in RECORD_KEYS or name in WORDS}

    def find_heading(self, name: object) -> tuple[int, Heading] | None:
        """The column that holds a key or a word. One that this row fills comes first."""
        found = [
            (column, each) for column, each in self.table.headings.items() if name and name in (each.name, each.key)
        ]
        return max(found, key=lambda pair: (pair[0] in self.row.cells, pair[1].name == name), default=None)

    def place(self, name: object = None) -> str:
        found = self.find_heading(name)
        if found is None:
            return self.table.sheet.place(self.row)
        column, heading = found
        return self.table.sheet.place(self.row, column, heading.text)

    def make_problem(self, message: str, name: object = None) -> Problem:
        return Problem(message, place=self.place(name))


def list_number_cells(table: Table) -> Iterator[str]:
    """The cells that may hold a number, and so show the file's decimal mark."""
    if table.kind is PHASES:
        return table.list_cells(*table.find_columns("duration"))
    values = table.find_columns("value") if table.kind is PARAMETERS else []
    return table.list_cells(*table.list_number_columns(), *values)


def read_entries(table: Table, numerals: Numerals, problems: Problems) -> Iterator[Entry]:
    """An entry for each row that fills a column that is read."""
    missing = [key for key in table.kind.required if key not in table.names]
    if missing:
        message = f"a {table.kind.noun} needs the column {join_words(missing)}. Add it"
        problems.append(Problem(message, place=table.sheet.place(table.header)))
        return
    headings = {column: heading for column, heading in table.headings.items() if heading.name}
    has_words = table.kind.has_records and not table.names.isdisjoint(WORDS)
    narrowest = min((row.width for row in table.rows), default=0)
    for row in table.rows:
        entry = Entry(table, row)
        excess = explain_excess_cells(row, table.header, narrowest, table.sheet.separator)
        if excess:
            problems.append(entry.make_problem(excess))
        cells = {
            column: cell
            for column, cell in row.cells.items()
            if column in headings and not (cell in PLACEHOLDERS and _is_blank(cell, headings[column], table))
        }
        synonyms = []
        if has_words:
            synonyms = list_synonyms({headings[column].name: cell for column, cell in cells.items()})
        for column, cell in cells.items():
            if headings[column].name in synonyms:
                _add_synonym(entry, headings[column], cell, numerals)
            else:
                _add_value(entry, column, numerals, problems)
        if row is table.rows[-1] and is_cut_short(table, row):
            problems.append(entry.make_problem("the file is cut short in this row. If the row is whole, end its line"))
        if entry.values:
            yield entry


def _is_blank(placeholder: str, heading: Heading, table: Table) -> bool:
    """Whether a dash or an n/a is as good as an empty cell. As a part's quantity it could be none or one."""
    if not table.kind.has_records or heading.key in NAME_KEYS or heading.key == "inputs":
        return False
    if table.is_parts_list:
        return heading.key != "quantity"
    # "Not available" must not make a block perfect.
    return placeholder in DASHES or heading.key not in VALUE_KEYS


def _add_synonym(entry: Entry, heading: Heading, cell: str, numerals: Numerals) -> None:
    """A synonym is only compared with the row's own keys, so a cell that cannot be read is not an error."""
    entry.synonyms[heading.name] = cell
    with suppress(ModelError):
        entry.synonyms[heading.name] = read_value(cell, heading, entry.table, numerals)


def _add_value(entry: Entry, column: int, numerals: Numerals, problems: Problems) -> None:
    """Read one cell. One that cannot be read stays in the entry as it is, so that its key is not reported missing."""
    heading, cell = entry.table.headings[column], entry.row.cells[column]
    try:
        value = read_value(cell, heading, entry.table, numerals)
        if heading.name in entry.values:
            value = _choose_more_precise(heading, entry.values[heading.name], value)
        entry.values[heading.name] = value
    except ModelError as error:
        entry.values.setdefault(heading.name, cell)
        place = entry.table.sheet.place(entry.row, column, heading.text)
        problems += (Problem(problem.message, place=place) for problem in error.problems)


def _choose_more_precise(heading: Heading, first: Any, second: Any) -> Any:
    """One of the values in two columns such as MTBF (h) and MTBF (y). They must agree to the digits typed."""
    if heading.quantity is None:
        raise ModelError(f"{heading.name} is given in two columns. Keep one")
    numbers = [heading.quantity.read(heading.name, text) for text in (first, second)]
    rounding = sum(number * measure_rounding(text) for number, text in zip(numbers, (first, second), strict=True))
    if not math.isclose(*numbers, abs_tol=abs(rounding)):
        raise ModelError(f"{heading.name} is given in two columns, which disagree. Keep one")
    return min(first, second, key=measure_rounding)
