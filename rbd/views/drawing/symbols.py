"""The symbol of each kind of node: how large it is, and its ink.

Boxes are equal, as in a textbook. Their common width is the least that the longest words need, up to a limit beyond
which words are wrapped, and their common height follows from the wrapped text. The layout asks only for sizes, and the
ink is made once each node has its place.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from rbd.errors import escape_controls
from rbd.views.drawing.ink import (
    BLACK,
    FAINT,
    ORANGE,
    PALE,
    QUIET,
    VERMILION,
    WHITE,
    Group,
    Ink,
    Pen,
    Point,
    Shape,
    Text,
    dot,
    draw_cross,
    line,
    measure_depth,
    stack_lines,
    text_from,
)
from rbd.views.drawing.lettering import DETAIL_SIZE, TITLE_SIZE, measure_text, wrap_facts, wrap_text
from rbd.views.drawing.marks import Marks
from rbd.views.drawing.nodes import SAME_AS, Inventory, Level, Node, Stack
from rbd.views.drawing.shading import Shade

LIT_PEN = Pen(ORANGE, 3.5)
CUT_OFF_PEN = Pen(QUIET, dashed=True)
DOWN_PEN = Pen(VERMILION, 1.6)
REPEAT_PEN = Pen(BLACK, 0.6)
CROSS_PEN = Pen("#efae7c", 1.8)  # pale enough for the name to be read over it

_PAD = 9.0
_FONT_MARGIN = 1.08  # with the padding, this leaves room for a wider font than the one whose widths are known
_WIDEST_TITLE = 120.0
_WIDEST_DETAIL = 180.0
_TALLEST_EQUAL = 80.0  # a box with still more text grows alone, so that the others stay small
_UNIT_PITCH = 26.0
_SWITCH_WIDTH = 52.0
_SHEET_STEP = 3.5  # between a stack's boxes, which lie in the gaps around the first


@dataclass(frozen=True)
class Look:
    """How a node's state shows."""

    pen: Pen
    fill: str
    title: str
    detail: str


