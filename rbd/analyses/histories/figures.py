"""The figures of a simulated evaluation, each with its confidence interval under the same key in `intervals`."""

import math

import numpy as np

from rbd.analyses.availability import explain_what_counts_repair, note_repair
from rbd.analyses.batches import Run
from rbd.analyses.findings import Findings
from rbd.analyses.histories.first_failure import simulate_first_failure
from rbd.analyses.histories.period import PeriodSums, simulate_period
from rbd.analyses.histories.sampler import HistorySampler, LifeSampler
from rbd.analyses.period import find_judged_lifetimes, note_uncounted_failures
from rbd.analyses.simulation import simulate_lives
from rbd.analyses.system import System
from rbd.arrays import Floats
from rbd.errors import format_count, join_words
from rbd.formatting import format_number
from rbd.numerics.confidence import CONFIDENCE, bound_mean, bound_share

_ENOUGH = 20  # failures, which give a figure to within about a half


def add_simulated_figures(system: System, run: Run, found: Findings) -> None:
    lives = LifeSampler(system)
    figures = _Figures(system, run, found)
    figures.add_without_repair(lives)
    if system.blocks.have_repair:
        figures.add_with_repair(lives)
    if figures.doubtful:
        doubtful = join_words(figures.doubtful)
        found.notes.append(f"too few failures were seen to tell {doubtful}. Go by the intervals, or raise --samples")
    left_out = {"the steady state": system.blocks.have_repair, "grades": system.diagram.grades}
    if any(left_out.values()):
        found.notes.append(f"simulation leaves out {join_words(what for what, has in left_out.items() if has)}")
    found.notes += run.notes
    found.totals |= {"samples": run.samples, "seed": run.seed, "confidence": CONFIDENCE}
    found.totals["intervals"], found.curves["intervals"] = figures.total_intervals, figures.curve_intervals


class _Figures:
    def __init__(self, system: System, run: Run, found: Findings) -> None:
        self._system, self._run, self._found = system, run, found
        self.total_intervals: dict[str, Floats] = {}
        self.curve_intervals: dict[str, Floats] = {}
        self.doubtful: list[str] = []
        """The figures that rest on few failures."""

    def add_without_repair(self, sampler: LifeSampler) -> None:
        found, samples = self._found, self._run.samples
        sums = simulate_lives(sampler, found.times, self._run)
        self._add_shares("reliability", "unreliability", sums.failed)
        found.curves["confidence_interval"] = self.curve_intervals["reliability"]
        if not self._system.depends_on_time:
            found.totals["mttf"] = None
        elif sampler.may_last_for_ever:
            self._add_certain_mean("mttf", math.inf)
        else:
            self._add_mean("mttf", sums.time, sums.time_squares, samples)

    def add_with_repair(self, lives: LifeSampler) -> None:
        system, found = self._system, self._found
        found.notes.append(explain_what_counts_repair(system))
        found.notes += note_repair(system)
        sampler = HistorySampler(system, lives)
        if len(found.times):
            self._add_period(simulate_period(sampler, found.times, self._run))
        if system.semantics.defines("first_failure"):
            self._add_first_failure(sampler, lives.may_last_for_ever)
            found.totals["repair_method"] = "simulate"

    def _add_period(self, sums: PeriodSums) -> None:
        system, found, samples = self._system, self._found, self._run.samples
        self._add_shares("availability", "unavailability", sums.down)
        found.curves["mean_unavailability"] = sums.down_share / samples
        # No history is down for more than all of the time.
        self.curve_intervals["mean_unavailability"] = np.minimum(
            bound_mean(sums.down_share, sums.down_share_squares, samples), bound_share(sums.ever_down, samples)[:, 1:]
        )
        if find_judged_lifetimes(system):
            found.notes.append(note_uncounted_failures(system))
        else:
            found.curves["expected_failures"] = sums.failures / samples
            self.curve_intervals["expected_failures"] = bound_mean(sums.failures, sums.failure_squares, samples)
        if system.semantics.defines("first_failure"):
            self._add_shares("reliability_with_repair", "unreliability_with_repair", sums.ever_down)
        else:
            self._note_few("mean unavailability", sums.ever_down)

    def _add_first_failure(self, sampler: HistorySampler, may_last_for_ever: bool) -> None:
        found, key = self._found, "mttf_with_repair"
        without_repair = found.totals["mttf"]
        if may_last_for_ever or math.isinf(without_repair):
            self._add_certain_mean(key, math.inf)
            return
        sums = simulate_first_failure(sampler, without_repair or 1.0, self._run)
        histories = int(sums.histories)
        self._add_mean(key, sums.time, sums.time_squares, histories)
        if sums.failed < histories:
            # Histories that were all given up at one time show no spread, though the next might have failed early.
            at_least = sums.time / histories * bound_share(histories, histories)[0]
            low = min(self.total_intervals[key][0], at_least)
            found.totals[key], self.total_intervals[key] = None, np.array([low, math.inf])
            found.notes.append(
                "too few failures were seen to tell the MTTF with repair, so it has only a lower bound: "
                f"{histories - sums.failed:,.0f} of {histories:,} histories had not failed when the work reached its "
                "limit, which grows with --samples"
            )
        elif histories < self._run.samples:
            found.notes.append(
                f"the MTTF with repair rests on {histories:,} histories, since each has to be followed until the "
                "system fails. Raising --samples gives more"
            )

    def _add_shares(self, works: str, fails: str, failed: Floats) -> None:
        samples = self._run.samples
        for key, seen in (works, samples - failed), (fails, failed):
            self._found.curves[key], self.curve_intervals[key] = seen / samples, bound_share(seen, samples)
        self._note_few(fails.replace("_", " "), failed)

    def _add_mean(self, key: str, total: float, squares: float, samples: int) -> None:
        if math.isinf(total):
            self._add_certain_mean(key, math.inf)
        else:
            self._found.totals[key], self.total_intervals[key] = total / samples, bound_mean(total, squares, samples)

    def _add_certain_mean(self, key: str, value: float) -> None:
        self._found.totals[key], self.total_intervals[key] = value, np.array([value, value])

    def _note_few(self, figure: str, failed: Floats) -> None:
        """Name the latest time at which few had failed. No failure at time 0 needs no note."""
        times, depends_on_time = self._found.times, self._system.depends_on_time
        few = np.flatnonzero((failed < _ENOUGH) & ((times > 0) | (failed > 0) | (not depends_on_time)))
        if not len(few):
            return
        latest = few[times[few].argmax()]
        seen = f"{failed[latest]:.0f} in {self._run.samples:,}"
        if depends_on_time:
            seen += f" at time {format_number(times[latest])}"
        if len(few) > 1:
            seen += f", and few at {format_count(len(few) - 1, 'other time')}"
        self.doubtful.append(f"the {figure} ({seen})")
