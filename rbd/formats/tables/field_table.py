"""Tables of field data: each row is a unit's age, and may say whether it had failed or was still running."""

import re

import numpy as np

from rbd.errors import ModelError, quote
from rbd.fitting.field_data import FieldData
from rbd.formats.tables.observations import Observations, normalise_heading
from rbd.formats.tables.sheets import Row
from rbd.quantities import MOMENT, normalise_word

# Whether the unit failed. A word says so by itself, and an answer does so only under the right heading.
_WORDS = dict.fromkeys(("f", "fail", "failed", "failure"), True) | dict.fromkeys(
    ("s", "suspended", "suspension", "c", "censored", "running", "survived"), False
)
_ANSWERS = dict.fromkeys(("1", "1.0", "yes", "y", "true"), True) | dict.fromkeys(
    ("0", "0.0", "no", "n", "false"), False
)
_ASKS_IF_RUNNING = re.compile(r"(?<!un)(?<!not_)cens|susp|surviv|running|working|alive|in_service|not_fail|unfail")
_ASKS_FOR_STATE = re.compile(r"^(fail(ed|ure)?|state|status|event|observed|dead)\??$")

_COUNTS = ("quantity", "qty", "count", "number_of_units", "number_in_state")
_POSSIBLE_COUNTS = ("frequency", "freq", "weight")
_MOST_UNITS = 10_000_000


class FieldTable(Observations):
    """No column that marks suspensions or counts units is passed over, since the fit would then be wrong."""

    def field_data(self, value: str | None, group: str | None, failed: str | None) -> dict[str, FieldData]:
        """The data in each column, or those in the column `value` by their `group`.

        The column `failed` tells failures from suspensions. Without it, every time is a failure.
        """
        group_column = self._find_column(group, "--group")
        state = self._find_column(failed, "--failed")
        chosen = self._find_column(value, "--value")
        if state is not None and state in (group_column, chosen):
            raise self._make_error("--failed needs a column of its own, which says whether each unit failed")
        others = [column for column in self._header.cells if column not in (group_column, state, chosen)]
        unnamed_state = self.find_states(others)
        if state is None and unnamed_state is not None:
            raise self._make_error(
                f"the column {quote(unnamed_state)} seems to mark the units that have not failed. Name it with "
                "--failed, or remove it if every time is a failure"
            )
        count = self._find_counts(others)
        columns = self._choose_lifetimes(value, group_column, (state, count))

        names = [self._header.cells[column] for column in columns if group_column is None]
        found: dict[str, list[tuple[float, bool, int]]] = {name: [] for name in names}
        for name, row, cells in self._read_rows(columns, group_column, (state, count)):
            has_failed, units = self._read_state(row, state), self._read_count(row, count)
            for column, cell in cells.items():
                try:
                    time = MOMENT.read("a time", cell, self._time_unit)
                    found.setdefault(name or self._header.cells[column], []).append((time, has_failed, units))
                except ModelError as error:
                    self._report(str(error), row, column)
        for row in self._rows:
            if columns and state in row.cells and row.cells.keys().isdisjoint(columns):
                self._report("the row has no time. Fill it in, or remove the row", row, columns[0])
        self._raise_any()
        if sum(units for rows in found.values() for _, _, units in rows) > _MOST_UNITS:
            raise self._make_error(f"the table counts more than {_MOST_UNITS:,} units. Check its quantities")
        return {name: self._make_field_data(rows) for name, rows in found.items()}

    def find_states(self, columns: list[int] | None = None) -> str | None:
        """The heading of a column that seems to mark some units as still running."""
        for column in self._header.cells if columns is None else columns:
            heading = normalise_word(self._header.cells[column])
            cells = {normalise_word(row.cells.get(column, "")) for row in self._rows}
            states = {(_WORDS | _ANSWERS).get(cell) for cell in cells}
            has_both_words = {_WORDS.get(cell) for cell in cells} >= {True, False} and len(cells) <= 4
            gives_states = _ASKS_FOR_STATE.match(heading) and states != {True} and states & {True, False}
            has_only_marks = any(cells) and cells - {""} <= {*_WORDS, *_ANSWERS, "x"}
            if has_both_words or gives_states or (_ASKS_IF_RUNNING.search(heading) and has_only_marks):
                return self._header.cells[column]
        return None

    def _find_counts(self, columns: list[int]) -> int | None:
        """The column that says how many units a row stands for."""
        for column in columns:
            heading = self._header.cells[column]
            if normalise_heading(heading) in _COUNTS:
                self._notes.append(f"each row stands for as many units as its {quote(heading)} says")
                return column
            if normalise_word(heading) in _POSSIBLE_COUNTS:
                raise self._make_error(
                    f'the column {quote(heading)} may count the units in each row. If it does, head it "quantity". '
                    "If not, add its unit to its heading, or remove it"
                )
        return None

    def _read_state(self, row: Row, column: int | None) -> bool:
        if column is None:
            return True
        cell = row.cells.get(column, "")
        word = normalise_word(cell)
        if word in _WORDS:
            return _WORDS[word]
        if word not in _ANSWERS:
            subject = quote(cell) if cell else "the row"
            self._report(
                f"{subject} does not say whether the unit failed. Write 1, yes or F if it did, and 0, no or S if not",
                row,
                column,
            )
            return True
        heading = self._header.cells[column]
        if _ASKS_IF_RUNNING.search(normalise_word(heading)):
            raise self._make_error(
                f"--failed takes 1 or yes for a failure, but under {quote(heading)} that would mean a unit that is "
                "still running. Write F for each failure and S for each suspension"
            )
        return _ANSWERS[word]

    def _read_count(self, row: Row, column: int | None) -> int:
        if column is None:
            return 1
        cell = row.cells.get(column, "")
        whole = re.fullmatch(r"([0-9]{1,12})(\.0)?", cell)
        if whole is None:
            self._report(
                f"the number of units must be in plain digits, such as 1 or 1200, not {quote(cell)}", row, column
            )
            return 0
        return int(whole[1])

    def _make_field_data(self, rows: list[tuple[float, bool, int]]) -> FieldData:
        times, states, counts = np.reshape(rows, (-1, 3)).T
        repeats = counts.astype(int)
        times, has_failed = times.repeat(repeats), states.repeat(repeats) == 1
        return FieldData(times[has_failed], times[~has_failed], self._time_unit)
