"""One message for an error that runs down a column, in place of one for each of its rows."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from rbd.errors import Problem, join_words, quote
from rbd.formats.tables.headings import NAME_KEYS, VALUE_NAMES
from rbd.formats.tables.kinds import Table
from rbd.formats.tables.sheets import Row

_ROW = re.compile(r'(?:^|(?<=", ))row (\d+)')
_SUBJECT = re.compile(r'^(?:(?:block|diagram|common cause|grade) ".*?": )+')
_NUMBER = re.compile(r"(?<![\w.])[-+]?\d[\d.,]*(?:[eE][-+]?\d+)?")
_MOST_LISTED = 8


def join_repeats(problems: Iterable[Problem], tables: Iterable[Table]) -> list[Problem]:
    """The problems, with those that differ only in their row and their numbers as one."""
    columns = {
        _drop_row(table.sheet.place(Row(0, {}), column, heading.text)): (table, column)
        for table in tables
        for column, heading in table.headings.items()
    }
    firsts: dict[object, Problem] = {}
    rows: dict[object, list[str]] = defaultdict(list)
    for index, problem in enumerate(problems):
        row, where = _ROW.search(problem.place), _drop_row(problem.place)
        gist = problem.message
        if where not in columns:
            gist = _SUBJECT.sub("", gist)
        elif not _holds_names(*columns[where]):
            gist = _NUMBER.sub("", _SUBJECT.sub("", gist))
        group: object = where, gist
        if row is None or row[1] in rows[group][-1:]:
            group = index  # a problem with no row, or a second one in its row, stands alone
        firsts.setdefault(group, problem)
        rows[group].append(row[1] if row else "")
    joined = []
    for group, first in firsts.items():
        sentences = [first.message, _list_rows(rows[group][1:])]
        if _drop_row(first.place) in columns and "--ignore" not in first.message:
            sentences.append(_offer_to_ignore(*columns[_drop_row(first.place)], count=len(rows[group])))
        joined.append(replace(first, message=_join_sentences(sentences)))
    return joined


def _drop_row(place: str) -> str:
    return _ROW.sub("row", place, count=1)


def _holds_names(table: Table, column: int) -> bool:
    return table.headings[column].key in (*NAME_KEYS, "inputs", "blocks")


def _list_rows(numbers: list[str]) -> str:
    if not numbers:
        return ""
    if len(numbers) == 1:
        return f"The same goes for row {numbers[0]}"
    if len(numbers) > _MOST_LISTED:
        numbers = [*numbers[:_MOST_LISTED], f"{len(numbers) - _MOST_LISTED:,} more"]
    return f"The same goes for rows {join_words(numbers)}"


def _offer_to_ignore(table: Table, column: int, count: int) -> str:
    """The way out where every cell of a column is wrong, and the table has its values in another."""
    heading = table.headings[column]
    others = {each.name for other, each in table.headings.items() if other != column}
    is_essential = heading.key in (*table.kind.required, "inputs", "k") or not others & (VALUE_NAMES - {"model"})
    if not table.kind.has_records or is_essential or count < sum(1 for _ in table.list_cells(column)):
        return ""
    return f"If the column means something else, leave it out with --ignore {quote(heading.text)}"


def _join_sentences(sentences: list[str]) -> str:
    text, *rest = filter(None, sentences)
    for sentence in rest:
        text += f" {sentence}" if text.endswith("?") else f". {sentence}"
    return text
