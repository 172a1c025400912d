"""`--all`, against the same command on one series."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def shops(run):
    """Generated days of two shops with a price, and a third shop with one day."""
    rng, days = np.random.default_rng(4), pd.date_range("2024-01-01", periods=72)
    frame = pd.DataFrame({"shop": np.repeat(["=a", "b"], 72), "date": [*days, *days]})
    frame["price"] = rng.uniform(5, 9, 144)
    frame["sold"] = 3 * frame["price"] + rng.normal(size=144)
    past = frame["date"] < days[70]
    frame[~past].drop(columns="sold").to_csv("future.csv", index=False)
    frame.loc[144] = ["c", days[0], 5, 1]
    frame[[*past, True]].to_csv("shops.csv", index=False)


def test_forecasts(run, table, shops):
    words = ["forecast", "shops.csv", "-c", "sold", "--exog", "price", "--future", "future.csv"]
    words += ["--no-outliers", "--level", 0.8, "--level", 0.9]
    result = run(*words, "--all")
    assert "Left out 'c'" in result.stderr
    lines = result.stdout.splitlines()
    assert [line.split(",")[0] for line in lines] == ["unique_id", "'=a", "'=a", "b", "b"]
    among, alone = table(*words, "--all").loc["b"], table(*words, "--series", "b")
    # A worker's search is compiled, and a single series' is not. Each stops within 0.02 of its
    # maximum log-likelihood, so rounding may move a forecast by a small share of its error.
    allowed = 0.05 * alone["se"].min()
    assert among.iloc[:, 1:].to_numpy() == pytest.approx(alone.to_numpy(), abs=allowed)


def test_verdicts(run, table, shops):
    words = ["memory", "shops.csv", "-c", "sold"]
    alone = json.loads(run(*words, "--series", "b", "--json").stdout)
    found = json.loads(run(*words, "--all", "--json").stdout)
    assert list(found["series"]["b"]) == list(alone) and list(found["failures"]) == ["c"]
    assert found["series"]["b"]["explanation"] == alone["explanation"]
    assert found["series"]["b"]["conf_int"] == pytest.approx(alone["conf_int"], abs=1e-3)
    assert table(*words, "--all").loc["b", "d"] == pytest.approx(alone["d"], abs=1e-3)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-c sold", "--all"),
        ("-c sold --workers 2", "add --all"),
        ("-c sold --all -p 1", "does not go with --all"),
        ("-c sold --all --save a.json", "does not go with --all"),
        ("-c sold --all --series c", "none of the 1 series"),
    ],
)
def test_mistakes(run, shops, words, message):
    run("forecast", "shops.csv", *words.split(), fails=message)


def test_json_names_the_series_that_could_not_be_read(run, shops):
    with Path("shops.csv").open("a") as file:
        file.write("d,2024-01-01,5,many\n")
    found = json.loads(run("memory", "shops.csv", "-c", "sold", "--all", "--json").stdout)
    assert sorted(found["failures"]) == ["c", "d"] and "'many'" in found["failures"]["d"]


@pytest.mark.parametrize("how", ["--combine", "--auto"])
def test_one_series_also_tells_of_a_period_that_is_left_out(run, shops, how):
    result = run("forecast", "shops.csv", "-c", "sold", "--series", "b", "--period", 50, how)
    assert "The period 50 (given) is left out" in result.stderr
