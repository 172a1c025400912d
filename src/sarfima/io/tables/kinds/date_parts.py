"""A date in several columns: year, month or season, day, hour and minute, named or not."""

import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from sarfima.io.tables.dates import Times, month_starts, week_starts
from sarfima.io.tables.kinds.months import month_of, quarter_of, season_of
from sarfima.io.tables.options import LineError, option, quoted
from sarfima.io.tables.table import Table
from sarfima.kernels.types import Floats
from sarfima.series.calendars import DAY

_RANGES = [(1000, 2400), (1, 12), (1, 31), (0, 2400), (0, 59)]
# A column with another name, such as firm, is not a part of the date whatever it holds.
_LIKELY_NAMES = [
    re.compile(rf"(?:\d+|{names})")
    for names in (
        r"y+|yr|.*year|j[ah]\w*|a[nñ]\w*|å?r|rok",
        r"m\w{0,7}|q\w{0,6}|per\w*|seas\w*|trim\w*",
        r"d\w{0,2}|d[iz]\w+|day.*|date|j\w{0,3}|g\w{0,5}|tag",
        r"h\w{0,4}|time|st\w*|uur|or[ae]",
        r"m[mn]|min\w*",
    )
]
# Where the month and the day stand, from the year.
_ORDERS = [(1, 2), (-1, -2), (-2, -1)]
WEEK = re.compile(
    r"(?:iso|mmwr|cdc|epi)? ?(?:week|wk)(?: (?:no|number|of year))?|kw|woche|semaine|semana"
)
_DAY_OF_YEAR = re.compile(r"doy|jday|yday|day of (?:the )?year|julian(?: day)?")


def find_parts(table: Table, roles: Mapping[str | None, int], values: Collection[int]) -> list[int]:
    """The year and as many columns beside it as tell the rows apart, known by their values."""
    free = [column for column in range(len(table.names)) if column not in values]
    named_year = "year" in roles and table.kinds[roles["year"]] == "number"
    numeric = [column for column in free if table.kinds[column] == "number"]
    years = [roles["year"]] if named_year else numeric[:4]
    for year in (column for column in years if named_year or _part(table, column, 0) is not None):
        if len(set(table.cells(year))) == len(table.rows):
            return []
        if days := [column for column in numeric if _is_day_of_year(table, column, year)]:
            return [year, days[0]]
        weeks = [column for column in numeric if WEEK.fullmatch(table.plain_name(column))]
        if weeks and "month" not in roles and "day" not in roles:
            return [year, weeks[0]]
        best, evenness = [], 0.0
        for month, day in _ORDERS:
            last = year + max(day, 0)
            columns = [year, roles.get("month", year + month), roles.get("day", year + day)]
            found, score = _enough(table, [*columns, last + 1, last + 2], free)
            leaves_values = bool(values) or bool(set(numeric) - set(found))
            if score > evenness and leaves_values:
                best, evenness = found, score
        if best:
            return best
    return []


