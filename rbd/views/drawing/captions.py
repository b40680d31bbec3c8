"""The line of parameters, in small print, under a block's name."""

from typing import Any

from rbd.components.catalogue import PARAMETER_KEYS, UNIT_KEYS, lifetime_values, model_name
from rbd.components.standby import strip_repair
from rbd.diagram.block import BLOCK_KEYS, COMPONENT_KEYS, Block
from rbd.errors import format_count
from rbd.formatting import format_number
from rbd.keys import Key, Number, given_values
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.unknown import Unknown
from rbd.views.group_wording import describe_crews, describe_redundancy, describe_standby

_MOST_UNITS = 6  # a larger standby group is one plain box

_SYMBOLS = {
    "rate": "λ",
    "scale": "η",
    "shape": "β",
    "mu": "μ",
    "sigma": "\N{GREEK SMALL LETTER SIGMA}",
    "model": "",
    "probability": "",
    "failure_probability": "Q",
}
_SYMBOLS_BY_MODEL: dict[str, dict[str, str]] = {
    "exponential": _SYMBOLS | {"mean": "MTBF"},
    "gamma": {},  # η and β would be taken for a Weibull's
}
_SHORT_NAMES = {"exponential": "", "weibull": "Weibull", "fuzzy-gaussian": "fuzzy Gaussian"}


def caption_block(block: Block, time_unit: str, *, label_numbers: bool = False) -> str:
    """The line for a block that can fail. Where its units are drawn, the line is about their switch.

    With `label_numbers`, a bare number says what it is, so that another may stand beside it.
    """
    if block.diagram is not None:
        contents = BLOCK_KEYS["diagram"].type.describe(block.diagram, time_unit)
        return f"{contents} each" if block.quantity > 1 else contents
    if block.lifetime is None:
        return BLOCK_KEYS["same_as"].describe(block.same_as, time_unit)
    if _find_drawn_units(block.lifetime):
        facts = [_caption_standby(block.lifetime, time_unit)]
    else:
        facts = [caption_lifetime(block.lifetime, time_unit)]
    if label_numbers and isinstance(block.lifetime, Fixed) and block.lifetime.measure in (None, "probability"):
        facts = [f"{block.lifetime.measure or 'reliability'} {facts[0]}"]
    for key, value in given_values(block, COMPONENT_KEYS.values()).items():
        facts.append(key.describe(value, time_unit, compact=True))
        if key.name == "mttr" and "units" in _values_by_name(block.lifetime):
            facts[-1] += " as a whole"
    return ", ".join(facts)


def caption_copies(block: Block, time_unit: str) -> str:
    """How a block's copies work together. Their mark, such as 3/4, says how many they are and how many are needed."""
    return ", ".join(describe_redundancy(block, time_unit, compact=True))


def caption_units(block: Block, time_unit: str) -> list[str]:
    """The line for each unit that is drawn inside a block."""
    if block.lifetime is None:
        return []
    return [caption_lifetime(unit, time_unit) for unit in _find_drawn_units(block.lifetime)]


def caption_lifetime(lifetime: Lifetime, time_unit: str) -> str:
    """A lifetime's model and parameters in one line.

    >>> caption_lifetime(rbd.Weibull(scale=12000, shape=1.8), "h")
    'Weibull η 12000 h, β 1.8'
    >>> caption_lifetime(rbd.Exponential(rate=5e-5), "h")
    'λ 5e-5/h'
    """
    if isinstance(lifetime, Unknown):
        return "no data yet"
    values, by_name = lifetime_values(lifetime), _values_by_name(lifetime)
    if not values:
        return f"{lifetime.kind} lifetime"
    model = model_name(lifetime) or ""
    title = _SHORT_NAMES.get(model, model.replace("-", " "))
    if "units" in by_name:
        return _caption_closed_standby(lifetime, time_unit)
    if "mttr" in by_name:
        repair = UNIT_KEYS["mttr"].describe(by_name["mttr"], time_unit, compact=True)
        return f"{caption_lifetime(strip_repair(lifetime), time_unit)}, {repair}"
    if "points" in by_name:
        (first, _), *_, (last, _) = by_name["points"]
        return f"{lifetime.kind}, {_format_small(first)} to {_format_small(last)} {time_unit}"
    if len(values) > 1 and all(map(_is_time, values)):
        return f"{title} ({', '.join(map(_format_small, values.values()))}) {time_unit}"
    symbols = _SYMBOLS_BY_MODEL.get(model, _SYMBOLS)
    facts = (
        f"{symbols.get(key.name, key.name)} {key.type.describe(value, time_unit, compact=True)}"
        for key, value in values.items()
    )
    return f"{title} {', '.join(facts)}".strip()


def _find_drawn_units(lifetime: Lifetime) -> tuple[Lifetime, ...]:
    units: tuple[Lifetime, ...] = _values_by_name(lifetime).get("units", ())
    return units if len(units) <= _MOST_UNITS else ()


def _caption_standby(group: Lifetime, time_unit: str) -> str:
    values = _values_by_name(group)
    if "switch" not in values:
        switch = "perfect switch"
    elif isinstance(values["switch"], float):
        switch = f"switch {_format_small(values['switch'])}"
    else:
        failure = values.get("switch_failure", PARAMETER_KEYS["switch_failure"].default)
        switch = f"{failure} switch {caption_lifetime(values['switch'], time_unit)}"
    waiting = describe_standby(values.get("dormancy", 0), compact=True)
    return ", ".join([*waiting, switch, *describe_crews(values.get("crews"))])


def _caption_closed_standby(group: Lifetime, time_unit: str) -> str:
    """A standby group whose units are not drawn, with the range of their repair times."""
    units = _values_by_name(group)["units"]
    facts = [format_count(len(units), "unit"), _caption_standby(group, time_unit)]
    mttrs = sorted({_values_by_name(unit).get("mttr", 0) for unit in units} - {0})
    if mttrs:
        ends = dict.fromkeys(map(_format_small, (mttrs[0], mttrs[-1])))
        facts.append(f"MTTR {' to '.join(ends)} {time_unit}")
    return ", ".join(facts)


def _values_by_name(lifetime: Lifetime) -> dict[str, Any]:
    return {key.name: value for key, value in lifetime_values(lifetime).items()}


def _is_time(key: Key) -> bool:
    return isinstance(key.type, Number) and key.type.quantity.dimension == "time"


def _format_small(value: float) -> str:
    return format_number(value, compact=True)
