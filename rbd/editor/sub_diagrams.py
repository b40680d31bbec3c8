"""Moving a selection into a sub-diagram of its own."""

from collections.abc import Collection

from rbd.diagram.names import unused_name
from rbd.editor.level import Level
from rbd.editor.phases import is_wired, open_phase_wirings
from rbd.editor.records import UNKNOWN
from rbd.editor.references import move_references
from rbd.editor.regions import (
    Boundary,
    check_inner,
    find_last_declared,
    find_way_in,
    find_way_out,
    is_counted,
)
from rbd.editor.requests import Edit, Outcome
from rbd.editor.yaml_text import copy_plain, find_key, look_up, look_up_mapping
from rbd.errors import ModelError, list_names, quote


def make_sub_diagram(level: Level, edit: Edit) -> Outcome:
    check_inner(level, edit.nodes)
    name = move_into_sub_diagram(level, edit.nodes)
    return Outcome(f"Moved {list_names(edit.nodes, 3)} into the sub-diagram {name}", (name,))


def move_into_sub_diagram(level: Level, names: Collection[str]) -> str:
    way_in, way_out = find_way_in(level, names), find_way_out(level, names)
    if not way_in.edges or not way_out.edges or way_in.is_two_way or way_out.is_two_way:
        raise ModelError("a sub-diagram needs a one-way wire in, and one out")
    for wire in way_in, way_out:
        if is_counted(level, wire):
            raise ModelError("a vote and the branches that it counts must stay together. Select them all")
    if {"source", "sink"} & {name.casefold() for name in names}:
        raise ModelError("a sub-diagram has a source and a sink of its own. Rename the block that is called so")
    for phase, wiring in open_phase_wirings(level):
        wired = [name for name in names if is_wired(wiring, name)]
        if wired:
            raise ModelError(
                f"the edges of the phase {quote(phase)} name {list_names(wired, 3)}, and cannot reach into a "
                "sub-diagram. Change that phase in the file first"
            )
    name = level.make_name_free("Group")
    level.add_node(name, {}, find_last_declared(level, names))
    blocks = {inner: level.blocks.pop(inner, UNKNOWN) for inner in level.nodes if inner in names}
    for inner, record in blocks.items():
        original = level.resolve(str(look_up(record, "same_as") or inner))
        if original.partition("/")[0] not in names and original not in names:
            raise ModelError(f"{quote(inner)} is a second drawing of {quote(original)}. Select both, or neither")
    inside = Level({"blocks": blocks})
    _move_gate_starts(level, inside, name, way_in, way_out)
    for inner in names:
        look_up_mapping(level.keys, "positions").pop(inner, None)
    inside.edges = {edge: None for edge in level.edges if set(edge) <= set(names)}
    inside.add_edges([inside.source], way_in.ends)
    inside.add_edges(way_out.starts, [inside.sink])
    inside.store()
    definitions = look_up_mapping(level.keys, "diagrams")
    taken = [*definitions, *look_up_mapping(level.model, "diagrams")]
    key = unused_name(name.lower(), [each.lower() for each in taken])
    level.keys[find_key(level.keys, "diagrams")] = definitions | {key: copy_plain(inside.keys)}
    level.blocks[name] = {"diagram": key}
    level.remove_edges(edge for edge in level.edges if not set(edge).isdisjoint(names))
    level.add_edges(way_in.starts, [name])
    level.add_edges([name], way_out.ends)
    move_references(level, {inner: f"{name}/{inner}" for inner in names})
    return name


def _move_gate_starts(level: Level, inside: Level, name: str, way_in: Boundary, way_out: Boundary) -> None:
    """A named gate may start at the way into the sub-diagram `name`, or at the way out. It cannot lie half inside."""
    for side in level, inside:
        for gate, record in side.blocks.items():
            start = level.resolve(str(look_up(record, "gate_from") or gate))
            if (start in inside.blocks) == (side is inside):
                continue
            if side is inside and way_in.starts == (start,):
                record[find_key(record, "gate_from")] = inside.source
            elif side is level and way_out.starts == (start,):
                record[find_key(record, "gate_from")] = name
            else:
                raise ModelError(f"the gate {quote(gate)} starts at {quote(start)}. Select all of its part, or none")
