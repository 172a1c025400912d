"""The bias of d under each model, at the greatest length."""

import pandas as pd

from scripts.aggregation_study.labels import MODELS
from toolkit.figures import COLOURS, GREY, MARKERS, figure
from toolkit.script import run_job


def main(job):
    summary = pd.read_csv(job.input.committed)
    n = summary["n"].max()
    summary["se"] = ((summary["rmse"] ** 2 - summary["bias"] ** 2) / job.params.replicates) ** 0.5
    biases, errors = (
        summary[summary["n"] == n].pivot_table(column, ["true", "m", "phi"], "model")
        for column in ("bias", "se")
    )
    with figure(job, "aggregation-study-bias", height=4.2) as canvas:
        groups = biases.groupby(["true", "m"])
        panels = canvas.subplots(
            summary["true"].nunique(),
            summary["m"].nunique(),
            sharex=True,
            sharey=True,
            squeeze=False,
        )
        for panel, ((true, m), bias) in zip(panels.flat, groups, strict=True):
            phis = bias.index.get_level_values("phi")
            panel.axhline(0, color=GREY, linewidth=0.6)
            for (model, title), colour, marker in zip(
                MODELS.items(), COLOURS, MARKERS, strict=False
            ):
                bars = 1.96 * errors.loc[bias.index, model]
                style = {"marker": marker, "color": colour, "fillstyle": "none", "elinewidth": 0.6}
                panel.errorbar(phis, bias[model], bars, label=title, **style)
            panel.set(title=f"$d = {true:g}$, $m = {m}$", xticks=phis)
        canvas.supxlabel("AR coefficient $φ$ before aggregation")
        canvas.supylabel(f"Bias of $d$ at $N$ = {n:,}")
        canvas.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=4)


if __name__ == "__main__":
    run_job(main, snakemake)
