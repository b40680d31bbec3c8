"""Allocation against trying every design, each of which is written out as a model of its own and evaluated."""

import itertools
import math
import random

import numpy as np
import pytest

import rbd
from rbd.analyses.allocation import copies, merging, series
from rbd.analyses.allocation.pareto import find_front

SHAPES = {
    "series": "source -> A -> B -> C -> D -> E -> sink",
    "nested": "source -> A, B -> C -> sink; source -> D -> E -> sink",
    "bridge": "source -> A, B; A -> C; B -> D; A, B -> E -> C, D -> sink",
    "vote": "source -> A, B, C, D -> two -> E -> sink",
    "shared": "source -> A -> B -> again -> E -> sink; source -> C -> D -> E; C -> again",
    "bypassed": "source -> A -> B -> C -> D, E -> sink; A -> C",
}
NODES = {"two": {"k": 2}, "again": {"same_as": "D"}}


def draw_value(rng, sort):
    if sort == "fixed":
        return {"probability": rng.choice([0.3, 0.6, 0.75, 0.9, 0.99, 1, rng.random()])}
    if sort == "repaired":
        return {"mtbf": rng.uniform(50, 500), "mttr": rng.uniform(5, 50), "beta_factor": rng.choice([0, 0.2])}
    if sort == "tested":
        return {
            "mtbf": rng.uniform(200, 900),
            "test_interval": rng.choice([50, 100]),
            "beta_factor": rng.choice([0, 0.1]),
        }
    if sort == "mixed":
        return {rng.choice(["probability", "belief"]): round(rng.uniform(0.3, 1), 1)}
    return {rng.choice(["possibility", "necessity"]) if sort == "possibility" else "belief": round(rng.random(), 1)}


class Trial:
    """A random model with a few designed blocks."""

    def __init__(self, seed, sort):
        rng = self.rng = random.Random(f"{sort} {seed}")
        self.edges = list(SHAPES.values())[seed % len(SHAPES)].split("; ")
        self.blocks = {name: draw_value(rng, sort) for name in "ABCDE"}
        self.blocks |= {name: node for name, node in NODES.items() if name in "".join(self.edges)}
        self.mix = rng.random() < 0.6
        self.of = "availability" if sort in ("repaired", "tested") else "reliability"
        self.semantics = sort if sort in ("mixed", "possibility", "uncertainty") else "probability"
        self.design, self.needed = {}, {}
        room = 25 if sort == "tested" else 90
        for name in rng.sample("ABCDE", 5):
            needed = rng.choice([1, 1, 2])
            at_least = rng.choice([needed, needed, needed + 1] + [0] * (self.semantics != "possibility"))
            options = {
                key: draw_value(rng, sort) | {"uses": {"cost": rng.randint(1, 30) / 10, "mass": rng.randint(0, 4)}}
                for key in "xyz"[: rng.choice([1, 2, 2, 3])]
            }
            designed = {
                "at_least": at_least,
                "at_most": max(at_least, 1) + rng.choice([0, 1, 1, 2]),
                "options": options,
            }
            ways = len(self.list_ways(designed))
            if ways <= room:
                room /= ways
                self.design[name], self.needed[name] = designed, needed
                self.blocks[name] |= {"quantity": needed}
        self.diagram = rbd.Diagram(self.blocks, self.edges, design=self.design)

    def list_ways(self, designed):
        keys, sizes = list(designed["options"]), range(designed["at_least"], designed["at_most"] + 1)
        bags = (bag for size in sizes for bag in itertools.combinations_with_replacement(keys, size))
        return [bag for bag in bags if self.mix or len(set(bag)) < 2]

    def write_copies(self, name, bag):
        if len(bag) < self.needed[name]:
            return 0
        units, causes = {}, {}
        for key in set(bag):
            record = dict(self.design[name]["options"][key])
            del record["uses"]
            beta, names = record.pop("beta_factor", 0), [f"{key}{number}" for number in range(bag.count(key))]
            units |= dict.fromkeys(names, record)
            if beta and len(names) > 1:
                causes[key] = {"blocks": names, "beta": beta}
        edges = f"source -> {', '.join(units)} -> sink"
        return rbd.Diagram(units | {"sink": {"k": self.needed[name]}}, edges, common_cause=causes)

    def evaluate(self, diagram):
        system = rbd.evaluator(diagram, self.semantics)
        return system.reliability() if self.of == "reliability" else system.availability(math.inf)

    def try_every_design(self):
        ways = [
            [(n, bag, self.write_copies(n, bag)) for bag in self.list_ways(each)] for n, each in self.design.items()
        ]
        for design in itertools.product(*ways):
            uses = [self.design[name]["options"][key]["uses"] for name, bag, _ in design for key in bag]
            diagram = rbd.Diagram(self.blocks | {name: block for name, _, block in design}, self.edges)
            yield (
                round(sum(each["cost"] for each in uses), 6),
                sum(each["mass"] for each in uses),
                self.evaluate(diagram),
            )

    def allocate(self, budget, **goal):
        found = rbd.allocate(self.diagram, budget, mix=self.mix, of=self.of, semantics=self.semantics, **goal)
        assert found.optimal
        assert self.evaluate(found.diagram) == pytest.approx(found.value, abs=1e-10)
        assert all(found.uses[key] <= amount for key, amount in budget.items())
        return found


