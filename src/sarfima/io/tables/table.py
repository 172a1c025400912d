"""Named columns of cells: what every layout is turned into."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from sarfima.errors import FileFormatError
from sarfima.io.tables.dates import Times
from sarfima.io.tables.grid import Grid
from sarfima.io.tables.marks import Declaration
from sarfima.io.tables.numbers import Cells, decimal_mark, parse_numbers
from sarfima.io.tables.options import ReadOptions, listed, quoted
from sarfima.kernels.types import Floats, Integers

SAMPLE = 25


@dataclass(frozen=True)
class Table:
    """The data rows of a grid, with a name and a kind (number, date, clock, text) a column.

    Attributes:
        declared: What the file says of its marks of a missing value.
        times: Of every row of the grid, where the layout gives them. The first column shows them.
        labels: The columns that name a series, where the layout says.
        chosen: The columns by which one series was picked.
        values: The column that is read unless another is named.
        padded: Missing values at the ends of a series only fill the layout.
        zone: The time zone that the file states.
        notes: What the reader did that the user may want to know.
        failures: The series that the layout could not read, with the reasons.
        faults: The same by line, where it takes the labels of the rows to name the series.
    """

    grid: Grid
    rows: Integers
    names: list[str]
    kinds: list[str]
    options: ReadOptions
    other_headers: Sequence[list[str]] = ()
    declared: Sequence[Declaration] = ()
    times: Times | Floats | None = None
    labels: Sequence[int] = ()
    chosen: Sequence[int] = ()
    values: int | None = None
    padded: bool = False
    zone: str | None = None
    notes: list[str] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)
    faults: Mapping[int, str] = field(default_factory=dict)

    @classmethod
    def unrolled(
        cls,
        times: Times | Floats,
        labels: Mapping[str, Cells],
        values: Mapping[str, Cells],
        lines: Integers,
        delimiter: str,
        options: ReadOptions,
    ) -> "Table":
        """A row a value, from a layout with many values to a row."""
        shown = np.full(len(lines), "", object)
        grid = Grid.of_columns([shown, *labels.values(), *values.values()], lines, delimiter)
        return cls(
            grid,
            np.arange(len(lines)),
            ["time", *labels, *values],
            ["date", *["text"] * len(labels), *["number"] * len(values)],
            options,
            times=times,
            labels=range(1, len(labels) + 1),
            values=len(labels) + 1,
            padded=True,
        )

    @cached_property
    def lines(self) -> Integers:
        return self.grid.lines[self.rows]

    def cells(self, column: int) -> Cells:
        return self.grid.column(column, self.rows)

    def where(self, kept: np.ndarray) -> "Table":
        return replace(self, rows=self.rows[kept])

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def of_kind(self, kind: str) -> list[int]:
        return [column for column, other in enumerate(self.kinds) if other == kind]

    def plain_name(self, column: int) -> str:
        """In lower case, without units or punctuation."""
        name = re.sub(r"[(\[].*", "", self.names[column].casefold())
        return re.sub(r"[\W_]+", " ", name).strip()

    def numbers(self, column: int, missing: Sequence[str] = ()) -> Floats:
        return parse_numbers(
            self.cells(column),
            self.lines,
            self.names[column],
            decimal=self.options.decimal,
            likely_decimal=self._likely_decimal,
            missing=[*self.options.marks, *missing],
        )

    @cached_property
    def _likely_decimal(self) -> str | None:
        """What other columns use, or else the point, unless the file hints that 1.234 is 1234."""
        cells = [cell for row in spread(self.rows) for cell in self.grid.row(row)[:100]]
        dotted_dates = any(re.match(r"\d\d?\.\d\d?\.\d\d", cell) for cell in cells)
        doubtful = self.grid.delimiter in (";", "") or dotted_dates
        return decimal_mark(cells) or (None if doubtful else ".")

    def find(self, name: str) -> int:
        """A column, by its name (in any case, if that is enough) or its position from 1."""
        wanted = one_line(str(name))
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


def one_line(name: str) -> str:
    """A name as one types it: no line breaks or control characters, and accents composed."""
    return " ".join(
        re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", unicodedata.normalize("NFC", name)).split()
    )


def spread(rows: Integers) -> Integers:
    """A few rows from all through."""
    return rows[np.unique(np.linspace(0, len(rows) - 1, min(len(rows), SAMPLE)).astype(int))]
