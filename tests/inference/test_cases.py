"""Situations that users of other packages have run into, and bad input."""

import numpy as np
import pandas as pd
import pytest

import sarfima as sf
from sarfima.fitting import single as fitting
from zoo import make

NOISE = np.random.default_rng(1).standard_normal(100)


@pytest.mark.parametrize(
    "method", ["auto", "exact", "whittle", "debiased-whittle", "css", "two-stage"]
)
def test_a_regressor_is_estimated_with_the_memory_and_needed_for_forecasts(method):
    x = pd.Series(np.random.default_rng(2).standard_normal(500), name="price")
    y = 2 + 3 * x + make(sf.Sarfima(), d=0.3).simulate(500, rng=3)
    fit = sf.Sarfima().fit(y, x, method=method)
    assert fit.params["price"] == pytest.approx(3, abs=0.13)
    assert fit.bse["price"] == pytest.approx(0.043, abs=0.006)
    assert fit.params["d"] == pytest.approx(0.3, abs=0.1)
    gain = fit.forecast(2, [1, 2])["mean"] - fit.forecast(2, [0, 0])["mean"]
    np.testing.assert_allclose(gain, fit.params["price"] * np.array([1, 2]))
    with pytest.raises(sf.DataError, match="future values of price"):
        fit.forecast(2)


def test_negative_memory_is_found_unless_the_papers_region_is_asked_for():
    y = make(sf.Sarfima(), d=-0.25).simulate(2000, rng=4)
    assert sf.Sarfima().fit(y).params["d"] == pytest.approx(-0.25, abs=0.05)
    assert sf.Sarfima(long_memory=True).fit(y).params["d"] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("method", ["auto", "exact", "whittle", "debiased-whittle", "css"])
def test_a_random_walk_warns_that_d_is_at_its_bound(method):
    y = np.random.default_rng(5).standard_normal(500).cumsum()
    with pytest.warns(sf.BoundaryWarning, match=r"upper bound.*difference more \(r\)"):
        fit = sf.Sarfima().fit(y, method=method)
    assert fit.converged
    assert "upper bound" in fit.summary()


def test_standard_errors_allow_for_the_trade_between_d_and_an_ar_term():
    model = sf.Sarfima(p=1)
    rows = make(model, d=0.3, ar_L1=0.5).simulate(1000, size=40, rng=6)
    errors = pd.DataFrame([model.fit(y, method="exact").bse for y in rows]).median()
    np.testing.assert_allclose(errors[["d", "ar.L1"]], [0.070, 0.078], rtol=0.15)


@pytest.mark.parametrize("method", ["auto", "whittle", "debiased-whittle"])
def test_whole_weeks_with_two_periods(method):
    model = sf.Sarfima(seasons=[48, 336])
    fit = model.fit(
        make(model, d=0.1, D_48=0.15, D_336=0.15).simulate(20_160, rng=7), method=method
    )
    np.testing.assert_allclose(fit.params[:3], [0.1, 0.15, 0.15], atol=0.025)
    assert fit.bse[:3].between(0.003, 0.01).all()


def test_the_summary_names_the_method_that_ran_and_shows_h(monkeypatch):
    y = make(sf.Sarfima(seasons=[4]), d=0.2, D_4=0.1).simulate(400, rng=8)
    fit = sf.Sarfima(seasons=[4]).fit(y)
    text = fit.summary()
    assert "exact-reml" in text
    assert f"H = {fit.params['d'] + fit.params['D.4'] + 0.5:.3f}" in text and text.count("H =") == 1
    variance = fit.cov_params().loc[["d", "D.4"], ["d", "D.4"]].sum().sum()
    assert fit.sum_of("d", "D.4")["se"] == pytest.approx(variance**0.5)
    assert f"{variance**0.5:.4f}" in next(line for line in text.splitlines() if "d + D.4" in line)
    monkeypatch.setattr(fitting, "LONGEST_EXACT", 399)
    assert "debiased-whittle" in sf.Sarfima().fit(y).summary()


@pytest.mark.parametrize(
    "fit", [sf.Sarfima().fit, sf.auto, lambda y: sf.Carfima().fit(y, method="whittle")]
)
@pytest.mark.parametrize(
    ("y", "message"),
    [
        ([1, 1], "too short"),
        ([1, 0], "too short"),
        ([3.3] * 100, "constant"),
        ([], "empty"),
        ([*NOISE, np.inf], "infinite value at position 100"),
        (["a", "b"] * 20, "real numbers"),
        (NOISE + 1j, "real numbers"),
        (NOISE.reshape(50, 2), "one dimension"),
        (NOISE * 1e200, "Rescale"),
        ([np.nan] * 50, "too short|missing"),
        (pd.Series(NOISE, pd.date_range("2020", periods=100)[::-1]), "not in order"),
        (pd.Series(NOISE, pd.date_range("2020", periods=50).repeat(2)), "occurs twice"),
        (pd.Series(NOISE, pd.to_datetime(np.arange(100) ** 3, unit="s")), "not evenly spaced"),
    ],
)
def test_a_bad_series_never_gives_a_number(fit, y, message):
    if fit is sf.auto and message == "constant":
        assert (fit(y).forecast(2)["se"] == 0).all()
        return
    with pytest.raises(sf.DataError, match=message):
        fit(y)


