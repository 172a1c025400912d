"""Overruling the guess at a layout, and what formats' own descriptions ask for."""

import io
import zipfile
from math import nan

import numpy as np
import pandas as pd
import pytest

import sarfima as sf
from made_up_files import DAYS, MONTHS, V, W, dated, lines, read, rings, tsf, years

OVERRULED = {
    "twelve series by year": (lines(*years()), "plain", {"column": "2"}, V[::12]),
    "a short last row": ("1,2,3\n3,1,2\n2,3,1\n2,1\n", "plain", {"column": "3"}, [3, 2, 1, nan]),
    "ten series by decade": (
        lines(*([1900 + 10 * k, *V[k : k + 10 - (k == 3)]] for k in range(4))),
        "plain",
        {"column": "2"},
        V[:4],
    ),
    "full rows": ("1 2 3\n6 5 4\n9 1 1\n", "wrapped", {}, [1, 2, 3, 6, 5, 4, 9, 1, 1]),
    "months in another tongue": (lines(["Rok", *"abcdefghijkl"], *years()), "year-rows", {}, V),
    "quarters": (lines(*years(4)), "year-rows", {}, V[:12]),
    "whole decades": (
        lines(*([1900 + 10 * k, *V[10 * k : 10 * k + 10]] for k in range(3))),
        "decade-rows",
        {},
        V[:30],
    ),
    "numbered series": (
        "n,1990,1991,1992\n7,1,2,4\n8,3,5,6\n",
        "series-rows",
        {"series": 8},
        [3, 5, 6],
    ),
    "short series": ("name,a,b,c\nx,1,2,4\ny,3,5,6\n", "series-rows", {"series": "y"}, [3, 5, 6]),
}


@pytest.mark.parametrize(("text", "layout", "options", "values"), OVERRULED.values(), ids=OVERRULED)
def test_a_layout_can_be_stated(text, layout, options, values):
    np.testing.assert_array_equal(read(text, layout=layout, **options), values)


@pytest.mark.parametrize("layout", ["tsf", "ghcn", "decade-rows", "year-rows", "rows"])
def test_a_layout_that_does_not_fit_is_refused(layout):
    with pytest.raises(sf.SarfimaError, match=r"layout (\S+ needs|is one of 'plain')"):
        read(lines("date,y", *dated(DAYS, "%F")), layout=layout)


def test_a_refusal_names_the_guess():
    with pytest.raises(sf.FileFormatError, match=r"taken for year-rows; --layout"):
        read(lines(MONTHS, [1989, 1, 2], *years(), sep=" "))


def ghcn(date, element, values):
    return (f"XX000000001{date}{element}" + "".join(f"{value:5}   " for value in values)).rstrip()


def test_ghcn_days():
    february, march = [*W[:26], -9999, 5, *[-9999] * 3], [*W[:26], *W[:5]]
    text = lines(
        ghcn(199902, "TMAX", february), ghcn(199903, "TMAX", march), ghcn(199903, "PRCP", march)
    )
    y = read(text, series="TMAX")
    np.testing.assert_array_equal(y, [*W, nan, 5, *march])
    assert list(y.index) == list(pd.date_range("1999-02-01", "1999-03-31"))
    with pytest.raises(sf.FileFormatError, match="line 3"):
        read(text[:-20], series="TMAX")


def test_ghcn_months():
    y = read(lines(ghcn(1990, "TAVG", W[:12]), ghcn(1991, "TAVG", W[12:24])))
    assert y.tolist() == W[:24] and y.index[-1] == pd.Timestamp("1991-12-01")


@pytest.mark.parametrize(
    "last",
    [
        "CORE01AB1940   469    47   0     350   416   131 -9999",
        "CORE01AB1940 469 47 0 350 416 131 -9999",
        "CORE01AB1940   469    47     0   350   416 131 999",
        "CORE01AB1940   469    47     0   350   416   131 -9999  sample 2",
    ],
)
@pytest.mark.parametrize("name", ["CORE01AB", "CORE01A "])
def test_ring_widths_out_of_their_columns(last, name):
    text = lines(*rings(name, 1920, W[:20])[:2], last.replace("CORE01AB", name))
    assert read(text).tolist() == [*W[:20], 469, 47, 0, 350, 416, 131]


