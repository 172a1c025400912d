"""Write a table as CSV and as booktabs LaTeX."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from numbers import Integral, Real
from pathlib import Path

import pandas as pd

from toolkit.job import Job
from toolkit.latex import escape, fixed


def write_table(
    job: Job,
    name: str,
    data: pd.DataFrame,
    shown: pd.DataFrame | None = None,
    *,
    digits: int | Mapping = 4,
    stub: int = 1,
    title: str = "",
    notes: Iterable[str] = (),
    long: bool = False,
) -> None:
    """Write ``data`` as CSV and ``shown`` (by default the same) as LaTeX. Indexes are left out.

    Columns of ``shown`` may be tuples, whose first parts become spanning heads. Floats get
    ``digits`` decimals (one count, or one for each column); text is escaped, so write η and not
    LaTeX. The first ``stub`` columns label the rows, and repeats in them are left blank. ``title``
    is a line above the heads, and ``notes`` are lines below the table; they take no room across. A
    ``long`` table breaks over pages, and cannot go in a float.
    """
    files = job.exhibits[name]
    data.to_csv(files["csv"], index=False, float_format="%.8g", lineterminator="\n")
    shown = data if shown is None else shown
    places = [digits.get(c, 4) if isinstance(digits, Mapping) else digits for c in shown.columns]
    rows = [
        [_cell(value, count) for value, count in zip(row, places, strict=True)]
        for row in shown.itertuples(index=False)
    ]
    width = len(shown.columns)
    environment = "longtable" if long else "tabular"
    lines = [
        rf"\begin{{{environment}}}{{{'l' * stub}{'r' * (width - stub)}}}",
        *([_across(escape(title), width)] if title else []),
        r"\toprule",
        *_heads(list(shown.columns)),
        r"\midrule",
        *([r"\endhead"] if long else []),
        *_body(rows, stub),
        r"\bottomrule",
        *(_across(rf"\footnotesize {escape(note)}", width) for note in notes),
        rf"\end{{{environment}}}",
    ]
    files["tex"].write_text("\n".join(lines) + "\n", encoding="utf-8")


def write_plotted(path: Path, data: pd.DataFrame) -> None:
    """Write the numbers behind a figure that no table holds, to as many digits as can be seen."""
    data.to_csv(path, index=False, float_format="%.5g", lineterminator="\n")


def _cell(value: object, digits: int) -> str:
    if value is None or value is pd.NA:
        return fixed(None, digits)
    return escape(
        fixed(value, digits)
        if isinstance(value, Real) and not isinstance(value, Integral)
        else str(value)
    )


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _across(text: str, columns: int) -> str:
    """A centred line that stretches no column."""
    return _row([rf"\multicolumn{{{columns}}}{{c}}{{\makebox[0pt]{{{text}}}}}"])


def _heads(columns: list) -> list[str]:
    labels = [column if isinstance(column, tuple) else (column,) for column in columns]
    depth = max(map(len, labels))
    labels = [("",) * (depth - len(label)) + tuple(map(str, label)) for label in labels]
    lines = []
    for level in range(1, depth):
        cells, rules, start = [], "", 1
        for prefix, members in groupby(label[:level] for label in labels):
            span = len(list(members))
            cells.append(rf"\multicolumn{{{span}}}{{c}}{{{escape(prefix[-1])}}}")
            rules += rf"\cmidrule(lr){{{start}-{start + span - 1}}}" if prefix[-1] else ""
            start += span
        lines += [_row(cells), rules]
    return [*lines, _row([escape(label[-1]) for label in labels])]


def _body(rows: list[list[str]], stub: int) -> list[str]:
    grouped = stub > 0 and len({row[0] for row in rows}) < len(rows)
    lines, previous = [], None
    for row in rows:
        same = 0
        while previous and same < stub and row[same] == previous[same]:
            same += 1
        if grouped and previous and not same:
            lines.append(r"\addlinespace")
        lines.append(_row([""] * same + row[same:]))
        previous = row
    return lines
