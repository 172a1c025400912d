"""Each method's error and interval score, relative to those of `auto`."""

import pandas as pd

from scripts.forecast_study.methods import METHODS, by_method
from scripts.ratio_chart import draw_ratios
from toolkit.figures import figure, title_panels
from toolkit.script import run_job


def main(job):
    tables = map(pd.read_csv, job.input.committed)
    with figure(job, "forecast-study-errors", height=6) as canvas:
        panels = canvas.subplots(1, 2, sharey=True)
        for panel, table, measure in zip(panels, tables, ("mae", "interval-score"), strict=True):
            scores = by_method(table, measure)
            ratios = scores.drop(columns="auto").div(scores["auto"], axis=0)
            errors = by_method(table, f"{measure}-log-ratio-se").reindex_like(ratios)
            places = draw_ratios(panel, ratios, errors, METHODS)
        labels = [
            f"{job.params.titles[name].split(',')[0]}, {steps:g} step{'s' * (steps > 1)}"
            for name, _, steps in ratios.index
        ]
        panels[0].set_yticks(places, labels)
        title_panels(panels, ["Mean absolute error", "Interval score"])
        canvas.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=5)
        canvas.supxlabel("Ratio to the score of sarfima's auto (above 1, auto is better)")


if __name__ == "__main__":
    run_job(main, snakemake)
