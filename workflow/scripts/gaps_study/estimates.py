"""Bias, spread and coverage of d, for each design and for all together."""

import numpy as np
import pandas as pd

from toolkit.ledger import mean_of, rmse_of, share_of
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table

_REACH = 1.959964
_HEADS = {
    "title": "Design",
    "method": "Method",
    "fits": "Fits",
    "bias": "Bias",
    "bias-se": "(s.e.)",
    "rmse": "RMSE",
    "mean-se": "Mean s.e.",
    "coverage": "Coverage",
    "coverage-se": "(s.e.) ",
}


def main(job):
    fits = read_chunks(job.input.fits)
    groups = {**dict(list(fits.groupby("design", sort=False))), "all": fits}
    titles, rows = {**job.params.titles, "all": "All"}, []
    for name, group in groups.items():
        count, errors = len(group), group["error"]
        scores = {
            "bias": mean_of(errors),
            "bias-se": errors.sem(),
            "rmse": rmse_of(errors),
            "mean-se": mean_of(group["se"].dropna()),
            "coverage": share_of(errors.abs() <= _REACH * group["se"]),
            "coverage-se": np.sqrt(0.95 * 0.05 / count),
        }
        for measure, value in scores.items():
            scores[measure] = job.cite(f"gaps-study/estimates/{name}/{measure}", value).value
        method = ", ".join(group["method"].unique())
        rows.append({"title": titles[name], "method": method, "fits": count, **scores})
    table, digits = pd.DataFrame(rows), {"Coverage": 3, "(s.e.) ": 3}
    write_table(job, "gaps-study-estimates", table, table.rename(columns=_HEADS), digits=digits)


if __name__ == "__main__":
    run_job(main, snakemake)
