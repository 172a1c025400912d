"""Rows of cells, whatever held them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sarfima.errors import FileFormatError
from sarfima.io.tables.delimiters import is_comment
from sarfima.io.tables.numbers import Cells
from sarfima.kernels.types import Integers
from sarfima.series.limits import MAX_COLUMNS, MAX_FILE_BYTES, MAX_FILE_CELLS, MAX_LENGTH

Rows = Iterable[tuple[int, list[str]]]

SHORT_TEXT = 100  # bytes; the limit on cells bounds the memory of such texts


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank, end to end, each without its trailing empty cells."""

    cells: Cells
    starts: Integers
    widths: Integers
    lines: Integers
    delimiter: str  # a space for runs of spaces, and empty for a workbook
    blank_lines: Integers
    text: Sequence[str] = ()  # every line, kept where spaces line the cells up

    @classmethod
    def of_columns(cls, columns: Sequence[Cells], lines: Integers, delimiter: str) -> "Grid":
        size, width = len(lines), len(columns)
        cells = np.empty((size, width), object)
        for position, column in enumerate(columns):
            cells[:, position] = column
        starts = width * np.arange(size)
        return cls(cells.ravel(), starts, np.full(size, width), lines, delimiter, lines[:0])

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def comments(self) -> np.ndarray:
        """Which rows are comments."""
        first = self.cells[self.starts]
        found = np.isin(first.astype("U1"), ["#", "`", "/"])
        found[found] = [is_comment(cell) for cell in first[found]]
        return found

    def row(self, index: int) -> list[str]:
        return list(self.cells[self.starts[index] : self.starts[index] + self.widths[index]])

    def column(self, position: int, rows: Integers) -> Cells:
        column = np.full(len(rows), "", object)
        long_enough = self.widths[rows] > position
        column[long_enough] = self.cells[self.starts[rows[long_enough]] + position]
        return column

    def across(self, rows: Integers, first: int = 0) -> tuple[Cells, Integers, Integers]:
        """The rows' cells from a position on, in reading order, with their rows and positions."""
        sizes = np.maximum(self.widths[rows] - first, 0)
        owners = np.repeat(rows, sizes)
        positions = first + np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        return self.cells[self.starts[owners] + positions], owners, positions

    def only(self, rows: Integers | slice) -> "Grid":
        return replace(
            self, starts=self.starts[rows], widths=self.widths[rows], lines=self.lines[rows]
        )

    def mirrored(self, header: int) -> "Grid":
        """The rows from a header on, each from right to left."""
        rows, width = np.arange(header, len(self)), int(self.widths[header])
        rows = rows[(rows == header) | ~self.comments[rows]]
        columns = [self.column(position, rows) for position in reversed(range(width))]
        cells = np.column_stack(columns).ravel().tolist()
        return trim(cells, [width] * len(rows), self.lines[rows].tolist(), self.delimiter)

    def sentence(self, index: int) -> str:
        """A row as it was typed, near enough."""
        if self.text:
            return self.text[self.lines[index] - 1].expandtabs()
        return f"{self.delimiter.strip()} ".join(self.row(index))

    def spans(self, index: int, pattern: str = r"\S+") -> list[tuple[int, int]]:
        """Where on its line each cell of a row starts and ends."""
        return [match.span() for match in re.finditer(pattern, self.sentence(index))]


def collect(rows: Rows, delimiter: str) -> Grid:
    cells: list[str] = []
    widths, lines, missing = [], [], []
    for line, row in rows:
        if row == [""]:  # a quoted empty cell is how a single column shows a missing value
            missing.append(len(cells))
        cells += row or [""]
        widths.append(len(row) or 1)
        lines.append(line)
        if len(cells) > MAX_FILE_CELLS:
            break
    check_cells(len(cells))
    return trim(cells, widths, lines, delimiter, missing)


def trim(
    cells: list[str],
    widths: list[int],
    lines: Sequence[int],
    delimiter: str,
    keep: Sequence[int] = (),
) -> Grid:
    """Drop the spaces around cells, the empty cells that end a row, and the rows with none left."""
    stripped = np.array(list(map(str.strip, cells)), object)
    filled = stripped != ""
    if not filled.any():
        raise FileFormatError("the file is empty")
    filled[list(keep)] = True
    starts, numbers = np.cumsum(widths) - widths, np.array(lines)
    place = np.arange(1, len(cells) + 1) - np.repeat(starts, widths)
    sizes = np.maximum.reduceat(place * filled, starts)
    if np.count_nonzero(sizes) > 2 and sizes.max() > MAX_COLUMNS:
        raise FileFormatError(
            f"line {numbers[sizes.argmax()]:,} has more cells than the limit of {MAX_COLUMNS:,}"
        )
    kept, rows = stripped[place <= np.repeat(sizes, widths)], sizes > 0
    starts = np.cumsum(sizes) - sizes
    return Grid(kept, starts[rows], sizes[rows], numbers[rows], delimiter, numbers[~rows])


def check_long_texts(texts: Iterable[tuple[int, int]]) -> None:
    """For a file that stores a text once: each one's size, and the number of cells that hold it."""
    if sum(size * count for size, count in texts if size > SHORT_TEXT) > MAX_FILE_BYTES:
        raise FileFormatError(
            f"its cells hold more text than the limit of {MAX_FILE_BYTES >> 20} MB; "
            "keep only the columns that you need"
        )


def check_cells(count: int) -> None:
    if count > MAX_FILE_CELLS:
        raise FileFormatError(
            f"the file has more cells than the limit of {MAX_FILE_CELLS:,}; "
            "keep only the columns that you need"
        )


def check_height(rows: int) -> None:
    if rows > MAX_LENGTH:
        raise FileFormatError(f"the sheet has more rows than the limit of {MAX_LENGTH:,}")
