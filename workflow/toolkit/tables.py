"""Write a table as CSV and as booktabs LaTeX, and keep its layout for the other formats."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import pandas as pd

from toolkit.files import write_atomically
from toolkit.job import Job, Number
from toolkit.latex import typeset
from toolkit.precision import PRECISE, significant
from toolkit.text import fixed, with_dollars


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
    replicates: int | None = None,
) -> None:
    """Write ``data`` as CSV and ``shown`` (by default the same) as LaTeX. Indexes are left out.

    Columns of ``shown`` may be tuples, whose first parts become spanning heads. Floats get
    ``digits`` decimals (one count, or one for each column). Text is escaped, so write η, or mark
    mathematics with ``toolkit.text.tex``. A cell may be a ``Number``, as ``job.cite`` returns, or a
    tuple of those and texts. The first ``stub`` columns label the rows, and repeats in them are
    left blank. ``title`` is a line above the heads, and ``notes`` are lines below the table; they
    take no room across. A ``long`` table breaks over pages, has its own caption, and cannot go in a
    float. Give ``replicates`` for a simulated table.
    """
    files = job.exhibits[name]
    _write_csv(job, name, data)
    shown = data if shown is None else shown
    places = [digits.get(c, 4) if isinstance(digits, Mapping) else digits for c in shown.columns]
    rows = [
        [_cell(value, count) for value, count in zip(row, places, strict=True)]
        for row in shown.itertuples(index=False)
    ]
    notes = [*notes, *[f"Each design has {replicates or 0:,} replicates."] * bool(replicates)]
    layout = {"name": name, "caption": job.captions.get(name, ""), "title": title, "stub": stub}
    layout |= {"heads": _heads(list(shown.columns)), "rows": _blank_repeats(rows, stub)}
    job.tables.append(layout | {"notes": notes})
    files["tex"].write_text(_latex(job.tables[-1], long), encoding="utf-8")


def write_plotted(path: Path, data: pd.DataFrame) -> None:
    """Write the numbers behind a figure that no table holds."""
    data.to_csv(path, index=False, float_format=significant, lineterminator="\n")


def _write_csv(job: Job, name: str, data: pd.DataFrame) -> None:
    data = data.rename(columns=lambda head: with_dollars(head) if isinstance(head, str) else head)
    job.errors[name] = {}
    for k, (head, column) in enumerate(data.items()):
        if not pd.api.types.is_numeric_dtype(column):
            for line, cell in enumerate(column, start=2):
                if isinstance(cell, Number) and cell.mc_se:
                    job.errors[name][f"line {line}, {head}"] = cell.mc_se
            data.isetitem(k, column.map(_value))
    write_plotted(job.exhibits[name]["csv"], data)
    write_atomically(PRECISE / f"paper_tables/{name}.csv", data.to_csv(index=False).encode())


def _value(cell: object) -> object:
    if isinstance(cell, Number):
        return cell.value
    return with_dollars(cell) if isinstance(cell, str) else cell


def _cell(value: object, digits: int) -> list[str | dict[str, str]]:
    """A cell's pieces: texts, and numbers that have a key or a status."""
    if isinstance(value, tuple) and any(isinstance(piece, Number) for piece in value):
        return [piece for item in value for piece in _cell(item, digits)]
    if isinstance(value, Number):
        text = fixed(value.value, digits) if value.text is None else value.text
        known = {name: tag for name in ("key", "status") if (tag := getattr(value, name))}
        return [{"text": text} | known if known else text]
    if value is None or value is pd.NA:
        return [fixed(None, digits)]
    is_float = isinstance(value, Real) and not isinstance(value, Integral)
    return [fixed(value, digits) if is_float else str(value)]


def _heads(columns: list) -> list[list[tuple[str, int]]]:
    """Each row of heads, as texts with the number of columns that they span."""
    labels = [column if isinstance(column, tuple) else (column,) for column in columns]
    depth = max(map(len, labels))
    labels = [("",) * (depth - len(label)) + tuple(map(str, label)) for label in labels]
    spanning = [
        [(prefix[-1], len(list(run))) for prefix, run in groupby(label[:level] for label in labels)]
        for level in range(1, depth)
    ]
    return [*spanning, [(label[-1], 1) for label in labels]]


def _blank_repeats(rows: list[list], stub: int) -> list[list]:
    blanked = []
    for previous, row in zip([None, *rows], rows, strict=False):
        same = 0
        while previous and same < stub and row[same] == previous[same]:
            same += 1
        blanked.append([[]] * same + row[same:])
    return blanked


def _latex(table: dict[str, Any], long: bool) -> str:
    stub, width = table["stub"], len(table["heads"][-1])
    head = [_across(typeset(table["title"]), width)] * bool(table["title"]) + [r"\toprule"]
    for spanning in table["heads"][:-1]:
        cells, rules, start = [], "", 1
        for text, span in spanning:
            cells.append(rf"\multicolumn{{{span}}}{{c}}{{{typeset(text)}}}")
            rules += rf"\cmidrule(lr){{{start}-{start + span - 1}}}" if text else ""
            start += span
        head += [_row(cells), rules]
    head += [_row([typeset(text) for text, _ in table["heads"][-1]]), r"\midrule"]
    if long:
        first = rf"\caption{{{typeset(table['caption'])}}}\label{{{table['name']}}}\\"
        head = [first, *head, r"\endfirsthead", r"\caption[]{Continued.}\\", *head, r"\endhead"]
    body, is_grouped = [], not all(row[0] for row in table["rows"])
    for row in table["rows"]:
        body += [r"\addlinespace"] * bool(is_grouped and body and row[0])
        texts = ("".join(p if isinstance(p, str) else p["text"] for p in cell) for cell in row)
        body.append(_row(list(map(typeset, texts))))
    environment = "longtable" if long else "tabular"
    lines = [
        rf"\begin{{{environment}}}{{{'l' * stub}{'r' * (width - stub)}}}",
        *head,
        *body,
        r"\bottomrule",
        *(_across(rf"\footnotesize {typeset(note)}", width) for note in table["notes"]),
        rf"\end{{{environment}}}",
    ]
    return "\n".join(lines) + "\n"


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _across(text: str, columns: int) -> str:
    """A centred line that stretches no column."""
    return _row([rf"\multicolumn{{{columns}}}{{c}}{{\makebox[0pt]{{{text}}}}}"])