class Symbols:
    """Draws the nodes of one picture, in boxes of one size."""

    def __init__(self, inventory: Inventory, level: Level, marks: Marks, shades: Mapping[str, Shade]) -> None:
        self.marks, self.shades, self.repeated = marks, shades, inventory.repeated
        self._source = level.diagram.source
        blocks = list(level.all_boxes())
        self.stacks = [node.stack for node in blocks if node.stack]
        self._causes_of = {node.component: inventory.list_causes(node.component) for node in blocks}
        causes = dict.fromkeys(cause for causes in self._causes_of.values() for cause in causes)
        self.cause_tags = {cause: f"CC{n}" if len(causes) > 1 else "CC" for n, cause in enumerate(causes, 1)}
        self.shows_cut_off = any(self.look(node).pen == CUT_OFF_PEN for node in blocks)
        plain = [node for node in blocks if not node.units]
        self._width = max([66, *map(self._measure_box_width, plain)])
        heights = [self._measure_height(node) for node in plain]
        self._height = max([40, *(height for height in heights if height <= _TALLEST_EQUAL)])

    def size(self, node: Node) -> tuple[float, float]:
        match node.role:
            case "terminal":
                return 8, 8
            case "junction":
                return round(measure_text(node.title, DETAIL_SIZE)), 30
            case "vote":
                diameter = 2 * round(max(13, measure_text(node.title, 10) / 2 + 5))
                return diameter, diameter
        if node.units:
            width = max(_measure_unit_width(node) + _SWITCH_WIDTH + 24, self._width, self._measure_box_width(node))
            return width, len(node.units) * _UNIT_PITCH + 2 * self._measure_margin(node, width)
        return self._width, max(self._height, self._measure_height(node))

    def measure_heading(self, node: Node) -> tuple[float, float]:
        return round(self._write_heading(node, 0, 0).span[1] + 1.5 * _PAD), 26

    def look(self, node: Node) -> Look:
        marks, shade = self.marks, self.shades.get(node.component)
        is_down = node.component in marks.down and node.role == "block"
        is_cut_off = node.name in marks.cut_off and not is_down
        if node.component in marks.highlighted and node.role == "block":
            pen = LIT_PEN
        elif is_down:
            pen = DOWN_PEN
        elif is_cut_off:
            pen = CUT_OFF_PEN
        else:
            pen = Pen()
        if shade:
            return Look(pen, shade.fill, shade.ink, shade.ink)
        if is_cut_off:
            return Look(pen, PALE, QUIET, QUIET)
        return Look(pen, WHITE, BLACK, QUIET)

    def list_tags(self, node: Node) -> list[str]:
        tags = [self.cause_tags[cause] for cause in self._causes_of.get(node.component, ())]
        if node.component in self.marks.up:
            tags.append("up")
        return tags

    def draw_node(self, node: Node, x: float, y: float) -> Group:
        look, (width, height) = self.look(node), self.size(node)
        ink: list[Ink]
        match node.role:
            case "terminal":
                ink = self._draw_terminal(node, x, y)
            case "junction":
                ink = [Text(node.title, x, y - 9, DETAIL_SIZE, QUIET)]
            case "vote":
                ink = [Shape("ellipse", x, y, width, height, look.pen, look.fill), Text(node.title, x, y, 10)]
            case "block":
                ink = self._draw_block(node, Shape("box", x, y, width, height, look.pen, look.fill))
        return group_ink(node, ink)

    def draw_frame(self, node: Node, corner: Point, opposite: Point) -> Group:
        (left, right), (top, bottom) = (sorted(pair) for pair in zip(corner, opposite, strict=True))
        outline = Shape(
            "box", (left + right) / 2, (top + bottom) / 2, right - left, bottom - top, Pen(FAINT, 0.8), None
        )
        return group_ink(node, [outline, self._write_heading(node, left + _PAD, top + 12)], "frame")

    def _write_heading(self, node: Node, left: float, y: float) -> Text:
        is_repeat = node.detail.startswith(SAME_AS)
        return text_from(left, y, f"{node.title} ({node.detail})" if is_repeat else node.title, 10, QUIET, bold=True)

    def _draw_terminal(self, node: Node, x: float, y: float) -> list[Ink]:
        """The dot, with its name on the side that no wire takes."""
        lines = wrap_text(node.title, 10, _WIDEST_TITLE)
        side = -1 if node.name == self._source else 1
        anchor: Literal["start", "end"] = "start" if side > 0 else "end"
        texts = [
            Text(text, x + side * 9, y + 12 * (row - (len(lines) - 1) / 2), 10, QUIET, anchor=anchor)
            for row, text in enumerate(lines)
        ]
        is_cut_off = side > 0 and not self.marks.system_works
        return [Shape("ellipse", x, y, 8, 8, Pen(), WHITE if is_cut_off else BLACK), *texts]

    def _write_lines(self, node: Node, width: float) -> tuple[list[Text], list[Text]]:
        """The title's lines and those below it, not yet in their places."""
        look, room = self.look(node), (width - 2 * _PAD) / _FONT_MARGIN + 1
        titles = [Text(text, 0, 0, TITLE_SIZE, look.title) for text in wrap_text(node.title, TITLE_SIZE, room)]
        shade = self.shades.get(node.component)
        is_said_by_shade = shade and shade.text == f"R {node.detail}"
        facts = [] if is_said_by_shade else wrap_facts(node.detail, DETAIL_SIZE, room)
        if node.stack:
            facts += wrap_facts(node.stack.detail, DETAIL_SIZE, room)
        others = [Text(text, 0, 0, DETAIL_SIZE, look.detail) for text in facts]
        return titles, others + self.write_findings(node)

    def write_findings(self, node: Node) -> list[Text]:
        """The lines that the options add to a block: its shaded value, and how many of its copies are marked."""
        look, shade = self.look(node), self.shades.get(node.component)
        lines = []
        if shade:
            lines.append(Text(shade.text, 0, 0, 10, look.title, bold=True))
            lines += (Text(remark, 0, 0, DETAIL_SIZE, look.detail) for remark in shade.remarks)
        for text in self.marks.on_copies.get(node.component, ()):
            is_warning = text.endswith("down") and not shade
            lines.append(Text(text, 0, 0, DETAIL_SIZE, VERMILION if is_warning else look.title, bold=True))
        return lines

    def _measure_box_width(self, node: Node) -> float:
        """The width of a box in which the node's words need no needless break."""
        widths = [
            min(measure_text(node.title, TITLE_SIZE), _WIDEST_TITLE),
            min(measure_text(node.detail, DETAIL_SIZE), _WIDEST_DETAIL),
            *(text.width for text in self.write_findings(node)),
        ]
        tags = sum(_measure_tag(tag) + 3 for tag in self.list_tags(node))
        if node.stack:
            widths.append(min(measure_text(node.stack.detail, DETAIL_SIZE), _WIDEST_TITLE))
            widths.append(_measure_mark(node.stack) + tags)
        return _pad_width(max(widths))

    def _measure_height(self, node: Node) -> float:
        titles, others = self._write_lines(node, self._width)
        return 2 * round(measure_depth([*titles, *others]) / 2 + (9 if node.stack else 6))

    def _measure_margin(self, node: Node, width: float) -> float:
        """The room above a standby group's units for its title, and below them for the rest."""
        return round(max(map(measure_depth, self._write_lines(node, width))) + 6)

    def _draw_block(self, node: Node, box: Shape) -> list[Ink]:
        x, y, width, height = box.x, box.y, box.width, box.height
        left, top, right, bottom = x - width / 2, y - height / 2, x + width / 2, y + height / 2
        thin = replace(REPEAT_PEN, colour=self.look(node).title)
        ink: list[Ink] = [box]
        if node.stack:
            ink += draw_sheets(box, _SHEET_STEP)
        if node.component in self.repeated:
            ink.append(Shape("box", x, y, width - 6, height - 6, thin, None))
        if node.is_sub_diagram:
            ink += (line((side, top), (side, bottom), pen=thin) for side in (left + 5, right - 5))
        if node.component in self.marks.down:
            ink += draw_cross(box, CROSS_PEN)
        titles, others = self._write_lines(node, width)
        if node.units:
            margin = self._measure_margin(node, width)
            ink += [*stack_lines(titles, x, top + margin / 2 + 2), *stack_lines(others, x, bottom - margin / 2 - 1)]
            ink += _draw_standby(node, box, self.look(node).title)
        else:
            ink += stack_lines([*titles, *others], x, y)
        if node.stack:
            ink += _draw_mark(node.stack, left + 7, top)
        for text in self.list_tags(node):
            ink += draw_tag(text, right - 4, top)
            right -= _measure_tag(text) + 3
        return ink


