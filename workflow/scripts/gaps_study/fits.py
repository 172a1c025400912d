"""Simulate one design, cut its gaps, and fit each series by default."""

import numpy as np
import pandas as pd

import sarfima as sf
from toolkit.replicates import design_seed
from toolkit.script import run_job


def main(job):
    design, rows = job.params.design, []
    size, gap, model = design["n"], design.get("gap", 0), sf.Sarfima()
    process = model.process({"d": design["d"], "sigma": 1})
    for replicate in range(max(2, round(design["share"] * job.params.replicates))):
        seed = design_seed(job.params.seed, f"gaps/{job.wildcards.design}", replicate)
        rng = np.random.default_rng(seed)
        y = process.simulate(size, rng=rng)
        y[rng.random(size) < design.get("missing", 0)] = np.nan
        start = rng.integers(1, size - gap)
        y[start : start + gap] = np.nan
        fit = model.fit(y)
        rows.append((fit.method, fit.params["d"] - design["d"], fit.bse["d"]))
    table = pd.DataFrame(rows, columns=["method", "error", "se"])
    table.assign(design=job.wildcards.design).to_csv(job.output.fits, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
