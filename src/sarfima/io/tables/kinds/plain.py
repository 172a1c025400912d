"""A plain table, a row a time: its titles, data rows and footers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sarfima.errors import FileFormatError
from sarfima.io.tables.dates import is_date
from sarfima.io.tables.delimiters import is_value, kind_of
from sarfima.io.tables.grid import Grid
from sarfima.io.tables.headers import find_headers
from sarfima.io.tables.kinds.wrapped import could_wrap, is_one_row, looks_wrapped, unwrap
from sarfima.io.tables.numbers import is_missing, is_number
from sarfima.io.tables.options import ReadOptions, option, warn
from sarfima.io.tables.table import SAMPLE, Table, one_line, spread
from sarfima.kernels.types import Integers

_FOOTER = re.compile(
    r"\W*(?:grand )?(?:totals?|sum|summe|gesamt|mean|average|source|notes?|copyright|end)\b|©",
    re.IGNORECASE,
)


def wrapped_table(grid: Grid, options: ReadOptions, columns: Sequence[str]) -> Table | None:
    """Rows that are said to be one series, or a single row. `plain_table` finds the others."""
    rows = np.flatnonzero(~grid.comments)
    said = options.wrapped or options.layout == "wrapped"
    if said or (len(rows) <= 2 and grid.widths[-1] > 2 and is_one_row(grid, rows)):
        return unwrap(grid, without_footer(grid, rows), replace(options, wrapped=said))
    return None


def plain_table(grid: Grid, options: ReadOptions, columns: Sequence[str]) -> Table:
    rows = np.flatnonzero(~grid.comments)
    kinds = kinds_of(grid, rows[len(rows) // 10 :])
    first = _first_data_row(grid, rows, kinds)
    headers, first = find_headers(grid, first, kinds)
    rows = without_footer(grid, rows[rows >= first])
    if len(kinds) > 1:  # only a single column can show a missing value as a lone empty cell
        rows = rows[(grid.widths[rows] > 1) | (grid.cells[grid.starts[rows]] != "")]
    if headers:  # files that were joined repeat theirs
        again = rows[grid.cells[grid.starts[rows]] == headers[0][0]]
        rows = np.setdiff1d(rows, [row for row in again if grid.row(row) == headers[0]], True)
    if not len(rows):
        raise FileFormatError("there are no rows of numbers or dates")
    unnamed = not options.layout and (not headers or len(headers[0]) < len(kinds))
    if unnamed and set(kinds) == {"number"} and looks_wrapped(grid, rows, options):
        return unwrap(grid, rows, options)

    width = len(headers[0]) if headers else len(kinds)
    grid, notes = _without_remarks(grid, rows, kinds, width)
    faults = _wrong_widths(grid, rows, width, bool(headers))
    if 2 * len(faults) > len(rows):  # Then the columns themselves are in doubt.
        raise FileFormatError(next(iter(faults.values())))
    headers = [[one_line(name) for name in header] for header in headers]
    names = [(headers[0][i] if headers else "") or str(i + 1) for i in range(width)]
    kinds = (kinds_of(grid, rows) + ["empty"] * width)[:width]
    if width == 1 and kinds == ["number"]:
        _warn_of_blank_lines(grid, rows)
    return Table(grid, rows, names, kinds, options, headers[1:], notes=notes, faults=faults)


def _without_remarks(
    grid: Grid, rows: Integers, kinds: list[str], width: int
) -> tuple[Grid, list[str]]:
    """Drop words after a whole row, such as Provisional."""
    widths, remarked = grid.widths.copy(), []
    for row in rows[grid.widths[rows] > width]:
        cells = grid.row(row)
        # A cell with a space or a comma in it would have pushed a word among the numbers, or a
        # number among the words.
        in_place = all(
            is_missing(cell) or (kind, is_number(cell)) not in (("number", False), ("text", True))
            for cell, kind in zip(cells, kinds[:width], strict=False)
        )
        remark = " ".join(cells[width:]).strip()
        if (
            not in_place
            or not re.match(r"[#*(]*(?: ?[^\W\d]|$)", remark)
            or _is_datum(cells[width])
        ):
            break
        widths[row] = width
        remarked.append(remark)
    if not remarked:
        return grid, []
    note = f"words after a row, such as {remarked[0][:40]!r}, are left out ({len(remarked):,} rows)"
    return replace(grid, widths=widths), [note]


def _is_datum(cell: str) -> bool:
    return is_value(cell) or (is_missing(cell) and cell not in ("", "*"))


def kinds_of(grid: Grid, rows: Integers) -> list[str]:
    """What most of each column's cells are, over the width that most rows reach."""
    sample = np.array([row for row in spread(rows) if any(map(is_value, grid.row(row)[:50]))])
    if not len(sample):
        sample = np.array([row for row in rows[:10_000] if any(map(is_number, grid.row(row)[:50]))])
    if not len(sample):
        return []
    share = 0.5 if grid.delimiter == " " else 0.9  # only delimited rows may end in empty cells
    kinds = []
    for column in range(int(np.quantile(grid.widths[sample], share, method="higher"))):
        cells = [cell for cell in grid.column(column, sample) if not is_missing(cell)]
        if not cells:
            distinct = dict.fromkeys(grid.column(column, rows))
            cells = [cell for cell in distinct if not is_missing(cell)][:SAMPLE]
        votes = Counter(map(kind_of, cells))
        votes["text"] //= 2  # a few faulty cells are named later, and do not hide the column
        kinds.append(
            max(votes, key=lambda kind: (votes[kind], kind != "text")) if cells else "empty"
        )
    return kinds


