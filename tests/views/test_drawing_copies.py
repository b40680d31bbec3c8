"""Copies in a drawing: one stacked box, or every copy on request."""

from xml.etree.ElementTree import fromstring

import networkx as nx
import pytest

import rbd
from rbd.views.drawing import svg

FANS = {"probability": 0.9, "quantity": 4, "needed": 3}
TRAIN = rbd.Diagram({"Pump": 0.9, "Valve": 0.8}, "source -> Pump -> Valve -> sink")
TRAINS = {"diagram": TRAIN, "quantity": 3, "needed": 2}


def chain(**blocks):
    return rbd.Diagram(blocks, rbd.series(*blocks))


def words(diagram, role="block", **options):
    groups = fromstring(svg(diagram, **options)).iterfind(f".//{{*}}g[@class='{role}']")
    return {group.get("data-name"): [text.text for text in group.iterfind("{*}text")] for group in groups}


def test_copies_are_one_box_with_their_mark_their_redundancy_and_their_beta_factor():
    pumps = {"mtbf": 5000, "mttr": 8, "quantity": 3, "redundancy": "active", "beta_factor": "5%"}
    assert words(chain(Pumps=pumps, Trains=TRAINS)) == {
        "Pumps": ["Pumps", "MTBF 5000 h, MTTR 8 h", "active redundancy,", "beta factor 0.05", "1/3"],
        "Trains": ["Trains", "2 blocks each", "2/3"],
    }


def test_opened_copies_have_their_names_and_their_vote():
    diagram = chain(Fans=FANS, Trains=TRAINS)
    fans = [f"Fans/{number}" for number in "1234"]
    assert list(words(diagram, open_copies=True))[:6] == [*fans, "Trains/1/Pump", "Trains/1/Valve"]
    assert list(words(diagram, open_copies=True, fold=True)) == [*fans, "Trains/1", "Trains/2", "Trains/3"]
    assert list(words(diagram, "vote", open_copies=True).values()) == [["3/4"], ["2/3"]]


def test_a_hundred_thousand_copies_are_drawn_closed_and_refused_opened():
    diagram = chain(Cells={"probability": 0.9, "quantity": 100_000})
    assert words(diagram) == {"Cells": ["Cells", "0.9", "100000/100000"]}
    with pytest.raises(rbd.LimitError, match=r"limit of 3,000. Leave out --open-copies"):
        svg(diagram, open_copies=True)


def test_a_quantity_of_none_is_a_wire_and_a_block_without_data_says_so():
    assert words(chain(Gone={"probability": 0.9, "quantity": 0}, New="unknown")) == {"New": ["New", "no data yet"]}


def test_a_stack_counts_its_marked_copies():
    options = {"down": ["Fans/1", "Trains/2/Pump"], "up": "Fans/4", "highlight": ["Fans/2", "Fans/3"]}
    drawn = words(chain(Fans=FANS, Trains=TRAINS), **options)
    assert drawn["Fans"][2:-1] == ["2 of 4 highlighted", "1 of 4 down", "1 of 4 up"]
    assert drawn["Trains"][2:-1] == ["1 of 3 down"]


@pytest.mark.parametrize(("down", "is_crossed"), [(["Fans/1"], False), (["Fans/1", "Fans/3"], True), (["Fans"], True)])
def test_a_stack_is_crossed_out_once_too_few_copies_are_left(down, is_crossed):
    box = fromstring(svg(chain(Fans=FANS), down=down)).find(".//{*}g[@class='block']/{*}polygon")
    assert (box.get("stroke") == "#d55e00") == is_crossed


def test_a_stack_is_shaded_by_the_reliability_of_its_copies_together():
    drawn = words(chain(Fans=FANS, Trains=TRAINS, New="unknown"), shade="reliability")
    assert drawn["Fans"][-3:-1] == [f"R {0.9**4 + 4 * 0.9**3 * 0.1:.6g}", "one unit: R 0.9"]
    assert drawn["Trains"][-3:-1] == [f"R {0.72**3 + 3 * 0.72**2 * 0.28:.6g}", "one unit: R 0.72"]
    assert drawn["New"] == ["New", "no data yet"]


def test_a_stack_has_the_importance_of_each_copy():
    # A fan is critical when exactly two of the other three work.
    assert words(chain(Fans=FANS), shade="importance")["Fans"][2:4] == ["importance 0.243", "of each copy"]


def test_a_stack_bears_the_tag_of_a_common_cause_that_it_shares_with_another_block():
    flood = {"Flood": {"blocks": ["Fans/1", "Spare"], "beta": 0.1}}
    diagram = rbd.Diagram(
        {"Fans": FANS, "Spare": {"probability": 0.9}}, "source -> Fans, Spare -> sink", common_cause=flood
    )
    assert [texts[-1] for texts in words(diagram).values()] == ["CC", "CC"]


def test_a_map_says_how_many_copies_a_site_has():
    graph = nx.petersen_graph()
    graph.nodes[3].update(FANS)
    assert "3 of 4 needed" in " ".join(words(rbd.from_networkx(graph, 0, 7, links=0.9))["3"])


UNITS = [{"mtbf": 900, "mttr": 3}, {"mtbf": 500, "mttr": 24}]
PAIR = {"mtbf": 900, "quantity": 2}


@pytest.mark.parametrize(
    ("record", "facts"),
    [
        (PAIR | {"redundancy": "standby"}, ["cold standby"]),
        (PAIR | {"redundancy": "standby", "dormancy": 1}, ["hot standby"]),
        (
            PAIR | {"redundancy": "standby", "dormancy": 0.1, "switch": 0.98, "mttr": 8, "crews": 1},
            ["warm standby", "dormancy 0.1", "switch 0.98", "MTTR 8 h", "1 repair crew"],
        ),
        (PAIR | {"redundancy": "load-sharing", "load_exponent": 2}, ["load sharing", "load exponent 2"]),
        (
            {"model": "standby", "units": UNITS, "dormancy": 0.2, "crews": 1},
            ["warm standby", "dormancy 0.2", "900 h, MTTR 3 h", "500 h, MTTR 24 h", "1 repair crew"],
        ),
        ({"model": "standby", "units": [{"mtbf": 900}] * 2, "mttr": 5}, ["cold standby", "MTTR 5 h as a whole"]),
    ],
)
def test_the_drawing_and_the_report_say_how_a_group_works_and_is_repaired(record, facts, tmp_path):
    diagram = chain(Pumps=record)
    rbd.report(diagram, tmp_path / "report.html", time=100)
    table = (tmp_path / "report.html").read_text("utf-8").partition('<section id="blocks">')[2]
    for text in " ".join(words(diagram)["Pumps"]), table:
        assert [fact for fact in facts if fact not in text] == []


def test_a_standby_group_too_large_to_open_gives_the_range_of_its_repair_times():
    caption = " ".join(words(chain(Bank={"model": "standby", "units": UNITS * 4, "crews": 2}))["Bank"])
    assert caption == "Bank 8 units, cold standby, perfect switch, 2 repair crews, MTTR 3 to 24 h"
