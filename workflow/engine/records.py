"""A job's *record*: the code, source files and settings behind its outputs, its feeders' included.

A job writes it at its end, as a compiler writes a dependency file.
"""

import json
import sys
import time
from pathlib import Path
from urllib.parse import quote

from engine.syntax import tree
from toolkit.files import (
    PROJECT,
    ROOT,
    checksum,
    digest,
    located,
    portable,
    read_json,
    write_atomically,
)

FOLDER = Path("results/code")
# Inputs that only have to come first, or that a record covers in another way.
UNTRACKED = ("code", "records")
# A study depends on this code only through its fingerprint.
_FINGERPRINTED = ("src/", "workflow/engine/", "workflow/toolkit/", "workflow/scripts/data/")


def job_name(rule: str, wildcards: dict[str, str]) -> str:
    return ",".join([rule, *(f"{k}={quote(v, safe='')}" for k, v in sorted(wildcards.items()))])


def provenance(name: str, inputs: list[str], started: float, has_fingerprint: bool) -> dict:
    """What the running job has used, joined with the records of the jobs that wrote its inputs."""
    rules = read_json(FOLDER / name / "rules.json")
    record = {"data": {}, "code": {}, "sources": {}, "settings": {}, "warnings": {}}
    for path in [*inputs, *rules.get("inputs", [])]:
        if maker := read_json(FOLDER / "makers" / digest(path)):
            feeder = read_json(FOLDER / maker / "record.json")
            record = {part: record[part] | feeder.get(part, {}) for part in record}
        elif not path.startswith(("results/", "downloads/", ".venv")):
            record["sources"][portable(PROJECT / path)] = checksum(PROJECT / path)
    record["settings"] |= rules.get("settings", {})
    names = (str(getattr(m, "__dict__", {}).get("__file__")) for m in list(sys.modules.values()))
    for file in filter(_is_ours, names):
        edited_meanwhile = started < Path(file).stat().st_mtime <= time.time()
        record["code"][portable(file)] = "" if edited_meanwhile else tree(Path(file))
    if has_fingerprint:
        record["code"] = {
            p: v for p, v in record["code"].items() if not p.startswith(_FINGERPRINTED)
        }
    # The settings stay in the order of their jobs, the first job first.
    return record | {
        part: dict(sorted(record[part].items())) for part in ("data", "code", "sources")
    }


def is_unedited(old: dict, new: dict) -> bool:
    """Whether two records of a job come from the same code, settings and data."""
    parts = ("data", "sources", "settings", "gathered")
    # Which modules load can depend on what was already compiled.
    same_code = all(tree(located(path)) == hashed for path, hashed in old["code"].items())
    return same_code and all(digest(old[part]) == digest(new[part]) for part in parts)


def captions(name: str) -> dict[str, str]:
    """Those of the running job's tables."""
    settings = read_json(FOLDER / name / "rules.json").get("settings", {}).get(name, {})
    return {k.removeprefix("caption."): v for k, v in settings.items() if k.startswith("caption.")}


def _is_ours(file: str) -> bool:
    """An environment may lie inside the repository, with Python's own library too under conda."""
    is_inside = file.startswith((f"{ROOT}/", f"{PROJECT}/")) and file.endswith(".py")
    if not is_inside or "/site-packages/" in file:
        return False
    above = {ROOT, *ROOT.parents, PROJECT, *PROJECT.parents}
    prefixes = {Path(prefix) for prefix in (sys.prefix, sys.base_prefix)} - above
    return Path(file).is_file() and not any(map(Path(file).is_relative_to, prefixes))


def keep(name: str, record: dict, outputs: list[str]) -> None:
    """Leave the record where the next run, and the jobs that read these outputs, look for it."""
    write_atomically(FOLDER / name / "record.json", json.dumps(record).encode())
    for path in outputs:
        write_atomically(FOLDER / "makers" / digest(path), json.dumps(name).encode())
