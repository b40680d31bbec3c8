"""Parameters in a model: reading, sharing, saving and setting."""

import json
import math
import pickle

import jsonschema
import pytest
import yaml

import rbd
from rbd.formats.schema import model_schema

SERIES = "source -> A -> B -> sink"

PLANT = """
parameters:
  repair: 8 h
  pump rate: {model: lognormal, median: 2e-5, error_factor: 3}
  seal life: {model: fuzzy-triangular, low: 3000, mode: 8000, high: 1 y}
  share: {model: beta, alpha: 2, beta: 38}
  hidden: {low: 200 FIT, high: 600 FIT}
  chips: {model: uniform, low: 100, high: 300}
  speed: {model: gamma, shape: 4, scale: 0.05}
  n: 3
  ok: 99%
  gamma: {model: fuzzy-points, points: [[1, 0], [2, 1], [4, 0]]}
  idle: {model: normal, mean: 3, sd: 1}
blocks:
  Pump A: {rate: pump rate, mttr: repair}
  Pump B: {failure_rate: Pump Rate, mttr: repair}
  Seal: {mtbf: seal life, repair_rate: speed}
  Start: {probability: {low: 0.95, high: 0.99}}
  Fans: {fit: chips, quantity: n, redundancy: N+1, beta: share}
  Sensor: {lambda_du: hidden, lambda_dd: 1600 FIT, mttr: repair, test_interval: {low: 1 y, high: 2 y, value: 1 y}}
  Fuse: ok
  Wire: {reliability: {low: 0.9, high: 1}}
  Bearing: {eta: 9000, beta: gamma}
  Supply: {model: standby, switch: ok, units: [{mtbf: seal life}, {mtbf: {low: 400, high: 600}}]}
  Left: {diagram: train}
  Right: {diagram: train}
edges:
  - source -> Pump A, Pump B -> Seal -> Start -> Fans -> Sensor -> Fuse -> Wire -> Bearing -> Supply
  - Supply -> Left, Right -> sink
common_cause:
  pumps: {blocks: [Pump A, Pump B], beta: share}
diagrams:
  train:
    time_unit: d
    blocks:
      Valve: {mtbf: {low: 100, high: 300}, mttr: repair}
    edges: [source -> Valve -> sink]
"""


@pytest.fixture
def plant(tmp_path):
    (tmp_path / "plant.yaml").write_text(PLANT)
    return rbd.load(tmp_path / "plant.yaml")


def pair(a, b=0.5, **keywords):
    return rbd.Diagram({"A": a, "B": b}, SERIES, **keywords)


def test_blocks_hold_the_nominal_values(plant):
    blocks = plant.blocks
    assert blocks["Pump B"].lifetime.rate == pytest.approx(2e-5 * math.exp((math.log(3) / 1.644853627) ** 2 / 2))
    assert (blocks["Seal"].lifetime.mean, blocks["Seal"].mttr) == (8000, 5)
    assert blocks["Start"].lifetime.survival(0) == 0.97
    assert (blocks["Fans"].lifetime.rate, blocks["Fans"].needed, blocks["Fans"].beta_factor) == (2e-7, 2, 0.05)
    assert blocks["Sensor"].diagnostic_coverage == pytest.approx(0.8)
    assert blocks["Bearing"].lifetime.shape == 2
    assert blocks["Left"].diagram.blocks["Valve"].mttr == pytest.approx(8 / 24)
    assert plant.common_cause["pumps"].beta == 0.05


def test_a_parameter_in_place_is_named_after_its_block_and_shared_by_the_uses_of_its_sub_diagram(plant):
    in_place = [
        "Start.probability",
        "Sensor.test_interval",
        "Wire.reliability",
        "Supply.unit 2.mtbf",
        "train/Valve.mtbf",
    ]
    assert list(plant.parameters)[11:] == in_place
    assert plant.parameters["train/Valve.mtbf"].nominal == 200 * 24


def test_a_parameter_that_nothing_uses_gets_a_note(plant):
    assert 'nothing uses the parameter "idle"' in plant.notes


