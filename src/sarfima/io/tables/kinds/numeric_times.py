"""Times written as one number: 20240131, Unix times, counts of days, and decimal years."""

import re
import warnings

import numpy as np

from sarfima.errors import DataWarning, FileFormatError
from sarfima.io.tables.dates import DAY, SECOND, Times, month_starts, parse_dates
from sarfima.io.tables.kinds.date_parts import WEEK, within
from sarfima.io.tables.options import option, quoted
from sarfima.io.tables.table import Table
from sarfima.kernels.types import Floats, Integers

_DAYS_TO_1970 = {"spreadsheet": 25_569, "mjd": 40_587, "jd": 2_440_587.5}
_POSSIBLE = {"year": (1, 9999), "mjd": (-678_575, 2_973_483), "jd": (1_721_426, 5_373_483)}
_LIKELY = {"year": (1000, 2400), "mjd": (10_000, 80_000), "jd": (2_300_000, 2_500_000)}
_MJD_NAME = re.compile(r"(?<![a-z])mjd|modified.julian", re.IGNORECASE)
_YEAR_2036 = 49_675  # in a spreadsheet's days; as a Modified Julian Day it is in 1994


def is_like(numbers: Floats, unit: str) -> bool:
    low, high = _LIKELY[unit]
    return bool(((numbers >= low) & (numbers < high)).all())


def is_named_mjd(table: Table, column: int) -> bool:
    return bool(_MJD_NAME.search(table.names[column]))


def in_unit(table: Table, column: int, unit: str) -> Times:
    """The dates that decimal years or Julian Days stand for."""
    numbers = within(table, column, *_POSSIBLE[unit])
    return Times(_of_years(numbers) if unit == "year" else _of_days(numbers, unit))


def numeric_stamps(table: Table, column: int, named_as_date: bool) -> Times | None:
    """The dates, where the numbers or their name show how they are counted."""
    numbers, name = table.numbers(column), table.plain_name(column)
    if np.isnan(numbers).all():
        return None
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    if is_named_mjd(table, column) and high < _LIKELY["mjd"][1]:
        return in_unit(table, column, "mjd")
    digits = len(f"{high:.0f}")
    if (
        digits in (6, 8, 10, 12, 14)
        and 15 <= low / 10 ** (digits - 2) <= high / 10 ** (digits - 2) < 22
    ):
        texts = [f"{number:.0f}".ljust(8, "0") for number in numbers]
        if digits == 6:
            weekly = WEEK.fullmatch(name)
            texts = [f"{text[:4]}-W{text[4:6]}" if weekly else text[:6] + "01" for text in texts]
        try:
            return parse_dates(np.array(texts, object), table.lines, "ymd")
        except FileFormatError:
            if digits != 10:
                raise
    for per_second in (1, 1e3, 1e6, 1e9):
        if low / per_second >= 1e8 and high / per_second < 5e9:
            clock = np.round(complete(table, column) * (SECOND / per_second)).astype(np.int64)
            return Times(clock, np.zeros_like(clock))
    if low < 10_000 or high >= 80_000 or name == "time":
        return None
    if not named_as_date and (low >= _YEAR_2036 or name in ("index", "step", "obs")):
        return None
    doubt = (
        f"the numbers in column {quoted(table.names[column])} are read as a spreadsheet's dates; "
        f"if they are Modified Julian Days, give {option('time_unit', 'mjd')}"
    )
    if low >= _YEAR_2036:
        warnings.warn(doubt, DataWarning, stacklevel=2)
    elif not named_as_date:
        table.note(doubt)
    return Times(_of_days(complete(table, column), "spreadsheet"))


def plain_times(table: Table, column: int) -> Floats:
    """Times that stay numbers, with a note if they could be dates."""
    numbers = complete(table, column)
    meanings = {"jd": "Julian Days", "mjd": "Modified Julian Days"}
    if (numbers % 1).any():
        meanings["year"] = "decimal years"
    for unit, meaning in meanings.items():
        if is_like(numbers, unit):
            table.note(
                f"the times in column {quoted(table.names[column])} give no dates; if they are "
                f"{meaning}, give {option('time_unit', unit)}"
            )
    return numbers


def complete(table: Table, column: int) -> Floats:
    return within(table, column, -1e19, 1e19)


def _of_days(days: Floats, origin: str) -> Integers:
    return _rounded((days - _DAYS_TO_1970[origin]) * (DAY / SECOND), 5)


def _rounded(seconds: Floats, slack: float) -> Integers:
    """To the second or, where the decimals were cut short, to the minute."""
    minutes = np.round(seconds / 60)
    if np.abs(seconds - 60 * minutes).max() < slack:
        seconds = 60 * minutes
    return np.round(seconds).astype(np.int64) * SECOND


def _of_years(years: Floats) -> Integers:
    """A year, quarter, month or day is dated by its start, wherever in it the number falls."""
    distinct = np.unique(years)
    # Rounding, and months of unequal length, put a month's start a little before k / 12.
    months = np.floor(12 * distinct + 0.25).astype(np.int64)
    if np.diff(months).all() and np.ptp(12 * distinct - months) < 0.3:
        months -= months % np.gcd.reduce([12, *np.diff(months)])
        return month_starts(months // 12, months % 12 + 1).clock[np.searchsorted(distinct, years)]
    start, end = (month_starts(np.floor(years) + later).clock for later in (0, 1))
    days = (start + (years % 1) * (end - start)) / DAY
    steps = 365 * np.diff(distinct)
    if np.median(steps) < 0.7:
        return _rounded(days * (DAY / SECOND), 20)
    # The margin is for three decimals, and leaves room for years of 365.25 days.
    whole = np.floor(days + 0.2).astype(np.int64)
    if steps.min() > 2 and np.ptp(steps) < 0.5 and np.ptp(np.diff(np.unique(whole))):
        raise FileFormatError(
            f"the times are even, but 1/{365 / steps.mean():.3g} of a year is no whole number of "
            f"days or months; leave out {option('time_unit')} to read them as positions"
        )
    return whole * DAY
