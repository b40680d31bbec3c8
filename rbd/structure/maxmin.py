"""The max-min value of a system: the largest, over its path sets, of the smallest value in the set.

This is the system's lifetime when the values are lifetimes, and its reliability in possibility and uncertainty theory.
It is taken on the graph, as a bottleneck path, so no set is listed and no binary decision diagram is built. Shared
components need no care, since a value that is used twice does not change a minimum or a maximum.

A gate costs its number of inputs, and a mesh its number of edges, times their logarithm where it has to be searched.
The search is that of D. E. Knuth, "A generalization of Dijkstra's algorithm", Information Processing Letters 6, 1977.
"""

import heapq
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rbd.arrays import Floats
from rbd.structure.schedule import Schedule
from rbd.structure.terms import Gate, Mesh, Term, Wiring, list_bottom_up

Values = NDArray[Any]
Shape = tuple[int, int] | Wiring
"""A gate's k and n, or a mesh's wiring."""

_GROUPS_AT_ONCE = 128
_COLUMNS_PER_SWEEP = 4  # a sweep over all columns costs about as much as a search in this many


class MaxMin:
    """`value(node) = min(its own value, the k-th largest value of its inputs)`, for many columns of values at once."""

    def __init__(self, root: Term | None, components: int) -> None:
        parts = ((term, _get_shape(term), term.parts) for term in list_bottom_up(root))
        self._schedule = Schedule(components, root, parts)

    def __call__(self, values: Values) -> Values:
        """The system's value for each column of floats or unsigned integers, with a row for each component."""
        if self._schedule.root is None:
            _, always = _get_extremes(values)
            return np.full(values.shape[1], always, values.dtype)
        return np.array(self._run_forward_pass(values)[self._schedule.root])

    def with_each(self, values: Floats, extreme: float) -> Floats:
        """For each component, the system's value once that one alone is at `extreme`: plus or minus infinity.

        A change gets through each part above it only as far as that part's other inputs allow, which a backward pass
        finds for all components at once. A shared component changes in several places, so it is tried directly.
        """
        schedule = self._schedule
        if schedule.root is None:
            return np.full(len(values), np.inf)
        # Of two values, `nearer` picks the one that has moved less towards `extreme`, and `further` the other.
        nearer: np.ufunc = np.minimum
        further: np.ufunc = np.maximum
        if extreme < 0:
            nearer, further = further, nearer
        table = self._run_forward_pass(values[:, None])[:, 0]
        system = table[schedule.root]
        reach = np.full(schedule.slots, system)  # how far the system's value can follow each slot's
        reach[schedule.root] = extreme
        for slot, shape, inputs in schedule.list_top_down():
            if reach[slot] != system:
                rows = list(inputs)
                reach[rows] = nearer(reach[slot], _move_each_input(shape, table[rows], extreme))
        uses = Counter(chain.from_iterable(schedule.inputs))
        shared = [slot for slot, count in uses.items() if count > 1]
        reach[shared] = _try_in_groups(self, values, shared, extreme)
        return np.asarray(further(reach[: len(values)], system))

    def _run_forward_pass(self, values: Values) -> Values:
        """The values of every slot."""
        columns = values.shape[1]
        table = np.empty((self._schedule.slots, columns), values.dtype)
        table[: len(values)] = values
        for batch in self._schedule.batches:
            inputs = table[batch.inputs].reshape(len(batch.inputs), len(batch.outputs) * columns)
            if isinstance(batch.shape, Wiring):
                result = _evaluate_mesh(batch.shape, inputs)
            else:
                result = _select_kth_largest(batch.shape[0], inputs)
            table[batch.outputs] = result.reshape(len(batch.outputs), columns)
        return table


def _get_shape(term: Gate | Mesh) -> Shape:
    if isinstance(term, Gate):
        return term.k, len(term.parts)
    return term.wiring


def _get_extremes(values: Values) -> tuple[Any, Any]:
    """The value of what is never reached, and of what never fails."""
    if values.dtype == float:
        return -np.inf, np.inf
    return 0, np.iinfo(values.dtype).max


