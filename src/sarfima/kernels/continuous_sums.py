"""The sum over k of h(ω + 2kπ), for h(w) = |w|^(-2d) |β(iw)|² / |α(iw)|², with its derivatives."""

import math

import numpy as np

from sarfima.kernels.arrays import dot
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


@kernel
def folded_gain(
    d: float, alpha: Floats, beta: Floats, largest_root: float, frequencies: Floats
) -> Floats:
    """The sum (row 0), and its derivatives in d, α's lower coefficients and β's higher ones.

    Coefficients run from the constant up. Terms are added one by one until well past the largest
    root. The rest is an integral with Euler and Maclaurin's correction, and its far end, where h is
    a plain power, has a closed form.
    """
    count = 24 + int(largest_root / math.pi)
    edge = count - 4
    multiples, weights = np.ones(count + 12 * _PANELS + 1), np.ones(count + 12 * _PANELS + 1)
    for i in range(8):
        weights[count - 8 + i] = (i < 4) + _END_CORRECTION[i]
    for panel in range(_PANELS):
        for i in range(12):
            k = count + 12 * panel + i
            multiples[k] = math.exp(_PANEL_WIDTH * (panel + (_LEGENDRE_NODES[i] + 1) / 2))
            weights[k] = multiples[k] * _LEGENDRE_WEIGHTS[i] * _PANEL_WIDTH / (4 * math.pi)
    decay = 2 * d + 2 * (alpha.size - beta.size) - 1
    multiples[-1] = math.exp(_PANEL_WIDTH * _PANELS)
    weights[-1] = multiples[-1] / (2 * math.pi * decay)

    sums = np.zeros((alpha.size + beta.size, frequencies.size))
    points, terms = np.empty(weights.size), np.empty(weights.size)
    scores = np.empty((sums.shape[0] - 1, weights.size))
    for j in range(frequencies.size):
        for first in (frequencies[j] + 1e-300, 2 * math.pi - frequencies[j]):
            start = first + 2 * math.pi * (edge - 0.5)
            for k in range(weights.size):
                points[k] = first + 2 * math.pi * k if k < count else start * multiples[k]
                terms[k] = weights[k] if k < count else start * weights[k]
                scores[0, k] = -2 * log(points[k])
                terms[k] *= exp(d * scores[0, k])
            scores[0, -1] -= 2 / decay
            _apply(alpha, -1, 0, points, terms, scores[1 : alpha.size])
            _apply(beta, 1, 1, points, terms, scores[alpha.size :])
            for k in range(weights.size):
                sums[0, j] += terms[k]
            for row in range(scores.shape[0]):
                sums[row + 1, j] += dot(terms, scores[row])
    return sums


@kernel
def _apply(
    coefficients: Floats, sign: int, first: int, points: Floats, terms: Floats, scores: Floats
) -> None:
    """Multiply the terms by |polynomial(iw)|^(2 sign), and set the scores from power `first` up."""
    real, imaginary = np.zeros(points.size), np.zeros(points.size)
    for power in range(coefficients.size - 1, -1, -1):
        for k in range(points.size):
            a, b = real[k], imaginary[k]
            real[k], imaginary[k] = coefficients[power] - b * points[k], a * points[k]
    for k in range(points.size):
        gain = real[k] ** 2 + imaginary[k] ** 2
        terms[k] *= gain if sign > 0 else 1 / gain
        real[k], imaginary[k] = real[k] * (2 * sign / gain), imaginary[k] * (-2 * sign / gain)
    for power in range(first + scores.shape[0]):
        for k in range(points.size if power >= first else 0):
            scores[power - first, k] = real[k]
        for k in range(points.size):
            real[k], imaginary[k] = -imaginary[k] * points[k], real[k] * points[k]
