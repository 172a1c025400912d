"""Waves at any frequency: fitting them, and finding one that dominates a series."""

from typing import NamedTuple

import numpy as np
import scipy
from scipy import fft

from sarfima.kernels.types import Floats
from sarfima.preprocessing.imputation import line_through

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
    cycles, left = best_wave(rest, peak / 4, 0.4)
    beside = np.abs(fft.rfft(left)[max(1, peak // 4 - _BESIDE) : peak // 4 + _BESIDE + 1])
    height = power[peak] / (np.mean(beside**2) + 1e-300)
    if height < _LEAST_HEIGHT:
        return None
    return Line(cycles / size, max(5 * np.sqrt(6 / height) / (2 * np.pi), 0.02) / size)


def best_wave(
    values: Floats, near: float, reach: float, harmonics: int = 1
) -> tuple[float, Floats]:
    """How many cycles, within `reach` of `near`, fit best beside a line; and what they leave."""

    def left(cycles: float) -> Floats:
        rest = less_waves(values, np.linspace(1, harmonics, harmonics) * cycles / values.size)
        return rest - line_through(rest)

    bounds = near - reach, min(near + reach, values.size / 2)
    found = scipy.optimize.minimize_scalar(
        lambda c: np.nanvar(left(c)), bounds=bounds, options={"xatol": 1e-9}
    )
    return found.x, left(found.x)


def less_waves(values: Floats, frequencies: Floats) -> Floats:
    """The values less waves of these frequencies, fitted beside a line to those present."""
    present = ~np.isnan(values)
    times = np.flatnonzero(present)
    angles = 2 * np.pi * np.outer(frequencies, times)
    design = np.vstack([np.ones(times.size), times / values.size, np.cos(angles), np.sin(angles)])
    sizes = np.linalg.lstsq(design @ design.T, design @ values[present], rcond=1e-10)[0]
    rest = values.copy()
    rest[present] -= sizes[2:] @ design[2:]
    return rest
