"""What an index means: the even grid that holds its labels, and how that grid goes on."""

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd

from sarfima.errors import DataError, DataWarning
from sarfima.kernels.types import Integers
from sarfima.series.fractions import even_fractions
from sarfima.series.implied import implied_times
from sarfima.series.limits import MAX_LENGTH
from sarfima.series.schedule import schedule_of
from sarfima.series.steps import index_from, spacings
from sarfima.series.times import TIMED, are_numbers, are_years, as_times, has_zone
from sarfima.series.zones import any_unclear, follows_calendar, wall_clock, whole_days

# An index with more slots than this for each row is irregular rather than gappy.
_SPARSEST = 10
_NEAR = 0.45  # of a step, between a rounded fraction and its place on a grid


class Grid(NamedTuple):
    """An evenly spaced index.

    Attributes:
        rows: The position on it of each given label; None if they fill it.
    """

    labels: pd.Index
    rows: Integers | None = None

    def spread(self, values: np.ndarray) -> np.ndarray:
        """Along the last axis, with NaN at the labels that were skipped."""
        if self.rows is None:
            return values
        full = np.full((*values.shape[:-1], self.labels.size), np.nan)
        full[..., self.rows] = values
        return full


def grid_of(index: pd.Index) -> Grid:
    """The one rule for every index that a user gives.

    Times and numbers must rise along an even grid, of which they may skip some. Labels that are
    neither are taken in the order that they come.
    """
    if _is_plainly_even(index):
        return Grid(index)
    times = as_times(index)
    if not isinstance(times, TIMED) and not are_numbers(times):
        _check_implied_times(index)
        return Grid(index)
    if not rises(times):
        if not _are_row_numbers(index):
            raise DataError(_disorder(times))
        if not index.sort_values().equals(pd.RangeIndex(index.size)):
            warnings.warn(
                "The index's numbers do not rise, so they are taken as names, and the rows in the "
                "order given. If that is right, pass y.to_numpy(); if not, y.sort_index().",
                DataWarning,
                stacklevel=3,
            )
        return Grid(index)
    if (grid := _even_grid(times)) is None:
        raise DataError(
            f"The index, from {times[0]} to {times[-1]}, is not evenly spaced, even allowing for "
            "absent rows. Resample the series, or pass y.to_numpy() to take the values as "
            "consecutive."
        )
    return grid if grid.labels.size > times.size else Grid(grid.labels)


def rises(times: pd.Index) -> bool:
    return times.is_monotonic_increasing and times.is_unique and not times.hasnans


def regular_index(index: pd.Index) -> pd.Index:
    """The evenly spaced index that holds every label."""
    return grid_of(index).labels


def step_of(index: pd.Index) -> pd.DateOffset | None:
    """The `freq` of a regular index, also where a change of the clock has cost it that."""
    if (step := getattr(index, "freq", None)) is not None or not has_zone(index) or index.size < 2:
        return step
    local = wall_clock(index)
    if not (whole_days(local) and local.is_unique and any_unclear(local, index.tz)):
        return None
    grid = _even_grid(local)
    return grid.labels.freq if grid and grid.labels.size == index.size else None


def continued(index: pd.Index, steps: int) -> pd.Index:
    """The next labels of a regular index; positions, where its labels have no order."""
    if isinstance(index, pd.RangeIndex):
        return index_from(index, -1, steps + 1, index.step)[1:]
    if (step := step_of(index)) is None and (schedule := schedule_of(index)):
        return schedule.after(index, steps)
    if step is None:
        return pd.RangeIndex(index.size, index.size + steps)
    try:
        return index_from(index, -1, steps + 1, step)[1:]
    except (OverflowError, ValueError):
        raise DataError(f"{steps:,} steps after {index[-1]} pass the last possible date.") from None


def continued_among(index: pd.Index, steps: int, others: pd.Index) -> pd.Index:
    """As `continued`, but fractions go on as fractions, rounded as any among the others are."""
    if index.dtype.kind != "f" or index.size < 2 or not are_numbers(others):
        return continued(index, steps)
    step = (index[-1] - index[0]) / (index.size - 1)
    exact, known = index[-1] + step * np.arange(1, steps + 1), others.dropna().sort_values()
    found = known.astype(float).get_indexer(exact, "nearest", tolerance=_NEAR * step)
    exact[found >= 0] = known[found[found >= 0]]
    return pd.Index(exact, name=index.name)


