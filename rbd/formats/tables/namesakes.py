"""Columns that only share a key's name: a Model that holds "X200", Units in "pcs", an Availability of "in stock"."""

import re

from rbd.components.catalogue import MODELS, PARAMETER_KEYS, find_model, find_model_keys
from rbd.components.field_words import WORDS
from rbd.diagram.block import BLOCK_KEYS
from rbd.diagram.foreign import is_safety_sheet, says_how_often
from rbd.errors import find_nearest
from rbd.formats.tables.cells import AWAITED, NO, PLACEHOLDERS, YES
from rbd.formats.tables.headings import VALUE_NAMES, Heading
from rbd.formats.tables.kinds import LINKS, Table
from rbd.formats.tables.numerals import add_unit, is_bare, is_quantity, is_unit, narrow_characters
from rbd.formats.tables.sheets import Row, Unreadable

_EVERYDAY_WORDS = ("location", "shape", "mode")  # parameters that a parts list also has as columns of words
_AMBIGUOUS_INITIALS = ("dc", "ptc", "pti")  # also a data centre, a thermistor and a tracking index
_LEVEL_IN_WORDS = re.compile(r"(?:very )?(?:low|med(?:ium)?|high|full|partial)(?! ?[a-z])", re.IGNORECASE)
_LIKE_A_MODEL = re.compile(
    r"[01]?[.,]\d|[01]$|[\d.,]+ ?%|\d[\d.,]*e-|[{\[]|(?:junction|unknown)$"
    r"|exp\b|expon|weib|log|norm|gauss|rayleigh|uniform|gumbel|erlang|fuzzy|uncertain",
    re.IGNORECASE,
)


def is_namesake(table: Table, column: int, rows: list[Row]) -> bool:
    """Whether no row has a use for a column as the key that it is headed by. `rows` are those that fill it."""
    heading = table.headings[column]
    cells = {row.cells[column] for row in rows} - PLACEHOLDERS
    if not cells or not table.kind.has_records:
        return False
    if any(map(table.holds_parameter, cells)):
        return False
    has_other_values = any(each.name in VALUE_NAMES for other, each in table.headings.items() if other != column)
    if heading.key == "needed":
        return all(cell.isalpha() and cell.casefold() in YES | NO for cell in cells)
    if heading.name == "model":
        return has_other_values and not any(map(_may_be_model, cells))
    if heading.name in WORDS and heading.quantity is not None:
        in_safety_sheet = is_safety_sheet(table.names)
        return has_other_values and not any(_may_be_value(heading, cell, in_safety_sheet) for cell in cells)
    is_key_of_groups = heading.name in BLOCK_KEYS and "redundancy" in table.names
    if heading.name in PARAMETER_KEYS and not is_key_of_groups:
        return _is_unused_parameter(table, heading, cells, rows)
    return False


def _may_be_value(heading: Heading, cell: str, in_safety_sheet: bool) -> bool:
    """Whether a cell may be meant as the key's value, even a mistyped one. A DC of "24 V" is no diagnostic coverage."""
    if isinstance(cell, Unreadable) or cell.casefold() in AWAITED:
        return True
    if heading.name == "dc" and "v" in cell.casefold() and not cell[0].isalpha():
        return False
    if not cell[0].isalpha():
        return True
    # No other column gives a test or a repair, so words such as "annual" or "high" must not be passed over.
    if heading.name in _AMBIGUOUS_INITIALS and not in_safety_sheet:
        return bool(_LEVEL_IN_WORDS.match(cell)) or says_how_often(cell)
    is_only_source = heading.key in BLOCK_KEYS or bool(WORDS[heading.name].part)
    return is_only_source and cell.casefold() not in {*YES, *NO, "none", "never", "not required"}


def _may_be_model(cell: str) -> bool:
    if isinstance(cell, Unreadable) or find_model(cell) or _LIKE_A_MODEL.match(narrow_characters(cell)):
        return True
    return find_nearest(cell, MODELS) is not None


def _is_unused_parameter(table: Table, heading: Heading, cells: set[str], rows: list[Row]) -> bool:
    """Whether a column such as Scale or Units holds no value for that key, in rows that do without it."""
    if heading.name in _EVERYDAY_WORDS and all(cell[0].isalpha() for cell in cells):
        return True
    if any(_suits_parameter(heading, cell) for cell in cells):
        return False
    if table.kind is LINKS and heading.unit and not is_unit(heading.unit) and all(map(is_bare, cells)):
        is_described = True  # Rate (Gbps)
    else:
        others = [column for column, each in table.headings.items() if each.name in VALUE_NAMES and each != heading]
        is_described = any(column in row.cells for row in rows for column in others)
    models = {row.cells.get(column) for row in rows for column in table.find_columns("model")}
    return is_described and not any(heading.name in find_model_keys(model) for model in models)


def _suits_parameter(heading: Heading, cell: str) -> bool:
    if cell.startswith(("[", "{")):
        return True
    return PARAMETER_KEYS[heading.name].type.form != "list" and is_quantity(add_unit(cell, heading.unit))
