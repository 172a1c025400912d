"""The mixture against its members, and what a combination shares with a fit."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats

import sarfima as sf
from zoo import make

DATA = Path(__file__).parents[1] / "data"


@pytest.fixture(scope="module")
def sales():
    months = pd.date_range("2010", periods=108, freq="MS", name="month")
    wander = make(sf.Sarfima(r=1), 0.04).simulate(108, rng=1)
    return pd.Series(200 * np.exp(wander + 0.2 * np.sin(months.month / 12 * 2 * np.pi)), months)


@pytest.fixture(scope="module")
def mix(sales):
    return sf.combine(sales)


def test_the_limits_are_quantiles_of_the_members_mixed(mix):
    table = mix.forecast(12, level=[0.8, 0.95])
    limits = ["lower-80", "upper-80", "lower-95", "upper-95"]
    assert list(table) == ["mean", "se", *limits, "median"]
    assert {fit.transform is None for fit in mix.fits} == {True, False}
    below = 0
    for fit, weight in zip(mix.fits, mix.weights, strict=True):
        scale = np.log if fit.transform else np.asarray
        own = fit.forecast(12, regression_uncertainty=True)
        lower, upper = np.asarray(scale(own[["lower", "upper"]])).T[..., None]
        student = stats.t.ppf(0.975, fit.nobs - len(fit.params) + len(fit.fixed))
        deviation = (upper - lower) / 2 * student / stats.norm.ppf(0.975) ** 2
        shares = stats.norm.cdf(scale(table[[*limits, "median"]]), (upper + lower) / 2, deviation)
        below += weight * shares
    np.testing.assert_allclose(below, np.tile([0.1, 0.9, 0.025, 0.975, 0.5], (12, 1)), atol=1e-7)


def test_paths_have_the_forecasts_moments(mix):
    table, paths = mix.forecast(6), mix.simulate(6, 20_000, rng=2)
    np.testing.assert_allclose(paths.mean(axis=1), table["mean"], rtol=3e-3)
    np.testing.assert_allclose(paths.std(axis=1), table["se"], rtol=0.03)


def test_the_options_bind_every_member(sales):
    plain = sf.combine(sales, transform=None, memory=False)
    assert all(fit.transform is None and "d" not in fit.params for fit in plain.fits)
    assert plain.weights.sum() == pytest.approx(1)
    assert "12 (a year)" in plain.summary()


def test_saving_and_applying_keep_the_forecast(mix, sales, tmp_path):
    mix.save(tmp_path / "mix.json")
    loaded = sf.load(tmp_path / "mix.json")
    assert loaded.summary() == mix.summary()
    pd.testing.assert_frame_equal(loaded.forecast(9), mix.forecast(9))
    pd.testing.assert_frame_equal(loaded.apply(sales).forecast(9), mix.forecast(9), rtol=1e-3)
    record = json.loads((tmp_path / "mix.json").read_text())
    (tmp_path / "mix.json").write_text(json.dumps(record | {"weights": [1.0]}))
    with pytest.raises(sf.FileFormatError, match="weights"):
        sf.load(tmp_path / "mix.json")


def test_a_file_of_version_2_opens_whole():
    saved = sf.load(DATA / "combination-version-2.json")
    expected = pd.read_csv(DATA / "combination-version-2-forecast.csv", index_col=0)
    table = saved.forecast(4, {"kind": ["a", "b", "b", "a"]})
    np.testing.assert_allclose(table, expected, rtol=1e-7)
    assert saved.outliers["kind"].tolist() == ["outlier"]


def test_a_backtest_gives_each_fit_the_past_of_its_regressors():
    rng = np.random.default_rng(3)
    x = pd.DataFrame({"x": rng.standard_normal(120)})
    y = 5 * x["x"] + 0.1 * rng.standard_normal(120)
    for model in (sf.combine, sf.Sarfima(), None):
        assert sf.backtest(y, 4, 2, model=model, exog=x).scores().loc[4, "mae"] < 0.2


def test_the_plot_draws_the_mixtures_mean(mix):
    line = sf.plots.forecast(mix, 12).lines[-1]
    np.testing.assert_allclose(line.get_ydata(), mix.forecast(12)["mean"])


def test_after_apply_the_regression_is_as_well_known_as_its_own_data_made_it():
    y = make(sf.Sarfima(), d=0.2).simulate(1000, rng=4)
    fit = sf.Sarfima().fit(y, trend="ct")
    applied = fit.apply(y[:8])
    covariance = linalg.toeplitz(fit.process.acvf(57))
    weights = np.linalg.solve(covariance[:8, :8], covariance[:8, 8:]).T
    rows = np.column_stack([np.ones(58), np.arange(1, 59)])
    left = rows[8:] - weights @ rows[:8]
    known = fit.cov_params().loc[["const", "trend"], ["const", "trend"]].to_numpy()
    variance = covariance[8:, 8:] - weights @ covariance[:8, 8:] + left @ known @ left.T
    table = applied.forecast(50, regression_uncertainty=True)
    np.testing.assert_allclose(table["se"], np.sqrt(variance.diagonal()))


def test_several_levels_are_the_single_ones_side_by_side(sales):
    fit = sf.Sarfima(r=1, memory=False).fit(sales)
    both = fit.forecast(3, level=[0.8, 0.975])
    assert list(both) == ["mean", "se", "lower-80", "upper-80", "lower-97.5", "upper-97.5"]
    np.testing.assert_allclose(both["upper-80"], both["mean"] + 1.2815516 * both["se"])


def test_the_median_of_small_counts_is_a_count():
    y = np.random.default_rng(1).poisson(2.2, 300)
    table = sf.combine(y).forecast(5, level=[0.1, 0.95])
    assert (table["median"] == stats.poisson.median(2.2)).all()
    assert (table["lower-10"] <= 2).all() and (table["upper-10"] >= 2).all()
    assert (sf.combine(y + np.random.default_rng(2).random(300)).forecast(5)["median"] % 1).all()


def test_a_profile_whose_hours_each_have_a_trend_goes_on():
    rng, times = np.random.default_rng(3), np.arange(24 * 22)
    truth = 50 + rng.normal(0, 5, 24)[times % 24] + rng.normal(0, 0.5, 24)[times % 24] * times / 24
    y = truth[:-48] + rng.normal(0, 0.3, times.size - 48)
    assert np.abs(sf.combine(y, 24).forecast(48)["median"] - truth[-48:]).mean() < 0.2
