"""The models of one plot, each with a name of its own and all on one unit of time."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from rbd.analyses.system import System
from rbd.diagram.diagram import Diagram, check_is_diagram
from rbd.errors import ModelError, Problems, quote
from rbd.quantities import conversion_factor

Diagrams = Diagram | Iterable[Diagram] | Mapping[str, Diagram]


@dataclass(frozen=True)
class Subject:
    """One model on a plot. One `unit` of the plot's time is `scale` units of the model's own."""

    name: str
    system: System
    unit: str
    scale: float = 1.0


def make_subjects(diagrams: Diagrams, system_of: Callable[[Diagram], System]) -> list[Subject]:
    """The plot takes the unit of the first model that depends on time."""
    named = _name_diagrams(diagrams)
    problems = Problems()
    systems = {}
    for name, diagram in named.items():
        with problems.within(quote(name) if len(named) > 1 else ""):
            systems[name] = system_of(diagram)
    problems.raise_any()
    unit = max(systems.values(), key=lambda system: system.depends_on_time).diagram.time_unit
    return [Subject(name, system, unit, _find_scale(name, system, unit)) for name, system in systems.items()]


def list_own_times(subjects: Iterable[Subject]) -> list[float]:
    """The times that the models themselves give, in the plot's unit."""
    timed = (subject for subject in subjects if subject.system.depends_on_time)
    return [time / subject.scale for subject in timed for time in subject.system.diagram.times]


def _name_diagrams(diagrams: Diagrams) -> dict[str, Diagram]:
    pairs: list[tuple[str | None, Any]]
    if isinstance(diagrams, Mapping):
        pairs = list(diagrams.items())
    elif isinstance(diagrams, Iterable) and not isinstance(diagrams, str):
        pairs = [(None, diagram) for diagram in diagrams]
    else:
        pairs = [(None, diagrams)]
    if not pairs:
        raise ModelError("there is nothing to plot. Give a diagram, or several")
    named: dict[str, Diagram] = {}
    for number, (key, diagram) in enumerate(pairs, 1):
        check_is_diagram(diagram)
        name = diagram.name if key is None else str(key)
        if not name and len(pairs) > 1:
            name = f"Model {number}"
        while name in named:
            name = f"{name} ({number})"
        named[name] = diagram
    return named


def _find_scale(name: str, system: System, unit: str) -> float:
    own = system.diagram.time_unit
    try:
        return float(conversion_factor(unit, own)) if system.depends_on_time else 1.0
    except ModelError:
        raise ModelError(
            f"{quote(name)} counts time in {quote(own)}, which does not convert to {quote(unit)}. Plot it on its own"
        ) from None
