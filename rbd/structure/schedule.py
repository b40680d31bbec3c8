"""The order in which a tree's parts are evaluated, with equal shapes side by side."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from rbd.arrays import Integers

Shape = TypeVar("Shape", bound=Hashable)


@dataclass(frozen=True)
class Batch(Generic[Shape]):
    """Parts of one shape that do not depend on each other. `inputs` has a column of slots for each."""

    shape: Shape
    inputs: Integers
    outputs: Integers


class Schedule(Generic[Shape]):
    """Slots hold values: first those of the components, then one for each part, after those of its inputs."""

    def __init__(self, components: int) -> None:
        self.components = components
        self.parts: list[tuple[Shape, Sequence[int]]] = []
        self.root: int | None = None
        """The slot of the system, or None for a bare wire."""

    @property
    def slots(self) -> int:
        return self.components + len(self.parts)

    def add(self, shape: Shape, inputs: Sequence[int]) -> int:
        self.parts.append((shape, inputs))
        return self.slots - 1

    @cached_property
    def batches(self) -> list[Batch[Shape]]:
        heights = [0] * self.components
        groups: dict[tuple[int, Shape], list[int]] = defaultdict(list)
        for slot, (shape, inputs) in enumerate(self.parts, self.components):
            heights.append(1 + max(map(heights.__getitem__, inputs), default=0))
            groups[heights[slot], shape].append(slot)
        return [
            Batch(shape, np.array([self.parts[slot - self.components][1] for slot in slots], int).T, np.array(slots))
            for (_, shape), slots in sorted(groups.items(), key=lambda group: group[0][0])
        ]
