"""The heights of a mesh's lanes and nets, by linear programming.

Rows must keep their order and their gaps, and each lane should be level with the nets at its ends:

    minimise    the sum of weight * |y[b] - y[a]|    over the pulls (a, b)
    subject to  y[b] - y[a] >= gap                   for the gaps (a, b)
                y[b] == y[a]                         for the level pairs (a, b)

This is the coordinate assignment of Gansner, Koutsofios, North and Vo (1993). Every constraint is on a difference, so
the dual is a minimum-cost flow with one arc for each pair, which is much quicker to solve. The heights are the flow's
node potentials. The cost is that of four sparse linear programs, or of one for a large mesh.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from rbd.arrays import Floats

_MOST_ROWS_TO_REFINE = 2_500  # refining takes four times as long, and would not show in a larger mesh

_Pair = tuple[int, int]


def solve_heights(
    count: int, gaps: Mapping[_Pair, float], pulls: Mapping[_Pair, float], level: Sequence[_Pair], origin: int
) -> list[float]:
    """The heights of `count` rows, with that of the row `origin` at 0. `pulls` gives the weight of each pair."""
    flow = _Flow(count, gaps, pulls, level, origin)
    weights = np.fromiter(pulls.values(), float)
    if count > _MOST_ROWS_TO_REFINE:
        heights = flow.solve(weights, lean=0)
    else:
        # A mean leaves small steps in wires. A second round, in which the shortest steps cost most, removes them.
        rough = flow.solve_centred(weights)
        starts, ends = np.transpose(list(pulls))
        steps = abs(rough[starts] - rough[ends])
        heights = flow.solve_centred(weights * np.round(1 + 60 / (10 + steps), 1))
    return [round(float(y), 1) for y in heights]


class _Flow:
    """The dual problem. A gap's arc carries flow one way, a level pair's either way, and a pull's up to its weight."""

    def __init__(
        self, count: int, gaps: Mapping[_Pair, float], pulls: Mapping[_Pair, float], level: Sequence[_Pair], origin: int
    ) -> None:
        from scipy.sparse import coo_array

        self._count, self._origin = count, origin
        pairs = np.array([*gaps, *level, *pulls])
        arcs = np.repeat(np.arange(len(pairs)), 2)
        signs = np.tile([-1.0, 1.0], len(pairs))
        # Leaving out the origin's balance fixes its potential at 0.
        self._incidence = coo_array((signs, (pairs.ravel(), arcs))).tocsr()[np.arange(count) != origin]
        self._costs = np.r_[-np.fromiter(gaps.values(), float), np.zeros(len(level) + len(pulls))]
        self._capacities = [(0, np.inf)] * len(gaps) + [(-np.inf, np.inf)] * len(level)

    def solve(self, weights: Floats, lean: float) -> Floats:
        """Of the optimal heights, the highest or the lowest, by the sign of `lean`: a slight pull on every row."""
        from scipy.optimize import linprog

        supplies = np.full(self._count - 1, 0.1 * lean / self._count)
        bounds = np.r_[self._capacities, np.c_[-weights, weights]]
        solution = linprog(self._costs, A_eq=self._incidence, b_eq=supplies, bounds=bounds)
        return np.insert(-solution.eqlin.marginals, self._origin, 0)

    def solve_centred(self, weights: Floats) -> Floats:
        """The mean of the two extremes, which is optimal too, and draws a symmetric mesh symmetrically."""
        return (self.solve(weights, 1) + self.solve(weights, -1)) / 2