@pytest.mark.parametrize("ending", ["yaml", "json", "xlsx", "csv"])
def test_parameters_survive_saving(plant, tmp_path, ending):
    assert rbd.save(plant, tmp_path / f"copy.{ending}") == ()
    copy = rbd.load(tmp_path / f"copy.{ending}")
    assert copy == plant
    assert copy.parameters == plant.parameters


def test_the_schema_admits_parameters():
    jsonschema.Draft7Validator(json.loads(json.dumps(model_schema()))).validate(yaml.safe_load(PLANT))


@pytest.mark.parametrize("ending", ["graphml", "dot", "gml"])
def test_a_network_gets_the_nominal_values_and_says_so(tmp_path, ending):
    diagram = pair({"mtbf": "life"}, parameters={"life": {"low": 10, "high": 30}})
    (note,) = rbd.save(diagram, tmp_path / f"copy.{ending}")
    assert 'nominal values stand for "life"' in note
    assert rbd.load(tmp_path / f"copy.{ending}") == pair({"mtbf": 20})


def test_a_diagram_is_rebuilt_and_pickled_with_its_parameters(plant):
    keywords = {"common_cause": plant.common_cause, "parameters": plant.parameters}
    assert rbd.Diagram(plant.blocks, plant.edges, **keywords) == plant == pickle.loads(pickle.dumps(plant))


def test_diagrams_differ_in_where_they_use_a_parameter():
    assert pair("p", 0.5, parameters={"p": 0.5}) != pair(0.5, "p", parameters={"p": 0.5})


def test_any_lifetime_takes_a_parameter_in_place_of_a_number():
    life = rbd.Parameter("life", low=100, high=300)
    standby = rbd.Standby(units=(rbd.Exponential(mean=life) for _ in range(2)), switch=rbd.Parameter("p", 0.5))
    diagram = pair(standby, {"model": rbd.FuzzyPoints([(0, 0), (life, 1), (900, 0)])})
    changed = rbd.with_values(diagram, {"life": 50, "p": 1})
    assert changed.blocks["A"].lifetime == rbd.Standby(units=[rbd.Exponential(mean=50)] * 2)
    assert changed.blocks["B"].lifetime.points[1] == (50, 1)
    assert (
        repr(rbd.Weibull(scale=life, shape=2)) == "Weibull(scale=Parameter('life', low=100.0, high=300.0), shape=2.0)"
    )


def test_an_included_file_shares_the_parameters_of_the_model(tmp_path):
    (tmp_path / "part.yaml").write_text("blocks:\n  V: {failure_probability: q}\nedges: [source -> V -> sink]")
    blocks = "blocks:\n  A: {diagram: part.yaml}\n  B: {failure_probability: q}"
    (tmp_path / "whole.yaml").write_text(f"parameters: {{q: 0.1}}\n{blocks}\nedges: [{SERIES}]")
    diagram = rbd.with_values(rbd.load(tmp_path / "whole.yaml"), {"q": 0.5})
    assert rbd.Probability(diagram).reliability() == 0.25


def test_other_lifetimes_keep_the_parameters_of_the_keys_that_stay(plant):
    changed = plant.with_lifetimes({"Seal": rbd.Exponential(mean=5), "Left/Valve": {"mtbf": "seal life"}})
    changed = rbd.with_values(changed, {"speed": 2, "seal life": 48, "repair": 12})
    assert (changed.blocks["Seal"].lifetime.mean, changed.blocks["Seal"].mttr) == (5, 0.5)
    assert changed.blocks["Left"].diagram.blocks["Valve"] == rbd.Block(rbd.Exponential(mean=2), mttr=0.5)


def test_a_nominal_value_outside_its_key_is_clipped_with_a_note():
    diagram = pair({"failure_probability": {"model": "lognormal", "median": 0.9, "error_factor": 10}})
    assert diagram.blocks["A"].lifetime.failure(0) == 1
    assert "is clipped to 1" in diagram.notes[0]


