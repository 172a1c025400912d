"""What every picture shares: colours, axes and the time scale."""

from collections.abc import Sequence

import matplotlib.colors
import matplotlib.dates
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sarfima.errors import ModelError
from sarfima.results.fit import Fit

# Blue and orange stay apart for colour-blind readers, and in grey.
DATA, MODEL, FAINT = "#1f5a8a", "#d9650b", "#b4bec8"
_COUNTS = {2: "two", 3: "three"}


def new_axes(ax: Axes | None, height: float = 3.2) -> Axes:
    if ax is not None:
        return ax
    return plain(Figure(figsize=(8, height), layout="constrained").add_subplot())


def panels(
    ax: Axes | Sequence[Axes] | None, height: float, shape: tuple[int, int], cells: list[tuple]
) -> Sequence[Axes]:
    """The axes given, or new ones in these cells of a grid that takes one subplot's place."""
    refusal = ModelError(f"ax must be a subplot, or {_COUNTS[len(cells)]} axes.")
    if ax is None or isinstance(ax, Axes):
        whole = new_axes(ax, height)
        figure, place = whole.figure, whole.get_subplotspec()
        if place is None:
            raise refusal
        whole.remove()
        grid = place.subgridspec(*shape)
        return [plain(figure.add_subplot(grid[cell])) for cell in cells]
    if len(ax) != len(cells):
        raise refusal
    return ax


def plain(ax: Axes) -> Axes:
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def legend(ax: Axes) -> None:
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=5, frameon=False, borderaxespad=0)


def time_axis(ax: Axes, index: pd.Index) -> np.ndarray:
    """Positions along the axis, which gets short labels for dates on the series' own clock."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        ax.xaxis.axis_date(index.tz)
        locator = matplotlib.dates.AutoDateLocator(tz=index.tz)
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(matplotlib.dates.ConciseDateFormatter(locator, tz=index.tz))
        return (index.tz_convert(None) if index.tz else index).to_numpy()
    if isinstance(index, pd.TimedeltaIndex):
        ax.set_xlabel("Seconds")
        return index.total_seconds().to_numpy()
    return index.to_numpy() if pd.api.types.is_numeric_dtype(index) else np.arange(len(index))


def line_width(points: int) -> float:
    return float(np.clip(25 / np.sqrt(points), 0.4, 1.4))


def tint(strength: float) -> tuple[float, ...]:
    return tuple(1 - strength * (1 - np.array(matplotlib.colors.to_rgb(MODEL))))


def require_fit(fit: object) -> Fit:
    if not isinstance(fit, Fit):
        raise ModelError(f"This plot needs the result of model.fit(y), not a {type(fit).__name__}.")
    return fit
