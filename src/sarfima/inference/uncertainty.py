"""The covariance of a fit's estimates."""

import numpy as np
from scipy.special import ndtri

from sarfima.estimation.objective import Objective
from sarfima.estimation.sample import Sample
from sarfima.estimation.space import Space
from sarfima.kernels.types import Floats
from sarfima.processes.covariance import Covariances
from sarfima.processes.filters import difference
from sarfima.processes.information import invert
from sarfima.processes.process import Process
from sarfima.series.products import lag_products

_STEP = 2e-5
_DRAWS = 600  # Their noise in a standard error is 3%.


def normal_reach(level: float) -> float:
    """The half-width, in standard deviations, of a central interval."""
    return float(ndtri((1 + level) / 2))


def asymptotic_covariance(process: Process, space: Space, count: int) -> Floats:
    """From Fisher's information, for the process's parameters. Fixed ones have zeros."""
    free = [*space.free, *([] if space.variance else [len(space.names)])]
    covariance = np.zeros(process.information.shape)
    covariance[np.ix_(free, free)] = invert(process.information[np.ix_(free, free)]) / count
    return covariance


def unknown_covariance(space: Space) -> Floats:
    """NaN for the process's free parameters."""
    free = np.array([name not in space.fixed for name in space.model.parameter_names])
    return np.where(np.outer(free, free), np.nan, 0.0)


def observed_covariance(process: Process, likelihood: Objective) -> Floats | None:
    """The same from the likelihood's own curvature.

    It is NaN if that is not positive, or if a bound holds the estimate so far from the likelihood's
    peak that a 95% interval about the peak would miss it. It is None, for the asymptotic formula
    to stand in, if a bound holds it more than a standard error away.

    With few cycles of a season, or with seasonal means, a sample holds much less information than
    the asymptotic formula says.
    """
    space = likelihood.space
    x = space.coordinates(process.shape_values)
    gradients, sigmas = np.empty((x.size + 1, x.size)), np.empty(x.size + 1)
    # Near a unit root the step is smaller, and leads away from it.
    scales = space.step_scales(x)
    steps = _STEP * np.where(scales < 1, -np.sign(x) * scales / 4, 1.0)
    for k, step in enumerate([np.zeros(x.size), *np.diag(steps)]):
        if (point := likelihood.evaluate(x + step, gradients[k])).objective == np.inf:
            return None
        sigmas[k] = np.sqrt(point.variance)
    hessian = (gradients[1:] - gradients[0]) / steps[:, None]
    inverse = invert((hessian + hessian.T) / 2)
    if not (distance := gradients[0] @ inverse @ gradients[0]) < normal_reach(0.95) ** 2:
        return unknown_covariance(space)
    if distance > 1:
        return None
    # σ is profiled out: it moves with the other estimates, and has its own error besides.
    chain = np.column_stack([space.directions(x), (sigmas[1:] - sigmas[0]) / steps])
    covariance = chain.T @ inverse @ chain
    if not space.variance:
        covariance[-1, -1] += sigmas[0] ** 2 / (2 * (likelihood.count - likelihood.shape[1]))
    return covariance


def masked_covariance(process: Process, space: Space, sample: Sample) -> Floats:
    """The sandwich for the debiased Whittle likelihood of a series with gaps.

    Gaps make the ordinates dependent, so the score's variance is simulated, from a fixed seed.
    """
    from sarfima.estimation.debiased_whittle import MaskedPeriodogram

    masked, values, size = MaskedPeriodogram(sample), process.shape_values, sample.residuals.size
    covariances = Covariances(process.model, size)
    expected = masked.expected(covariances(values))
    steps = 1e-6 * np.eye(values.size)[space.free]
    scores = [masked.expected(covariances(values + step)) / expected - 1 for step in steps]
    scores += [] if space.variance else [np.full(expected.size, 2e-6 / process.numbers[-1])]
    derivatives = np.reshape(scores, (-1, expected.size)) / 1e-6
    weights = invert(derivatives @ derivatives.T) @ (derivatives / (process.sigma2 * expected))
    generator, block, draws = np.random.default_rng(0), max(1, min(_DRAWS, 2**22 // size)), []
    for _ in range(min(_DRAWS // block, 40)):
        series = process.simulate(size + sample.gaps.lost, block, generator)
        draws.append(masked.of(difference(series, sample.gaps.differences)) @ weights.T)
    free = [*space.free, *([] if space.variance else [values.size])]
    covariance = np.zeros((values.size + 1, values.size + 1))
    if free:
        covariance[np.ix_(free, free)] = np.cov(np.vstack(draws).T)
    return covariance


def regression_covariance(process: Process, sample: Sample, generalised: bool) -> Floats:
    """Of the free coefficients: by generalised least squares, or else of the sample mean."""
    size, count = sample.residuals.size, len(sample.regressors)
    if not count:
        return np.zeros((0, 0))
    acvf = process.acvf(size - 1)
    if not generalised:
        pairs = lag_products(sample.regressors * ~sample.gaps.touched)
        return np.array([[(2 * pairs @ acvf - pairs[0] * acvf[0]) / sample.count**2]])
    root = sample.solver(banded=True).solve(acvf).root()
    return root.T @ root
