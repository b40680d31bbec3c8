"""The k-out-of-n gate over independent inputs, with series (k = n) and parallel (k = 1) as its special cases.

The inputs are taken one at a time, and the distribution of the number that work is updated. A count that has reached
k, or can no longer reach it, is settled. Only the others are updated, so a column costs `k (n - k + 1)` steps. No
probability is subtracted from another, so every result keeps its digits.

R. E. Barlow and K. D. Heidtmann, "Computing k-out-of-n system reliability", IEEE Transactions on Reliability 33, 1984.
"""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rbd import limits
from rbd.arrays import Complements, Floats, chunks
from rbd.progress import tracked
from rbd.structure.families import Choices, Family
from rbd.structure.pairwise import join_in_pairs


@dataclass(frozen=True)
class KOutOfN:
    """Works when `k` of its `n` inputs do. Arrays have a row for each input."""

    k: int
    n: int

    @property
    def dual(self) -> "KOutOfN":
        """The gate that says when this one fails, from which inputs have."""
        return KOutOfN(self.n - self.k + 1, self.n)

    @property
    def size(self) -> int:
        """The nodes of its binary decision diagram."""
        return self.k * (self.n - self.k + 1)

    @property
    def relevant(self) -> Sequence[int]:
        return range(self.n)

    def reliability_and_unreliability(self, up: Floats, down: Floats) -> Complements:
        if self.k > self.dual.k:
            return self.dual.reliability_and_unreliability(down, up)[::-1]
        if self.k == 1:
            return _evaluate_parallel(up, down)
        works, fails = np.empty((2, up.shape[1]))
        for chunk in chunks(up.shape[1], self.k, 1 << 16):
            *_, counts = self._count_working(up[:, chunk], down[:, chunk])
            works[chunk], fails[chunk] = counts[-1], counts[:-1].sum(axis=0)
        return works, fails

    def birnbaum(self, up: Floats, down: Floats, precise: bool) -> Floats:
        """For each input, the probability that it is critical: that exactly `k - 1` of the others work."""
        if self.k > self.dual.k:
            return self.dual.birnbaum(down, up, precise)
        result = np.ones_like(up)
        if self.k == 1:
            np.cumprod(down[:-1], axis=0, out=result[1:])
            result[:-1] *= np.cumprod(down[:0:-1], axis=0)[::-1]
            return result
        if self.size > 4 * limits.DECISION_NODES:
            raise limits.out_of_nodes(limits.DECISION_NODES)
        for chunk in chunks(up.shape[1], self.size):
            works, fails = up[:, chunk], down[:, chunk]
            # A forward pass keeps the counts before each input, and a backward pass joins them with what follows it.
            forward_pass = enumerate(self._count_working(works, fails))
            before = [counts[self._find_open_counts(i)].copy() for i, counts in forward_pass]
            completes = np.zeros((self.k + 1, works.shape[1]))  # the chance that later inputs raise a count to k - 1
            completes[self.k - 1] = 1
            for i in reversed(range(self.n)):
                result[i, chunk] = (before[i] * completes[self._find_open_counts(i)]).sum(axis=0)
                completes[:-1] = completes[:-1] * fails[i] + completes[1:] * works[i]
        return result

    def cut_unions(self, up: Floats, down: Floats, max_nodes: int) -> Floats:
        """For each input, the probability that the rest of some minimal cut set with it has failed."""
        return self.reliability_and_unreliability(up, down)[1] + up * self.birnbaum(up, down, True)

    def minimal_sets(self, cuts: bool, inputs: Sequence[Any], none: Any, empty: Any, max_nodes: int) -> Any:
        """The sum of the products of the inputs, over the minimal sets: all the ways to choose k, or the dual's k."""
        k = self.dual.k if cuts else self.k
        if k == 1:
            return join_in_pairs(operator.add, inputs)
        if k == self.n:
            return join_in_pairs(operator.mul, inputs)
        if isinstance(empty, Family):
            return Choices(k, inputs)
        if self.size > max_nodes:
            raise limits.out_of_nodes(max_nodes)
        choices = [empty] + [none] * k  # the ways to choose 0, 1, ... of the inputs so far
        for i, family in tracked("finding minimal sets", enumerate(reversed(inputs)), self.n):
            for j in range(min(i + 1, k), max(0, k - self.n + i), -1):
                choices[j] = family * choices[j - 1] + choices[j]
        return choices[k]

    def polynomial(self, inputs: Sequence[Any]) -> Any:
        """The gate's reliability, in any arithmetic in which those of the inputs are given."""
        if self.k == self.n:
            return join_in_pairs(operator.mul, inputs)
        if self.k == 1:
            return 1 - join_in_pairs(operator.mul, [1 - value for value in inputs])
        at_least: list[Any] = [1] + [0] * self.k
        for i, value in enumerate(inputs):
            for j in range(min(i + 1, self.k), max(0, self.k - self.n + i), -1):
                at_least[j] = at_least[j] + value * (at_least[j - 1] - at_least[j])
        return at_least[self.k]

    def _find_open_counts(self, i: int) -> slice:
        """The counts of working inputs that leave the outcome open before input `i`."""
        return slice(max(0, self.k - self.n + i), min(i + 1, self.k))

    def _count_working(self, up: Floats, down: Floats) -> Iterator[Floats]:
        """The distribution of the count before each input, and after the last. Counting stops once all is settled."""
        counts = np.zeros((self.k + 1, up.shape[1]))
        counts[0] = 1
        for i in range(self.n):
            yield counts
            band = self._find_open_counts(i)
            moving = counts[band] * up[i]
            counts[band] *= down[i]
            counts[band.start + 1 : band.stop + 1] += moving
        yield counts


def _evaluate_parallel(up: Floats, down: Floats) -> Complements:
    """Inputs in parallel, joined in pairs so that rounding grows with the logarithm of their number."""
    while len(up) > 1:
        half = len(up) // 2
        works = up[:half] + down[:half] * up[half : 2 * half]
        fails = down[:half] * down[half : 2 * half]
        if len(up) % 2:
            works[0] += fails[0] * up[-1]
            fails[0] *= down[-1]
        up, down = works, fails
    return up[0], down[0]
