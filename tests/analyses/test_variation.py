"""Sensitivity and sweeps, against closed forms and grids over the box."""

import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest
from scipy import stats

import rbd
from rbd.analyses.variation.measures import MEASURES
from rbd.analyses.variation.question import Question
from rbd.analyses.variation.response import Response

PARALLEL, SERIES = "source -> A, B -> sink", "source -> A -> B -> sink"
BRIDGE = ["source -> A, B", "A -> C", "B -> D", "A, B -> E -> C, D -> sink"]


def one(block, **keywords):
    return rbd.Diagram({"A": block}, "source -> A -> sink", **keywords)


def triangle(low, mode, high):
    return {"model": "fuzzy-triangular", "low": low, "mode": mode, "high": high}


def bridge_unreliability(a, b, c, d, e):
    """From the blocks' reliabilities, by deciding on E."""
    return 1 - e * (1 - (1 - a) * (1 - b)) * (1 - (1 - c) * (1 - d)) - (1 - e) * (1 - (1 - a * c) * (1 - b * d))


def grid_over_cuts(triangles, alpha, count):
    sides = [np.linspace(a + alpha * (m - a), b - alpha * (b - m), count) for a, m, b in triangles]
    return np.meshgrid(*sides)


@pytest.mark.parametrize("seed", range(4))
def test_where_all_uses_push_one_way_the_corners_give_the_cuts_of_a_grid(seed):
    random = np.random.default_rng(seed)
    life, rate, q = np.sort(random.uniform(size=(3, 3))) * [[3000], [2e-3], [1]]
    blocks = {"A": {"mtbf": "life"}, "B": {"rate": "rate"}, "C": {"failure_probability": "q"}}
    blocks |= {"D": {"eta": "life", "beta": 2}, "E": {"rate": "rate"}}
    parameters = {"life": triangle(*life), "rate": triangle(*rate), "q": triangle(*q)}
    result = rbd.sensitivity(rbd.Diagram(blocks, BRIDGE, parameters=parameters), time=500)
    assert not result.notes
    for cut in result.alpha_cuts:
        x, y, z = grid_over_cuts([life, rate, q], cut.alpha, 7)
        grid = bridge_unreliability(
            np.exp(-500 / x), np.exp(-500 * y), 1 - z, np.exp(-((500 / x) ** 2)), np.exp(-500 * y)
        )
        assert (cut.low, cut.high) == pytest.approx((grid.min(), grid.max()), rel=1e-10)


@pytest.mark.parametrize("seed", range(3))
def test_where_the_corners_do_not_suffice_the_search_gives_the_cuts_of_a_grid(seed):
    random = np.random.default_rng(seed)
    shape = random.uniform([0.4, 1, 3], [0.7, 2, 5])
    p = random.uniform([0.02, 0.3, 0.8], [0.2, 0.7, 0.98])
    early, late = random.uniform([700, 3000], [900, 6000])
    blocks = {"A": {"eta": early, "beta": "shape"}, "B": {"eta": late, "beta": "shape"}}
    blocks |= {"C": {"probability": "p"}, "D": {"failure_probability": "p"}}
    parameters = {"shape": triangle(*shape), "p": triangle(*p)}
    result = rbd.sensitivity(
        rbd.Diagram(blocks, "source -> A -> B -> C -> D -> sink", parameters=parameters), time=1000
    )
    assert "come from a search" in result.notes[0]
    for cut in result.alpha_cuts:
        x, y = grid_over_cuts([shape, p], cut.alpha, 801)
        grid = 1 - np.exp(-((1000 / early) ** x) - (1000 / late) ** x) * y * (1 - y)
        assert (cut.low, cut.high) == pytest.approx((grid.min(), grid.max()), rel=1e-6)
        if cut.alpha == 0:
            assert cut.low < grid[::800, ::800].min() - 0.01


def test_a_frequency_is_greatest_inside_the_range_of_a_repair_time():
    # Two of three units: w = 6 l a^2 (1 - a), which peaks where a = 2/3.
    block = {"rate": 1, "mttr": {"low": 0.01, "high": 5}, "quantity": 3, "needed": 2}
    assert rbd.sensitivity(one(block), "failure_frequency").alpha_cuts[0].high == pytest.approx(6 * 4 / 27, rel=1e-8)


