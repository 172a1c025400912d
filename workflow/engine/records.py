"""A job's *record*: the code, source files and settings behind its outputs, its feeders' included.

A job writes it at its end, as a compiler writes a dependency file.
"""

import ast
import json
import sys
import time
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from toolkit.files import ROOT, checksum, digest, read_json, write_atomically

FOLDER = Path("results/code")
# Inputs that only have to come first, or that a record covers in another way.
UNTRACKED = ("code", "records")
_SCOPES = (ast.Module, ast.ClassDef, ast.FunctionDef)


def job_name(rule: str, wildcards: dict[str, str]) -> str:
    return ",".join([rule, *(f"{k}={quote(v, safe='')}" for k, v in sorted(wildcards.items()))])


def provenance(name: str, given: dict[str, Any], inputs: list[str], started: float) -> dict:
    """What the running job has used, joined with the records of the jobs that wrote its inputs."""
    record = {"data": {}, "code": {}, "sources": {}, "settings": {}}
    for path in inputs:
        if maker := read_json(FOLDER / "makers" / digest(path)):
            feeder = read_json(FOLDER / maker / "record.json")
            record = {part: record[part] | feeder.get(part, {}) for part in record}
        elif not path.startswith(("results/", "downloads/", ".venv")):
            record["sources"][path.removeprefix(f"{ROOT}/")] = checksum(ROOT / path)
    names = (str(getattr(m, "__dict__", {}).get("__file__")) for m in list(sys.modules.values()))
    # Text is far quicker to sift than paths are.
    for file in (Path(n) for n in names if n.startswith(str(ROOT)) and "/site-packages/" not in n):
        if _is_ours(file):
            edited_meanwhile = started < file.stat().st_mtime <= time.time()
            record["code"][str(file.relative_to(ROOT))] = "" if edited_meanwhile else tree(file)
    record["settings"][name] = {key: digest(value) for key, value in given.items()}
    return {part: dict(sorted(entries.items())) for part, entries in record.items()}


def _is_ours(file: Path) -> bool:
    """An environment may lie inside the repository, with Python's own library too under conda."""
    if file.suffix != ".py" or not file.is_relative_to(ROOT):
        return False
    prefixes = [Path(prefix) for prefix in (sys.prefix, sys.base_prefix)]
    inside = [prefix for prefix in prefixes if not ROOT.is_relative_to(prefix)]
    return file.is_file() and not any(map(file.is_relative_to, inside))


def keep(name: str, record: dict, outputs: list[str]) -> None:
    """Leave the record where the next run, and the jobs that read these outputs, look for it."""
    write_atomically(FOLDER / name / "record.json", json.dumps(record).encode())
    for path in outputs:
        write_atomically(FOLDER / "makers" / digest(path), json.dumps(name).encode())


@cache
def tree(path: Path) -> str | None:
    """A hash of a module's syntax tree, in which comments, docstrings and layout do not count."""
    if not path.is_file():
        return None
    known = Path(".snakemake/trees", checksum(path))  # Spelling a tree is slow.
    if not known.exists():
        write_atomically(known, digest(_spell(ast.parse(path.read_bytes(), path))).encode())
    return known.read_text()


def _spell(node: object) -> object:
    """Like ``ast.dump``, but without docstrings or the empty fields that each Python adds."""
    if isinstance(node, list):
        return [_spell(item) for item in node]
    if isinstance(node, ast.Constant) or not isinstance(node, ast.AST):
        return ascii(getattr(node, "value", node))
    fields = dict(ast.iter_fields(node))
    if isinstance(node, _SCOPES) and ast.get_docstring(node, clean=False) is not None:
        fields["body"] = node.body[1:]
    return [type(node).__name__, {k: _spell(v) for k, v in fields.items() if v not in (None, [])}]
