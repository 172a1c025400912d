"""Parquet files, whose columns state their names and types."""

import io
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sarfima.errors import FileFormatError
from sarfima.io.tables.grid import Grid, check_cells
from sarfima.io.tables.kinds.plain import kinds_of
from sarfima.io.tables.numbers import Cells
from sarfima.io.tables.options import ReadOptions
from sarfima.io.tables.table import Table, one_line
from sarfima.series.extras import extra
from sarfima.series.limits import MAX_LENGTH

MAGIC = b"PAR1"


def read_parquet(data: bytes, options: ReadOptions) -> Table:
    arrow, parquet = (extra(name, "Parquet") for name in ("pyarrow", "pyarrow.parquet"))
    unused = ["delimiter", "encoding", "skip", "wrapped", "decimal"]
    options.warn_unused(unused, "a Parquet file states its own layout")
    arrow.array(pd.PeriodIndex([], freq="D"))  # Arrow knows pandas' periods once it has met one
    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        size = file.metadata.num_rows
        if not 0 < size <= MAX_LENGTH:
            raise FileFormatError(f"the file has {size:,} rows, and 1 to {MAX_LENGTH:,} are read")
        check_cells(size * file.metadata.num_columns)
        source = file.read()
        kept = [
            at for at, field in enumerate(source.schema) if not arrow.types.is_nested(field.type)
        ]
        columns = [_texts(source.column(at), arrow) for at in kept]
    except (arrow.ArrowException, OSError) as error:
        raise FileFormatError(f"the Parquet file is damaged ({error})") from None
    fields = [source.schema.field(at) for at in kept]
    grid, rows = Grid.of_columns(columns, np.arange(1, size + 1), ","), np.arange(size)
    kinds = (kinds_of(grid, rows) + ["empty"] * len(kept))[: len(kept)]
    # pandas stores an index without a name under this one.
    names = [one_line(field.name.replace("__index_level_0__", "index")) for field in fields]
    zones = [zone for field in fields if (zone := getattr(field.type, "tz", None))]
    zone = zones[0] if zones and not zones[0].startswith(("+", "-")) else None
    options = replace(options, decimal=".", wrapped=False)
    return Table(grid, rows, names, kinds, options, zone=zone)


def _texts(column: Any, arrow: Any) -> Cells:
    """Arrow writes the shortest text that gives the same number back."""
    kind = column.type
    if arrow.types.is_timestamp(kind):
        column = column.cast(arrow.timestamp("us", kind.tz), safe=False)
    elif arrow.types.is_floating(kind):
        column = column.cast(arrow.float64())
    elif arrow.types.is_boolean(kind):
        column = column.cast(arrow.int8())
    elif isinstance(kind, arrow.BaseExtensionType):  # pandas' own, such as periods
        return np.array([str(value) for value in column.to_pandas()], object)
    return np.asarray(column.cast(arrow.string()).fill_null("").to_numpy(), object)
