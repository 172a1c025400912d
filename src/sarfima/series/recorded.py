"""The steps of times as files record them, which is more loosely than an index may hold them."""

import numpy as np
import pandas as pd

from sarfima.kernels.types import Floats
from sarfima.series.calendars import DAY, is_like
from sarfima.series.fractions import even_fractions
from sarfima.series.limits import MAX_LENGTH
from sarfima.series.steps import Spacing, spacings

_JITTER = 0.15  # of a step, in measured fractions
_WEEKS_WORTH = 10  # Fewer days in a row say nothing about weekends.


def recorded_spacing(labels: pd.Index) -> tuple[Spacing, int, np.ndarray]:
    """Rising times in whole units, their step, and which differences are no multiple of it.

    A file can hold a stray time, so the step is the commonest difference.
    """
    off = np.zeros(len(labels) - 1, bool)
    if isinstance(labels, pd.DatetimeIndex):
        units = {"month", "day", "time", *["working day"] * (len(labels) > _WEEKS_WORTH)}
        spacing = next(s for s in spacings(months_by_their_first_day(labels)) if s.unit in units)
    else:
        if (labels % 1).any() or abs(labels).max() >= 2**53:
            labels, off = _counted(labels)
        spacing = next(spacings(labels))
    if (off := off | (spacing.steps == 0)).any() or not off.size:
        return spacing, 1, off
    sizes, counts = np.unique(spacing.steps, return_counts=True)
    step = int(sizes[np.argmax(counts)])
    return spacing, step, spacing.steps % step != 0


def mostly_even(numbers: Floats) -> bool:
    """Whether nearly all the steps are equal, so that the others are gaps in a column of times."""
    steps = np.diff(numbers)
    slack = _JITTER if is_like(numbers, "year") and (numbers % 1).any() else 1e-9
    return bool(np.isclose(steps, np.median(steps), slack, 0).mean() > 0.9)


def months_by_their_first_day(labels: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """For such dates as each month's last working day, or its 30th."""
    steps = np.diff(labels.asi8)
    same_day = not np.ptp(labels.day)
    in_months = same_day or labels.is_month_end.all() or (steps % steps.min()).any()
    if steps.min() < 26 * DAY or not in_months:
        return labels
    wall = labels.tz_localize(None).to_numpy()
    days = wall.astype("M8[D]")
    if not (labels.is_month_end.all() or (same_day and labels[0].day <= 28)):
        days = wall.astype("M8[M]")
    first_clock = wall[0] - wall[0].astype("M8[D]")
    return pd.DatetimeIndex(days.astype("M8[us]") + first_clock).tz_localize(labels.tz)


def _counted(labels: pd.Index) -> tuple[pd.Index, np.ndarray]:
    """Fractions as counts of their usual step, and which differences are far from a whole count."""
    if len(labels) < 2:
        return pd.RangeIndex(1), np.zeros(0, bool)
    steps = np.diff(labels)
    usual = steps[np.isclose(steps, np.quantile(steps, 0.5, method="lower"), 0.3, 0)]
    with np.errstate(over="ignore"):
        multiples = np.minimum(steps / usual.mean(), 10.0 * MAX_LENGTH)
    whole = np.round(multiples)
    drift = min(_JITTER, np.ptp(usual) / usual.mean() / np.sqrt(len(usual)))  # the mean's error
    off = np.abs(multiples - whole) > _JITTER + drift * (whole - 1)
    if off.any() and (even := even_fractions(labels, MAX_LENGTH)):  # coarsely rounded
        return pd.Index(even[1]), np.zeros_like(off)
    return pd.Index(np.append(0, np.cumsum(whole))), off
