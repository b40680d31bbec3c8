"""The components whose numbers follow some parameters, where all of them are ordinary enough to be taken as arrays.

An ordinary block is fixed, or has a random lifetime in closed form. It may be repaired, have active copies and be in a
common cause. It has no proof tests, and is no group.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from rbd.arrays import Floats
from rbd.components.catalogue import VALUE_KEYS
from rbd.components.field_words import WORDS
from rbd.components.varied import VariedUnit
from rbd.diagram.block import Block
from rbd.diagram.circuit import common_causes
from rbd.diagram.copies import CAUSE, LUMP
from rbd.diagram.diagram import Diagram
from rbd.diagram.groups import CommonCause
from rbd.diagram.parameters.entries import uses_of
from rbd.diagram.parameters.inventory import name_use
from rbd.diagram.parameters.parameter import find_unit_factor
from rbd.diagram.parameters.substitution import list_inner_factors
from rbd.diagram.proof_tests import hides_failures
from rbd.diagram.redundancy import has_common_cause, is_group
from rbd.diagram.references import all_blocks
from rbd.lifetimes.base import Lifetime, quantities
from rbd.lifetimes.curves import takes_columns
from rbd.lifetimes.random import constant_rate
from rbd.quantities import RATE

Values = Mapping[str, Floats]
"""Each parameter's value in each case."""


@dataclass(frozen=True)
class _Source:
    """A number that is a parameter times a factor, or one over that."""

    parameter: str
    factor: float = 1.0
    is_inverse: bool = False

    def take(self, values: Values) -> Floats:
        column = values[self.parameter][:, None] * self.factor
        return 1 / column if self.is_inverse else column


@dataclass(frozen=True, eq=False)
class Variation:
    """How one unit follows the parameters.

    Attributes:
        lifetime: The nominal one.
        mttr: The nominal one, or None.
        sources: By the name of a lifetime's field, or "mttr", where its number comes from.
        pace: How many units of its own time make one of the model's.
        beta: The beta factor of its common cause, if it has one.
        is_cause: Whether it stands for that cause, and not for its own failures.
    """

    lifetime: Lifetime
    mttr: float | None
    sources: dict[str, _Source]
    pace: float
    beta: float | _Source | None = None
    is_cause: bool = False

    @property
    def needs_renewal_equation(self) -> bool:
        """Whether its availability at a time has no closed form."""
        return self.mttr is not None and constant_rate(self.lifetime) is None

    def make_unit(self, values: Values) -> VariedUnit:
        numbers = {key: source.take(values) for key, source in self.sources.items()}
        mttr = None if self.mttr is None else numbers.pop("mttr", np.array(self.mttr))
        share = None
        if self.beta is not None:
            beta = self.beta.take(values) if isinstance(self.beta, _Source) else np.array(self.beta)
            share = beta if self.is_cause else 1 - beta
        return VariedUnit(self.lifetime, numbers, mttr, share)


class _NotOrdinaryError(Exception):
    """Some component that follows the parameters cannot be taken as arrays."""


def find_variations(diagram: Diagram, layout: Diagram, parameters: Collection[str]) -> dict[str, Variation] | None:
    """Each component of a diagram's `layout` that follows the parameters, by its name. None unless all are ordinary.

    Copies share one `Variation`. Names that only another layout has may be among the results.
    """
    finder = _Finder()
    try:
        finder.add_level(diagram, [""], {name: _Source(name) for name in parameters}, 1.0)
        finder.add_causes(common_causes(layout))
    except _NotOrdinaryError:
        return None
    return finder.variations


