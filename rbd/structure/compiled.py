"""A system as a tree of modules, each compiled once, and the passes over all of them.

Modules share no component, so to the part above it a module is one more independent component. The forward pass gives
each module's reliability and unreliability from those of its inputs. The backward pass applies the chain rule: a
component is critical for the system when it is critical for its module, that module for the next, and so on up. So one
pass each way gives the Birnbaum importance of every component.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np

from rbd.arrays import Complements, Floats, recompute_larger
from rbd.structure.builders.choice import Compiler
from rbd.structure.k_out_of_n import KOutOfN
from rbd.structure.modularisation import find_modules
from rbd.structure.module import Module
from rbd.structure.schedule import Batch, Schedule
from rbd.structure.terms import Gate, Term, list_bottom_up

Shape = KOutOfN | Module


class Compiled:
    """Exact probabilities of a structure. Tables have a row for each component, and a column for each case."""

    def __init__(self, root: Term | None, components: int, max_nodes: int) -> None:
        root, dependent = find_modules(root)
        self._schedule = Schedule(components, root, _compile_modules(root, dependent, max_nodes))

    @property
    def size(self) -> int:
        """The BDD nodes that one evaluation visits."""
        return sum(shape.size for shape in self._schedule.shapes)

    @cached_property
    def relevant(self) -> frozenset[int]:
        """The components that are in some minimal set."""
        schedule = self._schedule
        found = {schedule.root}
        for slot, shape, inputs in schedule.list_top_down():
            if slot in found:
                found.update(inputs[variable] for variable in shape.relevant)
        return frozenset(slot for slot in found if slot is not None and slot < schedule.components)

    def reliability_and_unreliability(self, up: Floats, down: Floats) -> Complements:
        """The probabilities that the system works and that it fails."""
        return self._read_root(*self._run_forward_pass(up, down))

    def birnbaum(self, up: Floats, down: Floats, precise: bool = True) -> tuple[Complements, Floats]:
        """The system's reliability and unreliability, and for each component the probability that it is critical."""
        works, fails = self._run_forward_pass(up, down)
        critical = self._run_backward_pass(works, fails, lambda shape, up, down: shape.birnbaum(up, down, precise))
        return self._read_root(works, fails), critical

    def cut_unions(self, up: Floats, down: Floats, max_nodes: int) -> Floats:
        """For each component, the probability that some minimal cut set with it has failed."""
        works, fails = self._run_forward_pass(up, down)
        rest_failed = self._run_backward_pass(
            works, fails, lambda shape, up, down: shape.cut_unions(up, down, max_nodes)
        )
        return down * rest_failed

    def minimal_sets(self, cuts: bool, leaves: Sequence[Any], none: Any, empty: Any, max_nodes: int) -> Any:
        """The sum, over the minimal path sets or cut sets, of the product of their components' `leaves`.

        `none` is the sum of no sets, and `empty` the product of no components. With ones, this counts the sets.
        """
        wire = none if cuts else empty
        return self._fold(leaves, wire, lambda shape, inputs: shape.minimal_sets(cuts, inputs, none, empty, max_nodes))

    def polynomial(self, leaves: Sequence[Any]) -> Any:
        """The system's reliability, in any arithmetic in which the components' are given."""
        return self._fold(leaves, 1, lambda shape, inputs: shape.polynomial(inputs))

    def _fold(self, leaves: Sequence[Any], wire: Any, combine: Callable[[Shape, list[Any]], Any]) -> Any:
        """The value of the root, where a part's is `combine(its shape, the values of its inputs)`."""
        schedule = self._schedule
        if schedule.root is None:
            return wire
        values = list(leaves)
        for shape, inputs in zip(schedule.shapes, schedule.inputs, strict=True):
            values.append(combine(shape, [values[slot] for slot in inputs]))
        return values[schedule.root]

    def _run_forward_pass(self, up: Floats, down: Floats) -> Complements:
        """The reliability and unreliability of every slot."""
        columns = up.shape[1]
        works, fails = np.empty((2, self._schedule.slots, columns))
        works[: len(up)], fails[: len(up)] = up, down
        for batch in self._schedule.batches:
            reliability, unreliability = batch.shape.reliability_and_unreliability(*_gather_inputs(batch, works, fails))
            works[batch.outputs] = reliability.reshape(len(batch.outputs), columns)
            fails[batch.outputs] = unreliability.reshape(len(batch.outputs), columns)
        return works, fails

    def _run_backward_pass(
        self, works: Floats, fails: Floats, find_factors: Callable[[Shape, Floats, Floats], Floats]
    ) -> Floats:
        """For each component, the product of the factors of the modules on the way down to it."""
        products = np.zeros_like(works)
        if self._schedule.root is not None:
            products[self._schedule.root] = 1
        for batch in reversed(self._schedule.batches):
            factors = find_factors(batch.shape, *_gather_inputs(batch, works, fails))
            products[batch.inputs] = factors.reshape(*batch.inputs.shape, works.shape[1]) * products[batch.outputs]
        return products[: self._schedule.components]

    def _read_root(self, works: Floats, fails: Floats) -> Complements:
        root = self._schedule.root
        if root is None:
            return np.ones(works.shape[1]), np.zeros(works.shape[1])
        return recompute_larger(works[root], fails[root])


def _compile_modules(
    root: Term | None, dependent: set[Term], max_nodes: int
) -> Iterator[tuple[Term, Shape, list[Term]]]:
    """Each module, bottom up, with its shape and its inputs. A gate over independent parts needs no BDD."""
    compiler = Compiler(dependent, max_nodes)
    make_gate = cache(KOutOfN)
    for term in list_bottom_up(root):
        if term in dependent:
            continue
        if isinstance(term, Gate) and dependent.isdisjoint(term.parts):
            yield term, make_gate(term.k, len(term.parts)), term.parts
        else:
            yield term, *compiler.compile_module(term)


def _gather_inputs(batch: Batch[Shape], works: Floats, fails: Floats) -> Complements:
    """The inputs of all the parts of a batch, as further columns of one part's."""
    shape = len(batch.inputs), len(batch.outputs) * works.shape[1]
    return works.take(batch.inputs, axis=0).reshape(shape), fails.take(batch.inputs, axis=0).reshape(shape)
