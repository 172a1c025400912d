"""The numbers that README.md and docs/studies.md quote from the studies' tables."""

from functools import partial

import pandas as pd


def _cite_range(job, key: str, values: pd.Series, digits: int) -> None:
    job.cite(f"{key}/least", values.min(), digits)
    job.cite(f"{key}/most", values.max(), digits)


def _memory(job, table: pd.DataFrame) -> None:
    # `near` is the ARMA process that mimics long memory, and is reported alone.
    for n, rows in table[~table["design"].isin(["long", "near"])].groupby("n"):
        worst = rows.groupby("design")[["long", "rs", "dfa", "gph"]].mean().max()
        for method, percent in worst.items():
            job.cite(f"memory-study/n={n}/worst/{method}", percent, 1)
        job.cite(f"memory-study/n={n}/worst-condition", rows["long"].max(), 1)
    for n, rows in table[table["design"] == "long"].groupby("n"):
        job.cite(f"memory-study/n={n}/long/worst-condition", rows["long"].min(), 1)


def _contests(job, table: pd.DataFrame) -> None:
    _cite_range(
        job, "contests/combine/coverage", table.query("forecaster == 'combine'")["coverage"], 1
    )


def _forecasts(job, table: pd.DataFrame) -> None:
    errors = table.pivot_table("mae", ["data_set", "horizon"], "method")
    best_peer = errors.drop(columns=["auto", "combine"]).min(axis=1)
    job.cite("forecast-study/cases", len(errors), 0)
    job.cite("forecast-study/cases-won-by-a-peer", (best_peer < errors["auto"]).sum(), 0)


def _recoveries(study: str, job, table: pd.DataFrame) -> None:
    for method, rows in table[table["measure"] == "coverage"].groupby("method"):
        _cite_range(job, f"{study}/coverage/{method}", rows["value"], 3)


SUMMARIES = {
    ("memory-study-table",): _memory,
    ("contests-scores",): _contests,
    ("forecast-study-points",): _forecasts,
    ("gaps-study-fills",): partial(_recoveries, "gaps-study"),
    ("splitting-study-table",): partial(_recoveries, "splitting-study"),
}
