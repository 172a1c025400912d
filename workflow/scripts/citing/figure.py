"""The whole ledger, with a square for each published number."""

import math

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from scripts.citing.labels import KINDS, PAPERS
from toolkit.figures import BLUE, GREEN, ORANGE, figure
from toolkit.script import run_job

COLOURS = dict(zip(KINDS, [BLUE, GREEN, ORANGE, "#8B0000", "#CCCCCC"], strict=True))
LABELS = {"printed": "explained by a printed slip", "searched": "explained by a searched variant"}
SQUARES_A_ROW = 72


def main(job):
    ledger = pd.read_csv(job.input.committed, dtype=str)
    ledger["kind"] = ledger["evidence"].fillna(ledger["status"])
    papers = dict(iter(ledger.groupby("paper", sort=False)))
    heights = [math.ceil(len(part) / SQUARES_A_ROW) for part in papers.values()]
    inches = 0.088 * sum(heights) + 0.3 * len(papers) + 0.4
    palette = ListedColormap(list(COLOURS.values()))
    with figure(job, "ledger-overview", height=inches) as canvas:
        axes = canvas.subplots(len(papers), height_ratios=heights, squeeze=False)[:, 0]
        for panel, height, (name, part) in zip(axes, heights, papers.items(), strict=True):
            squares = np.full(height * SQUARES_A_ROW, np.nan)
            squares[: len(part)] = part["kind"].map(list(COLOURS).index)
            grid = squares.reshape(height, SQUARES_A_ROW)
            panel.pcolormesh(grid, cmap=palette, vmin=-0.5, vmax=4.5, edgecolors="w", lw=0.5)
            counts = part["kind"].value_counts()
            tally = ", ".join(
                f"{status} {counts[status]}" for status in COLOURS if status in counts
            )
            panel.set_title(PAPERS.get(name, name), pad=3)
            panel.set_title(tally, loc="right", pad=3)
            panel.invert_yaxis()
            panel.set_axis_off()
        key = [
            Patch(color=colour, label=LABELS.get(kind, kind))
            for kind, colour in COLOURS.items()
            if (ledger["kind"] == kind).any()
        ]
        canvas.legend(
            handles=key,
            loc="outside lower center",
            ncols=len(key),
            fontsize=8,
            columnspacing=1.2,
            handlelength=1,
        )


if __name__ == "__main__":
    run_job(main, snakemake)
