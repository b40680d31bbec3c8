"""The column that names the rows of a block table in which none is headed name."""

import re
from collections.abc import Collection

from rbd.diagram.names import normalise_name
from rbd.formats.tables.headings import split_unit
from rbd.formats.tables.kinds import LINKS, Table
from rbd.keys import keep_letters

PART_WORDS = "part|component|item|equipment"
_PART = re.compile(rf"(?:{PART_WORDS})(?:name)?")
_LIKE_A_PART = re.compile(
    rf"(?:{PART_WORDS}|block|element|device|module|(?:sub)?assembly|subsystem|asset|lru|tag)"
    r"(?:s|name|description|type|tag|id|no|number)?|description|designation|designator|refdes|unit|unitname"
)


def is_part_heading(text: str) -> bool:
    """Whether a heading is one of the field's words for a part."""
    return bool(_PART.fullmatch(keep_letters(split_unit(text)[0])))


def may_head_names(text: str) -> bool:
    """Whether a column's cells could serve as names, as a Tag or a Description can."""
    return bool(_LIKE_A_PART.fullmatch(keep_letters(split_unit(text)[0])))


def choose_name_column(table: Table, tables: Collection[Table]) -> None:
    """Of the columns that could name the rows, take the one that the wiring uses, or else the one most like names."""
    candidates = [
        column
        for column, heading in table.headings.items()
        if may_head_names(heading.text) and not heading.name and column not in table.waived
    ]
    if "name" in table.names or not candidates:
        return
    if len(candidates) == 1:
        table.rename(candidates[0], "name")
        return
    mentioned = _list_mentioned_names(tables)

    def score_column(column: int) -> tuple[int, ...]:
        cells = [normalise_name(cell) for cell in table.list_cells(column)]
        is_filled = len(cells) * 2 > len(table.rows)
        is_in_words = sum(any(map(str.isalpha, cell)) for cell in cells) * 2 > len(cells)
        is_distinct = len(set(cells)) == len(cells)
        is_part = is_part_heading(table.headings[column].text)
        return len(mentioned.intersection(cells)), is_filled, is_in_words, is_distinct, is_part, len(cells)

    table.rename(max(candidates, key=score_column), "name")


def _list_mentioned_names(tables: Collection[Table]) -> set[str]:
    mentioned: set[str] = set()
    for table in tables:
        columns = table.find_columns("from", "to") if table.kind is LINKS else table.find_columns("inputs")
        for cell in table.list_cells(*columns):
            mentioned.update(map(normalise_name, re.split("[,;\n]", cell)))
    return mentioned
