"""Provisional values for a series' gaps, before any model is chosen.

Zeros in the gaps would add white noise, and straight lines would add memory. So each gap gets its
expectation under a long autoregression.
"""

import numpy as np
import scipy
from scipy import fft, linalg

from sarfima.errors import DataError
from sarfima.kernels.fractional import fractional_weights
from sarfima.kernels.types import Flags, Floats
from sarfima.preprocessing.regression import line_through
from sarfima.series.gaps import interpolated

_MOST_LAGS = 32
_FEWEST_PAIRS = 6
_ROUNDS = 3  # of stochastic EM, which reaches lags longer than the unbroken runs
_SIMULATED = 1 << 15  # values, at least, that measure the power lost
_BANDS = 14


def trimmed(values: Floats) -> slice:
    """From the first value that is present to the last."""
    present = np.flatnonzero(~np.isnan(values))
    return slice(present[0], present[-1] + 1) if present.size else slice(0)


def imputed(values: Floats, *, keep_spectrum: bool = False) -> Floats:
    """The values with their gaps filled, by linear interpolation if too few are adjacent.

    Expectations are smoother than the values lost. With `keep_spectrum`, a filter restores that
    power, so that the periodogram is on average the complete series'. Its random numbers have a
    fixed seed, and interpolation is then refused.
    """
    missing = np.isnan(values)
    if not missing.any():
        return values
    if (pairs := int((~missing[1:] & ~missing[:-1]).sum())) < max(_FEWEST_PAIRS, values.size // 50):
        if not keep_spectrum:
            return interpolated(values)
        raise DataError(
            f"Only {pairs:,} of the series' {values.size:,} steps have a value at both ends, which "
            "is too few to bridge the missing ones. Resample it to a longer step."
        )
    line = line_through(values)
    if (scale := np.nanstd(values - line)) <= 1e-13 * np.abs(line).max():
        return line
    rest, rng = (values - line) / scale, np.random.default_rng(0)
    gaps = _Gaps(missing, *autoregression(rest))
    if not keep_spectrum:
        return line + scale * gaps.expected(rest)
    for _ in range(_ROUNDS):
        gaps = _Gaps(missing, *_pilot(gaps.drawn(rest, rng), 1 - missing.mean()))
    # The cosine transform, unlike Fourier's, does not join the series' two ends.
    restored = fft.dct(gaps.expected(rest)) / np.sqrt(gaps.power_kept(rng))
    return line + scale * fft.idct(restored)


def _pilot(values: Floats, share: float) -> tuple[Floats, float]:
    """An autoregression, times a fractional factor if that fits better.

    A few lags cannot follow a spectrum that falls to zero, and gaps would fill in its dip.
    """
    weights, sigma = autoregression(values, share)
    if weights.sum() <= 1:
        return weights, sigma
    options = [(weights, sigma, weights.size)]
    for d in (-0.1, -0.2, -0.3, -0.4, -0.5):
        factor = fractional_weights(d, 2 * _MOST_LAGS)
        weights, sigma = autoregression(np.convolve(values, factor)[: values.size], share)
        options.append((np.convolve(weights, factor), sigma, weights.size + 1))
    return min(options, key=lambda o: values.size * share**2 * np.log(o[1]) + o[2])[:2]


def autoregression(
    values: Floats, share: float = 1.0, penalty: float = 2.0
) -> tuple[Floats, float]:
    """Burg's prediction-error filter from the unbroken runs, and its errors' standard deviation.

    Each lag costs `penalty`, as in AIC. `share` of the values are real.
    """
    forward = backward = values
    weights, variance = np.ones(1), float(np.nanmean(values**2))
    best, gain, best_gain = (weights, variance**0.5), 0.0, 0.0
    for _ in range(min(_MOST_LAGS, values.size // 5)):
        forward, backward = forward[1:], backward[:-1]
        whole = ~np.isnan(forward + backward)
        ahead, behind = forward[whole], backward[whole]
        if ahead.size < max(_FEWEST_PAIRS, 3 * weights.size) or variance < 1e-9:
            break
        partial = float(2 * (ahead @ behind) / (ahead @ ahead + behind @ behind + 1e-300))
        partial = min(max(partial, -1 + 1e-7), 1 - 1e-7)
        forward, backward = forward - partial * backward, backward - partial * forward
        weights = np.r_[weights, 0] - partial * np.r_[0, weights[::-1]]
        variance *= 1 - partial**2
        gain -= ahead.size * share**2 * np.log1p(-(partial**2)) + penalty
        if gain > best_gain:
            best, best_gain = (weights, variance**0.5), gain
    return best


class _Gaps:
    """The missing values of an autoregression, whose precision given the others is banded."""

    def __init__(self, missing: Flags, weights: Floats, sigma: float) -> None:
        self.missing, self.weights, self.sigma = missing, weights, sigma
        order = weights.size - 1
        # The values beyond each end are unknown too.
        self.unknown = np.flatnonzero(np.pad(missing, order, constant_values=True))
        by_lag = np.r_[np.correlate(weights, weights, "full")[order:], 0]
        bands = np.zeros((order + 1, self.unknown.size))
        for k in range(order + 1):
            apart = self.unknown[k:] - self.unknown[: self.unknown.size - k]
            bands[order - k, k:] = by_lag[np.minimum(apart, order + 1)]
        bands[order] *= 1 + 1e-12
        self.factor = linalg.cholesky_banded(bands)

    def expected(self, values: Floats, shocks: Floats | float = 0.0) -> Floats:
        order = self.weights.size - 1
        padded = np.pad(np.where(self.missing, 0, values), order)
        errors = np.convolve(padded, self.weights) - shocks
        pull = np.correlate(errors, self.weights, "valid")[self.unknown]
        padded[self.unknown] = -linalg.cho_solve_banded((self.factor, False), pull)
        return padded[order : order + values.size]

    def drawn(self, values: Floats, rng: np.random.Generator) -> Floats:
        size = values.size + 3 * (self.weights.size - 1)
        return self.expected(values, rng.normal(0, self.sigma, size))

    def power_kept(self, rng: np.random.Generator) -> Floats:
        """At each frequency of the cosine transform, the share of power that `expected` keeps."""
        n = self.missing.size
        shocks = rng.standard_normal((min(max(4, _SIMULATED // n), 64), n + min(n, 1000)))
        # Named in full, so that SciPy loads this slow module only for a series with gaps.
        whole = scipy.signal.lfilter([1.0], self.weights, shocks)[:, -n:]
        filled = np.array([self.expected(row) for row in whole])
        edges = np.unique(np.r_[np.geomspace(8, n + 7, _BANDS), np.linspace(8, n + 7, 8)] // 8 * 8)
        edges = edges[edges < n].astype(int) - 7 if n > 8 else np.ones(1, int)
        spectra = [(fft.dct(rows) ** 2).sum(axis=0) for rows in (filled, whole)]
        kept, total = (np.add.reduceat(spectrum, edges) for spectrum in spectra)
        centres = (edges + np.r_[edges[1:], n]) / 2
        return np.interp(np.arange(n), centres, np.clip(kept / total, 0.02, None))
