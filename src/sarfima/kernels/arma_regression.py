"""The two regressions of Hannan and Rissanen (1982), as Shin and Lee (1994, §4) state them.

Every sum runs over the whole series, with zeros before its start.
"""

import math
from typing import NamedTuple

import numpy as np

from sarfima.kernels.arrays import add_multiple, copy, dot
from sarfima.kernels.jit import kernel
from sarfima.kernels.polynomials import to_partials
from sarfima.kernels.types import Flags, Floats, Integers

# A regressor is redundant if those before it leave less than this share of its sum of squares.
_REDUNDANT = 1e-11


class Estimates(NamedTuple):
    """One row a series. Coefficients past the chosen orders are zero."""

    orders: Integers  # p, q and the long autoregression's
    ar: Floats
    ma: Floats
    variance: Floats
    inside: Flags  # stationary, and invertible
    prediction: Floats


@kernel
def _factorise(gram: Floats) -> None:
    """Cholesky's lower factor, in place. A redundant regressor gets a column of zeros."""
    size = gram.shape[0]
    for j in range(size):
        inverse = 0.0
        for i in range(j, size):
            left = gram[i, j]
            for k in range(j):
                left -= gram[i, k] * gram[j, k]
            if i == j and left > _REDUNDANT * gram[j, j]:
                inverse = 1 / math.sqrt(left)
            gram[i, j] = left * inverse


@kernel
def _solve(factor: Floats, coefficients: Floats) -> None:
    """Regress the factor's last variable on its first few."""
    for j in range(coefficients.size - 1, -1, -1):
        left = factor[-1, j]
        for i in range(j + 1, coefficients.size):
            left -= factor[i, j] * coefficients[i]
        coefficients[j] = left / factor[j, j] if factor[j, j] else 0.0


@kernel
def _lagged_products(left: Floats, right: Floats, lags: int) -> Floats:
    """Σ left[t − i] right[t − j], for i and j from 0 to `lags`."""
    n, sums = left.size, np.empty((lags + 1, lags + 1))
    for k in range(lags + 1):
        sums[k, 0] = sums[0, k] = dot(left[: n - k], right[k:])
        if left is not right:
            sums[0, k] = dot(left[k:], right[: n - k])
    for i in range(1, lags + 1):
        for j in range(1, lags + 1):
            sums[i, j] = sums[i - 1, j - 1] - left[n - i] * right[n - j]
    return sums


@kernel
def arma_errors(y: Floats, ar: Floats, ma: Floats, errors: Floats) -> float:
    """Set the errors φ(B) y / θ(B), and return the prediction of the next value."""
    n = y.size
    copy(y, errors)
    for j in range(ar.size):
        add_multiple(-ar[j], y, errors[j + 1 :])
    if ma.size:
        # The recursion waits for the last two errors, so they stay in registers.
        first, second, last, before = ma[0], ma[1] if ma.size > 1 else 0.0, 0.0, 0.0
        for t in range(n):
            error = errors[t] - second * before
            for j in range(2, min(ma.size, t)):
                error -= ma[j] * errors[t - 1 - j]
            before, last = last, error - first * last
            errors[t] = last
    prediction = 0.0
    for j in range(ar.size):
        prediction += ar[j] * y[n - 1 - j]
    for j in range(ma.size):
        prediction += ma[j] * errors[n - 1 - j]
    return prediction


@kernel
def _long_autoregression(y: Floats, longest: int, innovations: Floats) -> int:
    """Stage 1: set the residuals of the autoregression of least AIC, and return its order."""
    products, size = _lagged_products(y, y, longest), longest + 1
    gram = np.empty((size, size))
    for i in range(size):
        for j in range(i + 1):
            gram[i, j] = products[(i + 1) % size, (j + 1) % size]
    _factorise(gram)
    squares = products[0, 0]
    order, least, penalty, growth = 0, squares, 1.0, math.exp(2 / y.size)
    for k in range(1, size):
        squares -= gram[-1, k - 1] ** 2
        penalty *= growth
        criterion = max(squares, _REDUNDANT * products[0, 0]) * penalty  # e^AIC
        if criterion < least:
            order, least = k, criterion
    coefficients = np.empty(order)
    _solve(gram, coefficients)
    arma_errors(y, coefficients, coefficients[:0], innovations)
    return order


@kernel
def _second_stage(yy: Floats, ey: Floats, ee: Floats, p: int, q: int) -> Floats:
    """The factor for regressing on p lags of the series, then up to q of the innovations."""
    gram = np.empty((p + q + 1, p + q + 1))
    for i in range(p):
        gram[-1, i] = yy[i + 1, 0]
        for j in range(i + 1):
            gram[i, j] = yy[i + 1, j + 1]
    for i in range(q):
        gram[-1, p + i] = ey[i + 1, 0]
        for j in range(p):
            gram[p + i, j] = ey[i + 1, j + 1]
        for j in range(i + 1):
            gram[p + i, p + j] = ee[i + 1, j + 1]
    gram[-1, -1] = yy[0, 0]
    _factorise(gram)
    return gram


@kernel
def estimate_rows(rows: Floats, longest: int, search: bool, found: Estimates) -> None:
    """Estimate the full orders or, with `search`, those of least BIC up to them."""
    n, max_p, max_q = rows.shape[1], found.ar.shape[1], found.ma.shape[1]
    errors, lags, cost = np.empty(n), max(max_p, max_q), math.log(n) / n
    best, trial = np.empty(max_p + max_q), np.empty(max_p + max_q)
    for row in range(rows.shape[0]):
        y = rows[row]
        found.orders[row, 2] = _long_autoregression(y, longest, errors)
        yy, ey = _lagged_products(y, y, lags), _lagged_products(errors, y, lags)
        ee = _lagged_products(errors, errors, lags)
        least = math.inf
        for p in range(0 if search else max_p, max_p + 1):
            factor = _second_stage(yy, ey, ee, p, max_q)
            for q in range(0 if search else max_q, max_q + 1):
                _solve(factor, trial[: p + q])
                prediction = arma_errors(y, trial[:p], trial[p : p + q], errors)
                # Kavalieris's (1991) variance. It overflows if the MA part is far from invertible.
                variance = dot(errors, errors) / n
                variance = math.inf if math.isnan(variance) else variance
                bic = math.log(variance) + (p + q) * cost
                if bic < least or not search:
                    best, trial, least = trial, best, bic
                    found.orders[row, 0], found.orders[row, 1] = p, q
                    found.variance[row], found.prediction[row] = variance, prediction
        first = 0
        for kind, table in enumerate((found.ar, found.ma)):
            own = best[first : first + found.orders[row, kind]]
            copy(own, table[row, : own.size])
            found.inside[row, kind] = to_partials(own, 2 * kind - 1, 1.0)
            first += own.size
