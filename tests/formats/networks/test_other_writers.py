"""What other programs and people put into a network's file is used or refused."""

import json

import pytest

import rbd


def gml(node="mtbf 5", edge="", graph="directed 1", more=""):
    return f"""graph [ {graph}
        node [ id 0 label "source" ] node [ id 1 label "A" {node} ] node [ id 2 label "sink" ]
        edge [ source 0 target 1 {edge} ] edge [ source 1 target 2 ] {more}
    ]"""


@pytest.mark.parametrize(
    ("attribute", "complaint"),
    [
        ("sparecount 2", "redundancy"),
        ("num_parallel 2", "redundancy"),
        ("meantimetorepair 2", "how long a repair takes"),
        ('mtbf_unit "y"', "unit of the times"),
        ('state "failed"', "does without"),
        ("data [ quantity 3 ]", "Move it up"),
    ],
)
def test_an_attribute_that_bears_on_the_answer_is_refused(refusal, attribute, complaint):
    assert complaint in refusal("net.gml", gml(f"mtbf 5 {attribute}"))


def test_a_graphs_unit_of_time_is_not_passed_over(read, refusal):
    assert "Rename it time_unit" in refusal("net.gml", gml(graph='unit "years"'))
    assert read("net.gml", gml(graph='unit "km"')).time_unit == "h"


@pytest.mark.parametrize("edge", ['two_way "y"', 'type "bidirectional"', 'direction "Undirected"'])
def test_a_link_is_two_way_by_the_words_that_a_table_takes(read, edge):
    assert ("A", "source") in read("net.gml", gml(edge=edge)).edges


@pytest.mark.parametrize(
    ("edge", "graph"),
    [('direction "reverse"', "directed 1"), ('dir "both"', "directed 1"), ("oneway 0", "directed 1"), ("oneway 1", "")],
)
def test_a_link_is_not_read_against_what_it_says(refusal, edge, graph):
    assert "but the link is read as" in refusal("net.gml", gml(edge=edge, graph=graph))


def test_a_street_that_is_listed_in_both_directions_need_not_be_one_way(read):
    assert len(read("net.gml", gml(edge="oneway 0", more="edge [ source 1 target 0 oneway 0 ]")).edges) == 3


@pytest.mark.parametrize("comment", ["% sym unweighted", "# Undirected graph: roads.txt"])
def test_an_edge_list_may_say_that_it_is_undirected(read, reliability, comment):
    assert reliability(read("net.edges", f"{comment}\nsource a\nsink a\n", links=0.9)) == pytest.approx(0.81)


def test_an_edge_in_a_transparent_colour_is_layout(read, reliability):
    text = 'digraph { source -> A -> sink; source -> sink [color="#FFFFFF00"]; A [probability=0.9] }'
    assert reliability(read("net.dot", text)) == pytest.approx(0.9)


LINKS = [{"source": "source", "target": "sink", "probability": 0.9}]


def test_one_list_under_both_links_and_edges_counts_once(read, reliability):
    text = json.dumps({"nodes": ["source", "sink"], "links": LINKS, "edges": LINKS})
    assert reliability(read("net.json", text)) == pytest.approx(0.9)


def test_the_graph_in_json_may_say_that_it_is_directed(read):
    text = json.dumps({"graph": {"directed": True}, "nodes": ["source", "sink"], "links": LINKS})
    assert len(read("net.json", text).edges) == 2


def test_a_key_in_two_letter_cases_is_given_twice(refusal):
    text = json.dumps({"nodes": ["source", "sink"], "links": [LINKS[0] | {"Probability": 0.5}]})
    assert "given twice" in refusal("net.json", text)


def test_the_data_on_any_of_a_connectors_labels_count(read):
    text = """<mxGraphModel><root><mxCell id="1"/>
        <mxCell id="s" value="source" vertex="1" parent="1"/><mxCell id="t" value="sink" vertex="1" parent="1"/>
        <mxCell id="e" edge="1" source="s" target="t" parent="1"/>
        <object id="a" label="fibre" probability="0.9"><mxCell vertex="1" parent="e"/></object>
        <mxCell id="b" value="12 km" vertex="1" parent="e"/>
    </root></mxGraphModel>"""
    assert rbd.Probability(read("net.drawio", text)).reliability() == pytest.approx(0.9)


def test_an_attribute_in_capitals_does_not_replace_an_id_or_an_end(read):
    nodes = [{"id": 0, "ID": 1, "label": "source"}, {"id": 1, "ID": 0, "probability": 0.9}, {"id": 2, "label": "sink"}]
    edges = [{"source": 0, "target": 1, "Source": "survey"}, {"source": 1, "target": 2, "TARGET": 0}]
    network = read("gis.json", json.dumps({"nodes": nodes, "edges": edges}))
    assert rbd.Probability(network).reliability() == pytest.approx(0.9)


def test_values_after_a_group_in_dot_reach_no_node_and_get_a_note(read):
    network = read("group.dot", "digraph { C [probability=0.8]; {A B} [probability=0.9]; source -> A, B -> C -> sink }")
    assert rbd.Probability(network).reliability() == pytest.approx(0.8)
    assert any("a subgraph" in note and "probability" in note for note in network.notes)
