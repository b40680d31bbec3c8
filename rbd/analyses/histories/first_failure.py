"""The mean time to the first failure of a repaired system.

Each history is followed until the system fails, however late, since stopping early would bias the mean. A reliable
system may outlast millions of repairs, so the work has a budget. A few trial histories show how many fit it, and
that number is then followed afresh.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rbd.analyses.batches import Run
from rbd.analyses.histories.period import choose_batch_size
from rbd.analyses.histories.sampler import HistorySampler
from rbd.arrays import Floats, Generator
from rbd.components.histories import Window

_TRIAL_HISTORIES = 16
_TRIAL_WORK = 100  # failures of components, for each sample that is asked for
_WORK = 40  # the same for the histories that count
_WORK_FOR_A_UNIT = 2  # the same for each unit, in a large system
_LEAST_SAMPLES = 20_000  # for which there is a budget
_OVERRUN = 8  # how many times its expected work a batch may take


class FirstFailureSums(NamedTuple):
    """Sums over the histories. One that was given up counts with the time for which it was followed."""

    histories: float
    failed: float
    time: float
    time_squares: float
    work: float


def simulate_first_failure(sampler: HistorySampler, typical_life: float, run: Run) -> FirstFailureSums:
    """`typical_life` is a time above 0 at which to look first, such as the MTTF without repair."""
    load = sampler.workload
    scale = max(run.samples, _LEAST_SAMPLES)
    budget = scale * max(_WORK, _WORK_FOR_A_UNIT * load.units)
    trial_budget = scale * _TRIAL_WORK + _OVERRUN * sampler.estimate_work(_TRIAL_HISTORIES, 0)

    def follow(title: str, histories: int, batch_size: int, work: float) -> FirstFailureSums:
        trial = _FirstFailureTrial(sampler, typical_life, work)
        return FirstFailureSums(*run.add_up(title, trial, histories, batch_size).tolist())

    # The trial run measures the work of one history. If it cannot finish, its lower bound is the result.
    few = min(_TRIAL_HISTORIES, run.samples)
    batch_size = min(few, sampler.batch_size)
    trial = follow("sizing the first failure", few, batch_size, trial_budget * batch_size / few)
    if trial.failed < few:
        return trial
    mean = trial.time / few
    work_of_one = load.units + load.frequency * mean
    histories = min(max(int(budget / work_of_one), few), run.samples)
    batch_size = min(choose_batch_size(sampler, mean), histories)
    allowance = _OVERRUN * (trial.work + budget * batch_size / histories)
    return follow("simulating the first failure", histories, batch_size, allowance)


@dataclass(frozen=True)
class _FirstFailureTrial:
    sampler: HistorySampler
    typical_life: float
    most_work: float

    def __call__(self, random: Generator, count: int) -> Floats:
        histories = self.sampler.start(random, count)
        is_up, times = np.ones(count, bool), np.zeros(count)
        now, work, left = 0.0, 0.0, count
        while left and work < self.most_work:
            # A window adds half of the time so far at most, since all that follows a failure in it is wasted.
            length = min(max(now, self.typical_life) / 2, self.sampler.longest_window(left))
            window = Window(now, now + length)
            if np.isinf(window.end):
                break
            owners, delays = window.locate(histories.advance(window).starts)
            failed, first = np.unique(owners, return_index=True)
            times[failed], is_up[failed] = now + delays[first], False
            histories.keep(is_up)
            work += self.sampler.estimate_work(left, length)
            now, left = window.end, left - len(failed)
        times[is_up] = now
        return np.array([count, count - left, times.sum(), (times**2).sum(), work])
