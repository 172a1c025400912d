"""The trigonometric tables of a grid of frequencies."""

import math

import numpy as np

from sarfima.kernels.elementary import log, sine
from sarfima.kernels.jit import kernel
from sarfima.kernels.types import Floats


@kernel
def log_sines(frequencies: Floats, period: float, factor: float, power: float) -> Floats:
    """power · log |factor · sin(period · ω / 2)|.

    It is finite even at a zero of the sine, so that a pole of order 0 leaves no trace.
    """
    result = np.empty(frequencies.size)
    for j in range(result.size):
        result[j] = factor * abs(sine(frequencies[j] * (period / 2))) + 1e-300
    for j in range(result.size):
        result[j] = power * log(result[j])
    return result


@kernel
def circle_points(frequencies: Floats, period: float, cos: Floats, sin: Floats) -> None:
    for j in range(frequencies.size):
        cos[j] = sine(frequencies[j] * period + math.pi / 2)
    for j in range(frequencies.size):
        sin[j] = sine(frequencies[j] * period)
