"""The evidence behind a verdict on long memory."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from sarfima.inference.uncertainty import normal_reach
from sarfima.long_memory import verdict
from sarfima.long_memory.evidence import NAMES, widest_bandwidth
from sarfima.long_memory.judging import Judgement
from sarfima.long_memory.semiparametric import whittle_slope
from sarfima.plots.canvas import DATA, FAINT, MODEL, panels
from sarfima.series.values import SeriesLike

_BANDWIDTHS = 60
_STYLES = {
    "long": (MODEL, "-"),
    "short": (DATA, "--"),
    "shifts": ("#1d2630", ":"),
    "nonstationary": ("#2f8f6b", "-."),
    "antipersistent": ("#8a4f9e", "-"),
}


def memory(
    found: verdict.Memory | SeriesLike, *, ax: Axes | Sequence[Axes] | None = None
) -> tuple[Axes, Axes]:
    """The local Whittle d against its bandwidth, and the periodogram with the candidates' fits.

    Under long memory d holds steady. It rises with the bandwidth under short memory, and falls
    under shifts. Both pictures are of the series less its seasons and a line. `found` is the result
    of `sarfima.memory`, or a series. `ax` is two axes, or one whose place they share.
    """
    found = found if isinstance(found, verdict.Memory) else verdict.memory(found)
    series, judgement = verdict.workings_of(found)
    left, right = panels(ax, 3.6, (1, 2), [np.s_[0, 0], np.s_[0, 1]])
    _bandwidths(left, judgement, widest_bandwidth(series, judgement))
    _spectra(right, judgement)
    for axes in (left, right):
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, fontsize=9)
    return left, right


def _bandwidths(ax: Axes, judgement: Judgement, widest: int) -> None:
    band, plain = judgement.comparison.band, judgement.comparison.plain
    power, most = plain.ratios * plain.density, max(3, int((band.ordinates <= widest).sum()))
    counts = np.unique(np.geomspace(np.clip(most // 4, 2, 8), most, _BANDWIDTHS).round()).astype(
        int
    )
    orders = np.array([whittle_slope(band.frequencies[:m], power[:m]) for m in counts])
    # The information in the ordinates themselves: 1 / (2 √m) is too small for a few of them.
    information = np.array([band.weight * m * band.pole[:m].var() for m in counts])
    reach = normal_reach(0.95) / np.sqrt(information)
    ax.fill_between(counts, orders - reach, orders + reach, color=FAINT, alpha=0.5, linewidth=0)
    ax.plot(counts, orders, color=DATA, label="local Whittle, 95% band")
    ax.axhline(judgement.d, color=MODEL, linewidth=1, label="the verdict's d")
    for level in (0, 0.5):
        ax.axhline(level, color="black", linewidth=0.5, linestyle=":" if level else "-")
    ax.set(xscale="log", xlabel="Bandwidth: lowest frequencies used", ylabel="d")
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.margins(x=0)


def _spectra(ax: Axes, judgement: Judgement) -> None:
    """The leading hypothesis, and long memory, short memory and shifts wherever they stand."""
    band, plain = judgement.comparison.band, judgement.comparison.plain
    cycles, power = band.frequencies / (2 * np.pi), plain.ratios * plain.density
    ax.loglog(cycles, power, ".", color=FAINT, markersize=3, rasterized=True)
    drawn = []
    for rank, (hypothesis, _, candidate) in enumerate(judgement.ranking):
        if (rank == 0 or hypothesis in ("long", "short", "shifts")) and candidate.spec not in drawn:
            drawn.append(candidate.spec)
            colour, dashes = _STYLES[hypothesis]
            density = candidate.density + (candidate.spec.level == "steps") * band.power_of_steps()
            label = NAMES[hypothesis] + " + shifts" * (
                hypothesis != "shifts" and candidate.spec.level != "line"
            )
            ax.plot(cycles, density, dashes, color=colour, linewidth=1.4, label=label)
    ax.set_ylim(bottom=max(np.quantile(power, 0.02), power.max() / 1e16))
    ax.set(xlabel="Frequency, in cycles a step", ylabel="Spectral density / variance")
