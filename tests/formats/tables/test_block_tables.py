import pytest

import rbd

PUMPS = rbd.Diagram({"Süd": 0.9, "Nord": 0.88, "sink": {"k": 2}}, "source -> Süd, Nord -> sink")
PLAIN = 'name,model,k,inputs\nSüd,0.9,,source\nNord,0.88,,source\nsink,,2,"Süd, Nord"\n'
GERMAN = "Kühlkreis 2;;;\r\n;;;\r\nName;Model;K;Inputs\r\nSüd;0,9;;source\r\nNord;0,88;;source\r\nsink;;2;Süd, Nord\r\n"


def pump(headings, cells, separator=","):
    """A table of one block, with the given columns."""
    rows = ["name", "inputs", *headings], ["Pump", "source", *cells], ["sink", "Pump", *[""] * len(cells)]
    return "".join(separator.join(f'"{cell}"' for cell in row) + "\n" for row in rows)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_the_encoding_changes_nothing(csv_file, encoding):
    assert rbd.load(csv_file(GERMAN, encoding)) == PUMPS


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.rstrip(),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", ",,\n\n"),
        PLAIN.replace("source\n", "source,\n").replace('"\n', '",\n'),
        PLAIN.replace(",", " , "),
        PLAIN.replace("Süd, Nord", "süd\nNORD,"),
        PLAIN.replace("Süd, Nord", "Süd; Nord"),
        PLAIN.replace("name,model,k,inputs", " NAME ,Model:,K (votes),Inputs (between commas)"),
        PLAIN.replace("source", "Source").replace("sink", "sink\u00a0"),
        PLAIN.replace("0.9,", "90%,").replace("0.88", '"0,88"'),
        PLAIN.replace("Nord,0.88", "name,model,k,inputs\nNord,0.88"),
        PLAIN.replace("Nord,0.88", "The north side\nNord,0.88") + "\nChecked by Kim\n",
        "Cooling; pumps\nSource:,SAP\nName:,Kim,Model:,X200\n\n" + PLAIN,
        "".join(f",{line}\n" for line in PLAIN.splitlines()),
        "".join(f"{index or ''},{line}\n" for index, line in enumerate(PLAIN.splitlines())),
        PLAIN.replace("Süd,0.9", "Su\u0308d\u200b,0.9"),
        "sep=;\n" + GERMAN,
        GERMAN.replace(";", "\t"),
        GERMAN.replace(";", "|"),
    ],
)
def test_a_table_as_people_save_it_is_the_clean_one(read, text):
    assert read(text) == PUMPS


def test_an_empty_row_for_the_sink_in_any_case_is_just_the_sink(read):
    assert read("name,model,inputs\nSource,,\nA,0.9,source\nSINK,,A\n") == rbd.Diagram(
        {"A": 0.9}, "source -> A -> sink"
    )


@pytest.mark.parametrize(
    ("heading", "cell", "record"),
    [
        ("Rate [1/h]", "2", {"rate": 2}),
        ("Rate (1/y)", "0.876", {"rate": 1e-4}),
        ("rate per year", "0.876", {"rate": 1e-4}),
        ("Rate (FIT)", "250", {"rate": 2.5e-7}),
        ("Rate (1e-6/h)", "3", {"rate": 3e-6}),
        ("Rate (per million hours)", "3", {"rate": 3e-6}),
        ("Mean (y)", "5", {"mean": 43_800}),
        ("Mean (y)", "5 d", {"mean": 120}),
        ("Mean in days", "5", {"mean": 120}),
        ("Mean\uff08y\uff09", "5", {"mean": 43_800}),
        ("mean_y", "5", {"mean": 43_800}),
        ("Mean\n(1000 h)", "5", {"mean": 5000}),
    ],
)
def test_a_headings_unit_serves_the_cells_that_have_none(read, heading, cell, record):
    assert read(pump(["model", heading], ["exponential", cell])).blocks["Pump"].lifetime == rbd.Exponential(**record)


def test_a_row_of_units_belongs_to_the_header(read):
    diagram = read("name,model,mean,mttr,inputs\n,,[y],d,-\nA,exponential,1,1,source\nsink,,,,A\n")
    assert (diagram.blocks["A"].lifetime.mean, diagram.blocks["A"].mttr) == (8760, 24)


def test_a_heading_in_per_cent_divides_by_100(read):
    assert read(pump(["Probability (%)"], ["99,999"])).blocks["Pump"].lifetime.survival(0) == 0.99999


