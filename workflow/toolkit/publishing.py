"""A job's last step: put its outputs in place, and write the record that is committed with them.

Where nothing behind the job has been edited and its numbers agree, the committed bytes stay.
"""

import json
import shutil
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

from engine.records import FOLDER, is_unedited
from toolkit.check import BASELINE, Comparison
from toolkit.files import checksum, discard_drafts, write_atomically
from toolkit.job import Job, decimals
from toolkit.precision import PRECISE, rounded


def publish(
    job: Job, name: str, record: dict[str, Any], path: str, drafts: dict[str, Path]
) -> None:
    """``drafts`` has the committed outputs. They are left holding the bytes to commit."""
    whole = {key: value for key, value in record.items() if key != "warnings"}
    whole |= {"files": {file: checksum(draft) for file, draft in drafts.items()}}
    whole |= {"tables": job.tables, "numbers": job.numbers, "ledger": job.ledger}
    write_atomically(PRECISE / path, _lines(whole))
    whole["numbers"] = [rounded(number, number["digits"]) for number in job.numbers]
    whole["ledger"] = [rounded(row, decimals(row["published"])) for row in job.ledger]

    old = _baseline(path, whole)
    kept = {file: BASELINE / file for file in drafts if (BASELINE / file).exists() and old}
    is_intact = old.get("files") == {file: checksum(BASELINE / file) for file in drafts}
    found = Comparison(is_intact and is_unedited(old, whole))
    found.add_records(old, whole)
    for file, copy in kept.items():
        found.add_file(Path(file).name, copy, drafts[file], job.errors.get(Path(file).stem, {}))
    stays = found.is_unedited and not found.differences and not found.new
    for file in kept if stays else ():
        shutil.copyfile(kept[file], drafts[file])
    discard_drafts(Path(path))
    write_atomically(Path(path), (BASELINE / path).read_bytes() if stays else _lines(whole))

    outcome = asdict(found) | {"record": path, "stays": stays, "time": time.time()}
    outcome["warnings"] = record["warnings"] if job.numbers or job.ledger or job.tables else {}
    write_atomically(FOLDER / name / "outcome.json", json.dumps(outcome).encode())


def _baseline(path: str, record: dict[str, Any]) -> dict[str, Any]:
    """The committed record. What rests on a data set that it lacked is new, and not different."""
    try:
        old = json.loads((BASELINE / path).read_bytes())
        return old if old["data"].keys() >= record["data"].keys() else {}
    except (FileNotFoundError, ValueError, KeyError):
        return {}


def _lines(record: dict[str, Any]) -> bytes:
    """One row a line, so that a diff shows which numbers moved."""
    lines = []
    for key, value in record.items():
        rows = isinstance(value, list) and ",".join(f"\n {json.dumps(row)}" for row in value)
        lines.append(f'"{key}": ' + (f"[{rows}]" if rows else json.dumps(value)))
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()
