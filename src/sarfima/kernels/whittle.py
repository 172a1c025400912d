"""The Whittle likelihood with its gradient and curvature, and its fit to many periodograms."""

import math

import numpy as np

from sarfima.kernels.arrays import add_multiple, dot, total, weighted_dot
from sarfima.kernels.coordinates import Layout, directions, to_values
from sarfima.kernels.density import Terms, log_density
from sarfima.kernels.elementary import exp
from sarfima.kernels.jit import driver, kernel
from sarfima.kernels.minimise import (
    CURVATURE,
    GRADIENT,
    MOST_STEPS,
    POINT,
    VARIANCE,
    Searches,
    advance,
    goes_on,
    has_moved,
    new_search,
    scale_terms,
)
from sarfima.kernels.types import Flags, Floats

SCORING_STEPS = 6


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

    derivatives, weighted = np.empty(size), np.empty(size)
    for k in range(size):
        weighted[k] = dot(ratios, scores[k]) / fitted
        derivatives[k] = total(scores[k]) - weighted[k]
    for i in range(gradient.size):
        gradient[i] = dot(chain[i], derivatives)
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
    node_tables: Floats | None,
    layout: Layout,
    constraints: Floats,
    periodograms: Floats,
    wanted: Flags,
    searches: Searches,
    tolerance: float,
) -> None:
    """Run the wanted searches in place, a series a row of `periodograms`."""
    values, logs = np.empty(layout.template.size), np.empty(periodograms.shape[1])
    scores = np.empty((values.size, logs.size))
    for k in range(wanted.size):
        row, start = divmod(k, wanted.shape[1])
        x, curvature = searches.x[row, start], searches.curvatures[row, start]
        (trial, notes), outcome = new_search(x), searches.outcomes[row, start]
        point, gradient, scored = trial[POINT], trial[GRADIENT], trial[CURVATURE:]
        for count in range(MOST_STEPS * wanted[row, start]):
            value, variance, scoring = math.inf, math.nan, count < SCORING_STEPS
            if to_values(layout, point, values):
                log_density(terms, node_tables, values, logs, scores)
                chain = directions(layout, point, values)
                value, variance = whittle_terms(
                    periodograms[row],
                    logs,
                    scores,
                    chain,
                    layout.variance,
                    gradient,
                    scored,
                    scoring,
                )
            state = advance(x, curvature, constraints, tolerance, notes, trial, value, scoring)
            if has_moved(notes, value):
                outcome[VARIANCE] = variance
            if not goes_on(searches, row, start, count, notes, state):
                break
