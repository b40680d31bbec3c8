"""What a spreadsheet puts on the clipboard."""

import math

import pytest

import rbd

PUMPS = "blocks:\n  P1: {mtbf: 2 y, label: left}\n  P2: {mtbf: 2 y}\nedges:\n  - source -> P1, P2 -> sink\n"


def reliability(draft):
    assert not draft.problems
    return rbd.Probability(draft.diagram).reliability("1 y")


def test_a_parts_list_takes_the_place_of_a_new_models_block_and_keeps_its_units(open_draft):
    draft = open_draft()
    draft.do("paste", text="Part\tMTBF (y)\tQty\tSupplier\r\nFan\t10\t2\tAcme\r\nBoard\t20\t1\tAcme\r\n")
    assert reliability(draft) == pytest.approx(math.exp(-2 / 10 - 1 / 20))
    assert "10 y" in draft.text
    assert "Supplier" in draft.summary


def test_a_known_name_updates_its_block_and_a_new_one_joins_the_series(open_draft):
    draft = open_draft(PUMPS)
    draft.do("paste", text="Name\tFailure rate\np1\t1 per year\nValve\t0.1 per year")
    assert reliability(draft) == pytest.approx((1 - (1 - math.exp(-1)) * (1 - math.exp(-0.5))) * math.exp(-0.1))
    assert draft.diagram.blocks["P1"].label == "left"


def test_a_table_of_repair_times_leaves_the_lifetimes_alone(open_draft):
    draft = open_draft(PUMPS)
    draft.do("paste", text="Name\tMTTR\nP1\t8\nP2\t2 d\n")
    assert [(block.lifetime.mttf(), block.mttr) for block in draft.diagram.blocks.values()] == [(17520, 8), (17520, 48)]


def test_a_wired_table_is_a_whole_diagram(open_draft):
    draft = open_draft(PUMPS)
    inputs = {"A": "source", "B": "source", "E": "A, B", "C": "A, E", "D": "B, E"}
    rows = "".join(f"{name}\t0.9\t{own}\n" for name, own in inputs.items())
    draft.do("paste", text=f"name\treliability\tinputs\n{rows}sink\t\tC, D\n")
    assert reliability(draft) == pytest.approx(0.97848)


def test_a_part_after_a_sink_that_votes_leaves_the_vote_as_it_is(open_draft):
    draft = open_draft("blocks: {A: 0.9, B: 0.9, C: 0.9, sink: {k: 2}}\nedges: ['source -> A, B, C -> sink']\n")
    draft.do("paste", text="name\treliability\nD\t0.5\n")
    assert reliability(draft) == pytest.approx(0.972 * 0.5)


def test_cells_without_headings_go_where_the_cursor_is(open_draft):
    draft = open_draft(PUMPS)
    draft.do("paste", "P2", others=("name", "mean", "mttr"), text="Spare\t1 y\t8\nValve\t4 y\t2\n")
    assert list(draft.diagram.blocks) == ["P1", "Spare", "Valve"]
    assert reliability(draft) == pytest.approx((1 - (1 - math.exp(-0.5)) * (1 - math.exp(-1))) * math.exp(-0.25))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Name\tMTBF\tSpares\nFan\t100\t2\n", "Spares"),
        ("Name\tMTBF\nFan\t#REF!\n", "row 2"),
        ("Time unit: y\nName\tMTBF\nFan\t5\n", "counts time in"),
        ("just\tsome\nwords\there\n", "no table"),
    ],
)
def test_a_table_that_could_be_misread_is_refused_whole(text, words, open_draft):
    draft = open_draft(PUMPS)
    with pytest.raises(rbd.ModelError, match=words):
        draft.do("paste", text=text)
    assert draft.text == PUMPS


@pytest.mark.parametrize("name", ["Source", "Sink"])
def test_a_part_with_a_terminals_name_is_in_series_like_any_other(name, open_draft):
    draft = open_draft("blocks: {A: 0.9, B: 0.8}\nedges: source -> A, B -> sink\n")
    draft.do("paste", text=f"name\treliability\n{name}\t0.5\nC\t0.7\n")
    assert reliability(draft) == pytest.approx((1 - 0.1 * 0.2) * 0.5 * 0.7)


def test_parameters_and_settings_are_pasted_with_their_parts(open_draft):
    draft = open_draft()
    draft.do("paste", text="name\tmtbf\nC\tlife\n\nparameter\tvalue\nlife\t2 y\n\nsetting\tvalue\ntimes\t100\n")
    assert reliability(draft) == pytest.approx(math.exp(-1 / 2))
    assert (draft.diagram.times, draft.diagram.name) == ((100,), "")


@pytest.mark.parametrize(("model", "key"), [("flight", "phases"), ("booster-design", "design")])
def test_a_saved_table_is_pasted_with_its_phases_and_its_design(model, key, open_draft, scratch):
    diagram = rbd.load(f"models/{model}.yaml")
    rbd.save(diagram, "saved.tsv")
    draft = open_draft()
    draft.do("paste", text=(scratch / "saved.tsv").read_text("utf-8-sig"))
    assert getattr(draft.diagram, key) == getattr(diagram, key)
