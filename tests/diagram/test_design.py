"""The model's `design`: how it is read, kept and saved."""

import pickle

import pytest

import rbd

EDGES = "source -> Pump -> Valve -> sink"
BLOCKS = {"Pump": {"mtbf": 1000, "mttr": "repair", "beta_factor": 0.1, "quantity": 2, "needed": 1}, "Valve": 0.9}
DESIGN = {
    "Pump": {
        "at_least": 0,
        "at_most": 4,
        "options": {
            "standard": {"mtbf": "life", "uses": {"cost": 900, "weight": 30.5}},
            "worn, name": {"model": rbd.Weibull(scale=900, shape=2), "beta_factor": 0, "uses": {"Cost": 100}},
            "stocked": {"mttr": 1, "uses": {}},
            "train": {"diagram": "Train", "uses": {"cost": 5}},
        },
    },
    "Valve": {"uses": {"cost": 1}},
}
TRAIN = {"blocks": {"Motor": 0.9, "Shaft": 0.99}, "edges": "source -> Motor -> Shaft -> sink"}


@pytest.fixture
def plant():
    parameters = {"repair": 8, "life": "2 y"}
    return rbd.Diagram(BLOCKS, EDGES, parameters=parameters, diagrams={"Train": TRAIN}, design=DESIGN)


def test_an_option_keeps_what_it_does_not_give(plant):
    options = plant.design["Pump"].options
    standard, stocked = options["standard"].unit, options["stocked"].unit
    assert (standard.lifetime.mttf(), standard.mttr, standard.beta_factor, standard.quantity) == (17520, 8, 0.1, 1)
    assert (stocked.lifetime.mttf(), stocked.mttr) == (1000, 1)
    assert options["worn, name"].uses == {"cost": 100}
    assert plant.notes == ()


def test_options_follow_the_parameters_and_their_block(plant):
    unit = rbd.with_values(plant, {"life": 50, "Pump.mttr": 3}).design["Pump"].options["standard"].unit
    assert (unit.lifetime.mttf(), unit.mttr) == (50, 3)
    assert plant.with_lifetimes({"Valve": 0.5}).design["Valve"].options["Valve"].unit.lifetime.survival(0) == 0.5


@pytest.mark.parametrize("ending", ["yaml", "json", "xlsx", "csv"])
def test_a_design_is_saved_and_read_back(plant, tmp_path, ending):
    assert rbd.save(plant, tmp_path / f"plant.{ending}") == ()
    loaded = rbd.load(tmp_path / f"plant.{ending}")
    assert loaded == plant == pickle.loads(pickle.dumps(plant))
    assert loaded.notes == ()


@pytest.mark.parametrize("ending", ["graphml", "dot", "xml"])
def test_a_format_without_a_place_for_the_design_says_so(plant, tmp_path, ending):
    assert any("no place for the design" in note for note in rbd.save(plant, tmp_path / f"plant.{ending}"))


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ({"Pmup": {"uses": {}}}, 'Did you mean "Pump"'),
        ({"Pump": 3}, "it is written"),
        ({"Pump": {"at_most": 3}}, "uses is missing"),
        ({"Pump": {"at_mots": 3}}, 'Did you mean "at_most"'),
        ({"Pump": {"uses": 4}}, "uses cannot be"),
        ({"Pump": {"uses": {"cost": -1}}}, "cost must be zero or more"),
        ({"Pump": {"at_least": 3, "at_most": 2, "uses": {}}}, "above at_most"),
        ({"Pump": {"at_most": 1.5, "uses": {}}}, "whole number"),
        ({"Pump": {"options": {}}}, "options is empty"),
        ({"Pump": {"uses": {}, "options": {"a": {"uses": {}}}}}, "both uses and options"),
        ({"Pump": {"options": {"a": {"probability": 2, "uses": {}}}}}, 'option "a": probability must be'),
        ({"Pump": {"options": {"a": {"mtbf": 2, "quantity": 2, "uses": {}}}}}, "cannot have quantity"),
        ({"Pump": {"options": {"a": {"mtbf": 2, "cost": 2, "uses": {}}}}}, 'no key "cost"'),
    ],
)
def test_a_wrong_design_is_refused(design, message):
    with pytest.raises(rbd.ModelError, match=message):
        rbd.Diagram({"Pump": 0.9, "Valve": 0.9}, EDGES, design=design)


def test_a_parameter_that_only_an_option_uses_cannot_be_set_to_a_rate_for_a_time(plant):
    with pytest.raises(rbd.ModelError, match="it stands for a time, and this value is a rate"):
        rbd.with_values(plant, {"life": "3 per year"})


@pytest.mark.parametrize("block", [{"mtbf": 900, "cost": 5}, {"probability": 0.9, "price": 5}])
def test_a_price_in_a_block_is_pointed_to_the_design(block):
    with pytest.raises(rbd.ModelError, match="Prices go under the model file's key design"):
        rbd.Diagram({"Pump": block}, "source -> Pump -> sink")
