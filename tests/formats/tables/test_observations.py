import random
from contextlib import suppress

import pytest

import rbd
from rbd.formats.tables.observations import Observations

WIDE = "3800 Nm,4000 Nm\n1.5,0.45\n1.75,0.5\n2,\n"
LEVELS = {"3800 Nm": [1.5, 1.75, 2], "4000 Nm": [0.45, 0.5]}


@pytest.fixture
def lifetimes(csv_file):
    return lambda text, value=None, group=None, unit="h": Observations(csv_file(text), unit, []).lifetimes(value, group)


@pytest.mark.parametrize(
    "text",
    [
        WIDE,
        WIDE.replace(",", ";").replace(".", ","),
        WIDE.replace(",", "\t").replace(".", ","),
        WIDE.replace("\n", ",\n\n"),
        "Crankshafts\nYear,2024\n\n" + WIDE,
        WIDE.replace("Nm\n", "Nm\nh,[h]\n"),
        WIDE.replace("Nm\n", "Nm\n-,-\n"),
        ",3800 Nm,4000 Nm\n0,1.5,0.45\n1,1.75,0.5\n2,2,\n",
        "Specimen,3800 Nm,4000 Nm\n1,1.5,0.45\n2,1.75,0.5\n3,2,\n",
        "Rig,3800 Nm,4000 Nm,Day\na,1.5,0.45,1.2.2024\nb,1.75,30 min,\nc,2,,\nMean,1.75,0.475,\n",
    ],
)
def test_each_column_of_numbers_is_a_stress_level(lifetimes, text):
    assert lifetimes(text) == LEVELS


def test_a_workbook_is_read_alike(workbook):
    path = workbook(Cover=[["Tests"]], Data=[[*LEVELS], [1.5, 0.45], [1.75, 0.5], [2]])
    assert Observations(path, "h", []).lifetimes(None, None) == LEVELS


def test_one_column_may_have_decimal_commas(lifetimes):
    assert lifetimes("Life\n1,5\n1,75\n") == {"Life": [1.5, 1.75]}


def test_a_column_of_values_is_split_by_its_group(lifetimes):
    text = "No,Torque,Life (h)\n7,3800 Nm,1.5\n8,4000 Nm,0.45\n9,3800 nm,1.75\n10,3800 Nm,2\n11,4000 Nm,0.5\n"
    assert lifetimes(text, "life", "torque") == LEVELS


def test_a_unit_of_time_in_a_heading_converts_and_a_unit_of_stress_does_not(lifetimes):
    assert lifetimes("Life (d),10 A,40 (Nm)\n1,1,1\n3,3,3\n") == {
        "Life (d)": [24, 72],
        "10 A": [1, 3],
        "40 (Nm)": [1, 3],
    }
    assert lifetimes("Life (d)\n365\n730\n", unit="years") == {"Life (d)": [1, 2]}


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (WIDE + "500+,0.4\n", 'row 5, column A "3800 Nm"'),
        (WIDE + "n/a,n/a\n1,1\n", 'row 5, column B "4000 Nm"'),
        (WIDE + "-1,1\n", "zero or more"),
        (WIDE + "1,5,0,4\n", "the row has 4 cells"),
        ("a;b\n1,432;1\n1,538;2\n", "two ways"),
        ("a,b\n500+,n/a\n1,2\n3,4\n", "row 2, column A"),
        ("a\n500+\n", "no column holds lifetimes"),
        ("a,a\n1.5,2\n3,4\n", "this heading too"),
        ("1.5,2\n3,4\n", "needs a header"),
        ("1.5\nn/a\n3\n4\n", "needs a header"),
        ("Tests,\n3800,4000\n1.5,2\n3,4\n", "no heading"),
        ("Tests\n\n3800;4000\n1,5;2\n3;4\n", "needs a header"),
        ("a,b\n", "needs a header"),
    ],
)
def test_what_could_be_misread_is_refused(lifetimes, text, complaint):
    with pytest.raises(rbd.ModelError, match=complaint):
        lifetimes(text)


def test_an_unknown_column_is_refused_with_the_nearest(lifetimes):
    with pytest.raises(rbd.ModelError, match=r'--value: no column is headed "3900 Nm"\. Did you mean "3800 Nm"'):
        lifetimes(WIDE, "3900 Nm")


@pytest.mark.parametrize("text", ["Expert,High (d),Low\n1,1,10\n2,2,20\n", "Who;Worst;Best\nKim;10;24\nAli;20;2 d\n"])
def test_an_interval_is_low_and_high_or_the_only_two_columns_of_numbers(csv_file, text):
    assert Observations(csv_file(text, name="Pump.csv"), "h", []).intervals(None) == {"Pump": [(10, 24), (20, 48)]}


def test_a_broken_interval_is_named_by_its_row(csv_file):
    with pytest.raises(rbd.ModelError, match=r"row 2: low is 5.*\n.*row 3: an interval needs both"):
        Observations(csv_file("low,high\n5,1\n2,\n"), "h", []).intervals(None)


def test_random_tables_raise_nothing_but_model_errors(csv_file):
    generator = random.Random(7)
    pieces = ["a", "low", "high", "1", "2.5", "1,200", "5 y", "h", "Mean", "#N/A", '"', *",,,;\n\n\n"]
    for _ in range(500):
        path = csv_file(generator.choice(["", "a,b\n"]) + "".join(generator.choices(pieces, k=generator.randrange(20))))
        group = generator.choice([None, "a"])
        with suppress(rbd.ModelError):
            Observations(path, "h", []).lifetimes(generator.choice([None, "b"]), group)
        with suppress(rbd.ModelError):
            Observations(path, "h", []).intervals(group)


@pytest.mark.parametrize(
    "text",
    [
        "All times in days\n\nPump\n10\n20\n",
        "Time unit: d\n\nPump\n10\n20\n",
        "Days\n10\n20\n",
        "days_to_failure\n10\n20\n",
        "Time,Unit\n10,days\n20,d\n",
    ],
)
@pytest.mark.parametrize(("time_unit", "is_noted"), [("h", True), ("days", False)])
def test_a_unit_that_is_named_and_not_read_gets_a_note(csv_file, text, time_unit, is_noted):
    notes = []
    assert list(Observations(csv_file(text), time_unit, notes).lifetimes(None, None).values()) == [[10, 20]]
    assert any("--time-unit" in note for note in notes) == is_noted
