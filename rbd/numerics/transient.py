"""Weighted sums of a Markov chain's state probabilities over all time, however stiff the chain and small the sums.

Idea. Time has three parts.

- During the first few jumps, the sums are the series of uniformisation.
- Then the chain is stepped, with a step that doubles whenever the time has. The logarithms of the sums are smooth on
  that grid, and are interpolated.
- Once the probabilities of the states that can still be left have stopped changing in proportion to each other, they
  are in their quasi-stationary distribution (Darroch and Seneta, 1967), and decay at one rate for ever. That rate is
  the flow out of them over their weight.

Invariant. No probability is found by subtraction, so each sum keeps ten digits or so, down to about 1e-280.

Cost. A step is taken by uniformisation until a transition matrix is cheaper. With `n` states and a slowest rate that
is `2^d` times below the fastest, the cost is the lesser of about `2^d` sparse products and `d` dense ones of `n^3`.
"""

import math
from dataclasses import dataclass

import numpy as np

from rbd.arrays import Flags, Floats, Integers, chunks
from rbd.numerics.chain import Chain, double_step, poisson_weights
from rbd.numerics.log_grid import LogGrid

_FIRST_JUMPS = 32.0  # on average, before the grid starts
_MOST_TERMS = 400  # of the series; the Poisson weights of later ones underflow
_SETTLED = 1e-9  # relative change of each state's share while the time doubles
_SMALLEST = 1e-280  # probability that is looked at
_LATEST = 1e300

# Work is counted in the multiplications of a sparse product, of which a core does about 1e9 a second.
_MOST_DENSE_STATES = 4200
_MOST_SPARSE_WORK = 2e10
_WORK_OF_A_CALL = 5000
_DENSE_SPEED_UP = 25


class ChainLimitError(ArithmeticError):
    """The chain has too many states for a transition matrix, and settles too slowly for uniformisation."""


class Transient:
    """Gives `weights @ probabilities` at any times. The `weights` have a row for each sum, and none is negative."""

    def __init__(self, chain: Chain, weights: Floats) -> None:
        self._chain, self._weights = chain, weights
        self._classes, depth = _find_classes(chain)
        with np.errstate(all="ignore"):
            probabilities = self._sum_series(depth)
            probabilities = self._step_until_settled(probabilities, depth)
            self._tail = _Tail.from_settled(chain, weights, probabilities, self._classes)

    def __call__(self, times: Floats) -> Floats:
        """A row for each sum, and a column for each time from 0 to infinity."""
        sums = np.empty((len(self._weights), len(times)))
        first, last = self._grid.times[[0, -1]]
        is_early, is_late = times <= first, times >= last
        is_between = ~is_early & ~is_late
        with np.errstate(all="ignore"):
            sums[:, is_early] = self._evaluate_series(np.maximum(times[is_early], 0))
            sums[:, is_between] = self._grid(times[is_between])
            sums[:, is_late] = self._tail(times[is_late] - last)
        return sums

    @property
    def settling_time(self) -> float:
        """The time from which every sum is a constant plus decaying exponentials."""
        return float(self._grid.times[-1])

    def _sum_series(self, depth: int) -> Floats:
        """Keep the sums after each jump, and return the probabilities at the start of the grid."""
        probabilities, total, terms = self._chain.start, np.zeros(self._chain.size), []
        for weight in poisson_weights(_FIRST_JUMPS, depth)[:_MOST_TERMS].tolist():
            terms.append(self._weights @ probabilities)
            total += weight * probabilities
            probabilities = self._chain.jump(probabilities)
        self._terms = np.array(terms).T
        return total

    def _evaluate_series(self, times: Floats) -> Floats:
        count = self._terms.shape[1]
        sums = np.empty((len(self._weights), len(times)))
        for run in chunks(len(times), count):
            jumps = self._chain.jump_rate * times[run]
            factors = np.vstack([np.exp(-jumps), jumps / np.arange(1, count)[:, None]])
            sums[:, run] = self._terms @ np.cumprod(factors, axis=0)
        return sums

    def _step_until_settled(self, probabilities: Floats, depth: int) -> Floats:
        """Fill the grid, and return the probabilities at its end."""
        # A long run of transitions takes a time whose spread is only its mean over the root of their number.
        steps = 32 * math.ceil(math.sqrt(depth / 16 + 1e-9))
        stepper = _Stepper(self._chain, steps, depth)
        times, sums = [np.array([_FIRST_JUMPS / self._chain.jump_rate])], [self._weights @ probabilities]
        is_settled = False
        while not is_settled and times[-1][-1] < _LATEST:
            before = probabilities
            stepper.begin_octave()
            for _ in range(steps):
                probabilities = stepper.advance(probabilities)
                sums.append(self._weights @ probabilities)
            times.append(times[-1][-1] * (1 + np.arange(1, steps + 1) / steps))
            is_settled = self._have_same_shares(before, probabilities)
        self._grid = LogGrid(np.concatenate(times), np.array(sums).T)
        return probabilities

    def _have_same_shares(self, before: Floats, after: Floats) -> bool:
        """Whether the states of each class have kept their proportions."""
        counted = (self._classes >= 0) & (after > _SMALLEST)
        classes, before, after = self._classes[counted], before[counted], after[counted]
        decay = np.bincount(classes, after) / np.bincount(classes, before)
        return bool((np.abs(after / (before * decay[classes]) - 1) < _SETTLED).all())


