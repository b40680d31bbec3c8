"""Series-parallel reduction, of one-way and two-way wiring alike.

Each node of the graph carries a term, and is reached when its term works and `needs` of its inputs are reached. Local
rules make the graph smaller and the terms larger:

- Series: a node whose only output has no other input merges with that output.
- Parallel and k-out-of-n: twins, which have the same inputs and outputs, merge into one gate.
- Links: a node with two neighbours goes if it is bypassed or perfect, and merges with a next such node.
- Junctions: a perfect node goes if it is reached exactly when a neighbour is.
- Dead ends: a node without outputs goes.

No rule changes when the sink is reached. Every rule removes a node, and only the nodes around a change are looked at
again, so the cost is close to linear in the number of edges. The first two rules are those of J. Valdes, R. E. Tarjan
and E. L. Lawler, "The recognition of series parallel digraphs", SIAM Journal on Computing 11, 1982.

The graph is held in dictionaries and tuples of plain numbers, which Python's cycle collector does not have to scan.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from rbd.structure.terms import Mesh, Term, Wiring, join_k_out_of_n, join_two_in_series

Neighbourhood = tuple[int, ...]
"""What twins have in common: how many inputs a node needs and has, then its inputs and its outputs, each sorted."""


class Reduction:
    """A graph that shrinks as neighbouring nodes merge their terms. Its source and sink are perfect, and stay."""

    def __init__(
        self,
        needs: Sequence[int],
        inputs: Sequence[Sequence[int]],
        terms: Sequence[Term | None],
        source: int,
        sink: int,
    ) -> None:
        useful = _find_useful_nodes(needs, inputs, source, sink)
        # In the order of the flow, neighbours lie near each other in memory too, which speeds up a large model.
        nodes = list(range(len(useful)))
        number = dict(zip(useful[:-1], nodes, strict=False))  # without the sink, which feeds nothing
        self.source, self.sink = nodes[0], nodes[-1]
        self.needs = [needs[node] for node in useful]
        self.terms = [terms[node] for node in useful]
        # An input remembers its place among the others, since a fault tree's own order is a good one to build it in.
        self.inputs: dict[int, dict[int, int]] = {node: {} for node in nodes}
        self.outputs: dict[int, dict[int, None]] = {node: {} for node in nodes}
        for node in nodes[1:]:
            places = self.inputs[node]
            for place, given in enumerate(inputs[useful[node]]):
                feeder = number.get(given)
                if feeder is not None:
                    places[feeder] = place
                    self.outputs[feeder][node] = None
        # Two ordered sets of the nodes whose edges have changed: for the search for twins, and for the other rules.
        self._ungrouped = dict.fromkeys(nodes)
        self._unchecked = self._ungrouped.copy()
        self._twins: dict[Neighbourhood, dict[int, None]] = defaultdict(dict)
        self._grouped_under: dict[int, Neighbourhood] = {}

    def list_inner_nodes(self) -> list[int]:
        return [node for node in self.inputs if node != self.source and node != self.sink]

    def reduce(self) -> None:
        """Apply the rules until none applies."""
        unchecked, inputs, source, sink = self._unchecked, self.inputs, self.source, self.sink
        while unchecked or self._ungrouped:
            for twins in self._group_twins():
                self._merge_twins(twins)
            while unchecked:
                node, _ = unchecked.popitem()
                if node in inputs and node != source and node != sink:
                    self._reduce_at(node)

    def add_buses(self) -> None:
        """Feed nodes that have the same inputs through one junction, which shows where two stages meet."""
        groups: dict[tuple[int, ...], dict[int, None]] = defaultdict(dict)
        for node, feeders in self.inputs.items():
            if len(feeders) > 1 and feeders.keys().isdisjoint(self.outputs[node]):
                groups[self.needs[node], *sorted(feeders)][node] = None
        for key, nodes in groups.items():
            if len(nodes) > 1:
                bus = self._add_node(None, key[0])
                for feeder, place in self.inputs[next(iter(nodes))].items():
                    self._connect(feeder, bus, place)
                for node in nodes:
                    self._replace_inputs(node, bus)

    def extract_mesh(self, nodes: Iterable[int], entry: int, end: int, k: int) -> Mesh:
        """The mesh of some nodes between `entry` and `end`, where `k` of them must reach the end.

        An edge straight from `entry` to `end` is left out.
        """
        members = set(nodes)
        members -= {entry, end}
        # Numbering by a walk back from the end gives equal shapes equal wirings, or one of a few, however their
        # blocks are named. Inputs are walked in the order of their places.
        walked, feeders_of = [end], []
        for node in walked:
            places = self.inputs[node]
            feeders: Iterable[int] = places
            if node == end:
                feeders = filter(places.__contains__, members)  # the end may have very many other inputs
            feeders = sorted(feeders, key=places.__getitem__)
            feeders_of.append(feeders)
            for feeder in feeders:
                if feeder in members:
                    members.remove(feeder)
                    walked.append(feeder)

        number = {entry: 0}
        needs, failing, parts = [1], [], []
        for node in walked[:0:-1]:
            number[node] = len(needs)
            needs.append(self.needs[node])
            term = self.terms[node]
            if term is not None:
                failing.append(number[node])
                parts.append(term)
        inputs = [tuple([number[node] for node in feeders if node in number]) for feeders in reversed(feeders_of)]
        return Mesh(Wiring((*needs, k), ((), *inputs), tuple(failing)), parts)

    def collapse(self, nodes: Iterable[int], entry: int, end: int, term: Term | None) -> None:
        """Put one term in place of all that lies between `entry` and `end`."""
        for node in nodes:
            self._remove_node(node)
        self._replace_inputs(end, entry)
        self.terms[end] = join_two_in_series(term, self.terms[end])

    def _reduce_at(self, node: int) -> None:
        """Apply the first rule that fits an inner node."""
        feeders, fed = self.inputs[node], self.outputs[node]
        if not fed:
            self._remove_node(node)
            return
        if len(fed) == 1:
            (after,) = fed
            if len(self.inputs[after]) == 1 and after != self.sink:
                self._merge_series(node, after)
                return
        if len(feeders) == 1:
            (before,) = feeders
            if len(self.outputs[before]) == 1 and before != self.source:
                self._merge_series(before, node)
                return
        if self.needs[node] == 1:
            ends = self._find_link_ends(node)
            if ends is not None:
                self._reduce_link(node, ends)
            elif self.terms[node] is None:
                self._dissolve_junction(node)

    def _merge_series(self, first: int, second: int) -> None:
        """Keep the node with more edges, so that the fewer have to move."""
        term = join_two_in_series(self.terms[first], self.terms[second])
        if len(self.inputs[first]) < len(self.outputs[second]):
            kept, gone = second, first
            self.needs[second] = self.needs[first]
            for feeder, place in self.inputs[first].items():
                self._connect(feeder, second, place)
        else:
            kept, gone = first, second
            for output in self.outputs[second]:
                self._connect(first, output, self.inputs[output][second])
        self.terms[kept] = term
        self._remove_node(gone)

    def _find_link_ends(self, node: int) -> set[int] | None:
        """The neighbours of a link: a node that needs one input, and has at most two neighbours. None for any other."""
        feeders, fed = self.inputs[node], self.outputs[node]
        if len(feeders) > 2 or len(fed) > 2 or self.needs[node] > 1:
            return None
        ends = feeders.keys() | fed.keys()
        if len(ends) > 2:
            return None
        return ends

    def _reduce_link(self, link: int, ends: set[int]) -> None:
        """Flow that enters a link matters only if it leaves by the other end."""
        crossings = [(a, b) for a in self.inputs[link] for b in self.outputs[link] if a != b]
        is_bypassed = all(a in self.inputs[b] and self.needs[b] == 1 for a, b in crossings)
        if is_bypassed:
            self._remove_node(link)
            return
        # A perfect link becomes an edge, unless a k-out-of-n node has that edge already and counts both.
        if self.terms[link] is None and all(self.needs[b] == 1 or a not in self.inputs[b] for a, b in crossings):
            for a, b in crossings:
                self._connect(a, b, self.inputs[b][link])
            self._remove_node(link)
            return
        for other in ends:
            if other in (self.source, self.sink):
                continue
            other_ends = self._find_link_ends(other)
            if other_ends is not None and len(other_ends) == 2:
                (near,), (far,) = ends - {other}, other_ends - {link}
                self._merge_links(near, link, other, far)
                return

    def _merge_links(self, near: int, link: int, other: int, far: int) -> None:
        """Make one link of two in a row. It carries flow in each direction in which both did."""
        merged = self._add_node(join_two_in_series(self.terms[link], self.terms[other]), 1)
        # Flow passes along a -> b -> c -> d, in one direction and then in the other.
        for a, b, c, d in (near, link, other, far), (far, other, link, near):
            if near != far and a in self.inputs[b] and b in self.inputs[c] and c in self.inputs[d]:
                self._connect(a, merged, 0)
                self._connect(merged, d, self.inputs[d][c])
        self._remove_node(link)
        self._remove_node(other)

    def _dissolve_junction(self, junction: int) -> None:
        """Drop a junction that is reached exactly when a neighbour is: its only input, or a junction tied to it."""
        feeders, fed = self.inputs[junction], self.outputs[junction]
        candidates: Iterable[int] = feeders
        if len(feeders) > len(fed):
            candidates = filter(feeders.__contains__, fed)
        for same in candidates:
            is_tied = same in fed and self.terms[same] is None and self.needs[same] == 1
            has_more_edges = len(self.inputs[same]) + len(self.outputs[same]) >= len(feeders) + len(fed)
            if len(feeders) > 1 and not (is_tied and has_more_edges):
                continue
            # A k-out-of-n node that both feed would count one input where it had two.
            if all(self.needs[output] == 1 or same not in self.inputs[output] for output in fed):
                for output in fed:
                    self._connect(same, output, self.inputs[output][junction])
                for feeder in feeders:
                    self._connect(feeder, same, len(self.inputs[same]))
                self._remove_node(junction)
                return

    def _group_twins(self) -> list[dict[int, None]]:
        """File each changed node under its neighbourhood, and return the groups of twins that have grown."""
        inputs, groups, grouped_under = self.inputs, self._twins, self._grouped_under
        grown = {}
        for node in self._ungrouped:
            if node in grouped_under:
                key = grouped_under.pop(node)
                twins = groups[key]
                del twins[node]
                if not twins:
                    del groups[key]
            fed = self.outputs.get(node)
            # A twin's outputs all have another input. Checking one of them saves sorting a hub's edges every time.
            if fed and node != self.source and len(inputs[next(iter(fed))]) > 1:
                feeders = inputs[node]
                key = grouped_under[node] = (self.needs[node], len(feeders), *sorted(feeders), *sorted(fed))
                twins = grown[key] = groups[key]
                twins[node] = None
        self._ungrouped = {}
        return [twins for twins in grown.values() if len(twins) > 1]

    def _merge_twins(self, twins: Collection[int]) -> None:
        """Make one gate of some twins, if all their outputs need the same number of them."""
        kept, *others = twins
        k = self._count_twins_needed(len(twins), self.outputs[kept])
        if k is None:
            return
        self.terms[kept] = join_k_out_of_n(k, map(self.terms.__getitem__, twins))
        if k > 1:
            for output in self.outputs[kept]:
                self.needs[output] -= k - 1
        for node in others:
            self._remove_node(node)
        self._mark_changed(kept)

    def _count_twins_needed(self, twins: int, outputs: Iterable[int]) -> int | None:
        """How many twins each output needs, or None if they differ or it depends on an output's other inputs."""
        agreed = None
        for output in outputs:
            k, inputs = self.needs[output], len(self.inputs[output])
            if k == 1 or twins == inputs:
                needed = k
            elif k == inputs:
                needed = twins
            else:
                return None
            if agreed is not None and needed != agreed:
                return None
            agreed = needed
        return agreed

    def _add_node(self, term: Term | None, k: int) -> int:
        node = len(self.terms)
        self.terms.append(term)
        self.needs.append(k)
        self.inputs[node], self.outputs[node] = {}, {}
        self._mark_changed(node)
        return node

    def _connect(self, start: int, end: int, place: int) -> None:
        if start != end:
            self.inputs[end].setdefault(start, place)
            self.outputs[start][end] = None
            self._unchecked[start] = self._ungrouped[start] = None
            self._unchecked[end] = self._ungrouped[end] = None

    def _replace_inputs(self, node: int, only_feeder: int) -> None:
        for old in self.inputs[node]:
            del self.outputs[old][node]
            self._mark_changed(old)
        self.inputs[node], self.needs[node] = {}, 1
        self._connect(only_feeder, node, 0)

    def _remove_node(self, node: int) -> None:
        inputs, outputs, unchecked, ungrouped = self.inputs, self.outputs, self._unchecked, self._ungrouped
        for feeder in inputs.pop(node):
            del outputs[feeder][node]
            unchecked[feeder] = ungrouped[feeder] = None
        for output in outputs.pop(node):
            del inputs[output][node]
            unchecked[output] = ungrouped[output] = None
        ungrouped[node] = None  # so that it leaves its group

    def _mark_changed(self, node: int) -> None:
        self._unchecked[node] = self._ungrouped[node] = None


