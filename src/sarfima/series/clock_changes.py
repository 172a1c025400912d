"""Local times recorded without their zone, in which summer time skips an hour and repeats one."""

import datetime
import zoneinfo
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from sarfima.series.calendars import HOUR

# One zone for each widespread rule of when the clocks change.
_CLOCK_RULES = (
    *("America/New_York", "Europe/Berlin", "Europe/London", "Europe/Athens"),
    *("Australia/Sydney", "Pacific/Auckland"),
)


def localize(wall: pd.DatetimeIndex, zone: datetime.tzinfo) -> pd.DatetimeIndex:
    """A time that the clock shows twice is summer time until the clock has gone back."""
    ticks = wall.asi8
    gone_back = np.append(False, ticks[1:] <= np.maximum.accumulate(ticks)[:-1])
    return wall.tz_localize(zone, ambiguous=~gone_back, nonexistent="NaT")


def skipped_hours(wall: pd.DatetimeIndex, empty: np.ndarray) -> np.ndarray:
    """Which of the empty rows stand for an hour that a known rule skips.

    None do unless an hour also repeats, since otherwise they keep the times even.
    """
    for local in _by_each_rule(wall) if np.diff(wall.asi8).min(initial=1) <= 0 else ():
        if empty[local.isna()].all() and local.dropna().is_unique:
            return local.isna()
    return np.zeros(len(wall), bool)


def on_first_clock(wall: pd.DatetimeIndex) -> pd.DatetimeIndex | None:
    """The times on the first one's clock, if a known rule explains all the repeats or gaps."""
    steps = np.diff(wall.asi8)
    if len(steps) < 3 or not np.ptp(steps) or not 0 < np.median(steps) <= HOUR:
        return None
    for local in _by_each_rule(wall):
        steady = np.diff(local.asi8)
        if not local.hasnans and steady.min() > 0 and (steps.min() <= 0 or not np.ptp(steady)):
            return wall[0] + (local - local[0])
    return None


def _by_each_rule(wall: pd.DatetimeIndex) -> Iterator[pd.DatetimeIndex]:
    for name in _CLOCK_RULES:
        with suppress(zoneinfo.ZoneInfoNotFoundError, ValueError, OverflowError):
            yield localize(wall, zoneinfo.ZoneInfo(name))
