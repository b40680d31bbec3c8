"""Places for a network that has no positions of its own, from Graphviz's force-directed layouts."""

import json
from collections.abc import Sequence

import graphviz

from rbd.views.drawing.graphviz_process import run_graphviz
from rbd.views.drawing.ink import Point

_MOST_NODES_FOR_NEATO = 400


def lay_out_by_force(count: int, pairs: Sequence[tuple[int, int]]) -> list[Point]:
    """Places for the nodes of a connected graph, at which its edges are of about equal length.

    `neato` minimises stress (Gansner, Koren and North, 2004), at a cost of at least the square of the number of nodes.
    Larger graphs go to `sfdp`, a multilevel force-directed method (Hu, 2005).
    """
    engine = "neato" if count <= _MOST_NODES_FOR_NEATO else "sfdp"
    graph = graphviz.Graph(
        node_attr={"shape": "point"}, graph_attr={"layout": engine, "splines": "none", "overlap": "true"}
    )
    graph.edges((str(start), str(end)) for start, end in pairs)
    places = {}
    for node in json.loads(run_graphviz(graph.source, "json0"))["objects"]:
        x, y = node["pos"].split(",")
        places[int(node["name"])] = float(x), float(y)
    return [places[node] for node in range(count)]
