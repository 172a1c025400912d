"""From rows with times to a regular index: order, clock changes, repeats and gaps."""

import datetime
import warnings
import zoneinfo
from contextlib import suppress

import numpy as np
import pandas as pd

from sarfima.errors import DataWarning, FileFormatError, ModelError
from sarfima.io.tables.dates import DAY, HOUR, SECOND, Times
from sarfima.io.tables.options import ReadOptions, option
from sarfima.kernels.types import Floats, Integers
from sarfima.series.limits import MAX_LENGTH
from sarfima.series.steps import Spacing, spacings

# One zone for each widespread rule of when the clocks change.
_CLOCK_RULES = (
    *("America/New_York", "Europe/Berlin", "Europe/London", "Europe/Athens"),
    *("Australia/Sydney", "Pacific/Auckland"),
)
_IN_ORDER = "--no-time (time=False in Python) takes the rows as evenly spaced"


class UnevenTimesError(FileFormatError):
    """The rows' times are not those of a regular series."""


def regular_frame(
    frame: pd.DataFrame, times: Times | Floats, lines: Integers, options: ReadOptions
) -> pd.DataFrame:
    """Put rows on a regular index, oldest first, with NaN at the times that have no row."""
    clock = times.clock if isinstance(times, Times) else times
    order = slice(None, None, -1 if np.sign(np.diff(clock)).sum() < 0 else 1)
    frame, lines, clock = frame.iloc[order], lines[order], clock[order]
    if isinstance(times, Times):
        zones = None if times.zone is None else times.zone[order]
        labels = steady_clock(
            Times(times.clock[order], zones), options.timezone, guess=not options.repeated
        )
    else:
        labels = pd.Index(clock)
    frame = frame.set_axis(labels)
    line_of = pd.Series(lines, labels)
    if labels.has_duplicates:
        frame = _merge_repeats(frame, line_of, options.repeated)
    frame = frame.sort_index()
    line_of = line_of[~labels.duplicated()].sort_index()
    positions, index = (_date_grid if isinstance(times, Times) else _number_grid)(line_of)
    values = np.full((len(index), frame.shape[1]), np.nan)
    values[positions] = frame.to_numpy()
    result = pd.DataFrame(values, index, frame.columns)
    result.attrs["absent_rows"] = len(index) - len(frame)
    return result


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


def _merge_repeats(frame: pd.DataFrame, line_of: pd.Series, how: str | None) -> pd.DataFrame:
    if how is None:
        label = line_of.index[line_of.index.duplicated()][0]
        first, second = sorted(line_of[line_of.index == label])[:2]
        raise UnevenTimesError(
            f"lines {first:,} and {second:,} repeat the time {_show(label)}. Merge repeated times "
            f"with {option('repeated', 'sum, mean, first or last')}; if the hour has a column of "
            f"its own, name both with {option('time')}; if the clocks went back, give "
            f"{option('timezone')}"
        )
    groups = frame.groupby(level=0)
    return groups.sum(min_count=1) if how == "sum" else groups.agg(how)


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
    with np.errstate(over="ignore"):
        multiples = np.minimum(steps / np.quantile(steps, 0.5, method="lower"), 10.0 * MAX_LENGTH)
    whole = np.round(multiples)
    _check_even((whole < 1) | (np.abs(multiples - whole) > 0.15 * whole), line_of)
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
            f"If such gaps are not missing values, {_IN_ORDER}"
        )
    return positions, spacing.index(step)


def _check_even(uneven: np.ndarray, line_of: pd.Series) -> None:
    if uneven.any():
        raise UnevenTimesError(
            f"the times are uneven: the step {_between(line_of, int(np.argmax(uneven)))} "
            "is no multiple of the usual one. `sarfima aggregate` sums such rows into intervals, "
            f"and {_IN_ORDER}"
        )


def _between(line_of: pd.Series, at: int) -> str:
    ends = [f"{_show(label)} (line {line:,})" for label, line in line_of.iloc[at : at + 2].items()]
    return f"from {ends[0]} to {ends[1]}"


def _show(label: pd.Timestamp | float) -> str:
    return f"{label:.12g}" if isinstance(label, float) else str(label).removesuffix(" 00:00:00")
