"""A diagram with other values for its parameters, and every use of them, through all its sub-diagrams."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from rbd.diagram.block import Block
from rbd.diagram.diagram import Diagram
from rbd.diagram.groups import CommonCause
from rbd.diagram.parameters.doubts import Doubt, Known
from rbd.diagram.parameters.entries import marked_record, uses_of, with_marks
from rbd.diagram.parameters.inventory import name_use
from rbd.diagram.parameters.parameter import find_unit_factor, format_unit, make_parameter
from rbd.diagram.parameters.uses import Use, fill


@dataclass(frozen=True)
class PlacedUse:
    """A `use` in the record of a `holder`, with the `name` that its parameter has in the whole model."""

    name: str
    use: Use
    holder: Block | CommonCause


def list_all_uses(diagram: Diagram) -> Iterator[PlacedUse]:
    holders: dict[str, Block | CommonCause] = {**diagram.blocks, **diagram.common_cause}
    for name, holder in holders.items():
        yield from (PlacedUse(name_use(name, use), use, holder) for use in uses_of(holder))
    for name, outer_names in diagram._usage.inner_names.items():
        inner = diagram.blocks[name].diagram
        assert inner is not None
        yield from (replace(placed, name=outer_names[placed.name]) for placed in list_all_uses(inner))


def list_unit_uses(diagram: Diagram) -> Iterator[tuple[str, str, Use]]:
    """Each use by a block, once for each copy: the copy's full name, the parameter's name, and the use."""
    for name, block in diagram.blocks.items():
        own = [("", name_use(name, use), use) for use in uses_of(block)]
        if name in diagram._usage.inner_names and block.diagram is not None:
            outer_names = diagram._usage.inner_names[name]
            own += ((f"/{unit}", outer_names[inner], use) for unit, inner, use in list_unit_uses(block.diagram))
        for number in range(1, block.quantity + 1) if own else ():
            copy = name if block.quantity == 1 else f"{name}/{number}"
            yield from ((copy + unit, parameter, use) for unit, parameter, use in own)


def name_unit(diagram: Diagram, name: str) -> str:
    """The unit of one of a diagram's parameters: "h", "/h" or none."""
    return format_unit(diagram._usage.dimensions.get(name) or diagram.parameters[name]._stated, diagram.time_unit)


def list_inner_factors(diagram: Diagram, holder: str) -> Iterator[tuple[str, str, float]]:
    """Each parameter of a block's sub-diagram: its name there, its name here, and the factor from here to there."""
    inner = diagram.blocks[holder].diagram
    for inner_name, name in diagram._usage.inner_names.get(holder, {}).items():
        assert inner is not None
        dimension = diagram._usage.dimensions.get(name) or diagram.parameters[name]._stated
        yield inner_name, name, find_unit_factor(dimension, diagram.time_unit, inner.time_unit)


def substitute(diagram: Diagram, doubts: Mapping[str, Doubt]) -> Diagram:
    """The diagram in which some parameters, by their exact names, are something else."""

    def swap(holder: str, use: Use) -> object:
        doubt = doubts.get(name_use(holder, use))
        if doubt is None:
            return use
        if use.parameter._is_in_place and isinstance(doubt, Known):
            return doubt.value
        return replace(use, parameter=make_parameter(use.parameter.name, doubt, use.parameter._is_in_place))

    blocks: dict[str, Any] = dict(diagram.blocks)
    for name in diagram._usage.inner_names:
        block, inner_doubts = blocks[name], {}
        for inner_name, outer_name, factor in list_inner_factors(diagram, name):
            if outer_name in doubts:
                inner_doubts[inner_name] = doubts[outer_name] if factor == 1 else doubts[outer_name].rescale(factor)
        if inner_doubts:
            blocks[name] = with_marks(replace(block, diagram=substitute(block.diagram, inner_doubts)), block._marked)
    groups: dict[str, Any] = dict(diagram.common_cause)
    for holders in blocks, groups:
        for name, holder in holders.items():
            if holder._marked is not None:
                holders[name] = fill(marked_record(holder), partial(swap, name))
    parameters = dict(diagram.parameters)
    for name, doubt in doubts.items():
        parameters[name] = make_parameter(name, doubt, parameters[name]._is_in_place, parameters[name]._stated)
    return diagram._revise(parameters=parameters, blocks=blocks, common_cause=groups)


def at_nominal_values(diagram: Diagram) -> Diagram:
    """The same system without parameters."""
    if not diagram.parameters:
        return diagram
    blocks = {
        name: replace(block, diagram=block.diagram and at_nominal_values(block.diagram))
        for name, block in diagram.blocks.items()
    }
    groups = {name: replace(group) for name, group in diagram.common_cause.items()}
    return diagram._revise(parameters=None, blocks=blocks, common_cause=groups)
