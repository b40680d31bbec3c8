"""Cutting a large circuit without loops into stages in series, and finding the stages that are wired alike.

Lay the nodes out in a topological order, and cut between two neighbours. If each node with an edge over the cut feeds
each node that such an edge leads to, all that crosses it is one fact: whether some of those feeders is reached. What
lies before the cut is then in series with what lies behind it. Counting feeders, fed nodes and edges tests every cut at
once. A vote tells its feeders apart, so a cut that leads to one must have a single feeder.

A long system mostly repeats a few kinds of stage. Each kind need be decomposed only once, and its tree is then copied
for the others. The passes over the edges are on arrays.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rbd.arrays import Integers
from rbd.diagram.circuit import PERFECT, Circuit
from rbd.structure.depths import find_depths
from rbd.structure.terms import Gate, Mesh, Term, Wiring, list_bottom_up


class IdenticalStages(NamedTuple):
    """Stages with one wiring. `components` has a row for each of its failing nodes, and a column for each stage."""

    wiring: Wiring
    components: list[list[int]]


def find_identical_stages(circuit: Circuit) -> list[IdenticalStages] | None:
    """The stages that can fail, or None where the circuit cannot be laid out, as with a loop or a dead end."""
    order = _sort_topologically(circuit)
    if order is None:
        return None
    layout = _Layout(circuit, order)
    return [layout.gather(firsts, size) for firsts, size in layout.group_stages()]


def copy_for_each(tree: Term | None, components: list[list[int]]) -> Sequence[Term]:
    """A tree for each column of `components`, from one whose leaves are the numbers of its rows."""
    if tree is None:
        return []
    copies: dict[Term, Sequence[Term]] = dict(enumerate(components))
    for term in list_bottom_up(tree):
        parts_of_each = map(list, zip(*[copies[part] for part in term.parts], strict=True))
        if isinstance(term, Gate):
            copies[term] = [Gate(term.k, parts) for parts in parts_of_each]
        else:
            copies[term] = [Mesh(term.wiring, parts) for parts in parts_of_each]
    return copies[tree]


def _sort_topologically(circuit: Circuit) -> Integers | None:
    """Each node after all its inputs, or None if no such order is found in which all lead to the sink."""
    nodes = len(circuit.needs)
    output_counts = np.bincount(circuit.starts, minlength=nodes)
    if np.flatnonzero(output_counts == 0).tolist() != [circuit.sink]:
        return None
    depths = find_depths(circuit.starts, circuit.ends, nodes, circuit.source)
    if depths is None:
        return None
    # Sorting one number that holds both depth and node is a stable argsort, and a faster one.
    return np.sort(depths * nodes + np.arange(nodes)) % nodes


class _Layout:
    """A circuit with each node numbered by its place in a topological order. Cut `i` lies just before node `i`."""

    def __init__(self, circuit: Circuit, in_order: Integers) -> None:
        self._nodes = nodes = len(in_order)
        place = np.empty(nodes, np.int64)
        place[in_order] = np.arange(nodes)
        self._components = np.array(circuit.component)[in_order]
        self._needs = np.array(circuit.needs)[in_order]
        self._needs[0] = 1
        self._starts, self._ends = place[circuit.starts], place[circuit.ends]
        # A node's inputs keep their own order, since a fault tree's is a good one to build it in.
        edges = len(self._ends)
        self._feeders = self._starts[np.sort(self._ends * edges + np.arange(edges)) % edges]
        self._first_feeder = np.append(0, np.bincount(self._ends, minlength=nodes).cumsum())

    def group_stages(self) -> Iterator[tuple[list[int], int]]:
        """For each kind of stage that can fail, the first node of each stage of that kind, and their size."""
        nodes, starts, ends = self._nodes, self._starts, self._ends
        cuts = self._find_cuts()
        stage = np.repeat(np.arange(len(cuts) - 1), np.diff(cuts))
        is_inner = stage[starts] == stage[ends]
        # An edge from before a stage to behind it makes the stage a bare wire. Each such edge counts 1 up at the first
        # stage that it skips and 1 down at the stage where it ends, so the running sum is the edges that skip a stage.
        bypasses = np.bincount(stage[starts[~is_inner]] + 1, minlength=len(cuts))
        bypasses -= np.bincount(stage[ends[~is_inner]], minlength=len(cuts))
        can_fail = (self._components != PERFECT) & (bypasses.cumsum()[stage] == 0)

        # Two stages are identical if their nodes have the same roles and their inner edges the same spans. A role is a
        # node's k, its number of inner inputs and three flags; a span is how far back an edge starts. Both are laid
        # out in the order of the nodes, so a stage's key is one slice of the bytes of each.
        is_entry, is_exit = np.zeros((2, nodes), bool)
        is_entry[ends[~is_inner]] = is_exit[starts[~is_inner]] = is_entry[0] = is_exit[-1] = True
        inner_ends, inner_starts = np.divmod(np.sort(ends[is_inner] * nodes + starts[is_inner]), nodes)
        inner_inputs = np.bincount(inner_ends, minlength=nodes)
        roles = np.stack([self._needs, inner_inputs, can_fail + 2 * is_entry + 4 * is_exit], axis=1)
        role_bytes, span_bytes = roles.tobytes(), (inner_ends - inner_starts).tobytes()
        role_cuts = (cuts * roles.strides[0]).tolist()
        span_cuts = (np.searchsorted(inner_ends, cuts) * inner_ends.itemsize).tolist()

        kinds: dict[tuple[bytes, bytes], list[int]] = defaultdict(list)
        bounds = zip(cuts.tolist(), pairwise(role_cuts), pairwise(span_cuts), strict=False)
        for first, (roles_start, roles_end), (spans_start, spans_end) in bounds:
            kinds[role_bytes[roles_start:roles_end], span_bytes[spans_start:spans_end]].append(first)
        for (stage_roles, _), firsts in kinds.items():
            size = len(stage_roles) // roles.strides[0]
            if can_fail[firsts[0] : firsts[0] + size].any():
                yield firsts, size

    def gather(self, firsts: list[int], size: int) -> IdenticalStages:
        """The wiring of some identical stages, between a source and a sink of its own, and their components."""
        first, behind = firsts[0], firsts[0] + size
        # The node behind a stage is fed by all the stage's exits and by nothing else, as the stage's own sink is.
        bounds = self._first_feeder[first : behind + 2]
        # The stage's nodes are numbered from 1, and every feeder before the stage becomes its source, 0.
        feeders = np.maximum(self._feeders[bounds[0] : bounds[-1]] - (first - 1), 0).tolist()
        inputs = [tuple(dict.fromkeys(feeders[a:b])) or (0,) for a, b in pairwise((bounds - bounds[0]).tolist())]
        if behind == self._nodes:
            inputs.append((size,))
        failing = np.flatnonzero(self._components[first:behind] != PERFECT)
        needs = 1, *self._needs[first:behind].tolist(), 1
        wiring = Wiring(needs, ((), *inputs), tuple((failing + 1).tolist()))
        return IdenticalStages(wiring, self._components[np.add.outer(failing, firsts)].tolist())

    def _find_cuts(self) -> Integers:
        """The cuts between stages, with one before the first node and one behind the last."""
        nodes = np.arange(self._nodes)
        last_output, first_input = nodes.copy(), nodes.copy()
        np.maximum.at(last_output, self._starts, self._ends)
        np.minimum.at(first_input, self._ends, self._starts)
        is_vote = self._needs > 1
        edges = self._count_spans(self._starts, self._ends)
        feeders, fed = self._count_spans(nodes, last_output), self._count_spans(first_input, nodes)
        votes = self._count_spans(first_input[is_vote], nodes[is_vote])
        return np.flatnonzero((edges == feeders * fed) & ((votes == 0) | (feeders == 1)))

    def _count_spans(self, starts: Integers, ends: Integers) -> Integers:
        """For each cut, how many of some spans start before it and end behind it."""
        changes = np.bincount(starts, minlength=self._nodes) - np.bincount(ends, minlength=self._nodes)
        return np.append(0, changes.cumsum())
