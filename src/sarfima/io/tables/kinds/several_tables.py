"""Tables one after another in a file, each under its own title or header."""

import re
from dataclasses import dataclass, replace

import numpy as np

from sarfima.errors import FileFormatError
from sarfima.io.tables.delimiters import is_value, kind_of
from sarfima.io.tables.grid import Grid
from sarfima.io.tables.kinds.frequencies import frequency_named, frequency_of
from sarfima.io.tables.kinds.months import months_across
from sarfima.io.tables.numbers import is_missing, is_number
from sarfima.io.tables.options import ReadOptions, option, quoted, warn
from sarfima.io.tables.table import spread
from sarfima.kernels.types import Integers

_MOST_BREAKS = 2000
_WIDEST = 20  # cells of a row that are looked at


@dataclass
class _Part:
    """A table: the rows of words above it, its data rows, and the column of their times."""

    heading: list[int]
    rows: Integers
    key: int


def one_table(grid: Grid, options: ReadOptions) -> tuple[Grid, ReadOptions]:
    """The chosen table, and the options with `table` used up if there was a choice."""
    parts = [] if options.wrapped or options.layout == "wrapped" else _parts(grid, options)
    if len(parts) < 2:
        return grid, options
    titles = [_title(grid, part) for part in parts]
    menu = "; ".join(
        f"{number}, from line {grid.lines[part.rows[0]]:,}" + f" ({quoted(title)})" * bool(title)
        for number, (part, title) in enumerate(zip(parts[:12], titles, strict=False), 1)
    ) + "; ..." * (len(parts) > 12)
    if options.table is None:
        warn(
            f"the file holds {len(parts)} tables, and the first is read; choose with "
            f"{option('table')} among {menu}"
        )
    found = [0] if options.table is None else _matches(grid, parts, str(options.table).strip())
    if len(found) != 1:
        fault = "several tables match" if found else "there is no table"
        raise FileFormatError(
            f"{fault} {options.table!r}; give {option('table')} a number among {menu}"
        )
    part = parts[found[0]]
    heading = part.heading if found[0] else list(range(part.rows[0]))
    if not any(_is_header(grid, row, part) for row in heading):  # it shares the first one's
        heading = [*heading, *(row for row in parts[0].heading if _is_header(grid, row, part))]
    rows = np.r_[np.array(heading, int), part.rows[0] : part.rows[-1] + 1]
    return grid.only(rows), replace(options, table=None)


