"""The parts into which a drawing decomposes. Each has one way in, on its left, and one way out, on its right."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rbd.views.drawing.nodes import Node


@dataclass(frozen=True, eq=False)
class Series:
    stages: tuple["Part", ...]


@dataclass(frozen=True, eq=False)
class Parallel:
    branches: tuple["Part", ...]
    vote: Node | None = None


@dataclass(frozen=True, eq=False)
class OneWay:
    """A part that carries flow only from left to right, where a reader could not take that for granted."""

    part: "Part"


@dataclass(frozen=True, eq=False)
class Mirrored:
    part: "Part"


@dataclass(frozen=True, eq=False)
class Frame:
    """An unfolded sub-diagram."""

    node: Node
    part: "Part"


@dataclass(frozen=True, eq=False)
class Rung:
    """A part that runs down from one rail to the next."""

    part: "Part"
    downwards: bool
    upwards: bool


@dataclass(frozen=True, eq=False)
class Tie:
    """A joint on each rail, which may be a block or a vote, and the rungs between those."""

    joints: tuple[Node | None, ...]
    rungs: tuple[Rung, ...]


@dataclass(frozen=True, eq=False)
class Ladder:
    """Rails side by side. Each of the `bays` has a part on every rail, and between two bays is a tie.

    With two rails and one tie, it is a bridge.
    """

    bays: tuple[tuple["Part", ...], ...]
    ties: tuple[Tie, ...]


@dataclass(frozen=True, eq=False)
class Link:
    """A part between two nets. `rank` is the place of its first block in the order of declaration."""

    tail: int
    head: int
    part: "Part"
    two_way: bool
    rank: float

    def other(self, net: int) -> int:
        return self.head if net == self.tail else self.tail

    def leaves(self, net: int) -> bool:
        return self.two_way or net == self.tail

    def enters(self, net: int) -> bool:
        return self.two_way or net == self.head

    def seen_from(self, net: int) -> "Part":
        """The part with its end at `net` on the left."""
        return self.part if net == self.tail else mirror_part(self.part)


@dataclass(frozen=True, eq=False)
class Mesh:
    """What does not decompose: links from the net `ENTRY` to the net `EXIT`. The `hubs` are blocks and votes."""

    links: tuple[Link, ...]
    hubs: dict[int, Node]


Part = Node | Series | Parallel | OneWay | Mirrored | Frame | Ladder | Mesh

WIRE = Series(())
ENTRY, EXIT = 0, 1


def stages_of(part: Part) -> tuple[Part, ...]:
    return part.stages if isinstance(part, Series) else (part,)


def branches_of(part: Part) -> tuple[Part, ...]:
    if isinstance(part, Mirrored) and isinstance(part.part, Parallel) and part.part.vote is None:
        return tuple(map(mirror_part, part.part.branches))
    return part.branches if isinstance(part, Parallel) and part.vote is None else (part,)


def in_series(*parts: Part) -> Part:
    stages = tuple(stage for part in parts for stage in stages_of(part))
    if not stages:
        return WIRE
    return stages[0] if len(stages) == 1 else Series(stages)


def mirror_part(part: Part) -> Part:
    if isinstance(part, Series):
        return in_series(*map(mirror_part, reversed(part.stages)))
    if isinstance(part, Node):
        return part
    if isinstance(part, Mirrored):
        return part.part
    return Mirrored(part)


def list_nodes(part: Part) -> Iterator[Node]:
    """The symbols in a part. A frame stands for all that is in it."""
    waiting = [part]
    while waiting:
        each = waiting.pop()
        inner: list[Part | None] = []
        match each:
            case Node():
                yield each
            case Frame():
                yield each.node
            case Series():
                inner = list(each.stages)
            case Parallel():
                inner = [*each.branches, each.vote]
            case OneWay() | Mirrored():
                inner = [each.part]
            case Ladder():
                inner = [stretch for bay in each.bays for stretch in bay]
                for tie in each.ties:
                    inner += tie.joints
                    inner += (rung.part for rung in tie.rungs)
            case Mesh():
                inner = [*(link.part for link in each.links), *each.hubs.values()]
        waiting += filter(None, reversed(inner))


def shows_direction(part: Part) -> bool:
    """Whether every way through plainly passes a box, which a reader takes to be entered on its left."""
    for stage in stages_of(part):
        for cut in _list_cuts(stage):
            if all(any(map(_is_boxed, stages_of(way))) for way in cut):
                return True
    return False


def _list_cuts(stage: Part) -> Sequence[Sequence[Part]]:
    """Groups of parts side by side, such that flow through the stage must pass one part of each group."""
    if isinstance(stage, Ladder):
        return stage.bays
    if isinstance(stage, Parallel):
        return [stage.branches]
    return [[stage]]


def _is_boxed(stage: Part) -> bool:
    if isinstance(stage, Frame):
        return shows_direction(stage.part)
    return isinstance(stage, Node) and stage.role == "block"


def is_reversible(part: Part) -> bool:
    """Whether the part has no arrow in it, so that it reads the same from right to left."""
    parts = [part]
    for each in parts:
        match each:
            case OneWay() | Mesh():
                return False
            case Series(inner) | Parallel(inner):
                parts += inner
            case Mirrored() | Frame():
                parts.append(each.part)
            case Ladder(bays, ties):
                parts += (stretch for bay in bays for stretch in bay)
                rungs = (rung for tie in ties for rung in tie.rungs)
                parts += (rung.part if rung.downwards == rung.upwards else OneWay(rung.part) for rung in rungs)
    return True
