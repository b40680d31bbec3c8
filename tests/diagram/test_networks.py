import networkx as nx
import pytest

import rbd


def values(diagram):
    return {name: block.lifetime.survival(0) for name, block in diagram.blocks.items() if block.lifetime}


def test_an_undirected_link_is_one_block_wired_both_ways():
    diagram = rbd.from_networkx(nx.Graph([("Bonn", "Mainz")]), "Mainz", "Bonn", links=0.9)
    blocks = {"Bonn": {}, "Mainz": {}, "Bonn-Mainz": 0.9}
    assert diagram == rbd.Diagram(blocks, "Bonn <-> Bonn-Mainz <-> Mainz", source="Mainz", sink="Bonn")


def test_each_parallel_link_is_a_block_and_a_self_loop_is_none():
    graph = nx.MultiDiGraph([("a", "b"), ("a", "b"), ("b", "b"), ("a", "b")])
    diagram = rbd.from_networkx(graph, "a", "b", links={("a", "b"): 0.9, ("a", "b", 1): 0.5})
    assert values(diagram) == {"a-b": 0.9, "a-b (2)": 0.5, "a-b (3)": 0.9}


def test_nodes_covers_the_terminals_and_a_graphs_own_attributes_win():
    graph = nx.path_graph(3)
    graph.nodes[1]["Failure probability"] = "25%"
    assert values(rbd.from_networkx(graph, 0, "2", nodes=0.9)) == {"0": 0.9, "1": 0.75, "2": 0.9}


def test_a_mapping_leaves_the_rest_perfect_and_may_name_a_link_either_way_round():
    diagram = rbd.from_networkx(nx.path_graph("abcd"), "a", "d", nodes={"b": 0.5}, links={("b", "a"): 0.9, "d-c": 0.8})
    assert values(diagram) == {"b": 0.5, "a-b": 0.9, "c-d": 0.8}


def test_a_mapping_that_names_a_stranger_is_refused():
    with pytest.raises(rbd.ModelError, match='nodes: the network has no "x"'):
        rbd.from_networkx(nx.path_graph("ab"), "a", "b", nodes={"a": 0.9, "x": 0.9})


def test_a_function_sees_the_elements_attributes():
    graph = nx.Graph([("a", "b", {"km": 200})])
    diagram = rbd.from_networkx(graph, "a", "b", links=lambda link: rbd.Exponential(rate=link["km"] / 1000))
    assert diagram.blocks["a-b"].lifetime == rbd.Exponential(rate=0.2)


@pytest.mark.parametrize("given", [rbd.Exponential(rate=1), {"Model": "Exponential", "rate": "1/h"}])
def test_an_elements_own_parameter_completes_the_model_given_for_all(given):
    graph = nx.Graph([("a", "b", {"mean": 50, "mttr": 2})])
    link = rbd.from_networkx(graph, "a", "b", links=given).blocks["a-b"]
    assert (link.lifetime, link.mttr) == (rbd.Exponential(mean=50), 2)


def test_attributes_that_only_share_a_parameters_name_are_ignored():
    graph = nx.path_graph("ab")
    graph.nodes["a"].update(shape="box", location={"floor": 2}, probability=0.5)
    graph.nodes["b"].update(location="Berlin", colour="red", k=None)
    assert values(rbd.from_networkx(graph, "a", "b", nodes=0.9)) == {"a": 0.5, "b": 0.9}


def test_a_rate_without_a_model_is_refused_and_not_taken_for_perfect():
    with pytest.raises(rbd.ModelError, match="a model must go with rate"):
        rbd.from_networkx(nx.Graph([("a", "b", {"rate": 1e-4})]), "a", "b")


def test_a_slip_in_the_value_for_all_is_reported_once():
    with pytest.raises(rbd.ModelError, match=r"^links: .* write 99%$"):
        rbd.from_networkx(nx.path_graph(9), 0, 8, links=99)


def test_nodes_that_carry_no_flow_are_dropped_with_a_note():
    graph = nx.DiGraph([("source", "a"), ("a", "sink"), ("a", "dead end"), ("spring", "a")])
    diagram = rbd.from_networkx(graph, nodes={"a": 0.9})
    assert diagram == rbd.Diagram({"a": 0.9}, "source -> a -> sink")
    assert diagram.notes == ('dropped 2 nodes off every path from source to sink: "dead end" and "spring"',)


def test_a_network_in_which_nothing_fails_says_so():
    assert "no node or link can fail" in rbd.from_networkx(nx.path_graph(2), 0, 1).notes[0]


@pytest.mark.parametrize(
    ("source", "sink", "words"),
    [
        ("Bonn", "Keil", 'Did you mean "Kiel"'),
        ("Kiel", "Bonn", "no path leads"),
        ("Bonn", "Bonn", "both the source and the sink"),
        (None, "Kiel", "--source"),
        (["Bonn"], "Kiel", "no node is named"),
    ],
)
def test_bad_ends_are_refused(source, sink, words):
    with pytest.raises(rbd.ModelError, match=words):
        rbd.from_networkx(nx.DiGraph([("Bonn", "Kiel")]), source, sink)


def test_nodes_that_print_alike_stay_apart():
    diagram = rbd.from_networkx(nx.path_graph([1, "1", (0, 1)]), 1, (0, 1), nodes=0.9)
    assert list(diagram.blocks) == ["1 (2)", "1", "(0, 1)"]


def test_from_networkx_undoes_to_networkx():
    inner = rbd.Diagram({"Valve": 0.9}, "source -> Valve -> sink")
    pump = {"model": "exponential", "rate": 1e-3, "mttr": 2, "label": "a pump"}
    diagram = rbd.Diagram(
        {"A": pump, "B": pump, "C": inner, "D": rbd.SameAs("A"), "sink": rbd.Vote(2)},
        "source -> A, B, C -> sink\nA <-> D <-> B",
        name="Pumps",
        time_unit="h",
        times=[1],
        common_cause={"Oil": {"blocks": ["A", "B"], "beta": 0.1}},
        grades={"high": rbd.FuzzyRamp(zero=0.5, one=0.9)},
        positions={"source": (0, 1)},
    )
    assert rbd.from_networkx(rbd.to_networkx(diagram)) == diagram


def test_to_networkx_refuses_the_name_of_a_file():
    with pytest.raises(rbd.ModelError, match="expected a Diagram"):
        rbd.to_networkx("models/bridge.yaml")