def check_trial(trial, monkeypatch):
    designs = list(trial.try_every_design())
    for most in merging._MOST_COMBINATIONS, 1:  # with one, nothing merges, and all is left to the searches
        monkeypatch.setattr(merging, "_MOST_COMBINATIONS", most)
        cost, mass, _ = max(trial.rng.sample(designs * 2, 2), key=lambda design: design[2])
        within = [design for design in designs if design[1] <= mass]
        best = max(value for own, _, value in within if own <= cost)
        if best == 0:
            continue
        assert trial.allocate({"cost": cost, "mass": mass}).value == pytest.approx(best, abs=1e-10)

        target = trial.rng.choice(within)[2] * (1 - 1e-9)
        cheapest = min((own, -value) for own, _, value in within if value >= target)
        found = trial.allocate({"mass": mass}, target=target, minimise="cost")
        assert (found.uses["cost"], -found.value) == pytest.approx(cheapest, abs=1e-10)

        front = trial.allocate({"mass": mass}, front="cost").front
        for own, _, _ in within:
            listed = max(point.value for point in front if point.uses["cost"] <= own)
            assert listed == pytest.approx(max(value for other, _, value in within if other <= own), abs=1e-10)
        assert all(a.uses["cost"] < b.uses["cost"] and a.value < b.value for a, b in itertools.pairwise(front))


@pytest.mark.parametrize("sort", ["fixed", "repaired", "tested", "mixed", "possibility", "uncertainty"])
@pytest.mark.parametrize("seed", range(len(SHAPES)))
def test_each_goal_is_met_as_by_trying_every_design(seed, sort, monkeypatch):
    monkeypatch.setattr(copies, "_FEW", 0)
    monkeypatch.setattr(series, "_WIDTHS", (1, 1000))
    check_trial(Trial(seed, sort), monkeypatch)


@pytest.mark.parametrize("seed", range(4))
def test_a_bridge_with_a_million_designs_gets_the_best_of_its_polynomial(seed):
    rng = np.random.default_rng(seed)
    chances, uses = rng.uniform(0.3, 0.9, (5, 2)), rng.uniform(1, 4, (5, 2, 2)).round(2)
    counts = np.array([pair for pair in itertools.product(range(6), repeat=2) if 1 <= sum(pair) <= 5])
    a, b, c, d, e = np.ix_(*(1 - np.prod((1 - each) ** counts, axis=1) for each in chances))
    values = e * (a + b - a * b) * (c + d - c * d) + (1 - e) * (a * c + b * d - a * b * c * d)
    costs, masses = (sum(np.ix_(*(counts @ each[:, resource] for each in uses))) for resource in (0, 1))

    def write_option(chance, cost, mass):
        return {"probability": chance, "uses": {"cost": cost, "mass": mass}}

    design = {
        name: {"at_most": 5, "options": {n: write_option(chances[i, n], *uses[i, n]) for n in (0, 1)}}
        for i, name in enumerate("ABCDE")
    }
    diagram = rbd.Diagram(dict.fromkeys("ABCDE", 0.5), SHAPES["bridge"].split("; "), design=design)
    for cost, mass in (20, 22), (31, 27), (40, 45):
        best = values[(costs <= cost + 1e-9) & (masses <= mass + 1e-9)].max()
        assert rbd.allocate(diagram, {"cost": cost, "mass": mass}, mix=True).value == pytest.approx(best, abs=1e-14)
    cheapest = rbd.allocate(diagram, target=0.99, minimise="cost", mix=True)
    assert cheapest.uses["cost"] == pytest.approx(costs[values >= 0.99].min())


