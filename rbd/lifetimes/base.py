"""What every lifetime has: a kind, and one self-dual survival curve."""

from abc import ABCMeta, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import MISSING, dataclass, fields, replace
from functools import cache
from itertools import pairwise
from typing import Any, ClassVar, Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike

from rbd import limits
from rbd.arrays import Complements, Floats, Numbers, as_floats, elementwise, first_where, log_probability, restore_shape
from rbd.errors import ModelError, Problem, Problems, join_words, quote
from rbd.numerics.integration import integrate
from rbd.quantities import Placeholder, Quantity

Kind = Literal["random", "fuzzy", "uncertain"]
Semantics = Literal["probability", "possibility", "uncertainty", "mixed"]
Interval = tuple[Floats, Floats]


class _Abstract(ABCMeta):
    """Like its base, but with the ordinary `isinstance`, which is several times faster and is asked of every block."""

    __instancecheck__ = type.__instancecheck__


@dataclass(frozen=True, repr=False)
class Lifetime(metaclass=_Abstract):
    """How long a block works: the base of every lifetime.

    A lifetime is an immutable value. Its parameters are plain numbers in the time unit of the diagram that uses it.
    A `Parameter` may be given for any of them. Weight below time 0 counts as failure at time 0. Use one of the
    subclasses, such as `Weibull`, `FuzzyTriangular` or `Zigzag`.

    >>> isinstance(rbd.Exponential(rate=1e-4), rbd.Lifetime)
    True
    """

    _stacks: ClassVar[bool] = True
    """Whether its curves and quantiles still broadcast when the float fields are columns of many blocks."""
    _placeholders: ClassVar[tuple[tuple[str, Any], ...]] = ()
    """The keywords that were given with a `Parameter` in them. Only a lifetime that has some holds its own."""

    def __post_init__(self) -> None:
        self._replace_placeholders()
        problems = Problems()
        for name, quantity in quantities(type(self)).items():
            value = getattr(self, name)
            if value is None and getattr(type(self), name, MISSING) is None:
                continue  # an optional parameter that is left out
            try:
                if isinstance(value, str):
                    record = f'{{"model": ..., "{name}": {quote(value)}}}'
                    raise ModelError(f"{name} must be a number here. For units, give the block as {record}")
                object.__setattr__(self, name, quantity.read(name, value))
            except ModelError as error:
                problems.adopt(error, "", name)
        problems.raise_any()
        self._check()

    def __repr__(self) -> str:
        given = parameters(self) | placeholders_of(self)
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in given.items())})"

    @property
    @abstractmethod
    def kind(self) -> Kind | None:
        """What the lifetime rests on: "random", "fuzzy" or "uncertain", and None for a bare number.

        >>> rbd.FuzzyGaussian(mode=120, spread=40).kind
        'fuzzy'
        """

    def survival(self, time: ArrayLike) -> Numbers:
        """The probability, credibility or belief that the block outlasts `time`.

        For a random lifetime this is the survival function, also called the reliability function.

        Args:
            time: A number or an array of numbers, in the unit of the lifetime's parameters.

        Returns:
            A float for a number, and an array of the same shape for an array.

        Raises:
            ModelError: If a time is not a number.

        >>> rbd.Zigzag(low=1, median=2, high=3.5).survival(2)
        0.5
        """
        return elementwise(lambda t: self._survival_and_failure(t)[0], time)

    def failure(self, time: ArrayLike) -> Numbers:
        """One minus `survival`, with all its digits however small it is.

        For a random lifetime this is the cumulative distribution function, also called the unreliability.

        Args:
            time: A number or an array of numbers, in the unit of the lifetime's parameters.

        Returns:
            A float for a number, and an array of the same shape for an array.

        Raises:
            ModelError: If a time is not a number.

        >>> rbd.Exponential(rate=1e-20).failure(1)
        1e-20
        """
        return elementwise(lambda t: self._survival_and_failure(t)[1], time)

    def alpha_cut(self, alpha: ArrayLike) -> tuple[Numbers, Numbers]:
        """The ends of the lifetimes that have possibility `alpha` or more: the central interval of weight 1 - alpha.

        For a random or an uncertain lifetime the ends are the quantiles at `alpha/2` and `1 - alpha/2`.

        Args:
            alpha: A level from 0 to 1, or an array of levels.

        Returns:
            The lower and the upper end, each a float for a number and an array for an array.

        Raises:
            ModelError: If a level is not a number from 0 to 1.

        >>> rbd.FuzzyTriangular(low=50, mode=80, high=140).alpha_cut(0.5)
        (65.0, 110.0)
        """
        levels = as_floats(alpha)
        if ((levels < 0) | (levels > 1)).any():
            raise ModelError(f"alpha must be between 0 and 1, not {alpha!s}")
        with np.errstate(all="ignore"):
            low, high = self._quantiles(levels.ravel())
        return restore_shape(low, levels.shape), restore_shape(high, levels.shape)

    def mttf(self) -> float:
        """The area under `survival` from time 0 on.

        Returns:
            The mean time to failure (MTTF), which may be infinite. For a fuzzy or an uncertain lifetime it is the
            expected value under credibility or belief.

        >>> rbd.Zigzag(low=1, median=2, high=3.5).mttf()
        2.125
        """
        return integrate(self.survival, np.ravel(self.alpha_cut([0, 1e-3, 1])))

    @abstractmethod
    def _survival_and_failure(self, t: Floats) -> Complements:
        """`survival` and `failure`, continuous from the right, for any `t` up to infinity."""

    def _quantiles(self, alpha: Floats) -> Interval:
        """The quantiles at `alpha / 2` and `1 - alpha / 2`, each found from its own tail.

        This bisection serves lifetimes that have no inverse in closed form and no weight below 0.
        """
        half, count = np.maximum(alpha / 2, 5e-324), len(alpha)

        def passed(t: Floats) -> Any:
            survival, failure = self._survival_and_failure(t)
            return np.r_[failure[:count] >= half, survival[count:] < half]

        ends = first_where(passed, 2 * count, np.inf)
        return ends[:count], ends[count:]

    def _density(self, t: Floats) -> Floats:
        """The derivative of `failure`. Only random lifetimes need one."""
        raise NotImplementedError

    def _log_survival(self, t: Floats) -> Floats:
        """The logarithm of `survival`. A lifetime that can follow it past the smallest float does so."""
        survival, failure = self._survival_and_failure(t)
        return log_probability(survival * (survival >= np.finfo(float).tiny), failure)

    def _failure_rate(self, t: Floats) -> Floats:
        """The hazard rate: `_density` over `survival`, or where that underflows, the slope of its logarithm."""
        survival = self._survival_and_failure(t)[0]
        far = (self._log_survival(t * (1 - 1e-6)) - self._log_survival(t * (1 + 1e-6))) / (2e-6 * t)
        return np.where(survival > 1e-280, self._density(t) / survival, far)

    def _replace_placeholders(self) -> None:
        """The fields get nominal values. What was given is set aside, for the diagram that uses the lifetime."""
        given = []
        for name, value in list(vars(self).items()):
            if value is None or type(value) is float:
                continue
            if isinstance(value, Iterator):
                value = vars(self)[name] = tuple(value)
            if holds_placeholder(value):
                given.append((name, value))
                vars(self)[name] = _put_nominal_values(value)
        if given:
            vars(self)["_placeholders"] = tuple(given)

    def _check(self) -> None:
        """Refuse parameters that do not go together."""

    def _check_order(self, *names: str) -> None:
        for first, second in pairwise(names):
            if getattr(self, first) > getattr(self, second):
                message = (
                    f"{join_words(names)} must be in increasing order, but {first} is {getattr(self, first):.15g} "
                    f"and {second} is {getattr(self, second):.15g}"
                )
                raise ModelError([Problem(message, (second,))])

    def _under(self, semantics: Semantics) -> "Lifetime":
        """The lifetime whose curve stands for this one under a semantics."""
        return self

    def _rescaled(self, factor: float) -> Self:
        """The same lifetime with every time multiplied by `factor`."""
        return replace(self, **self._rescale_quantities(factor))

    def _rescale_quantities(self, factor: float) -> dict[str, Any]:
        """The numeric parameters that were given, as they are once every time is multiplied by `factor`."""
        given = parameters(self)
        return {name: q.rescaled(given[name], factor) for name, q in quantities(type(self)).items() if name in given}


