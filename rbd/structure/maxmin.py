"""The max-min value of a system, taken on its graph: no set is listed and no decision diagram is built."""

import heapq
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rbd.arrays import Floats
from rbd.collector import collector_paused
from rbd.structure.schedule import Schedule
from rbd.structure.terms import Gate, Term, Wiring, bottom_up

Values = NDArray[Any]

_GROUPS_AT_ONCE = 128
_COLUMNS_PER_SWEEP = 4  # a sweep over all columns costs about as much as a search in this many


class MaxMin:
    """`value(node) = min(its own value, the k-th largest value of its inputs)`, for many columns of values at once."""

    @collector_paused()
    def __init__(self, root: Term | None, components: int) -> None:
        self._schedule: Schedule[tuple[int, int] | Wiring] = Schedule(components)
        slots: dict[Term | None, int] = {}
        for term in bottom_up(root):
            shape = (term.k, len(term.parts)) if isinstance(term, Gate) else term.wiring
            slots[term] = self._schedule.add(shape, [p if isinstance(p, int) else slots[p] for p in term.parts])
        self._schedule.root = root if isinstance(root, int) else slots.get(root)

    def __call__(self, values: Values) -> Values:
        """The system's value for each column of floats or unsigned integers, with a row for each component."""
        if self._schedule.root is None:
            return np.full(values.shape[1], _extremes(values)[1], values.dtype)
        return np.array(self._rise(values)[self._schedule.root])

    def with_each(self, values: Floats, extreme: float) -> Floats:
        """For each component, the system's value once that one alone is at `extreme`: plus or minus infinity.

        A change gets through each part above it only as far as that part's other inputs allow.
        """
        schedule = self._schedule
        if schedule.root is None:
            return np.full(len(values), np.inf)
        table = self._rise(values[:, None])[:, 0]
        system, nearer = table[schedule.root], np.minimum if extreme > 0 else np.maximum
        reach = np.full(schedule.slots, system)
        reach[schedule.root] = extreme
        for slot, (shape, slots) in reversed(list(enumerate(schedule.parts, schedule.components))):
            if reach[slot] != system:
                inputs = table[slots]
                if isinstance(shape, Wiring):
                    allowed = _tried_in_groups(partial(_through, shape), inputs, range(len(inputs)), extreme)
                else:
                    allowed = _at_gate(shape[0], inputs, extreme)
                reach[slots] = nearer(reach[slot], allowed)
        uses = Counter(slot for _, slots in schedule.parts for slot in slots)
        shared = [slot for slot, count in uses.items() if count > 1]
        reach[shared] = _tried_in_groups(self, values, shared, extreme)
        return np.asarray((np.maximum if extreme > 0 else np.minimum)(reach[: len(values)], system))

    def _rise(self, values: Values) -> Values:
        """The values of every slot."""
        columns = values.shape[1]
        table = np.empty((self._schedule.slots, columns), values.dtype)
        table[: len(values)] = values
        for batch in self._schedule.batches:
            inputs = table[batch.inputs].reshape(len(batch.inputs), len(batch.outputs) * columns)
            shape = batch.shape
            result = _through(shape, inputs) if isinstance(shape, Wiring) else _kth_largest(shape[0], inputs)
            table[batch.outputs] = result.reshape(len(batch.outputs), columns)
        return table


def _at_gate(k: int, inputs: Floats, extreme: float) -> Floats:
    """The k-th largest input, once each in turn is at `extreme`."""
    ranked = np.r_[np.inf, np.sort(inputs)[::-1], -np.inf]
    moved = inputs <= ranked[k] if extreme > 0 else inputs >= ranked[k]
    return np.asarray(np.where(moved, ranked[k - 1 if extreme > 0 else k + 1], ranked[k]))


def _tried_in_groups(
    value_of: Callable[[Values], Values], inputs: Floats, tried: Sequence[int], extreme: float
) -> Floats:
    """The value once each of the `tried` inputs in turn is at `extreme`. A group that changes nothing is not split."""
    usual = value_of(inputs[:, None])[0]
    results: Floats = np.full(len(tried), usual)
    groups = [slice(0, len(tried))] if tried else []
    while groups:
        batch, groups = groups[-_GROUPS_AT_ONCE:], groups[:-_GROUPS_AT_ONCE]
        columns = inputs[:, None].repeat(len(batch), axis=1)
        for column, group in enumerate(batch):
            columns[tried[group], column] = extreme
        for group, value in zip(batch, value_of(columns), strict=True):
            if group.stop - group.start == 1:
                results[group] = value
            elif value != usual:
                middle = (group.start + group.stop) // 2
                groups += slice(group.start, middle), slice(middle, group.stop)
    return results


def _extremes(values: Values) -> tuple[Any, Any]:
    """The value of what is never reached, and of what never fails."""
    return (-np.inf, np.inf) if values.dtype == float else (0, np.iinfo(values.dtype).max)


def _kth_largest(k: int, rows: Values) -> Values:
    if k == 1:
        return np.asarray(rows.max(axis=0))
    if k == len(rows):
        return np.asarray(rows.min(axis=0))
    return np.asarray(np.partition(rows, -k, axis=0)[-k])


def _through(wiring: Wiring, values: Values) -> Values:
    """The value at a mesh's sink. Sweeps serve all columns at once; where loops need many, each column is searched."""
    columns = values.shape[1]
    never, always = _extremes(values)
    own = np.full((len(wiring.needs), columns), always, values.dtype)
    own[list(wiring.failing)] = values
    reached = np.full_like(own, never)
    reached[0] = always
    order = (wiring.flow_order or list(range(len(own))))[1:]
    stale = set(wiring.outputs[0])
    for _ in range(columns // _COLUMNS_PER_SWEEP):
        for node in order:
            if node in stale:
                stale.remove(node)
                value = np.minimum(own[node], _kth_largest(wiring.needs[node], reached[list(wiring.inputs[node])]))
                if (value != reached[node]).any():
                    reached[node] = value
                    stale.update(wiring.outputs[node])
        if not stale:
            return np.asarray(reached[-1])
        order.reverse()
    return np.array([_search(wiring, column) for column in own.T.astype(float).tolist()], values.dtype)


def _search(wiring: Wiring, own: list[float]) -> float:
    """Reach the nodes from the highest value down, as Dijkstra's search does, until the sink's turn comes."""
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
