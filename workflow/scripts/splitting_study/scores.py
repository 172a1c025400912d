"""Sum one series, and split it again by each method."""

import warnings

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.interpolate import CubicSpline
from scipy.sparse.linalg import spsolve

import sarfima as sf
from scripts.recoveries import cite_scores
from toolkit.script import run_job
from toolkit.series import load_series


def main(job):
    warnings.simplefilter("ignore", sf.SarfimaWarning)
    indicator = load_series(job.input.indicator[0]) if job.input.indicator else None
    truth, default, found = split(load_series(job.input.series), job.params.parts, indicator)
    job.cite(f"splitting-study/{job.wildcards.data_set}/model", default.summary().split("\n")[0])
    cite_scores(job, "splitting-study", truth, found)


def split(series: pd.Series, parts: int, indicator: pd.Series | None):
    """The values that were summed, the default's result, and each method's estimates."""
    truth = series.to_numpy()[: series.size // parts * parts]
    indicator = None if indicator is None else indicator.to_numpy()[: truth.size]
    sums = truth.reshape(-1, parts).sum(axis=1)
    default = sf.disaggregate(sums, parts, indicator)
    chow_lin = sf.disaggregate(
        sums, parts, indicator, sf.Sarfima(p=1, memory=False), method="exact"
    )
    found = {
        "default": default.estimates,
        "equal": pd.DataFrame({"mean": sums.repeat(parts) / parts}),
        "spline": pd.DataFrame({"mean": spline(sums, parts)}),
        "denton": pd.DataFrame({"mean": denton(sums, parts, indicator)}),
        "chow-lin": chow_lin.estimates,
    }
    return truth, default, found


def spline(sums: np.ndarray, parts: int) -> np.ndarray:
    """The steps of a cubic spline through the running total."""
    curve = CubicSpline(parts * np.arange(sums.size + 1), np.r_[0, sums.cumsum()])
    return np.diff(curve(np.arange(sums.size * parts + 1)))


def denton(sums: np.ndarray, parts: int, indicator: np.ndarray | None) -> np.ndarray:
    """The series whose ratio to the indicator changes least: Denton's, with Cholette's start."""
    size = sums.size * parts
    scale = np.ones(size) if indicator is None else indicator / indicator.mean()
    steps = sparse.eye(size - 1, size, 1) - sparse.eye(size - 1, size)
    adding = sparse.kron(sparse.eye(sums.size), np.ones((1, parts))) @ sparse.diags(scale)
    system = sparse.bmat([[steps.T @ steps, adding.T], [adding, None]], format="csc")
    return scale * spsolve(system, np.r_[np.zeros(size), sums])[:size]


if __name__ == "__main__":
    run_job(main, snakemake)
