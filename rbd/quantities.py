"""Numbers as people type them: with units, per cents and decimal commas."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from decimal import Context, Decimal
from numbers import Real
from typing import Annotated, Any, Literal, TypeGuard

import numpy as np

from rbd.errors import ModelError, quote, suggest_word

_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86_400, "week": 604_800, "month": 730 * 3600, "y": 8760 * 3600}
_SPELLINGS = {
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "d": "d day days",
    "week": "w wk wks week weeks",
    "month": "mo mos month months",
    "y": "y yr yrs year years a annum",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}

_PLAIN = re.compile(r"-?\d{1,20}(?:\.\d{1,20})?(?:[eE][-+]?\d\d?)?", re.ASCII)
# The digits, the exponent and the unit.
_NUMBER = re.compile(r"([-+]?(?:\d[\d.,' _]*|[.,]\d+))(?:[eE]([-+]?\d{1,5}))?\s*(.*)", re.ASCII | re.DOTALL)
# Digits in groups of three, their separator, and the fraction.
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([.,' _])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_LIKE_A_SHARE = re.compile(r"0?[.,]\d+|\d\d?(?:[.,]\d+)? ?%")
_AMBIGUOUS_SEPARATOR = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}(?![\d.,]|[eE][-+]?\d|\s*%)", re.ASCII)
# The period of a rate: "failures per year", "1/h" or "h^-1".
_PER = re.compile(r"(?:(?:failures?|fails?|faults?|f|repairs?) ?)?(?:(?:1 ?)?/ ?|per )(.+)|(.+?) ?\^?-1")
# A power of ten: "10^6", "1e6", "1000000" or "million".
_POWER = re.compile(r"(?:10\^|1e)([-+]?\d{1,3})(?!\d)|1(0{1,12})(?![\d.,^]| \d)|(thousand|million|billion)\b", re.ASCII)
_POWER_WORDS = {"thousand": 3, "million": 6, "billion": 9}
_TIMES = re.compile("[x*\u00d7\u00b7] ?(?=1)")
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_NAMED_RATES = {"fit": "per 1e9 h", "fits": "per 1e9 h", "fpmh": "per 1e6 h"}
_LOOKALIKES = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'"})
_EXACT = Context(prec=60, traps=[])  # decimal arithmetic, so that 99.9% is exactly the float 0.999


def normalise_word(word: object) -> str:
    """A key, a model or a unit in the one form that all its letter cases and separators share."""
    return "_".join(str(word).casefold().replace("-", " ").replace("_", " ").split())


def normalise_unit(name: str) -> str:
    """The usual symbol of a unit of time. Anything else, such as km or cycles, is a label and stays as typed."""
    return _UNITS.get(normalise_word(name).rstrip("."), name.strip())


def is_unit_of_time(name: str) -> bool:
    return normalise_unit(name) in _SECONDS


def conversion_factor(unit: str, target: str) -> Decimal:
    """How many of `target` make one `unit`."""
    unit, target = normalise_unit(unit), normalise_unit(target)
    if _make_singular(unit) == _make_singular(target):
        return Decimal(1)
    if target not in _SECONDS:
        raise ModelError(f"{quote(unit)} does not convert to the model's time_unit, {quote(target)}")
    if unit not in _SECONDS:
        raise ModelError(f"{quote(unit)} is not a unit of time{suggest_word(unit, [*_SECONDS, 'hour', 'day', 'year'])}")
    return _EXACT.divide(_SECONDS[unit], _SECONDS[target])


def _make_singular(unit: str) -> str:
    """A label such as "Cycles" as "cycle". A symbol such as "ms" is no plural."""
    word = normalise_word(unit)
    return word.removesuffix("s") if len(word) > 2 else word


class Placeholder(ABC):
    """What may be given in place of a number: a parameter."""

    @property
    @abstractmethod
    def nominal(self) -> float:
        """The number that stands for it."""


@dataclass(frozen=True)
class Quantity:
    """What a parameter measures, and the values that it may take."""

    dimension: Literal["time", "rate", "log time", "none"] = "none"
    bounds: Literal["positive", "zero or more", "between 0 and 1", "finite"] = "finite"

    def read(self, name: str, value: object, time_unit: str = "h") -> float:
        """The number that `value`, a number or a text, stands for in `time_unit`."""
        if isinstance(value, str):
            try:
                number = self._parse(value, time_unit)
            except ModelError as error:
                raise ModelError(f"{name} cannot be {quote(value)}: {error}") from None
        elif type(value) is float or (isinstance(value, Real | Decimal) and not isinstance(value, bool)):
            number = float(Decimal(value)) if isinstance(value, int) else float(value)
        elif isinstance(value, np.ndarray) and not value.ndim:
            return self.read(name, value.item(), time_unit)
        else:
            raise ModelError(f"{name} must be a number, not {describe_value(value)}")
        if not math.isfinite(number):
            raise ModelError(f"{name} must be a finite number, not {value}")
        if not self._admits(number):
            hint = ""
            if self.bounds == "between 0 and 1" and 1 < number <= 100 and "%" not in str(value):
                hint = f". For a per cent, write {value}%"
            raise ModelError(f"{name} must be {self.bounds}, not {value}{hint}")
        return number + 0.0  # without the sign of a negative zero

    def rescaled(self, value: float, factor: float) -> float:
        """The value after every time is multiplied by `factor`."""
        if self.dimension == "log time":
            return value + math.log(factor)
        return value * {"time": factor, "rate": 1 / factor, "none": 1}[self.dimension]

    def _admits(self, number: float) -> bool:
        if self.bounds == "positive":
            return number > 0
        if self.bounds == "between 0 and 1":
            return 0 <= number <= 1
        return self.bounds == "finite" or number >= 0

    def _parse(self, text: str, time_unit: str) -> float:
        if _PLAIN.fullmatch(text):  # the fast path, for a plain number
            return float(text)
        match = _NUMBER.fullmatch(text.translate(_LOOKALIKES).strip())
        if not match:
            raise ModelError("that is not a number")
        digits, exponent, unit = match.groups()
        if unit.startswith("/") and digits.endswith(" 1"):
            digits = digits[:-2]  # as in 2 1/h, whose 1 belongs to the unit
        unit = _normalise_suffix(unit)
        scale, times_sign = Decimal(1), _TIMES.match(unit)
        if times_sign:  # as in 2.5 x 10^-6 per hour
            scale, unit = _split_power(unit[times_sign.end() :])
        number = Decimal(f"{_normalise_digits(digits.strip(), has_ambiguous_separator(text))}e{exponent or 0}")
        value = float(_EXACT.multiply(number, _EXACT.multiply(scale, self._convert_unit(unit, time_unit))))
        if number and not value:
            raise ModelError("that is too small to tell from 0")
        return value

    def _convert_unit(self, unit: str, time_unit: str) -> Decimal:
        """What a number in `unit` is multiplied by to be one in `time_unit`, or a share."""
        if not unit:
            return Decimal(1)
        per = _PER.fullmatch(_NAMED_RATES.get(unit, unit).removeprefix("%").strip())
        if self.dimension == "rate":
            if not per:
                raise ModelError("write a rate as 2e-5, 2e-5/h, 0.3 per year or 250 FIT")
            count, period = _split_power(per[1] or per[2])
            span = _EXACT.multiply(count, conversion_factor(period, time_unit))
            return _EXACT.divide(Decimal("0.01" if unit[0] == "%" else 1), span)
        if self.dimension == "time":
            if per:
                raise ModelError("that is a rate, but a time is expected")
            count, period = _split_power(unit) if unit[0].isalpha() else (Decimal(1), unit)
            return _EXACT.multiply(count, conversion_factor(period or time_unit, time_unit))
        if unit == "%" and self.dimension == "none":
            return Decimal("0.01")
        raise ModelError("a number without a unit is expected")


def _split_power(unit: str) -> tuple[Decimal, str]:
    """The power of ten that leads a unit such as "10^6 h" or "million hours", and the rest of it."""
    power = _POWER.match(unit)
    if not power:
        return Decimal(1), unit
    exponent, zeros, word = power.groups()
    if not exponent:
        exponent = len(zeros) if zeros else _POWER_WORDS[word]
    return Decimal(f"1e{exponent}"), unit[power.end() :].strip()


def find_bare_power(text: str) -> Decimal | None:
    """The power of ten that follows a number in place of a unit, if one does.

    >>> find_bare_power("2.5 x 10^-6"), find_bare_power("2 million"), find_bare_power("2 million hours")
    (Decimal('0.000001'), Decimal('1E+6'), None)
    """
    number = _NUMBER.fullmatch(text.translate(_LOOKALIKES).strip())
    if not number or not number[3]:
        return None
    power, rest = _split_power(_TIMES.sub("", _normalise_suffix(number[3]), count=1))
    return None if rest else power


def _normalise_suffix(suffix: str) -> str:
    """What follows a number, in lower case and with a caret in place of raised digits."""
    words = " ".join(suffix.casefold().split())
    return re.sub("[⁻⁰¹²³⁴-⁹]+", lambda raised: f"^{raised[0].translate(_RAISED)}", words)


def has_ambiguous_separator(text: str) -> bool:
    """Whether the separator in a number such as 1,200 or 1.200 could group thousands as well as start a fraction.

    Nobody groups the digits of a per cent, or those before an exponent.
    """
    return bool(_AMBIGUOUS_SEPARATOR.match(text.translate(_LOOKALIKES).strip()))


def is_plain_number(text: str) -> bool:
    """Whether a text is a number with no unit, such as 6 or 2e-5."""
    return bool(_PLAIN.fullmatch(text.strip()))


def looks_like_share(text: str) -> bool:
    """Whether a text is a fraction such as 0.95, or a per cent below 100."""
    return bool(_LIKE_A_SHARE.fullmatch(text))


def _normalise_digits(digits: str, is_ambiguous: bool) -> str:
    """The digits with a decimal point and no grouping. What could be read two ways is refused."""
    if re.fullmatch(r"[-+]?\d*+\.?\d*", digits):
        return digits
    if re.fullmatch(r"[-+]?\d*,\d+", digits):
        if is_ambiguous:
            raise ModelError(
                f"it could mean {digits.replace(',', '')} or {digits.replace(',', '.')}. Write one of those"
            )
        return digits.replace(",", ".")
    grouped = _GROUPED.fullmatch(digits)
    if grouped:
        whole, separator, fraction = grouped.groups()
        return f"{whole.replace(separator, '')}.{fraction or 0}"
    raise ModelError("that is not a number")


def is_list(value: object) -> TypeGuard[Iterable[Any]]:
    """Whether a value holds others without keys: a list, an array, a generator, or a set such as a graph's edges."""
    if isinstance(value, list | tuple | Set):
        return True
    keyed_or_text = isinstance(value, Mapping | str | bytes)
    return isinstance(value, Iterable) and not keyed_or_text and getattr(value, "ndim", 1) > 0


