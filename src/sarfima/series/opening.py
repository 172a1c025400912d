"""A series without the times that it never has."""

import numpy as np
import pandas as pd

from sarfima.errors import DataError
from sarfima.series.index import step_of, steps_between
from sarfima.series.schedule import Schedule, schedule_of, steps_apart
from sarfima.series.times import DATED, as_dates, as_times
from sarfima.series.values import Observed, SeriesLike, observe


def observe_open(y: SeriesLike) -> tuple[Observed, Schedule | None]:
    """As `observe`, but times that are absent in every cycle are no part of the series."""
    if (series := _dated(y)) is None or (series.index.freq is not None and not series.hasnans):
        return observe(y), None
    schedule = Schedule.of(series.dropna().index)
    working_days = schedule is not None and (schedule.cycle, schedule.kept) == (7, (0, 1, 2, 3, 4))
    if schedule is None or (working_days and series.index.day_of_week.max() < 5):
        return observe(y), None  # pandas has a step for working days.
    return _on_schedule(series, schedule), schedule


def observe_like(y: SeriesLike, index: pd.Index) -> tuple[Observed, int]:
    """A series on the times of a fit's index, and how many steps after that index it starts."""
    series, schedule = _dated(y), None if step_of(index) else schedule_of(index)
    if isinstance(getattr(index, "freq", None), pd.offsets.CustomBusinessDay):
        days = index.freq.calendar
        if not days.holidays.size and index.freq.n == 1:
            kept = tuple(np.flatnonzero(days.weekmask).tolist())
            schedule = Schedule(pd.offsets.Day(), "a week", 7, kept)
    if series is None or schedule is None:
        observed = observe(y)
        return observed, 0 if observed.labels is None else steps_between(index, observed.labels)
    observed = _on_schedule(series, schedule)
    return observed, steps_apart(schedule, index, observed.index)


def _dated(y: SeriesLike) -> pd.Series | None:
    if isinstance(y, pd.DataFrame) and y.shape[1] == 1:
        y = y.iloc[:, 0]
    if not isinstance(y, pd.Series) or not isinstance(times := as_times(y.index), DATED):
        return None
    y = y.set_axis(as_dates(times))
    return y if y.index.is_monotonic_increasing and y.index.is_unique and y.count() else None


def _on_schedule(series: pd.Series, schedule: Schedule) -> Observed:
    scheduled = np.isin(schedule.slots(series.index), schedule.kept)
    times = series.index[scheduled | series.notna().to_numpy()]
    index = schedule.between(times, 0, times[-1])
    if not times.isin(index).all():
        raise DataError(
            f"The series has a value at {times[~times.isin(index)][0]}, a time that the fit's "
            "series never has. Drop it, or choose a model afresh."
        )
    return Observed(
        observe(series.reindex(index).reset_index(drop=True)).values, index, series.name
    )
