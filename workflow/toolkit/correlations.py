"""Sample autocorrelations in the figures' style."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

import sarfima as sf
from toolkit.figures import BLUE, GREY

_MOST_STEMS = 80


def draw_acf(panel: Axes, y: ArrayLike, lags: int) -> None:
    """The sample autocorrelations of a series."""
    draw_correlations(panel, sf.acf(y, lags)[1:], len(y))


def draw_correlations(panel: Axes, correlations: ArrayLike, n: int) -> None:
    """Lags 1 and up, between the 95% limits for n values of white noise."""
    limit, lags = 1.96 / np.sqrt(n), len(correlations)
    panel.axhspan(-limit, limit, color=GREY, alpha=0.25, linewidth=0)
    positions = np.arange(1, lags + 1)
    if lags > _MOST_STEMS:
        panel.fill_between(positions, correlations, step="mid", color=BLUE, linewidth=0)
    else:
        panel.vlines(positions, 0, correlations, linewidth=1.5)
    panel.axhline(0, color="black", linewidth=0.5)
    panel.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    panel.set(xlabel="Lag", ylabel="Autocorrelation", xlim=(0, lags + 1))
