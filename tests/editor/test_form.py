"""The form has every key, takes the field's words, and puts each problem beside its field."""

import math

import pytest

import rbd
from rbd.components.catalogue import MODELS
from rbd.diagram.block import RECORD_KEYS
from rbd.diagram.groups import GROUP_KEYS
from rbd.editor.answer import find_answer
from rbd.editor.form import describe_forms
from rbd.editor.requests import Question
from rbd.editor.scene import describe_scene


def describe_node(draft, name="A"):
    return next(node for node in describe_scene(draft)["nodes"] if node["name"] == name)


def test_every_declared_model_and_key_is_in_a_form():
    forms = describe_forms()
    assert {kind["name"] for kind in forms["kinds"]} >= MODELS.keys()
    assert {key["name"] for kind in forms["kinds"] for key in kind["fields"]} >= RECORD_KEYS.keys() - {"model"}
    assert [key["name"] for key in forms["cause"]] == list(GROUP_KEYS)


@pytest.mark.parametrize(
    ("action", "key", "text", "expected"),
    [
        ("field", "mean", "2 y", math.exp(-0.5)),
        ("field", "rate", "1000 FIT", math.exp(-8760e-6)),
        ("field", "reliability", "MTBF 2 y, MTTR 8 h", math.exp(-0.5)),
        ("field", "reliability", "failure rate = 0.1 per year", math.exp(-0.1)),
        ("field", "reliability", "weibull, eta 2 y, beta 2", math.exp(-0.25)),
        ("field", "reliability", "2 y", math.exp(-0.5)),
        ("field", "reliability", "1000 FIT", math.exp(-8760e-6)),
        ("field", "reliability", "50%", 0.5),
        ("field", "needed", "2oo3", 0.972),
        ("field", "failure_probability", "1%", 0.99),
        ("record", "", "λ: 1e-5, qty: 2", math.exp(-2 * 8760e-5)),
    ],
)
def test_a_field_takes_units_and_the_fields_words(action, key, text, expected, open_draft):
    draft = open_draft()
    draft.do(action, "A", key=key, text=text)
    assert rbd.Probability(draft.diagram).reliability("1 y") == pytest.approx(expected)


def test_a_field_takes_a_parameters_name_even_if_it_starts_with_a_key(open_draft):
    draft = open_draft("parameters: {mean life: 2 y}\nblocks: {A: 0.9}\nedges: source -> A -> sink\n")
    draft.fill("A", mean="mean life")
    assert rbd.Probability(draft.diagram).reliability("1 y") == pytest.approx(math.exp(-0.5))


def test_a_rate_takes_the_place_of_an_mtbf(open_draft):
    draft = open_draft()
    draft.fill("A", mean="2 y", mttr=8, rate="1e-4")
    assert describe_node(draft)["values"] == {"model": "exponential", "rate": "1e-4", "mttr": "8"}


def test_another_kind_keeps_only_what_still_has_a_meaning(open_draft):
    draft = open_draft()
    draft.fill("A", mean="2 y", mttr=8, quantity=2)
    draft.do("kind", "A", text="weibull")
    assert describe_node(draft)["values"] == {"model": "weibull", "mttr": "8", "quantity": "2"}
    draft.do("kind", "A", text="probability")
    assert describe_node(draft)["values"] == {"probability": "", "quantity": "2"}


@pytest.mark.parametrize(
    ("record", "field", "words"),
    [
        ("{MTBF: -5}", "mean", "positive"),
        ("{mtbf: 5, MTTR: soon}", "mttr", "soon"),
        ("{eta: 5 y, beta: 0}", "shape", "positive"),
        ("{mtbf: 5, quantity: 2, needed: 3}", "needed", "quantity is 2"),
        ("{mtbf: 5, mtr: 3}", "mtr", 'Did you mean "mttr"'),
        ("1.5", "reliability", "between 0 and 1"),
    ],
)
def test_a_problem_stands_beside_its_field(record, field, words, open_draft):
    node = describe_node(open_draft(f"blocks:\n  A: {record}\nedges: source -> A -> sink\n"))
    assert list(node["problems"]) == [field]
    assert words in node["problems"][field][0]
    assert field in node["values"]


def test_a_common_cause_is_made_and_filled_in(open_draft):
    draft = open_draft("blocks: {A: 0.9, B: 0.9}\nedges: ['source -> A, B -> sink']\n")
    draft.do("add common cause", "A", "B")
    draft.do("common cause", others=("Common cause",), key="beta", text="50%")
    own = math.sqrt(0.9)
    assert rbd.Probability(draft.diagram).reliability() == pytest.approx(own * (1 - (1 - own) ** 2))


def test_a_key_that_is_typed_twice_is_refused(open_draft):
    with pytest.raises(rbd.ModelError, match="mtbf is given twice"):
        open_draft().do("record", "A", text="MTBF 5 y, MTTR 8 h, MTBF 3 y")


@pytest.mark.parametrize("name", ["FIRE", "Fire"])
def test_a_common_cause_may_be_renamed_to_its_own_name_in_any_letter_case(name, open_draft):
    cause = "common_cause: {Fire: {blocks: [A, B], beta: 0.1}}"
    draft = open_draft(f"blocks: {{A: {{mtbf: 9}}, B: {{mtbf: 9}}}}\nedges: source -> A, B -> sink\n{cause}\n")
    draft.do("common cause", key="name", text=name, others=("Fire",))
    assert list(draft.diagram.common_cause) == [name]


def test_a_block_stays_down_when_it_or_its_sub_diagram_is_renamed(open_draft):
    train = "diagrams: {t: {blocks: {P: 0.9, Q: 0.9}, edges: 'source -> P, Q -> sink'}}"
    draft = open_draft(f"blocks: {{T: {{diagram: t, quantity: 2}}}}\nedges: source -> T -> sink\n{train}\n")
    draft.ask(Question(down=("T/1/P",)))
    draft.do("rename", "T", text="Train")
    draft.enter(("Train",))
    draft.do("rename", "P", text="Pump")
    assert draft.question.down == ("Train/1/Pump",)


def test_renaming_a_parameter_leaves_a_block_of_that_name_down(open_draft):
    draft = open_draft("parameters: {A: 5}\nblocks: {A: {mtbf: A}, B: {mtbf: 4}}\nedges: source -> A, B -> sink\n")
    draft.ask(Question(down=("A",)))
    draft.do("parameter", key="name", text="B", others=("A",))
    assert draft.question.down == ("A",)


def test_a_safety_function_is_available_at_time_0(scratch):
    first = next(
        part for part in find_answer(rbd.load("models/pressure-loop.yaml"), Question("0")) if "figures" in part
    )
    assert first["figures"]["list"][0] == ("availability at 0 h", "1")
