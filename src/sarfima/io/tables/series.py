"""Series from files as people save them."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from sarfima.errors import FileFormatError
from sarfima.io.tables.dates import Times
from sarfima.io.tables.kinds.long_tables import one_series
from sarfima.io.tables.options import LayoutName, Moment, ReadOptions, TimeUnit, quoted
from sarfima.io.tables.reading import read_table
from sarfima.io.tables.sources import Source, blocks, gather, naming
from sarfima.io.tables.table import Table
from sarfima.io.tables.time_columns import (
    find_time_columns,
    is_row_number,
    read_times,
    stated_zone,
    warn_of_unread_times,
)
from sarfima.io.tables.timelines import regular_frame
from sarfima.io.tables.values import categories_of, numbers_of, only_value_column, warn_of_marks
from sarfima.io.tables.window import inside


def read_series(
    path: Source,
    column: str | None = None,
    *,
    time: str | Sequence[str] | Literal[False] | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    timezone: str | None = None,
    repeated: Literal["sum", "mean", "first", "last"] | None = None,
    decimal: Literal[".", ","] | None = None,
    missing: str | float | Sequence[str | float] = (),
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip: int = 0,
    wrapped: bool = False,
    series: str | int | Sequence[str] | None = None,
    table: str | int | None = None,
    start: Moment | None = None,
    end: Moment | None = None,
    layout: LayoutName | None = None,
    time_unit: TimeUnit | None = None,
) -> pd.Series:
    """Read one series from a text file, a workbook or Parquet, plain or compressed.

    The layout is worked out from the file. Where it can be read in more than one way, a
    `FileFormatError` names the line and the option that settles it.

    Parameters
    ----------
    path
        A path, an open file, or ``"-"`` for standard input.
    column
        The column's name, or its position from ``"1"``. Needed if several columns hold numbers.
    time
        The column of times, or several (date and hour; year, month and day). False takes the rows
        as evenly spaced, in the file's order.
    date_order
        How to read a date such as 01/02/2024.
    timezone
        The zone whose clocks the file follows, such as ``"Europe/Paris"``.
    repeated
        How to merge rows with the same time.
    decimal
        The decimal mark; the other one then separates thousands.
    missing
        Marks of a missing value beyond the usual ones, such as -999.
    delimiter, encoding, sheet
        What separates cells (one character, ``"tab"`` or ``"space"``), the text's encoding, and
        the workbook's sheet.
    skip
        Lines to ignore at the top.
    wrapped
        The rows hold one series, to be read left to right and then down.
    series
        Which of many series: its label, or several labels if one does not settle it.
    table
        Which of several tables or frequencies: a number from 1, words of its title, or a frequency
        such as ``"quarterly"``. By default the first table, or the finest frequency.
    start, end
        Keep the times from ``start`` up to, but not including, ``end``: dates such as
        ``"1995-06-01"`` or, where the index holds numbers, years or positions.
    layout
        Overrules the guess at how the values are arranged: ``"plain"`` (a row a time),
        ``"wrapped"``, ``"year-rows"``, ``"decade-rows"``, ``"series-rows"``, ``"ghcn"``, ``"tsf"``.
    time_unit
        Turns a column of numbers into dates: ``"year"`` for decimal years, ``"jd"`` for Julian
        Days, ``"mjd"`` for Modified Julian Days.

    Returns
    -------
    Series
        Floats, oldest first, on a regular index: dates, whole numbers such as years, or positions
        from 0. Missing values are NaN, and so are times that have no row, which
        ``attrs["absent_rows"]`` counts. ``attrs["notes"]``, if present, says what else the reader
        did, such as taking a mark that the file declares as missing.
    """
    options = ReadOptions(
        time=time,
        date_order=date_order,
        timezone=timezone,
        repeated=repeated,
        decimal=decimal,
        missing=missing,
        delimiter=delimiter,
        encoding=encoding,
        sheet=sheet,
        skip=skip,
        wrapped=wrapped,
        series=series,
        table=table,
        start=start,
        end=end,
        layout=layout,
        time_unit=time_unit,
    )
    return read_columns(path, [column], options).iloc[:, 0]


def read_columns(
    path: Source,
    names: Sequence[str | None],
    options: ReadOptions,
    *,
    regressors: Collection[str] = (),
    categorical: Collection[str] = (),
) -> pd.DataFrame:
    """Several columns on one regular index. None stands for the only other column of numbers.

    `regressors` stay text if they hold words, and those in `categorical` whatever they hold.
    """
    with naming(path):
        table = read_table(gather(blocks(path)), options, given_names(names))
        as_text = [table.find(name) for name in categorical]
        as_text += [c for c in map(table.find, regressors) if table.kinds[c] in ("text", "empty")]
        return frame_of(table, names, as_text)


def given_names(names: Sequence[str | None]) -> list[str]:
    if any(not isinstance(name, str | None) for name in names):
        raise FileFormatError('give a column by its name, or by its position as text, from "1"')
    return [name for name in names if name is not None]


def frame_of(
    table: Table, names: Sequence[str | None], as_text: Collection[int] = ()
) -> pd.DataFrame:
    table = one_series(table, [table.find(name) for name in given_names(names)])
    columns, time_columns = choose_columns(table, names)
    frame = values_of(table, columns, as_text)
    if table.padded:
        present = np.flatnonzero(frame.notna().any(axis=1))
        kept = np.arange(present[0], present[-1] + 1)
        table, frame = table.where(kept), frame.iloc[kept].reset_index(drop=True)
    if time_columns:
        times, options = read_times(table, time_columns), options_for_times(table, time_columns)
        frame = regular_frame(frame, times, table.lines, options)
        named = len(time_columns) == 1 and not table.names[time_columns[0]].isdecimal()
        frame.index.name = table.names[time_columns[0]] if named else "time"
        if not isinstance(times, Times):
            if (
                options.time is None
                and table.times is None
                and is_row_number(table, time_columns[0])
            ):
                warn_of_unread_times(table, [*columns, *time_columns, *table.chosen])
            table.options.warn_unused(["date_order", "timezone"], "the series has no dates")
        elif frame.index.tz is None:
            table.options.warn_unused(["timezone"], "the times are whole days")
    else:
        warn_of_no_times(table, columns)
        first, last = np.flatnonzero(inside(frame.index, table.options))[[0, -1]]
        frame = frame.iloc[first : last + 1]
        frame.attrs["absent_rows"] = 0
    for name, values in frame.select_dtypes(float).items():
        warn_of_marks(values.to_numpy(), f"column {quoted(name)}")
    if table.notes:
        frame.attrs["notes"] = list(table.notes)
    return frame


def options_for_times(table: Table, time_columns: list[int]) -> ReadOptions:
    """The options, with the zone that the file states unless the user gives one."""
    if table.options.timezone is not None:
        return table.options
    return replace(table.options, timezone=stated_zone(table, time_columns))


def warn_of_no_times(table: Table, columns: list[int]) -> None:
    if table.options.time is None:
        warn_of_unread_times(table, [*columns, *table.chosen])
    table.options.warn_unused(
        ["date_order", "timezone", "repeated", "time_unit"], "no times are read"
    )


def choose_columns(table: Table, names: Sequence[str | None]) -> tuple[list[int], list[int]]:
    """The columns of values, and those of times."""
    named = {name: table.find(name) for name in given_names(names)}
    time_columns = find_time_columns(table, [*named.values(), *table.chosen])
    taken = [*named.values(), *time_columns]
    return [only_value_column(table, taken) if n is None else named[n] for n in names], time_columns


def values_of(table: Table, columns: list[int], as_text: Collection[int] = ()) -> pd.DataFrame:
    frame = pd.DataFrame(
        {
            at: pd.Categorical(categories_of(table, column))
            if column in as_text
            else numbers_of(table, column)
            for at, column in enumerate(columns)
        }
    )
    for at, column in enumerate(columns):
        if frame[at].isna().all():
            raise FileFormatError(f"column {quoted(table.names[column])} has no values")
    unnamed = len(columns) == 1 and table.names[columns[0]] == str(columns[0] + 1)
    names = ["value"] if unnamed else [table.names[column] for column in columns]
    if table.labels and table.options.wanted_series and names == ["value"]:
        names = ["/".join(table.options.wanted_series)]
    return frame.set_axis(names, axis=1)
