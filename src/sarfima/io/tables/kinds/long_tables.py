"""Long tables: many series one under another, told apart by one or more columns of labels."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from sarfima.errors import FileFormatError
from sarfima.io.tables.numbers import Cells
from sarfima.io.tables.options import UnevenTimesError, listed, option, quoted, warn
from sarfima.io.tables.table import Table
from sarfima.io.tables.time_columns import (
    find_time_columns,
    is_named_as_time,
    refined,
    time_keys,
    zone_columns,
)

_SERIES_NAME = re.compile(r"(?:unique|series|item|ts) ?id|series(?: name| code)?")
_LABEL_NAME = re.compile(
    r"(?:.* )?(?:id|code|no|nr|nbr|store|station|site|item|sku|dept|product|meter|sensor|country"
    r"|ticker|symbol|region|name|permno)"
)


def is_label(table: Table, column: int) -> bool:
    """Words, or numbers under a name such as unique_id, store or site_no."""
    name = table.plain_name(column)
    if table.kinds[column] == "text":
        return not is_named_as_time(table, column) and column not in zone_columns(table)
    if not (_SERIES_NAME.fullmatch(name) or _LABEL_NAME.fullmatch(name)):
        return False
    distinct = pd.unique(table.cells(column))
    whole = table.kinds[column] != "number" or all(cell.isdecimal() for cell in distinct[:100])
    return whole and 2 * len(distinct) <= len(table.rows) and len(table.of_kind("number")) > 1


def label_columns(table: Table, values: Collection[int], any_size: bool = False) -> list[int]:
    """The fewest columns that tell the series apart.

    None are needed if the table is one series, but with `any_size` its own label is given.
    """
    if any_size:
        named = [
            c for c in _candidates(table, values) if _SERIES_NAME.fullmatch(table.plain_name(c))
        ]
        return label_columns(table, values) or [*table.labels, *named][:1]
    candidates = [c for c in _candidates(table, values) if len(set(table.cells(c))) > 1]
    if not candidates:
        return []
    chosen = [c for c in candidates if _SERIES_NAME.fullmatch(table.plain_name(c))][:1]
    if table.labels and not chosen:
        chosen = candidates[:1]
    keys = time_keys(table, time_columns_of(table, values, candidates))
    if keys is None:
        return chosen
    for column in chosen:
        keys = refined(keys, table.cells(column))
    for column in (column for column in candidates if column not in chosen):
        repeats, finer = len(keys) - keys.max() - 1, refined(keys, table.cells(column))
        # A few repeats, as from revisions or a change of the clocks, do not make a second series.
        if (
            repeats >= (1 if table.labels else max(2, len(keys) / 10))
            and finer.max() - keys.max() >= repeats / 10
        ):
            chosen, keys = [*chosen, column], finer
    return sorted(chosen)


def time_columns_of(table: Table, values: Collection[int], labels: list[int]) -> list[int]:
    """Counters and unnamed parts of dates show themselves only within one series."""
    taken = [*values, *(column for column in labels if table.kinds[column] == "number")]
    same = np.ones(len(table.rows), bool)
    for column in labels:
        cells = table.cells(column)
        if np.count_nonzero(narrower := same & (cells == cells[np.argmax(same)])) > 2:
            same = narrower
    whole, one = (find_time_columns(part, taken) for part in (table, table.where(same)))
    plain = len(one) > 1 or all(
        is_named_as_time(table, c) or table.names[c].isdecimal() for c in one
    )
    named = any(_SERIES_NAME.fullmatch(table.plain_name(column)) for column in labels)
    return one if len(one) > len(whole) and (plain or named) else whole


def series_names(table: Table, labels: list[int]) -> Cells:
    """Each row's labels, joined by slashes."""
    names = table.cells(labels[0])
    for column in labels[1:]:
        cells = table.cells(column)
        names = np.where((names != "") & (cells != ""), names + "/" + cells, names + cells)
    return names


