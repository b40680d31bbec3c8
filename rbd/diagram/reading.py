"""From the keys of a model, as a file or a caller gives them, to the checked parts of a diagram."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from functools import partial
from itertools import chain
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

from rbd import limits
from rbd.diagram import copies, named_gates, references, settings, wiring
from rbd.diagram.arrangements import Arrangement, wire_arrangement
from rbd.diagram.arrows import Edge
from rbd.diagram.block import Block, make_plain_block, select_keyed
from rbd.diagram.block_reading import is_plain_model, make_stand_in, read_block
from rbd.diagram.design import list_parameters, read_design
from rbd.diagram.flow import check_flow, is_plainly_sound
from rbd.diagram.groups import CommonCause, read_groups
from rbd.diagram.library import Includer, Library
from rbd.diagram.numbering import NumberedEdges, number_edges
from rbd.diagram.parameters.entries import mark_block, mark_group, with_marks
from rbd.diagram.parameters.inventory import Inventory
from rbd.diagram.parameters.scope import Scope
from rbd.diagram.parameters.uses import Record, fill
from rbd.diagram.phases import PhaseReader
from rbd.diagram.proof_tests import note_tests
from rbd.diagram.terminals import join_sinks
from rbd.errors import ModelError, Problems, list_names, quote
from rbd.keys import Context, normalise_keys, read_text, report_unknown_keys
from rbd.lifetimes.base import holds_placeholder
from rbd.quantities import describe_value, is_list, normalise_unit

if TYPE_CHECKING:
    from rbd.diagram.diagram import Diagram

MODEL_KEYS = (
    "name",
    "time_unit",
    "times",
    "source",
    "sink",
    "parameters",
    "blocks",
    "edges",
    "diagrams",
    "common_cause",
    "grades",
    "positions",
    "design",
    "phases",
)


class Size(NamedTuple):
    """A diagram's nodes, edges and levels of nesting, once its sub-diagrams are expanded."""

    nodes: int
    edges: int
    depth: int


@dataclass(frozen=True)
class _Texts:
    """A model's keys that each hold one text, with their defaults."""

    name: str = ""
    time_unit: str = "h"
    source: str = "source"
    sink: str = "sink"


def read_parts(
    model: object, diagram_type: "type[Diagram]", outer: Library | Includer | None, defaults: Mapping[str, str]
) -> dict[str, Any]:
    """The fields of the diagram that a model describes, or an error with all of its problems.

    Each step adds to `problems` and carries on with what it could read. A block that cannot be read is replaced by
    a stand-in and listed as broken, so that no later step complains about it again.
    """
    if not isinstance(model, Mapping):
        raise ModelError(f"a diagram is a mapping with the keys blocks and edges, not {describe_value(model)}")
    problems = Problems()
    keys, can_wire = _read_keys(model, problems)
    sink_notes = join_sinks(keys, problems) if is_list(keys.get("sink")) and can_wire else []
    texts = _read_texts(keys, defaults, problems)
    time_unit = normalise_unit(texts.time_unit)

    declared = settings.read_mapping("parameters", keys.get("parameters"), problems)
    scope = Scope(declared, time_unit, problems, None if outer is None else outer.scope)
    library = _open_library(keys.get("diagrams"), diagram_type, outer, scope, problems)
    context = _make_context(diagram_type, library)
    blocks, broken, marked = _read_blocks(keys.get("blocks"), diagram_type, scope, context, problems)
    blocks |= {name: with_marks(blocks[name], record) for name, record in marked.items() if name not in broken}
    design = read_design(keys.get("design"), blocks, broken, scope, context, problems)
    notes = [f"the sub-diagram {quote(key)} is defined, but no block uses it" for key in library.list_unused()]
    problems += library.problems
    if not can_wire:
        raise ModelError(problems)
    edges, numbered, source, sink = _read_wiring(keys["edges"], blocks, texts.source, texts.sink, problems)
    keyed = select_keyed(blocks)
    notes += copies.check_copies(keyed, edges, design, broken, problems)
    blocks |= keyed
    named_gates.resolve_gate_starts(blocks, source, problems)

    # The size is checked before anything lists the blocks of nested sub-diagrams, whose number can be vast.
    holders = {name: block.diagram for name, block in keyed.items() if block.diagram is not None}
    has_copies = copies.has_copies(keyed)
    opened = blocks
    if has_copies:
        opened = copies.open_blocks(blocks, partial(diagram_type._assemble, time_unit=time_unit))
    size = measure_expansion(opened.values(), len(edges))
    groups = settings.read_mapping("common_cause", keys.get("common_cause"), problems)
    known = _list_known_blocks(opened, size.depth > 0, bool(groups), problems)
    references.resolve_second_drawings(blocks, known, broken, problems)
    if size.depth:  # a second drawing of a sub-diagram is expanded too
        size = measure_expansion([known[block.same_as or name] for name, block in blocks.items()], len(edges))

    times = settings.read_times(keys.get("times"), time_unit, problems)
    common_cause = _read_common_causes(groups, known, broken, scope, problems)
    if size.depth:
        copies.check_component_names(known, common_cause, problems)
    # The checks may have replaced some blocks, and a replacement has lost the marks of its parameters.
    blocks |= {name: with_marks(blocks[name], record) for name, record in marked.items() if name not in broken}
    inventory = Inventory(scope, select_keyed(blocks), common_cause, problems, list_parameters(design))
    notes += inventory.notes
    grades = settings.read_grades(keys.get("grades"), problems)
    positions = settings.read_positions(keys.get("positions"), chain(blocks, (source, sink)), problems)
    notes += _check_time_units(holders, time_unit, problems)
    if problems or broken:
        raise ModelError(problems)

    # Phases say how they differ from the model, so they are checked only against one that is sound.
    phase_reader = PhaseReader(blocks, opened, edges, source, sink, common_cause, time_unit)
    phases = phase_reader.read(keys.get("phases"), problems)
    problems.raise_any()
    notes += (f"the phases inside {quote(name)} are not used" for name, inner in holders.items() if inner.phases)
    notes += note_blocks(keyed, known_notes=notes)
    return {
        "blocks": MappingProxyType(blocks),
        "edges": edges,
        "source": source,
        "sink": sink,
        "name": texts.name,
        "time_unit": time_unit,
        "times": times,
        "common_cause": MappingProxyType(common_cause),
        "grades": MappingProxyType(grades),
        "positions": MappingProxyType(positions),
        "parameters": MappingProxyType(inventory.parameters),
        "design": MappingProxyType(design),
        "phases": phases,
        "notes": (*sink_notes, *notes),
        "_own_notes": tuple(notes),
        "_usage": inventory.usage,
        "_size": size,
        "_is_laid_out": not has_copies,
        "_numbered_edges": numbered,
    }


