"""Note each run's commit and package versions under results/runs/."""

import json
import platform
import shutil
import subprocess
import time
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from toolkit.files import COMMITTED, PROJECT, ROOT, read_json, write_atomically

RUNS = Path("results/runs")


def note_the_run(config: dict[str, Any]) -> None:
    started = time.time()
    run = {"time": started, **_checkout(PROJECT)}
    if PROJECT != ROOT:
        run["sarfima"] = _checkout(ROOT)
    run |= {"python": platform.python_version(), "platform": platform.platform()}
    names = ((package.metadata, package) for package in distributions())
    run["packages"] = dict(sorted((m["Name"], m["Version"]) for m, _ in names if m["Name"]))
    name = time.strftime("%Y-%m-%dT%H%M%SZ.json", time.gmtime(started))
    text = json.dumps(run | {"config": config}, indent=1, default=str)
    write_atomically(RUNS / name, text.encode())


def run_at(moment: float) -> tuple[Path | None, dict[str, Any]]:
    """The file and the content of the run that was under way then."""
    for path in sorted(RUNS.glob("*.json"), reverse=True):
        if (run := read_json(path))["time"] <= moment:
            return path, run
    return None, {}


def _checkout(folder: Path) -> dict[str, Any]:
    """The commit, and the files other than outputs that differ from it."""

    def git(*arguments: str) -> list[str]:
        done = subprocess.run(["git", *arguments], cwd=folder, capture_output=True, text=True)
        return done.stdout.splitlines() if done.returncode == 0 else []

    if not shutil.which("git") or not (commit := git("rev-parse", "HEAD")):
        return {"commit": None, "edited": []}
    edited = git("diff", "--name-only", "--relative", "HEAD")
    return {"commit": commit[0], "edited": [p for p in edited if not p.startswith(COMMITTED)]}
