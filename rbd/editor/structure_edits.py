"""Adding blocks in series, in parallel and as copies, and votes. A new block has no data, unless it is a twin."""

from collections.abc import Mapping
from typing import Any

from rbd.diagram.block import NODE_KEYS
from rbd.diagram.flow import Flow
from rbd.editor.level import Level
from rbd.editor.new_nodes import make_blank, put_joint_on_wire, put_on_wire
from rbd.editor.records import Record
from rbd.editor.references import share_causes
from rbd.editor.regions import (
    Boundary,
    check_inner,
    feeds_vote,
    find_last_declared,
    find_way_in,
    find_way_out,
    is_counted,
    is_perfect,
    is_vote,
    make_boundary,
    widen_to_bus,
)
from rbd.editor.requests import Edit, Outcome
from rbd.editor.sub_diagrams import move_into_sub_diagram
from rbd.editor.yaml_text import look_up
from rbd.errors import ModelError, quote


def add_after(level: Level, edit: Edit) -> Outcome:
    """A block in series after the selection, or on the selected wire. With no selection, it goes before the sink."""
    if edit.edges:
        return _add_in_series(level, make_boundary(level, edit.edges))
    if not edit.nodes or level.sink in edit.nodes:
        return add_before(level, Edit(edit.action, (level.sink,)))
    way_out = find_way_out(level, edit.nodes)
    return _add_in_series(level, way_out if way_out.edges else Boundary(edit.nodes[-1:], ()))


def add_before(level: Level, edit: Edit) -> Outcome:
    if not edit.nodes or level.source in edit.nodes:
        return add_after(level, edit)
    way_in = find_way_in(level, edit.nodes)
    return _add_in_series(level, way_in if way_in.edges else Boundary((), edit.nodes[:1]))


def _add_in_series(level: Level, wire: Boundary) -> Outcome:
    if is_counted(level, wire):
        raise ModelError("a vote counts these branches, so nothing can stand before it. Select one branch, or the vote")
    name = level.choose_name()
    put_on_wire(level, wire, name, make_blank(level))
    return Outcome(f"Added {name} in series", (name,))


def add_at_end(level: Level, records: Mapping[str, Any]) -> None:
    """Some blocks in series before the sink. If that counts its inputs, a vote before the blocks takes that over."""
    if not records:
        return
    if is_vote(level, level.sink):
        sink = Record(level.blocks[level.sink])
        records = {level.make_name_free("Vote"): {"k": sink.get("k") or sink.get("needed")}, **records}
        sink.remove("k", "needed")
        level.blocks[level.sink] = sink.write()
    wire = find_way_in(level, [level.sink])
    level.remove_edges(wire.edges)
    starts = wire.starts
    for name, record in records.items():
        level.blocks[name] = record
        level.add_edges(starts, [name])
        starts = (name,)
    level.add_edges(starts, [level.sink])


def add_in_parallel(level: Level, edit: Edit) -> Outcome:
    if edit.edges:
        way_in = way_out = make_boundary(level, edit.edges)
    else:
        check_inner(level, edit.nodes)
        way_in, way_out = find_way_in(level, edit.nodes), find_way_out(level, edit.nodes)
    if not way_in.edges or not way_out.edges:
        raise ModelError("nothing can stand in parallel with a loose end. Link it first")
    if is_counted(level, way_in):
        raise ModelError("select a branch of the vote to add another, or the whole group to stand beside it")
    if is_counted(level, way_out):
        way_out = Boundary(way_out.starts[:1], way_out.ends)
    elif feeds_vote(level, way_out) and not _is_whole_branch(level, way_in, way_out):
        way_out = Boundary(way_out.starts, (put_joint_on_wire(level, way_out),), way_out.is_two_way)
    if len(edit.nodes) == 1 and edit.node in level.blocks and not is_perfect(level, edit.node):
        name, summary = _add_twin(level, edit.node)
    else:
        name = level.choose_name()
        level.add_node(name, make_blank(level), find_last_declared(level, edit.nodes or way_in.starts))
        summary = f"Added {name} in parallel"
    level.add_edges(way_in.starts, [name], way_in.is_two_way)
    level.add_edges([name], way_out.ends, way_out.is_two_way)
    if feeds_vote(level, way_out):
        summary += ". The vote counts it as one more branch"
    return Outcome(summary, (name,))


