"""Estimates of d from the lowest Fourier frequencies, which need no model of the short memory.

Each takes missing values, by way of `AR imputation`, and widens its standard error for them.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy import fft

from sarfima.errors import BoundaryWarning, DataError
from sarfima.kernels.fractional import fractional_weights
from sarfima.kernels.types import Floats
from sarfima.preprocessing.imputation import imputed, trimmed
from sarfima.preprocessing.regression import line_through
from sarfima.series.arguments import one_of, probability, whole_number
from sarfima.series.values import SeriesLike, check_varies, observe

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


class LowFrequencies(NamedTuple):
    """A complete series, scaled to at most 1, and its first m Fourier frequencies."""

    values: Floats
    frequencies: Floats
    power: Floats
    share: float  # of the values that were observed


def gph(y: SeriesLike, m: int | None = None) -> MemoryEstimate:
    """The log-periodogram regression of Geweke and Porter-Hudak (1983).

    log I(λ) is regressed on −2 log(2 sin(λ/2)) over the first `m` Fourier frequencies, ⌊n^0.65⌋ by
    default. The standard error takes the errors' variance at its known value, π²/6. The estimate
    is consistent for −1/2 < d < 1.
    """
    values, frequencies, power, share = low_frequencies(y, m, "gph")
    if power.min() <= 1e-26 * values.size:
        raise DataError(
            "The periodogram is zero at a low frequency, as an exactly periodic series' is, so it "
            "has no logarithm. Use local_whittle."
        )
    regressor = -2 * np.log(2 * np.sin(frequencies / 2))
    regressor -= regressor.mean()
    squares = regressor @ regressor
    d, se = regressor @ np.log(power) / squares, np.pi / np.sqrt(6 * squares * share)
    return MemoryEstimate(float(d), float(se), frequencies.size, "gph")


def local_whittle(y: SeriesLike, m: int | None = None) -> MemoryEstimate:
    """The Gaussian semiparametric estimate of Robinson (1995), with standard error 1 / (2 √m).

    It minimises log mean(λ^2d I(λ)) − 2d mean(log λ) over the first `m` Fourier frequencies,
    ⌊n^0.65⌋ by default. It is consistent for −1/2 < d ≤ 1 and normal for d < 3/4; past that, use
    `exact_local_whittle`.
    """
    low = low_frequencies(y, m, "local_whittle")
    return _estimate(whittle_slope(low.frequencies, low.power), low, "local_whittle")


def whittle_slope(frequencies: Floats, power: Floats) -> float:
    """The d of a spectrum λ^−2d that fits these ordinates best."""
    centred = 2 * (np.log(frequencies) - np.log(frequencies).mean())

    def objective(orders: Floats) -> Floats:
        return np.array([np.exp(d * centred) @ power for d in orders])

    # The objective is convex, so the coarsest grid finds its minimum.
    return _minimise(objective, 5)


def exact_local_whittle(
    y: SeriesLike,
    m: int | None = None,
    *,
    mean: Literal["adaptive", "sample", "zero"] = "adaptive",
    two_step: bool = False,
    trend: bool = False,
) -> MemoryEstimate:
    """The estimate of Shimotsu and Phillips (2005), for stationary and non-stationary series alike.

    It is the global minimum over −1 ≤ d ≤ 3 of log mean(I_d(λ)) − 2d mean(log λ), where I_d is the
    periodogram of (1 − B)^d (y − μ) at the first `m` Fourier frequencies, ⌊n^0.65⌋ by default. Its
    standard error is 1 / (2 √m).

    `mean` sets μ. "adaptive" follows Shimotsu (2010): the sample mean for d ≤ 1/2, the first value
    for d ≥ 3/4, where the sample mean no longer settles, and a smooth blend between them.
    `trend` first takes out a least-squares line. `two_step` gives Shimotsu's two-step estimate:
    the minimum reached downhill from a tapered local Whittle estimate, in place of the global one.
    """
    one_of("mean", mean, ("adaptive", "sample", "zero"))
    low = low_frequencies(y, m, "exact_local_whittle", centre=mean != "zero", trend=trend)
    values, frequencies = low.values, low.frequencies
    pieces = _interpolants(values, frequencies, values[0] if mean == "adaptive" else 0.0)

    def objective(orders: Floats) -> Floats:
        whole = np.minimum(np.floor(orders), _HIGHEST - 1)
        basis = chebyshev.chebvander(2 * (orders - whole) - 1, _NODES - 1)
        blend = (1 + np.cos(4 * np.pi * np.clip(orders, 0.5, 0.75)))[:, None] / 2
        terms = np.hstack([blend * basis, (1 - blend) * basis])
        transforms = np.einsum("dij,dj->di", pieces[whole.astype(int) - _LOWEST], terms)
        return np.sum(transforms**2, axis=1)

    start = _tapered(values, frequencies.size) if two_step else None
    return _estimate(_minimise(objective, 401, start), low, "exact_local_whittle")


def _tapered(values: Floats, m: int) -> float:
    """The estimate of Hurvich and Chen (2000), from the changes under a complex cosine bell."""
    changes = np.diff(values)
    n = changes.size
    bell = 1 - np.exp(-2j * np.pi * (np.arange(n) + 0.5) / n)
    power = np.abs(fft.fft(bell * changes)[1 : m + 1]) ** 2
    frequencies = 2 * np.pi * (np.arange(1, m + 1) + 0.5) / n
    return whittle_slope(frequencies, power / (2 * np.sin(frequencies / 2)) ** 2)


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


def low_frequencies(
    y: SeriesLike,
    m: int | None,
    method: str,
    *,
    centre: bool = True,
    trend: bool = False,
    exponent: float = 0.65,
) -> LowFrequencies:
    """Check a series and its bandwidth, which is ⌊n^exponent⌋ by default."""
    values = observe(y).values
    if np.isnan(values).all():
        check_varies(values)
    values = values[trimmed(values)]
    n, present = values.size, int((~np.isnan(values)).sum())
    if present < _SHORTEST:
        raise DataError(
            f"The series is too short: {method} needs {_SHORTEST} values, not {present}."
        )
    check_varies(values)
    m = min(int(n**exponent), n // 2) if m is None else whole_number("m", m, 2, n // 2)
    values = imputed(values, keep_spectrum=True)
    if trend:
        scale, values = np.abs(values).max(), values - line_through(values)
        if np.abs(values).max() <= 1e-13 * scale:
            raise DataError("The series is a straight line, so nothing is left to estimate d from.")
    elif centre:
        values = values - values.mean()
    values = values / np.abs(values).max()
    power = np.abs(fft.rfft(values)[1 : m + 1]) ** 2
    if power.max() <= 1e-26 * values.size:
        raise DataError(
            f"The series does not vary at its {m} lowest frequencies, as an exactly periodic "
            "series does not, so they say nothing of d."
        )
    return LowFrequencies(values, 2 * np.pi * np.arange(1, m + 1) / n, power, present / n)


def _minimise(
    objective: Callable[[Floats], Floats], points: int, start: float | None = None
) -> float:
    """Close in on every local minimum of a grid over the range of d, and keep the lowest; or on
    the one that lies downhill from `start`."""
    grid = np.linspace(_LOWEST, _HIGHEST, points)
    objectives = np.r_[np.inf, objective(grid), np.inf]
    minima = grid[(objectives[1:-1] <= objectives[:-2]) & (objectives[1:-1] <= objectives[2:])]
    if start is not None:
        place = 1 + np.abs(grid - start).argmin()
        while (
            objectives[lower := place - 1 + objectives[place - 1 : place + 2].argmin()]
            < objectives[place]
        ):
            place = lower
        minima = grid[[place - 1]]
    step = grid[1] - grid[0]
    while step > 1e-9:
        step /= 4
        nearby = np.clip(minima[:, None] + step * np.arange(-3, 4), _LOWEST, _HIGHEST)
        best = objective(nearby.ravel()).reshape(nearby.shape).argmin(axis=1)
        minima = nearby[np.arange(len(minima)), best]
    return float(minima[objective(minima).argmin()])


def _estimate(d: float, low: LowFrequencies, method: str) -> MemoryEstimate:
    if min(d - _LOWEST, _HIGHEST - d) < 1e-6:
        remedy = "Difference the series" if d > 0 else "Take the series' cumulative sum"
        message = (
            f"The estimate of d lies at {d:.0f}, an end of the range searched, so its standard "
            f"error does not hold. {remedy}, and estimate again."
        )
        warnings.warn(message, BoundaryWarning, stacklevel=3)
    m = low.frequencies.size
    return MemoryEstimate(d, 0.5 / (m * low.share) ** 0.5, m, method)
