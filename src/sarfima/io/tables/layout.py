"""From rows of cells to named columns: titles, headers, footers and wrapped values."""

import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sarfima.errors import DataWarning, FileFormatError
from sarfima.io.tables.cells import Grid, read_grid
from sarfima.io.tables.dates import is_clock, is_date
from sarfima.io.tables.delimiters import is_comment, is_value
from sarfima.io.tables.numbers import Cells, decimal_mark, is_missing, is_number, parse_numbers
from sarfima.io.tables.options import ReadOptions, listed, option, quoted
from sarfima.kernels.types import Floats, Integers

_FOOTER = re.compile(
    r"\W*(?:grand )?(?:totals?|sum|summe|gesamt|mean|average|source|notes?|copyright|end)\b|©",
    re.IGNORECASE,
)
_SAMPLE = 25


@dataclass(frozen=True)
class Table:
    """The data rows of a grid, with a name and a kind (number, date, clock, text) a column."""

    grid: Grid
    rows: Integers
    names: list[str]
    kinds: list[str]
    options: ReadOptions
    other_headers: Sequence[list[str]] = ()

    @cached_property
    def lines(self) -> Integers:
        return self.grid.lines[self.rows]

    def cells(self, column: int) -> Cells:
        return self.grid.column(column, self.rows)

    def of_kind(self, kind: str) -> list[int]:
        return [column for column, other in enumerate(self.kinds) if other == kind]

    def numbers(self, column: int) -> Floats:
        missing = self.options.missing
        markers = [missing] if isinstance(missing, str | int | float) else missing
        return parse_numbers(
            self.cells(column),
            self.lines,
            self.names[column],
            decimal=self.options.decimal,
            likely_decimal=self._likely_decimal,
            missing=[str(marker).strip() for marker in markers],
        )

    @cached_property
    def _likely_decimal(self) -> str | None:
        """What other columns use, or else the point, unless the file hints that 1.234 is 1234."""
        cells = [cell for row in _spread(self.rows) for cell in self.grid.row(row)[:100]]
        dotted_dates = any(re.match(r"\d\d?\.\d\d?\.\d\d", cell) for cell in cells)
        doubtful = self.grid.delimiter in (";", "") or dotted_dates
        return decimal_mark(cells) or (None if doubtful else ".")

    def find(self, name: str) -> int:
        """A column, by its name (in any case, if that is enough) or its position from 1."""
        wanted = _one_line(str(name))
        for header in (self.names, *self.other_headers):
            for spell in (str, str.casefold):
                found = [i for i, cell in enumerate(header) if spell(cell) == spell(wanted)]
                if len(found) == 1 and found[0] < len(self.names):
                    return found[0]
                if len(found) > 1 and header is self.names:
                    raise FileFormatError(
                        f"columns {found[0] + 1} and {found[1] + 1} are both named "
                        f"{quoted(wanted)}; give the position in place of the name"
                    )
        if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(self.names):
            return int(wanted) - 1
        raise FileFormatError(f"there is no column {quoted(wanted)}; it has {listed(self.names)}")


