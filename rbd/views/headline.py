"""The few figures that answer a model, the most important first."""

from rbd.analyses.evaluation import Evaluation
from rbd.formatting import format_with_unit
from rbd.views.wording import Figure, format_point_value, label_point_key, lifetime_figures, repair_figures

_MOST_FIGURES = 4


def headline_figures(evaluation: Evaluation) -> list[Figure]:
    """For a repaired system, those with repair. Figures at a time are for the evaluation's first."""
    if "steady_state" in evaluation:
        return repair_figures(evaluation)[:_MOST_FIGURES]
    totals = repair_figures(evaluation) or list(lifetime_figures(evaluation))
    if not evaluation["points"]:
        return totals[:_MOST_FIGURES]
    point = evaluation["points"][0]
    keys = ["reliability", "necessity", "unreliability"]
    if "availability" in point:
        keys = ["availability", "mean_unavailability", "expected_failures"]
    when = "" if point["time"] is None else f" at {format_with_unit(point['time'], evaluation['time_unit'])}"
    figures = [
        (label_point_key(evaluation, key) + when, format_point_value(point, key)) for key in keys if key in point
    ]
    return [*figures, *totals[:1]]
