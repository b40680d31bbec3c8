"""What a drawing says, and the files that it is written to."""

import math
import struct
import subprocess
import sys
from itertools import product
from xml.etree.ElementTree import fromstring

import networkx as nx
import pygraphviz
import pytest

import rbd
from rbd.views.drawing import svg

AWKWARD = [
    "a:b",
    'say "hi"',
    "<in>",
    "</script>",
    "<b>",
    "&amp;",
    "&#38;",
    "$x_1$",
    r"\N",
    r"one\ntwo",
    "ends in \\",
    'ends in \\"',
    "node",
    "a -> b, {c|d}",
    "冷却水泵",
    "x" * 200,
]


def groups(diagram, role="block", **options):
    found = fromstring(svg(diagram, **options)).iterfind(f".//{{*}}g[@class='{role}']")
    return {group.get("data-name"): group for group in found}


def words(group):
    return [text.text for text in group.iterfind("{*}text")]


def legend(diagram, **options):
    return words(groups(diagram, "legend", **options)[None])


def outline(group):
    return next(shape for shape in group if shape.tag.endswith(("polygon", "ellipse")))


def darkness(group):
    return -sum(bytes.fromhex(outline(group).get("fill")[1:]))


def dashed(drawn):
    return {name for name, group in drawn.items() if outline(group).get("stroke-dasharray")}


def crossed(drawn):
    return {name for name, group in drawn.items() if outline(group).get("stroke") == "#d55e00"}


def chain(**blocks):
    return rbd.Diagram(blocks, rbd.series(*blocks))


@pytest.fixture
def trains():
    train = chain(Valve=0.99, Cooler=0.96)
    blocks = {"Power": 0.9, "One": train, "Two": train, "Power again": rbd.SameAs("Power")}
    return rbd.Diagram(blocks, "source -> Power -> One, Two -> Power again -> sink")


@pytest.fixture
def pumps():
    pump = rbd.Exponential(rate=1e-4)
    flood = {"Flood": {"blocks": ["A", "B"], "beta": 0.1}}
    return rbd.Diagram(dict.fromkeys("ABC", pump), "source -> A, B, C -> sink", common_cause=flood, times=[1000, 5])


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.svg", b"<svg"), ("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.dot", b"graph"), ("a.gv", b"graph")],
)
def test_the_ending_picks_the_format(bridge, tmp_path, name, start):
    assert rbd.draw(bridge, tmp_path / name) == ()
    assert (tmp_path / name).read_bytes().startswith(start)


def test_an_unknown_ending_lists_the_known_ones(bridge, tmp_path):
    with pytest.raises(rbd.ModelError, match=r'".jpg" is unknown.*\.svg, \.png, \.pdf, \.dot or \.gv'):
        rbd.draw(bridge, tmp_path / "bridge.jpg")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"highlight": ["Z"]}, 'highlight: no block is named "Z"'),
        ({"up": ["A"], "down": ["A"]}, "both up and down"),
        ({"shade": "reliabilty"}, 'Did you mean "reliability"'),
    ],
)
def test_a_wrong_option_leaves_the_file_untouched(bridge, tmp_path, options, message):
    (file := tmp_path / "bridge.svg").write_text("before")
    with pytest.raises(rbd.ModelError, match=message):
        rbd.draw(bridge, file, **options)
    assert file.read_text() == "before"


def test_the_dot_file_keeps_its_places_under_plain_dot(bridge, tmp_path):
    rbd.draw(bridge, tmp_path / "bridge.dot")
    painted = pygraphviz.AGraph(tmp_path / "bridge.dot").draw(None, format="svg", prog="dot")
    sizes = [
        [float(length) for length in fromstring(text).get("viewBox").split()[2:]] for text in (painted, svg(bridge))
    ]
    assert sizes[0] == pytest.approx(sizes[1], abs=1)


def test_drawing_prints_nothing(tmp_path):
    script = "import rbd, sys; rbd.draw(rbd.Diagram({'泵': 0.9}, 'source -> 泵 -> sink'), sys.argv[1])"
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "a.png"], capture_output=True, check=True)
    assert done.stdout + done.stderr == b""


def test_a_letter_that_no_font_has_gets_a_note_in_png_and_pdf(tmp_path):
    diagram = chain(**{"Pump \u0590": 0.9, "Überlauf β": 0.9})  # no letter has the first code, so no font has it
    assert rbd.draw(diagram, tmp_path / "a.svg") == ()
    for ending in "png", "pdf":
        (note,) = rbd.draw(diagram, tmp_path / f"a.{ending}")
        assert note.startswith('no installed font has the letters of "Pump \u0590", so they come out as boxes. Write')


