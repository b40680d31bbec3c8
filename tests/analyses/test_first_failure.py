"""The figures with repair, against closed forms and one Markov chain over all the states of a diagram."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.linalg import expm

import rbd
from tests.brute_force import sample, subsets


class WholeChain:
    """Each block is (failure rate, repair rate, probability of being down at first)."""

    def __init__(self, works, blocks):
        states = [frozenset(up) for up in subsets(list(blocks))]
        number = {state: index for index, state in enumerate(states)}
        self.works = np.array([works(state) for state in states])
        self.start = np.array([math.prod(1 - b[2] if n in s else b[2] for n, b in blocks.items()) for s in states])
        self.rates = np.zeros((len(states), len(states)))
        for state in states:
            for name, (failure, repair, _) in blocks.items():
                self.rates[number[state], number[state ^ {name}]] = failure if name in state else repair
        self.generator = self.rates - np.diag(self.rates.sum(axis=1))
        self.surviving = self.generator[np.ix_(self.works, self.works)]

    def reliability(self, time):
        return (self.start[self.works] @ expm(self.surviving * time)).sum()

    def mttf(self):
        return self.start[self.works] @ np.linalg.solve(-self.surviving, np.ones(self.works.sum()))

    def time_in_states(self, time):
        size = len(self.start)
        joined = np.block([[self.generator, np.eye(size)], [np.zeros((size, 2 * size))]])
        return self.start @ expm(joined * time)[:size, size:]


def repaired_sample(seed):
    rng, case = random.Random(seed), sample(seed, most_components=6)
    records, blocks = dict(case.records), {}
    choices = [(rng.uniform(0.01, 0.1), rng.uniform(0.2, 3)) for _ in range(rng.choice([1, 2, 6]))]
    for name in case.components:
        (rate, repair), draw = rng.choice(choices), rng.random()
        own = {key: value for key, value in records[name].items() if key != "model"}
        if draw < 0.15:
            records[name], blocks[name] = own | {"probability": 0.8}, (0, 0, 0.2)
        elif draw < 0.3:
            records[name], blocks[name] = own | {"model": "exponential", "rate": rate}, (rate, 0, 0)
        else:
            records[name], blocks[name] = (
                own | {"model": "exponential", "rate": rate, "mttr": 1 / repair},
                (rate, repair, 0),
            )
    can_fail_for_sure = not case.works({name for name, block in blocks.items() if not block[0]})
    return rbd.Diagram(records, case.edges), WholeChain(case.works, blocks), can_fail_for_sure


@pytest.mark.parametrize("seed", range(40))
def test_the_stages_agree_with_one_chain_over_all_states(seed):
    diagram, chain, can_fail_for_sure = repaired_sample(seed)
    system = rbd.Probability(diagram)
    for time in 0.7, 30:
        assert system.reliability(time, repair=True) == pytest.approx(chain.reliability(time), rel=1e-7)
        spent = chain.time_in_states(time)
        assert system.mean_unavailability(time) == pytest.approx(spent[~chain.works].sum() / time, rel=1e-7, abs=1e-13)
        failures = spent[chain.works] @ chain.rates[np.ix_(chain.works, ~chain.works)].sum(axis=1)
        assert system.expected_failures(time) == pytest.approx(failures, rel=1e-7, abs=1e-13)
    if can_fail_for_sure:
        assert system.mttf(repair=True) == pytest.approx(chain.mttf(), rel=1e-7)
    assert not any("Vesely" in note for note in system.notes)


def vote(needed, quantity, **record):
    return rbd.Diagram({"Unit": record | {"quantity": quantity, "needed": needed}}, rbd.series("Unit"))


def birth_death_mttf(needed, quantity, rate, repair):
    """The sum of the mean times from each number of failed units to the next, in exact fractions."""
    rate, repair, step, total = Fraction(rate), Fraction(repair), 0, 0
    for failed in range(quantity - needed + 1):
        step = (1 + failed * repair * step) / ((quantity - failed) * rate)
        total += step
    return float(total)


@pytest.mark.parametrize(("rate", "mttr"), [(1e-5, 24), (1e-9, 0.01), (0.3, 10)])
def test_a_repaired_pair_lasts_as_the_textbook_says(rate, mttr):
    pair = rbd.Probability(vote(1, 2, rate=rate, mttr=mttr))
    assert pair.mttf(repair=True) == pytest.approx((3 * rate + 1 / mttr) / (2 * rate**2), rel=1e-8)
    assert pair.mttf() == pytest.approx(1.5 / rate)


def test_a_tiny_unreliability_keeps_its_digits():
    """Long after the first repair time, a pair fails at the rate of one over its MTTF."""
    rate, repair, time = 1e-9, 100, 1e7
    expected = (time - 1 / repair) * 2 * rate**2 / (3 * rate + repair)
    found = rbd.Probability(vote(1, 2, rate=rate, mttr=1 / repair)).unreliability(time, repair=True)
    assert found == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize(("needed", "quantity"), [(2, 3), (990, 1000), (5, 40), (30_000, 30_000)])
@pytest.mark.parametrize("held", [(), ["Spare"]], ids=["lumped", "opened"])
def test_a_vote_over_any_number_of_copies_is_exact(needed, quantity, held):
    if held and quantity > 1000:
        quantity = needed = 50
    blocks = {"Unit": {"rate": 1e-3, "mttr": 4, "quantity": quantity, "needed": needed}, "Spare": 1}
    result = rbd.evaluate(rbd.Diagram(blocks, rbd.series("Unit", "Spare")), up=held)
    assert result["repair_method"] == "exact"
    assert result["mttf_with_repair"] == pytest.approx(birth_death_mttf(needed, quantity, 1e-3, 0.25), rel=1e-7)


def test_a_common_cause_shortens_a_repaired_pair():
    rate, repair, beta = 1e-3, 0.1, 0.05
    blocks = {"A": (rate * (1 - beta), repair, 0), "B": (rate * (1 - beta), repair, 0), "C": (rate * beta, repair, 0)}
    chain = WholeChain(lambda up: "C" in up and len(up) > 1, blocks)
    pair = rbd.Probability(vote(1, 2, rate=rate, mttr=10, beta_factor=beta))
    assert pair.mttf(repair=True) == pytest.approx(chain.mttf(), rel=1e-8)


def test_a_large_stage_is_exact_where_many_failures_are_unlikely():
    """Rates that differ in the twelfth digit hide the symmetry, and leave the birth-death answer."""
    blocks = {f"B{i}": {"rate": 1e-5 * (1 + i * 1e-12), "mttr": 5} for i in range(22)}
    result = rbd.evaluate(rbd.Diagram(blocks, rbd.k_of_n(21, *blocks)))
    assert result["repair_method"] == "exact"
    assert result["mttf_with_repair"] == pytest.approx(birth_death_mttf(21, 22, 1e-5, 0.2), rel=1e-6)


WORN = {"model": "weibull", "scale": 1000, "shape": 2}


def test_a_worn_pair_gets_veselys_estimate_and_says_so():
    result = rbd.evaluate(vote(1, 2, **WORN, mttr=2), 1e5)
    cycle = 1000 * math.gamma(1.5) + 2
    assert result["repair_method"] == "approximate"
    assert result["mttf_with_repair"] == pytest.approx(cycle**2 / (2 * 2), rel=0.01)
    assert any('"Unit"' in note and "--method simulate" in note for note in result["notes"])
    assert not any("far off" in note for note in result["notes"])


def test_the_estimate_warns_where_repair_is_slow():
    assert any("far off" in note for note in rbd.evaluate(vote(1, 2, **WORN, mttr=300))["notes"])


def test_repair_cannot_put_off_the_first_failure_of_a_series():
    result = rbd.evaluate(vote(3, 3, **WORN, mttr=2), 500)
    assert result["repair_method"] == "exact"
    assert result["points"][0]["reliability_with_repair"] == pytest.approx(math.exp(-3 / 4), rel=1e-12)


def test_the_means_of_an_unrepaired_block_are_those_of_its_distribution():
    system = rbd.Probability(rbd.Diagram({"A": rbd.Weibull(scale=100, shape=0.5)}, rbd.series("A")))
    area, _ = quad(lambda t: -math.expm1(-math.sqrt(t / 100)), 0, 30, epsrel=1e-11)
    assert system.mean_unavailability([0, 30, math.inf]) == pytest.approx([0, area / 30, 1], rel=1e-8)
    assert system.expected_failures([0, 30, math.inf]) == pytest.approx([0, -math.expm1(-math.sqrt(0.3)), 1], rel=1e-7)


def test_a_block_that_is_never_repaired_among_repaired_ones_is_named():
    diagram = rbd.Diagram({"Main": {"mtbf": 100, "mttr": 1}, "Backup": {"mtbf": 100}}, rbd.parallel("Main", "Backup"))
    notes = rbd.evaluate(diagram)["notes"]
    assert any("never repaired" in note and '"Backup"' in note for note in notes)
    assert any("failed for good" in note and '"Backup"' in note for note in notes)


def test_under_mixed_the_steady_state_has_bounds_and_no_first_failure():
    diagram = rbd.Diagram({"Pump": {"mtbf": 90, "mttr": 10}, "Crew": {"necessity": 0.6}}, rbd.series("Pump", "Crew"))
    result = rbd.evaluate(diagram, 5)
    steady = result["steady_state"]
    assert (steady["lower"], steady["availability"], steady["upper"]) == pytest.approx((0.54, 0.72, 0.9))
    assert "mttf_with_repair" not in result
    assert any("fuzzy or uncertain" in note and '"Crew"' in note for note in result["notes"])


def test_the_estimate_reaches_past_the_tests_that_can_be_followed():
    """Daily tests leave little but the untested failures, for which `w/A` is the failure rate of a plain pair."""
    pair = rbd.Probability(vote(1, 2, rate=1e-6, test_interval=24, test_coverage=0.1))
    untested, tested = 0.9e-6, 0.1e-6

    def estimate(time):
        """While one unit is lost for good, each tested failure of the other fails the pair too."""
        extra, _ = quad(lambda t: 2 * tested * -math.expm1(-untested * t) / (2 - math.exp(-untested * t)), 0, time)
        return (2 * math.exp(-untested * time) - math.exp(-2 * untested * time)) * math.exp(-extra)

    assert pair.mttf(repair=True) == pytest.approx(quad(estimate, 0, 4e7)[0], rel=1e-3)


def test_a_held_block_casts_no_doubt_on_the_estimate():
    vote = {"rate": 1e-6, "mttr": 8, "test_interval": 1000, "quantity": 4, "needed": 2}
    notes = rbd.evaluate(rbd.Diagram({"Sensors": vote}, rbd.series("Sensors")), down=["Sensors/1"])["notes"]
    assert any("Vesely" in note for note in notes)
    assert not any("far off" in note for note in notes)


@pytest.mark.parametrize(
    "unit",
    [{"rate": 1e-3, "mttr": 20, "diagnostic_coverage": 0.6}, {"model": "standby", "units": [{"rate": 1e-3}] * 2}],
)
def test_copies_that_are_all_needed_are_solved_as_the_same_blocks_in_series(unit):
    spare = {"Spare": {"rate": 2e-3, "mttr": 10}}
    copies = rbd.Diagram({"Units": unit | {"quantity": 2}} | spare, "source -> Units, Spare -> sink")
    drawn = rbd.Diagram({"A": unit, "B": unit} | spare, ["source -> A -> B -> sink", "source -> Spare -> sink"])
    found, expected = rbd.evaluate(copies), rbd.evaluate(drawn)
    assert found["repair_method"] == expected["repair_method"] == "exact"
    assert found["mttf_with_repair"] == pytest.approx(expected["mttf_with_repair"], rel=1e-9)
