"""Keep the estimates at each length for the figure, and cite those at the named lengths."""

import pandas as pd

from toolkit.script import run_job
from toolkit.tables import write_plotted


def main(job):
    table = pd.read_csv(job.input.estimates)
    write_plotted(job.output.plotted, table)
    for row in table[table["n"].isin([*job.params.named, table["n"].max()])].itertuples():
        job.cite(f"application/lengths/{row.method}/n={row.n}/{row.parameter}", row.estimate, 2)


if __name__ == "__main__":
    run_job(main, snakemake)
