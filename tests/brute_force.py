"""Random diagrams, and their answers by the definitions alone: every state is tried on the graph as drawn."""

import itertools
import math
import random

import rbd

TOPOLOGIES = "tangled", "acyclic", "two-way", "some one-way", "staged"


class Sample:
    """A diagram as plain data, with `components` in the order of their declaration."""

    def __init__(self, records, edges):
        self.records, self.edges = records, edges
        self.components = [name for name, record in records.items() if "model" in record]
        self.diagram = rbd.Diagram(records, edges)
        self._working = {frozenset(up) for up in subsets(self.components) if self._reaches_sink(set(up))}

    def with_values(self, values):
        return rbd.Diagram(
            {n: r | {"model": values[n]} if n in values else r for n, r in self.records.items()}, self.edges
        )

    def works(self, up):
        return frozenset(up) in self._working

    def path_sets(self):
        return self._minimal(self.works)

    def cut_sets(self):
        return self._minimal(lambda down: not self.works(set(self.components) - set(down)))

    def chance(self, event, failure):
        """The probability of an event on the set of working components, given each one's probability of failure."""
        return sum(
            math.prod(1 - failure[name] if name in up else failure[name] for name in self.components)
            for up in map(frozenset, subsets(self.components))
            if event(up)
        )

    def unreliability(self, failure):
        return self.chance(lambda up: not self.works(up), failure)

    def maxmin(self, values):
        return max(min((values[name] for name in path), default=math.inf) for path in self.path_sets())

    def _minimal(self, holds):
        return [
            members
            for members in subsets(self.components)
            if holds(members) and not any(holds(set(members) - {name}) for name in members)
        ]

    def _reaches_sink(self, up):
        def is_up(name):
            record = self.records.get(name, {})
            return record.get("same_as", name) in up or not record.keys() & {"model", "same_as"}

        reached = {"source"} if is_up("source") else set()
        while True:
            inputs = [end for start, end in self.edges if start in reached]
            more = {
                n for n in set(inputs) - reached if is_up(n) and inputs.count(n) >= self.records.get(n, {}).get("k", 1)
            }
            if not more:
                return "sink" in reached
            reached |= more


def subsets(names):
    """By size, and then in the order of the names."""
    return (members for size in range(len(names) + 1) for members in itertools.combinations(names, size))


def sample(seed, most_components=8):
    """A valid diagram. Seeds take the topologies in turn, with and without votes and repeated blocks."""
    rng = random.Random(seed)
    topology = TOPOLOGIES[seed % len(TOPOLOGIES)]
    votes, repeats = rng.choice([0, 0, 0.3, 0.6]), rng.choice([0, 0, 0.25])
    while True:
        edges = _edges(rng, topology)
        names = sorted({name for edge in edges for name in edge} - {"source", "sink"})
        names += [terminal for terminal in ("source", "sink") if rng.random() < 0.2]
        rng.shuffle(names)
        records, components = {}, []
        for name in names:
            if components and rng.random() < repeats:
                records[name] = {"same_as": rng.choice(components)}
            elif len(components) < most_components and rng.random() < 0.85:
                records[name] = {"model": round(rng.uniform(0.05, 0.99), 3)}
                components.append(name)
            else:
                records[name] = {}
        for name in sorted({*records, "sink"} - {"source"}):
            inputs = sum(end == name != start for start, end in edges)
            if inputs > 1 and rng.random() < votes:
                records.setdefault(name, {})["k"] = rng.randint(2, inputs)
        try:
            return Sample(records, edges)
        except rbd.ModelError:
            continue


def _edges(rng, topology):
    nodes = [f"N{i}" for i in range(rng.randint(2, 9))]
    line = ["source", *nodes, "sink"]
    if topology in ("two-way", "some one-way"):
        sites, edges = ["source", *nodes[:5], "sink"], []
        pairs = [(site, rng.choice(sites[:i])) for i, site in enumerate(sites) if i]
        pairs += [rng.sample(sites, 2) for _ in range(rng.randint(2, 7))]
        for i, (a, b) in enumerate(pairs):
            hops = list(itertools.pairwise([a, f"L{i}", b] if rng.random() < 0.6 else [a, b]))
            if {a, b} != {"source", "sink"} or len(hops) > 1:
                edges += hops + [hop[::-1] for hop in hops if topology == "two-way" or (i + len(pairs)) % 3]
    elif topology == "staged":
        edges = [("source", "N0"), ("N0", "sink")]
        for step in range(rng.randint(1, 4)):
            node = rng.choice(sorted({end for _, end in edges} - {"sink"}))
            a, b, c, d, e = (f"{letter}{step}" for letter in "ABCDE")
            inner, firsts, lasts = rng.choice(
                [([(a, b)], [a], [b]), ([], [a, b, c], [a, b, c]), ([(a, c), (b, d), (a, e), (e, d)], [a, b], [c, d])]
            )
            edges = inner + [
                pair
                for s, t in edges
                for pair in itertools.product(lasts if s == node else [s], firsts if t == node else [t])
            ]
    else:
        edges = [(rng.choice(line[max(0, i - 3) : i]), node) for i, node in enumerate(nodes, 1)]
        edges += [(node, rng.choice(line[i + 1 : i + 4])) for i, node in enumerate(nodes, 1)]
        for _ in range(rng.randint(0, 6)):
            a, b = rng.choices(line, k=2) if topology == "tangled" else sorted(rng.sample(line, 2), key=line.index)
            edges += [(a, b)] * ((a, b) != ("source", "sink") or rng.random() < 0.2)
    edges = sorted(set(edges))
    rng.shuffle(edges)
    return edges
