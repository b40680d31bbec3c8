"""The legend below a drawing. It explains only what the drawing holds."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from rbd.formatting import format_number
from rbd.views.drawing.figure import Figure
from rbd.views.drawing.ink import PALE, QUIET, Group, Ink, Shape, draw_cross, line, text_from
from rbd.views.drawing.lettering import DETAIL_SIZE, make_legible, wrap_text
from rbd.views.drawing.maps import LINE_PEN, LINK_SIDE, SITE_RADIUS
from rbd.views.drawing.nodes import Inventory
from rbd.views.drawing.shading import RAMP, Shading
from rbd.views.drawing.symbols import CUT_OFF_PEN, DOWN_PEN, LIT_PEN, REPEAT_PEN, Symbols, draw_sheets, draw_tag

_KEY_WIDTH = 26.0
_PITCH = 17.0
_SWATCH = 18.0

Entry = tuple[Callable[[Shape], list[Ink]], str]
"""What to draw in the place of a small box, and what that means."""


@dataclass(frozen=True)
class Body:
    """A drawing without its legend, and the `entries` for the symbols that are its own.

    `kinds` has "node" and "link" where a map has such blocks, with the parameters that they all share. Only a
    schematic has a `figure`.
    """

    groups: Sequence[Group]
    entries: Sequence[Entry] = ()
    kinds: Mapping[str, str] = field(default_factory=dict)
    figure: Figure | None = None


def draw_legend(
    inventory: Inventory, symbols: Symbols, shading: Shading | None, body: Body, left: float, top: float, phase: str
) -> Group:
    """The drawing of a mission's phase has its description as `phase`. In any other, that is empty."""
    ink: list[Ink] = []
    y = top
    for text in wrap_text(make_legible(phase), DETAIL_SIZE, 420) if phase else ():
        ink.append(text_from(left, y, text, DETAIL_SIZE, bold=True))
        y += _PITCH
    if shading and shading.shades:
        ink += _draw_ramp(shading, left, y)
        y += 2 * _PITCH + 4
    causes = shading.causes if shading else {}
    for key, meaning in [*body.entries, *_list_entries(inventory, symbols, causes, body.kinds, bool(phase))]:
        ink += key(Shape("box", left + _KEY_WIDTH / 2, y, _KEY_WIDTH - 4, 11))
        for text in wrap_text(meaning, DETAIL_SIZE, 420):
            ink.append(text_from(left + _KEY_WIDTH + 6, y, text, DETAIL_SIZE, QUIET))
            y += 12
        y += _PITCH - 12
    return Group("legend", ink)


def _draw_ramp(shading: Shading, left: float, y: float) -> list[Ink]:
    lightest = text_from(left, y + _PITCH - 2, shading.ends[0], DETAIL_SIZE, QUIET)
    start = lightest.span[1] + 3
    fills = RAMP if len(shading.ends) > 1 else RAMP[:1]
    swatches = [
        Shape("box", start + _SWATCH * (step + 0.5), lightest.y, _SWATCH, 11, None, fill)
        for step, fill in enumerate(fills)
    ]
    darkest = [
        text_from(start + _SWATCH * len(RAMP) + 6, lightest.y, end, DETAIL_SIZE, QUIET) for end in shading.ends[1:]
    ]
    return [text_from(left, y, make_legible(shading.title), DETAIL_SIZE, bold=True), lightest, *swatches, *darkest]


def _list_entries(
    inventory: Inventory, symbols: Symbols, values: Mapping[str, str], kinds: Mapping[str, str], is_phase: bool
) -> Iterator[Entry]:
    marks = symbols.marks
    keys: dict[str, Callable[[Shape], list[Ink]]] = {
        "node": lambda box: [replace(box, form="ellipse", width=1.7 * SITE_RADIUS, height=1.7 * SITE_RADIUS)],
        "link": lambda box: [_draw_line_through(box), replace(box, width=LINK_SIDE, height=LINK_SIDE)],
    }
    for kind, detail in kinds.items():
        yield keys[kind], f"each {kind}: {detail}" if detail else f"a {kind} that can fail"
    if symbols.stacks and not kinds:
        stack = symbols.stacks[0]
        yield _draw_stack, f"identical units. {stack.mark} means that {stack.needed} of the {stack.quantity} must work"
    if symbols.repeated and not kinds:
        yield _draw_double_border, "one component, drawn more than once"
    for cause, text in symbols.cause_tags.items():
        value = f". Its own value is {values[cause]}" if cause in values else ""
        beta = format_number(inventory.causes[cause].beta, compact=True)
        beta_detected = inventory.causes[cause].beta_detected
        if beta_detected is not None:
            beta += f", βD {format_number(beta_detected, compact=True)}"
        yield _make_tag_key(text), f"common cause: {make_legible(cause)}, β {beta}{value}"
    if marks.highlighted:
        yield lambda box: [replace(box, pen=replace(LIT_PEN, width=2.5))], "highlighted"
    if marks.up:
        yield _make_tag_key("up"), "not needed in this phase" if is_phase else "assumed never to fail"
    if marks.down:
        verdict = "the system can still work" if marks.system_works else "the system fails"
        yield lambda box: [replace(box, pen=DOWN_PEN), *draw_cross(box, DOWN_PEN)], f"down: {verdict}"
    if symbols.shows_cut_off:
        yield lambda box: [replace(box, pen=CUT_OFF_PEN, fill=PALE)], "cut off from the source"


def _draw_line_through(box: Shape) -> Ink:
    return line((box.x - box.width / 2, box.y), (box.x + box.width / 2, box.y), pen=LINE_PEN)


def _draw_stack(box: Shape) -> list[Ink]:
    front = replace(box, x=box.x - 2, y=box.y + 1, width=box.width - 4, height=box.height - 2)
    return [front, *draw_sheets(front, 2)]


def _draw_double_border(box: Shape) -> list[Ink]:
    return [box, replace(box, width=box.width - 5, height=box.height - 5, pen=REPEAT_PEN)]


def _make_tag_key(text: str) -> Callable[[Shape], list[Ink]]:
    return lambda box: draw_tag(text, box.x + box.width / 2, box.y)
