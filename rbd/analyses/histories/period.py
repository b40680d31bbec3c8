"""What happens to a repaired system from time 0 up to given times."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rbd import limits
from rbd.analyses.batches import Run
from rbd.analyses.histories.sampler import HistorySampler
from rbd.arrays import Flags, Floats, Generator, chunks
from rbd.components.histories import Window
from rbd.errors import LimitError
from rbd.numerics.intervals import Intervals

_WIDEST_RATIO = 1e6  # of a window's end to a time that is read in it, so that its ticks are fine enough
_TASK_WORK = 2e7  # of one batch, so that progress shows
_FEWEST_IN_BATCH = 512  # below which numpy's overhead takes over


class PeriodSums(NamedTuple):
    """Sums over the histories, at each time. `down_share` is the share of the time so far that was spent down."""

    down: Floats
    ever_down: Floats
    down_share: Floats
    down_share_squares: Floats
    failures: Floats
    failure_squares: Floats


def simulate_period(sampler: HistorySampler, times: Floats, run: Run) -> PeriodSums:
    """Follow every history to the last of the times. The cost is in proportion to the failures of components."""
    rising, places = np.unique(times, return_inverse=True)
    horizon = float(rising[-1])
    _check_work(sampler, horizon, run.samples)
    batch_size = choose_batch_size(sampler, horizon)
    sums = run.add_up("simulating repairs", _PeriodTrial(sampler, rising), run.samples, batch_size)
    return PeriodSums(*sums[:, places])


def choose_batch_size(sampler: HistorySampler, time: float) -> int:
    """How many histories of about this length to follow together."""
    work = sampler.workload.frequency * time + 1
    return min(sampler.batch_size, max(int(_TASK_WORK / work), _FEWEST_IN_BATCH))


def _check_work(sampler: HistorySampler, horizon: float, samples: int) -> None:
    """Refuse a run that would take too long. Samples beyond the default are the user's choice, and do not count."""
    counted = min(samples, limits.SIMULATED_SAMPLES)
    work = sampler.estimate_work(counted, horizon)
    if work <= limits.SIMULATED_FAILURES:
        return
    fixed_work = sampler.estimate_work(0, horizon)
    advice = "Ask for an earlier time"
    if 2 * fixed_work < limits.SIMULATED_FAILURES:
        fitting = counted * (limits.SIMULATED_FAILURES - fixed_work) / (work - fixed_work)
        if fitting >= 10:
            advice += f", or for fewer samples: --samples {10 ** int(np.log10(fitting))} would do"
    raise LimitError(
        f"following {samples:,} histories up to time {horizon:g} is more work than the limit of "
        f"{limits.SIMULATED_FAILURES:,} failures of blocks. {advice}"
    )


@dataclass(frozen=True)
class _PeriodTrial:
    sampler: HistorySampler
    times: Floats
    """In rising order."""

    def __call__(self, random: Generator, count: int) -> Floats:
        histories, tally = self.sampler.start(random, count), _Tally(count)
        sums = np.empty((len(PeriodSums._fields), len(self.times)))
        done = 0
        for window in self._cut_windows(count):
            outages = histories.advance(window)
            reached = int(self.times.searchsorted(window.end, "right"))
            for run in chunks(reached - done, count, 1 << 18):
                columns = slice(done + run.start, done + run.stop)
                sums[:, columns] = tally.sum_at(self.times[columns], window, outages)
            tally.close(window, outages)
            done = reached
        return sums

    def _cut_windows(self, count: int) -> Iterator[Window]:
        start, horizon = 0.0, float(self.times[-1])
        if not horizon:
            yield Window(0.0, 0.0)
        while start < horizon:
            next_time = float(self.times[self.times.searchsorted(start, "right")])
            end = min(start + self.sampler.longest_window(count), _WIDEST_RATIO * next_time, horizon)
            yield Window(start, end)
            start = end


class _Tally:
    """The downtime and the failures of each history in the windows so far.

    An outage that is there at time 0 counts as having been down, but not as a failure, since nothing was up before it.
    """

    def __init__(self, count: int) -> None:
        self._owners = np.arange(count)[:, None]
        self._downtime, self._failures = np.zeros((2, count, 1))
        self._ever_down = np.zeros((count, 1), bool)

    def sum_at(self, times: Floats, window: Window, outages: Intervals) -> Floats:
        """The rows of `PeriodSums`, at some times within a window."""
        is_down, ever_down, downtime, failures = self._read(times, window, outages)
        share = np.where(times > 0, np.minimum(downtime / times, 1), is_down)
        return np.array([values.sum(axis=0) for values in (is_down, ever_down, share, share**2, failures, failures**2)])

    def close(self, window: Window, outages: Intervals) -> None:
        _, self._ever_down, self._downtime, self._failures = self._read(np.array([window.end]), window, outages)

    def _read(self, times: Floats, window: Window, outages: Intervals) -> tuple[Flags, Flags, Floats, Floats]:
        """For each history and time: whether it is down, whether it has been, its downtime and its failures."""
        # An outage before all others stands in where a history has none.
        starts, ends = np.append(-1, outages.starts), np.append(-1, outages.ends)
        opening = window.place(self._owners, np.array(window.start))
        now = window.place(self._owners, times)
        # For each history, the last outage that starts before the window, by its first instant, and by each time.
        before = starts.searchsorted(opening, "left") - 1
        carried = starts.searchsorted(opening, "right") - 1
        latest = starts.searchsorted(now, "right") - 1
        ticks_down = (ends - starts).cumsum()
        downtime = window.measure(ticks_down[latest] - ticks_down[before] - np.maximum(ends[latest] - now, 0))
        # An outage holds its end, since the value at the instant of a test is the one just before it.
        is_down = ends[latest] >= now
        return (
            is_down,
            self._ever_down | (latest > before),
            self._downtime + downtime,
            self._failures + latest - carried,
        )
