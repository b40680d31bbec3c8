"""The Pareto front of a table: the rows that no other row matches or beats in every column. Less is better.

In lexical order a row can be beaten only by an earlier one. The rows are taken in runs. Each run is compared with the
rows kept so far, and what is left of it with itself. With up to three columns, the kept rows act as a staircase in
the last two, so that a row costs one binary search. With more it costs a comparison with each kept row.

H. T. Kung, F. Luccio and F. P. Preparata, "On finding the maxima of a set of vectors", Journal of the ACM 22, 1975.
"""

import numpy as np

from rbd.arrays import Flags, Floats, Integers

_RUN = 256
_LONGEST_RUN = 1 << 14
_MOST_COMPARISONS = 300_000_000


def find_front(table: Floats) -> Integers:
    """The numbers of the rows of the front, in lexical order. Of equal rows the first stays.

    Where more than three columns would take too long, some beaten rows stay too. That costs a search only time.
    """
    table = table[:, (table != table[:1]).any(axis=0)]
    if table.shape[1] == 0:
        return np.arange(min(len(table), 1))
    order = np.lexsort(table.T[::-1])
    rest = table[order, 1:]
    if rest.shape[1] == 0:
        return order[:1]
    if rest.shape[1] == 1:
        return order[_find_records(rest[:, 0])]
    if rest.shape[1] == 2:
        return order[_sweep_staircase(rest)]
    return order[_sweep_all(rest)]


def _find_records(values: Floats) -> Flags:
    """Whether each value is below all before it."""
    is_record = np.ones(len(values), bool)
    is_record[1:] = values[1:] < np.minimum.accumulate(values)[:-1]
    return is_record


def _sweep_staircase(rows: Floats) -> Integers:
    stairs = np.array([[-np.inf, np.inf]])  # the first column rises along them, and the second falls
    kept = []
    start, length = 0, _RUN
    while start < len(rows):
        run = rows[start : start + length]
        below = np.searchsorted(stairs[:, 0], run[:, 0], side="right") - 1
        fresh = np.flatnonzero(run[:, 1] < stairs[below, 1])
        if len(fresh) > _RUN:
            length, fresh = int(fresh[_RUN]), fresh[:_RUN]
        fresh = fresh[~_is_beaten_within(run[fresh])]
        kept.append(start + fresh)
        stairs = np.concatenate([stairs, run[fresh]])
        stairs = stairs[np.lexsort(stairs.T[::-1])]
        stairs = stairs[_find_records(stairs[:, 1])]
        start, length = start + length, min(2 * length, _LONGEST_RUN)
    return np.concatenate(kept)


def _sweep_all(rows: Floats) -> Integers:
    kept = np.empty(0, int)
    comparisons = 0
    for start in range(0, len(rows), _RUN):
        if comparisons > _MOST_COMPARISONS:
            return np.concatenate([kept, np.arange(start, len(rows))])
        fresh = np.arange(start, min(start + _RUN, len(rows)))
        comparisons += len(fresh) * (len(kept) + len(fresh)) * rows.shape[1]
        fresh = fresh[~_compare(rows[kept], rows[fresh]).any(axis=0)]
        kept = np.concatenate([kept, fresh[~_is_beaten_within(rows[fresh])]])
    return kept


def _is_beaten_within(rows: Floats) -> Flags:
    return np.asarray(np.triu(_compare(rows, rows), 1).any(axis=0))


def _compare(first: Floats, second: Floats) -> Flags:
    """Whether each row of the first table matches or beats each row of the second."""
    beats = np.ones((len(first), len(second)), bool)
    for left, right in zip(first.T, second.T, strict=True):
        beats &= left[:, None] <= right
    return beats
