"""A measure as a function of a model's doubtful parameters."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from rbd.analyses.variation.columns import ColumnTable
from rbd.analyses.variation.directions import find_direction
from rbd.analyses.variation.question import Question
from rbd.arrays import Flags, Floats
from rbd.diagram.diagram import Diagram
from rbd.diagram.parameters.doubts import Doubt, Known
from rbd.diagram.parameters.parameter import doubt_of
from rbd.diagram.parameters.substitution import PlacedUse, list_all_uses, substitute
from rbd.errors import ModelError, Problems, join_words, quote
from rbd.progress import tracked

EXACT = 1e-9
"""The relative tolerance of an integral, where a case counts by itself."""

_MOST_NAMED = 4
_MOST_TABLES = 8  # that are cached


def list_doubts(diagram: Diagram) -> dict[str, Doubt]:
    """What is known of each parameter that is used and is not known exactly."""
    doubts = {name: doubt_of(parameter) for name, parameter in diagram.parameters.items()}
    used = {placed.name for placed in list_all_uses(diagram)} if doubts else set()
    return {name: doubt for name, doubt in doubts.items() if name in used and not doubt.is_known}


class Response:
    """Points have a row for each of the `doubts`, and a column for each case.

    Attributes:
        least, most: The values that all the keys of each parameter allow, as columns.
        nominal: The point of the nominal values.
        directions: For each parameter, 1 if the measure rises with it, -1 if it falls, and 0 if that is not sure.
    """

    def __init__(self, question: Question) -> None:
        self.question = question
        self.doubts = list_doubts(question.diagram)
        uses: dict[str, list[PlacedUse]] = defaultdict(list)
        for placed in list_all_uses(question.diagram):
            uses[placed.name].append(placed)
        allowed = [np.array([placed.use.allowed for placed in uses[name]]) for name in self.doubts]
        self.least = np.array([[ends[:, 0].max()] for ends in allowed])
        self.most = np.array([[ends[:, 1].min()] for ends in allowed])
        self.nominal = self.clip(np.array([[doubt.nominal] for doubt in self.doubts.values()]))
        self.directions = np.array([find_direction(uses[name], question) for name in self.doubts])
        self._tables: dict[bytes, ColumnTable | None] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Response, (self.question,)

    def clip(self, points: Floats) -> Floats:
        return np.clip(points, self.least, self.most)

    def is_quick(self, varied: Flags) -> bool:
        """Whether cases in which the flagged parameters vary are columns of one table."""
        return self._find_table(varied) is not None

    def _find_table(self, varied: Flags) -> ColumnTable | None:
        key = varied.tobytes()
        if key not in self._tables:
            if len(self._tables) > _MOST_TABLES:
                del self._tables[next(iter(self._tables))]
            names = [name for name, varies in zip(self.doubts, varied, strict=True) if varies]
            self._tables[key] = ColumnTable.make(self.question, names)
        return self._tables[key]

    def at(self, points: Floats, tolerance: float = EXACT) -> Floats:
        """The measure at points that lie within what is allowed."""
        count = points.shape[1]
        # One table for all parameters serves every call. Failing that, those that vary here may have one.
        table = self._find_table(np.ones(len(points), bool))
        if table is None:
            table = self._find_table((points != self.nominal).any(axis=1))
        results = np.full(count, np.nan)
        if table is not None:
            results = table.evaluate(dict(zip(self.doubts, points, strict=True)), count, tolerance)
        left = np.flatnonzero(np.isnan(results)).tolist()
        cases: Iterable[int] = left
        if tolerance == EXACT:  # otherwise these are samples, whose progress is reported by the sampler
            cases = tracked("evaluating", left, len(left))
        for case in cases:
            results[case] = self._answer(points[:, case])
        return results

    def _answer(self, point: Floats) -> float:
        """The general way: read the model again with these values, and ask it."""
        values = zip(self.doubts, point.tolist(), self.nominal[:, 0].tolist(), strict=True)
        changed = {name: value for name, value, nominal in values if value != nominal}
        problems = Problems()
        with problems.within(f"with {join_words(list(_describe(changed)) or ['the nominal values'])}"):
            variant = substitute(self.question.diagram, {name: Known(value) for name, value in changed.items()})
            return self.question.answer(variant)
        raise ModelError(problems)


def _describe(values: dict[str, float]) -> Iterator[str]:
    for name, value in list(values.items())[:_MOST_NAMED]:
        yield f"{quote(name)} at {value:.6g}"
    if len(values) > _MOST_NAMED:
        yield f"{len(values) - _MOST_NAMED:,} more"
