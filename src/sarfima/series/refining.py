"""From the index of a series of sums to that of the finer series which they sum."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sarfima.errors import DataError, ModelError
from sarfima.kernels.types import Flags, Integers
from sarfima.series.index import continued, regular_index
from sarfima.series.intervals import DAY, Interval
from sarfima.series.limits import MAX_MISSING
from sarfima.series.stretches import Every, as_count

_OFFSETS = pd.offsets
_MONTHS = {
    1: (_OFFSETS.MonthBegin, _OFFSETS.MonthEnd, _OFFSETS.BMonthBegin, _OFFSETS.BMonthEnd),
    3: (_OFFSETS.QuarterBegin, _OFFSETS.QuarterEnd, _OFFSETS.BQuarterBegin, _OFFSETS.BQuarterEnd),
    12: (_OFFSETS.YearBegin, _OFFSETS.YearEnd, _OFFSETS.BYearBegin, _OFFSETS.BYearEnd),
}


@dataclass(frozen=True)
class Refinement:
    """The finer times.

    Attributes:
        edges: The position at which each coarse interval starts, and then the last one's end.
        starts: The start of each finer interval, if the series has dates.
    """

    index: pd.Index
    edges: Integers
    starts: pd.DatetimeIndex | None = None

    @classmethod
    def of(cls, coarse: pd.Index, into: Every) -> "Refinement":
        count, bounds = as_count("into", into, MAX_MISSING), _bounds(_dated(coarse))
        if count is None:
            assert not isinstance(into, int)
            if bounds is None:
                raise DataError(
                    f"Splitting into {into} needs a series with dates. Give it some, or give the "
                    "number of parts."
                )
            return cls._by_time(coarse, *bounds, Interval.parse(into))
        if count < 2:
            raise ModelError("into must be at least 2, the number of parts of each value.")
        _check_size(count * coarse.size, coarse.size)
        edges = count * np.arange(coarse.size + 1)
        if bounds is not None and (interval := _share(*bounds, count)) is not None:
            dated = cls._by_time(coarse, *bounds, interval)
            if not np.array_equal(dated.edges, edges):
                raise DataError(
                    f"The clock changes, so not every interval has {count} equal parts. Give "
                    "`into` as a length of time, such as '1h'."
                )
            return dated
        return cls(pd.RangeIndex(edges[-1]), edges)

    def with_indicators(self, table: pd.DataFrame) -> tuple["Refinement", pd.DataFrame]:
        """The times and rows of the indicators, for as far as they reach without a hole."""
        size, full = self.index.size, table.notna().all(axis=1).to_numpy()
        dated = isinstance(table.index, pd.DatetimeIndex | pd.PeriodIndex)
        if self.starts is None or not dated:
            if len(table) < size:
                raise DataError(
                    f"exog has {len(table):,} rows, but the finer series has {size:,}. Give the "
                    "indicators at the finer step."
                )
            span = _full_span(full, 0, size, table.index)
            index = table.index[span] if dated else self.index
            if span.stop > index.size:
                index = index.append(continued(index, span.stop - size))
            return Refinement(index, self.edges), table.iloc[span]

        table = table.reindex(regular_index(table.index))
        starts = (_bounds(table.index) or [table.index])[0]
        if (starts.tz is None) != (self.starts.tz is None):
            raise DataError("The series and exog must both have a time zone, or neither.")
        places = starts.get_indexer(self.starts)
        if (places < 0).any() or np.ptp(places) >= size:
            lacking = f" It lacks {self.index[places.argmin()]}." * bool((places < 0).any())
            raise DataError(
                f"exog needs one row for each finer time from {self.index[0]} to "
                f"{self.index[-1]}, and none between them.{lacking}"
            )
        full = table.notna().all(axis=1).to_numpy()
        span = _full_span(full, places[0], places[0] + size, table.index)
        return Refinement(table.index[span], self.edges + places[0] - span.start), table.iloc[span]

    @classmethod
    def _by_time(
        cls, coarse: pd.Index, starts: pd.DatetimeIndex, stops: pd.DatetimeIndex, step: Interval
    ) -> "Refinement":
        seconds = step.seconds or 30.4 * DAY * step.months
        span = stops[-1].to_datetime64() - starts[0].to_datetime64()
        _check_size(int(span / np.timedelta64(1, "s") / seconds), starts.size)
        frequency = _frequency(step, starts[0])
        grid = pd.date_range(starts[0], stops[-1], freq=frequency, unit=starts.unit)
        first, last = grid.get_indexer(starts), grid.get_indexer(stops)
        if min(first.min(), last.min()) < 0 or (last - first).max() < 2:
            raise ModelError(
                f"The series' intervals, such as that from {starts[0]} to {stops[0]}, do not "
                "divide into several whole steps of that length. Choose a step that they do."
            )
        edges = np.r_[0, (last - first).cumsum()]
        if edges[-1] == grid.size - 1:
            grid = grid[:-1]
        else:  # Working days leave out the hours of weekends.
            grid = grid[np.arange(edges[-1]) + (first - edges[:-1]).repeat(last - first)]
        index = grid.rename(None if isinstance(coarse, pd.RangeIndex) else coarse.name)
        unit = {(0, 1): "M", (0, 3): "Q", (0, 12): "Y", (DAY, 0): "D", (3600, 0): "h"}
        if isinstance(coarse, pd.PeriodIndex) and (name := unit.get((step.seconds, step.months))):
            periods = index.to_period(name)
            index = periods if (periods.start_time == grid).all() else index
        return cls(index, edges, grid)


def _dated(index: pd.Index) -> pd.Index:
    """Consecutive whole numbers that could be years are years."""
    if isinstance(index, pd.RangeIndex) and index.step == 1 and 1500 <= index[0] < index[-1] < 2200:
        return pd.date_range(str(index[0]), periods=index.size, freq="YS", unit="s")
    return index


def _bounds(index: pd.Index) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex] | None:
    """When each interval starts and stops. A label is its start, unless it is a month's end or,
    as in pandas, a week's Sunday."""
    if isinstance(index, pd.PeriodIndex):
        return index.start_time, (index + 1).start_time
    if not isinstance(index, pd.DatetimeIndex) or (step := index.freq) is None:
        return None
    for months, kinds in _MONTHS.items():
        if isinstance(step, kinds):
            firsts = index.normalize() - pd.to_timedelta(index.day - 1, "D")
            if isinstance(step, kinds[1::2]):
                firsts -= pd.DateOffset(months=months * step.n - 1)
            firsts = firsts.as_unit(index.unit)
            return firsts, firsts + pd.DateOffset(months=months * step.n)
    if isinstance(step, _OFFSETS.BusinessDay):
        return index, index + pd.DateOffset(days=1)
    edges = index.append(continued(index, 1))
    weekly = step in (_OFFSETS.Day(7), _OFFSETS.Week(weekday=6))
    if weekly and index[0].day_of_week == 6:
        edges -= pd.DateOffset(days=6)
    return edges[:-1], edges[1:]


