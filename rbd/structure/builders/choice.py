"""Choosing a builder for each part, and building each shape once."""

import math
from collections.abc import Container

from rbd import limits
from rbd.errors import LimitError
from rbd.structure.builders import frontier
from rbd.structure.builders.formula import Formula, formula_of
from rbd.structure.builders.looped import looped_sweep
from rbd.structure.builders.one_way import one_way_sweep
from rbd.structure.builders.traversal import links_of, narrow_traversal
from rbd.structure.decision import DecisionDiagram
from rbd.structure.kernel import Kernel
from rbd.structure.terms import Gate, Mesh, Term, Wiring

_NARROW = 3e6  # states, up to which the frontier also beats apply on a mesh with votes, as a fault tree is


def sweep_of(wiring: Wiring) -> frontier.Sweep | None:
    """The frontier's way through a mesh, or None where the apply builder is the better one, or the only one."""
    if wiring.flow_order is not None:
        return one_way_sweep(wiring, wiring.flow_order, _NARROW if wiring.has_votes else math.inf)
    return None if wiring.has_votes else looped_sweep(wiring, narrow_traversal(wiring, links_of(wiring)))


class Compiler:
    """Builds the kernels of one structure, all within one budget of nodes."""

    def __init__(self, dependent: Container[Term], max_nodes: int) -> None:
        self._dependent = dependent
        self._max_nodes = self._left = max_nodes
        self._kernels: dict[Formula, Kernel] = {}

    def kernel(self, term: Gate | Mesh) -> tuple[Kernel, list[Term]]:
        """The kernel of an independent term, and the terms that are its variables."""
        formula, variables = formula_of(term, self._dependent)
        if formula not in self._kernels:
            try:
                self._kernels[formula] = Kernel(self._build(formula))
            except LimitError:
                raise limits.out_of_nodes(self._max_nodes) from None
            self._left -= self._kernels[formula].size
        return self._kernels[formula], variables

    def _build(self, formula: Formula) -> DecisionDiagram:
        swept = {}
        for wiring in {shape: None for shape, _ in formula.steps if isinstance(shape, Wiring)}:
            if sweep := sweep_of(wiring):
                swept[wiring] = frontier.build(sweep, {node: i for i, node in enumerate(wiring.failing)}, self._left)
        (top, slots), *others = formula.steps
        if not others and isinstance(top, Wiring) and top in swept and len(slots) == formula.variables:
            return swept[top]
        from rbd.structure.builders import apply

        return apply.build(formula, swept, self._left)
