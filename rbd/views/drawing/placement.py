"""The figure of each kind of part."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from rbd.recursion import Recursive, unwind
from rbd.views.drawing.figure import LEAD, LEFT, RIGHT, ROW_GAP, STAGE_GAP, Figure, in_a_row
from rbd.views.drawing.layered import mesh_figure
from rbd.views.drawing.nodes import Node
from rbd.views.drawing.parts import Frame, Ladder, Mesh, Mirrored, OneWay, Parallel, Part, Series, stages_of
from rbd.views.drawing.rails import ladder_figure, rung_figure
from rbd.views.drawing.symbols import Symbols

_PAGE_WIDTH = 1500.0


def figure_of(whole: Part, source: Node, sink: Node, symbols: Symbols) -> Figure:
    """The figure from dot to dot. A long series is broken into rows, like text."""
    stages = [unwind(_figure(stage, symbols)) for stage in stages_of(whole)]
    area = sum((stage.width + STAGE_GAP) * (stage.up + stage.down + 3 * ROW_GAP) for stage in stages)
    rows = _rows(stages, max(_PAGE_WIDTH, math.sqrt(1.5 * area)))
    rows[0].insert(0, _symbol(source, symbols))
    rows[-1].append(_symbol(sink, symbols))
    first, *others = map(in_a_row, rows)
    figure, indent = Figure(), rows[0][0].width + STAGE_GAP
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
    return figure.flattened()


def _rows(stages: Sequence[Figure], widest: float) -> list[list[Figure]]:
    """The stages in as few rows as `widest` allows, and then in rows as even as they can be."""

    def filled(width: float) -> list[list[Figure]]:
        rows: list[list[Figure]] = [[]]
        x = 0.0
        for stage in stages:
            if rows[-1] and x + stage.width > width:
                rows.append([])
                x = 0
            rows[-1].append(stage)
            x += stage.width + STAGE_GAP
        return rows

    fewest = len(filled(widest))
    return next(rows for percent in range(40, 101, 2) if len(rows := filled(widest * (percent / 100))) == fewest)


def _figure(part: Part, symbols: Symbols) -> Recursive[Figure]:
    match part:
        case Node():
            return _symbol(part, symbols)
        case Series():
            return in_a_row((yield _figures(part.stages, symbols)))
        case Parallel():
            return _parallel((yield _figures(part.branches, symbols)), part.vote, symbols)
        case OneWay():
            return _one_way((yield _figure(part.part, symbols)))
        case Mirrored():
            inner = yield _figure(part.part, symbols)
            figure = Figure(inner.width)
            figure.place(inner, 0, 0, mirror=True)
            return figure
        case Frame():
            return _frame((yield _figure(part.part, symbols)), part.node, symbols)
        case Ladder():
            bays, ties = [], []
            for bay in part.bays:
                bays.append((yield _figures(bay, symbols)))
            for tie in part.ties:
                rungs = []
                for rung in tie.rungs:
                    rungs.append(rung_figure(rung, (yield _figures(stages_of(rung.part), symbols))))
                ties.append(([_symbol(node, symbols) if node else Figure() for node in tie.joints], rungs))
            return ladder_figure(bays, ties)
        case Mesh():
            stages = []
            for link in part.links:
                stages.append((yield _figures(stages_of(link.part), symbols)))
            return mesh_figure(part, stages, symbols)


def _figures(parts: Sequence[Part], symbols: Symbols) -> Recursive[list[Figure]]:
    figures = []
    for part in parts:
        figures.append((yield _figure(part, symbols)))
    return figures


def _symbol(node: Node, symbols: Symbols) -> Figure:
    width, height = symbols.size(node)
    figure = Figure(width, height / 2, height / 2, symbols=[(node, (width / 2, 0))])
    if node.role == "junction":
        figure.wire((0, 0), (width, 0))
    return figure


def _parallel(branches: Sequence[Figure], vote: Node | None, symbols: Symbols) -> Figure:
    """Branches between two bus bars. A vote sits on the right one, so that each branch is plainly one input."""
    radius = symbols.size(vote)[0] / 2 if vote else 0
    steps = (max(a.down, 4) + ROW_GAP + max(b.up, 4) for a, b in pairwise(branches))
    rows = list(accumulate(steps, initial=0.0))
    middle = rows[-1] / 2
    nearest = min(rows, key=lambda y: abs(y - middle))
    axis = nearest if abs(nearest - middle) < max(radius + 4, 12) else middle
    inner = max(branch.width for branch in branches) + 2 * LEAD
    bar = inner + radius
    figure = Figure(bar + radius, radius, radius)
    for branch, y in zip(branches, rows, strict=True):
        figure.string(branch, 0, inner, y - axis)
        figure.wire((inner, y - axis), (bar, y - axis))
    for x in 0, bar:
        figure.wire((x, -axis), (x, rows[-1] - axis))
    if vote:
        figure.symbols.append((vote, (bar, 0)))
    return figure


def _one_way(inner: Figure) -> Figure:
    figure = Figure(inner.width + 2 * LEAD if inner.width else LEAD, 4, 4)
    figure.string(inner, 0, figure.width, 0)
    figure.arrows += [((x, 0), RIGHT) for x in ([8, figure.width] if inner.width else [13])]
    return figure


def _frame(inner: Figure, node: Node, symbols: Symbols) -> Figure:
    heading_width, heading_height = symbols.heading_size(node)
    figure = Figure(max(inner.width + 2 * LEAD, heading_width))
    figure.string(inner, 0, figure.width, 0)
    figure.cover(-inner.up - heading_height, inner.down + 12)
    figure.frames.append((node, (0, -figure.up), (figure.width, figure.down)))
    return figure
