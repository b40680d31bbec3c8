"""A fault tree as series and parallel groups.

A tree is read with each shared event or gate wired once, which keeps the diagram small but makes its drawing hard
to read. Here it is rewired as the dual of its gates, and what is shared is drawn again at each of its uses.
"""

from dataclasses import replace
from itertools import chain

import networkx as nx

from rbd.diagram.arrangements import Arrangement, wire_arrangement
from rbd.diagram.block import JUNCTION
from rbd.diagram.diagram import Diagram, keywords_of, read_model
from rbd.errors import Problems
from rbd.recursion import Recursive, unwind
from rbd.structure.fault_tree.gates import Part, count_uses
from rbd.views.drawing.level_logic import count_events, find_level_logic

MOST_BOXES = 1_000


def regroup_fault_trees(diagram: Diagram) -> tuple[Diagram, list[str]]:
    """The same system with each level that is a fault tree rewired, and a note if one is too large for that."""
    notes: dict[str, None] = {}
    regrouped: dict[int, Diagram] = {}  # a sub-diagram may have many uses

    def regroup(level: Diagram) -> Diagram:
        if id(level) not in regrouped:
            changed = {
                name: replace(block, diagram=regroup(block.diagram))
                for name, block in level.blocks.items()
                if block.diagram is not None and regroup(block.diagram) is not block.diagram
            }
            whole = level
            if changed:
                whole = read_model(keywords_of(level) | {"blocks": {**level.blocks, **changed}, "phases": None})
            regrouped[id(level)] = _regroup_level(whole, notes)
        return regrouped[id(level)]

    return regroup(diagram), list(notes)


def find_tree_logic(level: Diagram) -> Part | None:
    """The gates of a level that is a fault tree, unless a block is in none of them: that must still be drawn."""
    if not _is_fault_tree(level):
        return None
    top = find_level_logic(level)
    boxes = {name for name, block in level.blocks.items() if block.can_fail}
    if isinstance(top, bool) or not boxes <= count_uses(top).keys():
        return None
    return top


def is_too_large_to_regroup(top: Part) -> bool:
    events = sum(isinstance(part, str) for part in count_uses(top))
    return count_events(top)[top] > max(MOST_BOXES, 2 * events)


def _is_fault_tree(level: Diagram) -> bool:
    """Whether a level has no loop, and is one named gate or has such gates with votes that need all their inputs."""
    gates = {name: block.gate_from for name, block in level.blocks.items() if block.gate_from is not None}
    if not gates or any(level.blocks.get(end, JUNCTION).can_fail for end in (level.source, level.sink)):
        return False
    graph = nx.DiGraph(level.edges)
    is_one_gate = [gates.get(name) for name in graph.predecessors(level.sink)] == [level.source]
    has_series_vote = any(1 < block.k == graph.in_degree(name) for name, block in level.blocks.items())
    return (is_one_gate or has_series_vote) and nx.is_directed_acyclic_graph(graph)


def _regroup_level(level: Diagram, notes: dict[str, None]) -> Diagram:
    top = find_tree_logic(level)
    if top is None:
        return level
    if is_too_large_to_regroup(top):
        note = (
            f"as series and parallel groups the fault tree would take more than {MOST_BOXES:,} boxes, so each shared "
            "event is drawn once, with wires to its uses. --style tree (style) is easier to read"
        )
        notes[note] = None
        return level
    boxes = {name: replace(block, k=1) for name, block in level.blocks.items() if block.can_fail}
    arrangement = Arrangement((unwind(_arrange(top)),), None)
    added, edges = wire_arrangement(arrangement, boxes, level.source, level.sink, Problems())
    blocks = {end: level.blocks[end] for end in (level.source, level.sink) if end in level.blocks}
    blocks = {end: replace(JUNCTION, label=block.label) for end, block in blocks.items()}
    for name in chain.from_iterable(edges):  # branches are drawn in the order of their blocks
        if name in boxes:
            blocks[name] = boxes[name]
        elif name in added:
            blocks[name] = replace(added[name], label=added[name].same_as)
    return read_model(keywords_of(level) | {"blocks": blocks, "edges": edges, "positions": None, "phases": None})


def _arrange(part: Part) -> Recursive[str | Arrangement]:
    if isinstance(part, str):
        return part
    inner = []
    for each in part.parts:
        inner.append((yield _arrange(each)))
    return Arrangement(tuple(inner), None if part.is_series else part.needs)
