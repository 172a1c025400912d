"""The names of committed outputs, the targets that they belong to, and which are stale."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

from toolkit.data import Data
from toolkit.files import PROJECT, digest, read_json, write_atomically

RECORDS = "paper_tables/records"
AWAITING = "workflow/awaiting-rebuild.txt"


@dataclass
class Result:
    """All that one job commits, and the data sets or downloads that it cannot do without."""

    target: str
    is_study: bool
    files: list[str]
    needs: list[str]
    wildcards: dict[str, str]
    only_draws: bool = False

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

    def add_drawing(self, target: str, *arguments, **each) -> list[Result]:
        """The same for a rule that only draws. It comes after its target's other rules."""
        added = self.add(target, target in self.targets(studies=True), *arguments, **each)
        for result in added:
            result.only_draws = True
        return added

    def computed(self, *names: str) -> list[Result]:
        """Those of `of` that may hold numbers."""
        return [result for result in self.of(*names) if not result.only_draws]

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

    def stale(
        self, data: Data, changes: Callable[[dict], dict], awaiting: Collection[str]
    ) -> tuple[list[str], list[str]]:
        """The faults, and notices of what lacks its data or is known to await a rebuild."""
        faults, notices, stale_studies = [], [], {}
        for result in self.results:
            record = read_json(Path(result.record))
            name, found = Path(result.record).stem, changes(record)
            edited = [path for path in found if path in result.files]
            faults += [f"{path}: not the file that {name} wrote" for path in edited]
            if not (causes := [cause for cause in found if cause not in edited]):
                continue
            fault = f"{name}: {_explained(causes) if record else 'never built'}"
            at_hand = {data.is_at_hand(need) for need in result.needs}
            is_study = result.is_study and not result.only_draws
            if (at_hand - {True} and not record) or (False in at_hand and not is_study):
                notices.append(f"{fault} (its data set is not here)")
            elif is_study:
                stale_studies.setdefault(result.target, fault)
            else:
                faults.append(fault)
        for study in self.targets(studies=True):
            if study in stale_studies and study in awaiting:
                notices.append(f"{study} awaits a rebuild")
            elif study in stale_studies:
                remedy = f"run the target {study}, or list it in {AWAITING}"
                faults.append(f"{stale_studies[study]} ({remedy})")
            elif study in awaiting:
                faults.append(f"{study} is up to date, so take it out of {AWAITING}")
        known = {path for result in self.results for path in result.files}
        folders = map(Path, ("figures", "paper_tables", RECORDS))
        present = sorted(str(path) for folder in folders for path in folder.glob("[!.]*.*"))
        return faults + [f"{p}: no rule writes it" for p in present if p not in known], notices


def fill(pattern: str, wildcards: dict[str, str]) -> str:
    return re.sub(r"\{(\w+)(,[^}]*)?\}", lambda match: wildcards.get(match[1], match[0]), pattern)


def awaiting_rebuild() -> list[str]:
    """The studies that are known to be stale."""
    file = PROJECT / AWAITING
    return re.sub("#.*", "", file.read_text(encoding="utf-8")).split() if file.exists() else []


def _explained(causes: list[str]) -> str:
    more = f" and {len(causes) - 1} more" * (len(causes) > 1)
    return f"its code, configuration or inputs have changed: {causes[0]}{more}"
