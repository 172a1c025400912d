"""Publishers' layouts that get a warning, or a refusal that names the cause."""

import numpy as np
import pytest

import sarfima as sf
from made_up_files import (
    DAYS,
    LONG,
    MIXED,
    MONTHS,
    TWO_TABLES,
    WIDE,
    V,
    W,
    dated,
    lines,
    read,
    rings,
    tsf,
    years,
)

WARNED = {
    "the first table": (TWO_TABLES, {}, "2 tables.*--table.*South side", V[:5]),
    "the first table, with no times": (
        "Monthly\na,b\n1.5,7\n2.5,3\n0.5,4\n\nYearly sums\na,b\n31.5,70\n22.5,30\n",
        {"column": "a"},
        "2 tables.*Yearly sums",
        [1.5, 2.5, 0.5],
    ),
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
    "a faulty first date": (
        "site,date,y\nA,soon,1\nA,2020-01-02,3\nA,2020-01-03,2\n",
        {},
        "line 2",
    ),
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
    "text",
    [
        "1990 1 2\n1991 4 3\n1992 5 1\n",
        "1990.042 1 2\n1990.125 4 3\n1990.208 5 1\n",
        "1990 1 2 4\n1991 4 3 1\n1992 5\n",
    ],
)
def test_wrapped_is_not_offered_for_rows_that_start_with_years(text):
    with pytest.raises(sf.FileFormatError) as refusal:
        read(text)
    assert "wrapped" not in str(refusal.value)
