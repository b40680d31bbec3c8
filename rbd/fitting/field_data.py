"""Random lifetimes from field data: the times of failures, and those of suspensions, when a unit was still running."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rbd.arrays import Floats
from rbd.errors import ModelError, format_count
from rbd.formatting import format_number
from rbd.lifetimes.base import Lifetime, parameters
from rbd.lifetimes.random import Exponential

RANDOM_MODELS = ("weibull", "exponential", "lognormal", "normal", "gamma")

_FEW_FAILURES = 5

Intervals = dict[str, tuple[float, float]]


@dataclass(frozen=True, eq=False)
class FieldData:
    """The times of failures and of suspensions, in `time_unit`."""

    failures: Floats
    suspensions: Floats
    time_unit: str = "h"

    @cached_property
    def total_time(self) -> float:
        with np.errstate(over="ignore"):
            return float(self.failures.sum() + self.suspensions.sum())

    @property
    def remarks(self) -> list[str]:
        """What a note should say about any fit to these data."""
        if len(self.failures) > _FEW_FAILURES:
            return []
        remark = (
            f"the fit rests on only {format_count(len(self.failures), 'failure')}, so it is rough, and so are its "
            "confidence intervals. The models fuzzy-triangular and fuzzy-gaussian are made for so little data"
        )
        if len(self.suspensions):
            remark += ", but they cannot count suspensions"
        return [remark]

    def find_median_ranks(self) -> tuple[Floats, Floats]:
        """The failures' times in order, and the share of all units that is estimated to have failed by each.

        A suspended unit is as likely to fail in any of the later places in the order, which raises the ranks that
        follow it (Johnson, 1964). Benard's formula turns a rank into a share.
        """
        times = np.sort(self.failures)
        units = len(times) + len(self.suspensions)
        at_risk = units - np.arange(len(times)) - np.sort(self.suspensions).searchsorted(times)
        ranks = (units + 1) * (1 - np.cumprod(at_risk / (at_risk + 1)))
        return times, (ranks - 0.3) / (units + 0.4)


@dataclass(frozen=True)
class RandomFit:
    """The lifetime of greatest likelihood, and the 90% profile-likelihood interval of each of its parameters."""

    data: FieldData
    lifetime: Lifetime
    intervals: Intervals


def fit_field_data(data: FieldData, model: str) -> RandomFit:
    """The fit of one of `RANDOM_MODELS`."""
    _check_data(data)
    with np.errstate(all="ignore"):
        if model == "exponential":
            return _fit_exponential(data)
        return _fit_two_parameters(data, model)


def _check_data(data: FieldData) -> None:
    if not len(data.failures) + len(data.suspensions):
        raise ModelError("there is no time to fit. Give the times of some failures")
    if not 0 < data.total_time < math.inf:
        raise ModelError(f"the times add up to {data.total_time:g}, so no model can be fitted. Check their unit")
    if not len(data.failures):
        unit, bound = data.time_unit, math.log(10) / data.total_time
        raise ModelError(
            f"there is no failure in a total time of {format_number(data.total_time)} {unit}, so there is no fit. "
            f"With 90% confidence, a constant failure rate is at most {format_number(bound, 5)} per {unit}. "
            "Use that as a cautious rate"
        )


def _fit_exponential(data: FieldData) -> RandomFit:
    """At `e^x` times the likeliest rate, the log-likelihood of `r` failures is lower by `r (e^x - 1 - x)`."""
    from rbd.fitting.profile import DROP, find_ends

    failures = len(data.failures)
    rate = failures / data.total_time
    low, high = find_ends(lambda x: DROP - failures * (math.expm1(x) - x), 0)
    return RandomFit(data, Exponential(rate=rate), {"rate": (rate * math.exp(low), rate * math.exp(high))})


def _fit_two_parameters(data: FieldData, model: str) -> RandomFit:
    from rbd.fitting.likelihoods import LIKELIHOODS  # SciPy is slow to import
    from rbd.fitting.profile import find_interval, find_maximum

    family, first = LIKELIHOODS[model], data.failures.min()
    if family.takes_logarithms and first == 0:
        raise ModelError(
            f"a {model} lifetime cannot fail at time 0. Give the true time, or model the units that are dead on "
            "arrival as a block of their own"
        )
    if math.isclose(first, data.failures.max(), rel_tol=1e-12):
        raise ModelError(
            f"a {model} fit needs failures at two different times, and all of these are at {first:.12g}. "
            "The model exponential needs only one"
        )
    likelihood = family(data.failures, data.suspensions)
    try:
        best = find_maximum(likelihood)
        estimates = {key: likelihood.parameter(axis, best[axis]) for axis, key in enumerate(family.keys)}
        lifetime = family.lifetime(**estimates)
        intervals = {key: find_interval(likelihood, best, family.keys.index(key)) for key in parameters(lifetime)}
    except (ValueError, ArithmeticError):
        raise ModelError(
            f"the times are too close together or too far apart for a {model} fit. Check them, or try another model"
        ) from None
    return RandomFit(data, lifetime, intervals)
