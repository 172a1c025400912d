"""Parquet files, whose columns state their names and types."""

import io
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sarfima.errors import FileFormatError
from sarfima.io.tables.grid import Grid, check_cells, check_long_texts
from sarfima.io.tables.kinds.long_tables import label_columns
from sarfima.io.tables.kinds.plain import kinds_of
from sarfima.io.tables.numbers import Cells
from sarfima.io.tables.options import ReadOptions
from sarfima.io.tables.table import Table, one_line
from sarfima.io.tables.time_columns import find_time_columns
from sarfima.series.extras import extra
from sarfima.series.limits import MAX_LENGTH

MAGIC = b"PAR1"


def read_parquet(data: bytes, options: ReadOptions) -> Table:
    arrow, parquet = (extra(name, "Parquet") for name in ("pyarrow", "pyarrow.parquet"))
    unused = ["delimiter", "encoding", "skip", "wrapped", "decimal", "layout"]
    options.warn_unused(unused, "a Parquet file states its own layout")
    arrow.array(pd.PeriodIndex([], freq="D"))  # Arrow knows pandas' periods once it has met one
    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        size = file.metadata.num_rows
        if not 0 < size <= MAX_LENGTH:
            raise FileFormatError(f"the file has {size:,} rows, and 1 to {MAX_LENGTH:,} are read")
        check_cells(size * file.metadata.num_columns)
        # As dictionaries, so that a text in many rows is measured before it is copied.
        flat = [column for column in file.schema if column.path == column.name]
        paths = [column.path for column in flat if column.physical_type == "BYTE_ARRAY"]
        source = parquet.ParquetFile(io.BytesIO(data), read_dictionary=paths).read()
        found = [_texts(column, arrow) for column in source.columns]
    except (arrow.ArrowException, OSError) as error:
        raise FileFormatError(f"the Parquet file is damaged ({error})") from None
    fields = [field for field, cells in zip(source.schema, found, strict=True) if cells is not None]
    columns = [cells for cells in found if cells is not None]
    if not columns:
        raise FileFormatError("no column holds numbers, dates or text")
    grid, rows = Grid.of_columns(columns, np.arange(1, size + 1), ","), np.arange(size)
    kinds = (kinds_of(grid, rows) + ["empty"] * len(fields))[: len(fields)]
    # pandas stores an index without a name under this one.
    names = [one_line(field.name.replace("__index_level_0__", "index")) for field in fields]
    zones = [zone for field in fields if (zone := getattr(field.type, "tz", None))]
    zone = zones[0] if zones and not zones[0].startswith(("+", "-")) else None
    options = replace(options, decimal=".", wrapped=False)
    table = Table(grid, rows, names, kinds, options, zone=zone)
    return _with_range(table, (source.schema.pandas_metadata or {}).get("index_columns", []))


def _with_range(table: Table, indexes: list[Any]) -> Table:
    """pandas keeps a RangeIndex in the metadata. It is the time, unless a column tells that."""
    if len(indexes) != 1 or not isinstance(index := indexes[0], dict):
        return table
    steps, name = range(index["start"], index["stop"], index["step"]), str(index["name"] or "index")
    if len(steps) != len(table.rows) or name in table.names:
        return table
    if table.options.time not in (name, [name], (name,)) and (
        steps == range(len(steps))
        or table.options.time is not None
        or find_time_columns(table, [])
        or label_columns(table, [])
    ):
        return table
    columns = [*map(table.cells, range(len(table.names))), np.array(list(map(str, steps)), object)]
    return replace(
        table,
        grid=Grid.of_columns(columns, table.lines, ","),
        names=[*table.names, name],
        kinds=[*table.kinds, "number"],
        options=replace(table.options, time=name),
    )


def _texts(column: Any, arrow: Any) -> Cells | None:
    """Arrow writes the shortest text that gives the same number back. None for lists and bytes."""
    kind = column.type
    if arrow.types.is_nested(kind):
        return None
    if arrow.types.is_dictionary(kind):
        column = column.unify_dictionaries().combine_chunks()
        if (texts := _texts(column.dictionary, arrow)) is None:
            return None
        codes = column.indices.cast(arrow.int64()).fill_null(len(texts)).to_numpy()
        check_long_texts(zip(map(len, texts), np.bincount(codes).tolist(), strict=False))
        return np.append(texts, np.array([""], object))[codes]
    if arrow.types.is_timestamp(kind):
        column = column.cast(arrow.timestamp("us", kind.tz), safe=False)
    elif arrow.types.is_floating(kind):
        column = column.cast(arrow.float64())
    elif arrow.types.is_boolean(kind):
        column = column.cast(arrow.int8())
    elif isinstance(kind, arrow.BaseExtensionType):  # pandas' own, such as periods
        values = column.to_pandas()
        if re.fullmatch(r"period\[.*[QYA]-(?!DEC).*", str(values.dtype)):
            values = values.dt.asfreq("D", "start")  # a fiscal year is named after its end
        return np.array([str(value) for value in values], object)
    try:
        column = column.cast(arrow.string())
    except (arrow.ArrowInvalid, arrow.ArrowNotImplementedError):
        return None
    return np.asarray(column.fill_null("").to_numpy(zero_copy_only=False), object)
