"""From what a user passes as a series to checked values on a regular index."""

import math
import warnings
from collections.abc import Hashable, Mapping, Sized
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sarfima.errors import DataError, DataWarning
from sarfima.kernels.types import Floats
from sarfima.series.index import Grid, grid_of
from sarfima.series.limits import MAX_CELLS, MAX_LENGTH

SeriesLike: TypeAlias = ArrayLike | pd.Series | pd.DataFrame
TableLike: TypeAlias = SeriesLike | Mapping[str, ArrayLike]

# Squares of such numbers, and their sums, stay well inside double precision.
_LARGEST = 1e100


@dataclass(frozen=True)
class Observed:
    """A series with NaN for each missing value. It makes no pandas object until one is wanted."""

    values: Floats
    labels: pd.Index | None = None
    name: Hashable = None

    @cached_property
    def index(self) -> pd.Index:
        return pd.RangeIndex(self.values.size) if self.labels is None else self.labels

    def series(self) -> pd.Series:
        return pd.Series(self.values, self.index, name=self.name, copy=True)


def numbers(data: Any, what: str) -> Floats:
    """A copy of the data as floats, with NaN for what is missing or masked."""
    try:
        if isinstance(data, pd.Series | pd.DataFrame):
            if data.to_numpy().dtype.kind in "cmM":
                raise TypeError
            return data.to_numpy(dtype=float, na_value=np.nan, copy=True)
        if np.asarray(data).dtype.kind in "cmM":
            raise TypeError
        if np.ma.isMaskedArray(data):
            return np.ma.filled(data.astype(float), np.nan)
        return np.array(data, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        detail = f" ({error})" if str(error) else ""
        raise DataError(f"{what} must hold real numbers only{detail}.") from None


def observe(y: SeriesLike) -> Observed:
    """Check a series. Rows that its index skips become missing values."""
    values, series = _checked(y)
    if series is None:
        return Observed(values)
    grid = _grid(series.index)
    return Observed(grid.spread(values), grid.labels, series.name)


def consecutive_values(y: SeriesLike, purpose: str) -> Floats:
    """The values of a complete series as they come, even if its index skips some times."""
    values, series = _checked(y)
    _check_complete(values, purpose)
    if series is not None and (skipped := grid_of(series.index).labels.size - values.size):
        warnings.warn(
            f"The index skips {skipped:,} of its steps, and {purpose} takes the rows as "
            "consecutive. If that is right, as for trading days, pass the values alone.",
            DataWarning,
            stacklevel=3,
        )
    return values


def _checked(y: SeriesLike) -> tuple[Floats, pd.Series | None]:
    """The values, and the pandas series if they are one's."""
    if isinstance(y, pd.DataFrame):
        if y.shape[1] != 1:
            raise DataError(f"The series must be one column, not {y.shape[1]}. Pass y[name].")
        y = y.iloc[:, 0]
    if isinstance(y, Sized) and getattr(y, "shape", None) != () and len(y) > MAX_LENGTH:
        raise DataError(f"The series has {len(y):,} values, past the limit of {MAX_LENGTH:,}.")
    values = numbers(y, "The series")
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim != 1:
        raise DataError(
            f"The series must have one dimension, not the shape {values.shape}. "
            "For one series a row, use fit_many."
        )
    if values.size == 0:
        raise DataError("The series is empty.")
    check_size(values, "The series")
    return values, y if isinstance(y, pd.Series) else None


def _grid(index: pd.Index) -> Grid:
    grid = grid_of(index)
    if (size := grid.labels.size) > 1.25 * index.size:
        warnings.warn(
            f"The index skips {size - index.size:,} of its {size:,} steps, which "
            "count as missing. If the rows are consecutive, pass y.to_numpy() or give them dates.",
            DataWarning,
            stacklevel=3,
        )
    return grid


def check_rows(rows: TableLike) -> Floats:
    """Check a table of series, one a row. The columns of a frame are its times."""
    _check_cells(math.prod(getattr(rows, "shape", ())))
    table = np.ascontiguousarray(numbers(rows, "rows"))
    if table.ndim != 2 or table.size == 0:
        raise DataError(f"rows must hold one series a row, not have the shape {table.shape}.")
    check_size(table, "rows")
    if not isinstance(rows, pd.DataFrame):
        return table
    grid = _grid(rows.columns)
    _check_cells(len(table) * grid.labels.size)
    return grid.spread(table)


def _check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise DataError(f"rows holds more than the limit of {MAX_CELLS:,} values. Split it.")


def extremes(values: Floats) -> tuple[float, float]:
    """The least and the greatest of the values that are present."""
    # On a short series these take a third of the time of a reduction.
    low, high = values.item(values.argmin()), values.item(values.argmax())
    if math.isnan(low):
        return np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
    return low, high


def magnitude(values: Floats) -> float:
    low, high = extremes(values)
    return max(-low, high)


def check_size(values: Floats, what: str) -> None:
    """Refuse infinities, and numbers whose squares would overflow."""
    if magnitude(values) > _LARGEST:
        where = np.argwhere(np.abs(values) > _LARGEST)[0]
        value, position = values[tuple(where)], ", ".join(map(str, where))
        if np.isinf(value):
            raise DataError(
                f"{what} has an infinite value at position {position}. Correct it, or mark it "
                "as missing with NaN. (The logarithm of 0 is a common cause.)"
            )
        raise DataError(f"{what} has the value {value:g} at position {position}. Rescale it.")


def check_varies(values: Floats, what: str = "The series") -> None:
    low, high = extremes(values)
    if math.isnan(high):
        raise DataError(f"{what} has only missing values.")
    if high - low <= 1e-14 * max(abs(high), abs(low)):
        raise DataError(f"{what} is constant, so it has no dependence to estimate.")
    if high - low < 1 / _LARGEST:
        raise DataError(f"{what} varies by only {high - low:g}. Rescale it.")


def complete_values(y: SeriesLike, purpose: str) -> Floats:
    """The values of a series that must have no gaps."""
    values = observe(y).values
    _check_complete(values, purpose)
    return values


def _check_complete(values: Floats, purpose: str) -> None:
    if missing := int(np.isnan(values).sum()):
        raise DataError(
            f"{purpose} needs a complete series, and this one has {missing:,} missing "
            f"value{'s' * (missing > 1)}. A model's exact likelihood handles gaps."
        )
