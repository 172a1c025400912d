"""Logs whose lines start with the time, as applications and databases write them."""

import re

import numpy as np
import pandas as pd

from sarfima.errors import FileFormatError
from sarfima.io.tables.dates import is_date, parse_dates, read_clock
from sarfima.io.tables.numbers import is_missing, is_number
from sarfima.io.tables.options import option
from sarfima.kernels.types import Integers
from sarfima.series.calendars import SECOND

_STAMP = (
    r"\[?(?:[A-Z][a-z]{2},? (?=[A-Z\d]))??"
    r"(\d{1,4}[-/. ]\w{1,3}[-/. ]\d{1,4}|[A-Z][a-z]{2} +\d\d?(?:, \d{4})?)[T :_]"
    r"(\d\d?:\d\d:\d\d)(?:[.,]\d+)?"
    r"((?: [AP]M)?(?:Z| ?[-+]\d\d:?\d\d| (?:UTC|GMT|BST|[CEW]ES?T|[ECMP][SD]T)\b)?)"
)
# A date without its year may have it after the clock time, as C's ctime writes it.
_LINE = re.compile(rf"^(?:{_STAMP}(?: (\d{{4}})\b)?)?(.*)", re.MULTILINE | re.ASCII)


def has_timed_lines(head: str) -> bool:
    return any(date for date, *_ in _LINE.findall(head))


def is_timed_log(head: str) -> bool:
    """Lines of a time and then a message, where a table has a header or few words."""
    lines = [line for line in _LINE.findall(head) if any(line) and not line[4].startswith("#")]
    messages = [rest for date, *_, rest in lines[:-1] or lines if date]
    if not messages or (
        not lines[0][0]
        and len(messages) > 0.9 * (len(lines) - 2)
        and _is_header(lines[0][4], messages[0])
    ):
        return False
    if 5 * len(messages) < len(lines) or any(re.match(r" *[,;]|$", rest) for rest in messages[:3]):
        return False
    cells = [re.findall(r"[^\s|\]]+", rest) for rest in messages]
    numbers = np.median([sum(is_number(cell) or is_missing(cell) for cell in row) for row in cells])
    words = np.median([len(row) for row in cells]) - numbers
    return bool(words > max(numbers - 1, 1) or (words and not numbers))


def scan_timed_log(text: str, order: str | None) -> tuple[Integers, Integers | None, np.ndarray]:
    """The entries' clock times and zones in seconds, and which lines are unreadable."""
    lines = _LINE.findall(text.removesuffix("\n")) if text else []
    dates, clocks, zones, years, rests = np.array(lines, object).reshape(-1, 5).T
    codes, distinct = pd.factorize(dates + "|" + years)
    days = np.array([_day(date, order) for date in distinct])[codes]
    codes, distinct = pd.factorize(clocks + zones)
    seconds, east = np.array([_clock(clock) for clock in distinct]).reshape(-1, 2)[codes].T
    good = np.isfinite(days + seconds)
    ignored = np.array([not rest.strip() or rest[0] == "#" for rest in rests], bool) & (dates == "")
    zone = None if np.isnan(east[good]).any() else east[good].astype(np.int64)
    return (days + seconds)[good].astype(np.int64), zone, ~good & ~ignored


def _is_header(line: str, message: str) -> bool:
    return (
        len(line.split()) - len(message.split()) in (1, 2)
        or line.count("\t") == message.count("\t") > 0
    )


def _day(written: str, order: str | None) -> float:
    date, year = written.split("|")
    if re.fullmatch(r"[A-Za-z]{3} +\d+", date):
        if not year:
            raise FileFormatError(
                f"the log's dates, such as {date!r}, have no year; have it written with ISO times "
                "(as by journalctl -o short-iso)"
            )
        date = f"{date} {year}"
    if not is_date(date):
        return np.nan
    try:
        return parse_dates(np.array([date], object), np.ones(1, int), order).clock[0] / SECOND
    except FileFormatError:
        if order:
            return np.nan
        raise FileFormatError(
            f"the date {date!r} may be read in several ways; choose with {option('date_order')}"
        ) from None


def _clock(text: str) -> tuple[float, float]:
    if (reading := read_clock(text.lower()) if text else None) is None:
        return np.nan, np.nan
    return reading[0] / SECOND, np.nan if reading[1] is None else reading[1] / SECOND
