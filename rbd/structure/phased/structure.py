"""The structure of a mission, and its exact probabilities.

Each phase has some requirements in series. They fall into groups that share no module (`logic.py`), and so are
independent. A group that is one module needs only that module's reliability, in the last phase so far that asks for
it. Any other gets a binary decision diagram (BDD) for the mission up to each phase (`pieces.py`).
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from rbd import limits
from rbd.arrays import Complements, Floats, recompute_larger
from rbd.diagram.circuit import Circuit
from rbd.errors import LimitError
from rbd.progress import tracked
from rbd.structure.bdd import BDD
from rbd.structure.builders.choice import sweep_meshes
from rbd.structure.builders.formula import Formula
from rbd.structure.compiled import Compiled
from rbd.structure.k_out_of_n import KOutOfN
from rbd.structure.modularisation import group_by_shared_components
from rbd.structure.phased.logic import Logic
from rbd.structure.phased.orders import order_pieces, rank_components
from rbd.structure.phased.pieces import Pieces, cut_into_pieces, weigh_pieces
from rbd.structure.structure import Structure
from rbd.structure.terms import Term
from rbd.structure.worker_process import WorkerError


class PhasedStructure:
    """The structures of some phases, which share the components of a `model`."""

    def __init__(self, model: Structure, circuits: Sequence[Circuit], max_nodes: int) -> None:
        limits.check_node_budget(max_nodes)
        structures = {circuit: Structure(circuit) for circuit in dict.fromkeys(circuits)}
        self.phases = [structures[circuit] for circuit in circuits]
        self._model = model
        self._max_nodes = max_nodes

    @cached_property
    def compiled(self) -> "CompiledPhases":
        logic = Logic([phase.tree for phase in self.phases], len(self._model.names))
        try:
            return CompiledPhases(logic, self._model.tree, self._max_nodes)
        except WorkerError:
            raise
        except LimitError:
            raise LimitError(
                f"the exact calculation of the mission needs more than {self._max_nodes:,} decision-diagram nodes, "
                "or more than the time that goes with them. Raise --max-nodes (max_nodes) if there is memory to "
                "spare, or join phases that are wired alike"
            ) from None


class CompiledPhases:
    """Exact probabilities of a mission. Tables have an axis each for the components, the phases and the cases."""

    def __init__(self, logic: Logic, model: Term | None, max_nodes: int) -> None:
        self._logic = logic
        self._ranks = rank_components(model)
        self._nodes_left = max_nodes
        self._built: dict[tuple[Formula, tuple[int, ...]], list[BDD]] = {}
        self._modules: dict[int, tuple[Compiled, list[int]]] = {}
        self._lone_modules: list[tuple[int, list[int]]] = []
        self._groups: list[tuple[Pieces, list[BDD]]] = []

        phases_of: dict[int, list[int]] = {}
        for phase, nodes in enumerate(logic.requirements):
            for node in nodes:
                phases_of.setdefault(node, []).append(phase)
        modules_of = {
            node: [each for each in logic.list_under([node], logic.modules) if each in logic.modules]
            for node in phases_of
        }
        for module in {module for modules in modules_of.values() for module in modules} & logic.steps.keys():
            self._compile_module(module)
        groups = group_by_shared_components(list(phases_of), modules_of)
        for tops in tracked("compiling the phases", groups, len(groups)):
            if logic.modules.issuperset(tops):
                self._lone_modules.append((tops[0], phases_of[tops[0]]))
                continue
            requirements: dict[int, list[int]] = {}
            for phase, node in sorted((phase, top) for top in tops for phase in phases_of[top]):
                requirements.setdefault(phase, []).append(node)
            cut = cut_into_pieces(logic, requirements)
            self._groups.append((cut, self._build_bdds(tops, cut)))

    def reliability_and_unreliability(self, up: Floats, down: Floats) -> Complements:
        """The probabilities that the mission gets to the end of each phase, and that it does not."""
        values = self._evaluate_modules(up, down)
        count = len(self._lone_modules) + len(self._groups)
        works, fails = np.ones((count + 1, *up.shape[1:])), np.zeros((count + 1, *up.shape[1:]))  # the last is a wire
        for row, (module, phases) in enumerate(self._lone_modules):
            module_up, module_down = values[module]
            for phase in phases:
                works[row, phase:], fails[row, phase:] = module_up[phase], module_down[phase]
        for row, (cut, bdds) in enumerate(self._groups, len(self._lone_modules)):
            pieces = weigh_pieces(cut.pieces, values)
            for phase, bdd in zip(cut.outputs, bdds, strict=True):
                works[row, phase:], fails[row, phase:] = bdd.reliability_and_unreliability(*pieces)
        series = KOutOfN(count + 1, count + 1)
        r, q = series.reliability_and_unreliability(works.reshape(count + 1, -1), fails.reshape(count + 1, -1))
        return recompute_larger(r.reshape(up.shape[1:]), q.reshape(up.shape[1:]))

    def _evaluate_modules(self, up: Floats, down: Floats) -> dict[int, Complements]:
        values = dict(enumerate(zip(up, down, strict=True)))
        for module, (compiled, rows) in self._modules.items():
            works, fails = compiled.reliability_and_unreliability(
                up[rows].reshape(len(rows), -1), down[rows].reshape(len(rows), -1)
            )
            values[module] = works.reshape(up.shape[1:]), fails.reshape(up.shape[1:])
        return values

    def _compile_module(self, module: int) -> None:
        tree, components = self._logic.write_tree(module)
        self._modules[module] = Compiled(tree, len(components), self._nodes_left), components

    def _build_bdds(self, tops: Sequence[int], cut: Pieces) -> list[BDD]:
        """A BDD for each of the outputs. Groups of the same shape share theirs."""
        from rbd.structure.builders import apply

        outputs = tuple(cut.outputs.values())
        if (cut.formula, outputs) not in self._built:
            swept = {wiring: bdd.reduce() for wiring, bdd in sweep_meshes(cut.formula, self._nodes_left).items()}
            orders = order_pieces(self._logic, tops, cut, swept, self._ranks)
            bdds = apply.build_bdds(cut.formula, swept, orders, outputs, self._nodes_left)
            self._built[cut.formula, outputs] = bdds
            self._nodes_left -= sum(bdd.size for bdd in bdds)
        return self._built[cut.formula, outputs]
