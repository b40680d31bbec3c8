"""The geometry of drawings, read back from their SVG."""

import random
import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations, pairwise, product
from xml.etree.ElementTree import fromstring

import networkx as nx
import pytest

import rbd
from rbd.views.drawing import svg
from rbd.views.drawing.picture import draw_for_editing

SLACK = 0.8  # points: coordinates are rounded, and an upright wire overshoots to fill its corners


@dataclass(frozen=True)
class Rectangle:
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, points):
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @property
    def x(self):
        return (self.left + self.right) / 2

    @property
    def y(self):
        return (self.top + self.bottom) / 2

    def overlaps(self, other, by=SLACK):
        return (
            self.left + by < other.right
            and other.left + by < self.right
            and self.top + by < other.bottom
            and other.top + by < self.bottom
        )

    def touches(self, other):
        return self.overlaps(other, -SLACK)


def points_of(element):
    text = element.get("points") or element.get("d")
    return [(float(x), float(y)) for x, y in re.findall(r"(-?[\d.]+),(-?[\d.]+)", text)]


def outline_of(element):
    if element.tag.endswith("ellipse"):
        x, y, radius = (float(element.get(key)) for key in ("cx", "cy", "rx"))
        return Rectangle(x - radius, y - radius, x + radius, y + radius)
    return Rectangle.around(points_of(element))


class Drawn:
    """The outlines, straight wires, hops and arrowheads of a drawing."""

    def __init__(self, diagram, **options):
        self.groups = defaultdict(list)
        for group in fromstring(svg(diagram, **options)).iterfind(".//{*}g[@class]"):
            self.groups[group.get("class")].append(group)
        self.boxes, self.votes, self.frames, self.ends = map(self._outlines, ("block", "vote", "frame", "terminal"))
        paths = [points_of(path) for path in self.groups["wires"][0].iterfind("{*}path")]
        self.wires = [Rectangle.around([path[0], path[-1]]) for path in paths]
        self.level = [wire for wire in self.wires if wire.top == wire.bottom]
        self.upright = [wire for wire in self.wires if wire.left == wire.right]
        self.hops = [
            Rectangle(a[0], a[1], b[0], path[0][1])
            for path in paths
            for a, b in pairwise(path)
            if a[1] == b[1] < path[0][1] == path[-1][1]
        ]
        self.arrows = [points_of(head)[:3] for group in self.groups["arrows"] for head in group.iterfind("{*}polygon")]

    def _outlines(self, role):
        return {
            group.get("data-name"): outline_of(next(e for e in group if e.tag.endswith(("polygon", "ellipse"))))
            for group in self.groups[role]
        }

    def assert_tidy(self):
        assert len(self.level) + len(self.upright) == len(self.wires)
        assert not any(a.overlaps(b) for a, b in combinations([*self.boxes.values(), *self.votes.values()], 2))
        assert not any(wire.overlaps(box) for wire in self.wires for box in self.boxes.values())

    def circuit(self):
        """What a reader can trace: wires both ways unless they have an arrow, and boxes rightwards or upright."""
        stops = defaultdict(set)
        graph = nx.DiGraph()
        for a, b in product(self.level, self.upright):
            if a.touches(b) and not any(hop.touches(a) and hop.touches(b) for hop in self.hops):
                stops[a].add(b.x), stops[b].add(a.y)
                graph.add_edges_from([((a, b.x), (b, a.y)), ((b, a.y), (a, b.x))])
        for (name, box), wire in product({**self.boxes, **self.ends}.items(), self.wires):
            if box.touches(wire):
                stops[wire].add(place := box.x if wire in self.level else box.y)
                if wire in self.upright or wire.x < box.x:
                    graph.add_edge((wire, place), name)
                if wire in self.upright or wire.x > box.x:
                    graph.add_edge(name, (wire, place))
        for wire, places in stops.items():
            axis = wire in self.upright
            heads = [head for head in self.arrows if Rectangle.around(head[1:2]).touches(wire)]
            for a, b in pairwise(sorted(places)):
                senses = {tip[axis] > base[axis] for base, tip, _ in heads if a < tip[axis] < b} or {True, False}
                graph.add_edges_from([((wire, a), (wire, b)) if sense else ((wire, b), (wire, a)) for sense in senses])
        return graph


