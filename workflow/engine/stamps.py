"""Compare a record with today's code and rules, and tell Snakemake through a stamp file.

Snakemake does not document its rule objects, so pyproject.toml bounds its version.
"""

import json
import os
import re
import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from snakemake.common import get_function_params
from snakemake.iocontainers import Wildcards
from snakemake.rules import Rule, RuleProxy

from engine.records import FOLDER, UNTRACKED, job_name
from engine.syntax import tree
from toolkit.files import (
    checksum,
    digest,
    flattened,
    located,
    portable,
    read_json,
    write_atomically,
)


def changes(record: dict, workflow: Any) -> dict[str, Any]:
    """All that is not as the record has it, with its state today."""
    if "code" not in record:
        return {"its record": None}
    found = {
        path: now for path, old in record["code"].items() if (now := tree(located(path))) != old
    }
    for part, find in (("sources", located), ("gathered", Path), ("files", Path)):
        for path, old in record[part].items():
            if checksum(file := find(path)) != old:
                found[path] = file.exists() and file.stat().st_mtime
    for job, old in record["settings"].items():
        today = portable(_settings(job, workflow))
        edited = (k for k in today | old if json.dumps(today.get(k)) != json.dumps(old.get(k)))
        found |= {f"{k} of {job}": today.get(k) for k in edited}
    return found


def stamp(job: str, workflow: Any) -> str:
    """The job's stamp file, which each new change renews. Its rules are noted beside it."""
    path = FOLDER / job / "stamp"  # A folder each: Snakemake lists a folder only once.
    feeders = list(_plain_feeders(job, workflow))
    rules = {
        "settings": {name: portable(_settings(name, workflow)) for name in [*feeders[::-1], job]},
        "inputs": [file for name in feeders for file in _inputs(name, workflow)],
    }
    if read_json(path.with_name("rules.json")) != rules:
        write_atomically(path.with_name("rules.json"), json.dumps(rules).encode())
    found = changes(read_json(path.with_name("record.json")), workflow)
    state = digest(found) if found else "current"
    if not path.exists() or path.read_text().split()[0] != state:
        # Snakemake takes a newer file as new only if its content differs too.
        write_atomically(path, f"{state} {time.time()}".encode())
        if not found:
            os.utime(path, (1, 1))
    return str(path)


def _plain_feeders(job: str, workflow: Any) -> Iterator[str]:
    """The jobs behind this one that keep no record. A download is known by its checksum."""
    plain = [rule for rule in workflow.rules if _is_plain(rule) and rule.name != "download"]
    for path in _inputs(job, workflow):
        for rule in (rule for rule in plain if rule.is_producer(path)):
            yield (feeder := job_name(rule.name, rule.get_wildcards(path)))
            yield from _plain_feeders(feeder, workflow)


def _is_plain(rule: Rule) -> bool:
    return rule.input.get("code") is None


def _inputs(job: str, workflow: Any) -> list[str]:
    named = [value for key, value in _settings(job, workflow).items() if key.startswith("input.")]
    return list(map(str, flattened(named)))


def _settings(job: str, workflow: Any) -> dict[str, Any]:
    name, *pairs = job.split(",")
    if not workflow.is_rule(name):
        return {"the rule": "gone"}
    return _settings_of(workflow.get_rule(name), *pairs)


@cache
def _settings_of(rule: Rule, *pairs: str) -> dict[str, Any]:
    """The job's command, and each input and parameter that follows from the wildcards alone."""
    wildcards = Wildcards(fromdict={k: unquote(v) for k, v in (p.split("=") for p in pairs)})

    def fill(value: Any) -> Any:
        if callable(value):
            return value(wildcards)
        if isinstance(value, list):
            return [fill(item) for item in value]
        filled = isinstance(value, str) and "{" in value
        return re.sub(r"\{(\w+)\}", lambda m: wildcards.get(m[1], m[0]), value) if filled else value

    command = rule.shellcmd or rule.script or rule.notebook or rule.wrapper
    given = {"the command": command or list(dict.fromkeys(rule.run_func_src.splitlines()))}
    if rule.script and _is_plain(rule):
        script = Path(str(rule.basedir), rule.script)
        given["the script"] = tree(script) if script.suffix == ".py" else checksum(script)
    for path in rule.output:
        if caption := path.flags.get("caption"):
            given[f"caption.{Path(fill(str(path))).stem}"] = fill(caption)
    for kind in ("input", "params"):
        values = getattr(RuleProxy(rule), kind)
        for key, value in enumerate(values) if _is_plain(rule) else values.items():
            asks_for = set(get_function_params(value) if callable(value) else ())
            is_derived = asks_for & {"input", "output", "threads", "resources"}
            if not is_derived and not (kind == "input" and key in UNTRACKED):
                try:
                    given[f"{kind}.{key}"] = fill(value)
                except KeyError as error:  # The configuration has lost this design or data set.
                    return {f"the key {error}": "gone"}
    return given
