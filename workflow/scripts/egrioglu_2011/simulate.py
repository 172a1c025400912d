"""The simulations behind Tables 1 and 2. The mean is known to be zero, as in eq. 3.1 and 4.1."""

from itertools import product

import pandas as pd

import sarfima as sf
from scripts.egrioglu_2011.designs import PERIOD, Design
from toolkit.replicates import draw
from toolkit.script import run_job


def main(job):
    table, settings, parts = int(job.wildcards.table), job.params, []
    for n, memory, coefficient in product(settings.sizes, settings.memories, settings.coefficients):
        design = Design(table, float(memory), n, float(coefficient))
        ar = int(design.is_autoregressive)
        model = sf.Sarfima(seasons=[sf.Season(PERIOD, P=ar, Q=1 - ar)], long_memory=True)
        names = f"D.{PERIOD}", f"{'ar' if ar else 'ma'}.S{PERIOD}.L1"
        process = model.process({"d": 0, names[0]: memory, names[1]: coefficient, "sigma": 1})
        name = f"egrioglu-2011 table={table} {design}"
        rows = draw(process.simulate, n, job.params.seed, name, job.wildcards.chunk)
        for method in ("css", "two-stage", "exact"):
            fits = model.fit_many(rows, method=method, trend="n", fixed={"d": 0})
            estimates = (fits[name] for name in names)
            parts.append(design.label(*estimates, method=method, converged=fits["converged"]))
    pd.concat(parts).to_csv(job.output.fits, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
