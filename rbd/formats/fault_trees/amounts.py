"""The values of the standard's expressions, with their units."""

from dataclasses import dataclass, replace
from typing import Literal

from rbd.diagram.parameters.doubts import Doubt
from rbd.errors import ModelError, join_words, quote
from rbd.formats.fault_trees.maintained import Maintained
from rbd.formats.markup import Element
from rbd.lifetimes.base import Lifetime

HOURS = {"hours": 1.0, "hours-1": 1.0, "years": 8760.0, "years-1": 8760.0, "fit": 1e9}
"""The hours in the span of time of each unit that has one."""

UNCLEAR = "unclear"
"""The unit after arithmetic on years or FIT, which may or may not have converted them."""

_RATES = ("hours-1", "years-1", "fit")
_PLAIN_UNITS = ("bool", "int", "float", "demands")


@dataclass(frozen=True)
class Deviate:
    """A random deviate, from the definition `origin`. It has a `name` once it is a parameter's value.

    `form` says whether the amount that carries it is the deviate itself, one over it, or one minus it.
    """

    doubt: Doubt
    origin: str
    name: str = ""
    form: Literal["plain", "inverse", "complement"] = "plain"


@dataclass(frozen=True)
class Amount:
    """`constant + slope t` in `unit`, where `t` is the mission time in hours. The constant may be a deviate's mean."""

    constant: float
    slope: float = 0.0
    unit: str | None = None
    deviate: Deviate | None = None


@dataclass(frozen=True)
class Decay:
    """`exp` of an amount that changes with time. One minus it is an exponential lifetime that is written out."""

    exponent: Amount


@dataclass(frozen=True)
class Available:
    """One minus the unavailability of a repaired or tested event. A product of such is that of parts in series."""

    event: Maintained


Value = Amount | Decay | Lifetime | Maintained | Available
"""What an expression comes to. A lifetime stands for its unreliability at the mission time."""


def read_unit(element: Element) -> str | None:
    """The unit of time or of rate that an element states."""
    unit = element.attributes.get("unit", "").strip().lower()
    if unit in HOURS:
        return unit
    if unit and unit not in _PLAIN_UNITS:
        raise ModelError(f"there is no unit {quote(unit)}. Choose from {join_words([*HOURS, *_PLAIN_UNITS], 'or')}")
    return None


def apply_unit(value: Value, element: Element) -> Value:
    """The value in the unit that an element states, if it states one. A unit says what a number is in already."""
    unit = read_unit(element)
    if not unit or not isinstance(value, Amount):
        return value
    if value.unit not in (None, UNCLEAR, unit):
        raise ModelError(f"the unit {unit} is stated for a value in {value.unit}. Make them agree")
    return replace(value, unit=unit)


def require_amounts(tag: str, arguments: list[Value]) -> list[Amount]:
    amounts = [argument for argument in arguments if isinstance(argument, Amount)]
    if len(amounts) < len(arguments):
        raise ModelError(f"<{tag}> of a probability that changes with time is not supported. Use a gate instead")
    return amounts


def convert_to_hours(rates: list[Amount], times: list[Amount]) -> list[Amount]:
    """A lifetime's arguments in hours. A constant without a unit is in years if the others are, and else in hours."""
    stated = {amount.unit for amount in (*rates, *times)}
    if UNCLEAR in stated:
        raise ModelError("arithmetic on years or FIT leaves the unit unclear. Make its result a parameter with a unit")
    if any(rate.unit not in (None, *_RATES) for rate in rates) or any(time.unit in _RATES for time in times):
        raise ModelError("a rate is given where a time is expected, or the reverse. Check the order and the units")
    is_in_years = stated & {"years", "years-1"} and not stated & {"hours", "hours-1"}

    def count_hours(amount: Amount) -> float:
        if amount.unit:
            return HOURS[amount.unit]
        if is_in_years and not amount.slope:
            return HOURS["years"]
        return 1.0

    return [
        *(Amount(rate.constant / count_hours(rate), rate.slope) for rate in rates),
        *(Amount(time.constant * count_hours(time), time.slope * count_hours(time)) for time in times),
    ]


def require_constant(amount: Amount) -> float:
    if amount.slope:
        raise ModelError("only the last argument of a lifetime may depend on the mission time. Check their order")
    return amount.constant