def _find_useful_nodes(needs: Sequence[int], inputs: Sequence[Sequence[int]], source: int, sink: int) -> list[int]:
    """The nodes that are reached before the sink when everything works, and that lead on to it. The sink is last."""
    missing = _count_missing_inputs(needs, inputs, source, sink)
    missing[source] = missing[sink] = 1  # from here on, a positive count also marks a node as taken
    leading = [sink]
    for node in leading:
        for feeder in inputs[node]:
            if missing[feeder] <= 0:
                missing[feeder] = 1
                leading.append(feeder)
    return [source, *reversed(leading)]


def _count_missing_inputs(needs: Sequence[int], inputs: Sequence[Sequence[int]], source: int, sink: int) -> list[int]:
    """How many inputs each node lacks when everything works and flow stops at the sink: none or fewer if reached."""
    missing = list(needs)
    missing[source] = 0
    # Nodes mostly come after their inputs, and are then settled in one pass. Only the other edges are kept for later.
    is_reached = [False] * len(needs)
    is_reached[source] = True
    waiting_for: dict[int, list[int]] = defaultdict(list)
    for node, feeders in enumerate(inputs):
        for feeder in feeders:
            if is_reached[feeder]:
                missing[node] -= 1
            else:
                waiting_for[feeder].append(node)
        is_reached[node] = missing[node] <= 0 and node != sink
    reached = [node for node in waiting_for if is_reached[node]]
    for node in reached:
        for output in waiting_for.get(node, ()):
            missing[output] -= 1
            if missing[output] == 0 and output != sink:
                reached.append(output)
    return missing
