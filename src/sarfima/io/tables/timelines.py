"""From rows with times to a regular index: order, clock changes, repeats and gaps."""

import datetime
import zoneinfo
from contextlib import suppress

import numpy as np
import pandas as pd

from sarfima.errors import FileFormatError, ModelError
from sarfima.io.tables.dates import Times
from sarfima.io.tables.options import ReadOptions, UnevenTimesError, option, warn
from sarfima.io.tables.window import inside, shown
from sarfima.kernels.types import Floats, Integers
from sarfima.series.calendars import DAY, SECOND
from sarfima.series.clock_changes import localize, on_first_clock, skipped_hours
from sarfima.series.limits import MAX_LENGTH
from sarfima.series.recorded import months_by_their_first_day, recorded_spacing

_MERGES = "sum, mean, first or last"


def regular_frame(
    frame: pd.DataFrame, times: Times | Floats, lines: Integers, options: ReadOptions
) -> pd.DataFrame:
    """Put rows on a regular index, oldest first, with NaN at the times that have no row."""
    rows, labels = timeline(times, frame.isna().all(axis=1).to_numpy(), options)
    frame, line_of = frame.iloc[rows].set_axis(labels), pd.Series(lines[rows], labels)
    if isinstance(times, Times) or not (times % 1).any():
        try:
            frame, present = _on_grid(frame, line_of, options.repeated)
        except UnevenTimesError:
            if inside(labels, options).all():
                raise
        else:
            return _counted(frame, present, inside(frame.index, options))
    # Cut first if the fault may lie outside the span, or if the index will not show the times.
    kept = inside(labels, options)
    frame, present = _on_grid(frame[kept], line_of[kept], options.repeated)
    return _counted(frame, present, np.ones(len(frame), bool))


def timeline(
    times: Times | Floats, empty: np.ndarray, options: ReadOptions
) -> tuple[Integers, pd.Index]:
    """The rows from the oldest end of the file, and their times.

    A row that is `empty` and stands for an hour that the clocks skipped is left out.
    """
    clock = times.clock if isinstance(times, Times) else times
    rows = np.arange(len(clock))[:: -1 if np.sign(np.diff(clock)).sum() < 0 else 1]
    if not isinstance(times, Times):
        return rows, pd.Index(clock[rows])
    guess = not options.repeated
    if times.zone is None and empty.any():
        wall = pd.DatetimeIndex(clock[rows].astype("M8[us]"))
        if options.timezone is not None and np.ptp(clock % DAY):
            rows = rows[~(empty[rows] & localize(wall, _zone(options.timezone)).isna())]
        elif options.timezone is None and guess:
            rows = rows[~skipped_hours(wall, empty[rows])]
    return rows, steady_clock(times[rows], options.timezone, guess)


def steady_labels(
    times: Times | Floats, empty: np.ndarray, lines: Integers, options: ReadOptions
) -> tuple[Integers, pd.Index]:
    """`timeline`, with the labels that `regular_frame` would give the rows where it can."""
    rows, labels = timeline(times, empty, options)
    if isinstance(labels, pd.DatetimeIndex) and options.timezone and labels.tz is None:
        labels = localize(labels, _zone(options.timezone))  # like the file's other series
    if not labels.is_unique or len(labels) < 2:
        return rows, labels
    order = labels.argsort()
    rows, labels = rows[order], labels[order]
    if isinstance(labels, pd.DatetimeIndex):
        return rows, months_by_their_first_day(labels)
    return rows, pd.Index(_place(pd.Series(lines[rows], labels))[0])


def _on_grid(
    frame: pd.DataFrame, line_of: pd.Series, repeated: str | None
) -> tuple[pd.DataFrame, Integers]:
    """The frame on its regular index, and the positions that have a row."""
    labels = frame.index
    if labels.has_duplicates:
        frame = merge_repeats(frame, line_of, repeated)
    positions, index = _place(line_of[~labels.duplicated()].sort_index())
    frame = frame.sort_index().set_axis(positions).reindex(range(len(index)))
    return frame.set_axis(index), positions


def _counted(frame: pd.DataFrame, present: Integers, kept: np.ndarray) -> pd.DataFrame:
    first, last = np.flatnonzero(kept)[[0, -1]]
    frame = frame.iloc[first : last + 1]
    frame.attrs["absent_rows"] = len(frame) - int(np.sum((present >= first) & (present <= last)))
    return frame


