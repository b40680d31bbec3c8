"""The standard's random deviates, as parameters.

Expressions are evaluated at a deviate's mean, and the amount carries the `Deviate` along. It becomes a parameter if it
reaches a block's key unchanged, times a factor, as one over it, or as one minus it. Otherwise only its mean is used,
and a note says so.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from statistics import NormalDist
from typing import Any

from rbd.components.catalogue import record_of
from rbd.diagram.parameters.doubts import SCORE_95, Doubt
from rbd.diagram.parameters.parameter import doubt_of, make_parameter, read_parameter
from rbd.errors import ModelError, join_words
from rbd.formats.fault_trees.amounts import HOURS, Amount, Deviate, Value
from rbd.formats.fault_trees.maintained import Maintained
from rbd.lifetimes.random import Exponential, Weibull

DEVIATES = {
    "uniform-deviate": ("low", "high"),
    "normal-deviate": ("mean", "sd"),
    "lognormal-deviate": ("mu", "sigma"),
    "gamma-deviate": ("shape", "scale"),
    "beta-deviate": ("alpha", "beta"),
}
"""The keys of a parameter's record that each one's two arguments give. A lognormal may also have three."""

_KEYS = {
    ("exponential", 2): ("rate",),
    ("weibull", 4): ("scale", "shape"),
    ("glm", 4): ("failed_at_start", "rate", "repair_rate"),
    ("periodic-test", 4): ("rate", "test_interval", "first_test"),
    ("periodic-test", 5): ("rate", "repair_rate", "test_interval", "first_test"),
    ("periodic-test", 11): ("rate", "", "repair_rate", "test_interval", "first_test"),
}
"""The block's key that each argument of a built-in gives, by the number of its arguments."""

_WORDS_BY_FORM = {
    ("rate", "inverse"): "mean",
    ("repair_rate", "inverse"): "mttr",
    ("failure_probability", "complement"): "probability",
}
"""The word under which a deviate stands, where a key is one over it or one minus it."""

_DIMENSIONS = {
    **dict.fromkeys(("rate", "repair_rate"), "rate"),
    **dict.fromkeys(("mean", "scale", "mttr", "test_interval", "first_test"), "time"),
    **dict.fromkeys(("probability", "failure_probability", "shape", "failed_at_start"), "plain"),
}
_RECIPROCALS = {"mean": "rate", "rate": "mean", "repair_rate": "mttr"}

Deviates = Mapping[str, Deviate]
"""Those of one event, by the words of its block."""


def make_deviate(tag: str, amounts: list[Amount], origin: str) -> Amount:
    """A deviate's mean, with the deviate. `origin` is the name of the definition that it stands in."""
    if any(amount.slope for amount in amounts):
        raise ModelError(f"<{tag}> of the mission time is not supported. Give it numbers")
    numbers = [amount.constant for amount in amounts]
    record: dict[str, Any] = {"model": tag.removesuffix("-deviate")}
    if tag == "lognormal-deviate" and len(numbers) == 3:
        mean, factor, level = numbers
        if not (0.5 < level < 1 and factor >= 1):
            raise ModelError(f"<{tag}> takes a mean, an error factor of 1 or more, and a level between 0.5 and 1")
        if level != 0.95:  # an error factor is exp(sigma z), where z is the normal quantile of its level
            factor = math.exp(min(700, math.log(factor) * SCORE_95 / NormalDist().inv_cdf(level)))
        record |= {"mean": mean, "error_factor": factor}
    elif len(numbers) == 2:
        record |= zip(DEVIATES[tag], numbers, strict=True)
    else:
        longer = ", or a mean, an error factor and its level" if tag == "lognormal-deviate" else ""
        raise ModelError(f"<{tag}> takes {join_words(DEVIATES[tag])}{longer}")
    doubt = doubt_of(read_parameter("", record, "h"))
    units = {amount.unit for amount in amounts} - {None}
    if len(units) > 1:
        raise ModelError(f"the arguments of <{tag}> have different units. Make them agree")
    return Amount(doubt.nominal, unit=next(iter(units), None), deviate=Deviate(doubt, origin))


