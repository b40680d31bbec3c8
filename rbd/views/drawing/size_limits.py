"""How large a drawing may be, and which detail is left out when it would be larger."""

from dataclasses import replace

from rbd.diagram.diagram import Diagram
from rbd.errors import LimitError
from rbd.views.drawing.nodes import Detail, Inventory

MOST_NODES = 3_000
MOST_EDGES = 20_000


def limit_detail(inventory: Inventory, asked: Detail) -> tuple[Detail, list[str]]:
    """The detail that can be drawn, with a note if the diagram's size makes it less than what was asked for."""
    _refuse_large_level(inventory.diagram)
    excess = _describe_excess(*inventory.measure(asked))
    if not excess:
        return asked, []
    folded = replace(asked, fold=True)
    if _describe_excess(*inventory.measure(folded)):
        raise LimitError(
            f"with its copies opened, the diagram has {excess}. "
            "Leave out --open-copies (open_copies), and each block's copies are drawn as one stacked box"
        )
    return folded, [f"the sub-diagrams are folded, since with them the diagram has {excess}"]


def _refuse_large_level(diagram: Diagram) -> None:
    excess = _describe_excess(len(diagram.blocks), len(diagram.edges))
    if excess:
        raise LimitError(
            f"the diagram has {excess}. Move parts into sub-diagrams, which are then drawn folded, "
            "or join large groups through a junction"
        )


def _describe_excess(nodes: int, edges: int) -> str:
    for count, limit, noun in (nodes, MOST_NODES, "nodes"), (edges, MOST_EDGES, "edges"):
        if count > limit:
            return f"{count:,} {noun}, more than a drawing's limit of {limit:,}"
    return ""
