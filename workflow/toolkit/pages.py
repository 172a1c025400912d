"""Fill in the results of README.md and docs/: ``python -m toolkit.pages [--check]``.

A result is ``<span title="KEY">0.25</span>``, and keeps the decimals that it was typed with. A
percent sign inside the span multiplies it by 100. A benchmark's table lies between
``<!-- NAME -->`` and ``<!-- end -->``, and its cells have the keys ``speed/NAME/ROW/COLUMN``.
"""

import html
import re
import sys
from collections.abc import Mapping
from pathlib import Path

from toolkit.files import ROOT, read_json
from toolkit.job import as_key
from toolkit.text import with_minus

BENCHMARKS = "benchmarks/results.json"
RESULT = re.compile(r'<span title="([^"]+)">([^<]*)</span>')
_TABLE = re.compile(r"(<!-- (?!end)(\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def like(typed: str, value: float | str) -> str:
    """The value, in the form of the text that it replaces."""
    if isinstance(value, str):
        return html.escape(value)
    decimals = len(re.search(r"(?:\.(\d*))?%?$", typed)[1] or "")
    return with_minus(f"{value:z,.{decimals}{'%' if typed.endswith('%') else 'f'}}")


def filled(page: str, values: Mapping[str, float | str], benchmarks: Mapping[str, list]) -> str:
    """An unknown key is a KeyError."""

    def table(found: re.Match) -> str:
        heads, *rows = (f"| {' | '.join(row)} |\n" for row in benchmarks[found[2]])
        rule = "|---" * len(benchmarks[found[2]][0]) + "|\n"
        return "".join([found[1], heads, rule, *rows, found[3]])

    def result(found: re.Match) -> str:
        return f'<span title="{found[1]}">{like(found[2], values[found[1]])}</span>'

    # Code is left as it is, so that a page can show the notation.
    pieces = re.split(r"(```.*?```|`[^`\n]*`)", page, flags=re.DOTALL)
    pieces[::2] = (RESULT.sub(result, piece) for piece in pieces[::2])
    return _TABLE.sub(table, "".join(pieces))


def refresh(root: Path, write: bool) -> list[str]:
    """Return the pages that were out of date."""
    numbers, benchmarks = (
        read_json(root / "paper_tables/numbers.json"),
        read_json(root / BENCHMARKS),
    )
    values = {key: entry["value"] for key, entry in numbers.items()}
    for name, (heads, *rows) in benchmarks.items():
        for row in rows:
            for head, cell in zip(heads, row, strict=True):
                if re.fullmatch(r"[\d,.]+", cell):
                    key = as_key(f"speed/{name}/{row[0].replace('`', '')}/{head}").lower()
                    values[key] = float(cell.replace(",", ""))
    outdated = []
    for path in [root / "README.md", *sorted(root.glob("docs/*.md"))]:
        name, page = str(path.relative_to(root)), path.read_text(encoding="utf-8")
        try:
            new = filled(page, values, benchmarks)
        except KeyError as error:
            sys.exit(f"{name}: no result has the key {error}.")
        if new != page:
            outdated.append(name)
            if write:
                path.write_text(new, encoding="utf-8")
    return outdated


if __name__ == "__main__":
    only_check = "--check" in sys.argv
    if pages := ", ".join(refresh(ROOT, write=not only_check)):
        if only_check:
            sys.exit(f"These pages have results that are out of date: {pages}. Run `make refresh`.")
        print(f"Results have changed in {pages}. Read the sentences around them.")
