"""Which forecaster the command uses."""

import json

import numpy as np
import pandas as pd
import pytest

import sarfima as sf


@pytest.fixture
def y(sales):
    return sf.read_series("alone.csv")


def test_a_combination_forecasts_unless_a_model_is_stated_or_saved(run, table, y):
    mixed, single = sf.combine(y).forecast(20), sf.auto(y).forecast(20)
    np.testing.assert_allclose(table("forecast", "alone.csv"), mixed, rtol=1e-6)
    for words in (["alone.csv", "--auto"], ["alone.csv", "--save", "fit.json"], ["fit.json"]):
        np.testing.assert_allclose(table("forecast", *words), single, rtol=1e-6)
    for words in (["fit.json"], ["alone.csv", "--using", "fit.json"]):
        np.testing.assert_allclose(table("forecast", *words, "--combine"), mixed, rtol=1e-6)
    run("forecast", "alone.csv", "--combine", "-p", 1, fails="does not go with --combine")


def test_the_options_reach_the_combination_and_its_file(run, table, y):
    words = ["--combine", "--period", 7.5, "--no-memory", "--no-outliers", "--save", "mix.json"]
    found = table("forecast", "alone.csv", *words, "--level", 0.8, "--level", 0.95, "-n", 3)
    expected = sf.combine(y, [7.5], memory=False, outliers=False).forecast(3, level=[0.8, 0.95])
    assert list(found) == list(expected)
    np.testing.assert_allclose(found, expected, rtol=1e-6)
    assert sum(json.loads(run("fit", "mix.json", "--json").stdout)["weights"]) == pytest.approx(1)
    run("fill", "mix.json", fails="holds a combination")


@pytest.mark.parametrize("values", [[7] * 30, [4, 9, 5], list(range(20))])
def test_a_series_with_nothing_to_estimate_still_gets_a_page_and_a_summary(run, values):
    pd.Series(values, name="count").to_csv("few.csv", index=False)
    assert "The next value is expected" in run("report", "few.csv").stdout
    assert "nan" not in run("fit", "few.csv").stdout
    assert json.loads(run("fit", "few.csv", "--json").stdout)["params"]["d"] == 0


def test_regressors_may_skip_the_days_that_the_series_does(table):
    days = pd.date_range("2024-01-01", periods=154, name="date")
    rng = np.random.default_rng(1)
    frame = pd.DataFrame({"offer": rng.choice(["no", "yes"], 154)}, days)[days.day_of_week < 6]
    truth = 50 + 20 * (frame["offer"] == "yes")
    frame["sold"] = (truth + rng.standard_normal(len(frame))).iloc[:-12]
    frame.to_csv("shop.csv")
    found = table("forecast", "shop.csv", "-c", "sold", "--exog", "offer")
    np.testing.assert_allclose(found["mean"], truth.iloc[-12:], atol=1)
