"""The bias and error of d under each model."""

import numpy as np

from toolkit.figures import COLOURS, GREY, MARKERS, figure
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table

_MODELS = {
    "limiting": "Limiting",
    "sarfima": "Sarfima",
    "finite": "Finite",
    "finite-ar": "Finite, AR",
}
_DESIGN = ["true", "m", "phi"]


def main(job):
    fits = read_chunks(job.input.fits)
    summary = fits.groupby(["n", *_DESIGN, "model"], as_index=False).agg(
        bias=("error", "mean"),
        rmse=("error", lambda errors: np.sqrt(np.mean(errors**2))),
        not_converged=("converged", lambda converged: (~converged).sum()),
    )
    for (model, m), rows in summary.groupby(["model", "m"]):
        job.cite(
            f"aggregation-study/{model}/m={m}/mean-absolute-bias",
            rows["bias"].abs().mean(),
            digits=3,
        )
        job.cite(f"aggregation-study/{model}/m={m}/mean-rmse", rows["rmse"].mean(), digits=3)

    n = summary["n"].max()
    wide = summary[summary["n"] == n].pivot_table(["bias", "rmse"], _DESIGN, "model")
    shown = wide.index.to_frame(index=False).map("{:g}".format).set_axis(["d", "m", "φ"], axis=1)
    for model, title in _MODELS.items():
        shown[title, "Bias"], shown[title, "RMSE"] = (
            wide["bias", model].array,
            wide["rmse", model].array,
        )
    notes = [
        f"N = {n:,}. Of all {len(fits):,} fits, {(~fits['converged']).sum()} did not converge."
    ]
    write_table(job, "aggregation-study-table", summary, shown, digits=3, stub=3, notes=notes)

    with figure(job, "aggregation-study-bias", height=4.2) as canvas:
        groups = wide["bias"].groupby(["true", "m"])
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
                _MODELS.items(), COLOURS, MARKERS, strict=False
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
