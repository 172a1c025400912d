"""`memory=False`, against statsmodels and against the same model with its memory held at 0."""

import numpy as np
import pytest
from statsmodels.tsa.arima.model import ARIMA

import sarfima as sf

ORDERS = {"p": 1, "seasons": [sf.Season(4, Q=1)]}
PLAIN = sf.Sarfima(**ORDERS, memory=False)
Y = PLAIN.process({"ar.L1": 0.5, "ma.S4.L1": 0.4, "sigma": 2}).simulate(200, rng=1) + 3


def test_it_is_the_arima_of_statsmodels():
    ours = PLAIN.fit(Y, method="exact")
    theirs = ARIMA(Y, order=(1, 0, 0), seasonal_order=(0, 0, 1, 4)).fit()
    assert str(PLAIN) == "Sarfima(1,0,0)(0,0,1)[4]"
    assert list(ours.params.index) == ["ar.L1", "ma.S4.L1", "sigma", "const"]
    np.testing.assert_allclose(ours.params.iloc[[3, 0, 1]], theirs.params[:3], atol=1e-3)
    assert ours.aicc == pytest.approx(theirs.aicc, abs=1e-4)
    np.testing.assert_allclose(ours.forecast(5)["mean"], theirs.forecast(5), atol=2e-3)


@pytest.mark.parametrize(
    "method", ["exact", "exact-reml", "whittle", "debiased-whittle", "css", "two-stage"]
)
@pytest.mark.parametrize("orders", [ORDERS, {"q": 1}, {}])
def test_it_is_the_model_with_its_memory_held_at_zero(method, orders, tmp_path):
    full, plain = sf.Sarfima(**orders), sf.Sarfima(**orders, memory=False)
    held = full.fit(Y, method=method, fixed=dict.fromkeys(full.memory_names, 0))
    plain.fit(Y, method=method).save(tmp_path / "fit.json")
    fit = sf.load(tmp_path / "fit.json")
    assert fit.model == plain and "std. error" in fit.summary()
    np.testing.assert_allclose(fit.params, held.params[fit.params.index], atol=1e-5)
    np.testing.assert_allclose(fit.bse, held.bse[fit.params.index], rtol=1e-3)
    assert plain.fit_many(Y[None], method)["llf"][0] == pytest.approx(held.llf, abs=1e-4)


def test_sums_have_no_memory_either():
    values = {"ar.L1": 0.8, "sigma": 1}
    sums = sf.Sarfima(p=1, memory=False).process(values).aggregate(3)
    assert list(sums.params.index) == ["ar.L1", "ma.L1", "sigma"]
    assert sums.params["ar.L1"] == pytest.approx(0.8**3)


def test_hurst_follows_the_whole_order_at_zero():
    held = {"d": 0.1, "D.4": 0.2}
    assert sf.Sarfima(seasons=4).fit(Y, fixed=held).hurst == pytest.approx(0.8)
    assert np.isnan(sf.Sarfima(seasons=sf.Season(4, R=1)).fit(Y, fixed=held).hurst)
    assert PLAIN.fit(Y).hurst == 0.5