def follow_function(tag: str, arguments: list[Value]) -> Deviate | None:
    """The deviate that a function's result is, if it is one."""
    amounts = [argument for argument in arguments if isinstance(argument, Amount) and not argument.slope]
    doubtful = [amount for amount in amounts if amount.deviate]
    if len(amounts) < len(arguments) or len(doubtful) != 1:
        return None
    deviate = doubtful[0].deviate
    if deviate is None or deviate.form != "plain":
        return None
    if tag in ("div", "sub") and amounts[0].constant == 1 and amounts[1:] == doubtful:
        return replace(deviate, form="inverse" if tag == "div" else "complement")
    # A multiple of a named parameter is not that parameter, and would no longer share its value.
    is_multiple = tag == "mul" or (tag == "div" and amounts[0].deviate is not None)
    factors = [amount.constant for amount in amounts if not amount.deviate]
    if not is_multiple or deviate.name or min(factors, default=1) <= 0 or deviate.doubt.model == "beta":
        return None
    factor = math.prod(factors)
    return replace(deviate, doubt=deviate.doubt.rescale(factor if tag == "mul" else 1 / factor))


def place_deviates(tag: str, amounts: list[Amount], result: Value) -> dict[str, Deviate]:
    """Those among a built-in's arguments that become its block's parameters, by their words."""
    time = amounts[-1]
    is_at_mission_time = not time.constant and math.isclose(time.slope * HOURS.get(time.unit or "", 1), 1)
    if not is_at_mission_time or not isinstance(result, Exponential | Weibull | Maintained):
        return {}
    placed: dict[str, Deviate] = {}
    for key, amount in zip(_KEYS.get((tag, len(amounts)), ()), amounts, strict=False):
        if key and amount.deviate and amount.constant > 0:
            placed |= place_under_key(key, amount.deviate)
    return placed


def place_under_key(key: str, deviate: Deviate) -> dict[str, Deviate]:
    """The deviate under the word for a key in its form, if there is such a word."""
    if deviate.form == "plain":
        return {key: deviate}
    if (key, deviate.form) in _WORDS_BY_FORM:
        return {_WORDS_BY_FORM[key, deviate.form]: deviate}
    return {}


class Parameters:
    """Puts the deviates into the records of a tree's blocks. The origins of those that do not fit are `lost`."""

    def __init__(self) -> None:
        self.lost: dict[str, None] = {}
        self._named: dict[str, tuple[str, Doubt]] = {}

    def put_into(self, record: dict[str, Any], deviates: Deviates) -> dict[str, Any]:
        """A block's record, whose `model` is a lifetime in the model's unit, with parameters for some numbers."""
        if not deviates:
            return record
        record = {key: value for key, value in record.items() if key != "model"} | record_of(record["model"])
        if not deviates.keys().isdisjoint(("test_interval", "first_test")) and "test_interval" in record:
            # The first test is at one interval unless it is given, and here neither follows the other.
            record.setdefault("first_test", record["test_interval"])
        for word, deviate in deviates.items():
            key, value = _find_value(word, record)
            doubt = None if value is None else self._convert(word, deviate, value)
            if doubt is None:
                self.lost[deviate.origin] = None
            else:
                del record[key]
                record[word] = make_parameter(deviate.name, doubt) if deviate.name else doubt.write()
        return record

    def _convert(self, word: str, deviate: Deviate, value: float) -> Doubt | None:
        """The distribution in the model's unit, in which its mean is `value`. None if it cannot be a parameter.

        All the uses of a named parameter must have one dimension and one value.
        """
        doubt = deviate.doubt
        if _DIMENSIONS[word] != "plain" and not math.isclose(value, doubt.nominal, rel_tol=1e-12):
            if doubt.model == "beta":
                return None
            doubt = doubt.rescale(value / doubt.nominal)
        if not deviate.name:
            return doubt
        dimension, first = self._named.setdefault(deviate.name, (_DIMENSIONS[word], doubt))
        if dimension == _DIMENSIONS[word] and math.isclose(first.nominal, doubt.nominal, rel_tol=1e-12):
            return first
        return None


def _find_value(word: str, record: Mapping[str, Any]) -> tuple[str, float | None]:
    """The key under which a record has a word's value, its complement or its reciprocal, and the word's value."""
    if word in record:
        return word, record[word]
    if word in ("probability", "failure_probability"):
        (key,) = record.keys() & {"probability", "failure_probability", "model"}
        return key, 1 - record[key]
    key = _RECIPROCALS.get(word, "")
    if key in record:
        return key, 1 / record[key]
    return key, None
