"""One series over many rows, read left to right and then down."""

import re

import numpy as np

from sarfima.errors import FileFormatError
from sarfima.io.tables.grid import Grid
from sarfima.io.tables.numbers import is_missing, is_number
from sarfima.io.tables.options import ReadOptions, option, warn
from sarfima.io.tables.table import SAMPLE, Table, spread
from sarfima.kernels.types import Integers

_UNSIGNED = re.compile(r"[0-9]{1,14}(?:\.[0-9]+)?")


def is_one_row(grid: Grid, rows: Integers) -> bool:
    """A series along one line, under a title at most."""
    if not len(rows) or (len(rows) == 2 and grid.widths[rows[0]] == grid.widths[rows[1]]):
        return False
    return _all_numbers(grid, rows[-1:])


def looks_wrapped(grid: Grid, rows: Integers, options: ReadOptions) -> bool:
    """Full rows of numbers and then a short one, in columns that could be one quantity."""
    widths = grid.widths[rows]
    if len(rows) < 2 or np.ptp(widths[:-1]) or not widths[-1] < widths[0] or widths[0] < 3:
        return False
    if _starts_with_times(grid, rows):
        return False
    values = _as_column(grid, rows, options).numbers(0)[: -widths[-1]].reshape(-1, widths[0])
    if len(values) < 3 or np.isnan(values).all(axis=0).any():
        return True
    low, high = np.nanquantile(values, [0.05, 0.95], axis=0)
    counts_rows = np.ptp(np.diff(values[:, 0])) == 0 and np.ptp(np.diff(values.ravel())) != 0
    return not counts_rows and bool(low.max() <= high.min() or len(values) < 8)


def could_wrap(grid: Grid, rows: Integers, named: bool) -> bool:
    """Whether `wrapped` is worth a hint: it must not take times or labels for values."""
    return not named and _all_numbers(grid, spread(rows)) and not _starts_with_times(grid, rows)


def unwrap(grid: Grid, rows: Integers, options: ReadOptions) -> Table:
    """One column of all the cells below the title, in reading order."""
    rows = _below_title(grid, rows)
    if options.wrapped and _starts_with_times(grid, rows):
        warn(
            f"the rows seem to start with times ({grid.row(rows[0])[0]}, ...), which "
            f"{option('wrapped')} reads as values; if they are times, take that column out"
        )
    return _as_column(grid, rows, options)


def _as_column(grid: Grid, rows: Integers, options: ReadOptions) -> Table:
    cells, owners, _ = grid.across(_below_title(grid, rows))
    column = Grid.of_columns([cells], grid.lines[owners], grid.delimiter)
    return Table(column, np.arange(len(cells)), ["1"], ["number"], options)


def _below_title(grid: Grid, rows: Integers) -> Integers:
    for at, row in enumerate(rows):
        cells = grid.row(row)[:SAMPLE]
        words = sum(not is_number(cell) and not is_missing(cell) for cell in cells)
        if words <= 1 and 2 * words < len(cells):
            return rows[at:]
    raise FileFormatError("there are no rows of numbers")


def _all_numbers(grid: Grid, rows: Integers) -> bool:
    return all(is_number(c) or is_missing(c) for row in rows for c in grid.row(row)[:SAMPLE])


def _starts_with_times(grid: Grid, rows: Integers) -> bool:
    """Numbers that count the rows, or years in order, beside values that do neither."""
    rows = rows[grid.widths[rows] > 1][:1000]
    first, second = grid.column(0, rows), grid.column(1, rows)
    if len(rows) < 2 or not all(map(_UNSIGNED.fullmatch, first)):
        return False
    times = first.astype(float)
    steps = np.diff(times)
    years = 1000 <= times.min() <= times.max() < 2200
    if all(map(_UNSIGNED.fullmatch, second)):
        beside = second.astype(float)
        if ((beside[:-1] - times[:-1]) * (times[1:] - beside[:-1]) > 0).all():
            return False  # the series itself rises or falls through both
    if years and (steps >= 0).all() and np.median(steps) <= 10:
        return True
    return len(rows) > 2 and np.ptp(steps) == 0 and steps[0] != 0
