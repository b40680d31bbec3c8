"""Numbers in a table: the decimal mark that the file uses, and the unit that a heading gives."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from rbd.errors import ModelError, quote
from rbd.formats.tables.sheets import Number
from rbd.quantities import NUMBER, RATE, TIME, Quantity, find_bare_power, has_ambiguous_separator

_DIGITS = re.compile(r"[-+\u2212]?[\d.,'\u2019\s]*\d")
_BARE = re.compile(rf"{_DIGITS.pattern}\.?(?:[eE][-+\u2212]?\d+)?")
_UNIT = re.compile(r"[^,;|\t\"]{1,40}")
_LONGEST_POWER = 16
_DATE = re.compile(r"\d+\.\d\d?\.\d")
# NFKC would do the same, but would also turn the exponent of 10⁻⁶ into a subtraction.
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: ord(" ")}


class Numerals:
    """Reads 1,200 and 1.200 as the file's other numbers show them to be meant.

    Without a clue a point is a decimal point, except between semicolons, which go with decimal commas.
    """

    def __init__(self, cells: Iterable[str], separator: str, notes: list[str]) -> None:
        self._clues = {_find_decimal_mark(cell): cell for cell in cells}
        self._clues.pop("", None)
        self._separator = separator
        self._notes = notes
        self._is_noted = False

    @property
    def has_decimal_commas(self) -> bool:
        return self._clues.keys() == {","}

    def normalise(self, cell: str, unit: str = "") -> str:
        """The cell with its column's unit unless it has its own, and with digits that can be read only one way."""
        text = add_unit(narrow_characters(cell), unit)
        if isinstance(cell, Number) or not has_ambiguous_separator(text):
            return text
        mark = "," if "," in text[:5] else "."
        as_thousands, as_fraction = text.replace(mark, "", 1), text.replace(mark, ".", 1)
        is_point_by_default = not self._clues and mark == "." and self._separator != ";"
        if self._clues.keys() == {mark} or is_point_by_default:
            return as_fraction
        if len(self._clues) != 1:
            reason = "no other number tells which"
            if self._clues:
                reason = "the file has both decimal points and decimal commas"
            with_four_decimals = re.sub(r"[.,]\d{3}", r"\g<0>0", text, count=1)
            raise ModelError(
                f"{quote(cell)} can be read two ways, and {reason}. Write {as_thousands} or {with_four_decimals}"
            )
        if mark == "." and not self._is_noted:
            self._is_noted = True
            self._notes.append(f"{cell} is read as {as_thousands}, since {self._clues[',']} has a decimal comma")
        return as_thousands


def _find_decimal_mark(cell: str) -> str:
    """The decimal mark that a number gives away, if it does. A mark that occurs twice groups thousands."""
    text = narrow_characters(cell)
    digits = _DIGITS.match(text)
    if isinstance(cell, Number) or not digits or has_ambiguous_separator(text):
        return ""
    last_mark = digits[0].rstrip("0123456789")[-1:]
    if last_mark not in (".", ","):
        return ""
    if digits[0].count(last_mark) == 1:
        return last_mark
    return ".,".replace(last_mark, "")


def narrow_characters(text: str) -> str:
    """The text with ASCII in place of the full-width digits and signs of East Asian keyboards."""
    if text.isascii():
        return text
    return text.translate(_FULL_WIDTH)


def is_bare(cell: str) -> bool:
    """Whether the cell is a number with no unit."""
    return bool(_BARE.fullmatch(cell))


def add_unit(cell: str, unit: str) -> str:
    """The cell with a unit after it, if it is a number that has none, such as 5 or 2.5 x 10^-6."""
    if not (unit and (is_bare(cell) or find_bare_power(cell))):
        return str(cell)
    starts_with_factor = unit[0].isdigit() and not re.match("1 ?/", unit)
    if starts_with_factor:
        return f"{cell} x {unit}"
    return f"{cell} {unit}"


@lru_cache(1024)
def find_leading_power(unit: str) -> float:
    """The power of ten with which a heading's unit starts, as in "1000 h" or "x 10^-6/h". It is 1 if there is none."""
    for end in range(min(len(unit), _LONGEST_POWER), 0, -1):
        power = find_bare_power(f"1 x {unit[:end]}") or find_bare_power(f"1 {unit[:end]}")
        if power:
            return float(power)
    return 1.0


def is_unit_of(quantity: Quantity, unit: str, time_unit: str = "h") -> bool:
    """Whether a quantity can be given in a unit. A capital A, S or W means amperes, siemens or watts."""
    with suppress(ModelError):
        quantity.read("", add_unit("1", unit), time_unit)
        return unit not in ("A", "S", "W") and bool(re.search(r"[^\W\d]|%", unit))
    return False


@lru_cache(1024)
def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text)) and any(is_unit_of(quantity, text) for quantity in (TIME, RATE, NUMBER))


def is_quantity(cell: str, *quantities: Quantity, time_unit: str = "h") -> bool:
    """Whether the cell is a number, bare or in a unit of one of the quantities."""
    cell = narrow_characters(cell)
    number = _BARE.match(cell)
    if not number or _DATE.match(cell):
        return False
    unit = cell[number.end() :].strip()
    return not unit or any(is_unit_of(quantity, unit, time_unit) for quantity in quantities or (TIME, RATE, NUMBER))


def measure_rounding(text: str) -> float:
    """Half a unit in a number's last digit, as a share of the number.

    >>> measure_rounding("2.5e-6/h")
    0.02
    """
    digits = _DIGITS.match(text)
    mantissa = int(re.sub(r"\D", "", digits[0])[:40]) if digits else 0
    return 0.5 / mantissa if mantissa else 0.0
