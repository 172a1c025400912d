"""Each fast form of the exact likelihood, against the general one."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.arima_process import arma_acovf

import sarfima as sf
from sarfima.estimation.data import Data
from sarfima.estimation.design import Design, Event
from sarfima.estimation.regressors import Coding
from sarfima.estimation.sample import _gram
from sarfima.kernels.jit import few_searches
from sarfima.processes import cosine_sums
from sarfima.processes.covariance import Covariances
from sarfima.processes.filters import difference
from sarfima.processes.mesh import Mesh
from sarfima.processes.quadrature import with_ends
from sarfima.results.fit import solution_of
from sarfima.series.values import Observed

SEASONS = [sf.Season(4, P=1, Q=1), sf.Season(7, P=2)]
MODEL, GENERAL = (
    sf.Sarfima(p=2, q=2, seasons=SEASONS),
    sf.FiniteAggregate(1, p=2, q=2, seasons=SEASONS),
)


@pytest.mark.parametrize("d", [-0.49, 0.0, 0.3, 0.499])
@pytest.mark.parametrize("ar", [(0.5, -0.3), (0.9995, 0), (1.98996, -0.990025), (-0.999, 0)])
def test_recursions_and_their_slopes_equal_quadrature(d, ar):
    values = np.array([d, 0, 0, *ar, 0.4, -0.2, 0.9, -0.5, 0.3, 0.4])
    assert MODEL.closed_form_acvf(values, 150) is not None
    (ours, our_slopes), (theirs, their_slopes) = (
        Covariances(model, 150).with_pullback(values) for model in (MODEL, GENERAL)
    )
    # Near the double root the squared gain is 4e-9, and it is a sum of terms of order 1.
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=3e-7 * ours[0])
    weights, directions = np.random.default_rng(1).normal(size=150), np.eye(11)[[0, *range(3, 11)]]
    np.testing.assert_allclose(
        our_slopes(weights, directions),
        their_slopes(weights, directions),
        rtol=1e-4,
    )


@pytest.mark.parametrize("d", [-0.49, 0.1, 0.499])
@pytest.mark.parametrize("ar", [1e-9, 0.3, -0.85, 0.854, 0.856, 0.95])
def test_both_starts_of_the_recursion_give_the_sum_over_fractional_noise(d, ar):
    """The start changes from zeros to an integral between 0.854 and 0.856."""
    noise, lags = sf.Sarfima().closed_form_acvf(np.array([d]), 1100), np.arange(-1000, 1001)
    expected = [noise[abs(k + lags)] @ ar ** abs(lags) / (1 - ar**2) for k in range(40)]
    ours = sf.Sarfima(p=1).closed_form_acvf(np.array([d, ar]), 40)
    np.testing.assert_allclose(ours, expected, rtol=0, atol=1e-12 * ours[0])


def test_a_seasonal_arma_has_the_autocovariances_of_statsmodels():
    model = sf.Sarfima(p=1, q=1, seasons=sf.Season(24, 1, 1), memory=False)
    process = model.process(
        dict(zip(model.parameter_names, [0.9, -0.4, 0.999, -0.7, 1], strict=True))
    )
    ar, ma = (
        np.convolve([1, a], np.r_[1, np.zeros(23), b]) for a, b in ((-0.9, -0.999), (-0.4, -0.7))
    )
    np.testing.assert_allclose(process.acvf(199), arma_acovf(ar, ma, 200), rtol=1e-9)


@pytest.mark.parametrize(
    ("periods", "size"), [([24, 168], 700), ([24, 168], 30), ([25], 401), ([48], 3000), ([2], 1)]
)
@pytest.mark.parametrize("cut", [False, True])
def test_sums_by_cycles_equal_plain_sums_of_cosines(periods, size, cut, monkeypatch):
    monkeypatch.setattr(cosine_sums, "_A_NODE", np.inf)
    model, rng = sf.Sarfima(seasons=periods), np.random.default_rng(size)
    poles = with_ends(*model.poles(np.full(len(periods) + 1, 0.1)))[0]
    panels = Mesh.coarsest(model, size, poles).panels
    chosen = cut & (rng.random(panels.pole.size) < 0.2)
    panels = panels[~chosen] + panels[chosen].cut()
    sums = cosine_sums.CycleSums.of(panels, periods[-1], size)
    cosines = np.cos(np.outer(np.arange(size), panels.nodes()))
    node_weights, weights = rng.normal(size=cosines.shape[1]), rng.normal(size=size)
    np.testing.assert_allclose(
        sums.to_lags(node_weights), cosines @ node_weights, rtol=0, atol=1e-9
    )
    np.testing.assert_allclose(sums.to_nodes(weights), weights @ cosines, rtol=0, atol=1e-9)


def test_a_kept_mesh_follows_a_peak_that_moves():
    model = sf.Sarfima(p=2, seasons=12)
    kept = Covariances(model, 80)
    for angle in np.linspace(0.1, 3, 12):
        values = np.array([0.1, 0.2, 2 * 0.999 * np.cos(angle), -(0.999**2)])
        fresh = Covariances(sf.FiniteAggregate(1, p=2, seasons=12), 80)(values)
        np.testing.assert_allclose(kept(values), fresh, rtol=0, atol=1e-9 * fresh[0])


@pytest.mark.parametrize("steps", [3, 40])
def test_a_forecast_around_waves_equals_that_around_the_same_regressors(steps):
    y = np.random.default_rng(2).normal(size=130).cumsum()
    model, held = sf.Sarfima(p=1, r=1), {"d": 0.2, "ar.L1": 0.4}
    dummies = np.eye(12)[np.arange(130 + steps) % 12, 1:]
    waves = model.fit(y, fixed=held, seasonal_means=12).forecast(steps, regression_uncertainty=True)
    plain = model.fit(y, dummies[:130], fixed=held)
    np.testing.assert_allclose(
        waves, plain.forecast(steps, dummies[130:], regression_uncertainty=True), rtol=1e-8
    )


def test_means_on_the_local_clock_are_not_taken_for_plain_waves():
    times = pd.date_range("2021-03-10", periods=900, freq="h", tz="Europe/Paris")
    y = np.random.default_rng(3).normal(size=900) + 5 * (times.hour == 8) + 3 * (times.hour > 17)
    fit = sf.auto(pd.Series(y, times), 24, transform=None)
    solution = solution_of(fit)
    assert solution.data.design.clock is not None
    assert fit.llf == pytest.approx(solution.likelihood())


def test_a_long_whittle_fit_ends_where_a_search_on_all_its_ordinates_does():
    model = sf.LimitingAggregate()
    y = model.process({"d": 0.4, "sigma": 1}).simulate(20_000, rng=4)
    pooled, plain = (model.fit(y, method="whittle", start=start) for start in (None, {"d": 0}))
    np.testing.assert_allclose(pooled.params, plain.params, atol=1e-6)


def test_searches_led_from_python_end_where_compiled_ones_do():
    y = np.random.default_rng(5).normal(size=300)
    with few_searches():
        led = sf.Sarfima(p=1, seasons=4).fit(y, method="whittle")
    np.testing.assert_allclose(
        led.params, sf.Sarfima(p=1, seasons=4).fit(y, method="whittle").params, atol=1e-8
    )


@pytest.mark.parametrize("periods", [[6], [4, 6], [7.5], [5, 151]])
@pytest.mark.parametrize("differences", [{}, {1: 1}, {1: 1, 4: 1}])
def test_least_squares_on_one_cycle_of_waves_equals_that_on_all(periods, differences):
    rng, size, origin = np.random.default_rng(3), 403, 17
    means, event = tuple((period, 2) for period in periods), Event("shift", 200, "200")
    design = Design("c", means, Coding(), differences, origin, (event,))
    y, times = rng.normal(size=size), np.arange(size) + origin
    sample = Data(Observed(y), np.empty((0, size)), design, None).sample({})

    waves = [
        getattr(np, name[:3])(2 * np.pi * cycles * times) for name, cycles in design.fourier_terms
    ]
    changes = difference(np.array([y, times >= 200, *waves]), differences)
    rows = np.vstack([np.ones(changes.shape[1]), changes[1:]])
    np.testing.assert_allclose(sample.regressors, rows, atol=1e-11)
    np.testing.assert_allclose(_gram(rows, len(waves), design.cycle), rows @ rows.T, atol=1e-9)
    expected = np.linalg.lstsq(rows.T, changes[0], rcond=None)[0]
    np.testing.assert_allclose(sample.least_squares, expected, atol=1e-9)
