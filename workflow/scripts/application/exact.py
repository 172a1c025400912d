"""The selected model by the exact likelihood, with empty intervals taken as outages.

That likelihood has several modes too. Beside the search's best comes its next one.
"""

import numpy as np
import pandas as pd

import sarfima as sf
from scripts.application.bounds import estimates_of
from toolkit.script import run_job
from toolkit.series import load_series

_SAME_HEIGHT = 0.01  # in log-likelihood


def main(job):
    whittle = sf.load(job.input.fit)
    model, values = whittle.model, whittle.y.to_numpy(copy=True)
    if job.params.transform == "log":
        values[load_series(job.input.series).to_numpy() == 0] = np.nan
    fits = [model.fit(values, method="exact")]
    shape = [name for name in model.parameter_names if name != "sigma"]
    for _, start in fits[0].modes.iloc[1:2].iterrows():
        fit = model.fit(values, method="exact", start=dict(start[shape]))
        if fit.converged and all(abs(fit.llf - other.llf) > _SAME_HEIGHT for other in fits):
            fits.append(fit)
    modes = (
        estimates_of(fit).assign(mode=rank, llf=fit.llf, converged=fit.converged)
        for rank, fit in enumerate(sorted(fits, key=lambda fit: -fit.llf), start=1)
    )
    pd.concat(modes).assign(outages=np.isnan(values).sum()).to_csv(job.output.exact, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
