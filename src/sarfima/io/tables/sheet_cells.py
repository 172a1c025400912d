"""A spreadsheet's numbers, dates and times as text."""

import datetime
from collections import defaultdict
from typing import Any

import numpy as np

from sarfima.kernels.types import Integers
from sarfima.series.calendars import DAY, HOUR, SECOND

_MINUTE = 60 * SECOND
_MICROSECOND = datetime.timedelta(microseconds=1)
_1970 = datetime.datetime(1970, 1, 1)
# 24:00 is stored as 1, which reads as the day after the workbook's day 0.
_DAY_ZERO = {1900: datetime.datetime(1899, 12, 31), 1904: datetime.datetime(1904, 1, 1)}


def write_out(rows: list[list[Any]]) -> None:
    """Replace every value by its text. Times are rounded a column at a time."""
    timed: dict[int, list[list[Any]]] = defaultdict(list)
    for row in rows:
        for position, value in enumerate(row):
            if isinstance(value, float):  # the exponent shows that the point is a decimal point
                text = str(int(value)) if value.is_integer() else repr(value)
                row[position] = text + "e0" if "." in text and "e" not in text else text
            elif isinstance(value, datetime.date | datetime.time | datetime.timedelta):
                timed[position].append(row)
            else:
                row[position] = "" if value is None else str(value)
    for position, owners in timed.items():
        for row, text in zip(owners, _times([row[position] for row in owners]), strict=True):
            row[position] = text


def _times(values: list[Any]) -> list[str]:
    has_clocks = not all(isinstance(value, datetime.date) for value in values)
    spans = [_since_origin(value, has_clocks) for value in values]
    is_clock = np.array([clock for _, clock in spans])
    ticks = np.array([span // _MICROSECOND for span, _ in spans], np.int64)
    texts = np.empty(len(values), object)
    if (dates := _rounded(ticks[~is_clock])).size:
        unit: Any = "ms" if (dates % SECOND).any() else "s" if (dates % DAY).any() else "D"
        stamps = np.datetime_as_string(dates.astype("M8[us]"), unit)
        texts[~is_clock] = [stamp.replace("T", " ") for stamp in stamps.tolist()]
    texts[is_clock] = [
        f"{tick // HOUR:02}:{tick % HOUR // _MINUTE:02}:{tick % _MINUTE / SECOND:06.3f}"
        for tick in _rounded(ticks[is_clock]).tolist()
    ]
    return list(texts)


def _since_origin(value: Any, among_clocks: bool) -> tuple[datetime.timedelta, bool]:
    """The time since midnight or since 1970, and whether it is the former."""
    if isinstance(value, datetime.timedelta):
        return value, True
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(_1970, value) - _1970, True
    if not isinstance(value, datetime.datetime):
        value = datetime.datetime.combine(value, datetime.time())
    if among_clocks and value.year in _DAY_ZERO:
        return value - _DAY_ZERO[value.year], True
    return value - _1970, False


def _rounded(ticks: Integers) -> Integers:
    """Times are stored as fractions of a day, often cut short or summed with a drift."""

    def nearest(unit: int) -> Integers:
        return (ticks + unit // 2) // unit * unit

    off = np.abs(ticks - nearest(SECOND)).max(initial=0)
    steps = np.diff(np.unique(nearest(SECOND // 100)))
    if off <= SECOND // 100:
        return nearest(SECOND)
    if len(steps) and (np.ptp(steps) or off < SECOND // 10):  # even steps were meant as they are
        if steps.min() > 50 * SECOND and np.abs(ticks - nearest(_MINUTE)).max() < 9 * SECOND:
            return nearest(_MINUTE)
        if off < min(SECOND // 2, steps[steps > SECOND // 10].min(initial=DAY) // 8):
            return nearest(SECOND)
    return nearest(SECOND // 100 if steps.min(initial=DAY) > SECOND // 20 else 1000)
