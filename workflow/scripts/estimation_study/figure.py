"""Bias, error and coverage of the memory estimates."""

import numpy as np
import pandas as pd

from scripts.estimation_study.aims import BIAS_AIM, COVERAGE_AIM, MEASURES, MEMORY, METHODS
from toolkit.figures import BLUE, GREEN, GREY, MARKERS, VERMILION, figure, title_panels
from toolkit.script import run_job


def main(job):
    table = pd.read_csv(job.input.committed, dtype={"design": str})
    memory = table[table["quantity"].str.fullmatch(MEMORY)]
    symbols = "$" + memory["quantity"].str.replace(r"\.(\d+)", r"_{\1}", regex=True) + "$"
    labels = memory["design"].replace(job.params.titles) + ": " + symbols
    places = -pd.factorize(labels)[0]
    n, share = job.params.replicates, memory["coverage"] / 100
    variance = memory["rmse"] ** 2 - memory["bias"] ** 2
    # Monte Carlo standard errors. That of the RMSE takes the estimates to be normal.
    errors = {
        "bias": np.sqrt(variance / n),
        "rmse": np.sqrt(variance * (variance / 2 + memory["bias"] ** 2) / n) / memory["rmse"],
        "coverage": 100 * np.sqrt(share * (1 - share) / n),
    }
    with figure(job, "estimation-study-memory", height=1.1 + 0.24 * labels.nunique()) as canvas:
        panels = canvas.subplots(1, 3, sharey=True)
        panels[0].axvspan(-BIAS_AIM, BIAS_AIM, color=GREY, alpha=0.18, linewidth=0)
        panels[2].axvspan(*COVERAGE_AIM, color=GREY, alpha=0.18, linewidth=0, label="Aim")
        for panel, measure in zip(panels, MEASURES, strict=True):
            for (method, head), colour, marker in zip(
                METHODS.items(), (BLUE, VERMILION, GREEN), MARKERS, strict=False
            ):
                own = (memory["method"] == method).to_numpy()
                filled = "full" if method == "auto" else "none"
                offset = 0.25 * (1 - list(METHODS).index(method))
                panel.errorbar(
                    memory[measure][own],
                    places[own] + offset,
                    xerr=1.96 * errors[measure][own],
                    fmt=marker,
                    elinewidth=0.6,
                    markersize=2.5,
                    color=colour,
                    fillstyle=filled,
                    label=head,
                )
            panel.grid(axis="y", linewidth=0.3)
        panels[1].set_xlim(left=0)
        panels[0].set_yticks(-np.arange(labels.nunique()), labels.unique())
        title_panels(panels, ["Bias", "RMSE", "Coverage, %"])
        canvas.legend(*panels[2].get_legend_handles_labels(), loc="outside upper right", ncols=4)


if __name__ == "__main__":
    run_job(main, snakemake)
