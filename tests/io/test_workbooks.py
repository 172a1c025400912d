"""Spreadsheets: their formats, their times and their formulas."""

import datetime
import io
import struct
import subprocess
import sys
import zipfile
from math import nan

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

import sarfima as sf

NEW_YEAR = 45_292  # 2024, in a spreadsheet's days
STAMP, DATE = "yyyy-mm-dd h:mm:ss", "yyyy-mm-dd"


def xlsx(rows, formats=(), **cells):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    for column, style in zip(workbook.active.iter_cols(), formats, strict=False):
        for cell in column:
            cell.number_format = style
    for name, value in cells.items():
        workbook.active[name] = value
    workbook.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


def xls(rows, formats=()):
    workbook = xlwt.Workbook()
    sheet, styles = workbook.add_sheet("data"), [*formats, "General", "General"]
    for line, row in enumerate(rows):
        for at, value in enumerate(row):
            value = xlwt.Formula(value[1:]) if str(value).startswith("=") else value
            sheet.write(line, at, value, xlwt.easyxf(num_format_str=styles[at]))
    workbook.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


def ods(rows, formats=()):
    def cell(value):
        if isinstance(value, datetime.date):
            kind = f'office:value-type="date" office:date-value="{value}"'
        elif not isinstance(value, str):
            kind = f'office:value-type="float" office:value="{value}"'
        elif value.startswith("="):
            kind = f'table:formula="of:{value}"'
        else:
            kind = f'office:value-type="string" office:string-value="{value}"'
        return f"<table:table-cell {kind}></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml", f'<a><table:table table:name="data">{body}</table:table></a>'
        )
    return io.BytesIO(file.getvalue())


