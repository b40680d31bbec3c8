"""Copies, held to the same model written out in full."""

import pickle
import random
from math import comb, exp

import pytest

import rbd

RANDOM = [
    {"model": "exponential", "rate": 0.002},
    {"model": "exponential", "mean": 300, "mttr": 20},
    {"model": "weibull", "scale": 400, "shape": 1.7},
    {"probability": 0.8},
    {"model": 0.9},
]
JUDGED = [
    {"model": "fuzzy-triangular", "low": 50, "mode": 200, "high": 600},
    {"model": "zigzag", "low": 20, "median": 150, "high": 700},
]
PLACES = "A", "B", "C"


def one(record, **keywords):
    return rbd.Diagram({"Fan": record}, "source -> Fan -> sink", **keywords)


def random_pair(seed, records):
    """A diagram with copies, and its twin with every copy as a block under a vote."""
    rng = random.Random(seed)
    short, long, causes, parts = {}, {}, {}, {}
    for name in PLACES:
        record, quantity = rng.choice(records), rng.randint(2, 4)
        needed, names = rng.randint(1, quantity), [f"{name}/{number + 1}" for number in range(quantity)]
        if rng.random() < 0.3:
            record = {"diagram": rbd.Diagram({"x": record, "y": 0.95}, "source -> x, y -> sink")}
        short[name] = {**record, "quantity": quantity, "needed": needed}
        if records is RANDOM and "diagram" not in record and rng.random() < 0.5:
            short[name]["beta_factor"] = 0.1
            causes[f"{name}/common cause"] = {"blocks": names, "beta": 0.1}
        long |= dict.fromkeys(names, record)
        parts[name] = rbd.k_of_n(needed, *names)
    copies = rbd.Diagram(short, rbd.series("A", rbd.parallel("B", "C")))
    return copies, rbd.Diagram(long, rbd.series(parts["A"], rbd.parallel(parts["B"], parts["C"])), common_cause=causes)


def numbers_in(value):
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return [number for item in value for number in numbers_in(item)]
    return [value] if isinstance(value, float) else []


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("semantics", ["probability", "possibility", "uncertainty", "mixed"])
def test_copies_are_the_blocks_written_out(seed, semantics):
    copies, written = random_pair(seed, RANDOM if semantics == "probability" else RANDOM + JUDGED)
    ours, theirs = (dict(rbd.evaluate(each, [40, 250], semantics=semantics, life=0.5)) for each in (copies, written))
    assert numbers_in(ours) == pytest.approx(numbers_in(theirs), rel=1e-8, nan_ok=True)
    assert set(map(frozenset, rbd.cut_sets(copies))) == set(map(frozenset, rbd.cut_sets(written)))
    ours, theirs = (rbd.evaluator(each, semantics).importance(100) for each in (copies, written))
    assert {name: row["improvement"] for name, row in ours.items()} == pytest.approx(
        {name: row["improvement"] for name, row in theirs.items()}
    )


@pytest.mark.parametrize("ending", [".yaml", ".json", ".csv", ".xlsx", ".gml", ".graphml", ".node-link.json", ".dot"])
@pytest.mark.parametrize("seed", range(3))
def test_copies_survive_saving(seed, ending, tmp_path):
    copies, _ = random_pair(seed, RANDOM)
    rbd.save(copies, tmp_path / f"copies{ending}")
    loaded = rbd.load(tmp_path / f"copies{ending}")
    plain = {name: block for name, block in copies.blocks.items() if block.lifetime}
    assert {name: loaded.blocks[name] for name in plain} == plain
    assert rbd.Probability(loaded).reliability(99) == pytest.approx(rbd.Probability(copies).reliability(99))


@pytest.mark.parametrize(
    ("keys", "needed", "quantity"),
    [
        ({"quantity": 3}, 3, 3),
        ({"quantity": 3, "redundancy": "Active"}, 1, 3),
        ({"qty": 3, "required": 2}, 2, 3),
        ({"needed": "2oo3"}, 2, 3),
        ({"redundancy": "2 of 4"}, 2, 4),
        ({"redundancy": "2/3", "quantity": 3}, 2, 3),
        ({"redundancy": "N+1", "quantity": 4}, 3, 4),
        ({"redundancy": "N + 2", "needed": 3}, 3, 5),
        ({"needed": "3+1"}, 3, 4),
        ({"redundancy": "2N", "quantity": 2}, 1, 2),
        ({"redundancy": "none", "quantity": 3}, 3, 3),
    ],
)
def test_each_notation_gives_its_binomial_sum(keys, needed, quantity):
    expected = sum(comb(quantity, k) * 0.9**k * 0.1 ** (quantity - k) for k in range(needed, quantity + 1))
    assert rbd.Probability(one({"probability": 0.9, **keys})).reliability() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"quantity": 2, "needed": 3}, "needed is 3, but the quantity is 2"),
        ({"needed": 2}, "needed is 2, but the quantity is 1"),
        ({"needed": "3oo2"}, "3 of 2"),
        ({"needed": "2oo3", "quantity": 4}, "quantity is 4"),
        ({"redundancy": "N+1"}, "does not say what N is"),
        ({"redundancy": "yes"}, "redundancy must be"),
        ({"quantity": 2.5}, "whole number"),
    ],
)
def test_counts_that_do_not_fit_are_refused(keys, complaint):
    with pytest.raises(rbd.ModelError, match=f'"Fan".*{complaint}'):
        one({"probability": 0.9, **keys})


