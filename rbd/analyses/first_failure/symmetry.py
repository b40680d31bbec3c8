"""The interchangeable units of a stage, such as the inputs of a vote over identical blocks.

Two parts under one gate are interchangeable if they have the same shape, equal components, and share the same
components with the rest. A Markov chain need only count how many such units are in each state (Kemeny and Snell, 1960),
so a vote over `n` identical blocks has `n + 1` states, and not `2^n`.

Shapes are numbered from the leaves up, so that equal shapes get one number. The cost is the size of the stage.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

from rbd.analyses.stages import Stage
from rbd.components.base import Component
from rbd.structure.terms import Gate, Mesh, Term, list_bottom_up

_MOST_UNIT_STATES = 64

Unit = tuple[int, ...]
"""The components that a part has to itself, in an order that corresponds between interchangeable parts."""


@dataclass(frozen=True)
class Symmetry:
    """The `families` of interchangeable units, and a `shape` that is equal for stages that behave alike."""

    families: list[list[Unit]]
    shape: Hashable


def find_symmetry(stage: Stage, components: Sequence[Component], sizes: Mapping[int, int]) -> Symmetry:
    """`sizes` has each member's number of states. Every member is in exactly one unit."""
    terms = list_bottom_up(stage.term)
    uses = Counter(part for term in terms for part in term.parts if isinstance(part, int))
    shared = [member for member in stage.members if uses[member] > 1]

    # From the leaves up: each part's shape, and the components that it has to itself.
    numbers: dict[Hashable, int] = {}
    shapes: dict[Term, int] = {}
    units: dict[Term, Unit] = {}
    for member in stage.members:
        identity = shared.index(member) if uses[member] > 1 else None
        shapes[member] = numbers.setdefault((components[member], identity), len(numbers))
        units[member] = (member,) if identity is None else ()
    for term in terms:
        parts = term.parts if isinstance(term, Mesh) else sorted(term.parts, key=shapes.__getitem__)
        rule = term.wiring if isinstance(term, Mesh) else term.k
        shapes[term] = numbers.setdefault((rule, tuple(shapes[part] for part in parts)), len(numbers))
        units[term] = tuple(member for part in parts for member in units[part])

    # From the root down: parts of one shape under one gate are a family, if a unit has few enough joint states.
    families: list[list[Unit]] = [[(member,)] for member in shared]
    pending = [stage.term]
    for part in pending:
        if isinstance(part, int):
            if units[part]:
                families.append([units[part]])
            continue
        for alike in _group_alike(part, shapes):
            unit = units[alike[0]]
            is_small = len(unit) == 1 or math.prod(sizes[member] for member in unit) <= _MOST_UNIT_STATES
            if len(alike) > 1 and unit and is_small:
                families.append([units[each] for each in alike])
            else:
                pending += alike
    return Symmetry(families, tuple(numbers))


def _group_alike(term: Gate | Mesh, shapes: Mapping[Term, int]) -> list[list[Term]]:
    """A gate's parts by their shapes. Each part of a mesh has a place of its own."""
    if isinstance(term, Mesh):
        return [[part] for part in term.parts]
    groups = defaultdict(list)
    for part in term.parts:
        groups[shapes[part]].append(part)
    return list(groups.values())
