"""The sktime forecaster, by sktime's own checks and against the library."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm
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
