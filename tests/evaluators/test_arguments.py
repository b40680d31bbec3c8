"""Arguments as Python users give them, and what the objects show of themselves."""

import math
import pickle

import numpy as np
import pytest

import rbd

PUMP = rbd.Diagram({1: rbd.Exponential(rate=1)}, rbd.series(1))


def test_blocks_held_by_a_generator_are_held_in_a_simulation_too(bridge):
    result = rbd.evaluate(bridge, up=iter("AC"), method="simulate", samples=1000)
    assert result["points"][0]["reliability"] == 1


@pytest.mark.parametrize("given", [lambda x: x, np.array, np.float32, lambda x: iter([x]), lambda x: np.array([x])])
def test_times_and_levels_come_singly_or_in_any_collection(given):
    result = rbd.evaluate(PUMP, given(2.0), life=given(0.5))
    assert result["points"][0]["reliability"] == pytest.approx(math.exp(-2))
    assert result["life"] == [{"reliability": 0.5, "time": pytest.approx(math.log(2))}]
    assert rbd.Probability(PUMP).reliability(given(2.0)) == pytest.approx(math.exp(-2))


def test_a_held_name_need_be_no_text():
    assert rbd.Probability(PUMP, up=1, down=None).reliability() == 1


def test_an_evaluator_shows_what_it_holds_and_a_grade_its_shape():
    held = rbd.Probability(PUMP, down=[1])
    assert repr(held) == "Probability(<Diagram: 1 block, 2 edges>, down=['1'])"
    assert repr(rbd.FuzzyReliability(held, rbd.FuzzyRamp(0, 1))).endswith("FuzzyRamp(zero=0.0, one=1.0))")


def test_an_evaluator_of_any_depth_can_be_pickled():
    nested = rbd.series(0)
    for name in range(1, 1000):
        nested = (rbd.parallel if name % 2 else rbd.series)(nested, name)
    system = rbd.Uncertainty(rbd.Diagram(dict.fromkeys(range(1000), 0.75), nested))
    assert pickle.loads(pickle.dumps(system)).reliability() == 0.75


@pytest.mark.parametrize("cut", [slice(None, None, -1), slice(3, 0, -2), slice(0, 2, -1), slice(-9, None, -1)])
def test_sets_are_sliced_backwards_as_a_list_is(bridge, cut):
    assert rbd.cut_sets(bridge)[cut] == list(rbd.cut_sets(bridge))[cut]


def test_measures_and_an_executor_of_the_wrong_type_are_refused(bridge):
    with pytest.raises(rbd.ModelError, match="is not a measure of importance"):
        rbd.Probability(bridge).importance(measures=5)
    with pytest.raises(rbd.ModelError, match="executor must be"):
        rbd.simulate(bridge, executor=4)
