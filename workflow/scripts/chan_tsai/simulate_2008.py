"""The simulations behind the report's Tables 1 and 2."""

from itertools import product

import pandas as pd

import sarfima as sf
from scripts.chan_tsai.designs import CASES_2008, DELTA, fit_searched, limiting_process
from toolkit.replicates import draw
from toolkit.script import run_job


def main(job):
    parts = []
    for n, ((table, case), true) in product(job.params.sizes, CASES_2008.items()):
        design = f"chan-tsai-2008 table={table} case={case} n={n}"
        simulate = limiting_process(true).simulate
        rows = draw(simulate, n + DELTA, job.params.seed, design, job.wildcards.chunk)
        fits = fit_searched(sf.LimitingAggregate, rows, arma=int("Phi" in true))
        parts.append(fits.assign(table=table, case=case, n=n))
    pd.concat(parts).to_csv(job.output.fits, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
