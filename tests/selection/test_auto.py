"""Choosing a model, and backtests."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import sarfima as sf
from sarfima.preprocessing.periods import calendar_periods, find_periods
from zoo import make


def periods(y):
    return [period.length for period in find_periods(y, pd.RangeIndex(len(y)))[0]]


@pytest.mark.parametrize(
    ("process", "size", "expected"),
    [
        (make(sf.Sarfima()), 300, []),
        (make(sf.Sarfima(), d=0.45), 1000, []),
        (make(sf.Sarfima(p=1, r=1), ar_L1=0.7), 500, []),
        (make(sf.Sarfima(p=2), ar_L1=1.5, ar_L2=-0.85), 400, []),
        (make(sf.Sarfima(seasons=[12]), d=0.1, D_12=0.3), 600, [12]),
        (make(sf.Sarfima(seasons=[sf.Season(17, P=1)]), ar_S17_L1=0.6), 600, [17]),
        (make(sf.Sarfima(seasons=[24, 168]), D_24=0.2, D_168=0.2), 5000, [24, 168]),
    ],
    ids=str,
)
def test_periods_are_found_without_dates(process, size, expected):
    found = [periods(y) for y in process.simulate(size, size=10, rng=1)]
    assert found.count(expected) >= 9


def test_a_smooth_cycle_in_noise_is_found():
    noise = np.random.default_rng(2).standard_normal(1500)
    assert periods(np.sin(2 * np.pi * np.arange(1500) / 50) + noise) == [50]


@pytest.mark.parametrize(
    ("frequency", "expected"),
    [
        ("30min", [48, 336, 17532]),
        ("D", [7, 365.25]),
        ("MS", [12]),
        ("QE", [4]),
        ("YS", []),
        ("B", [5, 260.892857]),
    ],
)
def test_the_calendar_suggests_periods(frequency, expected):
    index = pd.date_range("2001", periods=9, freq=frequency)
    assert [period.length for period in calendar_periods(index)] == expected


@pytest.mark.parametrize(
    "process",
    [
        make(sf.Sarfima(), d=0.3),
        make(sf.Sarfima(r=1), d=0.2),
        make(sf.Sarfima(p=2), d=0.1, ar_L1=0.5, ar_L2=-0.6),
    ],
    ids=str,
)
def test_the_true_model_is_chosen(process):
    fit = sf.auto(process.simulate(1000, rng=3) + 100)
    assert (fit.model, fit.transform, fit.nobs) == (process.model, None, 1000 - process.model.r)


def test_a_profile_a_transform_and_gaps_are_handled_and_explained():
    index = pd.date_range("2020", periods=700, name="day")
    profile = np.array([0, 0.1, 0.2, 0.1, 0, -0.9, -1.2])[index.day_of_week]
    y = pd.Series(np.exp(profile + make(sf.Sarfima(), 0.3, d=0.3).simulate(700, rng=4)), index)
    y.iloc[[100, 101, 400]] = np.nan
    steps = []
    fit = sf.auto(y, progress=steps.append)
    assert (fit.transform.power, fit.nobs) == (0, 697)
    np.testing.assert_allclose(fit.seasonal_profile(), profile[:7] - profile[:7].mean(), atol=0.08)
    assert all(
        words in fit.summary() for words in ("7 (a week)", "log(y)", "Chosen: seasonal means")
    )
    assert steps[0] == "looking for periods"


def test_a_drift_is_kept_only_when_it_shows():
    walk = make(sf.Sarfima(r=1)).simulate(300, rng=5)
    assert "const" not in sf.auto(walk, transform=None).params
    assert sf.auto(walk + np.arange(300), transform=None).params["const"] == pytest.approx(
        1, abs=0.2
    )


@pytest.mark.parametrize("size", [12, 20, 30])
def test_a_series_shorter_than_two_periods_still_gets_a_model(size):
    fit = sf.auto(make(sf.Sarfima(), d=0.2).simulate(size, rng=6), seasons=[24])
    assert "The period 24 (given) is left out" in fit.notes[1]
    assert np.isfinite(fit.forecast(30)).all().all()


def test_a_backtest_sees_only_the_past_and_scores_by_the_definitions():
    y = make(sf.Sarfima(), d=0.3).simulate(200, rng=7)
    result = sf.backtest(y, 5, origins=3, model=sf.Sarfima(), level=0.5)
    rows = result.forecasts
    assert sorted(set(rows["origin"])) == [120, 158, 195]
    alone = sf.Sarfima().fit(y[:158]).forecast(5)
    np.testing.assert_allclose(
        rows[rows["origin"] == 158][["point", "actual"]].T, [alone["mean"], y[158:163]]
    )
    actual, lower, upper = rows["actual"], rows["lower"], rows["upper"]
    misses = (lower - actual) * (actual < lower) + (actual - upper) * (actual > upper)
    error = actual - rows["point"]
    expected = [
        error.abs().mean(),
        (error**2).mean() ** 0.5,
        actual.between(lower, upper).mean(),
        (upper - lower + 4 * misses).mean(),
    ]
    np.testing.assert_allclose(result.scores().loc[5], expected)
    with pytest.raises(sf.DataError, match="too short"):
        sf.backtest(y, 79)


@pytest.mark.parametrize("width", [2, 3])
def test_a_patch_of_outliers_in_a_walk_is_named(width):
    y = np.random.default_rng(0).normal(size=300).cumsum()
    y[150 : 150 + width] += 15
    found = sf.auto(y).outliers
    assert list(found.index) == list(range(150, 150 + width))
    np.testing.assert_allclose(found["size"], 15, atol=3)


def test_seasonal_means_leave_no_negative_memory_or_idle_line(public_data):
    fit = sf.auto(sf.read_series(public_data("other/nyc_taxi.csv")))
    assert (fit.params.filter(like="D.") >= 0).all() and "trend" not in fit.params
    assert pd.Timestamp("2014-11-02 01:00") in fit.outliers.index  # That hour came twice.


def test_a_rivers_floods_are_no_shifts_and_its_limits_follow_the_flow():
    rng = np.random.default_rng(4)
    rain = rng.exponential(1.0, 2000) * (rng.random(2000) < 0.05) + rng.normal(0, 0.05, 2000)
    y = 100 * np.exp(signal.lfilter([1], [1, -0.96], rain))
    y = y[: 1900 + y[1900:].argmin() + 1]
    assert "shift" not in set(sf.auto(y).outliers["kind"])
    lower, upper = sf.combine(y).forecast(1).iloc[0][["lower", "upper"]]
    assert y[-1] / 3 < lower < upper < 3 * y[-1]
