"""The share of each verdict, and of each peer's "long memory"."""

import numpy as np
import pandas as pd

from scripts.memory_study.designs import DESIGNS
from toolkit.figures import BLUE, GREEN, MARKERS, PURPLE, SKY, VERMILION, figure, title_panels
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table

_VERDICTS = {
    "long": VERMILION,
    "short": SKY,
    "shifts": GREEN,
    "nonstationary": BLUE,
    "antipersistent": PURPLE,
    "unclear": "#DDDDDD",
}
_PEERS = {"rs": "R/S", "dfa": "DFA", "gph": "GPH"}
_SHARES = [*_VERDICTS, "covered", *_PEERS]


def main(job):
    series = read_chunks(job.input.verdicts)
    series = series.assign(**{name: series["verdict"] == name for name in _VERDICTS})
    series["design"] = pd.Categorical(series["design"], list(DESIGNS))
    pooled = _shares(series, ["n", "design"])
    for (n, design), row in pooled.iterrows():
        for name in ("long", "unclear", "covered", *_PEERS):
            job.cite(f"memory-study/n={n}/{design}/{name}", row[name], digits=1)

    lengths = pooled.index.unique("n")
    shown = pd.DataFrame({"Series": [design.title for design in DESIGNS.values()]})
    for n in lengths:
        for name, title in {"long": "Ours", **_PEERS}.items():
            shown[f"n = {n:,}", title] = pooled.xs(n)[name].to_numpy()
    counts = [f"{pooled.loc[(n, 'noise'), 'series']:.0f} at n = {n:,}" for n in lengths]
    notes = [f"Series a design: {', '.join(counts)}; in the last row, three times as many."]
    titles, near = list(shown["Series"]), DESIGNS["near"].title
    shown["Series"] = shown["Series"].replace(near, "ARMA(1,1)")
    notes.append(f"The last but one is {near}.")
    cells = _shares(series, ["n", "design", "condition"]).reset_index()
    write_table(job, "memory-study-table", cells, shown, digits=0, notes=notes)

    with figure(job, "memory-study-rates", height=3.7) as canvas:
        panels = canvas.subplots(1, len(lengths), sharey=True, squeeze=False)[0]
        for panel, n in zip(panels, lengths, strict=True):
            _draw(panel, pooled.loc[n])
        panels[0].set_yticks(range(len(DESIGNS)), titles)
        panels[0].invert_yaxis()
        title_panels(panels, [f"n = {n:,}" for n in lengths])
        canvas.supxlabel("Percent of series")
        canvas.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=5)


def _shares(series, keys):
    groups = series.groupby(keys, observed=True)
    return pd.concat([groups.size().rename("series"), 100 * groups[_SHARES].mean()], axis=1)


def _draw(panel, shares):
    places, start = np.arange(len(shares)), np.zeros(len(shares))
    for name, colour in _VERDICTS.items():
        panel.barh(places, shares[name], 0.75, start, color=colour, label=name)
        start = start + shares[name].to_numpy()
    for offset, (name, title), marker in zip((-0.2, 0, 0.2), _PEERS.items(), MARKERS, strict=False):
        style = {"color": "black", "markerfacecolor": "white", "clip_on": False}
        panel.plot(shares[name], places + offset, marker, label=f"{title} says long", **style)
    panel.set_xlim(0, 100)


if __name__ == "__main__":
    run_job(main, snakemake)