@pytest.mark.parametrize(
    ("record", "distribution"),
    [
        ({"model": "uniform", "low": 0.1, "high": 0.3}, stats.uniform(0.1, 0.2)),
        ({"model": "normal", "mean": 0.5, "sd": 0.05}, stats.norm(0.5, 0.05)),
        ({"model": "gamma", "shape": 3, "scale": 0.01}, stats.gamma(3, scale=0.01)),
        ({"model": "beta", "alpha": 2, "beta": 9}, stats.beta(2, 9)),
        ({"model": "lognormal", "mu": -6, "sigma": 0.5}, stats.lognorm(0.5, scale=math.exp(-6))),
        ({"model": "lognormal", "median": 1e-3, "error_factor": 2}, stats.lognorm(math.log(2) / 1.644854, scale=1e-3)),
        (
            {"model": "lognormal", "mean": 1e-3, "error_factor": math.exp(0.5 * 1.644854)},
            stats.lognorm(0.5, scale=1e-3 * math.exp(-0.125)),
        ),
    ],
)
def test_a_shared_probability_gives_the_squares_of_its_percentiles(record, distribution):
    blocks = {name: {"failure_probability": "q"} for name in "AB"}
    result = rbd.sensitivity(rbd.Diagram(blocks, PARALLEL, parameters={"q": record}), samples=8192, seed=1)
    squares = distribution.ppf([0.05, 0.5, 0.95]) ** 2
    assert list(result.percentiles.values()) == pytest.approx(squares, rel=5e-3)
    assert result.parameters["q"] == pytest.approx(squares[::2], rel=1e-5)
    assert result.mean == pytest.approx(distribution.moment(2), rel=5e-3)
    assert result.nominal == pytest.approx(distribution.mean() ** 2, rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_independent_gamma_rates_in_series_give_an_mttf_of_one_over_their_gamma_sum(seed):
    shapes = np.random.default_rng(seed).uniform(2, 6, 2)
    blocks = {
        name: {"rate": {"model": "gamma", "shape": k, "scale": 1e-4}} for name, k in zip("AB", shapes, strict=True)
    }
    result = rbd.sensitivity(rbd.Diagram(blocks, SERIES), "mttf", samples=8192, seed=seed)
    exact = stats.invgamma(shapes.sum(), scale=1e4)
    assert list(result.percentiles.values()) == pytest.approx(exact.ppf([0.05, 0.5, 0.95]), rel=0.01)
    assert result.mean == pytest.approx(exact.mean(), rel=2e-3)


def test_the_bounds_of_a_percentile_are_searched_for_inside_an_interval():
    blocks = {"A": {"probability": "p"}, "B": {"failure_probability": "p"}}
    blocks["C"] = {"probability": {"model": "uniform", "low": 0, "high": 1}}
    diagram = rbd.Diagram(blocks, "source -> A -> B -> C -> sink", parameters={"p": {"low": 0.1, "high": 0.7}})
    bounds = rbd.sensitivity(diagram, "reliability", samples=4096).percentile_bounds
    assert bounds["95"] == pytest.approx((0.95 * 0.09, 0.95 * 0.25), rel=1e-3)


def make_ordinary_plant():
    """Every kind of block whose cases are columns of one table."""
    ranges = {"life": (500, 3000), "rate": (1e-4, 1e-3), "repair": (5, 50), "share": (0.01, 0.3), "shape": (0.7, 3)}
    ranges |= {"fits": (1e4, 1e6), "speed": (0.01, 1), "p": (0.6, 0.99)}
    train = {
        "time_unit": "d",
        "blocks": {"V": {"rate": "rate", "mttr": "repair"}, "W": {"mtbf": {"low": 30, "high": 90}, "mttr": 1}},
        "edges": "source -> V -> W -> sink",
    }
    blocks = {
        "A": {"mtbf": "life", "mttr": "repair", "quantity": 3, "needed": 2, "beta_factor": "share"},
        "B": {"fit": "fits", "repair_rate": "speed", "quantity": 2},
        "C": {"diagram": "train", "quantity": 2, "needed": 1, "beta_factor": "share"},
        "D": {"eta": "life", "beta": "shape"},
        "E": "p",
        **{name: {"mtbf": 4000, "mttr": 10} for name in "FG"},
        "H": {"mtbf": 9000, "test_interval": 700},
    }
    return rbd.Diagram(
        blocks,
        [*BRIDGE[:3], "A, B -> E -> C, D -> F, G -> H -> sink"],
        diagrams={"train": train},
        common_cause={"FG": {"blocks": ["F", "G"], "beta": "share"}},
        parameters={name: {"low": low, "high": high} for name, (low, high) in ranges.items()},
    )


@pytest.mark.parametrize("down", [(), ["A/1"]])
@pytest.mark.parametrize(
    ("measure", "time"),
    [("unreliability", 300), ("mttf", None), ("availability", 300), ("unavailability", None), ("rrf", None)],
)
def test_columns_of_one_table_agree_with_models_that_are_read_one_by_one(measure, time, down):
    diagram = make_ordinary_plant()
    response = Response(Question(diagram, measure, time, down=down))
    low, high = np.array([doubt.cut(0) for doubt in response.doubts.values()]).T[:, :, None]
    points = low + (high - low) * np.random.default_rng(0).uniform(size=(len(low), 3))
    assert response.is_quick(np.ones(len(low), bool))
    question = response.question
    expected = [question.answer(rbd.with_values(diagram, dict(zip(response.doubts, x, strict=True)))) for x in points.T]
    assert response.at(points) == pytest.approx(expected, rel=1e-8)


def test_a_repaired_weibull_has_the_steady_availability_of_its_mean():
    block = {"eta": {"low": 100, "high": 400}, "beta": 2, "mttr": 10}
    ends = [10 / (10 + scale * math.gamma(1.5)) for scale in (400, 100)]
    assert rbd.sensitivity(one(block), "unavailability").parameters["A.eta"] == pytest.approx(ends)


def test_an_mttf_with_a_kink_is_still_exact():
    block = {"model": "weibull", "scale": 100, "shape": 1, "location": {"low": 50, "high": 900}}
    assert rbd.sensitivity(one(block), "mttf").parameters["A.location"] == pytest.approx((150, 1000), rel=1e-8)


def list_numbers(diagram, semantics):
    """Every measure's value in the JSON of evaluate and safety, with the time at which it is asked."""
    found = rbd.evaluate(diagram, 500, semantics=semantics, life="B10")
    point = found["points"][0]
    numbers = {key: (value, None) for key, value in {**found, **found.get("steady_state", {})}.items()}
    numbers |= {key: (value, 500) for key, value in point.items()} | {"B10": (found["life"][0]["time"], None)}
    for key, value in point.get("grades", {}).get("good", {}).items():
        numbers[f"good.{key}"] = value, 500
    numbers |= {f"good.{key}": (value, None) for key, value in found.get("grades", {}).get("good", {}).items()}
    if semantics == "probability":
        numbers |= {key: (value, 900) for key, value in rbd.safety(diagram, 900).items()}
    return {key: pair for key, pair in numbers.items() if isinstance(pair[0], float | int) and key != "time"}


def test_every_number_of_evaluate_and_safety_is_a_measure():
    pump = {"mtbf": "life", "mttr": 9, "quantity": 2, "needed": 1, "test_interval": 300, "diagnostic_coverage": 0.5}
    judged = {"model": "fuzzy-triangular", "low": 100, "mode": "life", "high": 9000}
    grades = {"good": {"model": "fuzzy-ramp", "zero": 0.1, "one": 0.99}}
    asked = set()
    for block, semantics in (pump, "probability"), *product([judged], ["possibility", "uncertainty", "mixed"]):
        diagram = one(block, grades=grades, parameters={"life": 1000})
        for key, (value, time) in list_numbers(rbd.with_values(diagram, {"life": 2000}), semantics).items():
            (row,) = rbd.sweep(diagram, "life", at=2000, measure=key, time=time, semantics=semantics).rows
            assert row.result == pytest.approx(value, rel=1e-7), key
            asked.add(key)
    assert asked > MEASURES.keys()


def test_a_group_is_sampled_by_the_general_way():
    block = {"mtbf": {"model": "uniform", "low": 100, "high": 200}, "quantity": 3, "redundancy": "standby"}
    result = rbd.sensitivity(one(block), time=100, samples=64)
    assert result.percentiles["50"] == pytest.approx(stats.gamma(3, scale=150).cdf(100), rel=0.03)


def test_one_seed_gives_one_answer_with_any_executor():
    class Pickling(ThreadPoolExecutor):
        def submit(self, work, *arguments):
            return super().submit(pickle.loads(pickle.dumps(work)), *arguments)

    diagram = one({"rate": {"model": "lognormal", "median": 1e-3, "error_factor": 3}}, times=100)
    with Pickling(2) as executor:
        assert dict(rbd.sensitivity(diagram, executor=executor)) == dict(rbd.sensitivity(diagram))
    assert rbd.sensitivity(diagram, seed=1).mean != rbd.sensitivity(diagram).mean


def test_samples_outside_their_key_are_clipped_and_counted():
    result = rbd.sensitivity(one({"probability": {"model": "uniform", "low": 0.7, "high": 1.1}}), samples=1024)
    assert result.percentiles["5"] == 0
    assert any(note.startswith('256 of the 1,024 samples of "A.probability"') for note in result.notes)


def test_a_rate_that_may_be_zero_gives_no_failures():
    assert rbd.sensitivity(one({"rate": {"low": 0, "high": 1}}), time=1).alpha_cuts[0].low < 1e-20


def test_a_fuzzy_gaussian_is_cut_at_one_hundredth():
    result = rbd.sensitivity(one({"mtbf": {"model": "fuzzy-gaussian", "mode": 100, "spread": 10}}), "mttf")
    assert result.alpha_cuts[0].high == pytest.approx(100 + 10 * math.sqrt(math.log(100)))
    assert "0.01" in result.notes[0]


def test_the_members_of_a_common_cause_must_share_their_doubt():
    blocks = {name: {"mtbf": {"low": 1, "high": 2}} for name in "AB"}
    diagram = rbd.Diagram(blocks, PARALLEL, common_cause={"both": {"blocks": ["A", "B"], "beta": 0.1}})
    with pytest.raises(rbd.ModelError, match=r'with "A\.mtbf" at 1.*must have one lifetime'):
        rbd.sensitivity(diagram, time=1)


@pytest.mark.parametrize(
    ("block", "keywords", "message"),
    [
        (0.5, {}, "no doubtful parameter"),
        ({"mtbf": {"low": 1, "high": 2}}, {}, "a time is needed"),
        ({"mtbf": {"low": 1, "high": 2}}, {"measure": "mtf"}, 'Did you mean "mttf"'),
        ({"mtbf": {"low": 1, "high": 2}}, {"measure": "availability"}, "no steady state.*Give --time"),
        ({"mtbf": {"low": 1, "high": 2}}, {"measure": "necessity"}, "not defined for this model under probability"),
        ({"probability": {"low": 0, "high": 1}}, {"measure": "mttf"}, "no block depends on time"),
        ({"probability": {"low": 0, "high": 1}}, {"samples": 0}, "samples must be a whole number"),
    ],
)
def test_a_wrong_question_is_refused(block, keywords, message):
    with pytest.raises(rbd.ModelError, match=message):
        rbd.sensitivity(one(block), **keywords)


def test_a_sweep_finds_the_test_interval_that_keeps_a_valve_within_sil_2():
    valve = one({"rate": 1e-6, "test_interval": "1 y"})
    ask = {"vary": "A.test_interval", "start": "1 month", "stop": "5 y"}
    interval = rbd.sweep(valve, **ask, measure="pfd_average", target="1%").solution
    assert 1 + math.expm1(-1e-6 * interval) / (1e-6 * interval) == pytest.approx(0.01, rel=1e-9)
    assert rbd.sweep(valve, **ask, measure="sil_low_demand", target=2).solution == pytest.approx(interval, rel=1e-8)


def test_a_sweep_of_a_count_gives_the_first_that_meets_the_target():
    result = rbd.sweep(one({"probability": 0.5, "redundancy": "active"}), "A.quantity", start=1, stop=200, target=1e-9)
    assert result.solution == 30  # 2 ** -30 is the first power below 1e-9
    assert [row.result for row in result.rows] == pytest.approx([0.5**row.value for row in result.rows])


def test_a_sweep_takes_the_range_of_a_doubtful_parameter_and_a_target_with_a_unit():
    diagram = one({"mtbf": "life", "quantity": 2}, parameters={"life": {"low": "1 y", "high": "3 y"}})
    result = rbd.sweep(diagram, "life", steps=3, measure="mttf", target="0.75 y")
    assert [row.value for row in result.rows] == [8760, 17520, 26280]
    assert result.solution == pytest.approx(13140)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"vary": "A.mtbf"}, "--from and --to, or --at"),
        ({"vary": "A.mtbf", "at": 1, "start": 1}, "cannot go with"),
        ({"vary": "A.quantity", "at": 1.5}, "whole number"),
        ({"vary": "A.label", "at": 1}, "not a number"),
        ({"vary": "A.mtbf", "at": [1, 2], "measure": "mttf", "target": 5}, "does not reach the target.*none meets it"),
    ],
)
def test_a_wrong_sweep_is_refused(keywords, message):
    with pytest.raises(rbd.ModelError, match=message):
        rbd.sweep(one({"mtbf": 1}), **keywords)


