"""Standby groups of exponential units, against closed forms in many digits."""

import subprocess
import sys

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats

import rbd

L1, L2, LK, P = 2e-3, 5e-4, 3e-4, 0.9
TIMES = np.array([0, 1, 100, 1000, 1e4, 1e5])
R1, R2, RK = np.exp(-np.outer([L1, L2, LK], TIMES))


def group(*rates, **switch):
    return rbd.Standby(units=[rbd.Exponential(rate=rate) for rate in rates], **switch)


@pytest.mark.parametrize(
    ("switch", "reliability", "mttf"),
    [
        ({}, R1 + L1 / (L1 - L2) * (R2 - R1), 1 / L1 + 1 / L2),
        ({"switch": P}, R1 + P * L1 / (L1 - L2) * (R2 - R1), 1 / L1 + P / L2),
        ({"switch": 0}, R1, 1 / L1),
        (
            {"switch": rbd.Exponential(rate=LK)},
            R1 + L1 / (LK + L1 - L2) * (R2 - R1 * RK),
            1 / L1 + L1 / (L2 * (L1 + LK)),
        ),
        (
            {"switch": rbd.Exponential(rate=LK), "switch_failure": "fatal"},
            RK * (R1 + L1 / (L1 - L2) * (R2 - R1)),
            1 / (L1 + LK) + L1 / (L1 + LK) / (L2 + LK),
        ),
    ],
    ids=["perfect", "on demand", "useless", "latent", "fatal"],
)
def test_two_units_follow_the_closed_form_of_their_switch(switch, reliability, mttf):
    pair = group(L1, L2, **switch)
    assert_allclose(pair.survival(TIMES), reliability, rtol=1e-12)
    assert_allclose(pair.failure(TIMES), 1 - reliability, atol=1e-15)
    assert pair.mttf() == pytest.approx(mttf, rel=1e-11)


@pytest.mark.parametrize("gap", [0, 1e-15, 1e-12])
def test_equal_and_nearly_equal_rates_give_the_limit(gap):
    pair = group(L1, L1 * (1 + gap), switch=P)
    assert_allclose(pair.survival(TIMES), R1 * (1 + P * L1 * TIMES), rtol=1e-9)


def test_a_latent_switch_gives_the_limit_where_its_denominator_is_zero():
    pair = group(L1, L1 + LK, switch=rbd.Exponential(rate=LK))
    assert_allclose(pair.survival(TIMES), R1 + L1 * TIMES * R1 * RK, rtol=1e-12)


def test_equal_units_are_erlang_far_into_both_tails():
    times, erlang, twelve = np.geomspace(1e-20, 600, 60), stats.gamma(12), group(*[1] * 12)
    assert_allclose(twelve.failure(times), erlang.cdf(times), rtol=1e-12)
    assert_allclose(twelve.survival(times), erlang.sf(times), rtol=1e-12)
    assert_allclose(twelve._density(times), erlang.pdf(times), rtol=1e-12)
    assert_allclose(twelve.alpha_cut(0.01), erlang.interval(0.99), rtol=1e-12)


def test_rates_fifteen_decades_apart_keep_their_digits():
    rates, times = [1e6, 1e-9, 1.0, 1 + 1e-9, 3e-4], np.geomspace(1e-12, 5e11, 25)
    with mpmath.workdps(200):
        exact = [mpmath.mpf(rate) for rate in rates]
        weights = [mpmath.fprod(other / (other - rate) for other in exact if other != rate) for rate in exact]
        survival = [mpmath.fdot(weights, [mpmath.exp(-rate * t) for rate in exact]) for t in times]
        failure = [float(1 - value) for value in survival]
    assert_allclose(group(*rates).survival(times), np.array(survival, float), rtol=1e-12)
    assert_allclose(group(*rates).failure(times), failure, rtol=1e-12)


def test_a_latent_switch_must_outlive_each_handover():
    # Units 1, 2 and 3 with the switch alive, then units 1 and 2 with it dead.
    generator = np.array(
        [[-1.5, 1, 0, 0.5, 0], [0, -2.5, 2, 0, 0.5], [0, 0, -3, 0, 0], [0, 0, 0, -1, 0], [0, 0, 0, 0, -2]]
    )
    three = group(1, 2, 3, switch=rbd.Exponential(rate=0.5))
    for t in (0.1, 1, 10):
        assert three.survival(t) == pytest.approx(linalg.expm(generator * t)[0].sum(), rel=1e-12)


def test_exponential_units_need_no_scipy():
    script = (
        "import sys, rbd; unit = rbd.Exponential(rate=1);"
        "rbd.Standby(units=[unit, unit], switch=unit, switch_failure='fatal').mttf();"
        "sys.exit('scipy' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
