"""PFD and PFH, against the textbook's limits and a Markov chain that is stepped from test to test."""

import itertools
import math
import random
from functools import reduce

import numpy as np
import pytest
from scipy.linalg import expm

import rbd
from tests.brute_force import sample

UP, HIDDEN, REPAIR = range(3)


def channels(needed, quantity, **record):
    return rbd.Diagram({"Unit": record | {"quantity": quantity, "needed": needed}}, rbd.series("Unit"))


@pytest.mark.parametrize(
    ("needed", "quantity", "formula"),
    [(1, 1, lambda x: x / 2), (1, 2, lambda x: x**2 / 3), (2, 2, lambda x: x), (2, 3, lambda x: x**2)],
)
@pytest.mark.parametrize("exposure", [1e-2, 1e-5, 1e-9])
def test_the_average_pfd_tends_to_the_textbook_formula(needed, quantity, formula, exposure):
    result = rbd.safety(channels(needed, quantity, rate=exposure / 1000, test_interval=1000))
    assert result.pfd_average == pytest.approx(formula(exposure), rel=1.5 * exposure + 1e-10, abs=0)


def step_whole_chain(case, records, end):
    """The mean and the highest unavailability, and the mean failure frequency, from one chain over all blocks."""
    names = case.components
    states = list(itertools.product(range(3), repeat=len(names)))
    works = np.array([case.works({n for n, s in zip(names, state, strict=True) if s == UP}) for state in states])

    def widen(name, matrix):
        return reduce(np.kron, [np.array(matrix) if other == name else np.eye(3) for other in names], np.eye(1))

    generator, tests = np.zeros((len(states),) * 2), {end: []}
    for name in names:
        rate, repair, record = records[name]["rate"], 1 / records[name]["mttr"], records[name]
        generator += widen(name, [[-rate, rate, 0], [0, 0, 0], [repair, 0, -repair]])
        for time in range(record["first_test"], end, record["test_interval"]):
            tests.setdefault(time, []).append(widen(name, [[1, 0, 0], [0, 0, 1], [0, 0, 1]]))
    size = len(states)
    step = expm(np.block([[generator, np.eye(size)], [np.zeros((size, 2 * size))]]))
    now, spent, peak = np.eye(size)[0], np.zeros(size), 0
    for time in range(1, end + 1):
        now, spent = now @ step[:size, :size], spent + now @ step[:size, size:]
        peak = max(peak, now[~works].sum())
        now = reduce(np.matmul, tests.get(time, []), now)
    return spent[~works].sum() / end, peak, spent[works] @ generator[np.ix_(works, ~works)].sum(axis=1) / end


@pytest.mark.parametrize("seed", range(15))
def test_a_tested_diagram_follows_the_chain_that_is_stepped_from_test_to_test(seed):
    rng, case = random.Random(seed), sample(seed, most_components=4)
    records = dict(case.records)
    for name in case.components:
        records[name] = records[name] | {
            "model": "exponential",
            "rate": rng.uniform(1e-3, 1e-2),
            "mttr": rng.choice([0.01, 1, 8]),
            "test_interval": rng.choice([20, 30, 60]),
            "first_test": rng.choice([5, 20, 45]),
        }
    diagram = rbd.Diagram(records, case.edges)
    mean, peak, frequency = step_whole_chain(case, records, 170)
    result = rbd.safety(diagram, 170)
    assert (result.pfd_average, result.pfh) == pytest.approx((mean, frequency), rel=1e-7, abs=1e-15)
    assert peak * (1 - 1e-9) <= result.pfd_peak <= peak * 1.002
    assert rbd.Probability(diagram).mean_unavailability(170) == pytest.approx(mean, rel=1e-7, abs=1e-15)
    last_period = 11 * step_whole_chain(case, records, 660)[0] - 10 * step_whole_chain(case, records, 600)[0]
    assert rbd.safety(diagram).pfd_average == pytest.approx(last_period, rel=1e-6, abs=1e-15)


def pair(first, second):
    blocks = {"A": {"rate": 1e-9} | first, "B": {"rate": 1e-9} | second}
    return rbd.Diagram(blocks, rbd.parallel("A", "B"))


def test_testing_a_pair_in_turn_leaves_five_eighths_of_its_pfd():
    together = pair({"test_interval": 1000}, {"test_interval": 1000})
    in_turn = pair({"test_interval": 1000}, {"test_interval": 1000, "first_test": 500})
    for diagram, expected in (together, 1e-12 / 3), (in_turn, 5e-12 / 24):
        assert rbd.safety(diagram).pfd_average == pytest.approx(expected, rel=1e-5, abs=0)
        ((_, weight),) = rbd.cut_sets(diagram, of="availability").weighted()
        assert weight == pytest.approx(expected, rel=1e-5, abs=0)
        assert rbd.Probability(diagram).importance(of="availability")["A"]["criticality"] == pytest.approx(1)


