"""The diagrams that a model's `design` stands for: one with chosen copies in place, and those that allocation reads."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from rbd.components.standby import Standby
from rbd.diagram.block import NODE_KEYS, Block, convert_block, strip_to_node
from rbd.diagram.circuit import common_causes, sub_diagrams
from rbd.diagram.copies import make_causes
from rbd.diagram.design import DesignedBlock, place_unit
from rbd.diagram.diagram import Diagram, revise
from rbd.diagram.groups import CommonCause
from rbd.diagram.names import unused_name
from rbd.diagram.parameters.entries import uses_of, with_marks
from rbd.diagram.redundancy import count_needed, has_common_cause
from rbd.diagram.references import all_blocks, find_time_unit, select_within
from rbd.errors import ModelError, Problems, quote
from rbd.lifetimes.fixed import Fixed


def list_needed(diagram: Diagram) -> dict[str, int]:
    """How many copies of each designed block must work."""
    blocks = all_blocks(diagram.blocks)
    return {name: max(count_needed(blocks[name]), 1) for name in diagram.design}


def check_independence(diagram: Diagram) -> None:
    """Refuse the designed blocks whose copies would not be independent of each other and of the rest."""
    blocks, problems = all_blocks(diagram.blocks), Problems()
    # Each tie is a block or a common cause, the block that it refers to, and the key by which it does.
    ties = []
    for name, block in blocks.items():
        if block.same_as is not None and "/" in block.same_as:
            ties.append((name, block.same_as, "same_as"))
    for name, group in common_causes(diagram).items():
        ties += [(name, member, "common_cause") for member in group.blocks]
    for name in diagram.design:
        for fault in _list_faults(name, blocks, diagram.design, ties):
            problems.add(f"design of {quote(name)}: {fault}")
    problems.raise_any()


def _list_faults(
    name: str, blocks: dict[str, Block], design: Mapping[str, DesignedBlock], ties: list[tuple[str, str, str]]
) -> Iterator[str]:
    block = blocks[name]
    if block.redundancy not in (None, "active") or block.crews is not None or isinstance(block.lifetime, Standby):
        yield (
            "its units depend on each other, through standby, a shared load or crews, and allocation adds independent "
            "copies. Remove it from the design, and compare its sizes with rbd sweep"
        )
    for holder in (name[:place] for place, letter in enumerate(name) if letter == "/"):
        if holder in design:
            yield f"it lies within {quote(holder)}, which is designed too. Design one of them"
        elif holder in blocks and blocks[holder].diagram is not None and blocks[holder].quantity != 1:
            yield f"it lies within the copies of {quote(holder)}. Design that block, or draw each copy on its own"
    for origin, target, key in ties:
        if origin.startswith(f"{name}/"):
            continue
        if target.startswith(f"{name}/"):
            yield f"the {key} of {quote(origin)} names {quote(target)}, which its copies would replace. Remove one"
        elif target == name and key == "common_cause":
            yield (
                f"it is in the common cause {quote(origin)}, whose blocks must stay identical. "
                "Take it out, and give it a beta_factor for a cause among its own copies"
            )


def note_inner_designs(diagram: Diagram) -> Iterator[str]:
    for holder, level in sub_diagrams(diagram):
        if level.design:
            example = quote(f"{holder}/{next(iter(level.design))}")
            yield f"the design within {quote(holder)} is not used. Name its blocks in this model's, as in {example}"


def wire_in_series(blocks: Mapping[str, Block], time_unit: str) -> Diagram:
    """Some blocks in series, at their nominal values."""
    source, sink = unused_name("source", blocks), unused_name("sink", blocks)
    plain = {name: with_marks(block, None) for name, block in blocks.items()}
    return Diagram(plain, list(pairwise([source, *blocks, sink])), source=source, sink=sink, time_unit=time_unit)


def with_placeholders(diagram: Diagram) -> Diagram:
    """The model with a bare number for each designed block, which is then one component under its own name."""
    return _replace_blocks(diagram, dict.fromkeys(diagram.design, Block(Fixed(1.0))))


def with_all_options(diagram: Diagram) -> Diagram:
    """The model with all of each designed block's options in series. It has every sort of component of any design."""
    contents = {}
    for name, designed in diagram.design.items():
        units = {}
        for key, option in designed.options.items():
            units[key] = option.unit
            if has_common_cause(option.unit):  # the cause is a component only where there are copies
                units[key] = replace(option.unit, quantity=2, needed=1)
        if list(units) == [name]:
            contents[name] = units[name]
        else:
            contents[name] = Block(diagram=wire_in_series(units, diagram.time_unit))
    return _replace_blocks(diagram, contents)


