"""Fit Chan and Tsai's (2012) eq. 13 at every order, and keep the fit of least AIC."""

from itertools import product

import pandas as pd

import sarfima as sf
from scripts.application.bounds import joined
from scripts.application.transform import transformed
from toolkit.script import run_job
from toolkit.series import load_series, save_series


def main(job):
    settings, series = job.params, load_series(job.input.series)
    values = transformed(series, settings.transform)
    orders = list(product(range(settings.max_order + 1), repeat=2))
    fits = {}
    for p, q in dict.fromkeys([*orders, tuple(settings.orders or orders[0])]):
        model = sf.LimitingAggregate(p=p, q=q, seasons=settings.periods, long_memory=True)
        fits[p, q] = model.fit(values.to_numpy(), method="whittle")
    table = pd.DataFrame(
        {"p": p, "q": q, "llf": fit.llf, "aic": fit.aic, "converged": fit.converged}
        | {"at_bound": joined(fit.at_bound)}
        for (p, q), fit in fits.items()
    )
    table.to_csv(job.output.orders, index=False)
    best = min(fits, key=lambda order: fits[order].aic)
    fits[tuple(settings.orders or best)].save(job.output.fit)
    save_series(values, job.output.values)


if __name__ == "__main__":
    run_job(main, snakemake)
