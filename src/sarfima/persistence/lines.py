"""One wave that dominates a series, at any frequency."""

from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.optimize import minimize_scalar

from sarfima.kernels.types import Floats

_FEWEST_CYCLES = 3
_LEAST_SHARE = 0.4  # of the variance about a line
_LEAST_HEIGHT = 50  # times the periodogram beside it, which a wandering cycle does not reach
_BESIDE = 4  # Fourier frequencies on each side


class Line(NamedTuple):
    frequency: float  # cycles a step
    tolerance: float  # Frequencies this near cannot be told from it, or do as well.


def dominant_line(values: Floats) -> Line | None:
    """By least squares, with the standard error of Hannan (1973)."""
    size, times = values.size, np.arange(values.size) - (values.size - 1) / 2
    rest = values - values.mean() - times * (times @ values) / (times @ times)
    power = np.abs(fft.rfft(rest, 4 * size)) ** 2
    peak = int(power.argmax())
    if not 4 * _FEWEST_CYCLES <= peak < 1.8 * size or 2 * power[peak] < _LEAST_SHARE * size * (
        rest @ rest
    ):
        return None

    def left(cycles: float) -> Floats:
        angles = 2 * np.pi * cycles / size * times
        design = np.column_stack([np.ones(size), times / size, np.cos(angles), np.sin(angles)])
        return rest - design @ np.linalg.lstsq(design, rest, rcond=None)[0]

    near = (peak / 4 - 0.4, peak / 4 + 0.4)
    cycles = minimize_scalar(lambda c: (left(c) ** 2).sum(), bounds=near, options={"xatol": 1e-9}).x
    beside = np.abs(fft.rfft(left(cycles))[max(1, peak // 4 - _BESIDE) : peak // 4 + _BESIDE + 1])
    height = power[peak] / (np.mean(beside**2) + 1e-300)
    if height < _LEAST_HEIGHT:
        return None
    return Line(cycles / size, max(5 * np.sqrt(6 / height) / (2 * np.pi), 0.02) / size)
