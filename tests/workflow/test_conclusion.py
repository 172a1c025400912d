"""What ``make`` shows of a run, and how it ends."""

from toolkit.conclusion import conclusion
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


def test_only_the_routine_is_held_back():
    run = Run()
    shown = list(run.shown(LOG.splitlines()))
    assert shown == ["[ 1/12] fits", *LOG.splitlines()[-4:]]
    assert list(run.missing) == ["Missing data set far: HTTP Error 404"]


def test_it_counts_what_was_built_and_keeps_the_two_kinds_of_evidence_apart(tmp_path):
    (tmp_path / "paper_tables").mkdir()
    rows = ["status,evidence", "agrees,", "explained,printed", *["explained,searched"] * 2]
    (tmp_path / "paper_tables/ledger.csv").write_text("\n".join(rows))
    said = "\n".join(conclusion(tmp_path, ["fits"], ["Missing data set far"], 0))
    assert "1 of 1 tables and 0 of 0 figures" in said
    assert "Skipped: Missing data set far" in said
    assert "1 agree, 1 follow from printed slips, 2 follow from searched variants, 0 differ" in said
