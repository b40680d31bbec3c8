"""Tables of observed lifetimes, or of experts' intervals, as groups of numbers to fit."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from rbd.diagram.names import normalise_name
from rbd.errors import ModelError, Problem, Problems, join_words, list_names, locate_problems, quote, suggest_word
from rbd.fitting.samples import read_interval
from rbd.formats.tables import delimited
from rbd.formats.tables.broken_rows import explain_excess_cells
from rbd.formats.tables.headings import split_unit
from rbd.formats.tables.numerals import Numerals, is_bare, is_quantity, is_unit, is_unit_of
from rbd.formats.tables.sheets import Row, Sheet, Unreadable, describe_ignored_columns
from rbd.formats.tables.stated_units import list_stated_units
from rbd.quantities import MOMENT, TIME, normalise_unit, normalise_word

_ENDS = ("low", "high"), ("lower", "upper"), ("min", "max"), ("minimum", "maximum"), ("from", "to")
_SUMMARIES = ("mean", "average", "avg", "median", "total", "sum", "sd", "std", "stdev", "min", "max", "count")
_IN_PLACE_OF_TIME = re.compile(r"n/?a|nan|[<>~] ?[\d.,]+|[\d.,]+ ?[+*?]", re.IGNORECASE)
# "Days to failure" names a unit. "30 days" is a time, and "Day" may head a date.
_UNIT_IN_HEADING = re.compile(r"(?<!\d )\b(?:years|months|weeks|days|hours|minutes|seconds)\b", re.IGNORECASE)
_HEADINGS_OF_UNITS = ("unit", "units", "time_unit", "uom")
_TITLE_ROWS = 50


class Observations:
    """The one table of numbers in a CSV, TSV or XLSX file, with its times in `time_unit`."""

    def __init__(self, path: Path, time_unit: str, notes: list[str]) -> None:
        self._path, self._time_unit, self._notes = path, normalise_unit(time_unit), notes
        self._problems = Problems()
        self._sheet, start = self._find_table()
        self._header = self._sheet.rows[start]
        self._units = {column: split_unit(text)[1] for column, text in self._header.cells.items()}
        if start and _gives_units(self._header, self._sheet.rows[start - 1]):
            self._units = {column: cell.strip("()[]") for column, cell in self._header.cells.items()}
            self._header = self._sheet.rows[start - 1]
        self._rows = [row for row in self._sheet.rows[start + 1 :] if row.cells != self._header.cells]
        self._time_columns = sorted(
            {column for row in self._rows for column, cell in row.cells.items() if self._is_time(cell)}
        )
        if not self._time_columns:
            raise self._make_error("no column holds lifetimes. Give them as numbers, such as 1200 or 5 y")
        self._drop_summaries()
        if len(self._time_columns) > 1 and self._counts_rows(self._time_columns[0]):
            del self._time_columns[0]

    def lifetimes(self, value: str | None, group: str | None) -> dict[str, list[float]]:
        """The lifetimes in each column, or those in the column `value` by their `group`."""
        group_column = self._find_column(group, "--group")
        columns = self._choose_lifetimes(value, group_column)
        found: dict[str, list[float]] = {self._header.cells[column]: [] for column in columns if group_column is None}
        for name, row, cells in self._read_rows(columns, group_column):
            for column, cell in cells.items():
                try:
                    lifetime = MOMENT.read("a lifetime", cell, self._time_unit)
                    found.setdefault(name or self._header.cells[column], []).append(lifetime)
                except ModelError as error:
                    self._report(str(error), row, column)
        self._raise_any()
        return found

    def intervals(self, group: str | None) -> dict[str, list[tuple[float, float]]]:
        """The interval in each row, by its `group` or else under the file's name."""
        group_column = self._find_column(group, "--group")
        low, high = self._find_end_columns(group_column)
        found = defaultdict(list)
        for name, row, cells in self._read_rows([low, high], group_column):
            try:
                if len(cells) < 2:
                    raise ModelError("an interval needs both its ends. Fill in the other, or remove the row")
                found[name or self._path.stem].append(read_interval(cells[low], cells[high], self._time_unit))
            except ModelError as error:
                self._report(str(error), row)
        self._raise_any()
        return dict(found)

    def _choose_lifetimes(
        self, value: str | None, group_column: int | None, details: Sequence[int | None] = ()
    ) -> list[int]:
        """The columns of times. A row that has a group, or `details` in other columns, has only one time."""
        chosen = self._find_column(value, "--value")
        if chosen is None:
            columns = [column for column in self._time_columns if column not in (group_column, *details)]
        else:
            columns = [chosen]
        named = {normalise_heading(self._header.cells.get(column, "")) for column in columns}
        if any(named.issuperset(ends) for ends in _ENDS):
            raise self._make_error("the columns are the ends of intervals. Add --intervals, or pick one with --value")
        if any(column is not None for column in (group_column, *details)) and len(columns) != 1:
            raise self._make_error("name the column of lifetimes with --value")
        return self._keep_headed(columns) if value is None else columns

    def _find_table(self) -> tuple[Sheet, int]:
        if self._path.suffix.lower() in (".xlsx", ".xlsm"):
            from rbd.formats.tables import workbook

            sheets = workbook.read_sheets(self._path, self._notes)
        else:
            sheets = [delimited.read_sheet(self._path, self._notes, self._has_columns)]
        starts = {sheet: self._find_header(sheet.rows) for sheet in sheets}
        tables = [(sheet, start) for sheet, start in starts.items() if start is not None]
        if not tables:
            raise self._make_error(
                'there is no table of lifetimes here. It needs a header, with headings such as "4000 Nm" that are more '
                "than a number, and rows of numbers below it"
            )
        if len(tables) > 1:
            names = [sheet.name for sheet, _ in tables]
            raise self._make_error(f"the sheets {list_names(names)} each hold a table of numbers. Hide all but one")
        return tables[0]

    def _has_columns(self, rows: list[Row]) -> bool:
        start = self._find_header(rows)
        return start is not None and rows[start].width > 1

    def _find_header(self, rows: list[Row]) -> int | None:
        """The row without times that stands above the first full row with some. A title may hold a number too."""
        rows = rows[: _TITLE_ROWS + 1]
        times = [sum(map(self._is_datum, row.cells.values())) for row in rows]
        candidates = [index for index in range(len(rows) - 1) if not times[index] and times[index + 1]]
        if not candidates:
            return None
        widest = max(len(row.cells) for row, count in zip(rows, times, strict=True) if count)
        start = next((index for index in candidates if len(rows[index].cells) >= widest), candidates[0])
        has_data_above = any(times[index] == len(rows[index].cells) for index in range(start))
        return None if has_data_above else start

    def _is_datum(self, cell: str) -> bool:
        """Whether a cell is a time, or stands in for one. A row of those is never the header."""
        return self._is_time(cell) or isinstance(cell, Unreadable) or bool(_IN_PLACE_OF_TIME.fullmatch(cell))

    def _is_time(self, cell: str) -> bool:
        return is_quantity(cell, TIME, time_unit=self._time_unit)

    def _drop_summaries(self) -> None:
        """Leave out the last rows where they sum up the others, as a row headed "Mean" does."""
        labelled = [
            row for row in self._rows if normalise_word(next(iter(row.cells.values())).rstrip(":")) in _SUMMARIES
        ]
        if labelled and labelled == self._rows[-len(labelled) :] and len(labelled) < len(self._rows):
            del self._rows[-len(labelled) :]
            numbers = join_words([str(row.number) for row in labelled[:12]])
            self._notes.append(f"left out the summary statistics in row {numbers}")

    def _find_column(self, typed: str | None, option: str) -> int | None:
        """The column that an option names, if it is given. The closest spelling of its heading wins."""
        if typed is None:
            return None
        headings = self._header.cells
        for normalise in str, normalise_name, normalise_word, normalise_heading:
            columns = [column for column, text in headings.items() if normalise(text) == normalise(typed)]
            if len(columns) > 1:
                raise self._make_error(f"{option}: several columns are headed {quote(typed)}. Rename all but one")
            if columns:
                return columns[0]
        raise self._make_error(f"{option}: no column is headed {quote(typed)}{suggest_word(typed, headings.values())}")

    def _keep_headed(self, columns: list[int]) -> list[int]:
        """The columns that have a heading. Numbers under none are an error, or else their row is too wide."""
        seen = set()
        for column in columns:
            heading = self._header.cells.get(column)
            if heading in seen:
                self._report("an earlier column has this heading too. Rename one", self._header, column)
            elif heading is not None:
                seen.add(heading)
            elif not 0 < self._header.width <= column:
                self._report("the column has no heading. Give it one that is more than a number", self._header, column)
        return [column for column in columns if column in self._header.cells]

    def _counts_rows(self, column: int) -> bool:
        """Whether a column just numbers the specimens. A heading with a digit is a stress level, whatever it holds."""
        if any(map(str.isdigit, self._header.cells.get(column, ""))):
            return False
        cells = [row.cells.get(column) for row in self._rows]
        return len(cells) > 2 and any(
            cells == [str(number) for number in range(first, first + len(cells))] for first in (0, 1)
        )

    def _find_end_columns(self, group_column: int | None) -> tuple[int, int]:
        words = {normalise_heading(text): column for column, text in self._header.cells.items()}
        for low, high in _ENDS:
            if low in words and high in words:
                return words[low], words[high]
        columns = [column for column in self._time_columns if column != group_column and column in self._header.cells]
        if len(columns) != 2:
            raise self._make_error("intervals need a column for each end. Head the two low and high")
        return columns[0], columns[1]

    def _read_rows(
        self, columns: list[int], group_column: int | None, details: Sequence[int | None] = ()
    ) -> Iterator[tuple[str, Row, dict[int, str]]]:
        """The group of each row that fills some of the columns, and those cells, each with its unit."""
        units = {column: self._find_unit(column) for column in columns}
        numbers = (cell for row in self._rows for column, cell in row.cells.items() if column in units)
        numerals = Numerals(numbers, self._sheet.separator, self._notes)
        narrowest = min(row.width for row in self._rows)
        groups: dict[str, str] = {}
        for row in self._rows:
            excess = explain_excess_cells(row, self._header, narrowest, self._sheet.separator)
            if excess:
                self._report(excess, row)
            problems_before = len(self._problems)
            cells = {}
            for column, cell in row.cells.items():
                try:
                    if isinstance(cell, Unreadable) and (column in units or column == group_column):
                        raise ModelError(str(cell))
                    if column in units:
                        cells[column] = numerals.normalise(cell, units[column])
                except ModelError as error:
                    self._report(str(error), row, column)
            if cells and group_column is not None and group_column not in row.cells:
                self._report("the row has no group. Fill it in", row, group_column)
            if not cells or len(self._problems) > problems_before:
                continue
            group = ""
            if group_column is not None:  # a group keeps the letter case of its first row
                typed = row.cells[group_column]
                group = groups.setdefault(normalise_name(typed), str(typed))
            yield group, row, cells
        self._note_ignored({*columns, group_column, *details})
        self._note_unread_units([column for column in columns if not units[column]])

    def _find_unit(self, column: int) -> str:
        """The unit of time in a heading. Anything else there, such as Nm, describes the stress."""
        heading, unit = self._header.cells[column], self._units.get(column, "")
        if not (unit and is_unit_of(TIME, unit, self._time_unit)):
            return ""
        if normalise_unit(unit) != self._time_unit:
            self._notes.append(f"the column {quote(heading)} is converted from {unit} to {self._time_unit}")
        return unit

    def _note_ignored(self, used: set[int | None]) -> None:
        columns = sorted({column for row in self._rows for column in row.cells if column not in used})
        if columns:
            self._notes.append(
                describe_ignored_columns({column: self._header.cells.get(column, "") for column in columns})
            )

    def _note_unread_units(self, columns: list[int]) -> None:
        """Warn where the sheet names another unit of time than the one in which these columns' numbers are read."""
        if not any(is_bare(row.cells.get(column, "")) for row in self._rows for column in columns):
            return
        titles = [row for row in self._sheet.rows if row.number < self._header.number]
        named = [unit for row in titles for unit in list_stated_units(row)]
        for column, heading in self._header.cells.items():
            if column in columns:
                named += _UNIT_IN_HEADING.findall(heading.replace("_", " "))
            elif normalise_heading(heading) in _HEADINGS_OF_UNITS:
                named += (row.cells[column] for row in self._rows if column in row.cells)
        others = [
            unit for unit in dict.fromkeys(named) if is_unit_of(TIME, unit) and normalise_unit(unit) != self._time_unit
        ]
        if others:
            self._notes.append(
                f"the table mentions {list_names(others)}, but numbers without a unit are read in {self._time_unit}. "
                "Use --time-unit, or put the unit in each cell, or in brackets in the heading"
            )

    def _report(self, message: str, row: Row, column: int | None = None) -> None:
        heading = "" if column is None or row is self._header else self._header.cells.get(column, "")
        self._problems.append(Problem(message, place=self._sheet.place(row, column, heading)))

    def _make_error(self, message: str) -> ModelError:
        return ModelError(message, str(self._path))

    def _raise_any(self) -> None:
        if self._problems:
            raise locate_problems(self._problems, str(self._path), lambda _: "")


def normalise_heading(text: str) -> str:
    """A heading's words, in lower case and without its unit."""
    return normalise_word(split_unit(text)[0])


def _gives_units(row: Row, above: Row) -> bool:
    """Whether a row is the header's second: it holds units, or one word such as "cycles" for every column."""
    cells = [cell.strip("()[]") for cell in row.cells.values()]
    units = [cell for cell in cells if cell != "-"]  # a dash stands under a column that has no unit
    alike = len(cells) > 1 and len(set(cells)) == 1
    return row.cells.keys() <= above.cells.keys() and (alike or (bool(units) and all(map(is_unit, units))))
