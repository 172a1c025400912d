"""From the index of a series of sums to that of the finer series which they sum."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sarfima.errors import DataError, ModelError
from sarfima.kernels.types import Integers
from sarfima.series.index import continued, grid_of, rises, step_of
from sarfima.series.intervals import DAY, Interval
from sarfima.series.limits import MAX_MISSING
from sarfima.series.steps import index_from, months_on
from sarfima.series.stretches import Every, as_count
from sarfima.series.times import DATED, TIMED, are_years, as_dates, as_times, check_zones
from sarfima.series.zones import dates_from, follows_calendar, in_zone, wall_clock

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
        coarse: The series' own index.
    """

    index: pd.Index
    edges: Integers
    starts: pd.DatetimeIndex | None = None
    coarse: pd.Index | None = None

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
        return cls(pd.RangeIndex(edges[-1]), edges, coarse=coarse)

    def with_indicators(self, table: pd.DataFrame) -> tuple["Refinement", pd.DataFrame]:
        """The times and rows of the indicators, for as far as they reach without a hole."""
        table = table.set_axis(as_times(table.index))
        if self.starts is not None and isinstance(table.index, DATED):
            table = _regular(table)
            first = self._first_by_date(table.index)
        elif (bounds := _shared_bounds(self.coarse, table.index)) is None:
            # The times of the two cannot be compared, so they start together.
            return self._from_start(_regular(table) if isinstance(table.index, TIMED) else table)
        else:
            table, first = self._first_by_intervals(bounds, table)
            if not isinstance(table.index, DATED):
                return self._from_start(table.iloc[first:])
        span = _full_span(table, first, first + self.index.size)
        return Refinement(table.index[span], self.edges + first - span.start), table.iloc[span]

    def _from_start(self, table: pd.DataFrame) -> tuple["Refinement", pd.DataFrame]:
        if len(table) < (size := self.index.size):
            raise DataError(
                f"exog has {len(table):,} rows, but the finer series has {size:,}. Give the "
                "indicators at the finer step."
            )
        span = _full_span(table, 0, size)
        index = table.index[span] if isinstance(table.index, DATED) else self.index
        if span.stop > index.size:
            index = index.append(continued(index, span.stop - size))
        return Refinement(index, self.edges), table.iloc[span]

    def _first_by_intervals(
        self, bounds: pd.Index, table: pd.DataFrame
    ) -> tuple[pd.DataFrame, int]:
        """The indicators, and their row for the first part, so that each interval has its own."""
        try:
            table = _regular(table)
        except DataError:
            # Thirds of months are uneven, yet each month has its three.
            times = as_dates(table.index)
            if not rises(times) or np.ptp(times.searchsorted(bounds) - self.edges):
                raise
        times = as_dates(table.index)
        rows = times.searchsorted(bounds)
        # A row that straddles two intervals, as a week does two quarters, may count for either.
        slack = 0 if bounds[1:-1].isin(times).all() else 1
        for first in (rows[0], rows[0] - slack):
            inside = 0 <= first <= len(table) - self.edges[-1]
            if inside and np.abs(rows - first - self.edges).max() <= slack:
                return table, int(first)
        at = int(np.abs(rows - rows[0] - self.edges).argmax())
        raise DataError(
            f"exog has {rows[at] - rows[0]:,} rows from {bounds[0]} up to {bounds[at]}, where the "
            f"series has {self.edges[at]:,} parts. Give indicators for all that time, at a step "
            "that divides the intervals; or pass exog.to_numpy() to take its rows in order."
        )

    def _first_by_date(self, times: pd.Index) -> int:
        assert self.starts is not None
        size, starts = self.index.size, (_bounds(times) or [times])[0]
        check_zones(starts, self.starts)
        places = starts.get_indexer(self.starts)
        if (places < 0).any() or np.ptp(places) >= size:
            lacking = f" It lacks {self.index[places.argmin()]}." * bool((places < 0).any())
            raise DataError(
                f"exog needs one row for each finer time from {self.index[0]} to "
                f"{self.index[-1]}, and none between them.{lacking}"
            )
        return int(places[0])

    @classmethod
    def _by_time(
        cls, coarse: pd.Index, starts: pd.DatetimeIndex, stops: pd.DatetimeIndex, step: Interval
    ) -> "Refinement":
        seconds = step.seconds or 30.4 * DAY * step.months
        span = stops[-1].to_datetime64() - starts[0].to_datetime64()
        _check_size(int(span / np.timedelta64(1, "s") / seconds), starts.size)
        grid = dates_from(starts, 0, _frequency(step, starts), last=stops[-1])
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
        return cls(index, edges, grid, coarse)


