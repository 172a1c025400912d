"""The table. Each of its results can also be cited by its key."""

import pandas as pd

from toolkit.ledger import mean_of, rmse_of
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table
from toolkit.text import tex


def main(job):
    rows = []
    for (d, n), errors in read_chunks(job.input.fits).groupby(["d", "n"])["error"]:
        bias = job.cite(f"bias/d={d} n={n}", mean_of(errors), digits=3)
        rmse = job.cite(f"rmse/d={d} n={n}", rmse_of(errors), digits=3)
        rows.append({"d": d, "n": n, "bias": bias, "mc_se": bias.mc_se, "rmse": rmse})
    table = pd.DataFrame(rows)
    heads = ["d", "n", "Bias of " + tex(r"\hat d"), "Its s.e.", tex(r"\sqrt{E(\hat d - d)^2}")]
    shown = table.set_axis(heads, axis=1)
    digits = {"d": 1, "Its s.e.": 3}
    write_table(job, "bias", table, shown, digits=digits, stub=2, replicates=len(errors))


if __name__ == "__main__":
    run_job(main, snakemake)
