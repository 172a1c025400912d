"""Why a stationary model around a full weekly profile trails MSTL on the Saskatchewan series.

One model is backtested with and without a difference, and with a full or a smooth profile.
"""

import warnings
from functools import partial
from itertools import product

import sarfima as sf
from scripts.forecast_study.origins import prepare
from toolkit.script import run_job

_SHORTEST_WAVE = 6  # hours, in the smooth profile


def main(job):
    warnings.simplefilter("ignore", sf.BoundaryWarning)
    series, origins = prepare(job)
    for key, value in errors_of_each(series, job.params.periods, job.params.horizon, origins):
        job.cite(f"forecast-study/level/{key}", value, digits=3)


def errors_of_each(series, periods: list[int], horizon: int, origins: list[int]):
    profiles = {"full": periods[-1], "smooth": {periods[-1]: periods[-1] // _SHORTEST_WAVE}}
    for r, (name, profile) in product((0, 1), profiles.items()):
        model = sf.Sarfima(p=1, q=1, r=r, seasons=periods)
        fit = partial(model.fit, method="whittle", trend="n" if r else "c", seasonal_means=profile)
        rows = sf.backtest(series, horizon, origins, model=fit).forecasts
        errors = rows["actual"] - rows["point"]
        yield f"r={r}/{name}/mae", errors.abs().mean()
        yield f"r={r}/{name}/mean-error", errors.mean()


if __name__ == "__main__":
    run_job(main, snakemake)
