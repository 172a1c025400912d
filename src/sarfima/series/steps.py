"""The units in which labels can be evenly spaced: months, working days, days, time or numbers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from sarfima.kernels.types import Integers
from sarfima.series.zones import dates_from, wall_clock

Unit = Literal["month", "working month", "working day", "day", "time", "number"]

_DAY, _MONTH = np.timedelta64(1, "D"), np.timedelta64(1, "M")


@dataclass(frozen=True)
class Spacing:
    """Rising labels as whole numbers of one unit.

    Attributes:
        frequency: From a step, in units, to what pandas calls it.
    """

    labels: pd.Index
    unit: Unit
    ticks: Integers
    frequency: Callable[[int], pd.DateOffset | pd.Timedelta | int]

    @property
    def steps(self) -> Integers:
        return np.diff(self.ticks)

    def positions(self, step: int) -> Integers:
        """Each label's place on the index of that step, which must divide all the steps."""
        return (self.ticks - self.ticks[0]) // step

    def index(self, step: int) -> pd.Index:
        """The evenly spaced index from the first label to the last."""
        size = int(self.ticks[-1] - self.ticks[0]) // step + 1
        return index_from(self.labels, 0, size, self.frequency(step))


def spacings(labels: pd.Index) -> Iterator[Spacing]:
    """The ways to count rising dates, durations or whole numbers, the coarsest unit first."""
    if not isinstance(labels, pd.DatetimeIndex | pd.TimedeltaIndex):
        yield Spacing(labels, "number", labels.to_numpy(np.int64), int)
        return
    if isinstance(labels, pd.DatetimeIndex):
        yield from _calendar_spacings(labels)
    yield Spacing(labels, "time", labels.asi8, lambda step: pd.Timedelta(step, labels.unit))


def index_from(
    labels: pd.Index, position: int, size: int, frequency: pd.DateOffset | pd.Timedelta | int
) -> pd.Index:
    """An evenly spaced index of the same kind and name, which starts at the first or last label."""
    start, name = labels[position], labels.name
    if isinstance(frequency, int):
        return pd.RangeIndex(int(start), int(start) + size * frequency, frequency, name=name)
    if isinstance(labels, pd.PeriodIndex):
        return pd.period_range(start, periods=size, freq=frequency, name=name)
    # Left to itself, pandas 2 counts in nanoseconds, which reach from 1677 to 2262 only.
    whole_seconds = not isinstance(frequency, pd.offsets.Tick) or not frequency.nanos % 10**9
    unit = labels.unit if whole_seconds or labels.unit != "s" else "us"
    if isinstance(labels, pd.DatetimeIndex):
        return dates_from(labels, position, frequency, size=size, unit=unit)
    return pd.timedelta_range(start, periods=size, freq=frequency, name=name, unit=unit)


def months_on(day: int, step: int) -> pd.DateOffset:
    """A step of months that keeps to one day of the month, or to the last of a shorter month."""
    return pd.DateOffset(months=step) if day <= 28 else pd.DateOffset(months=step, day=day)


def _calendar_spacings(labels: pd.DatetimeIndex) -> Iterator[Spacing]:
    local = wall_clock(labels).to_numpy()
    days = local.astype("M8[D]")
    if np.ptp((local - days).astype(np.int64)) or not np.diff(days).astype(int).all():
        return
    months = days.astype("M8[M]")
    if np.diff(months).astype(int).min() > 0:
        first, last = months.astype("M8[D]"), (months + _MONTH).astype("M8[D]") - _DAY
        into = (days - first).max()
        anchors: list[tuple[Unit, np.ndarray, Callable[[int], pd.DateOffset]]] = [
            ("month", first, pd.offsets.MonthBegin),
            ("month", last, pd.offsets.MonthEnd),
            ("working month", np.busday_offset(first, 0, "forward"), pd.offsets.BMonthBegin),
            ("working month", np.busday_offset(last, 0, "backward"), pd.offsets.BMonthEnd),
            ("month", np.minimum(first + into, last), partial(months_on, int(into / _DAY) + 1)),
        ]
        for unit, anchor, frequency in anchors:
            if (days == anchor).all():
                yield Spacing(labels, unit, months.astype(np.int64), frequency)
    if np.diff(days).astype(int).min() == 1 and np.is_busday(days).all():
        yield Spacing(labels, "working day", np.busday_count(days[0], days), pd.offsets.BDay)
    yield Spacing(labels, "day", days.astype(np.int64), pd.offsets.Day)
