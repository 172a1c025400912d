"""Each reading of the paper's methods, on a few designs."""

from dataclasses import replace
from itertools import product

import pandas as pd

from scripts.egrioglu_2011.designs import Design
from scripts.egrioglu_2011.variants import AS_PUBLISHED, Css, TwoStage
from toolkit.script import run_job

CSS, TWO_STAGE = AS_PUBLISHED["css"], AS_PUBLISHED["two-stage"]
START_UP = 48  # twelve cycles
READINGS = {
    "css": {
        "As stated": Css(),
        "Mean removed": Css(centred=True),
        f"Filter cut at lag {START_UP}": Css(cut=START_UP),
        f"Filter cut, first {START_UP} values dropped": Css(cut=START_UP, skip=START_UP),
        "Generator started from zeros": Css(from_zeros=True),
        "One sweep of the search, from the truth": Css(one_sweep=True),
        "Regular filter": Css(regular_filter=True),
        "Lag slip": Css(lag_slip=True),
        "Lag slip and regular filter (the variant)": CSS,
        "The variant, mean removed": replace(CSS, centred=True),
        f"The variant, cut, first {START_UP} dropped": replace(CSS, cut=START_UP, skip=START_UP),
    },
    "two-stage": {
        "As stated, variance estimated": TwoStage(),
        "No variance in eq. 3.1": TwoStage(no_variance=True),
        "Table 1 from MA series": TwoStage(moving_average=True),
        "No variance, and MA series": TwoStage(no_variance=True, moving_average=True),
        "All four slips (the variant)": TWO_STAGE,
        "All but the lag slip": replace(TWO_STAGE, lag_slip=False),
        "All but no variance": replace(TWO_STAGE, no_variance=False),
        "All but MA series": replace(TWO_STAGE, moving_average=False),
        "All but the undifferenced second stage": replace(TWO_STAGE, undifferenced=False),
    },
}


def main(job):
    settings, parts = job.params, []
    for table, coefficient in product((1, 2), settings.coefficients):
        design = Design(table, float(settings.memory), settings.n, float(coefficient))
        for method, readings in READINGS.items():
            for name, reading in readings.items():
                series = reading.series(design, settings.seed, job.wildcards.chunk)
                estimates = reading.fit(series, design)
                parts.append(design.label(*estimates, method=method, reading=name))
    pd.concat(parts).round(6).to_csv(job.output.fits, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
