"""`sarfima.auto` or `combine`, choosing afresh at each origin. It is not told the periods."""

import time

import sarfima as sf
from scripts.forecast_study.origins import prepare
from toolkit.script import run_job


def main(job):
    series, origins = prepare(job)
    started = time.process_time()
    model = sf.combine if job.wildcards.chooser == "combine" else None
    result = sf.backtest(series, job.params.horizon, origins, model=model)
    print(f"{(time.process_time() - started) / len(origins):.3f} s an origin")
    result.forecasts.to_csv(job.output.forecasts, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
