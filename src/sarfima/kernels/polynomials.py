"""AR and MA polynomials: partial autocorrelations, and the gain on the unit circle.

A polynomial is 1 + sign * (c_1 z + ... + c_p z^p), with sign -1 for AR and +1 for MA.
"""

import numpy as np

from sarfima.kernels.elementary import log
from sarfima.kernels.jit import driver, kernel
from sarfima.kernels.types import Floats

# The columns of a table of polynomials: the place of the first coefficient among the parameters,
# the order, the sign, and which period the polynomial belongs to (0 for the regular one).
FIRST, ORDER, SIGN, SEASON = range(4)


@driver
def from_partials(values: Floats, sign: int) -> None:
    """Turn partial autocorrelations into coefficients, in place (Durbin-Levinson).

    The cube (-1, 1)^p maps onto the polynomials with no root in the unit disc (Barndorff-Nielsen
    and Schou, 1973).
    """
    for k in range(values.size):
        for i in range((k + 1) // 2):
            low, high = values[i], values[k - 1 - i]
            values[i] = low - values[k] * high
            values[k - 1 - i] = high - values[k] * low
    for k in range(values.size):
        values[k] *= -sign


@driver
def to_partials(values: Floats, sign: int, limit: float) -> bool:
    """Undo `from_partials`, in place. False if a partial autocorrelation reaches `limit`."""
    for k in range(values.size):
        values[k] *= -sign
    for k in range(values.size - 1, -1, -1):
        partial = values[k]
        if not abs(partial) < limit:
            return False
        for i in range((k + 1) // 2):
            low, high = values[i], values[k - 1 - i]
            values[i] = (low + partial * high) / (1 - partial * partial)
            values[k - 1 - i] = (high + partial * low) / (1 - partial * partial)
    return True


@kernel
def add_log_gain(
    coefficients: Floats, sign: int, cos: Floats, sin: Floats, log_density: Floats, scores: Floats
) -> None:
    """Add sign * log |polynomial(z)|² at z = cos + i sin, and set a score row a coefficient."""
    size, order = log_density.size, coefficients.size
    real, imaginary = np.empty(size), np.empty(size)
    last = sign * coefficients[order - 1]
    for j in range(size):
        real[j], imaginary[j] = last * cos[j], last * sin[j]
    for k in range(order - 2, -1, -1):
        coefficient = sign * coefficients[k]
        for j in range(size):
            a, b = real[j] + coefficient, imaginary[j]
            real[j], imaginary[j] = a * cos[j] - b * sin[j], a * sin[j] + b * cos[j]
    for j in range(size):
        a, b = real[j] + 1, imaginary[j]
        gain = a * a + b * b
        log_density[j] += sign * log(gain)
        real[j], imaginary[j] = a * (2 / gain), -b * (2 / gain)
    # The score of c_k is the real part of 2 z^k / polynomial(z).
    for k in range(order):
        score = scores[k]
        for j in range(size):
            a, b = real[j], imaginary[j]
            real[j], imaginary[j] = a * cos[j] - b * sin[j], a * sin[j] + b * cos[j]
        for j in range(size):
            score[j] = real[j]
