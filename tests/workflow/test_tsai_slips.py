"""What the workflow says of the slips in Tsai (2006), against plain computations."""

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.optimize import minimize_scalar
from scipy.special import comb, gamma

from scripts.tsai_2006.notation import process_of
from scripts.tsai_2006.tail_term import density, fit_as_published


def plain_fit(y, r):
    j = np.arange(1, (len(y) - 1) // 2 + 1)
    ordinates = np.abs(np.fft.fft(y)[j]) ** 2 / (2 * np.pi * len(y))

    def objective(d):
        g = density(2 * np.pi * j / len(y), r, d)
        return np.log(g).sum() + len(j) * np.log(np.mean(ordinates / g)) + len(j)

    found = minimize_scalar(objective, bounds=(0, 0.5), options={"xatol": 1e-9})
    return found.fun, r + found.x


@pytest.mark.parametrize("cut", [1, 100])
def test_the_density_is_eq_7_term_by_term(cut):
    w, eta = np.array([0.01, 1, 3]), 1.2
    ends = sum((2 * np.pi * cut + sign * w) ** (-2 * eta - 1) for sign in (-1, 1))
    h = (2 * np.pi) ** (2 * eta + 1) / (2 * eta + 1) * ends
    h += sum(abs(w + 2 * k * np.pi) ** (-2 * eta - 2) for k in range(-cut, cut + 1))
    np.testing.assert_allclose(density(w, 1, 0.2, cut), (2 * np.sin(w / 2)) ** 4 * h)


@pytest.mark.parametrize("eta", [0.01, 0.49, 1.25])
def test_interpolation_finds_what_a_search_finds(eta):
    rows = process_of(eta, 2).simulate(128, size=3, rng=1)
    expected = [min(plain_fit(y, r) for r in range(3)) for y in rows]
    found = fit_as_published(rows, max_r=2)[["objective", "eta"]]
    np.testing.assert_allclose(found, expected, atol=1e-5)


def test_it_gives_the_published_tree_ring_estimates(public_data):
    fit = fit_as_published(np.loadtxt(public_data("tsdl/ca531.dat"))[None], max_r=5).iloc[0]
    assert [fit["eta"], fit["sigma"]] == pytest.approx([0.2863, 0.0915], abs=5e-5)


def test_rounding_in_eq_5_is_enough_to_give_the_third_examples_published_aic(public_data):
    """At η = 3.42 the closed form cancels, so its likelihood is noisy in the last digits of η."""
    y = np.diff(np.loadtxt(public_data("tsdl/computer.dat")))
    y, sigma, lags = y - y.mean(), 2.3463, np.arange(99)

    def aic(eta):
        d = eta - 3
        terms = ((-1) ** k * comb(8, k) * abs(4.0 - lags - k) ** (2 * d + 7) for k in range(9))
        scale = 2 * np.pi * sigma**2 * gamma(1 - 2 * d) / gamma(d) / gamma(1 - d)
        covariance = toeplitz(scale / np.prod(2 * d + np.arange(8)) * sum(terms))
        fit = y @ np.linalg.solve(covariance, y) + np.linalg.slogdet(covariance)[1]
        return fit + len(y) * np.log(2 * np.pi) + 2

    low, high = np.quantile(
        [aic(eta) for eta in np.linspace(3.42215, 3.42225, 400)], [0.025, 0.975]
    )
    assert low < 511.43 < -2 * process_of(3.4222, sigma).loglike(y) + 2 < high
