import html
import json
import re
from itertools import pairwise, product

import pytest

import rbd
from rbd.cli import main


@pytest.fixture
def read(tmp_path):
    """The words of a diagram's report, with the titles of its plots in brackets, and its notes."""

    def words(diagram, **keywords):
        notes = rbd.report(diagram, tmp_path / "report.html", **keywords)
        page = re.sub(r"(?s)<(style|script|svg)\b.*?</\1>", "", (tmp_path / "report.html").read_text("utf-8"))
        page = re.sub(r"<figcaption>(.*?)</figcaption>", r"[\1]", page)
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split()), notes

    return words


def alone(block, **keywords):
    return rbd.Diagram({"A": block}, "source -> A -> sink", **keywords)


def stages(count, width):
    layers = [["source"], *([f"{stage}.{n}" for n in range(width)] for stage in range(count)), ["sink"]]
    edges = [edge for pair in pairwise(layers) for edge in product(*pair)]
    return rbd.Diagram({name: 0.9 for layer in layers[1:-1] for name in layer}, edges)


def test_the_answer_comes_first_and_then_each_part_in_turn(read, bridge):
    text, notes = read(bridge)
    parts = [
        "The system works with probability 0.97848, and fails with probability 0.02152.",
        "Click a block",
        "A 0.1062",
        "There are 4 cut sets.",
        "A B 2 0.01",
        "There are 4 path sets.",
        "max(min(A, C), min(B, D), min(A, D, E), min(B, C, E))",
        "E fixed 0.9 0.9 0.1",
        f"Made by rbd {rbd.__version__}",
    ]
    places = [text.index(part) for part in parts]
    assert places == sorted(places)
    assert notes == ()


@pytest.mark.parametrize(
    ("block", "semantics", "sentence"),
    [
        ({"necessity": 0.75}, None, "works with possibility 1 and necessity 0.75, and fails with possibility 0.25."),
        ({"belief": 0.8}, None, "works with belief 0.8, and fails with belief 0.2."),
        ({"possibility": 0.6}, "mixed", "works with chance 0.3 (between 0 and 0.6), and fails with chance 0.7."),
        ({"failure_probability": 1e-20}, None, "works with probability 1 - 1e-20, and fails with probability 1e-20."),
        ({"failure_probability": 1e-20}, "mixed", "works with chance 1 - 1e-20, and fails with chance 1e-20."),
    ],
)
def test_the_answer_is_in_the_words_of_its_semantics_and_rounds_no_risk_away(read, block, semantics, sentence):
    assert f"The system {sentence}" in read(alone(block), semantics=semantics)[0]


def test_a_repaired_block_is_reported_at_each_time_with_its_curves(read):
    text, notes = read(alone({"model": "exponential", "mean": 990, "mttr": 10}, times=[5]), time=[990, "1 y"])
    assert "Without repair, the system outlasts 990 h with probability 0.367879, and fails by then with" in text
    assert "availability is 0.99 in the long run: it is down 87.6 h a year, and fails 8.76 times a year" in text
    assert "at 990 h at 8760 h" in text
    assert re.findall(r"\[(.*?)\]", text) == [
        "Availability",
        "Probability of having been down",
        "Reliability without repair",
        "Unreliability without repair",
        "Failure rate without repair",
    ]
    assert "A exponential: mean 990 h; MTTR 10 h" in text
    assert notes == (
        'reliability and MTTF count repair only where they are marked "with repair"; availability always does',
    )
    assert notes[0] in text


def test_without_a_time_the_answer_is_the_mttf_and_a_note_says_when_blocks_are_compared(read):
    units = [rbd.FuzzyTriangular(low=20, mode=30, high=40), rbd.FuzzyTriangular(low=30, mode=50, high=100)]
    text, (note,) = read(alone(rbd.Standby(units=units)))
    assert "The system's mean time to failure is 87.5 h." in text
    assert "(fuzzy-triangular: low 30 h, mode 50 h, high 100 h)" in text
    assert "[Membership of the lifetime]" in text
    assert 50 < float(re.search(r"compared at (\S+) h", note)[1]) < 80


def test_of_a_million_million_path_sets_the_first_are_shown_and_all_are_counted(read):
    text, _ = read(stages(20, 4))
    assert f"There are {4**20:,} path sets, and these are the first 8." in text
    assert "min(max(0.0, 0.1, 0.2, 0.3), max(1.0," in text


