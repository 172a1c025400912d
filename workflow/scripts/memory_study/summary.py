"""The share of each verdict, and of each peer's "long memory"."""

import pandas as pd

from scripts.memory_study.designs import DESIGNS
from scripts.memory_study.labels import PEERS, VERDICTS
from toolkit.ledger import share_of
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table

_SHARES = [*VERDICTS, "covered", *PEERS]


def main(job):
    series = read_chunks(job.input.verdicts)
    series = series.assign(**{name: series["verdict"] == name for name in VERDICTS})
    series["design"] = pd.Categorical(series["design"], list(DESIGNS))
    pooled = _shares(series, ["n", "design"])
    for (n, design), own in series.groupby(["n", "design"], observed=True):
        for name in ("long", "unclear", "covered", *PEERS):
            flags = own[name].dropna()
            percent = share_of(flags, out_of=100) if len(flags) else None
            job.cite(f"memory-study/n={n}/{design}/{name}", percent, digits=1)

    lengths = pooled.index.unique("n")
    shown = pd.DataFrame({"Series": [design.title for design in DESIGNS.values()]})
    for n in lengths:
        for name, title in {"long": "Ours", **PEERS}.items():
            shown[f"n = {n:,}", title] = pooled.xs(n)[name].to_numpy()
    counts = [f"{pooled.loc[(n, 'noise'), 'series']:.0f} at n = {n:,}" for n in lengths]
    notes = [f"Series a design: {', '.join(counts)}; in the last row, three times as many."]
    near = DESIGNS["near"].title
    shown["Series"] = shown["Series"].replace(near, "ARMA(1,1)")
    notes.append(f"The last but one is {near}.")
    cells = _shares(series, ["n", "design", "condition"]).reset_index()
    write_table(job, "memory-study-table", cells, shown, digits=0, notes=notes)


def _shares(series, keys):
    groups = series.groupby(keys, observed=True)
    return pd.concat([groups.size().rename("series"), 100 * groups[_SHARES].mean()], axis=1)


if __name__ == "__main__":
    run_job(main, snakemake)