def is_word(value: object) -> bool:
    """Whether a value is a text that starts with a letter, and so is no number."""
    return isinstance(value, str) and value.lstrip()[:1].isalpha()


def one_or_many(value: object) -> list[Any]:
    """The values of an argument that takes a list of them, a single one, or None."""
    if is_list(value):
        return list(value)
    return [] if value is None else [value]


def describe_value(value: Any) -> str:
    """A value of the wrong sort, as a message names it."""
    if value is None:
        return "nothing"
    if isinstance(value, dict):
        return "a mapping"
    return "a list" if isinstance(value, list | tuple) else quote(value)


TIME = Quantity("time")
MOMENT = Quantity("time", "zero or more")
DURATION = Quantity("time", "positive")
RATE = Quantity("rate", "positive")
SHARE = Quantity("none", "between 0 and 1")
NUMBER = Quantity()

# A lifetime's fields say by these annotations how they are read, checked and converted.
Time = Annotated[float, TIME]
Duration = Annotated[float, DURATION]
Share = Annotated[float, SHARE]
Rate = Annotated[float, RATE]
LogTime = Annotated[float, Quantity("log time")]
Positive = Annotated[float, Quantity("none", "positive")]


def length_of_year(time_unit: str) -> float:
    """The length of a year in `time_unit`, or nan if that is not a unit of time."""
    try:
        return float(conversion_factor("y", time_unit))
    except ModelError:
        return math.nan
