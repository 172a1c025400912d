"""Autocovariances and integrals of the density, against closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special
from statsmodels.tsa.arima_process import arma_acovf

import sarfima as sf
from references import acvf_by_adaptive_quadrature, dense_covariance, fractional_noise_acvf
from zoo import every_process, make

quick = settings(derandomize=True, deadline=None, max_examples=25)
memory, root = st.floats(-0.49, 0.499), st.floats(-0.999, 0.999)


def general(model, **params):
    """The same Sarfima process, as one that has no closed form."""
    return make(sf.FiniteAggregate(1, p=model.p, q=model.q, seasons=model.seasons), **params)


@pytest.mark.parametrize("d", [-0.49, -0.2, 0.3, 0.4999])
@pytest.mark.parametrize("build", [make, general])
def test_fractional_noise_at_far_lags(build, d):
    expected = fractional_noise_acvf(d, np.arange(50_001))
    np.testing.assert_allclose(
        build(sf.Sarfima(), d=d).acvf(50_000), expected, rtol=0, atol=1e-9 * expected[0]
    )


@quick
@given(memory, root, root, st.sampled_from([1, 12]))
def test_the_closed_form_equals_quadrature(d, phi, theta, period):
    model = sf.Sarfima(p=1, q=1) if period == 1 else sf.Sarfima(seasons=[sf.Season(12, 1, 1)])
    names = ("d", "ar_L1", "ma_L1") if period == 1 else ("D_12", "ar_S12_L1", "ma_S12_L1")
    params = dict(zip(names, (d, phi, theta), strict=True))
    closed = make(model, **params).acvf(300)
    np.testing.assert_allclose(
        general(model, **params).acvf(300), closed, rtol=0, atol=1e-8 * closed[0]
    )


@quick
@given(st.floats(-0.45, 0.45), st.floats(0.01, 0.49), st.integers(0, 4), st.integers(2, 30))
def test_any_limiting_aggregate_has_a_valid_covariance(total, seasonal, r, period):
    d = max(total - seasonal, -0.45)
    process = make(sf.LimitingAggregate(r=r, seasons=[period]), d=d, **{f"D_{period}": seasonal})
    assert np.linalg.eigvalsh(dense_covariance(process, 60)).min() > 0
    long = process.acvf(3000)
    np.testing.assert_allclose(process.acvf(5), long[:6], rtol=0, atol=1e-9 * long[0])


@pytest.mark.parametrize("d", [-0.45, 0.1, 0.45])
def test_the_plain_limiting_aggregate_is_fractional_gaussian_noise(d):
    lags, power = np.arange(200.0), 2 * d + 1
    expected = (np.abs(lags - 1) ** power - 2 * lags**power + (lags + 1) ** power) / 2
    scale = np.pi / (2 * special.gamma(power + 1) * np.cos(np.pi * d))
    np.testing.assert_allclose(
        make(sf.LimitingAggregate(), d=d).acvf(199), scale * expected, atol=1e-9
    )


def test_sums_of_a_random_walk_have_workings_correlation():
    acvf = make(sf.LimitingAggregate(r=1)).acvf(3)
    np.testing.assert_allclose(acvf / acvf[0], [1, 0.25, 0, 0], atol=1e-12)


def test_carfima_without_memory_is_ornstein_uhlenbeck():
    expected = 4 * np.exp(-0.7 * np.arange(11)) / 1.4
    np.testing.assert_allclose(make(sf.Carfima(), 2.0, alpha_1=-0.7).acvf(10), expected, atol=1e-10)


@pytest.mark.filterwarnings("ignore::scipy.integrate.IntegrationWarning")
@pytest.mark.parametrize(
    ("process", "poles"),
    [
        (make(sf.Gegenbauer(p=1), d=0.3, ar_L1=0.5, frequency=0.7), [0.7]),
        (make(sf.Carfima(p=2, q=1), d=-0.3, alpha_1=-2, alpha_2=-0.5, beta_1=0.4), []),
    ],
)
def test_other_models_equal_adaptive_quadrature(process, poles):
    expected = [acvf_by_adaptive_quadrature(process.spectrum, lag, poles) for lag in (0, 5)]
    np.testing.assert_allclose(process.acvf(5)[[0, 5]], expected, rtol=0, atol=1e-8 * expected[0])


def test_the_signs_are_those_of_statsmodels():
    process = make(sf.Sarfima(p=3, q=1), ar_L1=1.625, ar_L2=-0.284, ar_L3=-0.355, ma_L1=-0.96)
    assert process.acvf(0)[0] == pytest.approx(42.94, abs=0.005)
    np.testing.assert_allclose(
        process.acvf(50), arma_acovf([1, -1.625, 0.284, 0.355], [1, -0.96], 51)
    )


@every_process
def test_kolmogorovs_formula_is_the_limit_of_the_prediction_variance(process):
    variances = process.innovations(np.zeros(20_000))["variance"]
    assert process.innovation_variance == pytest.approx(variances.iloc[-1], rel=1e-4)


def test_standard_errors_of_arfima_have_a_closed_form():
    cross = -np.log(1 - 0.5) / 0.5
    information = [[np.pi**2 / 6, cross], [cross, 1 / (1 - 0.5**2)]]
    expected = [*np.sqrt(np.diag(np.linalg.inv(information)) / 1000), 1 / np.sqrt(2000)]
    errors = make(sf.Sarfima(p=1), d=0.3, ar_L1=0.5).asymptotic_se(1000)
    np.testing.assert_allclose(errors, expected, rtol=1e-6)
    np.testing.assert_allclose(errors[:2], [0.070, 0.078], atol=5e-4)


def test_standard_errors_at_chan_and_tsais_own_estimates_match_their_table_3():
    model = sf.LimitingAggregate(p=2, q=2, seasons=[48, 336])
    estimates = [0.2326, 0.1274, 0.1271, 1.1277, -0.2610, -1.1788, 0.3593, 0.3117]
    process = model.process(dict(zip(model.parameter_names, estimates, strict=True)))
    expected = [0.0436, 0.0083, 0.0083, 0.1256, 0.1010, 0.0936, 0.0831, 0.0051]
    np.testing.assert_allclose(process.asymptotic_se(9074), expected, atol=5e-5)
    assert process.asymptotic_cov(9074).iloc[:3, :3].sum().sum() ** 0.5 == pytest.approx(
        0.0441, abs=1e-4
    )


def test_cancelling_roots_have_no_standard_error():
    errors = make(sf.Sarfima(p=1, q=1), ar_L1=0.5, ma_L1=-0.5).asymptotic_se(100)
    assert list(errors.isna()) == [False, True, True, False]


@pytest.mark.parametrize("size", [20, 40])
@pytest.mark.parametrize("period", [2, 4, 12])
def test_rounding_beside_a_strong_seasonal_pole_is_not_taken_for_another_pole(period, size):
    values = {"d": 0, f"D.{period}": 0.4995, "sigma": 1}
    closed = sf.Sarfima(seasons=[period]).process(values).acvf(size)
    integrated = sf.FiniteAggregate(1, seasons=[period]).process(values).acvf(size)
    np.testing.assert_allclose(integrated, closed, rtol=0, atol=1e-9 * closed[0])
