"""Regular indexes: finding the step, restoring absent rows, and continuing past the end."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from sarfima.errors import DataError
from sarfima.series.limits import MAX_LENGTH
from sarfima.series.schedule import schedule_of

# An index with more slots than this for each row is irregular rather than gappy.
_SPARSEST = 10
_RANGES = {pd.PeriodIndex: pd.period_range, pd.TimedeltaIndex: pd.timedelta_range}


def regular_index(index: pd.Index) -> pd.Index:
    """The evenly spaced index that holds every label. Labels that are not times pass as given."""
    if index.inferred_type in ("date", "datetime") and not isinstance(index, pd.DatetimeIndex):
        index = pd.to_datetime(index, utc=len({getattr(t, "tzinfo", None) for t in index}) > 1)
    elif index.inferred_type == "floating" and (index.to_numpy(float) % 1 == 0).all():
        index = index.astype(np.int64)
    timed = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex)
    ordered = index.is_monotonic_increasing and index.is_unique
    if not timed and not (ordered and pd.api.types.is_integer_dtype(index)):
        return index
    if not ordered:
        raise DataError(_disorder(index))
    if isinstance(index, pd.RangeIndex) or index.size < 2:
        return index
    if isinstance(index, pd.DatetimeIndex):
        return _regular_dates(index)
    if isinstance(index, pd.PeriodIndex):
        _check_slots(index, int(index.asi8[-1] - index.asi8[0]) // index.freq.n + 1)
        return pd.period_range(index[0], index[-1], name=index.name)
    ticks = index.asi8 if timed else index.to_numpy(np.int64)
    step = int(np.gcd.reduce(np.diff(ticks)))
    _check_slots(index, int(ticks[-1] - ticks[0]) // step + 1)
    if timed:
        step = pd.Timedelta(step, index.unit)
        return pd.timedelta_range(index[0], index[-1], freq=step, name=index.name)
    return pd.RangeIndex(ticks[0], ticks[-1] + 1, step, name=index.name)


def continued(index: pd.Index, steps: int) -> pd.Index:
    """The next labels of a regular index; positions, where its labels have no order."""
    if isinstance(index, pd.RangeIndex):
        first = index[-1] + index.step
        return pd.RangeIndex(first, first + steps * index.step, index.step, name=index.name)
    if schedule := schedule_of(index):
        return schedule.after(index[-1], steps).rename(index.name)
    if getattr(index, "freq", None) is None:
        return pd.RangeIndex(index.size, index.size + steps)
    make = _RANGES.get(type(index), pd.date_range)
    try:
        return make(index[-1], periods=steps + 1, freq=index.freq, name=index.name)[1:]
    except (OverflowError, ValueError):
        raise DataError(f"{steps:,} steps after {index[-1]} pass the last possible date.") from None


def steps_between(index: pd.Index, other: pd.Index) -> int:
    """How many steps after the start of `index` the other starts; 0 where labels cannot tell."""
    if isinstance(index, pd.RangeIndex) and isinstance(other, pd.RangeIndex):
        steps, rest = divmod(int(other[0] - index[0]), index.step)
        if rest == 0 and other.step == index.step:
            return steps
    elif getattr(index, "freq", None) is None or getattr(other, "freq", None) is None:
        return 0
    elif type(index) is type(other) and _has_zone(index) == _has_zone(other):
        first, last = sorted([index[0], other[0]])
        span = _RANGES.get(type(index), pd.date_range)(first, last, freq=index.freq)
        if span[-1] == last and (other.size < 2 or other[1] == other[0] + index.freq):
            return (span.size - 1) * (1 if first == index[0] else -1)
    raise DataError(
        f"The new series' times ({other[0]}, ...) are not on the fit's grid ({index[0]}, "
        f"{index[1]}, ...). Give them the same kind, step and time zone."
    )


def _has_zone(index: pd.Index) -> bool:
    return getattr(index, "tz", None) is not None


def _disorder(index: pd.Index) -> str:
    if index.hasnans:
        return "The index has a missing time. Drop that row, or give it its time."
    if not index.is_unique:
        return (
            f"The time {index[index.duplicated()][0]} occurs twice in the index. Combine the "
            "rows, or after a clock change give the index its time zone."
        )
    return "The times are not in order. Sort the series first, with y.sort_index()."


def _regular_dates(index: pd.DatetimeIndex) -> pd.DatetimeIndex:
    if index.freq is not None:
        return index
    if (inferred := pd.DatetimeIndex(index.copy(), freq="infer")).freq is not None:
        return inferred
    for frequency, slots in _possible_steps(index):
        if slots <= min(_SPARSEST * index.size, MAX_LENGTH):
            full = pd.date_range(index[0], index[-1], freq=frequency, name=index.name)
            if index.isin(full).all():
                return full
    raise _uneven(index)


def _possible_steps(index: pd.DatetimeIndex) -> Iterator[tuple[Any, float]]:
    """Frequencies that might hold the dates, the coarsest first, with about how many slots."""
    local = index.tz_localize(None)
    if (local.time == local[0].time()).all():
        months = np.diff(local.year * 12 + local.month)
        if months.min() > 0:
            step = int(np.gcd.reduce(months))
            for offset in (pd.offsets.MonthBegin(step), pd.offsets.MonthEnd(step)):
                yield offset, months.sum() / step
            for offset in (pd.offsets.BusinessMonthBegin(step), pd.offsets.BusinessMonthEnd(step)):
                yield offset, months.sum() / step
            yield pd.DateOffset(months=step), months.sum() / step
        days = (local[1:] - local[:-1]).days.to_numpy()
        if days.min() == 1 and local.day_of_week.max() < 5:
            yield pd.offsets.BusinessDay(), days.sum() * 5 / 7
        if days.min() > 0:
            yield pd.offsets.Day(int(days.min())), days.sum() / days.min()
    shortest = (index[1:] - index[:-1]).min()
    yield shortest, (index[-1] - index[0]) / shortest


def _check_slots(index: pd.Index, slots: int) -> None:
    if slots > min(_SPARSEST * index.size, MAX_LENGTH):
        raise _uneven(index)


def _uneven(index: pd.Index) -> DataError:
    return DataError(
        f"The index, from {index[0]} to {index[-1]}, is not evenly spaced, even allowing for "
        "absent rows. Resample the series, or pass y.to_numpy() to take the values as consecutive."
    )