def test_a_legend_starts_at_one_place_whatever_its_words_and_their_font(pumps, tmp_path):
    rbd.draw(pumps, tmp_path / "a.dot", down="C")
    painted = pygraphviz.AGraph(tmp_path / "a.dot").draw(None, format="svg", prog="dot")
    for picture in painted, svg(pumps, down="C"):
        texts = fromstring(picture).iterfind(".//{*}text")
        lines = [text for text in texts if text.text.startswith(("common cause:", "down:"))]
        assert [line.get("text-anchor") for line in lines] == ["start", "start"]
        assert float(lines[0].get("x")) == pytest.approx(float(lines[1].get("x")), abs=0.1)


def test_awkward_names_are_drawn_as_typed():
    drawn = groups(chain(**dict.fromkeys(AWKWARD, 0.9)))
    assert {name: "".join(words(group)[:-1]) for name, group in drawn.items()} == {name: name for name in AWKWARD}


def test_awkward_names_are_drawn_as_typed_on_a_map():
    drawn = groups(rbd.from_networkx(nx.wheel_graph(AWKWARD), AWKWARD[0], AWKWARD[1], nodes=0.9))
    assert all("".join(words(drawn[name])).startswith(name) for name in AWKWARD)


def test_a_name_cannot_become_markup():
    text = svg(chain(**dict.fromkeys(AWKWARD, 0.9)))
    assert "</script>" not in text
    assert "<b>" not in text


def test_control_characters_are_spelt_out():
    assert words(groups(chain(**{"a\0b\n\x1b": 0.9}))[r"a\x00b\n\x1b"]) == [r"a\x00b\n\x1b", "0.9"]


@pytest.mark.parametrize(
    ("block", "text"),
    [
        (0.9999999987, ["A", "0.9999999987"]),
        ({"failure_probability": 1e-7, "label": "Mains"}, ["Mains (A)", "Q 1e-7"]),
        ({"model": "exponential", "rate": 2.5e-4, "mttr": 24}, ["A", "λ 2.5e-4/h, MTTR 24 h"]),
        (rbd.FuzzyTriangular(low=50, mode=80, high=140), ["A", "fuzzy triangular (50, 80, 140) h"]),
        (
            rbd.Standby(units=[rbd.Exponential(mean=40), rbd.Exponential(mean=30)], switch=0.98),
            ["A", "cold standby, switch 0.98", "MTBF 40 h", "MTBF 30 h"],
        ),
    ],
)
def test_a_box_shows_its_name_and_parameters(block, text):
    assert words(groups(chain(A=block))["A"]) == text


def test_a_vote_is_a_circle_marked_k_of_n():
    diagram = rbd.Diagram(dict.fromkeys("ABC", 0.9) | {"V": rbd.Vote(2)}, "source -> A, B, C -> V -> sink")
    vote = groups(diagram, "vote")["V"]
    assert (words(vote), outline(vote).tag.endswith("ellipse")) == (["2/3"], True)


def test_each_box_names_its_block_and_its_component(trains):
    inner = {f"{train}/{part}" for train, part in product(["One", "Two"], ["Valve", "Cooler"])}
    components = {name: group.get("data-component") for name, group in groups(trains).items()}
    assert components == {name: name for name in inner} | {"Power": "Power", "Power again": "Power"}
    assert groups(trains, "terminal").keys() == {"source", "sink"}


def test_a_second_drawing_of_a_sub_diagram_shows_the_components_of_the_first():
    drawn = groups(chain(One=chain(Valve=0.9), Again=rbd.SameAs("One")))
    assert drawn["Again/Valve"].get("data-component") == "One/Valve"


def test_a_folded_sub_diagram_is_one_box(trains):
    drawn = groups(trains, fold=True)
    assert list(drawn) == ["Power", "One", "Two", "Power again"]
    assert (drawn["One"].get("data-component"), words(drawn["One"])) == ("One", ["One", "2 blocks"])


def test_both_drawings_of_a_repeated_block_have_a_double_border(trains):
    assert [name for name, group in groups(trains).items() if len(group.findall("{*}polygon")) == 2] == [
        "Power",
        "Power again",
    ]


