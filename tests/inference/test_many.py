"""`fit_many` and the bootstrap."""

import numpy as np
import pandas as pd
import pytest

import sarfima as sf
from sarfima.fitting import many as fitting_many
from zoo import make

SEASONAL = sf.Sarfima(seasons=[sf.Season(4, P=1)], long_memory=True)
SEARCHED = sf.LimitingAggregate(r=range(2), seasons=[sf.Season(4, R=range(2))])


@pytest.mark.filterwarnings("ignore::sarfima.BoundaryWarning")
@pytest.mark.parametrize(
    ("model", "method", "options"),
    [
        *[(SEASONAL, method, {"fixed": {"d": 0}}) for method in ("exact", "css", "two-stage")],
        *[(sf.Sarfima(q=1, r=range(2)), method, {"trend": "n"}) for method in ("exact", "css")],
        (SEARCHED, "whittle", {}),
        (sf.FiniteAggregate(5, p=1), "whittle", {"fixed": {"const": 1, "sigma": 0.5}}),
        (sf.Gegenbauer(frequency=1.5), "whittle", {}),
        (SEASONAL, "auto", {"trend": "ct"}),
    ],
    ids=str,
)
def test_fit_many_gives_what_fit_does(model, method, options):
    rows = make(SEASONAL, D_4=0.2, ar_S4_L1=0.3).simulate(203, size=6, rng=1) + 1
    for row, (_, found) in zip(
        rows, model.fit_many(rows, method, **options).iterrows(), strict=True
    ):
        fit = model.fit(row, method=method, **options)
        np.testing.assert_allclose(found[fit.params.index].astype(float), fit.params, atol=1e-4)
        assert found["llf"] == pytest.approx(fit.llf, abs=1e-3 if method == "two-stage" else 1e-6)
        assert found.get("r", 0) == getattr(fit.model, "r", 0)
        assert found["converged"]


@pytest.mark.parametrize("arma", [0, 1])
def test_passing_over_hopeless_differences_loses_no_maximum(arma):
    def model(r, R):
        return sf.LimitingAggregate(r=r, seasons=[sf.Season(4, P=arma, Q=arma, R=R)])

    orders = [(r, R) for r in range(3) for R in range(3)]
    rows = np.vstack(
        [
            make(sf.Sarfima(r=r, seasons=[sf.Season(4, R=R)]), d=d, D_4=D).simulate(150, 3, rng=5)
            for r, R in orders
            for d, D in [(0.4, 0.05), (-0.4, 0.4), (0, -0.4)]
        ]
    )
    each = [model(r, R).fit_many(rows[:, 10 - r - 4 * R :], "whittle")["llf"] for r, R in orders]
    searched = model(range(3), range(3)).fit_many(rows, "whittle")
    np.testing.assert_allclose(searched["llf"], np.max(each, axis=0), atol=1e-8)


def test_threads_and_blocks_change_nothing(monkeypatch):
    rows = make(SEASONAL, D_4=0.2).simulate(300, size=50, rng=2)
    alone = SEARCHED.fit_many(rows, workers=1)
    monkeypatch.setattr(fitting_many, "_BLOCK_CELLS", 2100)
    pd.testing.assert_frame_equal(SEARCHED.fit_many(rows, workers=3), alone, check_exact=True)


def test_failures_are_kept_and_counted(monkeypatch):
    rows = make(sf.Sarfima(), d=0.3).simulate(200, size=3, rng=3)
    monkeypatch.setattr(
        "sarfima.estimation.objective.MOST_STEPS", 2
    )  # It binds the Python path alone.
    with pytest.warns(sf.ConvergenceWarning, match="3 of 3"):
        fits = sf.Gegenbauer(p=2, frequency=1.0).fit_many(rows)
    assert list(fits["converged"]) == [False] * 3


def test_a_bad_row_is_named_and_a_gap_is_fitted():
    rows = make(sf.Sarfima(), d=0.2).simulate(100, size=3, rng=4)
    rows[0, 5] = np.nan
    assert (
        sf.Sarfima().fit_many(rows, "exact")["llf"][0]
        == sf.Sarfima().fit(rows[0], method="exact").llf
    )
    rows[0, 5], rows[2] = 0, 1
    with pytest.raises(sf.DataError, match="Row 2: The series is constant"):
        sf.Sarfima().fit_many(rows)


@pytest.fixture(scope="module")
def fit():
    model = sf.LimitingAggregate(seasons=[10])
    return model.fit(make(model, 2.0, d=0.1, D_10=0.2).simulate(2000, rng=5), method="whittle")


@pytest.mark.parametrize("kind", ["resample", "exponential"])
def test_bootstrap_intervals_are_near_the_asymptotic_ones(fit, kind):
    result = fit.bootstrap(600, rng=1, kind=kind)
    gaps = (result.conf_int() - fit.conf_int().drop("const")).div(fit.bse.drop("const"), axis=0)
    assert gaps.abs().max().max() < 0.5
    total = fit.sum_of("d", "D.10")
    np.testing.assert_allclose(
        result.sum_of("d", "D.10"), total[["lower", "upper"]], atol=0.5 * total["se"]
    )
    assert result.failures == 0


def test_the_statistic_is_priestleys():
    y = make(sf.Sarfima(), d=0.2).simulate(300, rng=6)
    fit = sf.Sarfima().fit(y, method="whittle")
    j = np.arange(1, 151)
    ratios = np.abs(np.fft.fft(y)[j]) ** 2 / fit.process.spectrum(2 * np.pi * j / 300)
    expected = np.abs(ratios.cumsum() / ratios.sum() - j / 150).max()
    assert fit.bootstrap(5, rng=1).statistic == pytest.approx(expected)


def test_the_p_value_is_uniform_under_the_model_and_small_off_it():
    def pvalue(y):
        return sf.Sarfima().fit(y, method="whittle").bootstrap(100, rng=1).pvalue

    pvalues = np.array([pvalue(y) for y in make(sf.Sarfima(), d=0.2).simulate(256, size=60, rng=7)])
    assert 0.38 < pvalues.mean() < 0.62
    assert pvalue(make(sf.Sarfima(p=2), ar_L2=-0.5).simulate(256, rng=8)) < 0.02


def test_a_draw_depends_on_the_seed_and_its_number_alone(fit):
    whole = fit.bootstrap(50, rng=2, workers=1).draws
    pd.testing.assert_frame_equal(
        fit.bootstrap(50, rng=2, workers=4).draws, whole, check_exact=True
    )
    np.testing.assert_array_equal(fit.bootstrap(range(13, 50), rng=2).draws, whole[13:])
    assert not fit.bootstrap(50, rng=3).draws.equals(whole)
