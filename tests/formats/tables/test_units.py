"""Wherever a sheet shows a unit, it counts."""

import pytest

import rbd

PUMP = ["Pump", 2, 3]


def times_of(diagram):
    block = diagram.blocks["Pump"]
    return block.lifetime.mttf(), block.mttr


def merged(*ranges):
    def edit(book):
        for cells in ranges:
            book["Parts"].merge_cells(cells)

    return edit


@pytest.mark.parametrize(
    ("header", "ranges"),
    [
        ([["Part", "Times (days)"], [None, "MTBF", "MTTR"]], ["A1:A2", "B1:C1"]),
        ([["Part", "days"], [None, "MTBF", "MTTR"]], ["B1:C1"]),
        ([[None, "in days"], ["Part", "MTBF", "MTTR"]], ["B1:C1"]),
        ([[None, "[d]", "[d]"], ["Part", "MTBF", "MTTR"]], []),
        ([["Part", "MTBF", "MTTR"], [None, "days"]], ["A1:A2", "B2:C2"]),
        ([["Part", "Data"], [None, "MTBF", "MTTR"], [None, "d", "d"]], ["A1:A3", "B1:C1"]),
        ([["Pump skid (all times in days)"], [], ["Part", "MTBF", "MTTR"]], ["A1:C1"]),
        ([["days"], ["Part", "MTBF", "MTTR"]], ["A1:C1"]),
        ([["MTBF and MTTR are in days."], ["Part", "MTBF", "MTTR"]], []),
        ([["Units:", "days"], ["Part", "MTBF", "MTTR"]], []),
        ([["Times in years, MTBF in days"], ["Part", "MTBF", "MTTR (d)"]], []),
    ],
)
def test_a_unit_across_above_or_below_the_headings_serves_each_of_them(workbook, header, ranges):
    assert times_of(rbd.load(workbook(merged(*ranges), Parts=[*header, PUMP]))) == (48, 72)


@pytest.mark.parametrize(
    "title", ["Overhaul in 5 years", "Plant (d)", "Mission time in years", "Failure rates in a plant"]
)
def test_a_title_that_states_no_unit_changes_nothing(read, title):
    assert times_of(read(f"{title}\nPart,MTBF,MTTR\nPump,2,3\n")) == (2, 3)


def test_a_footnote_may_state_the_unit(read):
    assert times_of(read("Part,MTBF,MTTR\nPump,2,3\n\nMTBF in days and MTTR in weeks\n")) == (48, 504)


@pytest.mark.parametrize(
    ("title", "mtbf", "mttr"),
    [
        ("Rates per year", 8760 / 2, 8760 / 4),
        ("Rates (1/d)", 24 / 2, 24 / 4),
        ("Rates in FIT", 1e9 / 2, 1 / 4),
        ("Rates per million hours", 1e6 / 2, 1 / 4),
        ("Failure rates per year", 8760 / 2, 1 / 4),
        ("Rates per year; repair rates per day", 8760 / 2, 24 / 4),
    ],
)
def test_a_plain_unit_for_all_rates_is_that_of_the_repair_rate_too(read, title, mtbf, mttr):
    assert times_of(read(f"{title}\n\nPart,Failure rate,Repair rate\nPump,2,4\n")) == pytest.approx((mtbf, mttr))


@pytest.mark.parametrize(
    ("columns", "values"), [("MTBF", "2"), ("Eta,Beta", "2,1"), ("Model,Scale,Shape,Location", "weibull,1,1,1")]
)
def test_a_unit_for_lifetimes_serves_the_times_of_any_distribution(read, columns, values):
    pump = read(f"Lifetimes in days\n\nPart,{columns},MTTR\nPump,{values},3\n")
    assert times_of(pump) == pytest.approx((48, 3))


def test_durations_are_all_times_unless_the_sheet_has_phases(read):
    parts = "\n\nPart,MTBF,MTTR\nPump,2,3\n"
    assert times_of(read(f"Durations in days{parts}")) == (48, 72)
    for title, times in ("Durations in days", (2, 3)), ("All times in days", (48, 72)):
        mission = read(f"{title}{parts}\nPhase,Duration\nRun,5\n")
        assert (times_of(mission), mission.phases[0].duration) == (times, 120)


