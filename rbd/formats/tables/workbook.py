"""The sheets of an XLSX workbook.

The cells are read from the XML in one pass. openpyxl's streaming reader pads a sparse sheet to its full size, hides
merged cells, and cannot tell a formula that was never calculated from an empty cell.
"""

import io
import posixpath
import zlib
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, iterparse
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from defusedxml.ElementTree import iterparse as defused_iterparse
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.escape import unescape

from rbd.errors import ModelError, quote
from rbd.files import check_bytes, read_bytes
from rbd.formats.tables.cells import trim_cell
from rbd.formats.tables.number_formats import DATE, show_number
from rbd.formats.tables.sheets import Merge, Row, Sheet, Unreadable, check_extent, describe_error_value

_DAMAGE = BadZipFile, zlib.error, ParseError, EOFError, OSError, RuntimeError, LookupError, ValueError, ArithmeticError
_UNCALCULATED = Unreadable(
    "the cell's formula was never calculated. Open the workbook in a spreadsheet, and save it again"
)
_LOCAL_DATE_FORMATS = (*range(27, 37), *range(50, 59))


def read_sheets(path: Path, notes: list[str]) -> list[Sheet]:
    """The sheets that are visible and hold something."""
    data = read_bytes(path)
    if not data.startswith(b"PK"):
        reason = "this is not an XLSX workbook"
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            reason = "the workbook has a password, or is in the old XLS format"
        raise ModelError(f"{reason}. Open it in a spreadsheet, and save it as a plain XLSX workbook", str(path))
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            check_bytes(sum(member.file_size for member in archive.infolist()), path)
            return list(_Workbook(archive, path).read_sheets(notes))
    except _DAMAGE:
        raise ModelError("the workbook is damaged, cut short or not XLSX. Save it again as XLSX", str(path)) from None


