"""The bias of d under each model, at the greatest length."""

import pandas as pd

from scripts.aggregation_study.labels import MODELS
from toolkit.figures import COLOURS, GREY, MARKERS, figure
from toolkit.script import run_job


def main(job):
    summary = pd.read_csv(job.input.committed)
    n = summary["n"].max()
    biases = summary[summary["n"] == n].pivot_table("bias", ["true", "m", "phi"], "model")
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
                panel.plot(
                    phis, bias[model], marker=marker, color=colour, fillstyle="none", label=title
                )
            panel.set(title=f"d = {true:g}, m = {m}".replace("-", "−"), xticks=phis)
        canvas.supxlabel("AR coefficient φ before aggregation")
        canvas.supylabel(f"Bias of d at N = {n:,}")
        canvas.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=4)


if __name__ == "__main__":
    run_job(main, snakemake)
