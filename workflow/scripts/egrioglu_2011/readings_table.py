"""How near each reading of the paper's methods comes to its tables."""

from itertools import product

import numpy as np
import pandas as pd

from scripts.comparisons import published_by
from scripts.egrioglu_2011.designs import PARAMETERS, Design, summaries
from toolkit.ledger import is_within
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table

METHODS = {"css": "CSS", "two-stage": "Two-stage"}


def main(job):
    fits, rows = read_chunks(job.input.fits), []
    published = published_by(job.input.published, *Design._fields, "method", "parameter")
    for (method, reading), runs in fits.groupby(["method", "reading"], sort=False):
        within, gaps = [], {parameter: [] for parameter in PARAMETERS}
        for (design, run), parameter in product(runs.groupby(list(Design._fields)), PARAMETERS):
            if printed := published.get((*design, method, parameter)):
                ours = summaries(run, parameter, printed)
                within += [is_within(printed[column], value) for column, value in ours.items()]
                gaps[parameter].append(abs(float(ours["mean"]) - float(printed["mean"])))
        row = {"method": method, "reading": reading, "mean_D": runs["D_estimate"].mean()}
        row |= {f"largest_gap_{name}": max(gap, default=np.nan) for name, gap in gaps.items()}
        rows.append(row | {"within": sum(within), "compared": len(within)})
    table = pd.DataFrame(rows)
    shown = {
        "Method": table["method"].map(METHODS),
        "Reading": table["reading"],
        "Mean D": table["mean_D"],
        ("Largest gap in a mean", "D"): table["largest_gap_D"],
        ("Largest gap in a mean", "Φ or Θ"): table["largest_gap_coefficient"],
        "Within": table["within"],
    }
    notes = [
        f"The designs of both tables with D = {fits['D'].iloc[0]} and n = {fits['n'].iloc[0]}.",
        f"Within: how many of {table['compared'].max()} published numbers the reading meets, by "
        "the ledger's rule.",
    ]
    name = "egrioglu-2011-readings"
    write_table(
        job, name, table, pd.DataFrame(shown), digits=3, stub=2, notes=notes, replicates=len(run)
    )


if __name__ == "__main__":
    run_job(main, snakemake)
