import json
from pathlib import Path

import networkx as nx
import pygraphviz
import pytest

import rbd

# Two undeclared parallel links, a self-loop, a repeated label and an island.
LABELS = ["Col&#243;n", "Hub", "Hub", "Tema", "Island"]
LINKS = [(0, 1), (0, 1), (1, 1), (1, 2), (2, 3)]
UNTIDY = {
    "gml": 'Creator "me" graph [ Source "a survey"\n'
    + "".join(f'node [ id {n} label "{label}" Location "Africa" ]\n' for n, label in enumerate(LABELS))
    + "".join(f'edge [ source {a} target {b} label "10 Gb/s" ]\n' for a, b in LINKS)
    + "]",
    "graphml": '<graphml><key id="d" for="node" attr.name="label"/><graph edgedefault="undirected">'
    + "".join(f'<node id="{n}"><data key="d">\n  {label}\n</data></node>' for n, label in enumerate(LABELS))
    + "".join(f'<edge source="{a}" target="{b}"/>' for a, b in LINKS)
    + "</graph></graphml>",
    "json": json.dumps(
        {
            "multigraph": False,
            "nodes": [{"id": n, "label": label.replace("&#243;", "ó")} for n, label in enumerate(LABELS)],
            "links": [{"source": a, "target": b} for a, b in LINKS],
        }
    ),
    "dot": "graph { node [shape=box]; "
    + "".join(f'{n} [label="{label}"]; ' for n, label in enumerate(LABELS))
    + "".join(f'{a} -- {b} [label="0.5"]; ' for a, b in LINKS)
    + "}",
}


@pytest.mark.parametrize("ending", UNTIDY)
def test_parallel_links_count_and_loops_and_islands_do_not(ending, read, reliability):
    diagram = read(f"m.{ending}", UNTIDY[ending], source="colón", sink="Tema", links="90%")
    assert reliability(diagram) == pytest.approx((1 - 0.1**2) * 0.9 * 0.9)
    assert list(diagram.blocks)[:6] == ["Colón", "Hub (1)", "Hub (2)", "Tema", "Colón-Hub (1)", "Colón-Hub (1) (2)"]
    assert diagram.notes == ('dropped 1 node off every path from source to sink: "Island"',)


@pytest.mark.parametrize("ending", UNTIDY)
def test_a_repeated_label_is_no_name_but_its_choices_and_ids_are(ending, read, refusal):
    assert 'Choose from "Hub (1)" and "Hub (2)"' in refusal(f"m.{ending}", UNTIDY[ending], source="hub", sink="Tema")
    diagram = read(f"m.{ending}", UNTIDY[ending], source="Hub (2)", sink="0")
    assert (diagram.source, diagram.sink) == ("Hub (2)", "Colón")


@pytest.mark.parametrize("ending", UNTIDY)
def test_a_network_without_ends_asks_for_both(ending, refusal):
    message = refusal(f"m.{ending}", UNTIDY[ending])
    assert "--source" in message
    assert "--sink" in message


def test_nodes_and_links_may_be_records_of_texts_with_units(read, reliability):
    record = {"model": "exponential", "rate": "1 per year"}
    diagram = read("m.gv", "graph { a -- b }", source="a", sink="b", nodes="0.5", links=record)
    assert reliability(diagram, 8760) == pytest.approx(0.25 / 2.718281828459045)


