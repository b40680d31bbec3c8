"""Simulated histories, against closed forms, Markov chains that are built here, and the exact method."""

import json
import math
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

import rbd
from rbd.analyses.histories import sampler
from rbd.progress import watching
from tests.analyses.test_first_failure import repaired_sample
from tests.brute_force import sample

OVER_TIME = "unreliability", "unavailability", "mean_unavailability", "expected_failures"


def simulate(diagram, time=None, samples=4000, **options):
    return rbd.evaluate(diagram, time, method="simulate", samples=samples, **options)


def block(**record):
    return rbd.Diagram({"G": record}, rbd.series("G"))


def assert_near(figures, key, expected):
    """Within about four standard errors: the 95% interval, made a little more than twice as wide."""
    value, (low, high) = figures[key], figures["intervals"][key]
    assert low <= value <= high
    if expected != pytest.approx(value, abs=1e-12):
        assert value - 2.2 * (value - low) <= expected <= value + 2.2 * (high - value), key


def assert_like_exact(diagram, times, **options):
    """Vesely's estimate is no standard to be held to."""
    exact, simulated = rbd.evaluate(diagram, times), simulate(diagram, times, **options)
    first_failure = exact.get("repair_method") == "exact"
    for key in "mttf", *["mttf_with_repair"] * first_failure:
        if simulated[key] is not None:
            assert_near(simulated, key, exact[key])
    for point, expected in zip(simulated["points"], exact["points"], strict=True):
        for key in *OVER_TIME, *["unreliability_with_repair"] * first_failure:
            assert (key in point) == (key in expected)
            if key in point:
                assert_near(point, key, expected[key])


@pytest.mark.parametrize("seed", range(25))
def test_random_diagrams_agree_with_one_chain_over_all_states(seed):
    diagram, chain, can_fail_for_sure = repaired_sample(seed)
    result = simulate(diagram, [30, 0.7], seed=seed)
    if "repair_method" not in result:  # no block of this diagram is repaired
        assert_near(result["points"][0], "reliability", chain.reliability(30))
        return
    for point in result["points"]:
        spent = chain.time_in_states(point["time"])
        assert_near(point, "reliability_with_repair", chain.reliability(point["time"]))
        assert_near(point, "mean_unavailability", spent[~chain.works].sum() / point["time"])
        failures = spent[chain.works] @ chain.rates[np.ix_(chain.works, ~chain.works)].sum(axis=1)
        assert_near(point, "expected_failures", failures)
    if not can_fail_for_sure:
        assert result["mttf_with_repair"] == math.inf
    elif result["mttf_with_repair"] is None:
        assert result["intervals"]["mttf_with_repair"][0] < chain.mttf()
    else:
        assert_near(result, "mttf_with_repair", chain.mttf())


def make_group(rng):
    unit = {"mean": rng.uniform(5, 20), "mttr": rng.uniform(5, 20)}
    quantity = rng.randint(2, 4)
    copies = unit | {"quantity": quantity, "needed": rng.randint(1, quantity - 1)}
    crews = rng.choice([{}, {"crews": 1}, {"crews": 2}])
    standby = {"dormancy": rng.choice([0, 0.3, 1]), "switch": rng.choice([1, 0.7])}
    units = [{"mean": rng.uniform(5, 20), "mttr": rng.uniform(5, 20)} for _ in range(quantity)]
    unrepaired = [{"mean": each["mean"]} for each in units]
    return rng.choice(
        [
            copies | crews,
            copies | {"beta_factor": 0.2},
            copies | crews | standby | {"redundancy": "standby"},
            copies | crews | {"redundancy": "load-sharing", "load_exponent": rng.choice([0.5, 2])},
            {"model": "standby", "units": units} | crews | standby,
            {"model": "standby", "units": unrepaired, "mttr": 5} | standby,
        ]
    )


def make_tested(rng):
    record = {"rate": rng.uniform(0.01, 0.1), "test_interval": rng.choice([5, 10, 7.3])}
    if rng.random() < 0.7:
        record |= {"mttr": rng.uniform(0.5, 8)} | rng.choice([{}, {"diagnostic_coverage": 0.6}])
    record |= rng.choice([{}, {"first_test": rng.choice([1, 2.5, 12])}])
    record |= rng.choice([{}, {"test_coverage": 0.7}, {"test_coverage": 0.5, "overhaul_interval": 20}])
    record |= rng.choice([{}, {}, {"quantity": 3, "needed": 2, "beta_factor": 0.2}])
    return rng.choice([record] * 5 + [{"rate": 0.05, "mttr": 4, "failed_at_start": 0.3}])


def fill(seed, make_record):
    rng, case = random.Random(seed), sample(seed, most_components=3)
    records = dict(case.records)
    for name in case.components:
        records[name] = {key: value for key, value in records[name].items() if key != "model"} | make_record(rng)
    return rbd.Diagram(records, case.edges)


