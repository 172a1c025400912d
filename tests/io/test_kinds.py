"""Made-up files in the layouts that publishers use, each with what it must give."""

import io
from math import nan

import numpy as np
import pandas as pd
import pytest

import sarfima as sf
from made_up_files import (
    BY_MONTH,
    DAILY,
    DAYS,
    GERMAN,
    HOURLY,
    HOURS,
    LONG,
    MIXED,
    MONTHLY,
    MONTHS,
    QUARTERLY,
    SEASONS,
    TWO_TABLES,
    WIDE,
    V,
    W,
    dated,
    lines,
    read,
    rings,
    spans,
    tsf,
    years,
)

# The file, the options, and the first time, the step and the values that they give.
READ = {
    "months across": (lines(["Year", *MONTHS], *years()), {}, MONTHLY),
    "and summaries": (
        lines(["Year", *MONTHS, "Ann", "DJF"], *years(after=[1, 2]), ["Mean", *V[:14]]),
        {},
        MONTHLY,
    ),
    "no name for the year": (lines("Title 1990", MONTHS, *years(), sep=" "), {}, MONTHLY),
    "German months": (lines(["Jahr", *GERMAN], *years(), sep=";").replace(".", ","), {}, MONTHLY),
    "numbered months": (lines(["yr", *range(1, 13)], *years()), {}, MONTHLY),
    "months in a comment": (lines(["#", "year", *MONTHS], *years(), sep=" "), {}, MONTHLY),
    "newest year first": (lines(["Year", *MONTHS], *years()[::-1]), {}, MONTHLY),
    "seasons across": (lines(["Year", *SEASONS], *years(), sep="\t"), {}, MONTHLY),
    "a header on every page": (
        lines(["Year", *MONTHS], *years()[:2], "", ["Year", *MONTHS], years()[2], sep=" "),
        {},
        MONTHLY,
    ),
    "quarters across": (lines("Year,Q1,Q2,Q3,Q4,Total", *years(4, after=[9])), {}, QUARTERLY),
    "unnamed quarters": (lines(*years(4), sep=" "), {"wrapped": True}, QUARTERLY),
    "short years in their places": (
        lines(
            ["", *MONTHS, "YEAR"],
            [1989, *[""] * 11, 4, 4],
            *years(count=2, after=[1]),
            [1992, 3, *[""] * 11, 3],
            sep="",
            width=7,
        ),
        {},
        ("1989-12", "MS", [4, *V[:24], 3]),
    ),
    "a mark under the years": (
        lines(
            "1990 1992",
            *years(count=2),
            [1992, 1, -9.9, 2, *[-9.9] * 9],
            "-9.9",
            "Made up",
            sep=" ",
        ),
        {},
        ("1990-01", "MS", [*V[:24], 1, nan, 2]),
    ),
    "padding that touches": (
        lines(["YEAR", *MONTHS], *years(count=2), "1992   4.5" + "-999.9" * 11, sep="", width=6),
        {},
        ("1990-01", "MS", [*V[:24], 4.5]),
    ),
    "water years": (
        lines(["Water year", *MONTHS[9:], *MONTHS[:9]], *years()),
        {},
        ("1989-10", "MS", V),
    ),
    "stations and years": (
        lines(["station", "year", *MONTHS], *([s, *row] for s in "AB" for row in years())),
        {"series": "B"},
        MONTHLY,
    ),
    "a year a column": (
        lines("Month,1990,1991,1992", *([m, *V[k::12]] for k, m in enumerate(MONTHS))),
        {},
        MONTHLY,
    ),
    "ring widths": (
        lines("AB     1 Made up", *rings("AB01", 1803, W[:9]), *rings("AB02LONG", 1894, W)),
        {"series": "AB02LONG"},
        ("1894", "12MS", W),
    ),
    "a ring of 999": (
        lines(*rings("X1", 1897, [*W[:11], 1200, 999], -9999)),
        {},
        ("1897", "12MS", [*W[:11], 1200, 999]),
    ),
    "a core in two pieces": (
        lines(*rings("X1", 1890, W[:15]), *rings("X1", 1907, W[:14])),
        {},
        ("1890", "12MS", [*W[:15], nan, nan, *W[:14]]),
    ),
    "a chronology": (
        lines(
            "ABCSTD1898" + "9990  0" * 8 + "1010  2 950  2",
            "ABCSTD1900" + "1200 12" * 10,
            "ABCSTD1910" + " 800112" + "9990  0" * 9,
        ),
        {},
        ("1898", "12MS", [1010, 950, *[1200] * 10, 800]),
    ),
    "plain decades": (
        lines(["decade", *range(10)], [1900, *V[:10]], [1910, *V[10:20]], [1920, *V[20:23]]),
        {},
        ("1900", "12MS", V[:23]),
    ),
    "a table by its number": (TWO_TABLES, {"table": 2}, DAILY),
    "a table by its title": (TWO_TABLES, {"table": "south"}, DAILY),
    "tables of years across": (
        lines(
            "RAW",
            ["YEAR", *MONTHS],
            *([y, *[1] * 12] for y in (1990, 1991)),
            "SCALED",
            ["YEAR", *MONTHS],
            *years(),
            sep=" ",
        ),
        {"table": "scaled"},
        MONTHLY,
    ),
    "a frequency by its name": (MIXED, {"table": "quarterly"}, QUARTERLY),
    "codes of months": (
        lines(
            "year,period,value",
            *([y, f"M{m:02}", v] for y, m, v in BY_MONTH),
            "1990,M13,1",
            "1991,M13,1",
        ),
        {"table": "monthly"},
        MONTHLY,
    ),
    "details above are no table": (
        lines(
            "Lat,51.5", "Lon,6.25", "Height,8", "From,2023-12-25", "", "date,y", *dated(DAYS, "%F")
        ),
        {},
        DAILY,
    ),
    "intervals": (lines("time,y", *spans("%d.%m.%Y %H:%M - ", "%d.%m.%Y %H:%M")), {}, HOURLY),
    "ISO intervals": (lines("time,y", *spans("%FT%H:%M/", "%FT%H:%M")), {}, HOURLY),
    "intervals within a day": (lines("time,y", *spans("%F %H:%M-", "%H:%M")), {}, HOURLY),
    "a date and an interval": (lines("date,hour,y", *spans("%F,%H:%M - ", "%H:%M")), {}, HOURLY),
    "a start and an end": (lines("Start,End,y", *spans("%F %H:%M,", "%F %H:%M")), {}, HOURLY),
    "split years": ("season,y\n1998/99,1\n1999/00,3\n2000/01,2\n", {}, ("1998", "12MS", [1, 3, 2])),
    "seasons": (
        lines("SEAS YR y", *([SEASONS[m - 1], y, v] for y, m, v in BY_MONTH), sep=" "),
        {},
        MONTHLY,
    ),
    "seasons in one cell": (
        lines("s,y", *([f"{SEASONS[m - 1]} {y}", v] for y, m, v in BY_MONTH)),
        {},
        MONTHLY,
    ),
    "unnamed months": (lines(*BY_MONTH, sep=" "), {}, MONTHLY),
    "yyyy and mm": (lines("yyyy mm y", *BY_MONTH, sep=" "), {}, MONTHLY),
    "unnamed days": (lines(*dated(DAYS, "%Y;%m;%d"), sep=";"), {}, DAILY),
    "the day first": (lines(*dated(DAYS, "%d %m %Y"), sep=" "), {}, DAILY),
    "the month first": (lines(*dated(DAYS, "%m %d %Y"), sep=" "), {}, DAILY),
    "unnamed hours": (lines(*dated(HOURS, "%Y %m %d %H"), sep=" "), {}, HOURLY),
    "days of the year": (lines("YEAR,DOY,y", *dated(DAYS, "%Y,%j")), {}, DAILY),
    "compact and unnamed": (lines(",y", *dated(DAYS, "%Y%m%d")), {}, DAILY),
    "names listed in a comment": (
        lines("# Columns: year, month, flow, depth", *([*row, 1] for row in BY_MONTH), sep=" "),
        {"column": "flow"},
        MONTHLY,
    ),
    "a name a comment": (
        lines("# Column 1: year", "# Column 2: month", "# Column 3: flow", *BY_MONTH),
        {"column": "flow"},
        MONTHLY,
    ),
    "names lined up": (
        lines(
            "#                    mean     no. of",
            "#                    flow       days",
            *([*row, 9] for row in BY_MONTH),
            sep="",
            width=9,
        ),
        {"column": "mean flow"},
        MONTHLY,
    ),
    "field widths": (
        lines(
            "# made up",
            "agency\tsite_no\tdatetime\tq\tq_cd",
            "5s\t15s\t20d\t14n\t10s",
            *(["X", "01", *row, "A"] for row in dated(DAYS, "%F")),
            sep="\t",
        ),
        {},
        DAILY,
    ),
    "flags": (
        "year,y\n1990,1.5*\n1991,2 p\n1992,3(e)\n1993,4E\n1994,5#\n",
        {},
        (1990, 1, [1.5, 2, 3, 4, 5]),
    ),
    "words after some rows": (
        "year y\n1990 1\n1991 3\n1992 2 Provisional value\n",
        {},
        (1990, 1, [1, 3, 2]),
    ),
    "words after most rows": (
        "year y\n1990 1\n1991 3 est\n1992 2 est\n1993 5 est\n",
        {},
        (1990, 1, [1, 3, 2, 5]),
    ),
    "a series a row": (WIDE, {"series": "Korea, Rep."}, ("1991", "12MS", [1.5, nan, 3])),
    "by its code": (WIDE, {"series": "kor"}, ("1991", "12MS", [1.5, nan, 3])),
    "by two labels": (WIDE, {"series": ["Peru", "gdp"]}, ("1990", "12MS", [4, 5, 6])),
    "by its whole name": (WIDE, {"series": "Peru/gdp"}, ("1990", "12MS", [4, 5, 6])),
    "dates across": (
        lines(["Region", "Lat", *DAYS.strftime("%m/%d/%y")], ["a", 1.5, *V], ["b", 2.5, *W]),
        {"series": "a"},
        DAILY,
    ),
    "numbered headings": (
        lines([f"V{k}" for k in range(1, 38)], ["H1", *V], ["H2", *W]),
        {"series": "H2"},
        (0, 1, W),
    ),
    "no headings": (lines(["H1", *V], ["H2", *W]), {"series": "H2"}, (0, 1, W)),
    "a long table": (lines("site,date,y", *LONG), {"series": "b"}, DAILY),
    "numbers as labels": (
        lines("unique_id,ds,y", *([k, t, k * v] for k in (1, 2) for t, v in enumerate(V, 1))),
        {"series": 1},
        (1, 1, V),
    ),
    "tsf": (
        tsf("T1:1990-01-01 00-00-00:1,?,3", "T2:1990-01-01 00-00-00:5,6"),
        {"series": "T1"},
        ("1990", "MS", [1, nan, 3]),
    ),
    "tsf by minutes": (
        tsf("T1:2020-01-01 00-00-01:1,2", frequency="10_minutes"),
        {},
        ("2020-01-01 00:00:01", "10min", [1, 2]),
    ),
    "tsf without dates": (tsf("T1:1,3,2", frequency=None), {}, (0, 1, [1, 3, 2])),
    "a span of days": (
        lines("date,y", *dated(DAYS, "%F")),
        {"start": "2024", "end": "2024-01-03"},
        ("2024", "D", V[7:9]),
    ),
    "a span of years": (
        "year,y\n1990,1\n1991,3\n1993,2\n1994,5\n",
        {"start": 1991, "end": "1993"},
        (1991, 1, [3, nan]),
    ),
    "a span of positions": ("y\n1\n3\n2\n5\n", {"start": 1, "end": 3}, (1, 1, [3, 2])),
    "a span without a stray date": (
        lines("date,y", "1970-01-01,1", *dated(DAYS, "%F")),
        {"start": "2000"},
        DAILY,
    ),
}


