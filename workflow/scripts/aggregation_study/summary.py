"""The bias and error of d under each model."""

import numpy as np

from scripts.aggregation_study.labels import MODELS
from toolkit.ledger import average_of, mean_of, rmse_of
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table

_DESIGN = ["true", "m", "phi"]


def main(job):
    fits = read_chunks(job.input.fits)
    summary = fits.groupby(["n", *_DESIGN, "model"], as_index=False).agg(
        bias=("error", "mean"),
        rmse=("error", lambda errors: np.sqrt(np.mean(errors**2))),
        not_converged=("converged", lambda converged: (~converged).sum()),
    )
    for (model, m), rows in fits.groupby(["model", "m"]):
        designs = [errors for _, errors in rows.groupby(["n", *_DESIGN])["error"]]
        biases = [mean_of(errors * np.sign(errors.mean())) for errors in designs]
        key = f"aggregation-study/{model}/m={m}"
        job.cite(f"{key}/mean-absolute-bias", average_of(biases), digits=3)
        job.cite(f"{key}/mean-rmse", average_of(list(map(rmse_of, designs))), digits=3)

    n = summary["n"].max()
    wide = summary[summary["n"] == n].pivot_table(["bias", "rmse"], _DESIGN, "model")
    shown = wide.index.to_frame(index=False).map("{:g}".format).set_axis(["d", "m", "φ"], axis=1)
    for model, title in MODELS.items():
        shown[title, "Bias"], shown[title, "RMSE"] = (
            wide["bias", model].array,
            wide["rmse", model].array,
        )
    notes = [
        f"N = {n:,}. Of all {len(fits):,} fits, {(~fits['converged']).sum()} did not converge."
    ]
    write_table(
        job,
        "aggregation-study-table",
        summary,
        shown,
        digits=3,
        stub=3,
        notes=notes,
        replicates=fits.groupby(["n", *_DESIGN, "model"]).size().max(),
    )


if __name__ == "__main__":
    run_job(main, snakemake)
