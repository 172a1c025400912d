"""Times that are spans. An interval is dated by its start, and a season by its middle month."""

import re

import numpy as np

from sarfima.io.tables.numbers import Cells

_INITIALS = "jfmamjjasond"
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
# DJF is January's, and so are DJ and DECJAN.
SEASONS = {
    **{(3 * _INITIALS)[month + 11 : month + 14]: month + 1 for month in range(12)},
    **{(3 * _INITIALS)[month + 11 : month + 13]: month + 1 for month in range(12)},
    **{MONTHS[month - 1] + MONTHS[month]: month + 1 for month in range(12)},
}

_CLOCK = r"\d\d?:\d\d(?::\d\d)?"
_ZONE_NAME = re.compile(r" ?\([A-Z]{3,4}\)")
_INTERVALS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(.*?(?:\d{4}|\d:\d\d|\d[-/.]\w+[-/.]\d).*?)"
        r" +(?:[-–—/~]|to|bis) +(?=.*\d)(?:[^\",;|\t]|, ){4,}",
        rf"((?:.*\d[ T])?{_CLOCK}) ?[-–—] ?{_CLOCK}",
        r"(\d{4}-\d\d[^/]*)(?:/|--|–)(?:\d{4}-\d\d[^/]*|P[\dTYMWDHS]+)",
        r"(\d\d?[./]\d\d?[./]\d{4})[-–]\d\d?[./]\d\d?[./]\d{4}",
    )
]
_OFFSET = re.compile(r":\d\d ?-(?:0\d|1[0-2]):[034][05]$")
_LONGEST = 128
_SEASON = re.compile(r"([a-z]{3})[ _/-]?(\d{4})|(\d{4})[ _/-]?([a-z]{3})", re.IGNORECASE)
_SPLIT_YEAR = re.compile(r"(\d{4}) ?[-–/] ?(\d\d|\d{4})")


def start_of(cell: str) -> str:
    """The time that dates a span, or else the cell as it is."""
    if season := _SEASON.fullmatch(cell):
        month = SEASONS.get((season[1] or season[4]).lower())
        return f"{season[2] or season[3]}-{month:02}" if month else cell
    if (year := split_year(cell)) is not None:
        return f"{year:04}-01-01"
    for interval in _INTERVALS if len(cell) < _LONGEST else ():
        if match := interval.fullmatch(cell):
            return _ZONE_NAME.sub("", match[1])
    return cell


def starts_of(cells: Cells) -> Cells | None:
    """The times that date a column of spans, or None if it holds none."""
    ends = [cells[0], cells[len(cells) // 2], cells[-1]]
    if all(start_of(cell) == cell for cell in ends):
        return None
    if any(_SPLIT_YEAR.fullmatch(cell) for cell in ends):  # 2001-02 is more often a month
        years = [split_year(cell) for cell in cells]
        if None in years or len(set(years)) == 1:
            return None
    if any(_OFFSET.search(cell) for cell in ends) and _have_offsets(cells):
        return None
    return np.array([start_of(cell) for cell in cells], object)


def _have_offsets(cells: Cells) -> bool:
    """00:00-01:00, 01:00-02:00 are hours, but 00:00-05:00, 01:00-05:00 are times in a zone."""
    matches = [_OFFSET.search(cell) for cell in cells]
    if not all(matches):
        return False
    return len({cell[-5:] for cell in cells}) <= min(3, max(1, len(set(cells)) - 1))


def split_year(cell: str) -> int | None:
    """1990 for 1990/91 and 1990-1991."""
    match = _SPLIT_YEAR.fullmatch(cell)
    if match and int(match[2]) == (int(match[1]) + 1) % 10 ** len(match[2]):
        return int(match[1])
    return None
