"""The covariance of a fit's estimates."""

import numpy as np
from scipy.special import ndtri

from sarfima.estimation.polishing import Likelihood
from sarfima.estimation.sample import Sample
from sarfima.estimation.space import Space
from sarfima.kernels.types import Floats
from sarfima.processes.gaps import Regression
from sarfima.processes.information import invert
from sarfima.processes.process import Process
from sarfima.processes.toeplitz import Toeplitz, lag_products

_STEP = 2e-5


def normal_reach(level: float) -> float:
    """The half-width, in standard deviations, of a central interval."""
    return float(ndtri((1 + level) / 2))


def asymptotic_covariance(process: Process, space: Space, count: int) -> Floats:
    """From Fisher's information, for the process's parameters. Fixed ones have zeros."""
    free = [*space.free, *([] if space.variance else [len(space.names)])]
    covariance = np.zeros(process.information.shape)
    covariance[np.ix_(free, free)] = invert(process.information[np.ix_(free, free)]) / count
    return covariance


def observed_covariance(process: Process, likelihood: Likelihood) -> Floats | None:
    """The same from the likelihood's own curvature; None if that is not positive, or if a bound
    holds the estimate more than a standard error from the likelihood's peak.

    With few cycles of a season, or with seasonal means, a sample holds much less information than
    the asymptotic formula says.
    """
    space, sample = likelihood.space, likelihood.sample
    x = space.coordinates(process.shape_values)
    gradients, sigmas = np.empty((x.size + 1, x.size)), np.empty(x.size + 1)
    for k, step in enumerate([np.zeros(x.size), *(_STEP * np.eye(x.size))]):
        if not np.isfinite(likelihood.evaluate(x + step, gradients[k])):
            return None
        sigmas[k] = np.sqrt(likelihood.last.variance)
    hessian = (gradients[1:] - gradients[0]) / _STEP
    inverse = invert((hessian + hessian.T) / 2)
    if not gradients[0] @ inverse @ gradients[0] < 1:
        return None
    # σ is profiled out: it moves with the other estimates, and has its own error besides.
    chain = np.column_stack([space.directions(x), (sigmas[1:] - sigmas[0]) / _STEP])
    covariance = chain.T @ inverse @ chain
    if not space.variance:
        covariance[-1, -1] += sigmas[0] ** 2 / (2 * (sample.count - len(sample.regressors)))
    return covariance


def regression_covariance(process: Process, sample: Sample, generalised: bool) -> Floats:
    """Of the free coefficients: by generalised least squares, or else of the sample mean."""
    size, count = sample.residuals.size, len(sample.regressors)
    if not count:
        return np.zeros((0, 0))
    acvf = process.acvf(size - 1)
    if not generalised:
        pairs = lag_products(sample.regressors)
        return np.array([[(2 * pairs @ acvf - pairs[0] * acvf[0]) / size**2]])
    design = np.vstack([sample.indicators, sample.regressors])
    root = Regression(Toeplitz(acvf), design, sample.residuals).root[-count:, -count:]
    return root.T @ root
