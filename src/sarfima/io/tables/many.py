"""Many series from one file or frame, as a long frame."""

import os
from collections.abc import Collection, Iterable, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd

from sarfima.errors import FileFormatError, ModelError
from sarfima.io.tables.dates import Times
from sarfima.io.tables.kinds.long_tables import (
    is_label,
    label_columns,
    series_names,
    some_series,
    time_columns_of,
)
from sarfima.io.tables.options import LineError, ReadOptions, quoted, warn
from sarfima.io.tables.reading import read_table
from sarfima.io.tables.series import options_for_times, values_of, warn_of_no_times
from sarfima.io.tables.sources import Source, blocks, gather, naming
from sarfima.io.tables.table import Table
from sarfima.io.tables.time_columns import read_times
from sarfima.io.tables.timelines import steady_clock, steady_labels
from sarfima.io.tables.values import only_value_column, value_columns, warn_of_marks, words_declared
from sarfima.io.tables.window import inside
from sarfima.kernels.types import Floats, Integers
from sarfima.series.calendars import DAY
from sarfima.series.frames import in_kind_of
from sarfima.series.panels import ID, TARGET, TIME, Panel, rows_by_id

_MOST_WARNED = 3  # series whose likely marks are pointed out; the remedy is the same for all


def read_many(
    path: Any,
    column: str | None = None,
    *,
    id_col: str | Sequence[str] | None = None,
    time_col: str | None = None,
    target_col: str | None = None,
    exog: Sequence[str] | None = None,
    **options: Any,
) -> Any:
    """Read all the series of a file or a frame, as a long frame: unique_id, ds, y and regressors.

    Args:
        path: What `read_series` takes, which gives a pandas frame; or a long or wide frame of
            pandas, polars or Arrow, which gives one of its own kind.
        column: The column of values in a long table. `target_col` is another name for it.
        id_col: The column or columns that tell a long table's series apart. A file's are found.
        time_col: The column of times. A file's is found.
        exog: The regressors to keep. By default, a long table's other columns; of a file, only
            if its values are named y.
        options: `read_series`'s. Here `series` keeps the series that it names.

    The series keep their order, and each is oldest first. A time without a row gets none. A series
    that cannot be read is left out with a warning, and ``attrs["failures"]`` has the reason.
    """
    if column is not None and target_col not in (None, column):
        raise ModelError("column and target_col are two names of one option; give one")
    target, exog = column or target_col, [exog] if isinstance(exog, str) else exog
    known = {field.name for field in fields(ReadOptions)} - {"borrowed"}
    if unknown := sorted(set(options) - known):
        raise ModelError(f"unknown option {unknown[0]!r}; choose from {', '.join(sorted(known))}")
    if isinstance(path, str | os.PathLike) or (
        hasattr(path, "read") and not hasattr(path, "columns")
    ):
        options.setdefault("time", time_col)
        labels = [id_col] if isinstance(id_col, str) else id_col or []
        return read_long(path, target, ReadOptions(**options), labels, exog)
    if unused := sorted(set(options) - {"start", "end"}):
        raise ModelError(f"{unused[0]} is for reading a file, and this is a frame; leave it out")
    if not isinstance(id_col, str | None):
        raise ModelError("a frame's ids are in one column; join them first")
    panel = Panel.of(path, id_col or ID, time_col or TIME, target or TARGET, exog)
    names = {ID: panel.id_col, TIME: panel.time_col, TARGET: panel.target_col}
    frame = panel.frame.set_axis([*names, *panel.regressors], axis=1)
    frame = _in_order(frame[inside(pd.Index(frame[TIME]), ReadOptions(**options))])
    return in_kind_of(path, frame, names | {name: name for name in panel.regressors})


