"""A stage's time to its first failure, from the Markov chain in which the states where it is down absorb.

Idea. States are visited from the most likely on, by a rough estimate of their weight. In a large stage the search
stops once little flows into the states that it has not visited. They are merged into one absorbing state, *lost*.

Invariant. A history that is lost may or may not have failed since. So the true unreliability lies between the
probability of being down and that of being down or lost. The chain is accepted only if, at all times, these two agree
to seven digits. The estimates of weight decide what is tried, never what is accepted.

Cost. The search takes a few microseconds for each transition. For the solution, see `numerics/transient.py`.
"""

import heapq

import numpy as np

from rbd.analyses.first_failure.state_space import State, StateLimitError, StateSpace
from rbd.arrays import Complements, Floats
from rbd.lifetimes.random import complement_smaller
from rbd.numerics.chain import Chain
from rbd.numerics.transient import ChainLimitError, Transient

_TOLERANCE = 1e-7  # of the lost probability, relative to the unreliability
_FIRST_TRY = 400  # states; a smaller chain is always solved whole
_DOWN, _LOST, _FIRST_WORKING = 0, 1, 2  # the numbers of the chain's states


class StageChain:
    """Raises `StateLimitError` where more than `most_transitions` are needed, or where the chain is too stiff.

    Attributes:
        transitions: How many transitions the chain has.
    """

    def __init__(self, space: StateSpace, most_transitions: int) -> None:
        search = _Search(space)
        next_try = _FIRST_TRY
        while True:
            search.visit_likeliest()
            self.transitions = len(search.transitions)
            is_last_chance = self.transitions > most_transitions
            is_worth_trying = (len(search.working) >= next_try or is_last_chance) and search.seems_close()
            if search.is_complete or is_worth_trying:
                if self._solve(search.make_chain()):
                    return
                next_try = 2 * len(search.working)
            if is_last_chance:
                raise StateLimitError

    def __call__(self, times: Floats) -> Complements:
        """The probabilities that the stage has not been down yet, and that it has."""
        working, down, lost = self._transient(times)
        return complement_smaller(working, down + lost)

    def _solve(self, chain: Chain) -> bool:
        """Solve the chain, and say whether little enough is lost."""
        states = np.arange(chain.size)
        weights = np.array([states >= _FIRST_WORKING, states == _DOWN, states == _LOST], float)
        try:
            self._transient = Transient(chain, weights)
        except ChainLimitError:
            raise StateLimitError from None
        times = np.r_[np.geomspace(1 / chain.jump_rate, 1e6 * self._transient.settling_time, 200), np.inf]
        _, down, lost = self._transient(times)
        return bool((lost <= _TOLERANCE * down + 1e-200).all())


class _Search:
    """States are numbered as they are found. Each is pending at first, and then known to be working or down."""

    def __init__(self, space: StateSpace) -> None:
        self._space = space
        self._numbers: dict[State, int] = {}
        self._states: list[State] = []
        self._inflows: list[float] = []
        self._pending: list[tuple[float, int]] = []
        self._down: list[int] = []
        self.working: list[int] = []
        self.transitions: list[tuple[int, int, float]] = []
        self._starts = {self._add_state(state, chance): chance for state, chance in space.list_starts().items()}

    @property
    def is_complete(self) -> bool:
        return not self._pending

    def visit_likeliest(self) -> None:
        """Take a batch of pending states, and follow the transitions out of those in which the stage works."""
        count = min(len(self._pending), 16 + len(self.working) // 8)
        batch = [heapq.heappop(self._pending) for _ in range(count)]
        are_working = self._space.find_working([self._states[number] for _, number in batch])
        for (negated_weight, number), works in zip(batch, are_working.tolist(), strict=True):
            if works:
                self._expand(number, -negated_weight)
            else:
                self._down.append(number)

    def seems_close(self) -> bool:
        """Whether, by the estimates, far less flows into the pending states than into those that are down."""
        inflows = np.array(self._inflows)
        is_pending = np.ones(len(inflows), bool)
        is_pending[self.working + self._down] = False
        return bool(inflows[is_pending].sum() <= _TOLERANCE / 10 * inflows[self._down].sum())

    def make_chain(self) -> Chain:
        numbers = np.full(len(self._states), _LOST)
        numbers[self._down] = _DOWN
        numbers[self.working] = _FIRST_WORKING + np.arange(len(self.working))
        start = np.zeros(_FIRST_WORKING + len(self.working))
        np.add.at(start, numbers[list(self._starts)], list(self._starts.values()))
        origins, targets, rates = np.array(self.transitions).reshape(-1, 3).T
        return Chain(start, numbers[origins.astype(int)], numbers[targets.astype(int)], rates)

    def _expand(self, number: int, weight: float) -> None:
        """A state's weight is about that of the one before it, times the rate into it over the rate of repair."""
        self.working.append(number)
        for state, rate, undoing in self._space.list_moves(self._states[number]):
            target = self._numbers.get(state)
            if target is None:
                target = self._add_state(state, weight * rate / max(undoing, rate))
            self._inflows[target] += weight * rate
            self.transitions.append((number, target, rate))

    def _add_state(self, state: State, weight: float) -> int:
        number = self._numbers[state] = len(self._states)
        self._states.append(state)
        self._inflows.append(0.0)
        heapq.heappush(self._pending, (-weight, number))
        return number
