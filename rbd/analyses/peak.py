"""The highest unavailability over a period.

It usually comes just before a test, or at either end. But where one block is in repair while another wears, it may
come between tests. So the highest samples are also looked at more closely.
"""

import numpy as np

from rbd.analyses.cases import Cases
from rbd.arrays import Floats

_MOST_TESTS = 20_000
_CANDIDATES = 8
_POINTS, _ROUNDS = 17, 6  # each round narrows the search eightfold


def find_peak(cases: Cases, curve: Floats, end: float | None) -> float:
    """`curve` is the unavailability in each case. The period has an `end`, or else is that of the long run."""
    if len(curve) == 1:
        return float(curve[0])
    timetable = cases.curves.timetable
    if end is None:
        end = min(timetable.common_period, _MOST_TESTS * timetable.intervals[0])
    instants = np.append(timetable.list_tests(end), [0, end])
    highest = max(curve.max(), _sample(cases, instants).max())

    # Zoom in on the highest local maxima of the samples.
    order = cases.times.argsort()
    times, values = cases.times[order], curve[order]
    is_summit = (values[1:-1] >= values[:-2]) & (values[1:-1] >= values[2:])
    summits = 1 + np.flatnonzero(is_summit)
    summits = summits[values[summits].argsort()[-_CANDIDATES:]]
    if not len(summits):
        return float(highest)
    starts, ends = times[summits - 1], times[summits + 1]
    for _ in range(_ROUNDS):
        grid = np.linspace(starts, ends, _POINTS, axis=1)
        found = _sample(cases, grid.ravel()).reshape(grid.shape)
        highest = max(highest, found.max())
        best, rows = found.argmax(axis=1).clip(1, _POINTS - 2), np.arange(len(grid))
        starts, ends = grid[rows, best - 1], grid[rows, best + 1]
    return float(highest)


def _sample(cases: Cases, times: Floats) -> Floats:
    others = Cases(cases.system, cases.curves, times, np.zeros(len(times)))
    with np.errstate(all="ignore"):
        return np.concatenate([columns.fails for columns, _ in others.in_runs()])
