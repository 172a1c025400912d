"""Which columns of a table tell the time, and what they say."""

import re
import warnings
from collections.abc import Collection
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pandas as pd

from sarfima.errors import FileFormatError
from sarfima.io.tables.dates import Times, is_clock, parse_clocks, parse_dates
from sarfima.io.tables.kinds.date_parts import WEEK, find_parts, join_parts, within
from sarfima.io.tables.kinds.months import month_of
from sarfima.io.tables.kinds.numeric_times import (
    in_unit,
    is_named_mjd,
    numeric_stamps,
    plain_times,
)
from sarfima.io.tables.kinds.spans import start_of
from sarfima.io.tables.numbers import Cells
from sarfima.io.tables.options import LineError, listed, option, quoted, warn
from sarfima.io.tables.table import Table, spread
from sarfima.kernels.types import Floats, Integers
from sarfima.series.calendars import DAY, HOUR, SECOND, is_like
from sarfima.series.implied import COUNTED
from sarfima.series.recorded import mostly_even

_ROLES = {
    "year": r"(?:iso|mmwr|epi)? ?year|yr|yyyy|jahr|ann[eé]e|año|anno",
    "quarter": r"quarter|qtr",
    "month": r"month|mnth|mon?|monat|mois|mes",
    "day": r"day|dy|dd|tag|jour|d[ií]a",
    "hour": r"hour|hr|hh|he|hour ?(?:ending|beginning|of day)|hhmm|time|stunde|heure|hora",
    "minute": r"minute|mn",
}
_STAMP_NAME = re.compile(
    r"\b(?:date|dte|datum|fecha|yyyymm)|stamp|^(?:time|day|month|ds|ts|epoch|unix)\b"
)
_COUNTER_NAME = re.compile(
    r"t|index|period|week|step|obs|hour|minute|second|[bh]?jd|julian da\w+|dec\w* (?:year|yr)"
)
_MIDNIGHT = re.compile(r"[ T](?:0?0:00(?::00)?(?:\.0+)?|12:00(?::00)? AM)$")
_LIKE_A_TIME = re.compile(
    rf"(?<!\d)(?:1[5-9]|20)\d\d(?!\d)|\d[:h]\d\d|\d[-/.]\w+[-/.]\d|{COUNTED.pattern}", re.IGNORECASE
)
_COMPACT = re.compile(
    r"(?:1[5-9]|2[01])\d\d(?:0[1-9]|1[0-2])(?:(?:0[1-9]|[12]\d|3[01])(?:[0-2]\d(?:[0-5]\d){0,2})?)?"
)
_ZONE_PAIRS = {
    **{"CET/CEST": "Europe/Brussels", "EET/EEST": "Europe/Athens", "WET/WEST": "Europe/Lisbon"},
    **{"GMT/BST": "Europe/London", "UTC": "UTC"},
}
_ZONE_NAME = re.compile(r"(?:.* )?(?:tz|time ?zone|utc offset)(?: cd| code| name)?")
_NO_CHANCE = 6  # rows, which one column of noise in 360 has in order
_YEAR_FIRST = re.compile(r"(?<![a-z])yy\W?mmm?\W?dd", re.IGNORECASE)


def find_time_columns(table: Table, values: Collection[int], events: bool = False) -> list[int]:
    """The columns that tell the time, coarsest first. Those in `values` are not considered."""
    given = table.options.time
    if given is False:
        return []
    if given:
        columns = [table.find(name) for name in ([given] if isinstance(given, str) else given)]
        if table.times is not None and columns != [0]:
            raise FileFormatError(f"the layout gives the times, so leave out {option('time')}")
        return columns
    if table.times is not None:
        return [0]
    found = _guess_time_columns(table, values, events)
    unit = table.options.time_unit
    if unit is None or len(found) > 1 or (found and table.kinds[found[0]] != "number"):
        return found
    numeric = [column for column in table.of_kind("number") if column not in values]
    for column in [*found, *numeric[:4]]:
        with suppress(FileFormatError):
            if is_like(table.numbers(column), unit):
                return [column]
    if found and not is_row_number(table, found[0]):
        return found
    raise FileFormatError(
        f"no column was found for {option('time_unit', unit)}; name it with {option('time')}"
    )


