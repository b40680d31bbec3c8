"""The system signature: which failure, in turn, is the one that fails the system."""

import math
from fractions import Fraction
from itertools import accumulate, pairwise

from rbd import limits
from rbd.diagram.diagram import Diagram
from rbd.errors import LimitError
from rbd.structure.structure import structure_of

_MOST_BLOCKS = 2500
_MOST_WORK = 3e13  # nodes times the cube of the blocks: each node multiplies a number of about n**2 bits by one of n


def signature(diagram: Diagram, *, max_nodes: int = limits.DECISION_NODES) -> tuple[float, ...]:
    """For each i, the share of the blocks' failure orders in which the i-th failure fails the system.

    >>> rbd.signature(bridge)
    (0.0, 0.2, 0.6, 0.2, 0.0)
    """
    structure = structure_of(diagram)
    compiled, n = structure.compiled(max_nodes), len(structure.names)
    if n > _MOST_BLOCKS or (compiled.size - 3 * n) * n**3 > _MOST_WORK:
        raise LimitError(
            f"the signature is counted exactly, and {n:,} blocks in this structure are past the limit of that. "
            "Take the signature of a sub-diagram, or enter each sub-diagram as one block"
        )
    # With every block at p = 256**size, the reliability's digits in that base are its coefficients, all below 3**n.
    size = n // 4 + 1
    half = 1 << 8 * size - 1
    centred = compiled.polynomial([1 << 8 * size] * n) + int.from_bytes(half.to_bytes(size) * (n + 1))
    digits = centred.to_bytes(size * (n + 1))
    states = [int.from_bytes(digits[i : i + size]) - half for i in range(0, len(digits), size)]
    # Shifting the polynomial by 1 turns those into the numbers of working states with 0, 1, ... blocks down.
    for done in range(n):
        states[done:] = list(accumulate(reversed(states[done:])))[::-1]
    survives = [Fraction(count, math.comb(n, down)) for down, count in enumerate(states)]
    return tuple(float(before - after) for before, after in pairwise(survives))
