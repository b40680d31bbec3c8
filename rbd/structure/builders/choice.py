"""Choosing a builder for each module's binary decision diagram (BDD), and building each shape once."""

import math
from collections.abc import Set

from rbd import limits
from rbd.errors import LimitError
from rbd.structure.bdd import BDD
from rbd.structure.builders import frontier
from rbd.structure.builders.formula import Formula, write_formula
from rbd.structure.builders.many_terminals import plan_many_terminal_sweep
from rbd.structure.builders.one_way import plan_one_way_sweep
from rbd.structure.builders.two_terminals import plan_two_terminal_sweep
from rbd.structure.module import Module
from rbd.structure.terms import Gate, Mesh, Term, Wiring
from rbd.structure.unreduced import UnreducedBDD
from rbd.structure.worker_process import WorkerError

_NARROW = 3e6  # states, up to which the frontier builder beats apply even on a mesh with votes, such as a fault tree


def plan_sweep(wiring: Wiring) -> frontier.Sweep | None:
    """The frontier builder's sweep of a mesh, or None where the apply builder is better, or the only one."""
    if wiring.flow_order is not None:
        most_states = _NARROW if wiring.has_votes and not wiring.has_many_terminals else math.inf
        return plan_one_way_sweep(wiring, wiring.flow_order, most_states)
    if wiring.has_many_terminals:
        return plan_many_terminal_sweep(wiring)
    if wiring.has_votes:
        return None
    return plan_two_terminal_sweep(wiring)


def sweep_meshes(formula: Formula, max_nodes: int) -> dict[Wiring, UnreducedBDD]:
    """The BDD, over its own parts, of each mesh of a formula that the frontier builder suits."""
    swept = {}
    for wiring in formula.wirings:
        sweep = plan_sweep(wiring)
        if sweep is not None:
            variables = {node: index for index, node in enumerate(wiring.failing)}
            swept[wiring] = frontier.search_states(sweep, variables, max_nodes)
    return swept


class Compiler:
    """Builds the modules of one structure, all within one budget of nodes."""

    def __init__(self, dependent: Set[Term], max_nodes: int) -> None:
        self._dependent = dependent
        self._max_nodes = self._nodes_left = max_nodes
        self._uncounted: Module | None = None
        self._modules: dict[Formula, Module] = {}
        self._plain_meshes: dict[Wiring, Module] = {}

    def compile_module(self, term: Gate | Mesh) -> tuple[Module, list[Term]]:
        """The module of an independent term, and the terms that are its variables."""
        if isinstance(term, Mesh) and self._dependent.isdisjoint(term.parts):
            # The wiring alone settles the formula, which then need not be written for each of many equal meshes.
            module = self._plain_meshes.get(term.wiring)
            if module is None:
                module = self._plain_meshes[term.wiring] = self._compile_formula(write_formula(term, ())[0])
            return module, term.parts
        formula, variables = write_formula(term, self._dependent)
        return self._compile_formula(formula), variables

    def _compile_formula(self, formula: Formula) -> Module:
        module = self._modules.get(formula)
        if module is None:
            # A module's size is known only once it is reduced, so it is counted when the next one needs the budget.
            if self._uncounted is not None:
                self._nodes_left -= self._uncounted.size
            try:
                module = self._modules[formula] = Module(self._build_bdd(formula))
            except (WorkerError, limits.TimeLimitError):
                raise
            except LimitError:
                # The builders know only what was left of the budget, and the message must name all of it.
                raise limits.out_of_nodes(self._max_nodes) from None
            self._uncounted = module
        return module

    def _build_bdd(self, formula: Formula) -> BDD | UnreducedBDD:
        swept = sweep_meshes(formula, self._nodes_left)
        shape, slots = formula.steps[0]
        is_one_step_without_repeats = len(formula.steps) == 1 and len(slots) == formula.variables
        if is_one_step_without_repeats and isinstance(shape, Wiring) and shape in swept:
            return swept[shape]
        from rbd.structure.builders import apply

        reduced = {wiring: swept.pop(wiring).reduce() for wiring in list(swept)}
        return apply.build_bdd(formula, reduced, self._nodes_left)
