"""Blocks with a `quantity`: the sub-diagram that their copies stand for.

A diagram keeps such a block as one record. For calculation it is *laid out* as a twin diagram, in one of two ways:

- Opened, the block "Fan" is a sub-diagram of the blocks "1" to "n" under a vote. So each copy has a name, such as
  "Fan/2", in sets, rankings and options, and no other code needs to know of copies.
- Lumped, the copies of a plain block stay one component. That is all that the system's own figures need.

A group, whose units depend on each other, is one block in both.
"""

from collections import Counter
from collections.abc import Callable, Collection, Container, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

from rbd import limits
from rbd.components.standby import Standby
from rbd.diagram.arrows import Edge
from rbd.diagram.block import Block, strip_to_node, strip_to_unit
from rbd.diagram.groups import CommonCause, check_members
from rbd.diagram.proof_tests import hides_failures
from rbd.diagram.redundancy import count_needed, has_common_cause, is_group
from rbd.diagram.references import all_blocks
from rbd.errors import ModelError, Problems, format_count, quote

if TYPE_CHECKING:
    from rbd.diagram.diagram import Diagram

CAUSE = "common cause"
"""The name of the copies' common cause, within their block."""

LUMP = "copies"
"""The name of the lumped copies beside that cause."""

Assembler = Callable[..., "Diagram"]
"""Makes a diagram of blocks, edges and common causes that need no check, in the time unit of the one around it."""


def has_copies(blocks: Mapping[str, Block]) -> bool:
    """Whether some block, here or in a sub-diagram, has a quantity."""
    return any(
        block.quantity != 1 or (block.diagram is not None and not block.diagram._is_laid_out)
        for block in blocks.values()
    )


def open_blocks(blocks: Mapping[str, Block], assemble: Assembler) -> dict[str, Block]:
    """The blocks with all copies opened, at every level."""
    nodes = 0
    for block in blocks.values():
        inner_nodes = 0 if block.diagram is None else block.diagram._size.nodes
        nodes += block.quantity * (1 + inner_nodes)
    limits.check_size(nodes=nodes)
    opened = {}
    for name, block in blocks.items():
        if block.diagram is not None:
            block = replace(block, diagram=block.diagram._opened)
        opened[name] = open_block(block, assemble)
    return opened


def lump_blocks(blocks: Mapping[str, Block], assemble: Assembler) -> dict[str, Block]:
    """The blocks with the copies of plain blocks left together, at every level."""
    lumped = {}
    for name, block in blocks.items():
        if block.diagram is not None:
            # A common cause among copies of a sub-diagram names each block in it.
            block = replace(block, diagram=block.diagram._opened if has_common_cause(block) else block.diagram._lumped)
        lumped[name] = _lump_block(block, assemble)
    return lumped


def open_block(block: Block, assemble: Assembler) -> Block:
    """What takes the place of a block with copies: their sub-diagram, or a wire if there are none."""
    if block.quantity == 1 or is_group(block):
        return block
    if block.quantity == 0:
        return strip_to_node(block)
    names = [str(number) for number in range(1, block.quantity + 1)]
    blocks = dict.fromkeys(names, strip_to_unit(block))
    if count_needed(block) == block.quantity:
        edges = list(pairwise(["source", *names, "sink"]))
    else:
        edges = [edge for name in names for edge in (("source", name), (name, "sink"))]
        blocks["sink"] = Block(k=count_needed(block))
    return replace(strip_to_node(block), diagram=assemble(blocks, edges, make_causes(block, names)))


def _lump_block(block: Block, assemble: Assembler) -> Block:
    """The copies of a plain block stay together, in series with their common cause."""
    if block.quantity < 2 or block.diagram is not None:
        return open_block(block, assemble)
    if not has_common_cause(block):
        return block
    copies = replace(strip_to_unit(block), quantity=block.quantity, needed=count_needed(block))
    inner = assemble({LUMP: copies}, [("source", LUMP), (LUMP, "sink")], make_causes(block, [LUMP]))
    return replace(strip_to_node(block), diagram=inner)