@cache
def quantities(model: Any) -> dict[str, Quantity]:
    """The numeric parameters of a model, as the annotations of its fields describe them."""
    # An optional parameter's annotation is a union, which holds the annotated type among its arguments.
    return {
        field.name: quantity
        for field in fields(model)
        for annotation in (field.type, *get_args(field.type))
        for quantity in getattr(annotation, "__metadata__", ())
    }


def parameters(lifetime: Lifetime) -> dict[str, Any]:
    """The keywords that rebuild a lifetime, without those left at their defaults."""
    given = ((field, getattr(lifetime, field.name)) for field in fields(lifetime))
    return {field.name: value for field, value in given if value != field.default}


def placeholders_of(lifetime: Lifetime) -> dict[str, Any]:
    """The keywords that were given with a `Parameter` in them, as they were given."""
    return dict(lifetime._placeholders)


def holds_placeholder(value: object, depth: int = 0) -> bool:
    """Whether a value is a `Parameter`, or is a lifetime, a list or a record that was given one."""
    if isinstance(value, Lifetime):
        return bool(value._placeholders)
    if isinstance(value, list | tuple | dict) and depth < limits.NESTING:
        items = value.values() if isinstance(value, dict) else value
        return any(holds_placeholder(item, depth + 1) for item in items if type(item) is not float)
    return isinstance(value, Placeholder)


def _put_nominal_values(value: object) -> object:
    if isinstance(value, Placeholder):
        return value.nominal
    if isinstance(value, Mapping):
        return {name: _put_nominal_values(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_put_nominal_values(item) for item in value]
    return value


def distribution_function(lifetime: Lifetime) -> Callable[[Floats], Complements]:
    """A lifetime's survival and failure as one function of a flat array of times, for the numerical methods."""
    return lifetime._survival_and_failure


def density_function(lifetime: Lifetime) -> Callable[[Floats], Floats]:
    """A random lifetime's density as a function of a flat array of times."""
    return lifetime._density


def find_quantiles(lifetime: Lifetime, survival: Floats, failure: Floats) -> Floats:
    """The times at which the curves have these complementary values. The smaller is used, since it has the digits."""
    with np.errstate(all="ignore"):
        early, late = lifetime._quantiles(2 * np.minimum(survival, failure))
    return np.where(failure < survival, early, late)


def lifetime_under(lifetime: Lifetime, semantics: Semantics) -> Lifetime:
    """The lifetime whose curve stands for the given one under a semantics."""
    return lifetime._under(semantics)


def rescale_lifetime(lifetime: Lifetime, factor: float) -> Lifetime:
    """The same lifetime with every time multiplied by `factor`."""
    return lifetime._rescaled(factor)
