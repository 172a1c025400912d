"""Tables of many series, long or wide, as one long pandas frame."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sarfima.errors import DataError
from sarfima.series.frames import from_other_libraries
from sarfima.series.times import DATED, TIMED, are_numbers, are_years, as_times, from_iso

ID, TIME, TARGET = "unique_id", "ds", "y"


@dataclass(frozen=True)
class Panel:
    """A long frame, and the names of its columns. The series keep the order of their first rows."""

    frame: pd.DataFrame
    id_col: str = ID
    time_col: str = TIME
    target_col: str = TARGET

    @classmethod
    def of(
        cls, given: Any, id_col: str, time_col: str, target_col: str, exog: Sequence[str] | None
    ) -> "Panel":
        """With a column of ids a frame is long, and otherwise each of its columns is a series."""
        if isinstance(given, pd.DataFrame) and _is_dated(given.columns):
            given = given.T  # a series a row
        frame = as_frame(given, "The table of series", [id_col, time_col])
        exog = [exog] if isinstance(exog, str) else exog
        if id_col not in frame and id_col == ID:
            frame, time_col = _from_wide(frame, time_col, target_col, list(exog or ()))
        keys = [id_col, time_col, target_col]
        if time_col == TIME and TIME not in frame and id_col in frame:
            frame = _with_times(frame, id_col)
        check_columns(frame, [*keys, *(exog or ())], "The table of series")
        if frame[id_col].isna().any():
            raise DataError(f"Some rows have no {id_col}. Give them one, or drop them.")
        others = [name for name in frame if name not in keys] if exog is None else exog
        return cls(with_parsed_times(frame[[*keys, *others]], time_col), *keys)

    @property
    def regressors(self) -> list[str]:
        return [
            name for name in self.frame if name not in (self.id_col, self.time_col, self.target_col)
        ]

    @cached_property
    def rows(self) -> dict[Hashable, np.ndarray]:
        """The positions of each series' rows."""
        return rows_by_id(self.frame[self.id_col])

    def __iter__(self) -> Iterator[tuple[Hashable, pd.DataFrame]]:
        """Each id with its values and regressors on their times, oldest first."""
        table = self.frame.drop(columns=self.id_col).set_index(self.time_col)
        for name, rows in self.rows.items():
            own = table.take(rows)
            yield name, own if own.index.is_monotonic_increasing else own.sort_index()


def rows_by_id(ids: pd.Series) -> dict[Hashable, np.ndarray]:
    codes, names = pd.factorize(ids)
    order = np.argsort(codes, kind="stable")[np.count_nonzero(codes < 0) :]
    groups = np.split(order, np.cumsum(np.bincount(codes[codes >= 0]))[:-1])
    return dict(zip(names.tolist(), groups, strict=False))


def as_frame(given: Any, what: str, keys: list[str]) -> pd.DataFrame:
    """A pandas frame, with any of the keys that its index holds as columns."""
    frame = from_other_libraries(given)
    if isinstance(frame, pd.Series):
        frame = frame.to_frame(TARGET if frame.name is None else frame.name)
    if not isinstance(frame, pd.DataFrame):
        raise DataError(
            f"{what} must be a frame of pandas, polars or Arrow, not a {type(given).__name__}. "
            "read_many makes one from a file."
        )
    if frame.empty:
        raise DataError(f"{what} is empty.")
    if frame.columns.has_duplicates:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise DataError(f"{what} has two columns named {twice!r}. Rename one.")
    levels = [name for name in frame.index.names if name in keys and name not in frame]
    frame = frame.reset_index(levels) if levels else frame
    return frame.set_axis(times) if isinstance(times := as_times(frame.index), TIMED) else frame


def check_columns(frame: pd.DataFrame, names: Sequence[str], what: str) -> None:
    if absent := [name for name in names if name not in frame]:
        present = ", ".join(map(str, frame.columns[:20]))
        raise DataError(
            f"{what} has no column {absent[0]!r}; it has {present}. "
            "id_col, time_col and target_col name the columns of ids, times and values."
        )


