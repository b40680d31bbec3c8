"""The keys of records, and the types of their values.

A key is declared once, as a `Key`. Its `ValueType` knows how a value is read, written, converted to another time
unit, stated in JSON Schema and put into words, so no reader, writer or view needs to know a key by its name.
"""

import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import lru_cache
from typing import Any, ClassVar, Literal, NamedTuple

from rbd.errors import ModelError, Problems, join_words, quote, suggest_word
from rbd.formatting import format_number, format_value
from rbd.quantities import NUMBER, Quantity, conversion_factor, describe_value, is_list, normalise_word

Schema = dict[str, Any]

Role = Literal["content", "component", "copies", "node"]
"""What a block's key is about.

- "content": what the node stands for in place of a lifetime, such as a sub-diagram. A node has one at most.
- "component": the part that fails, such as its repair. The key needs a lifetime, and goes wherever that goes.
- "copies": how many units the block stands for, and how they work together. It needs a lifetime or a sub-diagram.
- "node": this place in the wiring, such as its label. Each drawing of a component has its own, and so has a junction.
"""

_SCHEMA_BOUNDS: dict[str, Schema] = {
    "positive": {"exclusiveMinimum": 0},
    "zero or more": {"minimum": 0},
    "between 0 and 1": {"minimum": 0, "maximum": 1},
    "finite": {},
}
_HOURS_IN_YEAR = float(conversion_factor("y", "h"))


class Context(NamedTuple):
    """What a value's meaning depends on, beside what was typed.

    Attributes:
        time_unit: The unit into which times are converted.
        depth: How many records lie around this one.
        find_diagram: Gives the sub-diagram that a value names.
    """

    time_unit: str
    depth: int = 0
    find_diagram: Callable[[object], Any] = lambda given: given


class ValueType(ABC):
    """A sort of value that a key takes.

    Attributes:
        form: How a table's cell or a network's attribute holds the value. A "quantity" is a number that may have a
            unit, a "count" one that has none, a "text" is free, and "words" come from a fixed choice or are names.
            A "list" stands in brackets, and a "record" in braces unless it is a single number or word.
        example: A list or a record, for messages.
        is_timed: Whether the value depends on the time unit.
    """

    form: ClassVar[Literal["quantity", "count", "text", "words", "list", "record"]]
    example: ClassVar[str] = ""

    @property
    def is_timed(self) -> bool:
        return False

    @abstractmethod
    def read(self, name: str, given: object, context: Context) -> Any:
        """The value that was given for the key `name`. A `ModelError` says what is wrong with it."""

    @abstractmethod
    def make_schema(self) -> Schema:
        """The JSON Schema of what may be typed."""

    def write(self, value: Any) -> Any:
        """The value as numbers, texts, lists and dicts, which `read` turns back into it."""
        return value

    def rescale(self, value: Any, factor: float) -> Any:
        """The value after every time is multiplied by `factor`."""
        return value

    def describe(self, value: Any, time_unit: str, *, compact: bool = False) -> str:
        """The value as people read it. The `compact` form is for the small print of a drawing."""
        return format_value(value)


@dataclass(frozen=True)
class Number(ValueType):
    """A time, a rate, a share or another real number."""

    form = "quantity"

    quantity: Quantity

    @property
    def is_timed(self) -> bool:
        return self.quantity.dimension != "none"

    def read(self, name: str, given: object, context: Context) -> float:
        return self.quantity.read(name, given, context.time_unit)

    def make_schema(self) -> Schema:
        """A number, or a text that starts with one and may carry a unit."""
        return {"type": ["number", "string"], "pattern": r"^\s*[-+]?[.,]?\d", **_SCHEMA_BOUNDS[self.quantity.bounds]}

    def rescale(self, value: float, factor: float) -> float:
        return self.quantity.rescaled(value, factor)

    def describe(self, value: float, time_unit: str, *, compact: bool = False) -> str:
        """The number and its unit. In the compact form, hours that make whole years are shown as years.

        >>> Number(Quantity("time")).describe(262800.0, "h", compact=True)
        '30 y'
        """
        dimension = self.quantity.dimension
        if compact and dimension == "time" and time_unit == "h" and value > 0 and (value / _HOURS_IN_YEAR) % 1 == 0:
            value, time_unit = value / _HOURS_IN_YEAR, "y"
        suffix = {"time": f" {time_unit}", "rate": f"/{time_unit}"}.get(dimension, "")
        return format_number(value, compact=compact) + suffix


