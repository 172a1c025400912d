"""From a text file or a workbook to rows of cells."""

import csv
import datetime
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import lazy_loader
import numpy as np

from sarfima.errors import FileFormatError, SarfimaError
from sarfima.io.tables.delimiters import find_delimiter, is_comment, named_delimiter
from sarfima.io.tables.numbers import Cells, is_number
from sarfima.io.tables.options import ReadOptions, listed, option
from sarfima.io.tables.sources import LOG_STAMP, decode
from sarfima.kernels.types import Integers
from sarfima.series.limits import MAX_COLUMNS, MAX_FILE_BYTES, MAX_FILE_CELLS, MAX_LENGTH

openpyxl = lazy_loader.load("openpyxl")  # a fifth of a second, which text files need not pay

Rows = Iterable[tuple[int, list[str]]]

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OTHER_FORMATS = re.compile(r'\s*(?:(?P<JSON>[\[\s]*\{\s*")|(?P<HTML>(?i:<!doctype|<html|<\?xml)))')


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank, end to end, each without its trailing empty cells."""

    cells: Cells
    starts: Integers
    widths: Integers
    lines: Integers
    delimiter: str  # a space for runs of spaces, and empty for a workbook
    blank_lines: Integers

    def row(self, index: int) -> list[str]:
        return list(self.cells[self.starts[index] : self.starts[index] + self.widths[index]])

    def column(self, position: int, rows: Integers) -> Cells:
        column = np.full(len(rows), "", object)
        long_enough = self.widths[rows] > position
        column[long_enough] = self.cells[self.starts[rows[long_enough]] + position]
        return column


def read_grid(data: bytes, options: ReadOptions) -> Grid:
    if data.startswith(_OLD_EXCEL):
        raise FileFormatError("this is an xls or a locked workbook; save it as xlsx or CSV")
    if not data.startswith(_ZIP):
        return _from_text(decode(data, options.encoding), options)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl's remarks on styles and extensions
            return _from_archive(data, options)
    except (SarfimaError, MemoryError):
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl raise errors of every kind
        raise FileFormatError(f"the workbook or archive is damaged ({error})") from None


def _from_text(text: str, options: ReadOptions) -> Grid:
    if other := _OTHER_FORMATS.match(text[:200]):
        raise FileFormatError(f"this looks like {other.lastgroup}, not a table; save it as CSV")
    if len(re.findall(LOG_STAMP + ' "', text[:5000])) > 1 and not options.delimiter:
        raise FileFormatError(
            "this is a web log; `sarfima aggregate` (count_events in Python) counts its requests"
        )
    if text.count("\n") > MAX_LENGTH + 1000:
        raise FileFormatError(f"the file has more lines than the limit of {MAX_LENGTH:,}")
    lines = text.split("\n")
    lines[: options.skip] = [""] * min(options.skip, len(lines))
    given = options.delimiter
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0]):
        given, lines[0] = given or declared[1], ""
    split = find_delimiter(
        lines, None if given is None else named_delimiter(given), options.decimal
    )
    if not isinstance(split, str):
        return _collect(enumerate(map(split, lines), 1), " ")
    _check_cells(text.count(split))
    if '"' in text:
        return _collect(_delimited(lines, split), split)
    widths = [line.count(split) + 1 for line in lines]
    return _trim(split.join(lines).split(split), widths, range(1, len(lines) + 1), split)


def _delimited(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # A quotation mark in a comment must not open a cell.
    bare = (line.replace('"', "") if is_comment(line) else line for line in lines)
    ended = ("\n" if line.isspace() else line + "\n" for line in bare)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num - line > 5 or (row and row[-1].endswith("\n\n")):
                raise csv.Error
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise FileFormatError(
            f"line {line:,} has a quotation mark that is not closed, or a cell of more than "
            f"{csv.field_size_limit():,} characters"
        ) from None


def _from_archive(data: bytes, options: ReadOptions) -> Grid:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise FileFormatError(f"it unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MB")
        names = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
        if len(names) == 1:
            return _from_text(decode(archive.read(names[0]), options.encoding), options)
        if "[Content_Types].xml" not in names:
            raise FileFormatError("this archive is neither an xlsx workbook nor one zipped table")
    workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets = {sheet.title: sheet for sheet in workbook.worksheets}
    if options.sheet is None:
        names = [name for name, sheet in sheets.items() if _holds_data(sheet)] or list(sheets)[:1]
    else:
        names = [name for name in sheets if name.casefold() == str(options.sheet).casefold()]
    if len(names) != 1:
        fault = "several sheets hold data" if names else f"there is no sheet {options.sheet!r}"
        raise FileFormatError(
            f"{fault}; choose one of {listed(names or list(sheets))} with {option('sheet')}"
        )
    return _collect(itertools.islice(_sheet_rows(sheets[names[0]]), options.skip, None), "")


def _holds_data(sheet: Any) -> bool:
    top = itertools.islice(_sheet_rows(sheet), 200)
    return sum(any(map(is_number, row)) for _, row in top) >= 3


def _sheet_rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if line > MAX_LENGTH:
            raise FileFormatError(f"the sheet has more rows than the limit of {MAX_LENGTH:,}")
        yield line, [_as_text(value) for value in row]


def _as_text(value: Any) -> str:
    if isinstance(value, datetime.datetime):  # stored as a fraction of a day, so a little off
        return str(
            (value + datetime.timedelta(microseconds=5000)).isoformat(" ", "milliseconds")[:-1]
        )
    if isinstance(value, float):  # the exponent shows that the point is a decimal point
        return str(int(value)) if value.is_integer() else np.format_float_scientific(value)
    return "" if value is None else str(value)


def _collect(rows: Rows, delimiter: str) -> Grid:
    cells: list[str] = []
    widths, lines, missing = [], [], []
    for line, row in rows:
        if row == [""]:  # a quoted empty cell is how a single column shows a missing value
            missing.append(len(cells))
        cells += row or [""]
        widths.append(len(row) or 1)
        lines.append(line)
        if len(cells) > MAX_FILE_CELLS:
            break
    _check_cells(len(cells))
    return _trim(cells, widths, lines, delimiter, missing)


def _trim(
    cells: list[str],
    widths: list[int],
    lines: Sequence[int],
    delimiter: str,
    keep: Sequence[int] = (),
) -> Grid:
    """Drop the spaces around cells, the empty cells that end a row, and the rows with none left."""
    stripped = np.array(list(map(str.strip, cells)), object)
    filled = stripped != ""
    if not filled.any():
        raise FileFormatError("the file is empty")
    filled[list(keep)] = True
    starts, numbers = np.cumsum(widths) - widths, np.array(lines)
    place = np.arange(1, len(cells) + 1) - np.repeat(starts, widths)
    sizes = np.maximum.reduceat(place * filled, starts)
    if np.count_nonzero(sizes) > 2 and sizes.max() > MAX_COLUMNS:
        raise FileFormatError(
            f"line {numbers[sizes.argmax()]:,} has more cells than the limit of {MAX_COLUMNS:,}"
        )
    kept, rows = stripped[place <= np.repeat(sizes, widths)], sizes > 0
    starts = np.cumsum(sizes) - sizes
    return Grid(kept, starts[rows], sizes[rows], numbers[rows], delimiter, numbers[~rows])


def _check_cells(count: int) -> None:
    if count > MAX_FILE_CELLS:
        raise FileFormatError(
            f"the file has more cells than the limit of {MAX_FILE_CELLS:,}; "
            "keep only the columns that you need"
        )
