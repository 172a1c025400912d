"""Every design, with the paper's likely slips."""

from itertools import product

import pandas as pd

from scripts.egrioglu_2011.designs import Design
from scripts.egrioglu_2011.variants import AS_PUBLISHED
from toolkit.script import run_job


def main(job):
    settings, parts = job.params, []
    designs = product((1, 2), settings.memories, settings.sizes, settings.coefficients)
    for table, memory, n, coefficient in designs:
        design = Design(table, float(memory), n, float(coefficient))
        for method, reading in AS_PUBLISHED.items():
            series = reading.series(design, settings.seed, job.wildcards.chunk)
            parts.append(design.label(*reading.fit(series, design), method=method))
    pd.concat(parts).round(6).to_csv(job.output.fits, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
