"""From rows with times to a regular index: order, clock changes, repeats and gaps."""

import datetime
import warnings
import zoneinfo
from contextlib import suppress

import numpy as np
import pandas as pd

from sarfima.errors import DataWarning, FileFormatError, ModelError
from sarfima.io.tables.dates import DAY, HOUR, SECOND, Times
from sarfima.io.tables.options import ReadOptions, UnevenTimesError, option
from sarfima.io.tables.window import inside, shown
from sarfima.kernels.types import Floats, Integers
from sarfima.series.limits import MAX_LENGTH
from sarfima.series.steps import Spacing, spacings

# One zone for each widespread rule of when the clocks change.
_CLOCK_RULES = (
    *("America/New_York", "Europe/Berlin", "Europe/London", "Europe/Athens"),
    *("Australia/Sydney", "Pacific/Auckland"),
)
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
    if options.timezone is not None and times.zone is None and empty.any() and np.ptp(clock % DAY):
        wall = pd.DatetimeIndex(clock[rows].astype("M8[us]"))
        rows = rows[~(empty[rows] & _localize(wall, _zone(options.timezone)).isna())]
    guess = not options.repeated
    if options.timezone is None and times.zone is None and guess and empty.any():
        rows = _without_skipped_hours(times.clock, rows, empty)
    return rows, steady_clock(times[rows], options.timezone, guess)


def steady_labels(
    times: Times | Floats, empty: np.ndarray, lines: Integers, options: ReadOptions
) -> tuple[Integers, pd.Index]:
    """`timeline`, with the labels that `regular_frame` would give the rows where it can."""
    rows, labels = timeline(times, empty, options)
    if isinstance(labels, pd.DatetimeIndex) and options.timezone and labels.tz is None:
        labels = _localize(labels, _zone(options.timezone))  # like the file's other series
    if not labels.is_unique or len(labels) < 2:
        return rows, labels
    order = labels.argsort()
    rows, labels = rows[order], labels[order]
    if isinstance(labels, pd.DatetimeIndex):
        return rows, _months_by_their_first_day(labels)
    return rows, pd.Index(_number_grid(pd.Series(lines[rows], labels))[0])


def _without_skipped_hours(clock: Integers, rows: Integers, empty: np.ndarray) -> Integers:
    """Only where an hour also repeats: otherwise the empty row keeps the times even."""
    if np.diff(clock[rows]).min(initial=1) > 0:
        return rows
    wall = pd.DatetimeIndex(clock[rows].astype("M8[us]"))
    for name in _CLOCK_RULES:
        with suppress(zoneinfo.ZoneInfoNotFoundError, ValueError, OverflowError):
            local = _localize(wall, zoneinfo.ZoneInfo(name))
            if empty[rows][local.isna()].all() and local.dropna().is_unique:
                return rows[local.notna()]
    return rows


def _on_grid(
    frame: pd.DataFrame, line_of: pd.Series, repeated: str | None
) -> tuple[pd.DataFrame, Integers]:
    """The frame on its regular index, and the positions that have a row."""
    labels = frame.index
    if labels.has_duplicates:
        frame = merge_repeats(frame, line_of, repeated)
    line_of = line_of[~labels.duplicated()].sort_index()
    dated = isinstance(labels, pd.DatetimeIndex)
    positions, index = (_date_grid if dated else _number_grid)(line_of)
    return frame.sort_index().set_axis(positions).reindex(range(len(index))).set_axis(
        index
    ), positions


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
    local = _localize(wall, zone)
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


def _localize(wall: pd.DatetimeIndex, zone: datetime.tzinfo) -> pd.DatetimeIndex:
    """A time that the clock shows twice is summer time until the clock has gone back."""
    ticks = wall.asi8
    gone_back = np.append(False, ticks[1:] <= np.maximum.accumulate(ticks)[:-1])
    return wall.tz_localize(zone, ambiguous=~gone_back, nonexistent="NaT")


