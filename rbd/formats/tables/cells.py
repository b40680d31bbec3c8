"""Text in a spreadsheet's cell, so that it stays text and comes back unchanged."""

import json
import re
from contextlib import suppress
from unicodedata import is_normalized, normalize

YES = frozenset(("yes", "y", "true", "1", "1.0", "x"))
NO = frozenset(("no", "n", "false", "0", "0.0"))
DASHES = frozenset(("-", "--", "\u2013", "\u2014"))
PLACEHOLDERS = DASHES | {"n/a", "N/A", "n.a.", "NA", "na"}
"""What people type where a column does not apply."""
JUNCTION = "junction"
"""What a row says under `model` where it is meant to have no value."""
AWAITED = frozenset(("unknown", "tbd", "tbc", "?"))
"""What people type where the data are still to come."""

_FORMULA = re.compile(r"[\t\r]|\s*[-+=@'\uff0d\uff0b\uff1d\uff20]")
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"


def escape_formula(text: str) -> str:
    """The text for a CSV cell: behind an apostrophe if a spreadsheet could take it for a formula.

    >>> print(escape_formula("=1+1"), escape_formula("Pump"))
    '=1+1 Pump
    """
    return f"'{text}" if _FORMULA.match(text) else text


def unescape_formula(cell: str) -> str:
    """The text that `escape_formula` was given. An apostrophe that escapes nothing belongs to the text."""
    if cell.startswith("'") and _FORMULA.match(cell, 1):
        return cell[1:]
    return cell


def trim_cell(cell: str) -> str:
    """The cell without the spaces and invisible marks around it, and with its accents in one normal form (NFC)."""
    if cell.isascii():
        return cell.strip()
    return normalize("NFC", cell).replace("\u00a0", " ").strip().strip(_INVISIBLE).strip()


def is_plain(text: str) -> bool:
    """Whether a cell can hold the text as it is."""
    return text[:1] not in ("", '"') and text == trim_cell(text) and text.isprintable()


def add_quotes(text: str) -> str:
    r"""Any text as a JSON string that a cell holds as it is.

    >>> print(add_quotes(" Süd\n"))
    " Süd\n"
    """
    legible = json.dumps(text, ensure_ascii=False)
    if legible.isprintable() and is_normalized("NFC", legible):
        return legible
    return json.dumps(text)


def remove_quotes(cell: str) -> str:
    """The text that a cell stands for: the one in its quotes, if it is a JSON string."""
    if cell.startswith('"'):
        with suppress(ValueError):
            return str(json.loads(cell, strict=False))
    return str(cell)