@pytest.mark.parametrize("title", ["Time unit: years", "time_unit,y"])
def test_a_title_row_that_states_the_time_unit_counts(read, title):
    assert read(f"{title}\n{PLAIN}").time_unit == "y"


@pytest.mark.parametrize(
    ("scale", "shape", "separator", "expected"),
    [
        ("1,200", "1.8", ",", 1200),
        ("1,200", "1,8", ";", 1.2),
        ("1.200", "1,8", ";", 1200),
        ("1.200 h", "1.8", ";", 1.2),
        ("1.200", "2", ",", 1.2),
        ("1.200,5", "2", ";", 1200.5),
        ("1 200", "2", ";", 1200),
    ],
)
def test_the_files_other_numbers_tell_thousands_from_decimals(read, scale, shape, separator, expected):
    diagram = read(pump(["model", "scale", "shape"], ["weibull", scale, shape], separator))
    assert diagram.blocks["Pump"].lifetime.scale == expected


@pytest.mark.parametrize(
    ("cells", "separator"),
    [(["1,200", "2", "3"], ","), (["1.200", "2", "3"], ";"), (["1,200", "1.8", "2,5"], ";")],
)
def test_a_number_with_no_clue_or_with_both_is_an_error_at_its_cell(problems, cells, separator):
    [problem] = problems(pump(["model", "scale", "shape", "mttr", "cost"], ["weibull", *cells, "9.5"], separator))
    assert problem.startswith(f'row 2, column D "scale": "{cells[0]}" can be read two ways')


def test_unknown_columns_are_named_in_a_note(read):
    headings = ["Probability", "Supplier", "Date", "Location", "Flow", "Unit"]
    diagram = read(pump(headings, ["0.9", "Acme", "01.02.2024", "Hall 3", "30", "piece"]))
    assert diagram.blocks["Pump"].lifetime.survival(0) == 0.9
    assert diagram.notes == ('ignored the columns "Supplier", "Date", "Location", "Flow" and "Unit"',)


@pytest.mark.parametrize(
    ("headings", "cells", "complaint"),
    [
        (["Probabilty"], ["0.9"], 'Did you mean "probability"'),
        (["Probability of success"], ["0.9"], "Rename it probability or failure_probability"),
        (["Failure probabilty"], ["0.1"], "Rename it failure_probability"),
        (["Unreliabilty"], ["0.1"], "Rename it failure_probability"),
        (["Zuverlässigkeit"], ["0,9"], "may say how reliable"),
        (["model", "Base failure rate"], ["exponential", "1e-4"], "rename it failure_rate"),
        (["probability", "Spares"], ["0.9", "1"], "redundancy"),
        (["probability", "Type"], ["0.9", "cold standby"], "redundancy"),
        (["probability", "Required"], ["0.9", "no"], "does without some parts"),
        (["probability", "Quantity (spare)"], ["0.9", "2"], "how many units"),
        (["MTBF", "Units"], ["900", "3"], "Rename it quantity"),
        (["MTBF", "Duty cycle"], ["900", "50%"], "may scale the failure rates"),
        (["model", "mean", "mtr"], ["exponential", "100", "5"], 'Did you mean "mttr"'),
        (["model", "mean", "Time to repair"], ["exponential", "100", "5"], "rename it mttr"),
        (["model", "scale", "shape", "locaton"], ["weibull", "9", "2", "5"], 'Did you mean "location"'),
        (["modle"], ["0.9"], 'Did you mean "model"'),
        (["model", "Votes"], ["0.9", "1"], 'Did you mean "k"'),
        (["model", "mean", "Unit"], ["exponential", "5", "years"], "a column of units"),
        (["model", "Common cause"], ["0.9", "Flood"], "a table of common causes"),
    ],
)
def test_a_column_that_would_change_the_answer_is_never_passed_over(problems, headings, cells, complaint):
    [problem] = problems(pump(headings, cells))
    assert problem.startswith("row 1, column")
    assert complaint in problem
    assert "--ignore" in problem


def test_a_model_year_is_no_model(read):
    assert read(pump(["Model", "Model year"], ["0.9", "2019"])).notes == ('ignored the column "Model year"',)


def test_a_slip_in_the_headings_that_mark_a_table_is_named(problems):
    first, second = problems("Nane,Model,Input\nA,0.9,source\nsink,,A\n")
    assert first.startswith('row 1, column A: "Nane" is not a key. Did you mean "name"?')
    assert second.startswith('row 1, column C: "Input" is not a key. Did you mean "inputs"?')


