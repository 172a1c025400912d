"""`read_many` of files, against pandas and against `read_series` of each series."""

import io

import numpy as np
import pandas as pd
import pytest

import sarfima as sf
from made_up_files import W, lines, rings, tsf


def read(text, *given, **options):
    return sf.read_many(io.StringIO(text), *given, **options)


def rows(frame):
    return frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


@pytest.mark.parametrize(
    ("file", "count"),
    [("m1_yearly.tsf", 181), ("worldbank_pop.csv", 264), ("tucson.rwl", 23), ("gistemp.csv", 1)],
)
def test_each_series_is_as_read_alone(public_data, file, count):
    path = public_data(f"publishers/{file}")
    frame = sf.read_many(path)
    assert list(frame) == ["unique_id", "ds", "y"] and frame["unique_id"].nunique() == count
    name = frame["unique_id"].iloc[-1]
    own, alone = (
        frame[frame["unique_id"] == name],
        sf.read_series(path, series=name if count > 1 else None),
    )
    assert list(own["ds"]) == list(alone.index)
    np.testing.assert_array_equal(own["y"], alone)


def test_a_long_table_is_as_pandas_reads_it(public_data):
    path = public_data("publishers/long_electricity.csv")
    expected = pd.read_csv(path, parse_dates=["ds"], converters={"y": float})
    for source in (path, io.BytesIO(expected.to_parquet())):
        pd.testing.assert_frame_equal(sf.read_many(source), expected, check_dtype=False)


def test_a_wide_table_loses_its_padding():
    frame = read("year,a,b\n1992,3,\n1991,2,7\n1990,,6\n")
    assert rows(frame) == [["a", 1991, 2], ["a", 1992, 3], ["b", 1990, 6], ["b", 1991, 7]]
    assert rows(read("a,b\n3,\n2,7\n5,6\n", series="b")) == [["b", 1, 7], ["b", 2, 6]]


def test_regressors_come_along():
    text = "unique_id,ds,y,price,day\n007,1,5,2.5,x\n007,2,,3,z\n8,1,6,1,x\n8,2,4,1,z\n"
    assert rows(read(text.replace("day", "kind")))[:2] == [
        ["007", 1, 5, 2.5, "x"],
        ["007", 2, None, 3, "z"],
    ]
    assert list(read(text, exog=["price"], series=[8])) == ["unique_id", "ds", "y", "price"]


def test_other_names_and_several_labels():
    text = "shop,item,year,sold,lost\n" + "".join(
        f"{shop},{item},{year},{year % 10},0\n"
        for shop in "AB"
        for item in "xy"
        for year in (1991, 1992, 1993)
    )
    assert list(read(text, "sold")["unique_id"].unique()) == ["A/x", "A/y", "B/x", "B/y"]
    summed = read(text, target_col="sold", id_col="shop", repeated="sum", end=1993)
    assert rows(summed) == [["A", 1991, 2], ["A", 1992, 4], ["B", 1991, 2], ["B", 1992, 4]]
    with pytest.raises(sf.FileFormatError, match=r"'sold', 'lost'.*--column"):
        read(text)


def test_each_series_has_its_own_repeated_hour():
    times = pd.date_range("2023-10-29", periods=6, freq="h", tz="Europe/Paris")
    text = "id,time,y\n" + "".join(
        f"{name},{t:%F %R},{k}\n" for k, t in enumerate(times) for name in "ab"
    )
    assert list(read(text, timezone="Europe/Paris")["ds"]) == [*times, *times]


def test_a_likely_mark_is_pointed_out_by_series():
    with pytest.warns(sf.DataWarning, match="series 'b' holds -1"):
        read("year,a,b\n1990,-5,4\n1991,-1,-1\n1992,3,6\n")


def long(b):
    good = [f"{name},2020-01-0{day},{day}" for name in "ac" for day in (1, 2, 3)]
    return lines("id,date,y", *good[:3], "b,2020-01-01,1", b, "b,2020-01-03,1", *good[3:])


