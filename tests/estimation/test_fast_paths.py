"""Each fast form of the exact likelihood, against the general one."""

import numpy as np
import pytest
from statsmodels.tsa.arima_process import arma_acovf

import sarfima as sf
from sarfima.estimation.exact import ExactLikelihood, ShortLikelihood, WaveLikelihood
from sarfima.inference.fit import solution_of
from sarfima.processes.covariance import Covariances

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
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-8 * ours[0])
    weights, directions = np.random.default_rng(1).normal(size=150), np.eye(11)[[0, *range(3, 11)]]
    np.testing.assert_allclose(
        our_slopes(weights, directions),
        their_slopes(weights, directions),
        rtol=1e-4,
    )


def test_a_seasonal_arma_has_the_autocovariances_of_statsmodels():
    model = sf.Sarfima(p=1, q=1, seasons=sf.Season(24, 1, 1), memory=False)
    process = model.process(
        dict(zip(model.parameter_names, [0.9, -0.4, 0.999, -0.7, 1], strict=True))
    )
    ar, ma = (
        np.convolve([1, a], np.r_[1, np.zeros(23), b]) for a, b in ((-0.9, -0.999), (-0.4, -0.7))
    )
    np.testing.assert_allclose(process.acvf(199), arma_acovf(ar, ma, 200), rtol=1e-9)


def test_a_kept_mesh_follows_a_peak_that_moves():
    model = sf.Sarfima(p=2, seasons=12)
    kept = Covariances(model, 80)
    for angle in np.linspace(0.1, 3, 12):
        values = np.array([0.1, 0.2, 2 * 0.999 * np.cos(angle), -(0.999**2)])
        fresh = Covariances(sf.FiniteAggregate(1, p=2, seasons=12), 80)(values)
        np.testing.assert_allclose(kept(values), fresh, rtol=0, atol=1e-9 * fresh[0])


@pytest.mark.filterwarnings("ignore::sarfima.SarfimaWarning")
@pytest.mark.parametrize("restricted", [False, True])
@pytest.mark.parametrize(
    ("size", "r", "trend", "means"),
    [(120, 0, "c", 12), (121, 1, "ct", [4, 7]), (150, 0, "n", {10.3: 2, 6: 3}), (97, 2, "c", 24)],
)
def test_short_and_wave_likelihoods_equal_the_general_one(size, r, trend, means, restricted):
    y, exog = np.random.default_rng(size).normal(size=(2, size))
    fit = sf.Sarfima(p=1, q=1, r=r).fit(y, exog, "whittle", trend, seasonal_means=means)
    solution, results = solution_of(fit), []
    for kind in (ExactLikelihood, ShortLikelihood, WaveLikelihood):
        likelihood, gradient = (
            kind(solution.space, solution.data.sample({}), restricted),
            np.empty(3),
        )
        likelihood.evaluate(np.array([0.3, 0.7, -0.2]), gradient)
        results.append(np.r_[likelihood.last[:3], likelihood.last.coefficients, gradient])
    np.testing.assert_allclose(results[1:], [results[0]] * 2, rtol=1e-7, atol=1e-8)
