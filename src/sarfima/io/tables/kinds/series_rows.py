"""A series a row: its labels, and then its values under years, dates or numbered headings."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sarfima.errors import FileFormatError
from sarfima.io.tables.dates import Times, is_date, month_starts, parse_dates
from sarfima.io.tables.delimiters import is_value, kind_of
from sarfima.io.tables.grid import Grid
from sarfima.io.tables.kinds.frequencies import choose_frequency
from sarfima.io.tables.kinds.months import months_across
from sarfima.io.tables.numbers import Cells, is_missing, is_number
from sarfima.io.tables.options import ReadOptions
from sarfima.io.tables.table import Table, one_line, spread
from sarfima.kernels.types import Floats, Integers

_TOP = 60
_YEAR = re.compile(
    r"(?:[XYF]|YR|FY|year_?)? ?(\d{4})(?:\.0)?(?: \[YR\d{4}\]| ?\*| ?\(?[epr]\)?)?", re.I
)
_NUMBERED = re.compile(r"[A-Za-z]{1,6}[_.]?(\d{1,6})")
_FEWEST_NUMBERED = 8


def series_rows(grid: Grid, options: ReadOptions, columns: Sequence[str]) -> Table | None:
    """None unless the layout fits, and also if a column of values is asked for."""
    sure = options.layout is not None
    if not sure and (options.wrapped or any(name.casefold() != "value" for name in columns)):
        return None
    for row in np.flatnonzero(grid.widths[: min(_TOP, len(grid) - 1)] > 2).tolist():
        names = [one_line(name) for name in grid.row(row)]
        if grid.delimiter == " " and grid.widths[row + 1] == len(names) + 1:
            names.insert(0, "")
        places = places_of_times(names) or _numbered_places(names)
        if len(places) == 2 and len(names) in grid.widths[:row]:
            break
        rows = _rows_under(grid, row, places[0]) if places else np.arange(0)
        # Under a header of words, a row of years is the first of many.
        is_data = row and grid.widths[row - 1] == len(names) and places_of_times(grid.row(row + 1))
        if len(rows) and (sure or (not is_data and _are_labelled(grid, rows, names, places[0]))):
            return _unroll(grid, rows, names, places, options)
        if places or 2 * sum(map(is_number, names)) > len(names):
            break
    return _without_header(grid, options)


def _rows_under(grid: Grid, header: int, labels: int) -> Integers:
    """Those with all their labels or a value, and not the units above or the notes below."""
    rows = np.flatnonzero(~grid.comments[header + 1 :]) + header + 1
    end = len(rows)
    while end and not grid.widths[rows[end - 1]] == labels > 1:
        cells = grid.row(rows[end - 1])[labels:]
        if sum(map(is_number, cells)) > sum(not is_missing(cell) for cell in cells) / 2:
            break
        end -= 1
    start = 0
    while start < end and _holds_units(grid.row(rows[start]), labels):
        start += 1
    return rows[start:end]


def _holds_units(cells: list[str], labels: int) -> bool:
    unlabelled = re.fullmatch(r"(?:units?\b.*)?", "".join(cells[:labels]), re.IGNORECASE)
    return bool(unlabelled) and not any(map(is_number, cells[labels:]))


def places_of_times(names: list[str]) -> list[int]:
    """Two or more times in order, after the labels."""
    places = [at for at, name in enumerate(names[:40]) if _is_time(name)]
    if len(places) < 2 or places[0] == 0:
        return []
    first, last = places[0], len(names) - 1
    while not _is_time(names[last]):
        last -= 1
    places = [at for at in range(first, last + 1) if re.search(r"\d{4}|\d\D\d", names[at])]
    years = [_YEAR.fullmatch(names[at]) for at in places]
    steps = np.diff([int(year[1]) for year in years if year])
    in_order = not len(steps) or (
        np.abs(steps).max() <= 10 and abs(np.sign(steps).sum()) == len(steps)
    )
    return (
        places if in_order and sum(map(is_number, names[:first] + names[last + 1 :])) == 0 else []
    )


def _is_time(name: str) -> bool:
    year = _YEAR.fullmatch(name)
    return 1000 <= int(year[1]) < 2400 if year else is_date(name.removeprefix("X"))


def _numbered_places(names: list[str]) -> list[int]:
    """V2, V3, ... or d_1, d_2, ..., to the end."""
    matches = [_NUMBERED.fullmatch(name) for name in names]
    first = len(names) - 1
    while first > 1 and (a := matches[first - 1]) and (b := matches[first]):
        if int(a[1]) + 1 != int(b[1]) or a[0][: a.start(1)] != b[0][: b.start(1)]:
            break
        first -= 1
    return list(range(first, len(names))) if len(names) - first >= _FEWEST_NUMBERED else []


def _are_labelled(grid: Grid, rows: Integers, names: list[str], first: int) -> bool:
    """The rows are told apart by words or codes, and not by times."""
    sample = spread(rows)
    kinds = [{kind_of(cell) for cell in grid.column(at, sample) if cell} for at in range(first)]
    if any(kind == {"date"} or kind == {"clock"} for kind in kinds):
        return False
    if any(
        re.fullmatch(r"year|yr|date|time|month|day|hour|t|ds", name, re.I) for name in names[:first]
    ):
        return bool(months_across(list(grid.column(0, rows[:14]))))
    coded = any(re.search(r"(?:^|[\W_])(?:id|code|sku|no)$", name, re.I) for name in names[:first])
    return coded or any("text" in kind for kind in kinds)


def _unroll(
    grid: Grid, rows: Integers, names: list[str], places: list[int], options: ReadOptions
) -> Table:
    line, first = grid.lines[rows[0] - 1], places[0]
    rows = rows[[grid.row(row) != names for row in rows]]
    widths = grid.widths[rows]
    wrong = (widths > len(names)) | ((widths < len(names)) & (grid.delimiter == " "))
    failures = {
        grid.row(row)[0]: f"line {grid.lines[row]:,} has {grid.widths[row]} cells where the header "
        f"has {len(names)}; put quotation marks around labels, and mark missing values with NA"
        for row in rows[wrong]
    }
    if wrong.all() and failures:
        raise FileFormatError(next(iter(failures.values())))
    rows, widths = rows[~wrong], widths[~wrong]
    headings = np.array([_as_time(names[at]) for at in places], object)
    times: Times | Floats = np.arange(len(places), dtype=float)
    if _is_time(names[first]):
        kept, options = choose_frequency(headings, options)
        places, headings = list(np.array(places)[kept]), headings[kept]
        times = _parse(headings, line, options)
    slot = np.full(len(names), -1)
    slot[places] = np.arange(len(places))
    cells, owners, positions = grid.across(rows, first)
    timed, empty = slot[positions] >= 0, rows[widths <= first]  # an empty series is still one
    cells = np.append(cells[timed], np.full(len(empty), "", object))
    owners = np.append(owners[timed], empty)
    slots = np.append(slot[positions][timed], np.zeros_like(empty))
    order = np.argsort(owners, kind="stable")
    cells, owners, slots = cells[order], owners[order], slots[order]
    labels = {names[at] or str(at + 1): grid.column(at, owners) for at in range(first)}
    times = times[slots]
    months = months_across(list(grid.column(0, rows))) if first == 1 else {}
    if months and all(heading.isdecimal() for heading in headings):  # a year a column
        month = np.array([months.get(at, 0) for at in range(len(rows))])[
            np.searchsorted(rows, owners)
        ]
        years, kept = headings[slots].astype(np.int64), month > 0
        cells, owners, times, labels = (
            cells[kept],
            owners[kept],
            month_starts(years, month)[kept],
            {},
        )
    table = Table.unrolled(
        times, labels, {"value": cells}, grid.lines[owners], grid.delimiter, options
    )
    return replace(table, failures=failures)


def _as_time(name: str) -> str:
    return year[1] if (year := _YEAR.fullmatch(name)) else name.removeprefix("X")


def _parse(headings: Cells, line: int, options: ReadOptions) -> Times:
    if all(heading.isdecimal() for heading in headings):
        return month_starts(headings.astype(np.int64))
    return parse_dates(headings, np.full(len(headings), line), options.date_order)


def _without_header(grid: Grid, options: ReadOptions) -> Table | None:
    """Every row is a name of its own and then many numbers."""
    rows = np.flatnonzero(~grid.comments)
    if options.layout:  # below any titles or header, whatever the labels and the lengths
        has_numbers = [any(map(is_number, grid.row(row)[1:])) for row in rows.tolist()]
        rows = rows[np.array(has_numbers, bool)]
        if not len(rows):
            return None
    elif not len(rows) or np.median(grid.widths[rows]) <= _FEWEST_NUMBERED:
        return None
    for row in () if options.layout else spread(rows):
        name, *others = grid.row(row)[:100]
        if is_value(name) or is_missing(name):
            return None
        if not all(is_number(cell) or is_missing(cell) for cell in others):
            return None
    if len(set(grid.column(0, rows))) < len(rows):
        return None
    cells, owners, positions = grid.across(rows, 1)
    labels = {"series": grid.column(0, owners)}
    return Table.unrolled(
        (positions - 1).astype(float),
        labels,
        {"value": cells},
        grid.lines[owners],
        grid.delimiter,
        options,
    )
