"""Dates and clock times, as people spell them."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from sarfima.errors import FileFormatError
from sarfima.io.tables.kinds.months import month_of
from sarfima.io.tables.kinds.spans import MONTHS, start_of, starts_of
from sarfima.io.tables.numbers import Cells
from sarfima.io.tables.options import LineError, option, quoted, warn
from sarfima.kernels.types import Integers
from sarfima.series.calendars import HOUR, SECOND, first_of_month, from_weeks

_CLOCK = (
    r"(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m))"
    r" ?(?P<half>[ap]\.?m\.?)?"
    r" ?(?P<zone>z|(?:utc|gmt)?[-+]\d\d?(?::?\d\d)?|[a-z]{2,4}t|utc)?"
)
_CLOCK_ALONE = re.compile(_CLOCK, re.ASCII)
_CLOCK_AT_END = re.compile(rf"(?:(?<=\d)t|(?<=\d{{4}}):|[ _])({_CLOCK})$", re.ASCII)
_ISO = re.compile(r"(?:\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?\n)*+", re.ASCII)
_DECIMAL = re.compile(r"[-+]?\d*[.,]?\d*(?:[ed][-+]?\d+)?")
_WEEK = re.compile(r"\d{4}[- ]?w ?(?:0?[1-9]|[1-4]\d|5[0-3])", re.ASCII)
_NOISE = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b|\bat$")
# Hours east of UTC, for the abbreviations that change with the season and so tell the change.
_ZONES = {
    **{"z": 0, "utc": 0, "gmt": 0, "bst": 1, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2},
    **{"eest": 3, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8},
    **{"pdt": -7, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13, "jst": 9},
    **{"akst": -9, "akdt": -8, "hst": -10, "hast": -10, "hdt": -9, "hadt": -9},
}
# Layouts of a date whose separators have become spaces, and the order that each one assumes.
_LAYOUTS: dict[str, str | None] = {
    **dict.fromkeys(["%Y %m %d", "%Y %b %d", "%d %b %Y", "%b %d %Y", "%d %b %y", "%b %d %y"]),
    **dict.fromkeys(["%Y %m", "%m %Y", "%Y m %m", "%b %Y", "%Y %b", "%b %y", "%G w %V %u"]),
    **{"%d %m %Y": "dmy", "%m %d %Y": "mdy", "%d %m %y": "dmy", "%m %d %y": "mdy"},
    **{"%y %m %d": "ymd", "%y %b %d": "seldom"},
}
_ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}
_LONGEST_DATE = 64

_Readings = dict[str, list[datetime.datetime]]  # by layout


@dataclass(frozen=True)
class Times:
    """What the clock showed and, if the file says, how far east of UTC it was."""

    clock: Integers
    zone: Integers | None = None

    def __getitem__(self, rows: np.ndarray | slice) -> "Times":
        return Times(self.clock[rows], None if self.zone is None else self.zone[rows])


def month_starts(years: np.ndarray, months: np.ndarray | int = 1) -> Times:
    return Times(first_of_month(years, months))


@lru_cache(maxsize=4096)
def is_date(cell: str) -> bool:
    """A date, or an interval or a season that starts with one."""
    if len(cell) > 2 * _LONGEST_DATE or not re.search(r"\d", cell):
        return False
    return any(map(_is_instant, {cell, start_of(cell)}))


def _is_instant(cell: str) -> bool:
    if len(cell) > _LONGEST_DATE or _DECIMAL.fullmatch(cell.lower()):
        return False
    date = _split(cell)[0]
    if re.fullmatch(r"[\d.,' ]+", date) and not re.fullmatch(r"\d{8}|(\d+\. ?){2}\d+", date):
        return False
    words = _words(date)
    fits = words[:1].isalnum() and any(_read([words], layout) for layout in _LAYOUTS)
    return fits or bool(_WEEK.fullmatch(date))


def is_clock(cell: str) -> bool:
    return 0 < len(cell) < _LONGEST_DATE and read_clock(_normal(start_of(cell))) is not None


def parse_dates(cells: Cells, lines: Integers, order: str | None) -> Times:
    """Read a column of dates, with or without clock times, all in one layout."""
    if _ISO.fullmatch("\n".join(cells) + "\n"):
        with suppress(ValueError):
            return Times(cells.astype("M8[us]").astype(np.int64))
    if (starts := starts_of(cells)) is not None:
        return parse_dates(starts, lines, order)
    dates, clocks = _split_all(cells)
    codes, distinct = pd.factorize(dates)
    words = [_words(_normal(date)) for date in distinct]
    if all(_WEEK.fullmatch(_normal(date)) for date in distinct) and not any(clocks):
        parts = np.array([word.split()[:3:2] for word in words], np.int64)[codes]
        return week_starts(parts[:, 0], parts[:, 1], lines)
    readings = {layout: _read(words, layout) for layout in _layouts(distinct[0], order)}
    whole = {layout: days for layout, days in readings.items() if len(days) == len(words)}
    whole = _with_year_first(words, whole, order) or whole
    if not whole:
        # The fault is in the first date that is unlike most, which may be the very first.
        sample = words[:: len(words) // 20 + 1]
        fits = {layout: sum(len(_read([word], layout)) for word in sample) for layout in readings}
        usual = max(readings, key=lambda layout: (fits[layout], len(readings[layout])))
        row = np.argmax(codes == len(readings[usual]))
        like = "a date like the others" if fits[usual] else "a date that can be read"
        like = f"a date like {quoted(cells[0])}" if row else like
        raise LineError(
            f"line {lines[row]:,} has {quoted(cells[row])}, which is not {like}"
            + (f" in the order {_ORDERS[order]}" if order else "")
            + "; correct it, or write the dates as 2024-01-31",
            lines[row],
        )
    layout, days = next(iter(whole.items()))
    if any(other != days for other in whole.values()):
        orders = [_LAYOUTS[layout] or "" for layout in whole]
        raise FileFormatError(
            f"dates such as {quoted(cells[-1])} (line {lines[-1]:,}) may be "
            f"{' or '.join(_ORDERS[name] for name in orders)}; "
            f"choose with {option('date_order', *orders)}"
        )
    if layout == "%d %b %y" and not order and _may_be_one_month(days):
        warn(
            f"dates such as {quoted(cells[0])} are read as a year apart; if they start with the "
            f"year, give {option('date_order', 'ymd')}"
        )
    if "%y" in layout:
        days = _across_centuries(days)
    times = parse_clocks(clocks, lines)
    return Times(np.array(days, "M8[us]").astype(np.int64)[codes] + times.clock, times.zone)


def week_starts(years: Integers, weeks: Integers, lines: Integers, name: str = "") -> Times:
    starts, beyond = from_weeks(years, weeks, name)
    if beyond.any():
        row = np.argmax(beyond)
        raise LineError(
            f"line {lines[row]:,} has a week 53 in {years[row]}, and the file's weeks follow "
            "neither the ISO nor the MMWR calendar; add a column of dates",
            lines[row],
        )
    return Times(starts)


def _with_year_first(words: list[str], usual: _Readings, order: str | None) -> _Readings:
    """10APR15 is 2010-04-15 if the user says so, or if the rows are then far better in order."""
    short = order in (None, "ymd") and re.fullmatch(r"\d\d \w+ \d\d?", words[0])
    for layout in ("%y %m %d", "%y %b %d") if short else ():
        if len(days := _read(words, layout)) < len(words):
            continue
        own, other = _turns(days), min(map(_turns, usual.values()), default=len(days))
        yearly = len({day.year for day in days}) == len(days)
        clear = 3 * own < other and 20 * own < len(days) and len(days) > 5 and not yearly
        if clear or (order and own <= 3 * other):
            return {layout: days}
    return {}


def _turns(days: list[datetime.datetime]) -> int:
    """The steps against the usual direction, even across the century of two-digit years."""
    years = np.unwrap([day.year for day in days], period=100)
    steps = np.diff(400 * years + [31 * day.month + day.day for day in days])
    return int(min(np.sum(steps < 0), np.sum(steps > 0)))


def _may_be_one_month(days: list[datetime.datetime]) -> bool:
    """Yearly values are dated at a month's start or end, as a rule."""
    alike = len({(day.month, day.day) for day in days}) == 1 < len(days)
    return alike and 1 < days[0].day < 30 and all(2000 < day.year < 2032 for day in days)


