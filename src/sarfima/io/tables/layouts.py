"""The table of layouts, and the search through it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sarfima.errors import FileFormatError
from sarfima.io.tables.cells import read_text
from sarfima.io.tables.delimiters import is_value
from sarfima.io.tables.grid import Grid
from sarfima.io.tables.kinds.decade_rows import decade_rows
from sarfima.io.tables.kinds.ghcn import read_ghcn
from sarfima.io.tables.kinds.months import months_across
from sarfima.io.tables.kinds.plain import plain_table, wrapped_table
from sarfima.io.tables.kinds.rdb import without_rdb_codes
from sarfima.io.tables.kinds.series_rows import places_of_times, series_rows
from sarfima.io.tables.kinds.several_tables import one_table
from sarfima.io.tables.kinds.tsf import read_tsf
from sarfima.io.tables.kinds.year_rows import year_rows
from sarfima.io.tables.marks import declarations
from sarfima.io.tables.options import LayoutName, ReadOptions, option
from sarfima.io.tables.table import Table

_MOST_REMARKS = 500


@dataclass(frozen=True)
class Layout:
    """One way to arrange values in a file.

    Attributes:
        read: From what it takes, the options and the columns asked for, to a table; or to None if
            the layout does not fit. Where `options.layout` is set, it gives up its doubts.
        takes: The file's "text", its whole "grid", or the grid of the one "table" that is chosen.
        shape: What a file must have, for the refusal.
        mirrors: The labels may also follow the values.
    """

    read: Callable[[Any, ReadOptions, Sequence[str]], Table | None]
    takes: str
    shape: str
    mirrors: bool = False


# Among those that take the same thing, the first that fits is read.
LAYOUTS: dict[LayoutName, Layout] = {
    "tsf": Layout(read_tsf, "text", "lines of @attribute and @data"),
    "ghcn": Layout(read_ghcn, "text", "a station, a date and an element in fixed places"),
    "decade-rows": Layout(decade_rows, "grid", "rows of ten values, whose years go up by ten"),
    "year-rows": Layout(year_rows, "table", "rows of a year and its months or quarters", True),
    "series-rows": Layout(series_rows, "table", "rows of a label and then numbers", True),
    "wrapped": Layout(wrapped_table, "table", "rows of numbers"),
    "plain": Layout(plain_table, "table", "a row for each time"),
}


def arranged(content: str | Grid, options: ReadOptions, columns: Sequence[str]) -> Table:
    """A file's text, or a sheet's cells, in the layout that is given or else the first to fit."""
    if isinstance(content, str):
        if table := _first_fit("text", content, options, columns):
            return table
        content = read_text(content, options)
    whole, notes = without_rdb_codes(content)
    table = _first_fit("grid", whole, options, columns)
    if table is None:
        grid, options = one_table(whole, options)
        table = _first_fit("table", grid, options, columns)
    if table is None:
        raise FileFormatError(
            f"the layout {options.layout} needs {LAYOUTS[options.layout or 'plain'].shape}, which "
            f"were not found; leave out {option('layout')}, or give another"
        )
    first, last = table.lines.min(), table.lines.max()
    above, below = np.flatnonzero(whole.lines < first), np.flatnonzero(whole.lines > last)
    remarks = [*above[:_MOST_REMARKS], *below[-_MOST_REMARKS // 10 :]]
    table.notes.extend(notes)
    return replace(table, declared=declarations(map(whole.sentence, remarks)))


def _first_fit(
    takes: str, content: Any, options: ReadOptions, columns: Sequence[str]
) -> Table | None:
    for name, layout in LAYOUTS.items():
        if layout.takes != takes or options.layout not in (None, name):
            continue
        try:
            table = layout.read(content, options, columns)
            if not table and layout.mirrors and not columns and (mirror := _mirrored(content)):
                table = layout.read(mirror, options, columns)
        except FileFormatError as error:
            if options.layout or name in ("wrapped", "plain"):
                raise
            raise FileFormatError(
                f"{error}. The layout was taken for {name}; {option('layout')} overrules that"
            ) from None
        if table:
            return table
    return None


def _mirrored(grid: Grid) -> Grid | None:
    """From right to left, if a header has times and then a label."""
    headers = np.flatnonzero(grid.widths[: min(30, len(grid) - 1)] > 3)[:3].tolist()
    for header in headers if grid.delimiter != " " else ():
        names = grid.row(header)
        if not is_value(names[-1]) and (months_across(names) or places_of_times(names[::-1])):
            return grid.mirrored(header)
    return None
