"""Series that people really give, to `auto` and `combine` alike. Truths come from the makings."""

import numpy as np
import pandas as pd
import pytest

import sarfima as sf
from zoo import make

pytestmark = pytest.mark.parametrize("choose", [sf.auto, sf.combine])


def noise(size, seed=0):
    return np.random.default_rng(seed).standard_normal(size)


def said(result, words):
    return any(words in note for note in result.notes)


def test_rare_large_orders_are_forecast_near_their_average(choose):
    assert choose([0] * 18 + [1000]).forecast(6)["mean"].between(10, 200).all()
    assert choose([1] * 25 + [5000]).forecast(6)["mean"].between(1, 500).all()
    rng = np.random.default_rng(1)
    y = (rng.random(150) < 0.08) * rng.integers(200, 3000, 150)
    assert choose(y).forecast(20)["mean"].mean() == pytest.approx(y.mean(), rel=0.35)


def test_a_wild_walk_of_logarithms_keeps_its_mean_within_reach(choose):
    y = np.exp(0.6 * noise(150, 2).cumsum())
    table = choose(y).forecast(500)
    assert (table["mean"] <= np.maximum(y.max(), 4 * table["median"].max())).all()


def test_counts_get_no_negative_limit_or_path(choose):
    y = np.random.default_rng(3).poisson(0.6, 200)
    result = choose(y)
    table = result.forecast(10)
    assert (table["lower"] == 0).all()
    assert table["mean"].between(0.4, 0.8).all()
    assert result.simulate(5, 200, rng=1).min().min() == 0
    assert sf.Sarfima().fit(y).forecast(1)["lower"].iloc[0] < 0


@pytest.mark.parametrize(
    ("pattern", "size"),
    [
        (lambda t: 10.0 + 2 * t, 40),
        (lambda t: np.array([3, 1, 4, 1, 5, 9, 2.0])[t % 7], 28),
        (lambda t: 1.0 + t % 3, 15),
        (lambda t: 7.0 + 0 * t, 50),
        (lambda t: 0.0 * t, 5),
        (lambda t: 0.1 * t**2 - t, 30),
        (lambda t: 3 * 1.05**t, 25),
        (lambda t: 0.3 * t + (t % 12) ** 2, 36),
    ],
)
def test_an_exact_pattern_goes_on_with_no_spread(choose, pattern, size, tmp_path):
    values = pattern(np.arange(size + 15))
    choose(values[:size]).save(tmp_path / "fit.json")
    result = sf.load(tmp_path / "fit.json")
    table = result.forecast(15)
    for column in ("mean", "lower", "upper"):
        np.testing.assert_allclose(table[column], values[size:], rtol=1e-9)
    assert (table["se"] == 0).all()
    assert "exactly" in result.summary()
    with pytest.raises(sf.DataError, match="depart from it"):
        result.apply(values + 1 + noise(values.size) ** 2)


def test_one_slip_does_not_hide_an_exact_pattern(choose):
    t = np.arange(45)
    for values in (10.0 + 2 * t, np.array([3, 1, 4, 1, 5, 9, 2.0])[t % 7]):
        result = choose(values[:42] + 30 * (t[:42] == 17))
        np.testing.assert_allclose(result.forecast(3)["mean"], values[42:])
        assert result.outliers["size"].to_dict() == {17: pytest.approx(30)}


@pytest.mark.parametrize("spread", [0, 0.01])
def test_one_step_is_no_cycle(choose, spread):
    y = np.repeat([1.0, 6.0], 20) + spread * noise(40)
    np.testing.assert_allclose(choose(y).forecast(3)["mean"], 6, atol=0.4)


@pytest.mark.parametrize("spread", [1e-7, 1e-2])
def test_a_nearly_exact_pattern_goes_on(choose, spread):
    t = np.arange(42)
    for values in (10.0 + 2 * t, np.array([3, 1, 4, 1, 5, 9, 2.0])[t % 7]):
        table = choose(values[:28] + spread * noise(28)).forecast(14)
        np.testing.assert_allclose(table["mean"], values[28:], atol=4 * spread)


