"""The pages of a draw.io file, and the cells on a page: its layers, shapes and connectors.

A page holds an mxGraph model, either as XML or compressed: percent-encoded, deflated and put in Base64.
"""

import base64
import math
import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from rbd import limits
from rbd.errors import ModelError, quote
from rbd.files import check_bytes
from rbd.formats.markup import Element, parse_xml
from rbd.formats.networks.texts import strip_html
from rbd.formats.syntax import at_line

CELL_TAGS = ("mxCell",)

_WRAPPERS = ("object", "userobject")  # a cell that has data stands within one of these
_PLACEHOLDER = re.compile(r"%([^%\s]{1,100})%")
_MOST_PLACEHOLDERS = 20


@dataclass(frozen=True, slots=True)
class Cell:
    """A layer, a shape or a connector. `data` is what Edit Data shows, and `element` is its `<mxCell>`."""

    id: str
    label: str
    data: dict[str, str]
    style: dict[str, str]
    element: Element
    line: int

    @property
    def parent(self) -> str | None:
        return self.element.attributes.get("parent")

    @property
    def is_connector(self) -> bool:
        return self.element.attributes.get("edge") == "1"

    @property
    def is_shape(self) -> bool:
        return self.element.attributes.get("vertex") == "1"

    def read_box(self) -> tuple[complex, complex]:
        """A shape's top left corner within its parent, and its size, each as x + iy."""
        for geometry in self.element.all("mxgeometry"):
            size = _read_point(geometry, "width", "height")
            return _read_point(geometry), size
        return 0j, 0j

    def list_loose_points(self) -> list[complex]:
        """Where a connector that is attached to nothing starts and ends, within its parent."""
        points = (point for geometry in self.element.all("mxgeometry") for point in geometry.all("mxpoint"))
        return [_read_point(point) for point in points if point.attributes.get("as") in ("sourcePoint", "targetPoint")]


class Page(NamedTuple):
    name: str
    cells: list[Cell]
    line: int


def list_pages(root: Element, path: Path) -> Iterator[Page]:
    """The pages of a file. All the cells of a compressed page have the page's own line."""
    if root.tag == "mxgraphmodel":
        yield Page("", list(_list_cells(root)), root.line)
        return
    if root.tag != "mxfile":
        raise ModelError("this is not a draw.io file: it does not start with <mxfile>")
    inflated_bytes = 0
    for page in root.all("diagram"):
        name = page.attributes.get("name", "")
        if page.children:
            yield Page(name, list(_list_cells(page.children[0])), page.line)
        elif page.text.strip():
            try:
                encoded = _inflate(page.text, limits.FILE_BYTES + 1 - inflated_bytes)
                inflated_bytes += len(encoded)
                check_bytes(inflated_bytes, path)
                model = parse_xml(unquote(encoded.decode()), path, CELL_TAGS)
            except (ValueError, zlib.error):
                message = f"the compressed page {quote(name)} is damaged. Save it again from draw.io"
                raise at_line(page.line, message) from None
            yield Page(name, list(_list_cells(model, page.line)), page.line)


def _inflate(text: str, most_bytes: int) -> bytes:
    return zlib.decompressobj(-zlib.MAX_WBITS).decompress(base64.b64decode(text), most_bytes)


def _list_cells(model: Element, line: int | None = None) -> Iterator[Cell]:
    for root in model.all("root"):
        for element in root.children:
            if element.tag == "mxcell":
                yield _read_cell(element, element.attributes.get("value", ""), {}, element, line)
            elif element.tag in _WRAPPERS and element.all("mxcell"):
                data = {name: value for name, value in element.attributes.items() if name not in ("id", "label")}
                yield _read_cell(element, element.attributes.get("label", ""), data, element.all("mxcell")[0], line)


def _read_cell(outer: Element, label: str, data: dict[str, str], element: Element, line: int | None) -> Cell:
    style = _parse_style(element.attributes.get("style", ""))
    if data.pop("placeholders", "") == "1":
        label = _PLACEHOLDER.sub(lambda name: data.get(name[1].lower(), name[0]), label, _MOST_PLACEHOLDERS)
    if style.get("html") == "1" or style.get("whiteSpace") == "wrap":
        label = strip_html(label)
    return Cell(outer.attributes.get("id", ""), " ".join(label.split()), data, style, element, line or outer.line)


def _parse_style(style: str) -> dict[str, str]:
    """The settings of a style. The name of a base style has an empty value.

    >>> _parse_style("ellipse;html=1;")
    {'ellipse': '', 'html': '1'}
    """
    settings = (setting.partition("=") for setting in style.split(";") if setting)
    return {name.strip(): value.strip() for name, _, value in settings}


def _read_point(element: Element, x: str = "x", y: str = "y") -> complex:
    """A pair of coordinates. mxGraph leaves out one that is 0."""
    with suppress(ValueError):
        coordinates = [float(element.attributes.get(axis, 0)) for axis in (x, y)]
        if all(map(math.isfinite, coordinates)):
            return complex(*coordinates)
    return 0j
