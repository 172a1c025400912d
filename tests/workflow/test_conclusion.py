"""What ``make`` shows of a run, and how it ends."""

import json

import pytest

from toolkit.check import Tables
from toolkit.conclusion import change, conclusion
from toolkit.progress import Run

LOG = """\
Building DAG of jobs...
Job stats:
job      count
-----  -------
fits         2
[Wed Dec 23 06:20:00 2026]
localrule fits:
    output: results/a.csv
Missing data set far: HTTP Error 404
Finished jobid: 1 (Rule: fits)
1 of 12 steps (8%) done
Something unforeseen
Error in rule fits:
    jobid: 2
total 3
"""


def tables(folder, cell, data=()):
    (folder / "paper_tables/records").mkdir(parents=True)
    (folder / "paper_tables/table.csv").write_text(f"a,b\n1000,{cell}\n")
    record = {"data": dict.fromkeys(data, ""), "files": {"paper_tables/table.csv": ""}}
    (folder / "paper_tables/records/table.json").write_text(json.dumps(record))
    return Tables(folder)


def test_only_the_routine_is_held_back():
    run = Run()
    shown = list(run.shown(LOG.splitlines()))
    assert shown == ["[ 1/12] fits", *LOG.splitlines()[-4:]]
    assert list(run.missing) == ["Missing data set far: HTTP Error 404"]


@pytest.mark.parametrize(
    ("cell", "data", "words", "is_well"),
    [
        ("0.5", (), "every number is as committed", True),
        ("0.500002", (), "2e-06, in table.csv, line 2, b", True),
        ("0.51", (), "committed 0.5, rebuilt 0.51", False),
        ("nan", (), "committed 0.5, rebuilt nan", False),
        ("0.7", ["log"], "What rests on log is new", True),
    ],
)
def test_last_digits_are_told_from_a_moved_number(tmp_path, cell, data, words, is_well):
    said = change(tables(tmp_path / "old", "0.5"), tables(tmp_path / "new", cell, data))
    assert words in said
    assert ("All is well" in said) == is_well


def test_it_counts_what_was_built_and_keeps_the_two_kinds_of_evidence_apart(tmp_path):
    committed = tables(tmp_path, "0.5")
    rows = ["status,evidence", "agrees,", "explained,printed", *["explained,searched"] * 2]
    (tmp_path / "paper_tables/ledger.csv").write_text("\n".join(rows))
    said = "\n".join(conclusion(tmp_path, ["fits"], ["Missing data set far"], 0, committed))
    assert "2 of 2 tables and 0 of 0 figures" in said
    assert "Skipped: Missing data set far" in said
    assert "1 agree, 1 follow from printed slips, 2 from searched variants, 0 differ" in said
