"""`rbd evaluate`."""

import re
from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from decimal import Decimal
from typing import Annotated, Any

from rbd import limits
from rbd.cli.options import Csv, Down, Json, MaxNodes, Semantics, Times, Up, option, reads_model, whole_option
from rbd.cli.output import aligned, present
from rbd.diagram.diagram import Diagram
from rbd.errors import ModelError, joined, printable, quoted
from rbd.evaluators import evaluation
from rbd.evaluators.cluster import cluster_at
from rbd.evaluators.simulation import SAMPLES
from rbd.lifetimes.quantities import SHARE
from rbd.tabular import shown, shown_beside

_COMPLEMENTS = {"reliability": "unreliability", "necessity": "unreliability", "availability": "unavailability"}
_OPTIMISM = "{} the most that is possible. Necessity is how sure survival is."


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
        int | None, whole_option("--samples", 1, f"How many systems to simulate. [default: {SAMPLES}]")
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
    if method != "simulate" and (given := [flag for flag, value in simulating.items() if value is not None]):
        raise ModelError(f"only a simulation takes {joined(given)}. Add --method simulate")
    with nullcontext() if scheduler is None else cluster_at(scheduler) as executor:
        result = evaluation.evaluate(
            diagram,
            time or None,
            semantics=semantics,
            up=up or (),
            down=down or (),
            life=[_level(text) for text in life or ()],
            method=method,
            samples=SAMPLES if samples is None else samples,
            seed=seed or 0,
            executor=executor,
            max_nodes=max_nodes,
        )
    notes = list(result["notes"])
    if as_csv and not result["points"]:
        notes.append("the table has a row for each time. Give --time")
    if as_csv and (life or not result["points"]):
        notes.append("the MTTF and --life are not in the table. --json has them")
    present({**result, "notes": notes}, lambda: _text(diagram, result), as_json, as_csv, result._table)


def _level(text: str) -> float:
    if (per_cent := re.fullmatch(r"[Bb](\d+(?:\.\d+)?)", text.strip())) and Decimal(per_cent[1]) <= 100:
        text = str(1 - Decimal(per_cent[1]) / 100)
    elif text.strip()[:1].isalpha():
        raise ModelError(f"--life takes a reliability such as 0.9, or a B life such as B10, not {quoted(text)}")
    return SHARE.read("the reliability of --life", text)


def _text(diagram: Diagram, result: Mapping[str, Any]) -> Iterator[str]:
    unit = diagram.time_unit
    how = "exact" if result["method"] == "exact" else f"simulated: {result['samples']:,} samples, seed {result['seed']}"
    yield f"{printable(diagram.name) or 'The system'}, under {result['semantics']} ({how})"
    sections = [_points(result["points"], unit, result["semantics"]), aligned(_totals(result, unit))]
    if steady := result.get("steady_state"):
        sections.append(["In the steady state:", *aligned(_steady(steady, unit), "  ")])
    for name, totals in result.get("grades", {}).items():
        points = [{"time": point["time"], **point["grades"][name]} for point in result["points"]]
        rows = [("fuzzy MTTF", _in(totals["mttf"], unit)), ("mean membership", totals["mean_membership"])]
        lines = [*_points(points, unit, "fuzzy"), *(aligned(rows) if totals["mttf"] is not None else ())]
        sections.append([f"As {printable(name)}:", *(f"  {line}" for line in lines)])
    if result["semantics"] == "possibility" and (result["points"] or "life" in result):
        sections.append([_OPTIMISM.format("Reliability and life are" if "life" in result else "Reliability is")])
    if not result["points"]:
        sections.append(["Give --time for the reliability at a time."])
    for section in filter(None, sections):
        yield from ("", *section)


def _points(points: list[dict[str, Any]], unit: str, semantics: str) -> list[str]:
    if not points:
        return []
    headings = {
        "time": f"time ({unit})",
        "failure_rate": f"failure rate (/{unit})",
        "confidence_interval": "95% interval",
    }
    if semantics == "fuzzy":
        headings |= {"reliability": "fuzzy reliability", "failure_rate": f"fuzzy failure rate (/{unit})"}
    keys = [key for key, value in points[0].items() if key != "grades" and value is not None]

    def cell(point: dict[str, Any], key: str) -> str:
        if key == "confidence_interval":
            return " to ".join(map(shown, point[key]))
        if _COMPLEMENTS.get(key) in point and (semantics, key) != ("possibility", "reliability"):
            return shown_beside(point[key], point[_COMPLEMENTS[key]])
        return shown(point[key])

    return aligned(
        [[headings.get(key, key) for key in keys], *([cell(point, key) for key in keys] for point in points)]
    )


def _totals(result: Mapping[str, Any], unit: str) -> Iterator[tuple[str, str]]:
    if result["mttf"] is not None:
        yield "MTTF", _in(result["mttf"], unit)
    if bounds := result.get("mttf_bounds"):
        yield "MTTF bounds", " to ".join(_in(bound, unit) for bound in bounds)
    if "maxmin_of_means" in result:
        yield "max-min of means", _in(result["maxmin_of_means"], unit)
    for life in result.get("life", ()):
        yield f"life to {shown(life['reliability'])} (B{100 * (1 - life['reliability']):.6g})", _in(life["time"], unit)


def _steady(steady: Mapping[str, float], unit: str) -> list[tuple[str, str]]:
    return [
        ("availability", shown_beside(steady["availability"], steady["unavailability"])),
        ("unavailability", shown(steady["unavailability"])),
        ("failure frequency", _in(steady["failure_frequency"], f"/{unit}")),
        ("mean up time", _in(steady["mean_up_time"], unit)),
        ("mean down time", _in(steady["mean_down_time"], unit)),
        ("downtime per year", _in(steady["downtime_per_year"], unit)),
    ]


def _in(value: float | None, unit: str) -> str:
    text = shown(value)
    return f"{text} {unit}" if text[-1].isdigit() else text
