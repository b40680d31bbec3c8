"""The standard's built-in probabilities: `exponential`, `Weibull`, `GLM` and `periodic-test`.

The last argument of each is a time. If that depends on the mission time, the result is a lifetime or an unavailability.
Otherwise it is a number.
"""

import math
from collections.abc import Callable

from rbd.errors import ModelError, join_words
from rbd.formats.fault_trees.amounts import Amount, Value, convert_to_hours, require_constant
from rbd.formats.fault_trees.maintained import Maintained
from rbd.formats.fault_trees.probabilities import Probability
from rbd.lifetimes.base import rescale_lifetime
from rbd.lifetimes.random import Exponential, Weibull
from rbd.quantities import DURATION, MOMENT, SHARE, Quantity

_AT_LEAST_ZERO = Quantity("none", "zero or more")
_POSITIVE = Quantity("none", "positive")

_IDEAL_TEST = {
    5: (0, "a probability of failure at the test's start (gamma)"),
    6: (0, "a duration of the test (pi)"),
    8: (1, "a probability of detection below 1 (sigma)"),
    9: (0, "a probability of a bad restart (omega)"),
}
"""By its place among the eleven arguments, the value that a test must have, and what any other value stands for."""


def make_exponential(amounts: list[Amount]) -> Value:
    if len(amounts) != 2:
        raise ModelError("<exponential> takes a rate and a time")
    given_rate, time = convert_to_hours(amounts[:1], amounts[1:])
    rate = _AT_LEAST_ZERO.read("the rate", require_constant(given_rate))
    if not (rate and time.slope):
        return Amount(-math.expm1(-rate * _AT_LEAST_ZERO.read("the time", time.constant)))
    speed = _POSITIVE.read("the factor of the mission time", time.slope)
    if time.constant:  # a shifted exponential is a Weibull of shape 1
        return Weibull(scale=1 / rate / speed, shape=1, location=-time.constant / speed)
    return Exponential(rate=rate * speed)


def _make_weibull(amounts: list[Amount]) -> Value:
    if len(amounts) != 4:
        raise ModelError("<Weibull> takes a scale, a shape, a time shift and a time")
    scale, shift, time = convert_to_hours([], [amounts[0], *amounts[2:]])
    location = require_constant(shift) - time.constant
    lifetime = Weibull(scale=require_constant(scale), shape=require_constant(amounts[1]), location=location)
    if not time.slope:
        return Amount(float(lifetime.failure(0)))
    return rescale_lifetime(lifetime, 1 / _POSITIVE.read("the factor of the mission time", time.slope))


def _make_glm(amounts: list[Amount]) -> Value:
    if len(amounts) != 4:
        raise ModelError("<GLM> takes a probability of failure on demand, a failure rate, a repair rate and a time")
    at_start = SHARE.read("the probability of failure on demand", require_constant(amounts[0]))
    (rate, repair_rate), _, time = _read_arguments(amounts[1:3], amounts[3:])
    if not rate and at_start and repair_rate:
        raise ModelError("<GLM> with repair needs a failure rate above 0. Give one, or use a number")
    if not rate:
        return Amount(at_start)
    return _evaluate_at(Probability("GLM", (at_start, rate, repair_rate)), time)


def _make_periodic_test(amounts: list[Amount]) -> Value:
    if len(amounts) == 11:
        amounts = _shorten_test(amounts)
    if len(amounts) not in (4, 5):
        raise ModelError(
            "<periodic-test> takes a failure rate, perhaps a repair rate, the time between tests, the time of the "
            "first, and a time"
        )
    rates, (interval, first), time = _read_arguments(amounts[:-3], amounts[-3:])
    schedule = DURATION.read("the time between tests", interval), MOMENT.read("the time of the first test", first)
    if not rates[0]:
        return Amount(0.0)
    if not rates[-1]:  # what is never repaired gains nothing from a test
        return _evaluate_at(Probability("GLM", (0.0, *rates)), time)
    return _evaluate_at(Probability("periodic-test", (*rates, *schedule)), time)


def _shorten_test(amounts: list[Amount]) -> list[Amount]:
    """The five arguments that eleven come to, where tests take no time, find everything and do no harm."""
    flaws = [words for place, (ideal, words) in _IDEAL_TEST.items() if require_constant(amounts[place]) != ideal]
    if flaws:
        raise ModelError(f"<periodic-test> with {join_words(flaws)} is not supported. Use the form with five arguments")
    return [amounts[0], *amounts[2:5], amounts[10]]


def _read_arguments(rates: list[Amount], times: list[Amount]) -> tuple[list[float], list[float], Amount]:
    """The rates, the times but the last, and the last. A multiple of the mission time scales the others."""
    *converted, time = convert_to_hours(rates, times)
    numbers = list(map(require_constant, converted))
    if time.slope < 0 or (time.slope and time.constant):
        raise ModelError("the time of a repaired or tested event must be the mission time, or a multiple of it")
    speed = time.slope or 1.0
    return (
        [_AT_LEAST_ZERO.read("a rate", rate) * speed for rate in numbers[: len(rates)]],
        [span / speed for span in numbers[len(rates) :]],
        time,
    )


def _evaluate_at(part: Probability, time: Amount) -> Value:
    maintained = Maintained((part,))
    if time.slope:
        return maintained
    return Amount(maintained.find_unavailability(MOMENT.read("the time", time.constant)))


BUILT_INS: dict[str, Callable[[list[Amount]], Value]] = {
    "exponential": make_exponential,
    "weibull": _make_weibull,
    "glm": _make_glm,
    "periodic-test": _make_periodic_test,
}
