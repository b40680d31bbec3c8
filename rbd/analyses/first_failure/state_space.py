"""The joint states of a stage's components, and the transitions between them.

Each state of each family of interchangeable units is a *slot*. A state of the stage lists a slot for each unit that is
not as good as new, in rising order. So it is as long as its number of failures, however wide the stage is.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from rbd.analyses.first_failure.symmetry import Unit
from rbd.analyses.stages import Stage
from rbd.arrays import Flags
from rbd.components.states import StateModel
from rbd.structure.maxmin import MaxMin

State = tuple[int, ...]

_MOST_STARTS = 20_000


class StateLimitError(Exception):
    """The stage has too many likely states."""


@dataclass(frozen=True, slots=True)
class _Slot:
    """One state of a unit: which of its components `work`, and its `moves` to other slots with their rates."""

    family: int
    works: tuple[bool, ...]
    start: float
    moves: list[tuple[int, float]]
    repair_rate: float


class StateSpace:
    """The `models` are the Markov chains of the stage's members, by their numbers."""

    def __init__(self, stage: Stage, families: Sequence[Sequence[Unit]], models: Mapping[int, StateModel]) -> None:
        rows = {member: row for row, member in enumerate(stage.members)}
        self._maxmin = MaxMin(stage.alone(), len(rows))
        self._rows = [[[rows[member] for member in unit] for unit in units] for units in families]
        self._slots: list[_Slot] = []
        self._new_slots = []
        self._all_new = np.empty(len(rows), np.uint8)
        for family, units in enumerate(families):
            new = len(self._slots)
            self._new_slots.append(new)
            self._slots += _list_slots(family, new, [models[member] for member in units[0]])
            self._all_new[self._rows[family]] = self._slots[new].works

    def list_starts(self) -> dict[State, float]:
        """The states at time 0 with their probabilities. Fixed blocks, for one, may have failed already."""
        # For each family: what one unit may add to the state, and with what probability. A new unit adds nothing.
        choices: dict[int, list[tuple[State, float]]] = defaultdict(list)
        for number, slot in enumerate(self._slots):
            if slot.start:
                is_new = number == self._new_slots[slot.family]
                choices[slot.family].append((() if is_new else (number,), slot.start))
        starts: dict[State, float] = {(): 1.0}
        for family, units in enumerate(self._rows):
            if choices[family] == [((), 1.0)]:  # all its units start new
                continue
            for _ in units:
                extended: dict[State, float] = defaultdict(float)
                for (state, probability), (added, chance) in product(starts.items(), choices[family]):
                    if probability * chance > 1e-100:
                        extended[tuple(sorted(state + added))] += probability * chance
                starts = extended
                if len(starts) > _MOST_STARTS:
                    raise StateLimitError
        return starts

    def list_moves(self, state: State) -> Iterator[tuple[State, float, float]]:
        """Each next state, the rate to it, and the rate at which repairs would undo such a move."""
        counts = Counter(state)
        busy = Counter(self._slots[number].family for number in state)
        # The state does not list the units that are as good as new, but they can move too.
        for family, new in enumerate(self._new_slots):
            if busy[family] < len(self._rows[family]):
                counts[new] = len(self._rows[family]) - busy[family]
        for number, count in counts.items():
            slot = self._slots[number]
            new = self._new_slots[slot.family]
            rest = state
            if number != new:
                place = state.index(number)
                rest = state[:place] + state[place + 1 :]
            for target, rate in slot.moves:
                following = rest if target == new else tuple(sorted((*rest, target)))
                undoing = (counts[target] + 1) * self._slots[target].repair_rate if target > number else 0
                yield following, count * rate, undoing

    def find_working(self, states: Sequence[State]) -> Flags:
        """Whether the stage works in each state."""
        table = np.tile(self._all_new, (len(states), 1))
        for values, state in zip(table, states, strict=True):
            taken: dict[int, int] = defaultdict(int)
            for number, count in Counter(state).items():
                slot = self._slots[number]
                first = taken[slot.family]
                values[self._rows[slot.family][first : first + count]] = slot.works
                taken[slot.family] += count
        return self._maxmin(table.T) > 0


def _list_slots(family: int, first: int, models: Sequence[StateModel]) -> list[_Slot]:
    """The joint states of one unit's independent components. A repair leads to an earlier one."""
    moves_by_model = []
    for model in models:
        moves = defaultdict(list)
        chain = model.chain
        transitions = zip(chain.origins.tolist(), chain.targets.tolist(), chain.rates.tolist(), strict=True)
        for origin, target, rate in transitions:
            moves[origin].append((target, rate))
        moves_by_model.append(moves)
    joint_states = list(product(*(range(model.chain.size) for model in models)))
    numbers = {joint: first + index for index, joint in enumerate(joint_states)}
    slots = []
    for joint, number in numbers.items():
        own_moves = [
            (numbers[*joint[:place], target, *joint[place + 1 :]], rate)
            for place, state in enumerate(joint)
            for target, rate in moves_by_model[place][state]
        ]
        works = tuple(bool(model.works[state]) for model, state in zip(models, joint, strict=True))
        start = math.prod(float(model.chain.start[state]) for model, state in zip(models, joint, strict=True))
        repair_rate = sum(rate for target, rate in own_moves if target < number)
        slots.append(_Slot(family, works, start, own_moves, repair_rate))
    return slots
