"""The rows of a parts list that are parts, among its totals, subtitles and remarks.

Taking a part for a subtitle would leave it out of the system, and the answer would look right. So a lone name is a
part with no value yet, unless something shows that it is not.
"""

import re
from collections import defaultdict

from rbd.diagram.names import unused_name
from rbd.diagram.voting import is_voting
from rbd.errors import ModelError, Problem, format_count, list_names, quote
from rbd.formats.tables.headings import VALUE_KEYS
from rbd.formats.tables.kinds import Table
from rbd.formats.tables.line_rates import LineRates
from rbd.formats.tables.numerals import is_bare, is_quantity
from rbd.formats.tables.sheets import Row
from rbd.formats.tables.stated_units import states_units
from rbd.formats.tables.structure_hints import note_quantities_by_name, note_spares_by_name
from rbd.keys import keep_letters

_SUM = r"(?:(?:sub|grand) ?)?totals?|sum|summe|gesamt|\N{GREEK SMALL LETTER SIGMA}|\N{N-ARY SUMMATION}"
_MEASURE = r"mt[bt][fr]|failure rate|reliability|(?:un)?availability|mission time"
_FILLER = r"system|overall|predicted|fits?|fpmh|λ|lambda|rate|of|all|parts|count|qty|quantity|in|h|hours|years"
_PLAIN_TOTAL = re.compile(rf"(?:(?:{_FILLER}) )*(?:{_SUM})(?: (?:{_SUM}|{_MEASURE}|{_FILLER}))*")
_SECTION_TOTAL = re.compile(r".* (?:sub ?)?totals?|sub ?total .*|(?:totals?|sum) (?:for|of|per) .*")
_RESULT = re.compile(
    rf"(?:.* )?(?<!high )(?:{_MEASURE})(?: (?:{_FILLER}))*|(?:overall |whole |complete )?system|overall|average|mean"
)
_REMARK = re.compile(
    r"[*\u2020]|#(?!\d)|(?:notes?|remarks?|sources?|date|rev\w*)\b ?\d*[:.]"
    r"|(?:prepared|checked|approved|reviewed)(?: by\b|:)",
    re.IGNORECASE,
)
_FAILURE_MODE = re.compile(r"\b(?:modes?|effects?|causes?)\b", re.IGNORECASE)
_LONGEST_NAME = 60
_LONGEST_SECTION = 1000  # rows that are added up to test a subtotal, so that a long list is read in linear time


def prepare_parts_list(table: Table, notes: list[str]) -> None:
    """Leave only the parts in the table, each under a name of its own."""
    _read_k_out_of_n(table)
    _read_voting_column(table)
    name_columns = table.find_columns("name")
    if not name_columns:
        return
    rows = _RowClassifier(table, name_columns[0])
    totals = rows.find_totals()
    subtitles = rows.find_subtitles(totals)
    if totals:
        labels = [rows.describe(row) for row in table.rows if row.number in totals]
        notes.append(f"left out {format_count(len(totals), 'row')} of totals: {list_names(labels)}")
    if subtitles:
        labels = [rows.describe(row) for row in table.rows if row.number in subtitles]
        notes.append(f"skipped {format_count(len(subtitles), 'row')} as titles or remarks: {list_names(labels)}")
    _number_repeated_names(table, name_columns[0], totals | subtitles, notes)
    table.rows = [row for row in table.rows if row.number not in totals and row.number not in subtitles]
    if not table.rows:
        raise ModelError([Problem("the list has no parts. Add a row for each", place=table.sheet.place(table.header))])
    note_spares_by_name(table, notes)
    note_quantities_by_name(table, notes)
    if len(table.rows) > 3 and rows.rates.is_sum(table.rows[-1], table.rows[:-1]):
        last = quote(rows.describe(table.rows[-1]))
        notes.append(
            f"{last} is read as a part, though its rate is the sum of the others. If it is a total, name it Total"
        )


def _read_k_out_of_n(table: Table) -> None:
    """A part has one input, so its k can only be the number of its units that are needed, and n is their quantity."""
    for column in table.find_columns("k"):
        table.rename(column, "needed")
    if table.find_columns("needed") and not table.find_columns("quantity"):
        for column, heading in table.headings.items():
            if keep_letters(heading.text) == "n" and column not in table.waived:
                table.rename(column, "quantity")


def _read_voting_column(table: Table) -> None:
    """A safety function's list has its 1oo2 and 2oo3 under Voting."""
    for column, heading in table.headings.items():
        is_voting_column = keep_letters(heading.text) in ("voting", "moon", "koon") and column not in table.waived
        if is_voting_column and "needed" not in table.names and all(map(is_voting, table.list_cells(column))):
            table.rename(column, "needed")


