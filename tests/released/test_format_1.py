"""Files saved in format 1 always open, with the same answers. Those here are closed forms."""

import json
import re
from math import erfc, exp, log, pi, sqrt
from pathlib import Path

import jsonschema
import pytest
import yaml

import rbd
from rbd.diagram.block import RECORD_KEYS
from rbd.diagram.phases import PHASE_KEYS
from rbd.diagram.reading import MODEL_KEYS
from rbd.formats.schema import model_schema

FOLDER = Path(__file__).parent / "format-1"
ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("file", ["every-key.yaml", "every-key.saved.yaml", "every-key.saved.json"])
def test_every_key_of_probability_keeps_its_meaning(file):
    own, weibull = exp(-0.09), exp(-0.01)
    vote = exp(-0.01) * (own**2 + 2 * own * (1 - own) * weibull)
    wearing = erfc((log(10) - 4) / sqrt(2)) / 2 * erfc(-5 / sqrt(2)) / 2 * exp(-1 / 3) * (1 + 1 / 3)
    first, spare = exp(-0.1), exp(-0.1) - exp(-0.2)
    expected = 0.99 * 0.98 * 0.97 * 0.999 * vote * wearing * (first + 0.9 * spare) * exp(-0.05) * (first + spare)
    expected *= 0.98 * 0.95
    diagram = rbd.load(FOLDER / file)
    for point in rbd.evaluate(diagram)["points"]:
        assert (point["time"], point["reliability"]) == pytest.approx((10, expected), rel=1e-12)
        assert point["grades"]["good"]["reliability"] == pytest.approx(expected**2, rel=1e-12)
    assert (diagram.name, diagram.blocks["Well"].label, diagram.positions["Well"]) == (
        "Every key",
        "The well",
        (0, 1.5),
    )
    assert diagram.blocks["Pump A"].mttr == diagram.blocks["Pump B"].mttr == 2


def test_every_fuzzy_and_uncertain_key_keeps_its_meaning():
    survivals = [0.4, 0.9, 0.8, exp(-1) / 2, exp(-0.25) / 2, 0.25, 0.875, 0.0625, 0.9, 0.9375, 0.875, 0.25, 0.75, 0.9]
    survivals += [1 / (1 + exp(pi / sqrt(3))), 1 / (1 + exp(pi * (log(10) - 2) / sqrt(3))), 0.7]
    blocks = rbd.load(FOLDER / "every-judgement.yaml").blocks
    assert [block.lifetime.survival(10) for block in blocks.values()] == pytest.approx(survivals, rel=1e-12)


def test_a_named_gate_keeps_its_meaning():
    diagram = rbd.load(FOLDER / "gates.yaml")
    assert rbd.Probability(diagram, up=["Pumps"]).reliability() == pytest.approx(0.9)


def test_a_parameter_keeps_its_meaning():
    assert rbd.Probability(rbd.load(FOLDER / "parameters.yaml")).reliability(10) == pytest.approx(0.97 * exp(-0.3))


def test_every_key_of_a_phase_keeps_its_meaning():
    first, second, third = (exp(-((age / 900) ** 1.6)) for age in (10, 14.5, 15))
    # Engines 1 and 2 get through the cruise, and the third through the take-off. Any two will do for the landing.
    engines = third**2 * first + 2 * third * (second - third) * third
    expected = engines * exp(-0.003 * 4.75 - 0.0002 * 5.25)
    assert rbd.mission(rbd.load(FOLDER / "phases.yaml")).reliability == pytest.approx(expected, rel=1e-12)


def test_the_files_use_every_key():
    used = set(re.findall(r"(\w+):", "".join(path.read_text() for path in FOLDER.glob("*.yaml"))))
    assert {*MODEL_KEYS, *PHASE_KEYS, *RECORD_KEYS} <= used


@pytest.mark.parametrize(
    "path", [*sorted(FOLDER.iterdir()), *sorted(ROOT.glob("models/*.yaml"))], ids=lambda path: path.name
)
def test_the_schema_admits_what_the_reader_does(path):
    jsonschema.Draft7Validator(json.loads(json.dumps(model_schema()))).validate(yaml.safe_load(path.read_text()))


@pytest.mark.parametrize(
    "block",
    [
        99.5,
        {"model": "weibul", "scale": 1, "shape": 1},
        {"model": "weibull", "scale": 1},
        {"model": "exponential", "rate": -1},
        {"model": "exponential", "rate": 1, "shape": 8},
        {"probability": 0.9, "mtr": 8},
        {"k": 0},
    ],
)
def test_the_schema_refuses_what_the_reader_does(block):
    model = {"blocks": {"A": block}, "edges": ["source -> A -> sink"]}
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(model, model_schema())
    with pytest.raises(rbd.ModelError):
        rbd.Diagram(**model)


def test_copies_and_the_words_of_the_field_keep_their_meaning():
    fan, own = exp(-0.1), exp(-0.18)
    expected = (3 * fan**2 - 2 * fan**3) * exp(-0.02) * (2 * own - own**2) * 0.99 * exp(-0.01) * exp(-0.04)
    assert rbd.Probability(rbd.load(FOLDER / "copies.yaml")).reliability(10) == pytest.approx(expected, rel=1e-12)


def test_groups_and_tests_keep_their_meaning():
    diagram = rbd.load(FOLDER / "groups-and-tests.yaml")
    unit = exp(-0.1)
    unrepaired = unit * (1 + 0.9 * (1 - exp(-0.05)) / 0.5) * exp(-0.2) * 1.2 * 0.98 * unit
    assert rbd.Probability(diagram).reliability(10) == pytest.approx(unrepaired * (2 * unit - unit**2) * unit**2)
    valve, sensors = exp(-0.0075 * 1 - 0.0025 * 3), (0.5 + 0.01 * exp(-5.1)) / 0.51
    assert rbd.Probability(diagram, up=["Fans"]).availability(10) == pytest.approx(unrepaired * valve * sensors)
    fans = rbd.Probability(diagram, up=["Pumps", "Rectifiers", "Valve", "Sensors", "Starter"])
    assert fans.steady_state().unavailability == pytest.approx(0.02 / 1.22)


def test_every_key_of_a_design_keeps_its_meaning():
    diagram = rbd.load(FOLDER / "design.yaml")
    standard, premium, valves = 90 / 100, 190 / 200, 1 - 0.1**3
    cheap = rbd.allocate(diagram, {"cost": 7}, of="availability")
    assert cheap.choices == {"Pump": {"standard": 2}, "Valve": {"Valve": 3}}
    assert cheap.value == pytest.approx((1 - (1 - standard) ** 2) * valves, rel=1e-12)
    light = rbd.allocate(diagram, {"weight": 3}, of="availability")
    assert light.value == pytest.approx(premium * valves, rel=1e-12)


@pytest.mark.parametrize("path", sorted((FOLDER.parent / "saved").iterdir()), ids=lambda path: path.name)
def test_a_file_that_rbd_saved_opens_whole(path):
    """Each of these was converted from the file of the same name in format-1, whose meaning is tested above."""
    assert rbd.load(path) == rbd.load(FOLDER / f"{path.stem}.yaml")