@pytest.mark.parametrize("y", [[5, 7, 4], [10, 13, 15, 19], [2, np.nan, 9, 4, 4, 6]])
def test_a_few_values_get_a_simple_model_and_wide_limits(choose, y):
    result = choose(y)
    first = result.forecast(3).iloc[0]
    assert first["upper"] - first["lower"] > 1.2 * (np.nanmax(y) - np.nanmin(y))
    assert said(result, "simple one")


def test_three_values_get_students_prediction_interval(choose):
    upper = choose([105, 107, 103]).forecast(1)["upper"].iloc[0]
    assert upper == pytest.approx(105 + 4.302653 * 2 * np.sqrt(4 / 3))
    with pytest.raises(sf.DataError, match="too short"):
        choose([1, 2])


@pytest.mark.parametrize(("period", "given"), [(52.18, [52.18]), (17.3, None)])
def test_a_period_need_not_be_whole(choose, period, given):
    wave = 20 + 5 * np.sin(2 * np.pi * np.arange(364) / period)
    table = choose(wave[:312] + noise(312, 4), given).forecast(52)
    assert np.abs(table["mean"] - wave[312:]).mean() < 0.4


def test_two_years_of_days_show_the_year(choose):
    wave = 50 + 10 * np.sin(2 * np.pi * np.arange(910) / 365.25)
    y = pd.Series(wave[:730] + noise(730, 5), pd.date_range("2021", periods=730))
    assert np.abs(choose(y).forecast(180)["mean"] - wave[730:]).mean() < 0.6


@pytest.mark.parametrize("seasons", [None, 7])
@pytest.mark.parametrize("form", [pd.Series.copy, pd.Series.dropna, pd.Series.to_period])
def test_a_shop_without_sundays_has_a_six_day_week(choose, seasons, form):
    days = pd.date_range("2022-01-03", periods=62 * 7)
    truth = pd.Series(np.array([20, 22, 21, 25, 33, 45, np.nan])[days.day_of_week], days)
    y = (truth + noise(days.size, 6)).iloc[: 60 * 7]
    table = choose(form(y), seasons).forecast(12)
    assert table.index.equals(truth.dropna().index[-12:])
    np.testing.assert_allclose(table["mean"], truth[table.index], atol=0.6)


def test_opening_hours_are_kept_through_saving_and_applying(choose, tmp_path):
    hours = pd.date_range("2023-05-01", periods=24 * 42, freq="h")
    hours = hours[(hours.hour >= 9) & (hours.hour < 17) & (hours.day_of_week < 5)]
    truth = pd.Series(50.0 + (hours.hour - 12) ** 2, hours)
    y = truth + noise(hours.size, 7)
    choose(y.iloc[:200]).save(tmp_path / "fit.json")
    table = sf.load(tmp_path / "fit.json").apply(y.iloc[13:220]).forecast(20)
    assert table.index.equals(hours[220:])
    np.testing.assert_allclose(table["mean"], truth.iloc[220:], atol=1)


@pytest.mark.parametrize(
    ("end", "zone"), [("2024-03-29", "Europe/Berlin"), ("2023-11-08", "America/Chicago")]
)
def test_the_profile_follows_the_local_clock(choose, end, zone, tmp_path):
    hours = pd.date_range(
        pd.Timestamp(end, tz=zone) - pd.Timedelta(hours=600), periods=700, freq="h"
    )
    truth = pd.Series(100 + 30.0 * ((hours.hour >= 8) & (hours.hour < 17)), hours)
    choose((truth + noise(700, 8)).iloc[:600]).save(tmp_path / "fit.json")
    np.testing.assert_allclose(
        sf.load(tmp_path / "fit.json").forecast(100)["mean"], truth[600:], atol=1
    )


