"""The ways of filling holes, side by side."""

from scripts.recoveries import summarise
from toolkit.script import run_job


def main(job):
    summarise(job, "gaps-study", job.params.methods, "gaps-study-fills")


if __name__ == "__main__":
    run_job(main, snakemake)