def with_parsed_times(frame: pd.DataFrame, time_col: str) -> pd.DataFrame:
    """Times as dates, periods, durations or numbers. Text must be in ISO form."""
    if isinstance(kind := frame[time_col].dtype, np.dtype) and kind.kind in "iumM":
        return frame
    given = _as_index(frame[time_col])
    times = as_times(given)
    if (
        times.dtype.kind in "OU"
        and pd.api.types.infer_dtype(text := times.astype(object)) == "string"
    ):
        # A column of times leaves no doubt that digits alone are a date.
        times = given if (dates := from_iso(text)) is None else dates
    if not are_numbers(times) and not isinstance(times, TIMED):
        raise DataError(
            f"The times in {time_col!r}, such as {given[0]}, must be dates or numbers. "
            "Convert them, as with pd.to_datetime, or count them in whole steps."
        )
    return frame.assign(**{time_col: times})


def holds_times(index: pd.Index) -> bool:
    """Of a frame with no column of times. Most whole numbers there only count its rows."""
    times = as_times(index)
    named_years = index.name is not None and are_years(times)
    return isinstance(times, TIMED) or times.dtype.kind == "f" or named_years


def _as_index(column: pd.Series) -> pd.Index:
    return pd.Index(column, dtype=column.dtype, tupleize_cols=False)


def _is_dated(labels: pd.Index) -> bool:
    """Text does not count, since the name of a series may read as a date."""
    kept = labels.categories if isinstance(labels, pd.CategoricalIndex) else labels
    return kept.inferred_type != "string" and isinstance(as_times(labels), DATED)


def _dated_columns(frame: pd.DataFrame) -> list[str]:
    return [
        name
        for name, column in frame.items()
        if column.dtype.kind in "MO" and _is_dated(_as_index(column))
    ]


def _with_times(frame: pd.DataFrame, id_col: str) -> pd.DataFrame:
    """A long frame with no column `ds` has its times in its index or, failing that, none."""
    if isinstance(frame.index, TIMED) or (holds_times(frame.index) and not _dated_columns(frame)):
        return frame.assign(**{TIME: frame.index})
    if _dated_columns(frame) or frame.shape[1] > 2:
        return frame  # the user must say which
    return frame.assign(**{TIME: frame.groupby(id_col, observed=True).cumcount()})


def _from_wide(
    frame: pd.DataFrame, time_col: str, target_col: str, exog: list[str]
) -> tuple[pd.DataFrame, str]:
    """Each column from its first value to its last. Regressors are shared by all the series."""
    check_columns(frame, exog if time_col == TIME else [time_col, *exog], "The table of series")
    if found := [time_col] if time_col in frame else _dated_columns(frame)[:1]:
        frame = frame.set_index(found[0])
    shared, frame = frame[exog], frame.drop(columns=exog)
    words = [
        name for name in frame if pd.api.types.infer_dtype(frame[name]) in ("string", "categorical")
    ]
    if words or not frame.index.is_unique or frame.index.nlevels > 1 or frame.empty:
        fault = f"its column {words[0]!r} is not numbers" if words else "it has no one row a time"
        raise DataError(
            f"The table has no column {ID!r}, so each column is taken as a series, but {fault}. "
            "For a long table, name its columns with id_col, time_col and target_col."
        )
    order = np.argsort(with_parsed_times(pd.DataFrame({TIME: frame.index}), TIME)[TIME].array)
    frame, shared = frame.iloc[order], shared.iloc[order]
    present = frame.notna().to_numpy().T
    inside = np.logical_or.accumulate(present, axis=1)
    if not exog:  # else the rows after a series' end hold its regressors' future
        inside &= np.logical_or.accumulate(present[:, ::-1], axis=1)[:, ::-1]
    inside[~present.any(axis=1), 0] = True  # an empty series is still one, to be named as such
    series, rows = np.nonzero(inside)
    numeric = all(pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes)
    values = frame.to_numpy(float if numeric else object, na_value=np.nan)[rows, series]
    long = {
        ID: frame.columns.to_flat_index()[series],
        time_col: frame.index[rows],
        target_col: values,
    }
    return pd.DataFrame(long | {name: shared[name].array[rows] for name in exog}), time_col
