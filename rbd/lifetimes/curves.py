"""The curves of many blocks at once."""

import copy
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from operator import attrgetter
from types import NoneType

import numpy as np

from rbd.arrays import Complements, Floats, Integers
from rbd.lifetimes.base import Interval, Lifetime


class Curves:
    """Evaluates lifetimes with one array operation for each model. Results have a row for each lifetime."""

    def __init__(self, lifetimes: Sequence[Lifetime]) -> None:
        self._count = len(lifetimes)
        self._stacks: list[tuple[Integers, Lifetime]] = []
        for rows, alike in _group_by_key(list(map(type, lifetimes)), np.arange(self._count), lifetimes):
            families = _group_by_key(_list_families(alike), rows, alike)
            self._stacks += [(family_rows, _stack_lifetimes(family)) for family_rows, family in families]

    def survival_and_failure(self, times: Floats) -> Complements:
        survival, failure = self._gather(lambda stack: stack._survival_and_failure(times), 2, len(times))
        return survival, failure

    def densities(self, times: Floats) -> Floats:
        return self._gather(lambda stack: [stack._density(times)], 1, len(times))[0]

    def log_survivals(self, times: Floats) -> Floats:
        return self._gather(lambda stack: [stack._log_survival(times)], 1, len(times))[0]

    def failure_rates(self, times: Floats) -> Floats:
        return self._gather(lambda stack: [stack._failure_rate(times)], 1, len(times))[0]

    def quantiles(self, alphas: Floats) -> Interval:
        low, high = self._gather(lambda stack: stack._quantiles(alphas), 2, len(alphas))
        return low, high

    @cached_property
    def landmarks(self) -> Floats:
        """Times that span every block's changes, among them the corners of the shapes that have some."""
        low, high = self.quantiles(np.array([0, 1e-3, 1]))
        marks = np.unique([low[:, ::2], high[:, ::2]])
        spread = np.r_[low[:, 1], high[:, 1]]
        spread = spread[np.isfinite(spread) & (spread > 0)]
        if not len(spread):
            return marks
        return np.asarray(np.r_[marks, spread.min(), spread.max()])

    def _gather(self, compute: Callable[[Lifetime], Sequence[Floats]], results: int, columns: int) -> list[Floats]:
        tables = [np.empty((self._count, columns)) for _ in range(results)]
        with np.errstate(all="ignore"):
            for rows, stack in self._stacks:
                for table, values in zip(tables, compute(stack), strict=True):
                    table[rows] = values
        return tables


def _group_by_key(
    keys: Sequence[Hashable], rows: Integers, lifetimes: Sequence[Lifetime]
) -> list[tuple[Integers, Sequence[Lifetime]]]:
    """The rows and the lifetimes that have each key."""
    if len(set(keys)) == 1:
        return [(rows, lifetimes)]
    places: dict[Hashable, list[int]] = defaultdict(list)
    for place, key in enumerate(keys):
        places[key].append(place)
    return [(rows[group], [lifetimes[place] for place in group]) for group in places.values()]


def _list_families(lifetimes: Sequence[Lifetime]) -> Sequence[Hashable]:
    """What lifetimes of one class must share to be evaluated together: all but their numbers."""
    if not lifetimes[0]._stacks:
        return lifetimes
    differences = []
    for name in vars(lifetimes[0]):
        values = [getattr(lifetime, name, None) for lifetime in lifetimes]
        if set(map(type, values)) not in ({float}, {NoneType}):
            differences.append([float if type(value) is float else value for value in values])
    return list(zip(*differences, strict=True)) or [()] * len(lifetimes)


def _stack_lifetimes(lifetimes: Sequence[Lifetime]) -> Lifetime:
    """One lifetime whose numbers, where they differ, are columns of those of all."""
    if not lifetimes[0]._stacks:
        return lifetimes[0]
    stack = copy.copy(lifetimes[0])
    numbers = [name for name, value in vars(stack).items() if type(value) is float]
    table = np.array([list(map(attrgetter(name), lifetimes)) for name in numbers])
    if (table != table[:, :1]).any():
        for name, column in zip(numbers, table, strict=True):
            object.__setattr__(stack, name, column[:, None])
    return stack


def takes_columns(lifetime: Lifetime) -> bool:
    """Whether its curves still hold when its numbers are columns, with a row for each case."""
    return lifetime._stacks


def with_columns(lifetime: Lifetime, columns: Mapping[str, Floats]) -> Lifetime:
    """The lifetime with columns in place of some of its numbers. They are not checked."""
    stack = copy.copy(lifetime)
    vars(stack).update(columns)
    return stack


def log_survival_function(lifetime: Lifetime) -> Callable[[Floats], Floats]:
    """The logarithm of a lifetime's survival, as a function of a flat array of times."""
    return lifetime._log_survival


def find_mttfs(lifetime: Lifetime, columns: Mapping[str, Floats]) -> Floats:
    """The MTTF in each case, as a column."""
    if not columns:
        return np.array(lifetime.mttf())
    case, mttfs = copy.copy(lifetime), []
    for numbers in np.hstack(list(columns.values())).tolist():
        vars(case).update(zip(columns, numbers, strict=True))
        mttfs.append(case.mttf())
    return np.array(mttfs)[:, None]
