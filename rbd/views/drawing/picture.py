"""From a diagram to its picture."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from rbd import limits
from rbd.analyses.purpose import check_purpose
from rbd.analyses.system import System
from rbd.analyses.what_if import turn_gates_into_blocks
from rbd.diagram.diagram import Diagram, check_is_diagram
from rbd.diagram.phase_layout import apply_phase, find_phase
from rbd.errors import ModelError, quote, suggest_word
from rbd.files import FileName, known_ending, write_whole
from rbd.quantities import one_or_many
from rbd.views.drawing.decomposition import decompose_level
from rbd.views.drawing.ink import find_bounds
from rbd.views.drawing.layout import Layout, describe_figure
from rbd.views.drawing.legend import Body, draw_legend
from rbd.views.drawing.maps import Map
from rbd.views.drawing.marks import UNMARKED, find_marks
from rbd.views.drawing.network import is_map, read_network
from rbd.views.drawing.nodes import Detail, Inventory, Level, list_gates
from rbd.views.drawing.regrouping import regroup_fault_trees
from rbd.views.drawing.rendering import Sheet
from rbd.views.drawing.schematic import draw_schematic, place_level
from rbd.views.drawing.shading import MEASURES, Shading, choose_shading
from rbd.views.drawing.size_limits import limit_detail
from rbd.views.drawing.symbols import Symbols
from rbd.views.drawing.tree import FaultTree
from rbd.views.fonts import find_missing_letters, note_missing_letters
from rbd.views.mission_wording import describe_phase

_STYLES = ("blocks", "tree")
_READABLE_DPI = 48
_FORMATS: dict[str, Callable[[Sheet], str | bytes]] = {
    ".svg": Sheet.svg,
    ".png": Sheet.png,
    ".pdf": Sheet.pdf,
    ".dot": Sheet.dot,
    ".gv": Sheet.dot,
}


def draw(
    diagram: Diagram,
    path: FileName,
    *,
    style: Literal["blocks", "tree"] = "blocks",
    shade: Literal["reliability", "importance"] | None = None,
    time: float | str | None = None,
    of: str = "reliability",
    semantics: str | None = None,
    highlight: Iterable[str] = (),
    up: Iterable[str] = (),
    down: Iterable[str] = (),
    fold: bool = False,
    open_copies: bool = False,
    phase: str | int | None = None,
    max_nodes: int = limits.DECISION_NODES,
) -> tuple[str, ...]:
    """Draw a diagram as SVG, PNG, PDF or DOT, and return notes on what was assumed or left out.

    Args:
        diagram: The diagram to draw.
        path: The file to write. Its extension chooses the format: .svg, .png, .pdf, or .dot or .gv.
        style: "blocks" for the block diagram, or "tree" for its fault tree.
        shade: Colours each block by its "reliability" or its "importance".
        time: The time of the shaded values: a number in the model's unit, or a text such as "1 y". The default is the
            model's first time.
        of: "availability" counts repair in the shaded values, which are then for the long run unless a time is given.
        semantics: The semantics of the shaded values. The default is the model's own.
        highlight: Blocks to outline, such as a path set.
        up: Blocks that are assumed never to fail.
        down: Blocks that are assumed to have failed. They are crossed out, and what they cut off is greyed.
        fold: Whether to draw each sub-diagram as one box.
        open_copies: Whether to draw every copy of a block with a quantity, in place of one stacked box.
        phase: The name of a mission's phase, or its number from 1 up, to draw the system as that phase needs it.
        max_nodes: The most nodes of binary decision diagrams (BDDs) that shading may use.

    Raises:
        ModelError: The extension, an option or a block's name is unknown, a block is both up and down, the system
            has no fault tree since it never fails, or the file cannot be written.
        LimitError: The diagram is too large to draw or to shade, or Graphviz is missing or fails.

    >>> rbd.draw(bridge, "bridge.svg")
    ()
    >>> rbd.draw(bridge, "weakened.png", shade="importance", down=["A"], highlight=["B", "D"])
    ('held down: "A"',)
    """
    file = Path(path)
    ending = known_ending(file, _FORMATS, "A drawing's")
    sheet, notes = _compose_sheet(
        diagram, style, shade, time, semantics, highlight, up, down, fold, open_copies, max_nodes, of, phase
    )
    if ending == ".png" and sheet.dpi < _READABLE_DPI:
        notes.append("the drawing is too large for a PNG that can be read. SVG and PDF keep every detail")
    if ending in (".png", ".pdf"):
        missing = find_missing_letters(sheet.texts)
        if missing:
            notes.append(note_missing_letters(filter(missing.intersection, sheet.texts), "come out as boxes"))
    write_whole(file, _FORMATS[ending](sheet))
    return tuple(notes)


def svg(diagram: Diagram, **options: Any) -> str:
    """What `draw` draws with the same options, as an `svg` element to put in a page.

    Each node is a `g` of the class `block`, `vote`, `junction` or `terminal`, and an unfolded sub-diagram's outline is
    one of the class `frame`. Its `data-name` is its full name, and its `data-component` that of the block of which it
    is a drawing, both with any control characters spelt out. A stack of copies also has `data-needed` and
    `data-quantity`.

    >>> svg(bridge).count('class="block"')
    5
    """
    return _compose_sheet(diagram, **options)[0].svg()


def _compose_sheet(
    diagram: Diagram,
    style: str = "blocks",
    shade: str | None = None,
    time: float | str | None = None,
    semantics: str | None = None,
    highlight: Iterable[str] = (),
    up: Iterable[str] = (),
    down: Iterable[str] = (),
    fold: bool = False,
    open_copies: bool = False,
    max_nodes: int = limits.DECISION_NODES,
    of: str = "reliability",
    phase: str | int | None = None,
) -> tuple[Sheet, list[str]]:
    """The finished drawing, and its notes."""
    _check_options(style, shade, of)
    check_is_diagram(diagram)
    highlight, up, down = map(one_or_many, (highlight, up, down))
    title, has_own_wiring = "", False
    if phase is not None:
        if shade is not None:
            raise ModelError("a phase is not shaded, since its blocks have ages of their own. Leave out --shade")
        chosen_phase = find_phase(diagram, phase)
        title = f"Phase {describe_phase(chosen_phase, diagram.time_unit)}"
        up, down = [*up, *chosen_phase.up], [*down, *chosen_phase.down]
        has_own_wiring = bool(chosen_phase.edges)
        diagram = apply_phase(diagram, chosen_phase)

    # What to draw. A gate that is assumed up or down gets a block to stand for it, which can then be marked.
    is_tree = style == "tree"
    asked = Detail(fold, open_copies, label_numbers=is_tree or shade == "importance", full_names=is_tree)
    held = turn_gates_into_blocks(diagram, in_parallel=up, in_series=down)
    notes: list[str] = []
    if not (is_tree or has_own_wiring):
        held, notes = regroup_fault_trees(held)
    inventory = Inventory(held, gates=list_gates(diagram) if up or down else ())
    detail, size_notes = limit_detail(inventory, asked)
    notes += size_notes
    level = inventory.level(detail)

    # How each block looks.
    marks = find_marks(inventory, level, highlight, up, down)
    if is_tree:  # nothing flows through a tree, and it marks a held gate itself, without a block to stand for it
        marks = replace(marks, cut_off=frozenset())
        if held is not diagram:
            level = _restore_gates(diagram, inventory).level(detail)
    shading = None
    if shade is not None:
        system = System(diagram, semantics, up=up, down=down, max_nodes=max_nodes)
        shading = choose_shading(inventory, level, shade, system, time, marks.down, of)
        notes += shading.notes
    symbols = Symbols(inventory, level, marks, shading.shades if shading else {})

    body = _draw_tree(level, symbols, notes) if is_tree else _draw_blocks(level, symbols)
    return _add_legend(body, inventory, symbols, shading, title), notes


def _check_options(style: str, shade: str | None, of: str) -> None:
    if style not in _STYLES:
        raise ModelError(f"a drawing has no style {quote(style)}{suggest_word(str(style), _STYLES)}")
    if shade is not None and shade not in MEASURES:
        raise ModelError(f"blocks cannot be shaded by {quote(shade)}{suggest_word(str(shade), MEASURES)}")
    check_purpose(of)
    if shade is None and of != "reliability":
        raise ModelError("--for (of=) says what the shading is for. Add --shade reliability or --shade importance")


def draw_for_editing(diagram: Diagram) -> tuple[str, Layout | None]:
    """The SVG of a diagram as it is wired, with its sub-diagrams folded, and its layout unless it is a map.

    >>> _, layout = draw_for_editing(rbd.Diagram({"A": 0.9, "B": 0.9}, "source -> A, B -> sink"))
    >>> [(group.kind, group.members) for group in layout.groups]
    [('parallel', (('A',), ('B',)))]
    >>> [wire.names for wire in layout.wires]
    [('source', 'A', 'B'), ('A', 'B', 'sink')]
    """
    inventory = Inventory(diagram)
    level = inventory.level(limit_detail(inventory, Detail(fold=True))[0])
    symbols = Symbols(inventory, level, UNMARKED, {})
    body = _draw_blocks(level, symbols)
    layout = None if body.figure is None else describe_figure(body.figure, symbols)
    return _add_legend(body, inventory, symbols, None).svg(), layout


def _add_legend(body: Body, inventory: Inventory, symbols: Symbols, shading: Shading | None, phase: str = "") -> Sheet:
    left, _, _, bottom = find_bounds(body.groups)
    return Sheet([*body.groups, draw_legend(inventory, symbols, shading, body, left, bottom + 26, phase)])


def _restore_gates(diagram: Diagram, held: Inventory) -> Inventory:
    """The diagram with its own gates. Holding a gate inside a copy has opened the copies, and they stay open."""
    inventory = Inventory(diagram)
    if inventory.copies.keys() == held.copies.keys():
        return inventory
    return Inventory(inventory.diagram)


def _draw_tree(level: Level, symbols: Symbols, notes: list[str]) -> Body:
    tree = FaultTree(level, symbols)
    symbols.repeated = tree.find_repeated()
    notes += tree.list_notes()
    return Body(tree.draw_groups(), list(tree.list_legend_entries()))


def _draw_blocks(level: Level, symbols: Symbols) -> Body:
    if not is_map(level):
        figure = place_level(level, decompose_level(level), symbols)
        return Body(draw_schematic(figure, symbols), figure=figure)
    chart = Map(read_network(level), symbols)
    return Body(chart.draw_groups(), chart.list_legend_entries(), chart.shared)
