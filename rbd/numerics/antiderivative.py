"""The integrals from time 0 of curves that are not negative, and that may rise, fall, jump and start infinite.

Idea. Time is cut into cells at the curves' landmarks. A cell is sampled at Chebyshev points of the logarithm of time,
in which a power law and a transient of any length are smooth. The points leave out the cell's ends, where a curve may
jump (Fejér, 1933). A cell is halved until the last coefficients of its series are small beside the whole integral up
to the next time that is wanted, so early integrals keep their digits too.

Cost. A cell takes 20 samples, and each round of halving asks for all its samples in one call of the curves.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from rbd.arrays import Floats

_POINTS = 20
_NODES = chebyshev.chebpts1(_POINTS)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, _POINTS - 1)).T
_TO_ANTIDERIVATIVE = chebyshev.chebint(_TO_COEFFICIENTS, lbnd=-1, scl=0.5, axis=1)
_WEIGHTS = _TO_ANTIDERIVATIVE.sum(axis=1)

_BEFORE_FIRST = np.exp(-np.array([512, 128, 64, 32, 16, 8, 4, 2.0]))  # edges, as shares of the first one
_EARLIEST = 1e-305
_WIDEST = 1.5  # cell after the first edge, in the logarithm of time
_NARROWEST = 1e-13
_MOST_WANTED = 64  # times that become edges; integrals up to others are interpolated


class CellLimitError(ArithmeticError):
    """The curves have too many jumps or waves to be followed."""


class Antiderivative:
    """`curves` gives a row for each curve and a column for each time. The `wanted` times are finite and above 0.

    Attributes:
        totals: Each curve's integral up to the last wanted time.
    """

    def __init__(
        self, curves: Callable[[Floats], Floats], wanted: Floats, landmarks: Floats, tolerance: float, most_cells: int
    ) -> None:
        wanted = np.unique(np.maximum(wanted, 1e-290))
        wanted = wanted[np.unique(np.linspace(0, len(wanted) - 1, _MOST_WANTED).round().astype(int))]
        edges = _place_edges(np.r_[wanted, landmarks[(landmarks > 1e-290) & (landmarks < wanted[-1])]])
        starts, ends = edges[:-1], edges[1:]
        self._starts, self._ends, self._samples = starts[:0], ends[:0], np.empty(0)
        while len(starts):
            if len(self._starts) + len(starts) > most_cells:
                raise CellLimitError
            self._add_cells(curves, starts, ends)
            starts, ends = self._take_rough_cells(wanted, tolerance)
        self.totals: Floats = self._cumulative[:, -1]

    def __call__(self, times: Floats) -> Floats:
        """The integrals up to times from 0 to the last wanted one."""
        cells = np.searchsorted(self._ends[:-1], times)
        starts, ends = self._starts[cells], self._ends[cells]
        places = np.clip(_measure_spans(starts, np.maximum(times, starts)) / _measure_spans(starts, ends), 0, 1)
        within = chebyshev.chebval(2 * places - 1, np.moveaxis(self._series[:, cells], -1, 0), tensor=False)
        before, after = self._cumulative[:, cells], self._cumulative[:, cells + 1]
        return np.asarray(np.where(places > 0, np.clip(before + within, before, after), before))

    def quadrature(self) -> tuple[Floats, Floats]:
        """The times that were sampled, and the weights that integrate these curves and others like them."""
        times, spans = _place_nodes(self._starts, self._ends)
        return times.ravel(), (times * spans * _WEIGHTS).ravel()

    @cached_property
    def _series(self) -> Floats:
        return np.asarray(self._samples @ _TO_ANTIDERIVATIVE)

    def _add_cells(self, curves: Callable[[Floats], Floats], starts: Floats, ends: Floats) -> None:
        """Sample new cells, and keep all in the order of time."""
        times, spans = _place_nodes(starts, ends)
        samples = curves(times.ravel()).reshape(-1, *times.shape) * times * spans
        if len(self._starts):
            samples = np.concatenate([self._samples, samples], axis=1)
        starts, ends = np.r_[self._starts, starts], np.r_[self._ends, ends]
        order = starts.argsort()
        self._starts, self._ends = starts[order], ends[order]
        self._samples = np.nan_to_num(samples[:, order], posinf=0)  # 0 times infinity, in the first instant
        areas = self._samples @ _WEIGHTS
        self._cumulative = np.c_[np.zeros(len(areas)), areas.cumsum(axis=1)]

    def _take_rough_cells(self, wanted: Floats, tolerance: float) -> tuple[Floats, Floats]:
        """Remove the cells that miss the tolerance, and return the starts and the ends of their halves."""
        next_wanted = wanted[np.searchsorted(wanted, self._ends)]
        wholes = self._cumulative[:, np.searchsorted(self._ends, next_wanted) + 1]
        errors = np.abs(self._samples @ _TO_COEFFICIENTS[:, -3:]).max(axis=2)
        # The errors of many similar cells add up. Each is measured against its own area, or a hundredth of the whole.
        allowed = tolerance * np.maximum(self._samples @ _WEIGHTS, wholes / max(100, len(self._starts) / 10)) + 1e-290
        spans = _measure_spans(self._starts, self._ends)
        is_rough = (errors > allowed).any(axis=0) & (spans > _NARROWEST)
        starts, ends = self._starts[is_rough], self._ends[is_rough]
        middles = starts * np.exp(spans[is_rough] / 2)
        if is_rough.any():
            self._starts, self._ends = self._starts[~is_rough], self._ends[~is_rough]
            self._samples = self._samples[:, ~is_rough]
        return np.r_[starts, middles], np.r_[middles, ends]


def _place_edges(marks: Floats) -> Floats:
    """The marks, with more edges between those that lie far apart, and ever wider cells down towards 0."""
    marks = np.unique(marks)
    early = np.unique(np.maximum(marks[0] * _BEFORE_FIRST, _EARLIEST))
    spans = np.diff(np.log(marks))
    between = [
        np.geomspace(marks[index], marks[index + 1], math.ceil(spans[index] / _WIDEST) + 1)[1:-1]
        for index in np.flatnonzero(spans > _WIDEST)
    ]
    return np.unique(np.concatenate([early, marks, *between]))


def _place_nodes(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """A row of times for each cell, and a column of the cells' spans."""
    spans = _measure_spans(starts, ends)[:, None]
    return starts[:, None] * np.exp(spans * (1 + _NODES) / 2), spans


def _measure_spans(starts: Floats, ends: Floats) -> Floats:
    """Widths in the logarithm of time, which keep their digits in a narrow cell."""
    return np.asarray(np.log1p((ends - starts) / starts))