def read_long(
    path: Source,
    column: str | None,
    options: ReadOptions,
    id_columns: Sequence[str] = (),
    exog: Sequence[str] | None = None,
    categorical: Collection[str] = (),
) -> pd.DataFrame:
    """`read_many` of a file."""
    with naming(path):
        columns, every = [column] if column else [], not options.wanted_series
        table = read_table(gather(blocks(path)), options, columns, many=every)
        regressors = [table.find(name) for name in exog or ()]
        named = [*regressors, *([table.find(column)] if column else [])]
        labels = [table.find(name) for name in id_columns] or label_columns(
            table, named, any_size=True
        )
        if table.faults:
            table = _without_faulty(table, labels, table.faults.items())
        table = some_series(table, named) if labels else table
        time_columns = time_columns_of(table, named, labels)
        taken = [*named, *labels, *time_columns]
        if column or labels:
            targets = [table.find(column) if column else only_value_column(table, taken)]
        else:
            targets = _wide_columns(table, taken)
        if exog is None and labels and table.names[targets[0]] == TARGET:
            others = [c for c in range(len(table.names)) if c not in (*taken, *targets)]
            regressors = [
                c for c in others if c in value_columns(table, taken) or is_label(table, c)
            ]
        as_text = [c for c in regressors if table.kinds[c] != "number"]
        as_text += [table.find(name) for name in categorical]
        if not time_columns:
            warn_of_no_times(table, [*taken, *targets])
        notes = list(table.notes)
        if not labels:
            targets = _readable_columns(table, targets)
        while True:
            table.notes[:] = notes  # those of an earlier try count rows that are now left out
            try:
                shared = values_of(table, regressors, as_text) if regressors else pd.DataFrame()
                frame = _long_frame(table, labels, targets, time_columns, shared)
                break
            except LineError as error:
                table = _without_faulty(table, labels, [(error.line, str(error)), *error.others])
    for name, reason in table.failures.items():
        warn(f"series {quoted(name)} is left out: {reason}")
    said = {"notes": list(table.notes), "failures": table.failures}
    frame.attrs = {key: value for key, value in said.items() if value}
    return frame


def _readable_columns(table: Table, columns: list[int]) -> list[int]:
    """Of a wide table. The others join its failures."""
    readable = []
    for column in columns if len(columns) > 1 else ():
        try:
            if np.isnan(table.numbers(column, words_declared(table, column))).all():
                raise LineError("it has no values")
            readable.append(column)
        except LineError as error:
            table.failures[table.names[column]] = str(error)
    return readable or columns


def _without_faulty(table: Table, labels: list[int], faults: Iterable[tuple[int, str]]) -> Table:
    """Move the series on the faulty lines to the failures, unless none would be left."""
    names = series_names(table, labels) if labels else np.full(len(table.rows), "", object)
    failures: dict[str, str] = {}
    name_on = dict(zip(table.lines.tolist(), names, strict=True))
    for line, reason in faults:
        if line not in name_on:
            raise FileFormatError(reason)
        failures.setdefault(name_on[line], reason)
    kept = ~pd.Index(names, object).isin(list(failures))
    if not kept.any():
        raise FileFormatError(next(iter(failures.values())))
    return replace(table.where(kept), failures=table.failures | failures)


def read_future(path: Source, names: Sequence[str], options: ReadOptions) -> pd.DataFrame:
    """Regressors' future values: with the ids and times that the file has."""
    with naming(path):
        table = read_table(gather(blocks(path)), replace(options, series=None), names)
        columns = [table.find(name) for name in names]
        labels = label_columns(table, columns, any_size=True)
        time_columns = time_columns_of(table, columns, labels)
        frame = values_of(table, columns, [c for c in columns if table.kinds[c] != "number"])
        frame = frame.set_axis(names, axis=1)
        if labels:
            frame[ID] = series_names(table, labels)
        if not time_columns:
            return frame
        everything = np.arange(len(frame))
        groups = list(rows_by_id(frame[ID]).values()) if labels else [everything]
        rows, index = _timed(table, time_columns, groups, everything, np.zeros(len(frame), bool))
        return frame.iloc[rows].assign(**{TIME: index})


def _wide_columns(table: Table, taken: list[int]) -> list[int]:
    """Every column of numbers, or those that `series` names."""
    if wanted := table.options.wanted_series:
        return [table.find(name) for name in wanted]
    columns = value_columns(table, taken) or [only_value_column(table, taken)]
    names = [table.names[column] for column in columns]
    for name in {name for name in names if names.count(name) > 1}:
        raise FileFormatError(f"two series are named {quoted(name)}; rename one")
    return columns