def _share(starts: pd.DatetimeIndex, stops: pd.DatetimeIndex, count: int) -> Interval | None:
    """One of `count` equal parts of an interval, if that is whole months or seconds."""
    start, stop = starts[0].tz_localize(None), stops[0].tz_localize(None)
    months = 12 * (stop.year - start.year) + stop.month - start.month
    if months and (starts.day == stops.day).all():
        return None if months % count else Interval(months=months // count)
    lengths = (stops.tz_localize(None) - starts.tz_localize(None)).total_seconds()
    seconds = float(np.median(lengths)) / count
    return Interval(seconds=int(seconds)) if seconds.is_integer() else None


def _frequency(step: Interval, start: pd.Timestamp) -> pd.DateOffset | pd.Timedelta:
    if step.months:
        on_first = start.day == 1
        return _OFFSETS.MonthBegin(step.months) if on_first else pd.DateOffset(months=step.months)
    if step.seconds % DAY:
        return pd.Timedelta(step.seconds, "s")
    days = step.seconds // DAY
    return _OFFSETS.Day(days) if start.tz is None else pd.DateOffset(days=days)


def _full_span(full: Flags, first: int, stop: int, labels: pd.Index) -> slice:
    holes = np.r_[-1, np.flatnonzero(~full), full.size]
    if (inside := holes[(holes >= first) & (holes < stop)]).size:
        raise DataError(f"exog has no value at {labels[inside[0]]}. Fill it in first.")
    return slice(int(holes[holes < first][-1]) + 1, int(holes[holes >= stop][0]))


def _check_size(fine: int, coarse: int) -> None:
    if fine - coarse > MAX_MISSING:
        raise DataError(
            f"That split leaves {fine - coarse:,} values unknown, past the limit of "
            f"{MAX_MISSING:,}. Use a shorter stretch, or fewer parts."
        )
