"""The results of `sensitivity` and `sweep` in words, for the command, the notebook and the report."""

from collections.abc import Iterator

from rbd.analyses.variation.sensitivity import Sensitivity
from rbd.analyses.variation.sweep import Sweep
from rbd.diagram.parameters.parameter import Parameter, doubt_of
from rbd.errors import format_count
from rbd.formatting import format_number, format_value
from rbd.views.wording import Figure

_SAMPLED_DIGITS = 4


def label_with_unit(words: str, unit: str) -> str:
    """A heading: "MTTF (h)"."""
    return f"{words} ({unit})" if unit else words


def format_range(low: float, high: float, digits: int = 6) -> str:
    return " to ".join(dict.fromkeys(format_number(end, digits) for end in (low, high)))


def sensitivity_figures(result: Sensitivity) -> list[Figure]:
    """The nominal value, and then those over the random parameters."""
    figures = [("at the nominal values", format_number(result.nominal))]
    if result.percentiles is not None:
        figures.append(("mean", format_number(result.mean or 0.0, _SAMPLED_DIGITS)))
        for key, value in result.percentiles.items():
            text = format_number(value, _SAMPLED_DIGITS)
            if result.percentile_bounds is not None:
                text += f" (may be {format_range(*result.percentile_bounds[key], _SAMPLED_DIGITS)})"
            figures.append(("median" if key == "50" else f"{key}th percentile", text))
    return figures


def cut_figures(result: Sensitivity) -> list[Figure]:
    """The alpha-cuts. Those of intervals are all the same, and are given once."""
    cuts = result.alpha_cuts or ()
    if len({(cut.low, cut.high) for cut in cuts}) == 1:
        return [("range", format_range(cuts[0].low, cuts[0].high))]
    return [(f"range at alpha {cut.alpha:g}", format_range(cut.low, cut.high)) for cut in cuts]


def describe_range(result: Sensitivity) -> str:
    """How far the measure may vary, in one line."""
    if result.percentile_bounds is not None:
        low, high = result.percentile_bounds["5"][0], result.percentile_bounds["95"][1]
        return f"{format_range(low, high, _SAMPLED_DIGITS)} (5th to 95th percentile, at their widest)"
    if result.percentiles is not None:
        low, high = result.percentiles["5"], result.percentiles["95"]
        return f"{format_range(low, high, _SAMPLED_DIGITS)} (5th to 95th percentile)"
    widest, *_ = result.alpha_cuts or ()
    return f"{format_range(widest.low, widest.high, _SAMPLED_DIGITS)} (over the parameters' ranges)"


def describe_sampling(result: Sensitivity) -> Iterator[str]:
    """How the figures were found, and which parameters vary in each."""
    if result.samples is not None:
        samples = format_count(result.samples, "quasi-random sample")
        yield f"The mean and the percentiles are from {samples}, with seed {result.seed}."
    if result.percentile_bounds is not None:
        yield "They hold the intervals and fuzzy numbers at their nominal values, and in brackets let them range."
        yield "The ranges hold the random parameters at their means."


def describe_parameter(parameter: Parameter) -> str:
    """What is known of it, under the model file's keys."""
    record = doubt_of(parameter).write()
    if not isinstance(record, dict):
        return "known"
    numbers = ", ".join(
        f"{key.replace('_', ' ')} {_format_numbers(value)}" for key, value in record.items() if key != "model"
    )
    return f"{record.get('model', 'interval')}: {numbers}"


def _format_numbers(value: object) -> str:
    return f"[{', '.join(map(_format_numbers, value))}]" if isinstance(value, list) else format_value(value)


def describe_solution(result: Sweep) -> str:
    """A sentence, which is empty if there is no target."""
    if result.solution is None or result.target is None:
        return ""
    target, solution = _format_with(result.target, result.unit), _format_with(result.solution, result.value_unit)
    return f"The target of {target} is reached where {result.vary} is {solution}."


def _format_with(value: float, unit: str) -> str:
    return f"{format_value(value)} {unit}".strip()
