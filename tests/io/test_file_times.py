"""Times that can be mistaken: weeks, short years, counts of days, decimal years and zones."""

import io

import numpy as np
import pandas as pd
import pytest

import sarfima as sf
from made_up_files import lines, read


def table(header, *columns):
    return lines(
        header, *([*row, 7 * k % 11 + 0.5] for k, row in enumerate(zip(*columns, strict=True)))
    )


def numbered_weeks(starts):
    """A week belongs to the year of its fourth day."""
    middles = starts + pd.Timedelta(days=3)
    return middles.year, (middles.day_of_year - 1) // 7 + 1


@pytest.mark.parametrize("first", ["2014-10-05", "2015-10-04", "2014-10-06", "2015-10-05"])
@pytest.mark.parametrize(
    ("header", "layout"), [("year,week", "{},{}"), ("when", "{}-W{:02}"), ("epiweek", "{}{:02}")]
)
def test_weeks_from_sunday_or_monday_are_consecutive(first, header, layout):
    starts = pd.date_range(first, periods=80, freq="7D")
    y = read(table(header + ",y", map(layout.format, *numbered_weeks(starts))))
    assert list(y.index) == list(starts)


def test_a_week_53_in_no_calendar_is_refused():
    with pytest.raises(sf.FileFormatError, match=r"line 3 has a week 53 in 2001") as refusal:
        read("year,week,y\n2001,52,1\n2001,53,2\n2002,1,4\n")
    assert "repeated" not in str(refusal.value)


@pytest.mark.parametrize("layout", ["%y%b%d", "%y-%b-%d", "%d%b%y", "%d-%b-%y", "%y/%m/%d"])
@pytest.mark.parametrize("first", ["2010-04-15", "1999-12-10"])
def test_the_order_of_the_rows_shows_where_a_short_year_stands(layout, first):
    days = pd.date_range(first, periods=60)
    assert list(read(table("date,y", days[::-1].strftime(layout))).index) == list(days)


def test_months_with_short_years_stay_months():
    months = pd.date_range("2005-01-01", periods=60, freq="MS")
    assert list(read(table("date,y", months.strftime("%d-%b-%y"))).index) == list(months)


def test_short_years_within_one_month_need_a_name_or_an_option():
    days = pd.date_range("2010-04-15", periods=9)
    cells = days.strftime("%y%b%d")
    with pytest.warns(sf.DataWarning, match="--date-order ymd"):
        read(table("date,y", cells))
    assert list(read(table("date,y", cells), date_order="ymd").index) == list(days)
    assert list(read(table("YYMMMDD,y", cells)).index) == list(days)


@pytest.mark.parametrize("decimals", [3, 6])
@pytest.mark.parametrize("place", [0, 0.5])
@pytest.mark.parametrize("frequency", ["Y", "Q", "M", "D"])
def test_decimal_years_give_the_period_that_they_fall_in(frequency, place, decimals):
    edges = pd.period_range("1999-12-01", periods=100, freq=frequency).to_timestamp()
    starts = edges[:-1].delete(40)
    times = starts + place * (edges[1:].delete(40) - starts)
    years = times.year + (times.day_of_year - 1 + times.hour / 24) / (365 + times.is_leap_year)
    y = read(table("t,y", np.round(years, decimals)), time_unit="year")
    assert list(y.index) == list(edges[:-1]) and y.isna().sum() == 1


def test_even_parts_of_a_year_that_fit_no_calendar_are_not_called_uneven():
    with pytest.raises(sf.FileFormatError, match="1/52 of a year"):
        read(table("t,y", 1990 + np.arange(99) / 52), time_unit="year")


def test_decimal_years_give_positions_and_a_note():
    years = np.delete(np.round(1990 + np.arange(60) / 12, 3), 20)
    y = read(table("x,y", years))
    assert list(y.index) == list(range(60)) and np.isnan(y[20])
    assert "--time-unit year" in y.attrs["notes"][0]


