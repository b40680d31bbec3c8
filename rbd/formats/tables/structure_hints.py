"""Signs that a table with no inputs says more than that its rows are in series."""

import re
from itertools import pairwise

from rbd.diagram.foreign import Bearing
from rbd.diagram.names import normalise_name
from rbd.errors import list_names
from rbd.formats.tables.cells import NO, PLACEHOLDERS
from rbd.formats.tables.headings import split_unit
from rbd.formats.tables.kinds import Table
from rbd.formats.tables.sheets import Row
from rbd.keys import keep_letters

_LINK_END = re.compile(r"(?:from|to|start|end)(?:node|bus|site)?|origin|destination|(?:node|bus|site|end)[ab12]")
_LEVEL = re.compile(r"(?:bom|indenture)?level|indent(?:ure)?")
_PARALLEL = re.compile(r"parallel|^(?:branch|train|leg|path)$")
_QUANTITY_ABROAD = re.compile(r"menge|anzahl|st(?:ü|ue)ck(?:zahl)?|aantal|antal|qt[ée]|nombre|cantidad|数量")
_NUMBER = re.compile(r"number|num|no|nr|")
_SPARE_IN_NAME = re.compile(r"\b(?:stand-?by|spare|back-?up|redundant)\b|\(\d+oo\d+\)", re.IGNORECASE)
_QUANTITY_IN_NAME = re.compile(
    r"^\d+ ?[x\u00d7] (?!\d)|(?<!\d)[ (][x\u00d7] ?\d+\)?$|\b\d+ ?(?:off|pcs)\b|\(\d+ ?[x\u00d7]\)|\bqty\b",
    re.IGNORECASE,
)

_WIRING = Bearing("may say how the parts are connected", "If it lists what feeds each, rename it inputs")
_ENDS = Bearing("may hold one end of each link", "Head the two ends from and to")
_LEVELS = Bearing(
    "may say that some rows are assemblies of others", "List only the lowest parts, with their quantities in the system"
)
_BRANCHES = Bearing("may say that some rows are in parallel", "Wire the rows with a column inputs")
_QUANTITY = Bearing("may say how many units there are", "Rename it quantity")


def find_structure_bearing(table: Table, column: int, rows: list[Row]) -> Bearing | None:
    """Why a column of a parts list that is not read may describe its structure. `rows` are those that fill it."""
    text = table.heading_at(column).text
    letters = keep_letters(split_unit(text)[0])
    cells = [row.cells[column] for row in rows if row.cells[column] not in PLACEHOLDERS]
    ends = [each.text for each in table.headings.values() if _LINK_END.fullmatch(keep_letters(each.text))]
    if len(ends) > 1 and ends[0] == text:
        return _ENDS
    if _LEVEL.fullmatch(letters) and len(set(cells)) > 1:
        return _LEVELS
    if _PARALLEL.search(letters) and any(cell.casefold() not in (*NO, "series") for cell in cells):
        return _BRANCHES
    if text and not table.find_columns("quantity") and _may_be_quantities(letters, cells):
        return _QUANTITY
    if _count_rows_that_name_others(table, column, rows) * 2 > len(cells):
        return _WIRING
    return None


def _may_be_quantities(letters: str, cells: list[str]) -> bool:
    """Under "Number" or "#", small whole numbers may be quantities, unless they count the rows."""
    if not all(re.fullmatch(r"[1-9]\d{0,2}", cell) for cell in cells) or set(cells) <= {"1"}:
        return False
    counts_rows = cells[0] in ("1", "10") and all(int(above) < int(below) for above, below in pairwise(cells))
    return bool(_QUANTITY_ABROAD.fullmatch(letters) or (_NUMBER.fullmatch(letters) and not counts_rows))


def _count_rows_that_name_others(table: Table, column: int, rows: list[Row]) -> int:
    """Inputs name other rows, under any heading and in any language."""
    name_column = next(iter(table.find_columns("name")), -1)
    names = {"source", "sink", *map(normalise_name, table.list_cells(name_column))}
    count = 0
    for row in rows:
        pieces = set(map(normalise_name, re.split("[,;\n]", row.cells[column])))
        others = pieces - {normalise_name(row.cells.get(name_column, ""))}
        if any(not name.isdigit() for name in others & names):
            count += 1
    return count


def note_spares_by_name(table: Table, notes: list[str]) -> None:
    """Name the parts that are called standby or spare, and yet are needed like any other."""
    spares = [name for name in _list_names_without(table, "needed", "redundancy") if _SPARE_IN_NAME.search(name)]
    if spares:
        notes.append(
            f"a name does not give redundancy, so the system needs {list_names(spares)} too. "
            "Give identical units one row, with their quantity and how many are required"
        )


def note_quantities_by_name(table: Table, notes: list[str]) -> None:
    """Name the parts that are called "Fan x2" or "3 x Pump", and yet count once."""
    several = [name for name in _list_names_without(table, "quantity") if _QUANTITY_IN_NAME.search(name)]
    if several:
        notes.append(f"a name does not give a quantity, so there is one of {list_names(several)}. Give it under Qty")


def _list_names_without(table: Table, *keys: str) -> list[str]:
    """The names of the rows that have none of some keys."""
    stating = table.find_columns(*keys)
    silent = [row for row in table.rows if row.cells.keys().isdisjoint(stating)]
    return [row.cells.get(column, "") for column in table.find_columns("name") for row in silent]
