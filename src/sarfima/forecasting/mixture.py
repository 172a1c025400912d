"""One predictive distribution from several, each normal on its own scale."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import boxcox, ndtr, ndtri

from sarfima.estimation.transforms import BoxCox
from sarfima.kernels.types import Floats
from sarfima.prediction.forecasts import Levels, PredictiveDistribution, check_levels, limit_columns

_HALVINGS = 48
_FEWEST_FOR_A_GRID = 20  # values
_COARSE = 8  # Rounding matters where a 95% interval spans fewer steps of the grid.


@dataclass(frozen=True)
class Mixture:
    distributions: Sequence[PredictiveDistribution]
    weights: Floats

    def table(self, index: pd.Index, level: Levels) -> pd.DataFrame:
        means, deviations = np.array([own.moments() for own in self.distributions]).swapaxes(0, 1)
        mean = means[0] + self.weights @ (means - means[0])
        deviation = np.sqrt(self.weights @ (deviations**2 + (means - mean) ** 2))
        levels = [0.95, *check_levels(level).values()]
        median, *limits = self.quantiles([0.5, *((1 + s * p) / 2 for p in levels for s in (-1, 1))])
        values = self.distributions[0].data.observed.values
        if any(own.data.transform for own in self.distributions):
            # Far ahead, one slight member that grows without end would set the moments.
            mean = np.minimum(mean, np.maximum(np.nanmax(values), 2 * median))
            deviation = np.minimum(deviation, limits[1] - limits[0])
        median = _rounded_to_grid(median, values, limits[0], limits[1])
        lower, upper = np.minimum(limits[::2], median), np.maximum(limits[1::2], median)
        pairs = dict(zip(levels, zip(lower, upper, strict=True), strict=True))
        columns = {"mean": mean, "se": deviation, **limit_columns(level, pairs.__getitem__)}
        return pd.DataFrame(columns | {"median": median}, index)

    def quantiles(self, shares: Sequence[float]) -> Floats:
        """A row a share, by bisection between the members' own quantiles."""
        wanted = np.array(shares)[:, None]
        ends = [
            own.data.original(own.centre + ndtri(wanted) * own.deviation)
            for own in self.distributions
        ]
        least, low, high = np.min(ends, axis=0), np.min(ends, axis=0), np.max(ends, axis=0)
        if len(self.distributions) == 1:
            return low
        # Halving the logarithm of the distance copes with a member whose limits are astronomical.
        unit = np.min([self._spread(own) for own in self.distributions], axis=0) + 1e-100
        low, high = np.zeros(low.shape), np.log1p((high - low) / unit)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            short = self._share_below(least + unit * np.expm1(middle)) < wanted
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return least + unit * np.expm1(low)

    def _share_below(self, values: Floats) -> Floats:
        scales: dict[BoxCox | None, Floats] = {None: values}
        total = np.zeros(values.shape)
        for own, weight in zip(self.distributions, self.weights, strict=True):
            if (transform := own.data.transform) and transform not in scales:
                shifted = values + transform.shift
                scales[transform] = np.where(shifted < 0, -np.inf, boxcox(shifted, transform.power))
            total += weight * ndtr((scales[transform] - own.centre) / own.deviation)
        return total

    @staticmethod
    def _spread(predictive_distribution: PredictiveDistribution) -> Floats:
        lower, upper = predictive_distribution.limits(0.999)
        return np.where(upper > lower, upper - lower, predictive_distribution.deviation)


def _rounded_to_grid(median: Floats, values: Floats, lower: Floats, upper: Floats) -> Floats:
    """Small counts and coarsely rounded readings lie on a grid, and so does their median."""
    known = values[~np.isnan(values)]
    if known.size < _FEWEST_FOR_A_GRID:
        return median
    # No step of a grid exceeds a change of the series, so wide intervals need no sort.
    changes = np.abs(np.diff(known))
    if not changes.any() or (upper - lower).min() >= _COARSE * changes[changes > 0].min():
        return median
    distinct = np.unique(known)
    span = distinct[-1] - distinct[0]
    step = span / np.round(span / np.diff(distinct).min())
    places = (distinct - distinct[0]) / step
    if np.abs(places - places.round()).max() > 1e-6:
        return median
    rounded = distinct[0] + step * np.round((median - distinct[0]) / step)
    fitting = (lower <= rounded) & (rounded <= upper) & (upper - lower < _COARSE * step)
    return np.where(fitting, rounded, median)
