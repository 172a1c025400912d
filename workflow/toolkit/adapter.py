"""What rules/adapter.smk needs to turn the arguments of ``job()`` into a plain rule."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from toolkit.files import ROOT
from toolkit.outputs import RECORDS, Catalogue, fill

_WRITTEN = ("results/", "paper_tables/", "figures/")


@dataclass
class Declared:
    """``input``, ``params``, ``after`` and ``seconds`` may be functions of the wildcards."""

    name: str
    script: str
    input: Any = field(default_factory=dict)
    output: dict[str, str] = field(default_factory=dict)
    params: Any = field(default_factory=dict)
    estimators: Any = ()
    target: str | None = None
    tables: dict[str, str] = field(default_factory=dict)
    figures: dict[str, str] = field(default_factory=dict)
    each: dict[str, list] = field(default_factory=dict)
    gathers: tuple[str, ...] = ()
    environment: str | None = None
    after: Any = ()
    seconds: Any = 3
    mem_mb: int = 1000
    threads: int = 1
    outputs: list[str] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        patterns = " ".join([*self.output.values(), *self.tables, *self.figures])
        names = sorted({*re.findall(r"\{(\w+)\}", patterns), *self.each})
        if (self.tables or self.figures) and not self.target:
            raise ValueError(f"{self.name} writes a table or a figure, so it needs a target")
        if self.target and set(names) != set(self.each):
            raise ValueError(f"{self.name} has a target, so each= must list its wildcards' values")
        listed = {key: "|".join(re.escape(str(v)) for v in self.each[key]) for key in self.each}
        self.constraints = {name: listed.get(name) or "[^/]+" for name in names}
        self.stem = ".".join([self.name, *(f"{{{name}}}" for name in names)])
        self.record = {"record": f"{RECORDS}/{self.stem}.json"} if self.target else {}

    def setting(self, name: str, wildcards: Any) -> Any:
        value = getattr(self, name)
        return value(SimpleNamespace(**dict(wildcards.items()))) if callable(value) else value

    def description(self, wildcards: Any) -> dict[str, Any]:
        values = dict(wildcards.items())
        return {
            "module": "scripts." + self.script.replace("/", "."),
            "input": _located(self.setting("input", values), values),
            "output": {key: fill(path, values) for key, path in self.output.items()},
            "params": self.setting("params", values),
        }

    def input_files(self, wildcards: Any) -> list[str]:
        values = dict(wildcards.items())
        named = _located(self.setting("input", values), values).values()
        return [path for item in named for path in (item if isinstance(item, list) else [item])]

    def comes_after(self, wildcards: Any) -> list[str]:
        return _located(self.setting("after", wildcards), dict(wildcards.items()))

    def match(self, path: str) -> dict[str, str] | None:
        """The wildcards with which this rule writes a path, if it does."""
        for pattern in self.outputs:
            parts = re.split(r"\{(\w+)\}", str(pattern))
            names, parts[::2] = parts[1::2], map(re.escape, parts[::2])
            parts[1::2] = (f"({self.constraints[name]})" for name in names)
            if found := re.fullmatch("".join(parts), path):
                return dict(zip(names, found.groups(), strict=True))
        return None


@dataclass
class Adapter:
    catalogue: Catalogue
    data_sets: dict[str, Any]
    studies: dict[str, bool] = field(default_factory=dict)
    declared: list[Declared] = field(default_factory=list)

    def declare(self, name: str, script: str, **settings: Any) -> Declared:
        self.declared.append(Declared(name, script, **settings))
        return self.declared[-1]

    def register(self) -> None:
        """List each job whose target is known. A job may come before its target, or its feeder."""
        known = {result.target: result.is_study for result in self.catalogue.results} | self.studies
        for rule in self.declared:
            if rule.target in known and not self.catalogue.of(rule.name):
                self.catalogue.add(rule.target, known[rule.target], rule.outputs, (), **rule.each)
            for result in self.catalogue.results:
                if result.rule == rule.name:
                    result.needs = list(dict.fromkeys(self._needs(rule, result.wildcards)))

    def gathered_by(self, rule: Declared) -> tuple[list[str], list[str]]:
        """The earlier rules whose records it reads: those to rebuild, and the studies to keep."""
        names = self.catalogue.results if "*" in rule.gathers else self.catalogue.of(*rule.gathers)
        kept = {r.target: None for r in names if r.is_study and r.target != rule.target}
        return list({r.rule: None for r in names if r.target not in kept}), list(kept)

    def _needs(self, rule: Declared, wildcards: dict[str, str]) -> Iterator[str]:
        """The data sets behind a job. Our own rules have the data set's name in their paths."""
        for path in rule.input_files(wildcards):
            feeders = [(r, found) for r in self.declared if (found := r.match(path)) is not None]
            if feeders:
                yield from self._needs(*feeders[0])
            elif path.startswith("results/"):
                yield from (p for p in Path(path).with_suffix("").parts if p in self.data_sets)
            else:
                yield from (n for r in self.catalogue.results if path in r.files for n in r.needs)


def _located(value: Any, wildcards: dict[str, str]) -> Any:
    """Fill in paths. What no job writes is relative to the repository."""
    if isinstance(value, dict):
        return {key: _located(item, wildcards) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_located(item, wildcards) for item in value]
    path = fill(str(value), wildcards)
    return path if path.startswith(_WRITTEN) or not (ROOT / path).is_file() else str(ROOT / path)
