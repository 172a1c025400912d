import json

import numpy as np
import pandas as pd
import pytest

import sarfima as sf


def test_the_command_gives_the_librarys_answer(run, public_data):
    nile = public_data("other/nile.csv")
    found = sf.memory(sf.read_series(nile))
    assert run("memory", nile).stdout == found.summary() + "\n"
    record = json.loads(run("memory", nile, "--json").stdout)
    assert record["verdict"] == "long"
    assert [record["d"], record["hurst"]] == pytest.approx([found.d, found.d + 0.5])
    assert [row["evidence"] for row in record["evidence"]] == list(found.evidence.index)


def test_periods_and_a_transform(run):
    logs = np.random.default_rng(1).standard_normal(400) + np.sin(np.arange(400) * 2 * np.pi / 30.5)
    text = pd.Series(np.exp(logs), name="flow").to_csv(index=False)
    typed = ["memory", "-", "--transform", "log", "--json"]
    record = json.loads(run(*typed, "--period", 30.5, input=text).stdout)
    assert record["seasons"] == [30.5]
    assert record["d"] == pytest.approx(sf.memory(logs, 30.5).d, abs=1e-4)
    assert json.loads(run(*typed, "--no-seasons", input=text).stdout)["seasons"] == []
    run(*typed, "--no-seasons", "--period", 7, input=text, fails="contradict")


def test_a_constant_series_gets_no_number(run):
    run("memory", "-", input="y\n" + "7\n" * 50, fails="constant")
