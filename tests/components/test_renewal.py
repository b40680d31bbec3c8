"""Repaired blocks whose failure rate is not constant, against Markov chains, Laplace transforms and series."""

import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, linalg, stats

import rbd
from rbd.components.choice import make_component
from rbd.lifetimes.scipy_distribution import Distribution


def test_a_constant_rate_fails_at_that_rate_while_it_is_up():
    times, total = np.r_[0, np.geomspace(1e-15, 1e7, 45), np.inf], 1e-3 + 1 / 24
    up = (1 / 24 + 1e-3 * np.exp(-total * times)) / total
    assert_allclose(make_component(rbd.Weibull(scale=1000, shape=1), 24).failure_frequency(times), up / 1000, rtol=1e-7)


@pytest.mark.parametrize("mttr", [0.02, 1e9])
def test_a_standby_sum_follows_its_markov_chain_however_slow_the_repair(mttr):
    group = rbd.Standby(units=[rbd.Exponential(rate=1), rbd.Exponential(rate=2)], switch=0.9)
    times, block = np.geomspace(1e-4, 100, 12), make_component(group, mttr)
    generator = np.array([[-1, 0.9, 0.1], [0, -2, 2], [1 / mttr, 0, -1 / mttr]])
    first, second, down = np.transpose([linalg.expm(generator * t)[0] for t in times])
    assert_allclose(block.availability(times), [first + second, down], rtol=1e-7)
    assert_allclose(block.failure_frequency(times), 0.1 * first + 2 * second, rtol=1e-7)


@pytest.mark.parametrize(("shape", "mttr"), [(0.3, 1e-4), (4.5, 0.01), (4.5, 30)])
def test_the_failure_frequency_of_a_gamma_block_follows_its_laplace_transform(shape, mttr):
    def transform(s):
        return 1 / ((1 + s) ** shape - 1 / (1 + mttr * s))

    times = shape * np.array([1e-9, 1e-3, 0.5, 2, 3000])
    with mpmath.workdps(30):
        expected = [float(mpmath.invertlaplace(transform, t)) for t in times]
    assert_allclose(make_component(rbd.Gamma(shape=shape, scale=1), mttr).failure_frequency(times), expected, rtol=1e-7)


@pytest.mark.parametrize("shape", [0.5, 1.7, 3.5])
def test_a_weibull_block_follows_its_power_series(shape):
    # The renewal density is a power series in t^shape (Smith and Leadbetter, 1963). Repairs are too short to count.
    times, terms, mttr = np.array([1e-3, 0.1, 0.7, 1.5]), 60, 1e-12
    with mpmath.workdps(40):
        moments = [mpmath.gamma(n * mpmath.mpf(shape) + 1) / mpmath.factorial(n) for n in range(terms)]
        series = [0]
        for n in range(1, terms):
            series.append(moments[n] - sum(moments[j] * series[n - j] for j in range(1, n)))
        powers = [(n, n * mpmath.mpf(shape)) for n in range(1, terms)]
        expected = [
            float(-sum((-1) ** n * series[n] * t ** (power - 1) / mpmath.gamma(power) for n, power in powers))
            for t in times.tolist()
        ]
    block = make_component(rbd.Weibull(scale=1, shape=shape), mttr)
    assert_allclose(block.failure_frequency(times), expected, rtol=1e-7)
    assert_allclose(block.availability(times)[1] / mttr, expected, rtol=1e-7)


@pytest.mark.parametrize(
    "lifetime",
    [
        rbd.Lognormal(mu=4, sigma=1.5),
        rbd.Normal(mean=100, sd=25),
        rbd.Weibull(scale=60, shape=2.5, location=30),
        rbd.Standby(units=[rbd.Weibull(scale=60, shape=2), rbd.Weibull(scale=30, shape=0.7)]),
    ],
    ids=["lognormal", "normal", "location", "standby"],
)
def test_the_curves_have_the_laplace_transforms_of_an_alternating_renewal_process(lifetime):
    def discount(curve):
        times = 30 * np.exp(np.arange(-3400, 1001) / 200)
        return integrate.simpson(curve(times) * np.exp(-s * times) * times, x=np.log(times))

    s, block = 0.01, make_component(lifetime, 5)
    life = s * discount(lifetime.failure)
    failures = life / (1 - life / (1 + 5 * s))
    assert discount(block.failure_frequency) + lifetime.failure(0) == pytest.approx(failures, rel=1e-6)
    assert discount(lambda t: block.availability(t)[1]) == pytest.approx(failures * 5 / (1 + 5 * s), rel=1e-6)


@pytest.mark.parametrize(("location", "shape"), [(0, 400), (60, 1)])
def test_a_nearly_deterministic_lifetime_is_followed_until_its_waves_merge(location, shape):
    # With lives of location + Gamma(shape) and repairs of Gamma(1), every failure and repair comes at a gamma time.
    times = (location + shape + 1) * np.array([1.01, 2, 5.02, 9.97, 33.1, 100.25, 400.5, 1500])
    cycles = np.arange(1, 1600)[:, None]
    down = stats.gamma(cycles * (shape + 1), loc=cycles * location).pdf(times).sum(axis=0)
    frequency = stats.gamma(cycles * (shape + 1) - 1, loc=cycles * location).pdf(times).sum(axis=0)
    block = make_component(Distribution(stats.gamma(shape, loc=location)), 1)
    assert_allclose(block.availability(times)[1], down, rtol=1e-7)
    assert_allclose(block.failure_frequency(times), frequency, rtol=1e-7)


def test_the_millionth_wave_is_normal():
    block = make_component(rbd.Normal(mean=1000, sd=0.02), 1e-6)
    offsets, centre = np.array([-20, 0, 35]), 1e6 * (1000 + 1e-6)
    expected = 1e-6 * stats.norm(0, math.hypot(20, 1e-3)).pdf(offsets)
    assert_allclose(block.availability(centre + offsets)[1], expected, rtol=1e-6)
    assert block.availability(np.array([centre + 500, 1e300]))[1] == pytest.approx([0, 1e-9], rel=1e-6, abs=1e-30)


def test_a_failure_far_briefer_than_its_repair_is_not_stepped_over():
    times = np.array([1000.05, 1003, 1020])
    down = make_component(rbd.Normal(mean=1000, sd=1e-3), 8).availability(times)[1]
    assert_allclose(down, stats.exponnorm(8e3, loc=1000, scale=1e-3).pdf(times) * 8, rtol=1e-7)


def test_a_stack_of_blocks_has_the_curves_of_each():
    lifetimes = [rbd.Weibull(scale=100, shape=0.6), rbd.Normal(mean=50, sd=80), rbd.Lognormal(mu=4, sigma=0.5)]
    blocks = [make_component(lifetime, 3) for lifetime in [*lifetimes, rbd.Weibull(scale=60, shape=2, location=30)]]
    blocks.append(make_component(rbd.Gamma(shape=2, scale=1), 1e9))
    stack = type(blocks[0]).stack(blocks)
    for times in np.zeros(1), np.array([1e-12, 40, 300, 1e12, np.inf]), np.array([-1, 1e-3]):
        assert_allclose(np.swapaxes(stack.availability(times), 0, 1), [each.availability(times) for each in blocks])
        assert_allclose(stack.failure_frequency(times), [each.failure_frequency(times) for each in blocks])
