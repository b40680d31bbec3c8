"""The section that leads the report of a model with proof tests."""

from dataclasses import dataclass

from rbd.analyses.safety import assess_safety
from rbd.analyses.system import System
from rbd.formatting import format_value
from rbd.views.report.figures import plot_as_image
from rbd.views.safety_wording import CAVEAT, STAGE_HEADINGS, name_band, name_period, safety_figures, stage_rows
from rbd.views.wording import Figure

_MOST_STAGES = 40


@dataclass(frozen=True)
class SafetySection:
    """The `stages` are rows under the `headings`, each with its share of the PFD as a number from 0 to 1."""

    sentence: str
    time: float | None
    period: str
    figures: list[Figure]
    saw_tooth: str
    stages: list[tuple[tuple[str, ...], float]]
    more_stages: int
    notes: tuple[str, ...]
    headings: tuple[str, ...] = STAGE_HEADINGS
    caveat: str = CAVEAT


def make_safety_section(system: System, time: float | None) -> SafetySection:
    """The figures from 0 to `time`, or else in the long run. Of many stages, those with the largest shares are kept."""
    result = assess_safety(system, time)
    pfds = [stage.pfd_average for stage in result.stages]
    kept = sorted(sorted(range(len(pfds)), key=lambda index: -pfds[index])[:_MOST_STAGES])
    rows, total = stage_rows(result), sum(pfds) or 1
    band = f"in the band of {name_band(result.sil_low_demand)}" if result.sil_low_demand else "short of SIL 1"
    return SafetySection(
        sentence=(
            f"The average probability of failure on demand {name_period(result)} is "
            f"{format_value(result.pfd_average)}, which is {band}."
        ),
        time=time,
        period=name_period(result),
        figures=safety_figures(result),
        saw_tooth=plot_as_image(system, "unavailability"),
        stages=[(rows[index], pfds[index] / total) for index in kept],
        more_stages=len(pfds) - len(kept),
        notes=result.notes,
    )
