"""The stretches of a forecast that are added up: so many steps, or periods of the calendar."""

import datetime
import warnings
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd

from sarfima.errors import DataError, DataWarning, ModelError
from sarfima.kernels.types import Floats, Integers
from sarfima.series.arguments import whole_number
from sarfima.series.index import continued, step_of
from sarfima.series.intervals import DAY, Interval
from sarfima.series.limits import MAX_STEPS
from sarfima.series.times import as_dates
from sarfima.series.zones import follows_calendar, in_zone, wall_clock

Every: TypeAlias = int | str | datetime.timedelta


@dataclass(frozen=True)
class Stretches:
    """Consecutive stretches, the first of which may have begun.

    Attributes:
        labels: The start of each.
        back: How many of the series' last values lie in the first.
        ends: Of each, counted from the start of the first.
    """

    labels: pd.Index
    back: int
    ends: Integers

    @classmethod
    def ahead(cls, index: pd.Index, steps: int, every: Every) -> "Stretches":
        """Those that end within `steps` of a series' index. It warns of steps that are left."""
        if (count := as_count("every", every, MAX_STEPS)) is None:
            periods, more = _of_calendar(index, steps, every)
        else:
            ends = np.arange(count, steps + 1, count)
            periods = cls(continued(index, steps)[: ends.size * count : count], 0, ends)
            more = (ends.size + 1) * count
        needed = f"at least {more:,} steps" if more else "more steps"
        if not periods.ends.size:
            raise ModelError(f"No period ends within {steps:,} steps. Ask for {needed}.")
        if left := steps - periods.steps:
            warnings.warn(
                f"The last period is incomplete, so its {left:,} step{'s' * (left > 1)} of the "
                f"forecast went into no total. To complete it, ask for {needed}.",
                DataWarning,
                stacklevel=4,
            )
        return periods

    @property
    def steps(self) -> int:
        """How many future values they hold."""
        return int(self.ends[-1]) - self.back

    def totals(self, values: Floats) -> Floats:
        """Along the last axis, which runs from the start of the first period to the last's end."""
        return np.add.reduceat(values, np.r_[0, self.ends[:-1]], axis=-1)


def whole_steps(index: pd.Index, steps: int, every: Every) -> int:
    """The fewest steps, from these up, that end a period and hold a whole one."""
    if (count := as_count("every", every, MAX_STEPS)) is not None:
        return -(-steps // count) * count
    within, more = _of_calendar(index, steps - 1, every)
    if within.back and not within.ends.size and more:
        more = _of_calendar(index, more, every)[1]
    return more or steps


def as_count(name: str, given: object, most: int) -> int | None:
    """A number of steps, or None for what should be an interval of time."""
    if isinstance(given, str) and given.strip().isdecimal():
        given = int(given)
    if isinstance(given, str | datetime.timedelta):
        return None
    return whole_number(name, given, 1, most)


def _of_calendar(index: pd.Index, steps: int, every: Every) -> tuple[Stretches, int]:
    """The periods, and the steps that would complete one more, or 0 if those are too many."""
    assert not isinstance(every, int)
    interval = Interval.parse(every)
    if not isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) or not isinstance(
        continued(index, 1), type(index)
    ):
        raise DataError(
            f"Totals by {every} need a series with dates. Give it some, or give a number of steps."
        )
    length = interval.seconds or 31 * DAY * interval.months
    step = int(np.diff(_seconds(continued(index, 9), interval)).min())
    if length < step:
        raise ModelError(f"The series' step is longer than {every}. To split it, use disaggregate.")
    times = index.append(continued(index, steps + 2 + min(length // max(step, 1), MAX_STEPS)))
    seconds = _seconds(times, interval)
    starts = interval.edges(seconds[0], seconds[-1])
    period = np.searchsorted(starts.asi8, seconds, side="right") - 1
    first = int(np.searchsorted(period, period[index.size]))
    if not first and _began_late(times, index, starts[0]):
        raise DataError(
            f"The series starts at {index[0]}, within the current period, whose total therefore "
            "lacks its beginning. Take shorter periods, or a number of steps."
        )
    ends = np.flatnonzero(np.diff(period[first:])) + 1
    back = index.size - first
    within, later = ends[ends <= back + steps], ends[ends > back + steps]
    labels = starts[period[first + within - 1]].rename(index.name)
    if (zone := getattr(index, "tz", None)) is not None:
        if _by_elapsed_time(interval):
            labels = (labels - index[0].utcoffset()).tz_localize("UTC").tz_convert(zone)
        else:
            labels = in_zone(labels, zone)
    if isinstance(index, pd.DatetimeIndex):
        labels = labels.as_unit(index.unit)
    return Stretches(labels, back, within), int(later[0] - back) if later.size else 0


def _began_late(times: pd.Index, index: pd.Index, start: pd.Timestamp) -> bool:
    """Whether a value before the series' first would lie at or after `start`."""
    step = step_of(index) or times[1] - times[0]
    if isinstance(index, pd.DatetimeIndex) and follows_calendar(step):
        return bool(wall_clock(index[:3])[0] - step >= start)
    return bool(_naive(index[:1] - step)[0] >= start)


def _by_elapsed_time(interval: Interval) -> bool:
    """The hour that a clock change repeats is two hours, but its day is one day."""
    return 0 < interval.seconds <= 3600


def _naive(times: pd.Index) -> pd.DatetimeIndex:
    return as_dates(times).tz_localize(None)


def _seconds(times: pd.Index, interval: Interval) -> Integers:
    """On the local clock, and never running backwards."""
    local = _naive(times)
    if getattr(times, "tz", None) is not None and _by_elapsed_time(interval):
        local = times.tz_convert(None) + times[0].utcoffset()
    return np.maximum.accumulate(local.to_numpy().astype("M8[s]").astype(np.int64))
