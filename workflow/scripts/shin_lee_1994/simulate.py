"""The simulations behind Tables 2-4: n values to estimate from, and one more to predict."""

from collections.abc import Mapping
from copy import deepcopy
from itertools import groupby

import numpy as np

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
        _run(list(designs), job.params.seed, job.wildcards.chunk)
        for _, designs in groupby(all_designs(job.params), key=lambda design: design[:-1])
    ]
    outside, following, forecasts = map(np.concatenate, zip(*runs, strict=True))
    # The last axis of each is the replicate. Before it come the design and then, in `outside`, the
    # reading, the fit and the root test, and in `forecasts` the predictor.
    np.savez(job.output.fits, outside=outside, following=following, forecasts=forecasts)


def _run(designs: list[Design], seed: int, chunk: str) -> list[np.ndarray]:
    """Several designs of one length, whose series are fitted together."""
    series, from_zeros, true = [], [], []
    for design in designs:
        process = aggregate(design.m, design.lambda1, design.lambda2)
        name = f"shin-lee-1994 {design}"
        series.append(draw(process.simulate, design.n + 1, seed, name, chunk))
        from_zeros.append(draw(_from_zeros(design), design.n, seed, f"{name} from zeros", chunk))
        true.append(true_forecast(process, series[-1][:, :-1]))
    past, following = np.vstack([rows[:, :-1] for rows in series]), np.vstack(series)[:, -1]
    stated = _fit(past)
    readings = [_under(options, past, stated) for options in READINGS.values()]
    readings.append(_fit(np.vstack(from_zeros)))
    outside = [[_root_tests(fits[fitted]) for fitted in FITTED] for fits in readings]
    reduced = sf.hannan_rissanen_many(past, 1, 1, search=False, trend="n")
    estimated = [fits["forecast"] for fits in (stated["selected"], stated["full"], reduced)]
    results = outside, following, [np.concatenate(true), *estimated]
    return [np.array(np.split(np.array(part), len(designs), axis=-1)) for part in results]


def _fit(rows: np.ndarray, trend: str = "n", **options) -> dict[str, dict[str, np.ndarray]]:
    tables = {
        fitted: sf.hannan_rissanen_many(rows, 2, 2, search=fitted != "full", trend=trend, **options)
        for fitted in FITTED
    }
    return {
        fitted: dict(zip(table, table.to_numpy(float).T, strict=True))
        for fitted, table in tables.items()
    }


def _under(options: dict, rows: np.ndarray, stated: dict) -> dict[str, dict[str, np.ndarray]]:
    """The fits under a reading. A lower limit on the long order changes only those past it."""
    if not options:
        return stated
    past_limit = stated["full"]["long_order"] > options.get("max_long_order", np.inf)
    if len(options) > 1 or not past_limit.any():
        return _fit(rows, **options)
    fits = deepcopy(stated)
    for fitted, columns in _fit(rows[past_limit], **options).items():
        for name, column in columns.items():
            fits[fitted][name][past_limit] = column
    return fits


def _from_zeros(design: Design):
    def simulate(n: int, size: int, rng: np.random.Generator) -> np.ndarray:
        values = rng.standard_normal((size, n * design.m)).T.copy()
        for root in (design.lambda1, design.lambda2):
            for t in range(1, len(values)):
                values[t] += root * values[t - 1]
        return values.reshape(n, design.m, size).sum(axis=1).T

    return simulate


def _root_tests(fits: Mapping[str, np.ndarray]) -> list[np.ndarray]:
    return [is_outside(fits, *signs) for signs in ROOT_TESTS.values()]


def is_outside(fits: Mapping[str, np.ndarray], ar_sign: int, ma_sign: int) -> np.ndarray:
    """Whether a root has modulus 1 or more, with these signs on the coefficients."""

    def inside(names: list[str], sign: int) -> np.ndarray:
        first, second = (sign * np.asarray(fits[name]) for name in names)
        return (np.abs(second) < 1) & (np.abs(first) < 1 + second)

    return ~(inside(AR, -ar_sign) & inside(MA, ma_sign))


def true_forecast(process: sf.Process, rows: np.ndarray) -> np.ndarray:
    """Section 5's predictor from the true parameters, its recursion started from zeros."""
    phi1, phi2, theta1, theta2 = map(process.params.get, AR + MA)
    forecast = value = error = np.zeros(len(rows))
    for latest in rows.T.copy():
        surprise = latest - forecast
        forecast = phi1 * latest + phi2 * value + theta1 * surprise + theta2 * error
        value, error = latest, surprise
    return forecast


if __name__ == "__main__":
    run_job(main, snakemake)
