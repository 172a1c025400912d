"""From a file's bytes to a table: which container, which table in it, and which layout."""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sarfima.errors import FileFormatError
from sarfima.io.tables.cells import read_text
from sarfima.io.tables.delimiters import is_value
from sarfima.io.tables.grid import Grid
from sarfima.io.tables.kinds import parquet
from sarfima.io.tables.kinds.decade_rows import decade_rows
from sarfima.io.tables.kinds.frequencies import frequency_named, frequency_of, one_frequency
from sarfima.io.tables.kinds.months import months_across
from sarfima.io.tables.kinds.series_rows import places_of_times, series_rows
from sarfima.io.tables.kinds.several_tables import one_table
from sarfima.io.tables.kinds.tsf import is_tsf, read_tsf
from sarfima.io.tables.kinds.year_rows import year_rows
from sarfima.io.tables.layout import plain_table
from sarfima.io.tables.marks import declarations
from sarfima.io.tables.options import ReadOptions, listed, option
from sarfima.io.tables.sources import decode
from sarfima.io.tables.table import Table
from sarfima.io.tables.workbooks import OLD_EXCEL, ZIP, read_workbook
from sarfima.series.limits import MAX_FILE_BYTES

_BESIDE_DATA = re.compile(r"__MACOSX|/$|(?:^|/)(?:meta|readme|licen[cs]e)", re.IGNORECASE)
_FIELD_WIDTH = re.compile(r"\d+[sdn]", re.IGNORECASE)
_MOST_REMARKS = 500


def read_table(data: bytes, options: ReadOptions, columns: Sequence[str] = ()) -> Table:
    """`columns` are those that will be asked for: naming one keeps a wide table as it is."""
    data = _unzipped(data) if data.startswith(ZIP) else data
    if data.startswith((ZIP, OLD_EXCEL)):
        options.warn_unused(["delimiter", "encoding"], "the file is a workbook")
        table = _of_grid(read_workbook(data, options), options, columns)
    else:
        options.warn_unused(["sheet"], "the file is not a workbook")
        if data.startswith(parquet.MAGIC) and b"\x00" in data:
            table = parquet.read_parquet(data, options)
        elif is_tsf(text := decode(data, options.encoding)):
            table = read_tsf(text, options)
        else:
            table = _of_grid(read_text(text, options), options, columns)
    table = one_frequency(table)
    wanted = table.options.table
    if str(wanted) not in ("None", "1") and frequency_named(wanted) != frequency_of(
        table.cells(0)[0]
    ):
        raise FileFormatError(
            f"there is no table {wanted!r}: the file holds only one; leave out {option('table')}"
        )
    return table


def _of_grid(whole: Grid, options: ReadOptions, columns: Sequence[str]) -> Table:
    whole = _without_field_widths(whole)
    grid, table = whole, decade_rows(whole, options)
    if table is None:
        grid, options = one_table(whole, options)
        table = _wide_table(grid, options, columns) or plain_table(grid, options)
    first, last = table.lines.min(), table.lines.max()
    above, below = np.flatnonzero(whole.lines < first), np.flatnonzero(whole.lines > last)
    remarks = [*above[:_MOST_REMARKS], *below[-_MOST_REMARKS // 10 :]]
    return replace(table, declared=declarations(map(whole.sentence, remarks)))


def _wide_table(grid: Grid, options: ReadOptions, columns: Sequence[str]) -> Table | None:
    """Values across the rows, after their labels or, between delimiters, before them."""
    table = year_rows(grid, options, columns) or series_rows(grid, options, columns)
    if table or columns or grid.delimiter == " ":
        return table
    for header in np.flatnonzero(grid.widths[: min(30, len(grid) - 1)] > 3)[:3].tolist():
        names = grid.row(header)
        if not is_value(names[-1]) and (months_across(names) or places_of_times(names[::-1])):
            mirrored = grid.mirrored(header)
            return year_rows(mirrored, options, ()) or series_rows(mirrored, options, ())
    return None


def _without_field_widths(grid: Grid) -> Grid:
    """Drop the rows such as 5s 15s 20d 14n that follow a header in the RDB format."""
    after_comments = np.flatnonzero(grid.comments[:-2]) + 2
    rows = [
        row
        for row in {*after_comments, *range(1, min(len(grid), 50))}
        if _are_field_widths(grid.row(row))
    ]
    return grid.only(np.delete(np.arange(len(grid)), rows)) if rows else grid


def _are_field_widths(cells: list[str]) -> bool:
    count = sum(map(bool, map(_FIELD_WIDTH.fullmatch, cells)))
    return count == len(cells) > 1 or count == len(cells) - 1 > 2


def _unzipped(data: bytes, outermost: bool = True) -> bytes:
    """The one table in an archive, or the archive itself if it is a workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
                raise FileFormatError(
                    f"it unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MB"
                )
            names = archive.namelist()
            if "[Content_Types].xml" in names or "content.xml" in names:
                return data
            tables = [name for name in names if not _BESIDE_DATA.search(name)] or names
            if len(tables) != 1:
                raise FileFormatError(
                    f"this archive is neither a workbook nor one zipped table; unpack it, and "
                    f"choose among {listed(tables)}"
                )
            member = archive.read(tables[0])
    except (FileFormatError, MemoryError):
        raise
    except Exception as error:  # zipfile and its unpackers raise errors of every kind
        raise FileFormatError(f"the workbook or archive is damaged ({error})") from None
    if member.startswith(ZIP) and not outermost:
        raise FileFormatError("this is an archive within an archive; unpack it")
    return _unzipped(member, outermost=False) if member.startswith(ZIP) else member
