"""Frequencies by least squares: of a line in the spectrum, and of a known season."""

from typing import NamedTuple

import numpy as np
import scipy
from scipy import fft, ndimage

from sarfima.kernels.types import Floats
from sarfima.preprocessing.imputation import autoregression, imputed
from sarfima.preprocessing.regression import line_through, remove_sinusoids

_NEIGHBOURS = 6  # Fourier frequencies on each side that set a peak's background
_WORTH_FITTING = 8.0  # times their median
_LEAST_HEIGHT = 40.0  # times what they hold without the peak, which a stochastic cycle seldom is
_HARMONICS = 5  # that refine a period
_OFF_WHOLE = 3.5  # standard errors


class Sinusoid(NamedTuple):
    frequency: float  # cycles a step
    tolerance: float  # Frequencies this near cannot be told from it, or do as well.


def find_sinusoid(values: Floats, least_share: float = 0.0) -> Sinusoid | None:
    """One that towers over its neighbours, and has this share of the variance about a line."""
    power = _periodogram(values)
    if power.size < _NEIGHBOURS or not power.max() > 1e-24 * values.size:
        return None
    background = ndimage.median_filter(power[1:], 2 * _NEIGHBOURS + 1, mode="mirror")
    heights = power[2:] / (background[1:] + 1e-300)
    # A slow wave leaks over its whole neighbourhood, and shows only as the highest ordinate.
    for place in dict.fromkeys([2 + int(power[2:].argmax()), 2 + int(heights.argmax())]):
        large = power[place - 1 : place + 2].sum() >= least_share * power.sum()
        if large and heights[place - 2] >= _WORTH_FITTING and (found := _fitted(values, place)):
            return found
    return None


def _fitted(values: Floats, place: int) -> Sinusoid | None:
    """By least squares near a Fourier frequency, with the standard error of Hannan (1973)."""
    n, slow = values.size, place < _NEIGHBOURS

    def residuals(cycles: float) -> Floats:
        rest = remove_sinusoids(values, np.arange(1.0, 2 + slow) * cycles / n)
        return rest - line_through(rest)

    bounds = place - 0.7, min(place + 0.7, n / 2)
    cycles = scipy.optimize.minimize_scalar(
        lambda c: np.nanvar(residuals(c)), bounds=bounds, options={"xatol": 1e-9}
    ).x
    before, after = _periodogram(values), _periodogram(residuals(cycles))
    sides = after[max(1, place - _NEIGHBOURS) : place], after[place + 1 :][:_NEIGHBOURS]
    background = max(side.mean() for side in sides if side.size) + 1e-30 * before.max()
    height = (before - after)[place - 1 : place + 2].sum() / background
    # Few lower frequencies say little of the background, which is highest there.
    if cycles <= 1.5 or height <= _LEAST_HEIGHT * (25 if cycles < 2.3 else 3 if slow else 1):
        return None
    return Sinusoid(float(cycles / n), max(5 * np.sqrt(6 / height) / (2 * np.pi), 0.02) / n)


def refined_period(values: Floats, period: float) -> float:
    """By Gauss-Newton steps. A whole period stays unless it is clearly off."""
    values, times = imputed(values), np.arange(values.size) - values.size / 2
    for _ in range(3):
        frequencies = np.arange(1.0, min(period // 2, _HARMONICS) + 1) / period
        rest = remove_sinusoids(values, frequencies)
        derivative = remove_sinusoids(times * np.gradient(values - rest), frequencies)
        rest -= line_through(rest)
        # A drift that is most of what is left would be whitened away.
        plain = (rest @ derivative) ** 2 > 0.2 * (rest @ rest) * (derivative @ derivative)
        predictor = np.ones(1) if plain else autoregression(rest)[0]
        errors, regressor = (np.convolve(row, predictor, "valid") for row in (rest, derivative))
        length = float(np.linalg.norm(regressor)) + 1e-300
        step = float(errors @ regressor) / length
        if period % 1 == 0 and abs(step) < _OFF_WHOLE * errors.std():
            return period
        reach = period / values.size / 4  # a quarter of a cycle over the whole series
        period = max(2.0, float(period / (1 + np.clip(step / length, -reach, reach))))
    return period


def _periodogram(values: Floats) -> Floats:
    return np.abs(fft.rfft(imputed(values - line_through(values)))) ** 2