@dataclass(frozen=True)
class WholeNumber(ValueType):
    """A count, from `least` up."""

    form = "count"

    least: int = 1

    def read(self, name: str, given: object, context: Context) -> int:
        number = NUMBER.read(name, given)
        if number < self.least or not number.is_integer():
            raise ModelError(f"{name} must be a whole number from {self.least} up, not {given}")
        return int(number)

    def make_schema(self) -> Schema:
        return {"type": "integer", "minimum": self.least}

    def describe(self, value: int, time_unit: str, *, compact: bool = False) -> str:
        return str(value)


@dataclass(frozen=True)
class Choice(ValueType):
    """One of a few words, in any letter case."""

    form = "words"

    words: tuple[str, ...]

    def read(self, name: str, given: object, context: Context) -> str:
        word = normalise_word(given)
        if word not in self.words:
            raise ModelError(f"{name} must be {join_words(self.words, 'or')}, not {quote(word)}")
        return word

    def make_schema(self) -> Schema:
        return {"enum": list(self.words)}


class Text(ValueType):
    """A name or any other text."""

    form = "text"

    def read(self, name: str, given: object, context: Context) -> Any:
        return read_text(name, given)

    def make_schema(self) -> Schema:
        # An editor takes the names 007 and no for a number and a truth value, where the reader keeps them as text.
        return {"type": ["string", "number", "boolean"]}

    def describe(self, value: Any, time_unit: str, *, compact: bool = False) -> str:
        return str(value)


class NameList(ValueType):
    """The names of two blocks or more."""

    form = "words"

    def read(self, name: str, given: object, context: Context) -> tuple[str, ...]:
        names = tuple(map(str, given)) if is_list(given) else ()
        if len(names) < 2:
            raise ModelError(f"{name} must be a list of two names or more, such as [Pump A, Pump B]")
        return names

    def make_schema(self) -> Schema:
        return list_schema(Text().make_schema(), least=2)

    def write(self, value: tuple[str, ...]) -> list[str]:
        return list(value)

    def describe(self, value: tuple[str, ...], time_unit: str, *, compact: bool = False) -> str:
        return ", ".join(value)


@dataclass(frozen=True, eq=False)
class Key:
    """The declaration of a record's key.

    Attributes:
        name: The one spelling that writers use.
        type: What its value is, with the unit and the bounds of a number.
        description: One sentence for the schema and for forms.
        default: The value where the key is left out, or `dataclasses.MISSING` if it is required.
        phrase: How a report or a drawing says it, with `{}` for the value. By default the name precedes the value.
        role: What a block's key is about.
        needs_random_lifetime: Whether a component's key has a meaning only beside a random time to failure.
    """

    name: str
    type: ValueType
    description: str
    default: Any = MISSING
    phrase: str = ""
    role: Role = "component"
    needs_random_lifetime: bool = False

    @property
    def is_required(self) -> bool:
        return self.default is MISSING

    @property
    def is_nested(self) -> bool:
        """Whether its value may hold others."""
        return self.type.form in ("list", "record")

    def read(self, given: object, context: Context) -> Any:
        return self.type.read(self.name, given, context)

    def make_schema(self) -> Schema:
        schema = self.type.make_schema()
        # Draft 7 of JSON Schema ignores whatever stands beside a reference.
        if "$ref" in schema:
            schema = {"allOf": [schema]}
        return schema | {"description": self.description}

    def describe(self, value: Any, time_unit: str, *, compact: bool = False) -> str:
        """The key and its value in words, such as "MTTR 8 h"."""
        return self.put_in_phrase(self.type.describe(value, time_unit, compact=compact))

    def put_in_phrase(self, text: str) -> str:
        """The key's phrase around a value that is already in words."""
        return self.phrase.format(text) if self.phrase else f"{self.name.replace('_', ' ')} {text}"