def test_the_commands_print_and_plot(command, scratch):
    model = "models/doubtful-pumps.yaml --measure mttf --set Pump.quantity=1 --set 'Valve.mtbf={low: 1 y, high: 2 y}'"
    found = json.loads(command(f"sensitivity {model} --samples 64 --json -o doubt.svg").out)
    assert list(found["parameters"])[:2] == ["pump rate", "Valve.mtbf"]
    assert "As each parameter alone varies" in (scratch / "doubt.svg").read_text()
    assert "is reached where" in command(f"sweep {model} --vary Valve.mtbf --target 4500 -o sweep.svg").out
    assert "target: 4500" in (scratch / "sweep.svg").read_text()


def test_the_report_the_notebook_and_plot_show_the_doubt(tmp_path):
    diagram = one({"failure_probability": "q"}, parameters={"q": {"low": 0.125, "high": 0.375}})
    rbd.report(diagram, tmp_path / "report.html")
    assert "0.125 to 0.375" in (tmp_path / "report.html").read_text()
    result = rbd.sensitivity(diagram)
    assert "0.125 to 0.375" in result._repr_html_()
    (bar,) = rbd.plot(result, "tornado").patches
    assert (bar.get_x(), bar.get_width()) == (0.125, 0.25)


@pytest.mark.parametrize(
    ("block", "ask"),
    [
        ({"probability": 0.9, "redundancy": "active"}, {"vary": "A.quantity", "measure": "reliability", "target": 1}),
        ({"probability": 0.9, "redundancy": "active"}, {"vary": "A.quantity", "target": 0}),
        ({"mtbf": 9, "mttr": 1e-15}, {"vary": "A.mtbf", "measure": "availability", "target": 1}),
    ],
)
def test_rounding_does_not_meet_a_target_that_allows_no_risk(block, ask):
    with pytest.raises(rbd.ModelError, match="the system can fail at every value"):
        rbd.sweep(one(block), start=1, stop=400, **ask)


