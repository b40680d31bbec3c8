"""Series and parallel reduction, of one-way and two-way wiring alike."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from rbd.structure.terms import Mesh, Term, Wiring, all_of, at_least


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
        useful = _useful(needs, inputs, source, sink)
        # In the order of the flow, neighbours lie near each other in memory too, which tells on a large model.
        number = dict(zip(useful, range(len(useful)), strict=True))
        self.source, self.sink = number[source], number.pop(sink)
        self.needs = [needs[node] for node in useful]
        self.terms = [terms[node] for node in useful]
        # An input remembers its place among the others, since a fault tree's own order is a good one to build it in.
        self.inputs: dict[int, dict[int, int]] = {self.source: {}}
        self.outputs: dict[int, dict[int, None]] = {node: {} for node in (*number.values(), self.sink)}
        for node, given in zip(self.outputs, useful, strict=True):
            if node != self.source:
                self.inputs[node] = {number[old]: place for place, old in enumerate(inputs[given]) if old in number}
                for feeder in self.inputs[node]:
                    self.outputs[feeder][node] = None
        self._unchecked = dict.fromkeys(self.inputs)
        self._unsorted = dict.fromkeys(self.inputs)
        self._twins: dict[Hashable, dict[int, None]] = defaultdict(dict)
        self._places: dict[int, Hashable] = {}

    def inner_nodes(self) -> list[int]:
        return [node for node in self.inputs if node != self.source and node != self.sink]

    def reduce(self) -> None:
        """Apply the rules until none applies."""
        while self._unchecked or self._unsorted:
            self._merge_twins()
            while self._unchecked:
                node, _ = self._unchecked.popitem()
                if self._is_inner(node):
                    self._reduce_at(node)

    def add_buses(self) -> None:
        """Feed nodes that have the same inputs through one junction, which shows where two stages meet."""
        groups = defaultdict(list)
        for node, feeders in self.inputs.items():
            if len(feeders) > 1 and feeders.keys().isdisjoint(self.outputs[node]):
                groups[self.needs[node], frozenset(feeders)].append(node)
        for (k, _), nodes in groups.items():
            if len(nodes) > 1:
                bus = self._add(None, k)
                for feeder, place in self.inputs[nodes[0]].items():
                    self._connect(feeder, bus, place)
                for node in nodes:
                    self._feed_only(bus, node)

    def cut_out(self, nodes: Iterable[int], entry: int, end: int, k: int) -> Mesh:
        """The mesh of some nodes between `entry` and `end`, where `k` of them must reach the end.

        An edge straight from `entry` to `end` is left out.
        """
        members = set(nodes) - {entry, end}
        # Numbering by a walk gives equal shapes equal wirings, or one of a few, however their blocks are named.
        walked, seen = [end], {end}
        feeders = {}
        for node in walked:
            given = self.inputs[node]
            feeders[node] = sorted(given if node != end else filter(given.__contains__, members), key=given.__getitem__)
            for feeder in feeders[node]:
                if feeder in members and feeder not in seen:
                    seen.add(feeder)
                    walked.append(feeder)
        order = walked[::-1]
        number = {entry: 0} | {node: index for index, node in enumerate(order[:-1], 1)}
        inputs = [tuple(number[feeder] for feeder in feeders[node] if feeder in number) for node in order]
        failing = [node for node in order[:-1] if self.terms[node] is not None]
        needs = (1, *(self.needs[node] for node in order[:-1]), k)
        wiring = Wiring(needs, ((), *inputs), tuple(number[node] for node in failing))
        return Mesh(wiring, [term for node in failing if (term := self.terms[node]) is not None])

    def collapse(self, nodes: Iterable[int], entry: int, end: int, term: Term | None) -> None:
        """Put one term in place of all that lies between `entry` and `end`."""
        for node in nodes:
            self._remove(node)
        self._feed_only(entry, end)
        self.terms[end] = all_of([term, self.terms[end]])

    def _is_inner(self, node: int) -> bool:
        return node in self.inputs and node != self.source and node != self.sink

    def _reduce_at(self, node: int) -> None:
        feeders, fed = self.inputs[node], self.outputs[node]
        if not fed:
            self._remove(node)
        elif len(fed) == 1 and len(self.inputs[after := next(iter(fed))]) == 1 and after != self.sink:
            self._merge_series(node, after)
        elif len(feeders) == 1 and len(self.outputs[before := next(iter(feeders))]) == 1 and before != self.source:
            self._merge_series(before, node)
        elif self.needs[node] == 1:
            if (neighbours := self._few_neighbours(node)) is not None:
                self._reduce_link(node, neighbours)
            elif self.terms[node] is None:
                self._dissolve_junction(node)

    def _merge_series(self, first: int, second: int) -> None:
        term = all_of([self.terms[first], self.terms[second]])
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
        self._remove(gone)

    def _few_neighbours(self, node: int) -> set[int] | None:
        """The neighbours of a plain node that has at most two."""
        feeders, fed = self.inputs[node], self.outputs[node]
        if len(feeders) > 2 or len(fed) > 2 or self.needs[node] > 1:
            return None
        return neighbours if len(neighbours := feeders.keys() | fed.keys()) <= 2 else None

    def _reduce_link(self, link: int, ends: set[int]) -> None:
        """Flow that enters a node with two neighbours matters only if it leaves by the other one."""
        crossings = [(a, b) for a in self.inputs[link] for b in self.outputs[link] if a != b]
        if all(a in self.inputs[b] and self.needs[b] == 1 for a, b in crossings):
            self._remove(link)
            return
        if self.terms[link] is None and all(self.needs[b] == 1 or a not in self.inputs[b] for a, b in crossings):
            for a, b in crossings:
                self._connect(a, b, self.inputs[b][link])
            self._remove(link)
            return
        for other in ends:
            if self._is_inner(other) and (beyond := self._few_neighbours(other)) and len(beyond) == 2:
                (near,), (far,) = ends - {other}, beyond - {link}
                merged = self._add(all_of([self.terms[link], self.terms[other]]), 1)
                for a, b, c, d in (near, link, other, far), (far, other, link, near):
                    if near != far and a in self.inputs[b] and b in self.inputs[c] and c in self.inputs[d]:
                        self._connect(a, merged, 0)
                        self._connect(merged, d, self.inputs[d][c])
                self._remove(link)
                self._remove(other)
                return

    def _dissolve_junction(self, junction: int) -> None:
        """Drop a junction that is reached exactly when a neighbour is: its only input, or a junction tied to it."""
        feeders, fed = self.inputs[junction], self.outputs[junction]
        for same in feeders if len(feeders) <= len(fed) else filter(feeders.__contains__, fed):
            tied = same in fed and self.terms[same] is None and self.needs[same] == 1
            smaller = tied and len(feeders) + len(fed) <= len(self.inputs[same]) + len(self.outputs[same])
            if (len(feeders) == 1 or smaller) and all(self.needs[n] == 1 or same not in self.inputs[n] for n in fed):
                for output in fed:
                    self._connect(same, output, self.inputs[output][junction])
                for feeder in feeders:
                    self._connect(feeder, same, len(self.inputs[same]))
                self._remove(junction)
                return

    def _merge_twins(self) -> None:
        """Merge nodes with the same inputs and outputs, where those outputs all ask the same number of them."""
        grown = {}
        for node in self._unsorted:
            if (old := self._places.pop(node, None)) is not None:
                del self._twins[old][node]
                if not self._twins[old]:
                    del self._twins[old]
            # Some output must have another input. That one look spares a hub the cost of being sorted again and again.
            if self._is_inner(node) and (fed := self.outputs[node]) and len(self.inputs[next(iter(fed))]) > 1:
                place = self._places[node] = self.needs[node], frozenset(self.inputs[node]), frozenset(fed)
                twins = grown[place] = self._twins[place]
                twins[node] = None
        self._unsorted = {}
        for twins in [twins for twins in grown.values() if len(twins) > 1]:
            kept, *others = twins
            asked = {self._asked_of(len(twins), output) for output in self.outputs[kept]}
            if len(asked) == 1 and (k := asked.pop()):
                self.terms[kept] = at_least(k, [self.terms[node] for node in twins])
                for output in self.outputs[kept]:
                    self.needs[output] -= k - 1
                for node in others:
                    self._remove(node)
                self._touch(kept)

    def _asked_of(self, twins: int, node: int) -> int | None:
        """How many of some twins among its inputs a node needs, unless that depends on its other inputs."""
        k, inputs = self.needs[node], len(self.inputs[node])
        return k if k == 1 or twins == inputs else twins if k == inputs else None

    def _add(self, term: Term | None, k: int) -> int:
        node = len(self.terms)
        self.terms.append(term)
        self.needs.append(k)
        self.inputs[node], self.outputs[node] = {}, {}
        self._touch(node)
        return node

    def _connect(self, start: int, end: int, place: int) -> None:
        if start != end:
            self.inputs[end].setdefault(start, place)
            self.outputs[start][end] = None
            self._touch(start)
            self._touch(end)

    def _feed_only(self, feeder: int, node: int) -> None:
        for old in self.inputs[node]:
            del self.outputs[old][node]
            self._touch(old)
        self.inputs[node], self.needs[node] = {}, 1
        self._connect(feeder, node, 0)

    def _remove(self, node: int) -> None:
        unchecked, unsorted = self._unchecked, self._unsorted
        for feeder in self.inputs.pop(node):
            del self.outputs[feeder][node]
            unchecked[feeder] = unsorted[feeder] = None
        for output in self.outputs.pop(node):
            del self.inputs[output][node]
            unchecked[output] = unsorted[output] = None
        unsorted[node] = None

    def _touch(self, node: int) -> None:
        self._unchecked[node] = self._unsorted[node] = None


def _useful(needs: Sequence[int], inputs: Sequence[Sequence[int]], source: int, sink: int) -> list[int]:
    """The nodes that are reached before the sink when everything works, and that lead on to it. The sink is last."""
    outputs: list[list[int]] = [[] for _ in needs]
    for node, feeders in enumerate(inputs):
        for feeder in feeders:
            outputs[feeder].append(node)
    missing = list(needs)
    missing[source] = 0
    reached = [source]
    for node in reached:
        for output in outputs[node]:
            missing[output] -= 1
            if missing[output] == 0 and output != sink:
                reached.append(output)
    leading, seen = [sink], {source, sink}
    for node in leading:
        for feeder in inputs[node]:
            if feeder not in seen and missing[feeder] <= 0:
                seen.add(feeder)
                leading.append(feeder)
    return [source, *reversed(leading)]
