"""The parts into which a drawing decomposes. Each has one way in, on its left, and one way out, on its right."""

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
    """A part that runs down from a joint of one rail to a joint of the other. A joint may be a block or a vote."""

    upper: Node | None
    part: "Part"
    lower: Node | None
    downwards: bool
    upwards: bool


@dataclass(frozen=True, eq=False)
class Ladder:
    """Two rails, each with one more part than there are rungs. With one rung it is a bridge."""

    upper: tuple["Part", ...]
    lower: tuple["Part", ...]
    rungs: tuple[Rung, ...]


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
        return self.part if net == self.tail else mirrored(self.part)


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
        return tuple(map(mirrored, part.part.branches))
    return part.branches if isinstance(part, Parallel) and part.vote is None else (part,)


def in_series(*parts: Part) -> Part:
    stages = tuple(stage for part in parts for stage in stages_of(part))
    return WIRE if not stages else stages[0] if len(stages) == 1 else Series(stages)


def mirrored(part: Part) -> Part:
    if isinstance(part, Series):
        return in_series(*map(mirrored, reversed(part.stages)))
    return part if isinstance(part, Node) else part.part if isinstance(part, Mirrored) else Mirrored(part)


def shows_direction(part: Part) -> bool:
    """Whether every way through plainly passes a box, which a reader takes to be entered on its left."""

    def has_box(branch: Part) -> bool:
        return any(isinstance(stage, Node) and stage.role == "block" for stage in stages_of(branch))

    return any(
        all(map(has_box, stage.branches if isinstance(stage, Parallel) else [stage])) for stage in stages_of(part)
    )
