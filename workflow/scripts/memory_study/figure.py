"""The share of each verdict, and of each peer's "long memory", over all conditions."""

import numpy as np
import pandas as pd

from scripts.memory_study.designs import DESIGNS
from scripts.memory_study.labels import PEERS, VERDICTS
from toolkit.figures import BLUE, GREEN, MARKERS, PURPLE, SKY, VERMILION, figure, title_panels
from toolkit.script import run_job

_COLOURS = VERMILION, SKY, GREEN, BLUE, PURPLE, "#DDDDDD"


def main(job):
    # At one length, a design has as many series under each condition.
    pooled = (
        pd.read_csv(job.input.committed)
        .groupby(["n", "design"], sort=False)[[*VERDICTS, *PEERS]]
        .mean()
    )
    lengths = pooled.index.unique("n")
    titles = [DESIGNS[name].title for name in pooled.index.unique("design")]
    with figure(job, "memory-study-rates", height=3.7) as canvas:
        panels = canvas.subplots(1, len(lengths), sharey=True, squeeze=False)[0]
        for panel, n in zip(panels, lengths, strict=True):
            _draw(panel, pooled.loc[n])
        panels[0].set_yticks(range(len(titles)), titles)
        panels[0].invert_yaxis()
        title_panels(panels, [f"{n:,} values" for n in lengths])
        canvas.supxlabel("Percent of series")
        canvas.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=5)


def _draw(panel, shares):
    places, start = np.arange(len(shares)), np.zeros(len(shares))
    for name, colour in zip(VERDICTS, _COLOURS, strict=True):
        panel.barh(places, shares[name], 0.75, start, color=colour, label=name)
        start = start + shares[name].to_numpy()
    for offset, (name, title), marker in zip((-0.2, 0, 0.2), PEERS.items(), MARKERS, strict=False):
        style = {"color": "black", "markerfacecolor": "white", "clip_on": False}
        panel.plot(shares[name], places + offset, marker, label=f"{title} says long", **style)
    panel.set_xlim(0, 100)


if __name__ == "__main__":
    run_job(main, snakemake)
