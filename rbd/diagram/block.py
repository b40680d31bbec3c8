"""A node as a diagram holds it, and the keys of its record. `block_reading.py` reads one.

The fields of `Block` are the one place where a block's keys are declared. Every format, the schema, the change of
time unit, the report and the drawing follow from them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar

from rbd.components.catalogue import LIFETIME_KEYS, record_of
from rbd.components.redundancy import Sort
from rbd.diagram.key_types import Coverage, NeededCount, SubDiagram, SwitchProbability
from rbd.diagram.redundancy import SORTS, RedundancySort
from rbd.keys import (
    Key,
    Number,
    Role,
    Text,
    WholeNumber,
    declare_key,
    declared_keys,
    given_values,
    rescale_values,
    write_values,
)
from rbd.lifetimes.base import Lifetime, rescale_lifetime
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.unknown import Unknown
from rbd.quantities import DURATION, MOMENT, SHARE, Quantity, conversion_factor

if TYPE_CHECKING:
    from rbd.diagram.diagram import Diagram


@dataclass(frozen=True, repr=False)
class Block:
    """A node as a diagram holds it. With no `lifetime`, `same_as` or `diagram`, it always works.

    Attributes:
        lifetime: Its time to failure, or its fixed value.
        k: How many of its inputs it needs.
        mttr: Its mean time to repair, in the diagram's time unit, or None if it is never repaired.
        same_as: The name of the block of which it is a second drawing.
        diagram: The sub-diagram that it stands for.
        label: What drawings show for it.
        quantity: How many identical units it stands for.
        needed: How many of them must work. Unless given, all must, or one where there is a `redundancy`.
        redundancy: How the units work together: "active", "standby", "load-sharing" or None.
        beta_factor: The share of a unit's failures that strike all the units, or None.
        dormancy: How fast a standby unit ages while it waits, from 0 (cold) to 1 (hot). None is 0.
        switch: The probability that a standby unit takes over on demand. None is 1.
        load_exponent: The power of its load at which a load-sharing unit ages. None is 1.
        crews: How many units can be repaired at a time. None is all of them.
        test_interval: The time between proof tests, or None.
        first_test: The time of the first proof test. None is one interval.
        diagnostic_coverage: The share of its failures that diagnostics detect at once, or None.
        test_coverage: The share of its hidden failures that a proof test finds. None is 1.
        overhaul_interval: The time between overhauls, which find what proof tests miss, or None.
        failed_at_start: The probability that it is failed at time 0. None is 0.
        beta_detected: The share of a unit's detected failures that strike all the units. None is `beta_factor`.
        gate_from: On a junction or a vote that is a named gate, the node that feeds the part which it stands for.

    >>> bridge.blocks["A"]
    Block(lifetime=0.9)
    """

    lifetime: Lifetime | None = None
    k: int = declare_key(
        WholeNumber(least=1),
        "How many of its inputs the node needs.",
        default=1,
        role="node",
        phrase="needs {} of its inputs",
    )
    mttr: float | None = declare_key(
        Number(DURATION), "The mean time to repair.", default=None, needs_random_lifetime=True, phrase="MTTR {}"
    )
    same_as: str | None = declare_key(
        Text(), "The block of which this is a second drawing.", default=None, role="content"
    )
    diagram: "Diagram | None" = declare_key(
        SubDiagram(),
        "A key of diagrams, or a file beside this one.",
        default=None,
        role="content",
        phrase="sub-diagram of {}",
    )
    label: str | None = declare_key(Text(), "What drawings show for the node.", default=None, role="node")
    quantity: int = declare_key(
        WholeNumber(least=0), "How many identical units the block stands for.", default=1, role="copies"
    )
    needed: int | None = declare_key(
        NeededCount(least=1),
        "How many of the units must work: a number, or as in 2oo3 or N+1. All, unless there is a redundancy.",
        default=None,
        role="copies",
        phrase="{} needed",
    )
    redundancy: Sort | None = declare_key(
        RedundancySort(SORTS),
        "How the units work together. With it, one is needed unless needed says otherwise.",
        default=None,
        role="copies",
        phrase="{} redundancy",
    )
    beta_factor: float | None = declare_key(
        Number(SHARE), "The share of a unit's failures that strike all the units.", default=None, role="copies"
    )
    dormancy: float | None = declare_key(
        Number(SHARE), "How fast a spare ages while it waits, from 0 (cold) to 1 (hot).", default=None, role="copies"
    )
    switch: float | None = declare_key(
        SwitchProbability(SHARE), "The probability that a spare takes over on demand.", default=None, role="copies"
    )
    load_exponent: float | None = declare_key(
        Number(Quantity("none", "zero or more")),
        "The power of its load at which a load-sharing unit ages. It is 1 unless given.",
        default=None,
        role="copies",
    )
    crews: int | None = declare_key(
        WholeNumber(least=1), "How many units can be repaired at a time.", default=None, role="copies"
    )
    gate_from: str | None = declare_key(
        Text(),
        "Makes a junction or a vote a named gate, which stands for all that lies between this other node and it.",
        default=None,
        role="node",
        phrase="gate from {}",
    )
    test_interval: float | None = declare_key(
        Number(DURATION),
        "The time between proof tests, which find the hidden failures.",
        default=None,
        needs_random_lifetime=True,
        phrase="tested every {}",
    )
    first_test: float | None = declare_key(
        Number(MOMENT),
        "The time of the first proof test. It is one interval unless given.",
        default=None,
        needs_random_lifetime=True,
        phrase="first test at {}",
    )
    diagnostic_coverage: float | None = declare_key(
        Coverage(SHARE),
        "The share of the failures that diagnostics detect at once.",
        default=None,
        needs_random_lifetime=True,
        phrase="diagnostic coverage {}",
    )
    test_coverage: float | None = declare_key(
        Coverage(SHARE),
        "The share of the hidden failures that a proof test finds. It is 1 unless given.",
        default=None,
        needs_random_lifetime=True,
        phrase="test coverage {}",
    )
    overhaul_interval: float | None = declare_key(
        Number(DURATION),
        "The time between overhauls, which find what proof tests miss.",
        default=None,
        needs_random_lifetime=True,
        phrase="overhauled every {}",
    )
    failed_at_start: float | None = declare_key(
        Number(SHARE),
        "The probability that the block is failed at time 0.",
        default=None,
        needs_random_lifetime=True,
        phrase="failed at start {}",
    )
    beta_detected: float | None = declare_key(
        Number(SHARE),
        "The share of the detected failures that strike all the units. It is beta_factor unless given.",
        default=None,
        role="copies",
    )
    _marked: dict[str, Any] | None = field(default=None, init=False, compare=False)
    """The entries of its record that use parameters. See `parameters/entries.py`."""
    _is_plain: ClassVar[bool] = False
    """Whether it was made by `make_plain_block`, and so is known to be a lifetime and no more."""

    def __repr__(self) -> str:
        arguments = [f"{key.name}={value!r}" for key, value in given_values(self, BLOCK_KEYS.values()).items()]
        if self.lifetime is not None:
            arguments.insert(0, f"lifetime={self.lifetime!r}")
        return f"Block({', '.join(arguments)})"

    @property
    def can_fail(self) -> bool:
        """Whether this is more than a junction or a plain vote.

        >>> bridge.blocks["A"].can_fail
        True
        """
        return not (self.lifetime is None and self.same_as is None and self.diagram is None)


@dataclass(frozen=True)
class Vote:
    """A perfect node that needs `k` of its inputs: a k-out-of-n gate.

    Attributes:
        k: How many of its inputs must work. The diagram checks that it has so many.

    >>> voted = rbd.Diagram({"A": 0.9, "B": 0.9, "C": 0.9, "sink": rbd.Vote(2)}, "source -> A, B, C -> sink")
    >>> round(rbd.Probability(voted).reliability(), 12)
    0.972
    """

    k: int


@dataclass(frozen=True)
class SameAs:
    """A second drawing of a component. Both drawings work and fail together.

    Attributes:
        name: The block that is drawn again. One inside a sub-diagram has a name such as "Train 2/Valve".

    >>> twice = rbd.Diagram({"A": 0.9, "A again": rbd.SameAs("A")}, "source -> A -> A again -> sink")
    >>> rbd.Probability(twice).reliability()
    0.9
    """

    name: str


JUNCTION = Block()

BLOCK_KEYS = declared_keys(Block)
"""A block's keys beside those of its lifetime."""

