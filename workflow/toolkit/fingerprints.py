"""Compare measured fingerprints with the committed ones: ``python -m toolkit.fingerprints``.

A fingerprint maps each data set, or "simulated", to named estimates and choices. A data set that
could not be had maps to None.
"""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from toolkit.check import Change
from toolkit.files import ROOT, read_json, write_atomically

COMMITTED_FINGERPRINTS = ROOT / "workflow/fingerprints"
# A number passes if it is this close, absolutely or relatively. A choice must be the same.
TOLERANCE = 1e-3
_MOST_SHOWN = 8


def differences(committed: dict, measured: dict) -> Iterator[Change]:
    for part in committed | measured:
        if (new := measured.get(part, {})) is None:
            continue
        old = committed.get(part, {})
        for key in old | new:
            change = Change(f"{part}/{key}", old.get(key, "nothing"), new.get(key, "nothing"))
            if change.before != change.after and change.size > TOLERANCE:
                yield change


def compare(measured_files: list[Path], folder: Path, accept: bool) -> int:
    """Say how each study stands, and return the number whose behaviour has changed."""
    changed = 0
    for path in measured_files:
        committed, measured = read_json(folder / path.name), read_json(path)
        found = list(differences(committed, measured))
        count = sum(len(values or ()) for values in measured.values())
        lacking = ", ".join(part for part, values in measured.items() if values is None)
        print(
            f"{path.stem}: {len(found)} of {count} values differ."
            + f" Not measured, for want of data: {lacking}." * bool(lacking)
        )
        for change in found[:_MOST_SHOWN]:
            print(f"  {change}")
        # One that agrees stays as it is, or another processor's last digits would outdate a study.
        if found and accept:
            kept = {part: values or committed.get(part, {}) for part, values in measured.items()}
            write_atomically(folder / path.name, f"{json.dumps(kept, indent=1)}\n".encode())
            print("  The new fingerprint is accepted, so the study awaits a rebuild.")
        changed += bool(found)
    return changed


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--accept", action="store_true", help="commit to the measured values")
    accept = parser.parse_args().accept
    if not (files := sorted(Path("results/fingerprints").glob("[!.]*.json"))):
        sys.exit("No fingerprint has been measured. Run `make fingerprints`.")
    if compare(files, COMMITTED_FINGERPRINTS, accept) and not accept:
        sys.exit("The library behaves differently. If you meant that, run `make new-fingerprints`.")
