"""A dot chart of ratios of scores, with a row for each case and a marker for each method."""

import numpy as np
import pandas as pd
from scipy import stats

from scripts.ratios import BATCHES
from toolkit.figures import COLOURS, GREY, MARKERS


def draw_ratios(panel, ratios: pd.DataFrame, log_errors: pd.DataFrame, names: dict[str, str]):
    """The bars are 95% intervals. Returns the rows' places."""
    places, reach = -np.arange(len(ratios)), stats.t.ppf(0.975, BATCHES - 1)
    offsets = np.linspace(1, -1, ratios.shape[1]) * 0.06 * ratios.shape[1]
    panel.axvline(1, color=GREY, linewidth=0.6)
    for method, offset, colour, marker in zip(ratios, offsets, COLOURS, MARKERS, strict=False):
        ratio, factor = ratios[method], np.exp(reach * log_errors[method])
        panel.errorbar(
            ratio,
            places + offset,
            xerr=[ratio - ratio / factor, ratio * factor - ratio],
            fmt=marker,
            markersize=3,
            elinewidth=0.6,
            color=colour,
            label=names[method],
        )
    panel.set_xscale("log")
    low, high = panel.get_xlim()
    ticks = (0.5, 0.7, 1, 1.5, 2, 3, 5, 10) if high / low < 20 else (0.2, 0.5, 1, 2, 5, 10, 20, 50)
    ticks = [tick for tick in ticks if low <= tick <= high]
    panel.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    panel.minorticks_off()
    panel.hlines(places[1:] + 0.5, 0, 1, GREY, linewidth=0.2, transform=panel.get_yaxis_transform())
    return places
