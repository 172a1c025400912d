"""The algebra of gaps and sums, against dense matrices."""

import numpy as np
import pytest
from scipy.linalg import toeplitz

import sarfima as sf
from sarfima.processes import conditioning
from sarfima.processes.conditioning import Conditional, Regression
from sarfima.processes.filters import difference
from sarfima.processes.gaps import Gaps
from sarfima.processes.toeplitz import Toeplitz

SIZE = 260
DIFFERENCES = [{}, {1: 1}, {1: 1, 4: 1}]
PROCESS = sf.Sarfima(p=1, seasons=[4]).process({"d": 0.25, "D.4": 0.15, "ar.L1": 0.4, "sigma": 1.3})


def holes(differences):
    rng = np.random.default_rng(1)
    y = rng.normal(size=SIZE).cumsum()
    y[rng.random(SIZE) < 0.4] = y[:2] = y[100:130] = y[-3:] = np.nan
    return Gaps.of(y, differences)


def sums(differences):
    totals = np.random.default_rng(2).normal(size=60)
    totals[[7, 30, 31]] = np.nan
    edges = 5 + np.r_[0, np.resize([3, 1, 5, 6], 60).cumsum()]
    return Gaps.of_sums(totals, edges, 2 + np.sin(np.arange(SIZE) / 9), differences)


def dense(gaps, acvf):
    patterns = gaps.spread(np.eye(len(gaps)))
    rows, inverse = difference(patterns, gaps.differences), np.linalg.inv(toeplitz(acvf))
    return patterns, rows, inverse, rows @ inverse @ rows.T


@pytest.fixture(params=[(make, d) for make in (holes, sums) for d in DIFFERENCES])
def gaps(request):
    make, differences = request.param
    return make(differences)


@pytest.mark.parametrize("by_columns", [False, True])
def test_exact_algebra(gaps, by_columns, monkeypatch):
    monkeypatch.setattr(conditioning, "cheaper_by_columns", lambda gaps: by_columns)
    acvf = PROCESS.acvf(gaps.values.size - 1)
    patterns, rows, inverse, precision = dense(gaps, acvf)
    known = Conditional(Toeplitz(acvf), gaps)
    covariance = np.linalg.inv(precision)
    assert known.exact
    expected = np.linalg.slogdet(precision)[1] - np.linalg.slogdet(inverse)[1]
    assert known.log_determinant == pytest.approx(expected, abs=1e-7)
    unknowns = known.complete(gaps.values[None])[0][0]
    np.testing.assert_allclose(unknowns, -covariance @ rows @ inverse @ gaps.values, atol=1e-7)
    variances = np.diag(patterns.T @ covariance @ patterns)
    np.testing.assert_allclose(known.variances(), variances, rtol=1e-7, atol=1e-9)
    projected = inverse - inverse @ rows.T @ covariance @ rows @ inverse
    slopes = [np.trace(projected, lag) for lag in range(acvf.size)]
    np.testing.assert_allclose(known.determinant_gradient(), slopes, atol=1e-6)


def test_a_banded_precision_keeps_means_exact_and_the_rest_close(gaps):
    acvf = PROCESS.acvf(gaps.values.size - 1)
    exact, banded = (Conditional(Toeplitz(acvf), gaps, order) for order in (None, 40))
    assert gaps.edges(40).size > 3
    design = np.vstack([np.cos(np.arange(acvf.size)), np.arange(acvf.size) ** 2.0])
    first, second = (Regression(matrix, design, gaps.values) for matrix in (exact, banded))
    np.testing.assert_allclose(second.unknowns, first.unknowns, atol=1e-5)
    np.testing.assert_allclose(second.coefficients, first.coefficients, rtol=1e-6)
    np.testing.assert_allclose(banded.variances(), exact.variances(), rtol=0.15, atol=1e-9)
    assert banded.log_determinant == pytest.approx(exact.log_determinant, abs=1)


def test_a_banded_precision_is_exact_for_an_autoregression(gaps):
    process = sf.Sarfima(p=2).process({"d": 0, "ar.L1": 0.5, "ar.L2": 0.3, "sigma": 2})
    acvf = process.acvf(gaps.values.size - 1)
    patterns, _, _, precision = dense(gaps, acvf)
    banded, covariance = Conditional(Toeplitz(acvf), gaps, 20), np.linalg.inv(precision)
    draws, last = banded.errors(np.eye(len(gaps))), banded.whiten(np.eye(70))
    np.testing.assert_allclose(draws.T @ draws, covariance, rtol=1e-6, atol=1e-6)
    np.testing.assert_allclose(last @ last.T, covariance[-70:, -70:], rtol=1e-6, atol=1e-6)
    variances = np.diag(patterns.T @ covariance @ patterns)
    np.testing.assert_allclose(banded.variances(), variances, rtol=1e-7, atol=1e-9)


def test_the_banded_determinant_has_the_slopes_that_it_reports(gaps):
    acvf = PROCESS.acvf(gaps.values.size - 1)
    change = 1e-6 * np.random.default_rng(3).normal(size=acvf.size)
    above, below, here = (Conditional(Toeplitz(acvf + k * change), gaps, 30) for k in (1, -1, 0))
    slopes = here.determinant_gradient()
    slopes[0] /= 2
    expected = (above.log_determinant - below.log_determinant) / 4
    assert slopes @ change == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("differences", DIFFERENCES, ids=str)
def test_one_step_errors_with_a_short_reach_are_close(differences, monkeypatch):
    gaps = holes(differences)
    known = Conditional(Toeplitz(PROCESS.acvf(gaps.values.size - 1)), gaps)
    errors, variances = known.innovations(gaps.values)
    monkeypatch.setattr(conditioning, "filter_order", lambda *_: (80, 70))
    close_errors, close_variances = known.innovations(gaps.values)
    np.testing.assert_allclose(close_variances, variances, rtol=0.05)
    np.testing.assert_allclose(close_errors / variances**0.5, errors / variances**0.5, atol=0.15)
