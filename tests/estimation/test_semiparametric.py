import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, signal, special

import sarfima as sf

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
