"""Times written as one number: 20240131, Unix times, counts of days, and decimal years."""

import re

import numpy as np

from sarfima.errors import DataError, FileFormatError
from sarfima.io.tables.dates import Times, parse_dates
from sarfima.io.tables.kinds.date_parts import WEEK, within
from sarfima.io.tables.options import option, quoted, warn
from sarfima.io.tables.table import Table
from sarfima.kernels.types import Floats
from sarfima.series.calendars import LIKELY, SECOND, from_days, from_years, is_like

_POSSIBLE = {"year": (1, 9999), "mjd": (-678_575, 2_973_483), "jd": (1_721_426, 5_373_483)}
_MJD_NAME = re.compile(r"(?<![a-z])mjd|modified.julian", re.IGNORECASE)
_YEAR_2036 = 49_675  # in a spreadsheet's days; as a Modified Julian Day it is in 1994


def is_named_mjd(table: Table, column: int) -> bool:
    return bool(_MJD_NAME.search(table.names[column]))


def in_unit(table: Table, column: int, unit: str) -> Times:
    """The dates that decimal years or Julian Days stand for."""
    numbers = within(table, column, *_POSSIBLE[unit])
    try:
        return Times(from_years(numbers) if unit == "year" else from_days(numbers, unit))
    except DataError as error:
        raise FileFormatError(
            f"{error}; leave out {option('time_unit')} to read them as positions"
        ) from None


def numeric_stamps(table: Table, column: int, named_as_date: bool) -> Times | None:
    """The dates, where the numbers or their name show how they are counted."""
    numbers, name = table.numbers(column), table.plain_name(column)
    if np.isnan(numbers).all():
        return None
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    if is_named_mjd(table, column) and high < LIKELY["mjd"][1]:
        return in_unit(table, column, "mjd")
    digits = len(f"{high:.0f}")
    if (
        digits in (6, 8, 10, 12, 14)
        and 15 <= low / 10 ** (digits - 2) <= high / 10 ** (digits - 2) < 22
    ):
        texts = [f"{number:.0f}" for number in complete(table, column)]
        if digits == 6:
            weekly = WEEK.fullmatch(name)
            texts = [f"{text[:4]}-{'W' * bool(weekly)}{text[4:6]}" for text in texts]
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
        warn(doubt)
    elif not named_as_date:
        table.note(doubt)
    return Times(from_days(complete(table, column), "spreadsheet"))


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