def test_a_drawing_and_an_expression_that_are_too_large_give_way_to_a_sentence(read):
    text, notes = read(stages(3001, 1))
    assert "The drawing is left out: the diagram has 3,001 nodes" in text
    assert "The expression is left out: it is longer than" in text
    assert "There are 3,001 cut sets" in text
    assert "and 2,961 more" in text
    assert len(notes) == 2


def test_past_the_budget_of_nodes_a_report_needs_its_answer_and_can_do_without_the_rest(read, bridge):
    with pytest.raises(rbd.LimitError, match="--method simulate"):
        read(bridge, max_nodes=3)
    text, _ = read(bridge, semantics="uncertainty", max_nodes=3)
    assert "The system works with belief 0.9" in text
    assert "The list of cut sets is left out" in text


def test_a_bare_wire_has_one_empty_path_set_and_no_cut_set(read):
    text, _ = read(rbd.Diagram({}, "source -> sink"))
    assert "There are no cut sets." in text
    assert "a bare wire 0" in text


def test_a_wrong_question_writes_no_file(bridge, tmp_path):
    with pytest.raises(rbd.ModelError, match=r"ends in \.html or \.htm"):
        rbd.report(bridge, tmp_path / "report.pdf")
    with pytest.raises(rbd.ModelError, match="zero or more"):
        rbd.report(bridge, tmp_path / "report.html", time=-1)
    assert not list(tmp_path.iterdir())


def test_the_command_writes_what_the_library_does(bridge, tmp_path, capsys):
    rbd.save(bridge, tmp_path / "bridge.yaml")
    notes = rbd.report(bridge, tmp_path / "library.html", semantics="possibility")
    with pytest.raises(SystemExit):
        main(
            ["report", f"{tmp_path}/bridge.yaml", "-o", f"{tmp_path}/command.html", "--semantics=possibility", "--json"]
        )
    assert json.loads(capsys.readouterr().out)["notes"] == list(notes)
    assert (tmp_path / "command.html").read_bytes() == (tmp_path / "library.html").read_bytes()


def test_copies_have_one_row_with_the_values_of_all_together_and_of_one_unit(read):
    train = rbd.Diagram({"Pump": 0.9, "Valve": 0.8}, "source -> Pump -> Valve -> sink")
    blocks = {"Fans": {"model": 0.9, "quantity": 3, "needed": 2}, "Trains": {"diagram": train, "quantity": 2}}
    text, _ = read(rbd.Diagram(blocks, rbd.series(*blocks)))
    assert "Fans fixed 0.9; quantity 3; 2 needed together 0.972 one unit 0.9 together 0.028 one unit 0.1" in text
    assert "quantity 2; 2 needed together 0.5184 one unit 0.72" in text
    assert "Trains/1…2/Pump fixed 0.9 0.9 0.1 Trains/1…2/Valve fixed 0.8 0.8 0.2 Assumptions" in text


def test_a_model_that_lacks_data_gets_its_drawing_and_its_sets_and_names_what_lacks_them(read):
    blocks = {"A": 0.9, "B": "unknown", "C": {"model": "unknown", "quantity": 2, "needed": 1}}
    text, notes = read(rbd.Diagram(blocks, "source -> A -> B, C -> sink"))
    assert 'no data yet for "B" and "C". Its single point of failure is "A".' in text
    assert "Click a block" in text
    assert "blocks order A 1 B C/1 C/2 3" in text
    assert "A fixed 0.9 0.9 0.1 B no data yet" in text
    assert notes == ('the results and the ranking are left out: there are no data yet for "B" and "C"',)


def test_the_pfd_without_a_steady_state_is_averaged_up_to_the_first_time_after_0(tmp_path):
    """Two blocks in series that are not tested within 100 h: the mean of 1 - exp(-t / 500 h) is 0.0936538."""
    blocks = {"A": {"mtbf": 1000, "test_interval": 200}, "B": {"mtbf": 1000}}
    rbd.report(rbd.Diagram(blocks, "source -> A -> B -> sink"), tmp_path / "report.html", time=[0, 100])
    assert "on demand from 0 to 100 h is 0.0936538," in (tmp_path / "report.html").read_text("utf-8")
