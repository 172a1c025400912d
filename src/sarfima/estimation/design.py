"""The deterministic part of a series: trend, seasonal means and regressors."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sarfima.errors import DataError, ModelError
from sarfima.kernels.angles import circle_points
from sarfima.kernels.types import Floats
from sarfima.processes.filters import difference, lags_lost
from sarfima.processes.gaps import check_cells
from sarfima.series.arguments import finite_number, one_of, whole_number
from sarfima.series.limits import MAX_PERIOD
from sarfima.series.values import Observed, SeriesLike, TableLike, check_size, numbers

TRENDS = {"n": (), "c": ("const",), "ct": ("const", "trend")}


@dataclass(frozen=True)
class Design:
    """Which regressors a fit has.

    Attributes:
        seasonal_means: Pairs of a period and its number of harmonics.
        differences: The model's. They apply to every regressor but the trend.
        origin: The time of the series' first value, which sets the trend's and seasons' phase.
    """

    trend: str
    seasonal_means: tuple[tuple[float, int], ...]
    exog_names: tuple[str, ...]
    differences: Mapping[int, int]
    origin: int = 0

    @cached_property
    def waves(self) -> list[tuple[str, float]]:
        """Names and cycles per step. A wave that periods share counts once, and one that the
        seasonal differences remove not at all."""
        waves, seen = [], set()
        for period, harmonics in self.seasonal_means:
            for k in range(1, harmonics + 1):
                cycles = k / period
                removed = any(abs(cycles * s - round(cycles * s)) < 1e-9 for s in self.differences)
                if not removed and round(cycles, 12) not in seen:
                    seen.add(round(cycles, 12))
                    kinds = ("cos",) if 2 * k == period else ("cos", "sin")
                    waves += [(f"{kind}.{period:g}.{k}", cycles) for kind in kinds]
        return waves

    @property
    def frequencies(self) -> Floats:
        return 2 * np.pi * np.array([cycles for _, cycles in self.waves])

    @cached_property
    def names(self) -> tuple[str, ...]:
        return (*TRENDS[self.trend], *self.exog_names, *(name for name, _ in self.waves))

    def rows(self, first: int, stop: int, exog: Floats) -> Floats:
        """The regressors, a row each, for the differences of the values from `first` to `stop`."""
        check_cells(stop - first, len(self.names), "regressors")
        lost = lags_lost(self.differences)
        trends = len(TRENDS[self.trend])
        rows = np.empty((len(self.names), stop - first - lost))
        rows[:trends] = 1.0
        if trends == 2:
            rows[1] = np.arange(first + lost, stop) + self.origin + 1
        if len(self.names) > trends:
            levels = np.vstack([exog[:, first:stop], self.wave_rows(np.arange(first, stop))])
            rows[trends:] = difference(levels, self.differences)
        return rows

    def wave_rows(self, positions: np.ndarray) -> Floats:
        rows, spare = np.empty((len(self.waves), positions.size)), np.empty(positions.size)
        times = positions + float(self.origin)
        for row, (name, cycles) in zip(rows, self.waves, strict=True):
            cos, sin = (row, spare) if name.startswith("cos") else (spare, row)
            circle_points(times, 2 * np.pi * cycles, cos, sin)
        return rows


def check_trend(trend: object) -> str:
    return one_of("trend", "n" if trend is None else trend, TRENDS)


def check_seasonal_means(given: object, length: int) -> tuple[tuple[float, int], ...]:
    """Pairs of a period and its harmonics, from a period, several, or a mapping."""
    if given is None:
        return ()
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    pairs = []
    for key in given:
        period = finite_number("A period of seasonal_means", key)
        if not 2 <= period <= MAX_PERIOD:
            raise ModelError(f"A period must lie from 2 to {MAX_PERIOD:,}, not {period:g}.")
        if period > length:
            raise DataError(f"The series is too short for seasonal means of period {period:g}.")
        harmonics = given[key] if isinstance(given, Mapping) else None
        most = int(period // 2)
        count = most if harmonics is None else whole_number("harmonics", harmonics, 1, most)
        pairs.append((period, count))
    return tuple(sorted(pairs))


def as_table(exog: TableLike | None) -> Any:
    """A mapping of columns as a DataFrame, and anything else as it is."""
    if not isinstance(exog, Mapping):
        return exog
    try:
        return pd.DataFrame({name: [c] if np.isscalar(c) else c for name, c in exog.items()})
    except ValueError as error:
        raise DataError(f"The columns of exog do not make a table: {error}.") from None


def exog_table(exog: TableLike | None) -> tuple[tuple[str, ...], Floats]:
    """The names of the regressors, and their values a row each."""
    values = numbers(exog, "exog")
    if values.ndim not in (1, 2) or values.size == 0:
        raise DataError(
            f"exog must be a table with a column a regressor, not of shape {values.shape}."
        )
    rows = np.ascontiguousarray(values.reshape(len(values), -1).T)
    check_size(rows, "exog")
    labels = list(exog.columns) if isinstance(exog, pd.DataFrame) else [getattr(exog, "name", None)]
    if labels not in ([None], list(range(len(rows)))):
        return tuple(map(str, labels)), rows
    return tuple(f"x{k + 1}" for k in range(len(rows))), rows


def aligned_exog(
    exog: TableLike | None, y: SeriesLike, observed: Observed
) -> tuple[tuple[str, ...], Floats]:
    """The regressors on the series' regular index. Where y is missing, theirs may be too."""
    size = observed.values.size
    if exog is None:
        return (), np.empty((0, size))
    exog = as_table(exog)
    names, rows = exog_table(exog)
    own = exog.index if isinstance(exog, pd.Series | pd.DataFrame) else None
    if isinstance(y, pd.Series | pd.DataFrame) and (own is None or not own.equals(observed.labels)):
        positional = own is None or own.equals(pd.RangeIndex(len(y)))
        if positional and rows.shape[1] == len(y):
            own = y.index
        if own is not None and own.is_unique and not own.equals(observed.labels):
            rows = pd.DataFrame(rows.T, own).reindex(observed.labels).to_numpy().T
    if rows.shape[1] != size:
        raise DataError(f"exog has {rows.shape[1]:,} rows, and the series {size:,}.")
    unknown = np.isnan(rows) & ~np.isnan(observed.values)
    if unknown.any():
        column, row = np.argwhere(unknown)[0]
        raise DataError(
            f"The regressor {names[column]!r} has no value at {observed.index[row]}, where the "
            "series has one. Fill it in, or mark the series as missing there."
        )
    return names, np.nan_to_num(rows)


def select_exog(wanted: tuple[str, ...], names: tuple[str, ...], rows: Floats) -> Floats:
    """The rows of a fit's regressors among new ones: by name if both have names, else in order."""
    if set(wanted) <= set(names):
        return rows[[names.index(name) for name in wanted]]
    unnamed = tuple(f"x{k + 1}" for k in range(len(wanted)))
    if len(names) == len(wanted) and (unnamed in (names, wanted) or len(names) == 1):
        return rows
    raise DataError(
        f"The fit needs a column of exog for each of {', '.join(wanted)}, but exog has "
        f"{len(names)}: {', '.join(names) or 'none'}."
    )
