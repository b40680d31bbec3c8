"""A component that has reached its steady state."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Any, Self

import numpy as np

from rbd.arrays import Complements, Floats
from rbd.components.base import Component, LongRun


@dataclass(frozen=True, slots=True)
class Steady(Component):
    """Its curves are constant. It stands for a component without tests in the long run of a system."""

    state: LongRun
    undetected_frequency: float

    @classmethod
    def of(cls, component: Component) -> "Steady":
        state = component.long_run()
        undetected = state.failure_frequency
        if component.has_diagnostics:
            (undetected,) = component.undetected_failure_frequency(np.array([np.inf]))
        return cls(component.lifetime, state, undetected)

    @property
    def is_repaired(self) -> bool:
        return True

    def availability(self, times: Floats) -> Complements:
        return _repeat_value(self.state.availability, times), _repeat_value(self.state.unavailability, times)

    def failure_frequency(self, times: Floats) -> Floats:
        return _repeat_value(self.state.failure_frequency, times)

    def undetected_failure_frequency(self, times: Floats) -> Floats:
        return _repeat_value(self.undetected_frequency, times)

    def long_run(self) -> LongRun:
        return self.state

    def landmarks(self, horizon: float) -> Floats:
        return np.empty(0)

    @classmethod
    def stack(cls, components: Sequence[Self]) -> Self:
        table: Any = np.array([[*astuple(each.state), each.undetected_frequency] for each in components])
        up, down, frequency, undetected = table.T[:, :, None]
        return cls(components[0].lifetime, LongRun(up, down, frequency), undetected)


def _repeat_value(value: float, times: Floats) -> Floats:
    return value + np.zeros(len(times))
