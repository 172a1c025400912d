"""Whittle's likelihood of a product of spectral factors, around a few regressors."""

import math
from typing import NamedTuple

import numpy as np

from sarfima.kernels.arrays import add_multiple, copy, dot
from sarfima.kernels.elementary import exp
from sarfima.kernels.jit import driver, kernel
from sarfima.kernels.minimise import minimise, objective_of
from sarfima.kernels.polynomials import ORDER, SEASON, SIGN, add_log_gain
from sarfima.kernels.types import Floats, Integers

_SCORING_STEPS, _TOLERANCE = 6, 1e-3


class RivalProblem(NamedTuple):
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
    density: Floats  # set to the fitted spectrum
    ratios: Floats  # set to the residuals' periodogram over it


@kernel
def evaluate_rival(
    problem: RivalProblem, x: Floats, gradient: Floats, curvature: Floats, scoring: bool
) -> float:
    m, place = problem.offset.size, problem.rows.shape[0]
    logs, scores = np.empty(m), np.empty((x.size, m))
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
    roots, shares, total = np.empty(m), np.empty(m), 0.0
    for j in range(m):
        roots[j], shares[j] = exp(-logs[j] / 2), 1.0
        total += logs[j]
    white = np.empty(problem.transforms.shape)
    for k in range(white.shape[0]):
        for half in range(2):
            source, target = problem.transforms[k, half * m :], white[k, half * m :]
            for j in range(m):
                target[j] = source[j] * roots[j]
    for k in range(1, white.shape[0]):
        column = white[k]
        length = dot(column, column) + 1e-300
        for i in range(white.shape[0]):
            if i == 0 or i > k:
                add_multiple(-dot(column, white[i]) / length, column, white[i])
        if k <= problem.unknown:
            total += math.log(length) / 2
            for j in range(m):
                shares[j] -= (column[j] ** 2 + column[m + j] ** 2) / (2 * length)
    residuals = white[0]
    count, squares = 2 * m - problem.unknown, dot(residuals, residuals) + 1e-300

    slopes, density, ratios = np.empty(m), problem.density, problem.ratios
    for j in range(m):
        ratios[j] = (residuals[j] ** 2 + residuals[m + j] ** 2) * (count / 2 / squares)
        density[j] = 2 * squares / count / roots[j] ** 2
        slopes[j] = shares[j] - ratios[j]
    for k in range(x.size):
        gradient[k] = problem.weight * dot(slopes, scores[k])
    for k in range(x.size if scoring else 0):
        mean = dot(shares, scores[k]) * 2 / count
        for j in range(m):
            slopes[j] = shares[j] * (scores[k, j] - mean)
        for i in range(k + 1):
            curvature[k, i] = curvature[i, k] = problem.weight * dot(slopes, scores[i])
    return problem.weight * (count * math.log(squares / count) / 2 + total)


@objective_of(RivalProblem)
def _objective(
    problem: RivalProblem, x: Floats, gradient: Floats, curvature: Floats, scoring: bool
) -> float:
    return evaluate_rival(problem, x, gradient, curvature, scoring)


@driver
def fit_rival(problem: RivalProblem, x: Floats, information: Floats, constraints: Floats) -> float:
    """Move x to a maximum and set the Fisher information there. Returns −log likelihood."""
    minimise(problem, x, information, constraints, _SCORING_STEPS, _TOLERANCE)
    # A literal True would compile the objective a second time.
    return evaluate_rival(problem, x, np.empty(x.size), information, x.size >= 0)
