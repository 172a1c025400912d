"""The way from a number back to its data: ``python -m toolkit.trace KEY``."""

import difflib
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from engine.records import FOLDER, job_name
from toolkit.files import read_json
from toolkit.outputs import RECORDS
from toolkit.runs import run_at


def trace(key: str) -> Iterator[str]:
    numbers = read_json(Path("paper_tables/numbers.json"))
    if key not in numbers:
        close = difflib.get_close_matches(key, numbers, n=3)
        hint = f"Did you mean {' or '.join(close)}?" if close else "numbers.json lists the keys."
        sys.exit(f"No result has the key {key!r}. {hint}")
    entry = numbers[key]
    yield f"{key} = {entry['text']}"
    for name in ("value", "mc_se", "replicates", "seed", "status"):
        if name in entry:
            yield f"  {name}: {entry[name]}"
    if not entry["current"]:
        yield "  It predates its code, and awaits a rebuild."
    job = job_name(entry["rule"], entry["wildcards"])
    path, record = next(
        (path, record)
        for path in sorted(Path(RECORDS).glob("*.json"))
        if job_name((record := read_json(path))["rule"], record["wildcards"]) == job
    )
    yield f"It is recorded in {path}, with the hashes of {len(record['code'])} modules."
    yield from _jobs(record)
    for source in record["gathered"]:
        yield f"It gathers from {source}"
    for source, checksum in record["sources"].items():
        yield f"Source file {source}, SHA-256 {checksum}"
    for name, checksum in record["data"].items():
        yield f"Data set {name}, SHA-256 {checksum}"
    if not record["data"]:
        yield "It uses no data set."
    file, run = run_at(read_json(FOLDER / job / "outcome.json").get("time", 0))
    if run:
        edited = f" with {len(run['edited'])} files edited" * bool(run["edited"])
        yield f"It was computed here at commit {run['commit']}{edited}. {file} has the versions."
    else:
        yield "It has not been recomputed in this folder."


def _jobs(record: dict[str, Any]) -> Iterator[str]:
    """The last job first."""
    if "tables" not in record:
        yield f"The rule {record['rule']} wrote it before records held their settings as values."
        return
    for job, settings in reversed(record["settings"].items()):
        yield f"<- rule {job.replace(',', ', ')}: {settings['the command']}"
        for name, value in settings.items():
            if name.startswith(("input.", "params.")) and name != "params.records" and value != []:
                yield f"     {name} = {json.dumps(value, ensure_ascii=False)}"


if __name__ == "__main__":
    print(*trace(sys.argv[1]), sep="\n")