def diagram_of(edges, **records):
    chains = [edge if isinstance(edge, str) else " -> ".join(edge) for edge in edges]
    names = (name.strip() for chain in chains for name in re.split("<->|->|,", chain))
    return rbd.Diagram({name: 0.9 for name in names if name not in ("source", "sink")} | records, chains)


def random_series_parallel(seed):
    rng, blocks = random.Random(seed), {}
    spares = rbd.Standby(units=[rbd.Exponential(mean=100)] * 3)

    def part(depth):
        if depth == 0 or (depth < 4 and rng.random() < 0.3):
            blocks[name := f"B{len(blocks)}"] = spares if rng.random() < 0.1 else 0.9
            return name
        parts = [part(depth - 1) for _ in range(rng.randint(2, 3))]
        return rng.choice([rbd.series(*parts), rbd.series(*parts), rbd.parallel(*parts), rbd.k_of_n(2, *parts)])

    return rbd.Diagram(blocks, part(4))


def random_edges(rng, size, loops=0, two_way=0):
    names = ["source", *(f"B{number}" for number in range(size)), "sink"]
    edges = [(rng.choice(names[:place]), names[place]) for place in range(1, size + 1)]
    edges += [(names[place], rng.choice(names[place + 1 :])) for place in range(1, size + 1)]
    edges += [(end, start) for start, end in rng.sample(edges, two_way)]
    return edges + [tuple(rng.sample(names, 2)) for _ in range(loops)]


