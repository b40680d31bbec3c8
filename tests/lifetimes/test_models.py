"""Each model against its definition."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import rbd
from rbd.lifetimes.base import rescale_lifetime
from rbd.lifetimes.curves import Curves
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.scipy_distribution import Distribution
from rbd.lifetimes.share import share_of
from rbd.numerics.integration import integrate

GRID = np.arange(-40, 60, 1 / 64)
TIMES = np.r_[-np.inf, -3, 0, np.arange(0.25, 12, 0.25), 1e300, np.inf]


def s_curve(u):
    u = np.clip(u, 0, 1)
    return np.where(u < 0.5, 2 * u**2, 1 - 2 * (1 - u) ** 2)


def logistic(x, mean, sd):
    return 1 / (1 + np.exp(np.pi * (mean - x) / (math.sqrt(3) * sd)))


RANDOM = [
    (rbd.Exponential(rate=0.5), stats.expon(scale=2)),
    (rbd.Exponential(mean=3), stats.expon(scale=3)),
    (rbd.Weibull(scale=3, shape=0.3), stats.weibull_min(0.3, scale=3)),
    (rbd.Weibull(scale=3, shape=2, location=-1), stats.weibull_min(2, -1, 3)),
    (rbd.Lognormal(mu=1, sigma=3), stats.lognorm(3, scale=math.e)),
    (rbd.Normal(mean=2, sd=3), stats.norm(2, 3)),
    (rbd.Gamma(shape=2.5, scale=2), stats.gamma(2.5, scale=2)),
    (Distribution(stats.rayleigh(scale=2)), stats.weibull_min(2, scale=math.sqrt(8))),
]
FUZZY = [
    (rbd.FuzzyGaussian(mode=5, spread=2), lambda x: np.exp(-(((x - 5) / 2) ** 2))),
    (rbd.FuzzyGaussian(mode=5, left=1, right=3), lambda x: np.exp(-(((x - 5) / np.where(x < 5, 1, 3)) ** 2))),
    (rbd.FuzzyTriangular(low=-1, mode=3, high=8), lambda x: np.interp(x, [-1, 3, 8], [0, 1, 0])),
    (rbd.FuzzyTriangular(low=2, mode=2, high=8), lambda x: np.interp(x, [2, 8], [1, 0], left=0)),
    (rbd.FuzzyTriangular(low=2, mode=8, high=8), lambda x: np.interp(x, [2, 8], [0, 1], right=0)),
    (rbd.FuzzyTriangular(low=4, mode=4, high=4), lambda x: 1.0 * (x == 4)),
    (rbd.FuzzyTrapezoid(low=1, core_low=2, core_high=4, high=8), lambda x: np.interp(x, [1, 2, 4, 8], [0, 1, 1, 0])),
    (rbd.FuzzyPi(mode=5, spread=4), lambda x: s_curve(1 - abs(x - 5) / 4)),
    (rbd.FuzzyRamp(zero=2, one=6), lambda x: np.clip((x - 2) / 4, 0, 1)),
    (rbd.FuzzyRamp(zero=6, one=2), lambda x: np.clip((6 - x) / 4, 0, 1) * (x >= 0)),
    (rbd.FuzzyS(zero=2, one=6), lambda x: s_curve((x - 2) / 4)),
    (rbd.FuzzySine(zero=6, one=2), lambda x: (1 - np.cos(np.pi * np.clip((6 - x) / 4, 0, 1))) / 2 * (x >= 0)),
    (
        rbd.FuzzyPoints(points=[(1, 0.25), (3, 1), (4, 1), (4, 0.5), (6, 0.5), (8, 0)]),
        lambda x: np.where(x <= 4, np.interp(x, [1, 3], [0.25, 1], left=0), np.interp(x, [6, 8], [0.5, 0])),
    ),
]
UNCERTAIN = [
    (rbd.Zigzag(low=1, median=2, high=6), lambda x: np.interp(x, [1, 2, 6], [0, 0.5, 1])),
    (rbd.Zigzag(low=-1, median=2, high=6), lambda x: np.interp(x, [-1, 2, 6], [0, 0.5, 1])),
    (rbd.UncertainLinear(low=1, high=6), lambda x: np.interp(x, [1, 6], [0, 1])),
    (rbd.UncertainNormal(mean=3, sd=2), lambda x: logistic(x, 3, 2)),
    (rbd.UncertainLognormal(mu=1, sigma=1.5), lambda x: logistic(np.log(x), 1, 1.5)),
    (rbd.UncertainPoints(points=[(1, 0), (2, 0.2), (7, 1)]), lambda x: np.interp(x, [1, 2, 7], [0, 0.2, 1])),
]
ALL = [lifetime for lifetime, _ in RANDOM + FUZZY + UNCERTAIN]


def each(table):
    return pytest.mark.parametrize(("lifetime", "definition"), table, ids=[type(row[0]).__name__ for row in table])


@each(RANDOM)
def test_a_random_lifetime_is_scipy_s_in_both_tails(lifetime, definition):
    times = np.r_[-5, 1e-30, 0.5, 4, definition.isf(1e-100)]
    assert_allclose(lifetime.survival(times), definition.sf(times), rtol=1e-11)
    assert_allclose(lifetime.failure(times), definition.cdf(times), rtol=1e-11)
    assert_allclose(lifetime.density(times), definition.pdf(times), rtol=1e-11)
    assert_allclose(lifetime.alpha_cut([0, 0.1, 1]), definition.interval([1, 0.9, 0]), rtol=1e-11)
    assert (lifetime.survival(np.inf), lifetime.failure(np.inf), lifetime.density(np.inf)) == (0, 1, 0)


@each(FUZZY)
def test_a_fuzzy_lifetime_s_survival_is_its_credibility(lifetime, definition):
    assert_allclose(lifetime.membership(GRID), definition(GRID), atol=1e-14)
    points = np.union1d(GRID, GRID + 1e-10)
    for t in TIMES[1:-2]:
        above, up_to = definition(points[points > t]).max(), definition(points[points <= t]).max()
        assert lifetime.survival(t) == pytest.approx((above + 1 - up_to) / 2, abs=1e-9)
        assert lifetime.failure(t) == pytest.approx((up_to + 1 - above) / 2, abs=1e-9)


@each(FUZZY)
@pytest.mark.parametrize("alpha", [0.1, 0.5, 1])
def test_an_alpha_cut_holds_the_values_that_possible(lifetime, definition, alpha):
    inside = GRID[definition(GRID) >= alpha - 1e-12]
    assert_allclose(np.minimum(lifetime.alpha_cut(alpha), GRID[-1]), inside[[0, -1]], atol=1 / 64)


@each(FUZZY)
def test_the_slope_is_that_of_membership_just_below(lifetime, definition):
    x = np.arange(0.25, 10, 0.25)
    with np.errstate(all="ignore"):
        assert_allclose(lifetime._slope(x), (definition(x - 1e-7) - definition(x - 2e-7)) / 1e-7, atol=1e-6)


@each(UNCERTAIN)
def test_an_uncertain_lifetime_follows_its_distribution(lifetime, definition):
    times, alphas = np.arange(0.25, 12, 0.25), np.array([0.1, 0.5, 1])
    assert_allclose(lifetime.failure(times), definition(times), atol=1e-14)
    assert_allclose(lifetime.survival(times), 1 - definition(times), atol=1e-14)
    assert_allclose(definition(np.array(lifetime.alpha_cut(alphas))), [alphas / 2, 1 - alphas / 2])


@pytest.mark.parametrize("lifetime", ALL, ids=lambda lifetime: type(lifetime).__name__)
def test_the_mttf_is_the_area_under_the_curve(lifetime):
    assert lifetime.mttf() == pytest.approx(integrate(lifetime.survival, [1]), rel=1e-9)


@pytest.mark.parametrize(
    ("lifetime", "mttf"),
    [
        (rbd.FuzzyTriangular(low=50, mode=80, high=140), (50 + 2 * 80 + 140) / 4),
        (rbd.FuzzyGaussian(mode=100, left=5, right=9), 100 + math.sqrt(math.pi) * (9 - 5) / 4),
        (rbd.FuzzyRamp(zero=6, one=2), 2),
        (rbd.FuzzyRamp(zero=2, one=6), math.inf),
        (rbd.UncertainLognormal(mu=0, sigma=2), math.inf),
        (Distribution(stats.halfcauchy()), math.inf),
    ],
)
def test_the_mttf_has_its_closed_form(lifetime, mttf):
    assert lifetime.mttf() == pytest.approx(mttf, rel=1e-10)


@pytest.mark.parametrize(
    ("measure", "survival"),
    [("probability", 0.8), ("failure_probability", 0.2), ("belief", 0.8), ("possibility", 0.4), ("necessity", 0.9)],
)
def test_a_fixed_value_is_read_by_its_measure(measure, survival):
    assert_allclose(Fixed(0.8, measure).survival([0, np.inf]), survival)
    assert_allclose(Fixed(0.8, measure).failure([0, np.inf]), 1 - survival)


def test_blocks_evaluated_together_equal_blocks_evaluated_alone():
    scaled = [rescale_lifetime(lifetime, 1.5) for lifetime in ALL if not isinstance(lifetime, Distribution)]
    lifetimes = [*ALL, *scaled, Fixed(0.9), Fixed(0.5), Fixed(0.9, "necessity"), ALL[0]]
    curves, alphas = Curves(lifetimes), np.array([0, 0.3, 1])
    survival, failure = curves.survival_and_failure(TIMES)
    assert_allclose(survival, [lifetime.survival(TIMES) for lifetime in lifetimes], rtol=1e-13)
    assert_allclose(failure, [lifetime.failure(TIMES) for lifetime in lifetimes], rtol=1e-13)
    assert_allclose(
        np.stack(curves.quantiles(alphas), 1), [lifetime.alpha_cut(alphas) for lifetime in lifetimes], 1e-13
    )
    random = [lifetime for lifetime in lifetimes if hasattr(lifetime, "density")]
    assert_allclose(Curves(random).densities(TIMES), [lifetime.density(TIMES) for lifetime in random], rtol=1e-13)
    assert_array_equal(np.isnan(survival + failure), False)


@each(RANDOM)
@pytest.mark.parametrize("share", [1e-120, 1e-9, 0.05, 1])
def test_a_share_of_a_lifetime_has_that_share_of_its_failure_rate(lifetime, definition, share):
    part, times = share_of(lifetime, share), np.array([1e-9, 0.5, 4, 20])
    exponent = share * np.where(times < 1, np.log1p(-definition.cdf(times.clip(max=1))), definition.logsf(times))
    assert_allclose(part.failure(times), -np.expm1(exponent), rtol=1e-11)
    rate = definition.pdf(times) / definition.sf(times)
    assert_allclose(part.density(times), share * rate * np.exp(exponent), rtol=1e-11)


def test_a_small_share_lives_on_where_the_whole_has_underflowed():
    # For a gamma of shape 2, S = (1 + t) exp(-t) and the failure rate is t/(1 + t).
    part, t = share_of(rbd.Gamma(shape=2, scale=1), 1e-4), 5000
    survival = math.exp(1e-4 * (math.log1p(t) - t))
    assert part.survival(t) == pytest.approx(survival, rel=1e-12)
    assert part.density(t) == pytest.approx(1e-4 * t / (1 + t) * survival, rel=1e-8)


def test_a_share_of_a_fixed_value_keeps_a_tiny_failure_probability():
    assert share_of(Fixed(1e-20, "failure_probability"), 0.1).failure(0) == pytest.approx(1e-21, abs=0)
    assert share_of(rbd.Exponential(rate=1), 0).survival(np.inf) == 1


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: rbd.Exponential(), "exactly one"),
        (lambda: rbd.Exponential(rate=1, mean=1), "exactly one"),
        (lambda: rbd.Weibull(scale=-1, shape=0), "2 problems"),
        (lambda: rbd.FuzzyGaussian(mode=1, left=1), "both left and right"),
        (lambda: rbd.FuzzyTriangular(low=3, mode=2, high=4), "increasing order"),
        (lambda: rbd.FuzzyRamp(zero=1, one=1), "must differ"),
        (lambda: rbd.FuzzyPoints(points=[(0, 0), (1, 0.9), (2, 0)]), "not normal"),
        (lambda: rbd.FuzzyPoints(points=[(0, 1), (1, 0.2), (2, 0.5)]), "not convex"),
        (lambda: rbd.UncertainPoints(points=[(0, 0), (1, 0.9)]), "from 0 to 1"),
        (lambda: rbd.UncertainPoints(points=[(0, 0), (1, 0.6), (2, 0.5), (3, 1)]), "must not decrease"),
        (lambda: Distribution(stats.poisson(3)), "continuous"),
        (lambda: Distribution(stats.gamma), "frozen"),
        (lambda: rbd.Exponential(rate=1).alpha_cut(1.5), "between 0 and 1"),
        (lambda: rbd.Exponential(rate=1).survival(math.nan), "not nan"),
    ],
)
def test_what_is_no_lifetime_is_refused(build, message):
    with pytest.raises(rbd.ModelError, match=message):
        build()
