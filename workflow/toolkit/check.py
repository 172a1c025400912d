"""Compare rebuilt tables with the committed ones: ``python -m toolkit.check COMMITTED REBUILT``."""

import csv
import json
import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from toolkit.files import read_json
from toolkit.outputs import RECORDS

# Another processor orders its sums differently, and a search then stops at a slightly different
# place. A number passes if it is this close, absolutely or relatively.
ALLOWANCE = 1e-4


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


class Tables:
    """Every cell of every table in a folder, by file and place, with the data sets behind it."""

    def __init__(self, folder: Path) -> None:
        records = [read_json(path) for path in folder.glob(f"{RECORDS}/*.json")]
        self.data = {Path(f).name: set(r["data"]) for r in records for f in r.get("files", ())}
        self.cells: dict[str, dict[str, object]] = {}
        for path in folder.glob("paper_tables/[!.]*.csv"):
            with path.open(encoding="utf-8", newline="") as file:
                self.cells[path.name] = {
                    f"line {line}, {column}": cell
                    for line, row in enumerate(csv.DictReader(file), start=2)
                    for column, cell in row.items()
                }
        for path in folder.glob("paper_tables/numbers.json"):
            numbers = json.loads(path.read_bytes())
            self.cells[path.name] = {key: entry["value"] for key, entry in numbers.items()}
            self.data |= {key: set(entry["data"]) for key, entry in numbers.items()}

    def gained(self, old: "Tables") -> set[str]:
        """The data sets that these have, and that the old ones lacked."""
        return set().union(*self.data.values()) - set().union(*old.data.values())

    def changes(self, old: "Tables") -> Iterator[Change]:
        """What rests on a data set that the old tables lacked has nothing to be compared with."""
        gained = self.gained(old)
        for name, new in sorted(self.cells.items()):
            if name != "numbers.json" and gained & self.data.get(name, set()):
                continue
            if name not in old.cells:
                yield Change(name, "nothing", "a table")
                continue
            for place in old.cells[name] | new:
                before, after = old.cells[name].get(place, "nothing"), new.get(place, "nothing")
                if before != after and not gained & self.data.get(place, set()):
                    yield Change(f"{name}, {place}", before, after)


def check(committed: Path, rebuilt: Path) -> int:
    """Print what differs, and return how many things do."""
    old, new = Tables(committed), Tables(rebuilt)
    changes = list(new.changes(old))
    faults = [str(change) for change in changes if change.size > ALLOWANCE]
    if not (compared := old.cells.keys() & new.cells.keys()):
        faults.append("There is no table to compare.")
    for name in sorted(old.cells.keys() - new.cells.keys()):
        print(f"{name}: not rebuilt (a study, or its data set is missing)")
    for name in sorted(new.gained(old)):
        print(f"What rests on {name} is not compared: the committed outputs lack that data set.")
    for fault in faults:
        print(fault)
    largest = max((change.size for change in changes), default=0)
    print(
        f"{len(compared)} files compared; {len(faults)} differences beyond {ALLOWANCE:g}."
        + f" The largest change is {largest:.2g}." * (largest < math.inf)
    )
    return len(faults)


if __name__ == "__main__":
    sys.exit(check(*map(Path, sys.argv[1:])) > 0)
