"""When a rebuilt output leaves the committed bytes alone, and what is reported."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from PIL import Image

from toolkit.check import check, keep_baseline
from toolkit.conclusion import findings
from toolkit.files import read_json
from toolkit.job import Job
from toolkit.ledger import Simulated
from toolkit.publishing import publish
from toolkit.tables import write_table

RECORD = "paper_tables/records/toy.json"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("paper_tables", "figures"):
        Path(name).mkdir()


def build(estimate=0.123456789, aic=-3807.84, mean=0.5, seed=1, shade=255, data=(), more=False):
    """Run a job, and return the bytes that it commits and what a run would say."""
    shutil.rmtree("results", ignore_errors=True)
    keep_baseline()
    drafts = {f"paper_tables/toy.{end}": Path(f"draft.{end}") for end in ("csv", "tex")}
    job = Job(None, None, None, None, exhibits={"toy": {p.suffix[1:]: p for p in drafts.values()}})
    drafts["figures/toy.png"] = Path("draft.png")
    Image.new("L", (4, 4), shade).save("draft.png")
    cells = {"a": job.cite("a", estimate), "b": job.cite("b", Simulated(mean, None, 0.01, 1000))}
    job.cite("aic", aic, 2)
    if more:
        job.cite("more", 1)
    write_table(job, "toy", pd.DataFrame([cells]))
    record = {"code": {}, "sources": {}, "gathered": {}, "warnings": {}}
    record |= {"settings": {"seed": seed}, "data": dict.fromkeys(data, "")}
    publish(job, "toy", record, RECORD, drafts)
    for path, draft in drafts.items():
        draft.replace(path)
    return [Path(path).read_bytes() for path in (*drafts, RECORD)], " ".join(findings(Path(), 0))


@pytest.mark.parametrize(
    ("change", "stays", "words"),
    [
        ({"estimate": 0.12344}, True, "All are within 2e-05"),
        ({"mean": 0.504}, True, "up to 0.40 of their standard errors"),
        ({"estimate": 0.1237}, False, "a: committed 0.123457, rebuilt 0.1237"),
        ({"estimate": float("nan")}, False, "a: committed 0.123457, rebuilt nothing"),
        ({"aic": -3807.9}, False, "aic: committed -3807.84"),
        ({"mean": 0.506}, False, "b: committed 0.5, rebuilt 0.506"),
        ({"mean": 0.504, "seed": 2}, False, "b: committed 0.5, rebuilt 0.504"),
        ({"shade": 250}, False, "toy.png: its content has changed"),
        ({"more": True}, False, "1 of them are new"),
        ({"estimate": 0.9, "data": ["log"]}, False, "3 of them are new"),
    ],
)
def test_only_rounding_leaves_the_committed_bytes(change, stays, words):
    (before, _), (after, said) = build(), build(**change)
    assert (before == after) == stays == ("No committed file has changed" in said)
    assert words in said
    assert ("Differ:" in said) == (not stays and "are new" not in words)
    assert bool(check(Path())) == ("Differ:" in said or "data" in change)


def test_an_output_edited_by_hand_is_replaced():
    before, _ = build()
    Path("paper_tables/toy.tex").write_text("edited")
    assert build()[0] == before


def test_full_precision_stays_under_results():
    build()
    assert read_json(Path(RECORD))["numbers"][0]["value"] == 0.123457
    assert read_json(Path("results/precise", RECORD))["numbers"][0]["value"] == 0.123456789
    assert "0.123456789" in Path("results/precise/paper_tables/toy.csv").read_text()
