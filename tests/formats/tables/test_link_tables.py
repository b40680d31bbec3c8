import networkx as nx
import pytest

import rbd

LINKS = "from,to,two_way,probability\nBonn,Mainz,yes,0.9\nMainz,Bonn,yes,0.9\nKiel,Mainz,yes,0.8\n"
ENDS = {"source": "Bonn", "sink": "Kiel"}


def values(diagram):
    return {name: block.lifetime.survival(0) for name, block in diagram.blocks.items() if block.lifetime}


def test_each_row_that_can_fail_is_a_block_of_its_own(read):
    assert rbd.Probability(read(LINKS, **ENDS)).reliability() == pytest.approx((1 - 0.1**2) * 0.8)


def test_parallel_links_are_numbered_unless_they_are_named(read):
    diagram = read("from,to,name,model\nBonn,Kiel,,0.9\nBonn,Kiel,,0.8\nBonn,Kiel,Radio,0.7\n", **ENDS)
    assert values(diagram) == {"Bonn-Kiel": 0.9, "Bonn-Kiel (2)": 0.8, "Radio": 0.7}


@pytest.mark.parametrize("word", ["yes", "TRUE", "1", "1.0", "X"])
def test_a_link_is_one_way_unless_it_says_otherwise(read, problems, word):
    assert ("Bonn", "Kiel") in read(f"From,To,Two way?\nKiel,Bonn,{word}\n", **ENDS).edges
    [problem] = problems("From,To,Two way?\nKiel,Bonn,\n", **ENDS)
    assert problem.startswith('no path leads from "Bonn" to "Kiel"')


def test_options_complete_a_table_as_they_do_a_graph(read):
    graph = nx.Graph([("Bonn", "Mainz", {"probability": 0.5}), ("Mainz", "Kiel")])
    options = {**ENDS, "nodes": 0.99, "links": {"model": "exponential", "mean": "1 y"}}
    text = "from,to,two_way,probability\nBonn,Mainz,x,0.5\nMainz,Kiel,x,\n"
    assert read(text, **options) == rbd.from_networkx(graph, **options)


def test_options_complete_a_block_table_too(read):
    diagram = read("name,model,inputs\nA,0.5,source\nsink,,A\n", nodes=0.9, links=0.8)
    assert values(diagram) == {"source": 0.9, "A": 0.5, "sink": 0.9, "source-A": 0.8, "A-sink": 0.8}


def test_a_bad_cell_is_not_replaced_by_the_option(problems):
    [problem] = problems("from,to,rate\nBonn,Kiel,high\n", **ENDS, links={"model": "exponential", "rate": 1})
    assert problem.startswith('row 2, column C "rate"')


def test_nodes_off_every_path_are_dropped_with_a_note(read):
    diagram = read(LINKS + "Oslo,Bergen,yes,0.9\nMainz,Ulm,no,0.9\nMainz,Mainz,no,0.9\n", **ENDS)
    assert diagram == read(LINKS, **ENDS)
    assert diagram.notes == ('dropped 3 nodes off every path from source to sink: "Oslo", "Bergen" and "Ulm"',)


def test_a_node_in_another_letter_case_is_the_same_node(read):
    diagram = read(LINKS.replace("Kiel,Mainz", "Kiel,MAINZ "), source="bonn", sink="Kiel")
    assert diagram == read(LINKS, **ENDS)
    assert "letter case" in diagram.notes[0]


def test_a_space_that_does_not_break_is_a_space(read):
    assert len(read("from,to,model\nsource,Bad Ems,0.9\nBad\u00a0Ems,sink,0.9\n").edges) == 4


def test_a_link_whose_value_is_left_blank_is_named_in_a_note(read):
    [note] = read(LINKS.replace("0.8", ""), **ENDS).notes
    assert '"Kiel-Mainz"' in note
    assert "--links" in note


def test_rows_that_a_sort_has_put_above_the_header_are_not_lost_in_silence(read):
    assert read("Bonn,Kiel,yes,0.5\n" + LINKS, **ENDS).notes == (
        "the rows above the header in row 2 are read as titles",
    )


def test_the_words_source_and_sink_need_no_option(read):
    assert values(read("from,to,model\nSource,A,0.9\nA,SINK,0.8\n")) == {"source-A": 0.9, "A-sink": 0.8}


def test_a_block_table_gives_the_nodes_of_a_link_table_their_values(read):
    diagram = read(f"name,probability\nMainz,0.5\nKiel,0.5\n\n{LINKS}", **ENDS)
    assert rbd.Probability(diagram).reliability() == pytest.approx(0.792 / 4)


