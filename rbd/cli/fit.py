"""`rbd fit`."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from rbd.cli.options import Json, option
from rbd.cli.output import present
from rbd.cli.parameters import Argument, Option
from rbd.components.catalogue import record_of
from rbd.errors import ModelError, format_count, join_words
from rbd.formats.model_file import yaml_lines
from rbd.formatting import format_number
from rbd.lifetimes.base import Lifetime
from rbd.quantities import normalise_unit

if TYPE_CHECKING:
    from rbd.fitting.field_data import RandomFit


def fit(
    data: Annotated[Path, Argument(metavar="DATA", help="A CSV, TSV or XLSX table.")],
    model: Annotated[
        str | None,
        option(
            "--model",
            "NAME",
            "weibull (the default with --failed), exponential, lognormal, normal or gamma; or for little data, "
            "fuzzy-triangular (the default otherwise) or fuzzy-gaussian.",
        ),
    ] = None,
    failed: Annotated[
        str | None,
        option("--failed", "COLUMN", "The column that tells a failure (1, yes or F) from a suspension (0, no or S)."),
    ] = None,
    intervals: Annotated[
        bool, Option("--intervals", help="Each row is an expert's interval, under low and high.")
    ] = False,
    value: Annotated[str | None, option("--value", "COLUMN", "The one column that holds the lifetimes.")] = None,
    group: Annotated[str | None, option("--group", "COLUMN", "The column that names each row's block.")] = None,
    time_unit: Annotated[
        str, option("--time-unit", "UNIT", "The unit of bare numbers and of the result: h unless given.")
    ] = "h",
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="PLOT", help="Write a probability plot, as SVG, PNG or PDF."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Fit blocks to field data, a few tests or experts' intervals.

    The table has a column of lifetimes for each stress level, unless --value or --intervals says otherwise. The
    output is the start of a model file: add its edges.

    \b
    Example:
      rbd fit models/data/life-test.csv --model weibull --failed State -o weibull.svg
      rbd fit models/data/crankshaft.csv --model fuzzy-gaussian
    """
    from rbd.fitting.field_data import RANDOM_MODELS
    from rbd.fitting.fits import explain_need_for_random_model, read_model_name
    from rbd.formats.tables.fits import fit_experts, fit_field_table, fit_lifetimes

    notes: list[str] = []
    time_unit = normalise_unit(time_unit)
    if intervals:
        options = {"--model": model, "--value": value, "--failed": failed, "--output": output}
        given = [flag for flag, typed in options.items() if typed is not None]
        if given:
            raise ModelError(
                f"--intervals reads the columns low and high into fuzzy-points. Leave out {join_words(given)}"
            )
        _present_fuzzy(fit_experts(data, group, time_unit, notes), time_unit, notes, as_json)
        return

    model = read_model_name(model or ("fuzzy-triangular" if failed is None else "weibull"))
    if model in RANDOM_MODELS:
        fits = fit_field_table(data, model, value, group, failed, time_unit, notes)
        if output is not None:
            from rbd.views.plots.probability_paper import write_probability_plot

            notes += write_probability_plot(fits, model, output)
        _present_random(fits, time_unit, notes, as_json)
    elif failed is not None:
        raise ModelError(explain_need_for_random_model(model, "cannot count suspensions (--failed)"))
    elif output is not None:
        raise ModelError(explain_need_for_random_model(model, "has no probability plot (--output)"))
    else:
        _present_fuzzy(fit_lifetimes(data, model, value, group, time_unit, notes), time_unit, notes, as_json)


def _present_fuzzy(fits: Mapping[str, Lifetime], time_unit: str, notes: list[str], as_json: bool) -> None:
    records = {name: record_of(lifetime) for name, lifetime in fits.items()}
    # The unit goes with the blocks, so that a model in years does not take hours for years.
    to_paste = {"time_unit": time_unit, "blocks": _round_floats(records)}
    present({"fits": records, "time_unit": time_unit, "notes": notes}, lambda: yaml_lines(to_paste), as_json)


def _present_random(fits: Mapping[str, "RandomFit"], time_unit: str, notes: list[str], as_json: bool) -> None:
    records = {name: record_of(each.lifetime) for name, each in fits.items()}
    intervals = {name: each.intervals for name, each in fits.items()}
    result = {"fits": records, "intervals": intervals, "time_unit": time_unit, "notes": notes}
    present(result, lambda: _write_blocks(fits, time_unit), as_json)


def _write_blocks(fits: Mapping[str, "RandomFit"], time_unit: str) -> Iterator[str]:
    """The start of a model, in which a comment under each block gives its confidence intervals."""
    yield from yaml_lines({"time_unit": time_unit})
    yield "blocks:"
    for name, each in fits.items():
        record, ranges = record_of(each.lifetime), []
        for key, (low, high) in each.intervals.items():
            digits = _count_digits(record[key], high - low)
            record[key] = float(f"{record[key]:.{digits + 2}g}")
            ranges.append(f"{key} {format_number(low, digits)} to {format_number(high, digits)}")
        yield from yaml_lines({"blocks": {name: record}})[1:]
        failures = format_count(len(each.data.failures), "failure")
        suspensions = format_count(len(each.data.suspensions), "suspension")
        yield f"    # {failures}, {suspensions}. With 90% confidence: {', '.join(ranges)}"


def _count_digits(value: float, width: float) -> int:
    """The significant digits that tell the ends of an interval of this `width` apart: four, unless it is narrow."""
    if not 0 < width < abs(value):
        return 4
    return max(4, 2 + math.ceil(math.log10(abs(value) / width)))


def _round_floats(value: Any) -> Any:
    """The value without the digits that only rounding put there: 0.41652, not 0.41652000000000006."""
    if isinstance(value, dict):
        return {key: _round_floats(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_round_floats(item) for item in value]
    return float(f"{value:.10g}") if isinstance(value, float) else value
