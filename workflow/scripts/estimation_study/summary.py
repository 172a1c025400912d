"""Bias, root mean square error and coverage, and where the default misses its aims."""

import numpy as np
import pandas as pd

from toolkit.figures import BLUE, GREEN, GREY, MARKERS, VERMILION, figure, title_panels
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table

_METHODS = {"auto": "Default", "whittle": "Whittle", "css": "CSS"}
_MEASURES = {"bias": "Bias", "rmse": "RMSE", "coverage": "In"}
_BIAS_AIM, _COVERAGE_AIM, _AIMS_FROM = 0.01, (93, 97), 512


def main(job):
    designs = job.params.designs
    table = pd.concat(
        [
            _summarise(
                name, read_chunks(path for path in job.input.fits if path.parent.name == name)
            )
            for name in job.params.designs
        ]
    )
    table["n"] = table["design"].map(lambda name: designs[name]["n"])
    table["memory"] = table["quantity"].str.fullmatch(r"d|D\.\d+")
    aimed = (table["method"] == "auto") & (table["n"] >= _AIMS_FROM)
    biased = table["memory"] & (table["bias"].abs() >= _BIAS_AIM)
    table["misses_aim"] = aimed & (biased | ~table["coverage"].between(*_COVERAGE_AIM))
    _cite(job, table)

    table["title"] = table["design"].map(lambda name: designs[name]["title"])
    missed = table[table["method"] == "auto"].set_index(["title", "quantity"])["misses_aim"]
    wide = table.pivot_table(list(_MEASURES), ["title", "quantity"], "method").reindex(missed.index)
    shown = wide.index.to_frame(index=False).set_axis(["Design", "Quantity"], axis=1)
    shown["Quantity"] += np.where(missed, " *", "")
    digits = {}
    for method, method_head in _METHODS.items():
        for measure, head in _MEASURES.items():
            shown[method_head, head] = (
                wide[measure].get(method, pd.Series(np.nan, wide.index)).to_numpy()
            )
            digits[method_head, head] = 0 if measure == "coverage" else 3
    tidy = table.drop(columns=["title", "memory"])
    note = "In: percent of 95% intervals that hold the truth. * The default misses an aim."
    notes = [note] + [
        f"{row.title}, {row.quantity}: the default's profile intervals cover {row.coverage:.1f}%."
        for row in table[table["method"] == "profile"].itertuples()
    ]
    write_table(
        job, "estimation-study-table", tidy, shown, digits=digits, stub=2, long=True, notes=notes
    )
    _draw(job, table[table["memory"]])


def _summarise(design: str, fits: pd.DataFrame) -> pd.DataFrame:
    table = fits.groupby(["quantity", "method"], sort=False).agg(
        bias=("error", "mean"),
        rmse=("error", lambda errors: np.sqrt(np.mean(errors**2))),
        coverage=("covered", lambda covered: 100 * covered.mean()),
        not_converged=("converged", lambda converged: (~converged).sum()),
    )
    return table.reset_index().assign(design=design)[["design", "quantity", "method", *table]]


def _cite(job, table: pd.DataFrame) -> None:
    for method, rows in table[table["n"] >= _AIMS_FROM].groupby("method"):
        memory = rows[rows["memory"]]
        counts = {
            "memory-estimates": len(memory),
            "nearly-unbiased": (memory["bias"].abs() < _BIAS_AIM).sum(),
            "intervals": len(rows),
            "well-covering": rows["coverage"].between(*_COVERAGE_AIM).sum(),
        }
        for key, count in counts.items():
            job.cite(f"estimation-study/{method}/{key}", count, digits=0)


def _draw(job, memory: pd.DataFrame) -> None:
    labels = memory["title"] + ": " + memory["quantity"]
    places = -pd.factorize(labels)[0]
    with figure(job, "estimation-study-memory", height=1.1 + 0.19 * labels.nunique()) as canvas:
        panels = canvas.subplots(1, 3, sharey=True)
        panels[0].axvspan(-_BIAS_AIM, _BIAS_AIM, color=GREY, alpha=0.18, linewidth=0)
        panels[2].axvspan(*_COVERAGE_AIM, color=GREY, alpha=0.18, linewidth=0, label="Aim")
        for panel, measure in zip(panels, _MEASURES, strict=True):
            for (method, head), colour, marker in zip(
                _METHODS.items(), (BLUE, VERMILION, GREEN), MARKERS, strict=False
            ):
                own = (memory["method"] == method).to_numpy()
                filled = "full" if method == "auto" else "none"
                panel.plot(
                    memory[measure][own],
                    places[own],
                    marker,
                    color=colour,
                    fillstyle=filled,
                    label=head,
                )
            panel.grid(axis="y", linewidth=0.3)
        panels[1].set_xlim(left=0)
        panels[0].set_yticks(-np.arange(labels.nunique()), labels.unique())
        title_panels(panels, ["Bias", "RMSE", "Coverage, %"])
        canvas.legend(*panels[2].get_legend_handles_labels(), loc="outside upper right", ncols=4)


if __name__ == "__main__":
    run_job(main, snakemake)
