"""Compare a job's rebuilt outputs with the committed ones.

``python -m toolkit.check FOLDER`` lists what the jobs in that folder found, and fails on a
difference. Like ``toolkit.script``, this imports the standard library alone.
"""

import csv
import math
import shutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from toolkit.files import COMMITTED, read_json
from toolkit.job import cited

BASELINE = Path("results/committed")
# Another processor orders its sums differently, and a search then stops at a slightly different
# place. A number passes if it is this close, absolutely or relatively.
ALLOWANCE = 1e-4
# Rounding can also send a replicate to another mode. Drawing one replicate in a hundred afresh
# moves a summary by √0.02 of its Monte Carlo standard error, and 3.5 times that is a half.
STANDARD_ERRORS = 0.5
# The mean change in a figure's pixels, out of 255, that smoothing its edges can explain.
_SHADE = 0.05


@dataclass(frozen=True)
class Change:
    place: str
    before: object
    after: object

    @property
    def size(self) -> float:
        """The absolute or the relative change, whichever is less. A change of text is infinite."""
        try:
            before, after = float(self.before), float(self.after)
        except (TypeError, ValueError):
            return math.inf
        size = abs(after - before) / max(1, abs(before), abs(after))
        return math.inf if math.isnan(size) else size

    def __str__(self) -> str:
        return f"{self.place}: committed {self.before}, rebuilt {self.after}"


@dataclass
class Comparison:
    """What one job found. Monte Carlo error excuses a change only if nothing has been edited."""

    is_unedited: bool
    numbers: int = 0
    new: int = 0
    largest: float = 0
    jumps: list[float] = field(default_factory=list)  # in Monte Carlo standard errors
    differences: list[str] = field(default_factory=list)

    def add(self, change: Change, mc_se: float | None = None, limit: float = math.inf) -> None:
        if change.before == change.after:
            return
        gap = (
            abs(float(change.after) - float(change.before)) if change.size < math.inf else math.nan
        )
        if change.size <= ALLOWANCE and gap < limit:
            self.largest = max(self.largest, change.size)
        elif self.is_unedited and mc_se and gap <= STANDARD_ERRORS * mc_se:
            self.jumps.append(gap / mc_se)
        else:
            self.differences.append(str(change))

    def add_records(self, old: dict[str, Any], new: dict[str, Any]) -> None:
        before, after = ({n["key"]: n for n in cited(r)} if r else {} for r in (old, new))
        self.new = len(after.keys() - before.keys())
        self.numbers = len(after) - self.new
        for key, number in before.items():
            now = after.get(key, {"value": "nothing"})
            change = Change(key, number["value"], now["value"])
            self.add(change, now.get("mc_se"), _limit(number))
            self.add(Change(f"{key}, its status", number.get("status"), now.get("status")))

    def add_file(self, name: str, old: Path, new: Path, errors: dict[str, float]) -> None:
        """A table's LaTeX and a figure's PDF go by the CSV and the PNG beside them."""
        if old.read_bytes() == new.read_bytes():
            return
        if old.suffix == ".csv":
            after = dict(_cells(new))
            for place, cell in _cells(old):
                change = Change(f"{name}, {place}", cell, after.get(place, "nothing"))
                self.add(change, errors.get(place))
            if self.is_unedited and len(after) > len(dict(_cells(old))):
                self.differences.append(f"{name}: it has gained cells")
        elif self.is_unedited and not _is_rendering(old) and not _look_alike(old, new):
            self.differences.append(f"{name}: its content has changed")


def keep_baseline() -> None:
    """Snakemake deletes an output before its job starts, so the job compares with this copy."""
    for path in (path for folder in COMMITTED for path in Path(folder).rglob("[!.]*")):
        copy = BASELINE / path
        if path.is_file() and (not copy.exists() or _stat(copy) != _stat(path)):
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, copy)


def outcomes(folder: Path) -> Iterator[dict[str, Any]]:
    """What each job with a committed record found when it last ran."""
    found = map(read_json, sorted(folder.glob("results/code/*/outcome.json")))
    return (outcome for outcome in found if (folder / outcome["record"]).exists())


def _stat(path: Path) -> tuple[int, int]:
    return path.stat().st_size, path.stat().st_mtime_ns


def _limit(number: dict[str, Any]) -> float:
    """A very large or very small number must also keep to the digits that are printed."""
    if isinstance(number["value"], str):
        return 0
    if number.get("format"):
        return 10 * ALLOWANCE * abs(number["value"])
    return 10.0 ** -number["digits"]


def _cells(path: Path) -> Iterator[tuple[str, str]]:
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        for line, row in enumerate(csv.DictReader(file), start=2):
            yield from ((f"line {line}, {column}", cell) for column, cell in row.items())


def _is_rendering(path: Path) -> bool:
    source = {".tex": ".csv", ".pdf": ".png"}.get(path.suffix)
    return source is not None and path.with_suffix(source).exists()


def _look_alike(old: Path, new: Path) -> bool:
    if old.suffix != ".png":
        return False
    from PIL import Image, ImageChops, ImageStat  # Matplotlib has loaded it.

    first, second = (Image.open(path).convert("RGB") for path in (old, new))
    return first.size == second.size and (
        max(ImageStat.Stat(ImageChops.difference(first, second)).mean) <= _SHADE
    )


def check(folder: Path) -> int:
    """Print what differs, and return how many things do."""
    found = list(outcomes(folder))
    faults = [difference for outcome in found for difference in outcome["differences"]]
    if not any(outcome["numbers"] for outcome in found):
        faults.append("There is no number to compare.")
    for fault in faults:
        print(fault)
    return len(faults)


if __name__ == "__main__":
    sys.exit(check(Path(sys.argv[1])) > 0)
