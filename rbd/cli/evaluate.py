"""`rbd evaluate`."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from rbd import limits
from rbd.analyses import evaluation
from rbd.analyses.evaluation import Evaluation
from rbd.cli.options import Csv, Down, Json, MaxNodes, Semantics, Times, Up, connect_to, option, whole_option
from rbd.cli.output import align_columns, present
from rbd.cli.reading import reads_model
from rbd.diagram.diagram import Diagram
from rbd.errors import ModelError, escape_controls, join_words
from rbd.results import table_of
from rbd.views.wording import (
    format_point_value,
    grade_figures,
    group_point_keys,
    label_point_key,
    lifetime_figures,
    repair_figures,
)


@reads_model
def evaluate(
    diagram: Diagram,
    time: Times = None,
    semantics: Semantics = None,
    up: Up = None,
    down: Down = None,
    life: Annotated[
        list[str] | None, option("--life", "R", "The time at which reliability falls to R: 0.9, or B10. Repeatable.")
    ] = None,
    method: Annotated[str, option("--method", "NAME", "exact (the default), or simulate.")] = "exact",
    samples: Annotated[
        int | None, whole_option("--samples", 1, f"How many systems to simulate. [default: {limits.SIMULATED_SAMPLES}]")
    ] = None,
    seed: Annotated[int | None, whole_option("--seed", 0, "The seed of the simulation. [default: 0]")] = None,
    scheduler: Annotated[str | None, option("--scheduler", "ADDRESS", "Simulate on this Dask cluster.")] = None,
    as_json: Json = False,
    as_csv: Csv = False,
    max_nodes: MaxNodes = limits.DECISION_NODES,
) -> None:
    """Give reliability, MTTF, availability and B10 life.

    \b
    Example:
      rbd evaluate models/pump-station.yaml --time '1 y' --down 'Pump 1'
    """
    simulating = {"--samples": samples, "--seed": seed, "--scheduler": scheduler}
    given = [flag for flag, value in simulating.items() if value is not None]
    if given and method != "simulate":
        raise ModelError(f"only a simulation takes {join_words(given)}. Add --method simulate")
    with connect_to(scheduler) as executor:
        result = evaluation.evaluate(
            diagram,
            time or None,
            semantics=semantics,
            up=up or (),
            down=down or (),
            life=life or (),
            method=method,
            samples=limits.SIMULATED_SAMPLES if samples is None else samples,
            seed=seed or 0,
            executor=executor,
            max_nodes=max_nodes,
        )
    notes = list(result["notes"])
    if as_csv and not result["points"]:
        notes.append("the table has a row for each time. Give --time")
    if as_csv and (life or not result["points"]):
        notes.append("the MTTF and --life are not in the table. --json has them")
    present({**result, "notes": notes}, lambda: _write_text(diagram, result), as_json, as_csv, lambda: table_of(result))


def _write_text(diagram: Diagram, result: Evaluation) -> Iterator[str]:
    unit = diagram.time_unit
    how = "exact"
    if result["method"] == "simulate":
        how = f"simulated: {result['samples']:,} samples, seed {result['seed']}, with 95% intervals"
    yield f"{escape_controls(diagram.name) or 'The system'}, under {result['semantics']} ({how})"
    sections = []
    figures = repair_figures(result)
    if figures:
        title = "With repair, in the long run:" if "steady_state" in result else "With repair:"
        sections.append([title, *align_columns(figures, "  ")])
    if result["points"]:
        for keys in group_point_keys(result["points"][0]):
            sections.append(_write_points(result["points"], unit, {key: label_point_key(result, key) for key in keys}))
    sections.append(align_columns(lifetime_figures(result)))
    sections += (_write_grade(result, name, unit) for name in result.get("grades", ()))
    is_possibility = "mttf_bounds" in result or any("necessity" in point for point in result["points"])
    if is_possibility and (result["points"] or "life" in result):
        subject = "Reliability and life are" if "life" in result else "Reliability is"
        sections.append([f"{subject} the most that is possible. Necessity is how sure survival is."])
    if not result["points"]:
        sections.append([f"Give --time for the {'figures' if figures else 'reliability'} at a time."])
    for section in filter(None, sections):
        yield from ("", *section)


def _write_grade(result: Evaluation, name: str, unit: str) -> list[str]:
    """The fuzzy reliability for one of the model's grades."""
    points = [{"time": point["time"], **point["grades"][name]} for point in result["points"]]
    labels = {
        "membership": "membership",
        "reliability": "fuzzy reliability",
        "failure_rate": f"fuzzy failure rate (/{unit})",
    }
    lines = [*_write_points(points, unit, labels), *align_columns(grade_figures(result, name))]
    return [f"As {escape_controls(name)}:", *(f"  {line}" for line in lines)]


def _write_points(points: list[dict[str, Any]], unit: str, labels: Mapping[str, str]) -> list[str]:
    """A table with a row for each time, and a column for each of the labelled keys that has a value."""
    keys = [key for key in labels if points and points[0].get(key) is not None]
    if not keys:
        return []
    if points[0]["time"] is not None:
        keys, labels = ["time", *keys], {"time": f"time ({unit})", **labels}
    rows = ([format_point_value(point, key) for key in keys] for point in points)
    return align_columns([[labels[key] for key in keys], *rows])
