"""One design's estimates, intervals and forecasts, by the default method and by the others."""

import warnings

import numpy as np
import pandas as pd
from scipy.linalg import toeplitz

import sarfima as sf
from toolkit.replicates import draw, replicates_of
from toolkit.script import run_job


def main(job):
    warnings.simplefilter("ignore", sf.SarfimaWarning)
    settings, name, chunk = job.params, job.wildcards.design, job.wildcards.chunk
    fits = fit_design(name, settings.design, settings.steps, settings.seed, chunk)
    fits.to_csv(job.output.fits, index=False)


def fit_design(name: str, design: dict, steps: int, seed: int, chunk: str) -> pd.DataFrame:
    seasons = [sf.Season(**season) for season in design.get("seasons", [])]
    family = sf.Sarfima if design["model"] == "Sarfima" else sf.LimitingAggregate
    model = family(seasons=seasons, **design.get("orders", {}))
    process = model.process(design["params"] | {"sigma": 1})
    simulate = _simulator(process, design)
    rows = draw(simulate, design["n"] + steps, seed, f"estimation-study {name}", chunk)
    fixed = {name: design["params"][name] for name in design.get("fixed", [])}
    methods = ["auto", "whittle"] + ["css"] * isinstance(model, sf.Sarfima)

    records = []
    for replicate, row in zip(replicates_of(chunk), rows, strict=True):
        past, future = pd.Series(row[:-steps]), row[-steps:]
        for method in methods:
            # The other methods cannot take gaps, so they get what their users would give them.
            y = past if method == "auto" else past.interpolate(limit_direction="both")
            fit = model.fit(y, method=method, fixed=fixed)
            truth = process.params.drop(list(fixed))
            found = {method: [*_estimates(fit, truth), *_forecasts(fit, future)]}
            if method == "auto" and design.get("profile"):
                found["profile"] = list(_estimates(fit, truth.drop("sigma"), profile=True))
            for label, outcomes in found.items():
                records += [(replicate, label, fit.converged, *outcome) for outcome in outcomes]
    columns = ["replicate", "method", "converged", "quantity", "error", "covered", "width"]
    return pd.DataFrame(records, columns=columns)


def _simulator(process, design):
    """Gaussian or Student-t innovations, with a share of the past missing at random."""

    def simulate(n, size, rng):
        if not {"student", "missing"} & set(design):
            return process.simulate(n, size=size, rng=rng)
        factor = np.linalg.cholesky(toeplitz(process.acvf(n - 1)))
        df, rows = design.get("student"), np.empty((size, n))
        for row in rows:
            noise = rng.standard_t(df, n) * np.sqrt(1 - 2 / df) if df else rng.standard_normal(n)
            row[:] = factor @ noise
            row[rng.choice(design["n"], round(design.get("missing", 0) * design["n"]), False)] = (
                np.nan
            )
        return rows

    return simulate


def _estimates(fit, truth, profile=False):
    estimates, intervals = fit.params, fit.conf_int(profile=profile)
    for name, value in truth.items():
        lower, upper = intervals.loc[name]
        yield name, estimates[name] - value, lower <= value <= upper, upper - lower


def _forecasts(fit, future):
    forecast = fit.forecast(future.size)
    for step in (1, future.size):
        mean, _, lower, upper = forecast.iloc[step - 1]
        actual = future[step - 1]
        yield f"{step} ahead", mean - actual, lower <= actual <= upper, upper - lower


if __name__ == "__main__":
    run_job(main, snakemake)
