"""A parameter, and the way from its number or its record to one."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, Literal

from rbd.components.catalogue import MODELS, record_of
from rbd.diagram.parameters.doubts import DISTRIBUTIONS, Doubt, Fuzzy, Interval, Known
from rbd.errors import ModelError, Problems, join_words, quote, suggest_word
from rbd.keys import keep_letters, normalise_keys
from rbd.lifetimes.base import Lifetime, quantities
from rbd.lifetimes.fuzzy import FuzzyLifetime
from rbd.quantities import NUMBER, Placeholder, Quantity, conversion_factor, is_list

Dimension = Literal["time", "rate", "log time", "none"]

SORTS: dict[str, Any] = {
    "interval": Interval,
    **DISTRIBUTIONS,
    **{name: model for name, model in MODELS.items() if issubclass(model, FuzzyLifetime)},
}
"""The class that holds the numbers of each `model` that a parameter's record may name."""

DOUBT_KEYS = tuple(dict.fromkeys(["value", "model", *(each.name for sort in SORTS.values() for each in fields(sort))]))
"""Every key that a parameter's record may have."""

DIMENSION_WORDS = {"time": "a time", "rate": "a rate", "log time": "the logarithm of a time", "none": "a plain number"}

_SORT_BY_LETTERS = {keep_letters(name): name for name in SORTS}


@dataclass(frozen=True, init=False, repr=False)
class Parameter(Placeholder):
    """A number with a name, which may not be known well. Any lifetime or record takes one in place of a number.

    It has one value wherever its name is used. All but `sensitivity` use its nominal value.

    Args:
        name: What `sweep`, `sensitivity` and saved files call it.
        value: Its number if it is known, the nominal value of an interval, or a fuzzy shape.
        keys: Those of its record in a model file: `low` and `high` for an interval, or a `model` with its own. The
            numbers are in the time unit of the diagram that uses it.

    Attributes:
        name: Its name. One that is written in place is called after its block and key, such as "Pump.rate".

    Raises:
        ModelError: If the name or the keys are wrong.

    >>> life = rbd.Parameter("life", low=1000, high=3000)
    >>> rbd.Weibull(scale=life, shape=2).scale
    2000.0
    """

    name: str
    _doubt: Doubt
    _is_in_place: bool
    _stated: Dimension | None = field(compare=False)
    """What its unit says that it is, if it was given with one."""

    def __init__(self, name: str, value: Any = None, **keys: Any) -> None:
        check_name(name)
        if keys and value is not None:
            keys["value"] = value
        read = read_parameter(name, keys or value, "h")
        if read._stated not in (None, "none"):
            raise ModelError(
                f"the numbers of {quote(name)} must be plain here. For units, give its record to the diagram, as in "
                'parameters={"life": {"low": "1 y", "high": "3 y"}}, and its name to the blocks'
            )
        vars(self).update(vars(read))

    def __repr__(self) -> str:
        record = self._doubt.write()
        if not isinstance(record, dict):
            return f"Parameter({self.name!r}, {record!r})"
        return f"Parameter({self.name!r}, {', '.join(f'{key}={value!r}' for key, value in record.items())})"

    @property
    def nominal(self) -> float:
        """Its number, the `value` or the midpoint of an interval, the middle of a fuzzy core, or its mean.

        >>> rbd.Parameter("q", model="beta", alpha=1, beta=99).nominal
        0.01
        """
        return self._doubt.nominal


def doubt_of(parameter: Parameter) -> Doubt:
    """What is known of it."""
    return parameter._doubt


def is_in_place(parameter: Parameter) -> bool:
    """Whether its record stands where its number would, and not under `parameters`."""
    return parameter._is_in_place


def make_parameter(name: str, doubt: Doubt, in_place: bool = False, stated: Dimension | None = None) -> Parameter:
    parameter = object.__new__(Parameter)
    vars(parameter).update(name=name, _doubt=doubt, _is_in_place=in_place, _stated=stated)
    return parameter


def is_valid_name(name: object) -> bool:
    """A name must not be taken for anything else where a number may stand."""
    return isinstance(name, str) and name[:1].isalpha() and "=" not in name and name.strip().lower() != "unknown"


def check_name(name: object) -> None:
    if not is_valid_name(name):
        raise ModelError(
            f'a parameter\'s name starts with a letter, has no equals sign and is not "unknown". Rename {quote(name)}'
        )


def format_unit(dimension: Dimension | None, time_unit: str) -> str:
    return {"time": time_unit, "rate": f"/{time_unit}"}.get(dimension or "", "")


def find_unit_factor(dimension: Dimension | None, unit: str, target: str) -> float:
    """What a parameter is multiplied by, from one diagram's time unit to another's."""
    if dimension in (None, "none") or unit == target:
        return 1.0
    if dimension == "log time":
        raise ModelError("a parameter for mu cannot change its unit. Use one time_unit")
    return Quantity(dimension).rescaled(1.0, float(conversion_factor(unit, target)))


