"""What every analysis is asked about: a diagram under one semantics, with some blocks held up or down."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from rbd import limits
from rbd.analyses.blocks import Blocks
from rbd.analyses.what_if import turn_gates_into_blocks
from rbd.arrays import Complements, Floats, Numbers, as_floats, chunks, restore_shape
from rbd.diagram.copies import LUMP
from rbd.diagram.diagram import Diagram, check_is_diagram, lump_copies, open_copies
from rbd.diagram.settings import read_times
from rbd.errors import ModelError, Problems, quote
from rbd.progress import tracked
from rbd.quantities import MOMENT, one_or_many
from rbd.semantics.choice import choose_semantics
from rbd.structure.compiled import Compiled
from rbd.structure.structure import Structure

Times = Iterable[float | str] | float | str

_Found = TypeVar("_Found")


class System:
    """The `blocks` give a table of values at any times, and the `semantics` turns it into the system's.

    Its `layout` is the diagram with the copies of each block lumped into one component, unless some block is held.
    An analysis that names blocks works on the system `in_detail`.
    """

    def __init__(
        self,
        diagram: Diagram,
        semantics: str | None = None,
        *,
        up: Iterable[str] = (),
        down: Iterable[str] = (),
        max_nodes: int = limits.DECISION_NODES,
        lumped: bool = True,
    ) -> None:
        check_is_diagram(diagram)
        chosen = choose_semantics(diagram, semantics)
        up, down = one_or_many(up), one_or_many(down)
        diagram = turn_gates_into_blocks(diagram, [*up, *down])
        self.diagram = diagram
        self.max_nodes = max_nodes
        self._kept: dict[object, Any] = {}
        can_lump = lumped and not up and not down  # a held name may be that of one copy
        self.layout = lump_copies(diagram) if can_lump else open_copies(diagram)
        self.blocks = Blocks(self.layout, chosen, up, down)
        self.semantics = chosen(self.layout, self.blocks.kinds, max_nodes)

    @property
    def in_detail(self) -> "System":
        """The same system with every copy as a block of its own."""
        return self if self.layout is open_copies(self.diagram) else self._opened

    @cached_property
    def _opened(self) -> "System":
        return System(self.diagram, self.semantics.name, max_nodes=self.max_nodes, lumped=False)

    @property
    def structure(self) -> Structure:
        return self.semantics.structure

    @property
    def compiled(self) -> Compiled:
        return self.semantics.compiled

    @property
    def depends_on_time(self) -> bool:
        return self.blocks.depend_on_time

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What every answer about it assumes."""
        return tuple(self.blocks.notes())

    def keep(self, analyse: Callable[["System"], _Found]) -> _Found:
        """The result of a costly analysis of this system, which is run once and then cached."""
        if analyse not in self._kept:
            self._kept[analyse] = analyse(self)
        found: _Found = self._kept[analyse]
        return found

    def self_dual_values(self, times: Floats) -> Complements:
        """The probability, credibility or belief that it works at each time, and that it has failed, without repair."""
        works, fails = self.over_time(times, lambda _, up, down: self.semantics.combine(up, down), count=2)
        return works, fails

    def reliability_and_unreliability(self, times: Floats) -> Complements:
        return self.semantics.to_reliability(self.self_dual_values(times))

    def over_time(
        self, times: Floats, compute: Callable[[Floats, Floats, Floats], Sequence[Floats]], count: int
    ) -> Floats:
        """The `count` curves that `compute(times, up, down)` gives. Times are taken in runs, to bound memory."""
        curves = np.empty((count, len(times)))
        runs = list(chunks(len(times), len(self.blocks.names)))
        with np.errstate(all="ignore"):
            for run in tracked("evaluating", runs, len(runs)):
                curves[:, run] = compute(times[run], *self.blocks.curves.survival_and_failure(times[run]))
        return curves

    def evaluate_at(self, time: ArrayLike | None, curve: Callable[[Floats], Floats]) -> Numbers:
        """A curve at the time that a caller gives: a float for a number, and an array of its shape for an array."""
        times = self.read_times(time)
        with np.errstate(all="ignore"):
            return restore_shape(curve(times.ravel()), times.shape)

    def read_times(self, time: ArrayLike | None) -> Floats:
        """The times that a caller means. A text may carry a unit, and none is needed where nothing depends on time."""
        if time is None:
            self.check_needs_no_time()
            return np.zeros(())
        if isinstance(time, str):
            time = MOMENT.read("a time", time, self.diagram.time_unit)
        elif isinstance(time, list | tuple | Iterator):
            time = [self.read_times(each) if isinstance(each, str) else each for each in time]
        times = as_floats(time)
        if (times < 0).any():
            raise ModelError(f"a time must be zero or more, not {times.min():g}")
        return times

    def times_or_own(self, time: Times | None) -> tuple[float, ...]:
        """The times that are asked for, or else the model's."""
        if time is None:
            return self.diagram.times
        problems = Problems()
        times = read_times(time, self.diagram.time_unit, problems)
        problems.raise_any()
        return times

    def check_needs_no_time(self, option_with_repair: str = "") -> None:
        """Refuse a question without a time. Of a repaired system, the user more likely wants the long run."""
        if not self.blocks.timed:
            return
        if option_with_repair:
            raise ModelError(
                f"to count repair and tests, in the long run, use {option_with_repair}. "
                "For the reliability without them, a time is needed (--time)"
            )
        name = self.blocks.names[self.blocks.timed[0]].removesuffix(f"/{LUMP}")
        raise ModelError(f"a time is needed, since {quote(name)} depends on it. Give one (--time)")

    def time_or_own(self, time: float | str | None) -> float | None:
        """The one time that is asked for, or else the model's first, if it has any."""
        if time is None:
            return next(iter(self.diagram.times), None)
        return MOMENT.read("a time", time, self.diagram.time_unit)