def _parts(grid: Grid, options: ReadOptions) -> list[_Part]:
    data = _data_rows(grid)
    if len(data) < 4:
        return []
    breaks = np.flatnonzero(np.diff(data) > 1) + 1
    blanks = np.flatnonzero(np.diff(grid.lines[data]) > 1) + 1
    if len(blanks) < min(_MOST_BREAKS, len(data) // 2) and not options.repeated:
        breaks = blanks
    if not 0 < len(breaks) <= _MOST_BREAKS:
        return []
    parts: list[_Part] = []
    for rows in np.split(data, breaks):
        heading, key = _heading(parts, rows), _key_column(grid, rows)
        if parts and _continues(grid, parts[-1], _Part(heading, rows, parts[-1].key), key):
            parts[-1].rows = np.append(parts[-1].rows, rows)
        elif key is not None:
            parts.append(_Part(heading, rows, key))
        elif parts and _is_short_table(grid, _Part(heading, rows, parts[-1].key), parts[-1]):
            parts.append(_Part(heading, rows, parts[-1].key))
    return parts or _without_times(grid, np.split(data, breaks))


def _heading(earlier: list[_Part], rows: Integers) -> list[int]:
    """Up to 30 rows above a stretch of data, and below the table before it."""
    top = earlier[-1].rows[-1] + 1 if earlier else 0
    return list(range(max(top, rows[0] - 30), rows[0]))


def _without_times(grid: Grid, stretches: list[Integers]) -> list[_Part]:
    """With no times to go by, a table starts where the header comes again under a new title."""
    parts = [_Part(_heading([], stretches[0]), stretches[0], 0)]
    above = [grid.row(row) for row in parts[0].heading]
    for rows in stretches[1:]:
        heading = _heading(parts, rows)
        words = [grid.row(row) for row in heading if not grid.comments[row]]
        if above and words[-1:] == above[-1:] and any(_labels(w) for w in words if w not in above):
            parts.append(_Part(heading, rows, 0))
        else:
            parts[-1].rows = np.append(parts[-1].rows, rows)
    return parts


def _data_rows(grid: Grid) -> Integers:
    """Rows with a cell that starts like a number, but for titles and headers that have one."""
    initials = grid.cells.astype("U1")
    digits = (initials >= "0") & (initials <= "9") | np.isin(initials, ["-", "+", ".", "−"])
    totals = np.append(0, np.cumsum(digits))
    counts = totals[grid.starts + grid.widths] - totals[grid.starts]
    found = (counts > 0) & ~grid.comments
    if not found.any():
        return np.flatnonzero(found)
    usual = spread(np.flatnonzero(found))
    words, numbers = np.median([_words(grid.row(row)) for row in usual]), np.median(counts[usual])
    edge = np.r_[True, (np.diff(grid.lines) > 1) | ~found[:-1]] | np.r_[~found[1:], False]
    for row in np.flatnonzero(found & (edge | (counts < numbers)))[:_MOST_BREAKS]:
        cells = grid.row(row)[:_WIDEST]
        only_words = not any(map(is_value, cells)) and _words(cells)
        found[row] = not (only_words or _words(cells) >= max(words + 2, counts[row]))
    return np.flatnonzero(found)


def _words(cells: list[str]) -> int:
    return len(_labels(cells[:_WIDEST]))


def _key_column(grid: Grid, rows: Integers) -> int | None:
    """The column of times, if the rows have one and also numbers."""
    rows = rows[:30]
    if len(rows) < 2 or grid.widths[rows].max() < 2:
        return None
    for column in range(min(3, grid.widths[rows].max() - 1)):
        cells = grid.column(column, rows)
        kinds = [kind_of(cell) for cell in cells]
        if not any(map(is_number, grid.row(rows[len(rows) // 2])[column + 1 :])):
            continue
        if set(kinds) == {"date"}:
            return column
        if all(re.fullmatch(r"\d{1,14}(?:\.\d+)?", cell) for cell in cells):
            steps = np.diff(cells.astype(float))
            years = all(re.fullmatch(r"(?:1\d|20)\d\d(?:\d\d){0,2}", cell) for cell in cells)
            even = len(rows) > 2 and np.ptp(steps) < 0.01 * abs(steps[0])
            in_order = (steps >= 0).all() or (steps <= 0).all()
            if (years and in_order) or (column == 0 and even):
                return column
    return None


def _continues(grid: Grid, table: _Part, part: _Part, key: int | None) -> bool:
    """Whether rows belong to the table above: after a blank line, a page's header, or a fault."""
    above = {tuple(grid.row(row)) for row in table.heading}
    words = [r for r in part.heading if not grid.comments[r] and tuple(grid.row(r)) not in above]
    apart = grid.lines[part.rows[0]] - grid.lines[table.rows[-1]] > len(part.heading) + 1
    first, old = grid.row(part.rows[0]), grid.row(table.rows[0])
    if key is None:  # notes, or too few rows to tell
        return not (words and apart)
    if key != table.key or _shape(first[key]) != _shape(grid.column(key, table.rows[-1:])[0]):
        return not part.heading and len(first) == len(old)
    # Where rows share a year or a date, the next column is part of their time.
    dated = key + 1 + (old[key] == grid.column(key, table.rows[:2])[-1])
    restarts = first[:dated] == old[:dated]
    if not words:
        return not restarts or _labels(first) != _labels(old)
    named = any(_is_header(grid, row, part) for row in part.heading[-3:])
    return not (
        restarts or apart or (named and any(_is_header(grid, r, table) for r in table.heading))
    )


def _is_short_table(grid: Grid, part: _Part, before: _Part) -> bool:
    """One row, under a header, like those of the table before."""
    cells = grid.row(part.rows[0])
    alike = len(cells) == grid.widths[before.rows[0]] and is_value(cells[part.key])
    return alike and any(_is_header(grid, row, part) for row in part.heading[-2:])


def _labels(cells: list[str]) -> list[str]:
    return [cell for cell in cells if not is_missing(cell) and not is_value(cell)]


def _shape(time: str) -> object:
    return frequency_of(time) or kind_of(time)


def _is_header(grid: Grid, row: int, part: _Part) -> bool:
    width, cells = int(np.median(grid.widths[part.rows[:30]])), grid.row(row)
    fits = len(cells) == width or (grid.delimiter == " " and len(cells) == width - 1 > 2)
    return bool(months_across(cells)) or (
        fits and len(cells) > 1 and not is_value(cells[0]) and not any(map(is_missing, cells[1:2]))
    )


def _title(grid: Grid, part: _Part) -> str:
    rows = [row for row in part.heading[-4:] if not _is_header(grid, row, part)]
    return " ".join(grid.sentence(rows[-1]).strip("#, ").split()) if rows else ""


def _matches(grid: Grid, parts: list[_Part], wanted: str) -> list[int]:
    """By number, by a whole title, by frequency, or by words above the table."""
    if wanted.isdecimal() and len(wanted) < 4:
        return [int(wanted) - 1] * (1 <= int(wanted) <= len(parts))
    text, everything = wanted.casefold(), range(len(parts))
    headings = [
        " ".join(" ".join(map(grid.sentence, p.heading[-6:])).split()).casefold() for p in parts
    ]
    times = [grid.row(part.rows[0])[part.key] for part in parts]
    return (
        [at for at in everything if _title(grid, parts[at]).casefold() == text]
        or [at for at in everything if text in _title(grid, parts[at]).casefold()]
        or [at for at in everything if frequency_of(times[at]) == frequency_named(text)]
        or [at for at in everything if text in headings[at]]
    )
