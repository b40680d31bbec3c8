"""What possibility and uncertainty share: a system is as good as the weakest block of its best path."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rbd.arrays import Flags, Floats, Tails
from rbd.errors import LimitError
from rbd.evaluators.base import Evaluator
from rbd.structure.structure import Structure


class MaxMinEvaluator(Evaluator):
    """An evaluator on the graph itself, which takes near-linear time at any size."""

    _measures = "improvement", "limiting"

    def _system(self, up: Floats, down: Floats) -> Tails:
        # Failure runs the other way, so its min-max is the negated max-min of its negatives.
        works, negated = np.split(self._structure.maxmin(np.concatenate([up, -down], axis=1)), 2)
        return np.minimum(works, 1), np.maximum(-negated, 0) + 0.0

    def _is_limit(self, levels: Floats) -> Flags:
        return np.zeros(len(levels), bool)  # a curve that is overtaken by a level one does reach that level

    def _importance(self, blocks: Tails, measures: Sequence[str], notes: list[str]) -> dict[str, NDArray[Any]]:
        up, down = blocks[0][:, 0], blocks[1][:, 0]
        system = self._system(*blocks)
        with_each = self._structure.maxmin.with_each
        perfected = np.minimum(with_each(up, np.inf), 1), np.maximum(-with_each(-down, np.inf), 0)
        found: dict[str, NDArray[Any]] = {"improvement": self._rise(system, perfected)}
        if "limiting" in measures:
            try:
                found["limiting"] = self._limiting((up > system[0]) | (down < system[1]))
            except LimitError as error:
                found["limiting"] = np.full(len(up), None)
                notes.append(f"the limiting blocks are not known: {error}")
        return found

    def _rise(self, before: Tails, after: Tails) -> Floats:
        """How far reliability rises between two pairs of self-dual tails."""
        return np.where(before[0] > 0.5, before[1] - after[1], after[0] - before[0])

    def _limiting(self, better: Flags) -> Flags:
        """The blocks of the minimal cut sets that hold no block better than the system."""
        circuit = self.diagram._circuit
        rest = Structure(circuit.with_perfect(np.flatnonzero(better).tolist())) if better.any() else self._structure
        return np.isin(np.arange(len(better)), list(rest.compiled(self._max_nodes).relevant))
