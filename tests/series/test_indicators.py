"""Sums and their indicators are matched by their times."""

import pickle

import numpy as np
import pandas as pd
import pytest

import sarfima as sf

NOISE = np.random.default_rng(1).standard_normal(2000)
QUARTERS = pd.Series(100 + 5 * NOISE[:12], pd.period_range("2013", periods=12, freq="Q"))
WEEKS = pd.Series(8 + NOISE[:230], pd.date_range("2012", periods=230, freq="W"))


def split(y, into, exog=None):
    return sf.disaggregate(y, into, exog, sf.Sarfima(), fixed={"d": 0.3})


@pytest.mark.parametrize("dated", [pd.PeriodIndex.copy, pd.PeriodIndex.to_timestamp])
@pytest.mark.parametrize("kind", [None, object, "timestamp[us][pyarrow]"])
def test_weeks_are_matched_to_quarters_by_date(dated, kind):
    y, weeks = QUARTERS.set_axis(dated(QUARTERS.index)), WEEKS.index.astype(kind or "M8[us]")
    found = split(y, 13, WEEKS.set_axis(weeks))
    expected = split(y, 13, WEEKS["2013":].to_numpy())
    np.testing.assert_allclose(found.params, expected.params)
    sums = found.estimates["mean"]["2013":"2015"].resample("QS").sum()
    np.testing.assert_allclose(sums, QUARTERS)


@pytest.mark.parametrize(
    ("into", "exog", "message"),
    [
        (13, WEEKS["2013-03":], "rows from 2013-01-01"),
        (12, WEEKS, "rows from 2013-01-01"),
        (13, WEEKS.drop(WEEKS.index[70]), "no value at 2013-05-05"),
        (13, WEEKS.iloc[::-1], r"exog\.sort_index"),
        (13, WEEKS.tz_localize("UTC"), "time zone"),
    ],
)
def test_an_indicator_that_does_not_fit_the_intervals_is_refused(into, exog, message):
    with pytest.raises(sf.DataError, match=message):
        split(QUARTERS, into, exog)


@pytest.mark.parametrize(
    ("coarse", "fine"),
    [
        (pd.RangeIndex(2000, 2012), 1998 + np.arange(42) / 3),
        (pd.RangeIndex(1950, 1986, 3), pd.RangeIndex(1944, 1986)),
        (pd.to_timedelta(range(2, 14), unit="D"), pd.to_timedelta(8 * np.arange(42), unit="h")),
        (
            pd.date_range("2020-03", periods=12, freq="MS"),
            (days := pd.date_range("2020", "2021-02-28"))[days.day.isin([1, 11, 21])],
        ),
    ],
)
def test_an_indicator_that_starts_earlier_is_not_taken_from_its_start(coarse, fine):
    y, x = QUARTERS.set_axis(coarse), pd.Series(NOISE[:42], fine)
    np.testing.assert_allclose(split(y, 3, x).params, split(y, 3, x.to_numpy()[6:]).params)


def test_quarters_on_the_30th_split_into_months_on_the_30th():
    months = pd.DatetimeIndex(
        [pd.Timestamp("2019-11-30") + pd.DateOffset(months=k) for k in range(36)]
    )
    assert list(split(QUARTERS.set_axis(months[::3]), 3).estimates.index) == list(months)


@pytest.mark.parametrize(("step", "into"), [("D", "1h"), ("W-MON", "1day"), ("MS", "1day")])
def test_a_split_passes_a_midnight_that_does_not_exist(step, into):
    times = pd.date_range("2024-09-01", periods=12, freq=step)
    y = QUARTERS.set_axis(times.tz_localize("America/Santiago", nonexistent="shift_forward"))
    found = split(y, into).estimates["mean"]
    np.testing.assert_allclose(found.groupby(y.index.searchsorted(found.index, "right")).sum(), y)


@pytest.mark.parametrize("into", [3, "1day"])
def test_a_split_can_be_pickled(into):
    for y in (QUARTERS, QUARTERS.mask(QUARTERS.index == "2014Q1")):
        own = split(y, into)
        copy = pickle.loads(pickle.dumps(own))
        assert copy.summary() == own.summary()
        pd.testing.assert_frame_equal(copy.simulate(2, rng=1), own.simulate(2, rng=1))
