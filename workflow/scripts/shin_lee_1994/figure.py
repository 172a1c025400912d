"""Theorem 1: sums of an AR(2) process tend to white noise."""

import pandas as pd

from toolkit.figures import COLOURS, GREY, figure, title_panels
from toolkit.script import run_job


def main(job):
    curves = pd.read_csv(job.input.committed).groupby(["lambda1", "lambda2"], sort=False)
    with figure(job, "shin-lee-1994-theorem-1", height=3.0) as canvas:
        left, right = canvas.subplots(1, 2, sharex=True)
        left.axhline(0, color=GREY, lw=0.6)
        for ((first, second), curve), colour in zip(curves, COLOURS, strict=True):
            label = f"({first}, {second})".replace("-", "−")
            left.semilogx(curve["m"], curve["correlation"], color=colour, label=label)
            right.loglog(curve["m"], curve["predictable"], color=colour)
        titles = ["Autocorrelation at lag 1", "Share of the variance that the past predicts"]
        title_panels([left, right], titles)
        canvas.supxlabel("Values in each sum, $m$")
        canvas.legend(loc="outside right center", title=r"$(\lambda_1, \lambda_2)$")


if __name__ == "__main__":
    run_job(main, snakemake)
