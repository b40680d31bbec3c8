"""A term that must be compiled as a whole, written so that equal shapes are equal."""

from collections.abc import Container
from dataclasses import dataclass

from rbd.structure.terms import Gate, Mesh, Term, Wiring


@dataclass(frozen=True)
class Formula:
    """Steps over slots: first the variables, then one for each step. A step is a gate's `k`, or a mesh's wiring."""

    variables: int
    steps: tuple[tuple[int | Wiring, tuple[int, ...]], ...]


def formula_of(top: Gate | Mesh, dependent: Container[Term]) -> tuple[Formula, list[Term]]:
    """The formula of a term, down to components and independent terms, and those as its variables."""
    inner = [top]
    slots: dict[Term, int] = {}
    for term in inner:
        for part in term.parts:
            if isinstance(part, int) or part not in dependent:
                slots.setdefault(part, len(slots))
            else:
                inner.append(part)
    variables = list(slots)
    steps = []
    for term in reversed(inner):
        steps.append((term.k if isinstance(term, Gate) else term.wiring, tuple(slots[part] for part in term.parts)))
        slots[term] = len(slots)
    return Formula(len(variables), tuple(steps)), variables
