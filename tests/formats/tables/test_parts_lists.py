import pytest
from openpyxl.styles import Font

import rbd

HEADER = "Part,Qty,Failure rate (FIT)\n"
ROWS = "Controller,1,200\nCapacitor,40,20\nResistor,100,2\n"
BOARD = rbd.Diagram(
    {
        "Controller": {"rate": "200 FIT"},
        "Capacitor": {"rate": "20 FIT", "quantity": 40},
        "Resistor": {"rate": "2 FIT", "quantity": 100},
    },
    "source -> Controller -> Capacitor -> Resistor -> sink",
)


def with_column(heading, *cells):
    lines = (HEADER + ROWS).splitlines()
    return "".join(f"{line},{cell}\n" for line, cell in zip(lines, [heading, *cells], strict=True))


def test_a_table_with_no_wiring_is_a_series_with_a_note(read):
    diagram = read(HEADER + ROWS)
    assert diagram == BOARD
    assert rbd.Probability(diagram).mttf() == pytest.approx(1e9 / 1200)
    [note] = diagram.notes
    assert "series" in note


@pytest.mark.parametrize("word", ["Name", "Component", "ITEM", "Equipment", "Part name", "Description", "Tag"])
def test_a_parts_name_goes_by_many_headings(read, word):
    assert read(HEADER.replace("Part", word) + ROWS) == BOARD


def test_of_several_columns_the_one_in_words_names_the_parts(read):
    numbered = "".join(f"{index},{row}\n" for index, row in enumerate(ROWS.splitlines(), 1))
    assert read("Item,Description,Qty,FIT\n" + numbered) == BOARD


def test_the_column_that_the_inputs_use_names_a_wired_tables_rows(read):
    diagram = read("Equipment,Tag,Reliability,Inputs\nFeed pump,P-1,0.9,source\nOutlet,sink,,P-1\n")
    assert list(diagram.blocks) == ["P-1"]


@pytest.mark.parametrize(
    "total",
    [
        "Total,141,1200",
        "TOTAL:,,1200",
        "Grand total (FIT),,#REF!",
        "Board total,,1200",
        "Total board 7,,1200",
        "Σ,141,",
        ",141,",
        ",,1200",
        ",Total,1200",
        "System MTBF (h),,833333",
        "Total,,1200\nMTBF,,833333\nSigned off for release,,",
        "Prepared by,Kim,",
        "-----,---,-----",
        "Note: at 40 °C,,",
    ],
)
def test_a_total_or_a_remark_is_no_part(read, total):
    diagram = read(f"{HEADER}{ROWS}{total}\n")
    assert diagram == BOARD
    assert len(diagram.notes) > 1


@pytest.mark.parametrize(
    "name", ["Total pressure sensor", "Sum amplifier", "Totaliser", "source", "Sink", "FIT", "System"]
)
def test_a_part_may_sound_like_something_else(read, name):
    assert rbd.Probability(read(f"{HEADER}{ROWS}{name},1,800\n")).mttf() == pytest.approx(1e9 / 2000)


def test_a_last_part_that_equals_the_sum_is_pointed_out(read):
    assert '"Board 7" is read as a part' in read(f"{HEADER}{ROWS}Board 7,,1200\n").notes[1]


def test_sections_and_their_subtotals_are_no_parts(read):
    rows = "Logic,,\nController,1,200\nSubtotal,,200\nPassives,,\nCapacitor,40,20\nResistor,100,2\nSubtotal,,1000\n"
    assert read(HEADER + rows) == BOARD


def test_a_bold_or_merged_row_is_a_subtitle(workbook):
    def set_off(book):
        book["Board"]["A2"].font = Font(bold=True)
        book["Board"].merge_cells("A4:C4")

    rows = ["Logic"], ["Controller", 1, 200], ["Passives"], ["Capacitor", 40, 20], ["Resistor", 100, 2]
    assert rbd.load(workbook(set_off, Board=[["Part", "Qty", "FIT"], *rows])) == BOARD


@pytest.mark.parametrize("row", ["Relay,,", "Relay", "Relay,1,", "Relay,1,TBD", "Relay,1,n/a", "UPS,,"])
@pytest.mark.parametrize("is_first", [False, True])
def test_a_part_with_no_value_is_unknown(read, row, is_first):
    diagram = read(f"{HEADER}{row}\n{ROWS}" if is_first else f"{HEADER}{ROWS}{row}\n")
    name = row.split(",")[0]
    assert (name,) in list(rbd.cut_sets(diagram))
    with pytest.raises(rbd.ModelError, match=name):
        rbd.Probability(diagram).mttf()


def test_a_list_with_no_data_yet_has_its_cut_sets(read):
    assert rbd.cut_sets(read("Part,Qty,Required\nFan,4,3\nBoard,1,1\n")).count == 6 + 1


