"""A time axis that shows where some curves change."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from rbd.analyses.system import System
from rbd.arrays import Floats
from rbd.errors import LimitError
from rbd.views.plots.subjects import Subject

Risk = Callable[[System, Floats], Floats]
"""The curves that an axis has to show, a row for each. They are probabilities of failure, which stay precise."""

_PROBES = 240
_SAMPLES = 401
_MOST_TEETH = 10_000
_BEGUN = 0.1  # of a curve's whole swing
_SETTLED = 0.01
_WIDEST_LINEAR = 500  # past this ratio of its end to its beginning, a change hides in a linear axis's first pixels
_FARTHEST = 1e100  # matplotlib overflows on a logarithmic axis near the end of the floats
_ROUND = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


@dataclass(frozen=True)
class TimeAxis:
    """An axis that starts after 0 is logarithmic."""

    start: float
    end: float

    def samples(self, subject: Subject, with_tests: bool = False) -> Floats:
        """Even steps along the axis, and both sides of each corner of the blocks' curves."""
        steps = (np.geomspace if self.start else np.linspace)(self.start, self.end, _SAMPLES)
        corners = subject.system.blocks.curves.landmarks / subject.scale
        corners = corners[(corners > self.start) & (corners < self.end)]
        corners = corners[:: 1 + len(corners) // _SAMPLES]
        if with_tests:
            steps = np.append(steps, self._sample_teeth(subject))
        return np.union1d(steps, np.append(corners, corners * (1 - 1e-12)))

    def _sample_teeth(self, subject: Subject) -> Floats:
        """Each test, and times ever further after it, where a logarithmic curve is steep."""
        timetable, end = subject.system.blocks.availability_curves.timetable, self.end * subject.scale
        if timetable.count_tests(end) > _MOST_TEETH:
            raise LimitError(f"a plot shows at most {_MOST_TEETH:,} proof tests. End it earlier (--until)")
        tests = np.append(0, timetable.list_tests(end))
        delays = np.diff(tests, append=end)[:, None] * np.geomspace(1e-4, 1, max(3, min(30, 6000 // len(tests))))
        return np.asarray(np.append(tests, tests[:, None] + delays[:, :-1]) / subject.scale)


def choose_axis_over_tests(subjects: Sequence[Subject], until: float | None, included: Sequence[float]) -> TimeAxis:
    """An axis over a few of the longest test intervals, unless it would then hold too many of the shortest."""
    timetables = [(each.system.blocks.availability_curves.timetable, each.scale) for each in subjects]
    intervals = [interval / scale for timetable, scale in timetables for interval in timetable.intervals]
    end = min(max(2.2 * max(intervals), 4.4 * min(intervals)), 150 * min(intervals))
    return TimeAxis(0, until or max([end, *(1.05 * time for time in included)]))


def unreliability(system: System, times: Floats) -> Floats:
    return system.self_dual_values(times)[1]


def choose_time_axis(
    subjects: Sequence[Subject], risk: Risk, until: float | None, included: Sequence[float], logarithmic: bool
) -> TimeAxis:
    """The axis on which every curve changes and settles. It holds the `included` times unless it ends at `until`."""
    changes = [find_change(subject, risk) for subject in subjects if subject.system.depends_on_time]
    begun = min(beginning for beginning, _ in changes)
    last = max([*(settled for _, settled in changes), *included])
    end = min(until or _round_up(1.05 * min(last, _FARTHEST)), _FARTHEST)
    if not logarithmic and end < _WIDEST_LINEAR * begun:
        return TimeAxis(0, end)
    first = min(begun / (100 if logarithmic else 10), end / 100, *(time / 2 for time in included if time))
    return TimeAxis(10.0 ** math.floor(math.log10(first)), end)


def find_change(subject: Subject, risk: Risk = unreliability) -> tuple[float, float]:
    """About when the first of a model's curves has made a tenth of its swing, and when the last has settled."""
    blocks = subject.system.blocks
    repair_times = [time for number in blocks.repaired for time in blocks.components[number].repair_times]
    marks = np.r_[blocks.curves.landmarks, repair_times]
    marks = marks[np.isfinite(marks) & (marks > 0)].clip(1 / _FARTHEST, _FARTHEST)
    if not len(marks):
        return 0.1, 1
    # The curves are probed from long before the blocks' own times to long after. Many blocks in series fail earlier.
    probes = np.geomspace(marks.min() / (1e3 * len(blocks.names)), marks.max() * 100, _PROBES)
    with np.errstate(all="ignore"):
        curves = np.atleast_2d(risk(subject.system, probes))
    swings = np.ptp(curves, axis=1, keepdims=True)
    begun = probes[(abs(curves - curves[:, :1]) > _BEGUN * swings).any(axis=0)]
    unsettled = probes[1:][(abs(curves - curves[:, -1:]) > _SETTLED * swings).any(axis=0)[:-1]]
    if len(begun):
        first, last = begun[0], unsettled[-1]
    else:  # the curves are flat
        first, last = marks.max() / 10, marks.max()
    return float(first / subject.scale), float(last / subject.scale)


def _round_up(time: float) -> float:
    power = 10.0 ** math.floor(math.log10(time))
    return next((step * power for step in _ROUND if step * power >= time), time)