@pytest.mark.parametrize("frequency", ["D", "h"])
@pytest.mark.parametrize(
    ("name", "unit", "origin"),
    [("x", "jd", 0), ("date", "mjd", 2_400_000.5), ("Time (MJD)", None, 2_400_000.5)],
)
def test_julian_days(frequency, name, unit, origin):
    times = pd.date_range("2010-04-15", periods=30, freq=frequency)
    text = table(f"n,{name},y", range(30), np.round(times.to_julian_date() - origin, 5))
    assert list(read(text, "y", time_unit=unit).index) == list(times)


def test_days_in_no_stated_unit_are_not_dated_in_silence():
    y = read(table("x,y", range(55_301, 55_311)))
    assert y.index[0] == 55_301 and "--time-unit mjd" in y.attrs["notes"][0]
    assert "--time-unit mjd" in read(table("x,y", range(45_301, 45_311))).attrs["notes"][0]
    with pytest.warns(sf.DataWarning, match="--time-unit mjd"):
        read(table("date,y", range(55_301, 55_311)))


def test_a_unit_that_fits_nothing_is_pointed_out():
    with pytest.warns(sf.DataWarning, match="--time-unit.*no effect"):
        read("date,y\n2020-01-01,1\n2020-01-02,3\n", time_unit="mjd")
    with pytest.raises(sf.FileFormatError, match=r"line 2 has '55301'.*not a time"):
        read(table("x,y", range(55_301, 55_311)), time_unit="jd")


@pytest.mark.parametrize("zone", ["America/New_York", "America/Anchorage"])
@pytest.mark.parametrize("first", ["2023-11-05", "2023-03-12"])
@pytest.mark.parametrize("layout", ["%Z", "UTC%z"])
def test_a_column_of_zones_makes_the_times_exact(zone, first, layout):
    times = pd.date_range(first, periods=16, freq="15min", tz=zone)
    y = read(table("datetime,tz_cd,y", times.strftime("%F %R"), times.strftime(layout)))
    assert list(y.index) == list(times)


def test_uneven_numbers_are_not_taken_by_position_in_silence():
    times = np.random.default_rng(1).exponential(size=40).cumsum().round(4)
    with pytest.warns(sf.DataWarning, match="'x' seems to hold times"):
        read(table("x,y", times), "y")


def test_a_long_gap_in_rounded_fractions_keeps_its_length():
    months = np.r_[:300, 500:700]
    assert len(read(table("t,y", np.round(1900 + months / 12, 3)))) == 700


def test_rows_in_reverse_are_not_offered_as_they_come():
    with pytest.raises(sf.FileFormatError, match=r"--no-time.*sorted them oldest first"):
        read("t,y\n9.7,1\n6.1,2\n5.1,4\n4.1,3\n")


@pytest.mark.parametrize("size", [8, 40])
def test_an_uneven_first_column_is_never_passed_over(size):
    rng = np.random.default_rng(size)
    y = pd.Series(rng.normal(size=size), np.cumsum(rng.uniform(0.5, 2, size)), name="y")
    for text, column in [(y.to_csv(), None), (y.to_csv(header=False), "2")]:
        with pytest.raises(sf.FileFormatError, match="uneven"):
            sf.read_series(io.StringIO(text), column)
        np.testing.assert_allclose(sf.read_series(io.StringIO(text), "2", time=False), y)
    with pytest.warns(sf.DataWarning, match="'depth' seems to hold times"):
        sf.read_series(io.StringIO(y.rename_axis("depth").to_csv()), "y")


@pytest.mark.parametrize("step", [0.1, 0.25])
def test_rounded_fractions_keep_their_gap(step):
    y = pd.Series(np.cos(np.arange(40)), np.round(step * np.arange(40), 1), name="y")
    found = sf.read_series(io.StringIO(y.drop(y.index[9]).to_csv()))
    np.testing.assert_allclose(found, y.mask(y.index == y.index[9]))


def test_the_time_of_the_last_update_is_not_a_header():
    head = '"";RATE.A;RATE.B\nDecimals;1;1\nUnit;USD;USD\nUpdate' + ";14.04.2022 16:01:15" * 2
    text = head + "".join(f"\n2020-01-{day:02};{day},5;7,5" for day in range(1, 9))
    assert list(sf.read_series(io.StringIO(text), "RATE.A")) == list(np.arange(1.5, 9))