@pytest.mark.parametrize(
    ("title", "times"), [("All times in days", (48, 3)), ("MTBF in days", (2, 3)), ("All values in FIT", (2, 3))]
)
def test_a_unit_for_all_times_is_that_of_the_mission_times_too(read, title, times):
    assert read(f'{title}\n\nPart,MTBF\nPump,2\n\nsetting,value\ntimes,"2, 3 h"\n').times == times


def test_a_text_file_keeps_a_merged_heading_as_a_gap(read):
    assert times_of(read("Part,Times (days),\n,MTBF,MTTR\nPump,2,3\n")) == (48, 72)


@pytest.mark.parametrize("header", [",days,\nPart,MTBF,MTTR", "Part,λDU,λDD\n,FIT,"])
def test_a_unit_for_one_of_two_like_columns_in_a_text_file_is_an_error(problems, header):
    [problem] = problems(f"{header}\nPump,2,3\n")
    assert "may apply to this one too" in problem


def test_a_groups_title_completes_the_headings_below_it(workbook):
    rows = [
        ["Part", "Failure", None, "Repair"],
        [None, "Probability", "Rate", "Rate"],
        ["A", 0.01],
        ["B", None, 0.5, 4],
    ]
    blocks = rbd.load(workbook(merged("A1:A2", "B1:C1"), Parts=rows)).blocks
    assert (blocks["A"].lifetime.failure(0), blocks["B"].lifetime.mttf(), blocks["B"].mttr) == (0.01, 2, 0.25)


@pytest.mark.parametrize(("title", "heading"), [("Repair", "Mean"), ("Failure data", "Probability")])
def test_a_heading_whose_title_may_change_its_meaning_is_refused(workbook, title, heading):
    with pytest.raises(rbd.ModelError, match=f"{title} {heading}"):
        rbd.load(workbook(Parts=[[None, None, title], ["Part", "MTBF", heading], ["A", None, 0.01], ["B", 5]]))


def repair_time(workbook, value, code, heading="MTTR"):
    def edit(book):
        book["Parts"]["C2"].number_format = code

    return rbd.load(workbook(edit, Parts=[["Part", "MTBF", heading], ["Pump", 1e6, value]])).blocks["Pump"].mttr


@pytest.mark.parametrize(
    ("value", "code", "hours"),
    [
        (2.5, '# ?/?" d"', 60),
        (2.5, '# ?/4\\ "days"', 60),
        (1200, '#\\ ##0" d"', 28_800),
        (1200, "#'##0.0\\ \\d", 28_800),
        (2, '0" [d]"', 48),
        (2, '0\\ \\("days"\\)', 48),
        (2, "0 [$d-409]", 48),
        (2, '0.00E+00" d"', 48),
        (0.5, '[<1]0.0" d";0" h"', 12),
        (5, '[<1]0.0" d";0" h"', 5),
        (5, '[Blue][>=9]0" y";[>2]0" d";0" h"', 120),
        (5000, '0.0," kh"', 5000),
        (5, '_(* #,##0_);_(* \\(#,##0\\);_(* "-"_);_(@_)', 5),
        (8.5 / 24, "h:mm", 8.5),
        (30.25 / 24, "[h]:mm:ss", 30.25),
        (30 / 24, "[HH]:MM", 30),
        (0.5 / 24, "mm:ss", 0.5),
        ("8:30", "@", 8.5),
    ],
)
def test_a_time_is_the_one_that_its_format_shows(workbook, value, code, hours):
    assert repair_time(workbook, value, code) == hours


