"""Results on standard output, as text, JSON or CSV, and notes on standard error."""

import csv
import json
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from rbd.cli.progress import clear_progress
from rbd.errors import escape_controls
from rbd.formatting import format_value
from rbd.results import Table, to_plain_data

_LONGEST_NOTE = 1500


def present(
    result: object,
    text: Callable[[], Iterable[str]],
    as_json: bool,
    as_csv: bool = False,
    table: Callable[[], Table] | None = None,
) -> None:
    """Print a result in the form that was asked for, and then its `notes`."""
    data = to_plain_data(result, strict=True)
    clear_progress()
    if as_json:
        print(json.dumps(data, indent=2, allow_nan=False))
    elif as_csv and table:
        _write_csv(table())
    else:
        sys.stdout.writelines(f"{line}\n" for line in text())
    sys.stdout.flush()
    for note in data["notes"]:
        if len(note) > _LONGEST_NOTE:
            note = f"{note[:_LONGEST_NOTE]}... (--json has all of it)"
        print(f"note: {escape_controls(note)}", file=sys.stderr)


def present_file(path: Path, notes: Iterable[str], as_json: bool) -> None:
    """Say that a file is written."""
    result = {"output": str(path), "notes": list(dict.fromkeys(notes))}
    present(result, lambda: [f"wrote {escape_controls(str(path))}"], as_json)


def align_columns(rows: Iterable[Sequence[object]], indent: str = "") -> list[str]:
    """Rows as lines of text, in columns. Nothing is wrapped or cut, whatever the terminal's width."""
    cells = [[format_value(value) for value in row] for row in rows]
    widths = [max(map(_measure_width, column)) for column in zip(*(row[:-1] for row in cells), strict=True)]
    lines = []
    for *first, last in cells:
        padded = (cell + " " * (width - _measure_width(cell) + 2) for cell, width in zip(first, widths, strict=True))
        lines.append(f"{indent}{''.join(padded)}{last}".rstrip())
    return lines


def _measure_width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _write_csv(table: Table) -> None:
    from rbd.formats.tables.cells import escape_formula

    writer = csv.writer(sys.stdout, lineterminator="\n")
    for row in table.headings, *to_plain_data(list(table.rows), strict=True):
        writer.writerow([escape_formula(escape_controls(cell)) if isinstance(cell, str) else cell for cell in row])
