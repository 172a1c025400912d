"""The names of committed outputs, the targets that they belong to, and which are stale."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

from toolkit.data import Data
from toolkit.files import digest, read_json, write_atomically

RECORDS = "paper_tables/records"


@dataclass
class Result:
    """All that one job commits, and the data sets or downloads that it cannot do without."""

    target: str
    is_study: bool
    files: list[str]
    needs: list[str]
    wildcards: dict[str, str]

    @property
    def record(self) -> str:
        return next(path for path in self.files if path.startswith(f"{RECORDS}/"))

    @property
    def rule(self) -> str:
        return Path(self.record).name.split(".")[0]


@dataclass
class Catalogue:
    """Every target's results, and the caption of each table and figure under its first file."""

    results: list[Result] = field(default_factory=list)
    captions: dict[str, str] = field(default_factory=dict)

    def add(
        self, target: str, is_study: bool, outputs: Iterable[str], needs: Iterable[str], **each
    ) -> list[Result]:
        """Add a rule's jobs, one for each value of its wildcards. They need their ``data_set``."""
        if not any(str(path).startswith(f"{RECORDS}/") for path in outputs):
            raise ValueError(f"The target {target} lists a rule with no record under {RECORDS}/.")
        added = []
        for values in product(*each.values()):
            wildcards = dict(zip(each, map(str, values), strict=True))
            files = [fill(str(path), wildcards) for path in outputs]
            own = [wildcards["data_set"]] if "data_set" in wildcards else []
            added.append(Result(target, is_study, files, [*needs, *own], wildcards))
        self.results += added
        return added

    def of(self, *names: str) -> list[Result]:
        """The results of some targets or rules."""
        return [result for result in self.results if {result.target, result.rule} & set(names)]

    def targets(self, studies: bool) -> list[str]:
        return list(dict.fromkeys(r.target for r in self.results if r.is_study == studies))

    def exhibits(self) -> Iterator[tuple[str, str, Result]]:
        """Each table's and figure's name, caption and result."""
        for result, (path, caption) in product(self.results, self.captions.items()):
            if (file := fill(path, result.wildcards)) in result.files:
                yield Path(file).stem, fill(caption, result.wildcards), result

    def marks(self, path: str, caption: str) -> dict:
        """Keep a caption, and return the arguments of Snakemake's ``report``."""
        self.captions[path] = caption
        text = re.sub(r"\{(\w+)\}", r"{{ snakemake.wildcards.\1 }}", caption)
        file = Path(".snakemake/captions", f"{digest(text)}.rst")  # It reads only from a file.
        if not file.exists():
            write_atomically(file, text.encode())

        def category(wildcards) -> str:
            wanted = fill(path, dict(wildcards.items()))
            return next((r.target for r in self.results if wanted in r.files), "other")

        kind = "figure" if path.startswith("figures/") else "table"
        labels = {"name": Path(path).stem, "kind": kind}
        return {"caption": str(file.resolve()), "category": category, "labels": labels}

    def stale(self, data: Data, changes: Callable[[dict], dict]) -> tuple[list[str], list[str]]:
        """The faults, and the notices: faults that a run of the default target could not mend."""
        faults, notices = [], []
        for result in self.results:
            at_hand = [data.is_at_hand(name) for name in result.needs]
            record = read_json(Path(result.record))
            for fault in _faults(Path(result.record).stem, record, changes):
                if False in at_hand or (None in at_hand and not record):
                    notices.append(f"{fault} (its data set is not here)")
                elif result.is_study:
                    notices.append(f"{fault} (run the target {result.target})")
                else:
                    faults.append(fault)
        known = {path for result in self.results for path in result.files}
        folders = map(Path, ("figures", "paper_tables", RECORDS))
        present = sorted(str(path) for folder in folders for path in folder.glob("[!.]*.*"))
        return faults + [f"{p}: no rule writes it" for p in present if p not in known], notices


def fill(pattern: str, wildcards: dict[str, str]) -> str:
    return re.sub(r"\{(\w+)(,[^}]*)?\}", lambda match: wildcards.get(match[1], match[0]), pattern)


def _faults(name: str, record: dict, changes: Callable[[dict], dict]) -> Iterator[str]:
    if not record:
        yield f"{name}: never built"
        return
    found, files = changes(record), record.get("files", {})
    if causes := [cause for cause in found if cause not in files]:
        more = f" and {len(causes) - 1} more" * (len(causes) > 1)
        yield f"{name}: its code, configuration or inputs have changed: {causes[0]}{more}"
    yield from (f"{path}: not the file that {name} wrote" for path in found if path in files)
