"""The few lines with which ``make`` ends."""

import csv
import math
import os
import shutil
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from toolkit.check import ALLOWANCE, Tables
from toolkit.files import ROOT


def committed_tables(root: Path = ROOT) -> Tables:
    """The tables of git's HEAD or, where there is no git, those in the folder now."""
    if shutil.which("git") and shutil.which("tar"):
        command = ["git", "archive", "HEAD", "paper_tables"]
        archive = subprocess.run(command, cwd=root, capture_output=True)
        if archive.returncode == 0:
            with tempfile.TemporaryDirectory() as folder:
                subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
                return Tables(Path(folder))
    return Tables(root)


def conclusion(
    folder: Path, jobs: list[str], missing: list[str], started: float, committed: Tables
) -> Iterator[str]:
    counts = []
    for kind, pattern in (("tables", "paper_tables/*.csv"), ("figures", "figures/*.png")):
        written = [path.stat().st_mtime >= started for path in folder.glob(pattern)]
        counts.append(f"{sum(written)} of {len(written)} {kind}")
    if jobs:
        minutes, seconds = divmod(round(time.time() - started), 60)
        yield f"Built:   {' and '.join(counts)}, by {len(jobs)} jobs in {minutes} min {seconds} s."
        yield "Skipped: what was up to date or not asked for (`make studies` builds the studies)."
    else:
        yield "Built:   nothing. All that was asked for is up to date."
    for notice in missing:
        yield f"Skipped: {notice}"
    if (ledger := folder / "paper_tables/ledger.csv").exists():
        yield f"Ledger:  {_count(ledger)}"
    if folder.resolve() == ROOT:
        yield f"Change:  {change(committed, Tables(folder))}"
    place = "" if folder.resolve() == Path.cwd() else f"{os.path.relpath(folder)}/"
    yield f"Look in: {place}paper_tables/, {place}figures/, {place}logs/ and docs/ledger.md."


def change(committed: Tables, rebuilt: Tables) -> str:
    changes = list(rebuilt.changes(committed))
    moved = [change for change in changes if change.size > ALLOWANCE]
    largest = max(changes, key=lambda change: change.size, default=None)
    if largest is None:
        verdict = "none: every number is as committed. All is well."
    elif moved:
        largest = max(moved, key=lambda change: (change.size < math.inf, change.size))
        verdict = (
            f"{len(moved):,} values differ from the committed ones by more than {ALLOWANCE:g}. The"
            f" largest is {largest}. Expect that only after a change of code, settings or packages."
        )
    else:
        verdict = (
            f"the largest from the committed numbers is {largest.size:.1g}, in {largest.place}. All"
            " is well: processors round differently, so git may list files whose last digits moved."
        )
    gained = ", ".join(sorted(rebuilt.gained(committed)))
    return verdict + f" What rests on {gained} is new." * bool(gained)


def _count(ledger: Path) -> str:
    with ledger.open(encoding="utf-8", newline="") as file:
        count = Counter(row.get("evidence") or row["status"] for row in csv.DictReader(file))
    return (
        f"of {count.total():,} published numbers {count['agrees']:,} agree, {count['printed']}"
        f" follow from printed slips, {count['searched']} from searched variants,"
        f" {count['differs']} differ and {count['no-data']} lack their data."
    )
