"""The bias against the length."""

import pandas as pd

from toolkit.figures import GREY, figure
from toolkit.script import run_job


def main(job):
    table = pd.read_csv(job.input.committed)
    with figure(job, "bias-by-length", width=4) as canvas:
        panel = canvas.subplots()
        panel.axhline(0, color=GREY, linewidth=0.6)
        for d, rows in table.groupby("d"):
            bars = 1.96 * rows["mc_se"]
            panel.errorbar(rows["n"], rows["bias"], bars, fmt="o-", label=f"$d = {d}$")
        panel.set(xlabel="Length $n$", ylabel=r"Bias of $\hat d$", xticks=table["n"].unique())
        panel.legend()


if __name__ == "__main__":
    run_job(main, snakemake)