def test_the_codes_of_a_gauge_are_missing_values():
    cells = [5, *["Ice"] * 20, "Eqp", 7]
    rows = (["USGS", "0333", f"{day:%F}", v, "P"] for day, v in zip(DAYS, cells, strict=False))
    head = ["agency_cd site_no datetime 01_00060 01_00060_cd", "5s 15s 20d 14n 10s"]
    y = read(lines("# made up", *map(str.split, head), *rows, sep="\t"))
    np.testing.assert_array_equal(y, [5, *[nan] * 21, 7])
    assert "'Ice', 'Eqp'" in y.attrs["notes"][0]


def test_a_tsf_series_keeps_its_missing_ends():
    text = tsf("T1:1990-01-01 00-00-00:?,1,2,?")
    np.testing.assert_array_equal(read(text), [nan, 1, 2, nan])
    np.testing.assert_array_equal(sf.read_many(io.StringIO(text))["y"], [nan, 1, 2, nan])


@pytest.mark.parametrize("mark", [99, 99.9, 999, 888, 255])
@pytest.mark.parametrize("count", [1, 200])
def test_a_high_mark_is_pointed_out(mark, count):
    with pytest.warns(sf.DataWarning, match=f"--missing {mark} "):
        read(lines("y", *([v] for v in [*V, *[mark] * count])))


def test_99_among_its_like_is_a_value():
    humidity = [*range(60, 99), *[99] * 50]
    assert read(lines("y", *([v] for v in humidity))).tolist() == humidity


def archive(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as packed:
        for name, text in members.items():
            packed.writestr(name.replace("_", "."), text)
    return io.BytesIO(file.getvalue())


def test_an_archive_s_table_is_told_from_its_descriptions():
    table = lines("date,y", *dated(DAYS, "%F"))
    beside = {"about_html": table * 2, "StationMetadata_txt": table, "log_txt": "no gaps"}
    assert sf.read_series(archive(metals_csv=table, **beside)).tolist() == V
    with pytest.warns(sf.DataWarning, match="largest file, 'a.csv'.*'sites.txt'"):
        assert sf.read_series(archive(sites_txt="id\n1\n", a_csv=table)).tolist() == V
    with pytest.raises(sf.FileFormatError, match=r"'metals\.csv', 'oil\.csv'"):
        sf.read_series(archive(metals_csv=table, oil_csv=table))


@pytest.mark.parametrize("frequency", ["Q-MAR", "Q-NOV", "Q-DEC", "Y-JUN", "M", "W-WED"])
def test_parquet_periods_start_where_pandas_says(frequency):
    frame = pd.DataFrame({"y": V}, pd.period_range("1990-05-01", periods=36, freq=frequency))
    y = sf.read_series(io.BytesIO(frame.to_parquet()))
    assert list(y.index) == list(frame.index.start_time)


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(1980, 2016),
        pd.RangeIndex(1800, 1980, 5, name="rok"),
        pd.RangeIndex(20_000, 20_036),
    ],
)
def test_parquet_keeps_a_range_and_passes_over_bytes(index):
    frame = pd.DataFrame({"raw": b"\xff\x00", "y": V, "tags": [["a"]] * 36}, index)
    y = sf.read_series(io.BytesIO(frame.to_parquet(row_group_size=20)))
    assert list(y.items()) == list(frame["y"].items())
    assert sf.read_series(io.BytesIO(frame.assign(day=DAYS).to_parquet())).index[0] == DAYS[0]


def test_parquet_with_one_long_text_in_many_rows_is_refused():
    frame = pd.DataFrame({"y": 1.0, "text": pd.Categorical.from_codes([0] * 9000, ["x" * 32_000])})
    with pytest.raises(sf.FileFormatError, match="more text than the limit"):
        sf.read_series(io.BytesIO(frame.to_parquet()))
