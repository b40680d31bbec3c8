import json

import pytest

import rbd
from rbd.cli import main

CRANKSHAFT = """3800 Nm,4000 Nm,4200 Nm
1.4321,0.4395,0.2932
1.5381,0.4572,0.3108
1.6362,0.4863,0.3159
1.6860,0.5021,0.3237
1.7205,0.5158,0.3412
"""


@pytest.fixture
def run(tmp_path, capsys):
    def fit(text, *options):
        (tmp_path / "data.csv").write_text(text)
        with pytest.raises(SystemExit) as stop:
            main(["fit", str(tmp_path / "data.csv"), *options])
        return stop.value.code or 0, *capsys.readouterr()

    return fit


def test_each_stress_level_of_the_crankshaft_gets_its_block(run):
    fits = json.loads(run(CRANKSHAFT, "--model", "fuzzy-gaussian", "--json")[1])["fits"]
    assert list(fits) == ["3800 Nm", "4000 Nm", "4200 Nm"]
    expected = {"mode": 0.48018, "left": 0.0382317, "right": 0.0254878}
    assert fits["4000 Nm"].pop("model") == "fuzzy-gaussian"
    assert fits["4000 Nm"] == pytest.approx(expected, rel=1e-5)


def test_what_is_printed_is_a_model_once_it_has_edges(run, tmp_path):
    _, printed, _ = run(CRANKSHAFT, "--value", "4000 nm", "--time-unit", "years")
    (tmp_path / "model.yaml").write_text(f"{printed}edges: [source -> 4000 Nm -> sink]\n")
    diagram = rbd.load(tmp_path / "model.yaml")
    assert diagram.time_unit == "y"
    assert diagram.blocks["4000 Nm"].lifetime == rbd.FuzzyTriangular(low=0.41652, mode=0.48018, high=0.52262)


def test_experts_who_disagree_get_a_note(run):
    status, printed, said = run("part,low,high\nA,1,2\nB,1,2\nB,5,6\n", "--intervals", "--group", "part")
    assert (status, printed.count("fuzzy-points")) == (0, 2)
    assert said.startswith('note: "B": the intervals disagree')


@pytest.mark.parametrize(
    ("text", "options", "complaints"),
    [
        ("a,b,c\n5,1,7\n5,2,\n", [], ['"a": the lifetimes are all 5', '"c": a fit needs two']),
        (CRANKSHAFT, ["--model", "weibull"], ["fuzzy-triangular or a fuzzy-gaussian"]),
        (CRANKSHAFT, ["--intervals"], ["low and high"]),
        (CRANKSHAFT, ["--intervals", "--model", "fuzzy-gaussian"], ["Leave out --model"]),
        (CRANKSHAFT, ["--group", "3800 Nm"], ["--value"]),
    ],
)
def test_data_that_fit_nothing_end_with_status_2(run, text, options, complaints):
    status, printed, said = run(text, *options)
    assert (status, printed) == (2, "")
    assert all(complaint in said for complaint in complaints)


def test_the_ends_of_intervals_are_not_taken_for_two_stress_levels(run):
    status, printed, said = run("Expert,Min (years),Max (years)\nA,2,5\nB,3,7\nC,4,6\n")
    assert (status, printed) == (2, "")
    assert "Add --intervals" in said