def test_a_target_that_allows_no_risk_is_met_from_where_the_system_cannot_fail():
    bearing = one({"model": "weibull", "scale": 100, "shape": 8})
    result = rbd.sweep(bearing, "A.location", start=0, stop=30, time=10, measure="reliability", target=1)
    assert result.solution == pytest.approx(10)
    assert rbd.sweep(one({"probability": 0.5}), "A.probability", start=0, stop=1, target=0).solution == 1


TESTED = {"rate": 1e-9, "test_interval": 1000}


@pytest.mark.parametrize(("measure", "band", "pfd"), [("pfd_average", "SIL 4", 1e-4), ("rrf", "sil3", 1e-3)])
def test_a_band_is_a_target(measure, band, pfd):
    solved = rbd.sweep(one(TESTED), "A.test_interval", start=1e4, stop=1e7, measure=measure, target=band)
    assert solved.solution == pytest.approx(2 * pfd / 1e-9, rel=1e-3)


def test_a_solved_interval_says_that_its_long_run_is_sampled():
    pair = rbd.Diagram({"A": TESTED, "B": TESTED}, rbd.series("A", "B"))
    options = {"at": [1000, 2000, 4000], "measure": "pfd_average"}
    assert rbd.sweep(pair, "A.test_interval", **options).notes == ()
    (note,) = rbd.sweep(pair, "A.test_interval", target=1.7e-6, **options).notes
    assert note.startswith("at the solution, ")
    assert "digits" in note


@pytest.mark.parametrize(
    ("block", "key", "measure"),
    [(TESTED, "test_interval", "pfd_average"), ({"mtbf": 900, "mttr": 8}, "mttr", "unavailability")],
)
@pytest.mark.parametrize("time", [None, 100])
def test_a_sweep_that_ignores_repair_or_tests_names_the_measure_that_counts_them(block, key, measure, time):
    with pytest.raises(rbd.ModelError, match=f"use --measure {measure}"):
        rbd.sweep(one(block), f"A.{key}", start=1, stop=50, target=0.01, time=time)


def test_pfd_is_not_taken_for_a_slip_for_pfh():
    with pytest.raises(rbd.ModelError, match='Did you mean "pfd_average" or "pfd_peak"'):
        rbd.sensitivity(one(TESTED), "PFD")


def test_a_band_as_the_target_of_another_measure_is_pointed_to_the_pfd():
    with pytest.raises(rbd.ModelError, match="needs a --measure such as pfd_average"):
        rbd.sweep(one(TESTED), "A.test_interval", start=1e4, stop=1e7, measure="unavailability", target="SIL 2")
