"""Frames of polars, Arrow and the like, to pandas and back.

narwhals is imported only when such a frame comes, so that users of pandas do not wait for it.
"""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from sarfima.errors import DataError

_PLAIN = pd.DataFrame | pd.Series | pd.Index | np.ndarray | Mapping | list | tuple | None


def from_other_libraries(data: Any, labels: Collection[str] = ()) -> Any:
    """Such a frame or column as a pandas frame with the same names, and anything else as it is.

    The columns named in `labels` keep their exact values, where others would become floats.
    """
    if (frame := _wrapped(data)) is None:
        return data
    from sarfima.series.frame_columns import to_pandas

    table = pd.DataFrame({name: to_pandas(frame[name], name in labels) for name in frame.columns})
    return table.set_axis([0], axis=1) if frame.columns == [""] else table


def loaded(data: Any, columns: Collection[str] | None = None) -> Any:
    """A lazy frame's rows, read once, since a second reading may differ or fail.

    If a frame of another library has all the `columns`, its others are left out.
    """
    return data if (frame := _wrapped(data, columns)) is None else frame.to_native()


def in_kind_of(
    given: Any, frame: pd.DataFrame, renamed: Mapping[str, str] | None = None, rows: Any = None
) -> Any:
    """A pandas frame as the kind of frame that was given, with the types of its columns.

    Args:
        renamed: The given frame's name of each column that comes from it.
        rows: The given frame, if it has been `loaded` already.
    """
    if (model := _wrapped(given if rows is None else rows)) is None:
        return frame
    import narwhals as nw

    from sarfima.series.frame_columns import from_pandas

    sources = {name: model[own] for name, own in (renamed or {}).items() if own in model.columns}
    result = nw.from_dict(
        {
            str(name): from_pandas(column, model.implementation, sources.get(name))
            for name, column in frame.items()
        }
    )
    is_lazy = isinstance(nw.from_native(given, pass_through=True), nw.LazyFrame)
    return (result.lazy() if is_lazy else result).to_native()


def _wrapped(data: Any, columns: Collection[str] | None = None) -> Any:
    """An eager narwhals frame, or None if the data are not another library's."""
    if isinstance(data, _PLAIN):
        return None
    import narwhals as nw

    try:
        frame = nw.from_native(data, pass_through=True, allow_series=True)
    except nw.exceptions.DuplicateError:
        raise DataError("The table has two columns of the same name. Rename one.") from None
    if isinstance(frame, nw.Series):
        return frame.to_frame()
    if not isinstance(frame, nw.DataFrame | nw.LazyFrame):
        return None
    if columns is not None:
        names = frame.collect_schema().names()
        if all(name in names for name in columns):
            frame = frame.drop([name for name in names if name not in columns])
    return frame.collect() if isinstance(frame, nw.LazyFrame) else frame
