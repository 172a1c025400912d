"""Estimates of d from the lowest Fourier frequencies, which need no model of the short memory."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

import numpy as np
from numpy.polynomial import chebyshev
from scipy import fft

from sarfima.errors import BoundaryWarning, DataError
from sarfima.kernels.fractional import fractional_weights
from sarfima.kernels.types import Floats
from sarfima.series.arguments import one_of, probability, whole_number
from sarfima.series.values import SeriesLike, check_varies, complete_values

_LOWEST, _HIGHEST = -1, 3  # the range of d that the Whittle estimators search
_SHORTEST = 8
_NODES = 16  # of the interpolation in d, for estimates within 1e-7 of the exact objective's


@dataclass(frozen=True)
class MemoryEstimate:
    """An estimate `d`, with its asymptotic standard error `se`, from `m` Fourier frequencies."""

    d: float
    se: float
    m: int
    method: str

    def conf_int(self, alpha: float = 0.05) -> tuple[float, float]:
        """The normal interval that covers with probability 1 − alpha."""
        margin = -NormalDist().inv_cdf(probability("alpha", alpha) / 2) * self.se
        return self.d - margin, self.d + margin


def gph(y: SeriesLike, m: int | None = None) -> MemoryEstimate:
    """The log-periodogram regression of Geweke and Porter-Hudak (1983).

    log I(λ) is regressed on −2 log(2 sin(λ/2)) over the first `m` Fourier frequencies, ⌊n^0.65⌋ by
    default. The standard error takes the errors' variance at its known value, π²/6. The estimate
    is consistent for −1/2 < d < 1.
    """
    values, frequencies = _prepare(y, m, "gph")
    power = _power(values, frequencies.size)
    if power.min() <= 1e-26 * values.size:
        raise DataError(
            "The periodogram is zero at a low frequency, as an exactly periodic series' is, so it "
            "has no logarithm. Use local_whittle."
        )
    regressor = -2 * np.log(2 * np.sin(frequencies / 2))
    regressor -= regressor.mean()
    squares = regressor @ regressor
    d, se = regressor @ np.log(power) / squares, np.pi / np.sqrt(6 * squares)
    return MemoryEstimate(float(d), float(se), frequencies.size, "gph")


def local_whittle(y: SeriesLike, m: int | None = None) -> MemoryEstimate:
    """The Gaussian semiparametric estimate of Robinson (1995), with standard error 1 / (2 √m).

    It minimises log mean(λ^2d I(λ)) − 2d mean(log λ) over the first `m` Fourier frequencies,
    ⌊n^0.65⌋ by default. It is consistent for −1/2 < d ≤ 1 and normal for d < 3/4; past that, use
    `exact_local_whittle`.
    """
    values, frequencies = _prepare(y, m, "local_whittle")
    power = _power(values, frequencies.size)
    centred = 2 * (np.log(frequencies) - np.log(frequencies).mean())

    def objective(orders: Floats) -> Floats:
        return np.array([np.exp(d * centred) @ power for d in orders])

    # The objective is convex, so the coarsest grid finds its minimum.
    return _estimate(_minimise(objective, 5), frequencies.size, "local_whittle")


def exact_local_whittle(
    y: SeriesLike, m: int | None = None, *, mean: Literal["adaptive", "sample", "zero"] = "adaptive"
) -> MemoryEstimate:
    """The estimate of Shimotsu and Phillips (2005), for stationary and non-stationary series alike.

    It is the global minimum over −1 ≤ d ≤ 3 of log mean(I_d(λ)) − 2d mean(log λ), where I_d is the
    periodogram of (1 − B)^d (y − μ) at the first `m` Fourier frequencies, ⌊n^0.65⌋ by default. Its
    standard error is 1 / (2 √m).

    `mean` sets μ. "adaptive" follows Shimotsu (2010): the sample mean for d ≤ 1/2, the first value
    for d ≥ 3/4, where the sample mean no longer settles, and a smooth blend between them.
    """
    one_of("mean", mean, ("adaptive", "sample", "zero"))
    values, frequencies = _prepare(y, m, "exact_local_whittle", centre=mean != "zero")
    _power(values, frequencies.size)
    pieces = _interpolants(values, frequencies, values[0] if mean == "adaptive" else 0.0)

    def objective(orders: Floats) -> Floats:
        whole = np.minimum(np.floor(orders), _HIGHEST - 1)
        basis = chebyshev.chebvander(2 * (orders - whole) - 1, _NODES - 1)
        blend = (1 + np.cos(4 * np.pi * np.clip(orders, 0.5, 0.75)))[:, None] / 2
        terms = np.hstack([blend * basis, (1 - blend) * basis])
        transforms = np.einsum("dij,dj->di", pieces[whole.astype(int) - _LOWEST], terms)
        return np.sum(transforms**2, axis=1)

    return _estimate(_minimise(objective, 401), frequencies.size, "exact_local_whittle")


def _interpolants(values: Floats, frequencies: Floats, other_mean: float) -> Floats:
    """For each unit range of d, a matrix R such that |R c(d)|² is exp(objective), up to a factor.

    The transform of (1 − B)^d y is smooth in d, so its values at a few Chebyshev nodes in (0, 1)
    give it on the whole range, and each further whole difference costs no transform. c(d) holds the
    Chebyshev polynomials twice: for `values`, and for `values` less `other_mean`.
    """
    n, m = values.size, frequencies.size
    nodes = chebyshev.chebpts1(_NODES)
    size = fft.next_fast_len(2 * n - 1, real=True)
    spectrum = fft.rfft(values, size)
    difference = -np.expm1(-1j * frequencies)
    scale = np.log(frequencies).mean()
    transforms = np.empty((_HIGHEST - _LOWEST, 2, _NODES, m), complex)
    for node, fraction in enumerate((nodes + 1) / 2):
        weights = fractional_weights(fraction, n)
        filtered = fft.irfft(spectrum * fft.rfft(weights, size), size)[:n]
        both = np.stack([filtered, filtered - other_mean * np.cumsum(weights)])
        # Over a finite sample, the transform of (1 − B) u is (1 − e^(−iλ)) times u's, plus u's
        # last value.
        at = {0: fft.rfft(both)[:, 1 : m + 1]}
        at[-1] = (at[0] - both.sum(axis=1, keepdims=True)) / difference
        at[1] = difference * at[0] + both[:, -1:]
        at[2] = difference * at[1] + np.diff(both[:, -2:])
        for whole, transform in at.items():
            transforms[whole - _LOWEST, :, node] = transform * np.exp(-(whole + fraction) * scale)
    to_coefficients = np.linalg.inv(chebyshev.chebvander(nodes, _NODES - 1))
    coefficients = to_coefficients @ transforms.view(float)
    columns = coefficients.reshape(-1, 2 * _NODES, 2 * m).swapaxes(1, 2)
    return np.asarray(np.linalg.qr(columns, mode="r"))


def _prepare(
    y: SeriesLike, m: int | None, method: str, centre: bool = True
) -> tuple[Floats, Floats]:
    """The values, scaled to at most 1, and the first m Fourier frequencies."""
    values = complete_values(y, method)
    n = values.size
    if n < _SHORTEST:
        raise DataError(f"The series is too short: {method} needs {_SHORTEST} values, not {n}.")
    check_varies(values)
    m = min(int(n**0.65), n // 2) if m is None else whole_number("m", m, 2, n // 2)
    if centre:
        values = values - values.mean()
    return values / np.abs(values).max(), 2 * np.pi * np.arange(1, m + 1) / n


def _power(values: Floats, m: int) -> Floats:
    power = np.abs(fft.rfft(values)[1 : m + 1]) ** 2
    if power.max() <= 1e-26 * values.size:
        raise DataError(
            f"The series does not vary at its {m} lowest frequencies, as an exactly periodic "
            "series does not, so they say nothing of d."
        )
    return power


def _minimise(objective: Callable[[Floats], Floats], points: int) -> float:
    """Close in on every local minimum of a grid over the range of d, and keep the lowest."""
    grid = np.linspace(_LOWEST, _HIGHEST, points)
    heights = np.r_[np.inf, objective(grid), np.inf]
    minima = grid[(heights[1:-1] <= heights[:-2]) & (heights[1:-1] <= heights[2:])]
    step = grid[1] - grid[0]
    while step > 1e-9:
        step /= 4
        nearby = np.clip(minima[:, None] + step * np.arange(-3, 4), _LOWEST, _HIGHEST)
        best = objective(nearby.ravel()).reshape(nearby.shape).argmin(axis=1)
        minima = nearby[np.arange(len(minima)), best]
    return float(minima[objective(minima).argmin()])


def _estimate(d: float, m: int, method: str) -> MemoryEstimate:
    if min(d - _LOWEST, _HIGHEST - d) < 1e-6:
        remedy = "Difference the series" if d > 0 else "Take the series' cumulative sum"
        message = (
            f"The estimate of d lies at {d:.0f}, an end of the range searched, so its standard "
            f"error does not hold. {remedy}, and estimate again."
        )
        warnings.warn(message, BoundaryWarning, stacklevel=3)
    return MemoryEstimate(d, 0.5 / m**0.5, m, method)
