"""The heights of a mesh's lanes and nets, by linear programming."""

from collections.abc import Mapping, Sequence

import numpy as np

from rbd.arrays import Floats

_MOST_POLISHED = 2_500  # in a larger mesh nobody would notice, and it would take four times as long

_Pair = tuple[int, int]


def heights(
    count: int, gaps: Mapping[_Pair, float], pulls: Mapping[_Pair, float], level: Sequence[_Pair], origin: int
) -> list[float]:
    """Heights with `y[b] - y[a] >= gaps[a, b]`, equal in each pair of `level`, and least apart over all `pulls`.

    Each pull has a weight, and `y[origin]` is 0. The dual is solved: a flow of least cost, and much the quicker.
    """
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    pairs = np.array([*gaps, *level, *pulls])
    arcs = np.repeat(np.arange(len(pairs)), 2)
    incidence = coo_array((np.tile([-1.0, 1.0], len(pairs)), (pairs.ravel(), arcs))).tocsr()[np.arange(count) != origin]
    costs = np.r_[-np.fromiter(gaps.values(), float), np.zeros(len(level) + len(pulls))]
    limits = [(0, np.inf)] * len(gaps) + [(-np.inf, np.inf)] * len(level)

    def solved(weights: Floats, lean: float) -> Floats:
        """Of the best solutions, the highest or the lowest, by the sign of `lean`."""
        supplies, bounds = np.full(count - 1, 0.1 * lean / count), np.r_[limits, np.c_[-weights, weights]]
        return np.insert(-linprog(costs, A_eq=incidence, b_eq=supplies, bounds=bounds).eqlin.marginals, origin, 0)

    def symmetric(weights: Floats) -> Floats:
        return (solved(weights, 1) + solved(weights, -1)) / 2

    given = np.fromiter(pulls.values(), float)
    if count > _MOST_POLISHED:
        ys = solved(given, 0)
    else:
        # A mean leaves small steps in wires. A second round, in which the shortest steps cost most, irons them out.
        starts, ends = np.transpose(list(pulls))
        rough = symmetric(given)
        ys = symmetric(given * np.round(1 + 60 / (10 + abs(rough[starts] - rough[ends])), 1))
    return [round(float(y), 1) for y in ys]
