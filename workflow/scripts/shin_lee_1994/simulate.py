"""The simulations behind Tables 2-4: n values to estimate from, and one more to predict."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

import sarfima as sf
from scripts.shin_lee_1994.designs import (
    FITTED,
    READINGS,
    ROOT_TESTS,
    Design,
    aggregate,
    all_designs,
)
from toolkit.replicates import draw
from toolkit.script import run_job

AR, MA = ["ar.L1", "ar.L2"], ["ma.L1", "ma.L2"]


def main(job):
    runs = [
        _run(design, job.params.seed, job.wildcards.chunk) for design in all_designs(job.params)
    ]
    outside, following, forecasts = map(np.array, zip(*runs, strict=True))
    # The last axis of each is the replicate. Before it come the design and then, in `outside`, the
    # reading, the fit and the root test, and in `forecasts` the predictor.
    np.savez(job.output.fits, outside=outside, following=following, forecasts=forecasts)


def _run(design: Design, seed: int, chunk: str) -> tuple[list, np.ndarray, list]:
    process = aggregate(design.m, design.lambda1, design.lambda2)
    name = f"shin-lee-1994 {design}"
    rows = draw(process.simulate, design.n + 1, seed, name, chunk)
    past = rows[:, :-1]
    readings = [_fit(past, **options) for options in READINGS.values()]
    readings.append(_fit(draw(_from_zeros(design), design.n, seed, f"{name} from zeros", chunk)))
    outside = [[_root_tests(fits[fitted]) for fitted in FITTED] for fits in readings]
    reduced = sf.hannan_rissanen_many(past, 1, 1, search=False, trend="n")
    estimated = [
        fits["forecast"] for fits in (readings[0]["selected"], readings[0]["full"], reduced)
    ]
    return outside, rows[:, -1].copy(), [true_forecast(process, past), *estimated]


def _fit(rows: np.ndarray, trend: str = "n", **options) -> dict[str, pd.DataFrame]:
    return {
        fitted: sf.hannan_rissanen_many(rows, 2, 2, search=fitted != "full", trend=trend, **options)
        for fitted in FITTED
    }


def _from_zeros(design: Design):
    def simulate(n: int, size: int, rng: np.random.Generator) -> np.ndarray:
        values = rng.standard_normal((size, n * design.m)).T.copy()
        for root in (design.lambda1, design.lambda2):
            for t in range(1, len(values)):
                values[t] += root * values[t - 1]
        return values.reshape(n, design.m, size).sum(axis=1).T

    return simulate


def _root_tests(fits: pd.DataFrame) -> list[np.ndarray]:
    columns = dict(zip(fits, fits.to_numpy(float).T, strict=True))
    return [is_outside(columns, *signs) for signs in ROOT_TESTS.values()]


def is_outside(fits: Mapping[str, np.ndarray], ar_sign: int, ma_sign: int) -> np.ndarray:
    """Whether a root has modulus 1 or more, with these signs on the coefficients."""

    def inside(names: list[str], sign: int) -> np.ndarray:
        first, second = (sign * np.asarray(fits[name]) for name in names)
        return (np.abs(second) < 1) & (np.abs(first) < 1 + second)

    return ~(inside(AR, -ar_sign) & inside(MA, ma_sign))


def true_forecast(process: sf.Process, rows: np.ndarray) -> np.ndarray:
    """Section 5's predictor from the true parameters, its recursion started from zeros."""
    (phi1, phi2), (theta1, theta2) = process.params[AR], process.params[MA]
    forecast = value = error = np.zeros(len(rows))
    for latest in rows.T:
        surprise = latest - forecast
        forecast = phi1 * latest + phi2 * value + theta1 * surprise + theta2 * error
        value, error = latest, surprise
    return forecast


if __name__ == "__main__":
    run_job(main, snakemake)