@pytest.mark.parametrize(
    ("model", "arguments", "message"),
    [
        (
            sf.Sarfima(),
            {"method": "mle"},
            "auto, exact, exact-reml, whittle, debiased-whittle, css, two-stage",
        ),
        (sf.Sarfima(), {"trend": "quadratic"}, "n, c, ct"),
        (sf.Sarfima(), {"fixed": {"D": 0}}, "the parameters are: d, sigma, const"),
        (sf.Sarfima(), {"fixed": {"d": 0.75}}, "r = 1 with d = -0.25"),
        (sf.Sarfima(p=2), {"fixed": {"ar.L1": 2.5}}, "no stationary"),
        (
            sf.Sarfima(seasons=[4], long_memory=True),
            {"fixed": {"d": 0.6}},
            "no values of the other",
        ),
        (sf.Sarfima(seasons=[336]), {}, "too short for the period 336"),
        (sf.Sarfima(), {"seasonal_means": 336}, "too short for seasonal means"),
        (sf.Sarfima(), {"exog": np.ones(100)}, "'x1' is a combination of the constant"),
        (sf.Sarfima(), {"exog": np.arange(99)}, "99 rows"),
        (sf.Sarfima(), {"exog": np.r_[np.nan, np.arange(99)]}, "no value at 0"),
        (sf.Sarfima(), {"exog": 2 * NOISE}, "fit the series exactly"),
        (sf.Sarfima(), {"exog": pd.DataFrame({"d": np.arange(100)})}, "already a parameter"),
        (sf.Sarfima(), {"transform": "log"}, "needs values above 0"),
        (sf.LimitingAggregate(), {"method": "css"}, "only Sarfima"),
    ],
)
def test_bad_arguments_name_the_cause(model, arguments, message):
    with pytest.raises(sf.SarfimaError, match=message):
        model.fit(NOISE, **arguments)


def test_a_line_is_constant_after_differencing():
    with pytest.raises(sf.DataError, match="After differencing"):
        sf.Sarfima(r=1).fit(0.1 * np.arange(100))


def test_gaps_are_never_closed_or_filled():
    dated = pd.Series(NOISE, pd.date_range("2020", periods=100, freq="h"))
    marked = dated.mask(dated.index.hour == 5)
    expected = sf.Sarfima().fit(marked)
    assert expected.nobs == 96
    masked = np.ma.masked_array(NOISE, marked.isna())
    for same in (
        marked.dropna(),
        marked.reset_index(drop=True).dropna(),
        masked,
        marked.astype("Float64"),
    ):
        assert sf.Sarfima().fit(same).llf == pytest.approx(expected.llf)
    with pytest.raises(sf.DataError, match="4 missing values"):
        sf.Sarfima().fit(marked, method="whittle")


def test_the_bike_series_fits_with_its_absent_hours(public_data):
    y = sf.read_series(public_data("other/hour.csv"), "cnt")
    fit = sf.Sarfima(seasons=[24]).fit(
        y.iloc[:2000], transform="log", fixed={"d": 0.2, "D.24": 0.25}
    )
    assert y.isna().sum() == 165
    assert fit.nobs == fit.resid.count() == y.iloc[:2000].count() < 2000


def test_a_fit_is_not_changed_through_its_input_or_its_results():
    y = NOISE.copy()
    fit = sf.Sarfima().fit(y)
    expected = fit.forecast(1)
    y[:] = 0
    for result in (fit.params, fit.y, fit.resid):
        result.iloc[:] = 9.0
    pd.testing.assert_frame_equal(fit.forecast(1), expected)
    assert (fit.resid != 9).all()


def test_an_index_that_is_mostly_gaps_is_pointed_out():
    months = [100 * year + month for year in range(2000, 2003) for month in range(1, 13)]
    with pytest.warns(sf.DataWarning, match="skips 176 of its 212 steps"):
        sf.Sarfima().fit(pd.Series(NOISE[:36], months), fixed={"d": 0})


def test_a_power_that_would_round_the_values_together_is_refused():
    with pytest.raises(sf.DataError, match="Rescale"):
        sf.Sarfima().fit(1e9 * np.exp(NOISE), transform=-2)
