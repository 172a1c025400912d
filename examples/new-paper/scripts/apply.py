"""The memory of one data set, and a Wald test that it is zero."""

import math

import sarfima as sf
from toolkit.script import run_job
from toolkit.series import load_series


def main(job):
    fit = sf.Sarfima().fit(load_series(job.input.series), method="whittle")
    d, se = fit.sum_of("d")[["estimate", "se"]]
    job.cite(f"{job.wildcards.data_set}/d", d, digits=2)
    job.cite(f"{job.wildcards.data_set}/p", math.erfc(abs(d) / se / math.sqrt(2)), format=".1e")


if __name__ == "__main__":
    run_job(main, snakemake)
