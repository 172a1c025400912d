import gzip
import json
from pathlib import Path

import numpy as np
import pytest

import sarfima as sf

WITH_PRICE = ("--exog", "price", "--method", "exact")


def test_the_nile_from_a_file_or_standard_input(run, public_data):
    nile = public_data("other/nile.csv")
    printed = run("fit", nile, "--method", "exact", "--json").stdout
    record = json.loads(printed)
    assert record["params"]["d"] == pytest.approx(0.392629, abs=1e-5)
    assert record["llf"] == pytest.approx(-3757.960, abs=1e-3)
    packed = gzip.compress(nile.read_text().replace(",", ";").encode("utf-16"))
    assert run("fit", "-", "--method", "exact", "--json", input=packed).stdout == printed
    assert "H = 0.893" in run("fit", nile, "--method", "exact").stdout


@pytest.mark.parametrize(
    ("words", "model", "settings"),
    [
        ("-p 1 -q 1 --fix d=0", sf.Sarfima(p=1, q=1), {"fixed": {"d": 0}}),
        ("-r 0-1 --trend ct", sf.Sarfima(r=range(2)), {"trend": "ct"}),
        ("--period 7,Q=1 --period 30", sf.Sarfima(seasons=[sf.Season(7, Q=1), 30]), {}),
        (
            "--seasonal-means 7:2 --transform log",
            sf.Sarfima(),
            {"seasonal_means": {7: 2}, "transform": "log"},
        ),
        ("--model artfima -q 1", sf.Artfima(q=1), {}),
        ("--model limiting --long-memory", sf.LimitingAggregate(long_memory=True), {}),
        ("--sums-of 5 --method whittle", sf.FiniteAggregate(m=5), {"method": "whittle"}),
    ],
)
@pytest.mark.filterwarnings("ignore::sarfima.errors.BoundaryWarning")
def test_options_mean_what_the_library_means(run, sales, words, model, settings):
    record = json.loads(run("fit", "alone.csv", "--json", *words.split()).stdout)
    fit = model.fit(sales["sales"][:200], **settings)
    assert record["model"] == str(fit.model)
    assert record["params"] == pytest.approx(fit.params.to_dict())


@pytest.mark.parametrize(
    ("words", "settings"),
    [("", {}), ("--auto --period 7 --transform none", {"seasons": [7], "transform": None})],
)
def test_with_no_model_options_the_choice_is_automatic(run, sales, words, settings):
    summary = sf.auto(sales["sales"][:200], **settings).summary()
    assert run("fit", "alone.csv", *words.split()).stdout == f"{summary}\n"


def test_regressors_and_their_future(run, table, sales):
    fit = sf.Sarfima().fit(sales["sales"][:200], sales[["price"]][:200], method="exact")
    forecast = table("forecast", "sales.csv", *WITH_PRICE, "--level", 0.8, "--save", "fit.json")
    np.testing.assert_allclose(forecast, fit.forecast(5, sales[["price"]][200:], 0.8))
    assert list(forecast.index) == list(sales.index[200:].astype(str))

    run("forecast", "fit.json", fails="future values of price")
    run("forecast", "sales.csv", *WITH_PRICE, "--steps", 6, fails="only 5 steps")
    sales["price"][190:][::-1].to_csv("dated.csv")
    sales["price"][200:].to_csv("plain.csv", index=False)
    for future in ("dated.csv", "plain.csv"):
        assert table("forecast", "fit.json", "--future", future, "--level", 0.8).equals(forecast)
    sales["price"][201:].to_csv("late.csv")
    run("forecast", "fit.json", "--future", "late.csv", fails="only 0 steps")


def test_a_saved_fit_runs_over_new_data(run, table, sales):
    sales["sales"][:150].to_csv("early.csv")
    summary = run("fit", "early.csv", "-p", 1, "--save", "fit.json").stdout
    assert run("fit", "fit.json").stdout == summary
    expected = sf.load("fit.json").apply(sales["sales"][:200]).forecast(3)
    np.testing.assert_allclose(
        table("forecast", "alone.csv", "--using", "fit.json", "-n", 3), expected
    )
    run("fit", "fit.json", "-p", 2, fails="not estimated again")


def test_warnings_and_notes_stay_off_standard_output(run, sales):
    sales["sales"][:200].cumsum().drop(sales.index[7]).to_csv("walk.csv")
    result = run("fit", "walk.csv", "--method", "exact", "--json")
    assert json.loads(result.stdout)["missing"] == 1
    assert "Note: times without a row" in result.stderr
    assert "Warning: d = " in result.stderr


def test_simulate(run, table):
    words = ("simulate", "-n", 50, "-p", 1, "--param", "d=0.2", "--param", "ar.L1=0.5", "--seed", 3)
    process = sf.Sarfima(p=1).process({"d": 0.2, "ar.L1": 0.5, "sigma": 1.0})
    np.testing.assert_allclose(table(*words, "--size", 2).T, process.simulate(50, 2, rng=3))
    assert not run(*words, "-o", "y.csv").stdout
    np.testing.assert_array_equal(sf.read_series("y.csv"), process.simulate(50, rng=3))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("fit nowhere.csv", "does not exist"),
        ("fit sales.csv", "choose one with --column"),
        ("fit sales.csv -c cost", "no column 'cost'"),
        ("fit sales.csv -c sales --exog sales", "each column once"),
        ("fit alone.csv --method ols", "'debiased-whittle'"),
        ("fit alone.csv --period 7,X=1", "12,P=1"),
        ("fit alone.csv --period 1000000000", "limit"),
        ("fit alone.csv -r 0-9999999999999", "limit"),
        ("fit alone.csv -p 999", "limit"),
        ("fit alone.csv --fix e=1", "'e'"),
        ("fit alone.csv --model carfima --period 7", "takes no --period"),
        ("fit alone.csv --model garch", "is not one of artfima, carfima"),
        ("fit alone.csv --model finite", "--sums-of"),
        ("fit alone.csv --auto -p 1", "does not go with --auto"),
        ("fit alone.csv --using sales.csv", "not a saved fit"),
        ("forecast alone.csv -p 0 --steps 999999999", "limit"),
        ("forecast alone.csv --level 95", "--level"),
        ("forecast alone.csv -p 0 --level nan", "level"),
        ("forecast alone.csv -o no/such.csv", "no folder"),
        ("forecast alone.csv -o ./alone.csv", "already in use"),
        ("simulate --param d=0.75", "r = 1"),
        ("simulate --param d=0.1 -n 999999999999", "limit"),
    ],
)
def test_mistakes(run, sales, words, message):
    before = Path("alone.csv").read_bytes()
    run(*words.split(), fails=message)
    assert Path("alone.csv").read_bytes() == before


def test_a_failure_leaves_an_earlier_result(run):
    Path("out.csv").write_text("earlier")
    run("forecast", "-", "-p", 0, "-o", "out.csv", input="5\n" * 100, fails="constant")
    assert [path.read_text() for path in Path().iterdir()] == ["earlier"]
