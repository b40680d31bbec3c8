"""A diagram as its fault tree: the system's failure at the top, and the blocks' failures at the bottom."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate

from rbd.errors import list_names
from rbd.views.drawing import tree_symbols as shapes
from rbd.views.drawing.ink import PLAIN_PEN, Group, Ink, Pen, Shape, line
from rbd.views.drawing.legend import Entry
from rbd.views.drawing.nodes import Level, Node
from rbd.views.drawing.symbols import DOWN_PEN, Symbols
from rbd.views.drawing.tree_events import Event, GateEvent, find_occurred, find_top_event, list_events
from rbd.views.drawing.tree_layout import PAGE_WIDTH, Subtree, lay_out_tree

_STEM = 7.0  # from a box to the symbol below it
_DROP = 14.0  # from a gate to the bar over its inputs, and from that to the inputs
_NARROWEST = 44.0
_PAGE_GAP = 44.0


@dataclass(frozen=True)
class _Row:
    """The heights at which a row's boxes start and its gates start."""

    top: float
    gates: float


class FaultTree:
    """Draws a level's fault tree. Its basic events have the boxes of the block diagram."""

    def __init__(self, level: Level, symbols: Symbols) -> None:
        self._level, self._symbols = level, symbols
        self._events = list_events(find_top_event(level))
        self._occurred = find_occurred(self._events, symbols.marks.up, symbols.marks.down)
        self._pages = lay_out_tree(self._events, lambda event: max(_NARROWEST, self._measure_box(event)[0]))
        self._transfers = {page.event: number for number, page in enumerate(self._pages[1:], 1)}

    def find_repeated(self) -> set[str]:
        """The components that are drawn more than once."""
        counts = Counter(node.component for node in self._list_boxes())
        return {component for component, count in counts.items() if count > 1}

    def _list_boxes(self) -> list[Node]:
        """The box of each basic event, as often as it is drawn."""
        events = (subtree.event for page in self._pages for subtree, _, _ in page.walk())
        return [event for event in events if isinstance(event, Node)]

    def list_notes(self) -> list[str]:
        drawn = {node.component for node in self._list_boxes()}
        idle = [node.name for node in self._level.all_boxes() if node.component not in drawn]
        return [f"the tree leaves out what never matters: {list_names(idle)}"] if idle else []

    def draw_groups(self) -> list[Group]:
        """The top of the tree, and below it the subtrees that are drawn apart, in rows like text."""
        rows = [self._place_rows(page) for page in self._pages]
        area = sum(page.width * each[-1].top for page, each in zip(self._pages, rows, strict=True))
        widest = max(PAGE_WIDTH, math.sqrt(2 * area))
        groups: list[Group] = []
        left = top = bottom = 0.0
        for number, (page, page_rows) in enumerate(zip(self._pages, rows, strict=True)):
            if number == 1 or (left and left + page.width > widest):
                left, top = 0, bottom + _PAGE_GAP
            groups += self._draw_page(page, left - page.left, [_Row(r.top + top, r.gates + top) for r in page_rows])
            left += page.width + _PAGE_GAP
            bottom = max(bottom, top + page_rows[-1].top - 2 * _DROP)
        return groups

    def _measure_box(self, event: Event) -> tuple[float, float]:
        return self._symbols.size(event) if isinstance(event, Node) else shapes.measure_description(event)

    def _place_rows(self, page: Subtree) -> list[_Row]:
        """The rows of a page, and one more that marks its end. All the gates of a row are level."""
        gates, ends = [0.0] * len(page.outline), [0.0] * len(page.outline)
        for subtree, _, row in page.walk():
            height = self._measure_box(subtree.event)[1]
            if isinstance(subtree.event, Node):
                ends[row] = max(ends[row], height + _STEM + shapes.EVENT_HEIGHT)
            elif height:
                gates[row] = max(gates[row], height + _STEM)
        depths = (max(end, gate + shapes.GATE_HEIGHT) + 2 * _DROP for gate, end in zip(gates, ends, strict=True))
        start = shapes.TRANSFER_HEIGHT + _STEM if page.event in self._transfers else 0.0
        tops = accumulate(depths, initial=start)
        return [_Row(top, top + gate) for top, gate in zip(tops, [*gates, 0], strict=True)]

    def _draw_page(self, page: Subtree, middle: float, rows: list[_Row]) -> Iterator[Group]:
        if page.event in self._transfers:
            top, pen = rows[0].top, self._choose_pen(page.event)
            triangle = shapes.draw_transfer(
                self._transfers[page.event], middle, top - _STEM - shapes.TRANSFER_HEIGHT, pen
            )
            yield Group("transfer-out", triangle)
            yield Group("wires", [line((middle, top - _STEM), (middle, top))])
        for subtree, offset, row in page.walk():
            if isinstance(subtree.event, Node):
                yield from self._draw_leaf(subtree.event, middle + offset, rows[row].top)
            else:
                yield from self._draw_gate(subtree, subtree.event, middle + offset, rows[row], rows[row + 1])

    def _draw_leaf(self, node: Node, x: float, top: float) -> Iterator[Group]:
        bottom = top + self._symbols.size(node)[1]
        draw = shapes.draw_undeveloped_event if shapes.is_undeveloped(node) else shapes.draw_basic_event
        stem = line((x, bottom), (x, bottom + _STEM))
        yield Group("leaf", [stem, *draw(x, bottom + _STEM, self._choose_pen(node))])
        yield self._symbols.draw_node(node, x, (top + bottom) / 2)

    def _draw_gate(self, subtree: Subtree, gate: GateEvent, x: float, row: _Row, below: _Row) -> list[Group]:
        pen, kind = self._choose_pen(gate), shapes.name_kind(gate)
        stem = row.top + self._measure_box(gate)[1]
        wires: list[Ink] = [line((x, stem), (x, row.gates))] if stem < row.gates else []
        symbols = []
        if subtree.is_transfer:
            symbols.append(Group("transfer-in", shapes.draw_transfer(self._transfers[gate], x, row.gates, pen)))
        else:
            base, bar = row.gates, below.top - _DROP
            if kind:
                symbols.append(Group("gate", shapes.draw_gate(kind, x, row.gates, pen)))
                base += shapes.GATE_HEIGHT - (0 if kind == "AND" else shapes.GATE_NOTCH)
            first, *others = (x + offset for _, offset in subtree.inputs)
            wires.append(line((x, base), (x, bar)))
            wires.append(line((first, below.top), (first, bar), *((end, bar) for end in others[-1:])))
            wires += (line((end, bar - 0.6), (end, below.top)) for end in others)
        if gate.title:
            symbols.append(shapes.draw_description(gate, x, row.top, pen, self._symbols.marks))
        return [Group("wires", wires), *symbols]

    def _choose_pen(self, event: Event) -> Pen:
        return replace(DOWN_PEN, width=2.6) if event in self._occurred else PLAIN_PEN

    def list_legend_entries(self) -> Iterator[Entry]:
        """The symbols that the tree holds, with their meanings."""
        pen = replace(PLAIN_PEN, width=1)

        def top_of(box: Shape) -> float:
            return box.y - 6.5

        gates = [event for event in self._events if isinstance(event, GateEvent)]
        votes = [gate.threshold for gate in gates if shapes.name_kind(gate).startswith("≥")]
        are_undeveloped = [shapes.is_undeveloped(node) for node in self._list_boxes()]
        if not all(are_undeveloped):
            yield lambda box: shapes.draw_basic_event(box.x, top_of(box), pen, 13), "basic event: the block fails"
        if any(are_undeveloped):
            meaning = "undeveloped event: the group or the sub-diagram fails as a whole"
            yield lambda box: shapes.draw_undeveloped_event(box.x, top_of(box), pen, 13), meaning
        if votes:
            meaning = f"voting gate. ≥{votes[0]} means that at least {votes[0]} of its inputs have occurred"
            yield lambda box: shapes.draw_gate("", box.x, top_of(box), pen, 0.44), meaning
        if self._transfers:
            meaning = "transfer: the tree continues below the triangle with the same number"
            yield lambda box: shapes.draw_transfer(None, box.x, top_of(box), pen, 13), meaning
        if not self._occurred.isdisjoint(gates):
            meaning = "a bold gate: its event has occurred"
            yield lambda box: shapes.draw_gate("", box.x, top_of(box), replace(DOWN_PEN, width=2), 0.44), meaning