@pytest.mark.parametrize(
    ("block", "parameters", "message"),
    [
        ({"mtbf": "lfie"}, {"life": 1}, 'no parameter is named "lfie". Did you mean "life"'),
        ("high", {}, "that is not a number"),
        ({"rate": "x", "mttr": "x"}, {"x": 2}, 'used as a time here, and as a rate in "A.rate"'),
        ({"rate": "x"}, {"x": "2 h"}, 'rate must be a rate, and the parameter "x" is a time'),
        ({"mtbf": "x"}, {"x": {"low": 3, "high": 2}}, '^parameter "x": low is 3, which is above high, 2. Swap them$'),
        ({"mtbf": {"low": 1, "high": 2, "value": 3}}, {}, "mtbf: value must lie between low and high"),
        ({"mtbf": {"low": "1 h", "high": "2 per h"}}, {}, "high is a rate, and the number before it is a time"),
        ({"mtbf": {"low": 1}}, {}, "an interval needs high"),
        ({"mtbf": {"mean": 1, "sd": 2}}, {}, "a model must go with mean, such as model: normal"),
        ({"mtbf": {"model": "weibull", "scale": 1, "shape": 2}}, {}, "That is a lifetime"),
        ({"mtbf": {"model": "lognormal", "median": 1}}, {}, "takes an error_factor with a median or a mean"),
        ({"mtbf": {"model": "fuzzy-ramp", "zero": 1, "one": 2}}, {}, "no nominal value"),
        ({"mtbf": 9, "quantity": {"low": 1, "high": 3}}, {}, "quantity is a count, so it cannot be a range"),
        ({"mtbf": "x", "failure_rate": 0.5}, {"x": 2}, "say the same thing, and one is a parameter"),
        ({"probability": "x"}, {"x": 1.5}, "must be between 0 and 1"),
        (0.5, {"2nd": 1}, "starts with a letter"),
        (rbd.Exponential(mean=rbd.Parameter("x", 2)), {"x": 3}, 'two different parameters are called "x"'),
    ],
)
def test_bad_parameters_are_refused(block, parameters, message):
    with pytest.raises(rbd.ModelError, match=message):
        pair(block, parameters=parameters)


def test_a_parameter_is_set_for_all_that_use_it(plant):
    changed = rbd.with_values(plant, {"repair": "2 d", "n": 5, "hidden": "400 FIT", "train/Valve.mtbf": "10 d"})
    assert changed.blocks["Pump A"].mttr == 48
    assert changed.blocks["Right"].diagram.blocks["Valve"] == rbd.Block(rbd.Exponential(mean=10), mttr=2)
    assert (changed.blocks["Fans"].quantity, changed.blocks["Fans"].needed) == (5, 4)
    assert plant.blocks["Pump A"].mttr == 8


@pytest.mark.parametrize(
    ("block", "values", "expected"),
    [
        ({"rate": 0.1, "mttr": 2}, {"A.MTBF": "1 y"}, {"mean": 8760, "mttr": 2}),
        ({"rate": 0.1, "mttr": 2}, {"a.repair_rate": 4}, {"rate": 0.1, "mttr": 0.25}),
        ({"rate": 0.1}, {"A.probability": 0.3}, {"probability": 0.3}),
        (0.9, {"A.fit": 1000}, {"rate": 1e-6}),
        ("unknown", {"A.mtbf": 7}, {"mean": 7}),
        ({"eta": 9, "beta": 2}, {"A.beta": 3}, {"eta": 9, "beta": 3}),
        ({"rate": 1}, {"A.model": "weibull", "A.scale": 9, "A.shape": 2}, {"eta": 9, "beta": 2}),
        ({"rate": 1, "needed": "1oo2"}, {"A.needed": "2oo3"}, {"rate": 1, "quantity": 3, "needed": 2}),
        ({"lambda_du": 1, "lambda_dd": 3, "mttr": 1}, {"A.lambda_du": 5}, {"lambda_du": 5, "lambda_dd": 3, "mttr": 1}),
        ({"rate": 1}, {"A.rate": {"low": 1, "high": 2}}, {"rate": {"low": 1, "high": 2}}),
    ],
)
def test_a_key_that_is_set_takes_the_place_of_what_says_the_same(block, values, expected):
    assert rbd.with_values(pair(block), values) == pair(expected)