class _Finder:
    """Gathers the `variations`, first those of the blocks level by level, and then those of the common causes."""

    def __init__(self) -> None:
        self.variations: dict[str, Variation] = {}
        self._units: dict[str, tuple[Block, float]] = {}
        self._betas: dict[str, _Source] = {}

    def add_level(self, level: Diagram, prefixes: list[str], sources: Mapping[str, _Source], pace: float) -> None:
        """One diagram, which stands under each of the `prefixes`. The `sources` are by its parameters' own names."""
        for name, group in level.common_cause.items():
            own = _find_sources(name, group, sources, level.time_unit)
            beta = own.pop("beta", None)
            if own:
                raise _NotOrdinaryError
            if beta is not None:
                self._betas |= dict.fromkeys((prefix + name for prefix in prefixes), beta)
        for name, block in level.blocks.items():
            own = _find_sources(name, block, sources, level.time_unit)
            full_names = [prefix + name for prefix in prefixes]
            beta = own.pop("beta_factor", None)
            if beta is not None:
                self._betas |= {f"{full}/{cause}": beta for full in full_names for cause in _list_causes(block)}
            units = [unit for full in full_names for unit in _name_units(full, block)]
            if block.diagram is not None:
                if own:
                    raise _NotOrdinaryError
                inner = {
                    inner_name: replace(sources[outer_name], factor=sources[outer_name].factor * factor)
                    for inner_name, outer_name, factor in list_inner_factors(level, name)
                    if outer_name in sources
                }
                inner_pace = pace * _find_pace(level.time_unit, block.diagram)
                self.add_level(block.diagram, [f"{unit}/" for unit in units], inner, inner_pace)
            else:
                self._units |= dict.fromkeys(units, (block, pace))
                if own:
                    self.variations |= dict.fromkeys(units, _make_variation(block, own, pace))

    def add_causes(self, causes: Mapping[str, CommonCause]) -> None:
        if not self._betas.keys() <= causes.keys():  # a nominal beta of 0 leaves no component for the cause
            raise _NotOrdinaryError
        for name, group in causes.items():
            members = [self.variations.get(member) for member in group.blocks]
            if name not in self._betas and not any(members):
                continue
            first = members[0]
            member_sources = [None if member is None else member.sources for member in members]
            if any(sources != member_sources[0] for sources in member_sources):
                raise _NotOrdinaryError
            if first is None:
                block, pace = self._units[group.blocks[0]]
                first = _make_variation(block, {}, pace)
            own = replace(first, beta=self._betas.get(name, group.beta))
            self.variations |= dict.fromkeys(group.blocks, own) | {name: replace(own, is_cause=True)}


def _find_pace(time_unit: str, inner: Diagram) -> float:
    """How many of a sub-diagram's time units make one `time_unit`. One that has no times fits any unit."""
    try:
        return find_unit_factor("time", time_unit, inner.time_unit)
    except ValueError:
        return 1.0


def _name_units(name: str, block: Block) -> list[str]:
    """What a block's units are called, in any layout."""
    if block.quantity == 1 or is_group(block):
        return [name]
    numbered = [f"{name}/{number}" for number in range(1, block.quantity + 1)]
    if block.diagram is not None or not numbered:
        return numbered
    lumped = f"{name}/{LUMP}" if has_common_cause(block) else name
    return [lumped, *numbered]


def _list_causes(block: Block) -> list[str]:
    if block.quantity < 2:
        return []
    if block.diagram is None:
        return [CAUSE]
    return [f"{CAUSE}/{name}" for name, inner in all_blocks(block.diagram._opened.blocks).items() if inner.lifetime]


def _find_sources(
    name: str, holder: Block | CommonCause, sources: Mapping[str, _Source], time_unit: str
) -> dict[str, _Source]:
    """Where those of a record's numbers come from that vary, by the fields that hold them."""
    found = {}
    for use in uses_of(holder):
        source = sources.get(name_use(name, use))
        if source is None:
            continue
        word = WORDS.get(use.word)
        if "." in use.place or (word is not None and word.part):
            raise _NotOrdinaryError
        if word is not None and word.unit:
            source = replace(source, factor=source.factor * RATE.read("", f"1 {word.unit}", time_unit))
        field = "value" if use.key in (*VALUE_KEYS, "model") else use.key
        found[field] = replace(source, is_inverse=word is not None and word.is_inverse)
    return found


def _make_variation(block: Block, sources: dict[str, _Source], pace: float) -> Variation:
    lifetime = block.lifetime
    if lifetime is None or not takes_columns(lifetime) or lifetime.kind not in ("random", None):
        raise _NotOrdinaryError
    if is_group(block) or hides_failures(block) or block.failed_at_start:
        raise _NotOrdinaryError
    if not sources.keys() <= {*quantities(type(lifetime)), "mttr"}:
        raise _NotOrdinaryError
    return Variation(lifetime, block.mttr, sources, pace)
