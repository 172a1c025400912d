"""The Whittle likelihood with its gradient and curvature, and its fit to many periodograms."""

import math
from typing import NamedTuple

import numpy as np

from sarfima.kernels.arrays import add_multiple, dot, total, weighted_dot
from sarfima.kernels.coordinates import Layout, directions, to_values
from sarfima.kernels.density import Terms, log_density
from sarfima.kernels.elementary import exp
from sarfima.kernels.jit import driver, kernel
from sarfima.kernels.minimise import SAME_PLACE, Searches, minimise, objective_of, scale_terms
from sarfima.kernels.types import Floats

SCORING_STEPS = 6
_NEAR_MODE = 0.05  # in log-likelihood


@driver
def whittle_terms(
    periodogram: Floats,
    log_shape: Floats,
    scores: Floats,
    chain: Floats,
    variance: float,
    gradient: Floats,
    curvature: Floats,
    scoring: bool,
) -> tuple[float, float]:
    """The negative log-likelihood of Chan and Tsai (2012, eq. 8-10) with its constants, and σ².

    `log_shape` is log(f / σ²), and is overwritten. `chain` holds the parameters' derivatives in
    each coordinate. The curvature is the scores' covariance with weights I / f, which is the
    Hessian itself where log f is linear in the parameters.
    """
    count, size = periodogram.size, scores.shape[0]
    value = total(log_shape) + count * math.log(2 * math.pi)
    ratios = log_shape
    to_ratios(periodogram, ratios)
    scale, fitted = scale_terms(2 * total(ratios), 2.0 * count, variance)

    slopes, weighted = np.empty(size), np.empty(size)
    for k in range(size):
        weighted[k] = dot(ratios, scores[k]) / fitted
        slopes[k] = total(scores[k]) - weighted[k]
    for i in range(gradient.size):
        gradient[i] = dot(chain[i], slopes)
    if scoring:
        hessian = np.empty((size, size))
        for k in range(size):
            for m in range(k + 1):
                entry = weighted_dot(ratios, scores[k], scores[m]) / fitted
                if variance == 0:
                    entry -= weighted[k] * weighted[m] / count
                hessian[k, m] = hessian[m, k] = entry
        for i in range(gradient.size):
            column = np.zeros(size)
            for k in range(size):
                add_multiple(chain[i, k], hessian[k], column)
            for m in range(gradient.size):
                curvature[i, m] = dot(chain[m], column)
    return value + scale, fitted


@kernel
def to_ratios(periodogram: Floats, logs: Floats) -> None:
    """Turn log f into I / f."""
    for j in range(logs.size):
        logs[j] = periodogram[j] * exp(-logs[j])


class _WhittleProblem(NamedTuple):
    terms: Terms
    layout: Layout
    periodogram: Floats
    work: Floats  # the log density, and then a score a row
    best: Floats  # the lowest value so far, and its σ²
    mode: Floats  # the best that an earlier search found
    mode_value: float


@objective_of(_WhittleProblem)
def _evaluate(
    problem: _WhittleProblem, x: Floats, gradient: Floats, curvature: Floats, scoring: bool
) -> float:
    terms, layout, periodogram, work, best, mode, mode_value = problem
    values = np.empty(layout.template.size)
    if not to_values(layout, x, values):
        return math.inf
    log_density(terms, values, work[0], work[1:])
    chain = directions(layout, x, values)
    value, variance = whittle_terms(
        periodogram, work[0], work[1:], chain, layout.variance, gradient, curvature, scoring
    )
    if value < best[0]:
        best[0], best[1] = value, variance
        repeats = 0 < value - mode_value < _NEAR_MODE
        for i in range(x.size if repeats else 0):
            repeats &= abs(x[i] - mode[i]) < SAME_PLACE
        if repeats:
            best[0], value = math.inf, -math.inf
    return value


@driver
def fit_periodograms(
    terms: Terms,
    layout: Layout,
    constraints: Floats,
    periodograms: Floats,
    searches: Searches,
    tolerance: float,
) -> None:
    """Run the searches in place, a series a row of `periodograms`.

    One that comes to the best mode so far is given up, with an infinite outcome.
    """
    x, curvatures, outcomes, converged = searches
    work = np.empty((layout.template.size + 1, periodograms.shape[1]))
    for row in range(x.shape[0]):
        mode, least = x[row, 0], math.inf
        for start in range(x.shape[1]):
            outcome = outcomes[row, start]
            problem = _WhittleProblem(terms, layout, periodograms[row], work, outcome, mode, least)
            converged[row, start] = minimise(
                problem,
                x[row, start],
                curvatures[row, start],
                constraints,
                SCORING_STEPS,
                tolerance,
            )[1]
            if converged[row, start] and outcome[0] < least:
                mode, least = x[row, start], outcome[0]
