"""From a table's columns to values: marks of missing ones, flags, and categories."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from sarfima.errors import FileFormatError
from sarfima.io.tables.kinds.long_tables import is_label
from sarfima.io.tables.kinds.wrapped import could_wrap
from sarfima.io.tables.marks import suspects
from sarfima.io.tables.numbers import flagged, is_number
from sarfima.io.tables.options import listed, option, quoted, warn
from sarfima.io.tables.table import Table
from sarfima.io.tables.time_columns import is_row_number
from sarfima.kernels.types import Floats


def value_columns(table: Table, taken: Collection[int]) -> list[int]:
    """The columns of numbers that are neither taken, nor labels, nor the rows' numbers."""
    numeric = [c for c in table.of_kind("number") if c not in taken and c not in table.chosen]
    if len(numeric) > 1 and numeric[0] == 0 and is_row_number(table, 0):
        del numeric[0]
    return [column for column in numeric if not is_label(table, column)] or numeric


def only_value_column(table: Table, taken: Collection[int]) -> int:
    if table.values is not None and table.values not in taken:
        return table.values
    numeric = value_columns(table, taken)
    if "ds" in table.names and (targets := [c for c in numeric if table.names[c] == "y"]):
        return targets[0]
    if len(numeric) == 1:
        return numeric[0]
    if not numeric:
        raise FileFormatError(
            f"there is no column of numbers to read among {listed(table.names)}; if each row is an "
            "event, `sarfima aggregate` counts them"
        )
    wraps = len(numeric) == len(table.names) and could_wrap(
        table.grid, table.rows, not table.names[-1].isdecimal()
    )
    raise FileFormatError(
        f"several columns hold numbers: {listed([table.names[column] for column in numeric])}; "
        f"choose one with {option('column')}"
        + f", or give {option('wrapped')} if the rows hold one series"
        * wraps
    )


def words_declared(table: Table, column: int) -> list[str]:
    return [mark for mark in _declared(table, column) if not is_number(mark)]


def _declared(table: Table, column: int) -> list[str]:
    return [said.mark for said in table.declared if said.concerns(column, table.names)]


def numbers_of(table: Table, column: int) -> Floats:
    """A column's values, with NaN for the marks that the user or the file declares."""
    name, cells = quoted(table.names[column]), table.cells(column)
    declared, words = _declared(table, column), words_declared(table, column)
    values = table.numbers(column, words)
    for mark in dict.fromkeys(float(mark) for mark in declared if mark not in words):
        if not (marked := values == mark).any():
            continue
        values[marked] = np.nan
        note = f"{mark:g} is read as missing, as the file says ({marked.sum():,} in column {name})"
        if (values < mark).any() and (values > mark).any():
            warn(f"{note}, although other values lie on both sides of it")
        else:
            table.notes.append(note)
    if (flags := flagged(cells) & ~np.isnan(values)).any():
        table.notes.append(
            f"values with a flag, such as {quoted(cells[flags][0])}, are read without it "
            f"({flags.sum():,} in column {name})"
        )
    return values


def categories_of(table: Table, column: int) -> np.ndarray:
    """A column's labels, with None or NaN for what is missing."""
    if table.kinds[column] == "number":  # so that 2 and 2.0 are one category
        return numbers_of(table, column)
    codes, distinct = pd.factorize(table.cells(column))
    # None and N/A are fair names of a category, as in a column of holidays.
    kept = [
        None if cell in ("", "NA", "NaN", "nan", *table.options.marks) else cell
        for cell in distinct
    ]
    return np.array(kept, object)[codes]


def warn_of_marks(values: Floats, where: str) -> bool:
    """Point out numbers that may stand for missing values. They stay numbers."""
    found = suspects(values)
    for value, count, reason in found:
        warn(
            f"{where} holds {value:.10g} ({count:,} of {len(values):,}), {reason}, and it is read "
            f"as a number; if it marks a missing value, say so with "
            f"{option('missing', f'{value:.10g}')}"
        )
    return bool(found)