def test_the_members_of_a_common_cause_are_tagged(pumps):
    assert [name for name, group in groups(pumps).items() if "CC" in words(group)] == ["A", "B"]
    assert "common cause: Flood, β 0.1" in legend(pumps)


def test_a_plain_drawing_has_no_legend(bridge):
    assert legend(bridge) == []


def test_a_highlighted_component_is_outlined_wherever_it_is_drawn(trains):
    drawn = groups(trains, highlight=["power", "One/Valve"])
    heavy = {name for name, group in drawn.items() if float(outline(group).get("stroke-width")) > 3}
    assert heavy == {"Power", "Power again", "One/Valve"}


def test_what_a_failed_block_cuts_off_is_dashed(trains):
    drawn = groups(trains, down=["One/Valve"])
    assert (crossed(drawn), dashed(drawn)) == ({"One/Valve"}, {"One/Cooler"})
    assert "down: the system can still work" in legend(trains, down=["One/Valve"])


def test_a_folded_sub_diagram_is_down_when_its_own_system_is(trains):
    options = {"down": ["One/Valve", "Two/Cooler"], "fold": True}
    drawn = groups(trains, **options)
    assert (crossed(drawn), dashed(drawn)) == ({"One", "Two"}, {"Power again"})
    assert "down: the system fails" in legend(trains, **options)


def test_a_loop_does_not_keep_a_starved_vote_alive():
    blocks = dict.fromkeys("ABC", 0.9) | {"V": rbd.Vote(2)}
    diagram = rbd.Diagram(blocks, ["source -> A, C -> V -> B -> sink", "B -> V"])
    assert dashed(groups(diagram, down="A")) == {"B"}


def test_a_common_cause_takes_its_members_down(pumps):
    assert crossed(groups(pumps, down=["Flood"])) == {"A", "B"}


def test_a_less_reliable_block_is_darker():
    drawn = groups(chain(A=0.9, B=0.999, C=0.99999), shade="reliability")
    assert darkness(drawn["A"]) > darkness(drawn["B"]) > darkness(drawn["C"])


def test_shading_prints_a_common_cause_members_whole_reliability_at_the_first_time(pumps):
    assert f"R {math.exp(-0.1):.6g}" in words(groups(pumps, shade="reliability")["A"])
    assert "Reliability at 1000 h, under probability" in legend(pumps, shade="reliability")


def test_a_more_important_block_is_darker_and_shows_its_value(bridge):
    drawn = groups(bridge, shade="importance")
    assert darkness(drawn["A"]) > darkness(drawn["E"])
    assert words(drawn["E"]) == ["E", "reliability 0.9", "importance 0.0162"]  # (1 - 0.1^2)^2 - (1 - (1 - 0.9^2)^2)


def test_a_map_says_once_what_all_its_links_share():
    network = rbd.from_networkx(nx.petersen_graph(), 0, 7, links=0.99)
    assert legend(network) == ["each link: 0.99"]
    assert not any(map(words, groups(network).values()))


def test_a_tall_drawing_gives_a_png_of_bounded_size_and_a_note(tmp_path):
    names = [f"B{number}" for number in range(600)]
    (note,) = rbd.draw(rbd.Diagram(dict.fromkeys(names, 0.9), rbd.parallel(*names)), tmp_path / "a.png")
    assert max(struct.unpack(">II", (tmp_path / "a.png").read_bytes()[16:24])) <= 16_001
    assert "SVG and PDF" in note


def test_too_many_blocks_are_refused():
    with pytest.raises(rbd.LimitError, match="3,001 nodes, more than a drawing's limit of 3,000"):
        svg(chain(**{f"B{number}": 0.9 for number in range(3001)}))


def test_too_many_blocks_in_sub_diagrams_are_folded_with_a_note(tmp_path):
    rack = chain(**{f"B{number}": 0.9 for number in range(1600)})
    (note,) = rbd.draw(chain(One=rack, Two=rack), tmp_path / "a.svg")
    assert "folded" in note
    assert (tmp_path / "a.svg").read_text().count('class="block"') == 2


@pytest.mark.parametrize("graph", [nx.cycle_graph("abcd"), nx.DiGraph(["ab", "bc", "ac", "cd"])])
def test_a_map_rings_each_of_several_sinks_and_has_no_vote_over_them(graph):
    diagram = rbd.from_networkx(graph, "a", ["b", "d"], links=0.9)
    assert set(groups(diagram, "terminal")) == {"a", "b", "d"}
    assert not groups(diagram, "vote")
    assert "a sink: the source must reach both" in legend(diagram)
