"""The heights of a mesh's lanes and nets, by linear programming."""

from collections.abc import Mapping, Sequence

import numpy as np

from rbd.arrays import Floats

_MOST_POLISHED = 2_500  # in a larger mesh nobody would notice, and it would take four times as long

_Pair = tuple[int, int]


def heights(count: int, gaps: Mapping[_Pair, float], pulls: Sequence[_Pair], level: Sequence[_Pair]) -> list[float]:
    """Heights with `y[b] - y[a] >= gaps[a, b]`, equal in each pair of `level`, and least apart over all `pulls`.

    The first height is 0. The dual is solved, which is a flow of least cost and much the quicker.
    """
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    pairs = np.array([*gaps, *level, *pulls])
    arcs = np.repeat(np.arange(len(pairs)), 2)
    incidence = coo_array((np.tile([-1.0, 1.0], len(pairs)), (pairs.ravel(), arcs))).tocsr()[1:]
    costs = np.r_[-np.fromiter(gaps.values(), float), np.zeros(len(level) + len(pulls))]
    limits = [(0, np.inf)] * len(gaps) + [(-np.inf, np.inf)] * len(level)

    def solved(weights: Floats, lean: float) -> Floats:
        """Of the best solutions, the highest or the lowest, by the sign of `lean`."""
        supplies, bounds = np.full(count - 1, 0.1 * lean / count), np.r_[limits, np.c_[-weights, weights]]
        return np.append(0, -linprog(costs, A_eq=incidence, b_eq=supplies, bounds=bounds).eqlin.marginals)

    def symmetric(weights: Floats) -> Floats:
        return (solved(weights, 1) + solved(weights, -1)) / 2

    if count > _MOST_POLISHED:
        ys = solved(np.ones(len(pulls)), 0)
    else:
        # A mean leaves small steps in wires. A second round, in which the shortest steps cost most, irons them out.
        starts, ends = np.transpose(pulls)
        rough = symmetric(np.ones(len(pulls)))
        ys = symmetric(np.round(1 + 60 / (10 + abs(rough[starts] - rough[ends])), 1))
    return [float(y) for y in ys]
