"""Finding the tables on a file's sheets, among titles, remarks and sheets that serve something else.

A table is known by its header. Where a file has no plain one of blocks or links, a second, lenient search also takes
a list that names its parts by a Description or a Tag, or that gives only their quantities.
"""

import re
from collections.abc import Collection, Iterator
from itertools import takewhile

from rbd.diagram.block import COPIES_KEYS
from rbd.diagram.names import normalise_name
from rbd.errors import ModelError, Problem, list_names, quote
from rbd.formats.tables.headings import VALUE_NAMES, Heading, read_heading
from rbd.formats.tables.kinds import BLOCKS, CAUSES, DESIGN, GRADES, LINKS, PARAMETERS, PHASES, SETTINGS, Kind, Table
from rbd.formats.tables.naming import PART_WORDS, is_part_heading, may_head_names
from rbd.formats.tables.near_misses import find_key_meant, may_head_values
from rbd.formats.tables.numerals import is_bare
from rbd.formats.tables.sheets import Row, Sheet
from rbd.formats.tables.stacked_headers import holds_units, join_lower_row, join_upper_row
from rbd.formats.tables.stated_units import (
    apply_stated_units,
    apply_unit_of_times,
    read_time_unit_title,
    states_units,
)
from rbd.keys import keep_letters

HEADER_WORD = re.compile(
    r"(?:name|from|blocks|design|grade|parameter|phase|setting)\b"
    rf"|(?:target|{PART_WORDS})[ _-]?(?:name)?\s*(?:$|[(\[:?*#])",
    re.IGNORECASE,
)
"""Every plain header has a cell that starts so."""

_TITLE_ROWS = 30
_MOST_HEADINGS = 100
_GEPHI_ENDS = {"source": "from", "target": "to"}


def holds_table(rows: list[Row]) -> bool:
    """Whether the first rows of a file, cut at some separator, make sense."""
    if _find_headers(Sheet(rows), is_lenient=True):
        return True
    return any(_guess_kind(row, is_lenient=True) for row in rows[:_TITLE_ROWS])


def find_tables(sheets: list[Sheet], notes: list[str]) -> list[Table]:
    """The tables that make the model: blocks, links or both, and at most one of each other kind."""
    for is_lenient in False, True:
        own_notes: list[str] = []
        tables = [table for sheet in sheets for table in list_tables(sheet, own_notes, is_lenient) if table.rows]
        if any(table.kind.has_records for table in tables):
            break
    else:
        raise ModelError(
            "there is no table of blocks or links here. A parts list has a header with name and a value such as MTBF, "
            "a block table one with name and inputs, a link table one with from and to, and each has rows below it. "
            "For a workbook to start from, run rbd example parts-list -o parts.xlsx"
        )
    notes += own_notes
    tables = _drop_other_parameters(_drop_other_lists(tables, notes), notes)
    _refuse_second_tables(tables)
    used = {table.sheet for table in tables}
    unused = [sheet.name for sheet in sheets if sheet not in used]
    if len(unused) == 1:
        notes.append(f"the sheet {quote(unused[0])} holds no table of the model")
    elif unused:
        notes.append(f"the sheets {list_names(unused)} hold no table of the model")
    return tables


def _drop_other_parameters(tables: list[Table], notes: list[str]) -> list[Table]:
    """Many data sheets have the headings Parameter and Value. Such a table is read only if a cell uses it.

    The table that rbd writes, which it heads in lower case, is always read.
    """
    others = [table for table in tables if table.kind is not PARAMETERS]
    kept = []
    for table in tables:
        if table.kind is PARAMETERS and "parameter" not in table.header.cells.values():
            names = set(map(normalise_name, table.list_cells(*table.find_columns("parameter"))))
            cells = (cell for other in others for cell in other.list_cells(*other.list_number_columns()))
            if names.isdisjoint(map(normalise_name, cells)):
                if any(other.sheet is table.sheet for other in others):
                    notes.append(
                        f"{table.sheet.place(table.header)}: no block uses these parameters. They are not read"
                    )
                continue
        kept.append(table)
    return kept


def _drop_other_lists(tables: list[Table], notes: list[str]) -> list[Table]:
    """Beside a whole block table, a list of names without inputs serves something else, such as purchasing."""
    block_tables = [table for table in tables if table.kind is BLOCKS]
    if not any("inputs" in table.names and table.names & VALUE_NAMES for table in block_tables):
        return tables
    lists = [table for table in block_tables if "inputs" not in table.names]
    for table in lists:
        notes.append(f"{table.sheet.place(table.header)}: this table has no inputs, and is not read")
    return [table for table in tables if table not in lists]


