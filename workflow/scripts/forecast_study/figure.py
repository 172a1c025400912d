"""Each method's error and interval score, relative to those of `auto`."""

import numpy as np
import pandas as pd

from scripts.forecast_study.methods import METHODS, by_method
from toolkit.figures import COLOURS, GREY, MARKERS, figure, title_panels
from toolkit.script import run_job


def main(job):
    points, limits = map(pd.read_csv, job.input.committed)
    errors, intervals = by_method(points, "mae"), by_method(limits, "interval-score")
    with figure(job, "forecast-study-errors", height=3.9) as canvas:
        panels = canvas.subplots(1, 2, sharey=True)
        for panel, table in zip(panels, (errors, intervals), strict=True):
            _draw(panel, table, job.params.titles)
        title_panels(panels, ["Mean absolute error", "Interval score"])
        canvas.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=5)
        canvas.supxlabel("Ratio to the score of sarfima's auto (above 1, auto is better)")


def _draw(panel, table: pd.DataFrame, titles: dict[str, str]) -> None:
    places = -np.arange(len(table))
    panel.axvline(1, color=GREY, linewidth=0.6)
    for method, colour, marker in zip(table.columns[1:], COLOURS, MARKERS, strict=False):
        ratios = table[method] / table["auto"]
        panel.plot(ratios, places, marker, color=colour, fillstyle="none", label=METHODS[method])
    panel.set_xscale("log")
    low, high = panel.get_xlim()
    ticks = [tick for tick in (0.5, 0.7, 1, 2, 3, 5, 10, 20, 50) if low <= tick <= high]
    panel.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    panel.minorticks_off()
    labels = [
        f"{titles[name].split(',')[0]}, {steps:g} step{'s' * (steps > 1)}"
        for name, _, steps in table.index
    ]
    panel.set_yticks(places, labels)
    panel.grid(axis="y", linewidth=0.3)


if __name__ == "__main__":
    run_job(main, snakemake)
