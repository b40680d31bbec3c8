"""The figure of each kind of part.

Figures are built from the inside out, like boxes in typesetting. Each is entered at the left end of its axis and left
at the right end, and knows how far it reaches above and below. That is all that the figure around it needs, so nothing
overlaps. Inner figures are referred to and not copied, and get their final coordinates in one pass at the end, so the
cost is linear in the number of parts outside meshes.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from rbd.recursion import Recursive, unwind
from rbd.views.drawing.figure import LEAD, LEFT, RIGHT, ROW_GAP, STAGE_GAP, Figure, place_in_row
from rbd.views.drawing.layered import lay_out_mesh
from rbd.views.drawing.nodes import Node
from rbd.views.drawing.parts import Frame, Ladder, Mesh, Mirrored, OneWay, Parallel, Part, Series, stages_of
from rbd.views.drawing.rails import lay_out_ladder, lay_out_rung
from rbd.views.drawing.symbols import Symbols

_PAGE_WIDTH = 1500.0


def lay_out_whole(whole: Part, source: Node, sink: Node, symbols: Symbols) -> Figure:
    """The figure from dot to dot. A long series is broken into rows, like text."""
    stages = [unwind(_lay_out_part(stage, symbols)) for stage in stages_of(whole)]
    area = sum((stage.width + STAGE_GAP) * (stage.up + stage.down + 3 * ROW_GAP) for stage in stages)
    rows = _break_into_rows(stages, max(_PAGE_WIDTH, math.sqrt(1.5 * area)))
    rows[0].insert(0, _lay_out_symbol(source, symbols))
    rows[-1].append(_lay_out_symbol(sink, symbols))
    return _stack_rows([place_in_row(row) for row in rows], indent=rows[0][0].width + STAGE_GAP).flatten()


def _stack_rows(rows: Sequence[Figure], indent: float) -> Figure:
    """Put rows one below the other, with a wire that runs back from the end of each to the start of the next."""
    first, *others = rows
    figure = Figure()
    figure.place(first, 0, 0)
    x, y = first.width, 0.0
    for row in others:
        turn = figure.down + 1.5 * ROW_GAP
        below = turn + 1.5 * ROW_GAP + row.up
        figure.wire((x, y), (x + LEAD, y), (x + LEAD, turn), (indent - LEAD, turn), (indent - LEAD, below))
        figure.wire((indent - LEAD, below), (indent, below))
        figure.arrows.append((((x + indent) / 2, turn), LEFT))
        figure.place(row, indent, below)
        x, y = indent + row.width, below
    return figure


def _break_into_rows(stages: Sequence[Figure], widest: float) -> list[list[Figure]]:
    """The stages in as few rows as `widest` allows, at the least width that needs no more, which evens them out."""
    fewest = _fill_rows(stages, widest)
    for percent in range(40, 100, 2):
        rows = _fill_rows(stages, widest * (percent / 100))
        if len(rows) == len(fewest):
            return rows
    return fewest


def _fill_rows(stages: Sequence[Figure], width: float) -> list[list[Figure]]:
    """Greedy line breaking: each row takes stages for as long as they fit."""
    rows: list[list[Figure]] = [[]]
    x = 0.0
    for stage in stages:
        if rows[-1] and x + stage.width > width:
            rows.append([])
            x = 0
        rows[-1].append(stage)
        x += stage.width + STAGE_GAP
    return rows


def _lay_out_part(part: Part, symbols: Symbols) -> Recursive[Figure]:
    """Each `yield` is a recursive call, which `unwind` makes without Python's stack, since nesting may be deep."""
    match part:
        case Node():
            return _lay_out_symbol(part, symbols)
        case Series():
            row = place_in_row((yield _lay_out_parts(part.stages, symbols)))
            return row.record_group(part) if part.stages else row
        case Parallel():
            return _lay_out_parallel((yield _lay_out_parts(part.branches, symbols)), part.vote, symbols).record_group(
                part
            )
        case OneWay():
            return _lay_out_one_way((yield _lay_out_part(part.part, symbols)))
        case Mirrored():
            inner = yield _lay_out_part(part.part, symbols)
            figure = Figure(inner.width)
            figure.place(inner, 0, 0, mirror=True)
            return figure
        case Frame():
            return _lay_out_frame((yield _lay_out_part(part.part, symbols)), part.node, symbols)
        case Ladder():
            bays, ties = [], []
            for bay in part.bays:
                bays.append((yield _lay_out_parts(bay, symbols)))
            for tie in part.ties:
                rungs = []
                for rung in tie.rungs:
                    rungs.append(lay_out_rung(rung, (yield _lay_out_parts(stages_of(rung.part), symbols))))
                ties.append(([_lay_out_symbol(node, symbols) if node else Figure() for node in tie.joints], rungs))
            return lay_out_ladder(bays, ties)
        case Mesh():
            stages = []
            for link in part.links:
                stages.append((yield _lay_out_parts(stages_of(link.part), symbols)))
            return lay_out_mesh(part, stages, symbols)


def _lay_out_parts(parts: Sequence[Part], symbols: Symbols) -> Recursive[list[Figure]]:
    figures = []
    for part in parts:
        figures.append((yield _lay_out_part(part, symbols)))
    return figures


def _lay_out_symbol(node: Node, symbols: Symbols) -> Figure:
    width, height = symbols.size(node)
    figure = Figure(width, height / 2, height / 2, symbols=[(node, (width / 2, 0))])
    if node.role == "junction":
        figure.wire((0, 0), (width, 0))
    return figure


def _lay_out_parallel(branches: Sequence[Figure], vote: Node | None, symbols: Symbols) -> Figure:
    """Branches between two bus bars. A vote sits on the right one, so that each branch is plainly one input."""
    radius = symbols.size(vote)[0] / 2 if vote else 0
    steps = (max(a.down, 4) + ROW_GAP + max(b.up, 4) for a, b in pairwise(branches))
    rows = list(accumulate(steps, initial=0.0))
    middle = rows[-1] / 2
    # The axis moves to a branch that is nearly in the middle, which saves a small step in the wire.
    nearest = min(rows, key=lambda y: abs(y - middle))
    axis = nearest if abs(nearest - middle) < max(radius + 4, 12) else middle
    inner = max(branch.width for branch in branches) + 2 * LEAD
    bar = inner + radius
    figure = Figure(bar + radius, radius, radius)
    for branch, y in zip(branches, rows, strict=True):
        figure.place_on_wire(branch, 0, inner, y - axis)
        figure.wire((inner, y - axis), (bar, y - axis))
    for x in 0, bar:
        figure.wire((x, -axis), (x, rows[-1] - axis))
    if vote:
        figure.symbols.append((vote, (bar, 0)))
    return figure


def _lay_out_one_way(inner: Figure) -> Figure:
    figure = Figure(inner.width + 2 * LEAD if inner.width else LEAD, 4, 4)
    figure.place_on_wire(inner, 0, figure.width, 0)
    tips = [8, figure.width] if inner.width else [13]
    figure.arrows += [((x, 0), RIGHT) for x in tips]
    return figure


def _lay_out_frame(inner: Figure, node: Node, symbols: Symbols) -> Figure:
    heading_width, heading_height = symbols.measure_heading(node)
    figure = Figure(max(inner.width + 2 * LEAD, heading_width))
    figure.place_on_wire(inner, 0, figure.width, 0)
    figure.cover(-inner.up - heading_height, inner.down + 12)
    figure.frames.append((node, (0, -figure.up), (figure.width, figure.down)))
    return figure