def test_a_key_in_a_sub_diagram_is_set_for_that_use_alone(plant):
    changed = rbd.with_values(plant, {"Left/Valve.mttr": 3, "pumps.beta": 0.2})
    assert [changed.blocks[name].diagram.blocks["Valve"].mttr for name in ("Left", "Right")] == [3, 8 / 24]
    assert changed.common_cause["pumps"].beta == 0.2
    assert "train/Valve.mtbf" in changed.parameters


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"repiar": 1}, 'Did you mean "repair"'),
        ({"Seel.mttr": 1}, 'Did you mean "Seal"'),
        ({"Seal.mtr": 1}, 'Did you mean "mttr"'),
        ({"Seal": 1}, "that is a block"),
        ({"Fans/1.rate": 1}, "one of several copies"),
        ({"repair": "2 per year"}, "it stands for a time, and this value is a rate"),
        ({"repair": -1}, "mttr must be positive"),
    ],
)
def test_bad_settings_are_refused(plant, values, message):
    with pytest.raises(rbd.ModelError, match=message):
        rbd.with_values(plant, values)


def test_a_table_takes_names_and_records_in_its_cells(tmp_path):
    rows = ["Name;MTBF;Shape;Model;Scale", "A;life", "B;;wear;weibull;{low: 1, high: 3}"]
    rows += ["", "Parameter;Value (y);Low;High", "life;2", "wear;;1,5;2,5"]
    (tmp_path / "parts.csv").write_text("\n".join(rows) + "\n")
    blocks = rbd.load(tmp_path / "parts.csv").blocks
    assert (blocks["A"].lifetime.mean, blocks["B"].lifetime) == (17520, rbd.Weibull(scale=2, shape=2))


def test_the_unit_of_a_heading_is_not_lost_on_a_parameter(tmp_path):
    (tmp_path / "parts.csv").write_text("Name,MTBF (y)\nA,life\n\nParameter,Value\nlife,2\n")
    with pytest.raises(rbd.ModelError, match=r"row 2, column B.*a heading's unit does not reach"):
        rbd.load(tmp_path / "parts.csv")


def test_a_data_sheet_headed_parameter_is_no_part_of_the_model(tmp_path):
    (tmp_path / "parts.csv").write_text("Parameter,Value\nVoltage,400 V\n\nName,MTBF\nA,5\n")
    assert not rbd.load(tmp_path / "parts.csv").parameters


@pytest.mark.parametrize(
    ("values", "noted"),
    [
        ({"Pump.mttr": "6"}, '"Pump.mttr" is set without a unit, so it is 6 h'),
        ({"Pump.rate": "2e-6"}, '"Pump.rate" is set without a unit, so it is 2e-6 /h'),
        ({"Pump.quantity": "2"}, 'every copy of "Pump" is needed. For spares, set "Pump.needed" too'),
        ({"Pump.mttr": "6 d", "Pump.fit": "250"}, None),
        ({"Pump.mttr": 6}, None),
        ({"Pump.quantity": "2", "Pump.needed": "2"}, None),
        ({"Pump.quantity": "2", "Pump.redundancy": "standby"}, None),
    ],
)
def test_a_value_that_may_not_mean_what_the_user_thinks_gets_a_note(values, noted):
    pump = rbd.Diagram({"Pump": {"mtbf": 900, "mttr": 8}}, "source -> Pump -> sink")
    assert rbd.with_values(pump, values).notes == ((noted,) if noted else ())


def test_a_note_on_a_value_goes_when_a_later_value_makes_it_untrue():
    pump = rbd.Diagram({"Pump": {"mtbf": 900, "mttr": 8}}, "source -> Pump -> sink")
    first = rbd.with_values(pump, {"Pump.quantity": 3, "Pump.mttr": "6"})
    assert len(rbd.with_values(first, {"Pump.mtbf": 800}).notes) == 2
    assert rbd.with_values(first, {"Pump.needed": 1, "Pump.mttr": "1 d"}).notes == ()


def test_a_quantity_that_a_parameter_raises_gets_the_note_too():
    pumps = rbd.Diagram({"Pump": {"mtbf": 900, "quantity": "n"}}, "source -> Pump -> sink", parameters={"n": 1})
    assert rbd.with_values(pumps, {"n": 2}).notes == (
        'every copy of "Pump" is needed. For spares, set "Pump.needed" too',
    )
