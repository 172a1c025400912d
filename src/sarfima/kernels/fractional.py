"""Fractional and ARMA filters, and the autocovariances of one ARFIMA factor."""

import math

import numpy as np

from sarfima.kernels.jit import kernel
from sarfima.kernels.types import Floats


@kernel
def fractional_weights(d: float, size: int) -> Floats:
    """The first coefficients of (1 - B)^d (Hosking, 1981, Theorem 1)."""
    weights = np.empty(size)
    weight = 1.0
    for k in range(size):
        weights[k] = weight
        weight *= (k - d) / (k + 1)
    return weights


@kernel
def whitening_weights(d: float, ar: Floats, ma: Floats, size: int) -> Floats:
    """The first coefficients of (1 - B)^d φ(B) / θ(B)."""
    weights = fractional_weights(d, size)
    _filter(weights, ma, ar, -1.0)
    return weights


@kernel
def _filter(values: Floats, recursive: Floats, moving: Floats, sign: float) -> None:
    """Apply (1 + sign Σ moving_k B^k) / (1 - sign Σ recursive_k B^k) in place, from zeros."""
    for t in range(values.size - 1 if moving.size else 0, 0, -1):
        for k in range(min(moving.size, t)):
            values[t] += sign * moving[k] * values[t - 1 - k]
    if recursive.size:
        # The last value stays in a register, which is what the recursion waits for.
        first, last = sign * recursive[0], values[0]
        for t in range(1, values.size):
            value = values[t]
            for k in range(1, min(recursive.size, t)):
                value += sign * recursive[k] * values[t - 1 - k]
            values[t] = last = value + first * last
            if t % 64 == 0 and abs(last) < 1e-100:  # Subnormal numbers are slow.
                values[t] = last = 0.0


@kernel
def _memory_length(ar: Floats, longest: int) -> int:
    """The lag by which the response of 1 / φ(B) has died out, or -1 if well past `longest`."""
    length = 32 * ar.size
    while 0 < length < 2 * longest:
        response = np.zeros(length)
        response[0] = 1.0
        _filter(response, ar, ar[:0], 1.0)
        last = length - 1
        while abs(response[last]) < 1e-16:
            last -= 1
        if last < length - 2 * ar.size:
            return last + 1
        length *= 4
    return -1 if length else 0


@kernel
def arfima_acvf(d: float, ar: Floats, ma: Floats, size: int, longest: int) -> Floats:
    """The first autocovariances of ARFIMA(p, d, q) at σ = 1; none if the margin passes `longest`.

    Those of fractional noise (Hosking, 1981, Theorem 1) pass through the ARMA filter forwards and
    then backwards, with margins over which the filter forgets its start.
    """
    margin = _memory_length(ar, longest)
    if margin < 0:
        return np.empty(0)
    margin += ma.size
    lags = np.empty(size + 2 * margin)
    covariance = math.gamma(1 - 2 * d) / math.gamma(1 - d) ** 2
    for k in range(size + margin):
        lags[margin + k] = covariance
        if k <= margin:
            lags[margin - k] = covariance
        covariance *= (k + d) / (k + 1 - d)
    for _ in range(2 if margin else 0):
        _filter(lags, ar, ma, 1.0)
        for i in range(lags.size // 2):
            lags[i], lags[-1 - i] = lags[-1 - i], lags[i]
    return lags[margin : margin + size]
