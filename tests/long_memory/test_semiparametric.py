import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import linalg, optimize, signal, special

import sarfima as sf
from sarfima.long_memory.semiparametric import _minimise, _tapered
from sarfima.preprocessing.imputation import _Gaps

ESTIMATORS = [sf.gph, sf.local_whittle, sf.exact_local_whittle]


def differenced(x, d):
    k = np.arange(len(x))
    return signal.convolve(x, (-1.0) ** k * special.binom(d, k))[: len(x)]


def integrated(d, n, seed):
    """Type II fractional noise: the whole part of d is summed exactly."""
    x = differenced(np.random.default_rng(seed).standard_normal(n), round(d) - d)
    for _ in range(round(d)):
        x = np.cumsum(x)
    return x


def exact_objective(d, x, m, mean):
    weight = 1 if d <= 0.5 else 0 if d >= 0.75 else (1 + np.cos(4 * np.pi * d)) / 2
    level = {"adaptive": weight * x.mean() + (1 - weight) * x[0], "sample": x.mean(), "zero": 0}
    power = np.abs(np.fft.fft(differenced(x - level[mean], d))[1 : m + 1]) ** 2
    return np.log(power.mean()) - 2 * d * np.log(2 * np.pi * np.arange(1, m + 1) / len(x)).mean()


def test_the_nile(public_data):
    nile = sf.read_series(public_data("other/nile.csv"))
    for estimate, d in [
        (sf.local_whittle(nile), 0.409044),
        (sf.exact_local_whittle(nile), 0.407459),
    ]:
        assert estimate.m == 68
        assert estimate.d == pytest.approx(d, abs=1e-6)
        assert estimate.se == pytest.approx(0.060634, abs=1e-6)


def test_gph_is_a_least_squares_slope():
    x = integrated(0.3, 501, 1)
    cycles, power = (part[1:41] for part in signal.periodogram(x))
    regressors = sm.add_constant(-np.log(4 * np.sin(np.pi * cycles) ** 2))
    regression = sm.OLS(np.log(power), regressors).fit()
    estimate = sf.gph(x, m=40)
    assert estimate.d == pytest.approx(regression.params[1])
    assert estimate.se**2 == pytest.approx(np.pi**2 / 6 * regression.normalized_cov_params[1, 1])


@pytest.mark.parametrize("mean", ["adaptive", "sample", "zero"])
@pytest.mark.parametrize(("d", "n"), [(-0.4, 200), (0.3, 401), (0.62, 64), (1.0, 300), (2.3, 500)])
def test_the_exact_estimate_is_the_global_minimum_of_the_plain_objective(d, n, mean):
    x = 3 + integrated(d, n, n)
    estimate = sf.exact_local_whittle(x, mean=mean)
    given = (x, estimate.m, mean)
    grid = np.arange(-0.995, 3, 0.01)
    start = grid[np.argmin([exact_objective(order, *given) for order in grid])]
    best = optimize.minimize_scalar(
        exact_objective, bounds=(start - 0.01, start + 0.01), args=given, options={"xatol": 1e-9}
    )
    assert estimate.d == pytest.approx(best.x, abs=2e-6)


@pytest.mark.parametrize(
    ("estimator", "d"),
    [*((estimator, 0.3) for estimator in ESTIMATORS), (sf.exact_local_whittle, 1.4)],
)
def test_standard_errors_match_the_spread(estimator, d):
    estimates = [estimator(100 + integrated(d, 2048, seed)) for seed in range(150)]
    values, se = np.array([estimate.d for estimate in estimates]), estimates[0].se
    assert values.mean() == pytest.approx(d, abs=0.02)
    assert values.std() == pytest.approx(se, rel=0.25)
    assert np.diff(estimates[0].conf_int())[0] == pytest.approx(2 * 1.959964 * se)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_level_and_scale_do_not_matter(estimator):
    x = integrated(0.3, 300, 2)
    assert estimator(1e90 * (x + 1000)).d == pytest.approx(estimator(x).d, abs=1e-6)


