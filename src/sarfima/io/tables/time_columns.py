"""Which columns of a table tell the time, and what they say."""

import re
from collections.abc import Collection

import numpy as np

from sarfima.errors import FileFormatError
from sarfima.io.tables.dates import DAY, HOUR, SECOND, Times, parse_clocks, parse_dates
from sarfima.io.tables.layout import Table
from sarfima.io.tables.options import listed, option, quoted
from sarfima.kernels.types import Floats

_ROLES = {
    "year": r"year|yr|yyyy|jahr|ann[eé]e|año|anno",
    "quarter": r"quarter|qtr",
    "month": r"month|mnth|mon?|monat|mois|mes",
    "day": r"day|dy|dd|tag|jour|d[ií]a",
    "hour": r"hour|hr|hh|he|hour ?(?:ending|beginning|of day)|hhmm|time|stunde|heure|hora",
    "minute": r"minute|mn",
}
_STAMP_NAME = re.compile(r"\b(?:date|dte|datum|fecha)|stamp|^(?:time|day|month|ds|ts|epoch|unix)\b")
_COUNTER_NAME = re.compile(r"t|index|period|week|step|obs|hour|minute|second")
_MIDNIGHT = re.compile(r"[ T](?:0?0:00(?::00)?(?:\.0+)?|12:00(?::00)? AM)$")
_SPREADSHEET_1970 = 25_569


def find_time_columns(table: Table, values: Collection[int], events: bool = False) -> list[int]:
    """The columns that tell the time, coarsest first. Those in `values` are not considered."""
    given = table.options.time
    if given is False:
        return []
    if given:
        return [table.find(name) for name in ([given] if isinstance(given, str) else given)]

    dates = table.of_kind("date")
    if len(dates) > 1:
        raise FileFormatError(
            f"several columns hold dates: {listed([table.names[i] for i in dates])}; "
            f"choose with {option('time')}"
        )
    numeric = [column for column in table.of_kind("number") if column not in values]
    # A lone column of numbers is the series, unless it is a year or a date by its name.
    if not dates and not events and len(table.of_kind("number")) < 2:
        named = [i for i in numeric if _name(table, i) in ("year", "date", "timestamp")]
        return table.of_kind("clock")[:1] or named
    roles = {_role(table, i): i for i in reversed(range(len(table.names))) if i not in values}
    dates = dates or [i for i in numeric if _holds_stamps(table, i, events)][:1]
    if not dates and "year" in roles and roles["year"] in numeric:
        parts = ["year", "month", "day"] if "month" in roles else ["year", "quarter"]
        found = [roles[part] for part in parts if part in roles]
        return found + _time_of_day(table, roles) if len(found) == 3 else found
    if not dates:
        return [i for i in numeric if _counts_rows(table, i, i == numeric[0])][:1]
    # Workbooks give every date a time, which is midnight if none was meant.
    if any(":" in cell and not _MIDNIGHT.search(cell) for cell in table.cells(dates[0])):
        return dates
    return dates + [column for column in _time_of_day(table, roles) if column not in dates]


