"""Each method's error in recovering hidden values, over that of the first in ``params.methods``."""

import numpy as np
import pandas as pd

from toolkit.figures import COLOURS, GREY, MARKERS, figure
from toolkit.script import run_job


def main(job):
    tidy, names, (picture,) = pd.read_csv(job.input.committed), job.params.methods, job.exhibits
    errors = tidy[tidy["measure"] == "rmse"].pivot_table("value", "data_set", "method", sort=False)
    ours, *peers = names
    ratios = errors[peers].div(errors[ours], axis=0)
    with figure(job, picture) as canvas:
        panel, places = canvas.subplots(), -np.arange(len(ratios))
        panel.axvline(1, color=GREY, linewidth=0.6)
        for k, (method, colour, marker) in enumerate(zip(peers, COLOURS, MARKERS, strict=False)):
            heights = places + 0.12 * ((len(peers) - 1) / 2 - k)
            panel.plot(ratios[method], heights, marker, color=colour, label=names[method])
        panel.set_xscale("log")
        low, high = panel.get_xlim()
        ticks = [tick for tick in (0.5, 0.8, 1, 1.2, 1.5, 2, 3, 5, 10, 20) if low <= tick <= high]
        panel.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        panel.minorticks_off()
        panel.set_yticks(places, ratios.index.map(job.params.titles))
        panel.set_xlabel("Root mean square error over sarfima's (above 1, sarfima is better)")
        canvas.legend(loc="outside upper right", ncols=len(peers))


if __name__ == "__main__":
    run_job(main, snakemake)