def steps_between(index: pd.Index, other: pd.Index) -> int:
    """How many steps after the start of `index` the other starts; 0 where labels cannot tell."""
    if isinstance(index, pd.RangeIndex) and isinstance(other, pd.RangeIndex):
        steps, rest = divmod(int(other[0] - index[0]), index.step)
        if rest == 0 and other.step == index.step:
            return steps
    elif index.dtype.kind == other.dtype.kind == "f" and index.size > 1:
        if (moved := _fractional_steps(index, other)) is not None:
            return moved
    elif (step := step_of(index)) is None or step_of(other) is None:
        return 0
    elif type(index) is type(other) and has_zone(index) == has_zone(other):
        if has_zone(index):
            other = other.tz_convert(index.tz)
        # On the local clock, if the step follows it.
        local = has_zone(index) and follows_calendar(step)
        own, new = (wall_clock(times[:3]) if local else times for times in (index, other))
        first, last = sorted([own[0], new[0]])
        span = _between(own, first, last, step)
        if span.size and span[-1] == last and (new.size < 2 or new[1] == new[0] + step):
            return (span.size - 1) * (1 if first == own[0] else -1)
    raise DataError(
        f"The new series' times ({other[0]}, ...) are not on the fit's grid ({index[0]}, "
        f"{index[1]}, ...). Give them the same kind, step and time zone."
    )


def _is_plainly_even(index: pd.Index) -> bool:
    """The commonest indexes, which need no look at their labels."""
    if isinstance(index, pd.RangeIndex):
        return index.step > 0
    dated = isinstance(index, pd.DatetimeIndex) and index.freq is not None
    return dated and index.is_monotonic_increasing and index.is_unique


def _fractional_steps(index: pd.Index, other: pd.Index) -> int | None:
    step = (index[-1] - index[0]) / (index.size - 1)
    places = (other.to_numpy() - index[0]) / step - np.arange(other.size)
    steps = round(places[0])
    return steps if np.abs(places - steps).max() < _NEAR else None


def _are_row_numbers(index: pd.Index) -> bool:
    """Sorting or joining frames leaves their row numbers out of order, with no name."""
    if index.name is not None or index.dtype != np.int64:
        return False
    return index.min() >= 0 and index.max() < MAX_LENGTH and not are_years(index)


def _check_implied_times(labels: pd.Index) -> None:
    """Labels that only suggest times are taken in order if, by some reading, that is right."""
    readings = list(implied_times(labels))
    for times in readings:
        if rises(times):
            grid = _even_grid(times)
            if grid is not None and grid.labels.size == times.size:
                return
    if readings:
        raise DataError(
            f"The labels, from {labels[0]} to {labels[-1]}, look like times that are uneven or out "
            "of order. Make the index dates (as with pd.to_datetime), durations or numbers, or "
            "pass y.to_numpy() to take the values as consecutive."
        )


def _disorder(index: pd.Index) -> str:
    if index.hasnans:
        return "The index has a missing time. Drop that row, or give it its time."
    if not index.is_unique:
        return (
            f"The time {index[index.duplicated()][0]} occurs twice in the index. Combine the "
            "rows, or after a clock change give the index its time zone."
        )
    return "The times are not in order. Sort the series first, with y.sort_index()."


def _between(index: pd.Index, first: object, last: object, step: pd.DateOffset) -> pd.Index:
    if isinstance(index, pd.PeriodIndex):
        return pd.period_range(first, last, freq=step)
    make = pd.date_range if isinstance(index, pd.DatetimeIndex) else pd.timedelta_range
    return make(first, last, freq=step, unit="ns" if index.unit == "ns" else "us")


def _even_grid(times: pd.Index) -> Grid | None:
    """Of rising times or numbers, or None if they lie on none."""
    if isinstance(times, pd.RangeIndex) or times.size < 2:
        return Grid(times)
    most = min(_SPARSEST * times.size, MAX_LENGTH)
    if isinstance(times, pd.PeriodIndex):
        rows, rest = np.divmod(times.asi8 - times.asi8[0], times.freq.n)
        if rest.any() or rows[-1] >= most:
            return None
        return Grid(index_from(times, 0, int(rows[-1]) + 1, times.freq), rows)
    if times.dtype.kind == "f":
        found = even_fractions(times, most)
        return found and Grid(*found)
    if isinstance(times, pd.DatetimeIndex):
        known = times if times.freq is not None else pd.DatetimeIndex(times.copy(), freq="infer")
        if known.freq is not None:
            return Grid(known)
    for spacing in spacings(times):
        # Dates that only share a divisor, as weeks with one a day late, are not finer dates.
        by_calendar = isinstance(times, pd.DatetimeIndex) and not spacing.unit.endswith("month")
        step = int(spacing.steps.min() if by_calendar else np.gcd.reduce(spacing.steps))
        if (spacing.steps % step).any() or not 0 < (rows := spacing.positions(step))[-1] < most:
            continue
        labels = spacing.index(step)
        if has_zone(times) and labels.freq is None:
            # Where the clock skips or repeats a time, the given label says which instant it is.
            instants = labels.tz_convert(None).to_numpy(copy=True)
            instants[rows] = times.tz_convert(None).to_numpy()
            labels = pd.DatetimeIndex(instants, name=times.name, tz="UTC").tz_convert(times.tz)
        if labels[-1] == times[-1] and rises(labels):
            return Grid(labels, rows)
    return None
