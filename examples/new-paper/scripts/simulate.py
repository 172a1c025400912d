"""Fractional noise of each length and memory, fitted by Whittle's likelihood."""

from itertools import product

import pandas as pd

import sarfima as sf
from toolkit.replicates import draw
from toolkit.script import run_job


def main(job):
    model, parts = sf.Sarfima(), []
    for d, n in product(job.params.memories, job.params.sizes):
        process = model.process({"d": d, "sigma": 1})
        rows = draw(process.simulate, n, job.params.seed, f"d={d} n={n}", job.wildcards.chunk)
        estimates = model.fit_many(rows, method="whittle")["d"]
        parts.append(pd.DataFrame({"d": d, "n": n, "error": estimates - d}))
    pd.concat(parts).to_csv(job.output.fits, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
