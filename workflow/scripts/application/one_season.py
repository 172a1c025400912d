"""The SARFIMA(1, d, 1) × (0, D, 0) model of Palma and Chan (2005), by exact likelihood."""

import pandas as pd

import sarfima as sf
from toolkit.script import run_job
from toolkit.series import load_series


def main(job):
    values = load_series(job.input.values).to_numpy()
    model = sf.Sarfima(p=1, q=1, seasons=job.params.periods[:1], long_memory=True)
    fit = model.fit(values, method="exact")
    estimates = pd.DataFrame({"estimate": fit.params, "se": fit.bse})
    estimates["at_bound"] = estimates.index.isin(fit.at_bound)
    estimates.rename_axis("parameter").to_csv(job.output.estimates)
    residuals = pd.DataFrame({"error": fit.resid, "standardised": fit.standardized_resid})
    residuals.to_csv(job.output.residuals, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
