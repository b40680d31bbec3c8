"""Requirements of several phases that share modules, as one formula over independent pieces of the modules' lives.

A module works at the end of a phase if it has got through every phase so far. Given that it got through those before,
each is a chance of its own, and independent of the rest. So a module is replaced by a series of such pieces, one for
each phase that asks for it, and the phases in series are an ordinary formula. Its binary decision diagram (BDD) is
small only if each module's pieces are next to each other in the order of the variables.

J. D. Esary and H. Ziehms, "Reliability analysis of phased missions", in Reliability and Fault Tree Analysis, 1975.
X. Zang, H. Sun and K. S. Trivedi, "A BDD-based algorithm for reliability analysis of phased-mission systems", IEEE
Transactions on Reliability 48, 1999.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rbd.arrays import Complements, Floats
from rbd.structure.builders.formula import Formula
from rbd.structure.phased.logic import Logic, Step


class Piece(NamedTuple):
    """A module's life up to the end of a `phase`, from the end of the phase `before`. At first, `before` is None."""

    module: int
    before: int | None
    phase: int


class Pieces(NamedTuple):
    """A formula with a variable for each piece. `outputs` has, by phase, the slot for getting to the phase's end."""

    formula: Formula
    pieces: list[Piece]
    outputs: dict[int, int]


def cut_into_pieces(logic: Logic, requirements: Mapping[int, Sequence[int]]) -> Pieces:
    """The formula of some requirements, which are given by phase and in the order of the phases."""
    nodes = {phase: logic.list_under(tops, logic.modules) for phase, tops in requirements.items()}
    pieces: list[Piece] = []
    last_asked: dict[int, int] = {}
    for phase, own in nodes.items():
        for module in filter(logic.modules.__contains__, own):
            pieces.append(Piece(module, last_asked.get(module), phase))
            last_asked[module] = phase
    variables = {(piece.module, piece.phase): variable for variable, piece in enumerate(pieces)}
    steps: list[Step] = []

    def add_step(step: Step) -> int:
        steps.append(step)
        return len(pieces) + len(steps) - 1

    def add_series(slots: Sequence[int]) -> int:
        return slots[0] if len(slots) == 1 else add_step((len(slots), tuple(slots)))

    slots: dict[int, int] = {}  # of each node, in the last phase so far that asks for it
    outputs: dict[int, int] = {}
    for phase, own in nodes.items():
        for node in own:
            if node not in logic.modules:
                shape, parts = logic.steps[node]
                slots[node] = add_step((shape, tuple(slots[part] for part in parts)))
            elif node in slots:
                slots[node] = add_series([slots[node], variables[node, phase]])
            else:
                slots[node] = variables[node, phase]
        this_phase = add_series([slots[node] for node in requirements[phase]])
        phases_before = list(outputs.values())[-1:]  # the last output, if there is one, holds all before it
        outputs[phase] = add_series([this_phase, *phases_before])
    return Pieces(Formula(len(pieces), tuple(steps)), pieces, outputs)


def weigh_pieces(pieces: Sequence[Piece], values: Mapping[int, Complements]) -> Complements:
    """The probabilities that each piece works and fails, from its module's, which have a row for each phase."""
    up, down = (np.array([values[piece.module][side][piece.phase] for piece in pieces]) for side in (0, 1))
    up_before, down_before = np.ones_like(up), np.zeros_like(down)
    for row, (module, before, _) in enumerate(pieces):
        if before is not None:
            up_before[row], down_before[row] = values[module][0][before], values[module][1][before]
    lost = np.where(down < 0.5, down - down_before, up_before - up)  # from the smaller numbers, to keep digits
    return _divide(up, up_before, 0), _divide(lost, up_before, 1)


def _divide(part: Floats, whole: Floats, if_none: float) -> Floats:
    return np.clip(np.divide(part, whole, out=np.full_like(part, if_none), where=whole > 0), 0, 1)
