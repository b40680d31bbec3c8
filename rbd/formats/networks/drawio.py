"""Diagrams drawn in draw.io. A shape is a node, a connector is a link, and their data are their attributes.

A drawing can look connected where it is not, since a connector may end beside a shape without being attached to it.
That would silently change the system, so it is refused.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from rbd import limits
from rbd.diagram.attributes import find_name
from rbd.diagram.diagram import Diagram
from rbd.diagram.voting import is_voting
from rbd.errors import ModelError, format_count, list_names, quote
from rbd.formats.markup import read_xml
from rbd.formats.networks.drawio_pages import CELL_TAGS, Cell, Page, list_pages
from rbd.formats.networks.listing import Attributes, Listing, read_listing
from rbd.formats.networks.naming import NodeNames
from rbd.formats.request import Request
from rbd.formats.syntax import at_line

_FORMAT_NAMES = ("source", "target", "tooltip", "link", "linktarget", "tags", "placeholder", "treeroot")
_DEFAULT_PAGE_NAME = re.compile(r"\w+-\d+")  # Page-1, in any language
_REACH = 10  # a loose end within one step of the default grid seems to touch a shape
_MOST_COMPARISONS = 1_000_000


def read_drawio(request: Request) -> Diagram:
    root = read_xml(request.path, request.notes, CELL_TAGS)
    page = _choose_page(list(list_pages(root, request.path)), request.notes)
    return read_listing(_Drawing(page, request.notes).listing, request)


def _choose_page(pages: list[Page], notes: list[str]) -> Page:
    """The one page that has connectors."""
    wired = [page for page in pages if any(cell.is_connector for cell in page.cells)]
    if not wired:
        raise ModelError("the drawing has no connectors. Join its shapes with arrows")
    if len(wired) > 1:
        names = list_names([page.name for page in wired])
        raise at_line(wired[1].line, f"the pages {names} each hold a diagram. Export one page to a file of its own")
    others = [page.name for page in pages if page is not wired[0]]
    if others:
        notes.append(f"left out {format_count(len(others), 'page')} without connectors: {list_names(others)}")
    return wired[0]


class _Drawing:
    """Reads the cells of one page into a `listing`."""

    def __init__(self, page: Page, notes: list[str]) -> None:
        self.listing = Listing(format_names=_FORMAT_NAMES)
        self._notes = notes
        self._cells: dict[str, Cell] = {}
        for cell in page.cells:
            if self._cells.setdefault(cell.id, cell) is not cell:
                self.listing.report(cell.line, f"the id {quote(cell.id)} is given twice. Change one")
        if not _DEFAULT_PAGE_NAME.fullmatch(page.name):
            self.listing.attributes["label"] = page.name
        visible = self._list_visible()
        for cell in visible:
            if not cell.is_shape and not cell.is_connector:  # the page itself, or a layer
                self.listing.attributes |= cell.data
        self._shapes = {cell.id: cell for cell in visible if cell.is_shape and not self._is_connector_label(cell)}
        connectors = [cell for cell in visible if cell.is_connector]
        self._connected = {end for cell in connectors for end in _list_ends(cell) if end in self._shapes}
        self._add_shapes()
        self._add_connectors(connectors, visible)

    def _list_ancestors(self, cell: Cell) -> Iterator[Cell]:
        depth = 0
        while cell.parent in self._cells:
            cell, depth = self._cells[cell.parent], depth + 1
            limits.check_nesting(depth)
            yield cell

    def _list_visible(self) -> list[Cell]:
        """The cells that can be seen. A connector cannot if one of its shapes is hidden."""
        hidden = set()
        for cell in self._cells.values():
            if any(each.element.attributes.get("visible") == "0" for each in (cell, *self._list_ancestors(cell))):
                hidden.add(cell.id)
        for cell in self._cells.values():
            if cell.is_connector and (_is_colourless(cell) or not hidden.isdisjoint(_list_ends(cell))):
                hidden.add(cell.id)
        count = sum(self._cells[each].is_shape or self._cells[each].is_connector for each in hidden)
        if count:
            self._notes.append(f"left out what is hidden in the drawing: {format_count(count, 'element')}")
        return [cell for cell in self._cells.values() if cell.id not in hidden]

    def _is_connector_label(self, cell: Cell) -> bool:
        return cell.parent in self._cells and self._cells[cell.parent].is_connector

    def _find_origin(self, cell: Cell) -> complex:
        """Where the coordinates of a cell start on the page. They are relative to its container."""
        return sum((ancestor.read_box()[0] for ancestor in self._list_ancestors(cell)), 0j)

    def _find_box(self, shape: Cell) -> tuple[complex, complex]:
        """A shape's centre on the page, and its size."""
        corner, size = shape.read_box()
        return self._find_origin(shape) + corner + size / 2, size

    def _add_shapes(self) -> None:
        containers = {cell.parent for cell in self._shapes.values()}
        for shape in self._shapes.values():
            if shape.id in self._connected or _has_keys(shape):
                self._refuse_outer_blocks(shape)
            elif not shape.label or "text" in shape.style or shape.id in containers:
                continue  # a title, a remark or a frame
            if shape.id in self._connected and is_voting(shape.label) and not _has_keys(shape):
                advice = "With Edit Data, give it a k for a vote, or a value and needed for copies"
                self.listing.report(shape.line, f"the label {quote(shape.label)} alone makes no vote. {advice}")
            self.listing.add_node(shape.id, self._list_attributes(shape), shape.line)
        repeated = [label for label in NodeNames(self.listing.nodes).repeated if label != "junction"]
        if repeated:
            self._notes.append(
                f"shapes that share a label are separate blocks: {list_names(repeated)}. If they are one block drawn "
                "twice, give the second its own label and a same_as"
            )

    def _list_attributes(self, shape: Cell) -> Attributes:
        centre, _ = self._find_box(shape)
        attributes: Attributes = {"label": shape.label, "x": centre.real, "y": -centre.imag}
        if shape.style.get("shape") == "waypoint" and not _has_keys(shape):
            attributes |= {"label": shape.label or "junction", "model": "junction"}
        return attributes | shape.data

    def _refuse_outer_blocks(self, shape: Cell) -> None:
        """Refuse a node within a container that is itself one, since no connector says how the two are joined."""
        for outer in self._list_ancestors(shape):
            is_node = outer.id in self._connected or (outer.is_shape and _has_keys(outer))
            if is_node:
                self.listing.report(
                    shape.line,
                    f"{_describe(shape)} lies within {_describe(outer)}, and both have data or connectors. Move it "
                    "out, or keep data and connectors off the container",
                )
                return

    def _add_connectors(self, connectors: list[Cell], visible: list[Cell]) -> None:
        labels = defaultdict(list)
        for cell in filter(self._is_connector_label, visible):
            labels[cell.parent].append(cell)
        loose = []
        for connector in connectors:
            ends = _list_ends(connector)
            attached = [self._shapes[end] for end in ends if end in self._shapes]
            if len(attached) == 2:
                attributes: Attributes = {}
                for cell in *labels[connector.id], connector:
                    attributes |= cell.data
                    if cell.label:
                        attributes["label"] = cell.label
                self.listing.add_drawn_link(ends[0], ends[1], attributes, connector.line, _find_arrowheads(connector))
            elif attached:
                advice = "Drag its other end onto a shape, or onto a waypoint shape where lines meet"
                self.listing.report(connector.line, f"a connector of {_describe(attached[0])} is loose. {advice}")
            else:
                loose.append(connector)
        # Each loose line is compared with every shape, so in a huge drawing only the first few are checked.
        for connector in loose[: 1 + _MOST_COMPARISONS // (1 + len(self.listing.nodes))]:
            self._refuse_touching(connector)
        if loose:
            self._notes.append(f"left out {format_count(len(loose), 'line')} attached to no shape")

    def _refuse_touching(self, connector: Cell) -> None:
        """Refuse a line that is attached to nothing, and yet ends at a node."""
        points = [self._find_origin(connector) + point for point in connector.list_loose_points()[:2]]
        for node in self.listing.nodes:
            shape = self._shapes[node]
            centre, size = self._find_box(shape)
            for offset in (point - centre for point in points):
                if abs(offset.real) <= size.real / 2 + _REACH and abs(offset.imag) <= size.imag / 2 + _REACH:
                    message = f"a line ends at {_describe(shape)}, but is not attached to it. Drag its ends onto shapes"
                    self.listing.report(connector.line, message)
                    return


def _list_ends(connector: Cell) -> list[str | None]:
    return [connector.element.attributes.get(end) for end in ("source", "target")]


def _find_arrowheads(connector: Cell) -> tuple[bool, bool]:
    """Whether a connector has a head at its start and at its end. By default it has one at its end."""
    shape = connector.style.get("shape")
    if shape == "link":  # a double line, which is drawn without heads
        return False, False
    if shape == "arrow":  # a block arrow, which is drawn with one
        return False, True
    heads = connector.style.get("startArrow", "none"), connector.style.get("endArrow", "classic")
    return heads[0] not in ("none", ""), heads[1] not in ("none", "")


def _is_colourless(connector: Cell) -> bool:
    is_filled = connector.style.get("fillColor", "none") != "none" and "shape" in connector.style
    return connector.style.get("opacity") == "0" or (connector.style.get("strokeColor") == "none" and not is_filled)


def _has_keys(shape: Cell) -> bool:
    """Whether any of a shape's data are a block's keys."""
    return any(find_name(name) and value.strip() for name, value in shape.data.items())


def _describe(shape: Cell) -> str:
    if shape.label:
        return quote(shape.label)
    return f"the shape with the id {quote(shape.id)}"
