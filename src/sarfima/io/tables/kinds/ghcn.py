"""NOAA's GHCN files: a row is one element's days of a month, or its months of a year."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sarfima.io.tables.dates import Times
from sarfima.io.tables.grid import check_cells
from sarfima.io.tables.options import ReadOptions
from sarfima.io.tables.table import Table
from sarfima.series.calendars import DAY, first_of_month

# Station, year, month and element. Then each value has five places and three flags.
_ROW = re.compile(
    r"(\w[\w-]{10})(\d{4})(0[1-9]|1[0-2])?([A-Z][A-Z\d]{3})"
    r"((?:[ \d-]{4}\d...){12}(?(3)(?:[ \d-]{4}\d...){19})) *"
)
_HEAD = re.compile(r"(\S{11})(\d{4})\d{0,2}(.{0,4})")


def read_ghcn(text: str, options: ReadOptions, columns: Sequence[str]) -> Table | None:
    # Editors strip the blank flags that end a line.
    if not any(_ROW.fullmatch(line + "   ") for line in text[:3000].split("\n")):
        return None
    options.warn_unused(["delimiter", "wrapped"], "a GHCN file has its cells in fixed places")
    check_cells(len(text) // 8)
    rows, faults = [], {}
    for number, line in enumerate(text.split("\n"), 1):
        if match := _ROW.fullmatch(line + "   ") if number > options.skip else None:
            rows.append((number, *match.groups("0")))
        elif number > options.skip and (head := _HEAD.match(line)):
            rows.append((number, head[1], head[2], "0", head[3], "-9999   "))  # to name its series
            faults[number] = (
                f"line {number:,} does not have all its values in their fixed places; correct it"
            )
    if not rows:
        return None
    lines, stations, years, months, elements, fields = np.array(rows, object).T
    sizes = np.array([len(row) // 8 for row in fields])
    row, slot = np.nonzero(np.arange(31) < sizes[:, None])
    year, month = years.astype(int)[row], months.astype(int)[row]
    clock = np.where(
        month, first_of_month(year, month) + slot * DAY, first_of_month(year, slot + 1)
    )
    real = (month == 0) | (clock < first_of_month(year, month + 1))  # every row has 31 days
    cells = np.array(re.findall("(.{5}).(.).", "".join(fields)), object)[real]
    row = row[real]
    table = Table.unrolled(
        Times(clock[real]),
        {"station": stations[row], "element": elements[row]},
        {"value": np.array([cell.strip() for cell in cells[:, 0]], object)},
        lines.astype(np.int64)[row],
        " ",
        replace(options, missing=[*options.marks, "-9999"]),
    )
    if (cells[:, 1] != " ").any():
        table.notes.append("the file flags values that failed a check of quality; they are kept")
    return replace(table, faults=faults)
