"""Splitting sums, against dense matrices and published values."""

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, optimize

import sarfima as sf
from references import dense_loglike
from sarfima.processes.filters import difference, undifference

DAYS = pd.date_range("2023-01-01", "2024-06-30")
MODELS = [
    (sf.Sarfima(p=1), {"d": 0.3, "ar.L1": 0.4}),
    (sf.Sarfima(r=1), {"d": -0.2}),
    (sf.Sarfima(r=2, q=1, memory=False), {"ma.L1": -0.7}),
]


def generated(size, model=MODELS[0][0], held=MODELS[0][1]):
    x = np.random.default_rng(0).normal(size=size)
    return model.process(held | {"sigma": 1}).simulate(size, rng=1) - 50 + 2 * x, x


def weights(groups, how):
    """The matrix from the finer series to the coarse one."""
    members = 1.0 * (np.unique(groups)[:, None] == groups)
    if how in ("sum", "mean"):
        return members / (members.sum(axis=1, keepdims=True) if how == "mean" else 1)
    ends = members.argmax(axis=1) + (how == "last") * (members.sum(axis=1).astype(int) - 1)
    return np.eye(groups.size)[ends]


def kriging(process, given, matrix, x):
    """Means and covariances, with flat priors on the coefficients and the starting values."""
    differences, size = process.model.differences, x.size
    units = difference(np.eye(size), differences)
    lost = size - units.shape[1]
    grown = np.pad(undifference(np.eye(size - lost), differences), ((0, 0), (lost, 0)))
    prior = grown.T @ linalg.toeplitz(process.acvf(size - lost - 1)) @ grown
    flat = np.column_stack([x, linalg.null_space(units.T) if lost else np.ones(size)])
    matrix, given = matrix[~np.isnan(given)], given[~np.isnan(given)]
    corner = np.zeros((flat.shape[1],) * 2)
    system = np.block([[matrix @ prior @ matrix.T, matrix @ flat], [(matrix @ flat).T, corner]])
    targets = np.vstack([matrix @ prior, flat.T])
    gain = np.linalg.solve(system, targets).T
    return gain[:, : given.size] @ given, prior - gain @ targets


def coarse(values, even, how):
    """Of a finer series: the coarse one with a hole, `into`, and the weights."""
    groups = np.arange(values.size) // 4 if even else (DAYS.year * 12 + DAYS.month).to_numpy()
    matrix = weights(groups, how)
    y = pd.Series(matrix @ values, None if even else DAYS[DAYS.day == 1])
    y.iloc[[0, 6]] = np.nan
    return y, 4 if even else "1day", matrix


@pytest.mark.parametrize(("model", "held"), MODELS, ids=str)
@pytest.mark.parametrize("how", ["sum", "mean", "first", "last"])
@pytest.mark.parametrize("even", [True, False])
def test_estimates_are_those_of_kriging(model, held, how, even):
    values, x = generated(100 if even else DAYS.size, model, held)
    y, into, matrix = coarse(values, even, how)
    split = sf.disaggregate(y, into, x, model, how, fixed=held)
    mean, covariance = kriging(split.process, y.to_numpy(), matrix, x)
    scale = covariance.diagonal().max()
    np.testing.assert_allclose(split.estimates["mean"], mean, atol=1e-5 * scale**0.5)
    np.testing.assert_allclose(split.estimates["se"] ** 2, covariance.diagonal(), atol=1e-5 * scale)
    np.testing.assert_allclose((matrix @ split.estimates["mean"])[y.notna()], y.dropna(), 1e-12)


