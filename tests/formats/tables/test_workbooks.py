import datetime
import zipfile
from pathlib import Path

import pytest

import rbd

HEADER = ["Name", "Model", "Mean", "Inputs"]
ROWS = [HEADER, ["A", "exponential", 500, "source"], ["sink", None, None, "A"]]
ONE = rbd.Diagram({"A": rbd.Exponential(mean=500)}, "source -> A -> sink")
SHEET = "xl/worksheets/sheet1.xml"


def formatted(**codes):
    def edit(book):
        for cell, code in codes.items():
            book.worksheets[0][cell].number_format = code

    return edit


def rewritten(path, part, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert old in parts[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in (parts | {part: parts[part].replace(old, new)}).items():
            archive.writestr(name, text)
    return path


def with_mean(value):
    return [HEADER, ["A", "exponential", value, "source"], ROWS[2]]


def test_a_number_where_a_name_is_due_is_the_name_that_it_shows(workbook):
    rows = [
        HEADER,
        [7, 0.9, None, "source"],
        [1.1, 0.9, None, "007"],
        [12, 0.9, None, "1.10"],
        ["sink", None, None, 12],
    ]
    assert list(rbd.load(workbook(formatted(A2="000", A3="0.00"), Parts=rows)).blocks) == ["007", "1.10", "12"]


@pytest.mark.parametrize(("value", "code"), [(0.99987, "0%"), (0.99987, "0.0"), (99.987, '0.0"%"'), (0.99987, "0E+00")])
def test_a_cells_format_loses_no_digit(workbook, value, code):
    rows = [["Name", "Probability", "Inputs"], ["A", value, "source"], ["sink", None, "A"]]
    assert rbd.load(workbook(formatted(B2=code), Parts=rows)).blocks["A"].lifetime.survival(0) == 0.99987


def test_a_per_cent_cell_under_a_heading_in_per_cent_is_divided_once(workbook):
    rows = [["Name", "Probability (%)", "Inputs"], ["A", 0.999, "source"], ["sink", None, "A"]]
    assert rbd.load(workbook(formatted(B2="0.0%"), Parts=rows)).blocks["A"].lifetime.survival(0) == 0.999


@pytest.mark.parametrize("code", ['0 "y"', '#,##0.0\\ "years";[Red]-0', 'General" y"', "0\\ \\y"])
def test_a_unit_that_the_format_shows_counts(workbook, code):
    assert rbd.load(workbook(formatted(C2=code), Parts=with_mean(5))).blocks["A"].lifetime.mean == 43_800


def test_a_numeric_cell_is_never_taken_for_thousands(workbook):
    rows = [[*HEADER, "mttr"], ["A", "exponential", 1.125, "source", "0,5"], ROWS[2]]
    assert rbd.load(workbook(Parts=rows)).blocks["A"].lifetime.mean == 1.125


@pytest.mark.parametrize(
    ("value", "complaint"),
    [
        (datetime.date(2024, 5, 1), "into a date"),
        ("#DIV/0!", "holds the error #DIV/0!"),
        ("=1000/2", "never calculated"),
        (True, "not a number"),
    ],
)
def test_a_cell_without_a_number_is_an_error_only_where_it_is_read(workbook, value, complaint):
    with pytest.raises(rbd.ModelError, match=f'1 problem:\n  sheet "Parts", row 2, column C "Mean": .*{complaint}'):
        rbd.load(workbook(Parts=with_mean(value)))
    assert rbd.load(workbook(Parts=[[*HEADER, "Checked"], [*ROWS[1], value], ROWS[2]])) == ONE


def test_a_shared_text_is_all_its_runs_without_its_phonetic_guide(workbook):
    path = rewritten(workbook(Parts=ROWS), SHEET, 't="inlineStr"><is><t>exponential</t></is>', 't="s"><v>1</v>')
    relation = '<Relationship Id="s" Type="http://x/sharedStrings" Target="strings.xml"/></Relationships>'
    with zipfile.ZipFile(rewritten(path, "xl/_rels/workbook.xml.rels", "</Relationships>", relation), "a") as archive:
        runs = "<r><t>expo</t></r><r><rPr><b/></rPr><t>nential_x000D_</t></r><rPh><t>x</t></rPh>"
        archive.writestr("xl/strings.xml", f"<sst><si><t/></si><si>{runs}</si></sst>")
    assert rbd.load(path) == ONE


def test_a_formula_is_its_last_value(workbook):
    assert rbd.load(rewritten(workbook(Parts=with_mean("=1000/2")), SHEET, "<v />", "<v>500</v>")) == ONE


def test_the_zero_that_a_program_saves_for_a_formula_is_not_its_value(workbook):
    with pytest.raises(rbd.ModelError, match="never calculated"):
        rbd.load(rewritten(workbook(Parts=with_mean("=1000/2")), SHEET, "<v />", "<v>0</v>"))


def test_a_formula_that_gives_no_text_is_an_empty_cell(workbook):
    path = workbook(Parts=[[*HEADER, "mttr"], [*ROWS[1], '=""'], ROWS[2]])
    assert rbd.load(rewritten(path, SHEET, '<c r="E2"', '<c r="E2" t="str"')) == ONE


def test_a_cell_merged_downwards_serves_each_row(workbook):
    rows = [["Pumps"], *ROWS[:2], ["B", None, None, "A"], ["sink", None, None, "B"]]

    def merge(book):
        for cells in "A1:D1", "B3:B4", "C3:C4":
            book["Parts"].merge_cells(cells)

    assert rbd.load(workbook(merge, Parts=rows)).blocks["B"] == ONE.blocks["A"]


def test_a_header_may_take_two_rows_with_merged_cells(workbook):
    rows = [["Name", "Lifetime", None, "MTTR", "Inputs"], [None, "Model", "Mean", "d"]]
    rows += ["A", "exponential", 500, 2, "source"], ["sink", None, None, None, "A"]

    def merge(book):
        for cells in "A1:A2", "B1:C1", "E1:E2":
            book["Parts"].merge_cells(cells)

    assert rbd.load(workbook(merge, Parts=rows)).blocks["A"] == rbd.Block(rbd.Exponential(mean=500), mttr=48)


def test_hidden_sheets_and_sheets_of_other_things_are_passed_over_with_a_note(workbook):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    orders = [["Name", "Model", "Price"], ["A", "X200", 12]]
    diagram = rbd.load(workbook(hide, Cover=[["Plant 2"]], Old=with_mean(1), Parts=ROWS, Orders=orders, Empty=[]))
    assert diagram == ONE
    assert all(f'"{name}"' in " ".join(diagram.notes) for name in ("Cover", "Old", "Orders"))


def test_two_block_tables_in_sight_are_refused(workbook):
    with pytest.raises(rbd.ModelError, match='sheet "New", row 1: a second block table'):
        rbd.load(workbook(Old=with_mean(1), New=ROWS))


def test_a_workbook_may_hold_blocks_and_links_on_a_sheet_each(workbook):
    links = [["From", "To", "Two way"], ["source", "A", False], ["A", "sink", 0]]
    assert rbd.load(workbook(Links=links, Nodes=[HEADER[:3], ROWS[1][:3]])) == ONE


def test_inputs_that_run_on_into_the_next_cell_are_an_error(workbook):
    with pytest.raises(rbd.ModelError, match="column E: inputs run on"):
        rbd.load(workbook(Parts=[*ROWS[:2], [*ROWS[2], "source"]]))


def test_a_stray_cell_in_the_far_corner_costs_nothing(workbook):
    assert rbd.load(workbook(lambda book: book["Parts"].cell(1_048_576, 16_384, "x"), Parts=ROWS)) == ONE


def test_a_workbook_is_measured_unpacked(workbook, monkeypatch):
    path = rewritten(workbook(Parts=ROWS), SHEET, "<sheetData>", "<sheetData>" + " " * 200_000)
    monkeypatch.setattr("rbd.limits.FILE_BYTES", 100_000)
    with pytest.raises(rbd.LimitError):
        rbd.load(path)


def test_a_shared_text_counts_each_time_that_it_is_used(workbook, monkeypatch):
    path = workbook(lambda book: book["Parts"].merge_cells("B1:B200"), Parts=[["a", "b" * 1000]] * 200)
    monkeypatch.setattr("rbd.limits.FILE_BYTES", 100_000)
    with pytest.raises(rbd.LimitError):
        rbd.load(path)


def test_a_workbook_may_declare_no_entities(workbook):
    with pytest.raises(rbd.ModelError, match="damaged"):
        rbd.load(rewritten(workbook(Parts=ROWS), SHEET, "<worksheet", '<!DOCTYPE w [<!ENTITY a "b">]><worksheet'))


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda data: data[: len(data) // 2], "cut short"),
        (lambda data: b"name,inputs\n", "not an XLSX workbook"),
        (lambda data: b"\xd0\xcf\x11\xe0" + data, "password"),
        (lambda data: b"", "empty"),
    ],
)
def test_what_is_no_workbook_gets_one_sentence(workbook, spoil, complaint):
    path = workbook(Parts=ROWS)
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(rbd.ModelError, match=complaint):
        rbd.load(path)


def test_the_workbook_to_start_from_is_a_sound_model():
    diagram = rbd.load(Path(__file__).parents[3] / "models" / "parts-list.xlsx")
    pump = diagram.blocks["Pump"]
    assert (pump.lifetime.mttf(), pump.quantity, pump.needed, pump.beta_factor) == (20_000, 3, 2, 0.05)
    assert (diagram.times, len(diagram.notes)) == ((1000, 8760), 1)


def test_a_packing_that_cannot_be_bounded_is_no_workbook(workbook):
    with zipfile.ZipFile(path := workbook(Parts=ROWS)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_BZIP2) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    with pytest.raises(rbd.ModelError, match="not XLSX"):
        rbd.load(path)


def test_elements_are_counted_before_they_are_parsed(workbook, monkeypatch):
    monkeypatch.setattr("rbd.formats.tables.sheets._MOST_CELLS", 1000)
    path = rewritten(workbook(Parts=ROWS), "xl/worksheets/sheet1.xml", "</sheetData>", "<x/>" * 1000 + "</sheetData>")
    with pytest.raises(rbd.LimitError, match="1,000 cells"):
        rbd.load(path)


def test_a_quantity_that_may_count_the_rows_over_which_it_is_merged_is_refused(workbook):
    def load(quantity):
        rows = [["Part", "Qty", "MTBF"], ["Pump A", quantity, 5], ["Pump B", None, 5]]
        return rbd.load(workbook(lambda book: book["Parts"].merge_cells("B2:B3"), Parts=rows))

    assert load(1).blocks["Pump B"].quantity == 1
    with pytest.raises(rbd.ModelError, match="may apply to each or to all together"):
        load(2)