def join_parts(
    table: Table, year: int, others: list[int], quarters: bool
) -> tuple[Times, list[int]]:
    """The dates, and the columns that are left for the time of day."""
    years = within(table, year, 1, 9999, whole=True)
    if _is_day_of_year(table, others[0], year):
        days = within(table, others[0], 1, 366, whole=True)
        return _on_days(
            table, month_starts(years), days, month_starts(years + 1), others[0]
        ), others[1:]
    if WEEK.fullmatch(table.plain_name(others[0])):
        weeks = within(table, others[0], 1, 53, whole=True)
        name = table.plain_name(others[0])
        starts = week_starts(years.astype(np.int64), weeks.astype(np.int64), table.lines, name)
        if not np.is_busday(np.datetime64(int(starts.clock[0] // DAY), "D")):
            table.note("the weeks are read as MMWR weeks, which start on Sunday")
        return starts, others[1:]
    months = _months(table, others[0])
    if not np.isfinite(months).all():
        _refuse(table, others[0], int(np.argmin(np.isfinite(months))))
    if table.kinds[others[0]] == "number":
        # Four periods to every year are quarters, whatever their column is called.
        unnamed = not re.match(r"m", table.plain_name(others[0])) and len(others) == 1
        if quarters or (unnamed and months.max() == 4 and np.ptp(years) > 0):
            months = 3 * within(table, others[0], 1, 4, whole=True) - 2
    starts = month_starts(years, months)
    if len(others) == 1:
        return starts, []
    days = within(table, others[1], 1, 31, whole=True)
    return _on_days(table, starts, days, month_starts(years, months + 1), others[1]), others[2:]


def within(table: Table, column: int, low: float, high: float, whole: bool = False) -> Floats:
    """A column of times as numbers, all of which must be there and in this range."""
    numbers = table.numbers(column)
    fits = (numbers >= low) & (numbers <= high)
    if whole:
        fits &= numbers == np.round(numbers)
    if not fits.all():
        _refuse(table, column, int(np.argmin(fits)))
    return numbers


def _on_days(table: Table, starts: Times, days: Floats, ends: Times, column: int) -> Times:
    clock = starts.clock + (days.astype(np.int64) - 1) * DAY
    if (clock >= ends.clock).any():
        _refuse(table, column, int(np.argmax(clock >= ends.clock)))
    return Times(clock)


def _refuse(table: Table, column: int, row: int) -> None:
    raise LineError(
        f"line {table.lines[row]:,} has {quoted(table.cells(column)[row])} in column "
        f"{quoted(table.names[column])}, which is not a time; correct it, or name other "
        f"columns with {option('time')}",
        table.lines[row],
    )


def _enough(table: Table, columns: list[int], free: list[int]) -> tuple[list[int], float]:
    """The first columns that leave few repeats, and a score that grows with their evenness."""
    ticks = np.zeros(len(table.rows))
    for depth, column in enumerate(columns):
        part = (
            _part(table, column, depth)
            if column in free and column not in columns[:depth]
            else None
        )
        if part is None:
            break
        if depth == 3 and part.max() > 24 and not (part % 100 < 60).all():
            break
        ticks = ticks * (1, 12, 31, 2401 if part.max() > 24 else 24, 60)[depth] + part
        distinct = np.unique(ticks)
        if depth and len(distinct) > 0.95 * len(ticks) and len(distinct) > 1:
            steps = np.unique(np.diff(distinct), return_counts=True)[1]
            # Without names, only their order tells months from the numbers of twelve firms.
            known = (
                _in_order(ticks)
                or table.kinds[columns[1]] == "text"
                or not table.names[columns[1]].isdecimal()
            )
            return columns[: depth + 1], known * (1 + steps.max() / steps.sum())
    return [], 0.0


def _in_order(ticks: Floats) -> bool:
    """But for a stray row, or the hour that repeats when the clocks go back."""
    steps = np.diff(ticks)
    return bool(min(np.sum(steps < 0), np.sum(steps > 0)) <= len(steps) // 500)


def _part(table: Table, column: int, depth: int) -> Floats | None:
    """A column as the year, month, day, hour or minute, if nearly all its cells could be that."""
    if table.kinds[column] == "number" and not _LIKELY_NAMES[depth].fullmatch(
        table.plain_name(column)
    ):
        return None
    if depth == 1:
        numbers = _months(table, column)
    else:
        codes, distinct = pd.factorize(table.cells(column))
        if len(distinct) > 2400:
            return None
        if depth == 0:  # a spreadsheet may have written 1,990
            distinct = [
                re.sub(r"^([12])[,.' \xa0\u202f](\d{3})$", r"\1\2", cell) for cell in distinct
            ]
        numbers = np.array([_whole(cell) for cell in distinct])[codes]
    low, high = _RANGES[depth]
    fits = (numbers >= low) & (numbers <= high)
    return np.where(fits, numbers, low) if fits.mean() > 0.98 else None


def _whole(cell: str) -> float:
    return float(cell.replace(",", ".")) if re.fullmatch(r"[0-9]{1,4}(?:[.,]0*)?", cell) else np.nan


def _months(table: Table, column: int) -> Floats:
    """NaN for what is no month, quarter or season."""
    codes, distinct = pd.factorize(table.cells(column))
    if len(distinct) > 100:
        return np.full(len(codes), np.nan)
    numbers = np.array(
        [
            month_of(cell) or quarter_of(cell) or season_of(cell) or _whole(cell.lstrip("Mm"))
            for cell in distinct
        ],
        float,
    )
    return np.where((numbers >= 1) & (numbers <= 12), numbers, np.nan)[codes]


def _is_day_of_year(table: Table, column: int, year: int) -> bool:
    if _DAY_OF_YEAR.fullmatch(table.plain_name(column)):
        return True
    cells = set(table.cells(column)) if column == year + 1 else set()
    return cells in ({str(day + 1) for day in range(days)} for days in (365, 366))
