"""Run a script's ``main(job)``, with its log, drafts of its outputs, and its record.

This needs the standard library alone, so that it also runs in a peer's environment.
"""

import gc
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from engine.records import FOLDER, UNTRACKED, captions, job_name, keep, provenance
from toolkit.files import COMMITTED, checksum, discard_drafts, draft_of, flattened, read_json
from toolkit.job import Job
from toolkit.publishing import publish


def run_job(main: Callable[[Job], None], snakemake: Any) -> None:
    """A script's last line."""
    execute(main, describe(snakemake))


def describe(snakemake: Any) -> dict[str, Any]:
    """The job as plain values. From here on, all that the script prints goes to its log."""
    for path in snakemake.log[:1]:
        log = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
        for stream in (sys.stdout, sys.stderr):
            os.dup2(log, stream.fileno())
    named = {key: value for key, value in snakemake.input.items() if key not in UNTRACKED}
    committed = list(flattened([snakemake.input.get("committed", [])]))
    untracked = {*flattened(snakemake.input.get(key, []) for key in UNTRACKED), *committed}
    params, wildcards = dict(snakemake.params.items()), dict(snakemake.wildcards.items())
    stamps = [Path(path).parent for path in untracked if Path(path).is_relative_to(FOLDER)]
    if stamps and stamps != [FOLDER / job_name(snakemake.rule, wildcards)]:
        sys.exit(
            f'The rule {snakemake.rule} names another in its input. Write code("{snakemake.rule}").'
        )
    return {
        "rule": snakemake.rule,
        "wildcards": wildcards,
        "input": {key: value for key, value in named.items() if key != "environment"},
        "inputs": [path for path in snakemake.input if path not in untracked],
        "output": dict(snakemake.output.items()),
        "record": snakemake.output.get("record"),
        "outputs": list(snakemake.output),
        "params": params,
        "records": params.get("records", {}),
        "committed": committed,
        "threads": snakemake.threads,
        "started": Path(sys.argv[0]).stat().st_mtime,  # Snakemake has just written this copy.
    }


def run_module(module: str, order: dict[str, Any], environment: str | None) -> None:
    """Run another module's ``main``, here or where the rule ``environment`` wrote that file."""
    if not environment:
        return execute(import_module(module).main, order)
    folder = Path(environment).parent
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(order, file)
        file.flush()
        command = [folder / "bin/python", "-P", "-m", "toolkit.script", module, file.name]
        sys.exit(subprocess.run(command).returncode)


def execute(main: Callable[[Job], None], order: dict[str, Any]) -> None:
    name, record_path = job_name(order["rule"], order["wildcards"]), order["record"]
    drafts = {path: draft_of(Path(path)) for path in order["outputs"] if path != record_path}
    exhibits: dict[str, dict[str, Path]] = {}
    for path, draft in drafts.items():
        discard_drafts(Path(path))
        if path.startswith(COMMITTED):
            exhibits.setdefault(Path(path).stem, {})[draft.suffix[1:]] = draft
    listed = order["records"]
    job = Job(
        input=SimpleNamespace(**_paths(order["input"], Path)),
        output=SimpleNamespace(**_paths(order["output"], drafts.get)),
        params=SimpleNamespace(**order["params"]),
        wildcards=SimpleNamespace(**order["wildcards"]),
        exhibits=exhibits,
        gathered=[r | {"current": listed[p]} for p in listed if (r := read_json(Path(p)))],
        threads=order["threads"],
        captions=captions(name),
    )
    warned = _noted_warnings()
    # Searching the modules' objects for garbage, now and at exit, is a fifth of a short job's time.
    gc.freeze()
    gc.set_threshold(50_000)
    try:
        main(job)
        gc.freeze()
        if unwritten := [path for path, draft in drafts.items() if not draft.exists()]:
            sys.exit(f"{order['rule']} did not write {', '.join(unwritten)}")
        if (job.numbers or job.ledger) and not record_path:
            sys.exit(f"{order['rule']} cites numbers or adds ledger rows, so it needs a record")
        record = _record(job, name, order, warned)
        committed = {path: draft for path, draft in drafts.items() if path.startswith(COMMITTED)}
        if record_path:
            publish(job, name, record, record_path, committed)
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
    record["files"] = {p: checksum(Path(p)) for p in [*committed, record_path] if p}
    keep(name, record, order["outputs"])
    _say_cost(order["started"])


def _noted_warnings() -> list[str]:
    """A list that gains each warning as it goes to the log."""
    noted, show = [], warnings.showwarning

    def note(message, category, *arguments, **options):
        noted.append(f"{category.__name__}: {message}")
        show(message, category, *arguments, **options)

    warnings.showwarning = note
    return noted


def _record(job: Job, name: str, order: dict[str, Any], warned: list[str]) -> dict[str, Any]:
    record = {key: order[key] for key in ("rule", "wildcards")}
    record |= provenance(name, order["inputs"], order["started"], "fingerprint" in order["input"])
    for data in (job.data, *(gathered["data"] for gathered in job.gathered)):
        record["data"] |= data
    if warned:
        record["warnings"][name] = list(dict.fromkeys(warned))
    # A figure depends on committed numbers as they stand, and not on what computed them.
    record["gathered"] = {p: checksum(Path(p)) for p in [*order["records"], *order["committed"]]}
    return record


def _say_cost(started: float) -> None:
    usages = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    peak = max(usage.ru_maxrss for usage in usages) / (2**20 if sys.platform == "darwin" else 2**10)
    elapsed, used = time.time() - started, sum(u.ru_utime + u.ru_stime for u in usages)
    print(f"Done in {elapsed:.1f} s ({used:.1f} s of processor time) and {peak:.0f} MB.")


def _paths(value: Any, convert: Callable[[str], Path | None]) -> Any:
    if isinstance(value, dict):
        return {key: _paths(item, convert) for key, item in value.items()}
    return [_paths(item, convert) for item in value] if isinstance(value, list) else convert(value)


if __name__ == "__main__":
    execute(import_module(sys.argv[1]).main, read_json(Path(sys.argv[2])))