def rewritten(file, old, new):
    with zipfile.ZipFile(file) as source, zipfile.ZipFile(copy := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return io.BytesIO(copy.getvalue())


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_each_format_is_read(write):
    days = pd.date_range("2024-01-30", periods=4)
    values = [1.234, -2, 1e-7, 0.1 + 0.7]
    y = sf.read_series(write([["date", "y"], *zip(days.date, values, strict=True)], [DATE]))
    assert list(y.index) == list(days) and y.tolist() == values


@pytest.mark.parametrize("write", [xlsx, xls])
@pytest.mark.parametrize("style", ["h:mm", "[h]:mm", "General"])
def test_the_hour_24_ends_its_day(write, style):
    rows = [[NEW_YEAR + k // 24, (k % 24 + 1) / 24, k] for k in range(48)]
    y = sf.read_series(write([["date", "time", "y"], *rows], [DATE, style]))
    assert list(y.index) == list(pd.date_range("2024-01-01 01:00", periods=48, freq="h"))


@pytest.mark.parametrize(
    ("seconds", "decimals"),
    [(3600, 4), (3600, 5), (600, 6), (10, 5), (1, 6), (1, 8), (1.5, 10), (0.25, 10)],
)
def test_times_that_were_cut_short_are_rounded(seconds, decimals):
    rows = [[round(NEW_YEAR + k * seconds / 86_400, decimals), k] for k in range(60)]
    y = sf.read_series(xlsx([["time", "y"], *rows], [STAMP]))
    step = pd.Timedelta(seconds=seconds)
    assert list(y.index) == list(pd.date_range("2024-01-01", periods=60, freq=step))


def test_dates_before_1900():
    days = pd.date_range("1850-01-01", periods=5)
    y = sf.read_series(xlsx([["date", "y"], *zip(days.date, range(5), strict=True)]))
    assert list(y.index) == list(days)


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_formulas_without_a_value_are_pointed_out(write):
    with pytest.warns(sf.DataWarning, match=r"formulas with no stored value \(1"):
        y = sf.read_series(write([["year", "y"], [1990, 1], [1991, "=B2+1"], [1992, 5]]))
    np.testing.assert_array_equal(y, [1, nan, 5])


def test_stored_results_are_read():
    def file(stored):
        return rewritten(xlsx([["y"], [1], ["=A2+1"], [5], [6]]), b"<v />", stored)

    assert sf.read_series(file(b"<v>2</v>")).tolist() == [1, 2, 5, 6]
    with pytest.warns(sf.DataWarning, match="stored value is 0"):
        sf.read_series(file(b"<v>0</v>"))


def test_an_error_keeps_its_place():
    np.testing.assert_array_equal(sf.read_series(xlsx([["y"], [1], ["#N/A"], [5]])), [1, nan, 5])


def test_a_stray_cell_far_out_takes_no_memory():
    file = xlsx([["y"], [1], [2], [5]], XFD90000="Source: made up")
    assert sf.read_series(file).tolist() == [1, 2, 5]
    with pytest.raises(sf.FileFormatError, match="limit of 20,000,000"):
        sf.read_series(rewritten(file, b"90000", b"20000001"))


def test_one_long_text_in_many_cells_is_refused():
    with zipfile.ZipFile(file := xlsx([["y"], [1]]), "a") as archive:
        archive.writestr("xl/SharedStrings.xml", f"<sst><si><t>{'x' * 32_000}</t></si></sst>")
    many = b'<row><c t="s"><v>0</v></c></row>' * 9000 + b"</sheetData>"
    with pytest.raises(sf.FileFormatError, match="more text than the limit"):
        sf.read_series(rewritten(file, b"</sheetData>", many))


@pytest.mark.parametrize(
    ("cell", "across"), [("x" * 32_000, 1), (1, 16_000)], ids=["text", "cells"]
)
def test_repeats_are_counted_before_they_are_made(cell, across):
    down = b'<table:table-row table:number-rows-repeated="9000">'
    file = rewritten(ods([[cell]]), b"<table:table-row>", down)
    wide = b'<table:table-cell table:number-columns-repeated="%d" ' % across
    with pytest.raises(sf.FileFormatError, match=r"more (text|cells) than the limit"):
        sf.read_series(rewritten(file, b"<table:table-cell ", wide))


def test_a_locked_workbook_is_called_so():
    old = xls([["y"], [1], [2]]).getvalue()
    after_start = old.index(struct.pack("<HH", 0x809, 16)) + 20
    locked = [
        old[:after_start] + struct.pack("<H", 0x2F) + old[after_start + 2 :],  # FILEPASS
        old.replace(
            "Workbook".encode("utf-16-le") + bytes(16), "EncryptedPackage".encode("utf-16-le")
        ),
        rewritten(ods([[1]]), b"<manifest/>", b"<manifest:encryption-data/>").getvalue(),
    ]
    for data in locked:
        with pytest.raises(sf.FileFormatError, match="locked"):
            sf.read_series(io.BytesIO(data))


@pytest.mark.slow
def test_openpyxl_is_left_as_it_is():
    code = (
        "import sarfima; sarfima.read_series; from openpyxl.styles import Font; "
        "import openpyxl; openpyxl.styles.colors"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("letter", ["x", "ж"])
def test_one_long_text_in_many_cells_of_an_xls_is_refused(letter):
    def workbook(copies):
        book = xlwt.Workbook()
        sheet = book.add_sheet("data")
        texts = ["note", "é" * 9000, "я" * 9000, *[letter * 32_000] * copies]
        for line, text in enumerate(texts):
            sheet.write(line, 0, line % 3 if line else "y")
            sheet.write(line, 1, text)
        book.save(file := io.BytesIO())
        return io.BytesIO(file.getvalue())

    assert list(sf.read_series(workbook(3))) == [1, 2, 0, 1, 2]
    with pytest.raises(sf.FileFormatError, match="more text than the limit"):
        sf.read_series(workbook(9000))


def test_one_long_text_in_many_cells_of_an_xlsb_is_refused():
    item = b"\0" + struct.pack("<I", 32_000) + ("x" * 32_000).encode("utf-16-le")
    size = bytes([len(item) & 127 | 128, len(item) >> 7 & 127 | 128, len(item) >> 14])
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr("xl/sharedStrings.bin", b"\x9f\x01\x08" + bytes(8) + b"\x13" + size + item)
        archive.writestr("xl/worksheets/sheet1.bin", (b"\x07\x0c" + bytes(12)) * 9000)
    with pytest.raises(sf.FileFormatError, match="more text than the limit"):
        sf.read_series(io.BytesIO(file.getvalue()))