def _refuse_second_tables(tables: list[Table]) -> None:
    first_of_kind: dict[Kind, Table] = {}
    for table in tables:
        first = first_of_kind.setdefault(table.kind, table)
        if first is not table and table.kind is not SETTINGS:
            message = (
                f"a second {table.kind.noun} starts here, after that at {first.sheet.place(first.header)}. "
                "Join them, or remove or hide the one that does not count"
            )
            raise ModelError([Problem(message, place=table.sheet.place(table.header))])


def list_tables(sheet: Sheet, notes: list[str], is_lenient: bool = False) -> list[Table]:
    """Each header starts a table, which runs to the next header. One that is merely repeated starts none."""
    kinds = _find_headers(sheet, is_lenient)
    if not kinds:
        return list(_read_time_unit_titles(sheet, sheet.rows))
    titles = list(takewhile(lambda row: row.number not in kinds, sheet.rows))
    tables: list[Table] = []
    header_rows: list[Row] = []
    for row in sheet.rows[len(titles) :]:
        kind = kinds.get(row.number)
        if kind and (not tables or _starts_table(row, tables[-1], kind)):
            tables.append(Table(sheet, kind, row, _read_headings(row)))
            header_rows = [row]
        elif not tables[-1].rows and _continues_header(row, tables[-1], kind):
            tables[-1].headings = join_lower_row(sheet, header_rows[-1], tables[-1].headings, row)
            header_rows.append(row)
        elif all(row.cells != header_row.cells for header_row in header_rows):
            tables[-1].rows.append(row)
    _apply_titles(titles, tables, notes)
    footnotes = [row for table in tables if table.kind.has_records for row in table.rows if len(row.cells) == 1]
    return [*_read_time_unit_titles(sheet, [*titles, *footnotes]), *tables]


def _read_time_unit_titles(sheet: Sheet, titles: list[Row]) -> Iterator[Table]:
    for row in titles:
        setting = read_time_unit_title(sheet, row)
        if setting:
            yield setting


def _apply_titles(titles: list[Row], tables: list[Table], notes: list[str]) -> None:
    """Take from the rows above the first header what bears on the columns, and note the rest."""
    first = tables[0]
    sheet = first.sheet
    unused = [row for row in titles if not read_time_unit_title(sheet, row) and not states_units(row)]
    if unused and unused[-1].number == first.header.number - 1:
        above = unused[-1]
        joined = join_upper_row(sheet, above, first.headings, first.header)
        if joined != first.headings:
            unused.pop()
        first.headings = joined
    if any(len(row.cells) > 1 for row in unused):
        notes.append(f"the rows above the header in {sheet.place(first.header)} are read as titles")
    has_phases = any(table.kind is PHASES for table in tables)
    for table in tables:
        if table.kind.has_records or table.kind is PHASES:
            apply_stated_units(table, titles, notes, has_phases=has_phases)
        elif table.kind is SETTINGS:
            apply_unit_of_times(table, titles, notes, has_phases=has_phases)


def _find_headers(sheet: Sheet, is_lenient: bool) -> dict[int, Kind]:
    """The kind of table that each header heads, by its row's number. The first may have typing errors."""
    kinds = {}
    for row in sheet.rows:
        kind = _find_kind(row)
        if kind:
            kinds[row.number] = kind
    for row, below in zip(sheet.rows[:_TITLE_ROWS], sheet.rows[1:_TITLE_ROWS], strict=False):
        if row.number in kinds:
            break
        kind = _guess_kind(row, is_lenient) or _guess_kind_of_two(row, below, is_lenient)
        is_followed = len(below.cells) > 1 or is_lenient
        if kind and is_followed:
            kinds[row.number] = kind
            break
    return kinds


def _starts_table(row: Row, running: Table, kind: Kind) -> bool:
    """Whether a row that looks like a header is one, where it stands below a running table."""
    if row.cells == running.header.cells or (not running.rows and _continues_header(row, running, kind)):
        return False
    last = running.rows[-1] if running.rows else running.header
    if row.number > last.number + 1:
        return True
    # With no gap above it, a model's name or a Type of "component" can make a row look like a header.
    if running.kind is SETTINGS:
        return not row.cells.keys() <= running.headings.keys()
    if not running.rows or kind is not BLOCKS:
        return True
    return any(read_heading(cell).name == "name" for cell in row.cells.values())


