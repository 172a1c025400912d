"""The few lines with which a run ends."""

import csv
import os
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from toolkit.check import ALLOWANCE, STANDARD_ERRORS, outcomes

_DIFFERENCES_SHOWN = 5


def conclusion(folder: Path, jobs: list[str], missing: list[str], started: float) -> Iterator[str]:
    """All that ``make`` says."""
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
    yield from findings(folder, started)
    place = "" if folder.resolve() == Path.cwd() else f"{os.path.relpath(folder)}/"
    places = ["results/replication.html", "paper_tables/", "figures/", "logs/"]
    yield f"Look in: {', '.join(place + path for path in places if (folder / path).exists())}"


def findings(folder: Path, started: float) -> Iterator[str]:
    """The warnings behind cited numbers, and how this run's numbers match the committed ones."""
    found = list(outcomes(folder))
    for outcome in found:
        if warnings := [text for texts in outcome["warnings"].values() for text in texts]:
            more = f" ({len(warnings) - 1} more in logs/)" * (len(warnings) > 1)
            yield f"Warning: behind {Path(outcome['record']).stem}, {warnings[0]}{more}"
    ran = [outcome for outcome in found if outcome["time"] >= started]
    if not any(outcome["numbers"] or outcome["new"] or outcome["differences"] for outcome in ran):
        return
    numbers, new = (sum(outcome[name] for outcome in ran) for name in ("numbers", "new"))
    jumps, differences = (
        [item for outcome in ran for item in outcome[name]] for name in ("jumps", "differences")
    )
    said = (
        f"Match:   {numbers + new:,} cited numbers were recomputed, with their tables and figures."
    )
    if new:
        said += f" {new:,} of them are new."
    if numbers:
        others = "Those that match" if jumps or differences else "All"
        largest = max(outcome["largest"] for outcome in ran)
        within = f"are within {largest:.1g} of" if largest else "equal"
        said += f" {others} {within} the committed values ({ALLOWANCE:g} is allowed)"
        said += (
            f", but for {len(jumps):,} simulated values that moved by up to {max(jumps):.2f} of"
            f" their standard errors ({STANDARD_ERRORS} is allowed)."
            if jumps
            else "."
        )
    yield said + " No committed file has changed." * all(outcome["stays"] for outcome in ran)
    if differences:
        yield f"Differ:  {len(differences):,} beyond the tolerance, so their files were replaced:"
        yield from (f"         {difference}" for difference in differences[:_DIFFERENCES_SHOWN])
        if len(differences) > _DIFFERENCES_SHOWN:
            yield "         `git diff paper_tables` shows the rest."


def _count(ledger: Path) -> str:
    with ledger.open(encoding="utf-8", newline="") as file:
        count = Counter(row.get("evidence") or row["status"] for row in csv.DictReader(file))
    printed = f" {count['printed']} follow from printed slips," * bool(count["printed"])
    return (
        f"of {count.total():,} published numbers {count['agrees']:,} agree,{printed}"
        f" {count['searched']} follow from searched variants,"
        f" {count['differs']} differ and {count['no-data']} lack their data."
    )
