"""A decade a row, as in the Tucson files of ring widths and of chronologies."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from sarfima.errors import FileFormatError
from sarfima.io.tables.dates import month_starts
from sarfima.io.tables.grid import Grid
from sarfima.io.tables.numbers import is_missing, is_number
from sarfima.io.tables.options import ReadOptions
from sarfima.io.tables.table import Table

# A name and a year in fixed places; then ten widths, or ten pairs of an index and a sample depth.
_NAME_AND_YEAR = r"(.{7}[^-]|.{7}(?=-\d{4}))([ \d-]{3}\d|-\d{4})"
_WIDTHS = re.compile(_NAME_AND_YEAR + r"((?:[ \d-]{5}\d){1,11})( .*)?")
_CHRONOLOGY = re.compile(
    r"(.{6})([ \d-]{3}\d)((?:[ \d-]{3}\d[ \d]{2}\d){1,10})\s*([^\d\s]\S*)?(.*)"
)
_PAD, _ENDS, _NO_RING = "9990", ("999", "-9999"), "-999"
_TOP = 40


@dataclass(frozen=True)
class _Decade:
    line: int
    name: str
    year: int
    values: list[str]
    depths: list[str] | None = None

    def follows(self, other: "_Decade") -> bool:
        return self.name == other.name and self.year in (
            other.year // 10 * 10 + 10,
            other.year + 10,
        )


_Parser = Callable[[Grid, int], _Decade | None]


def decade_rows(grid: Grid, options: ReadOptions, columns: Sequence[str]) -> Table | None:
    parsers = (_chronology, _ring_widths, _unnamed)
    parse = next((parse for parse in parsers if _fits(grid, parse, options)), None)
    if parse is None:
        return None
    runs: list[list[_Decade]] = []
    failures: dict[str, str] = {}
    for row in np.flatnonzero(~grid.comments).tolist():
        if (decade := parse(grid, row)) is None:
            if (name := _owner_of_faulty(grid, row, runs[-1][-1] if runs else None)) is not None:
                fault = "is not a decade's row of numbers like the others; correct it"
                failures.setdefault(name, f"line {grid.lines[row]:,} {fault}")
        elif runs and decade.follows(runs[-1][-1]) and runs[-1][-1].values[-1] != "-9999":
            runs[-1].append(decade)
        else:
            runs.append([decade])
    tucson = bool(runs[0][0].name)
    rings = []
    for run in runs:
        try:
            rings += _rings(run, tucson)
        except FileFormatError as error:
            failures.setdefault(run[0].name, str(error))
    rings = [ring for ring in rings if ring[1] not in failures]
    if failures and not (rings and set(failures) <= {run[0].name for run in runs}):
        raise FileFormatError(next(iter(failures.values())))
    lines, names, years, values, depths = (
        np.array(part, object) for part in zip(*rings, strict=True)
    )
    years = years.astype(np.int64)
    table = Table.unrolled(
        month_starts(years) if 0 < years.min() <= years.max() < 10_000 else years.astype(float),
        {"series": names} if tucson else {},
        {"index": values, "depth": depths} if parse is _chronology else {"value": values},
        lines.astype(np.int64),
        grid.delimiter,
        replace(options, missing=[*options.marks, *[_NO_RING] * tucson]),
    )
    if tucson and len({run[-1].values[-1] for run in runs} & set(_ENDS)) == 2:
        table.notes.append("series that end in 999 are in 0.01 mm, and those in -9999 in 0.001 mm")
    if tucson and _NO_RING in values:
        table.notes.append(f"a ring of {_NO_RING} is read as missing, and not as one of width 0")
    return replace(table, failures=failures)


def _fits(grid: Grid, parse: _Parser, options: ReadOptions) -> bool:
    """Rows of ten values whose years go up by ten, and not a table of ten series by decade."""
    top = np.flatnonzero(~grid.comments)[:_TOP]
    found = {row: decade for row in top if (decade := parse(grid, row))}
    decades = list(found.values())
    steps = [b.follows(a) for a, b in pairwise(decades) if a.name == b.name]
    if not steps or np.mean(steps) < 0.7 or 2 * len(steps) < len(decades) - 1:
        return False
    full = [len(a.values) in (10, 10 - a.year % 10) for a, b in pairwise(decades) if b.follows(a)]
    if np.mean(full) < 0.7:
        return False
    if options.layout:
        return True
    first = min(found)
    above = grid.row(first - 1) if first else []
    if [cell[-1:] for cell in above[-10:]] == list("0123456789") or parse is _chronology:
        return True
    last = parse(grid, len(grid) - 1) or decades[-1]
    if last.name and last.values[-1] in _ENDS:
        return True
    if len(above) == grid.widths[list(found)].max() and not any(map(is_number, above)):
        return False
    if not last.name and not (
        500 <= decades[0].year < 2200 and last.values[0] != str(last.year + 1)
    ):
        return False  # a wrapped series can rise by ten a row
    return options.wrapped or bool(last.name) or min(len(decades[0].values), len(last.values)) < 10


def _chronology(grid: Grid, row: int) -> _Decade | None:
    if not grid.text or not (match := _CHRONOLOGY.fullmatch(grid.sentence(row))):
        return None
    pairs = re.findall(r"(....)(...)", match[3])
    values, depths = ([cell.strip() for cell in cells] for cells in zip(*pairs, strict=True))
    if not all(re.fullmatch(r"-?\d+", cell) for cell in [match[2].strip(), *values, *depths]):
        return None
    if len(pairs) < 10 and not match[4] and match[5]:
        return None  # the other numbers are out of their places
    name = " ".join(filter(None, [match[1].strip(), match[4]]))
    return _Decade(int(grid.lines[row]), name, int(match[2]), values, depths)


def _ring_widths(grid: Grid, row: int) -> _Decade | None:
    cells = grid.row(row)
    line = grid.sentence(row).rstrip() if grid.text else ""
    if len(cells[0]) == 12 and (glued := re.match(_NAME_AND_YEAR + r"\s", line)):
        cells[:1] = glued.groups()
    if match := _WIDTHS.fullmatch(line):
        fixed = [cell.strip() for cell in [match[1], match[2], *re.findall(".{6}", match[3])]]
        # A remark may follow the values, but numbers there are values out of their places.
        data = [is_number(word) or is_missing(word) for word in (match[4] or "").split()]
        ended = len(fixed) >= 12 or fixed[-1] in _ENDS
        in_place = not any(data[:1] if ended else data)
        if in_place and fixed[0] and all(re.fullmatch(r"-?\d+", cell) for cell in fixed[1:]):
            cells = fixed
    return _from_cells(grid, row, cells)


def _unnamed(grid: Grid, row: int) -> _Decade | None:
    cells = grid.row(row)
    return None if cells[-10:] == list("0123456789") else _from_cells(grid, row, ["", *cells])


def _from_cells(grid: Grid, row: int, cells: list[str]) -> _Decade | None:
    if not 2 < len(cells) <= 13 or not re.fullmatch(r"-?\d{1,5}s?", cells[1]):
        return None
    if not all(is_number(cell) or is_missing(cell) for cell in cells[2:]):
        return None
    return _Decade(int(grid.lines[row]), cells[0], int(cells[1].removesuffix("s")), cells[2:])


def _owner_of_faulty(grid: Grid, row: int, before: _Decade | None) -> str | None:
    """The series of a row of rings that cannot be read. None for a title, or for statistics."""
    cells = grid.row(row)
    next_decade = before and rf"\W*{re.escape(before.name[:6])}.{{0,8}}?{before.year // 10 + 1}0"
    if before and next_decade and re.match(next_decade, grid.sentence(row)):
        return before.name
    numbers = sum(map(is_number, cells))
    like_data = numbers >= 9 or (numbers > max(2, len(cells) - 3) and len(cells[1]) == 4)
    if like_data and cells[1] not in ("0", "1", "2", "3") and not (before and before.depths):
        return cells[0]
    return None


def _rings(run: list[_Decade], tucson: bool) -> list[tuple[int, str, int, str, str]]:
    """The line, name, year, value and depth of each ring in rows that follow one another."""
    rings = []
    for decade, following in zip(run, [*run[1:], None], strict=True):
        values, year = decade.values, decade.year
        if following is None and tucson and decade.depths is None:
            values = _before_end(values)
        stop = following.year if following else year // 10 * 10 + 10
        if decade is run[0] and year % 10 and len(values) == 10 and stop - year < 10:
            year -= year % 10  # padded from the decade's start
        if len(values) > 10 or (following and len(values) != stop - year):
            raise FileFormatError(
                f"line {decade.line:,} has {len(values)} values for the {stop - year} years from "
                f"{year}; correct it, and mark missing values with NA"
            )
        for at, value in enumerate(values):
            padding = tucson and value == _PAD and (decade.depths or decade in (run[0], run[-1]))
            depth = decade.depths[at] if decade.depths and not padding else ""
            if not padding or decade not in (run[0], run[-1]):
                rings.append((decade.line, decade.name, year + at, "" if padding else value, depth))
    return rings


def _before_end(values: list[str]) -> list[str]:
    """999 is an end mark only where nothing but padding follows it."""
    if "-9999" in values:
        return values[: values.index("-9999")]
    for at in reversed(range(len(values))):
        if values[at] == "999":
            return values[:at]
        if values[at] not in ("0", _PAD):
            break
    return values
