"""The sktime forecaster, by sktime's own checks and against the library."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm
from sktime.forecasting.base import ForecastingHorizon
from sktime.forecasting.naive import NaiveForecaster
from sktime.utils.estimator_checks import check_estimator

import sarfima as sf
from sarfima.sktime import SarfimaForecaster


@pytest.mark.parametrize("model", ["combine", sf.Sarfima()])
@pytest.mark.filterwarnings("ignore::sarfima.errors.BoundaryWarning")
def test_some_of_sktimes_own_checks(model):
    """.ci/run runs them all."""
    forecaster = SarfimaForecaster(None, model, None, outliers=False)
    names = ["test_fit_does_not_overwrite_hyper_params", "test_persistence_via_pickle"]
    assert check_estimator(forecaster, raise_exceptions=True, tests_to_run=names, verbose=False)


@pytest.fixture(scope="module")
def generated():
    rng, months = np.random.default_rng(1), pd.period_range("2000-01", periods=64, freq="M")
    x = pd.DataFrame(rng.normal(size=(64, 2)), months, ["price", "heat"])
    return (50 + 3 * x["price"] + rng.normal(size=64)).rename("sold"), x


def test_forecasts_are_those_of_combine(generated):
    y, x = generated
    expected = sf.combine(y[:60], [], exog=x[:60]).forecast(4, x[60:], 0.8).iloc[[1, 3]]
    forecaster = SarfimaForecaster([]).fit(y[:60], x[:60])
    ahead = x.iloc[[61, 63], ::-1]
    np.testing.assert_allclose(forecaster.predict([2, 4], ahead), expected["mean"])
    limits = forecaster.predict_interval([2, 4], ahead, 0.8)
    np.testing.assert_allclose(limits, expected[["lower", "upper"]])
    assert limits.index.equals(expected.index)
    with pytest.raises(sf.DataError, match="price, heat"):
        forecaster.predict([2, 4])


def test_an_update_keeps_or_renews_the_estimates(generated):
    y, model = generated[0], sf.Sarfima()
    forecaster = SarfimaForecaster(model=model).fit(y[:50])
    kept = model.fit(y[:50]).apply(y[:60]).forecast(1).iloc[0]
    quantile = forecaster.update(y[50:60], update_params=False).predict_quantiles(1, alpha=0.3)
    assert quantile.iloc[0, 0] == pytest.approx(norm.ppf(0.3, kept["mean"], kept["se"]))
    renewed = forecaster.update(y[60:]).predict(1)
    np.testing.assert_allclose(renewed, model.fit(y).forecast(1)["mean"])


@pytest.mark.parametrize(
    ("index", "fh", "steps"),
    [
        (pd.RangeIndex(0, 320, 5), [1, 2, 5], [1, 2, 5]),
        (pd.Index(5 * np.arange(64)), ForecastingHorizon([320, 330], is_relative=False), [1, 3]),
        (pd.date_range("2020", periods=64), pd.to_timedelta([1, 4], unit="D"), [1, 4]),
        (pd.date_range("2020", periods=64, freq="6h"), [pd.Timedelta(days=1)], [4]),
        (pd.period_range("2020", periods=64, freq="2M"), [1, 3], [1, 3]),
    ],
)
def test_a_horizon_is_labelled_as_sktime_labels_it(generated, index, fh, steps):
    y, model = generated[0].set_axis(index), sf.Sarfima()
    found = SarfimaForecaster(model=model).fit(y).predict(fh)
    assert found.index.equals(NaiveForecaster().fit(y).predict(fh).index)
    expected = model.fit(y.to_numpy()).forecast(5)["mean"]
    np.testing.assert_allclose(found, expected.iloc[np.array(steps) - 1])


@pytest.mark.parametrize("absent", [False, True])
def test_months_that_are_always_missing_take_the_next_that_is_not(generated, absent):
    y, x = generated
    y = y.mask(y.index.month <= 2)[:58]
    y, options = y.dropna() if absent else y, {"transform": None, "outliers": False}
    forecaster = SarfimaForecaster([], **options).fit(y, x.loc[y.index])
    with pytest.warns(sf.DataWarning, match="never has such a time as 2005-01"):
        found = forecaster.predict(range(1, 7), x[58:])
    expected = sf.combine(y, [], exog=x, **options).forecast(4, x)["mean"]
    np.testing.assert_allclose(found, expected.iloc[[0, 1, 2, 2, 2, 3]])
    assert found.index.equals(x.index[58:])


@pytest.mark.parametrize("renew", [False, True])
def test_an_update_with_older_rows_keeps_the_later_ones(generated, renew):
    y, model = generated[0], sf.Sarfima()
    revised = y.mask(y.index.year == 2002, y + 1)
    forecaster = SarfimaForecaster(model=model).fit(y[:60])
    forecaster.update(revised[24:36], update_params=renew)
    fit = model.fit(revised[:60] if renew else y[:60])
    np.testing.assert_array_equal(forecaster.result_.y, revised[:60])
    found = forecaster.predict(1)
    assert found.index.equals(NaiveForecaster().fit(y[:60]).update(y[24:36]).predict(1).index)
    np.testing.assert_allclose(found, fit.apply(revised[:36]).forecast(1)["mean"])
    found = forecaster.update(y[60:], update_params=False).predict(1)
    np.testing.assert_allclose(found, fit.apply(revised).forecast(1)["mean"])


@pytest.mark.parametrize("row", [0, 1, 3])
def test_a_missing_future_regressor_is_refused(generated, row):
    y, x = generated
    forecaster, ahead = SarfimaForecaster(model=sf.Sarfima()).fit(y[:60], x[:60]), x[60:].copy()
    ahead.iloc[row, 0] = np.nan
    with pytest.raises(sf.DataError, match="missing values"):
        forecaster.predict([1, 2, 3, 4], ahead)
