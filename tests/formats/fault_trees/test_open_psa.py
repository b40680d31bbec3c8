import math
import random
import re
from contextlib import suppress
from copy import deepcopy
from itertools import combinations, product
from pathlib import Path
from xml.etree import ElementTree

import pytest

import rbd
from tests.formats.fault_trees.trees import TIME, by_scram, event, formula, gate, model, needs_scram, parameter, value


def group(expression, kind="beta-factor"):
    members = '<members><basic-event name="a"/><basic-event name="b"/></members>'
    parts = members, value("distribution", expression), value('factor level="2"', 0.2)
    return value(f'define-CCF-group name="G" model="{kind}"', *parts)


P, Q = '<parameter name="p"/>', '<parameter name="q"/>'
ABC = event("a", 0.1), event("b", 0.2), event("c", 0.3)


def test_unshared_gates_become_true_series_and_parallel(read):
    diagram = read("m.xml", model(gate("top", "or", "a", formula("and", "b", "c")), *ABC))
    assert diagram.edges == (("source", "a"), ("a", "b"), ("a", "c"), ("b", "top"), ("c", "top"), ("top", "sink"))


def test_events_keep_the_order_of_their_declaration_and_edges_that_of_the_arguments(read):
    diagram = read("m.opsa", model(gate("top", 'atleast min="3"', "c", "d", "a", "b"), *ABC, event("d", 0.4)))
    assert list(diagram.blocks) == ["a", "b", "c", "d", "top"]
    assert [start for start, end in diagram.edges if end == "top"] == ["c", "d", "a", "b"]
    assert diagram.blocks["top"].k == 2