def test_all_problems_come_at_once_each_at_its_cell(problems):
    text = "name;model;rate;k;inputs\nA;exponential;-5;;source\nB;#REF!;;;source\nPump;0,9;;3;A, B\nsink;;;;Pmup\n"
    assert [problem.split(":")[0] for problem in problems(text)] == [
        'row 2, column C "rate"',
        'row 3, column B "model"',
        'row 4, column D "k"',
        'row 5, column E "inputs"',
    ]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("name,model,inputs\nA,0.9,source\nB,0.9,source\nsink,,A\n", 'row 3: block "B" cannot reach the sink'),
        ("name,model,inputs\nA,0.9,source\nA,0.8,source\nsink,,A\n", 'row 3, column A "name": "A" is given twice'),
        ("name,model,inputs\nA,0.9,source\n,0.8,source\nsink,,A\n", "the row has no name"),
        ("name,model,inputs\nA,0.9,source\n", "sink: it needs a row"),
        ("name,model,inputs\nA,0.9,#REF!\nsink,,A\n", "the cell holds the error #REF!"),
        ("name,model,inputs\nA,0.9,source\nsink,,A,source\n", "row 3: the row has 4 cells, and the header has 3"),
        ("name,inputs,model,note\nA,source,0,9,\nsink,A,,\n", 'such as "0,9"'),
        ('name,model,inputs\nA,0.9,source\nsink,,"A', "row 3, column C: the quote that opens here is not closed"),
        ("name,inputs,model\nsink,A,\nA,source", "row 3: the file is cut short"),
        ("name,model,model,inputs\nA,0.9,0.8,source\nsink,,,A\n", "model is given in two columns"),
        ('name,model,units,inputs\nA,standby,"[{model: ",source\nsink,,,A\n', "Check its brackets"),
        ("name,model,inputs\n", "no table of blocks or links"),
        ("Dear Kim,\nhere it is.\n", "no table of blocks or links"),
        (PLAIN + "\nsetting,value\ntime_units,y\n", 'Did you mean "time_unit"'),
        (PLAIN + '\nsetting,value\ntimes,"100,200"\n', "can be read two ways"),
        (PLAIN + '\nname,blocks,beta\nFlood,"Süd, Nort",0.1\n', 'row 7, column B "blocks"'),
    ],
)
def test_a_fault_gets_one_complaint(problems, text, complaint):
    [problem] = problems(text)
    assert complaint in problem


def test_a_model_named_model_starts_no_block_table(read):
    diagram = read(PLAIN + "\nsetting,value\nname,Model\ntime_unit,y\n")
    assert (diagram.name, diagram.time_unit) == ("Model", "y")


def test_the_sinks_row_may_leave_off_its_empty_cells_and_its_line_end(read):
    assert len(read("name,inputs,model\nA,source,0.9\nsink,A").edges) == 2


@pytest.mark.parametrize("inputs", ["Pump, north, Valve", "valve,pump,north", '"Pump, north", Valve'])
def test_a_name_in_inputs_may_hold_a_comma(read, inputs):
    diagram = read(f"name;model;inputs\nPump, north;0,9;source\nValve;0,9;source\nsink;;{inputs}\n")
    assert {start for start, end in diagram.edges if end == "sink"} == {"Pump, north", "Valve"}


def test_inputs_that_can_be_cut_two_ways_are_an_error(problems):
    [problem] = problems("name;model;inputs\nA;0,9;source\nB;0,9;source\nA, B;0,9;source\nsink;;A, B\n")
    assert problem.startswith('row 5, column C "inputs": "A, B" can be read two ways')


def test_nested_values_are_inline_yaml(read):
    units = "[{model: exponential, mean: 1 y}, {model: exponential, mean: 500}]"
    group = read(pump(["model", "units", "switch"], ["standby", units, "98%"])).blocks["Pump"].lifetime
    assert group == rbd.Standby(units=[rbd.Exponential(mean=8760), rbd.Exponential(mean=500)], switch=0.98)


def test_a_row_may_name_a_table_beside_it_as_its_diagram(read, csv_file):
    csv_file(PLAIN, name="pumps.csv")
    assert read(pump(["diagram"], ["pumps.csv"])).blocks["Pump"].diagram == PUMPS


