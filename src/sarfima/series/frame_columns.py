"""One column of polars, Arrow and the like, to pandas and back, by way of narwhals.

Each library raises errors of its own for a type that it cannot convert, so all are caught.
"""

from contextlib import suppress
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd

from sarfima.errors import DataError


def to_pandas(series: Any, exact: bool) -> Any:
    """The values for a pandas column. With `exact`, decimals stay decimals."""
    try:
        return _values(series, exact)
    except Exception as error:
        raise _unusable(series.name, series.dtype, error) from None


def from_pandas(column: pd.Series, backend: Any, source: Any = None) -> Any:
    """A narwhals series, in the type of the column that it came from if that type can hold it."""
    if source is not None:
        with suppress(Exception):
            if (rows := _rows_in(source, column)) is not None:
                return source[rows]
    try:
        new = _new_series(column, backend)
    except Exception as error:
        raise _unusable(column.name, column.dtype, error) from None
    if source is not None and source.dtype.is_temporal() == new.dtype.is_temporal():
        with suppress(Exception):
            cast = new.cast(source.dtype)
            if not new.dtype.is_temporal() or (cast.cast(new.dtype) == new).all():
                return cast
    return new


def _values(series: Any, exact: bool) -> Any:
    """Through NumPy, since polars' own way to pandas needs pyarrow."""
    kind = series.dtype
    if isinstance(kind, nw.Datetime) and kind.time_zone:
        universal = series.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
        return pd.DatetimeIndex(universal.to_numpy(), tz="UTC").tz_convert(kind.time_zone)
    if isinstance(kind, nw.Date):
        return series.cast(nw.Datetime("us")).to_numpy()
    if isinstance(kind, nw.Categorical | nw.Enum):
        return pd.Categorical(series.to_list())
    if isinstance(kind, nw.Decimal | nw.Int128 | nw.UInt128):  # NumPy has no such numbers.
        floats = series.cast(nw.Float64)
        merges = floats.n_unique() < series.n_unique()
        return _objects(series) if exact or merges else floats.to_numpy()
    if isinstance(kind, nw.Boolean) and series.null_count():
        return series.cast(nw.Float64).to_numpy()
    if kind.is_nested() or isinstance(kind, nw.Unknown):
        return _objects(series)
    return series.to_numpy()


def _objects(series: Any) -> Any:
    """Python's own values, also where they are lists of one length."""
    return pd.Series(series.to_list(), dtype=object).infer_objects().array


def _rows_in(source: Any, column: pd.Series) -> np.ndarray | None:
    """For each value a row of the source that holds it, if all have one.

    To copy those rows keeps any type, also one that narwhals cannot name, such as UUID.
    """
    if source.dtype.is_float():
        return None
    known = pd.Series(_values(source, exact=column.dtype == object)).drop_duplicates()
    if known.dtype != column.dtype:
        return None
    places = pd.Index(known).get_indexer(column)
    return known.index.to_numpy()[places] if (places >= 0).all() else None


def _new_series(column: pd.Series, backend: Any) -> Any:
    name = str(column.name)
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        universal = _new_series(column.dt.tz_convert(None), backend)
        zone = str(column.dt.tz).replace("UTC+", "+").replace("UTC-", "-")
        return universal.dt.replace_time_zone("UTC").dt.convert_time_zone(zone)
    if column.dtype.kind in "mM":
        unit = "ns" if column.dt.unit == "ns" else "us"
        return nw.new_series(name, column.dt.as_unit(unit).to_numpy(), backend=backend)
    if column.dtype.kind in "fiub":
        return nw.new_series(name, column.to_numpy(), backend=backend)
    values = column.astype(object).where(column.notna(), None).tolist()
    return nw.new_series(name, values, None if values else nw.String, backend=backend)


def _unusable(name: object, kind: object, error: Exception) -> DataError:
    return DataError(
        f"The column {name!r}, of type {kind}, cannot be converted ({error}). Cast it to numbers, "
        "dates or text, or drop it."
    )