class _Workbook:
    """The XML parts of a workbook's archive (ECMA-376), with a count of all that has been read from them."""

    def __init__(self, archive: ZipFile, path: Path) -> None:
        self._archive, self._path = archive, path
        self._unpacked = self._characters = self._cells = self._rows = 0
        self._main = dict(self._read_relations("").values())["officeDocument"]
        self._parts = self._read_relations(self._main)
        by_type = dict(self._parts.values())
        self._strings: list[str] = []
        if "sharedStrings" in by_type:
            self._strings = [_read_text(item) for _, item in self._read_elements(by_type["sharedStrings"], "si")]
        self._formats: dict[str, str] = {}
        self._bold_styles: set[str] = set()
        if "styles" in by_type:
            self._read_styles(by_type["styles"])
        # Programs that write formulas without calculating them save a 0 for each, and ask for a calculation.
        asked = [each.get("fullCalcOnLoad") for _, each in self._read_elements(self._main, "calcPr")]
        self._is_uncalculated = "1" in asked or "true" in asked

    def read_sheets(self, notes: list[str]) -> Iterator[Sheet]:
        for _, sheet in self._read_elements(self._main, "sheet"):
            name = unescape(sheet.attrib["name"])
            kind, part = self._parts[{_drop_namespace(key): value for key, value in sheet.items()}["id"]]
            if sheet.get("state", "visible") != "visible":
                notes.append(f"the sheet {quote(name)} is hidden, so it is not read")
            elif kind == "worksheet":
                found = self._read_sheet(part, name)
                if found.rows:
                    yield found

    def _read_elements(self, part: str, *names: str) -> Iterator[tuple[str, Element]]:
        """The elements of a part that have these names. Each is emptied once it is used."""
        member = self._archive.getinfo(part)
        if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # the others unpack past the size that they state
            raise BadZipFile
        self._unpacked += member.file_size
        check_bytes(self._unpacked, self._path)
        with self._archive.open(part) as file:
            _check_elements(file.read(member.file_size))
            file.seek(0)
            # Entities can only be declared before the first element, so the quick parser may take over from there.
            next(defused_iterparse(file, ["start"], forbid_dtd=True))
            file.seek(0)
            for _, element in iterparse(file):
                name = _drop_namespace(element.tag)
                if name in names:
                    yield name, element
                    element.clear()

    def _read_relations(self, part: str) -> dict[str, tuple[str, str]]:
        """The type and the name of each part that a part refers to, by its id."""
        folder, name = posixpath.split(part)
        return {
            relation.attrib["Id"]: (
                posixpath.basename(relation.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, relation.attrib["Target"])).lstrip("/"),
            )
            for _, relation in self._read_elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        }

    def _read_styles(self, part: str) -> None:
        """Find each style's number format, and whether it is bold. A cell names its style by the index."""
        codes = dict.fromkeys(_LOCAL_DATE_FORMATS, "yyyy") | dict(BUILTIN_FORMATS)
        bold_fonts: set[int] = set()
        styles: list[tuple[int, int]] = []
        for name, group in self._read_elements(part, "numFmts", "fonts", "cellXfs"):
            if name == "numFmts":
                codes |= {int(each.attrib["numFmtId"]): each.attrib["formatCode"][:255] for each in group}
            elif name == "fonts":
                bold_fonts = {index for index, font in enumerate(group) if _is_bold(font)}
            else:
                styles = [(int(style.get("numFmtId", 0)), int(style.get("fontId", 0))) for style in group]
        for index, (number_format, font) in enumerate(styles):
            self._formats[str(index)] = codes.get(number_format, "General")
            if font in bold_fonts:
                self._bold_styles.add(str(index))

    def _read_sheet(self, part: str, title: str) -> Sheet:
        grid: dict[int, dict[int, str]] = defaultdict(dict)
        merges = {}
        bold_rows = set()
        cells: dict[int, str] = {}
        number = column = 0
        is_bold = False
        # A row's element ends after those of its cells.
        for name, element in self._read_elements(part, "c", "row", "mergeCell"):
            if name == "c":
                column = coordinate_to_tuple(element.attrib["r"])[1] if "r" in element.attrib else column + 1
                cell = self._read_cell(element)
                if cell:
                    if not cells:
                        is_bold = element.get("s", "0") in self._bold_styles
                    cells[column - 1] = self._count_cell(cell)
            elif name == "row":
                number = int(element.get("r", number + 1))
                if cells:
                    grid[number] |= cells
                    self._rows += 1
                    if is_bold:
                        bold_rows.add(number)
                column, cells = 0, {}
            else:
                corners = [coordinate_to_tuple(corner) for corner in element.attrib["ref"].split(":")]
                (top, left), (bottom, right) = corners[0], corners[-1]
                merges[top, left - 1] = Merge(bottom, right - 1)
        self._fill_merged_cells(grid, merges)
        rows = [Row(number, dict(sorted(grid.pop(number).items()))) for number in sorted(grid)]
        return Sheet(rows, title, merges=merges, bold_rows=bold_rows)

    def _fill_merged_cells(self, grid: dict[int, dict[int, str]], merges: dict[tuple[int, int], Merge]) -> None:
        """A cell that is merged downwards applies to each of its rows. Merged sideways, it is still one value."""
        numbers = sorted(grid)
        for (top, left), merge in merges.items():
            cell = grid.get(top, {}).get(left)
            if cell:
                for number in numbers[bisect_left(numbers, top + 1) : bisect_right(numbers, merge.bottom)]:
                    grid[number][left] = self._count_cell(cell)

    def _count_cell(self, cell: str) -> str:
        """Shared texts and merged cells repeat without taking room in the file, so each use counts."""
        self._characters += len(cell)
        self._cells += 1
        check_bytes(self._characters, self._path)
        check_extent(self._rows, self._cells)
        return cell

    def _read_cell(self, element: Element) -> str:
        if not len(element):
            return ""
        # A cell holds a value (v), a formula (f) or an inline string (is). Its type (t) says what the value is: a
        # number (n), an index into the shared strings (s), a Boolean (b), an error (e), a date (d) or a text (str).
        children = {_drop_namespace(child.tag): child for child in element}
        kind = element.get("t", "n")
        value = children["v"].text if "v" in children else None
        if "is" in children:
            return _read_text(children["is"])
        is_empty_text = kind == "str" and "v" in children and not value
        has_no_result = not value or (self._is_uncalculated and value == "0")
        if "f" in children and has_no_result and not is_empty_text:
            return _UNCALCULATED
        if not value:
            return ""
        match kind:
            case "n":
                return show_number(float(value), self._formats.get(element.get("s", "0"), "General"))
            case "s":
                return self._strings[int(value)]
            case "b":
                return "FALSE" if value in ("0", "false") else "TRUE"
            case "e":
                return describe_error_value(value)
            case "d":
                return DATE
            case _:
                return trim_cell(unescape(value))


def _check_elements(xml: bytes) -> None:
    """Count before parsing. Each element takes memory until it is used, whether or not it is a cell."""
    check_extent(rows=xml.count(b"</row>"), cells=xml.count(b"<") - xml.count(b"</"))


def _is_bold(font: Element) -> bool:
    return any(_drop_namespace(child.tag) == "b" and child.get("val") not in ("0", "false") for child in font)


@lru_cache(256)
def _drop_namespace(tag: str) -> str:
    return tag.rpartition("}")[2]


def _read_text(item: Element) -> str:
    """A text with all its runs, and without its phonetic guide."""
    runs = (
        part
        for child in item
        if _drop_namespace(child.tag) != "rPh"
        for part in child.iter()
        if _drop_namespace(part.tag) == "t"
    )
    return trim_cell(unescape("".join(run.text or "" for run in runs)))
