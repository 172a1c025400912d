"""Whittle's likelihood of a product of spectral factors, around a few regressors."""

import math
from typing import NamedTuple

import numpy as np

from sarfima.kernels.arrays import (
    add_multiple,
    add_products,
    copy,
    dot,
    exponentials,
    total,
    weighted_dot,
)
from sarfima.kernels.jit import driver
from sarfima.kernels.minimise import (
    CURVATURE,
    GRADIENT,
    MOST_STEPS,
    POINT,
    advance,
    new_search,
)
from sarfima.kernels.polynomials import ORDER, SEASON, SIGN, add_log_gain
from sarfima.kernels.types import Floats, Integers

_SCORING_STEPS, _TOLERANCE = 6, 1e-3


class CandidateProblem(NamedTuple):
    """log f = offset + Σ x_k rows_k + the polynomials' log gains, whose coefficients follow in x.

    Each row of `transforms` is a Fourier transform, its real parts and then its imaginary ones: of
    the series, of `unknown` terms whose sizes are integrated out, as in a restricted likelihood,
    and perhaps of a level, whose size is estimated.
    """

    transforms: Floats
    unknown: int
    offset: Floats
    rows: Floats
    polynomials: Integers
    cos: Floats  # of the frequencies times each period, the first being 1
    sin: Floats
    weight: float  # of one ordinate, against one of a complete Gaussian series
    log_shape: Floats  # set to log f
    scale: Floats  # Its one element is set to the fitted spectrum over f.
    ratios: Floats  # set to the residuals' periodogram over the fitted spectrum


@driver
def evaluate_candidate(
    problem: CandidateProblem, x: Floats, gradient: Floats, curvature: Floats, scoring: bool
) -> float:
    m, place = problem.offset.size, problem.rows.shape[0]
    logs, scores = problem.log_shape, np.empty((x.size, m))
    copy(problem.offset, logs)
    for k in range(place):
        copy(problem.rows[k], scores[k])
        add_multiple(x[k], scores[k], logs)
    for k in range(problem.polynomials.shape[0]):
        entry = problem.polynomials[k]
        end, cos, sin = place + entry[ORDER], problem.cos[entry[SEASON]], problem.sin[entry[SEASON]]
        add_log_gain(x[place:end], entry[SIGN], cos, sin, logs, scores[place:end])
        place = end

    # A share is what the unknown terms leave of an ordinate.
    roots, shares, value = exponentials(-0.5, logs), np.ones(m), total(logs)
    white = np.zeros(problem.transforms.shape)
    for k in range(len(white)):
        add_products(1.0, roots, problem.transforms[k], white[k])
        add_products(1.0, roots, problem.transforms[k, m:], white[k, m:])
    for k in range(1, len(white)):
        column = white[k]
        length = dot(column, column) + 1e-300
        for i in range(len(white)):
            if i == 0 or i > k:
                add_multiple(-dot(column, white[i]) / length, column, white[i])
        if k <= problem.unknown:
            value += math.log(length) / 2
            _add_power(-1 / (2 * length), column, shares)
    count, squares = 2 * m - problem.unknown, dot(white[0], white[0]) + 1e-300

    problem.scale[0] = 2 * squares / count
    problem.ratios.fill(0.0)
    _add_power(count / 2 / squares, white[0], problem.ratios)
    means = np.empty(x.size)
    for k in range(x.size):
        means[k] = dot(shares, scores[k])
        gradient[k] = problem.weight * (means[k] - dot(problem.ratios, scores[k]))
        for i in range(k + 1 if scoring else 0):
            covariance = (
                weighted_dot(shares, scores[k], scores[i]) - means[k] * means[i] * 2 / count
            )
            curvature[k, i] = curvature[i, k] = problem.weight * covariance
    return problem.weight * (count * math.log(squares / count) / 2 + value)


@driver
def _add_power(factor: float, transform: Floats, target: Floats) -> None:
    real, imaginary = transform[: target.size], transform[target.size :]
    add_products(factor, real, real, target)
    add_products(factor, imaginary, imaginary, target)


@driver
def fit_candidate(
    problem: CandidateProblem, x: Floats, information: Floats, constraints: Floats
) -> float:
    """Move x to a maximum and set the Fisher information there. Returns −log likelihood."""
    trial, notes = new_search(x)
    for count in range(MOST_STEPS):
        scoring = count < _SCORING_STEPS
        value = evaluate_candidate(
            problem, trial[POINT], trial[GRADIENT], trial[CURVATURE:], scoring
        )
        if advance(x, information, constraints, _TOLERANCE, notes, trial, value, scoring):
            break
    # A literal True would compile the objective a second time.
    return evaluate_candidate(problem, x, trial[GRADIENT], information, x.size >= 0)