def read_table(data: bytes, options: ReadOptions) -> Table:
    grid = read_grid(data, options)
    comments = np.array([is_comment(cell) for cell in grid.cells[grid.starts]])
    rows = np.flatnonzero(~comments)
    if options.wrapped or (len(rows) <= 2 and grid.widths[-1] > 2 and _is_one_row(grid, rows)):
        return _unwrap(grid, _without_footer(grid, rows), options)

    kinds = _kinds(grid, rows[len(rows) // 10 :])
    first = _first_data_row(grid, rows, kinds)
    headers, first = _headers(grid, first, kinds)
    rows = _without_footer(grid, rows[rows >= first])
    if len(kinds) > 1:  # only a single column can show a missing value as a lone empty cell
        rows = rows[(grid.widths[rows] > 1) | (grid.cells[grid.starts[rows]] != "")]
    if headers:  # files that were joined repeat theirs
        again = rows[grid.cells[grid.starts[rows]] == headers[0][0]]
        rows = np.setdiff1d(rows, [row for row in again if grid.row(row) == headers[0]], True)
    if not len(rows):
        raise FileFormatError("there are no rows of numbers or dates")
    unnamed = not headers or len(headers[0]) < len(kinds)
    if unnamed and _looks_wrapped(grid, rows, options):
        return _unwrap(grid, rows, options)

    width = len(headers[0]) if headers else len(kinds)
    _check_widths(grid, rows, width, bool(headers))
    headers = [[_one_line(name) for name in header] for header in headers]
    names = [(headers[0][i] if headers else "") or str(i + 1) for i in range(width)]
    kinds = (_kinds(grid, rows) + ["empty"] * width)[:width]
    if width == 1 and kinds == ["number"]:
        _warn_of_blank_lines(grid, rows)
    return Table(grid, rows, names, kinds, options, headers[1:])


def _one_line(name: str) -> str:
    """A name as one types it: no line breaks or control characters, and accents composed."""
    return " ".join(
        re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", unicodedata.normalize("NFC", name)).split()
    )


def _spread(rows: Integers) -> Integers:
    return rows[np.unique(np.linspace(0, len(rows) - 1, min(len(rows), _SAMPLE)).astype(int))]


def _kinds(grid: Grid, rows: Integers) -> list[str]:
    """What most of each column's cells are, over the width that most rows reach."""
    sample = np.array([row for row in _spread(rows) if any(map(is_value, grid.row(row)[:50]))])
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
            cells = [cell for cell in distinct if not is_missing(cell)][:_SAMPLE]
        votes = Counter(map(_kind, cells))
        votes["text"] //= 2  # a few faulty cells are named later, and do not hide the column
        kinds.append(
            max(votes, key=lambda kind: (votes[kind], kind != "text")) if cells else "empty"
        )
    return kinds


def _kind(cell: str) -> str:
    if is_number(cell):
        return "number"
    return "clock" if is_clock(cell) else "date" if is_date(cell) else "text"


def _first_data_row(grid: Grid, rows: Integers, kinds: list[str]) -> int:
    """The first row with a value in the key column: that of dates, or else the first of numbers."""
    kind = next((kind for kind in ("date", "number", "clock") if kind in kinds), None)
    if kind is None:
        raise FileFormatError(
            "there are no rows of numbers or dates; if the cells are not told apart, "
            f"give {option('delimiter')}"
        )
    for at, key in enumerate(grid.column(kinds.index(kind), rows)):
        if _kind(key) == kind and not _is_title(grid.row(rows[at]), kinds, grid.delimiter):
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
    words = sum(not is_missing(cell) and _kind(cell) == "text" for cell in row[:50])
    return len(row) < min(2, len(kinds)) or words > kinds.count("text") + 1


def _is_sparse_data(row: list[str], width: int) -> bool:
    """Values and marks of missing ones, but not pandas' header ,0 or dashes for units or a rule."""
    dashes = all(re.fullmatch(r"-*" if width > 1 else r"-{3,}", cell) for cell in row)
    if dashes or row == ["", "0"]:
        return False
    return all(is_missing(cell) or is_value(cell) for cell in row)


def _headers(grid: Grid, first: int, kinds: list[str]) -> tuple[list[list[str]], int]:
    """The rows of names just above the data, the likeliest first, and where the data start."""
    above = {row: grid.row(row) for row in range(max(0, first - 3), first)}
    above = {row: cells for row, cells in above.items() if not cells[0].startswith("```")}
    for cells in above.values():
        if cells[0] == "#" and grid.delimiter == " " and len(cells) > len(kinds):
            del cells[0]
        cells[0] = cells[0].removeprefix("# ")
    if above and _lacks_row_names_header(grid, first, len(above[max(above)])):
        above[max(above)].insert(0, "")

    def merit(row: int) -> tuple[int, int]:
        names = {cell for cell in above[row] if re.match(r"[^\W\d]", cell)}
        return min(len(names), len(kinds)), row

    def touches_data(row: int) -> bool:
        return grid.lines[row] + 1 == grid.lines[first] and not is_comment(grid.row(row)[0])

    def fits(row: int) -> bool:
        """Too few names are kept if they touch the data, whose extra cells are then refused."""
        width = len(above[row])
        if grid.delimiter == " " or width == len(kinds):
            return width == len(kinds)
        return width > len(kinds) or (width > 1 and touches_data(row))

    fitting = sorted(filter(fits, above), key=merit, reverse=True)
    # A first row with a faulty cell is data, which is refused later, and not one more header.
    faulty = first - 1 in fitting and _is_faulty_data(above[first - 1], kinds)
    if faulty and (len(kinds) > 1 or (len(fitting) > 1 and touches_data(first - 1))):
        return _headers(grid, first - 1, kinds)
    return [above[row] for row in fitting], first


def _is_faulty_data(row: list[str], kinds: list[str]) -> bool:
    with_digits = [bool(re.fullmatch(r"(?:\S+ |\W*)\d[\d\W]*(?: ?\S+)?", cell)) for cell in row]
    filled = [
        has
        for has, cell, kind in zip(with_digits, row, kinds, strict=False)
        if cell and kind != "text"
    ]
    return len(row) == len(kinds) and row != ["", "0"] and bool(filled) and all(filled)


def _lacks_row_names_header(grid: Grid, first: int, names: int) -> bool:
    """R's write.table numbers the rows, and gives those numbers no name."""
    starts = grid.cells[grid.starts[first : first + 3]]
    return grid.widths[first] == names + 1 > 2 and list(starts) == ["1", "2", "3"]


def _without_footer(grid: Grid, rows: Integers) -> Integers:
    """Drop totals and notes from the end."""
    end = len(rows)
    while end:
        row = [cell for cell in grid.row(rows[end - 1]) if not is_missing(cell)]
        labels = [cell for cell in row if not is_number(cell)]
        # A label that the rows above share is data, such as a region called Total.
        labelled = any(map(_FOOTER.match, labels)) and not any(map(is_date, labels))
        labelled = labelled and not set(labels) <= set(grid.row(rows[max(0, end - 2)]))
        prose = len(" ".join(row).split()) > 2 and not any(map(is_value, row))
        if not (labelled or prose):
            break
        end -= 1
    return rows[:end]


def _check_widths(grid: Grid, rows: Integers, width: int, named: bool) -> None:
    widths = grid.widths[rows]
    # Between spaces, an empty cell leaves no trace of which column it was in.
    wrong = widths != width if grid.delimiter == " " else widths > width
    if wrong.any():
        at = int(np.argmax(wrong))
        raise FileFormatError(
            f"line {grid.lines[rows[at]]:,} has {widths[at]} cell{'s' * int(widths[at] > 1)} where "
            f"{'the header has' if named else 'most rows have'} {width}; "
            + ("put quotation marks around numbers with commas, " if grid.delimiter == "," else "")
            + f"mark missing values with NA, or give {option('wrapped')} if it is all one series"
        )


def _warn_of_blank_lines(grid: Grid, rows: Integers) -> None:
    first, last = grid.lines[rows[[0, -1]]]
    inside = grid.blank_lines[(grid.blank_lines > first) & (grid.blank_lines < last)]
    if 0 < len(inside) < len(rows) - 1:
        message = (
            f"blank lines among the values are skipped ({len(inside):,}, from line {inside[0]:,}); "
            "if they are missing values, write NA in them"
        )
        warnings.warn(message, DataWarning, stacklevel=2)


def _is_one_row(grid: Grid, rows: Integers) -> bool:
    """A series along one line, under a title at most."""
    if not len(rows) or (len(rows) == 2 and grid.widths[rows[0]] == grid.widths[rows[1]]):
        return False
    return all(is_number(cell) or is_missing(cell) for cell in grid.row(rows[-1])[:_SAMPLE])


def _looks_wrapped(grid: Grid, rows: Integers, options: ReadOptions) -> bool:
    """Full rows of numbers and then a short one, in columns that could be one quantity."""
    widths = grid.widths[rows]
    if len(rows) < 2 or np.ptp(widths[:-1]) or not widths[-1] < widths[0] or widths[0] < 3:
        return False
    if set(_kinds(grid, rows)) != {"number"}:
        return False
    values = _unwrap(grid, rows, options).numbers(0)[: -widths[-1]].reshape(-1, widths[0])
    if len(values) < 3 or np.isnan(values).all(axis=0).any():
        return True
    low, high = np.nanquantile(values, [0.05, 0.95], axis=0)
    counts_rows = np.ptp(np.diff(values[:, 0])) == 0 and np.ptp(np.diff(values.ravel())) != 0
    return not counts_rows and bool(low.max() <= high.min() or len(values) < 8)


def _unwrap(grid: Grid, rows: Integers, options: ReadOptions) -> Table:
    """One column of all the cells below the title, in reading order."""

    def is_title(row: int) -> bool:
        cells = grid.row(row)[:_SAMPLE]
        words = sum(not is_number(cell) and not is_missing(cell) for cell in cells)
        return words > 1 or 2 * words >= len(cells)

    first = next((at for at, row in enumerate(rows) if not is_title(row)), None)
    if first is None:
        raise FileFormatError("there are no rows of numbers")
    rows = rows[first:]
    cells = grid.cells[np.repeat(np.isin(np.arange(len(grid.lines)), rows), grid.widths)]
    order, lines = np.arange(len(cells)), np.repeat(grid.lines[rows], grid.widths[rows])
    column = Grid(cells, order, np.ones_like(order), lines, grid.delimiter, order[:0])
    return Table(column, order, ["1"], ["number"], options)
