"""A system as a series of independent stages. Parts that share a block or a common cause are one stage."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from rbd.diagram.circuit import Circuit
from rbd.diagram.copies import LUMP
from rbd.structure.modularisation import find_modules
from rbd.structure.structure import Structure
from rbd.structure.terms import Gate, Term, list_bottom_up


@dataclass(frozen=True, eq=False)
class Stage:
    """A part of the structure's tree, and the numbers of the components in it."""

    term: Term
    members: list[int]

    @property
    def is_series(self) -> bool:
        """Whether it needs every one of its components, as identical blocks in series with a common cause do."""
        return all(isinstance(term, Gate) and term.k == len(term.parts) for term in list_bottom_up(self.term))

    def alone(self) -> Term:
        """Its tree, with each component numbered by its place among the `members`."""
        return renumber_components(self.term, self.members)


def find_stages(structure: Structure) -> list[Stage]:
    """The stages, in the order of their first components."""
    root, dependent = find_modules(structure.tree)
    pending = [] if root is None else [root]
    stages = []
    for term in pending:
        if isinstance(term, Gate) and term.k == len(term.parts) and dependent.isdisjoint(term.parts):
            pending += term.parts
        else:
            stages.append(Stage(term, _list_members(term)))
    return sorted(stages, key=lambda stage: stage.members[0])


def sort_by_flow(stages: list[Stage], circuit: Circuit) -> list[Stage]:
    """The stages from the source to the sink: in the order in which a breadth-first search meets them."""
    outputs: list[list[int]] = [[] for _ in circuit.inputs]
    for node, feeders in enumerate(circuit.inputs):
        for feeder in feeders:
            outputs[feeder].append(node)
    waiting = list(circuit.needs)
    order = [circuit.source]
    places: dict[int, int] = {}
    for place, node in enumerate(order):
        places.setdefault(circuit.component[node], place)
        for output in outputs[node]:
            waiting[output] -= 1
            if waiting[output] == 0:
                order.append(output)
    return sorted(stages, key=lambda stage: min(places.get(member, len(order)) for member in stage.members))


def name_parts(names: Sequence[str]) -> list[str]:
    """The blocks of a stage as the model names them: copies, and the parts of a sub-diagram, go by their holder."""
    if len(names) == 1 and not names[0].endswith(f"/{LUMP}"):
        return list(names)
    return list(dict.fromkeys(name.rpartition("/")[0] or name for name in names))


def renumber_components(root: Term, members: Sequence[int]) -> Term:
    """A copy of a tree, in which each component's number is its place among the `members`."""
    copies: dict[Term, Term] = {member: place for place, member in enumerate(members)}
    for term in list_bottom_up(root):
        copies[term] = replace(term, parts=[copies[part] for part in term.parts])
    return copies[root]


def _list_members(term: Term) -> list[int]:
    if isinstance(term, int):
        return [term]
    return sorted({part for inner in list_bottom_up(term) for part in inner.parts if isinstance(part, int)})