@pytest.mark.parametrize("seed", range(20))
def test_random_diagrams_of_groups_agree_with_the_exact_figures(seed):
    assert_like_exact(fill(seed, make_group), [0, 8, 40], samples=2000, seed=seed)


@pytest.mark.parametrize("seed", range(20))
def test_random_tested_diagrams_agree_with_the_exact_figures(seed):
    assert_like_exact(fill(seed, make_tested), [0, 10, 10.5, 47], seed=seed)


def test_a_common_cause_is_tested_whenever_a_member_is():
    valve = {"rate": 0.02, "test_interval": 10}
    causes = {"Both": {"blocks": ["A", "B"], "beta": 0.5}}
    valves = rbd.Diagram({"A": valve, "B": valve | {"first_test": 5}}, rbd.parallel("A", "B"), common_cause=causes)
    assert_like_exact(valves, [5, 9, 33], samples=20_000)


def test_at_the_instant_of_a_test_the_value_is_the_one_just_before_it():
    at, after = simulate(block(rate=5, test_interval=0.1), [0.3, 0.3 + 1e-9])["points"]
    assert_near(at, "availability", math.exp(-0.5))
    assert after["availability"] == 1


WEIBULL = {"model": "weibull", "scale": 10, "shape": 1.5}
LOGNORMAL = {"model": "lognormal", "mu": 2, "sigma": 0.7}


@pytest.mark.parametrize(
    "record",
    [
        WEIBULL | {"location": 2, "mttr": 3},
        LOGNORMAL | {"mttr": 3},
        {"model": "gamma", "shape": 3, "scale": 2, "mttr": 3, "quantity": 3, "needed": 2},
        {"model": "normal", "mean": 8, "sd": 1, "mttr": 3},
        {"model": "normal", "mean": 2, "sd": 4},
        {"model": stats.uniform(2, 10)},
        LOGNORMAL | {"quantity": 2, "needed": 1, "beta_factor": 0.3},
        WEIBULL | {"quantity": 100_000, "needed": 50_000},
        WEIBULL | {"quantity": 2, "redundancy": "load-sharing", "load_exponent": 2},
        WEIBULL | {"quantity": 2, "redundancy": "standby", "dormancy": 0.5, "switch": 0.8},
        {"mean": 9, "quantity": 5, "needed": 2, "redundancy": "standby", "dormancy": 0.4, "switch": 0.8},
        {"model": "standby", "units": [WEIBULL, LOGNORMAL], "quantity": 3, "needed": 2},
        {"model": "standby", "units": [{"mean": 3}, {"mean": 5}, {"mean": 4}], "switch": {"mean": 6}},
        {"model": "standby", "units": [{"mean": 3}, {"mean": 5}], "switch": {"mean": 6}, "switch_failure": "fatal"},
    ],
)
def test_any_lifetime_agrees_with_the_exact_figures(record):
    assert_like_exact(block(**record), [0, 7.83, 25], samples=10_000)


def test_a_repaired_pair_lasts_as_the_textbook_says():
    rate, repair = 0.01, 0.5
    result = simulate(block(rate=rate, mttr=1 / repair, quantity=2, needed=1), samples=20_000)
    assert (result["repair_method"], result["points"]) == ("simulate", [])
    assert_near(result, "mttf", 1.5 / rate)
    assert_near(result, "mttf_with_repair", (3 * rate + repair) / (2 * rate**2))


def test_repaired_weibull_units_with_a_crew_each_are_independent_copies():
    """The group is followed from event to event, and the copies solve the renewal equation."""
    record = WEIBULL | {"mttr": 6, "quantity": 3, "needed": 2}
    (point,) = simulate(block(**record, crews=3, redundancy="active"), 30, samples=20_000)["points"]
    (expected,) = rbd.evaluate(block(**record), 30)["points"]
    for key in OVER_TIME:
        assert_near(point, key, expected[key])


def test_cold_units_whose_repairs_never_end_last_the_sum_of_their_lives():
    units = [WEIBULL | {"mttr": 1e9}, {"model": "weibull", "scale": 4, "shape": 3, "mttr": 1e9}]
    result = simulate(block(model="standby", units=units), samples=20_000)
    assert_near(result, "mttf_with_repair", 10 * math.gamma(1 + 1 / 1.5) + 4 * math.gamma(1 + 1 / 3))


def test_a_group_that_only_simulation_reaches_has_its_closed_form():
    """Load sharing with an exponent of 1 uses up the sum of all lives at a steady total pace."""
    result = simulate(block(model="gamma", shape=2, scale=3, quantity=4, redundancy="load-sharing"), 7, samples=20_000)
    assert_near(result, "mttf", 6)
    assert_near(result["points"][0], "reliability", stats.gamma(8, scale=3 / 4).sf(7))


