"""The table of models with their keys, and a lifetime to and from a record.

A numeric parameter gets its unit and its bounds from the annotation of its field in the model's class. The type of
any other parameter, and the description of each, are declared here.
"""

from collections.abc import Collection, Mapping
from dataclasses import fields
from typing import Any, get_args, get_type_hints

from rbd import limits
from rbd.components.field_words import is_unknown, suggest_key, translate_record
from rbd.components.standby import RepairedUnit, Standby
from rbd.errors import ModelError, Problems, join_words, quote, suggest_word
from rbd.keys import (
    Choice,
    Context,
    Key,
    Number,
    Schema,
    Text,
    ValueType,
    WholeNumber,
    given_values,
    list_schema,
    pair_schema,
    read_values,
    reference_schema,
    write_values,
)
from rbd.lifetimes import fuzzy, random, uncertain
from rbd.lifetimes.base import Lifetime, quantities
from rbd.lifetimes.fixed import KINDS, Fixed
from rbd.lifetimes.points import Points, read_points
from rbd.lifetimes.scipy_distribution import as_lifetime
from rbd.lifetimes.unknown import Unknown
from rbd.quantities import DURATION, SHARE, TIME, describe_value, is_list, normalise_word

MODELS: dict[str, type[Lifetime]] = {
    "exponential": random.Exponential,
    "weibull": random.Weibull,
    "lognormal": random.Lognormal,
    "normal": random.Normal,
    "gamma": random.Gamma,
    "fuzzy-gaussian": fuzzy.FuzzyGaussian,
    "fuzzy-triangular": fuzzy.FuzzyTriangular,
    "fuzzy-trapezoid": fuzzy.FuzzyTrapezoid,
    "fuzzy-pi": fuzzy.FuzzyPi,
    "fuzzy-ramp": fuzzy.FuzzyRamp,
    "fuzzy-s": fuzzy.FuzzyS,
    "fuzzy-sine": fuzzy.FuzzySine,
    "fuzzy-points": fuzzy.FuzzyPoints,
    "zigzag": uncertain.Zigzag,
    "uncertain-linear": uncertain.UncertainLinear,
    "uncertain-normal": uncertain.UncertainNormal,
    "uncertain-lognormal": uncertain.UncertainLognormal,
    "uncertain-points": uncertain.UncertainPoints,
    "standby": Standby,
}
_NAMES = {model: name for name, model in MODELS.items()}
_BY_LETTERS = {name.replace("-", ""): name for name in MODELS}
_NO_MODEL = "a model is missing, as in {model: exponential, mean: 4000}"


class _PointList(ValueType):
    """Pairs of a time and a share."""

    form = "list"
    example = "[[100, 0], [200, 1]]"

    def read(self, name: str, given: object, context: Context) -> Points:
        return read_points(given, context.time_unit)

    def make_schema(self) -> Schema:
        return list_schema(pair_schema(Number(TIME).make_schema(), Number(SHARE).make_schema()), least=2)

    def write(self, value: Points) -> list[list[float]]:
        return [list(point) for point in value]


class _Part(ValueType):
    """A lifetime inside another's record, or a probability. The model that holds it says which it accepts."""

    form = "record"
    example = "{model: exponential, mean: 4000}"

    def read(self, name: str, given: object, context: Context) -> object:
        problems = Problems()
        if isinstance(given, Mapping):
            with problems.within(name):
                given = read_lifetime(given, context.time_unit, context.depth + 1)
        problems.raise_any()
        return given

    def make_schema(self) -> Schema:
        return reference_schema("lifetime")

    def write(self, value: object) -> object:
        return record_of(value) if isinstance(value, Lifetime) else value


