"""Counts of events in intervals of time."""

import datetime
import warnings

import numpy as np
import pandas as pd

from sarfima.errors import DataError, DataWarning, ModelError
from sarfima.io.tables.options import Moment
from sarfima.io.tables.window import moment
from sarfima.kernels.types import Integers
from sarfima.series.intervals import DAY, WINDOW, Interval, time_of
from sarfima.series.limits import MAX_SILENT_DAYS


class Tally:
    """Counts of events, in memory that grows with the occupied intervals and not the events."""

    def __init__(
        self,
        every: str | datetime.timedelta,
        start: Moment | None = None,
        end: Moment | None = None,
    ) -> None:
        self._interval = Interval.parse(every)
        self._start, self._end = window(start, end)
        self._grains: list[Integers] = []
        self._counts: list[Integers] = []
        self._first, self._last = 2**62, -(2**62)
        self.outside = 0

    def add(self, seconds: Integers) -> None:
        """Count events, given in seconds since 1970 and in any order."""
        given = len(seconds)
        if self._start is not None:
            seconds = seconds[seconds >= self._start]
        if self._end is not None:
            seconds = seconds[seconds < self._end]
        self.outside += given - len(seconds)
        if not len(seconds):
            return
        self._first = min(self._first, int(seconds.min()))
        self._last = max(self._last, int(seconds.max()))
        self._interval.check_span(self._first, self._last)
        grains, counts = np.unique(seconds // self._interval.grain, return_counts=True)
        self._grains.append(grains)
        self._counts.append(counts)
        if sum(map(len, self._grains)) > 4 * len(self._grains[0]):
            self._merge()

    def _merge(self) -> None:
        grains, position = np.unique(np.concatenate(self._grains), return_inverse=True)
        counts = np.bincount(position, np.concatenate(self._counts)).astype(np.int64)
        self._grains, self._counts = [grains], [counts]

    def series(self) -> pd.Series:
        """The counts, labelled by the start of each interval, with zeros where nothing happened."""
        if not self._grains:
            raise DataError(f"none of the {self.outside:,} events lies between {WINDOW}")
        self._merge()
        times, counts = self._grains[0] * self._interval.grain, self._counts[0]
        if self._start is None or self._end is None:
            self._check_silences(times, counts)
        edges = self._interval.edges(
            self._first if self._start is None else self._start,
            self._last if self._end is None else self._end - 1,
        )
        position = np.searchsorted(edges.asi8, times, side="right") - 1
        totals = np.bincount(position, counts, len(edges) - 1).astype(np.int64)
        return pd.Series(totals, index=edges[:-1].rename("time"), name="count")

    def _check_silences(self, times: Integers, counts: Integers) -> None:
        """One stray date would pad the series with zeros."""
        if len(times) < 2:
            return
        at = int(np.argmax(np.diff(times)))
        silence = times[at + 1] - times[at]
        if silence < 100 * (self._interval.seconds or 30 * DAY * self._interval.months):
            return
        message = (
            f"nothing happens between {time_of(times[at])} and {time_of(times[at + 1])} (events "
            f"before: {counts[: at + 1].sum():,}, after: {counts[at + 1 :].sum():,}). A date may "
            f"be stray: choose the span to count with {WINDOW}"
        )
        if silence > MAX_SILENT_DAYS * DAY:
            raise DataError(message)
        if 2 * silence > times[-1] - times[0]:
            warnings.warn(message, DataWarning, stacklevel=4)


def window(start: Moment | None, end: Moment | None) -> tuple[int | None, int | None]:
    """Two optional clock times, in seconds since 1970."""
    first, stop = _seconds(start), _seconds(end)
    if first is not None and stop is not None and first >= stop:
        raise ModelError(f"the start, {start}, must come before the end, {end}")
    return first, stop


def _seconds(time: Moment | None) -> int | None:
    if time is None:
        return None
    if (stamp := moment(time)) is None or stamp.tzinfo is not None:
        raise ModelError(
            f"cannot read the time {time!r}: write it as 1995-06-01 or 1995-06-01T12:00, "
            "on the data's own clock and with no zone"
        )
    return int(stamp.as_unit("s").to_datetime64().astype(np.int64))