def test_the_backbone_has_the_reliability_of_a_bridge(reliability):
    path = Path(__file__).parents[3] / "models" / "backbone.gml"
    a, b, c, d, e = 1 - 0.01**2, 0.99**2, 0.99**2, 0.99, 0.9
    bridge = e * (a + b - a * b) * (c + d - c * d) + (1 - e) * (a * c + b * d - a * b * c * d)
    assert reliability(rbd.load(path, source="Harbour", sink="Summit", links=0.99)) == pytest.approx(bridge)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("m.gml", "graph [\nnode [ id 0 ]\nnode [ id 0 ] ]", 'line 3: the id "0" is given twice, first on line 2'),
        ("m.gml", "graph [ node [ id 0 ]\nedge [ source 0 target 7 ] ]", 'line 2: no node has the id "7"'),
        ("m.gml", "graph [ node [ id 0 ]\nedge [ source 0 ] ]", "line 2: an edge needs one source and one target"),
        ("m.gml", "graph [ node [ id 0\nlabel New York ] ]", 'line 2: "York" has no value'),
        ("m.gml", "graph [ directed maybe node [ id 0 ] ]", "directed must be 1 or 0"),
        ("m.gml", "graph [ ]\ngraph [ ]", "line 2: a second graph"),
        ("m.gml", "graph [ ]", "no nodes"),
        ("m.dot", "digraph { a }\ndigraph { b }", "line 2: a second graph"),
        ("m.dot", "digraph {\na -- b }", "line 2: a digraph joins nodes by ->"),
        ("m.dot", 'digraph { /* \n */ a [label=<\n> x="\n"]\n a -> ; }', "line 5: this is not valid DOT"),
        ("m.dot", "digraph {\nsource -> sink [probability=1.5] }", 'line 2: block "source-sink": probability must'),
        ("m.dot", 'digraph { source -> sink\n[model=standby units="[1,"] }', "line 1: units must be JSON"),
        ("m.graphml", '<graphml><graph><node id="a"/>\n<hyperedge/></graph></graphml>', "line 2: a hyperedge"),
        ("m.json", '{"nodes": ["source", "sink"],\n"links": {}}', "line 2: links must be a list"),
    ],
)
def test_a_bad_network_is_refused_with_its_line(name, text, words, refusal):
    assert words in refusal(name, text)


def test_groups_that_join_past_the_limit_are_refused_before_they_are_joined(refusal):
    group = "{" + " ".join(map(str, range(4000))) + "}"
    assert "10,000,000 edges" in refusal("m.dot", f"digraph {{ {group} -> {group} }}", rbd.LimitError)


@pytest.mark.parametrize(
    ("name", "text"), [("m.dot", "graph " + "{" * 5000), ("m.gml", "graph [ " * 5000)], ids=["DOT", "GML"]
)
def test_deep_nesting_meets_a_limit(name, text, refusal):
    assert "64 levels" in refusal(name, text, rbd.LimitError)


def test_defaults_that_expand_past_the_limit_are_refused_before_they_are_copied(refusal):
    keys = "".join(f'<key id="k{n}" for="node"><default/></key>' for n in range(5000))
    text = f"<graphml>{keys}<graph>{'<node/>' * 5000}</graph></graphml>"
    assert "default attributes expand" in refusal("m.graphml", text, rbd.LimitError)


def test_we_read_in_dot_what_graphviz_reads(read):
    text = """/* a comment */ STRICT DiGraph "G" {
        # a line of the preprocessor
        early; node [probability=0.9] edge [probability=0.8]
        source -> early:n -> {b; "c" + "d"} -> subgraph cluster { node [probability=.5]; e, f } -> sink // the end
        source -> early [probability=0.7, color=red;][style=bold]
        subgraph cluster { g } source -> g -> sink
        b [probability=""]
    }"""
    theirs, ours = pygraphviz.AGraph(string=text), read("m.dot", text)
    values = {str(node): node.attr["probability"] for node in theirs.nodes()}
    values |= {"-".join(edge): edge.attr["probability"] for edge in theirs.edges()}
    assert {name: block.lifetime.value for name, block in ours.blocks.items() if block.lifetime} == {
        name: float(value) for name, value in values.items() if value
    }


def test_a_dot_label_is_the_text_that_is_drawn(read):
    text = r'digraph { a [label="Pump\n\N\l"]; b [label=<<b>R&amp;D</b><br/>lab>]; source -> a -> b -> sink }'
    assert list(read("m.dot", text).blocks) == ["Pump a", "R&D lab"]


def test_in_dot_dir_both_is_a_two_way_link_and_other_arrowheads_are_noted(read):
    diagram = read("m.dot", "digraph { sink -> a [dir=both]\nsource -> a [dir=none] }")
    assert set(diagram.edges) == {("source", "a"), ("a", "sink"), ("sink", "a")}
    assert "dir=none on line 2" in diagram.notes[0]


