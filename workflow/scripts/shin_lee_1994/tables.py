"""Tables 2-4, and the score of each reading against Table 3."""

from itertools import product

import numpy as np
import pandas as pd

from scripts.comparisons import published_by
from scripts.shin_lee_1994.designs import (
    FITTED,
    FROM_ZEROS,
    PREDICTORS,
    READINGS,
    ROOT_TESTS,
    Design,
    aggregate,
    all_designs,
)
from toolkit.job import Number
from toolkit.latex import fixed
from toolkit.ledger import (
    PAPER_REPLICATES,
    SOURCES,
    cite_held_out,
    is_within,
    mean_of,
    share_of,
    side_by_side,
)
from toolkit.script import run_job
from toolkit.tables import write_table

PAPER = "shin-lee-1994"
# The reversed signs were found on one design and tried on five, of which no list was kept.
SEARCHED_DESIGNS = 6
TABLE_2 = [
    Design(3, 25, 0.8, 0.4),
    Design(6, 50, 0.4, 0.8),
    Design(7, 100, -0.4, -0.8),
    Design(12, 25, 0.8, 0.8),
    Design(12, 100, -0.8, 0.8),
]
HEADS = {"true": "True model", "selected": "Selected orders"}
HEADS |= {"full": "ARMA(2, 2)", "reduced": "ARMA(1, 1)"}


def main(job):
    chunks, designs = [np.load(path) for path in job.input.fits], all_designs(job.params)
    outside, following, forecasts = (
        dict(zip(designs, np.concatenate([chunk[name] for chunk in chunks], axis=-1), strict=True))
        for name in ("outside", "following", "forecasts")
    )
    counts = published_by(job.input.table_3, *Design._fields, "fitted")
    _single_draws(job, following, forecasts)
    _counts(job, outside, counts)
    _errors(job, following, forecasts)
    _readings(job, outside, counts)


def _single_draws(job, following: dict, forecasts: dict) -> None:
    """The paper shows series on which ARMA(2, 2) goes wild. So do we, beside an unchosen one."""
    rows = []
    for design in [design for design in TABLE_2 if design in following] or list(following)[:1]:
        wildest = np.abs(forecasts[design][PREDICTORS.index("full")]).argmax()
        for which, i in (("first", 0), ("wildest", wildest)):
            predicted = dict(zip(PREDICTORS, forecasts[design][:, i], strict=True))
            rows.append(
                design._asdict() | {"draw": which, "next": following[design][i]} | predicted
            )
    table = pd.DataFrame(rows)
    shown = {"m": table["m"], "n": table["n"], "λ₁": table["lambda1"].map(str)}
    shown |= {"λ₂": table["lambda2"].map(str), "Draw": table["draw"], "Next value": table["next"]}
    for name in ("full", "reduced", "true"):
        shown["Forecast", HEADS[name]] = table[name].map(_compact)
    notes = [
        "Single draws cannot be reproduced. These are ours, at the paper's designs: the first,",
        "and the one with the largest ARMA(2, 2) forecast.",
    ]
    write_table(job, f"{PAPER}-table-2", table, pd.DataFrame(shown), digits=2, stub=5, notes=notes)


def _counts(job, outside: dict, published: dict) -> None:
    rows, statuses = [], {}
    for (design, flags), (k, fitted) in product(outside.items(), enumerate(FITTED)):
        tests = dict(zip(ROOT_TESTS, flags[0, k], strict=True))
        ours = [share_of(tests[name], out_of=PAPER_REPLICATES) for name in ("none", "both")]
        printed = published.get((*design, fitted), {})
        names = PAPER, "table 3", f"{design} {fitted}"
        cells = side_by_side(job, *names, printed.get("outside"), *ours, digits=0)
        if printed:
            statuses.setdefault(design, []).append(cells["published"].status)
        rows.append(design._asdict() | {"fitted": fitted} | cells)
    cite_held_out(job, PAPER, statuses, unknown=SEARCHED_DESIGNS)
    table = pd.DataFrame(rows)
    shown = _by_design(table, dict.fromkeys(FITTED, SOURCES), lambda value: fixed(value, 0))
    notes = ["The variant reverses the coefficients' signs in the root test. –: illegible."]
    options = {"notes": notes, "long": True, "replicates": flags.shape[-1]}
    write_table(job, f"{PAPER}-table-3", table, shown, stub=4, **options)


