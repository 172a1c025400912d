"""Steps of the calendar in a time zone, whose clock skips some times and repeats others."""

import datetime
from typing import TypeAlias

import numpy as np
import pandas as pd

Step: TypeAlias = pd.DateOffset | pd.Timedelta

# A time of day, and the few that stand in for it where the clock skips it.
_MOST_TIMES_OF_DAY = 4


def whole_days(times: pd.DatetimeIndex) -> bool:
    """Whether they all show the same time of day."""
    local = times.tz_localize(None)
    return (local - local.normalize()).nunique() == 1


def wall_clock(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The local times. Among whole days, one that stands in for a skipped time is that time."""
    if times.tz is None:
        return times
    local = times.tz_localize(None)
    times_of_day = (local - local.normalize()).unique()
    for usual in times_of_day if 1 < times_of_day.size <= _MOST_TIMES_OF_DAY else ():
        meant = (local - usual).round("D") + usual
        moved = meant[meant != local]
        earlier = np.ones(moved.size, bool)
        if moved.tz_localize(times.tz, ambiguous=earlier, nonexistent="NaT").isna().all():
            return meant
    return local


def in_zone(local: pd.DatetimeIndex, zone: datetime.tzinfo | None) -> pd.DatetimeIndex:
    """A time that occurs twice is the first, and one that is skipped is the next that exists."""
    if zone is None:
        return local
    earlier = np.ones(local.size, bool)
    return local.tz_localize(zone, ambiguous=earlier, nonexistent="shift_forward")


def any_unclear(local: pd.DatetimeIndex, zone: datetime.tzinfo) -> bool:
    """Whether the zone's clock skips or repeats any of the local times."""
    return bool(local.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").hasnans)


def follows_calendar(step: Step) -> bool:
    """Whether the step keeps to the local clock, rather than to elapsed time."""
    return isinstance(step, pd.offsets.Day) or not isinstance(step, pd.offsets.Tick | pd.Timedelta)


def dates_from(
    times: pd.DatetimeIndex,
    position: int,
    step: Step,
    *,
    size: int | None = None,
    last: pd.Timestamp | None = None,
    unit: str | None = None,
) -> pd.DatetimeIndex:
    """As `pd.date_range` from one of the times, but safe where the zone's clock changes.

    The result has no `freq` if it holds a skipped or repeated time, since pandas allows none.
    """
    options = {"periods": size, "freq": step, "name": times.name, "unit": unit or times.unit}
    if times.tz is None or not follows_calendar(step):
        return pd.date_range(times[position], last, **options)
    # Its neighbours tell whether the time stands in for another.
    start = wall_clock(times[:3] if position == 0 else times[-3:])[position]
    # A day's margin, as `last` too may be a stand-in.
    end = last and last.tz_convert(times.tz).tz_localize(None) + pd.Timedelta(days=1)
    local = pd.date_range(start, end, **options)
    dates = in_zone(local, times.tz)
    if last is not None:
        local, dates = local[: (count := np.count_nonzero(dates <= last))], dates[:count]
    if local.empty or any_unclear(local, times.tz):
        return pd.DatetimeIndex(dates, freq=None)
    return pd.date_range(dates[0], **options | {"periods": dates.size})
