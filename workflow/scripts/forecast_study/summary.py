"""The methods side by side, with geometric means of their scores relative to ours."""

import numpy as np
import pandas as pd

from toolkit.figures import COLOURS, GREY, MARKERS, figure, title_panels
from toolkit.latex import fixed
from toolkit.script import run_job
from toolkit.tables import write_table

_METHODS = {
    "auto": "auto",
    "combine": "combine",
    "naive": "Naive",
    "mstl": "MSTL",
    "ets": "AutoETS",
    "arima": "AutoARIMA",
}
_CASE = ["data_set", "horizon", "steps"]
_HEADS = ["Series", "Steps"]


def main(job):
    scores = _scores(job)
    errors, intervals, coverage = (
        _by_method(scores, m) for m in ("mae", "interval-score", "coverage")
    )
    cells = errors.map(_digits)
    points = scores[[*_CASE, "method", "mae", "rmse"]]
    write_table(job, "forecast-study-points", points, _shown(job, cells, errors, "mae"), stub=1)
    cells = intervals.map(_digits) + coverage.map(
        lambda c: "" if np.isnan(c) else f"/{100 * c:.0f}"
    )
    tidy = scores[[*_CASE, "method", "interval-score", "coverage"]]
    write_table(
        job,
        "forecast-study-intervals",
        tidy,
        _shown(job, cells, intervals, "interval-score"),
        stub=1,
        notes=["Each cell has the score, and the percentage of values inside the intervals."],
    )

    with figure(job, "forecast-study-errors", height=3.9) as canvas:
        panels = canvas.subplots(1, 2, sharey=True)
        for panel, table in zip(panels, (errors, intervals), strict=True):
            _draw(panel, table)
        title_panels(panels, ["Mean absolute error", "Interval score"])
        canvas.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=5)
        canvas.supxlabel("Each score over auto's (above 1, auto is better)")


def _scores(job) -> pd.DataFrame:
    rows: dict[tuple, dict] = {}
    for record in job.gathered:
        for number in record["numbers"]:
            *case, measure = number["key"].split("/")[1:]
            rows.setdefault(tuple(case), {})[measure] = number["value"]
    table = pd.DataFrame.from_dict(rows, orient="index")
    return table.rename_axis(["data_set", "horizon", "method"]).reset_index()


def _by_method(scores: pd.DataFrame, measure: str) -> pd.DataFrame:
    table = scores.pivot_table(measure, _CASE, "method", sort=False)
    return table[[method for method in _METHODS if method in table]]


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
    shown = cells.droplevel("horizon").reset_index()
    shown.loc[len(shown)] = ["Mean ratio", "", *(f"{mean:.2f}" for mean in means)]
    shown.columns = [*_HEADS, *(_METHODS[method] for method in table)]
    return shown


def _draw(panel, table: pd.DataFrame) -> None:
    places = -np.arange(len(table))
    panel.axvline(1, color=GREY, linewidth=0.6)
    for method, colour, marker in zip(table.columns[1:], COLOURS, MARKERS, strict=False):
        ratios = table[method] / table["auto"]
        panel.plot(ratios, places, marker, color=colour, fillstyle="none", label=_METHODS[method])
    panel.set_xscale("log")
    low, high = panel.get_xlim()
    ticks = [tick for tick in (0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 20, 50) if low <= tick <= high]
    panel.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    panel.minorticks_off()
    labels = [f"{name}, {steps} step{'s' * (steps > 1)}" for name, _, steps in table.index]
    panel.set_yticks(places, labels)
    panel.grid(axis="y", linewidth=0.3)


if __name__ == "__main__":
    run_job(main, snakemake)