def test_short_windows_and_small_batches_change_no_figure(monkeypatch):
    monkeypatch.setattr(sampler, "_WINDOW_FAILURES", 1)
    monkeypatch.setattr(sampler, "MOST_HISTORIES", 350)
    pumps = {"mean": 4, "mttr": 30, "quantity": 2, "redundancy": "standby"}
    blocks = {"A": {"mean": 0.2, "mttr": 0.05}, "B": pumps, "C": {"rate": 0.1, "test_interval": 9}}
    assert_like_exact(rbd.Diagram(blocks, "source -> A, B, C -> sink"), [3, 15], samples=1050)


def test_times_that_lie_far_apart_are_each_read_precisely():
    blocks = {"A": {"mean": 1}, "B": {"mean": 1e25, "mttr": 1}}
    early, late = simulate(rbd.Diagram(blocks, rbd.series("A", "B")), [1, 1e20])["points"]
    assert_near(early, "mean_unavailability", math.exp(-1))
    assert late["expected_failures"] == 1


def test_under_mixed_judged_blocks_keep_their_kind():
    blocks = {"A": {"model": "zigzag", "low": 1, "median": 9, "high": 30}, "B": {"mean": 5, "mttr": 3}}
    result = simulate(rbd.Diagram(blocks, rbd.parallel("A", "B")), 12, samples=20_000)
    belief_down, pump_down = (
        (lambda t: np.interp(t, [1, 9, 30], [0, 0.5, 1])),
        lambda t: 3 / 8 * -math.expm1(-8 * t / 15),
    )
    (point,) = result["points"]
    assert_near(point, "unavailability", belief_down(12) * pump_down(12))
    assert_near(point, "mean_unavailability", quad(lambda t: belief_down(t) * pump_down(t), 0, 12)[0] / 12)
    assert not {"expected_failures", "reliability_with_repair"} & point.keys()


def test_a_path_that_may_last_for_ever_makes_the_mttf_infinite_however_rare_it_is():
    blocks = {"A": {"probability": 1e-12}, "B": {"mean": 5, "mttr": 3}}
    result = simulate(rbd.Diagram(blocks, rbd.parallel("A", "B")), samples=10)
    assert result["mttf"] == result["mttf_with_repair"] == math.inf


def test_a_system_that_is_held_down_is_down_from_the_start_and_never_fails():
    result = simulate(block(mean=5, mttr=1), [0, 4], samples=50, down=["G"])
    assert result["mttf"] == result["mttf_with_repair"] == 0
    for point in result["points"]:
        assert (point["mean_unavailability"], point["unreliability_with_repair"], point["expected_failures"]) == (
            1,
            1,
            0,
        )


def test_a_failure_that_is_too_rare_to_see_gets_bounds_and_a_note(command, scratch):
    rbd.save(block(rate=1e-6, mttr=2, quantity=3, needed=1), "rare.yaml")
    line = "evaluate rare.yaml --method simulate --samples 1000 --time 8760"
    result = json.loads(command(f"{line} --json").out)
    low, high = result["intervals"]["mttf_with_repair"]
    assert (result["mttf_with_repair"], high) == (None, "inf")
    assert 1e6 < low < 1 / (3 * 1e-6**3 * 2**2)
    intervals = result["points"][0]["intervals"]
    assert intervals["mean_unavailability"] == pytest.approx([0, 1 - 0.025 ** (1 / 1000)])
    assert intervals["expected_failures"] == pytest.approx([0, -math.log(0.025) / 1000])
    assert sum("too few failures" in note for note in result["notes"]) == 2
    assert "more than" in command(line).out


@pytest.mark.parametrize("time", [1e9, 1e300])
@pytest.mark.parametrize("record", [{}, {"quantity": 2, "redundancy": "standby"}, {"test_interval": 1}])
def test_endless_work_is_refused_at_once(record, time):
    with pytest.raises(rbd.LimitError, match="earlier time"):
        simulate(block(mean=1, mttr=0.1, **record), time, samples=1000)


def test_one_seed_gives_one_answer_on_any_executor_and_reports_its_progress():
    diagram, tasks = block(mean=9, mttr=4, quantity=2, redundancy="standby"), []
    with watching(lambda task, share: tasks.append((task, share))):
        alone = simulate(diagram, 20, samples=20_000, seed=5)
    assert {task for task, share in tasks if share} == {"simulating repairs", "simulating the first failure"}
    with ThreadPoolExecutor(3) as executor:
        assert simulate(diagram, 20, samples=20_000, seed=5, executor=executor) == alone
    assert simulate(diagram, 20, samples=20_000, seed=6)["mttf_with_repair"] != alone["mttf_with_repair"]


def test_a_table_has_columns_for_the_ends_of_each_interval():
    result = simulate(block(mean=9, mttr=4), 5, samples=100)
    row = result.to_pandas().iloc[0]
    assert [row["availability_low"], row["availability_high"]] == result["points"][0]["intervals"]["availability"]


def test_a_repaired_system_can_be_simulated_at_time_zero_alone():
    (point,) = simulate(block(mtbf=100, mttr=1, failed_at_start=0.25), 0)["points"]
    assert_near(point, "unavailability", 0.25)
    assert point["expected_failures"] == 0
