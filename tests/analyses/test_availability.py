import math
import random

import numpy as np
import pytest
from scipy.linalg import expm, null_space

import rbd
from tests.brute_force import sample, subsets


def chain_of(rates):
    """The states of blocks that fail and are repaired at their own rates, and the generator of their Markov chain."""
    states = list(map(frozenset, subsets(list(rates))))
    generator = np.zeros((len(states), len(states)))
    for row, up in enumerate(states):
        for name, (failure, repair) in rates.items():
            generator[row, states.index(up ^ {name})] = failure if name in up else repair
    return states, generator - np.diag(generator.sum(axis=1))


@pytest.mark.parametrize("seed", range(25))
def test_availability_and_the_steady_state_are_those_of_the_markov_chain(seed):
    case, rng = sample(seed, most_components=5), random.Random(seed)
    rates = {name: (rng.uniform(0.01, 0.3), rng.uniform(0.5, 3)) for name in case.components}
    records = {
        name: {"model": rbd.Exponential(rate=failure), "mttr": 1 / repair} for name, (failure, repair) in rates.items()
    }
    system = rbd.Probability(case.diagram.with_lifetimes(records))
    states, generator = chain_of(rates)
    works = np.array([case.works(up) for up in states])
    for t in 0.1, 2, 30:
        assert system.unavailability(t) == pytest.approx(expm(generator * t)[-1] @ ~works, rel=1e-8)
    settled = null_space(generator.T)[:, 0]
    settled /= settled.sum()
    frequency = settled[works] @ generator[works][:, ~works].sum(axis=1)
    steady = system.steady_state()
    assert (steady.availability, steady.failure_frequency) == pytest.approx((settled @ works, frequency), rel=1e-8)
    if frequency:
        assert steady.mean_down_time == pytest.approx(settled @ ~works / frequency, rel=1e-7)
        assert steady.downtime_per_year == pytest.approx(8760 * (settled @ ~works), rel=1e-7)
    else:
        assert (steady.mean_up_time, math.isnan(steady.mean_down_time)) == (math.inf, True)


def test_unrepaired_blocks_that_end_the_system_are_named():
    blocks = {"Pump": {"model": "exponential", "mean": 9, "mttr": 1}, "Pipe": rbd.Exponential(mean=100)}
    result = rbd.evaluate(rbd.Diagram(blocks, rbd.series(*blocks)))
    assert "steady_state" not in result
    assert 'no mttr): "Pipe"' in result["notes"][-1]
    assert rbd.Probability(rbd.Diagram(blocks, rbd.parallel(*blocks))).steady_state().availability == pytest.approx(0.9)


def test_a_repaired_common_cause_is_one_more_block_in_series():
    pump = {"model": "exponential", "rate": 0.1, "mttr": 2}
    pair = rbd.Diagram(
        {"A": pump, "B": pump}, rbd.parallel("A", "B"), common_cause={"Flood": {"blocks": ["A", "B"], "beta": 0.2}}
    )
    own, shared = 1 / (1 + 0.08 * 2), 1 / (1 + 0.02 * 2)
    assert rbd.Probability(pair).steady_state().availability == pytest.approx(shared * (1 - (1 - own) ** 2))
    assert rbd.Probability(pair, up=["A"]).steady_state().availability == pytest.approx(shared)
    assert list(rbd.Probability(pair).importance(1)) == ["Flood", "A", "B"]


def test_repair_counts_under_mixed_and_is_left_out_under_possibility():
    blocks = {"Pump": {"model": "exponential", "mean": 9, "mttr": 1}, "Seal": {"necessity": 0.6}}
    diagram = rbd.Diagram(blocks, rbd.series(*blocks))
    steady = rbd.Mixed(diagram).steady_state()
    assert (steady.availability, steady.failure_frequency) == pytest.approx((0.9 * 0.8, 0.8 / 10))
    result = rbd.evaluate(diagram, 1, semantics="possibility")
    assert "availability" not in result["points"][0]
    assert "repair (mttr) is left out" in result["notes"][-1]


def test_availability_is_still_given_with_the_one_repaired_block_held():
    blocks = {"Pump": {"model": "exponential", "rate": 1, "mttr": 1}, "Valve": 0.9}
    result = rbd.evaluate(rbd.Diagram(blocks, rbd.series(*blocks)), 1, up=["Pump"])
    assert result["points"][0]["availability"] == result["steady_state"]["availability"] == 0.9


def test_only_the_unrepaired_blocks_that_end_the_system_are_blamed():
    worn = rbd.Exponential(rate=1)
    blocks = {"Pump": {"model": worn, "mttr": 1}, "Spare": worn, "Pipe": worn}
    with pytest.raises(rbd.ModelError, match=r'mttr\): "Pipe"$'):
        rbd.Probability(rbd.Diagram(blocks, "source -> Pump, Spare -> Pipe -> sink")).steady_state()


def test_a_repaired_block_that_never_runs_leaves_no_steady_state():
    dead = rbd.Diagram({"Pump": {"model": rbd.Normal(mean=-100, sd=1), "mttr": 1}}, rbd.series("Pump"))
    with pytest.raises(rbd.ModelError, match='never works without "Pump"'):
        rbd.Probability(dead).steady_state()


def test_a_notebook_shows_what_needs_no_time_and_the_notes():
    pump = rbd.Diagram({"Pump": {"model": "exponential", "mean": 990, "mttr": 10}}, rbd.series("Pump"))
    table = rbd.evaluate(pump, life="B50")._repr_html_()
    lines = [
        "downtime per year</td><td>87.6 h",
        "MTTF without repair</td><td>990 h",
        f"(B50) without repair</td><td>{990 * math.log(2):.6g} h",
        "note: reliability",
    ]
    places = [table.index(line) for line in lines]
    assert places == sorted(places)


@pytest.mark.parametrize("method", ["exact", "simulate"])
def test_no_note_says_that_reliability_ignores_repair_beside_one_that_counts_it(method):
    pair = rbd.Diagram({name: {"mtbf": 100, "mttr": 10} for name in "AB"}, "source -> A, B -> sink")
    for semantics, has_both in ("probability", True), ("mixed", False):
        result = rbd.evaluate(pair, 50, semantics=semantics, method=method, samples=100)
        assert ("mttf_with_repair" in result) == has_both
        assert ("ignore repair" in result["notes"][0]) != has_both
