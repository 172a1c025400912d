"""Simulate one design, cut its gaps, and fit each series by default."""

import numpy as np
import pandas as pd

import sarfima as sf
from toolkit.replicates import design_seed
from toolkit.script import run_job


def main(job):
    design, rows = job.params.design, []
    for replicate in range(max(2, round(design["share"] * job.params.replicates))):
        fit = fit_replicate(job.wildcards.design, design, job.params.seed, replicate)
        rows.append((fit.method, fit.params["d"] - design["d"], fit.bse["d"]))
    table = pd.DataFrame(rows, columns=["method", "error", "se"])
    table.assign(design=job.wildcards.design).to_csv(job.output.fits, index=False)


def fit_replicate(name: str, design: dict, seed: int, replicate: int) -> sf.Fit:
    size, gap, model = design["n"], design.get("gap", 0), sf.Sarfima()
    rng = np.random.default_rng(design_seed(seed, f"gaps/{name}", replicate))
    y = model.process({"d": design["d"], "sigma": 1}).simulate(size, rng=rng)
    y[rng.random(size) < design.get("missing", 0)] = np.nan
    start = rng.integers(1, size - gap)
    y[start : start + gap] = np.nan
    return model.fit(y)


if __name__ == "__main__":
    run_job(main, snakemake)