def _guess_time_columns(table: Table, values: Collection[int], events: bool) -> list[int]:
    dates = table.of_kind("date")
    if len(dates) == 2 and _are_start_and_end(table, *dates):
        del dates[1]
    if len(dates) > 1:
        raise FileFormatError(
            f"several columns hold dates: {listed([table.names[i] for i in dates])}; "
            f"choose with {option('time')}"
        )
    numeric = [column for column in table.of_kind("number") if column not in values]
    # A lone column of numbers is the series, unless it is a year or a date by its name.
    if not dates and not events and len(table.of_kind("number")) < 2:
        named = [i for i in numeric if table.plain_name(i) in ("year", "date", "timestamp")]
        return table.of_kind("clock")[:1] or named
    roles = {_role(table, i): i for i in reversed(range(len(table.names))) if i not in values}
    dates = dates or [i for i in numeric if _holds_stamps(table, i, events, i in numeric[:3])][:1]
    if not dates and "year" in roles and roles["year"] in numeric:
        parts = ["year", "month", "day"] if "month" in roles else ["year", "quarter"]
        found = [roles[part] for part in parts if part in roles]
        found += _time_of_day(table, roles) if len(found) == 3 else []
        return max(found, _unnamed_parts(table, roles, values), key=len)
    if not dates:
        clocks = [i for i in table.of_kind("clock") if i == 0 or is_named_as_time(table, i)]
        return (
            _unnamed_parts(table, roles, values)
            or [i for i in numeric if _counts_rows(table, i, i == numeric[0])][:1]
            or clocks[:1]
            or [0] * (0 in numeric and _is_unnamed_time(table, bool(values)))
        )
    # Workbooks give every date a time, which is midnight if none was meant.
    if any(":" in cell and not _MIDNIGHT.search(cell) for cell in table.cells(dates[0])):
        return dates
    return dates + [column for column in _time_of_day(table, roles) if column not in dates]


def read_times(table: Table, columns: list[int]) -> Times | Floats:
    """Dates and times or, for years and counters, plain numbers."""
    if unit := table.options.time_unit:
        if table.times is None and [table.kinds[column] for column in columns] == ["number"]:
            return in_unit(table, columns[0], unit)
        table.options.warn_unused(["time_unit"], "the times are not one column of numbers")
    times = _as_written(table, columns)
    if isinstance(times, Times) and times.zone is None and (zones := zone_columns(table)):
        return Times(times.clock, parse_clocks("0:00 " + table.cells(zones[0]), table.lines).zone)
    return times


def zone_columns(table: Table) -> list[int]:
    """A column such as tz_cd, which gives each row's zone as EST or as -05:00."""
    named = [c for c in table.of_kind("text") if _ZONE_NAME.fullmatch(table.plain_name(c))]
    return [
        column
        for column in named
        if all(cell and is_clock(f"0:00 {cell}") for cell in pd.unique(table.cells(column)))
    ][:1]


