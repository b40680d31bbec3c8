"""The heights of a mesh's lanes and nets, by linear programming."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rbd.arrays import Floats

_Pair = tuple[int, int]


def heights(
    count: int, gaps: Mapping[_Pair, float], pulls: Sequence[_Pair], level: Sequence[_Pair], origin: int
) -> list[float]:
    """Heights with `y[b] - y[a] >= gaps[a, b]`, equal in each pair of `level`, and least apart over all `pulls`."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array, eye_array, hstack, vstack

    def differences(pairs: Sequence[_Pair], *rest: Any) -> Any:
        rows = np.repeat(np.arange(len(pairs)), 2)
        signs = coo_array((np.tile([1.0, -1.0], len(pairs)), (rows, np.ravel(pairs))), shape=(len(pairs), count))
        return hstack([signs, *(rest or [coo_array((len(pairs), 2 * len(pulls)))])])

    # Each pull's difference is split into a part above zero and a part below it, and both are paid for.
    split = eye_array(len(pulls))
    apart, least = differences(list(gaps)), -np.fromiter(gaps.values(), float)
    equal = vstack([differences(pulls, split, -split), differences(level)])
    bounds = [(0, 0) if each == origin else (None, None) for each in range(count)] + [(0, None)] * (2 * len(pulls))

    def solved(weights: Floats) -> Floats:
        """The best solutions have a highest and a lowest one, and the mean of those two is the symmetric one."""
        costs = (np.r_[np.full(count, lean / count), weights, weights] for lean in (0.1, -0.1))
        highest, lowest = (linprog(cost, apart, least, equal, np.zeros(equal.shape[0]), bounds).x for cost in costs)
        return np.asarray((highest + lowest)[:count] / 2, float)

    # A mean leaves small steps in wires. A second round, in which the shortest steps cost most, irons them out.
    starts, ends = np.transpose(pulls)
    rough = solved(np.ones(len(pulls)))
    smooth = solved(np.round(1 + 60 / (10 + abs(rough[starts] - rough[ends])), 1))
    return [round(float(y), 1) for y in smooth]
