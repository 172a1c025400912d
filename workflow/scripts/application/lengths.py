"""Fit the first n values of a series for many n, by Whittle's and by the exact likelihood."""

import warnings

import pandas as pd

import sarfima as sf
from scripts.application.bounds import interior_mode, memory_names
from toolkit.script import run_job

# The lengths reach back so many of the longest cycles.
_CYCLES = 4


def main(job):
    warnings.simplefilter("ignore", sf.SarfimaWarning)
    whole = sf.load(job.input.fit)
    model, values = whole.model, whole.y.to_numpy()
    day, week = job.params.periods[0], job.params.periods[-1]
    span = range(max(len(values) - _CYCLES * week, len(values) // 2), len(values) + 1)
    named = {n for n in (*job.params.named, len(values)) if n in span}
    lengths = {
        "whittle": named | {n for n in span if n % day == 0 or n % 7 == 0},
        "exact": named | {n for n in span if n % week in (0, week // 2 + day // 4)},
    }
    shape = [name for name in model.parameter_names if name != "sigma"]
    best = interior_mode(pd.read_csv(job.input.exact)).set_index("parameter")["estimate"]
    rows = []
    for method, chosen in lengths.items():
        # The exact fits follow the application's best interior mode, each from the length before.
        start = dict(best[shape]) if method == "exact" else None
        for n in sorted(chosen, reverse=True):
            fit = model.fit(values[:n], method=method, start=start)
            start = start and dict(fit.params[shape])
            for name in memory_names(fit.params):
                row = {"method": method, "n": n, "parameter": name, "estimate": fit.params[name]}
                rows.append(row | {"at_bound": name in fit.at_bound})
    pd.DataFrame(rows).to_csv(job.output.estimates, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
