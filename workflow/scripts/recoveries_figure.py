"""Each method's error in recovering hidden values, over that of the first in ``params.methods``."""

import pandas as pd

from scripts.ratio_chart import draw_ratios
from toolkit.figures import figure
from toolkit.script import run_job


def main(job):
    tidy, names, (picture,) = pd.read_csv(job.input.committed), job.params.methods, job.exhibits
    values = tidy.pivot_table("value", "data_set", ["measure", "method"], sort=False)
    ours, *peers = names
    ratios = values["rmse"][peers].div(values["rmse", ours], axis=0)
    with figure(job, picture) as canvas:
        panel = canvas.subplots()
        places = draw_ratios(panel, ratios, values["log-ratio-se"], names)
        panel.set_yticks(places, ratios.index.map(job.params.titles))
        panel.set_xlabel("Root mean square error over sarfima's (above 1, sarfima is better)")
        canvas.legend(loc="outside upper right", ncols=len(peers))


if __name__ == "__main__":
    run_job(main, snakemake)