def some_series(table: Table, values: Collection[int]) -> Table:
    """The rows of every series that `series` names, or all."""
    if not (wanted := table.options.wanted_series):
        return table
    rows = [_rows_of(table, name, values).rows for name in wanted]
    return replace(table, rows=np.unique(np.concatenate(rows)))


def one_series(table: Table, values: Collection[int]) -> Table:
    """The rows of the series that `series` names, or of the only one."""
    for wanted in table.options.wanted_series:
        table = _rows_of(table, wanted, values)
    if table.options.repeated and not table.options.wanted_series and not table.labels:
        return table  # the user merges whatever shares a time
    if labels := label_columns(table, values):
        names = list(pd.unique(series_names(table, labels)))
        more = "give more labels to" if table.options.wanted_series else "choose one with"
        # `aggregate` takes labelled rows with repeated times as events, such as orders by shop.
        raise UnevenTimesError(
            f"there are {len(names):,} series, by {listed([table.names[c] for c in labels])}: "
            f"{listed(names)}; {more} {option('series')}, or take them all with --all "
            "(read_many in Python)"
        )
    _warn_of_joined(table, values)
    return table


def _candidates(table: Table, values: Collection[int]) -> list[int]:
    if table.labels:
        return list(table.labels)
    given = table.options.time or []
    taken = [*values, *map(table.find, [given] if isinstance(given, str) else given)]
    found = [c for c in range(min(len(table.names), 100)) if c not in taken and is_label(table, c)]
    return sorted(found, key=lambda column: not _LABEL_NAME.fullmatch(table.plain_name(column)))


def _rows_of(table: Table, wanted: str, values: Collection[int]) -> Table:
    candidates = _candidates(table, values)
    others = (
        []
        if table.labels
        else [
            c for c in table.of_kind("number")[:2] if c not in values and table.names[c].isdecimal()
        ]
    )
    for column in [*candidates, *others]:
        if (found := table.cells(column) == wanted).any() and (
            column in candidates or found.sum() > 2
        ):
            _warn_of_misspelt(table.cells(column), wanted)
            return replace(table.where(found), chosen=[*table.chosen, column])
    labels = label_columns(table, values) or candidates[:1]
    if not labels and table.options.borrowed:
        return table
    if not labels:
        raise FileFormatError(
            f"no column holds labels of series, so there is no series {quoted(wanted)}; "
            f"a column of values is chosen with {option('column')}"
        )
    if (found := series_names(table, labels) == wanted).any():
        return replace(table.where(found), chosen=[*table.chosen, *labels])
    for cells in [series_names(table, labels), *map(table.cells, candidates)]:
        alike = [name for name in pd.unique(cells) if _spelling(name) == _spelling(wanted)]
        if len(alike) == 1:
            return table.where(cells == alike[0])
    names = list(pd.unique(series_names(table, labels)))
    near = [name for name in names if wanted.casefold() in name.casefold()]
    raise FileFormatError(
        f"there is no series {quoted(wanted)} among the {len(names):,}; "
        + (f"is it one of {listed(near)}?" if near else f"they are {listed(names)}")
    )


def _spelling(label: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")


def _warn_of_misspelt(labels: Cells, wanted: str) -> None:
    if alike := [n for n in pd.unique(labels) if n != wanted and _spelling(n) == _spelling(wanted)]:
        warn(
            f"the rows of {listed(alike)} are not read as part of {quoted(wanted)}; if they are "
            "one series, spell them alike"
        )


def _warn_of_joined(table: Table, values: Collection[int]) -> None:
    """Stations one after another in time may be one record, or two."""
    for column in _candidates(table, values):
        if _LABEL_NAME.fullmatch(table.plain_name(column)) and not table.options.wanted_series:
            cells = table.cells(column)
            changes = np.count_nonzero(cells[1:] != cells[:-1])
            if 0 < changes < len(cells) / 3 and changes + 1 == len(set(cells)):
                warn(
                    f"the rows of {listed(list(pd.unique(cells)))} in column "
                    f"{quoted(table.names[column])} are read as one series; to keep one of them, "
                    f"give {option('series')}"
                )
                return