class _UnitList(ValueType):
    """The lifetimes of a group's units."""

    form = "list"
    example = f"[{_Part.example}, ...]"

    def read(self, name: str, given: object, context: Context) -> list[Lifetime]:
        if not is_list(given):
            raise ModelError(f"{name} must be a list of lifetimes, not {describe_value(given)}")
        problems = Problems()
        units = []
        for index, unit in enumerate(given):
            with problems.within(f"unit {index + 1}", index):
                units.append(read_unit(unit, context.time_unit, context.depth + 1))
        problems.raise_any()
        return units

    def make_schema(self) -> Schema:
        return list_schema(reference_schema("unit"), least=1)

    def write(self, value: tuple[Lifetime, ...]) -> list[dict[str, Any]]:
        return [record_of(unit) for unit in value]


_PARAMETERS: dict[str, tuple[str, ValueType | None]] = {
    "rate": ("The constant failure rate, also called hazard rate.", None),
    "mean": ("The mean time to failure.", None),
    "scale": ("The scale of the distribution: for a Weibull, the characteristic life.", None),
    "shape": ("The shape of the distribution. Above 1, the failure rate rises with age.", None),
    "location": ("The time before which nothing fails.", None),
    "mu": ("The mean of the logarithm of the lifetime.", None),
    "sigma": ("The standard deviation of the logarithm of the lifetime.", None),
    "sd": ("The standard deviation of the lifetime.", None),
    "mode": ("The lifetime that is fully possible.", None),
    "spread": ("The width of the membership function on both sides of the mode.", None),
    "left": ("The width of the membership function below the mode.", None),
    "right": ("The width of the membership function above the mode.", None),
    "low": ("The shortest possible lifetime.", None),
    "high": ("The longest possible lifetime.", None),
    "core_low": ("The shortest lifetime that is fully possible.", None),
    "core_high": ("The longest lifetime that is fully possible.", None),
    "zero": ("Where the membership is 0.", None),
    "one": ("Where the membership is 1.", None),
    "median": ("The time by which the belief in failure is one half.", None),
    "points": ("Pairs of a time and its membership, or the belief in failure by then.", _PointList()),
    "units": ("The lifetimes of the units, in the order in which they run.", _UnitList()),
    "switch": ("The probability that the switch works on each demand, or its lifetime.", _Part()),
    "switch_failure": (
        "Whether the switch's failure shows at the next demand, or fails the group at once.",
        Choice(get_args(get_type_hints(Standby)["switch_failure"])),
    ),
    "dormancy": ("How fast a spare ages while it waits, from 0 (cold) to 1 (hot).", None),
    "crews": ("How many units can be repaired at a time.", WholeNumber(least=1)),
}
"""Each parameter's description, and its type unless it is a number."""


def _declare_parameters(model: type[Lifetime]) -> dict[str, Key]:
    keys = {}
    for field in fields(model):
        description, value_type = _PARAMETERS[field.name]
        value_type = value_type or Number(quantities(model)[field.name])
        keys[field.name] = Key(field.name, value_type, description, field.default)
    return keys


MODEL_PARAMETERS = {name: _declare_parameters(model) for name, model in MODELS.items()}
"""The keys of each model, by the model's name and their own."""

PARAMETER_KEYS = {name: key for keys in MODEL_PARAMETERS.values() for name, key in keys.items()}
"""The keys of all models. Where models share a name, the bounds or the default may differ, but the form does not."""

VALUE_KEYS = {
    name: Key(name, Number(SHARE), f"The block's {name.replace('_', ' ')}, which is the same at all times.", None)
    for name in KINDS
}
"""The keys that give a fixed value in place of a model."""

_MODEL_KEY = Key("model", _Part(), "The name of the lifetime's model, or a fixed value.", None, phrase="fixed {}")
_UNKNOWN_KEY = Key("model", Text(), "A block that can fail, and has no data yet.", None, phrase="{}")

LIFETIME_KEYS = {"model": _MODEL_KEY} | VALUE_KEYS | PARAMETER_KEYS

