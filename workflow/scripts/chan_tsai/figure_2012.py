"""The bias of d and D against m, at the greatest length."""

from itertools import product

import pandas as pd
from matplotlib.lines import Line2D

from toolkit.figures import BLUE, GREY, VERMILION, figure
from toolkit.script import run_job

MODELS = {"limiting": ("Limiting model", BLUE), "sarfima": ("SARFIMA", VERMILION)}


def main(job):
    summary = pd.concat(map(pd.read_csv, job.input.committed))
    summary = summary[summary["n"] == summary["n"].max()]
    truth = summary.groupby(["table", "parameter"])["true"].first()
    phis, aggregations = summary["phi"].unique(), summary["m"].unique()
    lines = list(product("dD", summary["table"].unique()))
    with figure(job, "chan-tsai-2012-bias", height=5.8) as canvas:
        axes = canvas.subplots(len(lines), len(phis), sharex=True, sharey="row", squeeze=False)
        for panels, (name, number) in zip(axes, lines, strict=True):
            part = summary[(summary["parameter"] == name) & (summary["table"] == number)]
            for panel, (_, column) in zip(panels, part.groupby("phi"), strict=True):
                panel.axhline(0, color=GREY, lw=0.6)
                for fitted, run in column.groupby("fitted"):
                    colour = MODELS[fitted][1]
                    bias, bar = run["mean_reproduced"] - run["true"], 1.96 * run["mean_mc_se"]
                    panel.errorbar(run["m"], bias, bar, fmt=".-", color=colour, elinewidth=0.6)
                    theirs = run["mean_published"] - run["true"]
                    panel.plot(run["m"], theirs, "o", color=colour, mfc="none", ms=6, mew=0.6)
                panel.set_xscale("log")
                panel.set_xticks(aggregations, map(str, aggregations))
                panel.margins(0.12)
                panel.minorticks_off()
            true = ", ".join(f"${key} = {truth[number, key]}$" for key in "dD")
            panels[0].set_ylabel(f"Bias of ${name}$\n{true}")
        for panel, phi in zip(axes[0], phis, strict=True):
            panel.set_title(f"$\\phi = {phi:g}$", loc="center")
        canvas.supxlabel(f"Values in each sum, $m$ ($N = {summary['n'].max()}$)")
        key = [Line2D([], [], color=c, marker=".", label=label) for label, c in MODELS.values()]
        key.append(
            Line2D([], [], color="k", marker="o", mfc="none", ms=6, ls="", label="Published")
        )
        canvas.legend(handles=key, loc="outside upper center", ncols=len(key))


if __name__ == "__main__":
    run_job(main, snakemake)