@pytest.mark.parametrize(
    ("text", "options", "complaint"),
    [
        (f"name,probabilty\nMainz,0.5\n\n{LINKS}", ENDS, 'Did you mean "probability"'),
        (LINKS, {"source": "Bonn"}, "sink: a network needs one"),
        (LINKS, {"source": "Bon", "sink": "Kiel"}, 'Did you mean "Bonn"'),
        (LINKS + "Bonn,,yes,0.9\n", ENDS, 'row 5, column B "to": the link lacks'),
        (LINKS + "Bonn,Kiel,maybe,0.9\n", ENDS, 'row 5, column C "two_way"'),
        (LINKS + "Bonn,Kiel,yes,90\n", ENDS, 'row 5, column D "probability"'),
        (LINKS + "Bonn,Kiel,ye", ENDS, "cut short"),
        (LINKS + "Bonn,Kiel", ENDS, "cut short"),
        (LINKS + "Bonn,Kiel,yes,0.", ENDS, "cut short"),
        (LINKS + "Kiel,KIEL,yes,0.9\n", ENDS, '"Kiel" and "KIEL" may be one node or two'),
        ("name,probability\nFibre,0.5\n\nfrom,to,name\nBonn,Kiel,Fibre\n", ENDS, "also has a row as a block"),
        (LINKS.replace("two_way", "Bidirectional"), ENDS, 'Did you mean "two_way"'),
        (LINKS.replace("from,to", "from,target"), ENDS, 'Did you mean "to"'),
        ("from,to,name,model\nBonn,Kiel,Fibre,0.9\nBonn,Kiel,Fibre,0.9\n", ENDS, '"Fibre" is given twice'),
        ("from,to,name,model\nBonn,Kiel,Bonn,0.9\n", ENDS, '"Bonn" is given twice'),
        (f"name,probability\nMainzz,0.5\n\n{LINKS}", ENDS, 'no block is named "Mainz". Did you mean "Mainzz"'),
    ],
)
def test_a_fault_is_named(problems, text, options, complaint):
    assert any(complaint in problem for problem in problems(text, **options))


RING = [("N", "E"), ("E", "S"), ("S", "W"), ("W", "N")]
ACROSS = {"source": "N", "sink": "S"}


def ring(header, *cells):
    return header + "\n" + "".join(",".join([*link, *cells]) + "\n" for link in RING)


@pytest.mark.parametrize(("kind", "expected"), [("Undirected", 1 - 0.19**2), ("Directed", 0.81)])
def test_gephis_type_says_which_way_a_link_runs(read, kind, expected):
    diagram = read(ring("Source,Target,Type,Id,Weight,Probability", kind, "7", "1.0", "0.9"), **ACROSS)
    assert rbd.Probability(diagram).reliability() == pytest.approx(expected)
    assert diagram.notes[0] == 'ignored the columns "Id" and "Weight"'
    assert "--two-way" not in " ".join(diagram.notes)


def test_links_that_do_not_say_are_one_way_with_a_note_or_two_way_on_request(read):
    text = ring("From,To,Type,R,X", "cable", "0.004", "0.02")
    one_way, two_way = (read(text, **ACROSS, links=0.9, two_way=flag) for flag in (False, True))
    assert rbd.Probability(one_way).reliability() == pytest.approx(0.81)
    assert rbd.Probability(two_way).reliability() == pytest.approx(1 - 0.19**2)
    assert "--two-way" in " ".join(one_way.notes)
    assert two_way.notes == ('ignored the columns "Type", "R" and "X"',)


def test_a_link_that_is_listed_both_ways_and_made_two_way_is_named(read):
    [note] = read("from,to,model\nBonn,Kiel,0.9\nKiel,Bonn,0.9\n", **ENDS, two_way=True).notes
    assert "two links in parallel" in note


@pytest.mark.parametrize("heading", ["rate", "mean", "Lambda"])
def test_a_links_lone_rate_needs_its_model(problems, heading):
    [problem] = problems(ring(f"from,to,{heading}", "100"), **ACROSS, two_way=True)
    assert "a model must go with it" in problem
    assert problem.endswith("The same goes for rows 3, 4 and 5")


def test_a_links_mtbf_needs_no_model(read):
    diagram = read("from,to,MTBF (y),Rate (Gbps)\nBonn,Kiel,2,100\n", **ENDS)
    assert diagram.blocks["Bonn-Kiel"].lifetime.mttf() == 17_520


def test_a_link_may_have_copies(read):
    diagram = read("from,to,availability,redundancy\nBonn,Kiel,0.9,1+1\n", **ENDS)
    assert rbd.Probability(diagram).reliability() == pytest.approx(0.99)


def test_a_type_of_bidirectional_makes_a_link_two_way(read):
    diagram = read("from,to,probability,Type\nsink,source,0.9,Bidirectional\n")
    assert rbd.Probability(diagram).reliability() == pytest.approx(0.9)


def test_a_type_beside_two_way_is_only_a_remark(read):
    assert len(read("from,to,probability,two_way,Type\nsource,sink,0.9,yes,Undirected\n").edges) == 4


@pytest.mark.parametrize(("source", "sink", "works"), [(0, 2, 0.9 * 0.8), (1, 0, 0.9)])
def test_a_terminal_may_be_the_number_0(read, source, sink, works):
    links = "from,to,probability\n0,1,0.9\n1,2,0.8\n1,sink,0.5\nsource,1,0.5\n"
    assert rbd.Probability(read(links, source=source, sink=sink, two_way=True)).reliability() == pytest.approx(works)
