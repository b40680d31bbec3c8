"""Where a record uses parameters.

A record is *marked* by putting a `Use` in place of each parameter's name, record or object. Filled with the nominal
values, it is read like any other, so blocks and lifetimes hold plain numbers. The block keeps the marked entries, from
which its record is written again, or read again with other values.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from rbd import limits
from rbd.components.catalogue import MODELS, find_model, find_model_keys, record_of
from rbd.components.field_words import WORDS, is_unknown
from rbd.components.statements import EQUIVALENTS
from rbd.diagram.parameters.parameter import DIMENSION_WORDS, Parameter, read_parameter
from rbd.diagram.parameters.scope import Scope
from rbd.diagram.voting import is_voting
from rbd.errors import ModelError, Problems, quote
from rbd.keys import Key, Number, normalise_keys
from rbd.lifetimes.base import Lifetime, holds_placeholder, placeholders_of
from rbd.quantities import NUMBER, SHARE, TIME, Quantity, is_word

Record = dict[str, Any]

LEAST_POSITIVE = 1e-30
"""What a value of 0 or less is clipped to, where its key must be positive."""

DANGEROUS_RATE_KEYS = "mean", "diagnostic_coverage"
"""The canonical keys that λDU and λDD give between them."""

ALLOWED = {
    "positive": (LEAST_POSITIVE, math.inf),
    "zero or more": (0.0, math.inf),
    "between 0 and 1": (0.0, 1.0),
    "finite": (-math.inf, math.inf),
}


class NameUnderUnit(str):
    """A name in a table's column whose heading has a unit. That unit does not reach the parameter's numbers."""


@dataclass(frozen=True)
class Use:
    """A parameter that stands for one number of a record.

    Attributes:
        parameter: It is in the record's time unit. One that is written in place has no name here.
        place: The word under which it stands, after those of the records around it: "mtbf", or "unit 2.mtbf".
        key: The key that this word stands for, such as "mean".
        quantity: What the word's number measures, and its bounds.
        is_whole: Whether the number is a count.
    """

    parameter: Parameter
    place: str
    key: str
    quantity: Quantity
    is_whole: bool = False

    @property
    def word(self) -> str:
        return self.place.rpartition(".")[2]

    @property
    def allowed(self) -> tuple[float, float]:
        return ALLOWED[self.quantity.bounds]

    @property
    def nominal(self) -> float:
        """The nominal value, clipped to what the key allows. A plain number is not clipped, but left to be refused."""
        value = self.parameter.nominal
        if self.parameter._doubt.is_known:
            return int(value) if self.is_whole and value.is_integer() else value
        least, most = self.allowed
        return min(max(value, least), most)


def list_uses(marked: object) -> Iterator[Use]:
    if isinstance(marked, Use):
        yield marked
    elif isinstance(marked, dict | list):
        for item in marked.values() if isinstance(marked, dict) else marked:
            yield from list_uses(item)


def has_uses(marked: object) -> bool:
    return any(True for _ in list_uses(marked))


def fill(marked: Any, value_of: Callable[[Use], object] = lambda use: use.nominal) -> Any:
    """The record with a value in place of each use."""
    if isinstance(marked, Use):
        return value_of(marked)
    if isinstance(marked, dict):
        return {name: fill(item, value_of) for name, item in marked.items()}
    if isinstance(marked, list):
        return [fill(item, value_of) for item in marked]
    return marked


def mark_record(given: object, keys: Mapping[str, Key], scope: Scope) -> Record | None:
    """What is given for a block or a common cause as a marked record, or None if it uses no parameter."""
    if not _may_use_parameters(given):
        return None
    marked = _Marker(keys, scope).mark(given, "")
    return marked if has_uses(marked) else None


def _may_use_parameters(given: object) -> bool:
    """A quick test that rules out nearly every block of a large model."""
    if isinstance(given, Lifetime):
        return holds_placeholder(given)
    if not isinstance(given, Mapping):
        return isinstance(given, Parameter) or is_word(given)
    for word, value in given.items():
        if isinstance(value, str):
            if (word != "model" or value not in MODELS) and is_word(value):
                return True
        elif not isinstance(value, float | int):
            return True
    return False


def key_for(word: str, record: Mapping[str, Any], keys: Mapping[str, Key]) -> str:
    """The key that a word stands for in a record."""
    if word == "beta_factor" and word not in keys:  # in a common cause
        return "beta"
    if word in keys or word not in WORDS:
        return word
    if WORDS[word].key == "shape" and _find_model(record) != "weibull":
        return "beta_factor" if "beta_factor" in keys else "beta"
    return WORDS[word].key


def find_entry_key(word: str, value: object, record: Mapping[str, Any], keys: Mapping[str, Key]) -> str:
    """`key_for`, where the word's value may be a use, which knows its key."""
    return value.key if isinstance(value, Use) else key_for(word, record, keys)


