"""Write every cited number, and our side of every ledger row, under its key."""

import json
from collections.abc import Iterator

from toolkit.job import as_key
from toolkit.latex import escape, fixed
from toolkit.ledger import decimals
from toolkit.script import run_job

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


def main(job):
    numbers = {}
    for record in job.gathered:
        origin = {key: record[key] for key in ("rule", "wildcards", "data", "current")}
        for key, value, digits in _numbers(record):
            if key in numbers:
                raise ValueError(f"{numbers[key]['rule']} and {record['rule']} both name {key}")
            text = value if isinstance(value, str) else fixed(value, digits)
            numbers[key] = {"value": value, "text": text} | origin
    entries = sorted(numbers.items())
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(entry)}" for key, entry in entries)
    job.output.json.write_text(f"{{\n{lines}\n}}\n")
    macros = "".join(_macro(key, entry) for key, entry in entries)
    job.output.tex.write_text(f"{_PREAMBLE}{macros}\\makeatother\n", encoding="utf-8")


def _numbers(record: dict) -> Iterator[tuple[str, float | str, int]]:
    """A number that could not be computed gets no key, so that citing it is an error."""
    cited = [(number["key"], number["value"], number["digits"]) for number in record["numbers"]]
    for row in record["ledger"]:
        key = as_key(f"{row['paper']}/{row['item']}/{row['quantity']}")
        digits = decimals(row["published"])
        cited.append((key, row["reproduced"], digits))
        cited.append((f"{key}/as-published", row["as_published"], digits))
    return (number for number in cited if number[1] is not None)


def _macro(key: str, entry: dict) -> str:
    warning = "" if entry["current"] else rf"\sarfima@stale{{{key}}}"
    return rf"\@namedef{{sarfima@{key}}}{{{warning}{escape(entry['text'])}}}" + "\n"


if __name__ == "__main__":
    run_job(main, snakemake)