def convert_parameter(parameter: Parameter, dimension: Dimension | None, unit: str, target: str) -> Parameter:
    factor = find_unit_factor(dimension, unit, target)
    if factor == 1:
        return parameter
    return make_parameter(parameter.name, parameter._doubt.rescale(factor), parameter._is_in_place, parameter._stated)


def read_parameter(name: str, given: object, time_unit: str, in_place: bool = False) -> Parameter:
    """The parameter that a number or a record describes, with its numbers in `time_unit`."""
    if isinstance(given, Parameter):
        return make_parameter(name, given._doubt, in_place, given._stated)
    if isinstance(given, Lifetime):
        given = record_of(given)
    reader = _Reader(time_unit)
    doubt = reader.read_record(given) if isinstance(given, Mapping) else Known(reader.read_value("its value", given))
    return make_parameter(name, doubt, in_place, reader.stated)


class _Reader:
    """Reads one parameter's numbers, and learns from their units whether it is a time or a rate."""

    def __init__(self, time_unit: str) -> None:
        self.stated: Dimension | None = None
        self._time_unit = time_unit

    def read_record(self, given: Mapping[Any, Any]) -> Doubt:
        problems = Problems()
        record = normalise_keys(given, problems, DOUBT_KEYS)
        if record.keys() == {"value"}:
            return Known(self.read_value("value", record["value"]))
        model = _find_sort(record.pop("model", "interval"))
        sort = SORTS[model]
        keys = {each.name: each for each in fields(sort)}
        numbers = {}
        for name, value in record.items():
            with problems.within("", name):
                if name not in keys:
                    raise ModelError(_explain_unknown_key(name, model, list(keys)))
                numbers[name] = self._read_key(name, value, quantities(sort).get(name))
        missing = [name for name, key in keys.items() if key.default is MISSING and name not in record]
        if missing and not problems:
            problems.add(f"{_name_sort(model)} needs {join_words(missing)}")
        problems.raise_any()
        made = sort(**numbers)
        return made if isinstance(made, Doubt) else Fuzzy(made)

    def _read_key(self, name: str, given: object, quantity: Quantity | None) -> Any:
        if quantity is None:
            return self._read_points(given)
        if quantity.dimension != "time":
            return quantity.read(name, given)
        return Quantity("none", quantity.bounds).read(name, self.read_value(name, given))

    def _read_points(self, given: Any) -> Any:
        """What is not a list of pairs is left for the shape to refuse."""
        if not is_list(given):
            return given
        points = [list(point) if is_list(point) else point for point in given]
        for point in points:
            if isinstance(point, list) and point:
                point[0] = self.read_value("a point", point[0])
        return points

    def read_value(self, name: str, given: object) -> float:
        """A number that has the parameter's own unit."""
        if not isinstance(given, str):
            return NUMBER.read(name, given)
        dimension, number = self._try_dimensions(name, given)
        if dimension != "none" or "%" in given:
            if self.stated not in (None, dimension):
                found, before = DIMENSION_WORDS[dimension], DIMENSION_WORDS[self.stated]
                raise ModelError(f"{name} is {found}, and the number before it is {before}. Give all in one way")
            self.stated = dimension
        return number

    def _try_dimensions(self, name: str, text: str) -> tuple[Dimension, float]:
        errors = {}
        dimensions: tuple[Dimension, ...] = "none", "time", "rate"
        for dimension in dimensions:
            try:
                return dimension, Quantity(dimension).read(name, text, self._time_unit)
            except ModelError as error:
                errors[dimension] = error
        raise errors["rate" if "/" in text or "per" in text else "time"]


def _find_sort(typed: object) -> str:
    model = _SORT_BY_LETTERS.get(keep_letters(str(typed)))
    if model is None:
        problems = Problems()
        hint = suggest_word(str(typed), SORTS)
        if keep_letters(str(typed)) in map(keep_letters, MODELS):
            hint = f". That is a lifetime. Choose from {join_words(SORTS, 'or')}"
        problems.add(f"a parameter has no model {quote(typed)}{hint}", "model")
        raise ModelError(problems)
    return model


def _name_sort(model: str) -> str:
    return "an interval" if model == "interval" else f"a {model} parameter"


def _explain_unknown_key(name: str, model: str, keys: list[str]) -> str:
    if model == "interval" and name in DOUBT_KEYS:
        fitting = next(each for each, sort in SORTS.items() if name in (key.name for key in fields(sort)))
        return f"a model must go with {name}, such as model: {fitting}"
    return f"{_name_sort(model)} has no key {quote(name)}{suggest_word(name, keys)}"
