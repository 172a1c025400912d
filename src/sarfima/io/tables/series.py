"""Series from files as people save them."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from sarfima.errors import FileFormatError
from sarfima.io.tables.layout import Table, read_table
from sarfima.io.tables.options import ReadOptions, listed, option, quoted
from sarfima.io.tables.sources import Source, blocks, gather, naming
from sarfima.io.tables.time_columns import find_time_columns, is_row_number, read_times
from sarfima.io.tables.timelines import regular_frame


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
) -> pd.Series:
    """Read one series from a text file or an xlsx workbook, plain or compressed.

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

    Returns
    -------
    Series
        Floats, oldest first, on a regular index: dates, whole numbers such as years, or positions
        from 0. Missing values are NaN, and so are times that have no row, which
        ``attrs["absent_rows"]`` counts.
    """
    options = ReadOptions(
        time,
        date_order,
        timezone,
        repeated,
        decimal,
        missing,
        delimiter,
        encoding,
        sheet,
        skip,
        wrapped,
    )
    return read_columns(path, [column], options).iloc[:, 0]


def read_columns(path: Source, names: Sequence[str | None], options: ReadOptions) -> pd.DataFrame:
    """Several columns on one regular index. None stands for the only other column of numbers."""
    with naming(path):
        return frame_of(read_table(gather(blocks(path)), options), names)


def frame_of(table: Table, names: Sequence[str | None]) -> pd.DataFrame:
    columns, time_columns = choose_columns(table, names)
    frame = values_of(table, columns)
    if not time_columns:
        frame.attrs["absent_rows"] = 0
        return frame
    frame = regular_frame(frame, read_times(table, time_columns), table.lines, table.options)
    named = len(time_columns) == 1 and not table.names[time_columns[0]].isdecimal()
    frame.index.name = table.names[time_columns[0]] if named else "time"
    return frame


def choose_columns(table: Table, names: Sequence[str | None]) -> tuple[list[int], list[int]]:
    """The columns of values, and those of times."""
    if any(not isinstance(name, str | None) for name in names):
        raise FileFormatError('give a column by its name, or by its position as text, from "1"')
    named = {name: table.find(name) for name in names if name is not None}
    time_columns = find_time_columns(table, list(named.values()))
    taken = [*named.values(), *time_columns]
    return [_only_other(table, taken) if n is None else named[n] for n in names], time_columns


def values_of(table: Table, columns: list[int]) -> pd.DataFrame:
    values = [table.numbers(column) for column in columns]
    for column, numbers in zip(columns, values, strict=True):
        if np.isnan(numbers).all():
            raise FileFormatError(f"column {quoted(table.names[column])} has no values")
    unnamed = len(columns) == 1 and table.names[columns[0]] == str(columns[0] + 1)
    names = ["value"] if unnamed else [table.names[column] for column in columns]
    return pd.DataFrame(np.column_stack(values), columns=names)


def _only_other(table: Table, taken: list[int]) -> int:
    numeric = [column for column in table.of_kind("number") if column not in taken]
    if len(numeric) > 1 and numeric[0] == 0 and is_row_number(table, 0):
        del numeric[0]
    if len(numeric) == 1:
        return numeric[0]
    if not numeric:
        raise FileFormatError(
            f"there is no column of numbers to read among {listed(table.names)}; if each row is an "
            "event, `sarfima aggregate` counts them"
        )
    names = [table.names[column] for column in numeric]
    unnamed = all(name.isdecimal() for name in names)
    raise FileFormatError(
        f"several columns hold numbers: {listed(names)}; choose one with {option('column')}"
        + (f", or give {option('wrapped')} if the rows hold one series" if unnamed else "")
    )