UNIT_KEYS = {"mttr": Key("mttr", Number(DURATION), "The mean time to repair this unit.", None, phrase="MTTR {}")}
"""The keys of a standby unit, beside those of its lifetime."""


def find_model(typed: object) -> str | None:
    """The name of the model that a value names, in any letter case and with any separators."""
    if not isinstance(typed, str):
        return None
    return typed if typed in MODELS else _BY_LETTERS.get(normalise_word(typed).replace("_", ""))


def find_model_keys(typed: object) -> Mapping[str, Key]:
    """The keys of the model that a value names. There are none if it names no model."""
    return MODEL_PARAMETERS.get(find_model(typed) or "", {})


def model_name(lifetime: Lifetime) -> str | None:
    """The name of a lifetime's model. A fixed value has none, and nor has a distribution that is not rbd's own."""
    if isinstance(lifetime, RepairedUnit):
        return model_name(lifetime.lifetime)
    return _NAMES.get(type(lifetime))


def lifetime_values(lifetime: Lifetime) -> dict[Key, Any]:
    """The parameters that a lifetime was given, or its fixed value. A distribution that is not rbd's own has none."""
    if isinstance(lifetime, Fixed):
        return {LIFETIME_KEYS[lifetime.measure or "model"]: lifetime.value}
    if isinstance(lifetime, Unknown):
        return {_UNKNOWN_KEY: "unknown"}
    if isinstance(lifetime, RepairedUnit):
        return lifetime_values(lifetime.lifetime) | given_values(lifetime, UNIT_KEYS.values())
    return given_values(lifetime, find_model_keys(model_name(lifetime)).values())


def record_of(lifetime: Lifetime) -> dict[str, Any]:
    """The keys that `read_lifetime` turns back into the lifetime. What has no name stands under `model` as it is."""
    if isinstance(lifetime, Fixed):
        return {lifetime.measure or "model": lifetime.value}
    if isinstance(lifetime, Unknown):
        return {"model": "unknown"}
    if isinstance(lifetime, RepairedUnit):
        return record_of(lifetime.lifetime) | write_values(lifetime, UNIT_KEYS.values())
    name = model_name(lifetime)
    if name is None:
        return {"model": lifetime}
    return {"model": name} | write_values(lifetime, MODEL_PARAMETERS[name].values())


def read_lifetime(given: object, time_unit: str, depth: int = 0) -> Lifetime:
    """The lifetime that a number, a record, a lifetime or a SciPy distribution stands for."""
    limits.check_nesting(depth)
    lifetime = as_lifetime(given)
    if lifetime is not None:
        return lifetime
    if not isinstance(given, Mapping):
        if is_unknown(given):
            return Unknown()
        _refuse_bare_model(given)
        return Fixed(SHARE.read("the value", given))
    problems, context = Problems(), Context(time_unit, depth)
    lifetime = read_lifetime_keys(translate_record(given, LIFETIME_KEYS, context), context, problems)
    problems.raise_any()
    if lifetime is None:
        raise ModelError(_NO_MODEL)
    return lifetime


def read_unit(given: object, time_unit: str, depth: int = 0) -> Lifetime:
    """A standby unit: a lifetime, whose record may also have an `mttr`."""
    if not isinstance(given, Mapping):
        return read_lifetime(given, time_unit, depth)
    limits.check_nesting(depth)
    problems, context = Problems(), Context(time_unit, depth)
    record = translate_record(given, LIFETIME_KEYS | UNIT_KEYS, context)
    lifetime = read_lifetime_keys(record, context, problems, UNIT_KEYS)
    repair = read_values(record, UNIT_KEYS.values(), context, problems)
    problems.raise_any()
    if lifetime is None:
        raise ModelError(_NO_MODEL)
    return RepairedUnit(lifetime, **repair) if repair else lifetime


