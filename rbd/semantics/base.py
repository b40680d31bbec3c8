"""What every semantics does: it takes a table of the blocks' values, and gives the system's.

A table has a row for each block and a column for each case, such as a time. Values come in pairs, `up` and `down`:
the self-dual measures (probability, credibility or belief) that the block works and that it has failed. They add up to
1, but both are kept, so that whichever is small keeps its digits.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar

from rbd.arrays import Complements, Floats
from rbd.diagram.diagram import Diagram
from rbd.lifetimes.base import Kind
from rbd.lifetimes.base import Semantics as SemanticsName
from rbd.structure.compiled import Compiled
from rbd.structure.structure import Structure, structure_of

if TYPE_CHECKING:
    from rbd.structure.phased.structure import PhasedStructure


class Semantics(ABC):
    """One theory, applied to one diagram whose blocks are of the given `kinds`.

    Analyses and views never ask which theory it is. They read what it declares here, and ask what it `defines`.
    """

    name: ClassVar[SemanticsName]
    value_name: ClassVar[str]
    """What its reliability is called in a sentence: "works with belief 0.9"."""
    assumption: ClassVar[str]
    """How it combines the blocks, for a reader of a report."""
    figures: ClassVar[frozenset[str]]
    """What it defines beyond reliability, unreliability, MTTF and life."""
    importance_measures: ClassVar[tuple[str, ...]]
    """The measures of importance that it defines. Blocks are ranked by the first."""
    own_kinds: ClassVar[tuple[Kind, ...]]
    """The kinds of block that it takes as they are."""
    conversion: ClassVar[str] = ""
    """What it reads a block of any other kind as. Where this is empty, it refuses such a block."""
    multiplies: ClassVar[bool] = False
    """Whether the value of several blocks together is the product of theirs, and not the least of them."""
    needs_bdd: ClassVar[bool] = True
    """Whether it needs the binary decision diagrams, which may outgrow their budget."""

    def __init__(self, diagram: Diagram, kinds: Sequence[Kind | None], max_nodes: int) -> None:
        self._diagram = diagram
        self._kinds = kinds
        self._max_nodes = max_nodes

    @property
    def structure(self) -> Structure:
        """It is kept with the diagram, so that a pickled semantics carries no tree too deep to pickle."""
        return structure_of(self._diagram)

    @property
    def compiled(self) -> Compiled:
        return self.structure.compiled(self._max_nodes)

    def defines(self, figure: str) -> bool:
        return figure in self.figures

    @abstractmethod
    def combine(self, up: Floats, down: Floats) -> Complements:
        """The system's self-dual values, from the blocks'."""

    @abstractmethod
    def combine_phases(self, mission: "PhasedStructure", up: Floats, down: Floats) -> Complements:
        """A mission's self-dual values up to the end of each phase, from the blocks' at each of those ends.

        These tables have one more axis, for the phases, before that of the cases.
        """

    @abstractmethod
    def improvement(self, up: Floats, down: Floats) -> Floats:
        """For each block, how much the system's reliability rises if that block alone never fails."""

    def birnbaum(self, up: Floats, down: Floats) -> tuple[Complements, Floats]:
        """The system's values, and their derivative by each random block's. Only where it defines "repair"."""
        raise NotImplementedError

    def bounds(self, up: Floats, down: Floats) -> tuple[Complements, Complements]:
        """The lower and the upper reliability, each with its unreliability, where it defines "bounds"."""
        lower, upper = self.bound_blocks(up, down)
        return self.combine(*lower), self.combine(*upper)

    def bound_blocks(self, up: Floats, down: Floats) -> tuple[Complements, Complements]:
        """The blocks' values that give the lower and the upper reliability."""
        raise NotImplementedError

    def to_reliability(self, values: Complements) -> Complements:
        """Reliability and unreliability, from self-dual values."""
        return values

    def to_reliability_and_complement(self, values: Complements) -> Complements:
        """Reliability and one minus it, from self-dual values."""
        return values
