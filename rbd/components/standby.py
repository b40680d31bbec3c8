"""The model `standby`: a list of units that run one after another."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Literal

from rbd import limits
from rbd.components.switching import add_switched_units
from rbd.components.warm_standby import add_warm_units, has_warm_lifetime
from rbd.errors import ModelError, Problems, join_words, quote
from rbd.keys import Context, WholeNumber
from rbd.lifetimes.base import Kind, Lifetime, Semantics, lifetime_under
from rbd.lifetimes.composite import Composite, distribution_of
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.quantile_sum import QuantileSum
from rbd.lifetimes.scipy_distribution import as_lifetime
from rbd.lifetimes.unknown import Unknown, Unsolved
from rbd.quantities import SHARE, Duration, Share, describe_value, is_list, normalise_word

NO_SWITCH = (
    "an imperfect switch is defined only for random units, under probability or mixed. "
    "Leave it out, or draw it as a block in series"
)


@dataclass(frozen=True, repr=False)
class RepairedUnit(Composite):
    """A unit with an `mttr` of its own. As a lifetime it is the unit's."""

    lifetime: Lifetime
    mttr: Duration

    def __repr__(self) -> str:
        """As it is typed, since the class is not public."""
        return repr({"model": self.lifetime, "mttr": self.mttr})

    @property
    def kind(self) -> Kind | None:
        return self.lifetime.kind

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.kind != "random" or isinstance(self.lifetime, Fixed):
            raise ModelError("mttr needs a random lifetime, such as an exponential one")


@distribution_of.register
def _ignore_repair(unit: RepairedUnit, semantics: Semantics) -> Lifetime:
    return lifetime_under(unit.lifetime, semantics)


@dataclass(frozen=True, repr=False)
class Standby(Composite):
    """A group in which one unit runs at a time, and the others wait.

    In cold standby the spares do not age while they wait, so the group's lifetime is the sum of its units'. Random
    units are added by convolution. For fuzzy and uncertain units the ends of the alpha-cuts add.

    Args:
        units: The lifetimes of the units, in the order in which they run. Each is a lifetime, a record or a frozen
            SciPy distribution. All must be of one kind. If each is a record with an `mttr`, such as
            `{"mean": 500, "mttr": 24}`, each is repaired as it fails. The group's own curves ignore that repair.
        switch: The probability that the switch works on each demand, or a random lifetime of its own.
            The default is a perfect switch.
        switch_failure: What the end of the switch's lifetime does. A "latent" failure is noticed at the next
            demand, and a "fatal" one fails the group at once.
        dormancy: How fast a spare ages while it waits, from 0 (cold standby) through warm to 1 (hot standby).
        crews: How many units can be repaired at a time: the first failed ones in their order. The default is all.

    Raises:
        ModelError: If there is no unit, a unit is a fixed value, the units differ in kind, an imperfect switch
            goes with units that are not random, a fatal switch has no lifetime, a switch with a lifetime goes
            with dormancy or repair, only some units have an `mttr`, or there are crews and none has.
        LimitError: If nested groups hold too many units in all.

    >>> pumps = rbd.Standby(units=[rbd.Exponential(mean=1000), rbd.Exponential(mean=500)], switch=0.9)
    >>> round(pumps.mttf())
    1450
    """

    units: tuple[Lifetime, ...]
    switch: float | Lifetime = 1.0
    switch_failure: Literal["latent", "fatal"] = "latent"
    dormancy: Share = 0.0
    crews: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._read_fields()
        limits.check_size(nodes=self._part_count)
        self._check_fields()

    @property
    def kind(self) -> Kind | None:
        return self.units[0].kind

    def _read_fields(self) -> None:
        problems = Problems()
        with problems.within("", "units"):
            object.__setattr__(self, "units", _read_units(self.units))
        with problems.within("", "switch"):
            object.__setattr__(self, "switch", _read_switch(self.switch))
        if self.crews is not None:
            with problems.within("", "crews"):
                object.__setattr__(self, "crews", WholeNumber(least=1).read("crews", self.crews, Context("")))
        object.__setattr__(self, "switch_failure", normalise_word(self.switch_failure))
        if self.switch_failure not in ("latent", "fatal"):
            problems.add(f"switch_failure must be latent or fatal, not {quote(self.switch_failure)}", "switch_failure")
        problems.raise_any()

    def _check_fields(self) -> None:
        problems = Problems()
        if self.switch != 1 and self.kind != "random":
            problems.add(NO_SWITCH, "switch")
        if self.switch_failure == "fatal" and not isinstance(self.switch, Lifetime):
            problems.add("a fatal switch needs a lifetime. Give it one, or leave switch_failure out", "switch_failure")
        is_repaired = bool(list_unit_mttrs(self))
        if isinstance(self.switch, Lifetime) and (self.dormancy or is_repaired):
            rival = "dormancy" if self.dormancy else "an mttr on the units"
            problems.add(
                f"a switch with a lifetime cannot go with {rival}. "
                "Give the probability that it works on demand, or draw it as a block in series",
                "switch",
            )
        if self.crews is not None and not is_repaired:
            problems.add("crews needs an mttr on each unit. Give each one, or remove crews", "crews")
        problems.raise_any()

    @cached_property
    def _part_count(self) -> int:
        """The number of units and switches, with those of nested groups."""
        parts = *list_unit_lifetimes(self), self.switch
        return sum(part._part_count if isinstance(part, Standby) else 1 for part in parts)


