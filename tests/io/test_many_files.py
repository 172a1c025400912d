"""`read_many` of files, against pandas and against `read_series` of each series."""

import io

import numpy as np
import pandas as pd
import pytest

import sarfima as sf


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
    expected = pd.read_csv(path, parse_dates=["ds"], float_precision="round_trip")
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
