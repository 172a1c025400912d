"""Fills, paths and totals, against conditioning on a dense covariance matrix."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import toeplitz

import sarfima as sf
from sarfima.processes import costs, gaps
from sarfima.processes.filters import difference
from sarfima.results.fit import solution_of

SIZE, STEPS = 80, 45
MISSING = [0, 5, 6, 7, 20, 41, 66, 74, 76, 78, 79]
DATES = pd.date_range("2023-01-01", periods=SIZE + STEPS)  # The series ends on 21 March.
X = np.random.default_rng(0).normal(size=SIZE + STEPS)
HELD = {"d": 0.3, "ar.L1": 0.4, "sigma": 0.2}
MODELS = {
    "stationary": (sf.Sarfima(p=1), HELD),
    "differenced": (sf.Sarfima(p=1, r=1, seasons=[sf.Season(7, R=1)]), HELD | {"D.7": -0.2}),
}


def fitted(name, transform=None, missing=MISSING):
    model, held = MODELS[name]
    y = pd.Series(model.process(held).simulate(SIZE, rng=1) + 0.5 * X[:SIZE], DATES[:SIZE])
    y.iloc[missing] = np.nan
    return model.fit(np.exp(y) if transform else y, X[:SIZE], fixed=held, transform=transform)


def dense(fit, free=False):
    """The mean and covariance of past and future on the transformed scale. With `free`, the
    coefficients are unknowns too."""
    levels = np.r_[np.log(fit.y) if fit.transform else fit.y, np.full(STEPS, np.nan)]
    unknown, differences = np.isnan(levels), fit.model.differences
    units = difference(np.eye(levels.size), differences)
    rows = np.vstack([np.ones(units.shape[1]), difference(X, differences)])
    inverse = np.linalg.inv(toeplitz(fit.process.acvf(units.shape[1] - 1)))
    errors = np.nan_to_num(levels) @ units - fit.params[["const", "x1"]].to_numpy() @ rows
    design = np.vstack([units[unknown], rows]) if free else units[unknown]
    own = np.linalg.inv(design @ inverse @ design.T)
    count, covariance = unknown.sum(), np.zeros((levels.size, levels.size))
    levels[unknown] = -(own @ design @ inverse @ errors)[:count]
    covariance[np.ix_(unknown, unknown)] = own[:count, :count]
    return levels, covariance


each_model = pytest.mark.parametrize("name", MODELS)
either_way = pytest.mark.parametrize("free", [False, True])


@each_model
@either_way
def test_fill(name, free):
    fit = fitted(name)
    mean, covariance = dense(fit, free)
    table, error = fit.fill(0.9, regression_uncertainty=free), covariance.diagonal()[:SIZE] ** 0.5
    np.testing.assert_allclose(table["mean"], mean[:SIZE], atol=1e-8)
    np.testing.assert_allclose(table["se"], error, atol=1e-8)
    np.testing.assert_allclose(table["upper"], mean[:SIZE] + 1.6448536 * error, atol=1e-7)
    assert table["lower"][fit.y.notna()].equals(fit.y.dropna().rename("lower"))


@each_model
def test_fill_under_a_logarithm_is_lognormal(name):
    fit = fitted(name, "log")
    mean, covariance = (part[:SIZE] for part in dense(fit))
    table = fit.fill()
    np.testing.assert_allclose(table["median"], np.exp(mean), rtol=1e-8)
    np.testing.assert_allclose(table["mean"], np.exp(mean + covariance.diagonal() / 2), rtol=1e-8)


def test_a_complete_series_is_its_own_fill():
    fit = fitted("differenced", "log", missing=[])
    assert (fit.fill()["mean"] == fit.y).all()


def test_a_missing_regressor_is_bridged_and_named(tmp_path):
    y, x = fitted("stationary").y + 50, pd.Series(X[:SIZE] + 100, DATES[:SIZE], name="heat")
    x.iloc[20] = np.nan
    sf.Sarfima().fit(y, x, fixed={"d": 0.3}).save(tmp_path / "fit.json")
    with pytest.warns(sf.DataWarning, match="At 1 of the missing times, heat"):
        table = sf.load(tmp_path / "fit.json").fill()
    expected = sf.Sarfima().fit(y, x.interpolate(), fixed={"d": 0.3}).fill()
    pd.testing.assert_frame_equal(table, expected)


@each_model
def test_fitted_values_are_forecasts_of_one_step(name):
    fit = fitted(name, "log")
    for time in (22, 42, 77):
        ahead = fit.apply(fit.y[:time], X[:time]).forecast(1, X[time : time + 1])
        assert fit.fittedvalues[DATES[time]] == pytest.approx(ahead["median"].iloc[0], rel=1e-8)
    plain = fitted(name)
    np.testing.assert_allclose(
        plain.fittedvalues + plain.resid, plain.y[plain.resid.index].mask(plain.resid.isna())
    )


@each_model
@either_way
def test_paths_have_the_conditional_distribution(name, free):
    fit = fitted(name)
    mean, covariance = dense(fit, free)
    paths = fit.simulate(STEPS, 20_000, 1, exog=X[SIZE:], regression_uncertainty=free)
    assert paths.index.equals(DATES[SIZE:])
    root = np.linalg.cholesky(covariance[SIZE:, SIZE:])
    white = np.linalg.solve(root, paths.to_numpy() - mean[SIZE:, None])
    np.testing.assert_allclose(white @ white.T / 20_000, np.eye(STEPS), atol=0.04)
    few = fit.simulate(STEPS, 3, 1, exog=X[SIZE:], regression_uncertainty=free)
    pd.testing.assert_frame_equal(few, paths.iloc[:, :3])


def test_long_paths_are_drawn_in_blocks():
    fit = sf.Sarfima().fit(fitted("stationary").y, fixed={"d": 0.4})
    totals = fit.simulate(600, 4000, rng=2).to_numpy().reshape(2, 300, -1).sum(axis=1)
    np.testing.assert_allclose(totals.std(axis=1), fit.forecast(600, every=300)["se"], rtol=0.05)


@each_model
@either_way
@pytest.mark.parametrize("missing", [MISSING, MISSING[:-2], list(range(55, SIZE)), []])
@pytest.mark.parametrize(("every", "edges"), [("1month", [59, 90, 120]), (20, [80, 100, 120])])
def test_totals(name, free, missing, every, edges):
    fit = fitted(name, missing=missing)
    mean, covariance = dense(fit, free)
    with pytest.warns(sf.DataWarning, match="its 5 steps"):
        table = fit.forecast(STEPS, X[SIZE:], every=every, regression_uncertainty=free)
    spans = [slice(*edges[k : k + 2]) for k in range(2)]
    assert table.index.equals(DATES[edges[:-1]])
    np.testing.assert_allclose(table["mean"], [mean[s].sum() for s in spans], rtol=1e-7)
    np.testing.assert_allclose(table["se"] ** 2, [covariance[s, s].sum() for s in spans], rtol=1e-7)


def test_totals_under_a_logarithm():
    fit = fitted("stationary", "log")
    mean, covariance = (part[59:90] for part in dense(fit))
    draws = np.random.default_rng(0).multivariate_normal(mean, covariance[:, 59:90], 50_000)
    totals = np.exp(draws).sum(axis=1)
    table = fit.forecast(10, X[SIZE:90], every="month", rng=1)
    expected = [totals.mean(), totals.std(), *np.quantile(totals, [0.025, 0.975, 0.5])]
    np.testing.assert_allclose(table.iloc[0], expected, atol=0.08 * totals.std())
    assert table.equals(fit.forecast(10, X[SIZE:90], every="month", rng=1))


def test_a_floor_binds_paths_and_fills_and_does_not_inflate_totals():
    y = np.random.default_rng(0).poisson(0.3, 600).astype(float)
    y[[5, 9]] = np.nan
    solution = solution_of(sf.Sarfima(memory=False).fit(y))
    fit = sf.Fit(replace(solution, data=replace(solution.data, floor=0.0)))
    assert fit.simulate(20, rng=1).min(axis=None) == fit.fill()["lower"][5] == 0
    total, rate = fit.forecast(400, every=400, rng=1).iloc[0], np.nanmean(y)
    assert total["mean"] == pytest.approx(400 * rate)
    assert total["upper"] - total["lower"] == pytest.approx(3.92 * (400 * rate) ** 0.5, rel=0.1)
    assert fit.forecast(2, every=2, rng=1)["lower"].iloc[0] == 0


def ones(index):
    """A fit whose totals count their values."""
    y = pd.Series(1 + 1e-9 * np.random.default_rng(0).normal(size=len(index)), index)
    return sf.Sarfima(memory=False).fit(y)


BERLIN = {"tz": "Europe/Berlin", "periods": 60}


@pytest.mark.filterwarnings("ignore:The last period")
@pytest.mark.parametrize(
    ("index", "steps", "every", "counts", "first"),
    [
        (
            pd.date_range(end="2023-10-28 20:00", freq="h", **BERLIN),
            60,
            "1day",
            [24, 25, 24],
            "2023-10-28",
        ),
        (
            pd.date_range(end="2023-10-29 01:00", freq="30min", **BERLIN),
            7,
            "1h",
            [2] * 4,
            "2023-10-29 01:00",
        ),
        (pd.date_range("2020-01-31", periods=10, freq="ME"), 14, "1year", [12, 12], "2020-01-01"),
        (pd.period_range("2020Q1", periods=12, freq="Q"), 9, "1year", [4, 4], "2023-01-01"),
        (pd.bdate_range(end="2024-01-17", periods=40), 31, "1month", [23, 21], "2024-01-01"),
        (pd.date_range(end="2024-01-17", periods=40), 11, "1week", [7, 7], "2024-01-15"),
    ],
)
def test_the_calendar(index, steps, every, counts, first):
    table = ones(index).forecast(steps, every=every)
    np.testing.assert_allclose(table["mean"], counts, rtol=1e-6)
    assert table.index[0].tz_localize(None) == pd.Timestamp(first)


@pytest.mark.parametrize(
    ("index", "steps", "every", "message"),
    [
        (DATES[:40], 5, "1month", "at least 19 steps"),
        (DATES[:40], 5, 7, "at least 7 steps"),
        (DATES[:40], 5, 0, "every"),
        (DATES[:40], 5, "1h", "disaggregate"),
        (DATES[:40], 5, "fortnight", "cannot read"),
        (DATES[5:40], 400, "1year", "lacks its beginning"),
        (pd.RangeIndex(40), 5, "1month", "dates"),
    ],
)
def test_totals_that_cannot_be_given(index, steps, every, message):
    with pytest.raises(sf.SarfimaError, match=message):
        ones(index).forecast(steps, every=every)


def with_gaps(size, share, rng=1):
    y = sf.Sarfima(p=1).process({"d": 0.25, "ar.L1": 0.3, "sigma": 1}).simulate(size, rng=rng)
    return np.where(np.random.default_rng(rng).random(size) < share, np.nan, y)


def test_past_its_budget_the_default_fit_is_banded_and_says_so(monkeypatch):
    y, model = with_gaps(1500, 0.4), sf.Sarfima(p=1)
    exact = model.fit(y)
    errors, filled = exact.bse, exact.fill()
    monkeypatch.setattr(costs, "cost", lambda gaps, order: 0.0 if order < 150 else np.inf)
    banded = model.fit(y)
    assert (exact.method, exact.notes, banded.method) == ("exact-reml", (), "banded-reml")
    assert "approximate" in banded.notes[0]
    assert (abs(banded.params - exact.params) < 0.1 * errors).all()
    np.testing.assert_allclose(banded.bse["d"], errors["d"], rtol=0.05)
    np.testing.assert_allclose(banded.fill()["se"], filled["se"], rtol=0.01)
    with pytest.raises(sf.DataError, match="past the limit of the exact"):
        model.fit(y, method="exact")


def test_errors_across_a_gap_longer_than_the_band(monkeypatch):
    y, model = with_gaps(1500, 0), sf.Sarfima(r=1)
    y[400:1000] = np.nan
    fit = model.fit(y, fixed={"d": 0.3, "sigma": 1})
    exact = fit.fill()
    monkeypatch.setattr(costs, "cost", lambda gaps, order: 0.0 if order < 40 else np.inf)
    np.testing.assert_allclose(fit.fill(), exact, rtol=0.02, atol=0.02 * exact["se"].max())


def test_the_debiased_likelihood_takes_gaps():
    y, model = with_gaps(3000, 0.2), sf.Sarfima(p=1)
    exact, masked = model.fit(y), model.fit(y, method="debiased-whittle")
    assert abs(masked.params["d"] - exact.params["d"]) < 2 * exact.bse["d"]
    assert 1 < masked.bse["d"] / exact.bse["d"] < 1.5
    y[::2] = np.nan
    with pytest.raises(sf.DataError, match="Most differences"):
        sf.Sarfima(r=1).fit(y, method="debiased-whittle")


def test_too_many_gaps_are_refused(monkeypatch):
    monkeypatch.setattr(gaps, "MAX_MISSING", 10)
    with pytest.raises(sf.DataError, match="past the limit of 10"):
        sf.Sarfima().fit(with_gaps(200, 0.3))
