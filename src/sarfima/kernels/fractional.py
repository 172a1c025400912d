"""Fractional and ARMA filters."""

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
