"""Intervals, p-values and tests, against dense algebra, peers and their own levels."""

import re

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import linalg, special, stats
from statsmodels.tsa.arima.model import ARIMA

import sarfima as sf
from references import fractional_noise_acvf
from sarfima.inference import solution
from sarfima.inference.residual_checks import lags_to_check
from sarfima.results.fit import solution_of
from zoo import make

pytestmark = pytest.mark.filterwarnings("ignore::sarfima.BoundaryWarning")
Y = make(sf.Sarfima(p=1), d=0.2, ar_L1=0.4).simulate(200, rng=1) + 6
X = np.random.default_rng(2).normal(size=200)


def test_with_no_dependence_they_are_those_of_least_squares():
    ours, theirs = sf.Sarfima(memory=False).fit(Y, X), sm.OLS(Y, sm.add_constant(X)).fit()
    np.testing.assert_allclose(ours.conf_int(0.1)[1:], theirs.conf_int(0.1))
    np.testing.assert_allclose(ours.pvalues[1:], theirs.pvalues)


def test_the_means_interval_is_the_mixture_over_d_and_bse_is_at_the_estimate():
    y = make(sf.Sarfima(), d=0.25).simulate(200, rng=3)

    def dense(d):
        matrix = linalg.toeplitz(fractional_noise_acvf(d, np.arange(200)))
        solved = np.linalg.solve(matrix, np.c_[np.ones(200), y])
        precision, mean = solved[:, 0].sum(), solved[:, 1].sum() / solved[:, 0].sum()
        squares = y @ solved[:, 1] - mean**2 * precision
        height = np.linalg.slogdet(matrix)[1] + np.log(precision) + 199 * np.log(squares)
        return -height / 2, mean, np.sqrt(squares / 199 / precision)

    heights, means, errors = np.array([dense(d) for d in np.arange(0.005, 0.5, 0.01)]).T
    fit = sf.Sarfima().fit(y)
    tails = [
        np.average(stats.t.cdf((end - means) / errors, 199), weights=special.softmax(heights))
        for end in fit.conf_int().loc["const"]
    ]
    np.testing.assert_allclose(tails, [0.025, 0.975], atol=0.004)
    assert fit.bse["const"] == pytest.approx(dense(fit.params["d"])[2], rel=1e-4)


def test_the_mean_and_trend_are_covered_under_long_memory():
    rows = make(sf.Sarfima(), d=0.4).simulate(200, 200, rng=4)
    fits = [sf.Sarfima().fit(y, method="whittle", trend="ct") for y in rows]
    covered = np.mean([fit.pvalues[2:] > 0.05 for fit in fits], axis=0)
    naive = np.mean([abs(fit.params / fit.bse)[2:] < 1.96 for fit in fits], axis=0)
    assert (abs(covered - 0.955) < 0.03).all() and (naive < covered - 0.03).all()


def test_a_long_series_gets_nearly_the_same_from_its_approximation(monkeypatch):
    y = make(sf.Sarfima(p=1), d=0.35, ar_L1=0.3).simulate(1500, rng=5)
    widths = []
    for affordable in (True, False):
        monkeypatch.setattr(solution, "is_affordable", lambda _, answer=affordable: answer)
        fit = sf.Sarfima(p=1).fit(y, np.resize(X, 1500), trend="ct", seasonal_means=6)
        widths.append(np.diff(fit.conf_int()[3:]))
    np.testing.assert_allclose(*widths, rtol=0.1)


def test_pvalues_agree_with_the_intervals_also_after_saving_and_applying(tmp_path):
    fit = sf.Sarfima(p=1).fit(Y, X, trend="ct", fixed={"sigma": 1})
    assert np.isnan(fit.pvalues["sigma"]) and f"{fit.pvalues['trend']:.3f}" in fit.summary()
    for name in ("d", "ar.L1", "trend", "x1"):
        ends = fit.conf_int(fit.pvalues[name]).loc[name]
        assert ends.abs().min() < 1e-8 * ends.abs().max()
    fit.save(tmp_path / "fit.json")
    for other in (sf.load(tmp_path / "fit.json"), fit.apply(Y[:50], X[:50])):
        np.testing.assert_allclose(other.conf_int(), fit.conf_int())


def test_the_errors_of_many_seasonal_means_equal_dense_algebra():
    fit = sf.Sarfima(p=1, r=1).fit(Y, X, seasonal_means=[5, 12])
    design = solution_of(fit).data.sample({}).regressors
    precision = design @ np.linalg.solve(linalg.toeplitz(fit.process.acvf(198)), design.T)
    np.testing.assert_allclose(fit.cov_params().iloc[3:, 3:], np.linalg.inv(precision), atol=1e-10)


def test_a_poles_frequency_is_covered():
    model = sf.Gegenbauer()
    rows = make(model, d=0.35, frequency=0.7).simulate(200, 40, rng=6)
    ends = np.array([model.fit(y, method="whittle").conf_int().loc["frequency"] for y in rows])
    assert ((ends[:, 0] < 0.7) & (ends[:, 1] > 0.7)).mean() >= 0.9
    assert np.median(np.diff(ends)) < 0.15


