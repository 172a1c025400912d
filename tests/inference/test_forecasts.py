"""Forecasts against dense linear algebra, and on the user's index and scale."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sarfima as sf
from references import conditional, dense_covariance
from zoo import every_process, make


def at_truth(process, y, **arguments):
    return process.model.fit(y, fixed=process.params, method="exact", **arguments)


@every_process
@pytest.mark.parametrize("missing", [[], [3, 58, 59]])
def test_forecasts_equal_the_conditional_distribution(process, missing):
    y = process.simulate(60, rng=1) + 7
    y[missing] = np.nan
    fit = at_truth(process, y)
    centred = np.r_[y - fit.params["const"], np.full(90, np.nan)]
    mean, variance = (part[-90:] for part in conditional(dense_covariance(process, 150), centred))
    found = fit.forecast(90, level=0.8)
    np.testing.assert_allclose(found["mean"], mean + fit.params["const"])
    np.testing.assert_allclose(found["se"] ** 2, variance)
    np.testing.assert_allclose(found["upper"] - found["mean"], stats.norm.ppf(0.9) * found["se"])


@pytest.mark.parametrize("missing", [[], [20, 47, 49]])
@pytest.mark.parametrize("uncertain", [False, True])
def test_differences_drift_and_regressors_are_undone(missing, uncertain):
    process = make(sf.Sarfima(p=1, r=1, seasons=[sf.Season(4, R=1)]), d=0.2, D_4=-0.1, ar_L1=0.3)
    x = np.random.default_rng(2).standard_normal(70)
    y = process.simulate(50, rng=3) + 2 * x[:50]
    y[missing] = np.nan
    fit = at_truth(process, y, exog=x[:50])

    # The series is an integrated process, plus free starting values, a drift and the regressor.
    step = np.eye(70) - np.eye(70, k=-1)
    integrate = np.linalg.inv(step @ (np.eye(70) - np.eye(70, k=-4)))
    covariance = integrate[:, 5:] @ dense_covariance(process, 65) @ integrate[:, 5:].T
    design = np.column_stack([integrate[:, 5:].sum(axis=1), x])
    known = design @ fit.params[["const", "x1"]]
    vague = np.column_stack([integrate[:, :5], design]) if uncertain else integrate[:, :5]
    mean, variance = conditional(covariance, np.r_[y, [np.nan] * 20] - known, vague)
    found = fit.forecast(20, x[50:], regression_uncertainty=uncertain)
    np.testing.assert_allclose(found["mean"], mean[-20:] + known[50:])
    np.testing.assert_allclose(found["se"] ** 2, variance[-20:])


def test_seasonal_means_and_a_trend_are_generalised_least_squares_on_dummies():
    process = make(sf.Sarfima(), d=0.3)
    time = np.arange(112)
    y = process.simulate(100, rng=4) + (time[:100] % 6 == 1) + 0.02 * time[:100]
    fit = at_truth(process, y, trend="ct", seasonal_means=[3, 6])
    design = np.column_stack([np.eye(6)[time % 6], time])
    covariance = dense_covariance(process, 112)
    weighted = np.linalg.solve(covariance[:100, :100], design[:100]).T
    coefficients = np.linalg.solve(weighted @ design[:100], weighted @ y)
    np.testing.assert_allclose(fit.seasonal_profile(), coefficients[:6] - coefficients[:6].mean())
    assert fit.bse["trend"] ** 2 == pytest.approx(np.linalg.inv(weighted @ design[:100])[-1, -1])
    rest = conditional(covariance, np.r_[y, [np.nan] * 12] - design @ coefficients)[0]
    np.testing.assert_allclose(fit.forecast(12)["mean"], design[100:] @ coefficients + rest)


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2020-01-01", periods=63, freq="30min"),
        pd.date_range("2021-03-25 12:00", periods=63, freq="h", tz="Europe/London"),
        pd.date_range("2021-01-27", periods=63, freq="D", tz="Europe/London"),
        pd.date_range("2000-01-31", periods=63, freq="ME"),
        pd.date_range("2000-01-01", periods=63, freq="QS"),
        pd.date_range("2000-01-15", periods=63, freq=pd.DateOffset(months=1)),
        pd.bdate_range("2020-01-01", periods=63),
        pd.period_range("2000-01", periods=63, freq="M"),
        pd.timedelta_range(0, periods=63, freq="5s"),
        pd.Index(np.arange(1700, 2015, 5)),
    ],
    ids=lambda index: str(getattr(index, "freq", "years")),
)
@pytest.mark.parametrize("absent", [[], [10, 30]])
def test_the_index_is_continued_and_survives_saving(index, absent, tmp_path):
    y = pd.Series(np.random.default_rng(5).standard_normal(60), list(index[:60])).drop(
        index[absent]
    )
    fit = sf.Sarfima().fit(y)
    assert list(fit.forecast(3).index) == list(index[60:])
    fit.save(tmp_path / "fit.json")
    assert list(sf.load(tmp_path / "fit.json").forecast(3).index) == list(index[60:])


@pytest.mark.parametrize(("transform", "power"), [("log", 0.0), (0.5, 0.5), (1.5, 1.5)])
def test_transformed_fits_forecast_on_the_original_scale(transform, power):
    y = np.exp(3 + make(sf.Sarfima(), 0.15, d=0.3).simulate(200, rng=6))
    fit, plain = sf.Sarfima().fit(y, transform=transform), sf.Sarfima().fit(stats.boxcox(y, power))
    assert fit.llf == pytest.approx(plain.llf + (power - 1) * np.log(y).sum())
    found, inner = fit.forecast(1).iloc[0], plain.forecast(1).iloc[0]
    np.testing.assert_allclose(
        stats.boxcox(found[["median", "lower", "upper"]], power), inner[["mean", "lower", "upper"]]
    )
    draws = stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000, inner["mean"], inner["se"])
    levels = np.exp(draws) if power == 0 else np.maximum(1 + power * draws, 0) ** (1 / power)
    np.testing.assert_allclose(found[["mean", "se"]], [levels.mean(), levels.std()], rtol=1e-3)


def test_the_box_cox_power_is_found_and_counted():
    y = (8 + make(sf.Sarfima(), 1.5, d=0.2).simulate(3000, rng=7)) ** 2
    fit = sf.Sarfima().fit(y, transform="boxcox")
    assert fit.transform.power == pytest.approx(0.5, abs=0.11)
    assert fit.aic == pytest.approx(2 * 4 - 2 * fit.llf)


def test_apply_keeps_the_estimates_and_the_seasons_phase():
    process = make(sf.Sarfima(p=1), d=0.2, ar_L1=0.3)
    y = pd.Series(
        process.simulate(200, rng=8) + 5 * (np.arange(200) % 7 == 0),
        pd.date_range("2020", periods=200),
    )
    fit = sf.Sarfima().fit(y[:150], method="exact", trend="ct", seasonal_means=7)
    assert fit.apply(y[:150]).llf == pytest.approx(fit.llf)
    longer, later = fit.apply(y), fit.apply(y[101:])
    pd.testing.assert_series_equal(longer.params, fit.params)
    pd.testing.assert_series_equal(longer.bse, fit.bse)
    assert longer.resid.iloc[150] == pytest.approx(y.iloc[150] - fit.forecast(1)["mean"].iloc[0])
    np.testing.assert_allclose(later.errors, longer.errors[101:], atol=1e-10)
    with pytest.raises(sf.ModelError, match="before `apply`"):
        longer.bootstrap(5)


def test_apply_takes_an_array_from_the_start_and_refuses_another_grid():
    values = make(sf.Sarfima(), d=0.2).simulate(60, rng=9) + np.arange(60)
    fit = sf.Sarfima().fit(pd.Series(values, range(1900, 1960)), method="exact", trend="ct")
    assert fit.apply(values).llf == pytest.approx(fit.llf)
    dated = sf.Sarfima().fit(
        pd.Series(values, pd.date_range("2020", periods=60, freq="MS")), trend="ct"
    )
    for other in (
        dated.y.to_period(),
        dated.y.tz_localize("UTC"),
        dated.y.set_axis(pd.date_range("2020", periods=60, freq="h")),
    ):
        with pytest.raises(sf.DataError, match="not on the fit's grid"):
            dated.apply(other)


def test_regressors_follow_their_dates_and_names():
    rng = np.random.default_rng(10)
    x = pd.DataFrame(rng.standard_normal((70, 2)), pd.date_range("2020", periods=70), ["x1", "b"])
    y = (3 * x["x1"] + rng.standard_normal(70))[:60]
    fit = sf.Sarfima().fit(y, {name: x[name][::-1] for name in x})
    assert fit.params["x1"] == pytest.approx(3, abs=0.4)
    expected = fit.forecast(3, x[60:63].to_numpy())
    pd.testing.assert_frame_equal(fit.forecast(3, x.iloc[::-1, ::-1]), expected)
    with pytest.raises(sf.DataError, match="lacks 2020-03-01"):
        fit.forecast(3, x[:3])
    with pytest.raises(sf.DataError, match="each of x1, b"):
        fit.forecast(1, {"b": 0.0, "typo": 1.0})


@pytest.mark.parametrize("transform", [None, "log"])
@pytest.mark.filterwarnings("ignore::sarfima.BoundaryWarning")
def test_units_do_not_sway_a_search_that_starts_on_a_gap(transform):
    y = np.exp(make(sf.Sarfima(), 0.3, d=0.3).simulate(120, rng=11))
    y[0] = np.nan
    for model in (sf.Sarfima(r=range(2)), sf.Sarfima(r=1)):
        small, large = (model.fit(k * y, transform=transform) for k in (1, 1e6))
        assert small.nobs == large.nobs == 118
        assert small.llf == pytest.approx(large.llf + 118 * np.log(1e6), abs=1e-4)
