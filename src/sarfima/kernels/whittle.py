"""The Whittle likelihood with its gradient and curvature, and its fit to many periodograms."""

import math

import numpy as np

from sarfima.kernels.arrays import add_multiple, dot, total, weighted_dot
from sarfima.kernels.coordinates import Layout, directions, to_values
from sarfima.kernels.density import Terms, log_density
from sarfima.kernels.elementary import exp
from sarfima.kernels.jit import driver, kernel
from sarfima.kernels.minimise import (
    CONVERGED,
    CURVATURE,
    GRADIENT,
    MOST_STEPS,
    POINT,
    SAME_PLACE,
    SEARCHING,
    Searches,
    advance,
    is_near,
    new_search,
    scale_terms,
)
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
    points, curvatures, outcomes, converged = searches
    values, logs = np.empty(layout.template.size), np.empty(periodograms.shape[1])
    scores = np.empty((values.size, logs.size))
    for row in range(points.shape[0]):
        periodogram, best, least = periodograms[row], 0, math.inf
        for start in range(points.shape[1]):
            x, curvature = points[row, start], curvatures[row, start]
            (trial, notes), state = new_search(x), SEARCHING
            point, gradient, scored = trial[POINT], trial[GRADIENT], trial[CURVATURE:]
            for count in range(MOST_STEPS):
                value, variance, scoring = math.inf, math.nan, count < SCORING_STEPS
                if to_values(layout, point, values):
                    log_density(terms, terms.node_tables, values, logs, scores)
                    chain = directions(layout, point, values)
                    value, variance = whittle_terms(
                        periodogram, logs, scores, chain, layout.variance, gradient, scored, scoring
                    )
                if value < outcomes[row, start, 0]:
                    repeats = 0 < value - least < _NEAR_MODE
                    if repeats and is_near(point, points[row, best], SAME_PLACE):
                        outcomes[row, start, 0] = math.inf
                        break
                    outcomes[row, start, 0], outcomes[row, start, 1] = value, variance
                state = advance(x, curvature, constraints, tolerance, notes, trial, value, scoring)
                if state != SEARCHING:
                    break
            converged[row, start] = state == CONVERGED
            if state == CONVERGED and outcomes[row, start, 0] < least:
                best, least = start, outcomes[row, start, 0]