START = "1990-01-01 00-00-00"
ONE_BAD = {
    "a word in a long table": (long("b,2020-01-02,oops"), "line 6 has 'oops'"),
    "a date in a long table": (long("b,2020-02-31,1"), "line 6 has '2020-02-31'"),
    "uneven times": (
        "id,ds,y\na,1.5,1\na,2.5,2\nb,1.5,1\nb,2.5,1\nb,3.9,1\nc,1.5,1\nc,2.5,4\n",
        "uneven",
    ),
    "a word in a column": ("year,a,b,c\n1990,1,2,3\n1991,4,x,6\n1992,2,2,1\n", "line 3 has 'x'"),
    "a word in a row": ("id,1990,1991,1992\na,1,2,3\nb,1,x,3\nc,4,5,6\n", "line 3 has 'x'"),
    "a long row": ("id,1990,1991,1992\na,1,2,3\nb,1,2,3,4\nc,4,5,6\n", "line 3 has 5 cells"),
    "a tsf line": (tsf(f"a:{START}:1,2", "b:1,2", f"c:{START}:1,2"), "line 8"),
    "a tsf start": (tsf(f"a:{START}:1,2", "b:soon:1,2", f"c:{START}:1,2"), "'soon'"),
    "a short decade": (
        lines(*rings("a", 1900, W), *rings("b", 1900, [7, *W]), *rings("c", 1900, W)).replace(
            "     7", ""
        ),
        "line 4 has 9 values",
    ),
}


@pytest.mark.parametrize(("text", "reason"), ONE_BAD.values(), ids=ONE_BAD)
def test_a_bad_series_is_reported_and_the_others_are_read(text, reason):
    with pytest.warns(sf.DataWarning, match=f"series 'b' is left out: .*{reason}"):
        frame = read(text)
    assert list(frame["unique_id"].unique()) == ["a", "c"]
    assert list(frame.attrs["failures"]) == ["b"]


def test_a_file_with_no_good_series_is_refused():
    with pytest.raises(sf.FileFormatError, match="line 2 has 'x'"):
        read("id,1990,1991,1992\na,1,x,3\nb,1,x,3\n")


@pytest.mark.parametrize(
    ("form", "place", "faulty"),
    [
        ("{},2024-{:02}-01,1.5", 4, "b,2024-02-01,1,234.5"),
        ("{} 2024-{:02}-01 1.5", 4, "b 2024-02-01"),
        ("{},2024-{:02}-01,1.5", 0, "a,01/01/2024,1.5"),
        ("{},2024{:02},1.5", 4, "b,202413,1.5"),
        ("{},2024{:02},1.5", 4, "b,,1.5"),
    ],
)
def test_a_faulty_row_costs_its_own_series_only(form, place, faulty):
    body = [form.format(name, month) for month in range(1, 13) for name in "abc"]
    body[place] = faulty
    text = "\n".join([form[2].join(["id", "date", "y"]), *body])
    with pytest.warns(sf.DataWarning, match=f"'{faulty[0]}' is left out: line {place + 2} "):
        frame = read(text)
    assert frame["unique_id"].value_counts().to_dict() == dict.fromkeys({*"abc"} - {faulty[0]}, 12)
    with pytest.raises(sf.FileFormatError, match=f"line {place + 2} "):
        sf.read_series(io.StringIO(text), series=faulty[0])


def test_a_short_row_of_a_ghcn_file_costs_its_element_only():
    body = [
        f"USC000000012023{month:02}{element}" + "   12  0" * 31
        for month in (7, 8)
        for element in ("TMAX", "TMIN")
    ]
    with pytest.warns(sf.DataWarning, match="'TMIN' is left out: line 4 "):
        frame = read("\n".join(body)[:-100])
    assert list(frame["unique_id"]) == ["TMAX"] * 62


def test_a_label_pushed_out_of_its_column_is_no_remark():
    body = [f"2024-01-0{day},3.5,{name}" for name in "ab" for day in range(1, 9)]
    body[11] = "2024-01-04,1,234.5,b"
    with pytest.warns(sf.DataWarning, match="line 13 has 4 cells"):
        assert list(read("\n".join(["date,y,id", *body]))["y"]) == [3.5] * 15