def _continues_header(row: Row, table: Table, kind: Kind | None) -> bool:
    """Whether the row under a header is a row of units, or the lower half of a header with merged cells."""
    own = {column: cell for column, cell in row.cells.items() if cell != table.header.cells.get(column)}
    leading = [
        column
        for column, heading in table.headings.items()
        if heading.name in table.kind.required or is_part_heading(heading.text)
    ]
    if not own or any(column in own for column in leading) or (not leading and min(table.headings) in own):
        return False
    if kind is not None:
        return kind is table.kind
    cells = list(own.values())
    if holds_units(cells):
        return True
    is_in_words = not any(cell[0].isdigit() for cell in cells)
    return is_in_words and any(read_heading(cell).name or cell.casefold() in ("each", "unit") for cell in cells)


def _read_headings(row: Row) -> dict[int, Heading]:
    """The headings of a row. Gephi's Source and Target are the ends of links, where no others are given."""
    headings = {column: read_heading(cell) for column, cell in row.cells.items()}
    names = {heading.name for heading in headings.values()}
    ends = {column: keep_letters(cell) for column, cell in row.cells.items() if keep_letters(cell) in _GEPHI_ENDS}
    if set(ends.values()) == _GEPHI_ENDS.keys() and "inputs" not in names and not names >= {"from", "to"}:
        for column, word in ends.items():
            headings[column] = Heading(row.cells[column], _GEPHI_ENDS[word])
    return headings


def _find_kind(row: Row) -> Kind | None:
    """The kind of table that a row plainly heads."""
    cells = row.cells.values()
    if not any(map(HEADER_WORD.match, cells)) or _is_form(row):
        return None
    names = {heading.name for heading in _read_headings(row).values()}
    if any(map(is_part_heading, cells)) and not any(map(is_bare, cells)):
        names.add("name")
    return _match_kind(names)


def _is_form(row: Row) -> bool:
    """Whether a row is a title's labels, each with its entry: "Equipment:", "Skid 2", "Model:", "X200"."""
    cells = list(row.cells.values())
    has_labels = all(cell.endswith(":") for cell in cells[::2])
    return has_labels and not any(cell.endswith(":") or read_heading(cell).name for cell in cells[1::2])


def _guess_kind(row: Row, is_lenient: bool) -> Kind | None:
    """The kind of table whose header a row would be, but for typing errors. Those are reported with its columns."""
    cells = [*row.cells.values()][:_MOST_HEADINGS]
    if len(cells) < 2 or _is_form(row):
        return None
    for kind in BLOCKS, LINKS, CAUSES, SETTINGS:
        names = {read_heading(cell).name or find_key_meant(cell, kind) for cell in cells} & kind.names
        if kind is BLOCKS:
            names |= _guess_block_names(cells, is_lenient)
        if _match_kind(names) is kind:
            return kind
    return None


def _guess_block_names(cells: list[str], is_lenient: bool) -> set[str]:
    """The name and the value that some headings may stand for in a block table."""
    keys = {read_heading(cell).key for cell in cells}
    names = set()
    is_name = may_head_names if is_lenient else is_part_heading
    if any(map(is_name, cells)) and not any(map(is_bare, cells)):
        names.add("name")
    if keys & {"k", "mttr"} or any(map(may_head_values, cells)) or (is_lenient and keys & COPIES_KEYS.keys()):
        names.add("model")
    return names


def _guess_kind_of_two(row: Row, below: Row, is_lenient: bool) -> Kind | None:
    """The kind of table that a row heads together with the next, which is empty below the heading of the names."""
    leading = [column for column, cell in row.cells.items() if HEADER_WORD.match(cell) or may_head_names(cell)]
    if len(row.cells) < 2 or not leading or not below.cells.keys().isdisjoint(leading):
        return None
    if below.number > row.number + 1 or _find_kind(below):
        return None
    return _guess_kind(Row(row.number, row.cells | below.cells), is_lenient)


def _match_kind(names: Collection[str]) -> Kind | None:
    """The first kind of table whose leading heading is among the names, together with one of its others."""
    for kind, leading, others in (
        (BLOCKS, "name", ["inputs"]),
        (LINKS, "from", ["to"]),
        (CAUSES, "blocks", ["beta"]),
        (SETTINGS, "setting", ["value"]),
        (BLOCKS, "name", VALUE_NAMES),
        (DESIGN, "design", ["uses"]),
        (GRADES, "grade", ["model"]),
        (PARAMETERS, "parameter", ["value", "model", "low"]),
        (PHASES, "phase", ["duration"]),
    ):
        if leading in names and any(other in names for other in others):
            return kind
    return None