@pytest.mark.parametrize("r", [0, 1])
@pytest.mark.parametrize("how", ["mean", "last"])
@pytest.mark.parametrize("even", [True, False])
def test_the_estimate_maximises_the_dense_likelihood(r, how, even):
    model = sf.Sarfima(r=r)
    values = model.process({"d": 0.2, "sigma": 1}).simulate(160 if even else DAYS.size, rng=3) - 1
    y, into, matrix = coarse(values, even, how)
    split = sf.disaggregate(y, into, model=model, how=how, method="exact", trend="n")
    matrix, given = np.diff(matrix[y.notna()], r, axis=0), np.diff(y.dropna(), r)
    matrix = matrix[:, ::-1].cumsum(axis=1)[:, ::-1] if r else matrix

    def deviance(point):
        acvf = model.process({"d": point[0], "sigma": point[1]}).acvf(values.size - 1)
        return -dense_loglike(matrix @ linalg.toeplitz(acvf) @ matrix.T, given)

    best = optimize.minimize(deviance, [0.1, 1], bounds=[(-0.49, 0.49), (0.1, 9)])
    np.testing.assert_allclose(split.params, best.x, atol=2e-3)
    assert split.llf == pytest.approx(-best.fun, abs=1e-5)


def test_a_seasonal_difference_that_the_sums_can_see():
    model, held = sf.Sarfima(seasons=[sf.Season(3, R=1)], memory=False), {}
    values, x = generated(120, model, held)
    matrix = weights(np.arange(120) // 4, "sum")
    split = sf.disaggregate(matrix @ values, 4, x, model)
    mean, covariance = kriging(split.process, matrix @ values, matrix, x)
    np.testing.assert_allclose(split.estimates["mean"], mean, atol=1e-7)
    np.testing.assert_allclose(split.estimates["se"] ** 2, covariance.diagonal(), rtol=1e-6)
    assert split.params["sigma"] == pytest.approx(1, abs=3 * split.bse["sigma"])


@pytest.mark.parametrize(("model", "held"), MODELS[:2], ids=str)
@pytest.mark.parametrize("how", ["sum", "last"])
def test_proportional_errors(model, held, how):
    z = np.exp(np.random.default_rng(5).normal(0, 0.2, 100).cumsum())
    ratios, weights = generated(100, model, held)[0], z / z.mean()
    y, into, matrix = coarse(weights * ratios - 7, True, how)
    split = sf.disaggregate(y, into, z, model, how, "exact", fixed=held, proportional=True)
    mean, covariance = kriging(split.process, y.to_numpy(), matrix * weights, 1 / weights)
    np.testing.assert_allclose(split.estimates["mean"], weights * mean, rtol=1e-7)
    variances = weights**2 * covariance.diagonal()
    np.testing.assert_allclose(split.estimates["se"] ** 2, variances, atol=1e-7)
    np.testing.assert_allclose((matrix @ split.simulate(1)[0])[y.notna()], y.dropna())


def test_the_proportional_likelihood_is_maximised():
    z = np.exp(np.random.default_rng(5).normal(0, 0.2, 120).cumsum())
    model, matrix = sf.Sarfima(), weights(np.arange(120) // 3, "sum") * z / z.mean()
    y = matrix @ model.process({"d": 0.3, "sigma": 1}).simulate(120, rng=1)
    options = {"method": "exact", "trend": "n", "fixed": {"x1": 0}, "proportional": True}
    split = sf.disaggregate(y, 3, z, model, **options)

    def loglike(d):
        acvf = model.process({"d": d, "sigma": split.params["sigma"]}).acvf(119)
        return dense_loglike(matrix @ linalg.toeplitz(acvf) @ matrix.T, y)

    below, here, above = (loglike(split.params["d"] + step) for step in (-1e-3, 0, 1e-3))
    assert split.llf == pytest.approx(here) and here > max(below, above)


def test_the_default_tells_proportional_errors_from_additive_ones():
    z = np.exp(np.linspace(0, 4, 240) + np.random.default_rng(5).normal(0, 0.1, 240))
    noise = sf.Sarfima().process({"d": 0.3, "sigma": 0.1}).simulate(240, rng=1)
    for values, proportional in ((z * (2 + noise), True), (2 * z + noise, False)):
        assert sf.disaggregate(values.reshape(-1, 4).sum(axis=1), 4, z).proportional == proportional


def test_paths_add_up_and_have_the_conditional_distribution():
    values, x = generated(48)
    y, into, matrix = coarse(values, True, "sum")
    split = sf.disaggregate(y, into, x, MODELS[0][0], fixed=MODELS[0][1])
    mean, covariance = kriging(split.process, y.to_numpy(), matrix, x)
    paths, scale = split.simulate(20_000, rng=1).to_numpy(), covariance.max()
    np.testing.assert_allclose(
        (matrix @ paths).T - y.to_numpy(), np.tile(0 * y, (20_000, 1)), atol=1e-10
    )
    np.testing.assert_allclose(paths.mean(axis=1), mean, atol=0.04 * scale**0.5)
    np.testing.assert_allclose(np.cov(paths), covariance, atol=0.04 * scale)


@pytest.fixture
def pharma(public_data):
    table = pd.read_csv(public_data("other/swiss_pharma.csv"), index_col=0)
    table.index = pd.PeriodIndex(table.index, freq="Q")
    return table["sales"].groupby(table.index.year).sum(), table["exports"]


def test_chow_and_lin(pharma):
    sales, exports = pharma
    options = {"model": sf.Sarfima(p=1, memory=False), "method": "exact"}
    split = sf.disaggregate(sales, 4, exports, **options)
    assert split.params["ar.L1"] == pytest.approx(-0.307, abs=5e-4)
    np.testing.assert_allclose(split.params[["const", "exports"]], [12.3158, 0.0134105], 5e-6)
    held = sf.disaggregate(sales, 4, exports, fixed={"ar.L1": 0}, **options)
    np.testing.assert_allclose(held.params[["const", "exports"]], [12.4089, 0.0133918], 5e-6)
    assert np.isnan(held.bse["ar.L1"]) and "fixed" in held.summary()


def test_denton_is_the_ratio_that_changes_least(pharma):
    sales, exports = pharma
    walk = sf.Sarfima(r=1, memory=False)
    split = sf.disaggregate(sales, 4, exports, walk, trend="n", proportional=True)
    adding, steps = weights(np.arange(144) // 4, "sum") * exports.to_numpy(), np.diff(np.eye(144))
    system = np.block([[steps @ steps.T, adding.T], [adding, np.zeros((36, 36))]])
    ratios = np.linalg.solve(system, np.r_[np.zeros(144), sales])[:144]
    np.testing.assert_allclose(split.estimates["mean"], ratios * exports, rtol=1e-8)
    assert split.params["exports"] == pytest.approx(ratios.mean()) and "n/a" in split.summary()


def test_estimates_reach_as_far_as_the_indicator(pharma):
    sales, exports = pharma
    model, inner = sf.Sarfima(r=1, memory=False), sales[2:-1]
    wide = sf.disaggregate(inner, "1quarter", exports, model).estimates
    narrow = sf.disaggregate(inner, 4, exports[8:-4].to_numpy(), model).estimates
    assert wide.index.equals(exports.index) and wide["se"].iloc[-1] > 2 * wide["se"].iloc[-6]
    np.testing.assert_allclose(wide[8:-4], narrow, rtol=1e-9)


@pytest.mark.parametrize("r", [0, 1])
def test_the_default_finds_the_model_and_covers(r):
    values = sf.Sarfima(r=r).process({"d": 0.3, "sigma": 1}).simulate(2400, rng=4)
    split = sf.disaggregate(values.reshape(-1, 3).sum(axis=1) - 1e4, 3)
    assert split.model == sf.Sarfima(r=r) and "AICc" in split.notes[0]
    assert split.params["d"] == pytest.approx(0.3, abs=3 * split.bse["d"])
    assert (
        abs(split.estimates["mean"] + 1e4 / 3 - values) < 1.96 * split.estimates["se"]
    ).mean() == pytest.approx(0.95, abs=0.02)


def split_of(index, into, **options):
    y = pd.Series(np.random.default_rng(0).normal(100, size=len(index)), index)
    return sf.disaggregate(y, into, **{"model": sf.Sarfima(memory=False), **options}).estimates


@pytest.mark.parametrize(
    ("index", "into", "first", "size"),
    [
        (pd.date_range("2020-12-31", periods=5, freq="YE"), 12, "2020-01-01", 60),
        (pd.date_range("2020-03-31", periods=5, freq="QE"), "1month", "2020-01-01", 15),
        (pd.date_range("2020-01-01", periods=5, freq="MS"), "1day", "2020-01-01", 152),
        (pd.date_range("2024-01-07", periods=5, freq="W"), 7, "2024-01-01", 35),
        (pd.date_range("2024-01-01", periods=5, freq="7D"), "1day", "2024-01-01", 35),
        (pd.date_range("2024-01-01", periods=5, freq="h"), "30min", "2024-01-01", 10),
        (pd.bdate_range("2024-01-04", periods=5), 24, "2024-01-04", 120),
        (pd.date_range("2023-10-27", periods=5, tz="CET"), "1h", "2023-10-27", 121),
        (pd.period_range("2020", periods=5, freq="Y"), 4, "2020Q1", 20),
        (pd.RangeIndex(1990, 1995), "1quarter", "1990-01-01", 20),
        (pd.date_range("2020-01-01", periods=5, freq="MS"), 4, "0", 20),
    ],
)
def test_the_finer_times(index, into, first, size):
    found = split_of(index, into).index
    assert str(found[0]).startswith(first) and found.size == size and found.is_monotonic_increasing


MONTHS = pd.date_range("2020-01-01", periods=12, freq="MS")


@pytest.mark.parametrize(
    ("index", "into", "options", "message"),
    [
        (range(30), 4, {"model": sf.Sarfima(seasons=[4])}, "give an indicator"),
        (range(30), 3, {"model": sf.Sarfima(seasons=[sf.Season(12, R=1)])}, "give an indicator"),
        (range(30), 4, {"exog": np.tile([1, 2, 3, 4], 30)}, "combination of the constant"),
        (range(30), 2, {"exog": np.tile([1, -1], 30)}, "adds up to the same"),
        (range(30), 4, {"exog": np.arange(30.0)}, "finer series has 120"),
        (range(30), 4, {"how": "median"}, "sum, mean, first, last"),
        (range(30), 4, {"method": "whittle"}, "exact-reml"),
        (range(30), 4, {"model": "chow-lin"}, "must be a model"),
        (range(30), 4, {"proportional": True}, "above zero"),
        (range(30), 1, {}, "at least 2"),
        (range(30), 100_000, {}, "past the limit"),
        (range(30), "1day", {}, "dates"),
        (range(2), 4, {}, "too short"),
        (MONTHS, "1week", {}, "do not divide"),
        (MONTHS, "1year", {}, "do not divide"),
        (MONTHS, "1s", {}, "past the limit"),
        (MONTHS, "1day", {"exog": pd.Series(np.arange(DAYS.size), DAYS)}, "lacks 2020-01-01"),
    ],
)
def test_what_cannot_be_split(index, into, options, message):
    with pytest.raises(sf.SarfimaError, match=message):
        split_of(index, into, **options)


def test_sums_that_a_regression_gives_exactly():
    np.testing.assert_allclose(sf.disaggregate([6, 6, 6], 3).estimates, [[2, 0, 2, 2]] * 9)
    x = np.arange(40.0) ** 1.3
    split = sf.disaggregate((5 + 2 * x).reshape(-1, 4).sum(axis=1), 4, x)
    np.testing.assert_allclose(split.simulate(1)[0], 5 + 2 * x)
    assert "no spread" in split.summary() and split.params["x1"] == pytest.approx(2)


def test_a_cycle_is_found_in_its_sums():
    model = sf.Gegenbauer()
    values = model.process({"d": 0.4, "frequency": 0.4, "sigma": 1}).simulate(600, rng=1)
    split = sf.disaggregate(values.reshape(-1, 3).sum(axis=1), 3, model=model)
    assert split.params["frequency"] == pytest.approx(0.4, abs=0.03)


def test_negative_estimates_of_a_series_that_is_never_negative():
    y = [0, 0, 0, 30, 90, 200, 90, 30, 0, 0]
    with pytest.warns(sf.DataWarning, match="never negative"):
        split = sf.disaggregate(y, 4, model=sf.Sarfima(r=1, memory=False))
    assert "never negative" in split.notes[0]