def _undo_clock_changes(wall: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Stay on the first row's clock, if a known rule explains all the repeats or all the gaps."""
    steps = np.diff(wall.asi8)
    if len(steps) < 3 or not np.ptp(steps) or not 0 < np.median(steps) <= HOUR:
        return wall
    for name in _CLOCK_RULES:
        with suppress(zoneinfo.ZoneInfoNotFoundError, ValueError, OverflowError):
            local = _localize(wall, zoneinfo.ZoneInfo(name))
            steady = np.diff(local.asi8)
            if local.hasnans or steady.min() <= 0 or (steps.min() > 0 and np.ptp(steady)):
                continue
            message = (
                f"the clocks change after {wall[np.argmax(steady != steps)]}, so later times were "
                f"moved to the first row's clock; to keep local time, give {option('timezone')}"
            )
            warnings.warn(message, DataWarning, stacklevel=2)
            return wall[0] + (local - local[0])
    return wall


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


def _date_grid(line_of: pd.Series) -> tuple[Integers, pd.Index]:
    """Each time's position on the regular index that holds them all."""
    labels = line_of.index
    if len(labels) < 2:
        return np.arange(1), labels
    long = len(labels) > 10  # a few days in a row say nothing about weekends
    for spacing in spacings(_months_by_their_first_day(labels)):
        if not spacing.unit.startswith("working") or (spacing.unit == "working day" and long):
            break
    positions, index = _place(spacing, line_of)
    return positions, index if (labels.asi8 % SECOND).any() else index.as_unit("s")


def _months_by_their_first_day(labels: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """For such dates as each month's last working day, or its 30th."""
    steps = np.diff(labels.asi8)
    same_day = not np.ptp(labels.day)
    in_months = same_day or labels.is_month_end.all() or (steps % steps.min()).any()
    if steps.min() < 26 * DAY or not in_months:
        return labels
    wall = labels.tz_localize(None).to_numpy()
    days = wall.astype("M8[D]")
    if not (labels.is_month_end.all() or (same_day and labels[0].day <= 28)):
        days = wall.astype("M8[M]")
    first_clock = wall[0] - wall[0].astype("M8[D]")
    return pd.DatetimeIndex(days.astype("M8[us]") + first_clock).tz_localize(labels.tz)


def _number_grid(line_of: pd.Series) -> tuple[Integers, pd.Index]:
    labels = line_of.index.to_numpy()
    if (labels == np.round(labels)).all() and np.abs(labels).max() < 2**53:
        return _place(next(spacings(line_of.index)), line_of)
    if len(labels) < 2:
        return np.arange(1), pd.RangeIndex(1)
    # Rounded fractions, such as 1990.083: each step must be near a multiple of the usual one.
    steps = np.diff(labels)
    usual = steps[np.isclose(steps, np.quantile(steps, 0.5, method="lower"), 0.3, 0)]
    with np.errstate(over="ignore"):
        multiples = np.minimum(steps / usual.mean(), 10.0 * MAX_LENGTH)
    whole = np.round(multiples)
    drift = min(0.15, np.ptp(usual) / usual.mean() / np.sqrt(len(usual)))  # the mean step's error
    _check_even((whole < 1) | (np.abs(multiples - whole) > 0.15 + drift * (whole - 1)), line_of)
    return _place(next(spacings(pd.Index(np.append(0, np.cumsum(whole))))), line_of)


def _place(spacing: Spacing, line_of: pd.Series) -> tuple[Integers, pd.Index]:
    """A file can hold a stray time, so its step is the commonest one, and gaps must be few."""
    steps = spacing.steps
    _check_even(steps == 0, line_of)
    sizes, counts = np.unique(steps, return_counts=True)
    step = int(sizes[np.argmax(counts)]) if len(steps) else 1
    _check_even(steps % step != 0, line_of)
    positions = spacing.positions(step)
    if positions[-1] >= min(MAX_LENGTH, max(2 * len(positions), 20)):
        raise UnevenTimesError(
            f"only {len(positions):,} of the {positions[-1] + 1:,} times in the span have a row. "
            f"The longest gap is {_between(line_of, int(np.argmax(steps)))}: is one of them stray? "
            f"If such gaps are not missing values, {_by_position(line_of)}"
        )
    return positions, spacing.index(step)


def _check_even(uneven: np.ndarray, line_of: pd.Series) -> None:
    if uneven.any():
        raise UnevenTimesError(
            f"the times are uneven: the step {_between(line_of, int(np.argmax(uneven)))} "
            "is no multiple of the usual one. `sarfima aggregate` sums such rows into intervals, "
            f"and {_by_position(line_of)}"
        )


def _by_position(line_of: pd.Series) -> str:
    """That option keeps the file's order, which may run backwards."""
    advice = "--no-time (time=False in Python) takes the rows as evenly spaced"
    return advice + ", once you have sorted them oldest first" * (
        not line_of.is_monotonic_increasing
    )


def _between(line_of: pd.Series, at: int) -> str:
    ends = [f"{shown(label)} (line {line:,})" for label, line in line_of.iloc[at : at + 2].items()]
    return f"from {ends[0]} to {ends[1]}"