def group_ink(node: Node, ink: list[Ink], role: str = "") -> Group:
    data = {"name": escape_controls(node.name), "component": escape_controls(node.component)}
    tooltip = escape_controls(node.name) + (f": {node.detail}" if node.detail else "")
    if node.stack:
        data |= {"needed": str(node.stack.needed), "quantity": str(node.stack.quantity)}
        tooltip += f", {node.stack.needed} of {node.stack.quantity} needed"
    return Group(role or node.role, ink, tooltip, data)


def _measure_tag(text: str) -> float:
    return 1.2 * measure_text(text, 8) + 6


def draw_tag(text: str, right: float, y: float) -> list[Ink]:
    width = _measure_tag(text)
    return [
        Shape("box", right - width / 2, y, width, 11, None, QUIET),
        Text(text, right - width / 2, y, 8, WHITE, True),
    ]


def draw_sheets(box: Shape, step: float) -> list[Ink]:
    """The edges of two more boxes that lie behind one, above it and to its right."""
    left, top, right, bottom = (
        box.x - box.width / 2,
        box.y - box.height / 2,
        box.x + box.width / 2,
        box.y + box.height / 2,
    )
    corners = [(left + step, top), (left + step, top - step), (right + step, top - step)]
    corners += (right + step, bottom - step), (right, bottom - step)
    pen = Pen(QUIET, 0.8)
    return [line(*((x + shift, y - shift) for x, y in corners), pen=pen) for shift in (0, step)]


def _measure_mark(stack: Stack) -> float:
    return 1.25 * measure_text(stack.mark, 10) + 6


def _draw_mark(stack: Stack, left: float, top: float) -> list[Ink]:
    """The stack's "3/4", on a tab across its top edge."""
    width = _measure_mark(stack)
    x, y = left + width / 2, top - 2
    return [Shape("box", x, y, width, 14, Pen(BLACK, 0.8)), Text(stack.mark, x, y, 10, bold=True)]


def _pad_width(width: float) -> float:
    return 2.0 * round(width * _FONT_MARGIN / 2 + _PAD)


def _measure_unit_width(node: Node) -> float:
    return _pad_width(max(measure_text(unit, DETAIL_SIZE) for unit in node.units))


def _draw_standby(node: Node, box: Shape, colour: str) -> list[Ink]:
    """The units, one above the other, behind a switch that rests on the first."""
    pen, left, right = Pen(colour, 1), box.x - box.width / 2, box.x + box.width / 2
    pivot, contact = left + 14, left + 38  # of the switch
    start, end = left + _SWITCH_WIDTH, right - 24  # of each unit's box
    bar = right - 12
    ys = [box.y + _UNIT_PITCH * (row - (len(node.units) - 1) / 2) for row in range(len(node.units))]
    ink: list[Ink] = [
        line((left, box.y), (pivot, box.y), (contact, ys[0]), pen=pen),
        dot(pivot, box.y, colour=colour),
        line((bar, ys[0]), (bar, ys[-1]), pen=pen),
        line((bar, box.y), (right, box.y), pen=pen),
    ]
    for unit, y in zip(node.units, ys, strict=True):
        ink += line((contact, y), (start, y), pen=pen), line((end, y), (bar, y), pen=pen)
        ink += Shape("ellipse", contact, y, 5, 5, pen), Shape("box", (start + end) / 2, y, end - start, 20, pen)
        ink.append(Text(unit, (start + end) / 2, y, DETAIL_SIZE, QUIET))
    return ink