class _Stepper:
    """Moves probabilities on by a step, `steps` times in each octave of time, in whichever way is cheaper."""

    def __init__(self, chain: Chain, steps: int, depth: int) -> None:
        self._chain, self._steps, self._depth = chain, steps, depth
        self._jumps = _FIRST_JUMPS / steps / 2
        self._matrix: Floats | None = None
        self._weights = np.ones(1)
        self._work = 0.0

    def begin_octave(self) -> None:
        self._jumps *= 2
        if self._matrix is not None:
            self._matrix = double_step(self._matrix)
            return
        # One step takes the chain over no more than its share of the transitions so far.
        depth = min(self._depth, 12 + 4 * self._depth // self._steps)
        self._weights = poisson_weights(self._jumps, depth)
        # Change to a transition matrix once uniformisation has cost more than building one would.
        size, entries = self._chain.size, len(self._chain.rates) + self._chain.size
        self._work += self._steps * len(self._weights) * (entries + _WORK_OF_A_CALL)
        squarings = 2 + max(0, math.log2(self._jumps))
        matrix_work = 30 * size * entries + squarings * size**3 / _DENSE_SPEED_UP
        if size <= _MOST_DENSE_STATES:
            if matrix_work < self._work:
                self._matrix = self._chain.transition_matrix(self._jumps, depth)
        elif self._work > _MOST_SPARSE_WORK:
            raise ChainLimitError

    def advance(self, probabilities: Floats) -> Floats:
        if self._matrix is None:
            return self._chain.uniformise(probabilities, self._weights)
        return self._matrix @ probabilities


@dataclass(frozen=True)
class _Tail:
    """The sums after the chain has settled. Each class of states decays at its own rate into the absorbing states.

    Attributes:
        absorbed: The part of each sum that lies in absorbing states at the start of the tail.
        remaining: The part that lies in each class, with a column for each.
        gained: What each sum will have gained from each class, once all of that is absorbed.
    """

    decay_rates: Floats
    absorbed: Floats
    remaining: Floats
    gained: Floats

    @classmethod
    def from_settled(cls, chain: Chain, weights: Floats, probabilities: Floats, classes: Integers) -> "_Tail":
        absorbs, count = classes < 0, classes.max() + 1
        living, members = probabilities[~absorbs], classes[~absorbs]
        remaining = np.array([np.bincount(members, row[~absorbs] * living, count) for row in weights], float)

        is_exit = absorbs[chain.targets]
        origins, targets = chain.origins[is_exit], chain.targets[is_exit]
        masses = np.bincount(members, living, count)
        shares = np.nan_to_num(probabilities[origins] / masses[classes[origins]])
        flows = shares * chain.rates[is_exit]
        decay_rates = np.bincount(classes[origins], flows, count).astype(float)
        inflows = np.array([np.bincount(classes[origins], row[targets] * flows, count) for row in weights])
        gained = masses * np.nan_to_num(inflows / decay_rates)
        return cls(decay_rates, weights @ (probabilities * absorbs), remaining, gained)

    def __call__(self, elapsed: Floats) -> Floats:
        rates = self.decay_rates[:, None]
        exponents = np.where(rates > 0, -rates * elapsed, 0)
        return np.asarray(
            self.absorbed[:, None] + self.remaining @ np.exp(exponents) - self.gained @ np.expm1(exponents)
        )


def _find_classes(chain: Chain) -> tuple[Integers, int]:
    """Number the sets of states between which there is no transition, and find the most transitions to any state.

    An absorbing state has the class -1, and so has one that is never reached.
    """
    can_leave: Flags = chain.exit_rates > 0
    successors: list[list[int]] = [[] for _ in range(chain.size)]
    neighbours: list[list[int]] = [[] for _ in range(chain.size)]
    for origin, target in zip(chain.origins.tolist(), chain.targets.tolist(), strict=True):
        successors[origin].append(target)
        if can_leave[target]:
            neighbours[origin].append(target)
            neighbours[target].append(origin)
    starts = np.flatnonzero(chain.start).tolist()
    classes, count = np.full(chain.size, -1), 0
    for start in starts:
        if can_leave[start] and classes[start] < 0:
            classes[list(_measure_distances([start], neighbours))] = count
            count += 1
    return classes, max(_measure_distances(starts, successors).values())


def _measure_distances(starts: list[int], successors: list[list[int]]) -> dict[int, int]:
    """The least number of transitions to each state that can be reached, by a breadth-first search."""
    distances, queue = dict.fromkeys(starts, 0), list(starts)
    for state in queue:
        for successor in successors[state]:
            if successor not in distances:
                distances[successor] = distances[state] + 1
                queue.append(successor)
    return distances
