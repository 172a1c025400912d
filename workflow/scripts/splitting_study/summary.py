"""The ways of splitting sums, side by side."""

from scripts.recoveries import summarise
from toolkit.script import run_job

_METHODS = {
    "default": "sarfima",
    "equal": "Equal",
    "spline": "Spline",
    "denton": "Denton",
    "chow-lin": "Chow-Lin",
}


def main(job):
    summarise(job, "splitting-study", _METHODS, "splitting-study-table", "splitting-study-errors")


if __name__ == "__main__":
    run_job(main, snakemake)