def test_needed_on_a_plain_vote_is_its_k():
    def voted(record):
        return rbd.Diagram({"A": 0.9, "B": 0.9, "C": 0.9, "V": record}, "source -> A, B, C -> V -> sink")

    assert voted({"required": 2}) == voted({"needed": "2oo3"}) == voted({"k": 2})
    with pytest.raises(rbd.ModelError, match="2 out of 4, but has 3 inputs"):
        voted({"needed": "2oo4"})


def test_a_quantity_of_0_leaves_a_wire_and_a_note():
    diagram = one({"mtbf": 5, "quantity": 0})
    assert (rbd.Probability(diagram).reliability(9), list(rbd.cut_sets(diagram))) == (1, [])
    assert "wire" in diagram.notes[0]


def test_a_long_series_and_a_wide_vote_have_their_closed_forms():
    assert rbd.Probability(one({"mtbf": 1e9, "quantity": 100_000})).mttf() == pytest.approx(1e4, rel=1e-9)
    mean = sum(100 / working for working in range(500, 1001))
    assert rbd.Probability(one({"mtbf": 100, "needed": "500oo1000"})).mttf() == pytest.approx(mean, rel=1e-9)


def test_the_failure_rate_of_copies_outlives_their_reliability():
    system = rbd.Probability(one({"rate": 1, "needed": "2oo3"}))
    assert (system.reliability(1000), system.failure_rate(1000)) == (0, pytest.approx(2))


def test_one_copy_can_be_held_or_drawn_again():
    fans = {"probability": 0.9, "needed": "1oo2"}
    assert rbd.Probability(one(fans), down=["Fan/1"]).reliability() == pytest.approx(0.9)
    again = rbd.Diagram({"Fan": fans, "Again": rbd.SameAs("Fan/2")}, "source -> Fan -> Again -> sink")
    assert rbd.Probability(again).reliability() == pytest.approx(0.9)


def test_another_lifetime_goes_to_every_copy_and_an_evaluator_pickles():
    diagram = one({"mtbf": 5, "needed": "1oo2", "beta_factor": 0.5}).with_lifetimes({"Fan": {"rate": 2}})
    system = pickle.loads(pickle.dumps(rbd.Probability(diagram)))
    assert system.reliability(1) == pytest.approx(exp(-1) * (2 * exp(-1) - exp(-2)))


def test_a_beta_factor_on_a_sub_diagram_needs_a_series():
    blocks = {"Valve": {"rate": 1}, "Pump": {"rate": 3}}
    record = {"needed": "1oo2", "beta_factor": 0.25}
    trains = one({"diagram": rbd.Diagram(blocks, "source -> Valve -> Pump -> sink"), **record})
    assert rbd.Probability(trains).reliability(1) == pytest.approx(exp(-1) * (2 * exp(-3) - exp(-6)))
    with pytest.raises(rbd.ModelError, match="all in series"):
        one({"diagram": rbd.Diagram(blocks, "source -> Valve, Pump -> sink"), **record})


def test_too_many_copies_are_refused_before_they_are_made():
    with pytest.raises(rbd.LimitError):
        one({"mtbf": 5, "quantity": 10**12})


def test_a_beta_of_0_is_no_common_cause():
    pair = rbd.Diagram(
        {"A": 0.9, "B": 0.9}, "source -> A, B -> sink", common_cause={"Flood": {"blocks": ["A", "B"], "beta": 0}}
    )
    assert (list(rbd.cut_sets(pair)), rbd.Possibility(pair).reliability()) == ([("A", "B")], 0.9)


def test_a_phase_can_need_more_of_the_copies_within_one_copy():
    train = one({"probability": 0.9, "needed": "1oo2"})
    phases = [{"duration": 1, "needed": {"Trains/1/Fan": 2}}]
    trains = rbd.Diagram({"Trains": {"diagram": train, "needed": "1oo2"}}, rbd.series("Trains"), phases=phases)
    assert rbd.mission(trains).unreliability == pytest.approx((1 - 0.9**2) * 0.1**2)
