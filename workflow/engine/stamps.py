"""Compare a record with today's code and rules, and tell Snakemake through a stamp file."""

import inspect
import os
import re
import time
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from engine.records import FOLDER, UNTRACKED, tree
from toolkit.files import ROOT, checksum, digest, read_json, write_atomically


class Wildcards(dict):
    __getattr__ = dict.__getitem__


def changes(record: dict, rules: Any) -> dict[str, Any]:
    """All that is not as the record has it, with its state today. ``rules`` is Snakemake's."""
    if "code" not in record:
        return {"its record": None}
    found = {path: now for path, old in record["code"].items() if (now := tree(ROOT / path)) != old}
    for part, folder in (("sources", ROOT), ("gathered", Path()), ("files", Path())):
        for path, old in record[part].items():
            if checksum(file := folder / path) != old:
                found[path] = file.exists() and file.stat().st_mtime
    for job, old in record["settings"].items():
        today = _settings(job, rules).items()
        found |= {f"{key} of {job}": now for key, now in today if old.get(key) != now}
    return found


@cache
def stamp(job: str, rules: Any) -> tuple[str, bool]:
    """The job's stamp file, and whether the job is stale. Each new change renews the file."""
    path = FOLDER / job / "stamp"  # A folder each: Snakemake lists a folder only once.
    found = changes(read_json(path.with_name("record.json")), rules)
    state = digest(found) if found else "current"
    if not path.exists() or path.read_text().split()[0] != state:
        # Snakemake takes a newer file as new only if its content differs too.
        write_atomically(path, f"{state} {time.time()}".encode())
        if not found:
            os.utime(path, (1, 1))
    return str(path), bool(found)


@cache
def _settings(job: str, rules: Any) -> dict[str, str]:
    """A hash of each named input and parameter that follows from the wildcards alone."""
    name, *pairs = job.split(",")
    wildcards = Wildcards((k, unquote(v)) for k, v in (pair.split("=") for pair in pairs))
    if not rules.has(name):
        return {"the rule": "gone"}

    def fill(value: Any) -> Any:
        if callable(value):
            return value(wildcards)
        if isinstance(value, list):
            return [fill(item) for item in value]
        filled = isinstance(value, str) and "{" in value
        return re.sub(r"\{(\w+)\}", lambda match: wildcards[match[1]], value) if filled else value

    rule = getattr(rules, name)
    given = {f"input.{key}": value for key, value in rule.input.items() if key not in UNTRACKED}
    given |= {f"params.{key}": value for key, value in rule.params.items()}
    try:
        return {key: digest(fill(v)) for key, v in given.items() if _needs_only_wildcards(v)}
    except KeyError as error:  # The configuration has lost this design or data set.
        return {f"the key {error}": "gone"}


def _needs_only_wildcards(value: Any) -> bool:
    names = inspect.signature(value).parameters if callable(value) else ()
    return not {"input", "output", "threads", "resources"} & set(names)