def with_copies(diagram: Diagram, counts: Mapping[str, Sequence[int]]) -> Diagram:
    """The model of one design, which gives each designed block a number of copies of each of its options."""
    contents = {}
    for name, needed in list_needed(diagram).items():
        options = diagram.design[name].options.items()
        chosen = {key: (option.unit, n) for (key, option), n in zip(options, counts[name], strict=True) if n}
        if sum(counts[name]) < needed:
            contents[name] = Block(Fixed(0.0, "probability"))
        elif len(chosen) == 1:
            ((unit, count),) = chosen.values()
            contents[name] = _copy_unit(unit, count, needed)
        else:
            contents[name] = Block(diagram=_mix_units(chosen, needed, diagram))
    built = _replace_blocks(diagram, contents)
    if diagram.phases:
        with suppress(ModelError):  # a phase may count or name copies that this design does not have
            return revise(built, phases=diagram.phases)
    return built


def _copy_unit(unit: Block, count: int, needed: int) -> Block:
    if count == 1:
        return place_unit(unit, needed=needed, beta_factor=None, beta_detected=None)
    return place_unit(unit, quantity=count, needed=needed)


def _mix_units(chosen: dict[str, tuple[Block, int]], needed: int, diagram: Diagram) -> Diagram:
    """Copies of several options under one vote. Where it needs more than one, each copy is an input of its own."""
    blocks: dict[str, Block] = {}
    causes: dict[str, CommonCause] = {}
    for key, (unit, count) in chosen.items():
        if needed == 1:
            blocks[key] = _copy_unit(unit, count, 1)
            continue
        names = []
        for number in range(1, count + 1):
            names.append(unused_name(f"{key} {number}", blocks))
            blocks[names[-1]] = place_unit(unit, beta_factor=None, beta_detected=None)
        if count > 1:
            causes |= {f"{key}, {name.replace('/', ' ')}": cause for name, cause in make_causes(unit, names).items()}
    source, sink = unused_name("source", blocks), unused_name("sink", blocks)
    edges = [edge for name in blocks for edge in ((source, name), (name, sink))]
    used = {use.parameter.name for block in blocks.values() for use in uses_of(block)}
    if needed > 1:
        blocks[sink] = Block(k=needed)
    return Diagram(
        blocks,
        edges,
        source=source,
        sink=sink,
        time_unit=diagram.time_unit,
        common_cause=causes,
        parameters={name: parameter for name, parameter in diagram.parameters.items() if name in used},
    )


def _replace_blocks(diagram: Diagram, contents: Mapping[str, Block]) -> Diagram:
    """The model without its design and phases, and with other contents under some full names."""
    known = all_blocks(diagram.blocks)
    changed = {}
    for name, content in contents.items():
        own_unit = find_time_unit(name, known, diagram.time_unit)
        node = strip_to_node(known[name])
        converted = convert_block(content, diagram.time_unit, own_unit)
        changed[name] = place_unit(converted, **{key: getattr(node, key) for key in NODE_KEYS})
    return _replace_within(diagram, changed)


def _replace_within(level: Diagram, changed: Mapping[str, Block]) -> Diagram:
    blocks = dict(level.blocks)
    for name, block in level.blocks.items():
        if name in changed:
            blocks[name] = changed[name]
        elif block.diagram is not None:
            inner = select_within(name, changed)
            if inner:
                blocks[name] = place_unit(block, diagram=_replace_within(block.diagram, inner))
    return revise(level, blocks=blocks, design=None, phases=None)
