"""Each model's density against its defining formula."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import special

import sarfima as sf
from references import acvf_of_sums, alias_sum
from sarfima.models.base import Grid
from zoo import every_process, make

REFERENCE = json.loads((Path(__file__).parents[1] / "data/processes.json").read_text())
FREQUENCIES = np.array([1e-4, 0.03, 0.5, 1.3, 2.2, 3.1])


@pytest.mark.parametrize(
    "case", REFERENCE, ids=lambda case: f"{case['model']}-{case['params']['d']}"
)
def test_spectra_and_autocovariances_match_independent_values(case):
    process = getattr(sf, case["model"])(**case["arguments"]).process(case["params"])
    np.testing.assert_allclose(process.spectrum(case["frequencies"]), case["spectrum"], rtol=1e-12)
    acvf = process.acvf(max(case["lags"]))
    np.testing.assert_allclose(acvf[case["lags"]], case["acvf"], rtol=0, atol=1e-9 * acvf[0])


@pytest.mark.parametrize("truncation", [None, 1, 5, 12, 13, 100, 2048])
@pytest.mark.parametrize(("r", "d"), [(0, -0.49), (0, 0.05), (1, 0.45), (10, 0.3)])
def test_the_fast_series_equals_the_sum_of_aliases(r, d, truncation):
    process = make(sf.LimitingAggregate(r=r, truncation=truncation), d=d)
    expected = np.sin(FREQUENCIES / 2) ** (2 * r + 2) * alias_sum(
        FREQUENCIES, 2 * r + 2 * d + 2, truncation
    )
    np.testing.assert_allclose(process.spectrum(FREQUENCIES), expected, rtol=1e-12)


@pytest.mark.parametrize(
    "process",
    [
        make(
            sf.Sarfima(p=2, q=1, seasons=[sf.Season(7, 1, 2)]),
            d=0.1,
            D_7=0.2,
            ar_L1=0.5,
            ma_S7_L2=0.4,
        ),
        make(sf.LimitingAggregate(p=1, r=1, seasons=[5]), d=-0.2, D_5=0.3, ar_L1=0.4),
        make(sf.LimitingAggregate(truncation=30), d=-0.3),
        make(
            sf.FiniteAggregate(60, p=2, q=1, seasons=[sf.Season(5, P=1)]),
            d=0.2,
            ar_L2=-0.5,
            ma_L1=0.3,
        ),
        make(sf.FiniteAggregate(4, p=1, r=1), d=0.2, ar_L1=-0.97),
        make(sf.Carfima(p=2, q=1), d=-0.3, alpha_1=-2, alpha_2=-0.5, beta_1=0.4),
    ],
    ids=lambda process: str(process.model),
)
def test_analytic_scores_equal_differences(process):
    values = process.params.to_numpy()[:-1]
    analytic = process.model.density_on_grid(FREQUENCIES).with_scores(values)[1]
    np.testing.assert_allclose(
        analytic, Grid(process.model, FREQUENCIES).with_scores(values)[1], atol=3e-6
    )


@pytest.mark.parametrize(("m", "phi"), [(1, 0.5), (2, 0.5), (5, -0.99), (60, 0.9), (60, -0.995)])
def test_a_finite_aggregate_equals_brute_force_sums(m, phi):
    params = {"d": 0.15, "ar_L1": phi, "ma_L1": 0.3, "sigma": 2.0}
    base = make(sf.Sarfima(p=1, q=1, seasons=[4 * m]), **params, **{f"D_{4 * m}": 0.2})
    sums = make(sf.FiniteAggregate(m=m, p=1, q=1, seasons=[4]), **params, D_4=0.2)
    expected = acvf_of_sums(base.acvf(21 * m), m, 20)
    np.testing.assert_allclose(sums.acvf(20), expected, atol=1e-9 * expected[0])


@pytest.mark.parametrize("r", [0, 1])
def test_a_finite_aggregate_tends_to_the_limit_without_its_arma_terms(r):
    def correlations(process):
        return (acvf := process.acvf(30)) / acvf[0]

    limit = correlations(make(sf.LimitingAggregate(r=r, seasons=[10]), d=0.2, D_10=0.25))
    finite = (
        make(sf.FiniteAggregate(m, p=1, r=r, seasons=[10]), d=0.2, D_10=0.25, ar_L1=0.8)
        for m in (18, 180, 1800)
    )
    gaps = [np.abs(correlations(process) - limit).max() for process in finite]
    assert gaps[0] > 10 * gaps[1] > 100 * gaps[2]
    assert gaps[2] < 1 / 1800


@pytest.mark.parametrize("d", [-0.4, 0.3])
@pytest.mark.parametrize(
    ("alpha", "beta"), [([-0.7], []), ([-900.0, -3.0], [0.2]), ([-2.0, -5.0, -1.5], [])]
)
def test_carfima_equals_a_long_direct_sum(d, alpha, beta):
    model = sf.Carfima(p=len(alpha), q=len(beta))
    process = model.process(dict(zip(model.parameter_names, [d, *alpha, *beta, 1.0], strict=True)))
    terms = 50_000
    w = np.abs(FREQUENCIES + 2 * np.pi * np.arange(-terms, terms + 1)[:, None])
    gain = np.polyval([*beta[::-1], 1], 1j * w) / np.polyval([1, *-np.array(alpha[::-1])], 1j * w)
    power = 2 * d + 2 * len(alpha) - 2 * len(beta)
    tail = 2 * np.prod(beta) ** 2 * (2 * np.pi) ** -power * special.zeta(power, terms + 1)
    total = (w ** (-2 * d) * np.abs(gain) ** 2).sum(axis=0) + tail
    expected = total * special.gamma(2 * d + 2) * np.sin(np.pi * (d + 0.5)) / (2 * np.pi)
    np.testing.assert_allclose(process.spectrum(FREQUENCIES), expected, rtol=1e-8)


@every_process
def test_a_spectrum_is_even_and_periodic_and_infinite_at_its_poles(process):
    expected = process.spectrum(FREQUENCIES)
    np.testing.assert_allclose(process.spectrum(-FREQUENCIES), expected)
    np.testing.assert_allclose(process.spectrum(FREQUENCIES + 2 * np.pi), expected)
    poles, orders = process.model.poles(process.params.to_numpy()[:-1])
    assert np.isposinf(process.spectrum(poles[orders > 0])).all()


def test_without_memory_the_spectrum_is_finite_at_zero_and_at_the_seasons():
    at = [0, np.pi / 2]
    np.testing.assert_allclose(make(sf.Sarfima(seasons=[4])).spectrum(at), 1 / (2 * np.pi))
    np.testing.assert_allclose(make(sf.LimitingAggregate(seasons=[4])).spectrum(at), 0.25)