def _long_frame(
    table: Table, labels: list[int], targets: list[int], times: list[int], shared: pd.DataFrame
) -> pd.DataFrame:
    size = len(table.rows)
    values = values_of(table, targets)
    ids = (
        series_names(table, labels) if labels else np.repeat(values.columns.to_numpy(object), size)
    )
    source = np.tile(np.arange(size), len(targets))
    y = values.to_numpy().T.ravel()
    groups = rows_by_id(pd.Series(ids, dtype=object))
    if table.padded or (not labels and table.times is None and not shared.shape[1]):
        groups = {name: _without_padding(rows, y) for name, rows in groups.items()}
    if times:
        rows, index = _timed(table, times, list(groups.values()), source, np.isnan(y))
    else:  # positions: in a wide table, or else in each series
        rows = np.concatenate(list(groups.values()))
        own = np.concatenate([np.arange(len(group)) for group in groups.values()])
        index = pd.Index(own if labels else source[rows])
    frame = pd.DataFrame({ID: ids[rows], TIME: index, TARGET: y[rows]})
    for name in shared:
        frame[name] = shared[name].array[source[rows]]
    frame = frame[inside(index, table.options)]
    if how := table.options.repeated:
        merged = frame.groupby([ID, TIME], sort=False, as_index=False, observed=True)
        numeric = (
            merged.sum(min_count=1, numeric_only=True)
            if how == "sum"
            else merged.agg(how, numeric_only=True)
        )
        frame = (merged.last() if how == "last" else merged.first()).assign(**numeric)
    frame = _in_order(frame)
    warned, y = 0, frame[TARGET].to_numpy()
    for name, rows in rows_by_id(frame[ID]).items():
        if warned < _MOST_WARNED:
            warned += warn_of_marks(y[rows], f"series {quoted(str(name))}")
    return frame


def _without_padding(rows: Integers, values: Floats) -> Integers:
    """An empty series keeps one row, so that it is not lost in silence."""
    present = np.flatnonzero(~np.isnan(values[rows]))
    return rows[present[0] : present[-1] + 1] if len(present) else rows[:1]


def _timed(
    table: Table, columns: list[int], groups: list[Integers], source: Integers, empty: np.ndarray
) -> tuple[Integers, pd.Index]:
    """The rows to keep, and their times. Each series has its own changes of the clocks."""
    times, options = read_times(table, columns), options_for_times(table, columns)
    rows = np.concatenate(groups)
    if isinstance(times, Times) and times.zone is not None:
        return rows, steady_clock(times[source[rows]], options.timezone)
    if not isinstance(times, Times):
        table.options.warn_unused(["date_order", "timezone"], "the series have no dates")
        if not (times % 1).any():
            return rows, pd.Index(times[source[rows]].astype(np.int64))
    elif not np.ptp(times.clock % DAY):
        table.options.warn_unused(["timezone"], "the times are whole days")
        options = replace(options, timezone=None)
    known: dict[bytes, tuple[Integers, pd.Index]] = {}
    parts, faults = [], []
    for rows in groups:
        own = times[source[rows]]
        key = (own.clock if isinstance(own, Times) else own).tobytes() + empty[rows].tobytes()
        lines = table.lines[source[rows]]
        try:
            if key not in known:
                known[key] = steady_labels(own, empty[rows], lines, options)
            parts.append((rows[known[key][0]], known[key][1]))
        except FileFormatError as error:
            faults.append((lines[0], str(error)))
    if faults:
        raise LineError(faults[0][1], faults[0][0], faults[1:])
    return np.concatenate([rows for rows, _ in parts]), parts[0][1].append(
        [i for _, i in parts[1:]]
    )


def _in_order(frame: pd.DataFrame) -> pd.DataFrame:
    order = np.lexsort([pd.factorize(frame[TIME], sort=True)[0], pd.factorize(frame[ID])[0]])
    return frame.iloc[order].reset_index(drop=True)