def _first_data_row(grid: Grid, rows: Integers, kinds: list[str]) -> int:
    """The first row with a value in the key column: that of dates, or else the first of numbers."""
    kind = next((kind for kind in ("date", "number", "clock") if kind in kinds), None)
    if kind is None:
        raise FileFormatError(
            "there are no rows of numbers or dates; if the cells are not told apart, "
            f"give {option('delimiter')}"
        )
    for at, key in enumerate(grid.column(kinds.index(kind), rows)):
        if kind_of(key) == kind and not _is_title(grid.row(rows[at]), kinds, grid.delimiter):
            while at and _is_sparse_data(grid.row(rows[at - 1]), len(kinds)):
                at -= 1
            return int(rows[at])
    raise FileFormatError(
        f"the table's first row was not found; give the lines above it with {option('skip')}"
    )


def _is_title(row: list[str], kinds: list[str], delimiter: str) -> bool:
    """A lone date or count above a wider table, or a sentence that starts with one."""
    if len(row) == len(kinds) and delimiter != " ":
        return False
    words = sum(not is_missing(cell) and kind_of(cell) == "text" for cell in row[:50])
    return len(row) < min(2, len(kinds)) or words > kinds.count("text") + 1


def _is_sparse_data(row: list[str], width: int) -> bool:
    """Values and marks of missing ones, but not pandas' header ,0 or dashes for units or a rule."""
    dashes = all(re.fullmatch(r"-*" if width > 1 else r"-{3,}", cell) for cell in row)
    if dashes or row == ["", "0"]:
        return False
    return all(is_missing(cell) or is_value(cell) for cell in row)


def without_footer(grid: Grid, rows: Integers) -> Integers:
    """Drop totals and notes from the end."""
    end = len(rows)
    while end:
        row = [cell for cell in grid.row(rows[end - 1]) if not is_missing(cell)]
        labels = [cell for cell in row if not is_number(cell)]
        # A label that the rows above share is data, such as a region called Total.
        labelled = any(map(_FOOTER.match, labels)) and not any(map(is_date, labels))
        labelled = labelled and not set(labels) <= set(grid.row(rows[max(0, end - 2)]))
        fewest = 2 if grid.delimiter == " " and len(row) > 1 else 3  # words
        prose = len(" ".join(row).split()) >= fewest and not any(map(is_value, row))
        if not (labelled or prose):
            break
        end -= 1
    return rows[:end]


def _wrong_widths(grid: Grid, rows: Integers, width: int, named: bool) -> dict[int, str]:
    widths = grid.widths[rows]
    # Between spaces, an empty cell leaves no trace of which column it was in.
    wrong = rows[widths != width if grid.delimiter == " " else widths > width]
    if not len(wrong):
        return {}
    remedy = "mark missing values with NA"
    if grid.delimiter == ",":
        remedy = f"put quotation marks around numbers with commas, and {remedy}"
    if could_wrap(grid, rows, named):
        remedy += f", or give {option('wrapped')} if it is all one series"
    rest = f"where {'the header has' if named else 'most rows have'} {width}; {remedy}"
    return {
        line: f"line {line:,} has {count} cell{'s' * (count > 1)} {rest}"
        for line, count in zip(grid.lines[wrong].tolist(), grid.widths[wrong].tolist(), strict=True)
    }


def _warn_of_blank_lines(grid: Grid, rows: Integers) -> None:
    first, last = grid.lines[rows[[0, -1]]]
    inside = grid.blank_lines[(grid.blank_lines > first) & (grid.blank_lines < last)]
    if 0 < len(inside) < len(rows) - 1:
        warn(
            f"blank lines among the values are skipped ({len(inside):,}, from line {inside[0]:,}); "
            "if they are missing values, write NA in them"
        )