def test_an_option_gives_the_parts_without_a_value_one(read):
    assert rbd.Probability(read("Part,Probability\nA,0.5\nB,\n", nodes=0.9)).reliability() == pytest.approx(0.45)


def test_a_part_with_a_rate_of_zero_never_fails(read):
    assert rbd.Probability(read(f"{HEADER}{ROWS}Label,2,0\n")).mttf() == pytest.approx(1e9 / 1200)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Qty,Required", "3,2"),
        ("n,k", "3,2"),
        ("Voting", "2oo3"),
        ("Qty (pcs),Redundancy", "3 pcs,N+1"),
        ("Redundancy,Remark", "2oo3,2oo3"),
    ],
)
def test_a_vote_among_copies_has_several_notations(read, headings, cells):
    diagram = read(f"Part,Reliability,{headings}\nSensor,0.9,{cells}\n")
    assert rbd.Probability(diagram).reliability() == pytest.approx(0.972)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Total (FIT)", [200, 800, 200]),
        ("Total failure rate", [200, 800, 200]),
        ("Qty x λ", [200, 800, 200]),
        ("Line failure rate (FPMH)", [0.2, 0.8, 0.2]),
        ("Line MTBF (h)", [5e6, 1.25e6, 5e6]),
        ("Share of failure rate", ["17%", "67%", "17%"]),
        ("Model", ["STM32F4", "X7R", "0603"]),
        ("Source", ["SN 29500", "supplier", "field"]),
        ("Units", ["pcs", "pcs", "pcs"]),
    ],
)
def test_a_column_that_adds_nothing_gets_a_note(read, heading, cells):
    diagram = read(with_column(heading, *cells))
    assert (diagram, diagram.notes[1:]) == (BOARD, (f'ignored the column "{heading}"',))


@pytest.mark.parametrize(
    ("heading", "cells", "complaint"),
    [
        ("Total (FIT)", [400, 1600, 400], "may be a failure rate"),
        ("Vorgänger", ["source", "Controller", "Controller"], "how the parts are connected"),
        ("Feeds", ["Resistor", "Resistor", ""], "how the parts are connected"),
        ("Level", [1, 2, 2], "assemblies of others"),
        ("Parallel group", ["", 1, 1], "in parallel"),
        ("Required", [1, 1, "yes"], "not a number"),
        ("Configuration", ["single", "parallel", "single"], "redundancy"),
        ("Model", ["exponental", "", ""], 'Did you mean "exponential"'),
    ],
)
def test_a_column_that_says_more_than_a_series_is_refused(problems, heading, cells, complaint):
    [problem] = problems(with_column(heading, *cells))
    assert complaint in problem


def test_links_under_other_headings_are_no_parts_list(problems):
    assert "one end of each link" in problems("Name,Node A,Node B,Availability\nL1,Bonn,Kiel,0.9\n")[0]


def test_a_vote_that_is_merged_over_two_parts_is_refused(workbook):
    rows = [["Part", "MTBF", "Redundancy"], ["Pump A", 900, "1oo2"], ["Pump B", 900]]
    with pytest.raises(rbd.ModelError, match="merged over several rows"):
        rbd.load(workbook(lambda book: book["Parts"].merge_cells("C2:C3"), Parts=rows))


def test_parts_of_one_name_are_numbered_only_where_something_tells_them_apart(read, problems):
    assert list(read("Part,MTBF,Place\nSeal,900,inlet\nSeal,900,outlet\n").blocks) == ["Seal", "Seal (2)"]
    assert "given twice" in problems("Part,MTBF,Place\nSeal,900,inlet\nSeal,900,inlet\n")[0]


def test_a_title_block_with_labels_is_no_table(read):
    assert read(f"Equipment:,Board 7,Model:,X200\nDate:,May\n{HEADER}{ROWS}") == BOARD


@pytest.mark.parametrize("option", [{"two_way": True}, {"links": 0.9}, {"sink": "Capacitor"}])
def test_the_options_of_a_network_are_refused(problems, option):
    [problem] = problems(HEADER + ROWS, **option)
    assert problem.startswith("--")


@pytest.mark.parametrize(
    "text",
    [
        "Part,Reliability,Redundancy\nPump A,0.9,1oo2\nPump B,0.9,1oo2\n",
        "name;probability;Redundancy;inputs\nOld;0.9;1oo2;source\nNew;0.8;1oo2;source\nsink;;;Old, New\n",
    ],
)
def test_one_out_of_two_on_each_of_two_peers_can_be_read_two_ways(problems, text):
    [problem] = problems(text)
    assert "or be the vote among them" in problem


def test_unlike_parts_may_each_have_the_same_redundancy(read):
    diagram = read("Part,Reliability,Redundancy\nPump,0.9,1oo2\nValve,0.9,1oo2\n")
    assert rbd.Probability(diagram).reliability() == pytest.approx(0.99**2)


