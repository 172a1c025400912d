"""Made-up files in the layouts that publishers use, each with what it must give."""

import io
from math import nan

import numpy as np
import pandas as pd
import pytest

import sarfima as sf

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
SEASONS = ["DJF", "JFM", "FMA", "MAM", "AMJ", "MJJ", "JJA", "JAS", "ASO", "SON", "OND", "NDJ"]
GERMAN = ["Jan", "Feb", "Mär", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"]
V = [round(5 + (7 * k % 11) / 4, 2) for k in range(36)]
DAYS = pd.date_range("2023-12-25", periods=36)
HOURS = pd.date_range("2023-12-31 12:00", periods=37, freq="h")


def read(text, column=None, **options):
    return sf.read_series(io.StringIO(text), column, **options)


def lines(*rows, sep=",", width=0):
    def line(row):
        return row if isinstance(row, str) else sep.join(f"{cell:>{width}}" for cell in row)

    return "\n".join(map(line, rows)) + "\n"


def years(size=12, count=3, after=()):
    return [[1990 + k, *V[size * k : size * (k + 1)], *after] for k in range(count)]


def dated(times, layout, *after):
    return [[time.strftime(layout), value, *after] for time, value in zip(times, V, strict=False)]


def spans(start, end):
    return [[f"{a:{start}}{b:{end}}", v] for a, b, v in zip(HOURS, HOURS[1:], V, strict=False)]


def rings(name, year, values, end=999):
    cells = pd.Series([*values, end], range(year, year + len(values) + 1))
    decades = cells.groupby(cells.index // 10)
    return [f"{name:8}{d.index[0]:4}" + "".join(f"{v:6}" for v in d) for _, d in decades]


def tsf(*rows, frequency="monthly"):
    head = ["# made up", "@relation x", "@attribute series_name string"]
    head += ["@attribute start_timestamp date", f"@frequency {frequency}"] * bool(frequency)
    return lines(*head, "@data", *rows)


W = [100 + 37 * k % 91 for k in range(26)]
BY_MONTH = [[1990 + k // 12, k % 12 + 1, v] for k, v in enumerate(V)]
MONTHLY, QUARTERLY = ("1990-01", "MS", V), ("1990-01", "3MS", V[:12])
DAILY, HOURLY = ("2023-12-25", "D", V), ("2023-12-31 12:00", "h", V)
TWO_TABLES = lines(
    *("North", "date,y", *dated(DAYS[:5], "%F"), ""),
    *("South side", "date,z", *dated(DAYS, "%F")),
)
MIXED = lines(
    *("period,y", "1990,1", "1991,2"),
    *([f"{1990 + k // 4}Q{k % 4 + 1}", v] for k, v in enumerate(V[:12])),
)
LONG = [
    [name, f"{day:%F}", v + (name != "b")] for day, v in zip(DAYS, V, strict=True) for name in "ab"
]
WIDE = lines(
    "Name,Code,Item,1990,1991,1992,1993,",
    '"Korea, Rep.",KOR,gdp,,1.5,..,3,',
    "Peru,PER,gdp,4,5,6,,",
    "Peru,PER,debt,7,8,9,1,",
    "Nowhere,NOW,gdp,,,,,",
    "Source: made up",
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


WARNED = {
    "the first table": (TWO_TABLES, {}, "2 tables.*--table.*South side", V[:5]),
    "the finest frequency": (MIXED, {}, "finest.*--table yearly", V[:12]),
    "unnamed months across": (lines(*years(), sep=" "), {}, "read as its months", V),
    "mostly marks": ("y\n-1\n-1\n-1\n7\n-1\n", {}, "4 of 5.*--missing -1", [-1, -1, -1, 7, -1]),
    "marks among large values": ("y\n9000\n-999\n7\n", {}, "--missing -999", [9000, -999, 7]),
    "a mark inside a year": (
        lines(["Year", *MONTHS], [1989, 1, -99.9, *V[:10]], *years()),
        {},
        "--missing -99.9",
        [1, -99.9, *V[:10], *V],
    ),
    "times in words": (
        "when,y\nSpring 1990,1\nFall 1990,3\n",
        {},
        "'when' seems to hold times",
        [1, 3],
    ),
    "times by their name": ("date,y\n5,1\n2,3\n9,2\n", {"column": "y"}, "'date' seems", [1, 3, 2]),
    "years wrapped": (
        "1990 1 2\n1991 4 3\n",
        {"wrapped": True},
        "start with times",
        [1990, 1, 2, 1991, 4, 3],
    ),
    "stations in turn": (
        lines("station,date,y", *(["AB"[k > 9], *row] for k, row in enumerate(dated(DAYS, "%F")))),
        {},
        "one series.*--series",
        V,
    ),
    **{
        f"an idle {name}": (
            "y\n1\n3\n2\n",
            {name: value},
            f"{name}= in Python. has no effect",
            [1, 3, 2],
        )
        for name, value in {
            "sheet": "a",
            "timezone": "UTC",
            "date_order": "dmy",
            "repeated": "sum",
        }.items()
    },
}


@pytest.mark.parametrize(("text", "options", "message", "values"), WARNED.values(), ids=WARNED)
def test_warned(text, options, message, values):
    with pytest.warns(sf.DataWarning, match=message):
        np.testing.assert_array_equal(read(text, **options), values)


REFUSED = {
    "a faulty year": (lines(["Year", *MONTHS], *years(), ["199e3", *V[:12]]), {}, "line 5.*year"),
    "a faulty month": (
        lines(["Year", *MONTHS], *years(), [1993, "dry", *V[:11]]),
        {},
        "line 5 has 'dry'",
    ),
    "a short year": (lines(MONTHS, [1989, 1, 2], *years(), sep=" "), {}, "line 2 has only 2"),
    "years from October": (lines(["Year", *MONTHS[9:], *MONTHS[:9]], *years()), {}, "New Year"),
    "a short decade": (
        lines(*rings("X1", 1890, W * 3)).replace("   137", "", 1),
        {},
        "line 1 has 9 values",
    ),
    "a faulty decade": (lines(*rings("X1", 1890, W * 3)).replace(" 106", " 1o6", 1), {}, "line 2"),
    "which core": (lines(*rings("X1", 1890, W), *rings("X2", 1950, W)), {}, "'X1', 'X2'.*--series"),
    "no such table": (TWO_TABLES, {"table": 3}, "no table 3.*South"),
    "only one table": ("y\n1\n2\n", {"table": 2}, "only one"),
    "no such series": (WIDE, {"series": "Korea"}, "is it one of 'Korea, Rep./gdp'"),
    "one label too few": (WIDE, {"series": "Peru"}, "'gdp', 'debt'.*--series"),
    "an empty series": (WIDE, {"series": "NOW"}, "no values"),
    "only one series": ("y\n1\n2\n", {"series": "a"}, "no series 'a'"),
    "which series": (lines("site,date,y", *LONG), {}, "2 series, by 'site'"),
    "series in turn": ("unique_id,ds,y\na,1,5\na,2,6\nb,3,5\nb,4,7\n", {}, "2 series"),
    "thousands": ("year,y\n1990,5k\n1991,2\n1992,3\n", {}, "line 2 has '5k'"),
    "a label with a space": (
        "city a b\nRome 1 2\nOslo 4 3\nNew York 5 x\n",
        {"column": "a"},
        "line 4",
    ),
    "a cut tsf line": (tsf("T1:1,2,3"), {}, "line 7"),
    "a tsf frequency": (tsf("T1:1990-01-01 00-00-00:1,2", frequency="often"), {}, "'often'"),
    "an empty span": ("year,y\n1990,1\n1991,3\n", {"end": 1990}, "no time lies.*1990 to 1991"),
    "dates for positions": ("y\n1\n2\n", {"start": "2020-03-01"}, "no dates"),
    "a span in words": (
        lines("date,y", *dated(DAYS, "%F")),
        {"end": "May"},
        "cannot read the time",
    ),
}


@pytest.mark.parametrize(("text", "options", "message"), REFUSED.values(), ids=REFUSED)
def test_refused(text, options, message):
    with pytest.raises(sf.SarfimaError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    "text", ["1990 1 2\n1991 4 3\n1992 5 1\n", "1990 1 2 4\n1991 4 3 1\n1992 5\n"]
)
def test_wrapped_is_not_offered_for_rows_that_start_with_years(text):
    with pytest.raises(sf.FileFormatError) as refusal:
        read(text)
    assert "wrapped" not in str(refusal.value)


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
