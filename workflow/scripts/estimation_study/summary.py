"""Bias, root mean square error and coverage, and where the default misses its aims."""

import numpy as np
import pandas as pd

from scripts.estimation_study.aims import (
    AIMS_FROM,
    BIAS_AIM,
    COVERAGE_AIM,
    MEASURES,
    MEMORY,
    METHODS,
)
from toolkit.ledger import mean_of, share_of
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table


def main(job):
    designs = job.params.designs
    fits = {
        name: read_chunks(path for path in job.input.fits if path.parent.name == name)
        for name in designs
    }
    table = pd.concat(_summarise(job, name, own) for name, own in fits.items())
    table["n"] = table["design"].map(lambda name: designs[name]["n"])
    table["memory"] = table["quantity"].str.fullmatch(MEMORY)
    aimed = (table["method"] == "auto") & (table["n"] >= AIMS_FROM)
    biased = table["memory"] & (table["bias"].abs() >= BIAS_AIM)
    table["misses_aim"] = aimed & (biased | ~table["coverage"].between(*COVERAGE_AIM))
    _cite(job, table)

    table["title"] = table["design"].map(lambda name: designs[name]["title"])
    missed = table[table["method"] == "auto"].set_index(["title", "quantity"])["misses_aim"]
    wide = table.pivot_table(list(MEASURES), ["title", "quantity"], "method").reindex(missed.index)
    shown = wide.index.to_frame(index=False).set_axis(["Design", "Quantity"], axis=1)
    shown["Quantity"] += np.where(missed, " *", "")
    digits = {}
    for method, method_head in METHODS.items():
        for measure, head in MEASURES.items():
            shown[method_head, head] = (
                wide[measure].get(method, pd.Series(np.nan, wide.index)).to_numpy()
            )
            digits[method_head, head] = 0 if measure == "coverage" else 3
    tidy = table.drop(columns=["title", "memory"])
    note = "In: percent of 95% intervals that hold the truth. * The default misses an aim."
    notes = [note] + [
        f"{row.title}, {row.quantity}: the default's profile intervals cover {row.coverage:.1f}%."
        for row in table[table["method"] == "profile"].itertuples()
    ]
    write_table(
        job,
        "estimation-study-table",
        tidy,
        shown,
        digits=digits,
        stub=2,
        long=True,
        notes=notes,
        replicates=job.params.replicates,
    )


def _summarise(job, design: str, fits: pd.DataFrame) -> pd.DataFrame:
    default = fits[fits["method"].isin(["auto", "profile"])]
    for (quantity, method), rows in default.groupby(["quantity", "method"]):
        key = f"estimation-study/{design}/{quantity}/{method}"
        job.cite(f"{key}/bias", mean_of(rows["error"].dropna()), digits=3)
        job.cite(f"{key}/coverage", share_of(rows["covered"], out_of=100), digits=1)
    table = fits.groupby(["quantity", "method"], sort=False).agg(
        bias=("error", "mean"),
        rmse=("error", lambda errors: np.sqrt(np.mean(errors**2))),
        coverage=("covered", lambda covered: 100 * covered.mean()),
        not_converged=("converged", lambda converged: (~converged).sum()),
    )
    return table.reset_index().assign(design=design)[["design", "quantity", "method", *table]]


def _cite(job, table: pd.DataFrame) -> None:
    for method, rows in table[table["n"] >= AIMS_FROM].groupby("method"):
        memory = rows[rows["memory"]]
        counts = {
            "memory-estimates": len(memory),
            "nearly-unbiased": (memory["bias"].abs() < BIAS_AIM).sum(),
            "intervals": len(rows),
            "well-covering": rows["coverage"].between(*COVERAGE_AIM).sum(),
        }
        for key, count in counts.items():
            job.cite(f"estimation-study/{method}/{key}", count, digits=0)


if __name__ == "__main__":
    run_job(main, snakemake)
