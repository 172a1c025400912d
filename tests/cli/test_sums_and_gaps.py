import numpy as np
import pandas as pd

import sarfima as sf

PLAIN = ("--method", "exact")


def test_fill_completes_the_series_and_marks_what_it_filled(sales, table):
    holed = sales[:200].drop(sales.index[[3, 50]])
    holed.iloc[10, 1] = np.nan
    holed["sales"].to_csv("holed.csv")
    written = table("fill", "holed.csv", *PLAIN, "--level", "0.8")
    expected = sf.Sarfima().fit(holed["sales"], method="exact").fill(0.8)
    assert list(np.flatnonzero(written.pop("filled"))) == [3, 11, 50]
    np.testing.assert_allclose(written, expected, rtol=1e-6)


def test_fill_says_when_nothing_is_missing(sales, run):
    assert "no missing values" in run("fill", "alone.csv", *PLAIN).stderr


def test_totals_reach_the_end_of_the_next_whole_period(sales, table, run):
    fit = sf.Sarfima().fit(sales["sales"][:200], method="exact")  # It ends on 18 July.
    written = table("forecast", "alone.csv", *PLAIN, "--every", "1quarter")
    assert list(written.index) == ["2024-07-01", "2024-10-01"]
    np.testing.assert_allclose(written, fit.forecast(166, every="1quarter"), rtol=1e-6)
    assert len(table("forecast", "alone.csv", *PLAIN, "--every", "7")) == 3
    assert "incomplete" in run("forecast", "alone.csv", *PLAIN, "-e", "7", "-n", "10").stderr


def test_a_seed_sets_the_paths_of_totals(sales, table):
    words = ("forecast", "alone.csv", "--transform", "log", *PLAIN, "--every", "7", "--seed")
    pd.testing.assert_frame_equal(table(*words, 1), table(*words, 1))
    assert not table(*words, 1).equals(table(*words, 2))


def test_disaggregate_with_an_indicator_and_paths(sales, run, table):
    monthly = sales["sales"][:182].resample("MS").sum()
    monthly.to_csv("monthly.csv")
    words = ("disaggregate", "monthly.csv", "--into", "1day", "--indicators", "sales.csv")
    written = table(*words, "--exog", "price", "--fix", "d=0.3", "-p", 0, "--paths", 2, "--seed", 1)
    split = sf.disaggregate(monthly, "1day", sales["price"], sf.Sarfima(), fixed={"d": 0.3})
    np.testing.assert_allclose(written, split.estimates.join(split.simulate(2, 1)), rtol=1e-6)
    assert list(written.columns[-2:]) == ["path1", "path2"] and len(written) == 205
    assert "lowest AICc" in run(*words[:4]).stderr
    run(*words[:4], "--exog", "price", fails="--indicators")
    run(*words[:2], "--into", 4, "--period", 4, fails="give an indicator")
