"""`rbd sensitivity` and `rbd sweep`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from rbd import limits
from rbd.analyses.variation.sensitivity import SAMPLES, SLOW_SAMPLES, Sensitivity
from rbd.analyses.variation.sensitivity import sensitivity as find_sensitivity
from rbd.analyses.variation.sweep import STEPS
from rbd.analyses.variation.sweep import sweep as find_sweep
from rbd.cli.options import (
    Csv,
    Down,
    Json,
    MaxNodes,
    Plot,
    Semantics,
    Up,
    check_plot_ending,
    connect_to,
    option,
    time_option,
    whole_option,
)
from rbd.cli.output import align_columns, present
from rbd.cli.reading import reads_model
from rbd.diagram.diagram import Diagram
from rbd.errors import escape_controls
from rbd.results import table_of
from rbd.views.variation_wording import (
    cut_figures,
    describe_sampling,
    describe_solution,
    label_with_unit,
    sensitivity_figures,
)

Measure = Annotated[
    str,
    option(
        "--measure",
        "KEY",
        "Any number's key in the JSON of evaluate or safety, or a life such as B10. [default: unreliability]",
    ),
]
Time = Annotated[
    str | None,
    time_option("Unless given, the model's first time, or the long run for availability and the figures of safety."),
]


@reads_model
def sensitivity(
    diagram: Diagram,
    measure: Measure = "unreliability",
    time: Time = None,
    samples: Annotated[
        int | None,
        whole_option("--samples", 1, f"How many samples to take. [default: {SAMPLES}, or {SLOW_SAMPLES} slow ones]"),
    ] = None,
    seed: Annotated[int, whole_option("--seed", 0, "The seed of the samples.")] = 0,
    scheduler: Annotated[str | None, option("--scheduler", "ADDRESS", "Sample on this Dask cluster.")] = None,
    output: Plot = None,
    semantics: Semantics = None,
    up: Up = None,
    down: Down = None,
    as_json: Json = False,
    as_csv: Csv = False,
    max_nodes: MaxNodes = limits.DECISION_NODES,
) -> None:
    """Propagate the parameters' uncertainty to a measure.

    \b
    Example:
      rbd sensitivity models/doubtful-pumps.yaml --measure unavailability -o doubt.svg
    """
    check_plot_ending(output)
    with connect_to(scheduler) as executor:
        result = find_sensitivity(
            diagram,
            measure,
            time,
            samples=samples,
            seed=seed,
            executor=executor,
            semantics=semantics,
            up=up or (),
            down=down or (),
            max_nodes=max_nodes,
        )
    if output is not None:
        from rbd.views.plots.variation import write_result_plot

        result = replace(result, notes=(*result.notes, *write_result_plot(result, output, diagram.name)))
    present(result, lambda: _write_sensitivity(diagram, result), as_json, as_csv, lambda: table_of(result))


def _write_sensitivity(diagram: Diagram, result: Sensitivity) -> Iterator[str]:
    yield escape_controls(f"{diagram.name or 'The system'}: {label_with_unit(result.label, result.unit)}")
    yield from ("", *align_columns([*sensitivity_figures(result), *cut_figures(result)]))
    rows = [(name, *ends) for name, ends in result.parameters.items()]
    yield from ("", *align_columns([("as this alone varies", "from", "to"), *rows]))
    if result.samples is not None:
        yield from ("", *describe_sampling(result))


@reads_model
def sweep(
    diagram: Diagram,
    vary: Annotated[str, option("--vary", "NAME", "A parameter, or a block's key, as in Pump.quantity.")],
    at: Annotated[
        list[str] | None, option("--at", "VALUE", "A value to try, with or without a unit. Repeatable.")
    ] = None,
    start: Annotated[str | None, option("--from", "VALUE", "The first of evenly spaced values.")] = None,
    stop: Annotated[str | None, option("--to", "VALUE", "The last of them.")] = None,
    steps: Annotated[
        int | None, whole_option("--steps", 2, f"How many they are, with both ends. [default: {STEPS}]")
    ] = None,
    measure: Measure = "unreliability",
    time: Time = None,
    target: Annotated[
        str | None, option("--target", "X", "Find the value at which the measure equals this, such as 1e-4 or 'SIL 2'.")
    ] = None,
    output: Plot = None,
    semantics: Semantics = None,
    up: Up = None,
    down: Down = None,
    as_json: Json = False,
    as_csv: Csv = False,
    max_nodes: MaxNodes = limits.DECISION_NODES,
) -> None:
    """Give a measure as one number varies, or meet a target.

    \b
    Example:
      rbd sweep models/doubtful-pumps.yaml --vary repair --from 4 --to 72 --measure availability --target 99.98%
    """
    check_plot_ending(output)
    result = find_sweep(
        diagram,
        vary,
        at=at,
        start=start,
        stop=stop,
        steps=steps,
        measure=measure,
        time=time,
        target=target,
        semantics=semantics,
        up=up or (),
        down=down or (),
        max_nodes=max_nodes,
    )
    if output is not None:
        from rbd.views.plots.variation import write_result_plot

        result = replace(result, notes=(*result.notes, *write_result_plot(result, output, diagram.name)))
    if as_csv and target is not None:
        result = replace(result, notes=(*result.notes, describe_solution(result)))

    def text() -> Iterator[str]:
        headings = label_with_unit(result.vary, result.value_unit), label_with_unit(result.label, result.unit)
        yield from align_columns([headings, *table_of(result).rows])
        if target is not None:
            yield from ("", escape_controls(describe_solution(result)))

    present(result, text, as_json, as_csv, lambda: table_of(result))
