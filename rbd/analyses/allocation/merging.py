"""Merging the blocks' Pareto fronts up the tree of modules, as far as that is cheap.

The system's measure rises with that of each module, so a way to build a module that another beats is never needed.
The parts of a series or parallel gate merge two at a time. Any other module merges if its combinations are few enough
to try. What is left is a tree over fewer and larger parts, which is a single part if all goes well.

J. D. Kettelle, "Least-cost allocations of reliability investment", Operations Research 10, 1962.
"""

from collections.abc import Mapping, Set
from dataclasses import replace
from functools import cached_property

import numpy as np

from rbd.analyses.allocation.choices import Choices, Effort
from rbd.analyses.allocation.valuation import Valuation
from rbd.analyses.stages import renumber_components
from rbd.arrays import Complements, Floats, Integers, chunks
from rbd.semantics.maxmin import combine_max_min
from rbd.structure.compiled import Compiled
from rbd.structure.maxmin import MaxMin
from rbd.structure.modularisation import find_modules
from rbd.structure.terms import Gate, Mesh, Term, count_needed, list_bottom_up

_MOST_COMBINATIONS = 2_000_000  # times cases
_MOST_TRIED = 10 * _MOST_COMBINATIONS  # before those beyond the budgets are dropped


class Subsystem:
    """A term as a system of its own. Its components are the `numbers`, in that order."""

    def __init__(self, term: Term, valuation: Valuation) -> None:
        self.is_max_min, self._max_nodes = valuation.is_max_min, valuation.system.max_nodes
        self.numbers = _list_components(term)
        self._root = renumber_components(term, self.numbers)

    @cached_property
    def compiled(self) -> Compiled:
        return Compiled(self._root, len(self.numbers), self._max_nodes)

    @cached_property
    def _maxmin(self) -> MaxMin:
        return MaxMin(self._root, len(self.numbers))

    def evaluate(self, up: Floats, down: Floats) -> Complements:
        """The axes are the component, the design and the case. The result has the last two."""
        flat = up.reshape(len(up), -1), down.reshape(len(up), -1)
        if self.is_max_min:
            works, fails = combine_max_min(self._maxmin, *flat)
        else:
            works, fails = self.compiled.reliability_and_unreliability(*flat)
        return works.reshape(up.shape[1:]), fails.reshape(up.shape[1:])


def _list_components(term: Term) -> list[int]:
    if isinstance(term, int):
        return [term]
    parts = (part for inner in list_bottom_up(term) for part in inner.parts)
    return list(dict.fromkeys(part for part in parts if isinstance(part, int)))


