"""Frames of polars, Arrow and the like, to pandas and back, by way of narwhals."""

from collections.abc import Mapping
from typing import Any

import lazy_loader
import numpy as np
import pandas as pd

nw = lazy_loader.load("narwhals")


def from_other_libraries(data: Any) -> Any:
    """Such a frame or column as a pandas frame with the same names, and anything else as it is."""
    if (frame := _wrapped(data)) is None:
        return data
    table = pd.DataFrame({name: _column(frame[name]) for name in frame.columns})
    return table.set_axis([0], axis=1) if frame.columns == [""] else table


def in_kind_of(given: Any, frame: pd.DataFrame, renamed: Mapping[str, str] | None = None) -> Any:
    """A pandas frame as the kind of frame that was given, with the types of its columns.

    `renamed` has the given frame's name of any column that has another here.
    """
    if (model := _wrapped(given)) is None:
        return frame
    columns = []
    for name, column in frame.items():
        new = _new_series(str(name), column, model.implementation)
        wanted = model.schema.get((renamed or {}).get(name, ""))
        same_sort = wanted is not None and wanted.is_temporal() == new.dtype.is_temporal()
        if same_sort and not isinstance(wanted, nw.Enum):
            new = new.cast(wanted)
        columns.append(new)
    result = nw.from_dict({column.name: column for column in columns})
    is_lazy = isinstance(nw.from_native(given, pass_through=True), nw.LazyFrame)
    return (result.lazy() if is_lazy else result).to_native()


def _wrapped(data: Any) -> Any:
    plain = pd.DataFrame | pd.Series | pd.Index | np.ndarray | Mapping | list | tuple | None
    if isinstance(data, plain):
        return None
    wrapped = nw.from_native(data, pass_through=True, allow_series=True)
    if isinstance(wrapped, nw.LazyFrame):
        return wrapped.collect()
    if isinstance(wrapped, nw.Series):
        return wrapped.to_frame()
    return wrapped if isinstance(wrapped, nw.DataFrame) else None


def _column(series: Any) -> Any:
    """Through NumPy, since polars' own way to pandas needs pyarrow."""
    kind = series.dtype
    if isinstance(kind, nw.Datetime) and kind.time_zone:
        universal = series.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
        return pd.DatetimeIndex(universal.to_numpy(), tz="UTC").tz_convert(kind.time_zone)
    if isinstance(kind, nw.Date):
        return series.cast(nw.Datetime("us")).to_numpy()
    if isinstance(kind, nw.Categorical | nw.Enum):
        return pd.Categorical(series.to_list())
    if isinstance(kind, nw.Decimal) or (isinstance(kind, nw.Boolean) and series.null_count()):
        return series.cast(nw.Float64).to_numpy()
    return series.to_numpy()


def _new_series(name: str, column: pd.Series, backend: Any) -> Any:
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        universal = _new_series(name, column.dt.tz_convert(None), backend)
        zone = str(column.dt.tz).replace("UTC+", "+").replace("UTC-", "-")
        return universal.dt.replace_time_zone("UTC").dt.convert_time_zone(zone)
    if column.dtype.kind in "mM":
        unit = "ns" if column.dt.unit == "ns" else "us"
        return nw.new_series(name, column.dt.as_unit(unit).to_numpy(), backend=backend)
    if column.dtype.kind in "fiub":
        return nw.new_series(name, column.to_numpy(), backend=backend)
    values = column.astype(object).where(column.notna(), None).tolist()
    return nw.new_series(name, values, None if values else nw.String, backend=backend)