def test_graphml_has_defaults_mixed_edges_groups_and_yed_labels(read, reliability):
    text = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
      <key id="p" for="edge" attr.name="Failure Probability"><default>0.1</default></key><key id="g" for="node"/>
      <graph edgedefault="directed">
        <node id="a"><data key="g"><y:ShapeNode><y:Geometry x="3" y="4"/><y:NodeLabel>In</y:NodeLabel></y:ShapeNode>
        </data></node>
        <node id="group"><graph edgedefault="directed"><node id="sink"/></graph></node>
        <edge source="a" target="sink"/><edge source="sink" target="a"/>
        <edge source="sink" target="a" directed="false"><data key="p">0.2</data></edge>
      </graph></graphml>"""
    diagram = read("m.graphml", text, source="In")
    assert reliability(diagram) == pytest.approx(1 - 0.1 * 0.2)
    assert diagram.positions == {"In": (3, 4)}


@pytest.mark.parametrize("ends", [(0, 1), ("a", "b")])
def test_d3_links_give_their_ends_by_place_or_by_name(ends, read, reliability):
    text = json.dumps({"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": ends[0], "target": ends[1]}]})
    assert reliability(read("m.json", text, source="b", sink="a", links=0.9)) == 0.9


def test_an_edge_finds_its_node_despite_letter_case_and_spaces(read, refusal):
    text = '{"directed": true, "nodes": ["source", "sink"], "links": [{"source": "SOURCE", "target": " sink "}]}'
    assert read("m.json", text).edges == (("source", "sink"),)
    assert 'Did you mean "sink"?' in refusal("m.json", text.replace(" sink ", "snik"))


def test_we_read_what_networkx_writes(reliability, tmp_path):
    graph = nx.relabel_nodes(nx.cycle_graph(4), dict(enumerate(["Köln", 'a "b"', "R&D", "d"])))
    nx.set_edge_attributes(graph, 1e-5, "failure_probability")
    graph.nodes["d"].update(lon=7.5, lat=51)
    nx.write_gml(graph, tmp_path / "m.gml")
    nx.write_graphml(graph, tmp_path / "m.graphml")
    (tmp_path / "m.json").write_text(json.dumps(nx.node_link_data(graph, edges="links")))
    for path in tmp_path.iterdir():
        diagram = rbd.load(path, source="Köln", sink="R&D")
        assert 1 - reliability(diagram) == pytest.approx((2e-5 - 1e-10) ** 2, rel=1e-5)
        assert diagram.positions == {"d": (7.5, 51)}


@pytest.mark.parametrize(
    ("ending", "reader"),
    [
        ("gml", nx.read_gml),
        ("graphml", nx.read_graphml),
        ("node-link.json", lambda path: nx.node_link_graph(json.loads(path.read_bytes()), edges="edges")),
        ("dot", lambda path: nx.nx_agraph.from_agraph(pygraphviz.AGraph(str(path)))),
    ],
)
def test_other_tools_read_what_we_write(ending, reader, random_model, tmp_path):
    for model in map(random_model, range(40)):
        rbd.save(model, path := tmp_path / f"m.{ending}")
        ours, theirs = rbd.to_networkx(rbd.load(path)), reader(path)
        assert nx.is_isomorphic(ours, nx.DiGraph(theirs))
        plain = {name: own for name, own in ours.nodes(data=True) if name.isprintable() and not {*name} & {*"\\&%_"}}
        assert {name: str(theirs.nodes[name].get("model")) for name in plain} == {
            name: str(own.get("model")) for name, own in plain.items()
        }


def test_a_key_in_two_spellings_is_given_twice(refusal):
    text = "digraph { source -> sink [probability=0.9, Probability=0.5] }"
    assert '"probability" is given twice' in refusal("m.dot", text)


def test_a_time_unit_beside_the_nodes_counts(read):
    network = {"time_unit": "y", "nodes": ["source", "sink"], "links": [{"source": "source", "target": "sink"}]}
    assert read("m.json", json.dumps(network)).time_unit == "y"