class Merger:
    """Holds the choices of each part by its number. The system's components come first, and merged parts follow."""

    def __init__(self, valuation: Valuation, designed: Mapping[str, Choices], spare: Floats, effort: Effort) -> None:
        self._valuation, self._spare, self._effort = valuation, spare, effort
        names = valuation.system.blocks.names
        self._parts = {number: designed[name] for number, name in enumerate(names) if name in designed}
        self._next_number = len(names)

    def choices_of(self, number: int) -> Choices:
        if number in self._parts:
            return self._parts[number]
        rows = slice(number, number + 1)
        return Choices(np.zeros((1, len(self._spare))), self._valuation.up[rows], self._valuation.down[rows])

    def merge_below_root(self) -> list[Term]:
        """The terms that are in series at the root, each merged as far as it goes. A lone mesh is left as it is."""
        root, dependent = find_modules(self._valuation.system.structure.tree)
        drawn = [] if root is None else _list_components(root)
        bypassed = self._parts.keys() - drawn
        stages: list[Term] = [self._add(_make_perfect(self._parts[number])) for number in bypassed]
        if root is None:
            return stages
        top = self._merge_inner_modules(root, dependent)
        if isinstance(top, int) or not isinstance(root, Gate) or not dependent.isdisjoint(root.parts):
            return [*stages, top]
        if root.k == len(root.parts):
            return [*stages, *top.parts]
        return [*stages, self._merge_module(top, are_independent=True)]

    def _merge_inner_modules(self, root: Term, dependent: Set[Term]) -> Term:
        """The tree with its modules merged from the leaves up. `dependent` terms share a component, and are none."""
        designed: set[Term] = set(self._parts)  # the terms that hold a designed block
        merged: dict[Term, Term] = {}
        for term in list_bottom_up(root):
            if designed.isdisjoint(term.parts):
                continue
            designed.add(term)
            parts = [merged.get(part, part) for part in term.parts]
            # A module without a designed block is the same in every design, so it is evaluated once.
            for place, part in enumerate(term.parts):
                if part not in designed and part not in dependent and not isinstance(part, int):
                    parts[place] = self.merge(part)
            rebuilt = replace(term, parts=parts)
            if term is root or term in dependent:
                merged[term] = rebuilt
            else:
                merged[term] = self._merge_module(rebuilt, dependent.isdisjoint(term.parts))
        return merged.get(root, root)

    def merge(self, term: Term) -> Term:
        """One part in place of a module, or the module itself if it has too many combinations."""
        if isinstance(term, int):
            return term
        subsystem = Subsystem(term, self._valuation)
        parts = [self.choices_of(number) for number in subsystem.numbers]
        combined = self._list_combinations(parts)
        if combined is None:
            return term
        rows, uses = combined
        cases = len(self._valuation.weights)
        up, down = np.empty((2, len(uses), cases))
        for run in chunks(len(uses), len(parts) * cases):
            up[run], down[run] = subsystem.evaluate(
                np.array([part.up[taken[run]] for part, taken in zip(parts, rows, strict=True)]),
                np.array([part.down[taken[run]] for part, taken in zip(parts, rows, strict=True)]),
            )
        self._effort.spend(up.size * len(parts))
        return self._add(Choices(uses, up, down, tuple(zip(parts, rows, strict=True))).keep_front())

    def merge_in_pairs(self, terms: list[Term], is_parallel: bool) -> list[Term]:
        """Independent terms in series or in parallel, as few as they can be made."""
        left: list[Term] = [term for term in terms if not isinstance(term, int)]
        numbers = sorted((term for term in terms if isinstance(term, int)), key=lambda n: len(self.choices_of(n)))
        fixed: list[Term] = [number for number in numbers if len(self.choices_of(number)) == 1]
        waiting: list[Term] = [*numbers[len(fixed) :]]
        if len(fixed) > 1:
            fixed = [self.merge(Gate(count_needed(is_parallel, fixed), fixed))]
        waiting = fixed + waiting
        so_far = waiting[:1]
        for term in waiting[1:]:
            both = self.merge(Gate(1 if is_parallel else 2, [so_far[-1], term]))
            if isinstance(both, int):
                so_far[-1] = both
            else:
                so_far.append(term)
        return [*so_far, *left]

    def _merge_module(self, term: Gate | Mesh, are_independent: bool) -> Term:
        if not are_independent or isinstance(term, Mesh) or 1 < term.k < len(term.parts):
            return self.merge(term)
        parts = self.merge_in_pairs(term.parts, term.k == 1)
        return parts[0] if len(parts) == 1 else Gate(count_needed(term.k == 1, parts), parts)

    def _list_combinations(self, parts: list[Choices]) -> tuple[list[Integers], Floats] | None:
        """The row of each part in each combination within the budgets, and its uses. None if there are too many."""
        most = max(_MOST_COMBINATIONS // len(self._valuation.weights), 1)
        uses = np.zeros((1, len(self._spare)))
        steps = []
        for part in parts:
            if len(part) > 1 and (len(uses) * len(part) > _MOST_TRIED or self._effort.is_spent):
                return None
            is_within = np.ones((len(uses), len(part)), bool)
            for resource, amount in enumerate(self._spare):
                is_within &= part.uses[:, resource] <= amount - uses[:, resource, None]
            if np.count_nonzero(is_within) > most:
                return None
            earlier, own = np.nonzero(is_within)
            uses = uses[earlier] + part.uses[own]
            steps.append((earlier, own))
        # Trace each combination back through the steps, to find its row of every part.
        rows: list[Integers] = []
        places = np.arange(len(uses))
        for earlier, own in reversed(steps):
            rows.append(own[places])
            places = earlier[places]
        return rows[::-1], uses

    def _add(self, choices: Choices) -> int:
        self._parts[self._next_number] = choices
        self._next_number += 1
        return self._next_number - 1


def _make_perfect(part: Choices) -> Choices:
    """A block that a wire bypasses still uses resources. It counts as one in series that never fails."""
    itself = ((part, np.arange(len(part))),)
    return Choices(part.uses, np.ones_like(part.up), np.zeros_like(part.down), itself).keep_front()
