"""A year a row, with months, quarters or seasons across, and perhaps summaries after them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sarfima.errors import FileFormatError
from sarfima.io.tables.dates import month_starts
from sarfima.io.tables.grid import Grid, collect
from sarfima.io.tables.kinds.months import is_year, months_across, year_of
from sarfima.io.tables.kinds.spans import split_year
from sarfima.io.tables.marks import is_usual
from sarfima.io.tables.numbers import Cells, is_missing, is_number
from sarfima.io.tables.options import ReadOptions, option, quoted, warn
from sarfima.io.tables.table import Table, one_line

_TOP = 300  # rows in which the header is sought
_GLUED = r"\S+?(?:(?<=\d)(?=-[\d.])|(?!\S))"  # wide numbers touch: -999.9-999.9


@dataclass(frozen=True)
class _Heading:
    """Where the data start, the columns' names, and which hold the year and each month."""

    row: int
    names: list[str]
    year: int
    months: dict[int, int]


def year_rows(grid: Grid, options: ReadOptions, columns: Sequence[str]) -> Table | None:
    """The values in the order of time or, if a column is asked for, the table as it is."""
    heading = _named_heading(grid) or (
        None if columns and not options.layout else _unnamed_heading(grid, options)
    )
    if heading is None:
        return None
    rows, mark = _data_rows(grid, heading)
    filled = [(int(grid.lines[row]), _in_place(grid, row, rows, heading)) for row in rows]
    wide = collect(filled, grid.delimiter)
    everything = np.arange(len(wide))
    years = np.array([year_of(cell) for cell in wide.column(heading.year, everything)])
    labels = {heading.names[at]: wide.column(at, everything) for at in range(min(heading.months))}
    del labels[heading.names[heading.year]]
    if any(name.casefold() != "value" for name in columns):
        kinds = ["number" if at >= heading.year else "text" for at in range(len(heading.names))]
        options = (
            replace(options, time=heading.names[heading.year])
            if not options.time and options.time is not False
            else options
        )
        return Table(wide, everything, heading.names, kinds, options)

    months = np.array(list(heading.months.values()))
    if (turns := np.append(0, np.cumsum(np.diff(months) < 0))).any():
        turns = turns - _years_back(wide.row(0)[heading.year], heading, grid)
    order = np.argsort(years, kind="stable")
    cells = np.column_stack([wide.column(at, order) for at in heading.months]).ravel()
    notes = _clear_padding(cells, len(months))
    table = Table.unrolled(
        month_starts((years[order, None] + turns).ravel(), np.tile(months, len(years))),
        {name: np.repeat(column[order], len(months)) for name, column in labels.items()},
        {"value": cells},
        np.repeat(wide.lines[order], len(months)),
        grid.delimiter,
        replace(options, missing=[*options.marks, *mark]),
    )
    return replace(table, notes=notes, other_headers=[[heading.names[heading.year]]])


def _named_heading(grid: Grid) -> _Heading | None:
    for row in np.flatnonzero(grid.widths[: min(_TOP, len(grid) - 1)] >= 4).tolist():
        names = [one_line(name) for name in grid.row(row)]
        if grid.comments[row]:
            names[0] = names[0].lstrip("#/ ")
            names = names[1:] if grid.delimiter == " " and not names[0] else names
        if not (months := months_across(names)):
            continue
        first = min(months)
        below = [grid.row(other) for other in range(row + 1, min(row + 4, len(grid)))]
        cells = next((cells for cells in below if any(map(is_year, cells[: first + 1]))), None)
        if cells is None:
            return None
        if first == 0 and grid.delimiter != " " and grid.widths[row + 1] <= len(names):
            return None  # the years stand elsewhere
        if first == 0 or (
            grid.delimiter == " " and not any(map(is_year, cells[first - 1 : first]))
        ):
            # The year has no name, or a name of several words.
            after = 1 + next(at for at, cell in enumerate(cells) if is_year(cell))
            names = [""] * (after - 1) + [" ".join(names[:first])] + names[first:]
            months, first = {at - first + after: month for at, month in months.items()}, after
        found = [at for at, cell in enumerate(cells[:first]) if is_year(cell)]
        if not found:
            return None
        year = next((at for at in found if "year" in names[at].casefold()), found[-1])
        names = [name or str(at + 1) for at, name in enumerate(names)]
        if names.count(names[year]) > 1:
            names = [
                name if at == year or name != names[year] else "" for at, name in enumerate(names)
            ]
        return _Heading(row + 1, names, year, months)
    return None


