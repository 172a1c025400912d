"""Sums an interval, from a web log, a column of time stamps or a finer series."""

import itertools
import re
import warnings
from dataclasses import fields, replace

import numpy as np
import pandas as pd

from sarfima.errors import DataError, DataWarning, FileFormatError, ModelError
from sarfima.io.event_logs import count_log, is_log
from sarfima.io.intervals import DAY, Interval, Tally, window
from sarfima.io.tables.dates import Times
from sarfima.io.tables.kinds.long_tables import one_series
from sarfima.io.tables.options import ReadOptions, UnevenTimesError
from sarfima.io.tables.reading import read_table
from sarfima.io.tables.series import choose_columns, frame_of, options_for_times, values_of
from sarfima.io.tables.sources import Source, blocks, gather, naming, source_name
from sarfima.io.tables.table import Table
from sarfima.io.tables.time_columns import find_time_columns, read_times
from sarfima.io.tables.timelines import steady_clock
from sarfima.io.tables.values import warn_of_marks
from sarfima.kernels.types import Floats, Integers

_NO_DATES = "no column holds dates: name one with --time, or sum by the row, as in --every 12"


def read_totals(
    path: Source,
    every: str,
    column: str | None,
    options: ReadOptions,
    *,
    count: bool = False,
    partial: bool = False,
) -> pd.Series:
    """Sum a file by intervals of time or, if `every` is a whole number, by runs of so many values.

    Events (requests, time stamps, amounts at uneven times) leave a zero in an empty interval. A
    regular series gives a sum only where it has all the values, unless `partial` is set.
    """
    start, end = options.start, options.end
    options = replace(options, start=None, end=None)
    by_rows = re.fullmatch(r"[0-9]{1,9}", every.strip())
    if by_rows and (count or start or end or not int(every)):
        raise ModelError(f"--every {every} needs a unit here, as in 30min or 1day")
    tally = None if by_rows else Tally(every, start, end)
    with naming(path):
        parts = blocks(path)
        head = next(parts, b"")
        parts = itertools.chain([head], parts)
        if is_log(head) and column is None and not options.time and not options.delimiter:
            if tally is None:
                raise ModelError(f"--every {every} needs a unit for a log, as in 30min or 1day")
            unused = [field.name for field in fields(options) if field.name != "date_order"]
            options.warn_unused(unused, "the file is a log")
            _warn_if_given(partial, "--partial", "events are counted")
            return count_log(parts, tally, source_name(path), options.date_order)
        table = read_table(gather(parts), options, [] if column is None else [column])
        if tally is None:
            return _by_rows(frame_of(table, [column]).iloc[:, 0], int(every), partial)

        interval = Interval.parse(every)
        _warn_if_given(count and column is not None, "--column", "--count counts the rows")
        picked = table
        if options.wanted_series or table.labels:
            picked = one_series(table, [] if column is None else [table.find(column)])
        if column is None or count:
            time_columns = find_time_columns(picked, [], events=True)
            if count or set(table.of_kind("number")) <= set(time_columns):
                _warn_if_given(partial, "--partial", "events are counted")
                tally.add(_event_times(picked, time_columns, interval))
                return tally.series()
        try:
            series = frame_of(table, [column]).iloc[:, 0]
        except UnevenTimesError:
            return _of_amounts(picked, column, interval, tally, window(start, end))
        return _of_series(series, interval, partial, window(start, end))


def _warn_if_given(given: bool, flag: str, reason: str) -> None:
    if given:
        warnings.warn(f"{flag} has no effect, since {reason}", DataWarning, stacklevel=2)


def _event_times(table: Table, columns: list[int], interval: Interval) -> Integers:
    times = read_times(table, columns) if columns else None
    if not isinstance(times, Times):
        raise FileFormatError(_NO_DATES)
    return _seconds(steady_clock(times, options_for_times(table, columns).timezone), interval)


def _seconds(times: pd.DatetimeIndex, interval: Interval) -> Integers:
    """Days follow the wall clock. Shorter intervals keep the first time's, to stay equally long."""
    first = times.min()
    wall = first.tz_localize(None) + (times - first) if interval.seconds % DAY else times
    return wall.tz_localize(None).to_numpy().astype("M8[s]").astype(np.int64)


