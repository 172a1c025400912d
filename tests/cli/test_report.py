import base64
import shlex
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sarfima as sf
from sarfima.report import words
from sarfima.report.memory import the_answer


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, parts = set(), [], []
        self.handle_data = parts.append
        self.feed(html)
        self.text = " ".join("".join(parts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def files(self, kind):
        start = f"data:{kind};base64,"
        return [
            base64.b64decode(a.removeprefix(start)) for a in self.addresses if a.startswith(start)
        ]


def test_the_nile_with_no_options(run, public_data):
    nile = public_data("other/nile.csv")
    page = Page(run("report", nile).stdout)
    assert all(address.startswith(("data:", "#")) for address in page.addresses)
    assert [picture[:4] for picture in page.files("image/png")] == [b"\x89PNG"] * 6
    assert page.files("text/csv") == [run("forecast", nile).stdout_bytes]
    assert "663 values, one every year from 622 to 1284" in page.text
    found = sf.memory(sf.read_series(nile))
    assert found.verdict == "long" and "The series has long memory" in page.text
    assert page.text.count("H = ") == 1 and "differs from this verdict" not in page.text
    assert shlex.join(["sarfima", "report", str(nile)]) in page.text


def test_names_stay_text_and_every_part_is_explained(run, sales):
    series, regressor = "<script>alert(1)</script> 流量 $x^{$", "<b onload=x>&amp;"
    frame = sales[:200].drop(sales.index[9]).set_axis([regressor, series], axis=1)
    frame.to_csv("it's <i>.csv")
    typed = ["report", "it's <i>.csv", "-c", series, "--exog", regressor, "-o", "page.html"]
    typed += ["--transform", "log", "--seasonal-means", "7", "--period", "7", "--trend", "ct"]
    assert "Glyph" not in run(*typed).stderr
    page = Page(Path("page.html").read_text(encoding="utf-8"))
    assert not page.tags & {"script", "b", "i"}
    assert shlex.join(typed) in page.text
    for phrase in (series, f"One unit more of “{regressor}”", "1 is missing", "log(y)", "Trend"):
        assert phrase in page.text
    assert "repeats every week (7 steps)" in page.text
    assert "There is no forecast" in page.text


def test_a_poor_model_is_called_poor(run, sales):
    sales["sales"][:200].rolling(5).mean().dropna().to_csv("smooth.csv")
    page = Page(run("report", "smooth.csv", "--fix", "d=0", "--steps", 1).stdout)
    assert "The errors keep some pattern" in page.text
    assert "The model has no fractional memory" in page.text


def test_the_words_follow_the_verdict_and_not_the_model():
    y = np.random.default_rng(5).standard_normal(600) + 1.5 * (np.arange(600) >= 250)
    fit = sf.Sarfima().fit(y)
    assert fit.conf_int().loc["d"].min() > 0.1
    answer = the_answer(fit)
    assert answer.headline == "The series has a moving level, not long memory"
    assert "differs from this verdict: it has a memory that fades slowly" in answer.words


def test_the_verdict_is_on_the_transformed_series_less_its_regressors():
    noise, steps = np.random.default_rng(6).standard_normal((2, 600))
    x = steps.cumsum()
    fit = sf.Sarfima(memory=False).fit(np.exp(0.1 * (x + noise)), {"x": x}, transform="log")
    answer = the_answer(fit)
    assert answer.found.d == pytest.approx(sf.memory(noise).d, abs=0.03)
    assert "after the transform log(y), less its regressors" in answer.words
    assert sf.memory(fit.y).verdict == "nonstationary"


def test_the_model_is_described_by_its_whole_order():
    model = sf.Sarfima(seasons=[4])
    y = model.process({"d": -0.15, "D.4": 0.4, "sigma": 1}).simulate(1000, rng=1)
    fit = model.fit(y)
    order = words.number(fit.params["d"] + fit.params["D.4"], 1)
    assert f"d and D.4, for an order of {order} in all" in dict(words.the_model(fit))["Memory"]


def test_an_estimate_at_its_bound_fails_a_check(run, sales):
    sales["sales"][:200].cumsum().to_csv("walk.csv")
    assert "Take cared = 0.49" in Page(run("report", "walk.csv", "-p", 0).stdout).text


@pytest.mark.parametrize(
    ("frequency", "steps", "expected"),
    [
        ("30min", 1, "30 minutes"),
        ("30min", 336, "1 week"),
        ("h", 50, "50 hours"),
        ("D", 365.25, "1 year"),
        ("D", 30, "30 days"),
        ("28D", 1, "4 weeks"),
        ("B", 5, "5 working days"),
        ("MS", 18, "6 quarters"),
        ("ME", 50, "50 months"),
    ],
)
def test_durations(frequency, steps, expected):
    assert words.duration(pd.date_range("2020", periods=30, freq=frequency), steps) == expected


def test_numbers_are_as_precise_as_their_scale():
    assert words.number(1_000_000.1234, 0.5) == "1,000,000.123"
    assert words.number(-12345.678, 900) == "−12,346"
    assert words.number(-0.0001, 5) == "0.00"
    assert words.number(2.5e-9) == "2.500e−09"