def _move_each_input(shape: Shape, inputs: Floats, extreme: float) -> Floats:
    """A part's value once each of its inputs in turn is at `extreme`."""
    if isinstance(shape, Wiring):
        return _try_in_groups(partial(_evaluate_mesh, shape), inputs, range(len(inputs)), extreme)
    # An input that moves past the k-th largest shifts the ranking by one place.
    k, _ = shape
    ranked: Floats = np.r_[np.inf, np.sort(inputs)[::-1], -np.inf]
    if extreme > 0:
        return np.asarray(np.where(inputs <= ranked[k], ranked[k - 1], ranked[k]))
    return np.asarray(np.where(inputs >= ranked[k], ranked[k + 1], ranked[k]))


def _try_in_groups(
    evaluate: Callable[[Values], Values], inputs: Floats, tried: Sequence[int], extreme: float
) -> Floats:
    """The value once each of the `tried` inputs in turn is at `extreme`.

    This is group testing. The value is monotone, so if moving a whole group changes nothing, moving any one member
    changes nothing either. Only the other groups are halved and tried again.
    """
    usual = evaluate(inputs[:, None])[0]
    results: Floats = np.full(len(tried), usual)
    if not tried:
        return results
    groups = [slice(0, len(tried))]
    while groups:
        batch, groups = groups[-_GROUPS_AT_ONCE:], groups[:-_GROUPS_AT_ONCE]
        columns = inputs[:, None].repeat(len(batch), axis=1)
        for column, group in enumerate(batch):
            columns[tried[group], column] = extreme
        for group, value in zip(batch, evaluate(columns), strict=True):
            if group.stop - group.start == 1:
                results[group] = value
            elif value != usual:
                middle = (group.start + group.stop) // 2
                groups += slice(group.start, middle), slice(middle, group.stop)
    return results


def _select_kth_largest(k: int, rows: Values) -> Values:
    if k == 1:
        return np.asarray(rows.max(axis=0))
    if k == len(rows):
        return np.asarray(rows.min(axis=0))
    return np.asarray(np.partition(rows, -k, axis=0)[-k])


def _evaluate_mesh(wiring: Wiring, values: Values) -> Values:
    """The value at a mesh's sink. Sweeps serve all columns at once; where loops need many, each column is searched."""
    columns = values.shape[1]
    _, always = _get_extremes(values)
    own = np.full((len(wiring.needs), columns), always, values.dtype)
    own[list(wiring.failing)] = values
    result = _sweep_mesh(wiring, own, columns // _COLUMNS_PER_SWEEP)
    if result is not None:
        return result
    return np.array([_search_mesh(wiring, column) for column in own.T.astype(float).tolist()], values.dtype)


def _sweep_mesh(wiring: Wiring, own: Values, most_sweeps: int) -> Values | None:
    """Update the nodes forwards and backwards in turn until none changes, or return None after `most_sweeps`.

    Values only rise, and never pass the true ones. Without loops, one sweep is enough.
    """
    never, always = _get_extremes(own)
    reached = np.full_like(own, never)
    reached[0] = always
    order = (wiring.flow_order or list(range(len(own))))[1:]
    stale = set(wiring.outputs[0])
    for _ in range(most_sweeps):
        for node in order:
            if node not in stale:
                continue
            stale.remove(node)
            offered = _select_kth_largest(wiring.needs[node], reached[list(wiring.inputs[node])])
            value = np.minimum(own[node], offered)
            if (value != reached[node]).any():
                reached[node] = value
                stale.update(wiring.outputs[node])
        if not stale:
            return np.asarray(reached[-1])
        order.reverse()
    return None


def _search_mesh(wiring: Wiring, own: list[float]) -> float:
    """Settle the nodes from the highest value down, as Dijkstra's search does, until the sink's turn comes.

    In that order, the k-th input of a node to be settled is its k-th largest. The heap holds negated values.
    """
    missing, outputs, sink = list(wiring.needs), wiring.outputs, wiring.sink
    front = [(-own[0], 0)]
    while True:
        negated, node = heapq.heappop(front)
        if node == sink:
            return -negated
        for output in outputs[node]:
            missing[output] -= 1
            if not missing[output]:
                heapq.heappush(front, (max(negated, -own[output]), output))