def parse_clocks(cells: Cells, lines: Integers) -> Times:
    """Read times of day. An empty one is midnight, as spreadsheets write it."""
    starts = starts_of(cells)
    codes, distinct = pd.factorize(cells if starts is None else starts)
    clocks: list[int] = []
    zones: list[int | None] = []
    for code, cell in enumerate(distinct):
        reading = read_clock(_normal(cell))
        if reading is None or (zones and (reading[1] is None) != (zones[0] is None)):
            fault = "is not a time of day" if reading is None else "differs in having a zone or not"
            line = lines[np.argmax(codes == code)]
            raise LineError(
                f"line {line:,} has the time {quoted(cell)}, which {fault}; write all times alike, "
                "as 13:30:00 or 13:30:00+01:00",
                line,
            )
        clocks.append(reading[0])
        zones.append(reading[1])
    return Times(np.array(clocks)[codes], None if zones[0] is None else np.array(zones)[codes])


def _normal(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", cell).lower().split())


def _split_all(cells: Cells) -> tuple[Cells, Cells]:
    """Cut at the first space, which is quick, if that parts every date from its clock time."""
    dates, _, clocks = np.array([cell.partition(" ") for cell in cells], object).T
    if not all(read_clock(_normal(clock)) for clock in pd.unique(clocks)) or not all(
        _split(date) == (date.lower(), "") for date in pd.unique(dates)
    ):
        dates, clocks = np.array([_split(cell) for cell in cells], object).T
    return dates, clocks


def _split(cell: str) -> tuple[str, str]:
    """A cell's date and its clock time."""
    cell = _normal(cell[: 2 * _LONGEST_DATE]).strip("[]")
    if compact := re.fullmatch(r"(\d{8})t?(\d\d)(\d\d)?(\d\d)?(z?)", cell):
        date, hour, minute, second, zone = compact.groups("00")
        return date, f"{hour}:{minute}:{second}{zone}"
    match = _CLOCK_AT_END.search(cell)
    return (cell[: match.start()], match[1]) if match else (cell, "")


def _words(date: str) -> str:
    """A date's numbers and names between single spaces, with quarters as their first months."""
    date = re.sub(r"[^\W\d_]{3,}", _in_english, _NOISE.sub("", date))
    words = " ".join(re.findall(r"\d+|[^-\d/.,' 年月日]+", date))
    words = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", words)
    if half := re.fullmatch(r"(\d{4}) [hs] ([12])", words):
        return f"{half[1]} {6 * int(half[2]) - 5}"
    if quarter := re.fullmatch(r"(\d{4}) q 0?([1-4])", re.sub(r"^(q \d) (\d+)$", r"\2 \1", words)):
        return f"{quarter[1]} {3 * int(quarter[2]) - 2}"
    return f"{words} 1" if re.fullmatch(r"\d{4} w \d\d?", words) else words


def _in_english(word: re.Match[str]) -> str:
    return MONTHS[month - 1] if (month := month_of(word[0])) else word[0]


def _layouts(example: str, order: str | None) -> list[str]:
    # Dates with points start with the day, and only those with hyphens start with a short year.
    usual = ["dmy"] if "." in example else ["dmy", "mdy", *(["ymd"] if "-" in example else [])]
    allowed = [None, *([order] if order else usual)]
    return [layout for layout, assumed in _LAYOUTS.items() if assumed in allowed]


def _read(dates: Iterable[str], layout: str) -> list[datetime.datetime]:
    """The dates up to the first that does not fit."""
    days = []
    with suppress(ValueError):
        for date in dates:
            days.append(datetime.datetime.strptime(date, layout))
    return days


def _across_centuries(days: list[datetime.datetime]) -> list[datetime.datetime]:
    """Two-digit years mean 1969 to 2068, but 68 next to 69 is 1968."""
    years = np.unwrap([day.year for day in days], period=100)
    years -= 100 * ((years.max() - 1969) // 100)
    with suppress(ValueError):
        return [day.replace(year=int(year)) for day, year in zip(days, years, strict=True)]
    raise FileFormatError("the century of the two-digit years is unclear; write all four digits")


def read_clock(cell: str) -> tuple[int, int | None] | None:
    """Microseconds since midnight, and those east of UTC if a zone is given."""
    if not cell:
        return 0, None
    match = _CLOCK_ALONE.fullmatch(cell)
    if not match:
        return None
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    second = float((match["second"] or "0").replace(",", "."))
    if minute > 59 or second >= 61 or (hour, minute, second) > (24, 0, 0):
        return None
    if match["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * match["half"].startswith("p")
    clock = hour * HOUR + round((60 * minute + second) * SECOND)
    if not match["zone"]:
        return clock, None
    if offset := re.search(r"([-+])(\d\d?):?(\d\d)?$", match["zone"]):
        minutes = 60 * int(offset[2]) + int(offset[3] or 0)
        return (clock, int(f"{offset[1]}{minutes}") * 60 * SECOND) if minutes <= 15 * 60 else None
    return (clock, _ZONES[match["zone"]] * HOUR) if match["zone"] in _ZONES else None
