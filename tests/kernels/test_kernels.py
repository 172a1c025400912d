"""Each kernel that no public function exposes by itself, against NumPy or SciPy."""

import os
import subprocess
import sys
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, optimize

import sarfima as sf
from references import dense_covariance
from sarfima.kernels import elementary
from sarfima.kernels.jit import few_searches
from sarfima.kernels.minimise import CONVERGED, GRADIENT, POINT, advance, new_search
from sarfima.kernels.polynomials import from_partials, to_partials
from sarfima.processes.toeplitz import Toeplitz
from zoo import every_process, make


@pytest.mark.parametrize(
    ("ours", "theirs", "points"),
    [
        (elementary.exp, np.exp, np.linspace(-690, 690, 2001)),
        (elementary.log, np.log, np.r_[np.geomspace(1e-300, 1e300, 999), np.linspace(0.5, 2, 998)]),
        (elementary.sine, np.sin, np.r_[np.linspace(-7, 7, 1000), np.geomspace(1e-200, 3e5, 999)]),
    ],
)
def test_elementary_functions_are_good_to_the_last_digits(ours, theirs, points):
    np.testing.assert_allclose([ours(x) for x in points], theirs(points), rtol=1e-15)
    assert np.isnan(ours(np.nan))


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(st.floats(-0.9, 0.9), min_size=1, max_size=6), st.sampled_from([-1, 1]))
def test_partial_autocorrelations_give_stable_polynomials_and_back(partials, sign):
    values = np.array(partials)
    from_partials(values, sign)
    assert np.abs(np.roots(np.r_[1, sign * values])).max(initial=0) < 1
    assert to_partials(values, sign, 1.0)
    np.testing.assert_allclose(values, partials, atol=1e-8)


@pytest.mark.parametrize("bound", [10.0, 1.5, 0.2])
def test_the_optimiser_agrees_with_scipy_under_linear_constraints(bound):
    constraints = np.array([[1.0, 1, 1, bound], [0, 0, -1, -0.05], [1, 0, 0, 2]])
    x = np.array([-0.5, 0.0, 0.1])
    limits = optimize.LinearConstraint(constraints[:, :3], ub=constraints[:, 3])
    peer = optimize.minimize(
        optimize.rosen, x, jac=optimize.rosen_der, constraints=limits, tol=1e-14
    )
    (trial, notes), curvature = new_search(x), np.eye(3)
    for _ in range(500):
        trial[GRADIENT], value = optimize.rosen_der(trial[POINT]), optimize.rosen(trial[POINT])
        if state := advance(x, curvature, constraints, 1e-13, notes, trial, value, False):
            break
    assert state == CONVERGED
    np.testing.assert_allclose(x, peer.x, atol=1e-5)


@pytest.mark.parametrize(
    ("size", "leaf"), [(1, 640), (2, 640), (3, 1), (97, 640), (97, 4), (258, 16)]
)
@pytest.mark.parametrize("d", [0.0, 0.2], ids=["interleaved", "whole"])
def test_toeplitz_algebra_equals_dense_algebra(size, leaf, d):
    covariance = dense_covariance(make(sf.Sarfima(seasons=[4]), d=d, D_4=0.25), size)
    rows = np.random.default_rng(1).standard_normal((2, size))
    matrix, factor, inverse = (
        Toeplitz(covariance[0], rows, leaf),
        np.linalg.cholesky(covariance),
        np.linalg.inv(covariance),
    )
    np.testing.assert_allclose(matrix.variances, factor.diagonal() ** 2)
    whitened = linalg.solve_triangular(factor, rows.T, lower=True).T
    np.testing.assert_allclose(matrix.innovations, whitened * factor.diagonal(), atol=1e-11)
    np.testing.assert_allclose(matrix.solve(rows), rows @ inverse, atol=1e-11)
    diagonals = [np.trace(inverse, lag) for lag in range(size)]
    np.testing.assert_allclose(matrix.inverse_diagonal_sums(), diagonals, atol=1e-10)


def test_the_superfast_likelihood_equals_the_plain_recursion_near_the_bound():
    process = make(sf.LimitingAggregate(p=1, seasons=[48]), d=0.29, D_48=0.2, ar_L1=0.9)
    y = process.simulate(30_000, rng=1)
    plain = Toeplitz(process.acvf(y.size - 1), y[None], leaf=y.size)
    terms = np.log(2 * np.pi * plain.variances) + plain.innovations[0] ** 2 / plain.variances
    assert process.loglike(y) == pytest.approx(-terms.sum() / 2, abs=1e-6)


FITS = """
import sarfima as sf
model = sf.Sarfima(seasons=[sf.Season(2, Q=1)])
y = model.process({"d": 0, "D.2": 0.2, "ma.S2.L1": 0.4, "sigma": 1}).simulate(41, size=1, rng=1)
print(*(model.fit_many(y, method, fixed={"d": 0}).llf[0] for method in ("exact", "css")))
for other in (sf.LimitingAggregate(), sf.FiniteAggregate(3, p=1)):
    print(other.fit_many(y, start={"d": 0.1}).llf[0])
"""


def test_the_kernels_give_the_same_fits_as_plain_python(capsys):
    """Python checks every index, and does each operation in the order written."""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    plain = subprocess.run(
        [sys.executable, "-c", FITS], env=environment, capture_output=True, text=True
    )
    assert plain.returncode == 0, plain.stderr
    exec(FITS, {})
    compiled = np.array(capsys.readouterr().out.split(), float)
    np.testing.assert_allclose(compiled, np.array(plain.stdout.split(), float), atol=1e-6)


@every_process
@pytest.mark.parametrize("method", ["whittle", "exact-reml"])
def test_drivers_give_the_same_fits_as_python(process, method):
    y = process.simulate(150, rng=1)
    with warnings.catch_warnings(action="ignore", category=sf.SarfimaWarning):
        compiled = process.model.fit(y, method=method)
        with few_searches():
            assert process.model.fit(y, method=method).llf == pytest.approx(compiled.llf, abs=1e-5)
