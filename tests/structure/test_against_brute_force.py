"""Every structural answer, on random diagrams with loops, votes (in loops too) and repeated blocks."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest

import rbd
from rbd import limits
from rbd.structure import bdd
from rbd.structure.builders import apply, choice, frontier
from rbd.structure.builders.formula import write_formula
from rbd.structure.builders.traversal import find_links, find_narrow_traversal
from rbd.structure.builders.two_terminals import DirectedSweep
from rbd.structure.structure import structure_of
from rbd.structure.terms import Mesh, list_bottom_up
from tests.brute_force import sample, subsets

BATCHES = range(6)


def samples(batch, size=50):
    for seed in range(batch * size, (batch + 1) * size):
        yield sample(seed), random.Random(seed)


@pytest.mark.parametrize("batch", BATCHES)
def test_minimal_sets_are_those_of_all_states_in_order(batch):
    for case, rng in samples(batch):
        for sets_of, expected in (rbd.path_sets, case.path_sets()), (rbd.cut_sets, case.cut_sets()):
            assert (sets_of(case.diagram).count, list(sets_of(case.diagram))) == (len(expected), expected)
            small = sets_of(case.diagram, max_order=(order := rng.randint(0, 4)))
            expected = [members for members in expected if len(members) <= order]
            assert (small.count, list(small)) == (len(expected), expected)


@pytest.mark.parametrize("batch", BATCHES)
def test_probability_is_the_sum_over_all_states_in_either_tail(batch):
    for case, rng in samples(batch):
        for scale in 1, 1e-9:
            tiny = {name: Fraction(scale * rng.random()) for name in case.components}
            reliable = case.with_values({name: {"failure_probability": float(q)} for name, q in tiny.items()})
            assert rbd.Probability(reliable).unreliability() == pytest.approx(
                float(case.unreliability(tiny)), rel=1e-13, abs=0
            )
        frail = case.with_values({name: float(p) for name, p in tiny.items()})
        expected = float(case.chance(case.works, {name: 1 - p for name, p in tiny.items()}))
        assert rbd.Probability(frail).reliability() == pytest.approx(expected, rel=1e-13, abs=0)


@pytest.mark.parametrize("batch", BATCHES)
def test_a_curve_and_its_single_points_are_the_sum_over_all_states(batch, monkeypatch):
    monkeypatch.setattr(bdd, "_CACHED_CELLS", 3)  # so that even these levels are taken in steps
    times = [1e-9, 0.5, 30]
    for case, rng in samples(batch, 15):
        rates = {name: rng.uniform(0.5, 1.5) for name in case.components}
        system = rbd.Probability(case.with_values({name: {"rate": rate} for name, rate in rates.items()}))
        expected = [
            case.unreliability({name: -math.expm1(-rate * time) for name, rate in rates.items()}) for time in times
        ]
        assert [system.unreliability(time) for time in times] == pytest.approx(expected, rel=1e-12, abs=0)
        assert system.unreliability(times) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("batch", BATCHES)
def test_maxmin_on_the_graph_is_the_maxmin_over_path_sets(batch):
    for case, rng in samples(batch):
        maxmin, paths = structure_of(case.diagram).maxmin, case.path_sets()
        values = np.random.default_rng(rng.getrandbits(32)).integers(1, 6, (len(case.components), 40)).astype(float)

        def expected(column, case=case, paths=paths):
            named = dict(zip(case.components, column, strict=True))
            return max(min((named[name] for name in path), default=math.inf) for path in paths)

        assert maxmin(values).tolist() == [expected(column) for column in values.T]
        assert maxmin(values[:, :1]).tolist() == [expected(values[:, 0])]
        for extreme in math.inf, -math.inf:
            changed = [expected(np.where(own, extreme, values[:, 0])) for own in np.eye(len(values), dtype=bool)]
            assert maxmin.with_each(values[:, 0], extreme).tolist() == changed


@pytest.mark.parametrize("batch", BATCHES)
def test_every_form_of_the_expression_is_the_structure_function(batch):
    functions = {"k_of_n": lambda k, *values: sorted(values)[-k]}
    for case, _ in samples(batch, 25):
        for form in "max-min", "min-max", "nested", "polynomial":
            code = compile(str(rbd.expression(case.diagram, form)), form, "eval")
            for up in subsets(case.components):
                assert eval(code, functions, {name: int(name in up) for name in case.components}) == case.works(up)


@pytest.mark.parametrize("batch", BATCHES)
def test_the_signature_is_the_share_of_all_failure_orders(batch):
    for seed in range(batch * 20, batch * 20 + 20):
        case = sample(seed, most_components=6)
        n = len(case.components)
        fatal = [
            next((i for i in range(n) if not case.works(order[i + 1 :])), None)
            for order in itertools.permutations(case.components)
        ]
        assert rbd.signature(case.diagram) == tuple(fatal.count(i) / len(fatal) for i in range(n))


@pytest.mark.parametrize("batch", BATCHES)
def test_the_most_likely_sets_come_first(batch):
    for case, rng in samples(batch, 25):
        p = {name: case.records[name]["model"] for name in case.components}
        for sets_of, expected, values in (
            (rbd.path_sets, case.path_sets(), p),
            (rbd.cut_sets, case.cut_sets(), {name: 1 - value for name, value in p.items()}),
        ):
            for semantics, weigh in ("probability", math.prod), ("uncertainty", lambda v: min(v, default=1)):
                order = rng.choice([None, 2, 3])
                found = dict(sets_of(case.diagram, time=0, semantics=semantics, max_order=order).weighted())
                weights = {s: weigh([values[name] for name in s]) for s in expected if len(s) <= (order or 99)}
                assert found == pytest.approx(weights)
                assert list(found.values()) == pytest.approx(sorted(weights.values(), reverse=True))


@pytest.mark.parametrize("batch", BATCHES)
def test_the_apply_builder_alone_agrees_with_all_states(batch, monkeypatch):
    monkeypatch.setattr(choice, "plan_sweep", lambda wiring: None)
    for case, _ in samples(batch):
        failure = {name: 1 - case.records[name]["model"] for name in case.components}
        assert rbd.Probability(case.diagram).unreliability() == pytest.approx(case.unreliability(failure), rel=1e-12)


@pytest.mark.parametrize("seed", range(40))
def test_the_builders_agree_on_meshes_too_large_for_brute_force(seed):
    import networkx as nx

    rng = random.Random(seed)
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, rng.randint(3, 5)))
    graph.add_edges_from(rng.sample(sorted(graph), 2) for _ in range(2))
    if seed % 3:
        backward = [(max(edge), min(edge)) for edge in graph.edges if seed % 3 == 2 and rng.random() < 0.6]
        graph = nx.DiGraph([*map(sorted, graph.edges), *backward])
    nodes, links = (lambda _: rng.choice([0.9, 0.9, None]) for _ in range(2))
    diagram = rbd.from_networkx(graph, 0, len(graph) - 1, nodes=nodes, links=links)
    mesh = max(
        (term for term in list_bottom_up(structure_of(diagram).tree) if isinstance(term, Mesh)),
        key=lambda m: len(m.parts),
    )
    wiring, variables = mesh.wiring, {node: index for index, node in enumerate(mesh.wiring.failing)}
    up = np.random.default_rng(seed).uniform(0.3, 1, (len(variables), 3))
    by_apply = apply.build_bdd(write_formula(mesh, ())[0], {}, limits.DECISION_NODES)
    traversal = find_narrow_traversal(wiring, find_links(wiring), rowless=(0, wiring.sink))
    for sweep in choice.plan_sweep(wiring), DirectedSweep(wiring, traversal):
        unreduced = frontier.search_states(sweep, variables, limits.DECISION_NODES)
        by_frontier = unreduced.reduce()
        for column in up[:, :1], up[:, :1] / 1000:
            np.testing.assert_array_equal(
                *(d.reliability_and_unreliability(column, 1 - column) for d in (unreduced, by_frontier))
            )
        np.testing.assert_allclose(
            by_frontier.reliability_and_unreliability(up, 1 - up),
            by_apply.reliability_and_unreliability(up, 1 - up),
            rtol=1e-12,
        )
        np.testing.assert_allclose(*(d.birnbaum(up, 1 - up, False) for d in (by_frontier, by_apply)), atol=1e-13)
