"""One contest's mean errors, and what long memory changes at each step."""

import numpy as np
import pandas as pd

from toolkit.script import run_job

_STRETCHES = 6  # Every contest's horizon is cut into so many, or as near as it divides.


def main(job):
    tables = dict(zip(job.params.forecasters, map(pd.read_csv, job.input.errors), strict=True))
    stem = f"contests/{job.wildcards.contest}"
    for forecaster, table in tables.items():
        job.cite(f"{stem}/{forecaster}/series", table["series"].nunique(), digits=0)
        for measure, mean in table.drop(columns=["series", "step"]).mean().items():
            job.cite(f"{stem}/{forecaster}/{measure}", mean, digits=3)

    both = tables["combine"].assign(without=tables["combine-without-memory"]["mase"])
    length = max(1, round(both["step"].max() / _STRETCHES))
    for last, part in [*both.groupby(-(-both["step"] // length) * length), ("all", both)]:
        # The series are the independent units, and each is forecast both ways.
        means = part.groupby("series")[["mase", "without"]].mean()
        gains = 100 * (means["without"] - means["mase"]) / means["without"].mean()
        job.cite(f"{stem}/memory-gain/{last}", gains.mean(), digits=1)
        job.cite(f"{stem}/memory-gain-se/{last}", gains.std() / np.sqrt(gains.size), digits=1)


if __name__ == "__main__":
    run_job(main, snakemake)
