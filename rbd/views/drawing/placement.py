"""The figure of each kind of part."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from rbd.recursion import Recursive, unwind
from rbd.views.drawing.figure import DOWN, LEAD, LEFT, RIGHT, ROW_GAP, UP, Figure
from rbd.views.drawing.layered import mesh_figure
from rbd.views.drawing.nodes import Node
from rbd.views.drawing.parts import Frame, Ladder, Mesh, Mirrored, OneWay, Parallel, Part, Rung, Series, stages_of
from rbd.views.drawing.symbols import Symbols

_STAGE_GAP = 24.0
_PAGE_WIDTH = 1500.0


def figure_of(whole: Part, source: Node, sink: Node, symbols: Symbols) -> Figure:
    """The figure from dot to dot. A long series is broken into rows, like text."""
    stages = [unwind(_figure(stage, symbols)) for stage in stages_of(whole)]
    area = sum((stage.width + _STAGE_GAP) * (stage.up + stage.down + 3 * ROW_GAP) for stage in stages)
    rows = _rows(stages, max(_PAGE_WIDTH, math.sqrt(1.5 * area)))
    rows[0].insert(0, _symbol(source, symbols))
    rows[-1].append(_symbol(sink, symbols))
    first, *others = map(_series, rows)
    figure, indent = Figure(), rows[0][0].width + _STAGE_GAP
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
    """The stages in rows of about equal width."""
    total = sum(stage.width + _STAGE_GAP for stage in stages)
    share = total / max(1, math.ceil(total / widest))
    rows: dict[int, list[Figure]] = {}
    x = 0.0
    for stage in stages:
        rows.setdefault(int((x + stage.width / 2) / share), []).append(stage)
        x += stage.width + _STAGE_GAP
    return list(rows.values()) or [[]]


def _figure(part: Part, symbols: Symbols) -> Recursive[Figure]:
    match part:
        case Node():
            return _symbol(part, symbols)
        case Series():
            return _series((yield _figures(part.stages, symbols)))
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
            upper, lower = (yield _figures(part.upper, symbols)), (yield _figures(part.lower, symbols))
            rungs = []
            for rung in part.rungs:
                rungs.append(_rung(rung, (yield _figures(stages_of(rung.part), symbols))))
            return _ladder(upper, lower, part.rungs, rungs, symbols)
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


def _series(stages: Sequence[Figure]) -> Figure:
    figure = Figure()
    for index, stage in enumerate(stages):
        x = figure.width + _STAGE_GAP * (index > 0)
        figure.wire((figure.width, 0), (x, 0))
        figure.place(stage, x, 0)
        figure.width = x + stage.width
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


def _rung(rung: Rung, stages: Sequence[Figure]) -> Figure:
    """The rung around (0, 0), with its upper end `width / 2` to the left of there and its lower as far to the right.

    Plain boxes stand one above the other. Anything larger keeps its direction, on the middle stroke of a Z.
    """
    sense = DOWN if rung.downwards else UP
    if all(isinstance(stage, Node) and stage.role == "block" and not stage.units for stage in stages_of(rung.part)):
        height = sum(stage.up + stage.down + _STAGE_GAP for stage in stages) + _STAGE_GAP
        figure, y = Figure(0, height / 2, height / 2), -height / 2
        for stage in [*stages, Figure()]:
            figure.wire((0, y), (0, y + _STAGE_GAP))
            if rung.downwards != rung.upwards:
                figure.arrows.append(((0, y + _STAGE_GAP / 2 + 4 * sense[1]), sense))
            figure.place(stage, -stage.width / 2, y + _STAGE_GAP + stage.up)
            y += _STAGE_GAP + stage.up + stage.down
        return figure
    inner = _series(stages)
    half, reach = inner.width / 2 + LEAD, max(inner.up, inner.down) + _STAGE_GAP
    figure = Figure(2 * half, reach, reach)
    figure.string(inner, -half, half, 0)
    for side in -1, 1:
        figure.wire((side * half, 0), (side * half, side * reach))
        if rung.downwards != rung.upwards:
            figure.arrows.append(((side * half, side * reach / 2 + 4 * sense[1]), sense))
    return figure


def _ladder(
    upper: Sequence[Figure], lower: Sequence[Figure], rungs: Sequence[Rung], drawn: Sequence[Figure], symbols: Symbols
) -> Figure:
    joints = [[_symbol(node, symbols) if node else Figure() for node in (rung.upper, rung.lower)] for rung in rungs]
    half = max(
        (max(part.down for part in upper) + ROW_GAP + max(part.up for part in lower)) / 2,
        *(rung.up + max(joint.up for joint in pair) for rung, pair in zip(drawn, joints, strict=True)),
    )
    figure = Figure()
    ends, x = [0.0, 0.0], 0.0
    for index, parts in enumerate(zip(upper, lower, strict=True)):
        right = x + max(part.width for part in parts) + 2 * LEAD
        for part, end, y in zip(parts, ends, (-half, half), strict=True):
            figure.wire((end, y), (x, y))
            figure.string(part, x, right, y)
        x = right
        if index < len(rungs):
            rung, pair = drawn[index], joints[index]
            span = rung.width + max(part.width for part in [*pair, *(p for p, *_ in rung.parts if not rung.width)])
            figure.place(rung, x + span / 2, 0)
            for side, joint in zip((-1, 1), pair, strict=True):
                centre, y = x + (span + side * rung.width) / 2, side * half
                figure.wire((x, y), (centre - joint.width / 2, y))
                figure.place(joint, centre - joint.width / 2, y)
                figure.wire((centre, side * rung.up), (centre, y - side * joint.up))
                figure.joints += [] if joint.width else [(centre, y)]
                ends[side > 0] = centre + joint.width / 2
            x += span
    for bar in 0, x:
        figure.wire((bar, -half), (bar, half))
    figure.width = x
    return figure
