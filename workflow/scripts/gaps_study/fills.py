"""Cut holes in one series, and fill them by each method."""

import warnings

import numpy as np
import pandas as pd
from statsmodels.tsa.statespace.sarimax import SARIMAX

import sarfima as sf
from scripts.recoveries import cite_scores
from toolkit.replicates import design_seed
from toolkit.script import run_job
from toolkit.series import load_series

_SHARE = 0.05  # of the values go singly, and as many again in runs
_ORDERS = [(1, 0, 1), (2, 0, 1), (0, 1, 1), (1, 1, 1)]


def main(job):
    warnings.simplefilter("ignore")
    truth, periods = load_series(job.input.series).to_numpy(), job.params.periods
    exog = load_series(job.input.regressor[0]).to_numpy() if job.input.regressor else None
    rng = np.random.default_rng(design_seed(job.params.seed, f"holes/{job.wildcards.data_set}"))
    hidden, found = [], {"sarfima": [], "lines": [], "kalman": []}
    for _ in range(job.params.cuts):
        holes = cut(truth.size, job.params.longest, rng)
        y = np.where(holes, np.nan, truth)
        hidden.append(truth[holes])
        found["sarfima"].append(sf.auto(y, periods, exog=exog).fill()[holes])
        found["lines"].append(pd.DataFrame({"mean": y}).interpolate()[holes])
        found["kalman"].append(kalman(y, max(periods, default=1), exog)[holes])
    fills = {method: pd.concat(tables) for method, tables in found.items()}
    cite_scores(job, "gaps-study", np.concatenate(hidden), fills)


def cut(size: int, longest: int, rng: np.random.Generator) -> np.ndarray:
    """Single holes, and runs of 2 to `longest`. The ends stay."""
    holes = rng.random(size) < _SHARE
    for length in rng.integers(2, longest + 1, round(_SHARE * size / (1 + longest / 2))):
        start = rng.integers(size - length)
        holes[start : start + length] = True
    holes[[0, -1]] = False
    return holes


def kalman(y: np.ndarray, period: int, exog: np.ndarray | None) -> pd.DataFrame:
    """Least squares on seasonal means and the regressor, then the smoother of an ARIMA by AIC."""
    seen = ~np.isnan(y)
    design = np.eye(period)[np.arange(y.size) % period]
    design = design if exog is None else np.column_stack([design, exog])
    regression = design @ np.linalg.lstsq(design[seen], y[seen], rcond=None)[0]
    scale = np.nanstd(y - regression)
    models = (SARIMAX((y - regression) / scale, order=order) for order in _ORDERS)
    best = min((model.fit(disp=False, cov_type="none") for model in models), key=lambda f: f.aic)
    smoothed = best.get_prediction(information_set="smoothed").summary_frame()
    columns = smoothed[["mean", "mean_ci_lower", "mean_ci_upper"]].to_numpy()
    return pd.DataFrame(regression[:, None] + scale * columns, columns=["mean", "lower", "upper"])


if __name__ == "__main__":
    run_job(main, snakemake)
