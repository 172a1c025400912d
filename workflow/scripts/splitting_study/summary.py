"""The ways of splitting sums, side by side."""

from scripts.recoveries import summarise
from toolkit.script import run_job


def main(job):
    summarise(job, "splitting-study", job.params.methods, "splitting-study-table")


if __name__ == "__main__":
    run_job(main, snakemake)
