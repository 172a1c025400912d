"""Each method's scores on one series, at its short and its long horizon."""

import pandas as pd

import sarfima as sf
from toolkit.script import run_job


def main(job):
    for path in [*job.input.ours, *job.input.peers]:
        method = path.stem
        scores = sf.Backtest(pd.read_csv(path)).scores(job.params.horizons)
        for length, (horizon, row) in zip(("short", "long"), scores.iterrows(), strict=True):
            key = f"forecast-study/{job.wildcards.data_set}/{length}/{method}"
            job.cite(f"{key}/steps", horizon, digits=0)
            for measure, value in row.items():
                job.cite(f"{key}/{measure}", value)


if __name__ == "__main__":
    run_job(main, snakemake)
