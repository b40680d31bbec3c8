"""Quasi-random samples of the random parameters, and the measure at each.

The samples are a scrambled Sobol' sequence, whose error falls nearly as one over their number. A task skips ahead to
its own stretch of the sequence, so the answer cannot depend on who ran it. Only the results are kept.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rbd.analyses.batches import Run
from rbd.analyses.variation.response import Response
from rbd.arrays import Flags, Floats, Integers
from rbd.errors import LimitError
from rbd.progress import tracked

PERCENTILES = 5, 50, 95

_MOST_PARAMETERS, _MOST_SAMPLES = 21_201, 1 << 30  # those of SciPy's sequence
_MOST_TASKS = 64
_CELLS = 1 << 18  # parameters times samples at a time
_SLOW_BATCH = 16
_TOLERANCE = 1e-5  # of an integral: far below the error of sampling


class Sampled(NamedTuple):
    """The measure at each sample, and for each parameter the number of its samples that were clipped."""

    results: Floats
    clipped: Integers


def find_percentiles(results: Floats) -> Floats:
    """Each is one of the results, so that infinite and whole ones stay so."""
    return np.asarray(np.percentile(results, PERCENTILES, method="inverted_cdf"))


def flag_random(response: Response) -> Flags:
    return np.array([doubt.is_random for doubt in response.doubts.values()])


def sample(response: Response, others: Floats, run: Run) -> Sampled:
    """`others` is a point that gives the parameters that are not random."""
    is_random = flag_random(response)
    if is_random.sum() > _MOST_PARAMETERS or run.samples > _MOST_SAMPLES:
        raise LimitError(
            f"the limits are {_MOST_PARAMETERS:,} random parameters and {_MOST_SAMPLES:,} samples. "
            "Let identical blocks share a parameter, or lower --samples"
        )
    batch = _SLOW_BATCH
    if response.is_quick(is_random | (others != response.nominal[:, 0])):
        batch = 1 << min(12, max(4, (_CELLS // len(others)).bit_length()))
    # Each task takes a whole number of batches, and a batch is a power of 2, as the sequence's balance needs.
    stretch = batch * -(-run.samples // (batch * _MOST_TASKS))
    tasks = [range(start, min(start + stretch, run.samples)) for start in range(0, run.samples, stretch)]
    results, clipped = np.empty(run.samples), np.zeros(len(others), int)
    done = tracked("sampling", run.complete(_Sampler(response, others, run.seed, batch), tasks), len(tasks))
    for task, found in zip(tasks, done, strict=True):
        results[task.start : task.stop] = found[: len(task)]
        clipped += found[len(task) :].astype(int)
    return Sampled(results, clipped)


@dataclass(frozen=True, eq=False)
class _Sampler:
    """All that a worker needs."""

    response: Response
    others: Floats
    seed: int
    batch: int

    def __call__(self, task: range) -> Floats:
        """The results of some samples, followed by the counts of those that were clipped."""
        from scipy.stats.qmc import Sobol

        doubts = list(self.response.doubts.values())
        rows = np.flatnonzero(flag_random(self.response))
        sequence = Sobol(len(rows), seed=self.seed)
        if task.start:
            sequence.fast_forward(task.start)
        results, clipped = [], np.zeros(len(doubts))
        for start in range(task.start, task.stop, self.batch):
            # The middle of each point's cell is never 0, where a quantile may be infinite.
            levels = sequence.random(self.batch)[: task.stop - start].T + 0.5 / _MOST_SAMPLES
            points = np.repeat(self.others[:, None], levels.shape[1], axis=1)
            for row, own in zip(rows, levels, strict=True):
                points[row] = doubts[row].quantiles(own)
            allowed = self.response.clip(points)
            clipped += (allowed != points).sum(axis=1)
            results.append(self.response.at(allowed, _TOLERANCE))
        return np.concatenate([*results, clipped])