@pytest.mark.parametrize(("text", "options", "expected"), READ.values(), ids=READ)
def test_read(text, options, expected):
    start, step, values = expected
    y = read(text, **options)
    np.testing.assert_array_equal(y, values)
    if isinstance(step, int):
        assert list(y.index) == list(range(start, start + len(values)))
    else:
        assert list(y.index) == list(pd.date_range(start, periods=len(values), freq=step))


@pytest.mark.parametrize(
    ("sentence", "mark"),
    [
        ("# missing values are indicated by -999.000", "-999"),
        ("Missing data are indicated by -99.99 or -999.", "-999"),
        ("# -9.99 denotes a missing value", "-9.99"),
        ("# NODATA_value -1", "-1"),
        ("# _FillValue = 1e20", "1e+20"),
        ("# Missing value: 9999", "9999"),
        ("# missing months are coded as 0", "0"),
        ("# M = missing", "M"),
        ("# Missing values are shown as 'x'.", "x"),
    ],
)
def test_a_declared_mark_is_missing(sentence, mark):
    y = read(f"{sentence}\nyear,y\n1990,1\n1991,{mark}\n1992,3\n1993,4\n")
    np.testing.assert_array_equal(y, [1, nan, 3, 4])


@pytest.mark.parametrize(
    "sentence",
    [
        "# Number of missing values: 99",
        "# Missing: 2",
        "# Data are missing from 1990-1992",
        "# A month with more than 2 days missing is left out",
        "# 2 missing values",
        "# missing values of count are marked by 2",
    ],
)
def test_other_talk_of_missing_values_declares_nothing(sentence):
    y = read(f"{sentence}\nyear,y,count\n1990,2,1\n1991,99,1\n1992,1990,1\n", "y")
    assert y.tolist() == [2, 99, 1990]