def canonical_key(key: str) -> str:
    """The one key that stands for all that are equivalent, such as a rate and a mean."""
    return EQUIVALENTS[key][0] if key in EQUIVALENTS else key


def find_rate_part(word: str) -> str:
    """Which part of a dangerous failure rate a word gives: "detected" for λDD, "undetected" for λDU, or else ""."""
    return WORDS[word].part if word in WORDS else ""


def _find_model(record: Mapping[str, Any]) -> str | None:
    """The model that a record names, or that its words imply."""
    named = find_model(record.get("model", record.get("distribution")))
    if named is None and any(word in WORDS and WORDS[word].key == "scale" for word in record):
        return "weibull"
    return named


def describe_number(word: str, record: Mapping[str, Any], keys: Mapping[str, Key]) -> tuple[Quantity, bool] | None:
    """What a word's number measures, and whether it is a count. None if it takes no number."""
    name = key_for(word, record, keys)
    key = find_model_keys(_find_model(record) or "exponential").get(name) or keys.get(name)
    if word == "distribution":
        return None
    if name in ("model", "switch", "beta_factor", "beta"):
        return SHARE, False
    if key is None or name not in keys:
        return None
    if word != name and WORDS[word].quantity is not None:
        return WORDS[word].quantity or NUMBER, False
    if isinstance(key.type, Number):
        return key.type.quantity, False
    return (NUMBER, True) if key.type.form == "count" else None


