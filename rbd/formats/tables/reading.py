"""From the tables of a file to a diagram, with each problem at its cell."""

import pathlib
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, NoReturn

from rbd.diagram.diagram import Diagram, read_model
from rbd.diagram.ignoring import IgnoredNames
from rbd.diagram.library import Includer
from rbd.diagram.names import normalise_name
from rbd.errors import ModelError, Path, Problem, Problems, locate_problems, quote
from rbd.formats.request import Request
from rbd.formats.tables.cells import remove_quotes
from rbd.formats.tables.columns import choose_columns
from rbd.formats.tables.delimited import cut_sheet, read_sheet
from rbd.formats.tables.entries import Entry, list_number_cells, read_entries
from rbd.formats.tables.headings import split_unit
from rbd.formats.tables.kinds import BLOCKS, LINKS, PARAMETERS, Kind, Table
from rbd.formats.tables.layout import find_tables, holds_table
from rbd.formats.tables.level import Level
from rbd.formats.tables.naming import choose_name_column
from rbd.formats.tables.numerals import Numerals
from rbd.formats.tables.parts_list import prepare_parts_list
from rbd.formats.tables.repeats import join_repeats
from rbd.formats.tables.sheets import Sheet
from rbd.formats.tables.size import check_first_table, check_tables


def read_csv(request: Request) -> Diagram:
    count_first = partial(check_first_table, request=request)
    return _read_diagram(lambda: [read_sheet(request.path, request.notes, holds_table, count_first)], request)


def read_xlsx(request: Request) -> Diagram:
    from rbd.formats.tables.workbook import read_sheets

    return _read_diagram(lambda: read_sheets(request.path, request.notes), request)


def read_pasted_sheet(text: str) -> Sheet:
    return cut_sheet("\n".join([*text.splitlines(), ""]), holds_table)


def read_pasted_tables(text: str, notes: list[str]) -> tuple[dict[str, Any], bool]:
    """The model in a text from the clipboard, with its values still unread, and whether that is a parts list."""

    def refuse_file(*_: object) -> NoReturn:
        raise ModelError("a pasted table cannot name a file")

    request = Request(pathlib.Path("the pasted table"), Includer(refuse_file), refuse_file, notes=notes)
    reading = _Reading([read_pasted_sheet(text)], request)
    if reading.problems:
        raise reading.make_error(())
    return reading.model, reading.is_parts_list


def _read_diagram(read_sheets: Callable[[], list[Sheet]], request: Request) -> Diagram:
    """The diagram of a file's sheets.

    The rows take as much memory as the diagram, so they are freed before it is built. If there are problems, the file
    is read again to find their cells.
    """
    reading = _Reading(read_sheets(), request)
    model, has_problems = reading.model, bool(reading.problems)
    del reading
    try:
        diagram = read_model(model, request.include)
    except ModelError as error:
        raise _Reading(read_sheets(), request).make_error(error.problems) from None
    if has_problems:
        raise _Reading(read_sheets(), request).make_error(())
    if not any(block.can_fail for block in diagram.blocks.values()):
        request.notes.append("nothing in the table can fail. Add a column such as probability, or --nodes and --links")
    return diagram


class _Reading:
    """The `model` that a file's tables describe, and the `problems` of their cells."""

    def __init__(self, sheets: list[Sheet], request: Request) -> None:
        self.problems = Problems()
        self._file = str(request.path)
        self._tables = _prepare_tables(sheets, request, self.problems)
        self.is_parts_list = any(table.is_parts_list for table in self._tables)
        number_cells = chain.from_iterable(map(list_number_cells, self._tables))
        numerals = Numerals(number_cells, sheets[0].separator, request.notes)
        by_diagram: dict[str | None, dict[Kind, list[Entry]]] = defaultdict(lambda: defaultdict(list))
        for table in self._tables:
            for entry in read_entries(table, numerals, self.problems):
                by_diagram[entry.values.pop("in_diagram", None)][table.kind].append(entry)
        self._outermost = Level(by_diagram.pop(None, defaultdict(list)), numerals, self.problems, request)
        self._inner = {
            key: Level(entries, numerals, self.problems, request, self._outermost)
            for key, entries in by_diagram.items()
        }
        diagrams = {key: level.model for key, level in self._inner.items()}
        self.model: dict[str, Any] = self._outermost.model | {"diagrams": diagrams}

    def make_error(self, rejections: Sequence[Problem]) -> ModelError:
        """The problems of the cells, with those that the diagram found in the model. A cell is reported once."""
        reported = {problem.place for problem in self.problems}
        placed = (replace(problem, place=problem.place or self._find_place(problem.path)) for problem in rejections)
        problems = [*self.problems, *(problem for problem in placed if problem.place not in reported)]
        in_order = locate_problems(problems, self._file, self._find_place).problems
        return ModelError(join_repeats(in_order, self._tables), self._file)

    def _find_place(self, path: Path) -> str:
        if path[:1] == ("diagrams",) and len(path) > 1:
            return self._inner[str(path[1])].find_place(path[2:])
        return self._outermost.find_place(path)


def _prepare_tables(sheets: list[Sheet], request: Request, problems: Problems) -> list[Table]:
    """The file's tables, with only the rows and the columns that are to be read."""
    tables = find_tables(sheets, request.notes)
    _waive_columns(tables, request)
    _share_parameter_names(tables)
    has_links = any(table.kind is LINKS for table in tables)
    for table in tables:
        if table.kind is BLOCKS:
            choose_name_column(table, tables)
            table.is_parts_list = not has_links and "inputs" not in table.names
    for flag, is_given in ("--two-way", request.two_way), ("--all-terminal", request.all_terminal):
        if is_given and not has_links:
            raise ModelError(
                f"{flag} applies to a table of links, with from and to, and this file has none. Leave it out"
            )
    check_tables(tables, request)
    is_completed = request.nodes is not None or request.links is not None
    for table in tables:
        if table.is_parts_list:
            _refuse_network_options(request)
            request.notes.append("the table has no inputs, so it is read as a parts list: its rows are in series")
            prepare_parts_list(table, request.notes)
        choose_columns(table, is_completed, problems, request.notes)
    return tables


def _share_parameter_names(tables: list[Table]) -> None:
    cells = [
        cell
        for table in tables
        if table.kind is PARAMETERS
        for cell in table.list_cells(*table.find_columns("parameter"))
    ]
    for table in tables:
        if table.kind is not PARAMETERS:
            table.parameters = frozenset(normalise_name(remove_quotes(cell)) for cell in cells)


def _waive_columns(tables: list[Table], request: Request) -> None:
    ignored = IgnoredNames(request.ignore)
    for table in tables:
        for column, heading in table.headings.items():
            if ignored.matches(heading.text) or ignored.matches(split_unit(heading.text)[0]):
                table.rename(column, "")
                table.waived.add(column)
    for typed in ignored.list_unmatched():
        request.notes.append(f"there is no column {quote(typed)} to ignore")


def _refuse_network_options(request: Request) -> None:
    for option in "source", "sink", "links":
        if getattr(request, option) is not None:
            raise ModelError(
                f"--{option} needs a table that is wired, and this is a parts list, whose rows are all in series. "
                "Leave it out, or add a column inputs"
            )
