"""From a workbook (xlsx, xls, xlsb or ods) to rows of cells.

calamine is quick and opens them all, but it shows errors and formulas without a value as empty
cells, and dates before 1900 as midnight. An xlsx workbook with any of those goes to openpyxl.
"""

import datetime
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

import python_calamine

from sarfima.errors import FileFormatError, SarfimaError
from sarfima.io.tables.grid import Grid, check_height, collect
from sarfima.io.tables.numbers import is_number
from sarfima.io.tables.options import ReadOptions, listed, option, warn
from sarfima.io.tables.sheet_cells import write_out
from sarfima.io.tables.workbook_limits import (
    check_repeats,
    check_shared_strings,
    check_xls_strings,
    check_xlsb_strings,
)
from sarfima.series.limits import MAX_FILE_CELLS

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_Rows = Iterator[tuple[Any, ...] | list[Any]]
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_STORED = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^>]*/>)\s*(?:<(?:\w+:)?v>([^<]*))?")
_ODS_UNSTORED = re.compile(rb"<table:table-cell(?![^>]*office:value-type)[^>]* table:formula=")
# A FORMULA record whose result is the empty text, which is what writers store for "unknown".
_XLS_UNSTORED = re.compile(rb"\x06\x00.{8}\x03\x00{5}\xff\xff", re.DOTALL)
# calamine tells a password only if given a path. The signs are the stream that holds a locked xlsx,
# and the FILEPASS record at the start of an xls.
_LOCKED = re.compile(
    "EncryptedPackage".encode("utf-16-le")
    + rb"|\x09\x08(?:\x10\x00.{16}|\x08\x00.{8})(?:\x86\x00{3})?\x2f\x00",
    re.DOTALL,
)
_RECALCULATE = "open the workbook in a spreadsheet program and save it again"


def read_workbook(data: bytes, options: ReadOptions) -> Grid:
    try:
        if _is_locked(data):
            raise FileFormatError("the workbook is locked; save it without a password")
        rows, faults = _read(data, options.sheet)
    except (SarfimaError, MemoryError):
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl raise errors of every kind
        raise FileFormatError(f"the workbook or archive is damaged ({error})") from None
    for fault in faults:
        warn(f"{fault}; {_RECALCULATE}")
    filled = {line: row for line, row in rows.items() if line > options.skip}
    write_out(list(filled.values()))
    last = max(filled, default=0)
    # Blank rows matter only among values, and a stray cell may lie a million rows down.
    blanks = [line + 1 for line in filled if line < last and line + 1 not in filled]
    return collect(((line, filled.get(line, [])) for line in sorted([*filled, *blanks])), "")


def _is_locked(data: bytes) -> bool:
    if data.startswith(OLD_EXCEL):
        return bool(_LOCKED.search(data))
    manifest = zipfile.Path(io.BytesIO(data), "META-INF/manifest.xml")
    return manifest.exists() and b"encryption-data" in manifest.read_bytes()


def _read(data: bytes, wanted: str | None) -> tuple[dict[int, Any], list[str]]:
    """The rows that are not blank, by number, and what is wrong with the formulas."""
    unstored = 0
    if data.startswith(OLD_EXCEL):
        check_xls_strings(data)
        unstored = len(_XLS_UNSTORED.findall(data))
    else:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
            if "content.xml" in names:
                check_repeats(content := archive.read("content.xml"))
                unstored = len(_ODS_UNSTORED.findall(content))
            check_shared_strings(archive)
            check_xlsb_strings(archive)
            parts = [name for name in names if re.search(r"worksheets/[^/]+\.xml$", name)]
            styles = _date_styles(archive.read("xl/styles.xml")) if "xl/styles.xml" in names else []
            hidden = [_hides_from_calamine(archive.read(name), styles) for name in parts]
        if any(hidden):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # openpyxl's remarks on styles and extensions
                return _read_with_formulas(data, wanted)
    workbook = python_calamine.load_workbook(io.BytesIO(data))

    def rows_of(name: str, most: int | None = None) -> _Rows:
        return iter(workbook.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=most))

    kind = python_calamine.SheetTypeEnum.WorkSheet
    names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == kind]
    choice = len(names) > 1 and wanted is None
    name = _choose({name: rows_of(name, 200) if choice else iter([]) for name in names}, wanted)
    fault = f"the workbook has formulas with no stored value ({unstored:,}), read as empty cells"
    return _filled(rows_of(name)), [fault] * bool(unstored)


