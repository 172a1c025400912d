"""Checksums, and writes that leave a whole file or none."""

import glob
import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
# The repository whose rules run: this one, or an author's that uses it as a module.
PROJECT = Path(os.environ.get("SARFIMA_PROJECT", ROOT))
COMMITTED = ("paper_tables/", "figures/")


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def checksum(path: Path) -> str | None:
    return sha256(path) if path.is_file() else None


def portable(value: Any) -> Any:
    """Settings or paths as JSON holds them, alike in every clone. An author's start with ./"""
    text = json.dumps(value, default=lambda v: str(v) if isinstance(v, Path) else type(v).__name__)
    starts = {PROJECT: "./", ROOT: ""}
    for folder in sorted(starts, reverse=True):  # The inner first, if one holds the other.
        text = text.replace(json.dumps(f"{folder}/")[:-1], f'"{starts[folder]}')
    return json.loads(text)


def located(name: str) -> Path:
    """The file that ``portable`` has named."""
    return (PROJECT if name.startswith("./") else ROOT) / name


def digest(value: Any) -> str:
    """A short hash of settings or paths."""
    return hashlib.sha256(json.dumps(portable(value)).encode()).hexdigest()[:16]


def flattened(items: Iterable) -> Iterator:
    for item in items:
        yield from flattened(item) if isinstance(item, list | tuple) else [item]


def read_json(path: Path) -> Any:
    """A JSON file's content, or an empty mapping if there is no file."""
    try:
        return json.loads(path.read_bytes())
    except FileNotFoundError:
        return {}
    except ValueError:
        raise ValueError(f"{path} is not valid JSON. Restore it or delete it.") from None


def draft_of(path: Path) -> Path:
    """A hidden neighbour to write first and rename after. It keeps the suffix."""
    path.parent.mkdir(parents=True, exist_ok=True)
    return path.with_name(f".draft-{os.getpid()}-{path.name}")


def discard_drafts(path: Path) -> None:
    """Remove what a failed or killed job left beside a file."""
    for draft in path.parent.glob(f".draft-*-{glob.escape(path.name)}"):
        if draft.name.split("-", 2)[2] == path.name:
            draft.unlink(missing_ok=True)


def write_atomically(path: Path, content: bytes) -> None:
    draft = draft_of(path)
    draft.write_bytes(content)
    draft.replace(path)
