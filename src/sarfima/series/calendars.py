"""The dates that numbers stand for: months, weeks, counts of days and decimal years."""

import numpy as np

from sarfima.errors import DataError
from sarfima.kernels.types import Floats, Integers

# Times are whole microseconds since 1970: nanoseconds would not reach back before 1677.
SECOND = 1_000_000
HOUR = 3600 * SECOND
DAY = 24 * HOUR

LIKELY = {"year": (1000, 2400), "mjd": (10_000, 80_000), "jd": (2_300_000, 2_500_000)}
_DAYS_TO_1970 = {"spreadsheet": 25_569, "mjd": 40_587, "jd": 2_440_587.5}


def is_like(numbers: Floats, unit: str) -> bool:
    low, high = LIKELY[unit]
    return bool(((numbers >= low) & (numbers < high)).all())


def first_of_month(years: np.ndarray, months: np.ndarray | int = 1) -> Integers:
    count = (12 * (years - 1970) + months - 1).astype(np.int64)
    return count.astype("M8[M]").astype("M8[us]").astype(np.int64)


def months_after(starts: np.ndarray, counts: Integers) -> Integers:
    first = starts.astype("M8[M]")
    month, day = np.timedelta64(1, "M"), np.timedelta64(1, "D")
    months = first + counts * month
    # A series that starts on a month's last day stays on the last days.
    last = (starts + day).astype("M8[M]") > first
    ends = (months + month).astype("M8[us]") - day + (starts - starts.astype("M8[D]"))
    within = np.minimum(months.astype("M8[us]") + (starts - first), ends)
    return np.where(last, ends, within).astype(np.int64)


def from_weeks(years: Integers, weeks: Integers, name: str = "") -> tuple[Integers, np.ndarray]:
    """The weeks' starts, and which of the weeks their year does not have.

    They are ISO's from Monday or the epidemiologists' (MMWR) from Sunday, as the name says or else
    whichever fit better. In both, week 1 holds 4 January, but other years have a week 53.
    """
    named = ["Sun"] if "mmwr" in name or "cdc" in name else ["Mon"] if "iso" in name else []
    fourths = (first_of_month(np.array([years, years + 1])) // DAY + 3).astype("M8[D]")
    readings = []
    for day in named or ["Mon", "Sun"]:
        first, following = np.busday_offset(fourths, 0, "backward", day).astype(np.int64)
        days = first + 7 * (weeks - 1)
        readings.append((days * DAY, days >= following))
    return min(readings, key=lambda reading: (reading[1].any(), np.ptp(reading[0])))


def from_days(days: Floats, origin: str) -> Integers:
    return _rounded((days - _DAYS_TO_1970[origin]) * (DAY / SECOND), 5)


def from_years(years: Floats) -> Integers:
    """A year, quarter, month or day is dated by its start, wherever in it the number falls."""
    distinct = np.unique(years)
    # Rounding, and months of unequal length, put a month's start a little before k / 12.
    months = np.floor(12 * distinct + 0.25).astype(np.int64)
    if np.diff(months).all() and np.ptp(12 * distinct - months) < 0.3:
        months -= months % np.gcd.reduce([12, *np.diff(months)])
        return first_of_month(months // 12, months % 12 + 1)[np.searchsorted(distinct, years)]
    start, end = (first_of_month(np.floor(years) + later) for later in (0, 1))
    days = (start + (years % 1) * (end - start)) / DAY
    steps = 365 * np.diff(distinct)
    if np.median(steps) < 0.7:
        return _rounded(days * (DAY / SECOND), 20)
    # The margin is for three decimals, and leaves room for years of 365.25 days.
    whole = np.floor(days + 0.2).astype(np.int64)
    if steps.min() > 2 and np.ptp(steps) < 0.5 and np.ptp(np.diff(np.unique(whole))):
        raise DataError(
            f"the times are even, but 1/{365 / steps.mean():.3g} of a year is no whole number of "
            "days or months"
        )
    return whole * DAY


def _rounded(seconds: Floats, slack: float) -> Integers:
    """To the second or, where the decimals were cut short, to the minute."""
    minutes = np.round(seconds / 60)
    if np.abs(seconds - 60 * minutes).max() < slack:
        seconds = 60 * minutes
    return np.round(seconds).astype(np.int64) * SECOND
