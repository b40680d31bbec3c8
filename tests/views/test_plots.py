import json
import warnings

import matplotlib
import numpy as np
import pytest
from defusedxml.ElementTree import fromstring
from matplotlib.figure import Figure

import rbd
from rbd.cli import main
from rbd.views.plots.plotting import write_plot

AWKWARD = ["</script><b>", "$x_1$", '_a:b"', "\\N\\", r"\$5 or $6", "冷却水泵"]


def alone(block, **keywords):
    return rbd.Diagram({"A": block}, "source -> A -> sink", **keywords)


def side_by_side(blocks, **keywords):
    return rbd.Diagram(blocks, [edge for name in blocks for edge in (("source", name), (name, "sink"))], **keywords)


def curve(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return line.get_xydata().T


def triangle(t, low, mode, high):
    return np.interp(t, [low, mode, high], [0, 1, 0])


def words(path):
    texts = fromstring(path.read_bytes()).iter("{http://www.w3.org/2000/svg}text")
    return [(text.text or "").lstrip("\N{ZERO WIDTH SPACE}") for text in texts]


PAIR = side_by_side(dict.fromkeys("AB", rbd.Exponential(rate=0.001)), name="Pair")
SEAL = rbd.FuzzyTriangular(low=50, mode=80, high=140)
REPAIRED = alone({"model": "exponential", "mean": 9990, "mttr": 10}, times=[8760])


def test_the_reliability_of_a_pair_is_plotted_until_it_is_spent():
    ax = rbd.plot(PAIR)
    t, works = curve(ax, "reliability")
    assert works == pytest.approx(2 * np.exp(-t / 1000) - np.exp(-t / 500))
    assert (t[0], t[-1]) == ax.get_xlim()
    assert t[0] == 0
    assert 1e-4 < works[-1] < 0.01
    assert ax.get_xlabel() == "Time (h)"


@pytest.mark.parametrize("mean", [1e-9, 1, 1e12])
def test_the_time_axis_follows_the_scale_of_the_model(mean):
    assert 4.6 * mean < rbd.plot(alone(rbd.Exponential(mean=mean))).get_xlim()[1] < 8 * mean


def test_a_fall_over_many_decades_gets_a_logarithmic_time_axis():
    ax = rbd.plot(alone(rbd.Weibull(scale=1, shape=0.2)))
    works = curve(ax, "reliability")[1]
    assert ax.get_xscale() == "log"
    assert works[0] > 0.9
    assert works[-1] < 0.02


def test_until_ends_the_axis_and_time_is_marked_in_any_unit():
    ax = rbd.plot(PAIR, until="1 y", time="1 month")
    assert ax.get_xlim() == (0, 8760)
    assert curve(ax, "730 h")[0].tolist() == [730, 730]


def test_a_tiny_unreliability_keeps_its_digits_on_a_logarithmic_scale():
    ax = rbd.plot(PAIR, "unreliability", time=1e-7)
    t, fails = curve(ax, "unreliability")
    assert ax.get_yscale() == "log"
    assert fails == pytest.approx(np.expm1(-t / 1000) ** 2, rel=1e-9, abs=0)
    assert ax.get_ylim()[0] < 1e-20


def test_the_failure_rate_of_a_weibull_block_is_a_power_of_time():
    ax = rbd.plot(alone(rbd.Weibull(scale=100, shape=3), time_unit="km"), "Failure rate")
    t, rate = curve(ax, "failure rate")
    assert rate == pytest.approx(0.03 * (t / 100) ** 2)
    assert ax.get_ylabel() == "Failure rate (/km)"


def test_availability_is_plotted_over_its_transient_with_its_steady_state():
    ax = rbd.plot(REPAIRED, "availability")
    t, available = curve(ax, "availability")
    assert available == pytest.approx(0.999 + 0.001 * np.exp(-(0.1 + 1 / 9990) * t), rel=1e-12)
    assert 40 < t[-1] < 100
    assert curve(ax, "steady state, 1 \N{MINUS SIGN} 0.001")[1] == pytest.approx(0.999)


def test_under_possibility_the_band_runs_from_necessity_to_possibility():
    ax = rbd.plot(alone(SEAL))
    t, possible = curve(ax, "possibility")
    assert possible == pytest.approx(np.interp(t, [80, 140], [1, 0]))
    assert curve(ax, "necessity")[1] == pytest.approx(np.interp(t, [50, 80], [1, 0]))
    (band,) = ax.collections[0].get_paths()
    assert [band.contains_point(point) for point in [(80, 0.5), (55, 0.5), (130, 0.5)]] == [True, False, False]


def test_under_mixed_the_band_runs_from_lower_to_upper():
    ax = rbd.plot(rbd.Diagram({"Pump": {"probability": 0.9}, "Seal": SEAL}, "source -> Pump -> Seal -> sink"))
    t = ax.lines[0].get_xdata()
    lower, upper = np.interp(t, [50, 80], [0.9, 0]), np.interp(t, [80, 140], [0.9, 0])
    for line, expected in zip(ax.lines, [(lower + upper) / 2, lower, upper], strict=True):
        assert line.get_ydata() == pytest.approx(expected)


def test_under_mixed_the_unreliability_has_its_band_with_every_digit():
    blocks = {"Pump": {"failure_probability": 1e-18}, "Seal": SEAL}
    ax = rbd.plot(rbd.Diagram(blocks, "source -> Pump, Seal -> sink"), "unreliability", until=150)
    t = ax.lines[0].get_xdata()
    most, least = np.interp(t, [50, 80], [0, 1e-18]), np.interp(t, [80, 140], [0, 1e-18])
    for line, expected in zip(ax.lines, [(most + least) / 2, most, least], strict=True):
        assert np.nan_to_num(line.get_ydata()) == pytest.approx(expected, rel=1e-9, abs=1e-30)
    assert len(ax.collections) == 1


def test_the_membership_of_the_system_stands_over_those_of_its_blocks():
    late = rbd.FuzzyTriangular(low=60, mode=70, high=400)
    ax = rbd.plot(rbd.Diagram({"A": SEAL, "B": SEAL, "C": late}, "source -> A -> B -> C -> sink"), "membership")
    t, system = curve(ax, "system")
    rising = np.maximum(np.interp(t, [50, 80], [0, 1]), np.interp(t, [60, 70], [0, 1]))
    falling = np.minimum(np.interp(t, [80, 140], [1, 0]), np.interp(t, [70, 400], [1, 0]))
    assert system == pytest.approx(np.minimum(rising, falling))
    assert system.max() == 1
    assert curve(ax, "A, B")[1] == pytest.approx(triangle(t, 50, 80, 140))
    assert curve(ax, "C")[1] == pytest.approx(triangle(t, 60, 70, 400))
    assert t[-1] >= 400


def test_a_grade_weighs_the_reliability():
    graded = alone(rbd.Exponential(rate=0.01), grades={"good": rbd.FuzzyRamp(zero=0, one=1)})
    t, fuzzy = curve(rbd.plot(graded, "grades"), "as good")
    assert fuzzy == pytest.approx(np.exp(-0.02 * t))


def test_without_time_the_system_is_placed_among_its_grades():
    ax = rbd.plot(alone(0.95, grades={"good": rbd.FuzzyRamp(zero=0.9, one=1)}), "grades")
    level, membership = curve(ax, "good")
    assert membership == pytest.approx(np.interp(level, [0.9, 1], [0, 1]))
    assert curve(ax, "system, 0.95")[0].tolist() == [0.95, 0.95]


def test_the_bars_of_importance_are_birnbaum_values_largest_on_top():
    ax = rbd.plot(rbd.Diagram({"A": 0.9, "B": 0.6, "C": 0.8}, "source -> A -> B -> C -> sink"), "importance")
    assert [label.get_text() for label in ax.get_yticklabels()] == ["B", "C", "A"]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([0.72, 0.54, 0.48])
    assert ax.yaxis_inverted()


def test_models_under_different_semantics_are_ranked_by_improvement():
    ax = rbd.plot([alone({"probability": 0.9}), alone({"belief": 0.7})], "importance")
    assert ax.get_xlabel() == "Improvement importance"
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([0.1, 0.3])


def test_several_models_share_the_unit_of_the_first():
    models = {"hours": alone(rbd.Exponential(mean=4380)), "years": alone(rbd.Exponential(mean=1), time_unit="y")}
    t, works = curve(rbd.plot(models), "years")
    assert works == pytest.approx(np.exp(-t / 8760))
    assert curve(rbd.plot(models, "failure-rate"), "years")[1] == pytest.approx(1 / 8760)


def test_models_differ_in_pattern_as_well_as_in_colour_and_name():
    lines = rbd.plot([PAIR, PAIR]).lines
    assert [line.get_label() for line in lines] == ["Pair", "Pair (2)"]
    assert len({line.get_color() for line in lines}) == len({line.get_linestyle() for line in lines}) == 2


def test_a_block_that_is_down_changes_the_curve_and_the_title():
    ax = rbd.plot(PAIR, down=["A"])
    t, works = curve(ax, "reliability")
    assert works == pytest.approx(np.exp(-t / 1000))
    assert ax.get_title("left") == "Pair, under probability\nwith A down"


@pytest.mark.parametrize(
    ("models", "keywords", "message"),
    [
        (PAIR, {"kind": "reliabilty"}, 'Did you mean "reliability"'),
        (PAIR, {"kind": "membership"}, "membership is not defined under probability"),
        (PAIR, {"kind": "availability"}, r"availability needs a repaired block \(mttr\)"),
        (PAIR, {"kind": "grades"}, "grades needs a grade"),
        (PAIR, {"kind": "importance"}, "a time is needed"),
        (alone({"mtbf": 900, "mttr": 8}), {"kind": "importance"}, "use --for availability"),
        (PAIR, {"kind": "importance", "until": 5}, "has no time axis"),
        (PAIR, {"until": 0}, "until must be positive"),
        (REPAIRED, {"kind": "availability", "semantics": "uncertainty"}, "is not defined under uncertainty"),
        ([PAIR, alone(SEAL)], {"kind": "failure-rate"}, '"Model 2": a plot of failure-rate is not defined'),
        ([PAIR, alone(SEAL, time_unit="km")], {}, '"km", which does not convert to "h"'),
        (alone(0.9), {}, "no block depends on time"),
        ([], {}, "nothing to plot"),
        ("pair.yaml", {}, "expected a Diagram"),
    ],
)
def test_what_is_not_defined_is_refused_by_name(models, keywords, message):
    with pytest.raises(rbd.ModelError, match=message):
        rbd.plot(models, **keywords)


def test_a_plot_goes_on_the_axes_given_and_changes_no_setting(tmp_path):
    before = matplotlib.rcParams.copy()
    ax = Figure().add_subplot()
    assert rbd.plot(PAIR, ax=ax) is ax
    write_plot(PAIR, tmp_path / "pair.svg")
    assert dict.items(matplotlib.rcParams) == dict.items(before)


def test_a_plot_shows_itself_in_a_notebook():
    assert rbd.plot(PAIR)._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("kind", ["membership", "importance"])
def test_names_stay_text(kind, tmp_path):
    blocks = {name: rbd.FuzzyTriangular(low=n, mode=50, high=90) for n, name in enumerate(AWKWARD)}
    write_plot(side_by_side(blocks, name="$a$\x07", time_unit="$t$"), tmp_path / "plot.svg", kind, time=60)
    written = words(tmp_path / "plot.svg")
    assert {*AWKWARD, "$a$\\x07, under possibility"} <= set(written)


@pytest.mark.parametrize("kind", ["reliability", "importance"])
def test_a_letter_that_no_font_has_gets_a_note_in_png_and_pdf_and_stays_in_svg(tmp_path, kind):
    name = "Pump \u0590"  # no letter has this code, so no font has it either
    diagram = side_by_side({name: SEAL}, name=name, times=[60])
    with warnings.catch_warnings(action="error"):
        notes = {ending: write_plot(diagram, tmp_path / f"a.{ending}", kind) for ending in ("svg", "png", "pdf")}
    assert notes["png"] == notes["pdf"]
    assert "no installed font has the letters of" in notes["png"][-1]
    assert "Write an SVG" in notes["png"][-1]
    assert notes["svg"] == notes["png"][:-1]
    assert f"{name}, under possibility" in words(tmp_path / "a.svg")


def test_rare_characters_and_long_names_raise_no_warning(tmp_path, caplog):
    models = dict.fromkeys(["冷却水泵", "\U0010fffd\ud800", "W" * 200, "trailing\\"], PAIR)
    with warnings.catch_warnings(action="error"):
        rbd.plot(models).figure.savefig(tmp_path / "plot.png", dpi=30)
    assert not caplog.records


def test_a_system_that_never_fails_has_an_empty_plot_of_unreliability():
    with warnings.catch_warnings(action="error"):
        assert np.isnan(curve(rbd.plot(PAIR, "unreliability", up=["A"]), "unreliability")[1]).all()


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rbd.save(PAIR, "pair.yaml")
    rbd.save(REPAIRED, "pump.yaml")

    def command(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["plot", *arguments])
        return stop.value.code or 0, *capsys.readouterr()

    return command


@pytest.mark.parametrize(("name", "start"), [("plot.PNG", b"\x89PNG"), ("plot.pdf", b"%PDF")])
def test_the_ending_picks_the_format(run, tmp_path, name, start):
    assert run("pair.yaml", "-o", name) == (0, f"wrote {name}\n", "")
    assert (tmp_path / name).read_bytes().startswith(start)


def test_the_command_names_models_by_their_names_or_files_and_writes_the_same_file_each_time(run, tmp_path):
    run("pair.yaml", "pump.yaml", "-o", "first.svg")
    notes = json.loads(run("pair.yaml", "pump.yaml", "-o", "second.svg", "--json")[1])["notes"]
    assert notes == ['"pump": this plot ignores repair. With repair, use --for availability']
    assert {"Pair", "pump"} <= set(words(tmp_path / "first.svg"))
    assert (tmp_path / "first.svg").read_bytes() == (tmp_path / "second.svg").read_bytes()


def test_an_unknown_ending_lists_the_known_ones(run):
    status, _, message = run("pair.yaml", "-o", "plot.jpg")
    assert status == 2
    assert ".svg, .png or .pdf" in message


def test_a_refused_plot_leaves_the_old_file(run, tmp_path):
    (tmp_path / "plot.svg").write_text("old")
    assert run("pair.yaml", "-o", "plot.svg", "--kind", "membership")[0] == 2
    assert (tmp_path / "plot.svg").read_text() == "old"