def random_general(seed):
    rng = random.Random(seed)
    edges = random_edges(rng, rng.randint(4, 14), loops=rng.randint(0, 3), two_way=rng.randint(0, 2))
    joins = [name for name, count in nx.DiGraph(edges[: len(edges) // 2 + 3]).in_degree if count > 1]
    try:
        return diagram_of(edges, **{name: {"k": 2} for name in joins[:2]})
    except rbd.ModelError:
        return diagram_of(edges)


@pytest.mark.parametrize("seed", range(20))
def test_a_series_parallel_diagram_has_no_overlap_and_no_crossing(seed):
    drawn = Drawn(diagram := random_series_parallel(seed))
    drawn.assert_tidy()
    assert drawn.boxes.keys() == {name for name, block in diagram.blocks.items() if block.can_fail}
    assert not drawn.hops


@pytest.mark.parametrize("seed", range(20))
def test_no_wire_passes_through_a_box_of_a_diagram_with_loops_votes_and_two_way_links(seed):
    drawn = Drawn(diagram := random_general(seed))
    drawn.assert_tidy()
    assert drawn.boxes.keys() == {name for name, block in diagram.blocks.items() if block.can_fail}


@pytest.mark.parametrize("seed", range(20))
def test_the_wires_as_drawn_connect_what_the_model_connects_and_no_more(seed):
    rng = random.Random(seed)
    diagram = diagram_of(random_edges(rng, rng.randint(4, 10)))
    traced, model = Drawn(diagram).circuit(), nx.DiGraph(diagram.edges)
    for _ in range(40):
        failed = [name for name in diagram.blocks if rng.random() < 0.45]
        works = [nx.has_path(nx.restricted_view(graph, failed, []), "source", "sink") for graph in (traced, model)]
        assert works[0] == works[1]


@pytest.mark.parametrize(
    ("edges", "junctions", "arrows"),
    [
        (["source -> A, B", "A -> C", "B -> D", "A, B -> E -> C, D -> sink"], "", 0),
        (["source <-> A <-> x <-> C <-> sink", "source <-> B <-> y <-> D <-> sink", "x <-> E <-> y"], "xy", 0),
        (["source -> A, B", "A -> C, E", "B, E -> D", "C, D -> sink"], "", 2),
        (["source -> A -> X -> C -> sink", "source -> B -> Y -> D -> sink", "X <-> E <-> Y"], "", 0),
        (
            ["source -> P, Q -> A, B", "A -> C", "B -> D", "A, B -> E -> C, D -> R, S -> sink", "source -> T -> R, S"],
            "",
            0,
        ),
    ],
    ids=["crossed", "two-way", "one-way", "failing joints", "nested"],
)
def test_a_bridge_looks_like_a_bridge(edges, junctions, arrows):
    drawn = Drawn(diagram_of(edges, **{name: {} for name in junctions}))
    a, b, c, d, e = (drawn.boxes[name] for name in "ABCDE")
    assert a.y == c.y < e.y < b.y == d.y
    assert a.x == b.x < e.x < c.x == d.x
    assert sum(wire.touches(e) for wire in drawn.upright) == 2
    assert (len(drawn.arrows), drawn.hops) == (arrows, [])


def test_a_one_way_cross_link_points_the_way_that_it_carries():
    drawn = Drawn(diagram_of(["source -> A, B", "B -> D, E", "A, E -> C", "C, D -> sink"]))
    assert drawn.boxes["A"].y < drawn.boxes["B"].y
    assert [tip[1] < base[1] for base, tip, _ in drawn.arrows] == [True, True]


def test_ties_between_three_buses_stand_upright():
    rails = [f"source -> In{n} -> Bus{n} -> Out{n} -> sink" for n in "123"]
    drawn = Drawn(diagram_of([*rails, "Bus1 <-> Tie1 <-> Bus2 <-> Tie2 <-> Bus3"]))
    column = [drawn.boxes[name] for name in ("Bus1", "Tie1", "Bus2", "Tie2", "Bus3")]
    assert all(above.x == below.x and above.bottom < below.top for above, below in pairwise(column))


def test_a_block_in_a_feedback_loop_lies_between_arrows_that_point_left():
    drawn = Drawn(diagram_of(["source -> A -> B -> sink", "B -> Back -> A"]))
    heads = [(base, tip) for base, tip, _ in drawn.arrows if abs(tip[1] - drawn.boxes["Back"].y) < SLACK]
    assert [tip[0] < base[0] for base, tip in heads] == [True, True]


def test_a_grid_of_one_way_links_has_no_crossing():
    edges = [("{}.{}".format(*a), "{}.{}".format(*b)) for a, b in map(sorted, nx.grid_2d_graph(5, 5).edges)]
    assert not Drawn(diagram_of([("source", "0.0"), *edges, ("4.4", "sink")])).hops


@pytest.mark.parametrize("seed", range(5))
def test_the_layout_has_the_places_of_the_svg_and_each_group_holds_its_members(seed):
    diagram = random_series_parallel(seed)
    layout, drawn = draw_for_editing(diagram)[1], Drawn(diagram)
    boxes = {each.node.name: each.outline for each in layout.symbols if each.node.role == "block"}
    assert {name: vars(box) for name, box in boxes.items()} == {name: vars(box) for name, box in drawn.boxes.items()}
    for group in layout.groups:
        inside = {name for name, box in drawn.boxes.items() if box.overlaps(group.outline)}
        assert inside == {name for member in group.members for name in member} & boxes.keys()


def test_each_wire_of_the_layout_names_what_it_joins():
    _, layout = draw_for_editing(diagram_of(["source -> A, B", "A -> C, E", "B, E -> D", "C, D -> sink"]))
    joined = {frozenset(wire.names) for wire in layout.wires}
    assert joined == set(map(frozenset, [("source", "A", "B"), "ACE", "BDE", ("C", "D", "sink")]))


def test_boxes_are_equal():
    drawn = Drawn(diagram_of(["source -> A -> Emergency diesel generator set, C -> sink"], C=rbd.Weibull(10, 2)))
    assert len({(round(box.right - box.left), round(box.bottom - box.top)) for box in drawn.boxes.values()}) == 1


def test_a_sub_diagram_is_framed_around_its_own_blocks():
    train = diagram_of(["source -> Valve -> Cooler -> sink"])
    drawn = Drawn(diagram_of(["source -> One, Two -> sink"], One=train, Two=train))
    for (frame, outline), (name, box) in product(drawn.frames.items(), drawn.boxes.items()):
        assert outline.overlaps(box) == name.startswith(f"{frame}/")
    assert len(drawn.frames) == 2


def test_a_long_series_is_broken_into_rows_that_stay_connected():
    names = [f"B{number}" for number in range(60)]
    drawn = Drawn(rbd.Diagram(dict.fromkeys(names, 0.9), rbd.series(*names)))
    drawn.assert_tidy()
    assert len({box.y for box in drawn.boxes.values()}) > 1
    assert [stop for stop in nx.shortest_path(drawn.circuit(), "source", "sink") if stop in names] == names


def test_nesting_deeper_than_python_can_recurse_is_drawn():
    part = "B0"
    for number in range(1, 400):
        part = (rbd.series if number % 2 else rbd.parallel)(f"B{number}", part)
    assert len(Drawn(rbd.Diagram({f"B{number}": 0.9 for number in range(400)}, part)).boxes) == 400


def test_a_map_keeps_north_up_and_east_right():
    graph = nx.cycle_graph(["Kiel", "Berlin", "Ulm", "Bonn"])
    nx.set_node_attributes(
        graph, {"Kiel": (10.1, 54.3), "Berlin": (13.4, 52.5), "Ulm": (10, 48.4), "Bonn": (7.1, 50.7)}, "pos"
    )
    sites = Drawn(rbd.from_networkx(graph, "Kiel", "Ulm", nodes=0.9)).boxes
    assert sorted(sites, key=lambda name: sites[name].y) == ["Kiel", "Berlin", "Bonn", "Ulm"]
    assert sorted(sites, key=lambda name: sites[name].x) == ["Bonn", "Ulm", "Kiel", "Berlin"]


def test_a_line_on_a_map_bends_round_a_site_that_it_does_not_serve():
    graph = nx.cycle_graph("abc")
    nx.set_node_attributes(graph, {"a": (0, 0), "b": (1, 0), "c": (2, 0)}, "pos")
    boxes = Drawn(rbd.from_networkx(graph, "a", "c", nodes=0.9, links=0.9)).boxes
    assert not boxes["a-c"].touches(boxes["b"])
    assert boxes["a-b"].y == pytest.approx(boxes["b"].y, abs=SLACK)


def test_parallel_links_and_sites_at_one_place_are_drawn_apart():
    graph = nx.MultiGraph([*nx.complete_graph("abcd").edges, ("a", "b"), ("b", "a")])
    nx.set_node_attributes(graph, {"a": (0, 0), "b": (1, 0), "c": (1, 1), "d": (1, 1)}, "pos")
    boxes = Drawn(rbd.from_networkx(graph, "a", "c", nodes=0.9, links=0.9)).boxes
    assert len(boxes) == 12
    assert not any(a.overlaps(b) for a, b in combinations(boxes.values(), 2))


def test_a_mesh_without_positions_is_a_map_with_its_source_on_the_left():
    drawn = Drawn(rbd.from_networkx(nx.petersen_graph(), 0, 7, links=0.9))
    assert (len(drawn.groups["junction"]), len(drawn.boxes)) == (10, 15)
    assert drawn.ends["0"].x < drawn.ends["7"].x


def test_parallel_branches_come_in_the_order_of_their_declaration():
    boxes = Drawn(diagram_of(["source -> A, B, C, D -> E, F, G -> sink"])).boxes
    assert sorted(boxes, key=lambda name: (boxes[name].x, boxes[name].y)) == list("ABCDEFG")
