"""The figure of a bridge, or of any ladder.

Each rail is one level line, as far from the next as the tallest bay or rung between them needs. Bays and ties then
follow each other from left to right, each as wide as its widest part. So no wires cross, and the cost is linear.
"""

from collections.abc import Sequence
from itertools import accumulate

from rbd.views.drawing.figure import DOWN, LEAD, ROW_GAP, STAGE_GAP, UP, Figure, place_in_row
from rbd.views.drawing.ink import Point
from rbd.views.drawing.nodes import Node
from rbd.views.drawing.parts import Rung, stages_of

_Tie = tuple[Sequence[Figure], Sequence[Figure]]
"""The figures of a tie's joints, and of its rungs."""


def lay_out_rung(rung: Rung, stages: Sequence[Figure]) -> Figure:
    """A rung that runs from (0, -`up`) to (`width`, `down`).

    Plain boxes stand one above the other. Anything larger stays level, on the middle stroke of a Z.
    """
    if all(isinstance(stage, Node) and stage.role == "block" and not stage.units for stage in stages_of(rung.part)):
        return _lay_out_upright_rung(stages, _find_direction(rung))
    return _lay_out_level_rung(stages, _find_direction(rung))


def _find_direction(rung: Rung) -> Point | None:
    """The way that a rung carries flow, unless it carries it both ways."""
    if rung.downwards == rung.upwards:
        return None
    return DOWN if rung.downwards else UP


def _lay_out_upright_rung(stages: Sequence[Figure], direction: Point | None) -> Figure:
    height = sum(stage.up + stage.down + STAGE_GAP for stage in stages) + STAGE_GAP
    figure, y = Figure(0, height / 2, height / 2), -height / 2
    for stage in [*stages, Figure()]:  # the empty figure brings the wire below the last box
        figure.wire((0, y), (0, y + STAGE_GAP))
        if direction:
            figure.arrows.append(((0, y + STAGE_GAP / 2 + 4 * direction[1]), direction))
        figure.place(stage, -stage.width / 2, y + STAGE_GAP + stage.up)
        y += STAGE_GAP + stage.up + stage.down
    return figure


def _lay_out_level_rung(stages: Sequence[Figure], direction: Point | None) -> Figure:
    inner = place_in_row(stages)
    reach = max(inner.up, inner.down) + STAGE_GAP
    figure = Figure(inner.width + 2 * LEAD, reach, reach)
    figure.place_on_wire(inner, 0, figure.width, 0)
    for x, outwards in (0, UP), (figure.width, DOWN):
        heading = direction or outwards
        figure.wire((x, 0), (x, outwards[1] * reach))
        figure.arrows.append(((x, outwards[1] * (reach - STAGE_GAP / 2) + 4 * heading[1]), heading))
    return figure


def lay_out_ladder(bays: Sequence[Sequence[Figure]], ties: Sequence[_Tie]) -> Figure:
    """The rails between two bus bars, with the axis on the middle rail, or half-way between the middle two."""
    rows = list(accumulate((_measure_pitch(bays, ties, rail) for rail in range(len(bays[0]) - 1)), initial=0.0))
    axis = (rows[len(rows) // 2] + rows[(len(rows) - 1) // 2]) / 2
    rows = [y - axis for y in rows]
    figure = Figure()
    for place, bay in enumerate(bays):
        if place:
            _add_tie(figure, *ties[place - 1], rows)
        left = figure.width
        figure.width += max(part.width for part in bay) + 2 * LEAD
        for part, y in zip(bay, rows, strict=True):
            figure.place_on_wire(part, left, figure.width, y)
    for x in 0, figure.width:
        figure.wire((x, rows[0]), (x, rows[-1]))
    return figure


def _measure_pitch(bays: Sequence[Sequence[Figure]], ties: Sequence[_Tie], rail: int) -> float:
    """How far the next rail must lie below this one."""
    return max(
        *(bay[rail].down + ROW_GAP + bay[rail + 1].up for bay in bays),
        *(joints[rail].down + 2 * rungs[rail].up + joints[rail + 1].up for joints, rungs in ties),
    )


def _add_tie(figure: Figure, joints: Sequence[Figure], rungs: Sequence[Figure], rows: Sequence[float]) -> None:
    """Extend the figure by a tie. A level rung has a width, so it shifts the joints below it to the right."""
    upright = (box for rung in rungs if not rung.width for box, *_ in rung.parts)
    left, margin = figure.width, max(box.width for box in [*joints, *upright]) / 2
    xs = list(accumulate((rung.width for rung in rungs), initial=left + margin))
    figure.width = xs[-1] + margin
    for joint, x, y in zip(joints, xs, rows, strict=True):
        figure.wire((left, y), (x - joint.width / 2, y))
        figure.place(joint, x - joint.width / 2, y)
        figure.wire((x + joint.width / 2, y), (figure.width, y))
        if not joint.width:
            figure.joints.append((x, y))
    for rail, rung in enumerate(rungs):
        top, bottom = rows[rail] + joints[rail].down, rows[rail + 1] - joints[rail + 1].up
        middle = (top + bottom) / 2
        figure.wire((xs[rail], top), (xs[rail], middle - rung.up))
        figure.place(rung, xs[rail], middle)
        figure.wire((xs[rail + 1], middle + rung.down), (xs[rail + 1], bottom))