class _Marker:
    """Marks records that have the given keys. A `prefix` is the place of a nested record, such as "unit 2."."""

    def __init__(self, keys: Mapping[str, Key], scope: Scope) -> None:
        self._keys, self._scope = keys, scope

    def mark(self, given: Any, prefix: str) -> Any:
        """A record with its keys in their one spelling. What holds no parameter is returned as it is."""
        limits.check_nesting(prefix.count("."))
        is_lifetime_with_parameters = isinstance(given, Lifetime) and holds_placeholder(given)
        if isinstance(given, Parameter) or is_word(given) or is_lifetime_with_parameters:
            marked = self._mark_entries({"model": given}, prefix)
        elif isinstance(given, Mapping):
            marked = self._mark_entries(given, prefix)
        else:
            return given
        return marked if has_uses(marked) else given

    def _mark_entries(self, given: Mapping[Any, Any], prefix: str) -> Record:
        repeats, problems = Problems(), Problems()
        record = normalise_keys(given, repeats, (*self._keys, *WORDS))
        if repeats:
            return {}  # for the record's reader to refuse
        record = self._flatten_model(record, prefix)
        marked = {}
        for word, value in record.items():
            with problems.within("", word):
                value = self._mark_value(word, value, record, prefix)
            if isinstance(value, Use):
                word = value.word
            marked[word] = value
        if not problems:
            self._refuse_restated(marked, problems)
        if problems or any(isinstance(value, _Broken) for value in marked.values()):
            raise ModelError(problems)
        return marked

    def _flatten_model(self, record: Record, prefix: str) -> Record:
        """If a lifetime or a record under `model` uses parameters, its keys join those of the record around it."""
        model = record.get("model")
        others = {word: value for word, value in record.items() if word != "model"}
        if isinstance(model, Lifetime) and holds_placeholder(model):
            return record_of(model) | placeholders_of(model) | others
        if isinstance(model, Mapping):
            inner: Record = self.mark(model, f"{prefix}model.")
            if has_uses(inner):
                return inner | others
        return record

    def _mark_value(self, word: str, value: Any, record: Record, prefix: str) -> Any:
        if word == "units" and isinstance(value, list | tuple):
            return self._mark_units(value, prefix)
        if word == "points" and isinstance(value, list | tuple):
            return [self._mark_point(point, f"{prefix}point {n}.") for n, point in enumerate(value, 1)]
        if word == "switch" and isinstance(value, Mapping | Lifetime):
            return self.mark(value, f"{prefix}switch.")
        number = describe_number(word, record, self._keys)
        if number is None or not self._is_parameter(word, value):
            return value
        key = key_for(word, record, self._keys)
        if key == "beta":
            word = key
        elif word == "model" and find_model(getattr(value, "name", None)):
            word = "reliability"  # under model, a saved file would name a model
        return self._make_use(value, prefix + word, key, *number)

    def _mark_units(self, units: Any, prefix: str) -> list[Any]:
        marked = []
        for index, unit in enumerate(units):
            try:
                marked.append(self.mark(unit, f"{prefix}unit {index + 1}."))
            except ModelError as error:
                problems = Problems()
                problems.adopt(error, f"unit {index + 1}", index)
                raise ModelError(problems) from None
        return marked

    def _mark_point(self, point: Any, prefix: str) -> Any:
        if not isinstance(point, list | tuple) or len(point) != 2:
            return point
        marked = list(point)
        for index, (word, quantity) in enumerate((("time", TIME), ("level", SHARE))):
            if self._is_parameter(word, point[index]):
                marked[index] = self._make_use(point[index], prefix + word, "points", quantity, False)
        return marked

    def _is_parameter(self, word: str, value: Any) -> bool:
        """Whether a value is meant as a parameter. Any other word is left for the key to take or refuse."""
        if isinstance(value, Parameter | Use):
            return True
        if isinstance(value, Mapping):
            return word != "model"
        if not self._scope or not is_word(value) or is_unknown(value):
            return False
        names = self._scope.names
        if word == "model":
            return not find_model(value) and bool(names.alike(value) or names.guess(value))
        if word in ("needed", "required") and _is_notation(value):
            return bool(names.alike(value))
        return True

    def _make_use(self, value: Any, place: str, key: str, quantity: Quantity, is_whole: bool) -> "Use | _Broken":
        word = place.rpartition(".")[2]
        try:
            parameter = self._find_parameter(value, word)
        except ModelError as error:
            if error.problems:
                raise
            return _Broken()
        if word in WORDS and WORDS[word].unit:  # a plain number counts FIT here, and one with a unit is any rate
            if parameter._stated is None:
                quantity = replace(quantity, dimension="none")
            else:
                place = place.removesuffix(word) + key
        subject = f"the parameter {quote(parameter.name)}" if parameter.name else "its record"
        if parameter._stated not in (None, quantity.dimension):
            wanted, found = DIMENSION_WORDS[quantity.dimension], DIMENSION_WORDS[str(parameter._stated)]
            raise ModelError(f"{word} must be {wanted}, and {subject} is {found}. Correct its unit, or use another")
        if isinstance(value, NameUnderUnit) and parameter._stated is None:
            raise ModelError(f"a heading's unit does not reach {subject}. Write the unit after its own numbers")
        if is_whole and not parameter._doubt.is_known:
            raise ModelError(
                f"{word} is a count, so it cannot be a range or a distribution. "
                "Give one number, and try others with sweep"
            )
        if isinstance(value, str):
            parameter = self._scope.convert(parameter, quantity.dimension)
        return Use(parameter, place, key, quantity, is_whole)

    def _find_parameter(self, value: Any, word: str) -> Parameter:
        if isinstance(value, Use):
            return value.parameter
        if isinstance(value, Parameter) and not value._is_in_place:
            return value
        if isinstance(value, str):
            return self._scope.find(value)
        try:
            return read_parameter("", value, self._scope.time_unit, in_place=True)
        except ModelError as error:
            problems = Problems()
            problems.adopt(error, word)
            raise ModelError(problems) from None

    def _refuse_restated(self, marked: Record, problems: Problems) -> None:
        """Refuse one thing given twice, once as a parameter. The two would disagree once the parameter changes."""
        first_words: dict[str, str] = {}
        for word, value in marked.items():
            if describe_number(word, marked, self._keys) is None or (word == "model" and not isinstance(value, Use)):
                continue
            meaning = find_rate_part(word) or canonical_key(key_for(word, marked, self._keys))
            first = first_words.setdefault(meaning, word)
            if first != word and has_uses([marked[first], value]):
                problems.add(f"{first} and {word} say the same thing, and one is a parameter. Keep one", word)


class _Broken:
    """Stands for a parameter whose problems are reported where it is declared."""


def _is_notation(text: str) -> bool:
    return is_voting(text) or text.strip().lower() == "all"
