"""Text in a spreadsheet's cell, so that it stays text and comes back unchanged."""

import re

_FORMULA = re.compile(r"[\t\r]|\s*[-+=@'\uff0d\uff0b\uff1d\uff20]")


def guarded(text: str) -> str:
    """The text for a CSV cell: behind an apostrophe if a spreadsheet could take it for a formula.

    >>> print(guarded("=1+1"), guarded("Pump"))
    '=1+1 Pump
    """
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(cell: str) -> str:
    """The text that `guarded` was given. An apostrophe that guards nothing belongs to the text."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell
