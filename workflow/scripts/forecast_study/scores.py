"""Each method's scores on one series, at its short and its long horizon."""

import pandas as pd

import sarfima as sf
from scripts.ratios import log_ratio_error
from toolkit.script import run_job


def main(job):
    tables = {path.stem: pd.read_csv(path) for path in [*job.input.ours, *job.input.peers]}
    for length, horizon in zip(("short", "long"), job.params.horizons, strict=True):
        by_origin = {
            name: pd.concat(sf.Backtest(own).scores(horizon) for _, own in table.groupby("origin"))
            for name, table in tables.items()
        }
        for method, table in tables.items():
            key = f"forecast-study/{job.wildcards.data_set}/{length}/{method}"
            job.cite(f"{key}/steps", horizon, digits=0)
            for measure, value in sf.Backtest(table).scores(horizon).iloc[0].items():
                job.cite(f"{key}/{measure}", value)
            for measure in ("mae", "interval_score") if method != "auto" else ():
                error = log_ratio_error(by_origin[method][measure], by_origin["auto"][measure])
                job.cite(f"{key}/{measure}-log-ratio-se", error)


if __name__ == "__main__":
    run_job(main, snakemake)
