"""Compare rebuilt tables with the committed ones: ``python -m engine.check COMMITTED REBUILT``."""

import csv
import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path

# Another processor orders its sums differently, and a search then stops at a slightly different
# place. A number passes if it is this close, absolutely or relatively.
ALLOWANCE = 1e-4


def check(committed: Path, rebuilt: Path) -> int:
    """Print what differs, and return how many things do."""
    old, new = _tables(committed), _tables(rebuilt)
    faults = [f"{name}: not committed" for name in sorted(new.keys() - old.keys())]
    compared = sorted(old.keys() & new.keys())
    for name in compared:
        faults += [f"{name}, {fault}" for fault in _differences(old[name], new[name])]
    if not compared:
        faults.append("There is no table to compare.")
    for name in sorted(old.keys() - new.keys()):
        print(f"{name}: not rebuilt (a study, or its data set is missing)")
    print(*faults, sep="\n")
    print(f"{len(compared)} files compared; {len(faults)} differences beyond {ALLOWANCE:g}.")
    return len(faults)


def _tables(folder: Path) -> dict[str, dict[str, object]]:
    """Every cell of every table, by file and place."""
    tables = {}
    for path in folder.glob("paper_tables/[!.]*.csv"):
        with path.open(encoding="utf-8", newline="") as file:
            tables[path.name] = {
                f"line {line}, {column}": cell
                for line, row in enumerate(csv.DictReader(file), start=2)
                for column, cell in row.items()
            }
    for path in folder.glob("paper_tables/numbers.json"):
        numbers = json.loads(path.read_bytes())
        tables[path.name] = {key: entry["value"] for key, entry in numbers.items()}
    return tables


def _differences(old: dict[str, object], new: dict[str, object]) -> Iterator[str]:
    for place in old | new:
        before, after = old.get(place, "nothing"), new.get(place, "nothing")
        if before != after and not _close(before, after):
            yield f"{place}: committed {before}, rebuilt {after}"


def _close(before: object, after: object) -> bool:
    try:
        return math.isclose(float(before), float(after), rel_tol=ALLOWANCE, abs_tol=ALLOWANCE)
    except ValueError:
        return False


if __name__ == "__main__":
    sys.exit(check(*map(Path, sys.argv[1:])) > 0)
