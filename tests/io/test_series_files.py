"""Real files, the ways in which they are saved, and the limits."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import sarfima as sf


@pytest.mark.parametrize(
    ("file", "length"),
    [("ca531", 961), ("mccleary15", 100), ("computer", 100), ("campito", 5405)],
)
def test_tsdl_files(public_data, file, length):
    path = public_data(f"tsdl/{file}.dat")
    expected = [float(word) for word in path.read_text().split()[-length:]]
    assert sf.read_series(path).tolist() == expected


def test_absent_hours_are_missing_values(public_data):
    path = public_data("other/hour.csv")
    rentals, rows = sf.read_series(path, "cnt"), pd.read_csv(path, parse_dates=["dteday"])
    assert len(rentals) == 731 * 24
    assert rentals.isna().sum() == rentals.attrs["absent_rows"] == 165
    times = rows["dteday"] + pd.to_timedelta(rows["hr"], "h")
    assert rentals[times].tolist() == rows["cnt"].tolist()


def test_a_log_is_not_a_series(public_data):
    with pytest.raises(sf.FileFormatError, match="sarfima aggregate"):
        sf.read_series(public_data("saskatchewan/access_log_first3000.txt"))


@pytest.fixture(params=["nyc_taxi", "nile", "hour"])
def table(request, public_data):
    """The start of a real file. Its last column is the series, given decimals and an accent."""
    frame = pd.read_csv(public_data(f"other/{request.param}.csv"), nrows=120)
    frame["débit"] = frame.pop(frame.columns[-1]) / 4
    return frame


def workbook(**sheets):
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine="openpyxl") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False, startrow=2, startcol=1)
    return file.getvalue()


def zipped(text):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("data.csv", text)
    return file.getvalue()


def test_every_way_of_saving_gives_the_same_series(table):
    def csv(frame=table, **options):
        return frame.to_csv(index=False, **options)

    dated = table.assign(
        **{name: pd.to_datetime(table[name]) for name in ("timestamp", "dteday") if name in table}
    )
    grouped = table.assign(débit=table["débit"].map("{:,.2f}".format))
    ways = {
        **{code: csv().encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
        **{pack.__name__: pack.compress(csv().encode()) for pack in (gzip, bz2, lzma)},
        "zip": zipped(csv()),
        "xlsx": workbook(about=pd.DataFrame({"note": ["none"]}), data=dated),
        "Windows": csv(lineterminator="\r\n").encode(),
        "old Mac": csv(lineterminator="\r").encode(),
        "German": csv(dated, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M").encode(),
        "Excel's text": csv(sep="\t").encode("utf-16"),
        "spaces": table.to_string(index=False).encode(),
        "quoted": csv(quoting=1).encode(),
        "thousands": csv(grouped).encode(),
        "titles": f"Export of 2024-01-31\nRows,120\n\n{csv()}\n\n,\n".encode(),
        "newest first": csv(table[::-1]).encode(),
        "columns reversed": csv(table.iloc[:, ::-1]).encode(),
        "row numbers": table.to_csv().encode(),
    }
    clean = sf.read_series(io.StringIO(csv()), "débit")
    assert clean.dropna().tolist() == table["débit"].tolist()
    for way, data in ways.items():
        pd.testing.assert_series_equal(sf.read_series(io.BytesIO(data), "débit"), clean, obj=way)


def test_other_code_pages_can_be_named():
    data = "год;сток\n1990;5\n1991;7\n1992;6\n".encode("cp1251")
    assert sf.read_series(io.BytesIO(data)).tolist() == [5, 7, 6]
    assert sf.read_series(io.BytesIO(data), "сток", encoding="cp1251").name == "сток"


def test_a_sheet_must_be_chosen_among_several():
    data = workbook(north=pd.DataFrame({"y": [1, 2, 4]}), south=pd.DataFrame({"y": [1.234, 5, 6]}))
    with pytest.raises(sf.FileFormatError, match=r"'north', 'south'.*--sheet"):
        sf.read_series(io.BytesIO(data))
    assert sf.read_series(io.BytesIO(data), sheet="South").tolist() == [1.234, 5, 6]
    with pytest.raises(sf.FileFormatError, match="damaged"):
        sf.read_series(io.BytesIO(data[:-100]))


class Endless(io.RawIOBase):
    def __init__(self, pattern):
        self.pattern = pattern

    def read(self, size):
        return self.pattern * (size // len(self.pattern))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (lambda: Endless(b"1"), "line is longer"),
        (lambda: Endless(b"1\n"), "256 MB"),
        (lambda: io.BytesIO(b"1\n" * 21_000_000), "more lines"),
        (lambda: io.BytesIO(b"y\n" + b"1\n" * 20_000_001), "more lines"),
        (lambda: io.BytesIO((b"1," * 17_000 + b"\n") * 5), "16,384"),
        (lambda: io.BytesIO((b"1," * 10_000 + b"\n") * 5001), "50,000,000"),
    ],
)
def test_limits(source, message):
    with pytest.raises(sf.FileFormatError, match=message):
        sf.read_series(source())


PIECES = [*',;\t "\n\n\n.-:#0129e', "NA", "1e999", "2024-01-31", "1/2/24", "23:30", "year", "²"]


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
@example("1,# 5,+ 3,\n4,², 1,\n7:\n")  # rows that look wrapped, the first of them like a title
@pytest.mark.filterwarnings("ignore::sarfima.errors.DataWarning")
def test_any_text_gives_a_regular_series_or_a_message(text):
    try:
        y = sf.read_series(io.StringIO(text))
    except sf.FileFormatError:
        return
    assert y.index.is_monotonic_increasing and y.index.is_unique
    assert y.notna().any() and not np.isinf(y).any()
