"""From a web log to counts of requests."""

import codecs
import datetime
import itertools
import re
import warnings
from collections.abc import Iterator
from typing import Literal

import numpy as np
import pandas as pd

from sarfima.errors import DataWarning, FileFormatError
from sarfima.io.intervals import Tally
from sarfima.io.tables.sources import (
    LOG_STAMP,
    Source,
    blocks,
    check_line_length,
    naming,
    source_name,
    wide_encoding,
)
from sarfima.io.timed_logs import has_timed_lines, is_timed_log, scan_timed_log
from sarfima.kernels.log_lines import SHORTEST_ENTRY, scan_log
from sarfima.kernels.types import Integers

# The entries' clock times and zones; the numbers of lines and unreadable ones; the first of those.
_Scan = tuple[Integers, Integers | None, int, int, int]


def count_events(
    path: Source,
    every: str | datetime.timedelta = "30min",
    *,
    start: str | datetime.date | None = None,
    end: str | datetime.date | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
) -> pd.Series:
    """Count the requests in each interval of a web log, streaming it in constant memory.

    Parameters
    ----------
    path
        A log in Common or Combined Log Format, or one whose lines start with the time, plain or
        compressed: a path, an open file, or ``"-"`` for standard input. Its lines may come in any
        order.
    every
        The interval, such as ``"10s"``, ``"30min"``, ``"1h"``, ``"1day"`` or ``"1month"``.
    start, end
        Count from ``start`` up to, but not including, ``end``. By default the series runs from the
        interval of the earliest request to that of the latest, which may be covered only in part.
    date_order
        How to read a date such as 01/02/2024 at the start of a line.

    Returns
    -------
    Series
        Counts labelled by the start of each interval, on the log's own clock; an empty interval
        is a zero. A log that changes zone is counted throughout in the zone of its first entry, so
        that all intervals are equally long. ``attrs`` holds ``lines``, ``unreadable_lines`` and
        ``utc_offset``. Unreadable lines and a change of zone also give a `DataWarning`.
    """
    tally = Tally(every, start, end)
    with naming(path):
        return count_log(blocks(path), tally, source_name(path), date_order)


def count_log(parts: Iterator[bytes], tally: Tally, name: str, date_order: str | None) -> pd.Series:
    """`count_events` on a source that is already open."""
    lines = unreadable = first_unreadable = shifted = 0
    home_zone, timed, counted = None, None, False
    for text in _whole_lines(_single_byte(parts)):
        timed = _starts_with_times(text) if timed is None else timed
        clock, zone, seen, bad, first_bad = _scan_timed(text, date_order) if timed else _scan(text)
        if bad and not unreadable:
            first_unreadable = lines + first_bad
        lines, unreadable, counted = lines + seen, unreadable + bad, counted or len(clock) > 0
        if zone is not None and len(zone):
            home_zone = int(zone[0]) if home_zone is None else home_zone
            shifted += int(np.count_nonzero(zone != home_zone))
            clock = clock + (home_zone - zone)
        tally.add(clock)
    if not counted:
        raise FileFormatError(
            "no line has a time stamp in Common Log Format, such as [01/Jun/1995:00:00:59 -0600], "
            "or starts with a time such as 2024-01-31 13:30:00"
            if unreadable
            else "the file is empty"
        )

    counts, offset = tally.series(), None
    if home_zone is not None:
        hours, minutes = divmod(abs(home_zone) // 60, 60)
        offset = f"{'-' if home_zone < 0 else '+'}{hours:02}:{minutes:02}"
    counts.attrs = {"lines": lines, "unreadable_lines": unreadable, "utc_offset": offset}
    if unreadable:
        message = (
            f"{name}: {unreadable:,} of {lines:,} lines could not be read and are not counted; "
            f"the first is line {first_unreadable:,}"
        )
        warnings.warn(message, DataWarning, stacklevel=3)
    if shifted:
        message = (
            f"{name}: the zone changes; {shifted:,} entries were moved to the first entry's "
            f"clock, UTC{offset}"
        )
        warnings.warn(message, DataWarning, stacklevel=3)
    return counts


def is_log(head: bytes) -> bool:
    """Whether the start of a file looks like a log."""
    text = next(_single_byte(iter([head[:20_000]])), b"")
    return bool(re.search(LOG_STAMP.encode(), text)) or is_timed_log(_decoded(text))


def _starts_with_times(text: bytes) -> bool:
    return not re.search(LOG_STAMP.encode(), text[:20_000]) and has_timed_lines(
        _decoded(text[:20_000])
    )


def _decoded(text: bytes) -> str:
    return text.decode("latin-1").replace("\r\n", "\n").replace("\r", "\n")


def _scan(text: bytes) -> _Scan:
    clock, zone = np.empty((2, len(text) // SHORTEST_ENTRY + 1), np.int64)
    entries, seen, bad, first_bad, longest = scan_log(np.frombuffer(text, np.uint8), clock, zone)
    check_line_length(longest)
    return clock[:entries], zone[:entries], seen, bad, first_bad


def _scan_timed(text: bytes, date_order: str | None) -> _Scan:
    clock, zone, bad = scan_timed_log(_decoded(text), date_order)
    return clock, zone, len(bad), int(bad.sum()), int(np.argmax(bad)) + 1 if bad.any() else 0


def _single_byte(parts: Iterator[bytes]) -> Iterator[bytes]:
    """Recode UTF-16, which Windows shells write. Other encodings agree on a time stamp's bytes."""
    head = next(parts, b"")
    if encoding := wide_encoding(head):
        texts = codecs.iterdecode(itertools.chain([head], parts), encoding, errors="replace")
        return (text.encode() for text in texts)
    return itertools.chain([head.removeprefix(codecs.BOM_UTF8)], parts)


def _whole_lines(parts: Iterator[bytes]) -> Iterator[bytes]:
    """Cut blocks at line ends. A file that starts with bare carriage returns ends its lines so."""
    rest, line_end = b"", None
    for block in parts:
        if line_end is None and (b"\n" in block or b"\r" in block):
            line_end = b"\r" if block.count(b"\r") > 2 * block.count(b"\n") else b"\n"
        if line_end == b"\r":
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        cut = block.rfind(b"\n") + 1
        if cut:
            yield rest + memoryview(block)[:cut]
            rest = b""
        rest += block[cut:]
        check_line_length(len(rest))
    yield rest