def _errors(job, following: dict, forecasts: dict) -> None:
    published, rows = published_by(job.input.table_4, *Design._fields, "fitted"), []
    for design, fitted in product(following, ("true", "selected")):
        ours = mean_of((following[design] - forecasts[design][PREDICTORS.index(fitted)]) ** 2)
        printed = published.get((*design, fitted), {})
        names = PAPER, "table 4", f"{design} {fitted}"
        cells = side_by_side(job, *names, printed.get("mse"), ours, digits=2)
        del cells["as_published"]
        theory = aggregate(design.m, design.lambda1, design.lambda2).innovation_variance
        rows.append(design._asdict() | {"fitted": fitted, "innovation_variance": theory} | cells)
    table = pd.DataFrame(rows)
    for (fitted, n), part in table.groupby(["fitted", "n"]):
        ratio = (part["reproduced"].map(float) / part["innovation_variance"]).median()
        job.cite(f"{PAPER}/table-4/median-ratio/{fitted} n={n}", ratio, digits=3)
    sources = {source: SOURCES[source] for source in ("reproduced", "published")}
    groups = {"true": {"innovation_variance": "Theory"} | sources, "selected": sources}
    notes = ["Theory: the innovation variance of the sums. –: illegible."]
    shown = _by_design(table, groups, _compact)
    write_table(
        job,
        f"{PAPER}-table-4",
        table,
        shown,
        stub=4,
        notes=notes,
        long=True,
        replicates=ours.replicates,
    )


def _readings(job, outside: dict, published: dict) -> None:
    compared = [(key[:-1], key[-1], row) for key, row in published.items() if key[:-1] in outside]
    rows = []
    for i, reading in enumerate([*READINGS, FROM_ZEROS]):
        row = {"reading": reading}
        for j, test in enumerate(ROOT_TESTS):
            met = sum(
                is_within(
                    printed["outside"],
                    share_of(outside[design][i, FITTED.index(fitted), j], PAPER_REPLICATES),
                )
                for design, fitted, printed in compared
            )
            row[test] = job.cite(f"{PAPER}/readings/{reading.lower()}/{test}", met, digits=0)
        rows.append(row)
    table = pd.DataFrame(rows)
    shown = table.set_axis(["Reading", *(("Signs reversed", test) for test in ROOT_TESTS)], axis=1)
    notes = [
        f"Counts of Table 3 that are met, out of {len(compared)}, each by its own standard error.",
        "The ledger counts as explained only those that the correct test misses.",
    ]
    replicates = next(iter(outside.values())).shape[-1]
    write_table(
        job,
        f"{PAPER}-readings",
        table.assign(compared=len(compared)),
        shown,
        notes=notes,
        replicates=replicates,
    )


def _by_design(table: pd.DataFrame, groups: dict[str, dict[str, str]], show) -> pd.DataFrame:
    """A row for each design, and a group of columns for each fit."""

    def cell(value: Number | float) -> Number | str:
        return value.shown_as(show(value.value)) if isinstance(value, Number) else show(value)

    parts = {fitted: part.reset_index() for fitted, part in table.groupby("fitted")}
    first = parts["selected"]
    shown = {"m": first["m"], "n": first["n"]}
    shown |= {"λ₁": first["lambda1"].map(str), "λ₂": first["lambda2"].map(str)}
    for fitted, sources in groups.items():
        shown |= {(HEADS[fitted], head): parts[fitted][c].map(cell) for c, head in sources.items()}
    return pd.DataFrame(shown)


def _compact(value: float) -> str:
    return f"{value:.1e}" if abs(value) >= 1e5 else fixed(value, 2)


if __name__ == "__main__":
    run_job(main, snakemake)