def make_causes(block: Block, copies: list[str]) -> dict[str, CommonCause]:
    """The common causes of a block's copies. In copies of a sub-diagram, each block has one with its counterparts."""
    if not has_common_cause(block):
        return {}
    beta = block.beta_factor or 0.0
    if block.diagram is None:
        return {CAUSE: CommonCause(tuple(copies), beta, block.beta_detected)}
    causes = {}
    for name, inner in all_blocks(block.diagram.blocks).items():
        if inner.lifetime is not None:
            members = tuple(f"{copy}/{name}" for copy in copies)
            beta_detected = block.beta_detected if hides_failures(inner) else None
            causes[f"{CAUSE}/{name}"] = CommonCause(members, beta, beta_detected)
    return causes


def check_copies(
    blocks: dict[str, Block], edges: Sequence[Edge], designed: Container[str], broken: set[str], problems: Problems
) -> list[str]:
    """Check what a block's own record cannot tell, and return the notes on the copies.

    A `designed` block has use for its `beta_factor` even as a single unit, since allocation may give it copies.
    """
    notes = []
    counted = {name: block for name, block in blocks.items() if block.quantity != 1 or has_common_cause(block)}
    for name, block in blocks.items():
        if block.quantity == 1 and block.redundancy not in (None, "active") and not isinstance(block.lifetime, Standby):
            notes.append(f"the {block.redundancy} redundancy of {quote(name)} has no effect, since its quantity is 1")
    inputs = Counter(end for start, end in edges if start != end) if counted else Counter()
    for name, block in counted.items():
        problems_before = len(problems)
        with problems.within(f"block {quote(name)}", "blocks", name):
            if not block.can_fail:
                blocks[name] = _check_vote(block, inputs[name])
            elif block.quantity == 0:
                notes.append(f"the quantity of {quote(name)} is 0, so a wire that never fails takes its place")
            elif has_common_cause(block) and block.quantity == 1:
                if name not in designed:
                    notes.append(f"the beta_factor of {quote(name)} has no effect, since its quantity is 1")
            elif has_common_cause(block) and block.diagram is not None:
                _check_shared_cause(name, block.diagram._opened)
                notes.append(f"each block of {quote(name)} has a common cause with the same block in the other copies")
            elif has_common_cause(block):
                check_members({name: block})
        if len(problems) > problems_before:
            blocks[name] = strip_to_node(block)
            broken.add(name)
    return notes


def check_component_names(known: Mapping[str, Block], groups: Collection[str], problems: Problems) -> None:
    """Refuse a name that a sub-diagram's common cause, or lumped copies, will get. The two would become one component.

    `known` has the opened blocks by their full names, and `groups` the names of the diagram's own common causes.
    """
    taken = {*known, *groups}
    for holder, block in known.items():
        if block.diagram is None:
            continue
        inner_names = list(block.diagram.common_cause)
        if CAUSE in inner_names and LUMP not in block.diagram.blocks:
            inner_names.append(LUMP)
        for inner_name in inner_names:
            name = f"{holder}/{inner_name}"
            if name in taken:
                problems.add(f"{quote(name)} is also the name of a part of {quote(holder)}. Rename it", "blocks", name)
            taken.add(name)


def _check_vote(vote: Block, inputs: int) -> Block:
    """A vote that is written as 2oo3 must have three inputs."""
    if vote.quantity != inputs:
        raise ModelError(
            f"it is a vote of {vote.k} out of {vote.quantity}, but has {format_count(inputs, 'input')}. "
            "Correct its edges. If it stands for copies of a part, give it a lifetime or a value"
        )
    return strip_to_node(vote)


def _check_shared_cause(holder: str, inner: "Diagram") -> None:
    """Refuse a `beta_factor` on copies of a sub-diagram, where it could mean two things.

    In a series it is the same whether a share of each block's failures is common, or a share of the whole's.
    """
    blocks = all_blocks(inner.blocks)
    for level in inner, *(block.diagram for block in blocks.values() if block.diagram):
        some_node_has_two_inputs = len({end for _, end in level.edges}) < len(level.edges)
        if some_node_has_two_inputs:
            raise ModelError(
                "beta_factor needs a sub-diagram whose blocks are all in series. With redundancy inside, it could be "
                "a share of each block's failures or of the whole's. Name the blocks that fail together under "
                f"common_cause instead, as in [{holder}/1/NAME, {holder}/2/NAME]"
            )
        if any(group.beta or group.beta_detected for group in level.common_cause.values()):
            raise ModelError("beta_factor cannot go with a sub-diagram that has a common cause of its own. Remove one")
    for name, block in blocks.items():
        if block.lifetime is not None:
            check_members({name: block})
