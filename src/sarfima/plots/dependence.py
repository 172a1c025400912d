"""Autocorrelations, the periodogram, and the checks of a fit."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.special import ndtri

from sarfima.estimation.periodogram import periodogram as _periodogram
from sarfima.inference.diagnostics import acf as _acf
from sarfima.inference.diagnostics import pacf as _pacf
from sarfima.inference.diagnostics import partials_of
from sarfima.inference.uncertainty import normal_reach
from sarfima.kernels.types import Floats
from sarfima.plots.canvas import (
    DATA,
    FAINT,
    MODEL,
    legend,
    line_width,
    new_axes,
    panels,
    require_fit,
)
from sarfima.plots.timelines import series
from sarfima.processes.process import coincide
from sarfima.results.fit import Fit, main_cycle
from sarfima.series.arguments import whole_number
from sarfima.series.limits import MAX_LENGTH
from sarfima.series.values import SeriesLike, check_varies, observe

_BANDS = 40
_MOST_STEMS = 100


def acf(y: SeriesLike | Fit, nlags: int | None = None, *, ax: Axes | None = None) -> Axes:
    """Sample autocorrelations, with the band that holds 95% of those of white noise.

    For a `Fit`, they are those of its `errors`, against what the fitted process gives in a
    sample of that size. Under long memory that is well below the process's own autocorrelations.
    """
    values, nlags = _values_and_lags(y, nlags)
    expected = _expected_acf(y, values.size)[: nlags + 1] if isinstance(y, Fit) else None
    return _stems(ax, values, _acf(values, nlags), expected, "Autocorrelation")


def pacf(y: SeriesLike | Fit, nlags: int | None = None, *, ax: Axes | None = None) -> Axes:
    """Sample partial autocorrelations, with the band that holds 95% of those of white noise.

    For a `Fit`, they are those of its `errors`, against the fitted process's.
    """
    values, nlags = _values_and_lags(y, nlags)
    expected = partials_of(y.process.acvf(nlags)) if isinstance(y, Fit) else None
    return _stems(ax, values, _pacf(values, nlags), expected, "Partial autocorrelation")


def periodogram(y: SeriesLike | Fit, *, ax: Axes | None = None) -> Axes:
    """The periodogram and its averages over bands, on logarithmic axes.

    For a `Fit`, it is that of its `errors`, against the fitted spectrum. Missing values count as
    the mean, and the ordinates are scaled up to keep the variance.
    """
    values = observe(y.errors.to_numpy() if isinstance(y, Fit) else y).values
    check_varies(values)
    power = _periodogram(np.nan_to_num(values - np.nanmean(values))) / np.isfinite(values).mean()
    ax, cycles = new_axes(ax), power.index.to_numpy() / (2 * np.pi)
    ax.loglog(cycles, power, ".", color=FAINT, markersize=3, rasterized=True, label="periodogram")
    edges = np.geomspace(1, len(power) + 1, _BANDS) + 4 * np.arange(_BANDS)
    bands = np.searchsorted(edges, np.arange(1, len(power) + 1), side="right")
    averages = pd.DataFrame({"cycles": cycles, "power": power}).groupby(bands).mean()
    ax.plot(*averages.to_numpy().T, "o", color=DATA, markersize=4, label="band average", zorder=3)
    if isinstance(y, Fit):
        density = y.process.spectrum(power.index)
        off_poles = ~coincide(
            power.index.to_numpy(), y.model.poles(y.process.shape_values)[0], 1e-9
        )
        ax.plot(cycles[off_poles], density[off_poles], color=MODEL, linewidth=1, label="model")
    # Ordinates that seasonal means have removed are all but zero, and would stretch the axis.
    lowest = averages["power"].min()
    bottom = np.clip(power.quantile(0.01), lowest / 300, lowest / 10)
    ax.set_ylim(bottom=max(bottom, power.max() / 1e16))
    ax.set(xlabel="Frequency, in cycles a step", ylabel="Spectral density")
    legend(ax)
    return ax


def diagnostics(fit: Fit, *, ax: Axes | Sequence[Axes] | None = None) -> tuple[Axes, Axes, Axes]:
    """The standardised residuals against time, their autocorrelations, and their normal plot.

    `ax` is three axes, or one whose place they share.
    """
    residuals = require_fit(fit).standardized_resid.rename("Standardised residual")
    over_time, by_lag, normal = panels(ax, 5.2, (2, 5), [np.s_[0, :], np.s_[1, :3], np.s_[1, 3:]])
    series(residuals, ax=over_time)
    acf(residuals.to_numpy(), max(1, min(fit.nobs // 4, max(40, main_cycle(fit) + 2))), ax=by_lag)
    ordered = np.sort(residuals.dropna())
    expected = ndtri((np.arange(ordered.size) + 0.5) / ordered.size)
    normal.plot(expected, ordered, ".", color=DATA, markersize=3, rasterized=True)
    normal.axline((0, 0), slope=1, color=MODEL, linewidth=1)
    normal.set(xlabel="Normal quantile", ylabel="Residual quantile")
    return over_time, by_lag, normal


def _expected_acf(fit: Fit, n: int) -> np.ndarray:
    """Removing the sample mean lowers each autocovariance by about its variance (Hosking, 1996)."""
    covariances, share = fit.process.acvf(n - 1), 1 - np.arange(n) / n
    expected = share * (covariances - (2 * share @ covariances - covariances[0]) / n)
    return expected / expected[0]


def _values_and_lags(y: SeriesLike | Fit, nlags: int | None) -> tuple[Floats, int]:
    values = observe(y.errors.to_numpy() if isinstance(y, Fit) else y).values
    if nlags is not None:
        return values, whole_number("nlags", nlags, 0, MAX_LENGTH)
    cycle = main_cycle(y) if isinstance(y, Fit) else 0
    return values, max(1, min(values.size // 4, max(40, 2 * cycle)))


def _stems(
    ax: Axes | None, values: Floats, sample: Floats, expected: Floats | None, label: str
) -> Axes:
    """Correlations by lag. Both arrays start at lag 0, which is not drawn."""
    ax, lags = new_axes(ax), np.arange(1, sample.size)
    band = normal_reach(0.95) / np.sqrt(np.isfinite(values).sum())
    ax.axhspan(-band, band, color=FAINT, alpha=0.5, linewidth=0, label="95% of white noise")
    if lags.size <= _MOST_STEMS:
        ax.vlines(lags, 0, sample[1:], color=DATA, label="sample")
    else:
        ax.plot(lags, sample[1:], color=DATA, linewidth=0.8, label="sample")
    ax.axhline(0, color="black", linewidth=0.5)
    if expected is not None:
        ax.plot(lags, expected[1:], color=MODEL, linewidth=line_width(lags.size), label="model")
        legend(ax)
    ax.set(xlabel="Lag", ylabel=label, xlim=(0, sample.size))
    return ax
