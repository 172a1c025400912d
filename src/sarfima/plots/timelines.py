"""A series and its forecast, against time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from sarfima.forecasting.combination import Combination
from sarfima.plots.canvas import (
    DATA,
    MODEL,
    legend,
    line_width,
    new_axes,
    require_fit,
    time_axis,
    tint,
)
from sarfima.results.fit import Fit
from sarfima.series.arguments import whole_number
from sarfima.series.limits import MAX_LENGTH
from sarfima.series.opening import observe_open
from sarfima.series.values import SeriesLike, TableLike


def series(y: SeriesLike | Fit | Combination, *, ax: Axes | None = None) -> Axes:
    """A series against time. Missing values leave gaps.

    For a fit or a combination, its outliers are ringed and its shifts are dashed lines.
    """
    events = y.outliers if isinstance(y, Fit | Combination) else None
    ax, y = new_axes(ax), y.y if isinstance(y, Fit | Combination) else observe_open(y)[0].series()
    times = time_axis(ax, y.index)
    ax.plot(times, y, color=DATA, linewidth=line_width(len(y)))
    alone = (y.notna() & y.shift(1).isna() & y.shift(-1).isna()).to_numpy()
    ax.plot(times[alone], y[alone], ".", color=DATA, markersize=2)
    ax.set_ylabel("" if y.name is None else str(y.name), parse_math=False)
    ax.margins(x=0.01)
    if events is not None and len(events):
        outliers, shifts = (
            y.index.isin(events.index[events["kind"] == kind]) for kind in ("outlier", "shift")
        )
        if outliers.any():
            ax.plot(times[outliers], y[outliers], "o", color=MODEL, mfc="none", label="outlier")
        for k, time in enumerate(times[shifts]):
            ax.axvline(time, color=MODEL, ls="--", lw=1, label=None if k else "shift of the level")
        legend(ax)
    return ax


def forecast(
    fit: Fit | Combination,
    steps: int,
    exog: TableLike | None = None,
    *,
    levels: Sequence[float] = (0.5, 0.8, 0.95),
    history: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The forecast in a fan of intervals, after the last `history` values of the series."""
    if not isinstance(fit, Combination):
        require_fit(fit)
    levels = sorted(np.atleast_1d(levels).tolist(), reverse=True)
    tables = [fit.forecast(steps, exog, level) for level in levels] or [fit.forecast(steps, exog)]
    shown = (
        max(2 * steps, 60) if history is None else whole_number("history", history, 1, MAX_LENGTH)
    )
    past, index = fit.y, tables[0].index
    if type(index) is not type(past.index):  # labels that cannot be continued give way to positions
        past = past.reset_index(drop=True)
    ax = series(past.iloc[-shown:], ax=ax)
    times = time_axis(ax, index)
    for rank, (level, table) in enumerate(zip(levels, tables, strict=False)):
        style: dict[str, Any] = {
            "color": tint(0.2 + 0.4 * rank / len(levels)),
            "label": f"{100 * level:g}%",
        }
        if steps == 1:
            ax.vlines(times, table["lower"], table["upper"], linewidth=6, **style)
        else:
            ax.fill_between(times, table["lower"], table["upper"], linewidth=0, **style)
    marker, width = "o" if steps == 1 else "", line_width(3 * steps)
    ax.plot(
        times, tables[0]["mean"], marker=marker, color="#9c4300", linewidth=width, label="forecast"
    )
    legend(ax)
    return ax
