"""The comparison of rivals, over the widest band of frequencies that the best of them fits."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from sarfima.kernels.types import Flags, Floats
from sarfima.persistence.adjusting import Adjusted
from sarfima.persistence.filling import autoregression, line_through
from sarfima.persistence.rivals import Band, Rival, fit_rivals
from sarfima.persistence.semiparametric import whittle_slope
from sarfima.persistence.steps import likeliest_steps
from sarfima.series.products import lag_products

_WIDEST, _NARROWEST = 4096, 40  # Fourier frequencies
_MOST_LAGS = 12
_MISFIT, _LEFT_OVER = 1e-3, 3e-3  # the levels of the two tests of fit
_STEEP = 1.6  # past this order, a periodogram shows mostly its own leakage


class Comparison(NamedTuple):
    band: Band
    rivals: list[Rival]  # the best first
    fits: bool  # whether the best passes the tests of fit
    slope: float  # of the least-squares line
    trend: float  # its squared t-ratio
    steadiness: float  # 1 under a constant variance, and less under one that comes in spells

    @property
    def plain(self) -> Rival:
        """The best rival with d free and no shifts."""
        return next(r for r in self.rivals if r.form.d is None and r.form.level == "line")


def compare(series: Adjusted, periods: Sequence[float]) -> Comparison:
    """A rival that fits badly would take its d from the high frequencies, so they are dropped."""
    values, line = series.values, line_through(series.values)
    predictor = autoregression(values - line, penalty=math.log(values.size))[0]
    steps, worth = likeliest_steps(values), _Worth(values - line, series.missing, predictor)
    count, differences = min(_WIDEST, (values.size - 1) // 2), 0
    lags = predictor.size - 1 if predictor.size - 1 < min([_MOST_LAGS + 1, *periods]) else 0
    while True:
        band = Band(values, count, series.silenced, steps, worth.within(count), differences)
        rivals = fit_rivals(band, periods, lags)
        best = rivals[0]
        fits = _fit_pvalue(band, best) > _MISFIT and _slope_pvalue(band, best, worth) > _LEFT_OVER
        steep = max(best.order, _least_order(band)) > _STEEP + differences
        if steep and differences < 2 and values.size > 16:
            differences += 1
        elif fits or count < 2 * _NARROWEST:
            slope, steadiness = line[1] - line[0], band.weight / (1 - series.missing.mean())
            return Comparison(band, rivals, fits, slope, _trend(band, rivals), steadiness)
        else:
            count //= 2


class _Worth:
    """An ordinate's worth, which gaps lower, and so does a variance that comes in spells.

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


def _fit_pvalue(band: Band, rival: Rival) -> float:
    """The likelihood ratio test of a rival against a free level in each of many bands."""
    m = rival.ratios.size
    edges = np.r_[0, np.geomspace(4, m, 12), np.linspace(0, m, 17)]
    edges = np.unique(edges[edges < m - 4].astype(int) // 4 * 4)
    if (freedom := edges.size - 1 - rival.x.size) < 1:
        return 1.0
    counts = np.diff(np.r_[edges, m])
    means = np.add.reduceat(rival.ratios, edges) / counts + 1e-300
    return float(chdtrc(freedom, 2 * band.weight * counts @ (means - 1 - np.log(means))))


def _slope_pvalue(band: Band, rival: Rival, worth: _Worth) -> float:
    """The likelihood ratio test for memory that a rival leaves over at the lowest frequencies."""
    statistics = [0.0]
    for exponent in (0.4, 0.5, 0.6):
        if 8 <= (m := int(band.size**exponent)) <= rival.ratios.size // 2:
            centred, ratios = band.pole[:m] - band.pole[:m].mean(), rival.ratios[:m] + 1e-300
            left = whittle_slope(band.frequencies[:m], ratios)
            flattened = ratios * np.exp(-left * centred)
            statistics.append(2 * m * worth.within(m) * np.log(ratios.mean() / flattened.mean()))
    return float(chdtrc(1, max(statistics)))


def _trend(band: Band, rivals: list[Rival]) -> float:
    """The least-squares slope's squared t-ratio, under the best rival that has a fixed level."""
    steady = (r for r in rivals if r.form.level == "line" and r.order < 0.5)
    m, density = band.ordinates.size, next(steady, rivals[0]).density
    line = band.transforms[1, :m] ** 2 + band.transforms[1, m:] ** 2
    return float(
        2 * band.weight * (band.transforms[0] @ band.transforms[1]) ** 2 / (line @ density)
    )