def test_a_random_tree_with_shared_gates_has_the_probability_of_its_formulas(read, reliability):
    for rng in map(random.Random, range(80)):
        chances = {name: rng.random() for name in ["source", "Sink", "a", "b", "c", "d"]}
        gates = {}
        for number in range(rng.randint(1, 8)):
            inputs = rng.sample([*chances, *gates, *gates][: rng.randint(6, 30)], rng.randint(1, 5))
            gates[f"g{number}"] = (
                (inputs := list(dict.fromkeys(inputs))),
                rng.choice([1, len(inputs), len(inputs) // 2 + 1]),
            )
        expected = 0
        for state in product([False, True], repeat=6):
            failed = dict(zip(chances, state, strict=True))
            for name, (inputs, least) in gates.items():
                failed[name] = sum(failed[each] for each in inputs) >= least
            expected += failed[name] * math.prod(p if failed[each] else 1 - p for each, p in chances.items())
        defined = [gate(name, f'atleast min="{least}"', *inputs) for name, (inputs, least) in gates.items()]
        diagram = read("m.xml", model(*defined, *map(event, chances, chances.values())), top=name)
        assert 1 - reliability(diagram) == pytest.approx(expected)


def test_a_deep_tree_that_shares_every_gate_stays_linear_both_ways(read, tmp_path):
    gates = [
        gate(f"{side}{n}", "or" if side == "l" else "and", f"l{n + 1}", f"r{n + 1}", f"e{side}{n}")
        for n in range(600)
        for side in "lr"
    ]
    events = [event(name, 0.1) for name in ["l600", "r600", *(f"e{side}{n}" for n in range(600) for side in "lr")]]
    diagram = read("m.xml", model(*gates, *events), top="l0")
    assert len(diagram.edges) < 5 * len(gates)
    rbd.save(diagram, tmp_path / "copy.xml")
    assert len(rbd.load(tmp_path / "copy.xml").edges) < 8 * len(gates)


def test_the_sprinkler_has_its_closed_form(reliability):
    detectors, with_mains, without = 0.98**3 + 3 * 0.98**2 * 0.02, 1 - 0.005 * 0.03, 0.95 * 0.97
    diagram = rbd.load(Path(__file__).parents[3] / "models" / "sprinkler.xml")
    assert reliability(diagram) == pytest.approx(0.999 * detectors * (0.99 * with_mains + 0.01 * without))


@pytest.mark.parametrize(
    ("state", "expected"), [('<constant value="true"/>', 0.28), ('<constant value="false"/>', 0.1), ("", 0.1)]
)
def test_a_house_event_switches_a_branch(state, expected, read, reliability):
    house = f'<define-house-event name="h">{state}</define-house-event>'
    diagram = read("m.xml", model(gate("top", "or", "a", formula("and", "h", "b")), house, *ABC[:2]))
    assert 1 - reliability(diagram) == pytest.approx(expected)
    assert diagram.notes == (() if "true" in state else ('left out 1 event with no bearing on "top": "b"',))


@pytest.mark.parametrize(
    ("expression", "parameters", "expected"),
    [
        (value("div", value("sub", 1, P, 0.1), value("pow", 2, 2)), [parameter("p", Q), parameter("q", 0.5)], 0.1),
        (value("exponential", 1e-3, TIME), [], -math.expm1(-0.1)),
        (value("exponential", 1e-3, "<mission-time/>"), [], -math.expm1(-0.1)),
        (value("ite", value("and", value("lt", 1, 2), value("not", 0)), 0.1, 0.2), [], 0.1),
        (value("ite", value("or", value("geq", 1, 2), value("df", 3, 3)), 0.1, 0.2), [], 0.2),
        (
            value("switch", value("case", value("eq", P, 1), 0.1), value("case", value("eq", P, 2), Q), 0.3),
            [parameter("p", 2), parameter("q", value("exponential", 1e-3, TIME))],
            -math.expm1(-0.1),
        ),
        (value("sub", 1, value("exp", value("mul", value("neg", P), TIME))), [parameter("p", 1e-3)], -math.expm1(-0.1)),
        (
            value("sub", 1, P),
            [parameter("p", value("exp", value("div", value("add", TIME, 50), -1e3)))],
            -math.expm1(-0.15),
        ),
        (value("exponential", 1e-3, 24), [], -math.expm1(-0.024)),
        (value("exponential", 0, TIME), [], 0),
        (value("exponential", 1e-3, value("mul", 3, TIME)), [], -math.expm1(-0.3)),
        (value("exponential", 1e-3, value("add", TIME, 50)), [], -math.expm1(-0.15)),
        (P, [parameter("p", value("exponential", 1e-3, TIME))], -math.expm1(-0.1)),
        (value("Weibull", 160, 2, 20, TIME), [], -math.expm1(-0.25)),
        (value("Weibull", 160, 2, 20, value("div", TIME, 2)), [], -math.expm1(-((30 / 160) ** 2))),
        (value("Weibull", 160, 2, 20, 180), [], -math.expm1(-1)),
        (value("exponential", P, TIME), [parameter("p", 8.76, "years-1")], -math.expm1(-0.1)),
        (value("exponential", P, TIME), [parameter("p", 1e6, "fit")], -math.expm1(-0.1)),
        (value("exponential", P, 2), [parameter("p", 0.1, "years-1")], -math.expm1(-0.2)),
        (value("exponential", 8.76, '<system-mission-time unit="years"/>'), [], -math.expm1(-0.1)),
        (
            value("exponential", Q, TIME),
            [parameter("p", 8.76, "years-1"), parameter("q", value("div", P, 8760), "hours-1")],
            -math.expm1(-0.1),
        ),
    ],
    ids=lambda given: "",
)
def test_an_expression_has_the_standards_value_at_100_hours(expression, parameters, expected, read):
    diagram = read("m.xml", model(gate("top", "or", "a"), event("a", expression), *parameters))
    assert diagram.blocks["a"].lifetime.failure(100) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(("expression", "q"), [(0.1, 0.1), (value("exponential", 1e-2, TIME), -math.expm1(-1))])
def test_a_beta_factor_splits_the_probability_as_the_standard_does(expression, q, read, reliability):
    diagram = read("m.xml", model(gate("top", "and", "a", "b"), group(expression)))
    assert 1 - reliability(diagram, 100) == pytest.approx(1 - (1 - 0.2 * q) * (1 - (0.8 * q) ** 2), rel=1e-12)
    assert "(1 - beta) Q" in diagram.notes[0]


def test_a_private_name_hides_a_public_one_only_in_its_own_component(read, reliability):
    component = value('define-component name="C" role="private"', gate("g", "and", "a", "b"), event("a", 0.5))
    diagram = read("m.xml", model(gate("top", "or", "a", "C.g"), component, *ABC[:2]))
    assert list(diagram.blocks) == ["T.C.a", "a", "b", "T.C.g", "top"]
    assert reliability(diagram) == pytest.approx(0.9 * (1 - 0.5 * 0.2))


def test_names_that_differ_only_in_case_are_two_events(read):
    diagram = read("m.xml", model(gate("top", "and", "a", "A"), event("a", 0.1), event("A", 0.2)))
    assert rbd.Probability(diagram).unreliability() == pytest.approx(0.02)
    assert rbd.Probability(diagram, down=["A"]).unreliability() == pytest.approx(0.1)


def test_the_root_may_be_that_of_xfta(read):
    text = model(gate("top", "or", "a", "b"), *ABC[:2])
    assert read("m.xml", text.replace("opsa-mef", "open-psa")) == read("m.xml", text)


@pytest.mark.parametrize("declared", [[event("a", ""), event("b", 0.2)], []], ids=["declared", "undeclared"])
def test_an_event_without_a_value_has_cut_sets_but_no_probability(declared, read, tmp_path):
    diagram = read("m.xml", model(gate("top", "and", '<basic-event name="a"/>', '<basic-event name="b"/>'), *declared))
    assert [set(cut) for cut in rbd.cut_sets(diagram)] == [{"a", "b"}]
    with pytest.raises(rbd.ModelError, match='"a"'):
        rbd.Probability(diagram).reliability()
    rbd.save(diagram, tmp_path / "copy.xml")
    assert rbd.load(tmp_path / "copy.xml") == diagram


def test_a_fault_tree_beside_an_event_tree_is_read_only_when_it_is_asked_for(read, refusal, reliability):
    text = model(gate("top", "or", "a", "b"), *ABC[:2]).replace("</opsa", '<define-event-tree name="Leak"/></opsa')
    assert "name its gate with --top" in refusal("m.xml", text)
    diagram = read("m.xml", text, top="top")
    assert reliability(diagram) == pytest.approx(0.72)
    assert diagram.notes == ('ignored the event trees and whatever they set along their sequences: "Leak"',)


def test_attributes_and_text_that_the_standard_does_not_have_are_noted(read):
    text = model(gate("top", 'or colour="red"', "a", "b"), *ABC[:2]).replace("</or>", "c</or>")
    assert [note.rpartition(": ")[2] for note in read("m.xml", text).notes] == ['"colour"', '"c"']


def test_several_top_gates_ask_for_a_choice(read, refusal, reliability):
    text = model(gate("one", "or", "a", "b"), gate("two", "and", "b", "c"), *ABC)
    assert '"one" and "two". Pick one with --top' in refusal("m.xml", text)
    assert 'Did you mean "two"?' in refusal("m.xml", text, top="tow")
    assert reliability(read("m.xml", text, top="T.two")) == pytest.approx(0.94)


@pytest.mark.parametrize(
    "include",
    [
        "",
        '<include file="data.xml"/>',
        '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="data.xml" xpointer="xpointer(/opsa-mef/*)"/>',
    ],
    ids=["named", "include", "XInclude"],
)
def test_a_model_may_be_spread_over_files(include, reliability, tmp_path):
    tree, data = tmp_path / "tree.xml", tmp_path / "data.xml"
    tree.write_text(model(gate("top", "or", "a", "b", "c")).replace("</opsa-mef>", f"{include}</opsa-mef>"))
    data.write_text(value("opsa-mef", value("model-data", *ABC), '<include file="tree.xml"/>'))
    for paths in ([tree, data], [data, tree], *([tree] * bool(include))):
        assert reliability(rbd.load(paths)) == pytest.approx(0.9 * 0.8 * 0.7)
    data.write_text(value("opsa-mef", "\n", value("model-data", *ABC[:2], event("c", -1))))
    with pytest.raises(rbd.ModelError, match=r'line 2 of data\.xml: basic event "c"'):
        rbd.load([tree, data])


def test_each_kind_that_cannot_be_read_is_named_with_its_line(refusal):
    text = model(
        gate("top", "or", formula("not", "g"), "d", "e"),
        gate("g", "xor", "a", formula("not", "b")),
        event("d", value("GLM", 0, value("poisson-deviate", 1), 1, TIME)),
        event("e", value("extern-function", 1)),
        group(0.1, "binomial"),
        '<define-substitution name="s"/>',
    )
    found = re.findall(r'line (\d): (?:common.*model )?[<"]([\w-]+)', refusal("m.xml", text))
    kinds = ["not", "xor", "poisson-deviate", "extern-function", "binomial", "define-substitution"]
    assert sorted(found) == sorted(zip("345678", kinds, strict=True))


@pytest.mark.parametrize(
    ("definitions", "words"),
    [
        ([gate("top", "or", "pmup"), event("pump", 0.1)], 'line 3: gate "top": no event is named "pmup". Did you mean'),
        ([gate("top", "or", *"uvwxyz")], 'line 3: nothing defines "u", "v", "w", "x", "y" and "z"'),
        ([gate("low", "or", "a"), gate("g", "or", "low", "h"), gate("h", "or", "g"), *ABC], 'by way of "g" and "h"'),
        ([gate("top", "or", "a"), *ABC, event("a", 0.5)], "defined twice, first on line 4"),
        ([gate("top", "or", '<gate name="a"/>'), *ABC], '"a" is a basic event'),
        ([gate("top", "or"), *ABC], "<or> is empty"),
        ([gate("top", 'atleast min="3"', "a", "b"), *ABC], "from 1 to its 2 inputs"),
        ([gate("top", 'atleast min="2"', "a", "a", "b"), *ABC], "an input twice"),
        ([gate("top", "or", "a", '<constant value="true"/>'), *ABC], "never works"),
        ([gate("top", "or", "a"), event("a", "0.1")], 'line 4: basic event "a": write its value as in <float'),
        ([gate("top", "or", "a"), event("a", P + P)], "it must have one value"),
        ([gate("top", "or", "a", "A"), *ABC], 'no event is named "A". Names are case-sensitive'),
        ([gate("top", "or", "a"), event("a", P), parameter("P", 0.1)], 'no parameter is named "p"'),
        ([gate("top", "or", "a", "G"), gate("g", "or", "b"), *ABC], 'no event is named "G"'),
        ([gate("top", "or", '<basic-event name="z"/>'), *ABC], 'no event is named "z"'),
        ([gate("top", "not", "a", "b"), *ABC], "<not> takes 1 input, not 2"),
        ([gate("top", 'atleast min="1" max="1"', "a", "b"), *ABC], "<atleast> takes no max"),
        ([gate("top", 'cardinality min="2" max="1"', "a", "b"), *ABC], "max must be a whole number from 2"),
        ([gate("top", "or", "a"), event("a", value("ite", value("gt", TIME, 5), 0, 1))], "<gt> of the mission time"),
        ([gate("top", "or", "a"), event("a", value("ite", TIME, 0, 1))], "a condition that changes with time"),
        ([gate("top", "or", "a"), event("a", value("switch", value("case", 1, 0.1)))], "then a default value"),
        ([gate("top", "or", "a"), event("a", value("exponential", 1, '<mission-time value="9"/>'))], "takes no value"),
        ([gate("top", "or", "a"), event("a", value("exp", value("neg", TIME)))], "is 1 minus that"),
        ([gate("top", "or", "a"), event("a", value("sub", 1, value("exp", TIME)))], "is not a probability"),
        ([gate("top", "or", "a"), event("a", value("log", 2, 8))], "<log> of 2 and 8 has no value"),
        ([gate("top", 'or min="2"', "a", "b", "c"), *ABC], "<or> takes no min. That belongs on <atleast>"),
        ([gate("top", "or", '<event name="a" negated="true"/>'), *ABC], "Put it inside a <not>"),
        ([gate("top", "or", "a"), '<define-basic-event name="a" value="0.1"/>'], "write its value as in"),
        ([gate("top", "or", "a"), value('define-basic-event name="a" unit="fit"', 0.1)], "takes no unit"),
        ([gate("top", "or", "a", "h"), '<define-house-event name="h" state="true"/>', *ABC], "false unless it holds"),
        ([gate("top", "or", "a", "h"), value('define-house-event name="h"', "true"), *ABC], "false unless it holds"),
        ([gate("top", "or", "a"), event("a", 1.5)], "between 0 and 1"),
        ([gate("top", "or", "a"), event("a", value("div", 1, 0))], "<div> of 1 and 0 has no value"),
        ([gate("top", "or", "a"), event("a", value("mul", 1e-3, TIME))], "without bound"),
        ([gate("top", "or", "a"), event("a", value("exponential", TIME, 1e-3))], "Check the order"),
        ([gate("top", "or", "a"), event("a", P), parameter("p", P)], "defined by itself"),
        ([gate("top", "or", "a"), event("a", P), parameter("p", 0.1, "weeks")], 'no unit "weeks"'),
        (
            [
                gate("top", "or", "a"),
                event("a", value("exponential", value("mul", P, 1e-9), TIME)),
                parameter("p", 5, "fit"),
            ],
            "leaves the unit unclear",
        ),
        (['<include file="../other.xml"/>'], "outside the model's folder"),
        (['<include file="file:///other.xml"/>'], "no URL is opened"),
    ],
    ids=lambda given: "",
)
def test_a_bad_tree_is_refused(definitions, words, refusal):
    assert words in refusal("m.xml", model(*definitions))


def test_series_and_parallel_come_back_as_they_were_drawn(tmp_path):
    diagram = rbd.Diagram(dict.fromkeys("ABCDE", 0.9), "source -> A -> B, C -> E -> sink\nA -> D -> sink")
    rbd.save(diagram, tmp_path / "m.xml")
    copy = rbd.load(tmp_path / "m.xml")
    edges = set(copy.edges)
    for junction in copy.blocks.keys() - diagram.blocks.keys():
        starts, ends = [a for a, b in edges if b == junction], [b for a, b in edges if a == junction]
        edges = {edge for edge in edges if junction not in edge} | set(product(starts, ends))
    assert edges == set(diagram.edges)


def test_a_mesh_of_two_way_links_is_written_exactly(reliability, tmp_path):
    links = {f"{a}{b}": f"{a} <-> {a}{b} <-> {b}" for a, b in combinations("vwxyz", 2)}
    diagram = rbd.Diagram(
        dict.fromkeys(links, 0.5) | {node: {} for node in "vwxyz"}, links.values(), source="v", sink="z"
    )
    rbd.save(diagram, tmp_path / "m.xml")
    assert reliability(rbd.load(tmp_path / "m.xml")) == pytest.approx(874 / 1024)  # Gilbert's recurrence for K5


def test_blocks_that_the_standard_cannot_hold_are_refused_by_name(tmp_path):
    blocks = {"A": rbd.Gamma(shape=2, scale=1), "B": {"possibility": 0.5}, "C": 0.9}
    with pytest.raises(rbd.ModelError, match='cannot hold "A" and "B"'):
        rbd.save(rbd.Diagram(blocks, "source -> A, B, C -> sink"), tmp_path / "m.xml")


def test_what_the_tree_does_not_hold_is_noted(tmp_path):
    pump = {"model": "exponential", "rate": 1, "mttr": 0.1}
    diagram = rbd.Diagram(
        {"Pump A": pump, "B": pump},
        "source -> Pump A, B -> sink",
        time_unit="y",
        times=[1],
        common_cause={"Oil": {"blocks": ["Pump A", "B"], "beta": 0.1}},
        grades={"high": rbd.FuzzyRamp(zero=0.5, one=0.9)},
        positions={"B": (0, 0)},
    )
    notes = " ".join(rbd.save(diagram, tmp_path / "m.xml"))
    assert all(word in notes for word in ["plainer names", '"Oil"', "mttr", "to hours", "times", "grades", "positions"])
    assert rbd.load(tmp_path / "m.xml").grades == diagram.grades


@needs_scram
def test_scram_reads_what_we_write_and_agrees(random_model, reliability, tmp_path):
    for seed in range(15):
        rbd.save(diagram := random_model(seed), tmp_path / "m.xml")
        hours = 0.7 * {"h": 1, "y": 8760}[diagram.time_unit]
        assert by_scram(tmp_path / "m.xml", hours) == pytest.approx(1 - reliability(diagram, 0.7), 1e-5), seed


@needs_scram
def test_scram_splits_a_beta_factor_as_we_do(read, reliability, tmp_path):
    diagram = read("m.xml", model(gate("top", "and", "a", "b"), group(value("Weibull", 160, 2, 20, TIME))))
    assert by_scram(tmp_path / "m.xml", 100) == pytest.approx(1 - reliability(diagram, 100), 1e-5)


@pytest.mark.parametrize(
    ("formula", "value", "complaint"),
    [
        ('<event name="a"><event name="a"/></event>', '<float value="0.1"/>', "<event> takes no inputs"),
        ('<event name="a"/>', '<float value="0.1"><float value="0.2"/></float>', "<float> takes no arguments"),
    ],
)
def test_what_a_misplaced_end_tag_encloses_is_not_skipped(refusal, formula, value, complaint):
    gate = f'<define-gate name="top"><or>{formula}</or></define-gate>'
    event = f'<define-basic-event name="a">{value}</define-basic-event>'
    assert complaint in refusal("m.xml", f"<opsa-mef>{gate}{event}</opsa-mef>")


def test_a_tree_with_elements_and_attributes_mixed_up_raises_only_our_errors(read, tmp_path):
    members = value("members", *(f'<basic-event name="{name}"/>' for name in "xyz"))
    factors = value("factors", value("factor", 0.1), value('factor level="3"', 0.2))
    rbd.save(rbd.Diagram({"Fan": {"rate": 1, "quantity": 3, "needed": 2}}, "source -> Fan -> sink"), tmp_path / "m.xml")
    saved = (tmp_path / "m.xml").read_text()
    text = model(
        gate("top", "or", formula("nor", formula("not", "a"), "h"), formula('atleast min="2"', *"xyz"), "Fan", "u"),
        value('define-CCF-group name="G" model="MGL"', members, value("distribution", P), factors),
        event("a", value("ite", value("lt", 1, 2), value("sub", 1, value("exp", value("mul", -1, TIME))), Q)),
        event("u", ""),
        '<define-house-event name="h"><constant value="false"/></define-house-event>',
        parameter("p", value("Weibull", 9, 2, 0, TIME)),
        parameter("q", value("switch", value("case", 0, 0.5), value("exponential", 1, TIME))),
    ).replace("</opsa-mef>", saved.partition("<opsa-mef>")[2])
    assert read("m.xml", text).blocks["Fan"].quantity == 3
    tags = sorted({*re.findall(r"<([\w-]+)", text), "xor", "imply", "cardinality", "pow", "div", "define-component"})
    words = [*re.findall(r'="([^"]*)"', text), "", "-1", "0", "1e-320", "1e308", "alpha-factor", "phi-factor", "fit"]
    for rng in map(random.Random, range(200)):
        root = ElementTree.fromstring(text)
        for _ in range(rng.randint(1, 2)):
            element, other = rng.sample(list(root.iter())[1:], 2)
            change = rng.randrange(4)
            if change == 0:
                element.tag = rng.choice(tags)
            elif change == 1:
                element.set(rng.choice([*element.attrib] or ["unit", "level", "min"]), rng.choice(words))
            elif change == 2:
                element.append(deepcopy(other))
            else:
                del element[:1]
        with suppress(rbd.ModelError, rbd.LimitError):
            rbd.save(read("m.xml", ElementTree.tostring(root)), tmp_path / "copy.xml")


def test_a_unit_under_the_name_units_is_not_passed_over(refusal):
    text = """<opsa-mef><define-gate name="top"><basic-event name="a"/></define-gate>
        <define-basic-event name="a">
            <exponential><float value="0.1" units="years-1"/><system-mission-time/></exponential>
        </define-basic-event></opsa-mef>"""
    assert "Did you mean unit?" in refusal("tree.xml", text)
