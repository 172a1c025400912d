"""Years, quarters and months in one column, or along one header."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from sarfima.errors import FileFormatError
from sarfima.io.tables.numbers import Cells
from sarfima.io.tables.options import ReadOptions, listed, option, warn
from sarfima.io.tables.table import Table

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# The finest first.
_SHAPES = {
    "daily": r"\d{4}-\d\d-\d\d|[12]\d{3}[01]\d[0-3]\d",
    "monthly": (
        rf"\d{{4}}(?:[-/ :]?m?(?:0[1-9]|1[0-2])|[- ]?m\d|[-/ ]?{_MONTH})"
        rf"|{_MONTH}[-/ ]\d{{4}}"
    ),
    "quarterly": r"\d{4}[-/ :]?q0?[1-4]|q[1-4][-/ ]?\d{4}",
    "half-yearly": r"\d{4}[- ]?[hs][12]",
    "yearly": r"\d{4}(?:[- ]?(?:a|a01|m13|annual|year))?",
}
_SHAPE = re.compile("|".join(f"({shape})" for shape in _SHAPES.values()), re.IGNORECASE)
_CODE = re.compile(r"[MQSA]\d\d")  # beside a year; M13 is the annual mean
_OTHER_NAMES = {
    "annual": "yearly",
    "year": "yearly",
    "quarter": "quarterly",
    "month": "monthly",
    "day": "daily",
}


def frequency_of(cell: str) -> str | None:
    """What the way of writing a time shows of its frequency."""
    match = _SHAPE.fullmatch(cell)
    return list(_SHAPES)[match.lastindex - 1] if match and match.lastindex else None


def frequency_named(name: object) -> str:
    text = str(name).strip().casefold()
    return _OTHER_NAMES.get(text.removesuffix("s").replace("annually", "annual"), text)


def choose_frequency(times: Cells, options: ReadOptions) -> tuple[np.ndarray, ReadOptions]:
    """Which times to keep, and the options with `table` used up if there was a choice."""
    everything = np.ones(len(times), bool)
    probes = times[
        np.unique(np.r_[:50, -50:0, np.linspace(0, len(times), 200)].astype(int) % len(times))
    ]
    if len(set(map(frequency_of, probes)) - {None}) < 2:
        return everything, options
    codes, distinct = pd.factorize(times)
    shapes = np.array([frequency_of(cell) or "" for cell in distinct])
    found = list(dict.fromkeys(shapes.tolist()))
    rare = any(np.count_nonzero(shapes == name) < 2 for name in found if name != "yearly")
    if "" in found or rare or (np.count_nonzero(shapes == "yearly") == 1 and "daily" in found):
        return everything, options  # a faulty time, which is named later
    if options.table is None:
        chosen = next(name for name in _SHAPES if name in found)
        warn(
            f"the file holds several frequencies, {listed(found)}, and the finest is read; choose "
            f"with {option('table', *found)}"
        )
    else:
        numbered = {str(number): name for number, name in enumerate(found, 1)}
        chosen = numbered.get(str(options.table), frequency_named(options.table))
        if chosen not in found:
            raise FileFormatError(
                f"there is no table {options.table!r}; choose with {option('table', *found)}"
            )
    return (shapes == chosen)[codes], replace(options, table=None)


def one_frequency(table: Table) -> Table:
    """The rows of one frequency, if a column of times holds several."""
    for column in range(min(len(table.names), 12)) if table.times is None else ():
        cells = table.cells(column)
        if all(map(_CODE.fullmatch, cells[:30])) and table.plain_name(column - 1) == "year":
            kept, options = choose_frequency(table.cells(column - 1) + cells, table.options)
            return replace(table, rows=table.rows[kept], options=options)
        is_first = column == 0 and len(table.names) > 1
        if not (
            is_first
            or table.kinds[column] == "date"
            or re.search("time|date|period", table.plain_name(column))
        ):
            continue
        if table.kinds[column] == "number" and not _rise_in_blocks(cells):
            continue
        kept, options = choose_frequency(cells, table.options)
        if not kept.all():
            kinds = list(table.kinds)
            kinds[column] = "number" if cells[kept][0].isdecimal() else "date"
            if options.time is None and kinds[column] == "number":
                options = replace(options, time=table.names[column])
            return replace(table, rows=table.rows[kept], kinds=kinds, options=options)
    return table


def _rise_in_blocks(cells: Cells) -> bool:
    """Tell times from a column of amounts, some of four digits and some of six."""
    return all(re.match(r"1[5-9]|20|21|\D", cell) for cell in cells[:: len(cells) // 200 + 1])
