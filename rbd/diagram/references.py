"""The full names of the blocks in sub-diagrams, and the originals that `same_as` points at."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from rbd.diagram.block import JUNCTION, Block
from rbd.diagram.names import Names
from rbd.errors import ModelError, Problems, quote

Value = TypeVar("Value")


def all_blocks(blocks: Mapping[str, Block]) -> dict[str, Block]:
    """The blocks with those of their sub-diagrams, each under its full name, such as "Train 2/Valve"."""
    found: dict[str, Block] = {}

    def add(full_name: str, block: Block) -> None:
        if found.setdefault(full_name, block) is not block:
            raise ModelError(f"{quote(full_name)} names both a block and a block of a sub-diagram. Rename one")

    for name, block in blocks.items():
        add(name, block)
        if block.diagram is not None:
            for inner_name, inner in all_blocks(block.diagram.blocks).items():
                add(f"{name}/{inner_name}", qualify_block(inner, f"{name}/"))
    return found


def qualify_block(block: Block, prefix: str) -> Block:
    """A sub-diagram's block as the diagram around it sees it, with `prefix` before the name that it refers to."""
    return block if block.same_as is None else replace(block, same_as=prefix + block.same_as)


def select_within(holder: str, by_full_name: Mapping[str, Value]) -> dict[str, Value]:
    """The entries that lie inside the block `holder`, under the names that they have there."""
    prefix = f"{holder}/"
    return {name.removeprefix(prefix): value for name, value in by_full_name.items() if name.startswith(prefix)}


def original(name: str, blocks: Mapping[str, Block]) -> str:
    """The block that `name` is a drawing of."""
    target = blocks[name].same_as
    while target is not None:
        name, target = target, blocks[target].same_as
    return name


def resolve_second_drawings(
    blocks: dict[str, Block], known: dict[str, Block], broken: set[str], problems: Problems
) -> None:
    """Point each `same_as` straight at its original, in `blocks` and among all that are `known`."""
    names = Names(known)
    for name in [name for name, block in blocks.items() if block.same_as is not None]:
        try:
            *drawings, target = _follow_same_as(name, known, names)
            if not known[target].can_fail and target not in broken:
                raise ModelError(f"same_as names {quote(target)}, which always works. Name a block that can fail")
        except ModelError as error:
            problems.adopt(error, f"block {quote(name)}", "blocks", name, "same_as")
            known[name] = JUNCTION
            broken.add(name)
        else:
            for drawing in drawings:
                known[drawing] = replace(known[drawing], same_as=target)
        blocks[name] = replace(blocks[name], same_as=known[name].same_as)


def _follow_same_as(name: str, known: Mapping[str, Block], names: Names) -> list[str]:
    """The names from a block along its `same_as`, up to and including the original."""
    trail = {name: None}
    typed = known[name].same_as
    while typed is not None:
        target = names.find(typed)
        if target in trail:
            raise ModelError(f"same_as forms a cycle: {' -> '.join([*trail, target])}")
        trail[target] = None
        typed = known[target].same_as
    return list(trail)


def find_time_unit(name: str, known: Mapping[str, Block], time_unit: str) -> str:
    """The time unit of the diagram that declares a block, among all the blocks of one whose own is `time_unit`."""
    slashes = [index for index, letter in enumerate(name) if letter == "/"]
    for slash in reversed(slashes):
        holder = known.get(name[:slash], JUNCTION).diagram
        if holder is not None and name[slash + 1 :] in holder.blocks:
            return holder.time_unit
    return time_unit
