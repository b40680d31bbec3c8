"""A link runs as its file draws or says it."""

import json

import pytest

FORWARD, BACKWARD = {("a", "b")}, {("b", "a")}
BOTH = FORWARD | BACKWARD
ARROWHEADS = [
    ("none", "standard", FORWARD),
    ("delta", "none", BACKWARD),
    ("none", "none", BOTH),
    ("plain", "plain", BOTH),
]


@pytest.fixture
def directions(read):
    """The ways in which a file joins a and b."""

    def edges(name, text, expected, **options):
        source, sink = min(expected)
        return set(read(name, text, source=source, sink=sink, **options).edges)

    return edges


def graphml(edge, default="directed"):
    return (
        '<graphml xmlns:y="http://www.yworks.com/xml/graphml"><key id="t" for="edge" attr.name="Type"/>'
        f'<graph edgedefault="{default}"><node id="a"/><node id="b"/>{edge}</graph></graphml>'
    )


def gml(edge, creator="yFiles"):
    return f'Creator "{creator}" graph [ directed 1 node [ id a ] node [ id b ] edge [ source a target b {edge} ] ]'


@pytest.mark.parametrize(("start", "end", "expected"), ARROWHEADS)
def test_a_link_runs_towards_its_arrowhead_in_yed(start, end, expected, directions):
    arrows = f'<y:PolyLineEdge><y:Arrows source="{start}" target="{end}"/></y:PolyLineEdge>'
    text = graphml(f'<edge source="a" target="b"><data key="g">{arrows}</data></edge>')
    assert directions("m.graphml", text, expected) == expected
    heads = [f'{key} "{head}"' for key, head in (("sourceArrow", start), ("targetArrow", end)) if head != "none"]
    assert directions("m.gml", gml(f'graphics [ fill "#000000" {" ".join(heads)} ]'), expected) == expected


@pytest.mark.parametrize(
    ("edge", "expected"),
    [('graphics [ fill "#000000" ]', FORWARD), ('graphics [ arrow "first" ]', BACKWARD), ("directed 0", BOTH)],
)
def test_other_writers_gml_is_directed_unless_an_edge_says_otherwise(edge, expected, directions):
    assert directions("m.gml", gml(edge, "Gephi"), expected) == expected


@pytest.mark.parametrize(
    ("edge", "default", "expected"),
    [
        ('<edge source="a" target="b" type="undirected"/>', "directed", BOTH),
        ('<edge source="a" target="b" type="directed"/>', "undirected", FORWARD),
        ('<edge source="a" target="b"><data key="t">Undirected</data></edge>', "directed", BOTH),
        ('<edge source="a" target="b"><data key="t">fibre</data></edge>', "directed", FORWARD),
    ],
)
def test_gephis_type_overrides_the_graphs_default(edge, default, expected, directions):
    assert directions("m.graphml", graphml(edge, default), expected) == expected


def test_attributes_that_contradict_each_other_are_refused(refusal):
    message = refusal("m.gml", gml('directed 1 Type "Undirected"'), source="a", sink="b")
    assert "makes the link one-way" in message


def test_two_way_overrides_the_file_and_is_offered_where_it_would_help(directions, refusal):
    assert directions("m.dot", "digraph { b -> a }", BOTH, two_way=True) == BOTH
    assert "--two-way" in refusal("m.dot", "digraph { b -> a }", source="a", sink="b")


@pytest.mark.parametrize(
    "edge",
    ["A -> D [style=invis]", 'A -> D [style="bold, invis"]', "{edge [style=invis] A -> D}", "A -> D [color=none]"],
)
def test_an_invisible_dot_edge_is_layout(edge, read, reliability):
    text = f"digraph {{ A, B, C, D [prob=0.9]; source -> A -> B -> sink; source -> C -> D -> sink\n{edge} }}"
    diagram = read("m.dot", text)
    assert reliability(diagram) == pytest.approx(1 - (1 - 0.81) ** 2)
    assert diagram.notes == ("left out 1 invisible edge as layout, from line 2 on",)


def node_link(ids, ends, **others):
    links = [{"source": start, "target": end} for start, end in ends]
    return json.dumps({"directed": True, "nodes": [{"id": node} for node in ids], "links": links} | others)


@pytest.mark.parametrize("ids", [["a", "b", "c"], [1, 2, 3], ["1", "2", "3"], [10, 20, 30]])
def test_ends_that_can_only_be_positions_are_positions(ids, read):
    first, second, third = map(str, ids)
    diagram = read("m.json", node_link(ids, [(0, 1), (1, 2)]), source=first, sink=third)
    assert diagram.edges == ((first, second), (second, third))


def test_ends_that_can_be_ids_or_positions_are_ids_as_in_networkx_today(read):
    diagram = read("m.json", node_link([2, 0, 1], [(0, 1), (1, 2)]), source="0", sink="2")
    assert diagram.edges == (("0", "1"), ("1", "2"))


@pytest.mark.parametrize(("ids", "others"), [(["2", "0", "1"], {}), ([2, 0, 1], {"graph": []})])
def test_ends_that_can_be_either_are_refused_beside_a_sign_of_positions(ids, others, refusal):
    text = node_link(ids, [(0, 1), (1, 2)], **others)
    assert "may be ids, or positions" in refusal("m.json", text, source="0", sink="2")


def test_damaged_positions_raise_only_our_errors(read_damaged):
    assert read_damaged("m.json", node_link(["source", [0, 1], "sink"], [(0, 1), (1, 2)], graph=[["name", "a"]])) > 0