def test_a_problem_in_a_sub_diagram_is_found_in_its_row(problems):
    text = "name,model,diagram,inputs,in_diagram\nT,,t,source,\nsink,,,T,\nA,1.5,,source,t\nsink,,,A,t\n"
    [problem] = problems(text)
    assert problem.startswith('row 4, column B "model": diagram "t": block "A"')


def test_a_part_whose_value_is_left_blank_is_named_in_a_note(read):
    [note] = read(PLAIN.replace("0.88", "")).notes
    assert note.startswith('rows with no value are assumed never to fail: "Nord".')


def test_too_many_inputs_are_refused_before_any_is_looked_up(read, monkeypatch):
    monkeypatch.setattr("rbd.limits.EDGES", 10)
    with pytest.raises(rbd.LimitError, match="limit of 10 edges"):
        read("name;inputs\nsink;" + "source," * 11)


def test_too_many_rows_are_refused_before_any_is_read(read, monkeypatch):
    monkeypatch.setattr("rbd.limits.NODES", 10)
    with pytest.raises(rbd.LimitError, match="limit of 10 rows"):
        read('"never closed\n' + "A,0.9\n" * 10)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Units", "pcs"), ("Scale", "1:10"), ("Location", "12B"), ("Rate (Gbps)", "10"), ("Repair cost", "500")],
)
def test_a_column_that_only_sounds_like_a_key_is_ignored(read, heading, cell):
    diagram = read(pump(["probability", heading], ["0.9", cell]))
    assert diagram == read(pump(["probability"], ["0.9"]))
    assert diagram.notes == (f'ignored the column "{heading}"',)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        (["rate"], ["high"]),
        (["probability", "rate"], ["0.9", "1e-4"]),
        (["model", "scale", "shape", "location"], ["weibull", "100", "2", "5 yrz"]),
    ],
)
def test_a_column_that_a_row_may_need_is_not_ignored(problems, headings, cells):
    assert problems(pump(headings, cells))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("MTBF", "5000"),
        ("M.T.T.F. [kh]", "5000 h"),
        ("MTBF / h", "5000"),
        ("Mean time between failures (h)", "\uff15\uff10\uff10\uff10"),
        ("Unit MTBF (hrs)", "5 000"),
        ("failureRate", "2e-4"),
        ("Failure rate each (FIT)", "200000"),
        ("FIT", "200000"),
        ("FPMH", "200"),
        ("λ (10⁻⁶/h)", "200"),
        ("Lambda [f/yr]", "1.752"),
        ("Failures per million hours", "200"),
    ],
)
def test_the_fields_words_head_a_column_and_need_no_model(read, heading, cell):
    diagram = read(pump([heading], [cell]))
    assert (diagram.blocks["Pump"].lifetime.mttf(), diagram.notes) == (pytest.approx(5000), ())


@pytest.mark.parametrize("word", ["mttf", "hazard_rate", "fpmh", "lambda_du", "prob", "unavailability", "reliability"])
def test_a_heading_means_what_the_word_does_in_a_model_file(read, word):
    assert read(pump([word], ["0.25"])) == rbd.Diagram({"Pump": {word: 0.25}}, "source -> Pump -> sink")


def test_eta_and_beta_make_a_weibull(read):
    assert read(pump(["η (y)", "β"], ["2", "1.5"])).blocks["Pump"].lifetime == rbd.Weibull(scale=17_520, shape=1.5)


@pytest.mark.parametrize("heading", ["Failure rate (FIT)", "MTBF (y)"])
def test_one_thing_in_two_columns_must_agree_to_the_digits_typed(read, problems, heading):
    agreeing = {"Failure rate (FIT)": "33333", "MTBF (y)": "3.4"}[heading]
    assert read(pump(["MTBF (h)", heading], ["30000", agreeing])).blocks["Pump"].lifetime.mttf() == pytest.approx(
        30_000, rel=2e-5
    )
    [problem] = problems(pump(["MTBF (h)", heading], ["30000", "5"]))
    assert "disagree" in problem
    assert f'--ignore "{heading}"' in problem


