"""The array types of the package, and its rule that a number in gives a float out."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rbd.errors import ModelError, quote

if TYPE_CHECKING:
    from numpy.random import Generator as Generator
else:
    Generator = Any  # numpy.random is slow to import, and only a simulation needs it

Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Complements = tuple[Floats, Floats]
"""A survival value and its complement, each computed directly so that either keeps its digits when it is small."""

Numbers = Any
"""A float for a number, and an array of the same shape for an array."""


def elementwise(function: Callable[[Floats], Floats], values: ArrayLike) -> Numbers:
    """Apply a function of flat arrays to a number or to an array of any shape."""
    array = as_floats(values)
    with np.errstate(all="ignore"):
        return restore_shape(function(array.ravel()), array.shape)


def as_floats(values: ArrayLike) -> Floats:
    try:
        # numpy would take a duration for its bare count, and a complex number for its real part.
        if np.asarray(values).dtype.kind in "mMc":
            raise TypeError
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise ModelError(f"expected a number or an array of numbers, not {quote(values)}") from None
    if np.isnan(array).any():
        raise ModelError("expected a number or an array of numbers, not nan")
    return array


def restore_shape(flat: NDArray[Any], shape: tuple[int, ...]) -> Numbers:
    return flat.reshape(shape) if shape else flat.item()


def log_probability(p: Floats, q: Floats) -> Floats:
    """The logarithm of `p`. Close to 1 it is taken from the complement `q`, which is more precise there."""
    return np.where(q < 0.5, np.log1p(-q), np.log(p))


def recompute_larger(up: Floats, down: Floats) -> Complements:
    """Two complementary probabilities, with one that is close to 1 computed from the other.

    A long sum or product leaves a rounding error in both. That of the small one is far smaller in absolute terms.
    """
    return np.where(down < 0.25, 1 - down, up), np.where(up < 0.25, 1 - up, down)


def chunks(columns: int, rows: int, cells: int = 1 << 21) -> Iterator[slice]:
    """Cut the columns of a table into runs of about `cells` cells, to bound memory."""
    step = max(1, cells // max(rows, 1))
    return (slice(start, min(start + step, columns)) for start in range(0, columns, step))


def first_where(holds: Callable[[Floats], Flags], count: int, upper: float) -> Floats:
    """For each of `count` conditions that stay true once true, the least float in [0, upper] that meets it.

    Non-negative floats sort as their bits do, so 63 halvings find each to the last digit at any scale.
    A condition that never holds gives `upper`.
    """
    low = np.zeros(count, np.int64)
    high = np.full(count, upper).view(np.int64)
    while (low < high).any():
        middle = low + (high - low) // 2
        met = holds(middle.view(np.float64))
        low, high = np.where(met, low, np.minimum(middle + 1, high)), np.where(met, middle, high)
    return high.view(np.float64)