def _unnamed_heading(grid: Grid, options: ReadOptions) -> _Heading | None:
    """Years that follow one another, each with twelve numbers and perhaps their mean or sum."""
    sure = options.layout is not None
    sizes = (13, 14, 5) if options.wrapped or sure else (13, 14)
    top = [
        row for row in np.flatnonzero(grid.widths[:_TOP] > 2).tolist() if is_year(grid.row(row)[0])
    ]
    top = [row for row in top if all(is_number(c) or is_missing(c) for c in _split(grid, row)[1:])]
    if len(top) < 2 or (width := len(_split(grid, top[0]))) not in sizes:
        return None
    above = grid.row(top[0] - 1) if top[0] else []
    steps = np.abs(np.diff([year_of(grid.row(row)[0]) for row in top]))
    doubtful = len(above) in (width - 1, width) or np.median(steps) != 1 or not steps.all()
    if width == 14:
        doubtful |= np.mean([_ends_in_summary(_split(grid, row)[1:]) for row in top]) < 0.7
    if doubtful and not sure:
        return None
    spanned = len(above) == 2 and all(map(is_year, above))
    if not (sure or options.wrapped or width == 14 or spanned):
        warn(
            "the twelve columns after the year have no names, and are read as its months; if they "
            f"are different series, choose one with {option('column')}"
        )
    step = 3 if width == 5 else 1
    months = dict(enumerate(range(1, 13, step), 1))
    return _Heading(top[0], [str(at + 1) for at in range(width)], 0, months)


def _data_rows(grid: Grid, heading: _Heading) -> tuple[list[int], list[str]]:
    """The rows of years, and the mark of a missing value if it stands alone under them."""
    rows: list[int] = []
    stray, mark = None, []
    for row in (np.flatnonzero(~grid.comments[heading.row :]) + heading.row).tolist():
        cells = _split(grid, row)
        key = cells[heading.year] if len(cells) > heading.year else ""
        numbers = sum(map(is_number, cells[heading.year + 1 :]))
        if len(cells) == 1 and is_usual(cells[0]):
            mark = cells
            break
        if is_year(key) and (
            2 * numbers >= sum(not is_missing(c) for c in cells[heading.year + 1 :])
        ):
            if stray is not None:
                break
            rows.append(row)
        elif not months_across(cells) and numbers >= min(len(heading.months), 6):
            stray = stray if stray is not None or not rows else row
            if re.fullmatch(r"\w{0,5}", key) and re.search(r"\d|^$", key):
                stray = row
                break
    else:
        stray = None
    if stray is not None and not mark:
        raise FileFormatError(
            f"line {grid.lines[stray]:,} has {quoted(grid.row(stray)[0])} where a year belongs; "
            "correct it, or take the row out"
        )
    if not rows:
        raise FileFormatError("there are no rows of numbers under the names of the months")
    return rows, mark


def _split(grid: Grid, row: int) -> list[str]:
    cells = grid.row(row)
    return re.findall(_GLUED, " ".join(cells)) if grid.delimiter == " " else cells