@pytest.mark.parametrize("name", ["Time (CET/CEST)", "Time"])
@pytest.mark.filterwarnings("ignore:the clocks change")
def test_intervals_across_both_changes_of_the_clocks(name):
    times = pd.date_range("2023-03-20", "2023-11-01", freq="h", tz="Europe/Paris")
    wall = times.tz_localize(None)
    rows = [f"{t:%F %R} - {t + pd.Timedelta('1h'):%F %R},{k}" for k, t in enumerate(wall)]
    rows.insert(6 * 24 + 2, "2023-03-26 02:00 - 2023-03-26 03:00,")
    y = read(lines(f"{name},y", *rows))
    assert y.tolist() == list(range(len(times)))
    assert y.index[-1] == (times[-1] if "CET" in name else wall[-1])


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2023-10-28", periods=36, freq="h", tz="Europe/Paris"),
        pd.date_range("2023-01-01", periods=36, freq="250ms"),
        pd.Index(DAYS.date),
        pd.period_range("2020-01", periods=36, freq="M"),
    ],
)
def test_parquet_keeps_every_digit_and_time(index):
    values = np.random.default_rng(1).lognormal(0, 9, 36)
    data = pd.DataFrame({"y": values, "site": "a"}, index).to_parquet()
    y = sf.read_series(io.BytesIO(data))
    assert y.tolist() == values.tolist()
    times = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else pd.DatetimeIndex(index)
    assert list(y.index) == list(times) and str(y.index.tz) == str(times.tz)
    with pytest.raises(sf.FileFormatError, match="damaged"):
        sf.read_series(io.BytesIO(data[:-20]))