def note_blocks(blocks: Mapping[str, Block], known_notes: Collection[str] = ()) -> list[str]:
    """The notes on the blocks' proof tests, and those of their sub-diagrams that are not among the known ones."""
    holders_of: dict[str, list[str]] = {}
    for name, block in blocks.items():
        if block.diagram is not None:
            for note in block.diagram._own_notes:
                if note not in known_notes:
                    holders_of.setdefault(note, []).append(name)
    inner_notes = [f"in {list_names(holders, at_most=3)}: {note}" for note, holders in holders_of.items()]
    return [*note_tests(blocks), *inner_notes]


def _read_keys(model: Mapping[Any, Any], problems: Problems) -> tuple[dict[str, Any], bool]:
    """The model under the one spelling of its keys, and whether it has edges and the blocks to check them against."""
    keys = normalise_keys(model, problems, MODEL_KEYS)
    unknown = report_unknown_keys(keys, MODEL_KEYS, problems)
    if "edges" not in keys and not unknown:
        problems.add("the key edges is missing. Wire the blocks with chains such as source -> A -> sink")
    if "blocks" not in keys and unknown:  # an unknown key may be that one, misspelt
        return keys, False
    return keys, "edges" in keys and isinstance(keys.get("blocks"), Mapping | None)


def _read_texts(keys: Mapping[str, Any], defaults: Mapping[str, str], problems: Problems) -> _Texts:
    texts = dict(defaults)
    for key in (field.name for field in fields(_Texts) if field.name in keys):
        with problems.within("", key):
            text = read_text(key, keys[key])
            if key != "name" and not text.strip():
                raise ModelError(f"{key} is empty. Fill it in, or leave it out")
            texts[key] = text
    return _Texts(**texts)


def _open_library(
    given: object, diagram_type: "type[Diagram]", outer: Library | Includer | None, scope: Scope, problems: Problems
) -> Library:
    """The definitions under `diagrams`. Each is named by its key and has the model's time unit, by default."""

    def build_diagram(definition: object, library: Library, key: str) -> "Diagram":
        if isinstance(definition, diagram_type):
            return definition
        return diagram_type._from_model(definition, library, {"name": key, "time_unit": scope.time_unit})

    return Library(settings.read_mapping("diagrams", given, problems), build_diagram, outer, scope)


def _make_context(diagram_type: "type[Diagram]", library: Library) -> Context:
    def find_diagram(value: object) -> "Diagram":
        return value if isinstance(value, diagram_type) else library(read_text("diagram", value))

    return Context(library.scope.time_unit, find_diagram=find_diagram)