def _hides_from_calamine(sheet: bytes, date_styles: list[int]) -> bool:
    """Also true of a stray cell far out, since calamine takes memory for the whole rectangle."""
    height = max(map(int, re.findall(rb'<(?:\w+:)?row [^>]*?\br="(\d{5,})', sheet)), default=9999)
    check_height(height)
    letters = set(re.findall(rb' r="([A-Z]{2,})\d', sheet))
    width = max((26 ** (len(name) - 1) * (name[0] - 63) for name in letters), default=26)
    stored = _STORED.findall(sheet) if _FORMULA.search(sheet) else []
    negative = set(re.findall(rb' s="(\d+)"[^>]*>\s*<(?:\w+:)?v>-', sheet))
    return (
        height * width > MAX_FILE_CELLS
        or b' t="e"' in sheet
        or (bool(stored) and (not all(stored) or set(stored) == {b"0"}))
        or any(b"%d" % style in negative for style in date_styles)
    )


def _date_styles(styles: bytes) -> list[int]:
    """Those that may show a date: all but the built-in formats of plain numbers, 0 to 13."""
    formats = ElementTree.fromstring(styles).iterfind("{*}cellXfs/{*}xf")
    return [at for at, style in enumerate(formats) if int(style.get("numFmtId", "0")) > 13]


def _read_with_formulas(data: bytes, wanted: str | None) -> tuple[dict[int, Any], list[str]]:
    import openpyxl  # a fifth of a second, which most files need not pay

    def sheets(stored: bool) -> dict[str, Any]:
        workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=stored)
        for sheet in workbook.worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly
        return {sheet.title: sheet for sheet in workbook.worksheets}

    stored, typed = sheets(True), sheets(False)
    name = _choose({name: sheet.values for name, sheet in typed.items()}, wanted)
    rows = _filled(stored[name].values)
    results, unstored = set(), []
    if not _has_formulas(data):
        return rows, []
    for cells, sources in zip(stored[name].rows, typed[name].rows, strict=True):
        for cell, source in zip(cells, sources, strict=True):
            if source.data_type == "f":
                results.add(cell.value)
                if cell.value is None:
                    rows.setdefault(source.row, [None] * len(cells))[source.column - 1] = "#N/A"
                    unstored += [source.coordinate] * (cell.data_type != "str")
    if unstored:
        where = f"{len(unstored):,}, from cell {unstored[0]}"
        return rows, [f"formulas with no stored value ({where}) are read as missing values"]
    return rows, ["every formula's stored value is 0, as if none was computed"] * (results == {0})


def _has_formulas(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = (name for name in archive.namelist() if "worksheets/" in name)
        return any(_FORMULA.search(archive.read(name)) for name in parts)


def _choose(sheets: dict[str, _Rows], wanted: str | None) -> str:
    if wanted is None:
        names = [name for name, rows in sheets.items() if _holds_data(rows)] or list(sheets)[:1]
    else:
        names = [name for name in sheets if name.casefold() == str(wanted).casefold()]
    if len(names) != 1:
        fault = "several sheets hold data" if names else f"there is no sheet {wanted!r}"
        raise FileFormatError(
            f"{fault}; choose one of {listed(names or list(sheets))} with {option('sheet')}"
        )
    return names[0]


def _holds_data(rows: _Rows) -> bool:
    def is_datum(value: Any) -> bool:
        if isinstance(value, str):
            return value.startswith("=") or is_number(value)
        return not isinstance(value, bool | datetime.date | datetime.time | None)

    counts = [sum(map(is_datum, row)) for row in itertools.islice(rows, 200)]
    return sum(map(bool, counts)) >= 3 or max(counts, default=0) >= 10


def _filled(rows: _Rows) -> dict[int, Any]:
    numbered = enumerate(rows, 1)
    return {line: list(row) for line, row in numbered if row.count("") + row.count(None) < len(row)}