def _in_place(grid: Grid, row: int, rows: list[int], heading: _Heading) -> list[str]:
    """A row's cells under their names. Between spaces, only its place shows where one belongs."""
    cells, width, last = _split(grid, row), len(heading.names), max(heading.months)
    cells[heading.year] = (
        cells[heading.year]
        if split_year(cells[heading.year])
        else str(year_of(cells[heading.year]))
    )
    while len(cells) > last + 1 and not is_number(cells[-1]) and not is_missing(cells[-1]):
        cells.pop()  # a remark
    if len(cells) > width and (last == width - 1 or grid.delimiter != " "):
        raise FileFormatError(
            f"line {grid.lines[row]:,} has {len(cells)} cells where {width} belong; correct it"
        )
    if grid.delimiter != " " or len(cells) >= width:
        return cells[:width]
    full = max(rows[:20], key=lambda other: len(_split(grid, other)))
    ends, own = ([end for _, end in grid.spans(at, _GLUED)] for at in (full, row))
    starts, own_starts = ([start for start, _ in grid.spans(at, _GLUED)] for at in (full, row))
    spaced = len(ends) > last and re.search(r"\S {2,}\S", grid.sentence(full))
    for places, found in ((ends, own), (starts, own_starts)):
        if spaced and set(found[1 : len(cells)]) <= set(places[1:]):
            placed = dict(zip(found[1:], cells[1:], strict=False))
            return [cells[0], *(placed.get(place, "") for place in places[1:width])]
    years = [year_of(grid.row(other)[heading.year]) for other in (rows[0], row, rows[-1])]
    if len(cells) <= last and years[1] < max(years):
        raise FileFormatError(
            f"line {grid.lines[row]:,} has only {len(cells) - min(heading.months)} of the year's "
            f"{len(heading.months)} values, and does not show which; mark missing values with NA"
        )
    if len(cells) <= last < width - 1 and _ends_in_summary(cells[min(heading.months) :]):
        warn(
            f"line {grid.lines[row]:,} is short, and its last value is read as a month's although "
            "it may be their mean or sum; if so, mark the months between with NA"
        )
    return cells


def _ends_in_summary(cells: list[str]) -> bool:
    try:
        *values, last = (float(cell.replace(",", ".")) for cell in cells)
    except ValueError:
        return False
    rounding = 10.0 ** -len(cells[-1].replace(",", ".").partition(".")[2])
    near = min(abs(last - sum(values)), abs(last - sum(values) / max(len(values), 1)))
    return len(values) > 1 and near <= max(rounding, 0.01 * abs(last))


def _years_back(label: str, heading: _Heading, grid: Grid) -> int:
    """For rows that run across New Year: 1 if a row is named after the year in which it ends."""
    if split_year(label) is not None:
        return 0
    first, second = list(heading.months.values())[:2]
    if re.search(r"water|^wy", heading.names[heading.year], re.IGNORECASE) or (first, second) == (
        12,
        1,
    ):
        return 1
    raise FileFormatError(
        f"the months on line {grid.lines[heading.row - 1]:,} run across New Year, so {label} may "
        "be the year in which a row starts or ends; write the years as 1990/91"
    )


def _clear_padding(cells: Cells, size: int) -> list[str]:
    """A mark such as -99.9 in the months after the last value, or before the first, is no value."""
    notes = []
    for run, side in ((cells[::-1], "after the last"), (cells, "before the first")):
        present = (at for at, cell in enumerate(run) if not is_missing(cell))
        if (start := next(present, None)) is None or not is_usual(mark := run[start]):
            continue
        count = next((at for at, cell in enumerate(run[start:]) if cell != mark), len(run) - start)
        rest = [c for c in run[start + count :][: 10 * size] if is_number(c) and c != mark]
        if rest and _is_far(mark, rest):
            run[start : start + count] = ""
            notes.append(f"{mark} fills the months {side} value ({count}), which are left out")
    return notes


def _is_far(mark: str, cells: list[str]) -> bool:
    try:
        value, *others = (
            float(cell.replace(",", ".").replace("−", "-")) for cell in [mark, *cells]
        )
    except ValueError:
        return False
    low, high = min(others), max(others)
    return value < min(0, low) if low >= 0 > value else max(low - value, value - high) > high - low
