"""A selection as a part of the flow: where it is entered, and where it is left."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from rbd.diagram.arrows import Edge
from rbd.diagram.flow import Flow
from rbd.editor.level import Level
from rbd.editor.records import JUNCTION, Record
from rbd.errors import ModelError


@dataclass(frozen=True)
class Boundary:
    """Wires that all pass one point of the drawing, so that each of the `starts` feeds each of the `ends`."""

    starts: tuple[str, ...]
    ends: tuple[str, ...]
    is_two_way: bool = False

    @property
    def edges(self) -> list[Edge]:
        return [(start, end) for start in self.starts for end in self.ends]


def make_boundary(level: Level, edges: Collection[Edge]) -> Boundary:
    starts = tuple(dict.fromkeys(start for start, _ in edges))
    ends = tuple(dict.fromkeys(end for _, end in edges))
    if len(edges) != len(starts) * len(ends):
        raise ModelError("the selection has more than one way in or out. Select a block, a branch or a whole group")
    is_two_way = bool(edges) and all((end, start) in level.edges for start, end in edges)
    return Boundary(starts, ends, is_two_way)


def split_boundary(level: Level, names: Collection[str]) -> tuple[list[Edge], list[Edge]]:
    """The edges into some nodes, and those out of them.

    A two-way link counts once, as leading away from the source. A link between two places that are equally far from
    the source leads from the first to the other.
    """
    entering = [(start, end) for start, end in level.edges if start not in names and end in names]
    leaving = [(start, end) for start, end in level.edges if start in names and end not in names]
    two_way = [(outer, inner) for outer, inner in entering if (inner, outer) in level.edges]
    if not two_way:
        return entering, leaving
    # Of the two-way links, those from the neighbours nearest to the source lead inwards, and the others outwards.
    steps = level.count_steps(avoiding=names)
    two_way.sort(key=lambda edge: steps.get(edge[0], len(steps)))
    nearest = steps.get(two_way[0][0])
    inwards = [edge for edge in two_way if steps.get(edge[0]) == nearest]
    if len(inwards) == len(leaving) > 1 and level.sink not in names:
        inwards.pop()  # or else there would be no way out
    if level.source in names:
        inwards = []
    if level.sink in names:
        inwards = two_way
    entering = [edge for edge in entering if edge not in two_way or edge in inwards]
    return entering, [(inner, outer) for inner, outer in leaving if (outer, inner) not in inwards]


def find_way_in(level: Level, names: Collection[str]) -> Boundary:
    return make_boundary(level, split_boundary(level, names)[0])


def find_way_out(level: Level, names: Collection[str]) -> Boundary:
    return make_boundary(level, split_boundary(level, names)[1])


def widen_to_bus(level: Level, wire: Boundary) -> Boundary:
    """The whole bus bar of a wire: with the nodes that feed the same ends, and those that the same starts feed."""
    if wire.is_two_way or not wire.edges or feeds_vote(level, wire):
        return wire
    flow = Flow(level.edges)
    starts = [name for name in flow.inputs[wire.ends[0]] if set(wire.ends) == set(flow.outputs[name])] or wire.starts
    ends = [name for name in flow.outputs[wire.starts[0]] if set(starts) == set(flow.inputs[name])]
    ends = [name for name in ends if not is_vote(level, name)]
    widened = Boundary(tuple(dict.fromkeys([*wire.starts, *starts])), tuple(dict.fromkeys([*wire.ends, *ends])))
    return widened if all(edge in level.edges for edge in widened.edges) else wire


def is_vote(level: Level, name: str) -> bool:
    """Whether a node counts its inputs."""
    record = Record(level.blocks.get(name, {}))
    if record.kind == JUNCTION and record.get("needed"):
        return True
    return record.get("k") not in (None, "1")


def feeds_vote(level: Level, wire: Boundary) -> bool:
    return any(is_vote(level, end) for end in wire.ends)


def is_counted(level: Level, wire: Boundary) -> bool:
    """Whether a wire is several inputs of a vote, which must stay apart."""
    return len(wire.starts) > 1 and feeds_vote(level, wire)


def is_perfect(level: Level, name: str) -> bool:
    """Whether a node never fails: a junction, a vote, or a terminal without a record."""
    if name not in level.blocks:
        return name in (level.source, level.sink)
    return Record(level.blocks[name]).kind == JUNCTION


def check_inner(level: Level, names: Collection[str]) -> None:
    """Refuse a selection that is empty, or holds the source or the sink."""
    if not names:
        raise ModelError("select a block first")
    if level.source in names or level.sink in names:
        raise ModelError("that cannot be done to the source or the sink. Select a block")


def find_last_declared(level: Level, names: Iterable[str]) -> str | None:
    """The node after which a new one is declared, which also decides the order of branches in the drawing."""
    wanted = set(names)
    return next((name for name in reversed(level.blocks) if name in wanted), None)