@pytest.mark.parametrize(
    ("value", "code", "heading", "complaint"),
    [
        (8, "h:mm", "MTTR", "hides part of this duration"),
        (0.3, "h:mm AM/PM", "MTTR", "time of day"),
        (0.3, "[h]:mm", "MTTR (min)", "or minutes and seconds"),
        (0.3, "[h]:mm", "Qty", "time of day"),
    ],
)
def test_a_duration_that_can_be_read_two_ways_is_an_error(workbook, value, code, heading, complaint):
    with pytest.raises(rbd.ModelError, match=complaint):
        repair_time(workbook, value, code, heading)


@pytest.mark.parametrize(
    ("heading", "cell", "mtbf"),
    [
        ("Failure rate (per year)", "2.5 x 10^-2", 40 * 8760),
        ("Failure rate (per year)", "2.5\u00d710⁻²", 40 * 8760),
        ("MTBF (min)", "1.2 million", 20_000),
        ("MTBF (y)", "2 x 10^3 h", 2000),
        ("FIT", "2.5 x 10^2", 4e6),
        ("FIT (x1000)", "2", 5e5),
        ("FIT (10^-9)", "250", 4e6),
        ("FPMH (10^6)", "4", 250_000),
    ],
)
def test_a_power_of_ten_does_not_displace_the_unit(read, heading, cell, mtbf):
    assert times_of(read(f"Part,{heading}\nPump,{cell}\n"))[0] == pytest.approx(mtbf)


@pytest.mark.parametrize("heading", ["λ (x10^6)", "Failure rate (10^6/h)"])
def test_rates_that_may_have_been_multiplied_by_a_million_are_refused(problems, heading):
    [problem] = problems(f"Part,{heading}\nPump,2\nFan,3\n")
    assert "(per 10^6 h)" in problem


def test_thousands_in_both_the_heading_and_the_format_are_refused(workbook):
    with pytest.raises(rbd.ModelError, match="both the heading and the cell's format"):
        repair_time(workbook, 5000, "#,##0,", "MTTR (1000 h)")


@pytest.mark.parametrize(
    ("title", "times"),
    [
        ("All MTBF values in days", (48, 3)),
        ("MTTR figures are given in days", (2, 72)),
        ("Times in days except MTBF in weeks", (336, 72)),
        ("MTBF quoted in thousands of hours", (2000, 3)),
        ("Mean time between failures = days. Draft", (48, 3)),
        ("Unit: days", (48, 72)),
        ("Down times in days", (2, 72)),
        ("Lead times in weeks", (2, 3)),
        ("Target MTBF: 100000 h", (2, 3)),
        ("Unit: D", (2, 3)),
    ],
)
def test_a_stated_unit_applies_to_what_it_is_stated_for(read, title, times):
    assert times_of(read(f"{title}\nPart,MTBF,MTTR\nPump,2,3\n")) == times


@pytest.mark.parametrize("title", ["Failures per million hours", "Rates x 10^-6"])
def test_a_title_may_state_the_scale_of_the_rates(read, title):
    assert times_of(read(f"{title}\nPart,Failure rate\nPump,2\n"))[0] == pytest.approx(5e5)


def test_a_footnote_may_take_two_cells(read):
    assert times_of(read("Part,Supplier,MTBF,MTTR\nPump,Acme,2,3\nNote:,MTBF in days\n")) == (48, 3)


@pytest.mark.parametrize(("title", "is_noted"), [("Rates are annual", True), ("Failure rates over 20 years", False)])
def test_a_title_that_may_state_a_unit_in_other_words_gets_a_note(read, title, is_noted):
    notes = read(f"{title}\nPart,Failure rate\nPump,0.002\n").notes
    assert any("may state a unit" in note for note in notes) == is_noted


@pytest.mark.parametrize("joint", ["\n", "; "])
def test_mission_times_may_have_a_unit_of_their_own_in_a_title(read, joint):
    diagram = read(f"All times in years{joint}Mission times in days\n\nPart,MTBF\nPump,2\n\nsetting,value\ntimes,3\n")
    assert (diagram.times, diagram.blocks["Pump"].lifetime.mttf()) == ((72,), pytest.approx(2 * 8760))
    assert 'the unit "days", which the sheet states, applies to the mission times' in diagram.notes
