import io

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import sarfima as sf
from sarfima.cli import main
from sarfima.kernels.jit import few_searches


@pytest.fixture(autouse=True)
def same_arithmetic():
    """The command leads its searches from Python, which rounds differently from compiled code.

    With the library doing the same, the two give the same numbers on any processor.
    """
    with few_searches():
        yield


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run the command in an empty folder. With `fails`, expect that message and no results."""
    monkeypatch.chdir(tmp_path)

    def invoke(*words, input=None, fails=None):
        result = CliRunner().invoke(main, list(map(str, words)), input, catch_exceptions=False)
        if fails is None:
            assert result.exit_code == 0, result.stderr
        else:
            assert result.exit_code in (1, 2)
            assert fails in result.stderr and result.stderr.count("Error:") == 1
            assert "in Python" not in result.stderr and not result.stdout
        return result

    return invoke


@pytest.fixture
def table(run):
    """Run the command, and read its CSV."""

    def read(*words, **settings):
        text = run(*words, **settings).stdout
        return pd.read_csv(io.StringIO(text), index_col=0)

    return read


@pytest.fixture
def sales(run):
    """Generated days in sales.csv: 2 + 3 price + long-memory noise, then five with a price only."""
    price = np.random.default_rng(1).uniform(5, 9, 205)
    noise = sf.Sarfima().process({"d": 0.3, "sigma": 1.0}).simulate(205, rng=2)
    days = pd.date_range("2024-01-01", periods=205, name="date")
    frame = pd.DataFrame({"price": price, "sales": 2 + 3 * price + noise}, days)
    frame.iloc[200:, 1] = np.nan
    frame.to_csv("sales.csv")
    frame["sales"][:200].to_csv("alone.csv")
    return frame