class _RowClassifier:
    """Tells the rows of a parts list apart."""

    def __init__(self, table: Table, name_column: int) -> None:
        self.rates = LineRates(table)
        self._table = table
        self._name_column = name_column
        self._value_columns = table.find_columns(*VALUE_KEYS, "scale")
        self._quantity_columns = table.find_columns("quantity")

    def describe(self, row: Row) -> str:
        label = row.cells.get(self._name_column, _first_cell(row))
        if is_bare(label) and self._name_column not in row.cells:
            return f"row {row.number}"
        return label

    def find_totals(self) -> set[int]:
        """The numbers of the rows that sum up others, or that give the system's result."""
        totals = set()
        parts: list[Row] = []
        section_start = 0
        for row in self._table.rows:
            if self._is_total(row, parts, section_start):
                totals.add(row.number)
                section_start = len(parts)
            elif len(row.cells) > 1:
                parts.append(row)
        return totals

    def _is_total(self, row: Row, parts: list[Row], section_start: int) -> bool:
        name = row.cells.get(self._name_column)
        labels = [_normalise_label(cell) for cell in ([name] if name else row.cells.values())]
        if _PLAIN_TOTAL.fullmatch(_normalise_label(_first_cell(row))):
            return True
        if any(_PLAIN_TOTAL.fullmatch(label) or _SECTION_TOTAL.fullmatch(label) for label in labels):
            return True
        is_like_result = bool(parts) and any(map(_RESULT.fullmatch, labels))
        is_counted = self._has_value(row) and not row.cells.keys().isdisjoint(self._quantity_columns)
        if is_like_result and not is_counted:
            return True
        if name and not is_like_result and not labels[0].startswith("total "):
            return False
        # A row with no name, or with one such as "Total pressure sensor", is known by its numbers.
        section = parts[section_start:]
        groups = [section[-_LONGEST_SECTION:]]
        if row is self._table.rows[-1]:
            groups = [section, parts]
        return any(self.rates.is_sum(row, group) or self.rates.is_count(row, group) for group in groups)

    def find_subtitles(self, totals: set[int]) -> set[int]:
        """The numbers of the rows that head a section or hold a remark."""
        rows = [row for row in self._table.rows if row.number not in totals]
        remarks = {row.number for row in rows if self._is_remark(row)}
        lone = [row for row in rows if len(row.cells) == 1 and row.number not in remarks]
        parts = [row for row in rows if len(row.cells) > 1 and row.number not in remarks]
        if not lone or not parts:
            return remarks
        sheet = self._table.sheet
        are_parts_plain = not any(row.number in sheet.bold_rows for row in parts)
        are_parts_in_lower_case = not any(row.cells.get(self._name_column, "").isupper() for row in parts)
        end = min((number for number in totals if number > parts[-1].number), default=None)
        section_heads = self._find_section_heads(lone, parts, totals)

        def is_subtitle(row: Row) -> bool:
            ((column, text),) = row.cells.items()
            if column != self._name_column:
                return not is_quantity(text)
            merge = sheet.merges.get((row.number, column))
            is_set_off = (merge and merge.right > column) or (are_parts_plain and row.number in sheet.bold_rows)
            is_in_capitals = are_parts_in_lower_case and text.isupper() and len(text.split()) > 1 and len(text) > 9
            is_sentence = len(text) > _LONGEST_NAME or ":" in text or states_units(row)
            is_below_total = end is not None and row.number > end
            return bool(is_set_off or is_in_capitals or is_sentence or is_below_total or row.number in section_heads)

        return remarks | {row.number for row in lone if is_subtitle(row)}

    def _find_section_heads(self, lone: list[Row], parts: list[Row], totals: set[int]) -> set[int]:
        """The lone names of a list that is in sections from its first row on, each ending in a gap or a subtotal."""
        rows = self._table.rows
        part_numbers = {row.number for row in parts}
        if rows[0] is not lone[0] or not part_numbers:
            return set()
        heads = {rows[0].number}
        for above, row, below in zip(rows, rows[1:], rows[2:], strict=False):
            follows_break = above.number in totals or above.number < row.number - 1
            precedes_part = below.number == row.number + 1 and below.number in part_numbers
            if len(row.cells) == 1 and follows_break and precedes_part:
                heads.add(row.number)
        return heads if len(heads) > 1 else set()

    def _is_remark(self, row: Row) -> bool:
        is_rule = not any(character.isalnum() for cell in row.cells.values() for character in cell)
        return is_rule or (bool(_REMARK.match(_first_cell(row))) and not self._has_value(row))

    def _has_value(self, row: Row) -> bool:
        return any(is_quantity(row.cells.get(column, "")) for column in self._value_columns)


def _first_cell(row: Row) -> str:
    return next(iter(row.cells.values()))


def _normalise_label(cell: str) -> str:
    """A label's words in lower case, without a unit in brackets."""
    return " ".join(re.findall(r"[\w\N{N-ARY SUMMATION}]+", re.sub(r"[(\[].*", "", cell[:200].casefold())))


def _number_repeated_names(table: Table, name_column: int, breaks: set[int], notes: list[str]) -> None:
    """Number the parts of one name that a section or a column such as Location tells apart.

    Others may be one part that was entered twice, or once for each of its failure modes, and are left to be refused.
    """
    if any(_FAILURE_MODE.search(heading.text) for heading in table.headings.values()):
        return
    remark_columns = [column for column, heading in table.headings.items() if not heading.name]
    taken = set(table.list_cells(name_column))
    marks: dict[str, set[tuple[object, ...]]] = defaultdict(set)
    renamed = []
    section = 0
    for row in table.rows:
        if row.number in breaks:
            section += 1
        elif name_column in row.cells:
            name = row.cells[name_column]
            mark = (section, *map(row.cells.get, remark_columns))
            if marks[name] and mark not in marks[name]:
                row.cells[name_column] = unused_name(name, taken, len(marks[name]) + 1)
                taken.add(row.cells[name_column])
                renamed.append(row.cells[name_column])
            marks[name].add(mark)
    if renamed:
        notes.append(f"parts that share a name are numbered: {list_names(renamed)}")