def test_a_profile_interval_holds_every_value_that_the_ratio_accepts():
    model, grid, with_a_hole = sf.Sarfima(p=1), np.linspace(-0.49, 0.49, 25), 0
    for y in make(model, d=0.3, ar_L1=0.2).simulate(150, 8, rng=7):
        fit = model.fit(y, method="exact")
        llf = np.array([model.fit(y, method="exact", fixed={"d": d}).llf for d in grid])
        accepted = grid[2 * (fit.llf - llf) < 3.84]
        lower, upper = fit.conf_int(profile=True).loc["d"]
        assert accepted[0] - 0.045 < lower < accepted[0] + 0.002
        assert accepted[-1] - 0.002 < upper < accepted[-1] + 0.045
        with_a_hole += np.diff(accepted).max() > 0.05
    assert with_a_hole


def test_the_summarys_check_sees_a_daily_cycle_of_half_hours():
    y = make(sf.Sarfima(seasons=sf.Season(48, Q=1)), d=0, D_48=0, ma_S48_L1=0.4).simulate(
        600, rng=8
    )
    fit = sf.Sarfima().fit(y)
    assert re.search(r"Ljung-Box\(50\) = [\d.]+, p < 0.001", fit.summary())


def test_ljung_box_keeps_its_size_with_seasonal_terms_and_means():
    model = sf.Sarfima(p=1, seasons=sf.Season(24, 1, 1), memory=False)
    truth = {"ar.L1": 0.5, "ar.S24.L1": 0.4, "ma.S24.L1": 0.3, "sigma": 1}
    fit = model.fit(model.process(truth).simulate(500, rng=9))
    assert (fit.ljung_box(20).df, fit.ljung_box(120).df) == (19, 117)
    fits = [
        sf.Sarfima().fit(y, seasonal_means=40, start={"d": 0})
        for y in np.random.default_rng(9).normal(size=(100, 200))
    ]
    chances = [fit.ljung_box(lags_to_check(solution_of(fit))).pvalue for fit in fits]
    assert stats.kstest(chances, "uniform").pvalue > 0.01


def test_the_likelihood_ratio_is_that_of_statsmodels_when_the_regressors_differ():
    test = sf.Sarfima(p=2, memory=False).fit(Y, X).lr_test(sf.Sarfima(p=1, memory=False).fit(Y))
    statistic = 2 * (ARIMA(Y, X, (2, 0, 0)).fit().llf - ARIMA(Y, order=(1, 0, 0)).fit().llf)
    assert (test.df, test.method) == (2, "exact")
    assert test[::2] == pytest.approx((statistic, stats.chi2.sf(statistic, 2)), abs=1e-3)


def test_restricted_likelihoods_with_the_same_regressors_are_compared():
    def restricted(fit):
        inverse = np.linalg.inv(linalg.toeplitz(fit.process.acvf(199)))
        errors = fit.errors.to_numpy()
        return np.linalg.slogdet(inverse)[1] - np.log(inverse.sum()) - errors @ inverse @ errors

    larger, smaller = sf.Sarfima(p=1).fit(Y), sf.Sarfima(p=1, memory=False).fit(Y)
    test = larger.lr_test(smaller)
    assert (test.df, test.method) == (1, "exact-reml")
    assert test.statistic == pytest.approx(restricted(larger) - restricted(smaller), abs=1e-5)
    floored = sf.Sarfima(long_memory=True).fit(Y).lr_test(sf.Sarfima(memory=False).fit(Y))
    assert floored.pvalue == pytest.approx(stats.chi2.sf(floored.statistic, 1) / 2, abs=0)


@pytest.mark.parametrize(
    ("smaller", "cause"),
    [
        (lambda: sf.Sarfima().fit(Y[::-1]), "different data"),
        (lambda: sf.Sarfima(r=1).fit(Y), "different differences"),
        (lambda: sf.Sarfima().fit(Y, transform=0.5), "different transforms"),
        (lambda: sf.Sarfima(q=1).fit(Y), "not a special case"),
        (lambda: sf.LimitingAggregate().fit(Y), "not a special case"),
        (lambda: sf.Sarfima().fit(Y, X), "not nested"),
        (lambda: sf.Sarfima(p=3).fit(Y), "on the larger fit"),
        (lambda: 3.0, "another fit"),
    ],
)
def test_fits_that_cannot_be_compared_are_refused(smaller, cause):
    with pytest.raises(sf.SarfimaError, match=cause):
        sf.Sarfima(p=2).fit(Y).lr_test(smaller())


def test_gaps_do_not_bias_the_box_cox_power():
    rows = make(sf.Sarfima(p=1), d=0, ar_L1=0.3).simulate(1500, 4, rng=10)
    rows = special.inv_boxcox(5 + 1.3 * rows, 0.5)
    rows[np.random.default_rng(10).random(rows.shape) < 0.3] = np.nan
    model = sf.Sarfima(p=1, memory=False)
    powers = [model.fit(y, transform="boxcox").transform.power for y in rows]
    assert np.mean(powers) == pytest.approx(0.5, abs=0.06)


def test_partial_autocorrelations_are_those_of_statsmodels():
    np.testing.assert_allclose(sf.pacf(Y, 30), sm.tsa.pacf(Y, 30, method="ywm"), atol=1e-12)
    assert sf.pacf(Y, 0).tolist() == [1]
    stems = sf.plots.pacf(Y, 5).collections[0].get_segments()
    np.testing.assert_allclose([stem[1, 1] for stem in stems], sf.pacf(Y, 5)[1:])