def list_unit_lifetimes(group: Standby) -> tuple[Lifetime, ...]:
    """The units without their repair."""
    return tuple(map(strip_repair, group.units))


def strip_repair(unit: Lifetime) -> Lifetime:
    return unit.lifetime if isinstance(unit, RepairedUnit) else unit


def list_unit_mttrs(group: Standby) -> tuple[float, ...]:
    """The `mttr` of every unit, or of none."""
    return tuple(unit.mttr for unit in group.units if isinstance(unit, RepairedUnit))


def is_plain_lifetime(lifetime: Lifetime | float) -> bool:
    """Whether there is no group in it, at any depth, whose spares age or whose units are repaired."""
    if not isinstance(lifetime, Standby):
        return not isinstance(lifetime, RepairedUnit)
    return not lifetime.dormancy and all(map(is_plain_lifetime, (*lifetime.units, lifetime.switch)))


@distribution_of.register
def _add_units(group: Standby, semantics: Semantics) -> Lifetime:
    """Under probability random units convolve. In every other case the units' quantiles add."""
    if group.kind != "random" or semantics not in ("probability", "mixed"):
        if group.switch != 1:
            raise ModelError(NO_SWITCH)
        return QuantileSum(tuple(lifetime_under(unit, semantics) for unit in group.units), group.dormancy)
    if not _is_solved(group):
        return Unsolved()
    units = list_unit_lifetimes(group)
    if isinstance(group.switch, Lifetime) or not group.dormancy:
        return add_switched_units(units, group.switch, fatal=group.switch_failure == "fatal")
    return add_warm_units(units, group.dormancy, group.switch)


def find_group_lifetime(group: Standby, semantics: Semantics) -> Lifetime:
    """The lifetime under a semantics. It says at once if there is no exact one, before any number is asked of it."""
    if group.kind == "random" and semantics in ("probability", "mixed") and not _is_solved(group):
        return Unsolved()
    return lifetime_under(group, semantics)


def _is_solved(lifetime: Lifetime | float) -> bool:
    """Whether a random group, and every group in it, has an exact reliability."""
    if not isinstance(lifetime, Standby):
        return True
    units = list_unit_lifetimes(lifetime)
    if lifetime.dormancy and not has_warm_lifetime(units):
        return False
    return all(map(_is_solved, (*units, lifetime.switch)))


def list_clipped(lifetime: Lifetime) -> list[Lifetime]:
    """A convolution clips each unit and the switch at time 0. A sum of quantiles is clipped only as a whole."""
    if not isinstance(lifetime, Standby) or lifetime.kind != "random":
        return [lifetime]
    clipped = []
    for part in (*list_unit_lifetimes(lifetime), lifetime.switch):
        if isinstance(part, Lifetime):
            clipped += list_clipped(part)
    return clipped


def _read_part(value: object) -> Lifetime | None:
    """A unit or a switch. A record's times cannot carry a unit here, where no diagram says what to convert it to."""
    if isinstance(value, Mapping):
        from rbd.components.catalogue import read_unit  # the catalogue lists `Standby`, so it imports this module

        return read_unit(value, "not yet known")
    return as_lifetime(value)


def _read_units(given: object) -> tuple[Lifetime, ...]:
    values = list(given) if is_list(given) else []
    if not values:
        raise ModelError("units must be a list of one lifetime or more")
    units = tuple(_read_unit(number, value) for number, value in enumerate(values, 1))
    kinds = dict.fromkeys(str(unit.kind) for unit in units)
    if len(kinds) > 1:
        raise ModelError(
            f"the units must all be of one kind, but these are {join_words(kinds)}. Give them models of the same kind"
        )
    has_mttr = [isinstance(unit, RepairedUnit) for unit in units]
    if any(has_mttr) and not all(has_mttr):
        raise ModelError(
            f"unit {has_mttr.index(True) + 1} has an mttr, and unit {has_mttr.index(False) + 1} has none. "
            "Give one to every unit, or to none"
        )
    return units


def _read_unit(number: int, value: object) -> Lifetime:
    unit = _read_part(value)
    if isinstance(unit, Fixed) or isinstance(value, Real):
        found = "a fixed value. Give it a model, such as exponential"
    elif isinstance(unit, Unknown):
        found = "unknown. Until it has one, give the whole block as unknown"
    elif unit is None:
        found = describe_value(value)
    elif _has_repaired_units(unit.lifetime if isinstance(unit, RepairedUnit) else unit):
        raise ModelError(f"unit {number} is a group whose units have an mttr. List those units in the outer group")
    else:
        return unit
    raise ModelError(f"unit {number} must be a lifetime that depends on time, not {found}")


def _has_repaired_units(lifetime: Lifetime) -> bool:
    return isinstance(lifetime, Standby) and bool(list_unit_mttrs(lifetime))


def _read_switch(given: object) -> float | Lifetime:
    switch = _read_part(given)
    if switch is None:
        return SHARE.read("switch", given)
    if isinstance(switch, Unknown):
        raise ModelError("a switch cannot be unknown. Until it has a value, give the whole block as unknown")
    if isinstance(switch, RepairedUnit) or _has_repaired_units(switch):
        raise ModelError("a switch cannot have an mttr. Remove it, or draw the switch as a block in series")
    if switch.kind not in ("random", None):
        raise ModelError(f"a switch must be a probability or a random lifetime, and this one is {switch.kind}")
    if isinstance(switch, Fixed):
        return float(switch.survival(0))
    return switch
