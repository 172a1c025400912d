"""Each model of aggregation, fitted by Whittle's method to the 2012 paper's designs."""

import warnings
from itertools import product

import pandas as pd

import sarfima as sf
from scripts.chan_tsai.designs import MEMORIES_2012, PERIOD
from toolkit.replicates import draw
from toolkit.script import run_job


def main(job):
    warnings.simplefilter("ignore", sf.ConvergenceWarning)  # The tables count the failures.
    table, n, settings = int(job.wildcards.table), int(job.wildcards.n), job.params
    # Over longer intervals the AR term leaves no trace, and its search is slow.
    parts = [
        fit_design(
            table, n, phi, m, m == min(settings.aggregations), settings.seed, job.wildcards.chunk
        )
        for phi, m in product(map(float, settings.phis), settings.aggregations)
    ]
    pd.concat(parts).to_csv(job.output.fits, index=False)


def fit_design(
    table: int, n: int, phi: float, m: int, with_ar: bool, seed: int, chunk: str
) -> pd.DataFrame:
    true = {"d": MEMORIES_2012[table]["d"], f"D.{PERIOD}": MEMORIES_2012[table]["D"]}
    exact = sf.FiniteAggregate(m, p=1, seasons=[PERIOD])
    process = exact.process(true | {"ar.L1": phi, "sigma": 1})
    design = f"aggregation-study table={table} n={n} phi={phi} m={m}"
    rows, parts = draw(process.simulate, n, seed, design, chunk), []
    models = {
        "sarfima": sf.Sarfima(seasons=[PERIOD]),
        "limiting": sf.LimitingAggregate(seasons=[PERIOD]),
        "finite": sf.FiniteAggregate(m, seasons=[PERIOD]),
    }
    if with_ar:
        models["finite-ar"] = exact
    for name, model in models.items():
        fits = model.fit_many(rows, method="whittle", start={"ar.L1": 0} if model.p else None)
        errors = pd.DataFrame({"error": fits["d"] - true["d"], "converged": fits["converged"]})
        parts.append(errors.assign(true=true["d"], n=n, m=m, phi=phi, model=name))
    return pd.concat(parts)


if __name__ == "__main__":
    run_job(main, snakemake)
