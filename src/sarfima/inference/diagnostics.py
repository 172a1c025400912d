"""Sample autocorrelations, and the Ljung-Box test."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from sarfima.errors import DataError
from sarfima.kernels.types import Floats
from sarfima.series.arguments import whole_number
from sarfima.series.limits import MAX_LENGTH
from sarfima.series.products import lag_products
from sarfima.series.values import SeriesLike, check_varies, observe


class LjungBox(NamedTuple):
    """The test of no autocorrelation. A small `pvalue` is evidence of some."""

    statistic: float
    df: int
    pvalue: float


def acf(y: SeriesLike, nlags: int) -> Floats:
    """The sample autocorrelations at lags 0 to `nlags`, from the pairs that are observed."""
    values = observe(y).values
    check_varies(values)
    if whole_number("nlags", nlags, 0, MAX_LENGTH) >= values.size:
        raise DataError(f"The series is too short for {nlags} lags: it has {values.size} values.")
    products = lag_products(np.nan_to_num(values - np.nanmean(values))[None])
    return products[: nlags + 1] / products[0]


def pacf(y: SeriesLike, nlags: int) -> Floats:
    """The partial autocorrelations at lags 0 to `nlags`, from `acf` by Levinson's recursion.

    They are R's, and those of statsmodels' method "ywm".
    """
    return partials_of(acf(y, nlags))


def partials_of(acvf: Floats) -> Floats:
    from sarfima.kernels.innovations import lattice  # So that `acf` alone does not load Numba.

    partials = np.ones(acvf.size)
    lattice(acvf[1:].copy(), acvf[:-1].copy(), 1, partials[1:])
    return partials


def observed_pairs(values: Floats, lags: int) -> Floats:
    """How many pairs of observed values lie each lag apart, from 0; at least 1."""
    return lag_products(np.isfinite(values)[None] * 1.0)[: lags + 1].round().clip(1)


def ljung_box(residuals: SeriesLike, lags: int, fitted: int = 0) -> LjungBox:
    """n (n + 2) Σ r_k² / (n − k) (Ljung and Box, 1978), on `lags` − `fitted` degrees of freedom.

    With missing values, n − k becomes the number of observed pairs at lag k.
    """
    values = observe(residuals).values
    lags = whole_number("lags", lags, whole_number("fitted", fitted, 0, MAX_LENGTH) + 1, MAX_LENGTH)
    correlations = acf(values, lags)
    pairs = observed_pairs(values, lags)
    statistic = float(pairs[0] * (pairs[0] + 2) * (correlations[1:] ** 2 / pairs[1:]).sum())
    return LjungBox(statistic, lags - fitted, float(chdtrc(lags - fitted, statistic)))
