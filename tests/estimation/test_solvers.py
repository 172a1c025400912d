"""Every solver, and every model's fast paths, against one dense computation."""

import numpy as np
import pytest
from scipy.linalg import toeplitz

import sarfima as sf
from sarfima.estimation.data import Data
from sarfima.estimation.design import Design
from sarfima.estimation.exact import EXACT, GaussianLikelihood
from sarfima.estimation.regressors import Coding
from sarfima.estimation.search import USUAL
from sarfima.estimation.space import COVARIANCE_MARGIN, Space
from sarfima.processes.contrasts import Contrasts
from sarfima.processes.solvers.dense import DenseSolver, SumsSolver
from sarfima.processes.solvers.fourier import FourierSolver
from sarfima.processes.solvers.stationary import LevinsonSolver, ToeplitzSolver
from sarfima.series.values import Observed
from zoo import every_process, process_named

SIZE = 61
MISSING = [3, 20, 21, 22, 47]


def sample_of(missing=(), trend="ct", means=((4.0, 2), (10.3, 1)), differences=None):
    y, exog = np.random.default_rng(1).normal(size=(2, SIZE))
    y[list(missing)] = np.nan
    design = Design(trend, means, Coding(("x",)), differences or {})
    return Data(Observed(y), exog[None], design, None).sample({})


def of_sums(sample, width):
    """Each value as a sum of so many of a finer series, and the matrix that does the summing."""
    starts = width * np.arange(sample.count)
    if width == 1:
        contrasts, inner = Contrasts.of_uneven(starts, starts + 1, 0), DenseSolver
    else:
        contrasts, inner = Contrasts.of_even(starts, width, {}), LevinsonSolver
    solver = SumsSolver(contrasts, inner(sample.residuals, sample.regressors))
    return solver, np.kron(np.eye(sample.count), np.ones(width))


def case(name):
    """A sample, its solver, and the matrix that takes the stationary series to what is observed."""
    sample = sample_of(
        MISSING * (name in ("gaps", "banded")),
        *{"fourier, no constant": ["n"], "fourier, differenced": ["c", ((6.0, 3),), {1: 2}]}.get(
            name, []
        ),
    )
    values, regressors, gaps = sample.residuals, sample.regressors, sample.gaps
    if name in ("dense", "sums"):
        return sample, *of_sums(sample, 1 if name == "dense" else 3)
    if name == "levinson":
        solver = LevinsonSolver(values, regressors)
    elif name.startswith("fourier"):
        solver = FourierSolver(values, regressors, sample.excluded_frequencies, sample.cycle)
    else:
        solver = ToeplitzSolver(
            values, regressors, gaps, 40 if name == "banded" else values.size - 1
        )
    return sample, solver, np.eye(values.size)[~gaps.touched]


def dense(model, values, sample, observing, restricted):
    """The objective, the log-likelihood, σ², the coefficients and their standard errors."""
    seen = ~sample.gaps.touched
    y, x = sample.residuals[seen], sample.regressors[:, seen].T
    process = model.process(dict(zip(model.parameter_names, [*values, 1], strict=True)))
    covariance = observing @ toeplitz(process.acvf(observing.shape[1] - 1)) @ observing.T
    inverse, log_determinant = np.linalg.inv(covariance), np.linalg.slogdet(covariance)[1]
    precision = x.T @ inverse @ x
    change = np.linalg.solve(precision, x.T @ inverse @ y)
    squares, freedom = (
        (y - x @ change) @ inverse @ (y - x @ change),
        y.size - restricted * change.size,
    )
    variance = squares / freedom
    twice = freedom * (np.log(2 * np.pi * variance) + 1) + log_determinant
    objective = (twice + restricted * np.linalg.slogdet(precision)[1]) / 2
    llf = -(y.size * np.log(2 * np.pi * variance) + log_determinant + squares / variance) / 2
    errors = np.sqrt(np.linalg.inv(precision).diagonal())
    return np.r_[objective, llf, variance, sample.least_squares + change, errors]


SOLVERS = ["levinson", "toeplitz", "gaps", "banded", "sums", "dense"]
SOLVERS += ["fourier", "fourier, no constant", "fourier, differenced"]


@every_process
@pytest.mark.parametrize("restricted", [False, True])
@pytest.mark.parametrize("name", SOLVERS)
def test_the_likelihood_and_its_gradient_are_the_dense_ones(name, restricted, process):
    model, (sample, solver, observing) = process.model, case(name)
    space = Space.of(model, {}, COVARIANCE_MARGIN)
    x = space.coordinates(process.shape_values)
    likelihood = GaussianLikelihood(space, sample, restricted, solver, observing.shape[1])
    point = likelihood.evaluate(x, gradient := np.empty(x.size))
    found = np.r_[point[:3], point.coefficients, np.sqrt((point.root() ** 2).sum(axis=0))]

    def at(place):
        return dense(model, space.values(place), sample, observing, restricted)

    # An autoregression of order 40 stands in for the process in the gaps' determinant.
    allowed = 1e-2 if name == "banded" else 1e-7
    np.testing.assert_allclose(found, at(x), rtol=0, atol=allowed)
    slopes = [(at(x + step)[0] - at(x - step)[0]) / 2e-5 for step in 1e-5 * np.eye(x.size)]
    np.testing.assert_allclose(gradient, slopes, rtol=1e-4, atol=10 * allowed + 1e-4)


@pytest.mark.parametrize("has_mean", [False, True])
def test_the_batch_kernel_gives_the_dense_likelihood(has_mean):
    process = process_named("arfima")
    space, rows = Space.of(process.model, {}, COVARIANCE_MARGIN), process.simulate(SIZE, 3, rng=1)
    found = EXACT.fit_rows(space, rows, has_mean, USUAL)
    for row, values, llf in zip(rows, found.values, found.llf, strict=True):
        design = Design("c" if has_mean else "n", (), Coding(), {})
        sample = Data(Observed(row), np.empty((0, SIZE)), design, None).sample({})
        assert llf == pytest.approx(dense(process.model, values, sample, np.eye(SIZE), False)[1])


@every_process
def test_each_models_fast_paths_agree_with_its_density(process):
    sf.check_model(process.model, process.params)
    sf.check_model(process.model)