def _of_amounts(
    table: Table,
    column: str | None,
    interval: Interval,
    tally: Tally,
    span: tuple[int | None, int | None],
) -> pd.Series:
    columns, time_columns = choose_columns(table, [column])
    amounts = values_of(table, columns).iloc[:, 0]
    warn_of_marks(amounts.to_numpy(), f"column {amounts.name!r}")
    seconds = _event_times(table, time_columns, interval)
    tally.add(seconds)
    index = tally.series().index
    inside = _inside(seconds, span)
    message = (
        f"the times are uneven or repeated, so each row is taken as an event of size "
        f"{amounts.name!r}, and an interval with no row as zero; --count counts the rows instead"
    )
    warnings.warn(message, DataWarning, stacklevel=2)
    position = np.searchsorted(index.asi8, seconds[inside], side="right") - 1
    return pd.Series(np.bincount(position, amounts[inside], len(index)), index, name=amounts.name)


def _of_series(
    series: pd.Series, interval: Interval, partial: bool, span: tuple[int | None, int | None]
) -> pd.Series:
    index = series.index
    if not isinstance(index, pd.DatetimeIndex):
        raise FileFormatError(_NO_DATES)
    if len(index) < 2:
        raise DataError("the series is too short to sum: it has one value")
    _check_divides(index, interval)
    # One more time at each end shows whether the first and last intervals are whole.
    padded = pd.date_range(
        index[0] - index.freq, index[-1] + index.freq, freq=index.freq, unit="us"
    )
    seconds = _seconds(padded, interval)
    values = np.concatenate([[np.nan], series, [np.nan]])
    real = _inside(seconds, span)
    real[[0, -1]] = False
    if not real.any():
        raise DataError("no value lies between --start and --end")
    edges = interval.edges(seconds[real].min(), seconds[real].max())
    position = np.searchsorted(edges.asi8, seconds, side="right") - 1
    labels = edges[:-1].rename(index.name)
    return _like(series, _sums(np.where(real, values, np.nan), position, real, labels, partial))


def _by_rows(series: pd.Series, size: int, partial: bool) -> pd.Series:
    values = np.append(series, np.nan)
    rows = np.arange(len(values))
    labels = series.index[::size]
    return _like(series, _sums(values, rows // size, rows < len(series), labels, partial))


def _like(series: pd.Series, sums: pd.Series) -> pd.Series:
    sums.name, sums.attrs["notes"] = series.name, series.attrs.get("notes", [])
    return sums


def _sums(
    values: Floats, position: Integers, real: np.ndarray, labels: pd.Index, partial: bool
) -> pd.Series:
    """Sum by position. What is not `real` lies past an end, and shows that its interval is cut."""
    kept = (position >= 0) & (position < len(labels))

    def total(weights: np.ndarray) -> Floats:
        return np.bincount(position[kept], weights[kept], len(labels)).astype(float)

    sums = pd.Series(total(np.nan_to_num(values)), labels)
    if partial:
        return sums.where(total(~np.isnan(values)) > 0)
    whole = total(~real) == 0
    sums = sums.where(total(np.isnan(values)) == 0)[whole]
    if not len(sums):
        raise DataError("the series does not cover one whole interval")
    faults = {
        "intervals that the series covers only in part are left out": np.sum(~whole),
        "intervals that lack a value get an empty sum": sums.isna().sum(),
    }
    for fault, number in faults.items():
        if number:
            message = f"{fault} ({number:,} of them); --partial sums what there is"
            warnings.warn(message, DataWarning, stacklevel=2)
    return sums


def _inside(seconds: Integers, span: tuple[int | None, int | None]) -> np.ndarray:
    start, end = span
    return (seconds >= (-np.inf if start is None else start)) & (
        seconds < (np.inf if end is None else end)
    )


def _check_divides(index: pd.DatetimeIndex, interval: Interval) -> None:
    """Intervals that hold unequal numbers of values would give the sums a false rhythm."""
    step = (index[1:] - index[:-1]).min()
    if step.days >= 28 and not isinstance(index.freq, pd.offsets.Tick | pd.offsets.Day):
        divides = interval.months and not interval.months % round(step.days / 30.4)
    else:
        divides = not pd.Timedelta(interval.seconds or DAY, "s") % step
    if not divides:
        raise DataError(
            f"the interval is not a whole number of the series' steps ({step}); choose one that "
            "is, sum by the row (as in --every 4), or give --count if each row is an event"
        )
