"""The symbols of a fault tree, after IEC 61025. Each is drawn downwards from the middle of its top."""

from rbd.errors import escape_controls
from rbd.views.drawing.ink import (
    BLACK,
    PALE,
    QUIET,
    Curve,
    Group,
    Ink,
    Pen,
    Shape,
    Text,
    draw_cross,
    line,
    measure_depth,
    stack_lines,
)
from rbd.views.drawing.lettering import DETAIL_SIZE, TITLE_SIZE, wrap_text
from rbd.views.drawing.marks import Marks
from rbd.views.drawing.nodes import Node
from rbd.views.drawing.symbols import CROSS_PEN, draw_tag
from rbd.views.drawing.tree_events import GateEvent

GATE_HEIGHT = 30.0
GATE_NOTCH = 5.0
"""How far the hollow base of an OR gate reaches into it."""
EVENT_HEIGHT = 16.0
TRANSFER_HEIGHT = 28.0

_GATE_WIDTH = 34.0
_WIDEST_TEXT = 130.0
_PAD = 8.0


def name_kind(gate: GateEvent) -> str:
    """What is written in a gate's symbol. A single input needs no symbol."""
    if len(gate.inputs) == 1:
        return ""
    if gate.threshold == 1:
        return "OR"
    if gate.threshold == len(gate.inputs):
        return "AND"
    return f"≥{gate.threshold}"


def is_undeveloped(node: Node) -> bool:
    """Whether a box stands for several blocks, whose own failures the tree does not show."""
    return node.is_sub_diagram or node.stack is not None


def measure_description(gate: GateEvent) -> tuple[float, float]:
    """The size of the box that names a gate. One without a name has none."""
    lines = _write_description(gate)
    if not lines:
        return 0, 0
    width = max(right - left for left, right in (text.span for text in lines))
    return 2 * round(max(25, width / 2 + _PAD)), 2 * round(measure_depth(lines) / 2 + 6)


def draw_description(gate: GateEvent, x: float, top: float, pen: Pen, marks: Marks) -> Group:
    width, height = measure_description(gate)
    y = top + height / 2
    box = Shape("box", x, y, width, height, pen, PALE)
    ink: list[Ink] = [box]
    if gate.name and gate.name in marks.down:
        ink += draw_cross(box, CROSS_PEN)
    ink += stack_lines(_write_description(gate), x, y)
    if gate.name and gate.name in marks.up:
        ink += draw_tag("up", x + width / 2 - 4, top)
    name = escape_controls(gate.name)
    return Group("event", ink, name, {"name": name})


def _write_description(gate: GateEvent) -> list[Text]:
    lines = [Text(text, 0, 0, TITLE_SIZE) for text in wrap_text(gate.title, TITLE_SIZE, _WIDEST_TEXT)]
    if gate.label != gate.title:
        lines += (Text(text, 0, 0, DETAIL_SIZE, QUIET) for text in wrap_text(gate.label, DETAIL_SIZE, _WIDEST_TEXT))
    return lines


def draw_gate(kind: str, x: float, top: float, pen: Pen, scale: float = 1) -> list[Ink]:
    """An AND gate is round above and flat below. The others are pointed above and hollow below."""
    half, height = scale * _GATE_WIDTH / 2, scale * GATE_HEIGHT
    if kind == "AND":
        right_side = [(0.55, 0.0), (1.0, 0.25), (1.0, 0.55), (1.0, 0.55), (1.0, 1.0), (1.0, 1.0)]
        base = 1.0
    else:
        right_side = [(0.75, 0.15), (1.0, 0.5), (1.0, 1.0)]
        base = 1 - GATE_NOTCH / GATE_HEIGHT / 0.75  # a cubic's middle goes 3/4 of the way to its control points
    right_half = [(0.0, 0.0), *right_side, (0.4, base)]
    outline = [*right_half, *((-across, down) for across, down in reversed(right_half))]
    ink: list[Ink] = [Curve(tuple((x + across * half, top + down * height) for across, down in outline), pen)]
    if scale == 1:
        ink.append(Text(kind, x, top + 0.55 * height, DETAIL_SIZE, BLACK, bold=True))
    return ink


def draw_basic_event(x: float, top: float, pen: Pen, height: float = EVENT_HEIGHT) -> list[Ink]:
    return [Shape("ellipse", x, top + height / 2, height, height, pen)]


def draw_undeveloped_event(x: float, top: float, pen: Pen, height: float = EVENT_HEIGHT) -> list[Ink]:
    half, middle = 0.75 * height, top + height / 2
    return [line((x, top), (x + half, middle), (x, top + height), (x - half, middle), (x, top), pen=pen)]


def draw_transfer(number: int | None, x: float, top: float, pen: Pen, height: float = TRANSFER_HEIGHT) -> list[Ink]:
    half, bottom = 0.65 * height, top + height
    ink: list[Ink] = [line((x, top), (x + half, bottom), (x - half, bottom), (x, top), pen=pen)]
    if number is not None:
        ink.append(Text(str(number), x, bottom - 7.5, DETAIL_SIZE, BLACK, bold=True))
    return ink
