"""Availability over time, against Markov chains, Laplace transforms, series and simulation."""

import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats

import rbd
from rbd.components.choice import make_component
from rbd.lifetimes.scipy_distribution import Distribution
from rbd.numerics.renewal import collocation


@pytest.mark.parametrize("lifetime", [rbd.Exponential(mean=1000), rbd.Weibull(scale=1000, shape=1)], ids=repr)
@pytest.mark.parametrize("mttr", [1e-3, 24, 5000])
def test_a_constant_rate_gives_the_closed_form(lifetime, mttr):
    times, total = np.r_[0, np.geomspace(1e-15, 1e7, 45), np.inf], 1e-3 + 1 / mttr
    up, down = availability(lifetime, mttr, times)
    assert_allclose(up, (1 / mttr + 1e-3 * np.exp(-total * times)) / total, rtol=1e-7)
    assert_allclose(down, -1e-3 * np.expm1(-total * times) / total, rtol=1e-7)


def availability(lifetime, mttr, times):
    return make_component(lifetime, mttr).availability(times)


def steady_availability(lifetime, mttr):
    steady = make_component(lifetime, mttr).long_run()
    return steady.availability, steady.unavailability


def test_a_standby_group_follows_its_markov_chain():
    group = rbd.Standby(units=[rbd.Exponential(rate=1), rbd.Exponential(rate=2)], switch=0.9)
    generator, times = np.array([[-1, 0.9, 0.1], [0, -2, 2], [50, 0, -50]]), np.geomspace(1e-4, 100, 20)
    assert_allclose(availability(group, 0.02, times)[1], [linalg.expm(generator * t)[0, 2] for t in times], rtol=1e-7)


@pytest.mark.parametrize(("shape", "mttr"), [(0.3, 3e-7), (0.3, 0.1), (4.5, 4.5e-6), (4.5, 2)])
def test_a_gamma_block_follows_its_laplace_transform(shape, mttr):
    def transform(s):
        density = (1 + s) ** -shape
        return density / (s + (1 - density) / mttr)

    times = shape * np.array([1e-9, 1e-3, 0.5, 2, 3000])
    with mpmath.workdps(30):
        expected = [float(mpmath.invertlaplace(transform, t)) for t in times]
    assert_allclose(availability(rbd.Gamma(shape=shape, scale=1), mttr, times)[1], expected, rtol=1e-7)


def test_a_narrow_lifetime_fails_in_waves():
    # Repairs this short only delay the waves: the n-th is normal, and n repairs late.
    times, waves, mttr = np.array([85, 100, 104, 199, 1000, 1010, 2990]), np.arange(1, 40)[:, None], 1e-4
    expected = mttr * stats.norm(waves * (100 + mttr), 2 * np.sqrt(waves)).pdf(times).sum(axis=0)
    assert_allclose(availability(rbd.Normal(mean=100, sd=2), mttr, times)[1], expected, rtol=1e-6)


def test_a_location_delays_each_failure():
    # With lives of 5 + Gamma(1/2) and repairs of Gamma(1), the n-th repair ends at 5 n + Gamma(3 n/2).
    times, cycles = np.array([1, 5, 5.001, 7, 10.001, 16, 50]), np.arange(1, 11)[:, None]
    expected = stats.gamma(1.5 * cycles, loc=5 * cycles).pdf(times).sum(axis=0)
    assert_allclose(availability(Distribution(stats.gamma(0.5, loc=5)), 1, times)[1], expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("lifetime", "draw"),
    [
        (rbd.Weibull(scale=100, shape=3), lambda random, size: 100 * random.weibull(3, size)),
        (rbd.Normal(mean=50, sd=80), lambda random, size: np.maximum(random.normal(50, 80, size), 0)),
    ],
    ids=["weibull", "dead on arrival at times"],
)
def test_availability_agrees_with_a_seeded_simulation(lifetime, draw):
    random, size, times = np.random.default_rng(7), (100_000, 25), np.array([0, 30, 100, 150, 250])
    repairs = random.exponential(20, size)
    restarts = np.cumsum(draw(random, size) + repairs, axis=1)
    down = [((restarts - repairs <= t) & (t < restarts)).any(axis=1).mean() for t in times]
    assert_allclose(availability(lifetime, 20, times)[1], down, atol=5e-3)


def test_steady_availability_is_the_mean_s_share_of_a_cycle():
    lifetime = rbd.Gamma(shape=3, scale=33)
    assert steady_availability(lifetime, 1) == (0.99, 0.01)
    assert_allclose(availability(lifetime, 1, np.array([-1, 1e300, np.inf])), [[1, 0.99, 0.99], [0, 0.01, 0.01]])


def test_an_infinite_mean_is_always_up_in_the_end():
    lifetime = Distribution(stats.levy())
    assert steady_availability(lifetime, 5) == (1, 0)
    # The renewal density of Levy's law tends to 1/sqrt(2 pi t).
    assert_allclose(availability(lifetime, 1, np.array([1e14, np.inf]))[1], [1e-7 / math.sqrt(2 * math.pi), 0], 1e-5)


def test_a_solution_that_needs_too_many_steps_is_refused(monkeypatch):
    monkeypatch.setattr(collocation, "_MOST_CELLS", 30)
    with pytest.raises(rbd.LimitError, match="steady state"):
        availability(rbd.Normal(mean=1000, sd=3), 1, np.array([1e9]))


def test_failures_at_time_zero_leave_no_trace_on_a_tiny_unavailability():
    # Half of the lives are 0, so the first true life is half-normal, and its end starts two repairs on average.
    times, mttr = np.array([1e-7, 1e-6]), 1e-10
    down = availability(rbd.Normal(mean=0, sd=1), mttr, times)[1]
    assert_allclose(down, 2 * mttr * stats.halfnorm.pdf(0) * (1 + times * stats.halfnorm.pdf(0)), rtol=1e-6)
