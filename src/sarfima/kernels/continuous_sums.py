"""The sum over k of h(ω + 2kπ), for h(w) = |w|^(-2d) |β(iw)|² / |α(iw)|², with its derivatives."""

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from sarfima.kernels.arrays import add_multiple, add_products
from sarfima.kernels.elementary import exp, log
from sarfima.kernels.jit import kernel
from sarfima.kernels.types import Floats

_LEGENDRE_NODES, _LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(12)
# Σ_{k≥0} h(k) - ∫ from -½ is (h'/24 - 7h'''/5760 + ...)(-½). These weights on h(-4), ..., h(3)
# give that with the derivatives as central differences.
_END_CORRECTION = np.zeros(8)
for _order, _weight in enumerate((1 / 24, -17 / 5760, 367 / 967680, -27859 / 464486400)):
    _difference = np.polynomial.polynomial.polypow([-1, 1], 2 * _order + 1)
    _END_CORRECTION += _weight * np.pad(_difference, 3 - _order)
_PANELS = 8  # of the tail's integral, in log w
_PANEL_WIDTH = 2.0
_DEGREE = 23
_NODES = chebyshev.chebpts1(_DEGREE + 1)
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))

# At u, each row of a table adds (WEIGHT + PER_POINT · w) h(w), w = SCALE · u + SHIFT.
_SCALE, _SHIFT, _WEIGHT, _PER_POINT = range(4)


def folded_gain(
    d: float, alpha: Floats, beta: Floats, largest_root: float, frequencies: Floats
) -> Floats:
    """The sum (row 0), and its derivatives in d, α's lower coefficients and β's higher ones.

    Coefficients run from the constant up. The terms past the largest root are smooth in ω, so
    their sum is taken at a few nodes and interpolated.
    """
    near, far, end = _tables(int(largest_root / math.pi))
    sums = sum_terms(d, alpha, beta, near, frequencies + 1e-300)
    nodes = math.pi * (_NODES + 1)
    # At the far end h is a plain power, whose integral has a closed form.
    decay = 2 * d + 2 * (alpha.size - beta.size) - 1
    beyond = sum_terms(d, alpha, beta, end, nodes) / decay
    beyond[1] -= 2 * beyond[0] / decay
    series = (sum_terms(d, alpha, beta, far, nodes) + beyond) @ _TO_CHEBYSHEV.T
    # The negative k mirror the positive ones about ω = π, which doubles the even degrees.
    add_chebyshev(2 * series[:, ::2], 2 * (frequencies / math.pi - 1) ** 2 - 1, sums)
    return sums


@lru_cache(maxsize=64)
def _tables(half_turns: int) -> tuple[Floats, Floats, Floats]:
    """The near terms of both signs, the far ones with k > 0, and the end of their integral.

    Far terms are added one by one until well past the largest root. The rest is an integral, with
    Euler and Maclaurin's correction.
    """
    near, count = 3 + half_turns // 2, 24 + half_turns
    weights = np.ones(count)
    weights[-8:] = (np.arange(8) < 4) + _END_CORRECTION
    plain = [(1, 2 * math.pi * k, weight, 0) for k, weight in enumerate(weights)]
    mirrored = [(-1, 2 * math.pi * (k + 1), 1, 0) for k in range(near)]

    logs = _PANEL_WIDTH * (np.arange(_PANELS)[:, None] + (_LEGENDRE_NODES + 1) / 2)
    scales = np.exp([*logs.flat, _PANEL_WIDTH * _PANELS])
    widths = [*np.tile(_LEGENDRE_WEIGHTS * _PANEL_WIDTH / 2, _PANELS), 1]
    *integral, end = (
        (scale, scale * 2 * math.pi * (count - 4.5), 0, width / (2 * math.pi))
        for scale, width in zip(scales, widths, strict=True)
    )
    return np.array(plain[:near] + mirrored), np.array(plain[near:] + integral), np.array([end])


@kernel
def add_chebyshev(series: Floats, x: Floats, sums: Floats) -> None:
    """Add each row of coefficients, as a Chebyshev series in x, to its row of sums."""
    before, current = np.empty(x.size), np.empty(x.size)
    for j in range(x.size):
        before[j], current[j] = x[j], 1.0
    for degree in range(series.shape[1]):
        for row in range(series.shape[0]):
            add_multiple(series[row, degree], current, sums[row])
        for j in range(x.size):
            before[j], current[j] = current[j], 2 * x[j] * current[j] - before[j]


@kernel
def sum_terms(d: float, alpha: Floats, beta: Floats, table: Floats, u: Floats) -> Floats:
    sums = np.zeros((alpha.size + beta.size, u.size))
    points, terms, scores = np.empty(u.size), np.empty(u.size), np.empty(sums.shape)
    for k in range(table.shape[0]):
        scale, shift = table[k, _SCALE], table[k, _SHIFT]
        weight, per_point = table[k, _WEIGHT], table[k, _PER_POINT]
        for j in range(u.size):
            points[j] = scale * u[j] + shift
            scores[1, j] = -2 * log(points[j])
            terms[j] = (weight + per_point * points[j]) * exp(d * scores[1, j])
        _apply(alpha, -1.0, alpha.size - 1, points, terms, scores[2 : alpha.size + 1])
        _apply(beta, 1.0, beta.size, points, terms, scores[alpha.size + 1 :])
        add_multiple(1.0, terms, sums[0])
        for row in range(1, sums.shape[0]):
            add_products(1.0, terms, scores[row], sums[row])
    return sums


@kernel
def _apply(
    coefficients: Floats, sign: float, stop: int, points: Floats, terms: Floats, scores: Floats
) -> None:
    """Multiply the terms by |polynomial(iw)|^(2 sign). Set the powers' scores, up to `stop`."""
    real, imaginary = np.zeros(points.size), np.zeros(points.size)
    for power in range(coefficients.size - 1, -1, -1):
        for k in range(points.size):
            a, b = real[k], imaginary[k]
            real[k], imaginary[k] = coefficients[power] - b * points[k], a * points[k]
    for k in range(points.size):
        gain = real[k] ** 2 + imaginary[k] ** 2
        terms[k] *= gain if sign > 0 else 1 / gain
        real[k], imaginary[k] = real[k] * (2 * sign / gain), imaginary[k] * (-2 * sign / gain)
    first = stop - scores.shape[0]
    for power in range(stop):
        for k in range(points.size if power >= first else 0):
            scores[power - first, k] = real[k]
        for k in range(points.size):
            real[k], imaginary[k] = -imaginary[k] * points[k], real[k] * points[k]
