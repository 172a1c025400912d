"""The simulations behind the paper's Tables 1 and 2. Both models see the same series."""

from itertools import product

import pandas as pd

import sarfima as sf
from scripts.chan_tsai.designs import DELTA, MEMORIES_2012, PERIOD, SIGMA, fit_searched
from toolkit.replicates import draw
from toolkit.script import run_job


def main(job):
    settings, parts = job.params, []
    designs = product(settings.sizes, map(float, settings.phis), settings.aggregations)
    for (table, true), (n, phi, m) in product(MEMORIES_2012.items(), designs):
        # Eq. 12, up to a constant that no estimate of d or D depends on.
        process = sf.FiniteAggregate(m, p=1, seasons=[PERIOD]).process(
            {"d": true["d"], f"D.{PERIOD}": true["D"], "ar.L1": phi, "sigma": SIGMA}
        )
        design = f"chan-tsai-2012 table={table} n={n} phi={phi} m={m}"
        rows = draw(process.simulate, n + DELTA, job.params.seed, design, job.wildcards.chunk)
        for fitted, family in (("limiting", sf.LimitingAggregate), ("sarfima", sf.Sarfima)):
            fits = fit_searched(family, rows)[["d", "D", "r", "R", "converged"]]
            parts.append(fits.assign(table=table, n=n, phi=phi, m=m, fitted=fitted))
    pd.concat(parts).to_csv(job.output.fits, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