def declare_key(value_type: ValueType, description: str, *, default: Any = MISSING, **options: Any) -> Any:
    """A dataclass field that is also a record's key, under the field's name. The `options` are those of `Key`."""
    return field(default=default, metadata={Key: Key("", value_type, description, default, **options)})


def declared_keys(record_class: Any) -> dict[str, Key]:
    """The keys that a dataclass declares with `declare_key`, by their names and in their order."""
    declared = (each for each in fields(record_class) if Key in each.metadata)
    return {each.name: replace(each.metadata[Key], name=each.name) for each in declared}


def given_values(holder: object, keys: Iterable[Key]) -> dict[Key, Any]:
    """The values that an object has under some keys, without those left at their defaults."""
    values = {}
    for key in keys:
        value = getattr(holder, key.name)
        if value != key.default:
            values[key] = value
    return values


def write_values(holder: object, keys: Iterable[Key]) -> dict[str, Any]:
    """The record that holds an object's `given_values`."""
    return {key.name: key.type.write(value) for key, value in given_values(holder, keys).items()}


def rescale_values(holder: object, keys: Iterable[Key], factor: float) -> dict[str, Any]:
    """An object's `given_values` by name, after every time is multiplied by `factor`."""
    return {key.name: key.type.rescale(value, factor) for key, value in given_values(holder, keys).items()}


def read_values(record: Mapping[str, Any], keys: Iterable[Key], context: Context, problems: Problems) -> dict[str, Any]:
    """The values of those keys that a record has. One that cannot be read is left out, and joins `problems`."""
    values = {}
    for key in keys:
        if key.name in record:
            try:
                values[key.name] = key.read(record[key.name], context)
            except ModelError as error:
                problems.adopt(error, "", key.name)
    return values


@lru_cache(maxsize=1024, typed=True)
def keep_letters(word: object) -> str:
    """A key's letters and digits, by which alone it is matched.

    >>> keep_letters("failureProbability") == keep_letters("Failure probability")
    True
    """
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", str(word)).casefold()))


@lru_cache(maxsize=32)
def _index_by_letters(names: tuple[str, ...]) -> dict[str, str]:
    return {keep_letters(name): name for name in names}


def normalise_keys(record: Mapping[Any, Any], problems: Problems, names: Iterable[str]) -> dict[str, Any]:
    """A record with each key spelt as it is among `names`. Any other is put in lower case, with underscores."""
    by_letters = _index_by_letters(tuple(names))
    normalised = {}
    for typed, value in record.items():
        name = by_letters.get(keep_letters(typed)) or normalise_word(typed)
        if name in normalised:
            problems.add(f"{name} is given twice. Remove one", typed)
        normalised[name] = value
    return normalised


def report_unknown_keys(record: Iterable[str], names: Collection[str], problems: Problems) -> list[str]:
    """Add a problem for each of a record's keys that is not among `names`, and return those keys."""
    unknown = [key for key in record if key not in names]
    for key in unknown:
        problems.add(f"there is no key {quote(key)}{suggest_word(key, names)}", key)
    return unknown


def read_text(name: str, given: object) -> str:
    """A single value as a text, since a name may look like a number."""
    if given is None or isinstance(given, dict | list):
        raise ModelError(f"{name} must be a text, not {describe_value(given)}")
    return str(given)


def list_schema(item: Schema, least: int = 0) -> Schema:
    return {"type": "array", "items": item, "minItems": least}


def pair_schema(first: Schema, second: Schema) -> Schema:
    return {"type": "array", "items": [first, second], "minItems": 2, "maxItems": 2}


def reference_schema(definition: str) -> Schema:
    return {"$ref": f"#/definitions/{definition}"}
