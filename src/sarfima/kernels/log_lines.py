"""The time stamps of a web log in Common Log Format."""

import numpy as np
from numpy.typing import NDArray

from sarfima.kernels.jit import elementwise, kernel
from sarfima.kernels.types import Integers

Bytes = NDArray[np.uint8]

# A 9 stands for a digit, and a question mark for a byte that is checked apart.
_SHAPE = np.frombuffer(b"99/???/9999:99:99:99 ?9999]", np.uint8)
_MONTHS = np.array(
    [int.from_bytes(name) for name in b"jan feb mar apr may jun jul aug sep oct nov dec".split()]
)
_DAYS_BEFORE = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_LF, _SPACE, _PLUS, _MINUS, _ZERO, _NINE, _ANY, _BRACKET, _SLASH = b"\n +-09?[/"
_LOWER_CASE = 0x202020
_DAYS_TO_1970 = 719_162
_UNREADABLE = -(2**62)

SHORTEST_ENTRY = len(_SHAPE) + 1


@kernel
def scan_log(text: Bytes, clock: Integers, zone: Integers) -> tuple[int, int, int, int, int]:
    """Store each entry's clock time (seconds since 1970) and its zone (seconds east of UTC).

    An entry's stamp follows the first bracket that starts a word; a line that was spliced inside
    its stamp is therefore unreadable. Blank lines are neither entries nor unreadable. Returns the
    numbers of entries, lines and unreadable lines, the first unreadable line (from 1, or 0 for
    none), and the length of the longest line.
    """
    entries = lines = unreadable = first_unreadable = longest = start = 0
    size = len(text)
    while start < size:
        end = start
        while end < size and text[np.uint64(end)] != _LF:
            end += 1
        lines += 1
        longest = max(longest, end - start)

        # A bracket that starts the line may also hold an address, as in [::1].
        leads = start + 3 < end and text[start] == _BRACKET and text[start + 3] == _SLASH
        at = start if leads else start + 1
        while not leads and at < end and not (text[at] == _BRACKET and text[at - 1] <= _SPACE):
            at += 1
        seconds = _clock_time(text, at + 1) if at + len(_SHAPE) < end else _UNREADABLE
        if seconds != _UNREADABLE:
            east = 3600 * _two_digits(text, at + 23) + 60 * _two_digits(text, at + 25)
            clock[entries] = seconds
            zone[entries] = east if text[at + 22] == _PLUS else -east
            entries += 1
        elif not _is_blank(text, start, end):
            unreadable += 1
            first_unreadable = first_unreadable or lines
        start = end + 1
    return entries, lines, unreadable, first_unreadable, longest


@elementwise
def _clock_time(text: Bytes, at: int) -> int:
    """Read ``01/Jun/1995:00:00:59 -0600]``, if it is a real date, time and zone."""
    for i in range(len(_SHAPE)):
        byte, expected = text[np.uint64(at + i)], _SHAPE[i]
        if expected == _NINE:
            if byte < _ZERO or byte > _NINE:
                return _UNREADABLE
        elif expected != _ANY and byte != expected:
            return _UNREADABLE
    name = (np.int64(text[at + 3]) << 16 | text[at + 4] << 8 | text[at + 5]) | _LOWER_CASE
    month = 0
    while month < 12 and _MONTHS[month] != name:
        month += 1
    if month == 12 or (text[at + 21] != _PLUS and text[at + 21] != _MINUS):
        return _UNREADABLE

    day = _two_digits(text, at)
    year = 100 * _two_digits(text, at + 7) + _two_digits(text, at + 9)
    hour, minute = _two_digits(text, at + 12), _two_digits(text, at + 15)
    second = _two_digits(text, at + 18)
    leap = year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)
    month_length = _DAYS_BEFORE[month + 1] - _DAYS_BEFORE[month] + (leap and month == 1)
    if year < 1 or day < 1 or day > month_length or hour > 23 or minute > 59 or second > 60:
        return _UNREADABLE
    if _two_digits(text, at + 22) > 14 or _two_digits(text, at + 24) > 59:
        return _UNREADABLE

    past = year - 1
    days = 365 * past + past // 4 - past // 100 + past // 400 - _DAYS_TO_1970
    days += _DAYS_BEFORE[month] + (leap and month > 1) + day - 1
    return 86_400 * days + 3600 * hour + 60 * minute + min(second, 59)  # 60 is a leap second


@elementwise
def _two_digits(text: Bytes, at: int) -> int:
    return int(10 * (np.int64(text[at]) - _ZERO) + np.int64(text[at + 1]) - _ZERO)


@elementwise
def _is_blank(text: Bytes, start: int, end: int) -> bool:
    while start < end and text[start] <= _SPACE:
        start += 1
    return start == end
