"""A diagram that can be drawn, of a model that is half built.

A diagram is always valid, so the model is fixed first: a wrong block is taken for one with no data, and each loose end
is connected through a *gap*, a junction that the page paints as an open wire. A sketch is never evaluated.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from rbd.diagram.arrows import Edge
from rbd.diagram.block import BLOCK_KEYS, JUNCTION
from rbd.diagram.block_reading import make_stand_in
from rbd.diagram.diagram import Diagram
from rbd.diagram.flow import Flow
from rbd.diagram.names import unused_name
from rbd.editor.disk import ModelFile
from rbd.editor.draft import Draft
from rbd.editor.level import Level, list_levels
from rbd.editor.records import UNKNOWN, Record
from rbd.editor.regions import is_perfect, is_vote
from rbd.editor.yaml_text import Model, copy_plain, find_key, format_model, look_up, look_up_mapping
from rbd.errors import ModelError, Problem, quote
from rbd.formats.registry import load_text
from rbd.keys import Context, keep_letters

_ROUNDS = 6
_GAP_LABEL = "open"


@dataclass(frozen=True)
class Sketch:
    """`gaps` has the edge that would close each gap, by the gap's name."""

    diagram: Diagram
    gaps: dict[str, Edge]


def sketch_level(draft: Draft, level: Level) -> Sketch:
    """The sketch of the level that is in view."""
    diagram, gaps = draft.diagram, {}
    if diagram is None or any(_lacks_label(level, name) for name in level.blocks):
        fixed: Model = copy_plain(level.model)
        gaps = {each.address: _complete_wiring(each) for each in list_levels(fixed)}[level.address]
        diagram = _load_without_problems(fixed, draft.file)
    for name in draft.entered:
        inner = diagram.blocks.get(name, JUNCTION).diagram
        if inner is None:
            raise ModelError(f"{quote(name)} has problems that keep it from being drawn")
        diagram = inner
    return Sketch(diagram, gaps)


def _load_without_problems(model: Model, file: ModelFile) -> Diagram:
    """One problem may hide another, so they are taken out in rounds."""
    for _ in range(_ROUNDS):
        try:
            return load_text(format_model(model), file.path, file.root)
        except ModelError as error:
            for problem in error.problems:
                _remove_problem(model, problem)
    return load_text(format_model(model), file.path, file.root)


def _lacks_label(level: Level, name: str) -> bool:
    """A drawing does not show a plain junction, which then could not be selected."""
    if name in (level.source, level.sink) or not is_perfect(level, name):
        return False
    return not is_vote(level, name) and not look_up(level.blocks[name], "label")


def _complete_wiring(level: Level) -> dict[str, Edge]:
    """Put every node on a way from the source to the sink, and label each junction."""
    if level.source == level.sink:
        return {}
    for name in level.nodes:
        if name in (level.source, level.sink):
            continue
        record = level.blocks.setdefault(name, UNKNOWN)
        if _lacks_label(level, name):
            record[find_key(record, "label")] = name
    gaps: dict[str, Edge] = {}
    for start, end in _list_breaks(level):
        gap = unused_name(f"gap {len(gaps) + 1}", level.blocks)
        gaps[gap] = start, end
        level.blocks[gap] = {"label": _GAP_LABEL}
        level.add_edges([start], [gap])
        level.add_edges([gap], [end])
    level.keys[find_key(level.keys, "blocks")] = level.blocks
    level.keys[find_key(level.keys, "edges")] = [list(edge) for edge in level.edges]
    return gaps


def _list_breaks(level: Level) -> list[Edge]:
    """The edges that would make the flow whole. A dead end and a part that nothing feeds are likely one cut wire."""
    flow, nodes = Flow(level.edges), level.nodes
    fed, feeding = flow.downstream(level.source), flow.upstream(level.sink)
    dead_ends = [name for name in nodes if name in fed - feeding and not flow.outputs.get(name)]
    unfed = [name for name in nodes if name in feeding - fed and not flow.inputs.get(name)]
    breaks = list(zip(dead_ends, unfed, strict=False))
    # What is still loose is joined to the source or the sink. The ends of a loose chain go first, and bring the rest.
    flow = Flow([*level.edges, *breaks])
    fed, feeding = flow.downstream(level.source), flow.upstream(level.sink)
    for name in sorted(nodes, key=lambda name: bool(flow.inputs.get(name))):
        if name not in fed:
            breaks.append((level.source, name))
            fed |= flow.downstream(name)
    for name in sorted(nodes, key=lambda name: bool(flow.outputs.get(name))):
        if name not in feeding and (name != level.source or (level.source, level.sink) not in breaks):
            breaks.append((name, level.sink))
            feeding |= flow.upstream(name)
    return breaks


def _remove_problem(model: Model, problem: Problem) -> None:
    """Take out of the model whatever a problem is about."""
    path = [str(step) for step in problem.path]
    keys = model
    while len(path) > 2 and path[0] == "diagrams":
        keys, path = look_up_mapping(keys, *path[:2]), path[2:]
    if not path:
        return
    part = look_up_mapping(keys, path[0])
    if path[0] == "blocks" and len(path) > 1 and path[1] in part:
        part[path[1]] = _replace_wrong_block(part[path[1]], path[2:])
    elif len(path) > 1 and path[1] in part:
        del part[path[1]]
    elif path[0] not in ("blocks", "edges"):
        keys.pop(find_key(keys, path[0]), None)


def _replace_wrong_block(given: object, path: Sequence[str]) -> object:
    """The record without its wrong key, where that is one beside its lifetime. Else it is one with no data."""
    record = Record(given)
    field = record.find_field(path[0]) if path else ""
    if field in BLOCK_KEYS and BLOCK_KEYS[field].role != "content" and field in record.fields:
        record.remove(field)
        if field == "k" and not record.typed:
            return {"label": "vote"}
        return record.write()
    k = make_stand_in(given, Context("h")).k
    if k > 1 and keep_letters(field) != "k":
        return {"model": UNKNOWN, "k": str(k)}
    return UNKNOWN
