"""The verdict on one real series, and the peers' estimates."""

import numpy as np
import pandas as pd

import sarfima as sf
from scripts.memory_study import peers
from toolkit.script import run_job
from toolkit.series import load_series


def main(job):
    values = load_series(job.input.series)
    for scale in job.params.scales:
        for name, value in findings(on_scale(values, scale)).items():
            job.cite(f"memory-study/real/{job.wildcards.data_set}/{scale}/{name}", value, digits=2)


def on_scale(values: pd.Series, scale: str) -> pd.Series:
    return np.log(values.where(values > 0)) if scale == "log" else values


def findings(y: pd.Series) -> dict:
    found = sf.memory(y)
    lower, upper = found.conf_int()
    period = round(max(found.seasons, default=0))
    numbers = {"n": found.nobs, "verdict": found.verdict, "d": found.d}
    numbers |= {"lower": lower, "upper": upper}
    numbers["leading"], numbers["second"] = found.evidence.index[:2]
    numbers["margin"] = found.evidence["delta_bic"].iloc[1]
    numbers["qu"] = found.evidence.loc["Qu's test", "pvalue"]
    others = peers.answers(peers.prepared(y.to_numpy(), period))
    return numbers | {peer: d for peer, (d, _) in others.items()}


if __name__ == "__main__":
    run_job(main, snakemake)