def _read_blocks(
    given: object, diagram_type: "type[Diagram]", scope: Scope, context: Context, problems: Problems
) -> tuple[dict[str, Block], set[str], dict[str, Record]]:
    """The blocks with a stand-in for each broken one, the names of those, and the records that use parameters."""
    records = settings.read_mapping("blocks", given, problems)
    limits.check_size(nodes=len(records))
    blocks: dict[str, Block] = {}
    broken = set()
    marked_records = {}
    plain_models = set(filter(is_plain_model, set(map(type, records.values()))))
    for key, record in records.items():
        name = str(key)
        try:
            if not name.strip():
                raise ModelError("a name cannot be empty")
            if name in blocks:
                raise ModelError("it is declared twice. Rename one")
            if type(record) in plain_models and not holds_placeholder(record):
                blocks[name] = make_plain_block(record)
                continue
            marked = mark_block(record, scope)
            if marked is not None:
                marked_records[name], record = marked, fill(marked)
            blocks[name] = Block(diagram=record) if isinstance(record, diagram_type) else read_block(record, context)
        except ModelError as error:
            problems.adopt(error, f"block {quote(name)}", "blocks", name)
            blocks[name] = make_stand_in(record, context)
            broken.add(name)
    return blocks, broken, marked_records


def _read_common_causes(
    given: Mapping[Any, Any], known: Mapping[str, Block], broken: set[str], scope: Scope, problems: Problems
) -> dict[str, CommonCause]:
    records, marked_records = {}, {}
    for name, record in given.items():
        with problems.within(f"common cause {quote(name)}", "common_cause", name):
            marked = marked_records[str(name)] = mark_group(record, scope)
            records[name] = record if marked is None else fill(marked)
    groups = read_groups(records, known, broken, scope.time_unit, problems)
    return {name: with_marks(group, marked_records[name]) for name, group in groups.items()}


def _read_wiring(
    given: Any, blocks: dict[str, Block], source: str, sink: str, problems: Problems
) -> tuple[tuple[Edge, ...], NumberedEdges | None, str, str]:
    """The edges, their numbers if those are known, and the terminals.

    An arrangement adds its votes and second drawings to `blocks`.
    """
    problems_before = len(problems)
    numbered = wiring.number_exact_pairs(given, blocks, source, sink)
    if isinstance(given, Arrangement):
        source, sink = (wiring.find_terminal(name, blocks, ()) for name in (source, sink))
        added, pairs = wire_arrangement(given, blocks, source, sink, problems)
        blocks.update(added)
        edges, is_complete = tuple(dict.fromkeys(pairs)), len(problems) == problems_before
    elif numbered is not None:
        edges, is_complete = tuple(given), True
        if not numbered.are_distinct():
            edges, numbered = tuple(dict.fromkeys(given)), None
    else:
        hops = wiring.read_hops(given, problems)
        is_complete = len(problems) == problems_before
        source, sink = (wiring.find_terminal(name, blocks, wiring.list_hop_names(hops)) for name in (source, sink))
        edges = wiring.resolve_hops(hops, dict.fromkeys([source, *blocks, sink]), problems)
    if source == sink:
        problems.add(f"{quote(source)} is both the source and the sink. Name two nodes", "sink")
    elif is_complete:
        if numbered is None and not problems:
            numbered = number_edges(edges, blocks, source, sink)
        if numbered is None or problems or not is_plainly_sound(blocks, numbered):
            check_flow(blocks, edges, source, sink, problems)
    return edges, numbered, source, sink


def measure_expansion(blocks: Collection[Block], edges: int) -> Size:
    """The size of a diagram with these blocks and so many edges of its own. One that passes a limit is refused."""
    nodes = len(blocks)
    sub_diagrams = [block.diagram for block in blocks if block.diagram is not None]
    depth = 0
    for inner in sub_diagrams:
        nodes += inner._size.nodes
        edges += inner._size.edges
        depth = max(depth, inner._size.depth + 1)
    limits.check_size(nodes, edges)
    limits.check_nesting(depth)
    return Size(nodes, edges, depth)


def _list_known_blocks(
    blocks: dict[str, Block], has_sub_diagrams: bool, has_groups: bool, problems: Problems
) -> dict[str, Block]:
    """The blocks that a name may refer to. Those of sub-diagrams are listed only if a name could reach them."""
    if has_sub_diagrams:
        has_slash = any("/" in name or "/" in (block.same_as or "") for name, block in blocks.items())
        if has_groups or has_slash:
            with problems.within("", "blocks"):
                return references.all_blocks(blocks)
    return dict(blocks)


def _check_time_units(holders: Mapping[str, "Diagram"], time_unit: str, problems: Problems) -> list[str]:
    """Refuse the sub-diagrams whose unit does not convert, and return a note for each whose times are converted."""
    notes = []
    for name, inner in holders.items():
        if inner.time_unit != time_unit:
            with problems.within(f"block {quote(name)}: its diagram has another time_unit", "blocks", name):
                if inner._lumped._components_in(time_unit) != inner._lumped._components:
                    notes.append(f"the times of {quote(name)} are converted from {inner.time_unit} to {time_unit}")
    return notes
