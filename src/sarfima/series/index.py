"""Regular indexes: finding the step, restoring absent rows, and continuing past the end."""

import numpy as np
import pandas as pd

from sarfima.errors import DataError
from sarfima.series.limits import MAX_LENGTH
from sarfima.series.schedule import schedule_of
from sarfima.series.steps import index_from, spacings

# An index with more slots than this for each row is irregular rather than gappy.
_SPARSEST = 10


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
    if isinstance(index, pd.PeriodIndex):
        size = int(index.asi8[-1] - index.asi8[0]) // index.freq.n + 1
        if size <= _most_slots(index):
            return index_from(index, 0, size, index.freq)
        raise _uneven(index)
    if isinstance(index, pd.DatetimeIndex) and (known := _with_frequency(index)) is not None:
        return known
    for spacing in spacings(index):
        # Dates that only share a divisor, as weeks with one a day late, are not finer dates.
        by_calendar = isinstance(index, pd.DatetimeIndex) and not spacing.unit.endswith("month")
        step = int(spacing.steps.min() if by_calendar else np.gcd.reduce(spacing.steps))
        if not (spacing.steps % step).any() and spacing.positions(step)[-1] < _most_slots(index):
            full = spacing.index(step)
            if full[-1] == index[-1]:  # steps of months from a 30th slip at the first February
                return full
    raise _uneven(index)


def continued(index: pd.Index, steps: int) -> pd.Index:
    """The next labels of a regular index; positions, where its labels have no order."""
    if isinstance(index, pd.RangeIndex):
        return index_from(index, -1, steps + 1, index.step)[1:]
    if schedule := schedule_of(index):
        return schedule.after(index[-1], steps).rename(index.name)
    if getattr(index, "freq", None) is None:
        return pd.RangeIndex(index.size, index.size + steps)
    try:
        return index_from(index, -1, steps + 1, index.freq)[1:]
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
        span = _between(index, first, last)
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


def _between(index: pd.Index, first: object, last: object) -> pd.Index:
    if isinstance(index, pd.PeriodIndex):
        return pd.period_range(first, last, freq=index.freq)
    make = pd.date_range if isinstance(index, pd.DatetimeIndex) else pd.timedelta_range
    return make(first, last, freq=index.freq, unit="ns" if index.unit == "ns" else "us")


def _with_frequency(index: pd.DatetimeIndex) -> pd.DatetimeIndex | None:
    """The index itself, if it has no gaps and pandas can name its step."""
    if index.freq is None:
        index = pd.DatetimeIndex(index.copy(), freq="infer")
    return None if index.freq is None else index


def _most_slots(index: pd.Index) -> int:
    return min(_SPARSEST * index.size, MAX_LENGTH)


def _uneven(index: pd.Index) -> DataError:
    return DataError(
        f"The index, from {index[0]} to {index[-1]}, is not evenly spaced, even allowing for "
        "absent rows. Resample the series, or pass y.to_numpy() to take the values as consecutive."
    )