def test_an_estimate_at_the_end_of_the_range_warns():
    with pytest.warns(sf.BoundaryWarning, match="Difference the series"):
        sf.exact_local_whittle(integrated(4.0, 200, 3), mean="zero")


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    ("y", "m", "message"),
    [
        ([], None, "empty"),
        ([1, 0], None, "too short"),
        ([2.5] * 100, None, "constant"),
        ([0, 1] * 50, None, "periodic"),
        ([*range(20), np.inf], None, "infinite"),
        ([1, np.nan, 2, np.nan] * 20, None, "missing"),
        (range(20), 11, "m is 11"),
        (range(20), 0.65, "whole number"),
    ],
)
def test_bad_input(estimator, y, m, message):
    with pytest.raises(sf.SarfimaError, match=message):
        estimator(list(y), m)


@pytest.mark.parametrize(("name", "d"), [("realgnp", 1.126), ("cpi", 1.287)])
def test_the_two_step_estimate_meets_shimotsus_table_8(public_data, name, d):
    y = pd.read_csv(public_data("other/nelson_plosser.csv"))[name]  # with years missing at first
    estimate = sf.exact_local_whittle(y, int(y.count() ** 0.7), two_step=True, trend=True)
    assert estimate.d == pytest.approx(d, abs=6e-4)


def test_a_trend_does_not_move_the_estimate_that_allows_for_it():
    x = integrated(0.2, 500, 4)
    rising = x + 0.05 * np.arange(500)
    estimates = [sf.exact_local_whittle(y, two_step=True, trend=True).d for y in (x, rising)]
    assert estimates[1] == pytest.approx(estimates[0], abs=1e-6)
    assert sf.exact_local_whittle(rising, two_step=True).d > estimates[0] + 0.3


def test_the_second_step_goes_downhill_from_the_first():
    def two_wells(d):
        return np.minimum((d - 0.2) ** 2 + 0.1, (d - 2) ** 2)

    assert _minimise(two_wells, 401, start=0.7) == pytest.approx(0.2, abs=1e-6)
    assert _minimise(two_wells, 401) == pytest.approx(2, abs=1e-6)
    for d in (-0.3, 0.4, 1.8):
        assert _tapered(50 + integrated(d, 4000, 5), 500) == pytest.approx(d, abs=0.08)


@pytest.mark.parametrize("d", [0, 0.3, 1.0])
@pytest.mark.parametrize("pattern", ["scattered", "block"])
def test_gaps_do_not_bias_the_estimate(d, pattern):
    shifts = []
    for seed in range(12):
        x = integrated(d, 1000, seed)
        lost = np.random.default_rng([seed, 1]).random(1000) < 0.2
        lost = lost if pattern == "scattered" else np.abs(np.arange(1000) - 400) < 100
        estimate = sf.local_whittle(np.where(lost, np.nan, x))
        shifts.append(estimate.d - sf.local_whittle(x).d)
    assert abs(np.mean(shifts)) < 0.025
    assert estimate.se == pytest.approx(0.5 / np.sqrt(0.8 * estimate.m), rel=0.03)


@pytest.mark.parametrize("estimator", [*ESTIMATORS, sf.modified_local_whittle])
def test_working_days_with_holidays(estimator):
    y = pd.Series(integrated(0.3, 2000, 6), pd.bdate_range("2015", periods=2000))
    open_days = y[np.random.default_rng(7).random(2000) > 0.04]
    assert estimator(open_days).d == pytest.approx(estimator(y).d, abs=0.04)


def test_a_gap_gets_its_expectation_under_the_autoregression():
    weights, missing = np.array([1, -0.5, 0.3]), np.isin(np.arange(30), [2, 3, 9, 11, 12, 13, 27])
    y = np.random.default_rng(8).standard_normal(30)
    covariance = linalg.toeplitz(sm.tsa.ArmaProcess(weights).acovf(30))
    known = np.linalg.solve(covariance[~missing][:, ~missing], y[~missing])
    expected = covariance[:, ~missing] @ known
    assert _Gaps(missing, weights, 1.0).expected(y) == pytest.approx(expected, abs=1e-9)