def read_lifetime_keys(
    record: dict[str, Any], context: Context, problems: Problems, other_keys: Collection[str] = ()
) -> Lifetime | None:
    """The lifetime that a record describes, or None if none is valid. The caller reads the record's `other_keys`."""
    heads = [name for name in record if name == "model" or name in VALUE_KEYS]
    if len(heads) > 1:
        problems.add(f"{join_words(heads)} each say how reliable it is. Keep one", heads[1])
        return None
    typed = record.get("model")
    if isinstance(typed, str) and typed.strip()[:1].isalpha() and not is_unknown(typed):
        model = find_model(typed)
        if model is None:
            problems.add(f"there is no model {quote(typed)}{suggest_word(typed, MODELS)}", "model")
            return None
        return _read_parameters(model, record, context, problems, other_keys)
    head = heads[0] if heads else None
    leftovers = [name for name in record if name != head and name not in other_keys]
    if leftovers:
        _refuse_leftovers(leftovers, head, problems, other_keys)
    if head is None:
        return None
    try:
        if head == "model":
            return read_lifetime(typed, context.time_unit, context.depth + 1)
        return Fixed(VALUE_KEYS[head].read(record[head], context), head)
    except ModelError as error:
        problems.adopt(error, "", head)
        return None


def _read_parameters(
    model: str, record: dict[str, Any], context: Context, problems: Problems, other_keys: Collection[str]
) -> Lifetime | None:
    """The lifetime of a record that names its model."""
    problems_before = len(problems)
    keys = MODEL_PARAMETERS[model]
    arguments = {}
    misspelt = []
    for name, value in record.items():
        if name in keys:
            try:
                arguments[name] = keys[name].read(value, context)
            except ModelError as error:
                problems.adopt(error, "", name)
        elif name != "model" and name not in other_keys:
            nearest = suggest_key(name, (*keys, *other_keys))
            misspelt.append(nearest)
            hint = f"Did you mean {quote(nearest)}?" if nearest else f"It takes {join_words(keys)}"
            problems.add(f"{model} has no key {quote(name)}. {_point_to_design(name) or hint}", name)
    missing = [name for name, key in keys.items() if name not in record and key.is_required and name not in misspelt]
    if missing:
        problems.add(f"{model} needs {join_words(missing)}")
    if len(problems) > problems_before:
        return None
    try:
        return MODELS[model](**arguments)
    except ModelError as error:
        problems.adopt(error, "")
        return None


def _point_to_design(key: str) -> str:
    if key not in ("cost", "price", "uses"):
        return ""
    return "Prices go under the model file's key design, inside uses, as in design: {Pump: {uses: {cost: 900}}}"


def _refuse_bare_model(given: object) -> None:
    """Refuse a model's name that stands where its record belongs."""
    model = find_model(given)
    if model is not None:
        keys = MODEL_PARAMETERS[model]
        needed = [name for name, key in keys.items() if key.is_required] or [*keys][:1]
        blanks = ", ".join(f"{name}: ..." for name in needed)
        raise ModelError(f"a model needs its parameters. Write {{model: {model}, {blanks}}}")


def _refuse_leftovers(names: list[str], head: str | None, problems: Problems, other_keys: Collection[str]) -> None:
    """Explain the keys that are left in a record that names no model. `head` is the key of its fixed value."""
    unknown = [name for name in names if name not in PARAMETER_KEYS]
    if unknown:
        for name in unknown:
            nearest = suggest_key(name, (*LIFETIME_KEYS, *other_keys))
            hint = _point_to_design(name) or (nearest and f"Did you mean {quote(nearest)}?")
            problems.add(f"there is no key {quote(name)}" + (f". {hint}" if hint else ""), name)
    elif head:
        problems.add(f"{join_words(names)} cannot go with this {head}. Keep one or the other", names[0])
    else:
        fitting = (model for model, keys in MODEL_PARAMETERS.items() if keys.keys() >= set(names))
        problems.add(f"a model must go with {join_words(names)}, such as model: {next(fitting, 'weibull')}")