def _dated(index: pd.Index) -> pd.Index:
    """Consecutive whole numbers that could be years are years."""
    if isinstance(index, pd.RangeIndex) and index.step == 1 and are_years(index):
        return pd.date_range(str(index[0]), periods=index.size, freq="YS", unit="s")
    return index


def _regular(table: pd.DataFrame) -> pd.DataFrame:
    try:
        grid = grid_of(table.index)
    except DataError as error:
        raise DataError(f"In exog: {str(error).replace(' y.', ' exog.')}") from None
    if grid.rows is not None:
        table = table.set_axis(grid.rows).reindex(range(grid.labels.size))
    return table.set_axis(grid.labels)


def _shared_bounds(coarse: pd.Index | None, times: pd.Index) -> pd.Index | None:
    """The intervals' starts and the last one's end, if the other times are on the same scale."""
    assert coarse is not None
    if isinstance(times, DATED) and (bounds := _bounds(_dated(coarse))) is not None:
        check_zones(times, bounds[0])
        return bounds[0].append(bounds[1][-1:])
    durations = isinstance(coarse, pd.TimedeltaIndex) and isinstance(times, pd.TimedeltaIndex)
    years = isinstance(coarse, pd.RangeIndex) and are_years(coarse) and are_years(times)
    return coarse.append(continued(coarse, 1)) if durations or years else None


def _bounds(index: pd.Index) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex] | None:
    """When each interval starts and stops. A label is its start, unless it is a month's end or,
    as in pandas, a week's Sunday."""
    if isinstance(index, pd.PeriodIndex):
        return index.start_time, (index + 1).start_time
    if not isinstance(index, pd.DatetimeIndex) or (step := step_of(index)) is None:
        return None
    if index.tz is not None and follows_calendar(step):
        starts, stops = _bounds_by(wall_clock(index), step)
        return in_zone(starts, index.tz), in_zone(stops, index.tz)
    return _bounds_by(index, step)


def _bounds_by(
    index: pd.DatetimeIndex, step: pd.DateOffset
) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    for months, kinds in _MONTHS.items():
        if isinstance(step, kinds):
            firsts = index.normalize() - pd.to_timedelta(index.day - 1, "D")
            if isinstance(step, kinds[1::2]):
                firsts -= pd.DateOffset(months=months * step.n - 1)
            firsts = firsts.as_unit(index.unit)
            return firsts, firsts + pd.DateOffset(months=months * step.n)
    if isinstance(step, _OFFSETS.BusinessDay):
        return index, index + pd.DateOffset(days=1)
    edges = index.append(index_from(index, -1, 2, step)[1:])
    weekly = step in (_OFFSETS.Day(7), _OFFSETS.Week(weekday=6))
    if weekly and index[0].day_of_week == 6:
        edges -= pd.DateOffset(days=6)
    return edges[:-1], edges[1:]


def _share(starts: pd.DatetimeIndex, stops: pd.DatetimeIndex, count: int) -> Interval | None:
    """One of `count` equal parts of an interval, if that is whole months or seconds."""
    start, stop = starts[0].tz_localize(None), stops[0].tz_localize(None)
    months = 12 * (stop.year - start.year) + stop.month - start.month
    days = np.minimum(starts.day.max(), stops.days_in_month)
    if months and (stops.day == days).all():
        return None if months % count else Interval(months=months // count)
    lengths = (stops.tz_localize(None) - starts.tz_localize(None)).total_seconds()
    seconds = float(np.median(lengths)) / count
    return Interval(seconds=int(seconds)) if seconds.is_integer() else None


def _frequency(step: Interval, starts: pd.DatetimeIndex) -> pd.DateOffset | pd.Timedelta:
    if step.months:
        day = int(starts.day.max())
        return _OFFSETS.MonthBegin(step.months) if day == 1 else months_on(day, step.months)
    if step.seconds % DAY:
        return pd.Timedelta(step.seconds, "s")
    days = step.seconds // DAY
    return _OFFSETS.Day(days) if starts.tz is None else pd.DateOffset(days=days)


def _full_span(table: pd.DataFrame, first: int, stop: int) -> slice:
    holes = np.r_[-1, np.flatnonzero(table.isna().any(axis=1)), len(table)]
    if (inside := holes[(holes >= first) & (holes < stop)]).size:
        raise DataError(f"exog has no value at {table.index[inside[0]]}. Fill it in first.")
    return slice(int(holes[holes < first][-1]) + 1, int(holes[holes >= stop][0]))


def _check_size(fine: int, coarse: int) -> None:
    if fine - coarse > MAX_MISSING:
        raise DataError(
            f"That split leaves {fine - coarse:,} values unknown, past the limit of "
            f"{MAX_MISSING:,}. Use a shorter stretch, or fewer parts."
        )