def _as_written(table: Table, columns: list[int]) -> Times | Floats:
    first, *rest = columns
    stamps = None
    if table.times is not None:
        return table.times[table.rows]
    if table.kinds[first] == "clock" and not rest:
        clock = parse_clocks(table.cells(first), table.lines).clock
        return (clock + DAY * np.cumsum(np.diff(clock, prepend=clock[0]) < -DAY // 2)) / SECOND
    if table.kinds[first] != "number":
        named = "ymd" if _YEAR_FIRST.search(table.names[first]) else None
        stamps = parse_dates(table.cells(first), table.lines, table.options.date_order or named)
    elif _role(table, first) != "year":
        stamps = numeric_stamps(table, first, bool(_STAMP_NAME.search(table.plain_name(first))))
    if stamps is None:
        if not rest:
            return plain_times(table, first)
        stamps, rest = join_parts(table, first, rest, _role(table, rest[0]) == "quarter")
    if not rest:
        return stamps
    if extra := rest[2 if table.kinds[rest[0]] == "number" else 1 :]:
        warn(
            f"column {quoted(table.names[extra[0]])} of {option('time')} has no effect, since the "
            "columns before it tell the time"
        )
    if table.kinds[rest[0]] != "number":
        clocks = parse_clocks(table.cells(rest[0]), table.lines)
        return Times(stamps.clock + clocks.clock, clocks.zone)
    hours = within(table, rest[0], 0, 2400)
    if hours.max() >= 100 and (hours % 100 < 60).all():  # 1330 for 13:30
        hours = hours // 100 + hours % 100 / 60
    elif hours.max() <= 1 and (hours % 1).any() and table.plain_name(rest[0]) == "time":
        hours = np.round(hours * 1440) / 60  # a spreadsheet's fractions of a day
    else:
        hours = within(table, rest[0], 0, 24)
    if len(rest) > 1:
        hours = hours + within(table, rest[1], 0, 59) / 60
    return Times(stamps.clock + np.round(hours * HOUR / SECOND).astype(np.int64) * SECOND)


def time_keys(table: Table, columns: list[int]) -> Integers | None:
    """Numbers from 0 that are equal where the rows' times are written alike."""
    if not columns:
        return None
    if table.times is not None:
        times = table.times[table.rows]
        return pd.factorize(times.clock if isinstance(times, Times) else times)[0]
    keys = np.zeros(len(table.rows), np.int64)
    for column in [*columns, *zone_columns(table)]:
        keys = refined(keys, table.cells(column))
    return keys


def stated_zone(table: Table, columns: list[int]) -> str | None:
    """The zone of a file that states one, as in the name "Time (CET/CEST)" over intervals."""
    match = re.search(r"[(\[（]([A-Z/]+)[)\]）]", table.names[columns[0]])
    over_intervals = any(start_of(cell) != cell for c in columns for cell in table.cells(c)[:1])
    return _ZONE_PAIRS.get(match[1]) if match and over_intervals else table.zone


def warn_of_unread_times(table: Table, values: Collection[int]) -> None:
    """For a table in which no times were found, or only the rows' numbers."""
    for column in (c for c in range(min(len(table.names), 20)) if c not in values):
        cells = [cell for cell in table.grid.column(column, spread(table.rows)) if cell]
        remedy = "write the times as 2024-01-31 13:30"
        if table.kinds[column] != "number":
            looks = 2 * sum(bool(_LIKE_A_TIME.search(c) or month_of(c)) for c in cells) > len(cells)
        elif column == 0 and _runs_one_way(table, 0, _NO_CHANCE):
            looks, remedy = True, f"name it with {option('time')}"
        else:
            dates = [c for c in cells if re.fullmatch(r"(?:1[5-9]|20)\d\d(?:\d{2,10})?", c)]
            looks = column < 2 and sum(a <= b for a, b in pairwise(dates)) > 0.8 * (len(cells) - 1)
        if len(set(cells)) > 1 and (
            looks or (is_named_as_time(table, column) and table.plain_name(column) != "t")
        ):
            warn(
                f"column {quoted(table.names[column])} seems to hold times, such as "
                f"{quoted(cells[0])}, which are not read, so the rows are taken as evenly spaced "
                f"in the file's order; {remedy} or, if that order is right, give --no-time "
                "(time=False in Python)"
            )
            return


def is_named_as_time(table: Table, column: int) -> bool:
    name = table.plain_name(column)
    return bool(
        _role(table, column) not in (None, "minute")
        or _STAMP_NAME.search(name)
        or name in ("period", "week", "zeit", "t", "step")
    )


def _are_start_and_end(table: Table, first: int, second: int) -> bool:
    """Named so, or with each row ending where the next one starts."""
    if len(table.rows) < 3:
        return False
    names = f"{table.plain_name(first)}|{table.plain_name(second)}"
    if re.search(r"\b(?:start|begin|from|von)\w*\b.*\|.*\b(?:end|ending|to|until|bis)\b", names):
        return True
    starts, ends = table.cells(first), table.cells(second)
    return max(np.mean(starts[1:] == ends[:-1]), np.mean(starts[:-1] == ends[1:])) > 0.9


def _unnamed_parts(
    table: Table, roles: dict[str | None, int], values: Collection[int]
) -> list[int]:
    parts = find_parts(table, roles, values)
    return parts + table.of_kind("clock")[:1] if len(parts) == 3 else parts


def is_row_number(table: Table, column: int) -> bool:
    cells = table.cells(column)
    return cells[0] in ("0", "1") and all(
        cell == str(number) for number, cell in enumerate(cells, int(cells[0]))
    )


def _role(table: Table, column: int) -> str | None:
    name = table.plain_name(column)
    return next((role for role, names in _ROLES.items() if re.fullmatch(names, name)), None)


def _time_of_day(table: Table, roles: dict[str | None, int]) -> list[int]:
    if clocks := table.of_kind("clock"):
        return clocks[:1]
    if "hour" not in roles or table.kinds[roles["hour"]] != "number":
        return []
    return [roles[role] for role in ("hour", "minute") if role in roles]


def _holds_stamps(table: Table, column: int, events: bool, is_early: bool) -> bool:
    name = table.plain_name(column)
    weeks = WEEK.fullmatch(name) and len(table.cells(column)[0]) == 6
    named = _STAMP_NAME.search(name) or weeks or is_named_mjd(table, column)
    if named or (events and len(table.names) == 1):
        # Warnings and faulty lines are told when the times are read, for the series that has them.
        with warnings.catch_warnings(action="ignore"), suppress(LineError):
            return numeric_stamps(table, column, True) is not None
        return True
    # Under any other name, or none, only dates such as 192607 that are in order.
    cells = table.cells(column)[: 1000 * is_early]
    compact = (
        len(cells) > 1 and len(set(map(len, cells))) == 1 and all(map(_COMPACT.fullmatch, cells))
    )
    return compact and cells[0] != cells[-1] and list(cells) in (sorted(cells), sorted(cells)[::-1])


def _counts_rows(table: Table, column: int, is_first: bool) -> bool:
    """A column named like a time that only rises or falls, or a first one that does so evenly."""
    name = table.plain_name(column)
    if name == "ds":  # the time of a long table, in whatever order
        return True
    named = _STAMP_NAME.search(name) or _COUNTER_NAME.fullmatch(name)
    if not (named or is_first) or not _runs_one_way(table, column, 3):
        return False
    return bool(named) or mostly_even(table.numbers(column))


def _is_unnamed_time(table: Table, has_values: bool) -> bool:
    """A first column in order, before values that are named or chosen, however uneven it is."""
    beside_values = has_values or not table.names[-1].isdecimal()
    return table.names[0] == "1" and beside_values and _runs_one_way(table, 0, _NO_CHANCE)


def _runs_one_way(table: Table, column: int, fewest: int) -> bool:
    try:
        steps = np.diff(table.numbers(column))
    except FileFormatError:
        return False
    return len(table.rows) >= fewest and bool((steps > 0).all() or (steps < 0).all())


def refined(keys: Integers, cells: Cells) -> Integers:
    """Numbers from 0 that are equal where both the keys and the cells are."""
    codes, distinct = pd.factorize(cells)
    return pd.factorize(keys * len(distinct) + codes)[0]