def _is_whole_branch(level: Level, way_in: Boundary, way_out: Boundary) -> bool:
    """Whether a part that feeds a vote starts where another of its branches does. If not, it is only a branch's end."""
    flow = Flow(level.edges)
    others = {name for end in way_out.ends for name in flow.inputs[end]}.difference(way_out.starts)
    return not others.isdisjoint(flow.downstream(*way_in.starts))


def _add_twin(level: Level, first: str) -> tuple[str, str]:
    """Another component with a block's values and common cause. Gives its name, and the edit in words."""
    original = level.resolve(str(look_up(level.blocks[first], "same_as") or first))
    if original not in level.blocks:  # a second drawing of a block in a sub-diagram
        name = level.choose_name()
        level.add_node(name, make_blank(level), first)
        return name, f"Added {name} in parallel"
    name, twin = level.choose_name(original), Record(level.blocks[original])
    twin.remove(*NODE_KEYS)
    level.add_node(name, twin.write(), first)
    shared = "values and the common cause" if share_causes(level, original, name) else "values"
    return name, f"Added {name} in parallel, with the {shared} of {original}"


def add_loose(level: Level, edit: Edit) -> Outcome:
    name = level.choose_name()
    level.add_node(name, make_blank(level))
    return Outcome(f"Added {name}, which is not linked yet", (name,))


def add_copy(level: Level, edit: Edit) -> Outcome:
    """One more unit. The first copy is a spare, and a group becomes a sub-diagram to have copies."""
    name = _find_unit(level, edit)
    record = Record(level.blocks.get(name))
    quantity = record.get("quantity") or "1"
    is_counted_in_words = any(map(str.isdecimal, str(record.get("redundancy"))))  # as in 2oo3
    if is_counted_in_words or not str(quantity).isdecimal() or not str(record.get("needed") or "1").isdecimal():
        raise ModelError(f"change the copies of {quote(name)} in its form")
    if quantity == "1" and not record.get("redundancy"):
        record.put("needed", "1")
    record.put("quantity", str(int(quantity) + 1))
    level.blocks[name] = record.write()
    return Outcome(f"{name} now has {record.get('quantity')} units", (name,))


def make_vote(level: Level, edit: Edit) -> Outcome:
    """A vote of two after some branches. A block or a chain that stands alone becomes three copies."""
    if edit.edges:
        wire = widen_to_bus(level, make_boundary(level, edit.edges))
    else:
        check_inner(level, edit.nodes)
        wire = widen_to_bus(level, find_way_out(level, edit.nodes))
    votes = [name for name in (*wire.ends, *wire.starts) if is_vote(level, name)]
    if votes and (votes[0] in wire.ends or len(wire.starts) == 1):
        return Outcome(f"{votes[0]} is the vote here", (votes[0],))
    if len(wire.starts) > 1:
        name = level.make_name_free("Vote")
        put_on_wire(level, Boundary(wire.starts, wire.ends), name, {"k": "2"})
        return Outcome(f"Added a vote: 2 of {len(wire.starts)} branches must work", (name,))
    name = _find_unit(level, edit)
    record = Record(level.blocks.get(name))
    if record.get("quantity") in (None, "1"):
        record.put("quantity", "3")
    record.put("needed", "2")
    level.blocks[name] = record.write()
    return Outcome(f"{name} now needs 2 of {record.get('quantity')} units", (name,))


def _find_unit(level: Level, edit: Edit) -> str:
    """The one block that stands for the selection."""
    check_inner(level, edit.nodes)
    if len(edit.nodes) > 1:
        return move_into_sub_diagram(level, edit.nodes)
    if is_perfect(level, edit.node) or Record(level.blocks.get(edit.node)).kind == "same_as":
        raise ModelError(f"{quote(edit.node)} has no lifetime of its own. Select a block that has one")
    return edit.node
