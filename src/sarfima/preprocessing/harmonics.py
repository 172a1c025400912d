"""The periodogram at a period's harmonics, against its background."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import fft, ndimage

from sarfima.kernels.types import Floats, Integers
from sarfima.preprocessing.regression import seasonal_means
from sarfima.processes.toeplitz import Toeplitz
from sarfima.series.products import lag_products

_MOST_HARMONICS = 100  # that count as evidence for a period
_MOST_FROM_OVERTONE = 5.0  # log Bayes factor
_PADDING = 8  # ordinates for each Fourier frequency, so that any harmonic is near one
_NEIGHBOURS, _CLOSE = 30, 5  # Fourier frequencies on each side that set the background


def choose_harmonics(
    values: Floats, period: float, shorter: Sequence[float], most: int
) -> Integers:
    """The first harmonics, as many as AIC takes, without those that shorter periods have."""
    test = HarmonicTest(values, shorter)
    gains = test.at(test.ratios, period, int(period // 2)) - 2
    own = np.flatnonzero(np.isfinite(gains))[:most]
    return 1 + own[: np.r_[0, gains[own].cumsum()].argmax()]


def prewhitened(values: Floats, order: int) -> Floats:
    """The residuals of an AR fit to the changes. Order 2 flattens a broad cycle, but can erase a
    very short season."""
    changes = np.diff(values)
    changes -= changes.mean()
    products = lag_products(changes[None])[: order + 1]
    # The ridge keeps the filter from erasing a sharp peak.
    products[0] = products[0] * 1.02 + 1e-300
    return np.convolve(changes, Toeplitz(products).predictor, "valid")


class HarmonicTest:
    """The periodogram against its running median, once known seasons are taken out."""

    def __init__(self, values: Floats, known: Sequence[float], order: int = 0) -> None:
        changes = prewhitened(values, order)
        self.known, self.size = known, changes.size
        for period in known:
            changes = changes - seasonal_means(changes, period)
        fine = np.abs(fft.rfft(changes, _PADDING * self.size)) ** 2
        background, half_widths = _running_median(fine[::_PADDING][1:])
        nearest = (np.arange(fine.size) / _PADDING).round().astype(int).clip(1, background.size) - 1
        over_median = fine / (background[nearest] + 1e-20 * fine.max() + 1e-300)
        self.ratios = over_median * np.log(2)
        self._over_median, self._half_widths = over_median, half_widths[nearest]

    @cached_property
    def support(self) -> Floats:
        """The log likelihood ratio of a heavy-tailed peak, present four times in five, to none."""
        over_median, half = self._over_median, self._half_widths
        # −log of the chance that an exponential exceeds so many medians of 2h + 1 others.
        surprise = sum(
            np.log1p(over_median / (half + 1 + k)) * (k <= half) for k in range(_NEIGHBOURS + 1)
        )
        return np.logaddexp(np.log(0.2), np.log(0.16) - 2 * np.log1p(surprise / 5) + surprise)

    def at(self, table: Floats, period: float, count: int) -> Floats:
        cycles = np.arange(1, count + 1) / period
        values = table[(cycles * _PADDING * self.size).round().astype(int)]
        for other in self.known:
            turns = cycles * other
            values[np.abs(turns - turns.round()) < other / self.size] = np.nan
        return values

    def evidence(self, period: float) -> float:
        """The log Bayes factor for peaks at the first harmonics, however many fit best."""
        support = self.at(self.support, period, min(int(period // 2), _MOST_HARMONICS))
        # One strong peak is a cycle of its own length, not a harmonic of some longer one.
        support[1:] = np.minimum(support[1:], _MOST_FROM_OVERTONE)
        totals = np.nan_to_num(support).cumsum()
        return float((totals - np.log(np.arange(1, totals.size + 1))).max())


def _running_median(ordinates: Floats) -> tuple[Floats, np.ndarray]:
    """Medians of centred windows, which narrow toward zero frequency so as to follow a pole."""
    widest = min(_NEIGHBOURS, max(2, ordinates.size // 6))
    padded, inside = np.pad(ordinates, _NEIGHBOURS, "symmetric"), slice(_NEIGHBOURS, -_NEIGHBOURS)
    # A wide window would pass under a broad peak, and make it look like many sharp ones.
    medians, narrow = (ndimage.median_filter(padded, 2 * h + 1)[inside] for h in (widest, _CLOSE))
    for j in range(min(widest, ordinates.size)):
        medians[j] = np.sort(padded[_NEIGHBOURS:][: 2 * j + 1])[j]
    return np.maximum(medians, narrow), np.arange(ordinates.size).clip(0, widest)
