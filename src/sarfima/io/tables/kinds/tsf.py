"""The .tsf files of Monash's forecasting archive: declared attributes, then a series a line."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sarfima.errors import FileFormatError
from sarfima.io.tables.dates import Times
from sarfima.io.tables.grid import check_cells
from sarfima.io.tables.options import ReadOptions, listed, quoted
from sarfima.io.tables.table import Table
from sarfima.kernels.types import Integers
from sarfima.series.calendars import DAY, HOUR, SECOND, months_after

_MONTHS = {"monthly": 1, "quarterly": 3, "yearly": 12}
_STEPS = {
    **{"minutely": HOUR // 60, "half_hourly": HOUR // 2, "hourly": HOUR},
    **{"daily": DAY, "weekly": 7 * DAY},
}
_UNITS = {"second": SECOND, "minute": 60 * SECOND, "hour": HOUR, "day": DAY}
_STAMP = re.compile(r"(\d{4}-\d\d-\d\d)(?: (\d\d)-(\d\d)-(\d\d))?")


def read_tsf(text: str, options: ReadOptions, columns: Sequence[str]) -> Table | None:
    head = text[:100_000]
    if not all(re.search(rf"(?mi)^[ \t]*@{word}\b", head) for word in ("attribute", "data")):
        return None
    options.warn_unused(["delimiter", "skip", "wrapped"], "a .tsf file states its own layout")
    check_cells(text.count(","))
    attributes: dict[str, str] = {}
    failures: dict[str, str] = {}
    frequency, started = None, False
    rows: list[tuple[int, list[str], list[str]]] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        word, *rest = line.split(None, 2) or ["#"]
        if word.lower() == "@attribute" and len(rest) == 2:
            attributes[rest[0]] = rest[1].lower()
        elif word.lower() == "@frequency" and rest:
            frequency = rest[0].lower()
        elif word.lower() == "@data":
            started = True
        elif started and not word.startswith("#"):
            *fields, values = map(str.strip, line.split(":"))
            dates = [
                f for f, kind in zip(fields, attributes.values(), strict=False) if kind == "date"
            ]
            if len(fields) != len(attributes):
                failures[line[:40].split(":")[0]] = (
                    f"line {number:,} is not {listed(list(attributes))} and the values, parted by "
                    "colons as in a .tsf file; correct it, or save the table as CSV"
                )
            elif frequency and dates and _start(dates[0]) is None:
                failures[fields[0]] = (
                    f"line {number:,} starts at {quoted(dates[0])}, which is not a time like "
                    "2024-01-31 13-30-00"
                )
            else:
                rows.append((number, fields, values.rstrip(",").split(",")))
    if not rows:
        raise FileFormatError(next(iter(failures.values()), "there is no series after @data"))

    sizes = [len(values) for *_, values in rows]
    labels = {name: [fields[at] for _, fields, _ in rows] for at, name in enumerate(attributes)}
    dated = next((name for name, kind in attributes.items() if kind == "date"), None)
    steps = np.concatenate([np.arange(size) for size in sizes])
    lines = np.repeat([number for number, *_ in rows], sizes)
    times: Times | np.ndarray = steps.astype(float)
    if dated and frequency:
        starts = list(map(_start, labels.pop(dated)))
        times = Times(_clock(np.repeat(np.array(starts, "M8[us]"), sizes), steps, frequency))
    table = Table.unrolled(
        times,
        {name: np.repeat(np.array(cells, object), sizes) for name, cells in labels.items()},
        {"value": np.array([cell.strip() for *_, values in rows for cell in values], object)},
        lines,
        ",",
        replace(options, decimal=".", delimiter=None, skip=0, wrapped=False),
    )
    return replace(table, padded=False, failures=failures)  # each ? is a time of the series


def _start(cell: str) -> np.datetime64 | None:
    with suppress(ValueError):
        if match := _STAMP.fullmatch(cell):
            return np.datetime64("{}T{}:{}:{}".format(*match.groups("00")), "us")
    return None


def _clock(starts: np.ndarray, steps: Integers, frequency: str) -> Integers:
    if frequency in _MONTHS:
        return months_after(starts, steps * _MONTHS[frequency])
    counted = re.fullmatch(rf"([1-9]\d{{0,3}})_({'|'.join(_UNITS)})s?", frequency)
    if not counted and frequency not in _STEPS:
        raise FileFormatError(
            f"the @frequency {quoted(frequency)} is unknown; write one of "
            f"{listed([*_MONTHS, *_STEPS])}, or the like of 10_minutes"
        )
    step = int(counted[1]) * _UNITS[counted[2]] if counted else _STEPS[frequency]
    return starts.astype(np.int64) + steps * step
