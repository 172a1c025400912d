"""The simulations behind Tables 1-3. All ways of fitting see the same series."""

from itertools import product

import pandas as pd

from scripts.tsai_2006.notation import process_of, scale, searched_model
from scripts.tsai_2006.tail_term import M, fit_as_published
from toolkit.replicates import draw
from toolkit.script import run_job


def main(job):
    settings, parts = job.params, []
    model = searched_model(settings.max_r)
    for n, eta in product(settings.sizes, settings.etas):
        process = process_of(eta, settings.sigma)
        design = f"tsai-2006 n={n} eta={eta}"
        rows = draw(process.simulate, n, settings.seed, design, job.wildcards.chunk)
        ours = model.fit_many(rows, method="whittle")
        ours = ours.assign(eta=ours["r"] + ours["d"], sigma=ours["sigma"] / scale(ours["r"]))
        readings = {"reproduced": ours}
        for source, cut in (("as_published", M), ("as_stated", n)):
            readings[source] = fit_as_published(rows, settings.max_r, cut).assign(converged=True)
        for source, fits in readings.items():
            kept = fits[["r", "eta", "sigma", "converged"]]
            parts.append(kept.assign(n=n, true_eta=eta, source=source))
    pd.concat(parts).to_csv(job.output.fits, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
