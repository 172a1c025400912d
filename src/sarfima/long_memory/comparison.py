"""The comparison of candidates, over the widest band of frequencies that the best of them fits."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from sarfima.kernels.types import Flags, Floats
from sarfima.long_memory.adjusting import Adjusted
from sarfima.long_memory.candidates import STEP_PENALTY, Band, Candidate, fit_candidates
from sarfima.long_memory.semiparametric import whittle_slope
from sarfima.preprocessing.imputation import autoregression
from sarfima.preprocessing.outliers import find_shifts
from sarfima.preprocessing.regression import line_through
from sarfima.series.products import lag_products

_WIDEST, _NARROWEST = 4096, 40  # Fourier frequencies
_MOST_LAGS, _MOST_STEPS = 12, 24
_MISFIT, _MEMORY_LEFT = 1e-3, 3e-3  # the levels of the two tests of fit
_STEEP = 1.6  # past this order, a periodogram shows mostly its own leakage


class Comparison(NamedTuple):
    band: Band
    candidates: list[Candidate]  # the best first
    fits: bool  # whether the best passes the tests of fit
    slope: float  # of the least-squares line
    trend: float  # its squared t-ratio
    effective_share: float  # 1 under a constant variance, and less under volatility clustering

    @property
    def plain(self) -> Candidate:
        """The best candidate with d free and no shifts."""
        return next(c for c in self.candidates if c.spec.d is None and c.spec.level == "line")


def compare(series: Adjusted, periods: Sequence[float]) -> Comparison:
    """A model that fits badly would take its d from the high frequencies, so they are dropped."""
    values, line = series.values, line_through(series.values)
    predictor = autoregression(values - line, penalty=math.log(values.size))[0]
    steps = find_shifts(values, STEP_PENALTY * math.log(values.size), _MOST_STEPS)[0]
    size = _EffectiveSize(values - line, series.missing, predictor)
    count, differences = min(_WIDEST, (values.size - 1) // 2), 0
    lags = predictor.size - 1 if predictor.size - 1 < min([_MOST_LAGS + 1, *periods]) else 0
    while True:
        band = Band(
            values, count, series.excluded_frequencies, steps, size.within(count), differences
        )
        candidates = fit_candidates(band, periods, lags)
        best = candidates[0]
        fits = _fit_pvalue(band, best) > _MISFIT and _slope_pvalue(band, best, size) > _MEMORY_LEFT
        steep = max(best.order, _least_order(band)) > _STEEP + differences
        if steep and differences < 2 and values.size > 16:
            differences += 1
        elif fits or count < 2 * _NARROWEST:
            slope, share = line[1] - line[0], band.weight / (1 - series.missing.mean())
            return Comparison(band, candidates, fits, slope, _trend(band, candidates), share)
        else:
            count //= 2


class _EffectiveSize:
    """The effective sample size over the length. Gaps and volatility clustering lower it.

    The score for d is Σ r_k / k over the errors' autocorrelations, and the variance of r_k is
    E(e_t² e_(t−k)²) / σ⁴ times what it is for independent errors.
    """

    def __init__(self, values: Floats, missing: Flags, predictor: Floats) -> None:
        self._size, self._order = values.size, predictor.size - 1
        self._share = 1 - missing.mean()
        present = np.where(missing[self._order :], 0.0, 1.0)
        squares = np.convolve(values, predictor, "valid") ** 2 * present
        squares *= present.sum() / (squares.sum() + 1e-300)
        self._products, self._pairs = (lag_products(row[None])[1:] for row in (squares, present))

    def within(self, count: int) -> float:
        """In a band of so many frequencies, which sees nothing of the first lags. Short memory
        takes up a few more, and leaves d to the later ones."""
        unseen = self._size / (2 * count) - 1 + 2 * min(self._order, 5)
        shares = 1 / (np.arange(1, self._pairs.size + 1) + max(unseen, 0)) ** 2
        inflation = float(shares @ self._products / (shares @ self._pairs + 1e-300))
        return float(self._share / max(1, inflation))


def _least_order(band: Band) -> float:
    """The log periodogram's slope over the lowest few frequencies, less two standard errors."""
    m = band.ordinates.size
    low = min(m, max(8, int(m**0.6)))
    power = band.power[:low]
    return float(np.polyfit(band.pole[:low], np.log(power + 1e-300), 1)[0]) - 1.3 / low**0.5


def _fit_pvalue(band: Band, candidate: Candidate) -> float:
    """The likelihood ratio test of a candidate against a free level in each of many bands."""
    m = candidate.ratios.size
    edges = np.r_[0, np.geomspace(4, m, 12), np.linspace(0, m, 17)]
    edges = np.unique(edges[edges < m - 4].astype(int) // 4 * 4)
    if (freedom := edges.size - 1 - candidate.x.size) < 1:
        return 1.0
    counts = np.diff(np.r_[edges, m])
    means = np.add.reduceat(candidate.ratios, edges) / counts + 1e-300
    return float(chdtrc(freedom, 2 * band.weight * counts @ (means - 1 - np.log(means))))


def _slope_pvalue(band: Band, candidate: Candidate, size: _EffectiveSize) -> float:
    """The likelihood ratio test for memory that a candidate leaves at the lowest frequencies."""
    statistics = [0.0]
    for exponent in (0.4, 0.5, 0.6):
        if 8 <= (m := int(band.size**exponent)) <= candidate.ratios.size // 2:
            centred, ratios = band.pole[:m] - band.pole[:m].mean(), candidate.ratios[:m] + 1e-300
            left = whittle_slope(band.frequencies[:m], ratios)
            flattened = ratios * np.exp(-left * centred)
            statistics.append(2 * m * size.within(m) * np.log(ratios.mean() / flattened.mean()))
    return float(chdtrc(1, max(statistics)))


def _trend(band: Band, candidates: list[Candidate]) -> float:
    """The least-squares slope's squared t-ratio, under the best candidate with a fixed level."""
    steady = (c for c in candidates if c.spec.level == "line" and c.order < 0.5)
    m, density = band.ordinates.size, next(steady, candidates[0]).density
    line = band.transforms[1, :m] ** 2 + band.transforms[1, m:] ** 2
    return float(
        2 * band.weight * (band.transforms[0] @ band.transforms[1]) ** 2 / (line @ density)
    )