@pytest.mark.parametrize(
    ("headings", "cells", "word", "cell"),
    [
        (["probability"], ["0.9"], "MTBF", "5000"),
        (["probability"], ["0.9"], "MTBF", "5,000"),
        (["model"], ["0.9"], "Reliability", "0.7"),
        (["model", "mean"], ["exponential", "100"], "Failure rate", "0.5"),
        (["model", "mean", "mttr"], ["exponential", "100", "5"], "Repair rate", "0.5"),
        (["model", "scale", "shape"], ["weibull", "100", "2"], "Beta", "0.1"),
    ],
)
def test_a_row_that_is_complete_under_our_own_keys_keeps_its_answer(read, headings, cells, word, cell):
    diagram = read(pump([*headings, word], [*cells, cell]))
    assert diagram == read(pump(headings, cells))
    assert diagram.notes == (f'ignored the column "{word}" where it disagrees with its row: "Pump"',)


def test_a_more_precise_synonym_does_not_change_a_complete_row(read):
    diagram = read(pump(["model", "rate", "MTBF"], ["exponential", "1e-4", "10432"]))
    assert (diagram.blocks["Pump"].lifetime, diagram.notes) == (rbd.Exponential(rate=1e-4), ())


@pytest.mark.parametrize(("heading", "cell"), [("Spares", "0"), ("Required", "yes"), ("Availability", "in stock")])
def test_a_column_whose_cells_cannot_change_the_answer_gets_a_note(read, heading, cell):
    assert read(pump(["MTBF", heading], ["900", cell])).notes == (f'ignored the column "{heading}"',)


@pytest.mark.parametrize(("heading", "typed"), [("Spares", "spares"), ("Qty", "QTY"), ("MTTR (h)", "mttr")])
def test_any_column_can_be_ignored(read, heading, typed):
    diagram = read(pump(["MTBF", heading], ["900", "2"]), ignore=[typed, "Colour"])
    assert diagram == read(pump(["MTBF"], ["900"]))
    assert diagram.notes == ('there is no column "Colour" to ignore',)


@pytest.mark.parametrize(
    ("cells", "is_named"),
    [(",,", True), ("-,,", True), (",,1", True), ("junction,,", False), (",2,", False), (",1oo2,", False)],
)
def test_a_row_with_no_value_is_named_unless_it_is_a_vote_or_says_junction(read, cells, is_named):
    rows = "A,source,0.9,,", "B,source,0.9,,", f'Tee,"A, B",{cells}', "sink,Tee,,,"
    diagram = read("name,inputs,model,required,qty\n" + "\n".join(rows) + "\n")
    assert not diagram.blocks["Tee"].can_fail
    assert ('"Tee"' in " ".join(diagram.notes)) == is_named


def test_a_junction_has_no_values(problems):
    [problem] = problems(pump(["model", "MTBF"], ["junction", "900"]))
    assert "a junction never fails" in problem


@pytest.mark.parametrize(
    "text",
    [
        "name,inputs,probability,supplier\nA,source,0,9\nsink,A\n",
        "name,inputs,probability,\nA,source,0,9\nsink,A,,\n",
        "name,inputs,mtbf,note\nA,source,2,5 y\nsink,A\n",
        "name,mtbf,maker\nA,2,500\nB,900\nC,900,Acme\n",
    ],
)
def test_decimals_that_spill_into_an_ignored_column_are_an_error(problems, text):
    assert "may be one number that runs on into the next column" in problems(text)[0]


def test_whole_numbers_beside_a_column_of_prices_are_not_suspected(read):
    assert read("name,mtbf,price\nA,2000,500\nB,900,20\n").blocks["A"].lifetime.mttf() == 2000


def test_a_fault_that_runs_down_a_column_is_reported_once(problems):
    [problem] = problems("name,MTBF (furlongs)\n" + "".join(f"Part {index},{index}00\n" for index in range(1, 41)))
    assert problem.startswith('row 2, column B "MTBF (furlongs)": block "Part 1"')
    assert problem.endswith("The same goes for rows 3, 4, 5, 6, 7, 8, 9, 10 and 31 more")


def test_different_names_that_are_missing_are_each_reported(problems):
    assert len(problems("name;model;inputs\nA;0.9;source, 1\nsink;;A, 2\n")) == 2


@pytest.mark.parametrize(
    "text",
    ["from,to,mtbf\n" + "".join(f"a{index},b{index},5\n" for index in range(8)), "name;inputs\n" + "a;b,c,d\n" * 8],
)
def test_a_table_is_counted_before_its_rows_are_read(read, monkeypatch, text):
    monkeypatch.setattr("rbd.limits.NODES", 20)
    monkeypatch.setattr("rbd.limits.EDGES", 20)
    with pytest.raises(rbd.LimitError, match="limit of 20"):
        read(text + '"never closed\n')