@pytest.mark.parametrize("columns", [1, 2, 3, 5])
def test_a_front_has_exactly_the_rows_that_no_other_beats(columns):
    table = np.random.default_rng(columns).integers(0, 40, (1500, columns)).astype(float)
    table[:, 0] -= table[:, 1:].sum(axis=1) * 3
    distinct = np.unique(table, axis=0)
    unbeaten = distinct[(distinct[:, None] <= distinct).all(axis=2).sum(axis=0) == 1]
    assert table[find_front(table)].tolist() == unbeaten.tolist()


def design_one(block, **designed):
    return rbd.Diagram({"A": block}, "source -> A -> sink", design={"A": designed or {"uses": {"cost": 1}}})


@pytest.mark.parametrize(
    ("block", "ask"),
    [
        (0.9, {}),
        (0.9, {"budget": {"cost": 400}}),
        ({"mtbf": 100}, {"time": 1}),
        ({"mtbf": 100, "mttr": 1}, {"of": "availability"}),
        ({"mtbf": 100, "test_interval": 1}, {"of": "availability"}),
        ({"model": "weibull", "scale": 100, "shape": 200}, {"time": 1}),
    ],
)
def test_no_number_of_copies_that_can_fail_reaches_a_target_of_one(block, ask):
    with pytest.raises(rbd.ModelError, match=r"no design reaches the target, 1: every design .* can fail"):
        rbd.allocate(design_one(block), target=1, **ask)


def test_a_target_of_one_takes_the_option_that_cannot_fail_at_any_price():
    sound = {"model": "weibull", "scale": 100, "shape": 2, "location": 10, "uses": {"cost": 5000}}
    diagram = design_one(0.9, options={"cheap": {"probability": 0.9, "uses": {"cost": 1}}, "sound": sound})
    best = rbd.allocate(diagram, target=1, time=10)
    assert (best.choices, best.value, best.complement) == ({"A": {"sound": 1}}, 1, 0)


@pytest.mark.parametrize("seed", range(2 * len(SHAPES)))
def test_a_target_of_one_is_met_as_by_trying_every_design(seed, monkeypatch):
    def draw_often_perfect(rng, _):
        return {"probability": rng.choice([0.5, 1, 1])}

    monkeypatch.setitem(globals(), "draw_value", draw_often_perfect)
    monkeypatch.setattr(merging, "_MOST_COMBINATIONS", 1)
    trial = Trial(seed, "fixed")
    costs = [cost for cost, _, value in trial.try_every_design() if value > 1 - 1e-12]
    if costs:
        assert trial.allocate({}, target=1, minimise="cost").uses["cost"] == pytest.approx(min(costs))
    else:
        with pytest.raises(rbd.ModelError, match=r"every design .* can fail"):
            trial.allocate({}, target=1, minimise="cost")


def test_a_target_that_needs_thousands_of_copies_is_not_called_out_of_reach():
    with pytest.raises(rbd.ModelError, match=r"up to 1,000 spares.*give an at_most"):
        rbd.allocate(design_one(0.001), target=0.99)
    best = rbd.allocate(design_one(0.001, at_most=5000, uses={"cost": 1}), target=0.99)
    assert best.uses["cost"] == math.ceil(math.log(0.01) / math.log(0.999))


def test_a_design_that_takes_copies_away_says_so():
    pumps = design_one({"probability": 0.9, "quantity": 3, "needed": 2}, uses={"cost": 1})
    assert "fewer copies" in rbd.allocate(pumps, {"cost": 2}).notes[0]
    assert rbd.allocate(pumps, {"cost": 3}).notes == ()


def test_a_repaired_design_without_a_time_is_pointed_to_availability():
    with pytest.raises(rbd.ModelError, match="use --for availability"):
        rbd.allocate(design_one({"mtbf": 900, "mttr": 8}, uses={"cost": 1}), {"cost": 2})