def read_times(table: Table, columns: list[int]) -> Times | Floats:
    """Dates and times or, for years and counters, plain numbers."""
    first, *rest = columns
    stamps = None
    if table.kinds[first] == "clock" and not rest:
        clock = parse_clocks(table.cells(first), table.lines).clock
        return (clock + DAY * np.cumsum(np.diff(clock, prepend=clock[0]) < -DAY // 2)) / SECOND
    if table.kinds[first] != "number":
        stamps = parse_dates(table.cells(first), table.lines, table.options.date_order)
    elif _role(table, first) != "year":
        stamps = _numeric_stamps(table, first)
    if stamps is None:
        if not rest:
            return _complete(table, first)
        stamps, rest = _from_parts(table, first, rest[:2]), rest[2:]
    if not rest:
        return stamps
    if table.kinds[rest[0]] != "number":
        clocks = parse_clocks(table.cells(rest[0]), table.lines)
        return Times(stamps.clock + clocks.clock, clocks.zone)
    hours = _within(table, rest[0], 0, 2400)
    if hours.max() >= 100 and (hours % 100 < 60).all():  # 1330 for 13:30
        hours = hours // 100 + hours % 100 / 60
    else:
        hours = _within(table, rest[0], 0, 24)
    if len(rest) > 1:
        hours = hours + _within(table, rest[1], 0, 59) / 60
    return Times(stamps.clock + np.round(hours * HOUR / SECOND).astype(np.int64) * SECOND)


def is_row_number(table: Table, column: int) -> bool:
    cells = table.cells(column)
    return cells[0] in ("0", "1") and all(
        cell == str(number) for number, cell in enumerate(cells, int(cells[0]))
    )


def _name(table: Table, column: int) -> str:
    return re.sub(r"[\W_]+", " ", re.sub(r"[(\[].*", "", table.names[column].casefold())).strip()


def _role(table: Table, column: int) -> str | None:
    name = _name(table, column)
    return next((role for role, names in _ROLES.items() if re.fullmatch(names, name)), None)


def _time_of_day(table: Table, roles: dict[str | None, int]) -> list[int]:
    if clocks := table.of_kind("clock"):
        return clocks[:1]
    if "hour" not in roles or table.kinds[roles["hour"]] != "number":
        return []
    return [roles[role] for role in ("hour", "minute") if role in roles]


def _holds_stamps(table: Table, column: int, events: bool) -> bool:
    if not (_STAMP_NAME.search(_name(table, column)) or (events and len(table.names) == 1)):
        return False
    return _numeric_stamps(table, column) is not None


def _counts_rows(table: Table, column: int, is_first: bool) -> bool:
    """A column named like a time that only rises or falls, or a first one that does so evenly."""
    name = _name(table, column)
    named = _STAMP_NAME.search(name) or _COUNTER_NAME.fullmatch(name)
    if not (named or is_first):
        return False
    try:
        steps = np.diff(table.numbers(column))
    except FileFormatError:
        return False
    one_way = len(steps) > 1 and ((steps > 0).all() or (steps < 0).all())
    # Most steps equal: the others are gaps, which must not be closed in silence.
    return bool(one_way and (named or np.mean(steps == np.median(steps)) > 0.9))


def _numeric_stamps(table: Table, column: int) -> Times | None:
    """Read 20240131 and its kin, Unix times, and the day numbers of spreadsheets."""
    numbers = table.numbers(column)
    if np.isnan(numbers).all():
        return None
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    digits = len(f"{high:.0f}")
    if (
        digits in (6, 8, 10, 12, 14)
        and 15 <= low / 10 ** (digits - 2) <= high / 10 ** (digits - 2) < 22
    ):
        cells = np.array([f"{number:.0f}".ljust(8, "0") for number in numbers], object)
        try:
            if digits == 6:
                cells = np.array([cell[:6] + "01" for cell in cells], object)
            return parse_dates(cells, table.lines, "ymd")
        except FileFormatError:
            if digits != 10:
                raise
    for per_second in (1, 1e3, 1e6, 1e9):
        if low / per_second >= 1e8 and high / per_second < 5e9:
            clock = np.round(_complete(table, column) * (SECOND / per_second)).astype(np.int64)
            return Times(clock, np.zeros_like(clock))
    if low >= 10_000 and high < 80_000 and _name(table, column) != "time":
        seconds = (_complete(table, column) - _SPREADSHEET_1970) * (DAY / SECOND)
        minutes = np.round(seconds / 60)
        if np.abs(seconds - 60 * minutes).max() < 5:  # the decimals were cut short
            seconds = 60 * minutes
        return Times(np.round(seconds).astype(np.int64) * SECOND)
    return None


def _from_parts(table: Table, year: int, others: list[int]) -> Times:
    """Join a year, a month or quarter, and perhaps a day."""
    years = _within(table, year, 1, 9999)
    months = table.cells(others[0])
    if _role(table, others[0]) == "quarter":
        months = np.array([f"q{cell.lower().removeprefix('q')}" for cell in months], object)
    elif table.kinds[others[0]] == "number":
        months = np.array([f"{month:g}" for month in _within(table, others[0], 1, 12)], object)
    cells = np.array([f"{year:04.0f}-" for year in years], object) + months
    if len(others) > 1:
        cells += np.array([f"-{day:g}" for day in _within(table, others[1], 1, 31)], object)
    return parse_dates(cells, table.lines, "ymd")


def _complete(table: Table, column: int) -> Floats:
    return _within(table, column, -1e19, 1e19)


def _within(table: Table, column: int, low: float, high: float) -> Floats:
    numbers = table.numbers(column)
    fits = (numbers >= low) & (numbers <= high)
    if not fits.all():
        row = np.argmin(fits)
        raise FileFormatError(
            f"line {table.lines[row]:,} has {quoted(table.cells(column)[row])} in column "
            f"{quoted(table.names[column])}, which is not a time; correct it, or name other "
            f"columns with {option('time')}"
        )
    return numbers
