"""The curves of many components at once, with their repair and their tests."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from rbd.arrays import Complements, Floats, Integers, chunks
from rbd.components.base import Component, LongRun
from rbd.components.steady import Steady
from rbd.components.timetable import Timetable
from rbd.components.unrepaired import Unrepaired
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.curves import Curves
from rbd.lifetimes.fixed import Fixed

_CACHED_VALUES = 1 << 14
_PERFECT = Unrepaired(Fixed(1.0, "probability"))


class AvailabilityCurves:
    """Results have a row for each component. One that is not repaired follows its entry in `lifetimes`.

    Equal components are calculated once.
    """

    def __init__(
        self, components: Sequence[Component], lifetimes: Sequence[Lifetime], with_repair: bool = True
    ) -> None:
        self._components, self._lifetimes = components, lifetimes
        self._repaired: dict[Component, list[int]] = defaultdict(list)
        self._unrepaired = []
        for row, component in enumerate(components):
            if with_repair and component.is_repaired:
                self._repaired[component].append(row)
            else:
                self._unrepaired.append(row)

    def with_only(self, rows: Collection[int]) -> "AvailabilityCurves":
        """The same table, in which the components of all other rows never fail."""
        components: list[Component] = [_PERFECT] * len(self._components)
        lifetimes = [_PERFECT.lifetime] * len(self._components)
        for row in rows:
            components[row], lifetimes[row] = self._components[row], self._lifetimes[row]
        return AvailabilityCurves(components, lifetimes)

    def availabilities(self, times: Floats) -> Complements:
        if not self._repaired:
            return self._curves.survival_and_failure(times)
        up, down = np.empty((2, len(self._components), len(times)))
        up[self._unrepaired], down[self._unrepaired] = self._curves.survival_and_failure(times)
        for rows, batch in self._batches:
            runs = [slice(None)]
            if batch.test_schedules:  # its long formulas are fastest on arrays that stay in the processor's cache
                runs = list(chunks(len(times), len(rows), _CACHED_VALUES))
            for run in runs:
                up[rows, run], down[rows, run] = batch.availability(times[run])
        return up, down

    def failure_frequencies(self, times: Floats, up: Floats, *, only_undetected: bool = False) -> Floats:
        """`up` holds the availabilities at these times. Fuzzy and uncertain blocks have no frequency, and get 0."""
        frequencies = np.zeros_like(up)
        random_rows, curves = self._random_curves
        frequencies[random_rows] = curves.densities(times)
        for rows, batch in self._batches:
            if batch.constant_rates:
                whole_rate, undetected_rate = batch.constant_rates
                frequencies[rows] = (undetected_rate if only_undetected else whole_rate) * up[rows]
            elif only_undetected:
                frequencies[rows] = batch.undetected_failure_frequency(times)
            else:
                frequencies[rows] = batch.failure_frequency(times)
        return frequencies

    def landmarks(self, horizon: float) -> Floats:
        """The times before `horizon` at which some curve changes too quickly to be found by sampling."""
        distinct = {*self._repaired, *(self._components[row] for row in self._unrepaired)}
        own = [component.landmarks(horizon) for component in distinct if not component.test_schedules]
        return np.concatenate([self.timetable.list_landmarks(horizon), *own])

    @cached_property
    def timetable(self) -> Timetable:
        return Timetable.of(self._repaired)

    @cached_property
    def settling_time(self) -> float:
        """A time above 0 by which all the curves have come close to those of the long run."""
        unrepaired = {Unrepaired(self._lifetimes[row]) for row in self._unrepaired}
        return max((component.settling_time for component in [*self._repaired, *unrepaired]), default=0) or 1.0

    @cached_property
    def shortest_life(self) -> float:
        """The least median life above 0 of any component, if repair is left out."""
        medians = Curves(list(set(self._lifetimes))).quantiles(np.ones(1))[1]
        return float(medians[medians > 0].min(initial=np.inf))

    @cached_property
    def in_the_long_run(self) -> "AvailabilityCurves":
        """Curves that repeat with the tests. Those of the components without tests are constant."""
        ever_up, ever_down = self._curves.survival_and_failure(np.array([np.inf]))
        components = list(self._components)
        for row, up, down in zip(self._unrepaired, ever_up[:, 0].tolist(), ever_down[:, 0].tolist(), strict=True):
            components[row] = Steady(_PERFECT.lifetime, LongRun(up, down, 0), 0)
        for component, rows in self._repaired.items():
            limit = component.in_the_long_run() if component.test_schedules else Steady.of(component)
            for row in rows:
                components[row] = limit
        return AvailabilityCurves(components, self._lifetimes)

    @cached_property
    def _curves(self) -> Curves:
        return Curves([self._lifetimes[row] for row in self._unrepaired])

    @cached_property
    def _random_curves(self) -> tuple[list[int], Curves]:
        rows = [row for row in self._unrepaired if self._lifetimes[row].kind == "random"]
        return rows, Curves([self._lifetimes[row] for row in rows])

    @cached_property
    def _batches(self) -> list[tuple[Integers, Component]]:
        """Components that give the values of several rows in one call: equal ones, or a stack of one class."""
        by_class: dict[type[Component], list[Component]] = defaultdict(list)
        for component in self._repaired:
            by_class[type(component)].append(component)
        batches = []
        for kind, members in by_class.items():
            rows = [row for member in members for row in self._repaired[member]]
            stack = kind.stack([self._components[row] for row in rows]) if len(members) > 4 else None
            if stack is None:
                batches += [(np.array(self._repaired[member]), member) for member in members]
            else:
                batches.append((np.array(rows), stack))
        return batches
