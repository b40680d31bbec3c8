"""The arithmetic that a parts count does in its sheet: quantity times failure rate in each line, and their sum.

It tells a column or a row that only repeats the data from one that adds to them.
"""

import math
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from rbd.errors import ModelError
from rbd.formats.tables.headings import Heading, read_heading, split_unit
from rbd.formats.tables.kinds import Table
from rbd.formats.tables.numerals import Numerals, is_unit, measure_rounding
from rbd.formats.tables.sheets import Row
from rbd.quantities import NUMBER, Quantity

_RATE = Quantity("rate", "zero or more")
_TIME = Quantity("time", "positive")
_SLACK = 0.005  # the sheet may have calculated with more digits than it shows
_SHARE_SLACK = 0.0051  # a share may be rounded to a whole per cent


class _Figure(NamedTuple):
    """A number, and the share of it that may have been rounded away."""

    value: float
    rounding: float

    def is_near(self, other: float) -> bool:
        return math.isclose(self.value, other, rel_tol=min(self.rounding, 0.1) + _SLACK)


class LineRates:
    """The rates per hour in a table's rows, as far as they can be read."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._value_columns = table.find_columns("rate", "mean")
        self._quantity_columns = table.find_columns("quantity")
        self._numerals = Numerals(table.list_cells(*self._value_columns), table.sheet.separator, [])
        self._unit_rates: dict[int, _Figure | None] = {}

    def is_derived(self, column: int) -> bool:
        """Whether a column holds each row's rate or MTBF again, that of all its units, or its share of the sum."""
        rows = [row for row in self._table.rows if column in row.cells]
        if not self._value_columns:
            return False
        for heading in self._list_readings(column):
            figures = ((row, self._read_rate(row.cells[column], heading)) for row in rows)
            if all(figure and self._repeats_rate(figure, row) for row, figure in figures):
                return True
        return self._holds_shares(column, rows)

    def is_sum(self, row: Row, parts: Collection[Row]) -> bool:
        """Whether a row's rate is the sum of those of some parts."""
        figure = self._find_unit_rate(row)
        if figure is None or len(parts) < 2:
            return False
        line_rates = math.fsum(map(self._find_line_rate, parts))
        unit_rates = math.fsum(rate.value for rate in map(self._find_unit_rate, parts) if rate)
        return figure.is_near(line_rates) or figure.is_near(unit_rates)

    def is_count(self, row: Row, parts: Collection[Row]) -> bool:
        """Whether a row's quantity is the sum of those of some parts."""
        return len(parts) > 1 and self._find_quantity(row) == sum(map(self._find_quantity, parts))

    def _list_readings(self, column: int) -> list[Heading]:
        """The column as rates and as mean times, in its own unit or else in that of the parts' values."""
        text = self._table.headings[column].text
        unit = split_unit(text)[1]
        if is_unit(unit):
            return [Heading(text, "rate", unit), Heading(text, "mean", unit)]
        named = [read_heading(word) for word in text.split() if read_heading(word).key in ("rate", "mean")]
        return [*(self._table.headings[each] for each in self._value_columns), *named]

    def _repeats_rate(self, figure: _Figure, row: Row) -> bool:
        unit_rate = self._find_unit_rate(row)
        if unit_rate is None:
            return False
        return figure.is_near(unit_rate.value) or figure.is_near(self._find_line_rate(row))

    def _holds_shares(self, column: int, rows: list[Row]) -> bool:
        """Whether a column holds each row's share of the total rate, as a fraction or in per cent."""
        total = math.fsum(map(self._find_line_rate, rows))
        with suppress(ModelError, ZeroDivisionError):
            shares = [NUMBER.read("", self._numerals.normalise(row.cells[column].rstrip("% "))) for row in rows]
            whole = 100 if sum(shares) > 10 else 1
            gaps = (share / whole - self._find_line_rate(row) / total for share, row in zip(shares, rows, strict=True))
            return len(rows) > 1 and all(abs(gap) <= _SHARE_SLACK for gap in gaps)
        return False

    def _find_line_rate(self, row: Row) -> float:
        unit_rate = self._find_unit_rate(row)
        if unit_rate is None:
            return 0.0
        return unit_rate.value * self._find_quantity(row)

    def _find_unit_rate(self, row: Row) -> _Figure | None:
        if row.number not in self._unit_rates:
            filled = [column for column in self._value_columns if column in row.cells]
            rates = (self._read_rate(row.cells[column], self._table.headings[column]) for column in filled)
            self._unit_rates[row.number] = next(rates, None)
        return self._unit_rates[row.number]

    def _find_quantity(self, row: Row) -> float:
        for column in self._quantity_columns:
            with suppress(ModelError, KeyError):
                return NUMBER.read("", self._numerals.normalise(row.cells[column]))
        return 1.0

    def _read_rate(self, cell: str, heading: Heading) -> _Figure | None:
        with suppress(ModelError):
            text = self._numerals.normalise(cell, heading.unit or heading.default_unit)
            if heading.key == "mean":
                return _Figure(1 / _TIME.read("", text), measure_rounding(text))
            return _Figure(_RATE.read("", text), measure_rounding(text))
        return None
