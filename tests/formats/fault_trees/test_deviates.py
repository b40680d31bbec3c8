"""Open-PSA's random deviates, which are parameters."""

import math

import pytest
from scipy import stats

import rbd

TIME = "<system-mission-time/>"
SHARED = '<parameter name="p"/>'


def tag(name, *arguments):
    inner = "".join(each if isinstance(each, str) else f'<float value="{each}"/>' for each in arguments)
    return f"<{name}>{inner}</{name}>"


@pytest.fixture
def tree(tmp_path):
    def read(*events, parameter="", unit=""):
        inputs = "".join(f'<basic-event name="e{n}"/>' for n in range(len(events)))
        body = f'<define-gate name="top"><and>{inputs}</and></define-gate>'
        body += "".join(f'<define-basic-event name="e{n}">{each}</define-basic-event>' for n, each in enumerate(events))
        if parameter:
            body += f'<define-parameter name="p" {unit}>{parameter}</define-parameter>'
        (tmp_path / "tree.xml").write_text(
            f'<opsa-mef><define-fault-tree name="t">{body}</define-fault-tree></opsa-mef>'
        )
        return rbd.load(tmp_path / "tree.xml")

    return read


SIGMA_90 = math.log(3) / stats.norm.ppf(0.9)


@pytest.mark.parametrize(
    ("deviate", "distribution"),
    [
        (tag("uniform-deviate", 0.1, 0.3), stats.uniform(0.1, 0.2)),
        (tag("normal-deviate", 0.2, 0.01), stats.norm(0.2, 0.01)),
        (tag("gamma-deviate", 3, 0.01), stats.gamma(3, scale=0.01)),
        (tag("beta-deviate", 2, 30), stats.beta(2, 30)),
        (tag("lognormal-deviate", -7, 0.5), stats.lognorm(0.5, scale=math.exp(-7))),
        (tag("lognormal-deviate", 1e-4, 3, 0.9), stats.lognorm(SIGMA_90, scale=1e-4 * math.exp(-(SIGMA_90**2) / 2))),
        (tag("mul", 0.5, tag("uniform-deviate", 0.2, 0.6)), stats.uniform(0.1, 0.2)),
        (tag("sub", 1, tag("beta-deviate", 30, 2)), stats.beta(2, 30)),
    ],
)
def test_a_deviate_keeps_its_mean_and_its_percentiles(tree, deviate, distribution):
    result = rbd.sensitivity(tree(deviate), samples=1)
    assert result.nominal == pytest.approx(distribution.mean())
    assert list(result.parameters.values()) == [pytest.approx(distribution.ppf([0.05, 0.95]))]


def test_a_defined_deviate_is_shared_and_converted_to_hours(tree):
    event = tag("exponential", SHARED, TIME)
    diagram = tree(event, event, parameter=tag("uniform-deviate", 0, 2), unit='unit="years-1"')
    ends = rbd.sensitivity(diagram, time="1 y", samples=1).parameters
    assert ends == {"p": pytest.approx([math.expm1(-0.1) ** 2, math.expm1(-1.9) ** 2])}


def test_the_arguments_of_built_ins_become_the_keys_of_blocks(tree):
    doubt = tag("uniform-deviate", 1, 3)
    events = (
        tag("Weibull", doubt, doubt, 0, TIME),
        tag("GLM", 0, 1, doubt, TIME),
        tag("periodic-test", 1, doubt, 2, TIME),
    )
    diagram = tree(*events)
    assert list(diagram.parameters) == ["e0.scale", "e0.shape", "e1.repair_rate", "e2.test_interval"]
    assert rbd.with_values(diagram, {"e2.test_interval": 3}).blocks["e2"].first_test == 2


@pytest.mark.parametrize(
    ("event", "mean"), [(tag("mul", 0.5, SHARED), 0.1), (tag("exponential", SHARED, 2), -math.expm1(-0.4))]
)
def test_where_no_key_can_hold_a_deviate_its_mean_stands_with_a_note(tree, event, mean):
    diagram = tree(event, parameter=tag("uniform-deviate", 0.1, 0.3))
    assert rbd.Probability(diagram).unreliability() == pytest.approx(mean)
    assert any('leaves out its uncertainty: "p"' in note for note in diagram.notes)


def test_a_wrong_deviate_is_refused_at_its_line(tree):
    with pytest.raises(rbd.ModelError, match=r"line 1.*low is 0\.3, which is above high"):
        tree(tag("uniform-deviate", 0.3, 0.1))


@pytest.mark.parametrize("time_unit", ["h", "y"])
def test_random_parameters_are_written_back(tmp_path, time_unit):
    parameters = {
        "pump rate": {"model": "lognormal", "median": 0.1, "error_factor": 3},
        "life": {"model": "gamma", "shape": 5, "scale": 2},
    }
    blocks = {
        "A": {"rate": "pump rate", "quantity": 2, "needed": 1},
        "B": {"mtbf": "life", "mttr": {"model": "uniform", "low": 0.1, "high": 0.3}, "test_interval": 0.5},
        "C": {"probability": {"model": "beta", "alpha": 90, "beta": 2}},
        "D": {"eta": "life", "beta": {"model": "normal", "mean": 2, "sd": 0.1}},
    }
    diagram = rbd.Diagram(blocks, "source -> A -> B -> C -> D -> sink", parameters=parameters, time_unit=time_unit)
    assert not any("nominal" in note for note in rbd.save(diagram, tmp_path / "tree.xml"))
    copy = rbd.load(tmp_path / "tree.xml")
    before, after = (rbd.sensitivity(each, "unavailability", 2, samples=1).parameters for each in (diagram, copy))
    assert list(after) == [name.replace("D.beta", "D.shape") for name in before]
    assert list(after.values()) == [pytest.approx(ends) for ends in before.values()]
    assert copy.blocks["A"].quantity == 2


def test_an_interval_is_written_as_its_nominal_value_with_a_note(tmp_path):
    diagram = rbd.Diagram({"A": {"failure_probability": {"low": 0.25, "high": 0.75}}}, "source -> A -> sink")
    (note,) = rbd.save(diagram, tmp_path / "tree.xml")
    assert 'nominal values stand for "A.failure_probability"' in note
    assert rbd.Probability(rbd.load(tmp_path / "tree.xml")).reliability() == 0.5
