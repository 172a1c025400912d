"""The methods side by side, with geometric means of their scores relative to ours."""

import numpy as np
import pandas as pd

from scripts.forecast_study.methods import CASE, METHODS, by_method
from toolkit.latex import fixed
from toolkit.script import run_job
from toolkit.tables import write_table

_HEADS = ["Series", "Steps"]


def main(job):
    scores = _scores(job)
    errors, intervals, coverage = (
        by_method(scores, m) for m in ("mae", "interval-score", "coverage")
    )
    cells = errors.map(_digits)
    points = scores[[*CASE, "method", "mae", "rmse", "mae-log-ratio-se"]]
    write_table(job, "forecast-study-points", points, _shown(job, cells, errors, "mae"), stub=1)
    cells = intervals.map(_digits) + coverage.map(
        lambda c: "" if np.isnan(c) else f"/{100 * c:.0f}"
    )
    tidy = scores[[*CASE, "method", "interval-score", "coverage", "interval-score-log-ratio-se"]]
    write_table(
        job,
        "forecast-study-intervals",
        tidy,
        _shown(job, cells, intervals, "interval-score"),
        stub=1,
        notes=["Each cell has the score, and the percentage of values inside the intervals."],
    )


def _scores(job) -> pd.DataFrame:
    rows: dict[tuple, dict] = {}
    for record in job.gathered:
        for number in record["numbers"]:
            *case, measure = number["key"].split("/")[1:]
            rows.setdefault(tuple(case), {})[measure] = number["value"]
    table = pd.DataFrame.from_dict(rows, orient="index")
    return table.rename_axis(["data_set", "horizon", "method"]).reset_index()


def _digits(value: float) -> str:
    return fixed(None, 0) if np.isnan(value) else f"{value:#.3g}".rstrip(".")


def _shown(job, cells: pd.DataFrame, table: pd.DataFrame, measure: str) -> pd.DataFrame:
    """The cells, and under them each method's geometric mean ratio to ours where it ran."""
    ratios = np.log(table.div(table["auto"], axis=0))
    means = np.exp(ratios.mean())
    for method, mean in means.drop("auto").items():
        job.cite(f"forecast-study/ratio/{measure}/{method}", mean, digits=2)
    best = np.exp(ratios.drop(columns=["auto", "combine"]).min(axis=1).mean())
    job.cite(f"forecast-study/ratio/{measure}/best-in-each-case", best, digits=2)
    shown = cells.droplevel("horizon").reset_index().astype(object)
    shown.loc[len(shown)] = ["Mean ratio", "", *(f"{mean:.2f}" for mean in means)]
    shown.columns = [*_HEADS, *(METHODS[method] for method in table)]
    return shown


if __name__ == "__main__":
    run_job(main, snakemake)
