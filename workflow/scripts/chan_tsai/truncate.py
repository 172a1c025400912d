"""Fits that differ only in Chambers' truncation M. It matters most where r + d is least."""

from dataclasses import replace

import numpy as np
import pandas as pd

import sarfima as sf
from scripts.chan_tsai.designs import PERIOD, SIGMA
from toolkit.replicates import draw
from toolkit.script import run_job

N = 512
# The least r + d in Tsai's tables, and the two least in the report's.
MEMORIES = [{"d": 0.05}, {"d": 0.1, f"D.{PERIOD}": 0.3}, {"d": -0.1, f"D.{PERIOD}": 0.3}]


def main(job):
    parts = []
    for true in MEMORIES:
        model = sf.LimitingAggregate(seasons=[PERIOD] * (len(true) - 1), long_memory=True)
        simulate = model.process(true | {"sigma": SIGMA}).simulate
        design = f"chan-tsai-2008 truncation d={true['d']}"
        rows = draw(simulate, N, job.params.seed, design, job.wildcards.chunk)
        labels = {"n": N, "true_d": true["d"], "true_D": true.get(f"D.{PERIOD}", np.nan)}
        for cut in [*job.params.truncations, None]:
            fits = replace(model, truncation=cut).fit_many(rows, method="whittle", trend="n")
            parts.append(fits[["d", "sigma", "converged"]].assign(**labels, M=cut or np.inf))
    pd.concat(parts).to_csv(job.output.fits, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