RECORD_KEYS = LIFETIME_KEYS | {name: key for name, key in BLOCK_KEYS.items() if name not in LIFETIME_KEYS}
"""Every key that a block's record may have, by its name. Of two with one name, the model's takes more forms."""


def _select_keys(role: Role) -> dict[str, Key]:
    return {name: key for name, key in BLOCK_KEYS.items() if key.role == role}


CONTENT_KEYS = _select_keys("content")
COMPONENT_KEYS = _select_keys("component")
COPIES_KEYS = _select_keys("copies")
NODE_KEYS = _select_keys("node")

_TIMED_KEYS = [key for key in BLOCK_KEYS.values() if key.type.is_timed]


def make_plain_block(lifetime: Lifetime) -> Block:
    """`Block(lifetime)` in a tenth of the time. Its other fields are not set, and so read the class's defaults."""
    block = object.__new__(Block)
    object.__setattr__(block, "lifetime", lifetime)
    object.__setattr__(block, "_is_plain", True)
    return block


def select_keyed(blocks: Mapping[str, Block]) -> dict[str, Block]:
    """The blocks that may have keys beside a lifetime. A large model has few, and most checks can skip the rest."""
    return {name: block for name, block in blocks.items() if not block._is_plain}


def strip_to_node(block: Block) -> Block:
    """A perfect node in the block's place, with its `NODE_KEYS`."""
    return Block(**{name: getattr(block, name) for name in NODE_KEYS})


def strip_to_unit(block: Block) -> Block:
    """One of the units that a block stands for, without its copies and its place in the wiring."""
    return replace(block, **{name: key.default for name, key in (COPIES_KEYS | NODE_KEYS).items()})


def block_record(block: Block) -> dict[str, Any]:
    """The flat record that `read_block` turns back into the block."""
    record = record_of(block.lifetime) if block.lifetime else {}
    return record | write_values(block, BLOCK_KEYS.values())


def convert_block(block: Block, unit: str, target: str) -> Block:
    """The block with its times converted from one unit to another. One that has no times fits any unit."""
    has_timed_lifetime = block.lifetime is not None and not isinstance(block.lifetime, Fixed | Unknown)
    if not has_timed_lifetime and not given_values(block, _TIMED_KEYS):
        return block
    factor = float(conversion_factor(unit, target))
    if factor == 1:
        return block
    lifetime = None if block.lifetime is None else rescale_lifetime(block.lifetime, factor)
    return replace(block, lifetime=lifetime, **rescale_values(block, _TIMED_KEYS, factor))
