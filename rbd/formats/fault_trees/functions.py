"""The standard's arithmetic, comparisons and Boolean functions, applied to the values of expressions.

The mission time stays a symbol, so only what is linear in it can be calculated. Two further patterns are recognised:
`1 - exp(-lambda t)`, which is an exponential lifetime, and `1 - (1 - a)(1 - b)`, which puts unavailabilities in series.
"""

import math
import operator
from collections.abc import Callable
from functools import reduce
from statistics import fmean

from rbd.errors import ModelError, join_words
from rbd.formats.fault_trees.amounts import UNCLEAR, Amount, Available, Decay, Value, require_amounts
from rbd.formats.fault_trees.built_ins import make_exponential
from rbd.formats.fault_trees.maintained import Maintained

FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("exp", "log10", "sqrt", "ceil", "floor")},
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")},
    "log": lambda number: math.log(number),  # without the base that math.log would take
    "pi": lambda: math.pi,
    "neg": operator.neg,
    "abs": abs,
    "mod": math.fmod,
    "pow": math.pow,
    "add": lambda *terms: reduce(operator.add, terms),
    "sub": lambda *terms: reduce(operator.sub, terms),
    "mul": lambda *terms: reduce(operator.mul, terms),
    "div": lambda *terms: reduce(operator.truediv, terms),
    "min": lambda *terms: min(terms),
    "max": lambda *terms: max(terms),
    "mean": lambda *terms: fmean(terms),
    "not": operator.not_,
    "and": lambda *terms: min(map(bool, terms)),
    "or": lambda *terms: max(map(bool, terms)),
    "eq": operator.eq,
    "df": operator.ne,
    "lt": operator.lt,
    "gt": operator.gt,
    "leq": operator.le,
    "geq": operator.ge,
}


def apply_function(tag: str, arguments: list[Value]) -> Value:
    """One of the `FUNCTIONS` of any values."""
    match tag, arguments:
        case "exp", [Amount() as exponent] if exponent.slope:
            return Decay(exponent)
        case "sub", [Amount(constant=1, slope=0), Decay(exponent)]:
            return _make_written_out_exponential(exponent)
        case "sub", [Amount(constant=1, slope=0), Maintained() as event]:
            return Available(event)
        case "sub", [Amount(constant=1, slope=0), Available(event)]:
            return event
    factors = [argument.event for argument in arguments if isinstance(argument, Available)]
    if tag == "mul" and factors and len(factors) == len(arguments):
        return Available(Maintained(tuple(part for factor in factors for part in factor.parts)))
    return _calculate(tag, require_amounts(tag, arguments))


def _calculate(tag: str, amounts: list[Amount]) -> Amount:
    """A function of the numbers as they stand. It may itself convert units, so it leaves none."""
    constants = [amount.constant for amount in amounts]
    slopes = _list_slope_arguments(tag, amounts)
    try:
        constant = float(FUNCTIONS[tag](*constants))
        slope = FUNCTIONS[tag](*slopes) if slopes else 0.0
    except (TypeError, ValueError, ArithmeticError):
        constant = slope = math.nan
    if not (math.isfinite(constant) and math.isfinite(slope)):
        given = join_words(f"{number:g}" for number in constants) if constants else "nothing"
        raise ModelError(f"<{tag}> of {given} has no value. Check its arguments")
    if all(amount.unit in (None, "hours", "hours-1") for amount in amounts):
        return Amount(constant, slope)
    return Amount(constant, slope, UNCLEAR)


def _list_slope_arguments(tag: str, amounts: list[Amount]) -> list[float]:
    """The arguments that make the function give its result's slope. Only sums and multiples stay linear in the time."""
    timed = [index for index, amount in enumerate(amounts) if amount.slope]
    if not timed:
        return []
    if tag in ("add", "sub", "neg"):
        return [amount.slope for amount in amounts]
    if (tag == "mul" and len(timed) == 1) or (tag == "div" and timed == [0]):
        return [amount.slope or amount.constant for amount in amounts]
    raise ModelError(f"<{tag}> of the mission time is not supported. Use <exponential> or <Weibull>")


def _make_written_out_exponential(exponent: Amount) -> Value:
    """The lifetime whose unreliability is `1 - exp(exponent)`."""
    if exponent.slope > 0 or exponent.constant > 0:
        raise ModelError("1 - exp of a positive number is not a probability. Put a <neg> in the exponent")
    hazard = Amount(-exponent.constant, -exponent.slope, exponent.unit)
    return make_exponential([Amount(1.0), hazard])
