"""Write every cited number under its key, and every table's layout under its name."""

import json
import shutil
from collections import defaultdict
from pathlib import Path

from toolkit.job import cited
from toolkit.latex import escape
from toolkit.script import run_job
from toolkit.text import formatted, parts, with_minus

_PREAMBLE = r"""% Generated. \result{KEY} prints a number; numbers.json says where it came from.
\makeatletter
\newcommand{\result}[1]{%
  \ifcsname sarfima@\detokenize{#1}\endcsname
    \csname sarfima@\detokenize{#1}\endcsname
  \else
    \PackageError{sarfima}{No result has the key \detokenize{#1}}{See numbers.json for the keys.}%
  \fi}
\newcommand{\sarfima@stale}[1]{\PackageWarning{sarfima}{The result #1 predates its code}}
"""
# Parameters that only name or locate things.
_LABELS = ("records", "download", "title", "titles")


def main(job):
    numbers, tables = {}, {}
    for record in job.gathered:
        origin = {key: record[key] for key in ("rule", "wildcards", "data", "current")}
        settings = _settings(record)
        seed = settings.pop("seed", None)
        for number in cited(record):
            key, value = number["key"], number["value"]
            if key in numbers:
                raise ValueError(f"{numbers[key]['rule']} and {record['rule']} both name {key}")
            text = formatted(value, number["digits"], number.get("format"))
            entry = {"value": value, "text": text} | origin
            entry |= {k: number[k] for k in ("status", "replicates", "mc_se") if k in number}
            # An estimate from data is not random, though a bootstrap feeds the same job.
            is_random = "replicates" in number or not (record["data"] or "status" in number)
            entry |= {"seed": seed} if is_random and seed is not None else {}
            numbers[key] = entry | ({"settings": settings} if settings else {})
        for table in record.get("tables", ()):
            tables[table["name"]] = _in_runs(table) | {"current": record["current"]}
    _write(job.output.json, numbers)
    _write(job.output.tables, tables)
    macros = "".join(_macro(key, entry) for key, entry in sorted(numbers.items()))
    job.output.tex.write_text(f"{_PREAMBLE}{macros}\\makeatother\n", encoding="utf-8")
    shutil.copyfile(job.input.filter, job.output.filter)
    shutil.copyfile(job.input.functions, job.output.functions)


def _write(path: Path, entries: dict[str, dict]) -> None:
    lines = (json.dumps({key: entries[key]}, ensure_ascii=False)[1:-1] for key in sorted(entries))
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def _settings(record: dict) -> dict:
    """The parameters of the job and its feeders. One that varies has its value for each job."""
    found = defaultdict(dict)
    # A record without layouts is from a release that kept only the hashes of its settings.
    for job, settings in record["settings"].items() if "tables" in record else ():
        given = {k.removeprefix("params."): v for k, v in settings.items() if k[:7] == "params."}
        given |= given.pop("job")["params"] if "params" in (given.get("job") or ()) else {}
        for name in given.keys() - set(_LABELS):
            found[name][job] = given[name]
    merged = {}
    for name, by_job in sorted(found.items()):
        first, *others = by_job.values()
        merged[name] = first if all(other == first for other in others) else by_job
    return merged


def _in_runs(table: dict) -> dict:
    """Each text as the runs that workflow/formats/ sets: text, symbols, mathematics and numbers."""
    return {
        "caption": _runs(table["caption"]),
        "title": _runs(table["title"]),
        "stub": table["stub"],
        "heads": [[{"runs": _runs(text), "span": n} for text, n in row] for row in table["heads"]],
        "rows": [[_runs(*cell) for cell in row] for row in table["rows"]],
        "notes": list(map(_runs, table["notes"])),
    }


def _runs(*pieces: str | dict) -> list[str | dict]:
    runs = []
    for piece in pieces:
        if isinstance(piece, dict):
            runs.append(piece | {"text": with_minus(piece["text"])})
            continue
        for kind, text in parts(piece):
            if kind == "math":
                from latex2mathml.converter import convert  # Its symbols take a while to load.

                runs.append({"tex": text, "mathml": convert(text)})
            else:
                runs.append({"symbol": text} if kind == "symbol" else with_minus(text))
    return runs


def _macro(key: str, entry: dict) -> str:
    warning = "" if entry["current"] else rf"\sarfima@stale{{{key}}}"
    return rf"\@namedef{{sarfima@{key}}}{{{warning}{escape(entry['text'])}}}" + "\n"


if __name__ == "__main__":
    run_job(main, snakemake)