@pytest.mark.parametrize(("interval", "tolerance"), [(1000.5, 1e-5), (1000 * math.sqrt(2), 1e-3), (730.001, 1e-3)])
def test_intervals_without_a_short_common_period_are_as_if_independent(interval, tolerance):
    result = rbd.safety(pair({"test_interval": 730}, {"test_interval": interval}))
    assert result.pfd_average == pytest.approx(1e-18 * 730 * interval / 4, rel=tolerance, abs=0)
    assert result.pfd_peak == pytest.approx(1e-18 * 730 * interval, rel=0.01, abs=0)
    assert any("no short common period" in note for note in result.notes)


def test_millions_of_tests_are_refused_at_once_and_the_long_run_is_still_known():
    diagram = channels(1, 1, rate=1e-6, test_interval="1 s")
    with pytest.raises(rbd.LimitError, match="too many tests"):
        rbd.safety(diagram, "20 y")
    assert rbd.safety(diagram).pfd_average == pytest.approx(1e-6 / 7200, rel=1e-7, abs=0)
    assert rbd.evaluate(diagram, "20 y")["points"][0]["mean_unavailability"] is None


def test_the_standards_pressure_loop_has_its_printed_figures():
    result = rbd.safety(rbd.load("models/pressure-loop.yaml"))
    assert (round(result.pfd_average, 3), result["sil_low_demand"]) == (0.013, 1)
    assert [stage.pfd_average for stage in result.stages] == pytest.approx([2.3e-4, 4.8e-6, 4.4e-3, 8.8e-3], rel=0.03)


def test_stages_run_from_source_to_sink_whatever_the_order_of_the_blocks():
    blocks = {name: {"failure_probability": 0.01} for name in "DCBA"}
    result = rbd.safety(rbd.Diagram(blocks, "source -> A -> B, C -> D -> sink"))
    assert [stage.blocks for stage in result.stages] == [("A",), ("C", "B"), ("D",)]


@pytest.mark.parametrize(("pfd", "sil"), [(0.5, 0), (0.1, 0), (0.0999, 1), (0.01, 1), (1e-3, 2), (9e-5, 4), (0, 4)])
def test_a_band_holds_its_lower_limit(pfd, sil):
    diagram = channels(1, 1, failure_probability=pfd)
    assert rbd.safety(diagram).sil_low_demand == rbd.safety(diagram, 100).sil_low_demand == sil


def test_the_pfh_is_per_hour_and_leaves_out_detected_failures():
    valve = {"rate": "1000 FIT", "diagnostic_coverage": 0.8, "mttr": "1 h", "test_interval": "1 d"}
    result = rbd.safety(rbd.Diagram({"Valve": valve}, rbd.series("Valve"), time_unit="y"))
    assert (result.pfh, result.failure_frequency) == pytest.approx((2e-7, 8760e-6), rel=1e-4)
    assert result.sil_high_demand == 2


def test_failures_that_no_test_finds_take_the_long_run_to_certain_failure():
    result = rbd.safety(channels(1, 2, rate=1e-6, test_interval=8760, test_coverage=0.9))
    assert (result.pfd_average, result.sil_low_demand) == (pytest.approx(1), 0)
    assert any("no test finds" in note and "--time" in note for note in result.notes)


@pytest.mark.parametrize(("record", "options"), [({}, {}), ({"test_interval": 8760}, {"down": ["Valve"]})])
def test_a_function_that_is_always_down_earns_no_band_for_its_pfh_of_zero(record, options):
    valve = rbd.Diagram({"Valve": {"lambda_du": 2.1e-6, "mttr": 24} | record}, rbd.series("Valve"))
    result = rbd.safety(valve, **options)
    assert (result.pfd_average, result.pfh, result.sil_low_demand, result.sil_high_demand) == (1, 0, 0, 0)


def test_a_pfh_that_is_low_because_the_function_is_down_gets_a_note():
    valve = rbd.Diagram({"Valve": {"lambda_du": 1e-5}}, rbd.series("Valve"))
    late = rbd.safety(valve, 1e6)
    assert late.pfh == pytest.approx(-math.expm1(-10) / 1e6)
    assert any("misleadingly low" in note for note in late.notes)
    assert not any("misleadingly low" in note for note in rbd.safety(valve, 1000).notes)
