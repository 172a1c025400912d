"""The three methods' errors, with a panel for each table, parameter and n."""

from itertools import product

import pandas as pd

from scripts.egrioglu_2011.labels import SYMBOLS
from toolkit.figures import COLOURS, MARKERS, figure
from toolkit.script import run_job

METHODS = {"css": "CSS", "two-stage": "Two-stage", "exact": "Exact likelihood"}


def main(job):
    summary = pd.concat(map(pd.read_csv, job.input.committed))
    lines, sizes = list(product(SYMBOLS, summary["parameter"].unique())), summary["n"].unique()
    with figure(job, "egrioglu-2011-methods", height=6.2) as canvas:
        axes = canvas.subplots(len(lines), len(sizes), sharex=True, sharey="row", squeeze=False)
        for panels, (number, parameter) in zip(axes, lines, strict=True):
            part = summary[(summary["table"] == number) & (summary["parameter"] == parameter)]
            for panel, (_, column) in zip(panels, part.groupby("n"), strict=True):
                for k, (method, label) in enumerate(METHODS.items()):
                    runs = column[column["method"] == method].groupby("coefficient")
                    errors = runs["rmse_reproduced"].agg(["min", "mean", "max"])
                    x, style = errors.index + 0.04 * (k - 1), {"color": COLOURS[k]}
                    panel.plot(x, errors["mean"], marker=MARKERS[k], label=label, **style)
                    panel.vlines(x, errors["min"], errors["max"], lw=0.7, **style)
                panel.set_xticks(errors.index)
            orders = "(1, D, 0)" if number == 1 else "(0, D, 1)"
            symbol = "$D$" if parameter == "D" else SYMBOLS[number]
            panels[0].set_ylabel(f"SARFIMA${orders}$\nRMSE of {symbol}")
            panels[0].set_ylim(bottom=0)
        for panel, n in zip(axes[0], sizes, strict=True):
            panel.set_title(f"$n = {n}$", loc="center")
        canvas.supxlabel("True Φ or Θ")
        key = axes[0, 0].get_legend_handles_labels()
        canvas.legend(*key, loc="outside upper center", ncols=len(METHODS))


if __name__ == "__main__":
    run_job(main, snakemake)