@pytest.mark.parametrize("heading", ["Number", "#", "Menge"])
def test_whole_numbers_that_may_be_quantities_are_refused(problems, heading):
    [problem] = problems(HEADER.replace("Qty", heading) + "Diode,4,2\nRelay,2,9\n")
    assert "Rename it quantity" in problem


def test_a_column_that_counts_the_rows_is_no_quantity(read):
    assert rbd.Probability(read("#,Part,FIT\n1,Diode,2\n2,Relay,8\n")).mttf() == pytest.approx(1e8)


def test_a_part_is_not_counted_once_for_each_failure_mode(problems):
    assert "given twice" in problems("Part,FIT,Failure mode\nDiode,5,open\nDiode,5,short\n")[0]


@pytest.mark.parametrize(
    ("text", "note"),
    [("Part,MTBF\nPump,900\nPump (standby),900\n", "does not give redundancy"), ("Part,λ\nPump,25\n", "25 per hour")],
)
def test_what_is_likely_meant_otherwise_gets_a_note(read, text, note):
    assert note in read(text).notes[1]


@pytest.mark.parametrize(
    ("heading", "cell", "complaint"),
    [
        ("Units/system", "3", "how many units there are"),
        ("Failures allowed", "1", "redundancy"),
        ("Protection", "1+1", "redundancy"),
        ("Recovery time", "8", "how long a repair takes"),
        ("repairtime", "8", "how long a repair takes"),
        ("Failure time", "8", "time to failure"),
        ("Weibull shape", "2", "Weibull"),
        ("In use", "no", "does without"),
        ("Status", "removed", "does without"),
        ("Time basis", "years", "unit of the times"),
        ("", "years", "unit of the times"),
    ],
)
def test_what_bears_on_the_answer_is_refused_under_other_headings_too(problems, heading, cell, complaint):
    assert complaint in problems(f"Part,{heading},MTBF,MTTR\nPump,{cell},500,2\n")[0]


def test_a_part_of_high_availability_is_no_result_and_an_average_is_no_part(read):
    parts = read("Part,MTBF\nPump,500\nSwitch high availability,900\nAverage,700\nTotals per rack,321\n")
    assert list(parts.blocks) == ["Pump", "Switch high availability"]


def test_a_quantity_in_a_name_gets_a_note(read):
    notes = read("Part,MTBF\nPump x2,5\n3 x Fan,4\nDisk (4 off),3\nCable 3 x 2,9\n").notes
    assert any('there is one of "Pump x2", "3 x Fan" and "Disk (4 off)".' in note for note in notes)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Proof test interval (months)", "Annual"),
        ("Proof test", "every 2 years"),
        ("Test frequency", "Quarterly"),
        ("Inspection interval", "12"),
        ("DC", "High"),
        ("DC", "good"),
        ("Repair rate", "slow"),
    ],
)
def test_a_test_or_a_repair_that_is_given_in_words_is_not_passed_over(problems, heading, cell):
    (problem,) = problems(f"Part,λDU (FIT),{heading}\nValve,2100,{cell}\n")
    assert heading in problem


@pytest.mark.parametrize(("heading", "cell"), [("Test frequency", "100 kHz"), ("Tested", "yes"), ("DC", "24 V")])
def test_an_electrical_column_is_no_test(read, heading, cell):
    assert f'ignored the column "{heading}"' in read(f"Part,FIT,{heading}\nChoke,2,{cell}\n").notes


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("DC", "Frankfurt"),
        ("DC", "24 vdc"),
        ("PTC", "MF-R050"),
        ("Proof test interval", "Not required"),
        ("Inspection", "Monthly"),
        ("DC", "Low voltage"),
        ("Test", "every unit"),
        ("Test", "3 day burn-in"),
        ("Tested", "once"),
    ],
)
def test_words_that_give_no_proof_test_are_ignored(read, heading, cell):
    diagram = read(f"name,model,rate,inputs,{heading}\nServer,exponential,1e-5,source,{cell}\nsink,,,Server,\n")
    assert diagram.notes == (f'ignored the column "{heading}"',)


@pytest.mark.parametrize(("headings", "cells"), [("Tested", "12.03.2024"), ("PTI,Inspection", "1 y,monthly")])
def test_a_safety_sheet_may_say_when_it_was_tested_and_how_often_it_is_inspected(read, headings, cells):
    ignored = headings.split(",")[-1]
    assert f'ignored the column "{ignored}"' in read(f"Part,λDU (FIT),{headings}\nValve,2100,{cells}\n").notes


@pytest.mark.parametrize(("heading", "cell"), [("Test frequency", "6 months"), ("PTI", "Annual"), ("DC", "Very high")])
def test_a_test_is_not_passed_over_outside_a_safety_sheet(problems, heading, cell):
    (problem,) = problems(f"Part,FIT,{heading}\nValve,2100,{cell}\n")
    assert heading in problem
