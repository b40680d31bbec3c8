import random
from contextlib import suppress

import pytest

from rbd import ModelError
from rbd.quantities import DURATION, NUMBER, RATE, SHARE, TIME, normalise_unit, normalise_word


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("5 y", 43_800),
        ("5Years", 43_800),
        ("30 min", 0.5),
        ("1800 s", 0.5),
        ("2 d", 48),
        ("1 week", 168),
        ("2 months", 1460),
        ("1,5 hrs.", 1.5),
        ("1e3 h", 1000),
        ("1.5 million hours", 1.5e6),
        ("2 x 10^3 h", 2000),
        ("2 \u00d7 10³", 2000),
    ],
)
def test_a_time_is_converted_to_hours(text, hours):
    assert TIME.read("mean", text) == hours


@pytest.mark.parametrize(
    ("text", "per_hour"),
    [
        ("2e-5/h", 2e-5),
        ("2e-5 1/h", 2e-5),
        ("2 1/h", 2),
        ("2e-5 h^-1", 2e-5),
        ("2e-5 h⁻¹", 2e-5),
        ("0.876 per year", 1e-4),
        ("0.876 failures/yr", 1e-4),
        ("87.6%/y", 1e-4),
        ("250 FIT", 2.5e-7),
        ("3 FPMH", 3e-6),
        ("3 per million hours", 3e-6),
        ("3/10^6 h", 3e-6),
        ("3/1e6h", 3e-6),
        ("1%/1000 h", 1e-5),
        ("3 \u00d7 10⁻⁶/h", 3e-6),
    ],
)
def test_a_rate_is_converted_to_per_hour(text, per_hour):
    assert RATE.read("rate", text) == per_hour


def test_units_convert_to_the_models_own():
    assert TIME.read("mean", "4380 h", "y") == 0.5
    assert RATE.read("rate", "1000 FIT", "y") == 0.00876


def test_a_label_such_as_km_converts_only_to_itself():
    assert TIME.read("mean", "500 KM", "km") == 500
    assert RATE.read("rate", "2 per 1000 cycles", "cycle") == 0.002
    with pytest.raises(ModelError, match="does not convert"):
        TIME.read("mean", "5 y", "km")
    with pytest.raises(ModelError, match="does not convert"):
        TIME.read("mean", "5 m", "ms")


@pytest.mark.parametrize("text", ["99.9%", "99,9 %", "99,900%", "0,999", "9,990E-01", ".999"])
def test_a_per_cent_or_a_decimal_comma_gives_the_very_float(text):
    assert SHARE.read("probability", text) == 0.999


@pytest.mark.parametrize("text", ["1,200,000", "1.200.000", "1 200 000", "1'200'000", "1.200.000,0", "1,200,000.0"])
def test_thousands_that_can_be_read_one_way_are_read(text):
    assert NUMBER.read("x", text) == 1_200_000


@pytest.mark.parametrize(
    ("quantity", "text", "complaint"),
    [
        (TIME, "1,200", "could mean 1200 or 1.200"),
        (TIME, "1,200 h", "could mean 1200 or 1.200"),
        (TIME, "12,34,56", "not a number"),
        (TIME, "5 m", "not a unit of time"),
        (TIME, "2/h", "that is a rate"),
        (TIME, "250 FIT", "that is a rate"),
        (TIME, "10-20", "not a unit of time"),
        (TIME, "2 x 15 h", "not a unit of time"),
        (RATE, "5 y", "write a rate as"),
        (RATE, "2/500 h", "not a unit of time"),
        (RATE, "1e-999", "too small"),
        (SHARE, "99", "write 99%"),
        (SHARE, "0.9 h", "without a unit"),
        (DURATION, "0", "positive"),
        (NUMBER, "nan", "not a number"),
        (NUMBER, "1e999", "finite"),
        (NUMBER, True, "must be a number"),
    ],
)
def test_what_is_no_such_quantity_is_refused_with_the_reason(quantity, text, complaint):
    with pytest.raises(ModelError, match=complaint):
        quantity.read("it", text)


def test_a_million_digits_are_refused_like_any_number_too_large():
    with pytest.raises(ModelError, match="finite"):
        NUMBER.read("x", "9" * 1_000_001)


def test_keys_and_units_match_in_any_case_and_spacing():
    assert normalise_word(" Failure-Probability ") == normalise_word("failure  probability") == "failure_probability"
    assert [normalise_unit(name) for name in ("Hours", "YR", "km")] == ["h", "y", "km"]


def test_random_texts_raise_nothing_but_model_errors():
    pieces = [
        *"0019.,-+eE %/'_x^",
        "per ",
        "h",
        "y",
        "FIT",
        "10^",
        "⁻¹",
        "⁶",
        "million",
        "\u2212",
        "\u0663",
        "\n",
        "999",
    ]
    generator = random.Random(1)
    for _ in range(6000):
        text = generator.choice(["", "1", "2.5"]) + "".join(generator.choices(pieces, k=generator.randrange(7)))
        with suppress(ModelError):
            generator.choice([TIME, RATE, SHARE, NUMBER]).read("x", text, generator.choice(["h", "y", "km"]))
