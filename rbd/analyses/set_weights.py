"""The weights of minimal sets, where they are means over the period of the tests.

Such a weight is the mean of a product, which is more than the product of the means if blocks are tested together. Sets
are listed lazily by the product of the means, and put in their true order within a long look ahead.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from rbd.analyses.cases import Cases, Columns
from rbd.arrays import Floats

Members = tuple[int, ...]

_LOOK_AHEAD = 2000


def weigh_over_cases(sets: Iterable[Members], cases: Cases, are_cuts: bool) -> Iterator[tuple[Members, float]]:
    """Each set with its weight, the most likely first."""
    remaining = iter(sets)
    waiting: list[tuple[Members, float]] = []
    while True:
        batch = list(islice(remaining, _LOOK_AHEAD))
        if not batch:
            break
        waiting += zip(batch, _find_weights(batch, cases, are_cuts).tolist(), strict=True)
        waiting.sort(key=lambda entry: -float(f"{entry[1]:.11g}"))  # equal sets stay in their order
        yield from waiting[:-_LOOK_AHEAD]
        waiting = waiting[-_LOOK_AHEAD:]
    yield from waiting


def _find_weights(sets: list[Members], cases: Cases, are_cuts: bool) -> Floats:
    def multiply(columns: Columns, weights: Floats) -> Floats:
        values = columns.down if are_cuts else columns.up
        return np.array([values[list(members)].prod(axis=0) @ weights for members in sets])

    return np.asarray(sum(multiply(columns, weights) for columns, weights in cases.in_runs()))