def steady_clock(times: Times, timezone: str | None, guess: bool = False) -> pd.DatetimeIndex:
    """Times on a clock that does not jump: in a zone if one is known, else as they are."""
    wall = pd.DatetimeIndex(times.clock.astype("M8[us]"))
    zone = None if timezone is None else _zone(timezone)
    if len(wall) > 1 and not np.ptp(times.clock % DAY):
        return wall  # whole days, however long they were
    if times.zone is not None:
        first = times.zone[np.argmin(times.clock)]
        zone = zone or datetime.timezone(datetime.timedelta(microseconds=int(first)))
        return pd.DatetimeIndex((times.clock - times.zone).astype("M8[us]"), tz="UTC").tz_convert(
            zone
        )
    if zone is None:
        return _undo_clock_changes(wall) if guess else wall
    local = localize(wall, zone)
    if local.hasnans:
        raise FileFormatError(
            f"the clocks of {timezone} never showed {wall[np.argmax(local.isna())]}; "
            "is that the file's zone?"
        )
    return local


def _zone(name: str) -> datetime.tzinfo:
    with suppress(zoneinfo.ZoneInfoNotFoundError, ValueError, OSError, TypeError):
        return zoneinfo.ZoneInfo(name)
    raise ModelError(f"unknown time zone {name!r}; write it as Europe/Paris, or UTC")


def _undo_clock_changes(wall: pd.DatetimeIndex) -> pd.DatetimeIndex:
    if (steady := on_first_clock(wall)) is None:
        return wall
    warn(
        f"the clocks change after {wall[np.argmax(steady != wall) - 1]}, so later times were "
        f"moved to the first row's clock; to keep local time, give {option('timezone')}"
    )
    return steady


def merge_repeats(frame: pd.DataFrame, line_of: pd.Series, how: str | None) -> pd.DataFrame:
    if how is None:
        label = line_of.index[line_of.index.duplicated()][0]
        first, second = sorted(line_of[line_of.index == label])[:2]
        hints = [f"If they are of one series, merge them with {option('repeated', _MERGES)}"]
        if not isinstance(label, pd.Timestamp) or not np.ptp(line_of.index.asi8 % DAY):
            hints.append(
                f"if the month, day or hour has a column of its own, name all with {option('time')}"
            )
        elif label.tz is None:
            hints.append(f"if the clocks went back, give {option('timezone')}")
        raise UnevenTimesError(
            f"lines {first:,} and {second:,} repeat the time {shown(label)}. {'; '.join(hints)}"
        )
    numeric = frame.select_dtypes(float).groupby(level=0)
    merged = numeric.sum(min_count=1) if how == "sum" else numeric.agg(how)
    if merged.shape[1] == frame.shape[1]:
        return merged
    words = frame.select_dtypes(exclude=float).groupby(level=0)
    return merged.join(words.last() if how == "last" else words.first())[frame.columns]


def _place(line_of: pd.Series) -> tuple[Integers, pd.Index]:
    """Each time's position on the regular index that holds them all. Gaps must be few."""
    labels = line_of.index
    dated = isinstance(labels, pd.DatetimeIndex)
    if dated and len(labels) < 2:
        return np.arange(1), labels
    spacing, step, uneven = recorded_spacing(labels)
    if uneven.any():
        raise UnevenTimesError(
            f"the times are uneven: the step {_between(line_of, int(np.argmax(uneven)))} "
            "is no multiple of the usual one. `sarfima aggregate` sums such rows into intervals, "
            f"and {_by_position(line_of)}"
        )
    positions = spacing.positions(step)
    if positions[-1] >= min(MAX_LENGTH, max(2 * len(positions), 20)):
        raise UnevenTimesError(
            f"only {len(positions):,} of the {positions[-1] + 1:,} times in the span have a row. "
            f"The longest gap is {_between(line_of, int(np.argmax(spacing.steps)))}: is one of "
            f"them stray? If such gaps are not missing values, {_by_position(line_of)}"
        )
    index = spacing.index(step)
    return positions, index.as_unit("s") if dated and not (labels.asi8 % SECOND).any() else index


def _by_position(line_of: pd.Series) -> str:
    """That option keeps the file's order, which may run backwards."""
    advice = "--no-time (time=False in Python) takes the rows as evenly spaced"
    return advice + ", once you have sorted them oldest first" * (
        not line_of.is_monotonic_increasing
    )


def _between(line_of: pd.Series, at: int) -> str:
    ends = [f"{shown(label)} (line {line:,})" for label, line in line_of.iloc[at : at + 2].items()]
    return f"from {ends[0]} to {ends[1]}"
