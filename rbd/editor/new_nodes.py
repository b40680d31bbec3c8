"""What the edits put into a level: a block with no data, a node on a wire, and a joint."""

from typing import Any

from rbd.components.catalogue import MODELS
from rbd.editor.level import Level
from rbd.editor.records import UNKNOWN, Record
from rbd.editor.regions import (
    Boundary,
    find_last_declared,
)


def make_blank(level: Level) -> Any:
    """A block with no data yet. Beside lifetimes, its form asks for an MTBF."""
    if any(Record(record).kind in MODELS for record in level.blocks.values()):
        return {"mtbf": UNKNOWN}
    return UNKNOWN


def put_on_wire(level: Level, wire: Boundary, name: str, record: Any) -> None:
    level.add_node(name, record, find_last_declared(level, wire.starts))
    level.remove_edges(wire.edges)
    level.add_edges(wire.starts, [name], wire.is_two_way)
    level.add_edges([name], wire.ends, wire.is_two_way)


def put_joint_on_wire(level: Level, wire: Boundary) -> str:
    """A junction at which others can join a wire, so that a vote behind it still counts them as one input."""
    joint = level.make_name_free("Joint")
    put_on_wire(level, wire, joint, {})
    return joint
