"""The ways of filling holes, side by side."""

from scripts.recoveries import summarise
from toolkit.script import run_job

_METHODS = {"sarfima": "sarfima", "lines": "Lines", "kalman": "Kalman"}


def main(job):
    summarise(job, "gaps-study", _METHODS, "gaps-study-fills", "gaps-study-errors")


if __name__ == "__main__":
    run_job(main, snakemake)
