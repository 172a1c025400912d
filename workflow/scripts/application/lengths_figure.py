"""The memory estimates against the length of the series."""

import pandas as pd

from toolkit.figures import BLUE, GREY, VERMILION, figure, title_panels
from toolkit.script import run_job


def main(job):
    table, day = pd.read_csv(job.input.committed), job.params.periods[0]
    whittle, whole = table["method"] == "whittle", table["n"] % day == 0
    kinds = {
        f"Whittle, $n$ a multiple of {day}": (whittle & whole, VERMILION, "o"),
        "Whittle, other $n$": (whittle & ~whole, GREY, "."),
        "Exact": (~whittle, BLUE, "s-"),
    }
    names = list(dict.fromkeys(table["parameter"]))
    with figure(job, "application-lengths", height=3) as canvas:
        panels = canvas.subplots(1, len(names), sharex=True, sharey=True)
        for panel, name in zip(panels, names, strict=True):
            for label, (rows, colour, style) in kinds.items():
                part = table[rows & (table["parameter"] == name)]
                panel.plot(part["n"], part["estimate"], style, color=colour, label=label, ms=3)
            for n in job.params.named:
                panel.axvline(n, color="black", linewidth=0.6, linestyle=":", zorder=0)
            panel.set_xlabel("Length $n$")
        panels[0].set_ylabel("Estimate of $d$ or $D$")
        title_panels(
            panels, (f"Period {name[2:]}" if name[2:] else "Frequency zero" for name in names)
        )
        canvas.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)


if __name__ == "__main__":
    run_job(main, snakemake)
