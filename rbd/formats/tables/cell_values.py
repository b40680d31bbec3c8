"""The value that one cell holds, in the form that a model file would give it."""

import re

from rbd.components.field_words import WORDS
from rbd.diagram.parameters.uses import NameUnderUnit
from rbd.errors import ModelError, Problems, quote
from rbd.formats.document import read_yaml
from rbd.formats.tables.cells import AWAITED, remove_quotes
from rbd.formats.tables.headings import COUNT_KEYS, DECLARED_KEYS, NAME_KEYS, TEXT_KEYS, VALUE_KEYS, Heading, split_unit
from rbd.formats.tables.kinds import PARAMETERS, PHASES, Table
from rbd.formats.tables.number_formats import DATE
from rbd.formats.tables.numerals import Numerals, find_leading_power, is_bare, narrow_characters
from rbd.formats.tables.sheets import Duration, Shortened, Unreadable
from rbd.quantities import normalise_unit

_COUNT = re.compile(r"[x\u00d7] ?(\d+)|(\d+) ?(?:[x\u00d7]|off|pcs?\.?|pieces?|ea\.?|units?)", re.IGNORECASE)
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_CLOCK_UNIT = re.compile(r"h+:mm?(?::ss?)?", re.IGNORECASE)


def read_value(cell: str, heading: Heading, table: Table, numerals: Numerals) -> object:
    """A name, a number as a text with its unit, a list or a mapping. The diagram checks it against its key later."""
    if isinstance(cell, Unreadable):
        raise ModelError(str(cell))
    if table.kind is PHASES:
        return _read_phase_cell(cell, heading, numerals)
    if heading.key not in TEXT_KEYS and table.holds_parameter(cell):
        return _read_parameter(cell, heading)
    if table.kind is PARAMETERS and heading.key == "value":
        return numerals.normalise(cell, split_unit(heading.text)[1])
    return _read_record_cell(cell, heading, numerals)


def parse_inline_yaml(text: str, failure: str) -> object:
    """The list or the mapping in a cell. `failure` is the message for a text that is not valid YAML."""
    problems = Problems()
    try:
        value = read_yaml(text, problems)
    except ModelError:
        raise ModelError(failure) from None
    problems.raise_any()
    return value


def add_braces(cell: str) -> str:
    """A mapping as inline YAML. In a cell it may be typed without its braces."""
    return cell if cell.startswith("{") else f"{{{cell}}}"


def _read_record_cell(cell: str, heading: Heading, numerals: Numerals) -> object:
    key = heading.key
    if isinstance(cell, Duration) and heading.dimension != "time":
        raise ModelError(str(DATE))
    if key in NAME_KEYS:
        return remove_quotes(cell)
    if key in TEXT_KEYS:
        return cell
    if key in VALUE_KEYS and cell.casefold() in AWAITED:
        return "unknown"
    if key in COUNT_KEYS:
        return numerals.normalise(_drop_count_word(cell))
    _refuse_doubtful_power(cell, heading)
    if heading.dimension == "time":
        return _read_time(cell, heading.unit, numerals)
    if _is_nested(key) and cell.startswith(("[", "{")):
        return _read_nested(cell, heading)
    return numerals.normalise(cell, heading.unit)


def _read_phase_cell(cell: str, heading: Heading, numerals: Numerals) -> object:
    """Values by block are written as in a model file. The lists under `up` and `down` are split later."""
    name = heading.name
    if name == "duration":
        return _read_time(cell, heading.unit, numerals)
    if name in ("phase", "in_diagram"):
        return remove_quotes(cell)
    failure = f"{name} cannot be {quote(cell)}. Write it as in"
    if name in ("pace", "needed") and ":" in cell:
        return parse_inline_yaml(add_braces(cell), f"{failure} Engine: 3, Pump: 2")
    if name == "pace":
        return numerals.normalise(cell, heading.unit)
    if name == "edges" and cell.startswith("["):
        return parse_inline_yaml(cell, f'{failure} ["source -> A, B", "A, B -> sink"]')
    return cell


def _read_parameter(cell: str, heading: Heading) -> object:
    """A parameter's name, or a record in braces."""
    if not cell.startswith("{"):
        name = remove_quotes(cell)
        return NameUnderUnit(name) if heading.unit else name
    if _is_nested(heading.key) and heading.name not in WORDS:
        return _read_nested(cell, heading)
    if heading.unit:
        raise ModelError("a heading's unit does not apply inside braces. Take it out, and write it after each number")
    failure = f"{heading.name} cannot be {quote(cell)}. Check its braces, as in {{low: 4, high: 12}}"
    return parse_inline_yaml(cell, failure)


def _is_nested(key: str) -> bool:
    """Whether a key takes a list or a mapping, as `units` and `points` do."""
    return key in DECLARED_KEYS and DECLARED_KEYS[key].is_nested


def _read_nested(cell: str, heading: Heading) -> object:
    key = DECLARED_KEYS[heading.key]
    if heading.unit and key.type.form == "list":
        raise ModelError("a heading's unit does not apply inside brackets. Write it after each time, as in 5 y")
    return parse_inline_yaml(cell, f"{key.name} cannot be {quote(cell)}. Check its brackets, as in {key.type.example}")


def _read_time(cell: str, unit: str, numerals: Numerals) -> str:
    """A time, which may be in hours and minutes: 8:30 is 8.5 h, as a spreadsheet has it."""
    if _CLOCK_UNIT.fullmatch(unit):
        unit = "h"
    clock = _CLOCK.fullmatch(narrow_characters(cell))
    if (clock or isinstance(cell, Duration)) and normalise_unit(unit) in ("min", "s"):
        raise ModelError("this could be hours and minutes, or minutes and seconds. Write it as in 8.5 min")
    if clock:
        hours, minutes, seconds = map(float, clock.groups("0"))
        return f"{(3600 * hours + 60 * minutes + seconds) / 3600!r} h"
    return numerals.normalise(cell, unit)


def _drop_count_word(cell: str) -> str:
    """The number in a count such as "2 off" or "x2". Any other cell stays as it is."""
    count = _COUNT.fullmatch(narrow_characters(cell))
    if count is None:
        return cell
    return count[1] or count[2]


def _refuse_doubtful_power(cell: str, heading: Heading) -> None:
    """Refuse a number to which the thousands or millions in its heading may have been applied already."""
    power = find_leading_power(heading.unit)
    if power <= 1 or not is_bare(cell):
        return
    if isinstance(cell, Shortened):
        raise ModelError(
            "both the heading and the cell's format count in thousands, so this could be the number that is held or "
            "the one that is shown. Remove one of them"
        )
    if heading.dimension == "rate" and not heading.default_unit and power >= 1000:
        raise ModelError(
            f"the heading's {quote(heading.unit)} may have multiplied the rates, or be meant to. "
            "Write the unit as in (per 10^6 h) or (1e-6/h)"
        )