def test_the_sun_keeps_its_own_clock(choose):
    hours = pd.date_range("2024-03-15", periods=700, freq="h", tz="Europe/Berlin")
    truth = 20 * np.sin(2 * np.pi * np.arange(700) / 24)
    table = choose(pd.Series(truth + noise(700, 9), hours).iloc[:600]).forecast(100)
    np.testing.assert_allclose(table["mean"], truth[600:], atol=1)


def test_an_outlier_is_named_and_widens_nothing(choose):
    y = pd.Series(100 + noise(300, 10), pd.date_range("2000", periods=300, freq="MS"))
    y.iloc[140] = 150
    result = choose(y)
    assert result.outliers["kind"].to_dict() == {y.index[140]: "outlier"}
    assert "Outlier at 2011-09-01" in result.summary()
    table = result.forecast(5)
    np.testing.assert_allclose(table["upper"] - table["lower"], 3.92, rtol=0.12)
    plain = choose(y, outliers=False)
    assert plain.outliers.empty
    assert (plain.forecast(1)["se"] > 2).all()


def test_a_shift_is_dated_and_outlives_its_data(choose):
    y = pd.Series(noise(300, 11) + 4 * (np.arange(300) >= 120), pd.RangeIndex(1700, 2000))
    result = choose(y)
    assert result.outliers["kind"].to_dict() == {1820: "shift"}
    assert result.outliers["size"].iloc[0] == pytest.approx(4, abs=0.4)
    for part, level, kept in ((y.loc[1900:], 4, 0), (y.loc[:1800], 0, 0), (y.loc[1790:1900], 4, 1)):
        applied = result.apply(part)
        assert len(applied.outliers) == kept
        np.testing.assert_allclose(applied.forecast(30)["mean"], level, atol=0.4)


@pytest.mark.parametrize("walks", [False, True])
def test_a_surprising_last_value_leaves_both_readings_open(choose, walks):
    y = 100 + (noise(200, 12).cumsum() if walks else noise(200, 12))
    y[-1] += 30
    result = choose(y)
    first = result.forecast(1).iloc[0]
    assert first["lower"] < y[-2] + 2
    assert first["upper"] > y[-1] - 2
    assert said(result, "last value is surprising")


def test_idle_regressors_are_left_out_with_a_warning(choose):
    x = noise(205, 13)
    exog = pd.DataFrame({"never": 0.0, "x": x, "twice": 2 * x, "kind": "a"})
    with pytest.warns(sf.DataWarning, match="'kind', 'never', 'twice'"):
        result = choose(3 * x[:200] + 0.1 * noise(200), exog=exog[:200])
    for future in (exog[200:], exog.iloc[200:, :2][["x"]], x[200:]):
        np.testing.assert_allclose(result.forecast(5, future)["mean"], 3 * x[200:], atol=0.1)


@pytest.mark.parametrize("labels", [pd.Categorical([1, 2, 3]), np.array(["low", "high", "mid"])])
def test_each_category_has_its_own_effect(choose, labels, tmp_path):
    codes = np.random.default_rng(14).integers(3, size=240)
    y = np.array([0, 10, 1])[codes] + noise(240, 15)
    choose(y, exog=pd.DataFrame({"kind": labels[codes]})).save(tmp_path / "fit.json")
    result = sf.load(tmp_path / "fit.json")
    np.testing.assert_allclose(
        result.forecast(3, {"kind": list(labels)})["mean"], [0, 10, 1], atol=0.4
    )
    with pytest.raises(sf.DataError, match="category '4'"):
        result.forecast(1, {"kind": [4]})


def test_gaps_invent_no_dependence(choose):
    y = noise(600, 16)
    y[np.random.default_rng(17).random(600) < 0.3] = np.nan
    y[-1] = 2.5
    assert abs(choose(y).forecast(1)["mean"].iloc[0]) < 0.35


def test_real_memory_is_not_carved_into_shifts(choose):
    series = make(sf.Sarfima(), d=0.3).simulate(1000, size=10, rng=18)
    assert sum("shift" in set(choose(y).outliers["kind"]) for y in series) <= 1
