import math

import numpy as np
import pytest

import rbd

METHODS = "bijective", "most-specific", "uncertainty-preserving"


def distributions():
    """With ties and zeros."""
    generator = np.random.default_rng(4)
    for _ in range(60):
        weights = np.r_[generator.integers(0, 6, generator.integers(0, 7)), generator.integers(1, 6)]
        yield weights / weights.sum()


def test_the_bijective_transformation_sums_the_minima():
    for p in distributions():
        assert rbd.to_possibility(p) == pytest.approx([sum(min(a, b) for b in p) for a in p])


def test_the_bijective_transformation_has_an_inverse():
    for p in distributions():
        assert rbd.to_probability(rbd.to_possibility(p)) == pytest.approx(p)


def test_the_most_specific_transformation_sums_the_probabilities_that_are_no_larger():
    for p in distributions():
        assert rbd.to_possibility(p, "most-specific") == pytest.approx([sum(b for b in p if b <= a) for a in p])


def test_probabilities_that_differ_by_rounding_are_equally_possible():
    assert rbd.to_possibility([0.3, 0.1 + 0.2, 0.4], "most specific") == pytest.approx([0.6, 0.6, 1])


def test_the_uncertainty_preserving_transformation_is_a_power_that_keeps_the_entropy():
    for p in distributions():
        possibilities = rbd.to_possibility(p, "uncertainty-preserving")
        pi = [*sorted(possibilities, reverse=True), 0]
        uncertainty = sum((pi[i - 1] - pi[i]) * math.log2(i**2 / sum(pi[:i])) for i in range(2, len(pi)))
        assert uncertainty == pytest.approx(-sum(a * math.log2(a) for a in p if a), abs=1e-12)
        inner = (p > 0) & (p < p.max())
        powers = np.log(possibilities[inner]) / np.log(p[inner] / p.max())
        assert powers == pytest.approx(powers[:1].repeat(len(powers)))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("p", [[1], [1, 0], [0.1] * 10, [0.5, 0.5, 1e-300], [1, 1e-20], [0.3, 0.1 + 0.2, 0.3, 0.1]])
def test_every_transformation_is_normal_and_keeps_the_order(method, p):
    pi = rbd.to_possibility(p, method)
    assert pi.max() == 1
    assert (np.diff(pi[np.argsort(p)]) >= -1e-15).all()
    assert (pi[np.array(p) == 0] == 0).all()


def test_zadehs_eggs_are_consistent_to_the_full():
    possible, probable = [1, 1, 1, 1, 0.8, 0.6, 0.4, 0.2], [0.1, 0.8, 0.1, 0, 0, 0, 0, 0]
    assert rbd.consistency(possible, probable) == 1
    assert rbd.consistency(possible, probable[::-1]) == pytest.approx(0.06 + 0.32 + 0.02)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: rbd.to_possibility([0.5, 0.4]), "add up to 1, not to 0.9"),
        (lambda: rbd.to_possibility([1.5, -0.5]), "between 0 and 1"),
        (lambda: rbd.to_possibility([]), "a number for each outcome"),
        (lambda: rbd.to_possibility([1], "bijectiv"), 'Did you mean "bijective"'),
        (lambda: rbd.to_probability([0.5, 0.2]), "not normal"),
        (lambda: rbd.consistency([1, 1], [1]), "there are 2 and 1"),
    ],
)
def test_what_is_no_distribution_is_refused(call, complaint):
    with pytest.raises(rbd.ModelError, match=complaint):
        call()
