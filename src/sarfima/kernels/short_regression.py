"""Generalised least squares on a short stationary series, in one pass and without FFTs."""

import math

import numpy as np

from sarfima.kernels.arrays import add_multiple, dot
from sarfima.kernels.innovations import rotate
from sarfima.kernels.jit import kernel
from sarfima.kernels.types import Floats


@kernel
def regress(acvf: Floats, rows: Floats, work: Floats, predictor: Floats, squares: Floats) -> float:
    """Regress each row on those before it. Returns log |Γ|, or NaN if Γ or the design is singular.

    `squares` gets each row's generalised sum of squared residuals. A row of `work` gets the
    residuals whitened, then Γ⁻¹ times them, then the combination of the rows that they are.
    `predictor` gets the first column of Γ⁻¹. The recursion is Durbin and Levinson's (Brockwell and
    Davis, 1991, Proposition 5.2.1), and the regression is by modified Gram-Schmidt.
    """
    count, size = rows.shape
    backward = np.zeros(size)
    for i in range(count):
        for t in range(work.shape[1]):
            work[i, t] = t == 2 * size + i
    for t in range(size):
        predictor[t] = backward[size - 1 - t] = t == 0
    variance, log_determinant = acvf[0], 0.0
    for t in range(size):
        window = backward[size - 1 - t :]
        if t:
            reflection = dot(window, acvf) / variance
            rotate(predictor[: t + 1], window, reflection)
            variance *= 1 - reflection * reflection
        if not variance > 0:
            return math.nan
        log_determinant += math.log(variance)
        scale = 1 / math.sqrt(variance)
        for i in range(count):
            work[i, t] = dot(window, rows[i]) * scale
            add_multiple(work[i, t] * scale, window, work[i, size : size + t + 1])
    for t in range(size):
        predictor[t] /= variance

    for i in range(count):
        whitened = work[i, :size]
        squares[i] = dot(whitened, whitened)
        if not squares[i] > 0:
            return math.nan
        for j in range(i + 1, count):
            add_multiple(-dot(whitened, work[j]) / squares[i], work[i], work[j])
    return log_determinant


@kernel
def gradient_by_lag(work: Floats, predictor: Floats, divisors: Floats) -> Floats:
    """The derivative in each autocovariance of tr{(Γ⁻¹ − Σ wwᵀ / divisor) Γ} / 2, with the first
    factor held, and with w each row's Γ⁻¹ times its residuals. A divisor of 0 leaves a row out.

    The diagonals of Γ⁻¹ are summed by the formula of Gohberg and Semencul (1972).
    """
    size = predictor.size
    derivatives, twice = np.empty(size), np.empty(size)
    for j in range(size):
        twice[j] = 2.0 * j  # Converting j in the inner loop would keep it from vectorising.
    for k in range(size):
        later, value = predictor[k:], 0.0
        for j in range(later.size):
            value += (later.size - twice[j]) * predictor[j] * later[j]
        derivatives[k] = value / predictor[0]
    for i in range(divisors.size):
        solved = work[i, size : 2 * size]
        for k in range(size if divisors[i] else 0):
            derivatives[k] -= dot(solved[k:], solved) / divisors[i]
    derivatives[0] /= 2
    return derivatives
