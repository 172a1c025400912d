"""How far the truncation M moves the estimates from those with the whole sum."""

import numpy as np
import pandas as pd

from toolkit.latex import fixed
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table


def main(job):
    fits, rows = read_chunks(job.input.fits), []
    for (d, seasonal), design in fits.groupby(["true_d", "true_D"], sort=False, dropna=False):
        whole = design.loc[design["M"] == np.inf, ["d", "sigma"]].to_numpy()
        for cut, run in design.groupby("M"):
            change = np.abs(run[["d", "sigma"]].to_numpy() - whole).max(axis=0)
            row = {"d": d, "D": seasonal, "M": cut, "mean_d": run["d"].mean()}
            row |= {"mean_sigma": run["sigma"].mean()}
            rows.append(row | {"largest_change_d": change[0], "largest_change_sigma": change[1]})
            if cut < np.inf:
                job.cite(f"chan-tsai-2008/truncation/d={d} M={cut:.0f} change", change[0], 6)
    table = pd.DataFrame(rows)
    shown = {
        "d": table["d"].map(str),
        "D": [fixed(value, 1) for value in table["D"]],
        "M": table["M"].map("{:,.0f}".format).replace("inf", "∞"),
    }
    for column, head in (("mean", "Mean estimate"), ("largest_change", "Largest change")):
        shown |= {(head, "d"): table[f"{column}_d"], (head, "σ"): table[f"{column}_sigma"]}
    notes = [f"N = {fits['n'].iloc[0]}. A change is from the fit with M = ∞ to the same series."]
    if failures := (~fits["converged"]).sum():
        notes.append(f"{failures} fits did not converge, and are included.")
    name = "chan-tsai-2008-truncation"
    write_table(
        job, name, table, pd.DataFrame(shown), digits=6, stub=3, notes=notes, replicates=len(whole)
    )


if __name__ == "__main__":
    run_job(main, snakemake)
